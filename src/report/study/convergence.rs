//! The median run of each entrant over time, with the band of its middle half.

use maud::{Markup, html};

use super::curves::Convergence;
use super::figures::{Figure, Figures};
use super::findings::Findings;
use crate::report::plot::{Axis, COLOURS, Chart, Measure, Path, series_class};
use crate::study::manifest::EntrantKind;

/// Objective, and lateness too if some entrant's median run ends infeasible.
pub(super) fn figures(
    findings: &Findings,
    instance: usize,
    entrants: &[usize],
    figures: &Figures,
) -> Markup {
    let mut summaries = findings.summaries(instance);
    let ends_late = summaries.any(|(_, summary)| summary.feasible_rate <= 0.5);
    let show = |measure| {
        plot(findings, instance, entrants, measure)
            .map(|it| figures.show(it))
            .unwrap_or_default()
    };
    html! { (show(Measure::Objective)) @if ends_late { (show(Measure::Lateness)) } }
}

/// None if no entrant's median run has a score of this kind.
fn plot(
    findings: &Findings,
    instance: usize,
    entrants: &[usize],
    measure: Measure,
) -> Option<Figure<'static>> {
    let Convergence { moments, curves } = &findings.convergence[instance];
    let entrants = || {
        entrants
            .iter()
            .copied()
            .filter(|&entrant| !curves[entrant].is_empty())
    };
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
    let spread = |entrant| {
        (
            findings.places[entrant],
            [0, 1, 2].map(|quartile| sample(entrant, quartile)),
        )
    };
    let mut series: Vec<(usize, [Vec<f64>; 3])> = entrants().map(spread).collect();
    series.sort_by_key(|(place, _)| std::cmp::Reverse(*place));
    let mut axis = axis(&series, measure)?;
    if measure == Measure::Lateness {
        axis = axis.titled(findings.violation_title());
    }
    let chart = Chart::new(findings.time_axis(moments), axis);
    let points = |curve: &[f64]| {
        Vec::from_iter(
            moments
                .iter()
                .zip(curve)
                .map(|(&time, &value)| chart.at(time, value)),
        )
    };
    let best = findings
        .results
        .best_known(instance)
        .filter(|_| measure == Measure::Objective);
    let marks = html! {
        @if let Some(best) = best { (chart.level(best.value).draw("guide")) }
        @for (place, [lower, _, upper]) in series.iter().filter(|(place, _)| *place < COLOURS) {
            (Path::default().band(points(upper), points(lower)).draw(&format!("band {}", series_class(*place))))
        }
        @for (place, [_, median, _]) in &series {
            @let (points, class) = (points(median), series_class(*place));
            @if matches!(findings.results.entrants[findings.order[*place]].kind, EntrantKind::Program) {
                (Path::default().dot(points[points.len() - 1]).draw_wide(&format!("dots {class}"), 6.0))
            } @else {
                (Path::default().stairs(points).draw(&format!("line {class}")))
            }
        }
    };
    let violation = findings.results.violation_name();
    let violation_heading = match findings.results.problem {
        None => "Convergence of lateness",
        Some(_) => "Convergence of the violation",
    };
    let (title, file) = match measure {
        Measure::Objective => ("Convergence of the objective", "convergence".into()),
        Measure::Lateness => (violation_heading, format!("convergence-{violation}")),
    };
    Some(Figure {
        file: format!("{}-{file}", findings.file_stems[instance]),
        title,
        chart,
        marks,
        series: findings.series(entrants()),
        note: "",
    })
}

/// It suits the medians, and holds the ends of the bands.
fn axis(series: &[(usize, [Vec<f64>; 3])], measure: Measure) -> Option<Axis> {
    let mut curves: Vec<_> = series
        .iter()
        .map(|(_, [_, median, _])| median.clone())
        .collect();
    curves
        .iter()
        .flatten()
        .find(|&&value| measure.shows(value))?;
    let bands = series
        .iter()
        .filter(|(place, _)| *place < COLOURS)
        .flat_map(|(_, curves)| curves);
    curves.extend(bands.map(|curve| curve[curve.len() - 1..].to_vec()));
    measure.axis(&curves)
}
