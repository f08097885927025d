//! What the study is, what it lacks, and how its figures are made.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::findings::{Findings, budget_in_words};
use crate::report::page::facts;
use crate::report::table::Table;
use crate::report::text::{amount, count, list, printable};
use crate::study::manifest::{EntrantKind, Manifest};
use crate::study::run::Cell;

/// The most warnings, and the most rows of what is missing.
const MAX_LISTED: usize = 200;

pub(super) fn warnings(study: &Manifest) -> Markup {
    html! {
        @if !study.warnings.is_empty() {
            div.warning { details open[study.warnings.len() <= 6] {
                summary { strong { (count(study.warnings.len(), "warning", "warnings")) } }
                @for warning in study.warnings.iter().take(MAX_LISTED) {
                    p { @for (number, part) in printable(warning).split('`').enumerate() {
                        @if number % 2 == 1 { code { (part) } } @else { (part) }
                    } }
                }
            } }
        }
    }
}

/// The runs that are missing or have failed; nothing for a complete study.
pub(super) fn missing_runs(findings: &Findings) -> Markup {
    let mut incomplete = Vec::new();
    for (instance, row) in findings.study.instances.iter().zip(findings.cells) {
        let cells = row
            .iter()
            .enumerate()
            .filter(|(_, it)| it.missing > 0 || !it.failed.is_empty());
        incomplete.extend(cells.map(|(entrant, cell)| (instance, entrant, cell)));
    }
    incomplete.sort_by_key(|(.., cell)| cell.failed.is_empty());
    let rows = incomplete
        .iter()
        .take(MAX_LISTED)
        .map(|&(instance, entrant, cell)| {
            vec![
                ("<Instance", instance.name.clone()),
                ("<Entrant", findings.name(entrant)),
                ("Finished", cell.runs.len().to_string()),
                ("Missing", cell.missing.to_string()),
                ("<Failed", failures(cell)),
            ]
        });
    let note = if incomplete.len() > MAX_LISTED {
        "summary.csv has all rows."
    } else {
        ""
    };
    html! {
        @if !incomplete.is_empty() {
            div.warning {
                p { "Every figure below leaves out the missing and the failed runs. " code { "skerry study run" } " with the same folder does them." }
                details open[incomplete.len() <= 6] { summary { "What is missing" } (Table::new("", rows, note).html()) }
            }
        }
    }
}

/// The failed runs' numbers, by cause.
fn failures(cell: &Cell) -> String {
    let mut by_cause = BTreeMap::<_, Vec<_>>::new();
    for (number, cause) in &cell.failed {
        by_cause.entry(cause).or_default().push(number.to_string());
    }
    let line = |(cause, numbers)| format!("run {}: {cause}", list(numbers, 5));
    list(by_cause.into_iter().map(line), 3)
}

pub(super) fn method(findings: &Findings) -> Markup {
    let study = findings.study;
    let budget = match study.budgets().next() {
        _ if findings.has_several_budgets => "each entrant's own".into(),
        budget => budget_in_words(budget.unwrap_or(study.budget)),
    };
    let others = (0..study.entrants.len())
        .filter(|&it| !matches!(study.entrants[it].kind, EntrantKind::Solver));
    html! {
        h2 { "Method" }
        (facts(&[
            ("Instances", amount(study.instances.len() as f64)),
            ("Entrants", amount(study.entrants.len() as f64)),
            ("Runs each", amount(f64::from(study.runs))),
            ("Budget of a run", budget),
            ("Seed", study.seed.to_string()),
            ("Run by", format!("Skerry {}", printable(&study.version))),
        ]))
        p { "Runs are ranked in Deb's order: less " (study.violation_name()) " first, then more objective. An entrant's \
             rank on an instance follows the mean rank of its runs, and equals share the mean of their \
             places. Average ranks count the instances on which every entrant with runs has one. Bold is best \
             by the feasible rate, then the mean " (study.violation_name()) ", then the mean objective." }
        p { "The tests on single instances are not corrected for the number of instances: among many, a few \
             verdicts will be chance. No significant difference is not proof of equality." }
        p { "The folder configs/ has the config of each entrant that Skerry ran." }
        @for entrant in others.take(MAX_LISTED) { p { (findings.numbered(entrant)) } pre { (study.entrants[entrant].config) } }
    }
}
