//! A trip in words and tables, with the user's names, times and units.

use super::round::{
    distance, duration, has_load, has_value, left_by_reason, left_in_all, money, start_and_end,
    stops_visited, weight,
};
use super::table::{Table, cell};
use super::text::{amount, count, list, printable};
use crate::TimetableRow;
use crate::engine::{Problem, Score};
use crate::formats::trip::late_stops;
use crate::thief::{End, Instance, Solution, Stop, Trip, Window};

/// A table of late stops has at most so many. The timetable has the others.
const MAX_LATE_ROWS: usize = 20;

/// A timetable names at most so many items of a city. That of a round names them all.
const MAX_ITEMS: usize = 10;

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

/// The terminal's lines on a trip. A round's are in a planner's words, and say what it leaves behind.
pub(crate) fn summary(instance: &Instance, solution: &Solution) -> String {
    let trip = instance.trip(solution);
    let overfull = instance.check(solution).err().map(|flaw| flaw.to_string());
    let faults = overfull.or_else(|| faults(instance, &trip));
    let verdict = |feasible: &str| faults.map_or(feasible.into(), |it| format!("infeasible: {it}"));
    let (visited, route) = (
        stops_visited(instance, &trip),
        start_and_end(instance, &trip),
    );
    let [net, value, cost] = [
        trip.score.objective,
        trip.profit,
        trip.time * instance.rent(),
    ];
    let mut text = match instance.is_round() {
        true => format!(
            "round      {visited}, {}\n           {route}\n",
            verdict("all on time")
        ),
        false => format!(
            "objective  {net:.2}, {}\ntrip       {visited}, {route}\n",
            verdict("feasible")
        ),
    };
    let [time, moving, waiting, service] =
        [trip.time, trip.moving, trip.waiting, trip.service].map(|it| duration(instance, it));
    let length = cell(distance(instance, solution), |it| {
        format!(", distance {it}")
    });
    text += &format!(
        "time       {time}: driving {moving}, waiting {waiting}, service {service}{length}\n"
    );
    if has_load(instance) {
        let capacity = weight(instance, instance.capacity());
        text += &format!("load       {} of {capacity}", amount(trip.weight));
        if instance.initial_load() > 0.0 {
            let on_board = weight(instance, instance.initial_load());
            text += &format!(", with {on_board} from the start");
        }
        if !instance.items().is_empty() {
            let picked = amount(solution.items().count() as f64);
            let items = count(instance.items().len(), "item", "items");
            text += &format!("; {picked} of {items}");
        }
        text += "\n";
    }
    let [net, value, cost] = [net, value, cost].map(|it| money(instance, it));
    text += &match (instance.is_round(), has_value(instance)) {
        (false, _) => return text + &format!("profit     {value}, less a rent of {cost}\n"),
        (_, true) => {
            format!("net        {net}: a value of {value}, less a cost of {cost} for the time\n")
        }
        (_, false) => format!("cost       {cost} for the time\n"),
    };
    let left = instance.left_behind(solution);
    if !left.is_empty() {
        text += &format!("left       {}\n", left_in_all(instance, &left));
        for line in left_by_reason(instance, &left) {
            text += &format!("           {line}\n");
        }
    }
    text
}

/// The timetable for the terminal, if the stops have names; else nothing.
pub(crate) fn timetable(instance: &Instance, solution: &Solution) -> String {
    if !instance.is_round() {
        return String::new();
    }
    let table = stops(instance, solution, usize::MAX);
    table
        .without(&["Position", "Opens", "Closes", "Late by"])
        .text()
        + "\n"
}

/// The first `most` rows of the timetable. Of a city's several windows, a row shows the one in
/// which the service starts.
pub(super) fn stops(instance: &Instance, solution: &Solution, most: usize) -> Table {
    let (times, is_late) = (
        instance.labels().times,
        !instance.score(solution).is_feasible(),
    );
    let moment = |time: f64| {
        cell(time.is_finite().then_some(time), |it| {
            times.short_moment(it)
        })
    };
    let row = |(position, row): (usize, TimetableRow)| {
        let Window { earliest, latest } = window_at(instance, row.city, row.start);
        let is_return = row.city == 0 && position > 1;
        let closes = if is_return {
            instance.deadline()
        } else {
            latest
        };
        let late = (is_late && row.late > 0.0).then_some(row.late);
        let items = row.picked.iter().map(|&item| instance.item_name(item));
        let named = if instance.is_round() {
            row.picked.len()
        } else {
            MAX_ITEMS
        };
        vec![
            ("Position", position.to_string()),
            (stop_heading(instance), row.stop),
            ("Arrival", moment(row.arrival)),
            ("Start", moment(row.start)),
            ("Departure", moment(row.departure)),
            ("Opens", cell((earliest > 0.0).then_some(earliest), moment)),
            ("Closes", moment(closes)),
            ("Late by", cell(late, |late| times.duration(late))),
            ("Load", cell(has_load(instance).then_some(row.load), amount)),
            ("<Picked", list(items, named)),
        ]
    };
    let rows = (1..).zip(instance.timetable(solution));
    Table::new("", rows.take(most).map(row), "")
}

fn stop_heading(instance: &Instance) -> &'static str {
    if instance.is_round() { "<Stop" } else { "City" }
}

/// The window of `city` in which a service starts at `start`, or the last one for a late service.
pub(super) fn window_at(instance: &Instance, city: u32, start: f64) -> Window {
    let windows = instance.windows_of(city);
    let is_open = |window: &&Window| start <= window.latest + Score::FEASIBLE_UP_TO;
    let open = windows.iter().find(is_open);
    *open.unwrap_or(&windows[windows.len() - 1])
}

/// Which stops are late, and by how much.
pub(super) fn late_table(instance: &Instance, trip: &Trip) -> Table {
    let times = instance.labels().times;
    let row = |stop: &Stop| {
        let name = instance.city_name(stop.city);
        let (name, opens, closes) = if !std::ptr::eq(stop, &trip.home) {
            let window = window_at(instance, stop.city, stop.start);
            (name, times.moment(window.earliest), window.latest)
        } else if instance.end() == End::Home {
            (name + " (return)", String::new(), instance.deadline())
        } else {
            (name + " (end)", String::new(), instance.deadline())
        };
        vec![
            (stop_heading(instance), name),
            ("Arrival", times.moment(stop.arrival)),
            ("Opens", opens),
            ("Closes", times.moment(closes)),
            ("Late by", times.duration(stop.lateness)),
        ]
    };
    let hidden = late_stops(trip).skip(MAX_LATE_ROWS).count();
    let note =
        (hidden > 0).then(|| format!("and {} more; --json lists them all", amount(hidden as f64)));
    let rows = late_stops(trip).take(MAX_LATE_ROWS).map(row);
    Table::new("", rows, &note.unwrap_or_default())
}

/// The late stops for the terminal, after an empty line; nothing if there are none.
pub(crate) fn lateness(instance: &Instance, trip: &Trip) -> String {
    let table = late_table(instance, trip).text();
    if table.is_empty() {
        table
    } else {
        format!("\n{table}")
    }
}
