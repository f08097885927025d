//! Rows and numbers as people and spreadsheets write them.

use super::decimal_marks::Convention;
pub(crate) use super::decimal_marks::decimal;
use super::limits;
use super::text::{is_padding, quote};
use crate::Error;

/// What a number stands for, which decides the values that it may take.
#[derive(Clone, Copy)]
pub(crate) enum Quantity {
    /// The number of a city or an item.
    Whole,
    Coordinate,
    /// One above the limit stands for a missing arc, and becomes infinite.
    Distance,
    /// A service time, or the time of departure.
    Duration,
    /// A profit, weight, capacity or rent.
    Amount,
    Speed,
    Opening,
    /// It may be infinite, or any huge number that stands for that.
    Deadline,
}

impl Quantity {
    /// The value to use, or what is wrong with it.
    #[inline]
    pub(crate) fn check(self, value: f64) -> Result<f64, String> {
        match self {
            _ if (limits::SMALLEST..=limits::LONGEST).contains(&value) => Ok(value),
            Self::Distance if value > limits::LONGEST => Ok(f64::INFINITY),
            // Adding zero turns -0 into 0.
            _ => self.fault(value).map_or(Ok(value + 0.0), Err),
        }
    }

    fn fault(self, value: f64) -> Option<String> {
        let largest = match self {
            Self::Coordinate | Self::Distance => limits::LONGEST,
            Self::Deadline if value > 0.0 => f64::INFINITY,
            _ => limits::LARGEST,
        };
        Some(match self {
            _ if value.is_nan() => "is not a number".into(),
            Self::Speed if value <= 0.0 => "must be above 0".into(),
            Self::Distance | Self::Duration | Self::Amount if value < 0.0 => {
                "must not be negative".into()
            }
            _ if value.abs() > largest => format!("is beyond the limit of {largest:e}"),
            Self::Amount | Self::Speed if value > 0.0 && value < limits::SMALLEST => {
                format!("is under the limit of {:e}", limits::SMALLEST)
            }
            _ => return None,
        })
    }
}

