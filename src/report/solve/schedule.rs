//! Arrivals against windows, and the timetable.

use maud::{Markup, html};

use crate::report::page::figure;
use crate::report::plot::{Axis, Chart, Path, extent};
use crate::report::text::count;
use crate::report::trip::stops;
use crate::thief::labels::TimeKind;
use crate::thief::{Instance, Solution, Stop, Trip, Window};

/// More windows than this, side by side, would merge.
const MAX_BARS: usize = 160;
const MAX_ROWS: usize = 1000;

#[derive(Clone, Copy)]
struct PlottedStop<'a> {
    /// From 1, which is home.
    position: f64,
    stop: Stop,
    /// In order, and at least one.
    windows: &'a [Window],
}

impl PlottedStop<'_> {
    fn slack(&self) -> f64 {
        self.windows[self.windows.len() - 1].latest - self.stop.arrival
    }
}

/// An axis of clock times.
pub(super) fn time_axis(instance: &Instance, range: [f64; 2]) -> Axis {
    match instance.labels().times {
        TimeKind::Number => Axis::linear("Time", range),
        TimeKind::OfDay => Axis::times_of_day("Time of day", range),
    }
}

pub(super) fn section(instance: &Instance, solution: &Solution, trip: &Trip) -> Markup {
    html! {
        @if instance.has_windows() {
            div.figures { (figures(instance, trip)) }
        } @else {
            p { "The instance has no time windows." }
        }
        details {
            summary {
                "The timetable"
                @if trip.stops.len() >= MAX_ROWS { " of the first " (count(MAX_ROWS, "stop", "stops")) }
            }
            (stops(instance, solution, MAX_ROWS).html())
        }
    }
}

/// The arrivals against the windows. The end of the trip comes last, against the deadline.
pub(super) fn figures(instance: &Instance, trip: &Trip) -> Markup {
    let deadline = [Window {
        latest: instance.deadline(),
        ..Window::ALWAYS
    }];
    let away = (trip.stops[1..].iter()).map(|&stop| (stop, instance.windows_of(stop.city)));
    let visits = (2..).zip(away.chain([(trip.home, &deadline[..])]));
    let visits = Vec::from_iter(visits.map(|(position, (stop, windows))| PlottedStop {
        position: f64::from(position),
        stop,
        windows,
    }));
    let feasible = trip.score.is_feasible();
    let stride = visits.len().div_ceil(MAX_BARS);
    // Of each `stride` visits the one with least slack is shown, so that thinning hides no lateness.
    let by_slack = |a: &&PlottedStop, b: &&PlottedStop| a.slack().total_cmp(&b.slack());
    let tightest = visits
        .chunks(stride)
        .filter_map(|it| it.iter().min_by(by_slack));
    let shown = Vec::from_iter(tightest.copied());
    // A window that closes in the far future is as good as open, and must not flatten the rest.
    let start = trip.departure;
    let horizon = 2.0 * extent(shown.iter().map(|visit| visit.stop.departure))[1] - start;
    let mut note = "Bars are windows, and dots are arrivals. An early arrival waits.".to_owned();
    if !feasible {
        note += " Crosses are late arrivals.";
    }
    if stride > 1 {
        note +=
            &format!(" Of every {stride} stops, the one with the least time to spare is shown.");
    }
    let relative = "The same windows, each measured from its arrival. \
                    One that lies wholly below zero had closed, and one wholly above had not opened yet.";
    let plot = |title, axis: &dyn Fn([f64; 2]) -> Axis, origin: fn(&PlottedStop) -> f64, note| {
        let times = shown.iter().flat_map(|visit| {
            let ends = visit
                .windows
                .iter()
                .flat_map(|it| [it.earliest.max(start), it.latest]);
            let times = ends.chain([visit.stop.arrival]).filter(|&it| it <= horizon);
            times.map(move |time| time - origin(visit))
        });
        let plot = windows(&shown, feasible, title, axis(extent(times)), origin);
        figure(title, &plot, note)
    };
    let from_arrival = |range| match instance.labels().times {
        TimeKind::Number => Axis::linear("Time from arrival", range),
        TimeKind::OfDay => Axis::linear("Minutes from arrival", range),
    };
    html! {
        (plot("Arrivals against windows", &|range| time_axis(instance, range), |_| 0.0, &note))
        (plot("Time to spare", &from_arrival, |visit| visit.stop.arrival, relative))
    }
}

/// Windows and arrivals, each timed from its `origin`.
fn windows(
    visits: &[PlottedStop],
    feasible: bool,
    title: &str,
    times: Axis,
    origin: fn(&PlottedStop) -> f64,
) -> Markup {
    let positions = extent(visits.iter().map(|visit| visit.position));
    let chart = Chart::new(Axis::counting("Position in the tour", positions), times);
    let pitch = 290.0 / visits.len() as f64;
    let [mut bars, mut arrivals, mut late] = <[Path; 3]>::default();
    for visit in visits {
        let at = |time: f64| chart.at(visit.position, time - origin(visit));
        for window in visit.windows.iter().filter(|&&it| it != Window::ALWAYS) {
            let ([x, opens], [_, closes]) = (at(window.earliest), at(window.latest));
            // Even a window of no length must be seen.
            let stretch = (2.5 - (opens - closes)).max(0.0) / 2.0;
            bars = bars.line([[x, opens + stretch], [x, closes - stretch]]);
        }
        if visit.slack() < 0.0 && !feasible {
            late = late.cross(at(visit.stop.arrival), (0.45 * pitch).clamp(1.5, 3.0));
        } else {
            arrivals = arrivals.dot(at(visit.stop.arrival));
        }
    }
    let marks = html! {
        g opacity="0.55" { (bars.draw_wide("stroke s0", (0.65 * pitch).min(8.0))) }
        (arrivals.draw_wide("dots ink", (0.6 * pitch).clamp(1.8, 5.0)))
        (late.draw("stroke late"))
    };
    chart.draw(title, &marks)
}
