//! What the paper's operators work with during one turn.

use std::cell::OnceCell;
use std::sync::Arc;

use crate::engine::{Score, Turn};
use crate::paper::incremental::{EvaluationMethod, Evaluator, EvaluatorCache};
use crate::thief::{Instance, Solution};
use crate::tsp::neighbours::Neighbours;

/// The number of moves in a row that may go unevaluated for free. Further moves are charged, so that
/// an evaluation budget bounds the work whatever the settings.
pub(super) const FREE_MOVES: u64 = 256;

/// The turn is over. The operator has kept its place, and goes on from there when called again.
#[derive(Debug)]
pub(crate) struct Paused;

/// The result of work that may be paused by the end of a turn.
pub(crate) type Resumable<T = ()> = Result<T, Paused>;

/// An island's turn, with the instance and its evaluator.
pub(crate) struct OperatorContext<'a, 't> {
    pub(crate) instance: &'a Instance,
    pub(crate) evaluator: &'a Evaluator<'a>,
    /// The neighbour lists, which are fetched when an operator first asks for them.
    pub(super) neighbours: &'a OnceCell<Arc<Neighbours>>,
    pub(crate) turn: &'a mut Turn<'t, Solution>,
}

impl OperatorContext<'_, '_> {
    /// Calls `work` with a context for `turn`.
    pub(crate) fn run<T>(
        instance: &Instance,
        method: EvaluationMethod,
        turn: &mut Turn<'_, Solution>,
        work: impl FnOnce(&mut OperatorContext) -> T,
    ) -> T {
        let cache = turn.shared(method as u64, || EvaluatorCache::new(instance, method));
        let evaluator = &Evaluator::new(instance, &cache);
        work(&mut OperatorContext {
            instance,
            evaluator,
            neighbours: &OnceCell::new(),
            turn,
        })
    }

    /// Pays for one evaluation, or pauses if the turn is over.
    #[inline]
    pub(crate) fn spend(&mut self) -> Resumable {
        self.turn.spend().then_some(()).ok_or(Paused)
    }

    /// Pauses if the turn is over. If not, one evaluation can still be charged.
    #[inline]
    pub(crate) fn check_turn(&self) -> Resumable {
        self.turn.is_open().then_some(()).ok_or(Paused)
    }

    pub(crate) fn offer(&mut self, score: Score, solution: &Solution) {
        self.turn.offer(score, || solution.clone());
    }

    /// Two different random positions of a tour, other than 0. The tour needs three cities or more.
    #[inline]
    pub(crate) fn two_positions(&mut self) -> (usize, usize) {
        let (movable, random) = (self.instance.cities() - 1, self.turn.random());
        let (first, second) = (random.below(movable), random.below(movable - 1));
        (1 + first, 1 + second + usize::from(second >= first))
    }
}
