//! The page of an imported round, for its driver: the tightest stops and the timetable first, then the
//! totals, what was left behind and the map.

use maud::{Markup, html};

use super::{route, schedule};
use crate::TimetableRow;
use crate::report::left_behind::LeftBehind;
use crate::report::page;
use crate::report::round::{
    distance, has_load, has_value, left_by_reason, left_in_all, left_name, money, start_and_end,
    stops_visited, weight,
};
use crate::report::text::{amount, count, list, printable};
use crate::report::trip::{faults, window_at};
use crate::thief::labels::TimeKind;
use crate::thief::{End, Instance, Solution, Trip, Window};

const MAX_ROWS: usize = 1000;
/// A longer table of what was left behind is folded away, and is not printed.
const MAX_OPEN_ROWS: usize = 8;
const MAX_NAMES_IN_A_CELL: usize = 50;
const MAX_LATE_NAMES: usize = 10;
const TIGHTEST_STOPS: usize = 3;

pub(super) fn body(instance: &Instance, solution: &Solution, warnings: &[String]) -> Markup {
    let (trip, rows) = (instance.trip(solution), instance.timetable(solution));
    html! {
        (answer(instance, &trip, &rows))
        @for warning in warnings { p.warning { "Warning: " (printable(warning)) } }
        h2 { "Timetable" }
        (timetable(instance, &trip, &rows))
        h2 { "Totals" }
        (totals(instance, solution, &trip))
        (left_behind(instance, &instance.left_behind(solution)))
        details {
            summary { "Map and plots" }
            div.figures {
                div.column { (route::map(instance, &trip)) (route::load(instance, &trip)) }
                @if instance.has_windows() { div.column { (schedule::figures(instance, &trip)) } }
            }
        }
    }
}

fn answer(instance: &Instance, trip: &Trip, rows: &[TimetableRow]) -> Markup {
    let late = rows.iter().filter(|row| row.late > 0.0);
    let late = list(late.map(|row| &row.stop), MAX_LATE_NAMES);
    let fits = instance.fits(trip.weight);
    html! {
        div.answer.infeasible[!trip.score.is_feasible() || !fits] {
            p { (stops_visited(instance, trip)) " " (start_and_end(instance, trip)) "." }
            @if !fits {
                p { "The load of " (weight(instance, trip.weight)) " is over the capacity of " (weight(instance, instance.capacity())) "." }
            }
            @if let Some(faults) = faults(instance, trip) {
                p { "This plan is not feasible: " (faults) "." }
                @if !late.is_empty() { p { "It is late at " (late) "." } }
            } @else if instance.has_windows() {
                p { "Every stop is on time." }
                (tightest(instance, trip))
            }
            @if instance.deadline().is_finite() {
                p { "The trip must end by " (instance.labels().times.short_moment(instance.deadline())) "." }
            }
        }
    }
}

/// The stops that are reached closest to their closing, with a link to each one's row.
fn tightest(instance: &Instance, trip: &Trip) -> Markup {
    let visits = trip.stops.iter().enumerate().skip(1).map(|(number, stop)| {
        let closes = window_at(instance, stop.city, stop.start).latest;
        ((closes - stop.arrival).max(0.0), number, closes)
    });
    let mut visits = Vec::from_iter(visits.filter(|(spare, ..)| spare.is_finite()));
    visits.sort_by(|a, b| a.0.total_cmp(&b.0));
    let times = instance.labels().times;
    html! {
        @if !visits.is_empty() {
            p { "The tightest stops:" }
            ul { @for &(spare, number, closes) in visits.iter().take(TIGHTEST_STOPS) { li {
                a href={ "#stop-" (number) } { (number) ". " (printable(&instance.city_name(trip.stops[number].city))) }
                ": " (schedule::duration(times, spare)) " to spare before " (times.short_moment(closes))
            } } }
        }
    }
}

/// A column of a table that becomes a list on a narrow screen: its heading, its class, and what makes
/// its cells. The classes `time`, `title` and `line` have a place of their own in the list, and the
/// other cells follow each other with their headings before them. `words` is set flush left.
struct Column<'a, Row>(
    &'static str,
    &'static str,
    &'a dyn Fn(usize, &Row) -> Markup,
);

/// Columns whose cells are all empty are left out.
fn table<Row>(class: &str, columns: &[Column<Row>], rows: &[Row]) -> Markup {
    let shown = || rows.iter().enumerate().take(MAX_ROWS);
    let has_text =
        |Column(.., cell): &&Column<Row>| shown().any(|(at, row)| !cell(at, row).0.is_empty());
    let columns = Vec::from_iter(columns.iter().filter(has_text));
    html! {
        table class=(class) {
            thead { tr { @for Column(heading, class, _) in &columns { th class=(class) scope="col" { (heading) } } } }
            tbody { @for (at, row) in shown() { tr {
                @for Column(heading, class, cell) in &columns {
                    td class=(class) data-heading=(heading) { (cell(at, row)) } " "
                }
            } } }
        }
        @if rows.len() > MAX_ROWS { p.note { "These are the first " (count(MAX_ROWS, "row", "rows")) "." } }
    }
}

