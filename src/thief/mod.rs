//! The Traveling Thief Problem with Time Windows (Angmalisang and Neumann, 2026, section 3).
//!
//! Cities and items are numbered from 0 in the code and from 1 in files. City 0 is home.
//!
//! Three evaluators stand side by side: `reference` has the formulas of `docs/problem.md`,
//! `incremental` takes the same decisions faster for the paper's algorithms, and `penalised` gives
//! deltas with relaxed constraints for annealing.

mod crossover;
mod departure;
pub(crate) mod distances;
pub(crate) mod incremental;
pub(crate) mod instance;
pub(crate) mod labels;
mod metric;
mod missing_arcs;
mod obstacles;
pub(crate) mod penalised;
pub(crate) mod reference;
mod round;
pub(crate) mod route;
pub(crate) mod segment;
pub(crate) mod solution;
#[cfg(test)]
pub(crate) mod testing;

pub(crate) use distances::{Distances, Rounding};
pub(crate) use instance::Parts;
pub use instance::{Instance, Item, Window};
pub(crate) use metric::Metric;
pub use reference::{Stop, Trip};
pub use round::End;
pub use solution::{Flaw, Solution};
