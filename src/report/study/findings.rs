//! A study with its analysis, in the terms that all its reports share.

use std::collections::HashSet;

use rayon::prelude::*;

use super::curves::{Convergence, Ecdf, ecdf};
use super::figures::file_stems;
use crate::report::plot::{Axis, WIDEST_NAME, extent, width};
use crate::report::text::{list, number, printable};
use crate::study::analysis::{Analysis, OnInstance, Significance, Summary};
use crate::study::control::AgainstControl;
use crate::study::convergence::Clock;
use crate::study::gaps::{Gaps, NewRecord, new_records};
use crate::study::manifest::{Entrant, without_quotes};
use crate::study::results::Results;
use crate::study::run::{Cell, RunRecord};

/// With more entrants than this, a table counts the verdicts and does not list them.
const MAX_LISTED: usize = 10;

pub(super) struct Findings<'a> {
    pub(super) results: &'a Results,
    pub(super) analysis: Analysis,
    /// None in a study without a control.
    pub(super) against_control: Option<AgainstControl>,
    /// The entrants, best average rank first and those without one last.
    pub(super) order: Vec<usize>,
    /// Each entrant's index in `order`, which gives it one colour in every plot.
    pub(super) places: Vec<usize>,
    /// Indexed by instance, then by entrant.
    pub(super) tallies: Vec<Vec<Tally>>,
    /// By instance.
    pub(super) convergence: Vec<Convergence>,
    /// None unless something was run on an instance with a best-known value.
    pub(super) ecdf: Option<Ecdf>,
    pub(super) records: Vec<NewRecord<'a>>,
    /// Each instance's name as part of a file's name.
    pub(super) file_stems: Vec<String>,
    /// The sweeps over several keys in which some name is too long for a plot's margin.
    shortened: HashSet<&'a String>,
}

/// How many of its rivals on an instance an entrant is significantly better or worse than.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) better: usize,
    pub(super) undecided: usize,
    pub(super) worse: usize,
}

impl<'a> Findings<'a> {
    pub(super) fn new(results: &'a Results) -> Self {
        let analysis = Analysis::new(results);
        let rank = |&entrant: &usize| analysis.average_ranks[entrant].unwrap_or(f64::INFINITY);
        let mut order: Vec<usize> = (0..results.entrants.len()).collect();
        let mut places = order.clone();
        order.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        places.sort_by_key(|&place| order[place]);
        let tallies = analysis.instances.par_iter().map(tallies).collect();
        let is_long = |it: &&Entrant| it.sweep.len() > 1 && width(&it.name) > WIDEST_NAME;
        Self {
            shortened: results
                .entrants
                .iter()
                .filter(is_long)
                .map(|it| &it.family)
                .collect(),
            convergence: results
                .cells
                .par_iter()
                .map(|row| Convergence::new(results, row))
                .collect(),
            against_control: (results.control)
                .map(|it| AgainstControl::new(results, &analysis, it)),
            ecdf: ecdf(results, &order),
            records: new_records(results),
            file_stems: file_stems(&results.instances),
            results,
            analysis,
            order,
            places,
            tallies,
        }
    }

    pub(super) fn name(&self, entrant: usize) -> String {
        let entrant = &self.results.entrants[entrant];
        printable(&entrant.name)
            + if entrant.is_published() {
                " (not run here)"
            } else {
                ""
            }
    }

    /// The name after the number by which the verdicts know it.
    pub(super) fn numbered(&self, entrant: usize) -> String {
        format!("({}) {}", entrant + 1, self.name(entrant))
    }

    /// As [`Self::name`], for a plot's margin: a long name in a sweep gives just the values.
    pub(super) fn label(&self, entrant: usize) -> String {
        let Entrant { family, sweep, .. } = &self.results.entrants[entrant];
        if !self.shortened.contains(family)
            || !self.name(entrant).starts_with(&format!("{family}["))
        {
            return self.name(entrant);
        }
        let values = Vec::from_iter(sweep.iter().map(|(_, value)| without_quotes(value)));
        printable(&format!("{family}[{}]", values.join(", ")))
    }

