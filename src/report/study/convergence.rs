//! The median run of each entrant over time, with the band of its middle half.

use std::collections::BTreeMap;

use maud::html;

use super::curves::Convergence;
use super::figures::{Figure, names_of};
use super::findings::Findings;
use crate::report::plot::{Axis, COLOURS, Chart, Measure, Path, extent, series_class};
use crate::study::manifest::EntrantKind;

/// A chart over the study's time, with a legend of the `entrants`.
pub(super) fn chart(
    findings: &Findings,
    moments: &[f64],
    up: Axis,
    entrants: impl Iterator<Item = usize>,
) -> Chart {
    let title = ["Evaluations", "Seconds"][usize::from(findings.study.is_timed())];
    let across = Axis::logarithmic(title, extent(moments.iter().copied()));
    let series = BTreeMap::from_iter(entrants.map(|it| (findings.places[it], findings.name(it))));
    Chart::new(across, up).with_legend(series.into_iter(), "entrants")
}

/// None if no entrant's median run has a score of this kind.
pub(super) fn plot(
    findings: &Findings,
    instance: usize,
    entrants: &[usize],
    measure: Measure,
) -> Option<Figure> {
    let Convergence { moments, curves } = &findings.convergence[instance];
    let mut entrants = entrants.to_vec();
    entrants.retain(|&it| !curves[it].is_empty());
    // The best are drawn last, and so on top.
    entrants.sort_by_key(|&entrant| std::cmp::Reverse(findings.places[entrant]));
    let sample = |entrant: usize, quartile: usize| {
        let mut values = vec![measure.of(None); moments.len()];
        for point in &curves[entrant] {
            values[point.moment..].fill(match measure {
                Measure::Objective => point.objective[quartile],
                Measure::Lateness => point.violation[quartile],
            });
        }
        values
    };
    let series = Vec::from_iter(
        entrants
            .iter()
            .map(|&it| (it, [0, 1, 2].map(|quartile| sample(it, quartile)))),
    );
    let banded = || {
        series
            .iter()
            .filter(|(it, _)| findings.places[*it] < COLOURS)
    };
    // The axis suits the medians, and holds the ends of the bands.
    let mut spanned = Vec::from_iter(series.iter().map(|(_, [_, median, _])| median.clone()));
    spanned.iter().flatten().find(|&&it| measure.shows(it))?;
    let bands = banded().flat_map(|(_, curves)| curves);
    spanned.extend(bands.map(|curve| curve[curve.len() - 1..].to_vec()));
    let (name, title, suffix) = names_of(findings, measure);
    let axis = measure.axis(&title, &spanned)?;
    let chart = chart(findings, moments, axis, entrants.iter().copied());
    let points =
        |curve: &[f64]| Vec::from_iter(moments.iter().zip(curve).map(|(&x, &y)| chart.at(x, y)));
    let best = findings.study.instances[instance].best.as_ref();
    let marks = html! {
        @if let (Some(best), Measure::Objective) = (best, measure) { (chart.level(best.value).draw("guide")) }
        @for (entrant, [lower, _, upper]) in banded() {
            (Path::default().band(points(upper), points(lower)).draw(&format!("band {}", series_class(findings.places[*entrant]))))
        }
        @for (entrant, [_, median, _]) in &series {
            @let (points, class) = (points(median), series_class(findings.places[*entrant]));
            @if matches!(findings.study.entrants[*entrant].kind, EntrantKind::Program) {
                (Path::default().dot(points[points.len() - 1]).draw_wide(&format!("dots {class}"), 6.0))
            } @else {
                (Path::default().stairs(points).draw(&format!("line {class}")))
            }
        }
    };
    Some(Figure {
        file: format!("{}-convergence{suffix}", findings.file_stems[instance]),
        title: format!("Convergence of the {name}"),
        chart,
        marks,
        note: String::new(),
    })
}
