//! Sheets as people save them: any usual separator, encoding and letter case, decimal commas, a
//! title above the header, empty rows and extra columns. Errors name the row, column and cause.

mod header;
pub(super) mod records;

use std::fmt::Display;
use std::path::{Path, PathBuf};

pub(crate) use header::Column;
use header::Located;
use records::{Record, records};

use super::decimal_marks::Convention;
use super::numbers::Quantity;
use super::text::{self, quote};
use crate::Error;

/// The rows below a header that names the wanted columns.
pub(crate) struct Sheet {
    path: PathBuf,
    header: Record,
    located: Vec<Located>,
    records: Vec<Record>,
    convention: Convention,
}

/// One row of a [`Sheet`].
#[derive(Clone, Copy)]
pub(crate) struct SheetRow<'a> {
    sheet: &'a Sheet,
    record: &'a Record,
}

impl Sheet {
    pub(crate) fn read(path: &Path, columns: &[Column]) -> Result<Self, Error> {
        Self::parse(&text::read(path)?, path, columns)
    }

    /// The sheet in `text`, which has `\n` line ends and came from `path`.
    pub(super) fn parse(text: &str, path: &Path, columns: &[Column]) -> Result<Self, Error> {
        let in_file = |error: Error| error.in_file(path);
        records::check_line_lengths(text).map_err(in_file)?;
        let Some((separator, header)) = header::find(text, columns) else {
            let names = Vec::from_iter(columns.iter().map(|column| column.name())).join(", ");
            return Err(in_file(Error::new(match text.trim() {
                "" => "the file is empty".into(),
                _ => format!("no row is a header that names the columns ({names})"),
            })));
        };
        let located = header::locate(&header, columns).map_err(in_file)?;
        let mut rows = Vec::new();
        for record in records(text, separator) {
            let record = record.map_err(in_file)?;
            // Sheets that were joined repeat their header.
            if record.number > header.number && record.cells().ne(header.cells()) {
                check_width(&record, &header, separator).map_err(in_file)?;
                rows.push(record);
            }
        }
        let cells = (rows.iter()).flat_map(|row| located.iter().map(|at| row.cell(at.place)));
        let convention = convention_of(cells, separator);
        if ends_in_totals(&rows, &located, &convention) {
            rows.pop();
        }
        Ok(Self {
            convention,
            path: path.into(),
            header,
            located,
            records: rows,
        })
    }

    /// How many of `columns` a header in `text` names, or 0 if it lacks a required one. Words
    /// between spaces could be a mere sentence, and don't count.
    pub(super) fn columns_in(text: &str, columns: &[Column]) -> usize {
        if records::check_line_lengths(text).is_err() {
            return 0;
        }
        let found = header::find(text, columns).filter(|(separator, _)| *separator != b' ');
        let located = found.and_then(|(_, header)| header::locate(&header, columns).ok());
        located.map_or(0, |located| located.len())
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = SheetRow<'_>> + Clone {
        (self.records.iter()).map(|record| SheetRow {
            sheet: self,
            record,
        })
    }

    pub(crate) fn has(&self, column: Column) -> bool {
        self.find(column).is_some()
    }

    /// The unit in the column's heading, as in `weight (kg)`; empty if there is none.
    pub(super) fn unit(&self, column: Column) -> &str {
        self.find(column).map_or("", |located| &located.unit)
    }

    /// The headings of the columns that nobody asked for.
    pub(super) fn unread(&self) -> impl Iterator<Item = &str> {
        let is_read = |place| self.located.iter().any(|located| located.place == place);
        (self.header.cells().enumerate())
            .filter(move |(place, heading)| !heading.is_empty() && !is_read(*place))
            .map(|(_, heading)| heading)
    }

    /// Makes the columns that nobody asked for readable, and returns each with its heading.
    pub(crate) fn take_unread(&mut self) -> Vec<(String, Column)> {
        let mut taken = Vec::new();
        for place in 0..self.header.width() {
            let (heading, column) = (self.header.cell(place), Column::at(place));
            if !heading.is_empty() && self.located.iter().all(|at| at.place != place) {
                taken.push((heading.to_owned(), column));
                for record in &self.records {
                    self.convention.observe(record.cell(place));
                }
                let unit = String::new();
                self.located.push(Located {
                    column,
                    place,
                    unit,
                });
            }
        }
        taken
    }

    /// An error about the header or the sheet as a whole.
    pub(crate) fn error(&self, cause: impl Display) -> Error {
        Error::new(format!("row {}: {cause}", self.header.number)).in_file(&self.path)
    }

    fn find(&self, column: Column) -> Option<&Located> {
        self.located.iter().find(|located| located.column == column)
    }
}

pub(super) fn convention_of(
    cells: impl Iterator<Item = impl AsRef<str>>,
    separator: u8,
) -> Convention {
    let mut convention = Convention::default();
    for cell in cells {
        convention.observe(cell.as_ref());
    }
    // Semicolons separate cells where the comma is the decimal mark.
    if separator == b';' {
        convention.expect_commas();
    }
    convention
}

