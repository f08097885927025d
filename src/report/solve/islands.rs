//! Each island's convergence, and what it took from the others.

use maud::{Markup, html};

use crate::engine::{Cooperation, IslandProgress, Outcome, Score, StoppedBy, TracePoint};
use crate::report::page::{figure, table, words};
use crate::report::plot::{
    Axis, COLOURS, Chart, Measure, Path, extent, legend, moments, series_class,
};
use crate::report::text::{amount, count, number, printable};
use crate::thief::Solution;

/// Further islands are folded away.
const MAX_OPEN_ROWS: usize = 16;

/// What the run is measured in: the limit that ended it.
#[derive(Clone, Copy)]
enum TraceAxis {
    Evaluations,
    Seconds(f64),
}

impl TraceAxis {
    /// The moments at which curves are sampled, and the `scale` that spans them.
    fn axis(
        self,
        islands: &[&IslandProgress],
        scale: fn(&str, [f64; 2]) -> Axis,
    ) -> (Vec<f64>, Axis) {
        let [_, end] = extent(islands.iter().map(|island| self.end(island)));
        let points = islands.iter().flat_map(|island| &island.trace);
        let [first, _] = extent(points.map(|point| self.at(point)));
        let times = moments(first, end);
        let title = match self {
            Self::Evaluations => "Evaluations of the island",
            Self::Seconds(_) => "Seconds",
        };
        let axis = scale(title, [times[0], end]);
        (times, axis)
    }

    fn at(self, point: &TracePoint) -> f64 {
        match self {
            Self::Evaluations => point.evaluations as f64,
            Self::Seconds(_) => point.seconds,
        }
    }

    fn end(self, island: &IslandProgress) -> f64 {
        match self {
            Self::Evaluations => island.evaluations as f64,
            Self::Seconds(seconds) => seconds,
        }
    }
}

pub(super) fn section(outcome: &Outcome<Solution>, members: &[String]) -> Markup {
    let clock = match outcome.stopped_by {
        StoppedBy::Time => TraceAxis::Seconds(outcome.seconds),
        _ => TraceAxis::Evaluations,
    };
    let ranking = IslandProgress::ranking(&outcome.islands, outcome.found_by);
    let ranked = Vec::from_iter(ranking.iter().map(|&index| &outcome.islands[index]));
    let name = |&index: &usize| format!("({}) {}", index + 1, members[index]);
    let names = Vec::from_iter(ranking.iter().map(name));
    html! {
        @if ranked.len() > 1 { p { (cooperation(outcome, members)) } }
        div.figures {
            @for measure in [Measure::Objective, Measure::Lateness] {
                @if let Some(figure) = convergence(&ranked, &names, clock, measure) { (figure) }
            }
            @if let Some(figure) = shortfall(&ranked, clock, outcome.score) { (figure) }
        }
        @let (leaders, rest) = ranking.split_at(ranking.len().min(MAX_OPEN_ROWS));
        (accounts(outcome, members, leaders))
        @if !rest.is_empty() {
            details {
                summary { "The other " (count(rest.len(), "island", "islands")) }
                (accounts(outcome, members, rest))
            }
        }
    }
}

fn cooperation(outcome: &Outcome<Solution>, members: &[String]) -> String {
    let finder = match outcome.found_by {
        Some(index) => format!(
            "Island {} ({}) found the answer.",
            index + 1,
            printable(&members[index])
        ),
        None => "No island improved on the solution that the run began with.".into(),
    };
    let adopted: u64 = outcome.islands.iter().map(|it| it.migrants_adopted).sum();
    match Cooperation::total(&outcome.islands).migrants_received {
        0 => finder + " No migrant arrived anywhere.",
        received => format!(
            "{finder} The islands adopted {} of {}. Only runs with the topology none can tell what the answer owes to them.",
            amount(adopted as f64),
            count(received as usize, "migrant", "migrants"),
        ),
    }
}

