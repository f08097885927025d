//! What an observer sees of a run.

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Elite, RefinementTotals, Score, TracePoint};

/// The state of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Seconds since the run began.
    pub seconds: f64,
    /// Evaluations spent by all islands.
    pub evaluations: u64,
    /// The best score so far.
    pub best: Option<Score>,
    /// Each island, in order.
    pub islands: Vec<IslandProgress>,
}

/// The state of one island.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct IslandProgress {
    /// Evaluations that it has spent.
    pub evaluations: u64,
    /// Its elite's score; none while it has spent nothing.
    pub best: Option<Score>,
    /// How many migrants it has adopted.
    pub migrants_adopted: u64,
    /// What the other islands did for it.
    pub cooperation: Cooperation,
    /// How often the engine found its elite worth less than the search had claimed.
    pub overstated_scores: u64,
    /// Whether it has stopped for good.
    pub finished: bool,
    /// Why it stopped, if it failed.
    pub failure: Option<String>,
    /// Its search's [warning](super::Search::warning). Filled in when the run has ended.
    pub warning: Option<String>,
    /// What its search's refinements spent and gained, by name. Filled in when the run has ended.
    pub refinements: Vec<RefinementTotals>,
    /// Its convergence. Filled in when the run has ended.
    pub trace: Vec<TracePoint>,
    /// Its elite, while the run lasts.
    #[serde(skip)]
    pub(crate) elite: Option<AnyElite>,
}

/// An [`Elite`] of any problem, so that an observer needs no type parameter.
#[derive(Clone, Debug)]
pub(crate) struct AnyElite(pub(super) Arc<dyn Any + Send + Sync>);

// An elite never changes while it is shared, so a panic cannot leave it half changed.
impl UnwindSafe for AnyElite {}
impl RefUnwindSafe for AnyElite {}

/// What migration and recombination did for an island. A gain is the rise of its elite's objective
/// at that moment, summed over the times that it was feasible before and after.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Cooperation {
    /// Migrants that reached it, adopted or not.
    pub migrants_received: u64,
    /// The gain from adopting migrants.
    pub migration_gain: f64,
    /// Children of a recombination that became its elite.
    pub recombinations: u64,
    /// The gain from those.
    pub recombination_gain: f64,
}

impl Cooperation {
    /// Summed over `islands`.
    pub(crate) fn total(islands: &[IslandProgress]) -> Self {
        let mut total = Self::default();
        for part in islands.iter().map(|island| island.cooperation) {
            total.migrants_received += part.migrants_received;
            total.migration_gain += part.migration_gain;
            total.recombinations += part.recombinations;
            total.recombination_gain += part.recombination_gain;
        }
        total
    }
}

impl IslandProgress {
    /// The numbers of `islands`, best first, and `winner` before all.
    pub(crate) fn ranking(islands: &[Self], winner: Option<usize>) -> Vec<usize> {
        let score = |index: usize| {
            islands[index]
                .best
                .unwrap_or(Score::new(f64::NAN, f64::NAN))
        };
        let mut ranking = Vec::from_iter(0..islands.len());
        ranking.sort_by(|&a, &b| score(a).best_first(score(b)));
        ranking.sort_by_key(|&index| Some(index) != winner);
        ranking
    }
}

impl Progress {
    /// The solution whose score is [`Self::best`]; none unless `S` is the problem's type of solution.
    /// It is as its search offered it, and the engine may not have checked it yet.
    pub fn best_solution<S: 'static>(&self) -> Option<&S> {
        let elites = self
            .islands
            .iter()
            .filter_map(|island| island.elite.as_ref());
        let elites = elites.filter_map(|elite| elite.0.downcast_ref::<Elite<S>>());
        let best = elites.min_by(|a, b| a.score.best_first(b.score))?;
        Some(&best.solution)
    }

    pub(super) fn new(seconds: f64, islands: Vec<IslandProgress>) -> Self {
        Self {
            seconds,
            evaluations: islands.iter().map(|island| island.evaluations).sum(),
            best: islands
                .iter()
                .filter_map(|island| island.best)
                .min_by(|a, b| a.best_first(*b)),
            islands,
        }
    }
}
