//! Simulated annealing and iterated local search, for any problem that has a [`Move`].

mod annealing;
mod iterated;
#[cfg(test)]
mod tests;
mod walk;

use crate::engine::{Problem, Random, Score};

/// A small change to a solution. [`Algorithm::annealing`] and [`Algorithm::iterated_local_search`]
/// need nothing else of a problem. For several kinds of move, implement it on an enum.
///
/// [`Algorithm::annealing`]: crate::Algorithm::annealing
/// [`Algorithm::iterated_local_search`]: crate::Algorithm::iterated_local_search
pub trait Move<P: Problem>: Sized + 'static {
    /// A random move on `solution`, or `None` if this draw gives no move. Either costs one evaluation.
    /// For the same result from the same seed, draw only from `random`.
    fn draw(problem: &P, solution: &P::Solution, random: &mut Random) -> Option<Self>;

    /// What the move would add to the objective and to the violation of `solution`. Either may be
    /// negative. A move whose change is not finite is never made.
    fn change(&self, problem: &P, solution: &P::Solution) -> Score;

    /// Makes the move.
    fn apply(self, problem: &P, solution: &mut P::Solution);
}
