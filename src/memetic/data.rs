//! What the default solver's searches read.

use super::tuning::Tuning;
use crate::engine::{Problem, Score, Turn};
use crate::memetic::penalised::ItemsByRatio;
use crate::thief::{Instance, Solution};
use crate::tsp::neighbours::Neighbours;

/// What the default solver's operators read: the instance, the tables that all islands share, and the
/// island's tuning values.
#[derive(Clone, Copy)]
pub(crate) struct SearchData<'a> {
    /// The instance to work on, which may be a simpler form of `original`.
    pub(crate) instance: &'a Instance,
    /// The instance that is being solved.
    pub(crate) original: &'a Instance,
    /// The price of time that the surrogate packs for. It is the rent unless a search has a better one.
    pub(crate) rent: f64,
    pub(crate) neighbours: &'a Neighbours,
    pub(crate) by_ratio: &'a ItemsByRatio,
    pub(crate) tuning: &'a Tuning,
}

impl SearchData<'_> {
    /// Offers the island a solution that has `score` on [`Self::instance`].
    pub(crate) fn offer(self, turn: &mut Turn<'_, Solution>, score: Score, solution: &Solution) {
        if std::ptr::eq(self.instance, self.original) {
            turn.offer(score, || solution.clone());
        } else if score.beats(turn.elite().score) {
            let solution = self.original.with_its_end(solution.clone());
            turn.offer(self.original.score(&solution), || solution);
        }
    }
}
