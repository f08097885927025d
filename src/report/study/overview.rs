//! What the study is, what it lacks, and how its figures are made.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::findings::{Findings, progress};
use crate::report::page::{facts as fact_list, table, words};
use crate::report::text::{amount, count, list, printable};
use crate::study::results::Results;
use crate::study::run::Cell;

const MAX_INCOMPLETE: usize = 200;
const MAX_WARNINGS: usize = 200;
const MAX_CONFIGS: usize = 200;

pub(super) fn facts(results: &Results) -> Markup {
    let evaluations = results
        .budget
        .evaluations
        .map(|most| count(most as usize, "evaluation", "evaluations"));
    let seconds = results.budget.seconds.map(|most| format!("{most} s"));
    let limits: Vec<_> = evaluations.into_iter().chain(seconds).collect();
    fact_list(&[
        ("Instances", amount(results.instances.len() as f64)),
        ("Entrants", amount(results.entrants.len() as f64)),
        ("Runs each", amount(f64::from(results.runs))),
        ("Budget of a run", limits.join(" or ")),
        ("Seed", results.seed.to_string()),
        ("Run by", format!("Skerry {}", printable(&results.version))),
    ])
}

pub(super) fn warnings(results: &Results) -> Markup {
    html! {
        @if !results.warnings.is_empty() {
            div.warning { details open[results.warnings.len() <= 6] {
                summary { strong { (count(results.warnings.len(), "warning", "warnings")) } }
                @for warning in results.warnings.iter().take(MAX_WARNINGS) {
                    p { @for (number, part) in printable(warning).split('`').enumerate() {
                        @if number % 2 == 1 { code { (part) } } @else { (part) }
                    } }
                }
            } }
        }
    }
}

/// The runs that are missing or have failed; nothing for a complete study.
pub(super) fn missing_runs(results: &Results) -> Markup {
    let cells = results
        .instances
        .iter()
        .zip(&results.cells)
        .flat_map(|(instance, row)| {
            results
                .entrants
                .iter()
                .zip(row)
                .map(move |(entrant, cell)| (instance, entrant, cell))
        });
    let mut incomplete: Vec<_> = cells
        .filter(|(.., cell)| cell.missing > 0 || !cell.failed.is_empty())
        .collect();
    incomplete.sort_by_key(|(.., cell)| cell.failed.is_empty());
    let rows = html! {
        @for (instance, entrant, cell) in incomplete.iter().take(MAX_INCOMPLETE) {
            tr {
                (words(instance))
                (words(&entrant.name))
                td { (cell.runs.len()) }
                td { (cell.missing) }
                (words(&failures(cell)))
            }
        }
    };
    html! {
        @if !incomplete.is_empty() {
            div.warning {
                p {
                    "Every figure below leaves out the missing and the failed runs."
                    @if progress(results)[2] > 0 {
                        " " code { "skerry study run" } " with the same folder goes on with the missing ones."
                    }
                }
                details open[incomplete.len() <= 6] {
                    summary { "What is missing" }
                    (table(&["<Instance", "<Entrant", "Finished", "Missing", "<Failed"], &rows))
                    @if incomplete.len() > MAX_INCOMPLETE {
                        p.note { "summary.csv has the other " (count(incomplete.len() - MAX_INCOMPLETE, "row", "rows")) "." }
                    }
                }
            }
        }
    }
}

/// The failed runs' numbers, by cause.
fn failures(cell: &Cell) -> String {
    let mut by_cause = BTreeMap::<_, Vec<_>>::new();
    for failure in &cell.failed {
        by_cause
            .entry(&failure.cause)
            .or_default()
            .push(failure.number.to_string());
    }
    let line = |(cause, numbers)| format!("run {}: {cause}", list(numbers, 5));
    list(by_cause.into_iter().map(line), 3)
}

pub(super) fn method(findings: &Findings) -> Markup {
    let entrants = &findings.results.entrants;
    html! {
        h2 { "Method" }
        p { "Runs are ranked in Deb's order: less " (findings.results.violation_name()) " first, then more objective. An entrant's \
             rank on an instance follows the mean rank of its runs, and equals share the mean of their \
             places. Average ranks count the instances on which every entrant with runs has one." }
        p { "Two entrants differ significantly on an instance if both the Kruskal-Wallis test, with tie \
             correction, and Dunn's test, with Bonferroni's correction, give p < 0.05. These tests are \
             not corrected for the number of instances: among many, a few verdicts will be chance. \
             Across instances the test is Friedman's, with Nemenyi's critical difference at 0.05. \
             No significant difference is not proof of equality." }
        details {
            summary {
                "The entrants' configs"
                @if entrants.len() > MAX_CONFIGS { " (the best " (MAX_CONFIGS) "; study.json has all)" }
            }
            @for &entrant in findings.order.iter().take(MAX_CONFIGS) {
                p { (findings.numbered(entrant)) }
                pre { (entrants[entrant].config) }
            }
        }
    }
}
