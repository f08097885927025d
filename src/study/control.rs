//! Every entrant against one control. Unlike tests of all pairs, these lose little power to further
//! entrants.

use rayon::prelude::*;

use super::analysis::{Analysis, Significance, Summary};
use super::results::Results;
use super::run::Cell;
use crate::engine::Score;
use crate::statistics::{ALPHA, TwoSided, holm, mann_whitney, wilcoxon};

/// The difference on an instance where the feasible rates differ. No other is larger.
const FEASIBILITY_DIFFERENCE: f64 = 2.0;

/// The tests against a control. Its own entries are none.
pub(crate) struct AgainstControl {
    pub(crate) control: usize,
    /// By entrant; none for one that shares no instance with the control.
    pub(crate) overall: Vec<Option<Overall>>,
    /// Indexed by instance, then by entrant; none unless both have runs there.
    pub(crate) instances: Vec<Vec<Option<Verdict>>>,
}

/// An entrant against the control across the instances.
#[derive(Clone, Copy)]
pub(crate) struct Overall {
    /// On how many instances the entrant wins, ties and loses.
    pub(crate) tally: [usize; 3],
    pub(crate) verdict: Verdict,
}

/// The outcome of one test.
#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    pub(crate) p: f64,
    /// Adjusted for the number of entrants that are tested.
    pub(crate) holm_p: f64,
    /// How the entrant stands to the control.
    pub(crate) significance: Significance,
}

impl AgainstControl {
    pub(crate) fn new(results: &Results, analysis: &Analysis, control: usize) -> Self {
        let entrants = || 0..results.entrants.len();
        let differences =
            Vec::from_iter(entrants().map(|entrant| {
                (entrant != control).then(|| differences(analysis, entrant, control))
            }));
        let outcomes = differences.iter().map(|differences| {
            differences
                .as_ref()
                .filter(|it| !it.is_empty())
                .map(|it| wilcoxon(it))
        });
        let overall = verdicts(&Vec::from_iter(outcomes))
            .into_iter()
            .zip(&differences);
        let overall = overall.map(|(verdict, differences)| {
            Some(Overall {
                tally: tally(differences.as_ref()?),
                verdict: verdict?,
            })
        });
        let on_instance = |row: &Vec<Cell>| {
            let scores =
                |entrant: usize| Vec::from_iter(row[entrant].runs.iter().map(|run| run.score));
            let theirs = scores(control);
            let outcome =
                |entrant| mann_whitney(&scores(entrant), &theirs).filter(|_| entrant != control);
            verdicts(&Vec::from_iter(entrants().map(outcome)))
        };
        Self {
            control,
            overall: overall.collect(),
            instances: results.cells.par_iter().map(on_instance).collect(),
        }
    }
}

/// Above 0 if the first entrant is the better one: (first − second) / max(|first|, |second|) of the
/// mean objectives. The higher feasible rate wins whatever the means.
pub(crate) fn difference(first: &Summary, second: &Summary) -> f64 {
    let (lead, size) = (
        first.mean - second.mean,
        first.mean.abs().max(second.mean.abs()),
    );
    if first.feasible_rate != second.feasible_rate {
        FEASIBILITY_DIFFERENCE.copysign(first.feasible_rate - second.feasible_rate)
    } else if lead.abs() <= Score::objective_margin(second.mean) {
        0.0
    } else {
        lead / size
    }
}

/// The [`difference`] on each instance on which both have runs.
pub(crate) fn differences(analysis: &Analysis, entrant: usize, control: usize) -> Vec<f64> {
    let pairs = (analysis.instances.iter())
        .filter_map(|on| on.summaries[entrant].zip(on.summaries[control]));
    pairs
        .map(|(ours, theirs)| difference(&ours, &theirs))
        .collect()
}

/// The wins, ties and losses among `differences`.
pub(crate) fn tally(differences: &[f64]) -> [usize; 3] {
    let wins = differences.iter().filter(|&&it| it > 0.0).count();
    let losses = differences.iter().filter(|&&it| it < 0.0).count();
    [wins, differences.len() - wins - losses, losses]
}

fn verdicts(outcomes: &[Option<TwoSided>]) -> Vec<Option<Verdict>> {
    let adjusted = holm(&Vec::from_iter(outcomes.iter().map(|it| it.map(|it| it.p))));
    let verdict = |(outcome, holm_p): (&Option<TwoSided>, Option<f64>)| {
        let (TwoSided { p, favours_first }, holm_p) = outcome.zip(holm_p)?;
        let significance = match (holm_p < ALPHA, favours_first) {
            (false, _) => Significance::Undecided,
            (true, true) => Significance::Better,
            (true, false) => Significance::Worse,
        };
        Some(Verdict {
            p,
            holm_p,
            significance,
        })
    };
    outcomes.iter().zip(adjusted).map(verdict).collect()
}
