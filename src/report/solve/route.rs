//! The map of the tour, and the load along it.

use maud::{Markup, html};

use super::schedule::time_axis;
use crate::report::page::figure;
use crate::report::plot::{Anchor, Axis, Chart, Path, WIDTH, canvas, extent, fitted, label, width};
use crate::report::round::weight;
use crate::report::text::{amount, with_unit};
use crate::thief::{End, Instance, Stop, Trip};

const SHADES: [&str; 8] = ["l0", "l1", "l2", "l3", "l4", "l5", "l6", "l7"];
const MARGIN: f64 = 10.0;

/// Past this many cities, dots would hide the route.
const MAX_DOTS: usize = 1000;
/// Past this many, so would their names.
const MAX_NAMES: usize = 60;
const WIDEST_NAME: f64 = 120.0;
/// The room for one line of text.
const LINE: f64 = 14.0;

/// The route on a map, coloured by load.
pub(super) fn map(instance: &Instance, trip: &Trip) -> Markup {
    let labels = instance.labels();
    let points = instance.distances().points().unwrap_or(&labels.map);
    if points.is_empty() {
        let cause = match instance.is_round() {
            true => "the stops have no coordinates",
            false => "the instance has no coordinates in a plane",
        };
        return html! { p { "There is no map: " (cause) "." } };
    }
    let has_names = instance.is_round() && trip.stops.len() <= MAX_NAMES;
    let margin = if has_names { 2.0 * LINE } else { MARGIN };
    let (by_city, scale, map_height) = project(points.iter().copied(), margin);
    let in_order = trip.stops.iter().chain([&trip.home]);
    let places = Vec::from_iter(in_order.map(|stop| by_city[stop.city as usize]));
    let end = (trip.home.city != 0).then(|| by_city[trip.home.city as usize]);
    let has_skipped = trip.stops.len() < instance.cities() && instance.cities() <= MAX_DOTS;
    let has_scale = !labels.distance_unit.is_empty() && scale > 0.0;
    let height = map_height + if has_scale { LINE } else { 0.0 };
    let stroke = (40.0 / (trip.stops.len() as f64).sqrt()).clamp(0.35, 2.2);
    let dotted = trip.stops.len() <= MAX_DOTS;
    let ([x, y], (arrow, arrow_at)) = (places[0], arrow(&places));
    let marks = html! {
        @if has_skipped { (skipped(trip, &by_city)) }
        @for (class, legs) in shaded_runs(trip) {
            @let line = Path::default().line(places[legs.start..=legs.end].iter().copied());
            (line.draw_wide(&format!("stroke {class}"), stroke))
        }
        @if dotted { (cities(trip, &places, stroke, instance.initial_load())) }
        (Path::default().rectangle([x - 4.0, y - 4.0], [x + 4.0, y + 4.0]).draw_wide("hollow ink", 1.5))
        @if let Some(end) = end { (Path::default().diamond(end, 5.5).draw_wide("hollow ink", 1.5)) }
        (arrow.draw("solid ink"))
        @if has_names { (names(instance, trip, &places, arrow_at, map_height)) }
        @if has_scale { (scale_bar(scale, &labels.distance_unit, map_height + LINE / 2.0)) }
        @if trip.weight > 0.0 { (colour_bar(&weight(instance, trip.weight), height)) }
    };
    let mut note = String::from(match end {
        _ if instance.end() == End::Home => {
            "The square is home, and the arrow shows the way round."
        }
        Some(_) => "The square is the start, the diamond is the end, and the arrow shows the way.",
        None => "The square is the start and the end.",
    });
    if has_skipped {
        note += " Small rings are not visited.";
    }
    if dotted && trip.weight > instance.initial_load() {
        note += " Large dots are where weight is picked up.";
    }
    if dotted && !trip.score.is_feasible() {
        note += " Crosses are late arrivals.";
    }
    let (title, bar) = if trip.weight > 0.0 {
        ("Route, coloured by load", 34.0)
    } else {
        ("Route", 0.0)
    };
    figure(title, &canvas(title, height + bar, &marks), &note)
}

