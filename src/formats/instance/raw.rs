//! What a file says, row by row, before the rows are checked against each other.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::keywords::{Header, Section, canonical};
use crate::Error;
use crate::formats::limits;
use crate::formats::numbers::{Notation, Quantity, index, whole};
use crate::formats::text::{is_padding, quote, tidy};
use crate::thief::Window;

/// A row that starts with the number of its city or item. Values that it lacks are NaN.
#[derive(Clone, Copy)]
pub(super) struct Row<T = [f64; 3]> {
    pub(super) line: usize,
    pub(super) number: usize,
    pub(super) values: T,
}

#[derive(Default)]
pub(super) struct RawInstance<'a> {
    /// Each header's line and value.
    pub(super) headers: BTreeMap<Header, (usize, &'a str)>,
    /// Each section's last line.
    pub(super) sections: BTreeMap<Section, usize>,
    /// The rows of the sections that hold numbers.
    rows: BTreeMap<Section, Vec<Row>>,
    /// The rows of the sections that hold a name, or a heading and a text.
    texts: BTreeMap<Section, Vec<Row<Vec<String>>>>,
    /// In place of `DIMENSION`, for a form that has none.
    pub(super) counted_cities: Option<usize>,
    pub(super) matrix: Vec<f64>,
    /// The cells of the matrix that are no distances, by place. Only the diagonal may have them.
    pub(super) matrix_faults: Vec<(usize, Error)>,
    pub(super) roads: Vec<f64>,
    /// The section that is being read, and whether it has had a row.
    pub(super) current: Option<(Section, bool)>,
    pub(super) notation: Notation,
    pub(super) warnings: Vec<Error>,
    pub(super) last_line: usize,
}

