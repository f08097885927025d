//! Which entrants differ significantly. A study has one set of verdicts: those of the tests against
//! its control if it has one, and otherwise those of the tests of all pairs.

use rayon::prelude::*;

use super::analysis::{Analysis, OnInstance, Summary};
use super::run::Cell;
use crate::statistics::{ALPHA, Interval, TwoSided, holm, mann_whitney, wilcoxon};

/// How one entrant stands to another: the paper's `+`, `*` and `-`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Better,
    Undecided,
    Worse,
}

impl Verdict {
    pub(crate) const ALL: [Self; 3] = [Self::Better, Self::Undecided, Self::Worse];

    fn new(is_significant: bool, is_ahead: bool) -> Self {
        match (is_significant, is_ahead) {
            (false, _) => Self::Undecided,
            (true, true) => Self::Better,
            (true, false) => Self::Worse,
        }
    }

    pub(crate) fn sign(self) -> &'static str {
        ["+", "*", "-"][self as usize]
    }
}

impl OnInstance {
    /// Entrant `a` against `b` among all pairs; none unless both have runs. A difference needs both
    /// Kruskal-Wallis and Dunn-Bonferroni below [`ALPHA`].
    pub(crate) fn verdict(&self, a: usize, b: usize) -> Option<Verdict> {
        let p = self.ranking.dunn_bonferroni(a, b)?.max(self.kruskal?.p);
        let is_ahead = self.ranking.mean_rank(a) < self.ranking.mean_rank(b);
        Some(Verdict::new(p < ALPHA, is_ahead))
    }
}

impl Analysis {
    /// Entrant `a` against `b` among all pairs, across the instances: by Friedman and Nemenyi, or
    /// by their runs if only one instance is ranked.
    pub(crate) fn verdict(&self, a: usize, b: usize) -> Option<Verdict> {
        let lead = self.average_ranks[b]? - self.average_ranks[a]?;
        let Some(friedman) = self.friedman else {
            return self.instances[self.ranked_instances[0]].verdict(a, b);
        };
        let is_significant = friedman.test.p < ALPHA && lead.abs() > friedman.critical_difference;
        Some(Verdict::new(is_significant, lead > 0.0))
    }
}

/// Every entrant against one control. Unlike tests of all pairs, these lose little power to further
/// entrants. The control's own entries are none.
pub(crate) struct AgainstControl {
    pub(crate) control: usize,
    /// By entrant; none for one that shares no instance with the control.
    pub(crate) overall: Vec<Option<Overall>>,
    /// Indexed by instance, then by entrant; none unless both have runs there.
    pub(crate) instances: Vec<Vec<Option<Tested>>>,
}

/// An entrant against the control across the instances.
#[derive(Clone, Copy)]
pub(crate) struct Overall {
    /// On how many instances the entrant wins, ties and loses.
    pub(crate) tally: [usize; 3],
    pub(crate) wilcoxon: Tested,
    /// Whether the instances are so few that Wilcoxon's test could not be significant even if the
    /// entrant won on all. The `verdict` is then the one that every instance gives, if they agree.
    pub(crate) has_few_instances: bool,
    pub(crate) verdict: Verdict,
    /// The control's lead in objective, over the instances on which all runs of both are feasible.
    pub(crate) gap: Option<Interval>,
}

/// The outcome of one test.
#[derive(Clone, Copy)]
pub(crate) struct Tested {
    pub(crate) p: f64,
    /// Adjusted for the number of entrants that are tested.
    pub(crate) holm_p: f64,
    pub(crate) verdict: Verdict,
}

impl AgainstControl {
    pub(crate) fn new(cells: &[Vec<Cell>], analysis: &Analysis, control: usize) -> Self {
        let entrants = || 0..analysis.average_ranks.len();
        let on_instance = |row: &Vec<Cell>| {
            let theirs = row[control].scores();
            let test =
                |it: usize| mann_whitney(&row[it].scores(), &theirs).filter(|_| it != control);
            corrected(entrants().map(test).collect())
        };
        let instances: Vec<Vec<_>> = cells.par_iter().map(on_instance).collect();
        let across = |entrant| {
            let pairs = analysis.pairs(entrant, control);
            let leads = Vec::from_iter(pairs.map(|(ours, theirs)| ours.lead_over(&theirs)));
            (entrant != control && !leads.is_empty()).then(|| wilcoxon(&leads))
        };
        let tests = corrected(entrants().map(across).collect());
        let tested = tests.iter().flatten().count() as f64;
        let overall = |entrant: usize| {
            let wilcoxon = tests[entrant]?;
            let each = instances.iter().filter_map(|row| row[entrant]);
            let each = Vec::from_iter(each.map(|tested| tested.verdict));
            let least_p = 2.0 * libm::exp2(-(each.len() as f64));
            let has_few_instances = least_p * tested >= ALPHA;
            let agree = has_few_instances && each.iter().all(|&it| it == each[0]);
            let gap = |(ours, theirs): (Summary, Summary)| {
                (ours.is_feasible() && theirs.is_feasible()).then(|| theirs.lead_over(&ours))
            };
            let gaps = Vec::from_iter(analysis.pairs(entrant, control).filter_map(gap));
            Some(Overall {
                tally: analysis.tally(entrant, control),
                wilcoxon,
                has_few_instances,
                verdict: if agree { each[0] } else { wilcoxon.verdict },
                gap: Interval::of_mean(&gaps),
            })
        };
        Self {
            control,
            overall: entrants().map(overall).collect(),
            instances,
        }
    }
}

/// The `outcomes` of one family of tests, with Holm's correction.
fn corrected(outcomes: Vec<Option<TwoSided>>) -> Vec<Option<Tested>> {
    let adjusted = holm(&Vec::from_iter(outcomes.iter().map(|it| it.map(|it| it.p))));
    let tested = |(outcome, holm_p): (Option<TwoSided>, Option<f64>)| {
        let (TwoSided { p, favours_first }, holm_p) = outcome.zip(holm_p)?;
        let verdict = Verdict::new(holm_p < ALPHA, favours_first);
        Some(Tested { p, holm_p, verdict })
    };
    outcomes.into_iter().zip(adjusted).map(tested).collect()
}
