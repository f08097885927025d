//! One run on several processes, which are called ranks.
//!
//! Each rank runs a block of the islands. Rank 0 also [leads](leader): it decides when the run is
//! saved and when it ends, and it gathers the outcome. The others [follow](follower).
//!
//! Under an evaluation budget alone, every rank keeps its own copy of the `Rounds` and gets every
//! island's reports. The copies therefore make the same decisions as one process would. Under a
//! time limit, migrants go straight to the ranks of their recipients, and no rank waits for another.

mod follower;
mod leader;
mod link;
mod message;
#[cfg(feature = "mpi")]
mod mpi;
mod placement;
mod rank;
mod relay;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod transport;

use serde::Serialize;
use serde::de::DeserializeOwned;

#[cfg(feature = "mpi")]
pub(crate) use self::mpi::Mpi;
pub(crate) use leader::RankAccount;
pub(crate) use placement::Placement;
pub(crate) use transport::{Arrival, Transport};

/// A solution that can travel between ranks.
trait Portable: Clone + Serialize + DeserializeOwned {}

impl<S: Clone + Serialize + DeserializeOwned> Portable for S {}
