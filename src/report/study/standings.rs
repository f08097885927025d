//! Average ranks, with the critical difference.

use maud::{Markup, html};

use super::figures::{Figure, Figures};
use super::findings::{Findings, p_value};
use crate::report::page::{figure, table, words};
use crate::report::plot::{Axis, Chart, MAX_ROWS, Path, extent, series_class};
use crate::report::text::{count, number, percent};

pub(super) fn section(findings: &Findings, figures: &Figures) -> Markup {
    let ranked = findings.ranked();
    let shown = &ranked[..ranked.len().min(MAX_ROWS)];
    html! {
        @if ranked.len() > 1 {
            h2 { "Average ranks" }
            div.figures { (plot(findings, shown, ranked.len(), figures)) (head_to_head(findings, shown)) }
            @if shown.len() < ranked.len() {
                p.note { "The best " (MAX_ROWS) " entrants are shown; ranks.csv has all." }
            }
        }
    }
}

/// Each bar is one critical difference long, so two entrants differ where their bars do not meet.
fn plot(findings: &Findings, shown: &[(usize, f64)], entrants: usize, figures: &Figures) -> Markup {
    let friedman = findings.analysis.friedman;
    let reach = friedman.map_or(0.0, |friedman| friedman.critical_difference / 2.0);
    let ends = shown
        .iter()
        .flat_map(|(_, rank)| [rank - reach, rank + reach]);
    let [low, high] = extent(ends.chain([1.0, shown.len() as f64]));
    let rows = shown
        .iter()
        .map(|&(entrant, rank)| (findings.label(entrant), number(rank, 2)));
    let scale = if high < 4.0 {
        Axis::linear
    } else {
        Axis::counting
    };
    let axis = scale(
        "Average rank (1 is best)",
        [low.max(1.0), high.min(entrants as f64)],
    );
    let chart = Chart::of_rows(axis, rows.collect());
    let edge = [-1.0, shown.len() as f64].map(|row| chart.at(shown[0].1 + reach, row));
    let marks = html! {
        @if friedman.is_some() { (Path::default().line(edge).draw("guide")) }
        @for (row, &(_, rank)) in shown.iter().enumerate() {
            @let at = |rank| chart.at(rank, row as f64);
            g class=(series_class(row)) {
                (Path::default().line([at(rank - reach), at(rank + reach)]).draw_wide("stroke", 2.0))
                (Path::default().dot(at(rank)).draw_wide("dots", 7.0))
            }
        }
    };
    let note = match friedman {
        Some(friedman) => format!(
            "Each bar is one critical difference long ({}), cut off at the frame: two entrants differ \
             significantly only if their bars do not overlap. The dashed line ends the leader's bar. \
             Friedman: χ² = {}, {}.",
            number(friedman.critical_difference, 2),
            number(friedman.test.statistic, 2),
            p_value(friedman.test.p),
        ),
        None => "A critical difference needs at least two instances.".into(),
    };
    let instances = count(findings.analysis.ranked_instances, "instance", "instances");
    let title = format!("Average rank over {instances}");
    let note = format!("{note} {}", findings.key_to_brief());
    figures.show(Figure {
        file: "ranks".into(),
        title: &title,
        chart,
        marks,
        series: Vec::new(),
        note: &note,
    })
}

fn head_to_head(findings: &Findings, shown: &[(usize, f64)]) -> Markup {
    let rows = html! {
        @for &(entrant, _) in shown {
            @let tallies = || findings.tallies.iter().map(|row| row[entrant]);
            tr {
                (words(&findings.brief(entrant)))
                td { (tallies().map(|tally| tally.better).sum::<usize>()) }
                td { (tallies().map(|tally| tally.undecided).sum::<usize>()) }
                td { (tallies().map(|tally| tally.worse).sum::<usize>()) }
                td { (percent(findings.feasible_rate(entrant))) }
            }
        }
    };
    figure(
        "Head to head",
        &table(&["<Entrant", "Won", "Open", "Lost", "Feasible"], &rows),
        "Counted over every rival on every instance. Open means no significant difference.",
    )
}
