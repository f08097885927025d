//! A trip's figures in its instance's names and units. An imported round has a planner's words.

use std::collections::BTreeMap;

use super::left_behind::{LeftBehind, Reason};
use super::text::{amount, count, list, number, printable, with_unit};
use crate::thief::labels::TimeKind;
use crate::thief::{End, Instance, Solution, Trip};

/// The terminal names this many things for each reason.
const MAX_NAMES_PER_REASON: usize = 4;

pub(super) fn money(instance: &Instance, value: f64) -> String {
    with_unit(number(value, 2), &instance.labels().profit_unit)
}

pub(crate) fn weight(instance: &Instance, value: f64) -> String {
    with_unit(amount(value), &instance.labels().weight_unit)
}

/// A length of time, typeset.
pub(super) fn duration(instance: &Instance, time: f64) -> String {
    match instance.labels().times {
        TimeKind::Number => amount(time),
        times => times.duration(time),
    }
}

/// The length of the tour with its unit, without missing arcs. `None` if a leg has only a travel time.
pub(super) fn distance(instance: &Instance, solution: &Solution) -> Option<String> {
    let labels = instance.labels();
    let distances = match labels.are_durations {
        true => labels.roads.as_ref()?,
        false => &instance.parts().distances,
    };
    let arcs = instance.arcs(&solution.tour).filter(|(a, b)| a != b);
    let legs = Vec::from_iter(arcs.map(|(from, to)| distances.between(from as usize, to as usize)));
    if labels.are_durations && legs.contains(&f64::INFINITY) {
        return None;
    }
    let length = (legs.iter().filter(|leg| leg.is_finite())).fold(0.0, |sum, leg| sum + leg);
    Some(with_unit(amount(length), &labels.distance_unit))
}

/// Whether any trip could earn something.
pub(super) fn has_value(instance: &Instance) -> bool {
    !instance.items().is_empty() || instance.has_optional_stops()
}

/// Whether any trip could carry something.
pub(crate) fn has_load(instance: &Instance) -> bool {
    !instance.items().is_empty() || instance.initial_load() > 0.0
}

/// "18 stops", "18 of 20 stops" or "3 of 4 cities". A round's start is no stop.
pub(super) fn stops_visited(instance: &Instance, trip: &Trip) -> String {
    let (visited, all) = (trip.stops.len(), instance.cities());
    let (shown, words) = match instance.is_round() {
        true => (visited - 1, count(all - 1, "stop", "stops")),
        false => (visited, count(all, "city", "cities")),
    };
    match visited < all {
        true => format!("{} of {words}", amount(shown as f64)),
        false => words,
    }
}

/// "from Yard at 08:00, back at 15:10", or "from Yard at 08:00 to Mill, done at 15:10".
pub(super) fn start_and_end(instance: &Instance, trip: &Trip) -> String {
    let times = instance.labels().times;
    let name = |city| match instance.is_round() {
        true => instance.city_name(city),
        false => instance.mention(city),
    };
    let end = match instance.end() {
        End::Home => ", back".into(),
        _ => format!(" to {}, done", name(trip.home.city)),
    };
    printable(&format!(
        "from {} at {}{end} at {}",
        name(0),
        times.short_moment(trip.departure),
        times.short_moment(trip.home.arrival)
    ))
}

/// "2 stops, and 1 item at visited stops, worth 90.00 € in all".
pub(super) fn left_in_all(instance: &Instance, left: &[LeftBehind]) -> String {
    let stops = left.iter().filter(|it| it.is_skipped).count();
    let mut parts = Vec::new();
    if stops > 0 {
        parts.push(count(stops, "stop", "stops"));
    }
    if left.len() > stops {
        parts.push(count(left.len() - stops, "item", "items") + " at visited stops");
    }
    let value = money(instance, left.iter().map(|it| it.value).sum());
    format!("{}, worth {value} in all", parts.join(", and "))
}

/// "Mill", or "rye at Mill".
pub(super) fn left_name(instance: &Instance, left: &LeftBehind) -> String {
    let stop = instance.city_name(left.city);
    match left.is_skipped {
        true => stop,
        false => format!("{} at {stop}", instance.item_name(left.items[0])),
    }
}

/// For each reason, a line that names the most valuable things that it kept off the trip.
pub(super) fn left_by_reason(instance: &Instance, left: &[LeftBehind]) -> Vec<String> {
    let mut names = BTreeMap::<Reason, Vec<String>>::new();
    for left in left {
        (names.entry(left.reason).or_default()).push(left_name(instance, left));
    }
    let line = |(reason, names): (Reason, _)| {
        format!("{}: {}", reason.words(), list(names, MAX_NAMES_PER_REASON))
    };
    names.into_iter().map(line).collect()
}