    /// As [`Self::numbered`], with the [`Self::label`] for the name.
    pub(super) fn brief(&self, entrant: usize) -> String {
        format!("({}) {}", entrant + 1, self.label(entrant))
    }

    /// How to read [`Self::label`]; empty if it shortens no name.
    pub(super) fn key_to_brief(&self) -> String {
        let pattern = |Entrant { family, sweep, .. }: &Entrant| {
            let keys: Vec<_> = sweep.iter().map(|(key, _)| key.as_str()).collect();
            (self.shortened.contains(family)).then(|| format!("{family}[{}]", keys.join(", ")))
        };
        let mut patterns: Vec<_> = self.results.entrants.iter().filter_map(pattern).collect();
        patterns.dedup();
        if patterns.is_empty() {
            return String::new();
        }
        format!("Settings are given as {}.", list(patterns, MAX_LISTED))
    }

    /// The place and name of each of `entrants`, for a legend.
    pub(super) fn series(&self, entrants: impl Iterator<Item = usize>) -> Vec<(usize, String)> {
        let mut series =
            Vec::from_iter(entrants.map(|entrant| (self.places[entrant], self.name(entrant))));
        series.sort();
        series
    }

    pub(super) fn time_axis(&self, moments: &[f64]) -> Axis {
        let is_timed = Clock(self.results.budget).is_timed();
        let title = if is_timed { "Seconds" } else { "Evaluations" };
        Axis::logarithmic(title, extent(moments.iter().copied()))
    }

    pub(super) fn gaps(&self, instance: usize, entrant: usize) -> Option<Gaps> {
        Gaps::new(self.results, &self.analysis, instance, entrant)
    }

    /// The entrants that have gaps, with them, best average rank first.
    pub(super) fn overall_gaps(&self) -> Vec<(usize, Gaps)> {
        let with_gaps = |&entrant: &usize| {
            Some((
                entrant,
                Gaps::overall(self.results, &self.analysis, entrant)?,
            ))
        };
        self.order.iter().filter_map(with_gaps).collect()
    }

    /// Where a record's solution is written, from the study's folder.
    pub(super) fn record_file(&self, record: &NewRecord) -> String {
        let is_of_thief = self.results.problem.is_none();
        let extension = if is_of_thief { "txt" } else { "json" };
        format!("records/{}.{extension}", self.file_stems[record.instance])
    }

    /// The title of an axis of violations.
    pub(super) fn violation_title(&self) -> String {
        let (initial, rest) = self.results.violation_name().split_at(1);
        initial.to_uppercase() + rest
    }

    /// The entrants that have an average rank, with it, best first.
    pub(super) fn ranked(&self) -> Vec<(usize, f64)> {
        let with_rank = |&entrant: &usize| Some((entrant, self.analysis.average_ranks[entrant]?));
        self.order.iter().filter_map(with_rank).collect()
    }

