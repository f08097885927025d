//! The keywords for optional stops, an end, a latest departure, several windows and an initial load,
//! and the orienteering files that imply some of them.

use std::mem::take;

use super::keywords::{ANYWHERE, Header, Section, canonical};
use super::raw::{NumberedRow, RawInstance, spread};
use crate::Error;
use crate::formats::numbers::{Quantity, index, whole};
use crate::formats::text::quote;
use crate::thief::{End, Parts, Window};

impl RawInstance<'_> {
    pub(super) fn is_thief_orienteering(&self) -> bool {
        self.headers.contains_key(&Header::MaxTime) && !self.headers.contains_key(&Header::Rent)
    }

    /// Whether the file is of a kind in which time costs nothing, and only the deadline limits a trip.
    pub(super) fn is_orienteering(&self) -> bool {
        self.is_thief_orienteering() || self.sections.contains_key(&Section::Scores)
    }

    /// The header that gives the deadline. `MAX TIME` is one only for a trip that leaves at 0, since
    /// it could as well limit the trip's length.
    pub(super) fn deadline_header(&self, departure: f64) -> Result<Header, Error> {
        let has = |header| self.headers.contains_key(&header);
        let fault = if !has(Header::MaxTime) {
            return Ok(Header::Deadline);
        } else if has(Header::Deadline) {
            "MAX TIME and RETURN DEADLINE both limit the trip; keep one"
        } else if departure > 0.0 || has(Header::LatestDeparture) {
            "MAX TIME may count from 0 or from the departure; give a RETURN DEADLINE in its place"
        } else {
            return Ok(Header::MaxTime);
        };
        Err(self.about(Header::MaxTime, fault))
    }

    /// Checks that a file with scores is whole, and drops home's row, since home has no prize.
    fn take_scores(&mut self, cities: usize) -> Result<(), Error> {
        let Some(&end) = self.sections.get(&Section::Scores) else {
            return match canonical(&self.label(Header::ProblemKind)) == "OP" {
                true => Err(self.lacks(Section::Scores)),
                false => Ok(()),
            };
        };
        let home = self.prizes.iter().position(|row| row.number == 1);
        if let Some(row) = home.map(|at| self.prizes.remove(at))
            && let Some(score) = row.value.filter(|&score| score > 0.0)
        {
            let cause = format!(
                "the depot's score is not in the objective; add {score} to compare it with published totals"
            );
            self.warnings.push(Error::new(cause).at_line(row.line));
        }
        let cause = if self.prizes.len() + 1 < cities {
            format!(
                "only {} of {cities} cities have a score; is the file cut short?",
                self.prizes.len() + 1
            )
        } else if self.windows.is_empty() && !self.headers.contains_key(&Header::Deadline) {
            "COST_LIMIT is missing, and a file with scores needs it".into()
        } else {
            return Ok(());
        };
        Err(Error::new(cause).at_line(end))
    }

    /// Each city's windows after its first, whose rows are removed. Home's rows all stay, as it may
    /// have only one.
    pub(super) fn take_later_windows(&mut self, cities: usize) -> Result<Vec<Vec<Window>>, Error> {
        let mut rows = take(&mut self.windows);
        rows.sort_by(|a, b| {
            let key =
                |row: &NumberedRow<Window>| (row.number, row.value.earliest, row.value.latest);
            key(a).partial_cmp(&key(b)).unwrap_or(a.line.cmp(&b.line))
        });
        let mut later = Vec::new();
        for of_city in rows.chunk_by(|a, b| a.number == b.number && a.number != 1) {
            let first = &of_city[0];
            self.windows.push(NumberedRow { ..*first });
            if of_city.len() > 1 {
                let city = index(first.number, "city", cities);
                let city = city.map_err(|error| error.at_line(first.line))?;
                check_several_windows(of_city)?;
                later.resize(cities, Vec::new());
                later[city as usize] = of_city[1..].iter().map(|row| row.value).collect();
            }
        }
        Ok(later)
    }

    /// Completes `parts`, which has all but the optional stops, the end, the latest departure and the
    /// initial load.
    pub(super) fn read_additions(&mut self, parts: &mut Parts) -> Result<(), Error> {
        let cities = parts.windows.len();
        if self.is_thief_orienteering() {
            self.refuse_what_orienteering_implies()?;
            let is_between = |city| city != 0 && city != cities - 1;
            parts.prizes = (0..cities)
                .map(|city| is_between(city).then_some(0.0))
                .collect();
            parts.end = End::City(cities as u32 - 1);
        } else {
            parts.end = self.end(cities)?;
            self.take_scores(cities)?;
            parts.prizes = self.prizes_by_city(cities, parts.end)?;
        }

        let (departure, capacity) = (parts.departure, parts.capacity);
        let latest = self.number(Header::LatestDeparture, Quantity::Deadline, Some(departure))?;
        if latest < departure {
            let cause = format!("LATEST DEPARTURE {latest} is before the departure at {departure}");
            return Err(self.about(Header::LatestDeparture, cause));
        }
        parts.latest_departure = Some(latest);

        let load = self.number(Header::InitialLoad, Quantity::Amount, Some(0.0))?;
        if load > capacity {
            let cause =
                format!("INITIAL LOAD {load} is above the CAPACITY OF KNAPSACK, {capacity}");
            return Err(self.about(Header::InitialLoad, cause));
        }
        parts.initial_load = load;
        Ok(())
    }

    fn refuse_what_orienteering_implies(&self) -> Result<(), Error> {
        let header = (self.headers.get(&Header::End)).map(|&(line, _)| (line, Header::End.title()));
        let section = (self.prizes.first()).map(|row| (row.line, Section::Optional.title()));
        let Some((line, title)) = header.or(section) else {
            return Ok(());
        };
        Err(Error::new(format!(
            "MAX TIME without a RENTING RATIO makes this a Thief Orienteering file, which has no \
             {title}; give a RENTING RATIO"
        ))
        .at_line(line))
    }

    fn end(&self, cities: usize) -> Result<End, Error> {
        let Some(&(_, value)) = self.headers.get(&Header::End) else {
            return Ok(End::Home);
        };
        if [ANYWHERE, "ANYWHERE"].contains(&canonical(value).as_str()) {
            return Ok(End::Anywhere);
        }
        let number = whole(value.trim_start_matches(','), "").ok();
        let city = number.and_then(|number| index(number, "city", cities).ok());
        city.map(End::City).ok_or_else(|| {
            let cause = format!(
                "END CITY must be a city's number from 1 to {cities}, or {ANYWHERE}, but is {}",
                quote(value)
            );
            self.about(Header::End, cause)
        })
    }

    fn prizes_by_city(&mut self, cities: usize, end: End) -> Result<Vec<Option<f64>>, Error> {
        let prizes = spread(&mut self.prizes, "city", cities, None)?;
        for &NumberedRow { line, number, .. } in &self.prizes {
            let role = match number {
                1 => "every tour starts there",
                _ if end == End::City(number as u32 - 1) => "it is the END CITY",
                _ => continue,
            };
            let cause = format!("city {number} cannot be optional, as {role}");
            return Err(Error::new(cause).at_line(line));
        }
        Ok(prizes)
    }
}

/// The `rows` are those of one city, in the order of their openings.
fn check_several_windows(rows: &[NumberedRow<Window>]) -> Result<(), Error> {
    let city = rows[0].number;
    if let Some(row) = rows
        .iter()
        .find(|row| row.value.latest < row.value.earliest)
    {
        let cause = format!("one of the several windows of city {city} closes before it opens");
        return Err(Error::new(cause).at_line(row.line));
    }
    let overlap = |[a, b]: &&[NumberedRow<Window>; 2]| b.value.earliest < a.value.latest;
    let Some([a, b]) = rows.array_windows().find(overlap) else {
        return Ok(());
    };
    let [first, second] = if a.line < b.line { [a, b] } else { [b, a] };
    let span =
        |row: &NumberedRow<Window>| format!("{} to {}", row.value.earliest, row.value.latest);
    Err(Error::new(format!(
        "the windows of city {city} overlap: {} here, and {} on line {}",
        span(second),
        span(first),
        first.line
    ))
    .at_line(second.line))
}
