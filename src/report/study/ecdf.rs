//! The share of targets that each entrant has reached over time.

use maud::{Markup, html};
use rayon::prelude::*;

use super::convergence::{moments_of, time_axis};
use super::figures::{Figure, Figures};
use super::findings::Findings;
use crate::report::plot::{Axis, Chart, MAX_ROWS, Path, series_class};
use crate::report::text::count;
use crate::study::convergence::{Clock, TARGET_GAPS};
use crate::study::results::Results;

/// The share of targets reached by each of `moments`.
pub(super) struct Ecdf {
    pub(super) moments: Vec<f64>,
    /// For each entrant that was run here, best average rank first.
    pub(super) shares: Vec<(usize, Vec<f64>)>,
    /// Those with a best-known value and with runs of all these entrants.
    instances: usize,
}

impl Ecdf {
    pub(super) fn new(Results { study, cells, .. }: &Results, order: &[usize]) -> Option<Self> {
        let known = (study.instances.iter().zip(cells))
            .filter_map(|(it, row)| Some((it.best.as_ref()?, row)));
        let mut rows = Vec::from_iter(known.filter(|(best, _)| best.value != 0.0));
        let mut entrants = order.to_vec();
        entrants.retain(|&it| {
            !study.entrants[it].is_published()
                && rows.iter().any(|(_, row)| !row[it].runs.is_empty())
        });
        rows.retain(|(_, row)| entrants.iter().all(|&it| !row[it].runs.is_empty()));
        entrants.first().and(rows.first())?;
        let clock = Clock::of(study);
        let moments = moments_of(clock, rows.iter().flat_map(|&(_, row)| row));
        let shares = |&entrant: &usize| {
            let own = rows.iter().map(|&(best, row)| (best, &*row[entrant].runs));
            (entrant, clock.ecdf(&Vec::from_iter(own), &moments))
        };
        Some(Self {
            shares: entrants.par_iter().map(shares).collect(),
            instances: rows.len(),
            moments,
        })
    }
}

pub(super) fn plot(findings: &Findings, figures: &Figures) -> Markup {
    let Some(ecdf) = &findings.ecdf else {
        return Markup::default();
    };
    let up = Axis::linear("Share of targets reached", [0.0, 1.0]);
    let chart = Chart::new(time_axis(findings, &ecdf.moments), up);
    let shown = || ecdf.shares.iter().take(MAX_ROWS);
    let marks = html! {
        @for (entrant, shares) in shown().rev() {
            @let points = || ecdf.moments.iter().zip(shares).map(|(&time, &share)| chart.at(time, share));
            @let class = series_class(findings.places[*entrant]);
            (Path::default().stairs(points()).draw(&format!("line {class}")))
            (points().next_back().into_iter().fold(Path::default(), Path::dot).draw_wide(&format!("dots {class}"), 4.0))
        }
    };
    figures.show(Figure {
        file: "ecdf".into(),
        title: "Targets reached over time (ECDF)".into(),
        chart,
        marks,
        series: findings.series(shown().map(|&(entrant, _)| entrant)),
        note: format!(
            "Each run on {} has {} targets: gaps from 100% down to 0.01%, and the best-known value. Only \
             feasible solutions reach them, and those of an outside program count when it ends.",
            count(ecdf.instances, "instance", "instances"),
            TARGET_GAPS.len() + 1,
        ),
    })
}
