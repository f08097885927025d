//! Sheets as people save them: workbooks, or text with any usual separator and encoding; any letter
//! case, decimal commas, a title above the header, empty rows and extra columns. Errors name the row,
//! column and cause.

mod book;
mod grid;
mod header;
pub(super) mod records;
pub(crate) mod units;
#[cfg(feature = "cli")]
mod workbook;

use std::fmt::Display;
use std::path::{Path, PathBuf};

pub(super) use book::Book;
pub(crate) use book::file_and_worksheet;
pub(super) use grid::{Grid, IGNORE, Meaning, NOTE};
pub(crate) use header::Column;
use header::{Header, Located};
use records::Record;

use crate::Error;
use crate::error::setting_to;
use crate::formats::decimal_marks::Convention;
use crate::formats::numbers::Quantity;
use crate::formats::text::{quote, some_of};

/// The rows below a header that names the wanted columns.
pub(crate) struct Sheet {
    path: PathBuf,
    header: Record,
    located: Vec<Located>,
    /// For each heading, what the user has said that its column is.
    meanings: Vec<Option<String>>,
    hidden: grid::Hidden,
    records: Vec<Record>,
    /// The hidden rows that are left out.
    skipped: Vec<Record>,
    pub(super) convention: Convention,
}

/// One row of a [`Sheet`].
#[derive(Clone, Copy)]
pub(crate) struct SheetRow<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) record: &'a Record,
}

impl Sheet {
    pub(crate) fn read(path: &Path, columns: &[Column]) -> Result<Self, Error> {
        let has_columns = |grid: &Grid| Self::columns_in(grid, columns) > 0;
        let book = Book::read(path)?;
        Self::of(book.require("table", &[&has_columns])?, columns)
    }

    /// The sheet with all its rows, hidden ones too.
    pub(super) fn of(grid: &Grid, columns: &[Column]) -> Result<Self, Error> {
        Self::skipping(grid, columns, |_| false)
    }

    /// The sheet without the rows whose number `is_skipped`.
    pub(super) fn skipping(
        grid: &Grid,
        columns: &[Column],
        is_skipped: impl Fn(usize) -> bool,
    ) -> Result<Self, Error> {
        let Some(header) = Header::find(grid, columns) else {
            let names = Vec::from_iter(columns.iter().map(|column| column.name())).join(", ");
            return Err(match grid.text.as_deref().map(str::trim) {
                Some("") => grid.error("the file is empty"),
                _ => grid.error(format!(
                    "no row is a header that names the columns ({names})"
                )),
            });
        };
        let top = header.record.number;
        let located = header
            .locate(columns)
            .map_err(|cause| grid.error_in(top, cause))?;
        let stated = |place: usize| Some(&*(*header.meanings.get(place)?)?.stated);
        let is_ignored = |place| stated(place) == Some(IGNORE);
        grid.check_calculated(|row, place| row >= top && !is_skipped(row) && !is_ignored(place))?;
        let (mut records, mut skipped) = (Vec::new(), Vec::new());
        for record in grid.records(header.separator) {
            let record = record.map_err(|error| error.in_file(&grid.origin))?;
            // Sheets that were joined repeat their header.
            if record.number > top && record.cells().ne(header.record.cells()) {
                check_width(&record, &header).map_err(|cause| grid.error(cause))?;
                match is_skipped(record.number) {
                    true => skipped.push(record),
                    false => records.push(record),
                }
            }
        }
        let cells =
            (records.iter()).flat_map(|row| located.iter().filter_map(|at| row.text_at(at.place)));
        let convention = convention_of(cells, header.separator);
        if ends_in_totals(&records, &located, &convention) {
            records.pop();
        }
        let stated = |meaning: Option<&Meaning>| {
            meaning?.is_used.set(true);
            Some(meaning?.stated.clone())
        };
        Ok(Self {
            convention,
            path: grid.origin.clone(),
            header: header.record,
            located,
            meanings: header.meanings.into_iter().map(stated).collect(),
            hidden: grid.hidden.clone(),
            records,
            skipped,
        })
    }

    /// How many of `columns` a header in `grid` names, or 0 if it lacks a required one. Words
    /// between spaces could be a mere sentence, and don't count.
    pub(super) fn columns_in(grid: &Grid, columns: &[Column]) -> usize {
        let header = Header::find(grid, columns).filter(|it| it.separator != b' ');
        header.map_or(0, |it| it.locate(columns).unwrap_or_default().len())
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = SheetRow<'_>> + Clone {
        self.records.iter().map(|record| self.row(record))
    }