/// The load over the time of the trip; nothing if there is none.
pub(super) fn load(instance: &Instance, trip: &Trip) -> Markup {
    if trip.weight <= 0.0 {
        return html! {};
    }
    let title = match instance.labels().weight_unit.as_str() {
        "" => "Load".into(),
        unit => format!("Load ({})", fitted(unit, WIDEST_NAME)),
    };
    let chart = Chart::new(
        time_axis(instance, [trip.departure, trip.home.arrival]),
        Axis::linear(&title, [0.0, instance.capacity()]),
    );
    let at = |position: usize| match trip.stops.get(position) {
        Some(stop) => chart.at(stop.departure, stop.load),
        None => chart.at(trip.home.arrival, trip.weight),
    };
    let marks = html! {
        (chart.level(instance.capacity()).draw("guide"))
        @for (class, legs) in shaded_runs(trip) {
            @let stairs = Path::default().stairs((legs.start..=legs.end).map(at));
            (stairs.draw_wide(&format!("stroke {class}"), 2.0))
        }
    };
    let title = "Load along the trip";
    let note = format!(
        "The dashed line is the capacity, {}.",
        weight(instance, instance.capacity())
    );
    figure(title, &chart.draw(title, &marks), &note)
}

/// The runs of legs that have one shade. The load never falls, so there are few.
fn shaded_runs(trip: &Trip) -> impl Iterator<Item = (&'static str, std::ops::Range<usize>)> {
    let shade = |stop: &Stop| match trip.weight > 0.0 {
        true => {
            SHADES[((stop.load / trip.weight * SHADES.len() as f64) as usize).min(SHADES.len() - 1)]
        }
        false => "s0",
    };
    let mut end = 0;
    (trip.stops.chunk_by(move |a, b| shade(a) == shade(b))).map(move |legs| {
        end += legs.len();
        (shade(&legs[0]), end - legs.len()..end)
    })
}

/// Positions at one scale for both directions, north up; that scale; and the height that they need.
fn project(
    points: impl Iterator<Item = [f64; 2]> + Clone,
    margin: f64,
) -> (Vec<[f64; 2]>, f64, f64) {
    let [west, east] = extent(points.clone().map(|point| point[0]));
    let [south, north] = extent(points.clone().map(|point| point[1]));
    let tallest = if points.clone().count() > MAX_DOTS {
        420.0
    } else {
        290.0
    };
    let scale = ((WIDTH - 2.0 * margin) / (east - west)).min(tallest / (north - south));
    let scale = if scale.is_finite() { scale } else { 0.0 };
    let left = (WIDTH - (east - west) * scale) / 2.0;
    let place = |[x, y]: [f64; 2]| [left + (x - west) * scale, margin + (north - y) * scale];
    (
        points.map(place).collect(),
        scale,
        (north - south) * scale + 2.0 * margin,
    )
}

/// A ring at each city that the trip does not visit.
fn skipped(trip: &Trip, by_city: &[[f64; 2]]) -> Markup {
    let mut places = Vec::from_iter(by_city.iter().copied().map(Some));
    for stop in &trip.stops {
        places[stop.city as usize] = None;
    }
    let dots = || Path::dots(places.iter().flatten().copied());
    html! { (dots().draw_wide("dots rest", 4.0)) (dots().draw_wide("dots paper", 2.2)) }
}

fn cities(trip: &Trip, places: &[[f64; 2]], stroke: f64, mut load: f64) -> Markup {
    let [mut passed, mut loaded, mut late] = <[Path; 3]>::default();
    for (stop, &place) in trip.stops.iter().zip(places) {
        if stop.lateness > 0.0 && !trip.score.is_feasible() {
            late = late.cross(place, 1.8 * stroke);
        } else if stop.load > load {
            loaded = loaded.dot(place);
        } else {
            passed = passed.dot(place);
        }
        load = stop.load;
    }
    html! {
        (passed.draw_wide("dots rest", 1.7 * stroke))
        (loaded.draw_wide("dots ink", 2.7 * stroke))
        (late.draw_wide("stroke ink", 0.6 * stroke))
    }
}

