//! Each instance's plots and table.

use maud::{Markup, html};
use rayon::prelude::*;

use super::best_known::mean_gap;
use super::figures::Figures;
use super::findings::{Findings, p_value};
use super::{boxes, convergence};
use crate::report::page::{table, words};
use crate::report::plot::MAX_ROWS;
use crate::report::text::{amount, count, number, percent, printable};

/// What the page may hold, counted in rows of the tables. It keeps any study's page to a few
/// megabytes; the CSV files are never cut.
const ROWS_WITH_PLOTS: usize = 2000;
const ROWS: usize = 6000;
/// An instance's heading and axes weigh about as much as this many rows.
const OVERHEAD: usize = 6;

pub(super) fn section(findings: &Findings, figures: &Figures) -> Markup {
    let names = &findings.results.instances;
    let weight = findings.order.len().min(MAX_ROWS) + OVERHEAD;
    let [plotted, tabled] = [ROWS_WITH_PLOTS, ROWS].map(|rows| names.len().min(rows / weight));
    let one = |instance: usize| {
        html! {
            section.instance id={ "instance-" (instance + 1) } {
                h3 { (printable(&names[instance])) }
                (details(findings, instance, (instance < plotted).then_some(figures)))
            }
        }
    };
    let sections: Vec<Markup> = (0..tabled).into_par_iter().map(one).collect();
    html! {
        h2 { "Instance by instance" }
        (how_to_read(findings))
        @if plotted < names.len() {
            p.warning {
                "To keep this page small, of the " (count(names.len(), "instance", "instances"))
                " the first " (plotted) " have plots and the first " (tabled) " a table. \
                 The answer, the ranks and the CSV files cover all."
            }
        }
        @if tabled > 3 {
            nav { details {
                summary { "Go to an instance" }
                ul.legend { @for (instance, name) in names.iter().enumerate().take(tabled) {
                    li { a href={ "#instance-" (instance + 1) } { (printable(name)) } }
                } }
            } }
        }
        @for section in sections { (section) }
    }
}

fn how_to_read(findings: &Findings) -> Markup {
    html! {
        p.note {
            "A line is the median run and its band the middle half of the runs. The objective is plotted \
             for feasible solutions only, so a line rises into view once the median run is feasible and in \
             range. An outside program is a dot at the end, and a thin dashed level is the best-known value. \
             A box holds the middle half, with whiskers to the last run within 1.5 boxes; fewer \
             than five runs are dots."
        }
        p.note {
            "Mean and standard deviation (SD) are of the objective over all runs, feasible or not. \
             † marks an infeasible best run. "
            (findings.key_to_verdicts())
            " The effect is Vargha and Delaney's A: the chance that a run beats one of the entrant in \
             bold, which has or shares the best rank."
        }
    }
}

fn details(findings: &Findings, instance: usize, figures: Option<&Figures>) -> Markup {
    let Some((leader, _)) = findings.leader(instance) else {
        return html! { p { "No run has given an answer yet." } };
    };
    let mut summaries: Vec<_> = findings.summaries(instance).collect();
    summaries.sort_by(|a, b| a.1.rank.total_cmp(&b.1.rank));
    let mut shown: Vec<usize> = summaries
        .iter()
        .take(MAX_ROWS)
        .map(|&(entrant, _)| entrant)
        .collect();
    shown.sort_unstable();
    html! {
        p {
            (verdict(findings, instance, leader))
            @if let Some(best) = findings.results.best_known(instance) {
                " The best-known value is " (number(best.value, 2))
                @if !best.source.is_empty() { " (" (printable(&best.source)) ")" } "."
            }
            @if shown.len() < summaries.len() { " The best " (MAX_ROWS) " entrants are shown." }
        }
        @if let Some(figures) = figures {
            div.figures {
                div.column { (convergence::figures(findings, instance, &shown, figures)) }
                div.column { (boxes::figures(findings, instance, &shown, figures)) }
            }
        }
        (scores(findings, instance, &shown, leader))
    }
}

fn verdict(findings: &Findings, instance: usize, leader: usize) -> String {
    let Some(test) = findings.analysis.instances[instance].kruskal else {
        return format!("Only {} has runs here.", findings.name(leader));
    };
    let (name, tally) = (findings.name(leader), findings.tallies[instance][leader]);
    let claim = match (tally.better, tally.undecided) {
        (0, _) => "No entrant is significantly behind the best".to_owned(),
        (_, 0) => format!("{name} is significantly better than every other entrant here"),
        (better, open) => format!(
            "{name} is significantly better than {better} of the other {}",
            better + open
        ),
    };
    format!(
        "{claim} (Kruskal-Wallis: H = {}, {}).",
        number(test.statistic, 2),
        p_value(test.p)
    )
}

fn scores(findings: &Findings, instance: usize, shown: &[usize], leader: usize) -> Markup {
    let on = &findings.analysis.instances[instance];
    let summaries = || {
        findings
            .summaries(instance)
            .filter(|(entrant, _)| shown.contains(entrant))
    };
    let any_late = summaries().any(|(_, summary)| summary.feasible_rate < 1.0);
    let rows = html! {
        @for (entrant, summary) in summaries() {
            tr.best[entrant == leader] {
                (words(&findings.numbered(entrant)))
                td { (summary.runs) }
                td { (number(summary.mean, 2)) }
                td { @if let Some(std) = summary.std { (number(std, 2)) } }
                td { (number(summary.best.objective, 2)) @if !summary.best.is_feasible() { "†" } }
                @if let Some(gaps) = findings.gaps(instance, entrant) {
                    td { (mean_gap(&gaps)) }
                    td { (gaps.hits) }
                }
                td { (percent(summary.feasible_rate)) }
                @if any_late { td { @if summary.feasible_rate < 1.0 { (amount(summary.mean_violation)) } @else { "0" } } }
                td { (summary.rank) }
                td { @if let Some(it) = on.compare(entrant, leader).filter(|_| entrant != leader) { (number(it.effect, 2)) } }
                td.words { @for verdict in findings.short_verdicts(instance, entrant).split_inclusive(',') { (verdict) wbr; } }
            }
        }
    };
    let mut headings = vec!["<Entrant", "Runs", "Mean", "SD", "Best"];
    if findings.results.best_known(instance).is_some() {
        headings.extend(["Mean gap", "Hits"]);
    }
    headings.push("Feasible");
    let mean_violation = format!("Mean {}", findings.results.violation_name());
    headings.extend(any_late.then_some(mean_violation.as_str()));
    headings.extend(["Rank", "Effect", "<Verdicts"]);
    table(&headings, &rows)
}
