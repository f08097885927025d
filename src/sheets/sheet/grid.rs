//! The rows of a text file or of one worksheet, before any is known to be a header.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::records::{self, Record, SEPARATORS};
use crate::Error;

/// A text file, or one worksheet of a workbook.
pub(in crate::sheets) struct Grid {
    /// What messages call it: `stops.csv`, or `round.xlsx#Stops`.
    pub(in crate::sheets) origin: PathBuf,
    /// The worksheet's name; empty for a text file.
    pub(in crate::sheets) name: String,
    pub(in crate::sheets) hidden: Hidden,
    /// What the user has said that some columns are.
    pub(super) meanings: Rc<[Meaning]>,
    content: Content,
}

/// What a spreadsheet does not show of a worksheet.
#[derive(Clone, Default)]
pub(in crate::sheets) struct Hidden {
    pub(in crate::sheets) sheet: bool,
    /// The numbers of the rows that are hidden or filtered out.
    pub(super) rows: BTreeSet<usize>,
    pub(super) columns: Vec<Range<usize>>,
}

enum Content {
    Text(String),
    Worksheet(Vec<Record>),
}

/// The meaning of a column that is left out.
pub(in crate::sheets) const IGNORE: &str = "ignore";
/// The meaning of a column that is only copied into the timetable.
pub(in crate::sheets) const NOTE: &str = "note";

/// What the user has said that a column is.
pub(in crate::sheets) struct Meaning {
    pub(in crate::sheets) heading: String,
    /// The heading to read in its place, or [`IGNORE`] or [`NOTE`].
    pub(in crate::sheets) stated: String,
    /// Whether some sheet has had such a column.
    pub(in crate::sheets) is_used: Cell<bool>,
}

impl Grid {
    /// `text` has `\n` line ends, and came from `path`.
    pub(in crate::sheets) fn of_text(text: String, path: &Path) -> Result<Self, Error> {
        records::check_line_lengths(&text).map_err(|error| error.in_file(path))?;
        Ok(Self {
            origin: path.into(),
            name: String::new(),
            hidden: Hidden::default(),
            meanings: Rc::default(),
            content: Content::Text(text),
        })
    }

    pub(super) fn of_worksheet(name: &str, rows: Vec<Record>, hidden: Hidden) -> Self {
        Self {
            origin: PathBuf::new(),
            name: name.replace(char::is_control, " "),
            hidden,
            meanings: Rc::default(),
            content: Content::Worksheet(rows),
        }
    }

    /// Refuses a formula that was never calculated, at any place that `is_used`.
    pub(in crate::sheets) fn check_calculated(
        &self,
        is_used: impl Fn(usize, usize) -> bool,
    ) -> Result<(), Error> {
        let Content::Worksheet(rows) = &self.content else {
            return Ok(());
        };
        for row in rows {
            let is_missing =
                |(place, cell)| cell == records::UNCALCULATED && is_used(row.number, place);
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
    pub(in crate::sheets) fn separators(&self) -> &'static [u8] {
        match self.content {
            Content::Text(_) => &SEPARATORS,
            Content::Worksheet(_) => b"\t",
        }
    }

    /// The rows, without empty ones and comments.
    pub(in crate::sheets) fn records(
        &self,
        separator: u8,
    ) -> Box<dyn Iterator<Item = Result<Record, Error>> + '_> {
        match &self.content {
            Content::Text(text) => Box::new(records::records(text, separator)),
            Content::Worksheet(records) => Box::new(records.iter().cloned().map(Ok)),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(&self.content, Content::Text(text) if text.trim().is_empty())
    }

    /// An error or a note about the grid as a whole.
    pub(in crate::sheets) fn error(&self, cause: impl Display) -> Error {
        Error::new(cause).in_file(&self.origin)
    }
}
