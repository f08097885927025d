//! The island model: islands, migration, budget, stopping and Deb's order, for any problem.
//!
//! A [`Problem`] says what a solution is worth, a [`Search`] is what one island runs, and an
//! [`Archipelago`] runs the islands on a thread pool.

mod accounts;
mod archipelago;
mod arrivals;
mod budget;
mod cache;
// Without the feature `mpi`, only the tests have a transport.
#[cfg_attr(not(feature = "mpi"), allow(dead_code))]
pub(crate) mod cluster;
mod context;
mod control;
mod early_stop;
mod free_running;
mod island;
mod migration;
mod monitor;
mod network;
mod outcome;
mod problem;
mod progress;
mod random;
mod refinements;
mod repeatable;
mod rounds;
mod score;
mod search;
mod setup;
mod snapshot;
mod state;
#[cfg(test)]
mod testing;
mod trace;
mod tuning;
mod turn;

pub use archipelago::Archipelago;
pub use budget::Budget;
pub use control::Cancel;
pub use early_stop::EarlyStop;
pub(crate) use migration::{MAX_DELAY, MAX_FULLY_CONNECTED};
pub use migration::{Migrant, Migration, MigrationPolicy, Topology};
pub use outcome::{EngineError, Outcome, StoppedBy};
pub use problem::{Elite, Problem};
pub use progress::{Cooperation, IslandProgress, Progress};
pub use random::Random;
pub use refinements::RefinementTotals;
pub use score::Score;
pub use search::{AnySearch, Search, Status};
pub use setup::Setup;
pub(crate) use setup::cores;
pub(crate) use snapshot::{IslandSnapshot, Snapshot};
pub use trace::TracePoint;
pub use turn::Turn;
