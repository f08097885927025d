//! A file's end and optional stops, which orienteering files imply.

use std::mem::take;

use super::keywords::{ANYWHERE, Header, Section, canonical};
use super::raw::{RawInstance, Row, spread};
use crate::Error;
use crate::formats::numbers::as_whole;
use crate::formats::text::quote;
use crate::thief::{End, Parts};

impl RawInstance<'_> {
    fn is_thief_orienteering(&self) -> bool {
        self.has(Header::MaxTime) && !self.has(Header::Rent)
    }

    /// Whether the file is of a kind in which time costs nothing, and only the deadline limits a trip.
    pub(super) fn is_orienteering(&self) -> bool {
        self.is_thief_orienteering() || self.sections.contains_key(&Section::Scores)
    }

    pub(super) fn read_stops(&mut self, parts: &mut Parts) -> Result<(), Error> {
        let (cities, mut rows) = (parts.windows.len(), take(self.rows(Section::Optional)));
        if self.is_thief_orienteering() {
            let end = self.headers.get(&Header::End).map(|&(line, _)| line);
            if let Some(line) = end.or(rows.first().map(|row| row.line)) {
                let cause = "MAX TIME without a RENTING RATIO makes this a Thief Orienteering file, \
                             which has no END CITY and no OPTIONAL_SECTION; give a RENTING RATIO";
                return Err(Error::at(line, cause));
            }
            let prize = |city| (city != 0 && city != cities - 1).then_some(0.0);
            parts.prizes = (0..cities).map(prize).collect();
            parts.end = End::City(cities as u32 - 1);
            return Ok(());
        }
        parts.end = self.end(cities)?;
        if self.is_orienteering() || canonical(&self.label(Header::ProblemKind)) == "OP" {
            self.check_scores(&mut rows, parts)?;
        }
        let prize = |row: Option<&Row>| row.map(|row| row.values[0]);
        parts.prizes = Vec::from_iter(spread(&rows, "city", cities)?.into_iter().map(prize));
        for Row { line, number, .. } in rows {
            let role = match number {
                1 => "every tour starts there",
                _ if parts.end == End::City(number as u32 - 1) => "it is the END CITY",
                _ => continue,
            };
            let cause = format!("city {number} cannot be optional, as {role}");
            return Err(Error::at(line, cause));
        }
        Ok(())
    }

    /// Checks that a file with scores is whole, and drops home's row, since home has no prize.
    fn check_scores(&mut self, rows: &mut Vec<Row>, parts: &Parts) -> Result<(), Error> {
        let end = self.require(Section::Scores)?;
        let home = rows.extract_if(.., |row| row.number == 1).next();
        if let Some(home) = home.filter(|row| row.values[0] > 0.0) {
            let cause = format!(
                "the depot's score is not in the objective; add {} to compare it with published totals",
                home.values[0]
            );
            self.warnings.push(Error::at(home.line, cause));
        }
        let (found, cities) = (rows.len() + 1, parts.windows.len());
        let has_windows =
            self.counted_cities.is_some() || self.sections.contains_key(&Section::Windows);
        let cause = if found < cities {
            format!("only {found} of {cities} cities have a score; is the file cut short?")
        } else if !has_windows && !self.has(Header::Deadline) {
            "COST_LIMIT is missing, and a file with scores needs it".into()
        } else {
            return Ok(());
        };
        Err(Error::at(end, cause))
    }

    fn end(&self, cities: usize) -> Result<End, Error> {
        let Some(&(line, value)) = self.headers.get(&Header::End) else {
            return Ok(End::Home);
        };
        match as_whole(value.trim_start_matches(',')) {
            Some(number) if (1..=cities).contains(&number) => Ok(End::City(number as u32 - 1)),
            _ if [ANYWHERE, "ANYWHERE"].contains(&&*canonical(value)) => Ok(End::Anywhere),
            _ => {
                let expected = format!("a city's number from 1 to {cities}, or {ANYWHERE}");
                let cause = format!("END CITY must be {expected}, but is {}", quote(value));
                Err(Error::at(line, cause))
            }
        }
    }
}
