//! What the engine needs to know of a problem.

use serde::{Deserialize, Serialize};

use super::{Random, Score};

/// Something to optimise.
pub trait Problem: Sync + 'static {
    /// One whole answer.
    type Solution: Clone + Send + Sync + 'static;

    /// What `solution` is worth. The engine evaluates the final answer with this.
    fn score(&self, solution: &Self::Solution) -> Score;

    /// Any valid solution that is cheap to make. Every island evaluates it first, so that a run has an
    /// answer however early it ends.
    fn first_solution(&self) -> Self::Solution;

    /// Says why `solution` is no solution at all, as opposed to an infeasible one. An island whose
    /// search offers such a one fails, and the others go on.
    fn validate(&self, _solution: &Self::Solution) -> Result<(), String> {
        Ok(())
    }

    /// A child of two solutions, and the evaluations that went into making it, for
    /// [`MigrationPolicy::Recombine`](super::MigrationPolicy::Recombine). The engine evaluates it.
    /// The default makes none.
    fn recombine(
        &self,
        _better: &Self::Solution,
        _other: &Self::Solution,
        _random: &mut Random,
    ) -> Option<(Self::Solution, u64)> {
        None
    }
}

/// An island's best solution, with its score.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Elite<S> {
    /// The solution.
    pub solution: S,
    /// What it is worth.
    pub score: Score,
    /// The island whose search made it; none for a solution that the run began with.
    pub(crate) found_by: Option<usize>,
}

impl<S> Elite<S> {
    pub(super) fn evaluated(problem: &impl Problem<Solution = S>, solution: S) -> Self {
        Self {
            score: problem.score(&solution),
            solution,
            found_by: None,
        }
    }
}
