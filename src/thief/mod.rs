//! The Traveling Thief Problem with Time Windows (Angmalisang and Neumann, 2026, section 3).
//!
//! Cities and items are numbered from 0 in the code and from 1 in files. City 0 is home.
//!
//! `reference` has the formulas of `docs/problem.md`. Each solver has a faster evaluator of its own,
//! which tests hold to this one.

mod crossover;
mod departure;
pub(crate) mod distances;
pub(crate) mod instance;
pub(crate) mod labels;
mod metric;
mod missing_arcs;
mod obstacles;
pub(crate) mod reference;
mod round;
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
