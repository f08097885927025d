//! A trip in words and tables for a terminal, with the user's names, times and units.

use super::columns::columns;
use super::round::{self, distance};
use super::text::{amount, count, list, number, printable, with_unit};
use crate::engine::Score;
use crate::formats::trip::late_stops;
use crate::thief::labels::TimeKind;
use crate::thief::{End, Instance, Solution, Trip, Window};

/// A table of late stops has at most so many. The timetable has the others.
pub(super) const MAX_LATE_ROWS: usize = 20;

/// What makes `trip` infeasible, besides its weight.
pub(crate) fn faults(instance: &Instance, trip: &Trip) -> Option<String> {
    let lateness: f64 = late_stops(trip).map(|stop| stop.lateness).sum();
    let late = format!(
        "late by {} in all",
        instance.labels().times.duration(lateness)
    );
    let arcs = instance.missing_arcs_in_words(trip);
    Some(printable(&arcs.or((lateness > 0.0).then_some(late))?))
}

/// The lines on the objective, on what a solution carries and on how long it travels.
pub(crate) fn summary(instance: &Instance, solution: &Solution) -> String {
    let (trip, labels) = (instance.trip(solution), instance.labels());
    let overfull = instance.check(solution).err().map(|flaw| flaw.to_string());
    let faults = overfull.or_else(|| faults(instance, &trip));
    if instance.is_round() {
        return round::summary(instance, solution, faults);
    }
    let verdict = faults.map_or("feasible".into(), |it| format!("infeasible: {it}"));
    let (cities, is_clock) = (
        count(instance.cities(), "city", "cities"),
        labels.times == TimeKind::OfDay,
    );
    let money = |value: f64| with_unit(format!("{value:.2}"), &labels.profit_unit);
    let duration = |time| labels.times.duration(time);
    let mut text = format!(
        "objective  {}, {verdict}\n\
         knapsack   {} of {} items, profit {}, weight {:.2} of {}\n\
         trip       {} {} {}, rent {}\n",
        money(trip.score.objective),
        number(solution.items().count() as f64, 0),
        number(instance.items().len() as f64, 0),
        money(trip.profit),
        trip.weight,
        with_unit(instance.capacity().to_string(), &labels.weight_unit),
        round::out_of(trip.stops.len(), instance.cities(), cities),
        if is_clock { "in" } else { "in time" },
        duration(trip.time),
        money(trip.time * instance.rent()),
    );
    if instance.initial_load() > 0.0 {
        let load = with_unit(instance.initial_load().to_string(), &labels.weight_unit);
        text += &format!("           the weight includes an initial load of {load}\n");
    }
    if trip.departure > 0.0 {
        let distance = distance(instance, solution).map(|length| format!(", distance {length}"));
        text += &format!(
            "           from {} to {}{}\n",
            labels.times.moment(trip.departure),
            labels.times.moment(trip.home.arrival),
            distance.unwrap_or_default()
        );
    }
    if trip.waiting + trip.service > 0.0 {
        let [moving, waiting, service] = [trip.moving, trip.waiting, trip.service].map(duration);
        text += &format!("           moving {moving}, waiting {waiting}, service {service}\n");
    }
    text
}

/// The timetable, if the stops have names; else nothing.
pub(crate) fn timetable(instance: &Instance, solution: &Solution) -> String {
    if !instance.is_round() {
        return String::new();
    }
    let times = instance.labels().times;
    let header = ["stop", "arrival", "start", "departure", "load", "picked"];
    let rows = instance.timetable(solution).into_iter().map(|row| {
        let [arrival, start, departure] =
            [row.arrival, row.start, row.departure].map(|it| times.short_moment(it));
        let items = row.picked.iter().map(|&item| instance.item_name(item));
        let (load, items) = (amount(row.load), list(items, row.picked.len()));
        [printable(&row.stop), arrival, start, departure, load, items]
    });
    let width = header.len() - if round::has_load(instance) { 0 } else { 2 };
    let rows = [header.map(String::from)].into_iter().chain(rows);
    let rows = Vec::from_iter(rows.map(|row| row[..width].to_vec()));
    columns(&rows, |column| matches!(column, 0 | 5)) + "\n"
}

/// The window of `city` in which a service starts at `start`, or the last one for a late service.
pub(super) fn window_at(instance: &Instance, city: u32, start: f64) -> Window {
    let windows = instance.windows_of(city);
    let is_open = |window: &&Window| start <= window.latest + Score::FEASIBLE_UP_TO;
    let open = windows.iter().find(is_open);
    *open.unwrap_or(&windows[windows.len() - 1])
}

/// A row for each late stop: its name, arrival, window and lateness.
pub(super) fn late_rows(instance: &Instance, trip: &Trip) -> Vec<[String; 5]> {
    let times = instance.labels().times;
    let rows = late_stops(trip).map(|stop| {
        let name = printable(&instance.city_name(stop.city));
        let (name, opens, closes) = if !std::ptr::eq(stop, &trip.home) {
            let window = window_at(instance, stop.city, stop.start);
            (name, times.moment(window.earliest), window.latest)
        } else if instance.end() == End::Home {
            (name + " (return)", String::new(), instance.deadline())
        } else {
            (name + " (end)", String::new(), instance.deadline())
        };
        let (arrival, lateness) = (times.moment(stop.arrival), times.duration(stop.lateness));
        [name, arrival, opens, times.moment(closes), lateness]
    });
    rows.collect()
}

/// Which stops are late and by how much; nothing if none is.
pub(crate) fn late_table(instance: &Instance, trip: &Trip) -> String {
    let mut rows = late_rows(instance, trip);
    let more = match rows.len() {
        0 => return String::new(),
        1..=MAX_LATE_ROWS => String::new(),
        all => {
            let hidden = number((all - MAX_LATE_ROWS) as f64, 0);
            format!("and {hidden} more; --json lists them all\n")
        }
    };
    let has_names = instance.is_round();
    let noun = if has_names { "stop" } else { "city" };
    rows.truncate(MAX_LATE_ROWS);
    let header = [noun, "arrival", "opens", "closes", "late by"];
    rows.insert(0, header.map(String::from));
    let table = columns(&rows, |column| has_names && column == 0);
    format!("\n{table}{more}")
}
