//! A solution's timetable, as rows, as a CSV file, as a workbook and as GeoJSON, and the way back.

#[cfg(feature = "cli")]
mod file;
pub(crate) mod geojson;
mod read;

#[cfg(feature = "cli")]
pub(crate) use file::check_ending;

pub(crate) use read::read_any;

use super::sheet::as_text;
use crate::thief::labels::{TimeKind, time_of_day};
use crate::thief::{End, Instance, Solution};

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
    /// By how much he misses the window, and in the last row by how much he misses the return
    /// deadline as well.
    pub late: f64,
    /// The items that he picks there, from 0.
    pub picked: Vec<u32>,
    /// What he carries away.
    pub load: f64,
    /// The heading and the text of each further column in the sheet of stops, such as an address.
    /// Every row has the same headings, and none is that of a column of the timetable itself.
    pub notes: Vec<(String, String)>,
}

impl Instance {
    /// A row for each stop of a solution's tour, with home first. If the trip returns there, home is
    /// also the last row.
    pub fn timetable(&self, solution: &Solution) -> Vec<TimetableRow> {
        let trip = self.trip(solution);
        let headings = header(self, &[]).split_off(HEADER.len());
        let notes = |city| {
            let texts = (self.labels().notes.iter())
                .map(|column| column.by_city.get(&city).cloned().unwrap_or_default());
            headings.iter().cloned().zip(texts).collect()
        };
        let mut stops = trip.stops.clone();
        match stops.last_mut() {
            Some(last) if self.end() != End::Home => last.lateness += trip.home.lateness,
            _ => stops.push(trip.home),
        }
        let rows = (0..).zip(stops);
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
            notes: notes(stop.city),
        });
        rows.collect()
    }

    /// The timetable as the text of a CSV file.
    pub fn timetable_csv(&self, solution: &Solution) -> String {
        let text = |cell| match cell {
            Cell::Text(text) => quoted(as_text(&text)),
            Cell::Number(value) => rounded(value).to_string(),
            Cell::TimeOfDay(minutes) => time_of_day(minutes),
        };
        let line = |row: Vec<Cell>| Vec::from_iter(row.into_iter().map(text)).join(",") + "\n";
        let header = header(self, &[]).into_iter().map(Cell::Text).collect();
        let rows = cells(self, self.timetable(solution));
        [header].into_iter().chain(rows).map(line).collect()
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

/// [`HEADER`], then the headings of the notes. A heading that is taken or `reserved` gets "(sheet)"
/// after it.
fn header(instance: &Instance, reserved: &[&str]) -> Vec<String> {
    let mut header = Vec::from(HEADER.map(String::from));
    for column in &instance.labels().notes {
        let mut heading = column.heading.clone();
        let taken = Vec::from_iter(header.iter().map(String::as_str).chain(reserved.to_vec()));
        while taken.iter().any(|it| it.eq_ignore_ascii_case(&heading)) {
            heading += " (sheet)";
        }
        header.push(heading);
    }
    header
}

/// The cells below the [`header`].
fn cells(instance: &Instance, rows: Vec<TimetableRow>) -> impl Iterator<Item = Vec<Cell>> {
    let moment = match instance.labels().times {
        TimeKind::Number => Cell::Number,
        TimeKind::OfDay => Cell::TimeOfDay,
    };
    rows.into_iter().map(move |row| {
        let picked = Vec::from_iter(row.picked.iter().map(|&item| instance.item_name(item)));
        let own = [
            Cell::Text(row.stop),
            moment(row.arrival),
            moment(row.start),
            moment(row.departure),
            Cell::Number(row.wait),
            Cell::Number(row.late),
            Cell::Text(picked.join("; ")),
            Cell::Number(row.load),
        ];
        let notes = row.notes.into_iter().map(|(_, text)| Cell::Text(text));
        own.into_iter().chain(notes).collect()
    })
}

/// To nine decimals, which drops the noise of sums such as 0.1 + 0.2.
fn rounded(value: f64) -> f64 {
    format!("{value:.9}").parse().unwrap_or(value)
}

/// Semicolons and tabs are quoted too, since some spreadsheets would start a new cell there.
fn quoted(cell: String) -> String {
    if cell.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell
    }
}
