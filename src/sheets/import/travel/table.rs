//! A table of distances or travel times: its unit, the value of each of its cells, and its gaps.

use std::ops::{Index, IndexMut};
use std::path::PathBuf;

use super::caption::Caption;
use crate::Error;
use crate::error::setting;
use crate::formats::decimal_marks::{Convention, is_number};
use crate::formats::numbers::Quantity;
use crate::formats::text::{is_among, quote};
use crate::sheets::import::durations::Clock;
use crate::sheets::import::stops::Stops;
use crate::sheets::sheet::Grid;
use crate::sheets::sheet::records::Record;
use crate::sheets::sheet::units::{Measure, Unit};
use crate::thief::Distances;

pub(super) const NO_WAY: &str = "; write inf where there is no way";

/// A leg from one stop to another.
pub(super) type Leg = [usize; 2];

/// The distance or the duration of each [`Leg`]. A missing arc is infinite, and an unknown one NaN.
pub(crate) struct Table {
    pub(crate) origin: PathBuf,
    pub(crate) measure: Measure,
    /// The unit of a bare number, if the caption or a setting states it.
    pub(crate) stated: Option<Unit>,
    /// The unit of the entries.
    pub(crate) result: Unit,
    /// Whether the table or a setting says what it measures.
    pub(super) is_captioned: bool,
    /// Whether a unit is stated, or cells carry their own, as `850 m` and `0:15` do.
    pub(super) has_unit: bool,
    bare: Unit,
    clock: Clock,
    /// Whether the caption promises cells like `1:30`.
    needs_clock: bool,
    /// Whether a cell is like `900`, beside which `1.375` may be a thousand and more.
    has_hundreds: bool,
    count: usize,
    entries: Vec<f64>,
}

impl Table {
    /// A table whose entries are yet unknown. It has the `expected` measure unless its caption names
    /// one. `cells` gives the cells that are text.
    pub(super) fn new<I: Iterator<Item = impl AsRef<str>>>(
        grid: &Grid,
        stops: &Stops,
        caption: &Caption,
        expected: Measure,
        cells: impl Fn() -> I,
    ) -> Result<Self, Error> {
        let (measure, count) = (caption.measure.unwrap_or(expected), stops.names.all.len());
        let given = given_unit(stops, measure)?;
        if let Some((written, given)) = caption.unit.zip(given).filter(|(a, b)| a != b) {
            let [written, given] = [written, given].map(|unit| quote(unit.symbol()));
            let name = setting(unit_setting(measure));
            let cause = format!("the heading says {written}, but {name} says {given}");
            return Err(grid.error(cause));
        }
        let (usual, is_converted, otherwise) = match measure {
            Measure::Distance => (Unit::KILOMETRE, stops.places.is_on_earth(), None),
            Measure::Duration => (Unit::MINUTE, stops.has_times_of_day(true), stops.time_unit),
        };
        let stated = caption.unit.or(given);
        let (bare, is_duration) = (stated.unwrap_or(usual), measure == Measure::Duration);
        let is_hundreds = |cell: &str| cell.len() == 3 && cell.parse::<u16>().is_ok();
        Ok(Self {
            origin: grid.origin.clone(),
            measure,
            stated,
            result: is_converted.then_some(usual).or(otherwise).unwrap_or(bare),
            is_captioned: caption.measure.is_some() || stated.is_some(),
            has_unit: stated.is_some() || cells().any(|cell| has_unit(cell.as_ref())),
            bare,
            clock: Clock::of(&caption.written_unit, cells().take_while(|_| is_duration)),
            needs_clock: is_duration && stated.is_none() && caption.written_unit.contains(':'),
            has_hundreds: cells().any(|cell| is_hundreds(cell.as_ref())),
            count,
            entries: vec![f64::NAN; count * count],
        })
    }

    /// The value of a filled cell, or what is wrong with it. It is infinite where there is no way.
    pub(super) fn value(&self, row: &Record, at: usize, marks: &Convention) -> Result<f64, String> {
        let cell = row.cell(at);
        let number = match row.text_at(at) {
            Some(text) if self.has_hundreds => marks.certain_number(text),
            _ => row.number_at(at, marks),
        };
        let is_duration = self.measure == Measure::Duration;
        let (value, unit) = match (number, length_in(cell)) {
            (Ok(value), _) if self.needs_clock && value.is_normal() => {
                return Err("is a bare number, unlike what the heading says".into());
            }
            (Ok(value), _) => (value, self.bare),
            (Err(fault), _) if is_number(cell) => return Err(fault),
            _ if is_no_way(cell) => return Ok(f64::INFINITY),
            _ if is_duration => (self.clock.minutes(cell, marks)?, Unit::MINUTE),
            (_, Some((digits, unit))) => (marks.number(digits)?, unit),
            _ if is_value(cell) => {
                return Err("is a duration, but the table is given as one of distances".into());
            }
            (Err(fault), _) => return Err(fault),
        };
        // A huge number that stands for no way must stay one in any unit.
        Quantity::Distance.check(unit.convert(Quantity::Distance.check(value)?, self.result))
    }