    /// The hidden rows that are left out.
    pub(super) fn skipped_rows(&self) -> impl Iterator<Item = SheetRow<'_>> {
        self.skipped.iter().map(|record| self.row(record))
    }

    fn row<'a>(&'a self, record: &'a Record) -> SheetRow<'a> {
        SheetRow {
            sheet: self,
            record,
        }
    }

    /// The column's cell in each row.
    pub(super) fn cells(&self, column: Column) -> impl Iterator<Item = &str> + Clone {
        self.rows().map(move |row| row.cell(column))
    }

    /// The number of the first hidden row that is not left out.
    pub(super) fn first_hidden_row(&self) -> Option<usize> {
        let mut numbers = self.records.iter().map(|record| record.number);
        numbers.find(|number| self.hidden.rows.contains(number))
    }

    pub(super) fn is_hidden(&self, column: Column) -> bool {
        let is_hidden = |place| self.hidden.columns.iter().any(|it| it.contains(&place));
        self.place(column).is_some_and(is_hidden)
    }

    /// What the user has said that the column is.
    pub(super) fn meaning(&self, column: Column) -> Option<&str> {
        self.meanings.get(self.place(column)?)?.as_deref()
    }

    pub(crate) fn has(&self, column: Column) -> bool {
        self.place(column).is_some()
    }

    /// The unit in the column's heading, as in `weight (kg)`; empty if there is none.
    pub(super) fn unit(&self, column: Column) -> &str {
        self.find(column).map_or("", |located| &located.unit)
    }

    /// The columns that nobody asked for and that the user has not left out, with or without a heading.
    pub(super) fn unread(&self) -> Vec<Column> {
        let widths = self.records.iter().map(Record::width);
        let places = 0..widths.fold(self.header.width(), usize::max);
        let free = places.filter(|&place| self.located.iter().all(|at| at.place != place));
        let is_kept = |&column: &Column| self.meaning(column) != Some(IGNORE);
        free.map(Column::at).filter(is_kept).collect()
    }

    /// Those of them that have a heading, each after it. Their numbers then help to tell the decimal mark.
    pub(crate) fn take_unread(&mut self) -> Vec<(String, Column)> {
        let named = |column| (self.heading(column).to_owned(), column);
        let mut taken = Vec::from_iter(self.unread().into_iter().map(named));
        taken.retain(|(heading, _)| !heading.is_empty());
        for place in taken.iter().filter_map(|(_, column)| column.place) {
            for cell in self.records.iter().filter_map(|it| it.text_at(place)) {
                self.convention.observe(cell);
            }
        }
        taken
    }

    /// A note that lists the columns that are not used, if there are any.
    pub(crate) fn unused_columns(&self) -> Option<Error> {
        let headings = self.unread().into_iter().map(|column| self.heading(column));
        let unused = some_of(headings.filter(|heading| !heading.is_empty()));
        (!unused.is_empty()).then(|| self.error(format!("these columns are not used: {unused}")))
    }

    /// Goes on as if the header lacked `column`, which then counts as unread.
    pub(super) fn ignore(&mut self, column: Column) {
        self.located.retain(|located| located.column != column);
    }

    /// The setting that gives `column` this meaning, for the cause of an error.
    pub(super) fn advice(&self, column: Column, meaning: &str) -> String {
        setting_to("columns", format!("{}={meaning}", self.heading(column)))
    }

    /// Takes the cells that the header gave to one column for those of another.
    pub(super) fn reassign(&mut self, from: Column, to: Column) {
        (self.located.iter_mut().filter(|it| it.column == from)).for_each(|it| it.column = to);
    }

    /// The column's heading as written, or its name if the sheet lacks it.
    pub(super) fn heading(&self, column: Column) -> &str {
        self.place(column)
            .map_or(column.name(), |place| self.header.cell(place))
    }

    /// An error about the header or the sheet as a whole.
    pub(crate) fn error(&self, cause: impl Display) -> Error {
        Error::new(format!("row {}: {cause}", self.header.number)).in_file(&self.path)
    }

    pub(super) fn place(&self, column: Column) -> Option<usize> {
        column.place.or_else(|| Some(self.find(column)?.place))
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
        ["total", "grand total", "sum", "summe", "gesamt"].contains(&&*label)
    };
    let number = |row: &Record, at: &Located| row.number_at(at.place, convention).ok();
    let is_sum = |at: &Located| {
        let sum: f64 = above.iter().filter_map(|row| number(row, at)).sum();
        number(last, at).map(|total| (total - sum).abs() <= 0.005 + 1e-9 * sum.abs())
    };
    let mut sums = located.iter().filter_map(is_sum).peekable();
    last.cells().any(is_label) && sums.peek().is_some() && sums.all(|is_sum| is_sum)
}

