//! An island's view of the engine while it works.

use std::any::Any;
use std::sync::Arc;

use serde::Serialize;

use super::accounts::{Accounts, Provenance};
use super::context::RunContext;
use super::{Elite, Migrant, Random, RefinementTotals, Score};

/// One stretch of work for a [`Search`](super::Search): its quota, random numbers and elite.
pub struct Turn<'a, S> {
    pub(super) island: usize,
    pub(super) accounts: &'a mut Accounts,
    pub(super) elite: &'a mut Arc<Elite<S>>,
    pub(super) outbox: &'a mut Vec<Migrant<S>>,
    pub(super) context: &'a RunContext,
    pub(super) epoch: u64,
    /// The island's evaluation count at which this turn ends.
    pub(super) limit: u64,
}

impl<S> Turn<'_, S> {
    /// Pays for one evaluation; call it before evaluating each candidate. When it returns false,
    /// nothing was paid and the search must return.
    #[inline]
    #[must_use]
    pub fn spend(&mut self) -> bool {
        let open = self.is_open();
        self.accounts.evaluations += u64::from(open);
        open
    }

    /// Whether the turn goes on. Work that evaluates no candidate asks this between its pieces.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.accounts.evaluations < self.limit && !self.context.control.has_expired(self.epoch)
    }

    /// Pays for a piece of work that has been done and evaluated no candidate. What this turn cannot
    /// cover is paid first in the next ones.
    #[inline]
    pub fn charge(&mut self, evaluations: u64) {
        self.accounts.debt = self.accounts.debt.saturating_add(evaluations);
        self.accounts.pay_debt(self.limit);
    }

    /// Makes `solution` this island's elite if `score` beats it, and returns whether it did.
    #[inline]
    pub fn offer(&mut self, score: Score, solution: impl FnOnce() -> S) -> bool {
        self.offer_as(Provenance::Search, score, solution)
    }

    /// As [`Self::offer`], and counts the gain as recombination's. [`Self::adopt`] a better parent
    /// first, so that its lead counts as migration's.
    pub fn offer_recombined(&mut self, score: Score, solution: impl FnOnce() -> S) -> bool {
        self.offer_as(Provenance::Recombination, score, solution)
    }

    /// Makes `migrant` this island's elite if it beats that, and returns whether it did.
    pub fn adopt(&mut self, migrant: &Migrant<S>) -> bool {
        let better = migrant.elite.score.beats(self.elite.score);
        if better {
            self.improve(Arc::clone(&migrant.elite), Provenance::Migration);
        }
        better
    }

    #[inline]
    fn offer_as(
        &mut self,
        provenance: Provenance,
        score: Score,
        solution: impl FnOnce() -> S,
    ) -> bool {
        let better = score.beats(self.elite.score);
        if better {
            self.improve(self.found(score, solution()), provenance);
        }
        better
    }

    /// Makes `solution` the elite unless that beats `score`. It is for a preference among equal scores.
    pub(crate) fn prefer(&mut self, score: Score, solution: S) {
        if score.beats(self.elite.score) {
            self.offer(score, || solution);
        } else if !self.elite.score.beats(score) {
            self.accounts.holds_placeholder = false;
            *self.elite = Arc::new(Elite {
                solution,
                score,
                found_by: self.elite.found_by.or(Some(self.island)),
            });
        }
    }

    /// Records one use of the refinement `name`, which spent `evaluations` and raised an objective by
    /// `gain`. This pays for nothing. A gain that is not finite counts as 0.
    pub(crate) fn credit(&mut self, name: &str, evaluations: u64, gain: f64) {
        let one_use = RefinementTotals {
            name: name.into(),
            uses: 1,
            evaluations,
            gain: if gain.is_finite() { gain } else { 0.0 },
        };
        one_use.add_to(&mut self.accounts.refinements);
    }

    /// `solution` as this island's find.
    pub(crate) fn found(&self, score: Score, solution: S) -> Arc<Elite<S>> {
        let found_by = Some(self.island);
        Arc::new(Elite {
            solution,
            score,
            found_by,
        })
    }

    fn improve(&mut self, elite: Arc<Elite<S>>, provenance: Provenance) {
        let control = &self.context.control;
        (self.accounts).record_improvement(self.elite.score, elite.score, provenance, control);
        if self.context.stop.is_reached_by(elite.score) {
            self.limit = self.accounts.evaluations;
        }
        *self.elite = elite;
    }

    /// Sends any solution along the topology, to the other islands' [`Search::receive`]. It leaves
    /// when the turn ends, or under an evaluation budget alone, the round. A later one with the
    /// same `tag` replaces it while it is unread, unless it is the best one waiting.
    ///
    /// [`Search::receive`]: super::Search::receive
    pub fn send(&mut self, tag: u32, score: Score, solution: S) {
        if self.migrates() {
            let migrant = Migrant {
                elite: self.found(score, solution),
                sender: self.island,
                tag: Some(tag),
                note: None,
            };
            migrant.join(self.outbox);
        }
    }

    /// Sends a `note` that is no solution. A search that does not know it gets this island's elite with
    /// the `tag`.
    pub(crate) fn post(&mut self, tag: u32, note: &impl Serialize) {
        let migrant = Migrant {
            elite: Arc::clone(self.elite),
            sender: self.island,
            tag: Some(tag),
            note: postcard::to_stdvec(note).ok().map(Arc::from),
        };
        migrant.join(self.outbox);
    }

    /// This island's number, from 0.
    pub fn island(&self) -> usize {
        self.island
    }

    /// How many islands the run has.
    pub fn islands(&self) -> usize {
        self.context.progress.len()
    }

    /// How many of them have worked from the start. The others are idle, and spend nothing.
    pub(crate) fn working_islands(&self) -> usize {
        self.context.working_islands
    }

    /// Whether anything travels: there are several islands, and a topology connects them.
    pub fn migrates(&self) -> bool {
        self.context.migration.connects(self.working_islands())
    }

    /// The best solution that this island has offered or adopted.
    pub fn elite(&self) -> &Elite<S> {
        self.elite
    }

    /// This island's own stream of random numbers.
    #[inline]
    pub fn random(&mut self) -> &mut Random {
        &mut self.accounts.random
    }

    /// Evaluations that this island has spent or been charged, so the same wherever turns end.
    pub fn evaluations(&self) -> u64 {
        self.accounts.evaluations.saturating_add(self.accounts.debt)
    }

    /// How much of its budget this island has used, from 0 to 1. Under an evaluation budget alone
    /// it follows the count and not the clock. It may read the clock, so ask it now and then.
    pub fn progress(&self) -> f64 {
        let by_count = self.evaluations() as f64 / self.accounts.share.max(1) as f64;
        let limit = self.context.budget.seconds;
        let by_clock = limit.map_or(0.0, |seconds| self.context.control.seconds() / seconds);
        by_count.max(by_clock).min(1.0)
    }

    /// Whether the time limit has passed. Work that cannot be taken up again asks this, and not
    /// whether the turn is open.
    pub(crate) fn is_out_of_time(&self) -> bool {
        let limit = self.context.budget.seconds;
        limit.is_some_and(|seconds| self.context.control.seconds() >= seconds)
    }

    /// Random numbers that are the same on every island, for a [shared](Self::shared) value.
    pub(crate) fn common_random(&self) -> Random {
        Random::new(!self.context.seed)
    }

    /// The run's one value of type `T` for `key`. The first island to ask builds it, so `build`
    /// must not depend on the island. Checkpoints leave it out.
    pub fn shared<T: Any + Send + Sync>(&self, key: u64, build: impl FnOnce() -> T) -> Arc<T> {
        self.context.shared.get(key, build)
    }
}