fn timetable(instance: &Instance, trip: &Trip, rows: &[TimetableRow]) -> Markup {
    let times = instance.labels().times;
    let is_return = |at: usize| at + 1 == rows.len() && instance.end() == End::Home;
    let arrival = |_, row: &TimetableRow| html! { (times.short_moment(row.arrival)) };
    let name = |at, row: &TimetableRow| {
        html! {
            @if at > 0 && !is_return(at) { span id={ "stop-" (at) } { (at) ". " } }
            @match instance.latitude_and_longitude(row.city) {
                Some([north, east]) => a href={ "geo:" (north) "," (east) } { (printable(&row.stop)) },
                None => (printable(&row.stop)),
            }
        }
    };
    let open = |_, row: &TimetableRow| {
        let windows = instance.windows_of(row.city).iter();
        let spans = Vec::from_iter(windows.filter_map(|window| span(times, window)));
        html! {
            @for (index, text) in spans.iter().enumerate() {
                @if index + 1 < spans.len() { span { (text) "," } " " } @else { span { (text) } }
            }
        }
    };
    let wait = |_, row: &TimetableRow| {
        let start = times.short_moment(row.start);
        html! { @if start != times.short_moment(row.arrival) { (start) } }
    };
    let leave = |at, row: &TimetableRow| {
        html! { @if instance.has_service() && !is_return(at) { (times.short_moment(row.departure)) } }
    };
    let late = |_, row: &TimetableRow| {
        html! { @if row.late > 0.0 && !trip.score.is_feasible() { (schedule::duration(times, row.late)) } }
    };
    let picked = |_, row: &TimetableRow| html! { (item_names(instance, &row.picked)) };
    let load = |at: usize, row: &TimetableRow| html! { @if row.load > 0.0 && (at == 0 || row.load > rows[at - 1].load) { (weight(instance, row.load)) } };
    let notes = |_, row: &TimetableRow| {
        html! {
            @for (heading, text) in row.notes.iter().filter(|(_, text)| !text.is_empty()) {
                div { span.heading { (printable(heading)) } " " (printable(text)) " " }
            }
        }
    };
    let columns = [
        Column("Arrive", "time", &arrival),
        Column("Stop", "words title", &name),
        Column("Wait until", "", &wait),
        Column("Leave", "", &leave),
        Column("Late by", "late", &late),
        Column("Load", "", &load),
        Column("Pick up", "words", &picked),
        Column("Open", "words spans", &open),
        Column("Notes", "words line", &notes),
    ];
    table("list timed", &columns, rows)
}

/// "08:00–12:00", "from 08:00" or "until 12:00"; `None` for a window without limits.
fn span(times: TimeKind, window: &Window) -> Option<String> {
    let [opens, closes] = [window.earliest, window.latest].map(|time| times.short_moment(time));
    match (window.earliest > 0.0, window.latest.is_finite()) {
        (true, true) => Some(format!("{opens}–{closes}")),
        (true, false) => Some(format!("from {opens}")),
        (false, true) => Some(format!("until {closes}")),
        (false, false) => None,
    }
}

/// "rye (60 kg) and oats (50 kg)".
fn item_names(instance: &Instance, items: &[u32]) -> String {
    let with_weight = |&item: &u32| {
        let weight = weight(instance, instance.items()[item as usize].weight);
        format!("{} ({weight})", instance.item_name(item))
    };
    list(items.iter().map(with_weight), MAX_NAMES_IN_A_CELL)
}

fn totals(instance: &Instance, solution: &Solution, trip: &Trip) -> Markup {
    let duration = |time| schedule::duration(instance.labels().times, time);
    let mut facts = vec![
        ("Time", duration(trip.time)),
        ("Driving", duration(trip.moving)),
    ];
    if instance.has_windows() {
        facts.push(("Waiting", duration(trip.waiting)));
    }
    if instance.has_service() {
        facts.push(("Service", duration(trip.service)));
    }
    facts.extend(distance(instance, solution).map(|length| ("Distance", length)));
    if instance.initial_load() > 0.0 {
        facts.push((
            "Load at the start",
            weight(instance, instance.initial_load()),
        ));
    }
    if has_load(instance) {
        let capacity = weight(instance, instance.capacity());
        facts.push(("Load", format!("{} of {capacity}", amount(trip.weight))));
    }
    if !instance.items().is_empty() {
        let [picked, all] =
            [solution.items().count(), instance.items().len()].map(|it| amount(it as f64));
        facts.push(("Items", format!("{picked} of {all}")));
    }
    let cost = (
        "Cost of the time",
        money(instance, instance.rent() * trip.time),
    );
    if has_value(instance) {
        let net = ("Net", money(instance, trip.score.objective));
        facts.extend([("Value", money(instance, trip.profit)), cost, net]);
    } else {
        facts.push(cost);
    }
    page::facts(&facts)
}

fn left_behind(instance: &Instance, left: &[LeftBehind]) -> Markup {
    let name = |_, left: &LeftBehind| html! { (printable(&left_name(instance, left))) };
    let reason = |_, left: &LeftBehind| html! { (left.reason.words()) };
    let value = |_, left: &LeftBehind| html! { (money(instance, left.value)) };
    let load =
        |_, left: &LeftBehind| html! { @if left.weight > 0.0 { (weight(instance, left.weight)) } };
    let items = |_, left: &LeftBehind| html! { @if left.is_skipped { (item_names(instance, &left.items)) } };
    let columns = [
        Column("Stop or item", "words title", &name),
        Column("Reason", "words line", &reason),
        Column("Value", "", &value),
        Column("Weight", "", &load),
        Column("Items", "words", &items),
    ];
    html! {
        @if !left.is_empty() {
            h2 { "Left behind" }
            p { (left_in_all(instance, left)) "." }
            @if left.len() > MAX_OPEN_ROWS {
                ul { @for line in left_by_reason(instance, left) { li { (line) } } }
                details { summary { "Each of them, the most valuable first" } (table("list", &columns, left)) }
            } @else {
                (table("list", &columns, left))
            }
            p.note {
                "A reason is about adding that one thing to this plan. Too late means that it, "
                "a later stop or the end of the trip would be late."
            }
        }
    }
}
