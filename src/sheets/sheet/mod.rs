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
use header::Located;
use records::Record;

use crate::Error;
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
    convention: Convention,
}

/// What becomes of the rows that a workbook hides or filters out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum HiddenRows {
    Include,
    Skip,
}

/// One row of a [`Sheet`].
#[derive(Clone, Copy)]
pub(crate) struct SheetRow<'a> {
    sheet: &'a Sheet,
    record: &'a Record,
}

impl Sheet {
    pub(crate) fn read(path: &Path, columns: &[Column]) -> Result<Self, Error> {
        let has_columns = |grid: &Grid| Self::columns_in(grid, columns) > 0;
        Self::of(
            Book::read(path)?.require("table", &[&has_columns])?,
            columns,
        )
    }

    /// The sheet with all its rows, hidden ones too.
    pub(super) fn of(grid: &Grid, columns: &[Column]) -> Result<Self, Error> {
        Self::with_hidden_rows(grid, columns, HiddenRows::Include)
    }

    pub(super) fn with_hidden_rows(
        grid: &Grid,
        columns: &[Column],
        choice: HiddenRows,
    ) -> Result<Self, Error> {
        let in_file = |error: Error| error.in_file(&grid.origin);
        let Some((separator, header)) = header::find(grid, columns) else {
            let names = Vec::from_iter(columns.iter().map(|column| column.name())).join(", ");
            return Err(in_file(Error::new(match grid.is_empty() {
                true => "the file is empty".into(),
                false => format!("no row is a header that names the columns ({names})"),
            })));
        };
        let located = header::locate(grid, &header, columns).map_err(in_file)?;
        let meanings = Vec::from_iter(header::meanings(grid, &header, columns).into_iter().map(
            |meaning| {
                meaning?.is_used.set(true);
                Some(meaning?.stated.clone())
            },
        ));
        let is_skipped = |number| choice == HiddenRows::Skip && grid.hidden.rows.contains(&number);
        let is_ignored = |place| meanings.get(place).and_then(Option::as_deref) == Some(IGNORE);
        grid.check_calculated(|row, place| {
            row >= header.number && !is_skipped(row) && !is_ignored(place)
        })?;
        let (mut rows, mut skipped) = (Vec::new(), Vec::new());
        for record in grid.records(separator) {
            let record = record.map_err(in_file)?;
            // Sheets that were joined repeat their header.
            if record.number > header.number && record.cells().ne(header.cells()) {
                check_width(&record, &header, separator).map_err(in_file)?;
                match is_skipped(record.number) {
                    true => skipped.push(record),
                    false => rows.push(record),
                }
            }
        }
        let cells =
            (rows.iter()).flat_map(|row| located.iter().filter_map(|at| row.text_at(at.place)));
        let convention = convention_of(cells, separator);
        if ends_in_totals(&rows, &located, &convention) {
            rows.pop();
        }
        Ok(Self {
            convention,
            path: grid.origin.clone(),
            header,
            located,
            meanings,
            hidden: grid.hidden.clone(),
            records: rows,
            skipped,
        })
    }

    /// How many of `columns` a header in `grid` names, or 0 if it lacks a required one. Words
    /// between spaces could be a mere sentence, and don't count.
    pub(super) fn columns_in(grid: &Grid, columns: &[Column]) -> usize {
        let found = header::find(grid, columns).filter(|(separator, _)| *separator != b' ');
        let located = found.and_then(|(_, header)| header::locate(grid, &header, columns).ok());
        located.map_or(0, |located| located.len())
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = SheetRow<'_>> + Clone {
        (self.records.iter()).map(|record| SheetRow {
            sheet: self,
            record,
        })
    }

    /// The hidden rows that are left out.
    pub(super) fn skipped_rows(&self) -> impl Iterator<Item = SheetRow<'_>> {
        self.skipped.iter().map(|record| SheetRow {
            sheet: self,
            record,
        })
    }

    /// The number of the first hidden row that is not left out.
    pub(super) fn first_hidden_row(&self) -> Option<usize> {
        let mut numbers = self.records.iter().map(|record| record.number);
        numbers.find(|number| self.hidden.rows.contains(number))
    }

    pub(super) fn is_hidden(&self, column: Column) -> bool {
        let is_hidden = |place| {
            self.hidden
                .columns
                .iter()
                .any(|places| places.contains(&place))
        };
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
        let width = self
            .records
            .iter()
            .fold(self.header.width(), |widest, row| widest.max(row.width()));
        let places = (0..width).filter(|&place| self.located.iter().all(|at| at.place != place));
        places
            .map(Column::at)
            .filter(|&column| self.meaning(column) != Some(IGNORE))
            .collect()
    }

    /// Those of them that have a heading, each after it. Their numbers then help to tell the decimal mark.
    pub(crate) fn take_unread(&mut self) -> Vec<(String, Column)> {
        let mut taken = Vec::from_iter(
            self.unread()
                .into_iter()
                .map(|it| (self.heading(it).to_owned(), it)),
        );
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

    /// Goes on with the setting that gives `column` this meaning.
    pub(super) fn advise(&self, error: Error, column: Column, meaning: &str) -> Error {
        error.setting_to(
            "columns",
            format_args!("{}={meaning}", self.heading(column)),
        )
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

    pub(super) fn convention(&self) -> &Convention {
        &self.convention
    }

    /// Takes into account that another sheet by the same author has decimal commas.
    pub(super) fn expect_decimal_commas(&mut self) {
        self.convention.expect_commas();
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
        matches!(
            &*label,
            "total" | "grand total" | "sum" | "summe" | "gesamt"
        )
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
        self.sheet
            .place(column)
            .map_or("", |place| self.record.cell(place))
    }

    /// The cell as a spreadsheet shows it, such as a postcode with its leading zero.
    pub(super) fn shown(self, column: Column) -> &'a str {
        self.sheet
            .place(column)
            .map_or("", |place| self.record.shown(place))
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
        self.read(column, |record, place| {
            match record.number_at(place, &self.sheet.convention)? {
                number if number.is_finite() => Ok(number),
                _ => Err("is not a finite number".into()),
            }
        })
    }

    /// What `value` makes of a cell that must be filled, given its record and its place there.
    pub(super) fn read<T>(
        self,
        column: Column,
        value: impl FnOnce(&'a Record, usize) -> Result<T, String>,
    ) -> Result<T, Error> {
        self.text(column)?;
        let place = self.sheet.place(column).unwrap_or(0);
        value(self.record, place).map_err(|fault| self.refuse(column, fault))
    }

    /// As [`Self::number`], but `None` for an empty cell.
    pub(crate) fn optional_number(self, column: Column) -> Result<Option<f64>, Error> {
        let is_filled = !self.cell(column).is_empty();
        is_filled.then(|| self.number(column)).transpose()
    }

    /// The number in a cell that must be filled, within the limits of `quantity`.
    pub(super) fn quantity(self, column: Column, quantity: Quantity) -> Result<f64, Error> {
        self.read(column, |record, place| {
            quantity.check(record.number_at(place, &self.sheet.convention)?)
        })
    }

    /// As [`Self::quantity`], for some `digits` within a cell.
    pub(super) fn quantity_in(
        self,
        column: Column,
        digits: &str,
        quantity: Quantity,
    ) -> Result<f64, Error> {
        self.read(column, |_, _| {
            quantity.check(self.sheet.convention.number(digits)?)
        })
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
        let error = self
            .refuse(column, fault)
            .text(". To plan without the column, give ");
        self.sheet.advise(error, column, IGNORE)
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
