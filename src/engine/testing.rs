//! A harsh way to run a search, for the tests of exact resumption.

use std::sync::Arc;

use super::search::Erased;
use super::{AnySearch, Elite, Migrant, Problem, Random, Status, Turn};

/// Ends its search's turns at random counts, and each time passes it through its saved bytes.
struct Interrupted<P: Problem> {
    search: Box<dyn Erased<P>>,
    random: Random,
    longest_turn: usize,
}

impl<P: Problem> AnySearch<P> {
    /// This search, as if a checkpoint were saved and resumed every few evaluations.
    pub(crate) fn interrupted(self, longest_turn: usize) -> Self {
        Self(Box::new(Interrupted {
            search: self.0,
            random: Random::new(1),
            longest_turn,
        }))
    }
}

impl<P: Problem> Erased<P> for Interrupted<P> {
    fn advance(&mut self, problem: &P, turn: &mut Turn<'_, P::Solution>) -> Status {
        let length = 1 + self.random.below(self.longest_turn) as u64;
        let quota_ends = turn.limit;
        turn.limit = quota_ends.min(turn.evaluations() + length);
        let status = self.search.advance(problem, turn);
        // A real interruption ends the turn and leaves the quota, so a charge is paid in full.
        turn.accounts.pay_debt(quota_ends);
        let state = self.search.save().expect("the search cannot be saved");
        assert!(self.search.load(&state), "the search cannot be loaded");
        status
    }

    fn receive(&mut self, problem: &P, migrant: &Migrant<P::Solution>) -> bool {
        self.search.receive(problem, migrant)
    }

    fn adopt(&mut self, problem: &P, migrant: &Elite<P::Solution>) -> bool {
        self.search.adopt(problem, migrant)
    }

    fn start_from(&mut self, problem: &P, start: &Elite<P::Solution>) {
        self.search.start_from(problem, start);
    }

    fn start_also_from(&mut self, problem: &P, others: &[Arc<Elite<P::Solution>>]) {
        self.search.start_also_from(problem, others);
    }

    fn unfinished(&self, problem: &P) -> Option<P::Solution> {
        self.search.unfinished(problem)
    }

    fn warning(&self, problem: &P) -> Option<String> {
        self.search.warning(problem)
    }

    fn save(&self) -> Option<Vec<u8>> {
        self.search.save()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        self.search.load(state)
    }
}
