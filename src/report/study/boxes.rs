//! Box plots of the runs' final scores.

use maud::{Markup, html};

use super::figures::{Figure, names_of};
use super::findings::Findings;
use crate::report::plot::{Axis, Chart, Measure, Path, extent, series_class};
use crate::statistics::quartiles;

/// Fewer runs than this are drawn one by one: their quartiles would say more than is known.
const MIN_RUNS_FOR_A_BOX: usize = 5;

/// The feasible runs by objective, or the others by lateness; none if there are no such runs.
pub(super) fn plot(
    findings: &Findings,
    instance: usize,
    entrants: &[usize],
    measure: Measure,
) -> Option<Figure> {
    let runs = |entrant: usize| &findings.cells[instance][entrant].runs;
    let sample = |&entrant: &usize| {
        let values = runs(entrant).iter().map(|run| measure.of(Some(run.score)));
        values.filter(|&value| measure.shows(value)).collect()
    };
    let samples: Vec<Vec<f64>> = entrants.iter().map(sample).collect();
    samples.iter().flatten().next()?;
    let range = extent(samples.iter().flatten().copied());
    let partial =
        (entrants.iter().zip(&samples)).any(|(&it, sample)| sample.len() < runs(it).len());
    let (name, title, suffix) = names_of(findings, measure);
    let (which, axis) = match measure {
        Measure::Objective if partial => (" of the feasible runs", Axis::linear(&title, range)),
        Measure::Objective => ("", Axis::linear(&title, range)),
        Measure::Lateness => (" of the infeasible runs", Axis::logarithmic(&title, range)),
    };
    let row = |(&entrant, sample): (&usize, &Vec<f64>)| {
        let share = partial.then(|| format!("{}/{}", sample.len(), runs(entrant).len()));
        (findings.label(entrant), share.unwrap_or_default())
    };
    let chart = Chart::of_rows(axis, entrants.iter().zip(&samples).map(row).collect());
    let marks = html! {
        @for (row, (&entrant, sample)) in entrants.iter().zip(samples).enumerate() {
            g class=(series_class(findings.places[entrant])) { (draw(&chart, row as f64, sample)) }
        }
    };
    Some(Figure {
        file: format!("{}-boxes{suffix}", findings.file_stems[instance]),
        title: format!("Final {name}{which}"),
        chart,
        marks,
        note: findings.key_to_labels(),
    })
}

/// Tukey's box: whiskers reach the last values within 1.5 boxes, and the rest are dots.
fn draw(chart: &Chart, row: f64, mut sample: Vec<f64>) -> Markup {
    let dots = |values: &[f64]| {
        let mut places: Vec<_> = values.iter().map(|&value| chart.at(value, row)).collect();
        places.dedup_by_key(|[x, _]| x.round());
        Path::dots(places).draw_wide("dots", 3.5)
    };
    if sample.len() < MIN_RUNS_FOR_A_BOX {
        return dots(&sample);
    }
    let [lower, median, upper] = quartiles(&mut sample);
    let reach = 1.5 * (upper - lower);
    let (within, beyond): (Vec<_>, Vec<_>) = sample
        .iter()
        .partition(|&&value| (lower - reach..=upper + reach).contains(&value));
    let [least, most] = extent(within.into_iter().chain([lower, upper]));
    let at = |value, offset: f64| chart.at(value, row + offset);
    let outline = Path::default()
        .line([at(least, 0.0), at(lower, 0.0)])
        .line([at(upper, 0.0), at(most, 0.0)])
        .rectangle(at(lower, -0.3), at(upper, 0.3));
    html! {
        (outline.draw("box"))
        (Path::default().line([at(median, -0.36), at(median, 0.36)]).draw_wide("stroke", 2.2))
        (dots(&beyond))
    }
}