/// A comma or a space within a cell that is not quoted moves all later cells to the right.
fn check_width(record: &Record, header: &Header) -> Result<(), String> {
    let (cells, headings) = (record.width(), header.record.cells().len());
    let advice = match header.separator {
        b',' if cells > headings => "put a name or number that holds a comma in quotation marks",
        b' ' if cells != headings => "separate the cells by commas, semicolons or tabs",
        _ => return Ok(()),
    };
    let fault = format!("has {cells} cells, but the header has {headings}");
    Err(format!("row {} {fault}; {advice}", record.number))
}

impl<'a> SheetRow<'a> {
    /// The row's number, from 1, as a spreadsheet shows it.
    pub(crate) fn number_in_file(self) -> usize {
        self.record.number
    }

    /// The cell's text; empty if the sheet lacks the column.
    pub(crate) fn cell(self, column: Column) -> &'a str {
        self.record.cell(self.place(column))
    }

    /// The cell as a spreadsheet shows it, such as a postcode with its leading zero.
    pub(super) fn shown(self, column: Column) -> &'a str {
        self.record.shown(self.place(column))
    }

    /// A column that the sheet lacks lies past the end of every row.
    pub(super) fn place(self, column: Column) -> usize {
        self.sheet.place(column).unwrap_or(usize::MAX)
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
        let number = self
            .record
            .number_at(self.place(column), &self.sheet.convention);
        match self.checked(column, number)? {
            number if number.is_finite() => Ok(number),
            _ => Err(self.refuse(column, "is not a finite number")),
        }
    }

    /// The `value` that was made of a cell that must be filled, or else the error with its fault.
    pub(super) fn checked<T>(self, column: Column, value: Result<T, String>) -> Result<T, Error> {
        self.text(column)?;
        value.map_err(|fault| self.refuse(column, fault))
    }

    /// As [`Self::number`], but `None` for an empty cell.
    pub(crate) fn optional_number(self, column: Column) -> Result<Option<f64>, Error> {
        let is_filled = !self.cell(column).is_empty();
        is_filled.then(|| self.number(column)).transpose()
    }

    /// The number in a cell that must be filled, within the limits of `quantity`.
    pub(super) fn quantity(self, column: Column, quantity: Quantity) -> Result<f64, Error> {
        let number = self
            .record
            .number_at(self.place(column), &self.sheet.convention);
        self.checked(column, number.and_then(|it| quantity.check(it)))
    }

    /// An error that names the file, this row and the column.
    pub(crate) fn error(self, column: Column, cause: impl Display) -> Error {
        let (row, heading) = (self.record.number, quote(self.sheet.heading(column)));
        Error::new(format!("row {row}, column {heading}: {cause}")).in_file(&self.sheet.path)
    }

    /// An error that quotes the cell, followed by its `fault`.
    pub(super) fn refuse(self, column: Column, fault: impl Display) -> Error {
        self.error(column, format!("{} {fault}", quote(self.cell(column))))
    }

    /// As [`Self::refuse`], for a column that may be something else than its heading suggests.
    pub(super) fn unreadable(self, column: Column, fault: impl Display) -> Error {
        let ignore = self.sheet.advice(column, IGNORE);
        self.refuse(
            column,
            format!("{fault}. To plan without the column, give {ignore}"),
        )
    }
}

/// A name for a cell of a CSV file. An apostrophe goes before whatever a spreadsheet would take for
/// a formula, and before an apostrophe, so that taking one off always gives the name back.
pub(crate) fn as_text(name: &str) -> String {
    let signs = ['=', '+', '-', '@', '＝', '＋', '－', '＠', '\''];
    let risky = name.starts_with(['\t', '\r', '\n']) || name.trim_start().starts_with(signs);
    format!("{}{name}", if risky { "'" } else { "" })
}
