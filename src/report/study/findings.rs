//! A study with its analysis, in the terms that all its reports share.

use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;

use super::curves::{Convergence, Ecdf};
use crate::engine::Budget;
use crate::report::plot::{WIDEST_NAME, width};
use crate::report::text::{count, list, number, printable};
use crate::study::analysis::{Analysis, Gaps, Summary};
use crate::study::best_known::BestKnown;
use crate::study::manifest::{Entrant, EntrantKind, Manifest, without_quotes};
use crate::study::results::Results;
use crate::study::run::{Cell, RunRecord};
use crate::study::store::file_name;
use crate::study::sweeps::{self, Sweep};
use crate::study::verdicts::{AgainstControl, Verdict};

/// With more entrants than this, a table counts the verdicts and does not list them.
const MAX_LISTED: usize = 10;

pub(super) struct Findings<'a> {
    pub(super) study: &'a Manifest,
    /// Indexed by instance, then by entrant.
    pub(super) cells: &'a [Vec<Cell>],
    pub(super) analysis: Analysis,
    pub(super) against_control: Option<AgainstControl>,
    pub(super) sweeps: Vec<Sweep>,
    /// The entrants, best average rank first and those without one last.
    pub(super) order: Vec<usize>,
    /// Each entrant's index in `order`, which gives it one colour in every plot.
    pub(super) places: Vec<usize>,
    /// How often an entrant gets each of [`Verdict::ALL`], indexed like `cells`.
    tallies: Vec<Vec<[usize; 3]>>,
    /// By instance.
    pub(super) convergence: Vec<Convergence>,
    /// None unless something was run on an instance with a best-known value.
    pub(super) ecdf: Option<Ecdf>,
    pub(super) records: Vec<Record<'a>>,
    /// Each instance's name, and each entrant's, as part of a file's name.
    pub(super) file_stems: Vec<String>,
    entrant_stems: Vec<String>,
    pub(super) has_several_budgets: bool,
    /// The keys of each sweep over several in which some name is too long for a plot's margin.
    shortened: BTreeMap<&'a String, Vec<&'a str>>,
}

/// The best run made here on an instance, where it is above the reference.
pub(super) struct Record<'a> {
    pub(super) instance: usize,
    pub(super) entrant: usize,
    pub(super) run: &'a RunRecord,
    pub(super) best: &'a BestKnown,
    /// Where its solution is written, from the report's folder.
    pub(super) file: String,
}

impl<'a> Findings<'a> {
    pub(super) fn new(results: &'a Results) -> Self {
        let (study, cells) = (&results.study, &results.cells);
        let analysis = Analysis::new(results);
        let rank = |&entrant: &usize| analysis.average_ranks[entrant].unwrap_or(f64::INFINITY);
        let mut order = Vec::from_iter(0..study.entrants.len());
        let mut places = order.clone();
        order.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        places.sort_by_key(|&place| order[place]);
        let long = (study.entrants.iter())
            .filter(|it| it.sweep.len() > 1 && width(&it.name) > WIDEST_NAME);
        let keys = |it: &'a Entrant| (&it.family, it.sweep.iter().map(|(key, _)| &**key).collect());
        let convergence = cells.par_iter().map(|row| Convergence::new(study, row));
        let first_budget = study.budgets().next();
        let mut findings = Self {
            against_control: (results.control).map(|it| AgainstControl::new(cells, &analysis, it)),
            sweeps: sweeps::of(results, &analysis),
            convergence: convergence.collect(),
            ecdf: Ecdf::new(results, &order),
            file_stems: file_stems(study.instances.iter().map(|it| &it.name)),
            entrant_stems: file_stems(study.entrants.iter().map(|it| &it.name)),
            has_several_budgets: study.budgets().any(|it| Some(it) != first_budget),
            shortened: long.map(keys).collect(),
            tallies: Vec::new(),
            records: Vec::new(),
            study,
            cells,
            analysis,
            order,
            places,
        };
        let tally = |instance, entrant| {
            let mut tally = [0; 3];
            (findings.against_rivals(instance, entrant))
                .for_each(|(_, it)| tally[it as usize] += 1);
            tally
        };
        let row = |instance| {
            (0..study.entrants.len())
                .map(|it| tally(instance, it))
                .collect()
        };
        findings.tallies = (0..cells.len()).into_par_iter().map(row).collect();
        findings.records = (0..cells.len())
            .filter_map(|it| findings.record(it))
            .collect();
        findings
    }

