//! Each island's convergence, and what it took from the others.

use maud::{Markup, html};

use crate::engine::{Cooperation, IslandProgress, StoppedBy, TracePoint};
use crate::report::page::figure;
use crate::report::plot::{Axis, COLOURS, Chart, Measure, Path, extent, moments, series_class};
use crate::report::search;
use crate::report::text::{amount, count, number};
use crate::solve::Solved;
use crate::study::convergence::Clock;

pub(super) fn section(solved: &Solved) -> Markup {
    let (islands, winner) = (&solved.outcome.islands, solved.outcome.found_by);
    html! {
        @if let Some(finder) = search::finder(solved) { p { (finder) " " (cooperation(islands)) } }
        div.figures {
            @for measure in [Measure::Objective, Measure::Lateness] {
                @if let Some(figure) = convergence(solved, measure) { (figure) }
            }
        }
        (search::islands(&solved.plan, islands, winner, number).html())
    }
}

fn cooperation(islands: &[IslandProgress]) -> String {
    let adopted: u64 = islands.iter().map(|it| it.migrants_adopted).sum();
    match Cooperation::total(islands).migrants_received {
        0 => "No migrant arrived anywhere.".into(),
        received => format!(
            "The islands adopted {} of {}. Only runs with the topology none can tell what the answer owes to them.",
            amount(adopted as f64),
            count(received as usize, "migrant", "migrants"),
        ),
    }
}

/// The run is measured in the limit that ended it. None if no island has a score of this kind in
/// the part of the run that is shown.
fn convergence(Solved { plan, outcome, .. }: &Solved, measure: Measure) -> Option<Markup> {
    let (clock, unit) = match outcome.stopped_by {
        StoppedBy::Time => (Clock::Seconds, "Seconds"),
        _ => (Clock::Evaluations(0), "Evaluations of the island"),
    };
    let (name, title, mut note) = match measure {
        Measure::Objective => (
            "Objective",
            "Each island's best objective",
            "A line rises into view once the island's best is feasible and in range.".to_owned(),
        ),
        Measure::Lateness => (
            "Lateness",
            "Each island's least lateness",
            "A line drops out of view once the island's best is feasible.".to_owned(),
        ),
    };
    let ranking = IslandProgress::ranking(&outcome.islands, outcome.found_by);
    let islands = Vec::from_iter(ranking.iter().map(|&index| &outcome.islands[index]));
    let points = || islands.iter().flat_map(|island| &island.trace);
    let time = |point: &TracePoint| clock.read(point.seconds, Some(point.evaluations));
    let end = |island: &IslandProgress| clock.read(outcome.seconds, Some(island.evaluations));
    let [_, last] = extent(islands.iter().copied().map(end));
    let times = moments(extent(points().map(time))[0], last);
    let value = |island: &IslandProgress, moment: f64| {
        let known = island.trace.iter().rfind(|point| time(point) <= moment);
        measure.of(known.map(|point| point.score))
    };
    // Stragglers would stretch the axis until the leaders are one line.
    let sample = |island: &&_| times.iter().map(|&moment| value(island, moment)).collect();
    let curves: Vec<Vec<f64>> = islands.iter().take(COLOURS).map(sample).collect();
    let (members, across) = (plan.members(), Axis::logarithmic(unit, [times[0], last]));
    let names = ranking
        .iter()
        .map(|&it| format!("({}) {}", it + 1, members[it]));
    let up = measure.axis(name, &curves)?;
    let chart = Chart::new(across, up).with_legend(names.enumerate(), "islands");
    let at = |point: &TracePoint| chart.at(time(point), measure.of(Some(point.score)));
    // The leaders are drawn last, and so on top. Only they get marks.
    let marks = html! {
        @for (place, &island) in islands.iter().enumerate().rev() {
            @let last = chart.at(end(island), measure.of(island.best));
            @let points = || island.trace.iter();
            @let class = series_class(place);
            (Path::default().stairs(points().map(at).chain([last])).draw(&format!("line {class}")))
            @if place < COLOURS {
                (diamonds(points().filter(|point| point.migrant).map(at)).draw(&format!("hollow migrants {class}")))
                (diamonds(points().filter(|point| point.recombined).map(at)).draw(&format!("solid {class}")))
            }
        }
    };
    if points().any(|point| point.migrant) {
        note += " Diamonds mark adopted migrants; of several close together, the last.";
    }
    if points().any(|point| point.recombined) {
        note += " Filled ones mark gains by recombination.";
    }
    Some(figure(title, &chart.draw(title, &marks), &note))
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
