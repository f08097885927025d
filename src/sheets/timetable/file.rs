//! The timetable as a file: an Excel workbook if its name says so, and otherwise CSV.

use std::path::Path;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};

use super::{Cell, cells, header};
use crate::Error;
use crate::formats::atomic;
use crate::formats::text::has_ending;
use crate::thief::{Instance, Solution};

const MINUTES_A_DAY: f64 = 1440.0;

/// Refuses a name that promises a kind of workbook that Skerry does not write.
pub(crate) fn check_ending(path: &Path) -> Result<(), Error> {
    if !has_ending(path, "ods fods ots xls xlsm xlsb xltx numbers") {
        return Ok(());
    }
    let cause = "a timetable cannot be written in this form; end its name in .xlsx or .csv, which \
                 every spreadsheet opens";
    Err(Error::new(cause).in_file(path))
}

impl Instance {
    /// Writes the timetable as a workbook if `path` ends in `.xlsx`, and otherwise as CSV. The
    /// endings of other workbooks are refused. It needs the feature `cli`.
    pub fn write_timetable(
        &self,
        solution: &Solution,
        path: impl AsRef<Path>,
    ) -> Result<(), Error> {
        let path = path.as_ref();
        check_ending(path)?;
        let bytes = match has_ending(path, "xlsx") {
            true => workbook(self, solution).map_err(|cause| {
                Error::new(format!("cannot be written as a workbook: {cause}")).in_file(path)
            })?,
            false => self.timetable_csv(solution).into_bytes(),
        };
        atomic::write(path, &bytes)
    }
}

/// Names and notes are stored as text, so none can become a formula.
fn workbook(instance: &Instance, solution: &Solution) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    // A fixed date makes the same trip give the same bytes.
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    book.set_properties(&DocProperties::new().set_creation_datetime(&created));
    let sheet = book.add_worksheet().set_name("Timetable")?;
    sheet.write_row_with_format(0, 0, header(instance, &[]), &Format::new().set_bold())?;
    // With the brackets, hours count on past midnight, as in the CSV file.
    let [clock, decimals] = ["[hh]:mm:ss", "0.00"].map(|code| Format::new().set_num_format(code));
    for (row, cells) in (1..).zip(cells(instance, instance.timetable(solution))) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Text(text) => sheet.write_string(row, column, text)?,
                Cell::Number(value) => {
                    sheet.write_number_with_format(row, column, value, &decimals)?
                }
                Cell::TimeOfDay(minutes) => {
                    let days = (minutes * 60.0).round() / (60.0 * MINUTES_A_DAY);
                    sheet.write_number_with_format(row, column, days, &clock)?
                }
            };
        }
    }
    sheet
        .set_freeze_panes(1, 1)?
        .set_landscape()
        .set_print_fit_to_pages(1, 0)
        .autofit();
    book.save_to_buffer()
}
