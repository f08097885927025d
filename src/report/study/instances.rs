//! Each instance's plots and table.

use maud::{Markup, html};
use rayon::prelude::*;

use super::figures::{Figure, Figures};
use super::findings::Findings;
use super::{boxes, convergence, tables};
use crate::report::plot::{MAX_ROWS, Measure};
use crate::report::text::{count, number, printable};

/// What the page may hold, counted in rows of the tables. It keeps any study's page to a few
/// megabytes; the CSV files are never cut.
const ROWS_WITH_PLOTS: usize = 2000;
const ROWS: usize = 6000;
/// An instance's heading and axes weigh about as much as this many rows.
const OVERHEAD: usize = 6;

pub(super) fn section(findings: &Findings, figures: &Figures) -> Markup {
    let all = &findings.study.instances;
    let weight = findings.order.len().min(MAX_ROWS) + OVERHEAD;
    let [plotted, tabled] = [ROWS_WITH_PLOTS, ROWS].map(|rows| all.len().min(rows / weight));
    let one =
        |instance: usize| details(findings, instance, (instance < plotted).then_some(figures));
    let sections: Vec<Markup> = (0..tabled).into_par_iter().map(one).collect();
    html! {
        h2 { "Instance by instance" }
        p.note {
            "A line is the median run and its band the middle half of the runs. The objective is plotted \
             for feasible solutions only, so a line rises into view once the median run is feasible and in \
             range. An outside program is a dot at the end, and a thin dashed level is the best-known value. \
             A box holds the middle half, with whiskers to the last run within 1.5 boxes; fewer \
             than five runs are dots."
        }
        p.note {
            "Mean and standard deviation (SD) are of the objective over all runs, feasible or not. \
             † marks an infeasible best run. " (findings.key_to_verdicts())
            " The effect is Vargha and Delaney's A: the chance that a run beats one of the control, or \
             without a control, one of the first entrant in bold."
            @if findings.order.len() > MAX_ROWS { " The best " (MAX_ROWS) " entrants are shown." }
        }
        @if plotted < all.len() {
            p.warning {
                "To keep this page small, of the " (count(all.len(), "instance", "instances"))
                " the first " (plotted) " have plots and the first " (tabled) " a table. \
                 The answer, the ranks and the CSV files cover all."
            }
        }
        @if tabled > 3 {
            nav { details {
                summary { "Go to an instance" }
                ul { @for (number, instance) in (1..=tabled).zip(all) {
                    li { a href={ "#instance-" (number) } { (printable(&instance.name)) } }
                } }
            } }
        }
        @for section in sections { (section) }
    }
}

fn details(findings: &Findings, instance: usize, figures: Option<&Figures>) -> Markup {
    let listed = &findings.study.instances[instance];
    let (shown, summaries): (Vec<_>, Vec<_>) =
        findings.best_on(instance, MAX_ROWS).into_iter().unzip();
    // Lateness converges in a plot of its own if some entrant's median run ends infeasible.
    let ends_late = summaries.iter().any(|it| it.feasible_rate <= 0.5);
    let converging = [
        Some(Measure::Objective),
        ends_late.then_some(Measure::Lateness),
    ];
    let mut scores = tables::scores(findings, instance..instance + 1, MAX_ROWS, number);
    scores.note.clear();
    html! {
        section.instance id={ "instance-" (instance + 1) } {
            h3 { (printable(&listed.name)) }
            @if let Some(best) = &listed.best {
                p { "The best-known value is " (number(best.value, 2)) @if !best.source.is_empty() { " (" (printable(&best.source)) ")" } "." }
            }
            @if shown.is_empty() { p { "No run has given an answer yet." } } @else {
                @if let Some(figures) = figures {
                    @let show = |figure: Option<Figure>| figure.map(|it| figures.show(it)).unwrap_or_default();
                    div.figures {
                        div.column { @for it in converging.into_iter().flatten() { (show(convergence::plot(findings, instance, &shown, it))) } }
                        div.column { @for it in [Measure::Objective, Measure::Lateness] { (show(boxes::plot(findings, instance, &shown, it))) } }
                    }
                }
                (scores.html())
            }
        }
    }
}
