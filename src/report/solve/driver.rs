//! The page of an imported round, for its driver: the tightest stops and the timetable first, then the
//! totals, what was left behind and the map.

use maud::{Markup, html};

use super::{route, schedule, totals};
use crate::TimetableRow;
use crate::report::left_behind::LeftBehind;
use crate::report::page;
use crate::report::round::{
    duration, left_by_reason, left_in_all, left_name, money, start_and_end, stops_visited, weight,
};
use crate::report::text::{count, list, printable};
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
        (page::warnings(warnings))
        h2 { "Timetable" }
        (timetable(instance, &trip, &rows))
        h2 { "Totals" }
        (totals::facts(instance, solution, &trip, true))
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
                ": " (duration(instance, spare)) " to spare before " (times.short_moment(closes))
            } } }
        }
    }
}

/// A table that becomes a list on a narrow screen. Each row has a cell for each column, after the
/// column's heading and class. The classes `time`, `title` and `line` have a place of their own in the
/// list, and the other cells follow each other with their headings before them. `words` is set flush
/// left. Columns whose cells are all empty are left out.
fn table<'a, const N: usize>(
    class: &str,
    rows: impl ExactSizeIterator<Item = [Cell<'a>; N]>,
) -> Markup {
    let (is_cut, rows) = (rows.len() > MAX_ROWS, Vec::from_iter(rows.take(MAX_ROWS)));
    let has_text = |&column: &usize| rows.iter().any(|row| !row[column].2.0.is_empty());
    let columns = Vec::from_iter((0..N).filter(has_text));
    html! {
        table class=(class) {
            thead { tr { @for (heading, class, _) in columns.iter().map(|&it| &rows[0][it]) {
                th class=(class) scope="col" { (heading) }
            } } }
            tbody { @for row in &rows { tr {
                @for (heading, class, content) in columns.iter().map(|&it| &row[it]) {
                    td class=(class) data-heading=(heading) { (content) } " "
                }
            } } }
        }
        @if is_cut { p.note { "These are the first " (count(MAX_ROWS, "row", "rows")) "." } }
    }
}

type Cell<'a> = (&'a str, &'a str, Markup);

/// The `text` of a cell that is empty unless it `is_shown`.
fn shown_if(is_shown: bool, text: String) -> Markup {
    html! { @if is_shown { (text) } }
}

fn timetable(instance: &Instance, trip: &Trip, rows: &[TimetableRow]) -> Markup {
    let times = instance.labels().times;
    let cells = |(at, row): (usize, &TimetableRow)| {
        let is_return = at + 1 == rows.len() && instance.end() == End::Home;
        let [arrival, start, departure] =
            [row.arrival, row.start, row.departure].map(|it| times.short_moment(it));
        let name = html! {
            @if at > 0 && !is_return { span id={ "stop-" (at) } { (at) ". " } }
            @match instance.latitude_and_longitude(row.city) {
                Some([north, east]) => a href={ "geo:" (north) "," (east) } { (printable(&row.stop)) },
                None => (printable(&row.stop)),
            }
        };
        let windows = instance.windows_of(row.city).iter();
        let spans = Vec::from_iter(windows.filter_map(|window| span(times, window)));
        let open = html! {
            @for (index, text) in spans.iter().enumerate() {
                @if index + 1 < spans.len() { span { (text) "," } " " } @else { span { (text) } }
            }
        };
        let notes = html! {
            @for (heading, text) in row.notes.iter().filter(|(_, text)| !text.is_empty()) {
                div { span.heading { (printable(heading)) } " " (printable(text)) " " }
            }
        };
        let has_service = instance.has_service() && !is_return;
        let is_late = row.late > 0.0 && !trip.score.is_feasible();
        let is_loaded = row.load > at.checked_sub(1).map_or(0.0, |before| rows[before].load);
        let (lateness, picked) = (
            duration(instance, row.late),
            item_names(instance, &row.picked),
        );
        [
            ("Arrive", "time", html! { (arrival) }),
            ("Stop", "words title", name),
            ("Wait until", "", shown_if(start != arrival, start)),
            ("Leave", "", shown_if(has_service, departure)),
            ("Late by", "late", shown_if(is_late, lateness)),
            ("Load", "", shown_if(is_loaded, weight(instance, row.load))),
            ("Pick up", "words", html! { (picked) }),
            ("Open", "words spans", open),
            ("Notes", "words line", notes),
        ]
    };
    table("list timed", rows.iter().enumerate().map(cells))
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

fn left_behind(instance: &Instance, left: &[LeftBehind]) -> Markup {
    let cells = |left: &LeftBehind| {
        let (name, load) = (left_name(instance, left), weight(instance, left.weight));
        let items = item_names(instance, &left.items);
        [
            ("Stop or item", "words title", html! { (printable(&name)) }),
            ("Reason", "words line", html! { (left.reason()) }),
            ("Value", "", html! { (money(instance, left.value)) }),
            ("Weight", "", shown_if(left.weight > 0.0, load)),
            ("Items", "words", shown_if(left.is_skipped, items)),
        ]
    };
    let all = table("list", left.iter().map(cells));
    html! {
        @if !left.is_empty() {
            h2 { "Left behind" }
            p { (left_in_all(instance, left)) "." }
            @if left.len() > MAX_OPEN_ROWS {
                ul { @for line in left_by_reason(instance, left) { li { (line) } } }
                details { summary { "Each of them, the most valuable first" } (all) }
            } @else {
                (all)
            }
            p.note {
                "A reason is about adding that one thing to this plan. Too late means that it, "
                "a later stop or the end of the trip would be late."
            }
        }
    }
}
