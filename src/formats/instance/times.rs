//! A file's windows, departure, deadline and service times.

use std::mem::take;

use super::keywords::{Header, Section, canonical};
use super::raw::{RawInstance, Row, spread};
use crate::Error;
use crate::formats::numbers::{Quantity, index};
use crate::thief::{Parts, Window};

impl RawInstance<'_> {
    /// Gives the row of each city's first window.
    pub(super) fn read_windows(&mut self, parts: &mut Parts) -> Result<Vec<Option<Row>>, Error> {
        let (cities, mut rows) = (parts.distances.cities(), take(self.rows(Section::Windows)));
        let key = |row: &Row| (row.number, row.point());
        rows.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("no time is NaN"));
        // Home may have only one window, so its second row counts as listed twice.
        let are_of_one_city = |a: &Row, b: &Row| a.number == b.number && a.number != 1;
        for [before, row] in rows.array_windows().filter(|[a, b]| are_of_one_city(a, b)) {
            let city = index(before.number, before.line, "city", cities)?;
            check_neighbours(before, row)?;
            parts.later_windows.resize(cities, Vec::new());
            parts.later_windows[city as usize].push(row.window());
        }
        rows.dedup_by(|a, b| are_of_one_city(a, b));
        let first = spread(&rows, "city", cities)?;
        let window = |row: &Option<&Row>| row.map_or(Window::ALWAYS, Row::window);
        parts.windows = first.iter().map(window).collect();
        Ok(first.into_iter().map(Option::<&Row>::copied).collect())
    }

    /// The departure and the deadline, from the headers and in a TSPTW from the row of `home`.
    pub(super) fn read_clock(&mut self, home: Option<Row>, parts: &mut Parts) -> Result<(), Error> {
        let is_tsptw = match canonical(&self.label(Header::ProblemKind)) {
            kind if kind.contains("TSPTW") => true,
            kind if kind.starts_with("TTP") => false,
            _ => !self.has(Header::Rent) && !self.has(Header::MaxTime),
        };
        let depot = home.as_ref().filter(|_| is_tsptw);
        let Window { earliest, latest } = depot.map_or(Window::ALWAYS, Row::window);
        let departure = self.number(Header::Departure, Quantity::Duration)?;
        let departure = departure.unwrap_or(earliest.max(0.0));
        let header = self.deadline_header(departure)?;
        let deadline = self.number(header, Quantity::Deadline)?.unwrap_or(latest);
        let refuse = |cause: &str| match depot {
            Some(row) => Err(Error::at(row.line, cause)),
            None => Err(self.about(header, cause)),
        };
        if depot.is_some() && (departure, deadline) != (earliest.max(0.0), latest) {
            return refuse(
                "the depot's window contradicts DEPARTURE TIME or RETURN DEADLINE; keep one",
            );
        } else if deadline < departure {
            return refuse(&format!(
                "the return deadline {deadline} is before the departure at {departure}"
            ));
        }
        (parts.departure, parts.deadline) = (departure, deadline);
        parts.latest_departure = self.number(Header::LatestDeparture, Quantity::Deadline)?;
        if let Some(latest) = parts.latest_departure.filter(|&latest| latest < departure) {
            let cause = format!("LATEST DEPARTURE {latest} is before the departure at {departure}");
            return Err(self.about(Header::LatestDeparture, cause));
        }
        Ok(())
    }

    /// The header that gives the deadline. `MAX TIME` is one only for a trip that leaves at 0, since
    /// it could as well limit the trip's length.
    fn deadline_header(&self, departure: f64) -> Result<Header, Error> {
        let fault = if !self.has(Header::MaxTime) {
            return Ok(Header::Deadline);
        } else if self.has(Header::Deadline) {
            "MAX TIME and RETURN DEADLINE both limit the trip; keep one"
        } else if departure > 0.0 || self.has(Header::LatestDeparture) {
            "MAX TIME may count from 0 or from the departure; give a RETURN DEADLINE in its place"
        } else {
            return Ok(Header::MaxTime);
        };
        Err(self.about(Header::MaxTime, fault))
    }

    pub(super) fn read_service(&mut self, parts: &mut Parts) -> Result<(), Error> {
        let common = self.number(Header::Service, Quantity::Duration)?;
        let rows = spread(self.rows(Section::Service), "city", parts.windows.len())?;
        let duration = |(city, row): (usize, Option<&Row>)| match row {
            Some(row) => row.values[0],
            None => common.filter(|_| city > 0).unwrap_or(0.0),
        };
        parts.service = rows.into_iter().enumerate().map(duration).collect();
        if parts.service.iter().all(|&duration| duration == 0.0) {
            parts.service.clear();
        }
        Ok(())
    }
}

/// Checks two of a city's several windows, which open one after the other.
fn check_neighbours(one: &Row, next: &Row) -> Result<(), Error> {
    let city = one.number;
    if let Some(row) = [one, next].iter().find(|it| it.values[1] < it.values[0]) {
        let cause = format!("one of the several windows of city {city} closes before it opens");
        return Err(Error::at(row.line, cause));
    } else if next.window().earliest >= one.window().latest {
        return Ok(());
    }
    let [above, below] = if one.line < next.line {
        [one, next]
    } else {
        [next, one]
    };
    let [here, there] = [below, above].map(|row| format!("{} to {}", row.values[0], row.values[1]));
    let line = above.line;
    let cause =
        format!("the windows of city {city} overlap: {here} here, and {there} on line {line}");
    Err(Error::at(below.line, cause))
}