    fn record(&self, instance: usize) -> Option<Record<'a>> {
        let best = self.study.instances[instance].best.as_ref()?;
        let run_here = (0..self.order.len()).filter(|&it| !self.study.entrants[it].is_published());
        let row = &self.cells[instance];
        let runs = run_here.flat_map(|it| row[it].runs.iter().map(move |run| (it, run)));
        let (entrant, run) = runs.min_by(|a, b| a.1.score.best_first(b.1.score))?;
        let extension = self.study.problem.as_ref().map_or("txt", |_| "json");
        let file = format!("records/{}.{extension}", self.file_stems[instance]);
        (best.is_beaten_by(run.score)).then_some(Record {
            instance,
            entrant,
            run,
            best,
            file,
        })
    }

    pub(super) fn control(&self) -> Option<usize> {
        Some(self.against_control.as_ref()?.control)
    }

    /// The file and the text of an entrant's config, if Skerry ran it.
    pub(super) fn config(&self, entrant: usize) -> Option<(String, &'a str)> {
        let listed = &self.study.entrants[entrant];
        let text = listed.portable_config.as_ref().unwrap_or(&listed.config);
        let file = format!("configs/{}.toml", self.entrant_stems[entrant]);
        matches!(listed.kind, EntrantKind::Solver).then_some((file, text))
    }

    /// An entrant's name, with what sets its runs apart from the others'.
    pub(super) fn name(&self, entrant: usize) -> String {
        let listed = &self.study.entrants[entrant];
        let (name, budget) = (printable(&listed.name), self.study.budget_of(entrant));
        // The name in a sweep of the budget shows one limit already.
        let is_shown = name.contains("budget.") && budget.evaluations.zip(budget.seconds).is_none();
        if listed.is_published() {
            name + " (not run here)"
        } else if self.has_several_budgets && !is_shown {
            format!("{name} ({})", budget_in_words(budget))
        } else {
            name
        }
    }

    /// The name after the number by which the verdicts know it.
    pub(super) fn numbered(&self, entrant: usize) -> String {
        format!("({}) {}", entrant + 1, self.name(entrant))
    }

    /// As [`Self::name`], for a plot's margin: a long name in a sweep gives just the values.
    pub(super) fn label(&self, entrant: usize) -> String {
        let (Entrant { family, sweep, .. }, name) =
            (&self.study.entrants[entrant], self.name(entrant));
        match name.rsplit_once(']') {
            Some((_, budget))
                if self.shortened.contains_key(family)
                    && name.starts_with(&format!("{family}[")) =>
            {
                let values = Vec::from_iter(sweep.iter().map(|(_, value)| without_quotes(value)));
                printable(&format!("{family}[{}]{budget}", values.join(", ")))
            }
            _ => name,
        }
    }

    /// How to read [`Self::label`]; empty if it shortens no name.
    pub(super) fn key_to_labels(&self) -> String {
        let patterns =
            (self.shortened.iter()).map(|(family, keys)| format!("{family}[{}]", keys.join(", ")));
        match list(patterns, MAX_LISTED) {
            none if none.is_empty() => none,
            patterns => format!("Settings are given as {patterns}."),
        }
    }

    /// None without a best-known value or without runs.
    pub(super) fn gaps(&self, instance: usize, entrant: usize) -> Option<Gaps> {
        let best = self.study.instances[instance].best.as_ref()?;
        let summary = self.analysis.instances[instance].summaries[entrant].as_ref()?;
        Some(Gaps::new(best, &self.cells[instance][entrant], summary))
    }

    /// The entrants that have an average rank, with it, best first.
    pub(super) fn ranked(&self) -> Vec<(usize, f64)> {
        let with_rank = |&entrant: &usize| Some((entrant, self.analysis.average_ranks[entrant]?));
        self.order.iter().filter_map(with_rank).collect()
    }

    /// The `most` entrants with the best ranks on `instance`, in the study file's order.
    pub(super) fn best_on(&self, instance: usize, most: usize) -> Vec<(usize, Summary)> {
        let summaries = (0..).zip(&self.analysis.instances[instance].summaries);
        let mut best = Vec::from_iter(summaries.filter_map(|(at, &it)| Some((at, it?))));
        best.sort_by(|a, b| a.1.rank.total_cmp(&b.1.rank));
        best.truncate(most);
        best.sort_by_key(|&(entrant, _)| entrant);
        best
    }

    /// An entrant's runs that gave an answer, on all instances.
    pub(super) fn runs_of(&self, entrant: usize) -> impl Iterator<Item = &'a RunRecord> {
        self.cells.iter().flat_map(move |row| &row[entrant].runs)
    }

    /// The share of those runs that are feasible, and their mean violation.
    pub(super) fn feasibility(&self, entrant: usize) -> (f64, f64) {
        let scores = || self.runs_of(entrant).map(|run| run.score);
        let runs = scores().count().max(1) as f64;
        let feasible = scores().filter(|score| score.is_feasible()).count();
        let violation: f64 = scores().map(|score| score.violation).sum();
        (feasible as f64 / runs, violation / runs)
    }

    /// How many of the runs planned here have given an answer, have failed and are still to come.
    pub(super) fn progress(&self) -> [usize; 3] {
        let [mut answered, mut failed, mut missing] = [0; 3];
        for row in self.cells {
            let cells = row.iter().zip(&self.study.entrants);
            for (cell, _) in cells.filter(|(_, entrant)| !entrant.is_published()) {
                answered += cell.runs.len();
                failed += cell.failed.len();
                missing += cell.missing as usize;
            }
        }
        [answered, failed, missing]
    }

    /// An entrant's verdicts on an instance, each with its rival: the control, or else every other.
    fn against_rivals(
        &self,
        instance: usize,
        entrant: usize,
    ) -> impl Iterator<Item = (usize, Verdict)> {
        let verdict = move |rival| match &self.against_control {
            Some(against) => Some(against.instances[instance][entrant]?.verdict),
            None => self.analysis.instances[instance].verdict(entrant, rival),
        };
        let rivals = self.control().map_or(0..self.order.len(), |it| it..it + 1);
        rivals
            .filter(move |&rival| rival != entrant)
            .filter_map(move |it| Some((it, verdict(it)?)))
    }

    /// How often an entrant gets each of [`Verdict::ALL`], over all instances and rivals.
    pub(super) fn total_tally(&self, entrant: usize) -> [usize; 3] {
        [0, 1, 2].map(|verdict| self.tallies.iter().map(|row| row[entrant][verdict]).sum())
    }

    fn lists_verdicts(&self) -> bool {
        self.control().is_some() || self.order.len() <= MAX_LISTED
    }

    /// The verdicts in the paper's notation where they fit a table's column, and otherwise their counts.
    pub(super) fn verdicts(&self, instance: usize, entrant: usize) -> String {
        if self.lists_verdicts() {
            return notation(self.against_rivals(instance, entrant));
        }
        let [better, undecided, worse] = self.tallies[instance][entrant];
        format!("{better}+ {undecided}* {worse}-")
    }

    /// How to read [`Self::verdicts`].
    pub(super) fn key_to_verdicts(&self) -> String {
        let (n, tests) = match self.control() {
            Some(control) => (control + 1, "Mann-Whitney with Holm's correction"),
            None => (2, "Kruskal-Wallis and Dunn-Bonferroni"),
        };
        let key = match self.lists_verdicts() {
            _ if self.order.len() < 2 => return String::new(),
            true => format!("{n}(+) means significantly better than entrant {n} on this instance, {n}(-) worse, and {n}(*) neither"),
            false => "5+ 3* 2- means significantly better than 5 entrants on this instance, worse than 2, and neither for 3".into(),
        };
        format!("{key} ({tests}, at 0.05).")
    }
}

