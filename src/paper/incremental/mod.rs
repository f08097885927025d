//! Incremental evaluation for the paper's algorithms: it decides whether a move improves a solution
//! without applying it.
//!
//! An [`IncrementalTour`] evaluates changes of the tour and a [`Knapsack`] changes of the packing.
//! Their bounds settle only what is further from a tie than rounding could reach, and leave the rest
//! to the plain arithmetic. So they decide as the reference evaluator does, and their caches need
//! not be saved.

mod block;
mod blocks;
mod evaluator;
mod flips;
mod knapsack;
mod lower_bound;
mod prefix_sums;
mod rearrangement;
#[cfg(test)]
mod tests;
mod tour;

pub(crate) use evaluator::{EvaluationMethod, Evaluator, EvaluatorCache};
pub(crate) use knapsack::Knapsack;
pub(crate) use rearrangement::Rearrangement;
pub(crate) use tour::IncrementalTour;
