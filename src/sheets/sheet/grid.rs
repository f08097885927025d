//! The rows of a text file or of one worksheet, before any is known to be a header.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::records::{self, Record, SEPARATORS, UNCALCULATED};
use crate::Error;

/// A text file, or one worksheet of a workbook.
#[derive(Default)]
pub(crate) struct Grid {
    /// What messages call it: `stops.csv`, or `round.xlsx#Stops`.
    pub(crate) origin: PathBuf,
    /// The worksheet's name; empty for a text file.
    pub(crate) name: String,
    pub(crate) hidden: Hidden,
    /// What the user has said that some columns are.
    pub(crate) meanings: Rc<[Meaning]>,
    /// The content of a text file, with `\n` line ends.
    pub(super) text: Option<String>,
    /// The content of a worksheet.
    pub(super) rows: Vec<Record>,
}

/// What a spreadsheet does not show of a worksheet.
#[derive(Clone, Default)]
pub(crate) struct Hidden {
    pub(crate) sheet: bool,
    /// The numbers of the rows that are hidden or filtered out.
    pub(crate) rows: BTreeSet<usize>,
    pub(super) columns: Vec<Range<usize>>,
}

/// The meaning of a column that is left out.
pub(crate) const IGNORE: &str = "ignore";
/// The meaning of a column that is only copied into the timetable.
pub(crate) const NOTE: &str = "note";

/// What the user has said that a column is.
pub(crate) struct Meaning {
    pub(crate) heading: String,
    /// The heading to read in its place, or [`IGNORE`] or [`NOTE`].
    pub(crate) stated: String,
    /// Whether some sheet has had such a column.
    pub(crate) is_used: Cell<bool>,
}

impl Grid {
    /// `text` has `\n` line ends, and came from `path`.
    pub(crate) fn of_text(text: String, path: &Path) -> Result<Self, Error> {
        records::check_line_lengths(&text).map_err(|error| error.in_file(path))?;
        let mut grid = Self::default();
        (grid.origin, grid.text) = (path.into(), Some(text));
        Ok(grid)
    }

    /// Refuses a formula that was never calculated, at any place that `is_used`.
    pub(crate) fn check_calculated(
        &self,
        is_used: impl Fn(usize, usize) -> bool,
    ) -> Result<(), Error> {
        for row in &self.rows {
            let is_missing = |(place, cell)| cell == UNCALCULATED && is_used(row.number, place);
            if let Some(place) = row.cells().enumerate().position(is_missing) {
                return Err(self.error(format!(
                    "row {}, column {}: the formula was never calculated, so the file lacks its result; \
                     open the workbook in a spreadsheet, recalculate it and save it",
                    row.number,
                    place + 1
                )));
            }
        }
        Ok(())
    }

    /// The separators with which to try [`Self::records`]. A worksheet's cells are apart already, so
    /// it has one that implies nothing about the rows or the numbers.
    pub(crate) fn separators(&self) -> &'static [u8] {
        self.text.as_ref().map_or(b"\t", |_| &SEPARATORS)
    }

    /// The rows, without empty ones and comments.
    pub(crate) fn records(&self, separator: u8) -> impl Iterator<Item = Result<Record, Error>> {
        let of_text = records::records(self.text.as_deref().unwrap_or(""), separator);
        of_text.chain(self.rows.iter().cloned().map(Ok))
    }

    /// An error or a note about the row with this `number`.
    pub(crate) fn error_in(&self, number: usize, cause: impl Display) -> Error {
        self.error(format!("row {number}: {cause}"))
    }

    /// An error or a note about the grid as a whole.
    pub(crate) fn error(&self, cause: impl Display) -> Error {
        Error::new(cause).in_file(&self.origin)
    }
}