/// Whether the last row is called a total, and each of its numbers is the sum of those above.
fn ends_in_totals(rows: &[Record], located: &[Located], convention: &Convention) -> bool {
    let Some((last, above)) = rows.split_last().filter(|(_, above)| above.len() > 1) else {
        return false;
    };
    let is_label = |cell: &str| {
        let label = cell.trim_end_matches([':', 's', 'S']).to_lowercase();
        matches!(
            &*label,
            "total" | "grand total" | "sum" | "summe" | "gesamt"
        )
    };
    let number = |row: &Record, at: &Located| convention.number(row.cell(at.place)).ok();
    let is_sum = |at: &Located| {
        let sum: f64 = above.iter().filter_map(|row| number(row, at)).sum();
        number(last, at).map(|total| (total - sum).abs() <= 0.005 + 1e-9 * sum.abs())
    };
    let mut sums = located.iter().filter_map(is_sum).peekable();
    last.cells().any(is_label) && sums.peek().is_some() && sums.all(|is_sum| is_sum)
}

/// A comma or a space within a cell that is not quoted moves all later cells to the right.
fn check_width(record: &Record, header: &Record, separator: u8) -> Result<(), Error> {
    let (cells, headings) = (record.width(), header.cells().len());
    let advice = match separator {
        b',' if cells > headings => "put a name or number that holds a comma in quotation marks",
        b' ' if cells != headings => "separate the cells by commas, semicolons or tabs",
        _ => return Ok(()),
    };
    Err(Error::new(format!(
        "row {} has {cells} cells, but the header has {headings}; {advice}",
        record.number
    )))
}

impl<'a> SheetRow<'a> {
    /// The row's number, from 1, as a spreadsheet shows it.
    pub(crate) fn number_in_file(self) -> usize {
        self.record.number
    }

    /// The cell's text; empty if the sheet lacks the column.
    pub(crate) fn cell(self, column: Column) -> &'a str {
        (self.sheet.find(column)).map_or("", |located| self.record.cell(located.place))
    }

    /// The text of a cell that must be filled.
    pub(crate) fn text(self, column: Column) -> Result<&'a str, Error> {
        match self.cell(column) {
            "" => Err(self.error(column, "the cell is empty")),
            text => Ok(text),
        }
    }

    /// The finite number in a cell that must be filled.
    pub(crate) fn number(self, column: Column) -> Result<f64, Error> {
        match self.sheet.convention.number(self.text(column)?) {
            Ok(number) if number.is_finite() => Ok(number),
            Ok(_) => Err(self.refuse(column, "is not a finite number")),
            Err(fault) => Err(self.refuse(column, fault)),
        }
    }

    /// As [`Self::number`], but `None` for an empty cell.
    pub(crate) fn optional_number(self, column: Column) -> Result<Option<f64>, Error> {
        let is_filled = !self.cell(column).is_empty();
        is_filled.then(|| self.number(column)).transpose()
    }

    /// The number in a cell that must be filled, within the limits of `quantity`.
    pub(super) fn quantity(self, column: Column, quantity: Quantity) -> Result<f64, Error> {
        self.quantity_in(column, self.text(column)?, quantity)
    }

    /// As [`Self::quantity`], for the `digits` that are left of a cell without its unit.
    pub(super) fn quantity_in(
        self,
        column: Column,
        digits: &str,
        quantity: Quantity,
    ) -> Result<f64, Error> {
        let number = self.sheet.convention.number(digits);
        (number.and_then(|number| quantity.check(number)))
            .map_err(|fault| self.refuse(column, fault))
    }

    /// An error that names the file, this row and the column.
    pub(crate) fn error(self, column: Column, cause: impl Display) -> Error {
        let located = self.sheet.find(column);
        let heading = located.map_or(column.name(), |at| self.sheet.header.cell(at.place));
        let (row, heading) = (self.record.number, quote(heading));
        Error::new(format!("row {row}, column {heading}: {cause}")).in_file(&self.sheet.path)
    }

    /// An error that quotes the cell, followed by its `fault`.
    pub(super) fn refuse(self, column: Column, fault: impl Display) -> Error {
        self.error(column, format!("{} {fault}", quote(self.cell(column))))
    }
}

/// A name for a cell of a CSV file. An apostrophe goes before whatever a spreadsheet would take for
/// a formula, and before an apostrophe, so that taking one off always gives the name back.
pub(crate) fn as_text(name: &str) -> String {
    let signs = ['=', '+', '-', '@', '＝', '＋', '－', '＠', '\''];
    let risky = name.starts_with(['\t', '\r', '\n']) || name.trim_start().starts_with(signs);
    if risky {
        format!("'{name}")
    } else {
        name.to_owned()
    }
}
