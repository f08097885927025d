//! What a study's runs come to. Entrants and instances are numbered as in [`Results`].

use rayon::prelude::*;

use super::best_known::BestKnown;
use super::results::Results;
use super::run::Cell;
use crate::engine::Score;
use crate::statistics::{Friedman, PooledRanks, Test, mean, variance};

/// The lead of an entrant that is more often feasible, or less late. No lead in objective is larger.
const LEAD_BY_FEASIBILITY: f64 = 2.0;

/// The figures of a study, finished or not.
pub(crate) struct Analysis {
    pub(crate) instances: Vec<OnInstance>,
    /// The instances that count towards the average ranks: those on which every entrant that has
    /// a run anywhere has one.
    pub(crate) ranked_instances: Vec<usize>,
    /// Each entrant's mean place on those instances, from 1. None for an entrant without runs, and
    /// for all while no instance counts.
    pub(crate) average_ranks: Vec<Option<f64>>,
    /// None with fewer than two ranked instances or entrants.
    pub(crate) friedman: Option<Friedman>,
}

/// The entrants on one instance.
pub(crate) struct OnInstance {
    /// For each entrant; none where it has no run.
    pub(crate) summaries: Vec<Option<Summary>>,
    /// Kruskal-Wallis; none unless two entrants have runs.
    pub(crate) kruskal: Option<Test>,
    pub(crate) ranking: PooledRanks,
}

/// One entrant's runs on one instance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Summary {
    pub(crate) runs: usize,
    /// Of the objective over all runs, feasible or not, as in the paper.
    pub(crate) mean: f64,
    /// The sample standard deviation of the objective; none for a single run.
    pub(crate) std: Option<f64>,
    pub(crate) mean_violation: f64,
    /// The best run in Deb's order.
    pub(crate) best: Score,
    /// From 0 to 1.
    pub(crate) feasible_rate: f64,
    /// The entrant's place on this instance, from 1, by the mean rank of its runs in Deb's order.
    /// Equals share the mean of their places.
    pub(crate) rank: f64,
}

impl Analysis {
    pub(crate) fn new(results: &Results) -> Self {
        let instances: Vec<_> = results
            .cells
            .par_iter()
            .map(|row| OnInstance::new(row))
            .collect();
        let entrants = 0..results.study.entrants.len();
        let has_runs = |&it: &usize| instances.iter().any(|on| on.summaries[it].is_some());
        let present = Vec::from_iter(entrants.clone().filter(has_runs));
        let complete = |(instance, on): (usize, &OnInstance)| {
            let ranks = Vec::from_iter(on.summaries.iter().flatten().map(|it| it.rank));
            (ranks.len() == present.len().max(1)).then_some((instance, ranks))
        };
        let (ranked_instances, table): (_, Vec<_>) =
            instances.iter().enumerate().filter_map(complete).unzip();
        let average = |entrant| {
            let column = present.binary_search(&entrant).ok()?;
            let sum: f64 = table.iter().map(|ranks| ranks[column]).sum();
            (!table.is_empty()).then(|| sum / table.len() as f64)
        };
        Self {
            average_ranks: entrants.map(average).collect(),
            friedman: Friedman::new(&table),
            instances,
            ranked_instances,
        }
    }

    /// The summaries of two entrants on each instance on which both have runs.
    pub(crate) fn pairs(&self, a: usize, b: usize) -> impl Iterator<Item = (Summary, Summary)> {
        (self.instances.iter()).filter_map(move |on| on.summaries[a].zip(on.summaries[b]))
    }

    /// On how many instances entrant `a` wins against `b`, ties and loses.
    pub(crate) fn tally(&self, a: usize, b: usize) -> [usize; 3] {
        let leads = || {
            self.pairs(a, b)
                .map(|(ours, theirs)| ours.lead_over(&theirs))
        };
        [f64::gt, f64::eq, f64::lt].map(|is| leads().filter(|lead| is(lead, &0.0)).count())
    }
}

impl OnInstance {
    fn new(cells: &[Cell]) -> Self {
        let samples = Vec::from_iter(cells.iter().map(Cell::scores));
        let ranking = PooledRanks::new(&samples);
        let mut places = ranking.places().into_iter();
        let summary = |sample: &Vec<Score>| Summary::new(sample, &mut places);
        Self {
            summaries: samples.iter().map(summary).collect(),
            kruskal: ranking.kruskal_wallis(),
            ranking,
        }
    }

    /// Whether no entrant has a lead over the one with this `summary`.
    pub(crate) fn is_best(&self, summary: &Summary) -> bool {
        (self.summaries.iter().flatten()).all(|rival| summary.lead_over(rival) >= 0.0)
    }
}

impl Summary {
    /// Takes the next of `places`, unless there are no scores.
    fn new(scores: &[Score], places: &mut impl Iterator<Item = f64>) -> Option<Self> {
        let best = scores.iter().copied().min_by(|a, b| a.best_first(*b))?;
        let objectives = Vec::from_iter(scores.iter().map(|score| score.objective));
        let feasible = scores.iter().filter(|score| score.is_feasible()).count();
        Some(Self {
            runs: scores.len(),
            mean: mean(&objectives),
            std: (scores.len() > 1).then(|| variance(&objectives).sqrt()),
            mean_violation: mean(&Vec::from_iter(scores.iter().map(|score| score.violation))),
            best,
            feasible_rate: feasible as f64 / scores.len() as f64,
            rank: places.next()?,
        })
    }

    pub(crate) fn is_feasible(&self) -> bool {
        self.feasible_rate == 1.0
    }

    /// Deb's order for two sets of runs, which decides every win, bold figure and paired test. It is
    /// above 0 if these runs are the better ones: by the feasible rate, then the mean violation, and
    /// then the mean objective. A lead in objective is (own − other) / max(|own|, |other|).
    pub(crate) fn lead_over(&self, other: &Self) -> f64 {
        let saved = other.mean_violation - self.mean_violation;
        let violation = self.mean_violation.max(other.mean_violation);
        let gained = self.mean - other.mean;
        let size = self.mean.abs().max(other.mean.abs());
        if self.feasible_rate != other.feasible_rate {
            LEAD_BY_FEASIBILITY.copysign(self.feasible_rate - other.feasible_rate)
        } else if !self.is_feasible() && saved.abs() > Score::tolerance(violation) {
            LEAD_BY_FEASIBILITY.copysign(saved)
        } else if gained.abs() > Score::objective_margin(size) {
            gained / size
        } else {
            0.0
        }
    }
}

/// One entrant's runs on one instance against its best-known value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gaps {
    /// Of the mean objective; none unless all runs are feasible.
    pub(crate) mean: Option<f64>,
    /// Of the best run.
    pub(crate) best: Option<f64>,
    /// The feasible runs that reach the best-known value.
    pub(crate) hits: usize,
    pub(crate) runs: usize,
}

impl Gaps {
    pub(crate) fn new(best: &BestKnown, cell: &Cell, summary: &Summary) -> Self {
        Self {
            mean: (best.gap(Score::new(summary.mean, 0.0))).filter(|_| summary.is_feasible()),
            best: best.gap(summary.best),
            runs: summary.runs,
            hits: cell
                .runs
                .iter()
                .filter(|it| best.is_hit_by(it.score))
                .count(),
        }
    }
}
