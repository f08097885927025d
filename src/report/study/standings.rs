//! The plot of average ranks.

use maud::{Markup, html};

use super::figures::{Figure, Figures};
use super::findings::Findings;
use crate::report::plot::{Axis, Chart, MAX_ROWS, Path, extent, series_class};
use crate::report::text::{count, number};

/// Each bar is one critical difference long, so two entrants differ where their bars do not meet.
/// A study with a control has no bars, because its verdicts are those against the control.
pub(super) fn plot(findings: &Findings, figures: &Figures) -> Markup {
    let ranked = findings.ranked();
    if ranked.len() < 2 {
        return Markup::default();
    }
    let shown = &ranked[..ranked.len().min(MAX_ROWS)];
    let friedman = (findings.analysis.friedman).filter(|_| findings.control().is_none());
    let reach = friedman.map_or(0.0, |friedman| friedman.critical_difference / 2.0);
    let ends = shown.iter().flat_map(|(_, it)| [it - reach, it + reach]);
    let [low, high] = extent(ends.chain([1.0, shown.len() as f64]));
    let rows = (shown.iter()).map(|&(entrant, rank)| (findings.label(entrant), number(rank, 2)));
    let scale = if high < 4.0 {
        Axis::linear
    } else {
        Axis::counting
    };
    let range = [low.max(1.0), high.min(ranked.len() as f64)];
    let chart = Chart::of_rows(scale("Average rank (1 is best)", range), rows.collect());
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
    let note = friedman.map_or(String::new(), |friedman| {
        format!(
            "Each bar is one critical difference long ({}), cut off at the frame: two entrants differ \
             significantly only if their bars do not overlap. The dashed line ends the leader's bar. ",
            number(friedman.critical_difference, 2),
        )
    });
    let instances = count(
        findings.analysis.ranked_instances.len(),
        "instance",
        "instances",
    );
    figures.show(Figure {
        file: "ranks".into(),
        title: format!("Average rank over {instances}"),
        chart,
        marks,
        note: note + &findings.key_to_labels(),
    })
}