/// `islands` are in the order of their rank. None if no island has a score of this kind in the
/// part of the run that is shown.
fn convergence(
    islands: &[&IslandProgress],
    names: &[String],
    clock: TraceAxis,
    measure: Measure,
) -> Option<Markup> {
    let (times, across) = clock.axis(islands, Axis::logarithmic);
    let value = |island: &IslandProgress, time: f64| {
        let known = island.trace.iter().rfind(|point| clock.at(point) <= time);
        measure.of(known.map(|point| point.score))
    };
    // Stragglers would stretch the axis until the leaders are one line.
    let sample = |island: &&_| times.iter().map(|&time| value(island, time)).collect();
    let curves: Vec<Vec<f64>> = islands.iter().take(COLOURS).map(sample).collect();
    let chart = Chart::new(across, measure.axis(&curves)?);
    let marks = curves_of(islands, &chart, clock, |score| measure.of(score));
    let (title, note) = match measure {
        Measure::Objective => (
            "Each island's best objective",
            "A line rises into view once the island's best is feasible and in range.",
        ),
        Measure::Lateness => (
            "Each island's least lateness",
            "A line drops out of view once the island's best is feasible.",
        ),
    };
    let migrated = islands.iter().any(|island| island.migrants_adopted > 0);
    let migrants = if migrated {
        " Diamonds mark adopted migrants; of several close together, the last."
    } else {
        ""
    };
    let recombined = islands
        .iter()
        .any(|island| island.cooperation.recombinations > 0);
    let children = if recombined {
        " Filled ones mark gains by recombination."
    } else {
        ""
    };
    Some(figure(
        title,
        &html! { (chart.draw(title, &marks)) (legend((0..).zip(names.to_vec()).collect(), "more islands")) },
        &format!("{note}{migrants}{children}"),
    ))
}

/// How far each island was below the `answer`. On a logarithmic axis, leaders that differ by a
/// thousandth and stragglers that differ by half can both be told apart.
fn shortfall(islands: &[&IslandProgress], clock: TraceAxis, answer: Score) -> Option<Markup> {
    let below = |score| answer.objective - Measure::Objective.of(score);
    let (times, across) = clock.axis(islands, Axis::linear);
    let points = islands.iter().flat_map(|island| &island.trace);
    let shown = points.filter(|point| clock.at(point) >= times[0] && answer.beats(point.score));
    let [least, most] = extent(shown.map(|point| below(Some(point.score))));
    if islands.len() < 2 || !answer.is_feasible() || most <= 0.0 {
        return None;
    }
    let chart = Chart::new(
        across,
        Axis::logarithmic("Shortfall", [least.max(most * 1e-7), most]),
    );
    let title = "How far each island is below the answer";
    Some(figure(
        title,
        &chart.draw(title, &curves_of(islands, &chart, clock, below)),
        "The answer's objective less the island's, in the same colours. A line drops out of view once the island has the answer.",
    ))
}

/// The leaders are drawn last, and so on top. Only they get marks.
fn curves_of(
    islands: &[&IslandProgress],
    chart: &Chart,
    clock: TraceAxis,
    value: impl Fn(Option<Score>) -> f64,
) -> Markup {
    let at = |point: &TracePoint| chart.at(clock.at(point), value(Some(point.score)));
    html! {
        @for (place, island) in islands.iter().enumerate().rev() {
            @let last = chart.at(clock.end(island), value(island.best));
            @let points = || island.trace.iter();
            @let class = series_class(place);
            (Path::default().stairs(points().map(at).chain([last])).draw(&format!("line {class}")))
            @if place < COLOURS {
                (diamonds(points().filter(|point| point.migrant).map(at)).draw(&format!("hollow migrants {class}")))
                (diamonds(points().filter(|point| point.recombined).map(at)).draw(&format!("solid {class}")))
            }
        }
    }
}

/// A diamond at each place, but for those that a later one would cover.
fn diamonds(places: impl DoubleEndedIterator<Item = [f64; 2]>) -> Path {
    let size = 3.0;
    let mut places: Vec<_> = places.rev().collect();
    places.dedup_by(|a, b| (a[0] - b[0]).hypot(a[1] - b[1]) < 3.0 * size);
    places
        .into_iter()
        .fold(Path::default(), |path, place| path.diamond(place, size))
}

fn accounts(outcome: &Outcome<Solution>, members: &[String], ranking: &[usize]) -> Markup {
    let rows = html! {
        @for &index in ranking {
            @let island = &outcome.islands[index];
            tr {
                td { @if outcome.found_by == Some(index) { strong { (index + 1) } } @else { (index + 1) } }
                (words(&members[index]))
                td { (amount(island.evaluations as f64)) }
                @match island.best {
                    Some(best) => {
                        td { (number(best.objective, 2)) }
                        @if best.is_feasible() { td { "0" } } @else { td.late { (amount(best.violation)) } }
                    }
                    None => { td { "–" } td { "–" } }
                }
                td { (amount(island.migrants_adopted as f64)) }
                td { (amount(island.cooperation.recombinations as f64)) }
            }
        }
    };
    table(
        &[
            "Island",
            "<Algorithm",
            "Evaluations",
            "Objective",
            "Lateness",
            "Migrants adopted",
            "Recombinations",
        ],
        &rows,
    )
}
