//! A halted run as a value, and the way back.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::accounts::Accounts;
use super::budget::Counter;
use super::island::Island;
use super::rounds::Rounds;
use super::state::RunState;
use super::{Cooperation, Elite, Migrant, Problem, RefinementTotals, Score};

/// A run as a checkpoint holds it.
pub(crate) struct Snapshot<S> {
    pub(crate) seconds: f64,
    /// Whether the run came to its end, and was not interrupted.
    pub(crate) has_ended: bool,
    pub(crate) islands: Vec<IslandSnapshot<S>>,
    /// All else, in bytes that only the same source can read. With them the run goes on exactly;
    /// without them each island starts afresh from its solution.
    pub(crate) inner: Option<Vec<u8>>,
}

/// The part of an island that every later release must read. Add fields with defaults, and never change one.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct IslandSnapshot<S> {
    pub(crate) evaluations: u64,
    pub(crate) migrants_adopted: u64,
    #[serde(default)]
    pub(crate) cooperation: Cooperation,
    #[serde(default)]
    pub(crate) refinements: Vec<RefinementTotals>,
    /// None while the island has only the problem's first solution, which all islands share.
    pub(crate) solution: Option<S>,
    /// Work in hand that beats `solution`, which only `inner` would otherwise hold.
    pub(crate) in_hand: Option<S>,
}

impl<S> IslandSnapshot<S> {
    /// The same island, with its solutions in another form.
    pub(crate) fn converted<T, E>(
        &self,
        convert: impl Fn(&S) -> Result<T, E>,
    ) -> Result<IslandSnapshot<T>, E> {
        Ok(IslandSnapshot {
            evaluations: self.evaluations,
            migrants_adopted: self.migrants_adopted,
            cooperation: self.cooperation,
            refinements: self.refinements.clone(),
            solution: self.solution.as_ref().map(&convert).transpose()?,
            in_hand: self.in_hand.as_ref().map(&convert).transpose()?,
        })
    }
}

#[derive(Serialize, Deserialize)]
struct InnerIsland<S> {
    accounts: Accounts,
    /// The elite's score as the search gave it, which may differ from the problem's in the last
    /// bits, and the island that found it.
    elite: Option<(Score, Option<usize>)>,
    outbox: Vec<Migrant<S>>,
    refused: Option<Migrant<S>>,
    search: Option<Vec<u8>>,
}

/// All that is saved of one island.
#[derive(Serialize, Deserialize)]
pub(super) struct SavedIsland<S> {
    lasting: IslandSnapshot<S>,
    inner: Option<InnerIsland<S>>,
}

impl<S> SavedIsland<S> {
    pub(super) fn evaluations(&self) -> u64 {
        self.lasting.evaluations
    }

    /// Whether the island has had its first evaluation.
    pub(super) fn has_begun(&self) -> bool {
        self.lasting.evaluations > 0
    }
}

impl<S> Snapshot<S> {
    fn evaluations(&self) -> u64 {
        self.islands
            .iter()
            .map(|island| island.evaluations)
            .fold(0, u64::saturating_add)
    }

    /// The evaluations and seconds that a run has behind it when it begins from `snapshot`.
    pub(super) fn spent_in(snapshot: Option<&Self>) -> (u64, f64) {
        snapshot.map_or((0, 0.0), |it| (it.evaluations(), it.seconds))
    }
}

impl<P: Problem<Solution: Serialize + DeserializeOwned>> RunState<P> {
    pub(super) fn snapshot(&mut self, problem: &P, has_ended: bool) -> Snapshot<P::Solution> {
        let islands = self.save_islands(problem);
        let left = self.context.counter.left();
        self.snapshot_of(&Vec::from_iter(&islands), left, has_ended)
    }

