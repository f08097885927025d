//! Moves and constructions, by family.

pub(crate) mod annealing;
pub(crate) mod packing;
pub(crate) mod paper;
pub(crate) mod recombination;
#[cfg(test)]
mod testing;
pub(crate) mod tours;
pub(crate) mod tuning;

use self::tuning::Tuning;
use crate::thief::Instance;
use crate::thief::penalised::ItemsByRatio;
use crate::tsp::neighbours::Neighbours;

/// What the default solver's operators read: the instance, the tables that all islands share, and the
/// island's tuning values.
#[derive(Clone, Copy)]
pub(crate) struct SearchData<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) neighbours: &'a Neighbours,
    pub(crate) by_ratio: &'a ItemsByRatio,
    pub(crate) tuning: &'a Tuning,
}
