//! Rows and numbers as people and spreadsheets write them.

use super::decimal_marks::Convention;
pub(crate) use super::decimal_marks::decimal;
use super::limits;
use super::text::{is_padding, quote};
use crate::Error;

/// What a number stands for, which decides the values that it may take.
#[derive(Clone, Copy)]
pub(crate) enum Quantity {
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

    pub(crate) fn fault(self, value: f64) -> Option<String> {
        let largest = match self {
            Self::Coordinate | Self::Distance => limits::LONGEST,
            Self::Deadline if value > 0.0 => f64::INFINITY,
            _ => limits::LARGEST,
        };
        Some(match self {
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

    /// The cells of a row that must have exactly these columns.
    pub(crate) fn columns<'a, const N: usize>(
        &mut self,
        row: &'a str,
        names: [&str; N],
    ) -> Result<[&'a str; N], Error> {
        let (mut columns, mut found) = ([""; N], 0);
        for cell in self.cells(row) {
            columns[found.min(N - 1)] = cell;
            found += 1;
        }
        if found == N {
            return Ok(columns);
        }
        let (names, row) = (names.join(", "), quote(row));
        Err(Error::new(format!(
            "expected {N} values ({names}) but found {found} in {row}"
        )))
    }

    /// The value of `cell`, which messages call `name`.
    pub(crate) fn number(
        &mut self,
        line: usize,
        cell: &str,
        name: &str,
        quantity: Quantity,
    ) -> Result<f64, Error> {
        let refuse =
            |fault: &str| Error::new(format!("{name} {fault}: {}", quote(cell))).at_line(line);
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
            let refusal = |fault| Error::new(format!("`{number}` {fault}")).at_line(*line);
            self.convention.number(number).map_err(refusal)?;
        }
        Ok(())
    }
}

/// A count or a row's number. A spreadsheet may have made it `7.0` or `7,00`.
pub(crate) fn whole(cell: &str, name: &str) -> Result<usize, Error> {
    if let Ok(plain) = cell.parse() {
        return Ok(plain);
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
    digits.parse().ok().or_else(scientific).ok_or_else(|| {
        Error::new(format!(
            "{name} must be a whole number, not negative: {}",
            quote(cell)
        ))
    })
}

/// The index from 0 of the city or item that a file calls `number`, among `count` of them.
pub(crate) fn index(number: usize, noun: &str, count: usize) -> Result<u32, Error> {
    let reason = match (number, count) {
        (_, 0) => "there are none".into(),
        (0, _) => "numbers start at 1".into(),
        _ if number > count => format!("the last is {count}"),
        _ => return Ok(number as u32 - 1),
    };
    Err(Error::new(format!(
        "{noun} {number} does not exist: {reason}"
    )))
}
