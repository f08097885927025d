//! What the engine needs of an algorithm.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Elite, Migrant, Problem, Turn};

/// Why [`Search::advance`] returned.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The turn is over and there is more to do.
    Running,
    /// No move is left. The other islands get this one's share of the budget.
    Finished,
    /// The search cannot go on, for the reason given. The other islands do.
    Failed(String),
}

/// The whole state of one island's algorithm.
///
/// A turn can end after any evaluation. A resumed run equals an unbroken one if the search does the
/// same whether it is given its evaluations in one turn or in many.
pub trait Search<P: Problem>: Send + Serialize + DeserializeOwned + 'static {
    /// Works until [`Turn::spend`] refuses, and hands good solutions to [`Turn::offer`].
    fn advance(&mut self, problem: &P, turn: &mut Turn<'_, P::Solution>) -> Status;

    /// Shows the search every migrant that arrives, better than its elite or not, between turns.
    /// To work on one, keep a clone for the next [`Self::advance`] and return true. Of the elites
    /// for which it returns false, as the default does, the best goes to [`Self::adopt`].
    fn receive(&mut self, _problem: &P, _migrant: &Migrant<P::Solution>) -> bool {
        false
    }

    /// Offers a migrant that beats this island's elite. Returns whether the search took it; if not,
    /// it may be offered again.
    fn adopt(&mut self, problem: &P, migrant: &Elite<P::Solution>) -> bool;

    /// Takes a solution to begin from, before the first turn: the user's, or this island's elite in
    /// a checkpoint whose state cannot be read.
    fn start_from(&mut self, problem: &P, start: &Elite<P::Solution>) {
        self.adopt(problem, start);
    }

    /// Takes the user's other solutions, best first, after [`Self::start_from`] has taken the best
    /// of several. All islands share them. The default ignores them.
    fn start_also_from(&mut self, _problem: &P, _others: &[Arc<Elite<P::Solution>>]) {}

    /// Takes over the state that a checkpoint held. Override it to keep what is not serialised.
    fn restore(&mut self, saved: Self) {
        *self = saved;
    }

    /// The work in hand as a whole solution, if it was not offered yet. Asked when the run ends or
    /// is saved.
    fn unfinished(&self, _problem: &P) -> Option<P::Solution> {
        None
    }

    /// What the user must know before trusting this island's result. Asked when the run ends.
    fn warning(&self, _problem: &P) -> Option<String> {
        None
    }
}

/// A [`Search`] of any type, so that different algorithms can share a run.
pub struct AnySearch<P: Problem>(pub(super) Box<dyn Erased<P>>);

impl<P: Problem> AnySearch<P> {
    /// Wraps `search`.
    pub fn new(search: impl Search<P>) -> Self {
        Self(Box::new(search))
    }

    /// The search of an idle island, which holds nothing.
    pub(crate) fn idle() -> Self {
        Self::new(Idle)
    }
}

#[derive(Serialize, Deserialize)]
struct Idle;

impl<P: Problem> Search<P> for Idle {
    fn advance(&mut self, _: &P, _: &mut Turn<'_, P::Solution>) -> Status {
        Status::Finished
    }

    fn adopt(&mut self, _: &P, _: &Elite<P::Solution>) -> bool {
        false
    }
}

/// The part of [`Search`] that works behind a pointer.
pub(super) trait Erased<P: Problem>: Send {
    fn advance(&mut self, problem: &P, turn: &mut Turn<'_, P::Solution>) -> Status;
    fn receive(&mut self, problem: &P, migrant: &Migrant<P::Solution>) -> bool;
    fn adopt(&mut self, problem: &P, migrant: &Elite<P::Solution>) -> bool;
    fn start_from(&mut self, problem: &P, start: &Elite<P::Solution>);
    fn start_also_from(&mut self, problem: &P, others: &[Arc<Elite<P::Solution>>]);
    fn unfinished(&self, problem: &P) -> Option<P::Solution>;
    fn warning(&self, problem: &P) -> Option<String>;
    fn save(&self) -> Option<Vec<u8>>;
    fn load(&mut self, state: &[u8]) -> bool;
}

impl<P: Problem, S: Search<P>> Erased<P> for S {
    fn advance(&mut self, problem: &P, turn: &mut Turn<'_, P::Solution>) -> Status {
        Search::advance(self, problem, turn)
    }

    fn receive(&mut self, problem: &P, migrant: &Migrant<P::Solution>) -> bool {
        Search::receive(self, problem, migrant)
    }

    fn adopt(&mut self, problem: &P, migrant: &Elite<P::Solution>) -> bool {
        Search::adopt(self, problem, migrant)
    }

    fn start_from(&mut self, problem: &P, start: &Elite<P::Solution>) {
        Search::start_from(self, problem, start);
    }

    fn start_also_from(&mut self, problem: &P, others: &[Arc<Elite<P::Solution>>]) {
        Search::start_also_from(self, problem, others);
    }

    fn unfinished(&self, problem: &P) -> Option<P::Solution> {
        Search::unfinished(self, problem)
    }

    fn warning(&self, problem: &P) -> Option<String> {
        Search::warning(self, problem)
    }

    fn save(&self) -> Option<Vec<u8>> {
        postcard::to_stdvec(self).ok()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        match postcard::take_from_bytes(state) {
            Ok((search, [])) => self.restore(search),
            _ => return false,
        }
        true
    }
}