    /// All legs row by row, those of the diagonal too.
    pub(super) fn legs(&self) -> impl Iterator<Item = Leg> + use<> {
        let count = self.count;
        (0..count).flat_map(move |from| (0..count).map(move |to| [from, to]))
    }

    /// Fills each unknown entry with that of the way back. Gives a leg that stays unknown.
    pub(super) fn mirror(&mut self) -> Option<Leg> {
        for [from, to] in self.legs() {
            if from == to {
                self[[from, to]] = 0.0;
            } else if self[[from, to]].is_nan() {
                self[[from, to]] = self[[to, from]];
            }
        }
        self.legs().find(|&leg| self[leg].is_nan())
    }

    /// Replaces a triangle that is mere padding with the other one. Padding is all zeros, or all "no
    /// way", which would allow no round trip. A single cell is no triangle. `order` is that of the
    /// stops in the table.
    pub(super) fn mirror_padding(&mut self, order: &[usize]) {
        for side in [usize::gt, usize::lt] {
            let triangle = |table: &Self| {
                let cells = table.legs().filter(move |[row, column]| side(row, column));
                cells.map(|cell| cell.map(|at| order[at]))
            };
            let is_all = |padding| triangle(self).all(|leg| self[leg] == padding);
            if self.count > 2 && (is_all(0.0) || is_all(f64::INFINITY)) {
                return triangle(self).for_each(|[from, to]| self[[from, to]] = self[[to, from]]);
            }
        }
    }

    pub(crate) fn distances(self) -> Distances {
        Distances::of_square(self.entries)
    }

    pub(crate) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).in_file(&self.origin)
    }
}

impl Index<Leg> for Table {
    type Output = f64;

    fn index(&self, [from, to]: Leg) -> &f64 {
        &self.entries[from * self.count + to]
    }
}

impl IndexMut<Leg> for Table {
    fn index_mut(&mut self, [from, to]: Leg) -> &mut f64 {
        &mut self.entries[from * self.count + to]
    }
}

/// What routers and data frames write where there is no road.
fn is_no_way(cell: &str) -> bool {
    is_among(cell, "null nan none na n/a <na> - – — ∞")
}

/// Whether a cell could be a distance or a duration, as opposed to a label.
pub(crate) fn is_value(cell: &str) -> bool {
    is_number(cell) || is_no_way(cell) || has_unit(cell)
}

/// The digits and the unit of a cell such as `850 m`.
fn length_in(cell: &str) -> Option<(&str, Unit)> {
    let digits = cell.trim_end_matches(char::is_alphabetic);
    let word = Some(&cell[digits.len()..]).filter(|word| !word.is_empty())?;
    Some((digits, Unit::of(Measure::Distance, word)?))
}

fn has_unit(cell: &str) -> bool {
    let minutes = || Clock::HoursAndMinutes.minutes(cell, &Convention::default());
    let is_length = || length_in(cell).is_some_and(|(digits, _)| is_number(digits));
    cell.contains(|c: char| c.is_alphabetic() || c == ':') && (minutes().is_ok() || is_length())
}

/// The unit that is set for a table whose heading names none.
pub(super) fn given_unit(stops: &Stops, measure: Measure) -> Result<Option<Unit>, Error> {
    let (name, known) = match measure {
        Measure::Distance => (&stops.job.settings.distance_unit, "km, m, mi or ft"),
        Measure::Duration => (&stops.job.settings.duration_unit, "s, min or h"),
    };
    let unit = |name: &str| {
        let fault = format!("must be {known}, not {}", quote(name));
        Unit::of(measure, name).ok_or_else(|| Error::of_setting(unit_setting(measure), fault))
    };
    name.as_deref().map(unit).transpose()
}

pub(super) fn unit_setting(measure: Measure) -> &'static str {
    ["distance_unit", "duration_unit"][measure as usize]
}