/// Verdicts against rivals in the paper's notation, such as `2(+),3(-)`.
pub(super) fn notation(verdicts: impl Iterator<Item = (usize, Verdict)>) -> String {
    let each = verdicts.map(|(rival, verdict)| format!("{}({})", rival + 1, verdict.sign()));
    Vec::from_iter(each).join(",")
}

/// "1,000 evaluations or 2 s"
pub(super) fn budget_in_words(budget: Budget) -> String {
    let evaluations =
        (budget.evaluations).map(|it| count(it as usize, "evaluation", "evaluations"));
    let seconds = budget.seconds.map(|most| format!("{most} s"));
    Vec::from_iter(evaluations.into_iter().chain(seconds)).join(" or ")
}

/// "p = 0.012" or "p < 0.001".
pub(super) fn p_value(p: f64) -> String {
    match p < 0.001 {
        true => "p < 0.001".into(),
        false => format!("p = {}", number(p, 3)),
    }
}

/// A name as it is where that is harmless and, even without case, unique. Otherwise with a hash.
pub(super) fn file_stems<'a>(names: impl Iterator<Item = &'a String> + Clone) -> Vec<String> {
    let mut uses = HashMap::new();
    for name in names.clone() {
        *uses.entry(name.to_lowercase()).or_insert(0) += 1;
    }
    let stem = |name: &String| {
        let is_harmless = |c: char| c.is_alphanumeric() || "-_.".contains(c);
        let is_plain = name.starts_with(char::is_alphanumeric) && name.chars().all(is_harmless);
        match is_plain && name.len() <= 100 && uses[&name.to_lowercase()] == 1 {
            true => name.clone(),
            false => file_name(name),
        }
    };
    names.map(stem).collect()
}