    /// The runs of `entrant` on `instance` that gave an answer.
    pub(super) fn runs(&self, instance: usize, entrant: usize) -> &'a [RunRecord] {
        &self.results.cells[instance][entrant].runs
    }

    /// The entrants that have runs on `instance`, in the study file's order.
    pub(super) fn summaries(&self, instance: usize) -> impl Iterator<Item = (usize, &Summary)> {
        let summaries = self.analysis.instances[instance]
            .summaries
            .iter()
            .enumerate();
        summaries.filter_map(|(entrant, summary)| Some((entrant, summary.as_ref()?)))
    }

    /// The entrant that ranks first on `instance`, the first of equals.
    pub(super) fn leader(&self, instance: usize) -> Option<(usize, &Summary)> {
        self.summaries(instance)
            .min_by(|a, b| a.1.rank.total_cmp(&b.1.rank))
    }

    /// The entrant that is significantly better on `instance` than every other of the study.
    pub(super) fn winner(&self, instance: usize) -> Option<usize> {
        let rivals = self.results.entrants.len().saturating_sub(1).max(1);
        self.tallies[instance]
            .iter()
            .position(|tally| tally.better == rivals)
    }

    /// The share of an entrant's finished runs that are feasible, on all instances.
    pub(super) fn feasible_rate(&self, entrant: usize) -> f64 {
        let runs = || self.results.cells.iter().flat_map(|row| &row[entrant].runs);
        runs().filter(|run| run.score.is_feasible()).count() as f64 / runs().count().max(1) as f64
    }

    /// The paper's notation, such as `2(+),3(-)`.
    pub(super) fn verdicts(&self, instance: usize, entrant: usize) -> String {
        let on = &self.analysis.instances[instance];
        let against = |rival: usize| {
            let sign = sign(on.compare(entrant, rival)?.verdict);
            Some(format!("{}({sign})", rival + 1))
        };
        let rivals = (0..on.summaries.len()).filter(|&rival| rival != entrant);
        rivals.filter_map(against).collect::<Vec<_>>().join(",")
    }

    /// As [`Self::verdicts`] where they fit a table's column, and otherwise their counts.
    pub(super) fn short_verdicts(&self, instance: usize, entrant: usize) -> String {
        if self.results.entrants.len() <= MAX_LISTED {
            return self.verdicts(instance, entrant);
        }
        let Tally {
            better,
            undecided,
            worse,
        } = self.tallies[instance][entrant];
        format!("{better}+ {undecided}* {worse}-")
    }

    /// How to read [`Self::short_verdicts`].
    pub(super) fn key_to_verdicts(&self) -> &'static str {
        if self.results.entrants.len() <= MAX_LISTED {
            "2(+) means significantly better than entrant 2, 2(-) significantly worse, \
             and 2(*) no significant difference."
        } else {
            "5+ 3* 2- means significantly better than 5 entrants, not significantly different \
             from 3, and significantly worse than 2; summary.csv names them."
        }
    }
}

pub(super) fn sign(verdict: Significance) -> &'static str {
    match verdict {
        Significance::Better => "+",
        Significance::Worse => "-",
        Significance::Undecided => "*",
    }
}

/// "p = 0.012" or "p < 0.001".
pub(super) fn p_value(p: f64) -> String {
    if p < 0.001 {
        "p < 0.001".into()
    } else {
        format!("p = {}", number(p, 3))
    }
}

/// How many of the runs planned here have given an answer, have failed and are still to come.
pub(super) fn progress(results: &Results) -> [usize; 3] {
    let cells = || {
        results
            .cells
            .iter()
            .flat_map(|row| row.iter().zip(&results.entrants))
    };
    let run_here = || cells().filter(|(_, entrant)| !entrant.is_published());
    let sum = |of: fn(&Cell) -> usize| run_here().map(|(cell, _)| of(cell)).sum();
    [
        sum(|cell| cell.runs.len()),
        sum(|cell| cell.failed.len()),
        sum(|cell| cell.missing as usize),
    ]
}

fn tallies(on: &OnInstance) -> Vec<Tally> {
    let mut tallies = vec![Tally::default(); on.summaries.len()];
    for (a, b) in pairs(tallies.len()) {
        let (winner, loser) = match on.compare(a, b).map(|comparison| comparison.verdict) {
            Some(Significance::Better) => (a, b),
            Some(Significance::Worse) => (b, a),
            Some(Significance::Undecided) => {
                tallies[a].undecided += 1;
                tallies[b].undecided += 1;
                continue;
            }
            None => continue,
        };
        tallies[winner].better += 1;
        tallies[loser].worse += 1;
    }
    tallies
}

/// Every two of so many entrants, once.
pub(super) fn pairs(entrants: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..entrants).flat_map(move |a| (a + 1..entrants).map(move |b| (a, b)))
}