/// An arrowhead on the first leg that is long enough for one, or else on the longest; and its place.
fn arrow(places: &[[f64; 2]]) -> (Path, [f64; 2]) {
    let length = |leg: &[[f64; 2]]| (leg[1][0] - leg[0][0]).hypot(leg[1][1] - leg[0][1]);
    let [_, longest] = extent(places.windows(2).map(length));
    let suits = |leg: &&[[f64; 2]]| length(leg) >= longest.clamp(1.0, 20.0);
    let Some(leg) = places.windows(2).find(suits) else {
        return (Path::default(), places[0]);
    };
    let [x, y] = [0, 1].map(|axis| (leg[0][axis] + leg[1][axis]) / 2.0);
    let [dx, dy] = [0, 1].map(|axis| (leg[1][axis] - leg[0][axis]) / length(leg) * 4.0);
    let head = Path::default().line([
        [x + 1.3 * dx, y + 1.3 * dy],
        [x - dx - dy, y - dy + dx],
        [x - dx + dy, y - dy - dx],
    ]);
    (head, [x, y])
}

/// Each stop's name beside it, where there is room that no name, stop or `arrow` takes.
fn names(
    instance: &Instance,
    trip: &Trip,
    places: &[[f64; 2]],
    arrow: [f64; 2],
    height: f64,
) -> Markup {
    const GAP: f64 = 7.0;
    let marks = places.iter().chain([&arrow]);
    let mut taken = Vec::from_iter(marks.map(|&[x, y]| [x - 4.0, y - 4.0, x + 4.0, y + 4.0]));
    let place_name = |(stop, &[x, y]): (&Stop, &[f64; 2])| {
        let name = fitted(&instance.city_name(stop.city), WIDEST_NAME);
        let (half, across) = (width(&name) / 2.0, width(&name) / 2.0 + GAP);
        let within = x.clamp(half, WIDTH - half);
        // Away from the middle, a name crosses the fewest legs.
        let out = (LINE - 2.0).copysign(y - height / 2.0);
        let sides = [
            [within, y + out],
            [within, y - out],
            [x + across, y],
            [x - across, y],
        ];
        let frames = sides.map(|[x, y]| [x - half, y - LINE / 2.0, x + half, y + LINE / 2.0]);
        let is_free = |[left, top, right, bottom]: [f64; 4]| {
            let is_apart = |other: &[f64; 4]| {
                right < other[0] || other[2] < left || bottom < other[1] || other[3] < top
            };
            left >= 0.0
                && right <= WIDTH
                && top >= 0.0
                && bottom <= height
                && taken.iter().all(is_apart)
        };
        let side = frames.into_iter().position(is_free)?;
        taken.push(frames[side]);
        Some(label(sides[side], Anchor::Middle, "name", &name))
    };
    html! { @for name in trip.stops.iter().zip(places).filter_map(place_name) { (name) } }
}

/// A bar of a round length, for a map with `scale` units of the picture to one of distance.
fn scale_bar(scale: f64, unit: &str, y: f64) -> Markup {
    let longest = WIDTH / 4.0 / scale;
    let power = 10f64.powf(longest.log10().floor());
    let round = [5.0, 2.0]
        .into_iter()
        .find(|times| times * power <= longest);
    let length = round.unwrap_or(1.0) * power;
    let end = MARGIN + length * scale;
    let bar = Path::default().line([[MARGIN, y - 3.0], [MARGIN, y], [end, y], [end, y - 3.0]]);
    let text = fitted(&with_unit(amount(length), unit), WIDEST_NAME);
    html! { (bar.draw("frame")) (label([end + 5.0, y], Anchor::Start, "tick", &text)) }
}

fn colour_bar(weight: &str, top: f64) -> Markup {
    const SWATCH: f64 = 20.0;
    let left = (WIDTH - SWATCH * SHADES.len() as f64) / 2.0;
    html! {
        @for (index, shade) in SHADES.iter().enumerate() {
            @let x = left + SWATCH * index as f64;
            @let swatch = Path::default().rectangle([x, top + 12.0], [x + SWATCH, top + 21.0]);
            (swatch.draw(&format!("solid {shade}")))
        }
        (label([left - 6.0, top + 16.5], Anchor::End, "", "Load 0"))
        (label([WIDTH - left + 6.0, top + 16.5], Anchor::Start, "", &fitted(weight, left - 8.0)))
    }
}
