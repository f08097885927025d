//! The largest input that is accepted. `docs/formats.md` states the same figures.
//!
//! Within them a trip takes at most 10⁶ legs · 3·10¹² / 10⁻⁹ time units, so that no objective,
//! lateness or sum of them comes near the largest `f64`.

use crate::Error;

pub(crate) const FILE_BYTES: u64 = 256 << 20;
/// For one row of a sheet.
pub(crate) const ROW_BYTES: usize = 1 << 20;
/// Four times the width of a spreadsheet.
pub(crate) const ROW_CELLS: usize = 1 << 16;
/// For all parts of a workbook once they are unpacked, and for all of its text.
pub(crate) const WORKBOOK_BYTES: u64 = 256 << 20;
/// A square table of 2,000 stops fits.
pub(crate) const WORKBOOK_CELLS: u64 = 4_100_000;
/// Further to the right, a workbook's numbers are copied without their format.
pub(crate) const FORMATTED_COLUMNS: usize = 256;
pub(crate) const CITIES: usize = 1_000_000;
pub(crate) const ITEMS: usize = 5_000_000;
/// For the columns of a sheet that are only copied into the timetable.
pub(crate) const NOTE_COLUMNS: usize = 50;
/// A matrix of this many cities takes 200 MB.
pub(crate) const MATRIX_CITIES: usize = 5_000;
pub(crate) const MATRIX_CELLS: usize = MATRIX_CITIES * MATRIX_CITIES;
/// For the forms with a row for each customer. Making Solomon's distances takes cubic time.
pub(crate) const CUSTOMERS: usize = 2_000;
/// For coordinates and distances, whose rounding must stay exact.
pub(crate) const LONGEST: f64 = 1e12;
/// For every other number.
pub(crate) const LARGEST: f64 = 1e15;
/// For what is divided by, unless it is 0.
pub(crate) const SMALLEST: f64 = 1e-9;

/// Refuses a `count` of things above its `limit`.
#[inline]
pub(crate) fn check(count: usize, limit: usize, things: &str) -> Result<(), Error> {
    match count > limit {
        true => Err(Error::new(format!(
            "too many {things}: the limit is {limit}"
        ))),
        false => Ok(()),
    }
}
