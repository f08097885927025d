//! The share of targets that each entrant has reached over time.

use maud::{Markup, html};

use super::convergence::chart;
use super::figures::{Figure, Figures};
use super::findings::Findings;
use crate::report::plot::{Axis, MAX_ROWS, Path, series_class};
use crate::report::text::count;
use crate::study::convergence::TARGET_GAPS;

pub(super) fn plot(findings: &Findings, figures: &Figures) -> Markup {
    let Some(ecdf) = &findings.ecdf else {
        return Markup::default();
    };
    let up = Axis::linear("Share of targets reached", [0.0, 1.0]);
    let shown = || ecdf.shares.iter().take(MAX_ROWS);
    let chart = chart(findings, &ecdf.moments, up, shown().map(|it| it.0));
    let marks = html! {
        @for (entrant, shares) in shown().rev() {
            @let points = || ecdf.moments.iter().zip(shares).map(|(&time, &share)| chart.at(time, share));
            @let class = series_class(findings.places[*entrant]);
            (Path::default().stairs(points()).draw(&format!("line {class}")))
            (Path::dots(points().next_back()).draw_wide(&format!("dots {class}"), 4.0))
        }
    };
    figures.show(Figure {
        file: "ecdf".into(),
        title: "Targets reached over time (ECDF)".into(),
        chart,
        marks,
        note: format!(
            "Each run on {} has {} targets: gaps from 100% down to 0.01%, and the best-known value. Only \
             feasible solutions reach them, and those of an outside program count when it ends.",
            count(ecdf.instances, "instance", "instances"),
            TARGET_GAPS.len() + 1,
        ),
    })
}