    /// Saves the islands of this process.
    pub(super) fn save_islands(&mut self, problem: &P) -> Vec<SavedIsland<P::Solution>> {
        let save = |island: &mut Island<P>| {
            island.check_elite(problem, &self.context.control);
            let own = (island.elite.clone()).filter(|_| !island.accounts.holds_placeholder);
            let lasting = IslandSnapshot {
                in_hand: island
                    .better_in_hand(problem)
                    .map(|in_hand| in_hand.solution),
                evaluations: island.accounts.evaluations,
                migrants_adopted: island.accounts.migrants_adopted,
                cooperation: island.accounts.cooperation,
                refinements: island.accounts.refinements.clone(),
                solution: own.map(|elite| elite.solution.clone()),
            };
            let inner = Some(InnerIsland {
                accounts: island.accounts.clone(),
                elite: island
                    .elite
                    .as_ref()
                    .map(|elite| (elite.score, elite.found_by)),
                outbox: island.outbox.clone(),
                refused: island.refused.clone(),
                // A panic may have left the search in any state.
                search: (island.accounts.failure.is_none())
                    .then(|| island.search.0.save())
                    .flatten(),
            });
            SavedIsland { lasting, inner }
        };
        self.islands.iter_mut().map(save).collect()
    }

    /// The snapshot of a run with these `islands`, in which `left` evaluations are unclaimed.
    pub(super) fn snapshot_of(
        &self,
        islands: &[&SavedIsland<P::Solution>],
        left: u64,
        has_ended: bool,
    ) -> Snapshot<P::Solution> {
        let inner = Vec::from_iter(islands.iter().flat_map(|island| &island.inner));
        Snapshot {
            seconds: self.context.control.seconds(),
            has_ended,
            islands: Vec::from_iter(islands.iter().map(|island| island.lasting.clone())),
            inner: postcard::to_stdvec(&(left, &self.rounds, inner)).ok(),
        }
    }

    pub(super) fn restore(&mut self, problem: &P, snapshot: Snapshot<P::Solution>) {
        let islands = self.restore_schedule(snapshot);
        self.restore_islands(problem, islands);
    }

    /// Restores the counter and the rounds, and returns the saved islands.
    pub(super) fn restore_schedule(
        &mut self,
        snapshot: Snapshot<P::Solution>,
    ) -> Vec<SavedIsland<P::Solution>> {
        self.context.counter.claim(snapshot.evaluations());
        let mut inner = Vec::new();
        if let Some(bytes) = &snapshot.inner
            && let Ok((left, rounds, islands)) = postcard::from_bytes::<(_, Rounds<_>, _)>(bytes)
        {
            (self.context.counter, self.rounds, inner) = (Counter::new(left), rounds, islands);
        }
        let mut inner = inner.into_iter();
        let saved = |lasting| SavedIsland {
            lasting,
            inner: inner.next(),
        };
        snapshot.islands.into_iter().map(saved).collect()
    }

    /// Restores the islands of this process.
    pub(super) fn restore_islands(&mut self, problem: &P, islands: Vec<SavedIsland<P::Solution>>) {
        for (
            island,
            SavedIsland {
                lasting: saved,
                inner,
            },
        ) in self.islands.iter_mut().zip(islands)
        {
            island.accounts.evaluations = saved.evaluations;
            island.accounts.migrants_adopted = saved.migrants_adopted;
            island.accounts.cooperation = saved.cooperation;
            island.accounts.refinements = saved.refinements;
            match (saved.solution, inner.and_then(|inner| island.load(inner))) {
                (Some(solution), Some((score, found_by))) => {
                    island.elite = Some(Arc::new(Elite {
                        solution,
                        score,
                        found_by,
                    }));
                    island.checked = island.elite.clone();
                }
                (None, Some(_)) => {}
                (solution, None) => {
                    // Without its search's state, an island that has no solution begins anew.
                    island.accounts.holds_placeholder = false;
                    if let Some(solution) = saved.in_hand.or(solution) {
                        let elite = Arc::new(Elite::evaluated(problem, solution));
                        island.begin(problem, elite, true, &self.context.control);
                    }
                }
            }
        }
    }
}

impl<P: Problem> Island<P> {
    /// Returns what is known of the elite, if the search is as it was.
    fn load(&mut self, inner: InnerIsland<P::Solution>) -> Option<(Score, Option<usize>)> {
        (self.accounts, self.outbox, self.refused) = (inner.accounts, inner.outbox, inner.refused);
        let has_failed = self.accounts.failure.is_some();
        let is_loaded = inner.search.is_some_and(|state| self.search.0.load(&state));
        inner.elite.filter(|_| is_loaded || has_failed)
    }
}