impl<'a> RawInstance<'a> {
    /// Hands each of the `lines` to `take`, during which it is the last line. An error names it.
    pub(super) fn take_lines(
        &mut self,
        mut lines: impl Iterator<Item = (usize, &'a str)>,
        mut take: impl FnMut(&mut Self, &'a str) -> Result<(), Error>,
    ) -> Result<(), Error> {
        lines.try_for_each(|(line, content)| {
            self.last_line = line;
            take(self, content).map_err(|error| error.at_line(line))
        })
    }

    pub(super) fn rows(&mut self, section: Section) -> &mut Vec<Row> {
        self.rows.entry(section).or_default()
    }

    pub(super) fn texts(&mut self, section: Section) -> &mut Vec<Row<Vec<String>>> {
        self.texts.entry(section).or_default()
    }

    pub(super) fn has(&self, header: Header) -> bool {
        self.headers.contains_key(&header)
    }

    /// The number of cities or items that a header announces.
    pub(super) fn announced(&self, header: Header) -> Result<Option<usize>, Error> {
        let Some(&(line, value)) = self.headers.get(&header) else {
            return Ok(self.counted_cities.filter(|_| header == Header::Cities));
        };
        let has_matrix = self.sections.contains_key(&Section::Matrix);
        let (noun, limit) = match header {
            Header::Items => ("items", limits::ITEMS),
            _ if has_matrix => ("cities in a matrix", limits::MATRIX_CITIES),
            _ => ("cities", limits::CITIES),
        };
        let count = whole(value.trim_start_matches(','), line, header.title())?;
        limits::check(count, limit, noun).map_err(|error| error.at_line(line))?;
        Ok(Some(count))
    }

    /// A header's value on one line, safe to print.
    pub(super) fn label(&self, header: Header) -> String {
        let value = self.headers.get(&header).map_or("", |&(_, value)| value);
        let value = value.replace(char::is_control, " ");
        tidy(value.trim_matches(is_padding))
    }

    pub(super) fn about(&self, header: Header, cause: impl Display) -> Error {
        let line = self.headers.get(&header).map(|&(line, _)| line);
        Error::at(line.unwrap_or(self.last_line), cause)
    }

    /// The section's last line, if the file has the section.
    pub(super) fn require(&self, section: Section) -> Result<usize, Error> {
        let cause = format!(
            "the file ends with no {}; is it cut short?",
            section.title()
        );
        let line = self.sections.get(&section).copied();
        line.ok_or(Error::at(self.last_line, cause))
    }

    /// Adds a row of numbers, which is on the last line so far.
    pub(super) fn add_numbers(&mut self, section: Section, row: &str) -> Result<(), Error> {
        let mut fields = section.fields();
        if section == Section::Points && !self.is_spatial(row) {
            fields = &fields[..3];
        }
        // Rows that are only for maps must not decide how any other number is read.
        let notation = match section {
            Section::Display | Section::Locations => &mut Notation::default(),
            _ => &mut self.notation,
        };
        let [number, first, second, third, ..] = notation.row(row, self.last_line, fields)?;
        if section == Section::Locations && (first.abs() > 90.0 || second.abs() > 180.0) {
            let cause = "a latitude lies from -90 to 90, and a longitude from -180 to 180";
            return Err(Error::new(cause));
        }
        self.push(section, number as usize, [first, second, third])
    }

    fn is_spatial(&mut self, point: &str) -> bool {
        match self.headers.get(&Header::DistanceKind) {
            Some((_, kind)) => kind.contains('3') && canonical(kind).ends_with("3D"),
            None => self.notation.cells(point).count() == 4,
        }
    }

    pub(super) fn push(
        &mut self,
        section: Section,
        number: usize,
        values: [f64; 3],
    ) -> Result<(), Error> {
        let (limit, noun) = match section {
            Section::Items => (limits::ITEMS, "items"),
            _ => (limits::CITIES, "rows in one section"),
        };
        let (line, rows) = (self.last_line, self.rows(section));
        limits::check(rows.len() + 1, limit, noun)?;
        rows.push(Row {
            line,
            number,
            values,
        });
        Ok(())
    }

    /// Adds a number and JSON strings: a heading and a text for a note, and otherwise a name. A name
    /// may also be the rest of the line as it stands.
    pub(super) fn add_texts(&mut self, section: Section, row: &str) -> Result<(), Error> {
        let (number, rest) = row.split_once(is_padding).unwrap_or((row, ""));
        let rest = rest.trim_matches(|c| is_padding(c) && c != '"');
        let (count, expected) = match section {
            Section::Notes => (2, "a city, then a heading and a text in quotation marks"),
            _ => (1, "a number, then a name whose quotation marks match"),
        };
        let strings = serde_json::Deserializer::from_str(rest).into_iter().take(3);
        let values = match section != Section::Notes && !rest.starts_with('"') {
            true => vec![rest.to_owned()],
            false => Result::from_iter(strings).unwrap_or_default(),
        };
        if values.len() != count {
            let cause = format!("expected {expected}, but found {}", quote(row));
            return Err(Error::new(cause));
        }
        let (line, rows) = (self.last_line, self.texts(section));
        let number = whole(number, line, "the row's number")?;
        rows.push(Row {
            line,
            number,
            values,
        });
        limits::check(rows.len(), limits::ITEMS, "rows in one section")
    }

    /// Adds cells to the matrix or to the road distances.
    pub(super) fn add_distances(&mut self, section: Section, row: &str) -> Result<(), Error> {
        let field = ("a distance", Quantity::Distance);
        let entries = match section {
            Section::Roads => &mut self.roads,
            _ => &mut self.matrix,
        };
        for cell in self.notation.cells(row) {
            let distance = self.notation.number(cell, self.last_line, field);
            match &distance {
                Err(fault) if section == Section::Roads => return Err(fault.clone()),
                // One more fault than the longest diagonal has cells is sure to lie off it.
                Err(fault) if self.matrix_faults.len() <= limits::MATRIX_CITIES => {
                    self.matrix_faults.push((entries.len(), fault.clone()));
                }
                _ => {}
            }
            entries.push(distance.unwrap_or(0.0));
            limits::check(entries.len(), limits::MATRIX_CELLS, "distances")?;
        }
        Ok(())
    }
}

impl Row {
    pub(super) fn window(&self) -> Window {
        let [earliest, latest, _] = self.values;
        Window { earliest, latest }
    }

    pub(super) fn point(&self) -> [f64; 2] {
        [self.values[0], self.values[1]]
    }
}

/// The row of each of `count` cities or items, if it has one. None may have two.
pub(super) fn spread<'a, T>(
    rows: &'a [Row<T>],
    noun: &str,
    count: usize,
) -> Result<Vec<Option<&'a Row<T>>>, Error> {
    let mut by_number = vec![None; count];
    for row in rows {
        let place = index(row.number, row.line, noun, count)? as usize;
        if let Some(Row { line, number, .. }) = by_number[place].replace(row) {
            let cause = format!("{noun} {number} is listed twice, first on line {line}");
            return Err(Error::at(row.line, cause));
        }
    }
    Ok(by_number)
}
