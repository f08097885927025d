//! A solution's timetable, as rows, as a CSV file and as a workbook.

#[cfg(feature = "cli")]
mod file;

#[cfg(feature = "cli")]
pub(crate) use file::write;

use super::sheet::as_text;
use crate::thief::labels::{TimeKind, time_of_day};
use crate::thief::{Instance, Solution};

/// One stop of a timetable. Where an instance has times of day, they are minutes after midnight,
/// and durations are minutes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TimetableRow {
    /// The city, from 0.
    pub city: u32,
    /// Its name, or else its number from 1.
    pub stop: String,
    /// When the thief gets there.
    pub arrival: f64,
    /// When service starts, after any wait.
    pub start: f64,
    /// When he leaves.
    pub departure: f64,
    /// How long he waits for the window to open.
    pub wait: f64,
    /// By how much he misses the window, or the return deadline in the last row.
    pub late: f64,
    /// The items that he picks there, from 0.
    pub picked: Vec<u32>,
    /// What he carries away.
    pub load: f64,
}

impl Instance {
    /// A row for each stop of a solution's tour, with home first and last.
    pub fn timetable(&self, solution: &Solution) -> Vec<TimetableRow> {
        let trip = self.trip(solution);
        let rows = (0..).zip(trip.stops.iter().chain([&trip.home]));
        let rows = rows.map(|(position, stop)| TimetableRow {
            city: stop.city,
            stop: self.city_name(stop.city),
            arrival: stop.arrival,
            start: stop.start,
            departure: stop.departure,
            wait: stop.wait(),
            late: stop.lateness,
            picked: (self.items_in(stop.city).iter().copied())
                .filter(|&item| position < trip.stops.len() && solution.picked[item as usize])
                .collect(),
            load: stop.load,
        });
        rows.collect()
    }

    /// The text of the file that `--timetable` writes.
    pub fn timetable_csv(&self, solution: &Solution) -> String {
        let text = |cell| match cell {
            Cell::Text(text) => quoted(as_text(&text)),
            Cell::Number(value) => number(value),
            Cell::TimeOfDay(minutes) => time_of_day(minutes),
        };
        let rows = cells(self, solution).map(|row| row.map(text).join(",") + "\n");
        HEADER.join(",") + "\n" + &String::from_iter(rows)
    }
}

const HEADER: [&str; 8] = [
    "stop",
    "arrival",
    "start",
    "departure",
    "wait",
    "late",
    "picked",
    "load",
];

enum Cell {
    Text(String),
    Number(f64),
    /// In minutes after midnight.
    TimeOfDay(f64),
}

/// The rows below [`HEADER`].
fn cells(instance: &Instance, solution: &Solution) -> impl Iterator<Item = [Cell; 8]> {
    let moment = match instance.labels().times {
        TimeKind::Number => Cell::Number,
        TimeKind::OfDay => Cell::TimeOfDay,
    };
    instance.timetable(solution).into_iter().map(move |row| {
        let picked = Vec::from_iter(row.picked.iter().map(|&item| instance.item_name(item)));
        [
            Cell::Text(row.stop),
            moment(row.arrival),
            moment(row.start),
            moment(row.departure),
            Cell::Number(row.wait),
            Cell::Number(row.late),
            Cell::Text(picked.join("; ")),
            Cell::Number(row.load),
        ]
    })
}

/// To nine decimals, which drops the noise of sums such as 0.1 + 0.2.
fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.9}").parse().unwrap_or(value);
    rounded.to_string()
}

/// Semicolons and tabs are quoted too, since some spreadsheets would start a new cell there.
fn quoted(cell: String) -> String {
    if cell.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell
    }
}
