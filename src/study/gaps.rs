//! What a study's runs achieve against the best-known values.

use super::analysis::Analysis;
use super::results::Results;
use super::run::RunRecord;
use crate::statistics::mean;

/// One entrant on one instance, or the mean of that over instances.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gaps {
    /// Of the mean objective; none where the best-known value is 0.
    pub(crate) mean: Option<f64>,
    /// Of the best run.
    pub(crate) best: Option<f64>,
    /// The feasible runs that reach the best-known value.
    pub(crate) hits: usize,
    pub(crate) runs: usize,
    pub(crate) instances: usize,
    /// If not, `mean` counts objectives of infeasible runs.
    pub(crate) is_all_feasible: bool,
    pub(crate) is_best_feasible: bool,
}

/// The best run made here on an instance, where it beats the best-known value.
pub(crate) struct NewRecord<'a> {
    pub(crate) instance: usize,
    pub(crate) entrant: usize,
    pub(crate) run: &'a RunRecord,
}

impl Gaps {
    /// None without a best-known value or without runs.
    pub(crate) fn new(
        results: &Results,
        analysis: &Analysis,
        instance: usize,
        entrant: usize,
    ) -> Option<Self> {
        let best = results.best_known(instance)?;
        let summary = analysis.instances[instance].summaries[entrant]?;
        let runs = results.cells[instance][entrant].runs.iter();
        Some(Self {
            mean: best.gap(summary.mean),
            best: best.gap(summary.best.objective),
            hits: runs.filter(|run| best.is_hit_by(run.score)).count(),
            runs: summary.runs,
            instances: 1,
            is_all_feasible: summary.feasible_rate == 1.0,
            is_best_feasible: summary.best.is_feasible(),
        })
    }

    /// Over all instances on which the entrant has gaps.
    pub(crate) fn overall(results: &Results, analysis: &Analysis, entrant: usize) -> Option<Self> {
        let each = (0..results.instances.len())
            .filter_map(|instance| Self::new(results, analysis, instance, entrant));
        let each = Vec::from_iter(each);
        let mean_of = |gap: fn(&Self) -> Option<f64>| {
            let gaps = Vec::from_iter(each.iter().filter_map(gap));
            (!gaps.is_empty()).then(|| mean(&gaps))
        };
        (!each.is_empty()).then(|| Self {
            mean: mean_of(|it| it.mean),
            best: mean_of(|it| it.best),
            hits: each.iter().map(|it| it.hits).sum(),
            runs: each.iter().map(|it| it.runs).sum(),
            instances: each.len(),
            is_all_feasible: each.iter().all(|it| it.is_all_feasible),
            is_best_feasible: each.iter().all(|it| it.is_best_feasible),
        })
    }
}

pub(crate) fn new_records(results: &Results) -> Vec<NewRecord<'_>> {
    let on = |instance: usize| {
        let best = results.best_known(instance)?;
        let cells = results.cells[instance].iter().enumerate();
        let run_here = cells.filter(|&(entrant, _)| !results.entrants[entrant].is_published());
        run_here
            .flat_map(|(entrant, cell)| {
                cell.runs.iter().map(move |run| NewRecord {
                    instance,
                    entrant,
                    run,
                })
            })
            .filter(|record| best.is_beaten_by(record.run.score))
            .min_by(|a, b| a.run.score.best_first(b.run.score))
    };
    (0..results.instances.len()).filter_map(on).collect()
}
