//! What the engine counts for one island.

use serde::{Deserialize, Serialize};

use super::control::Control;
use super::{Cooperation, Random, RefinementTotals, Score, TracePoint, trace};

/// Where a new elite came from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Provenance {
    Search,
    Migration,
    Recombination,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Accounts {
    pub(super) evaluations: u64,
    pub(super) migrants_adopted: u64,
    pub(super) cooperation: Cooperation,
    pub(super) refinements: Vec<RefinementTotals>,
    pub(super) overstated_scores: u64,
    /// Whether the elite has changed since the last migration.
    pub(super) has_new_elite: bool,
    /// Whether the elite is still the problem's first solution.
    pub(super) holds_placeholder: bool,
    /// Whether the island has begun a round and not reported on it.
    pub(super) is_in_round: bool,
    pub(super) trace: Vec<TracePoint>,
    pub(super) finished: bool,
    pub(super) failure: Option<String>,
    /// Claimed from the counter and not spent yet.
    pub(super) quota: u64,
    /// Charged for work done and not paid yet.
    pub(super) debt: u64,
    /// What this island can expect to have spent when the run ends.
    pub(super) share: u64,
    pub(super) random: Random,
}

impl Accounts {
    pub(super) fn new(random: Random) -> Self {
        Self {
            evaluations: 0,
            migrants_adopted: 0,
            cooperation: Cooperation::default(),
            refinements: Vec::new(),
            overstated_scores: 0,
            has_new_elite: false,
            holds_placeholder: false,
            is_in_round: false,
            trace: Vec::new(),
            finished: false,
            failure: None,
            quota: 0,
            debt: 0,
            share: u64::MAX,
            random,
        }
    }

    #[inline]
    pub(super) fn pay_debt(&mut self, limit: u64) {
        let paid = self.debt.min(limit - self.evaluations);
        self.debt -= paid;
        self.evaluations += paid;
    }

    pub(super) fn record_improvement(
        &mut self,
        before: Score,
        score: Score,
        provenance: Provenance,
        control: &Control,
    ) {
        let gain = Some(score.objective - before.objective)
            .filter(|gain| gain.is_finite() && before.is_feasible())
            .unwrap_or(0.0);
        match provenance {
            Provenance::Search => {}
            Provenance::Migration => {
                self.migrants_adopted += 1;
                self.cooperation.migration_gain += gain;
            }
            Provenance::Recombination => {
                self.cooperation.recombinations += 1;
                self.cooperation.recombination_gain += gain;
            }
        }
        (self.has_new_elite, self.holds_placeholder) = (true, false);
        let point = TracePoint {
            evaluations: self.evaluations,
            seconds: control.seconds(),
            score,
            migrant: provenance == Provenance::Migration,
            recombined: provenance == Provenance::Recombination,
        };
        trace::record(&mut self.trace, point);
    }
}