/// What messages call one value of a row, and what it stands for.
pub(crate) type Field = (&'static str, Quantity);

/// No row has more fields.
const FIELDS: usize = 7;
/// The values of a row's fields, followed by NaN.
pub(crate) type Values = [f64; FIELDS];

/// Reads one file's numbers, and remembers enough to tell whether any was ambiguous.
#[derive(Default)]
pub(crate) struct Notation {
    convention: Convention,
    /// For the comma and the point, the first number in which the mark could also group thousands,
    /// as in `25,936`, with its line.
    doubts: [Option<(usize, String)>; 2],
    commas_separate: bool,
}

impl Notation {
    /// A row's cells. Commas separate them only where nothing else does.
    pub(crate) fn cells<'a>(&mut self, row: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        let is_gap = |character: char| character.is_whitespace() || character == ';';
        let row = row.split_once('#').map_or(row, |(row, _comment)| row);
        let inner = row.trim_matches(is_padding);
        let by_comma = !inner.contains(is_gap) && inner.contains(',');
        self.commas_separate |= by_comma;
        let mut quoted = false;
        row.split(move |character| {
            quoted ^= character == '"';
            is_gap(character) || (by_comma && !quoted && character == ',')
        })
        .map(|cell| cell.trim_end_matches(is_padding).trim_start_matches('"'))
        .filter(|cell| !cell.is_empty())
    }

    /// The values in a row that must have exactly these fields.
    pub(crate) fn row(
        &mut self,
        row: &str,
        line: usize,
        fields: &[Field],
    ) -> Result<Values, Error> {
        let (mut cells, mut found) = ([""; FIELDS], 0);
        for cell in self.cells(row) {
            cells[found.min(FIELDS - 1)] = cell;
            found += 1;
        }
        if found != fields.len() {
            let names = Vec::from_iter(fields.iter().map(|it| it.0.trim_start_matches("the ")));
            let (count, names, row) = (names.len(), names.join(", "), quote(row));
            let cause = format!("expected {count} values ({names}) but found {found} in {row}");
            return Err(Error::at(line, cause));
        }
        let mut values = [f64::NAN; FIELDS];
        for (place, &field) in fields.iter().enumerate() {
            values[place] = self.number(cells[place], line, field)?;
        }
        Ok(values)
    }

    /// The value of `cell`.
    pub(crate) fn number(&mut self, cell: &str, line: usize, field: Field) -> Result<f64, Error> {
        let (name, quantity) = field;
        let refuse = |fault: &str| Error::at(line, format!("{name} {fault}: {}", quote(cell)));
        if matches!(quantity, Quantity::Whole) {
            return Ok(whole(cell, line, name)? as f64);
        }
        let digits = match cell.strip_prefix(',') {
            Some(rest) if self.commas_separate => rest,
            Some(_) => return Err(refuse("is ambiguous: drop the comma, or put a 0 before it")),
            None => cell,
        };
        let Some(value) = decimal(digits) else {
            let grouped = digits.contains(['.', ',', '\'', ' ', '\u{a0}'])
                && digits.starts_with(|first: char| first.is_ascii_digit())
                && !digits.contains(char::is_alphabetic);
            return Err(refuse(if grouped {
                "must be one number, without thousands separators"
            } else {
                "is not a number"
            }));
        };
        self.note_mark(line, digits);
        quantity.check(value).map_err(|fault| refuse(&fault))
    }

    fn note_mark(&mut self, line: usize, number: &str) {
        let mark = number.bytes().find(|byte| matches!(byte, b'.' | b','));
        if mark.is_some_and(|mark| !self.convention.shows_decimal(mark.into()))
            && let Some(doubtful) = self.convention.observe(number)
        {
            self.doubts[usize::from(doubtful == '.')].get_or_insert_with(|| (line, number.into()));
        }
    }

    /// Refuses a number like `25,936` if the rest of the file has not settled what it means.
    pub(crate) fn check_unambiguous(&self) -> Result<(), Error> {
        for (line, number) in self.doubts.iter().flatten() {
            let refusal = |fault| Error::at(*line, format!("`{number}` {fault}"));
            self.convention.number(number).map_err(refusal)?;
        }
        Ok(())
    }
}

/// A count or a row's number. A spreadsheet may have made it `7.0` or `7,00`.
pub(crate) fn as_whole(cell: &str) -> Option<usize> {
    if let Ok(plain) = cell.parse() {
        return Some(plain);
    }
    let digits = match cell.split_once(['.', ',']) {
        // Three zeros could be a group of thousands.
        Some((digits, zeros)) if zeros.len() != 3 && zeros.bytes().all(|byte| byte == b'0') => {
            digits
        }
        _ => cell,
    };
    // NumPy writes 7.000000000000000000e+00. What is too large saturates, and meets a limit later.
    let scientific = || {
        let value = decimal(cell).filter(|_| cell.contains(['e', 'E']) || digits.len() > 18)?;
        (value >= 0.0 && value.fract() == 0.0).then_some(value as usize)
    };
    digits.parse().ok().or_else(scientific)
}

/// As [`as_whole`], for a cell that messages call `name`.
pub(crate) fn whole(cell: &str, line: usize, name: &str) -> Result<usize, Error> {
    let fault = "must be a whole number, not negative";
    as_whole(cell).ok_or_else(|| Error::at(line, format!("{name} {fault}: {}", quote(cell))))
}

/// The index from 0 of the city or item that a file calls `number`, among `count` of them.
pub(crate) fn index(number: usize, line: usize, noun: &str, count: usize) -> Result<u32, Error> {
    let reason = match (number, count) {
        (_, 0) => "there are none".into(),
        (0, _) => "numbers start at 1".into(),
        _ if number > count => format!("the last is {count}"),
        _ => return Ok(number as u32 - 1),
    };
    let cause = format!("{noun} {number} does not exist: {reason}");
    Err(Error::at(line, cause))
}
