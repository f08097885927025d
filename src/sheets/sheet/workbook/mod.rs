//! The worksheets of an `.xlsx` or `.ods` file as rows of cells.
//!
//! A number keeps its exact value. A time or a date becomes text in a form that has one meaning,
//! `08:30:00` or `2031-05-06 08:30:00`, whatever format the spreadsheet shows it in.

mod size;

use std::fmt::Display;
use std::io::Cursor;

use calamine::{
    Data, DataRef, ExcelDateTime, ExcelDateTimeType, Ods, Reader, SheetType, SheetVisible, Xlsx,
};

use super::records::{Record, trimmed};
use crate::Error;
use size::{Kind, Size};

/// What stands for a formula whose result the file does not hold, as when a script wrote it.
const UNCALCULATED: &str = "=(a formula that was never calculated)";
const MILLISECONDS_A_DAY: f64 = 86_400_000.0;

/// The name and the rows of each worksheet that has any. A hidden one is left out unless it
/// `is_wanted`.
pub(super) fn read(
    bytes: &[u8],
    is_wanted: &dyn Fn(&str) -> bool,
) -> Result<Vec<(String, Vec<Record>)>, Error> {
    let names = |sheets: &[calamine::Sheet]| {
        let is_read = |sheet: &&calamine::Sheet| {
            sheet.typ == SheetType::WorkSheet
                && (sheet.visible == SheetVisible::Visible || is_wanted(&sheet.name))
        };
        Vec::from_iter(
            sheets
                .iter()
                .filter(is_read)
                .map(|sheet| sheet.name.clone()),
        )
    };
    let (mut worksheets, mut size) = (Vec::new(), Size::default());
    match size::check_archive(bytes)? {
        Kind::Xlsx => {
            let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
            for name in names(book.sheets_metadata()) {
                let records = xlsx_rows(&mut book, &name, &mut size)?;
                worksheets.push((name, records));
            }
        }
        Kind::Ods => {
            let mut book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
            for name in names(book.sheets_metadata()) {
                let records = ods_rows(&mut book, &name)?;
                worksheets.push((name, records));
            }
        }
    }
    for (_, records) in &mut worksheets {
        records.retain(Record::has_content);
    }
    worksheets.retain(|(_, records)| !records.is_empty());
    match worksheets.is_empty() {
        true => Err(Error::new("the workbook is empty")),
        false => Ok(worksheets),
    }
}

fn damaged(cause: impl Display) -> Error {
    let cause = crate::formats::text::quote(&cause.to_string());
    Error::new(format!("the workbook cannot be read: {cause}"))
}

/// Cells are taken one at a time, so that a stray one far away sets no memory aside.
fn xlsx_rows(
    book: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    size: &mut Size,
) -> Result<Vec<Record>, Error> {
    let is_1904 = book.has_1904_epoch();
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let mut records: Vec<Record> = Vec::new();
    while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
        let value = match cell.value {
            DataRef::Empty if cell.formula.is_none() => continue,
            DataRef::Empty => Data::String(UNCALCULATED.into()),
            value => value.into(),
        };
        let (number, place) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
        let mut record = (records.pop_if(|last| last.number == number))
            .unwrap_or_else(|| Record::numbered(number));
        let is_in_order = records.last().is_none_or(|last| last.number < number);
        let gap = place
            .checked_sub(record.cells().len())
            .filter(|_| is_in_order);
        let gap = gap.ok_or_else(|| damaged("its cells are out of order"))?;
        let bytes = match &value {
            Data::String(text) => text.len(),
            _ => 0,
        };
        size.add(gap as u64 + 1, bytes as u64)?;
        (0..gap).for_each(|_| record.push(""));
        push(&mut record, &value, is_1904);
        records.push(record);
    }
    Ok(records)
}

fn ods_rows(book: &mut Ods<Cursor<&[u8]>>, name: &str) -> Result<Vec<Record>, Error> {
    let range = book.worksheet_range(name).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or_default();
    let rows = (top as usize + 1..)
        .zip(range.rows())
        .map(|(number, cells)| {
            let mut record = Record::numbered(number);
            (0..left).for_each(|_| record.push(""));
            let last = cells.iter().rposition(|cell| *cell != Data::Empty);
            for cell in &cells[..last.map_or(0, |last| last + 1)] {
                push(&mut record, cell, false);
            }
            record
        });
    Ok(rows.filter(Record::has_content).collect())
}

fn push(record: &mut Record, cell: &Data, is_1904: bool) {
    match cell {
        Data::Int(value) => record.push_number(*value as f64),
        Data::Float(value) => record.push_number(*value),
        Data::DateTime(serial) => record.push(&serial_in_words(serial, is_1904)),
        Data::DateTimeIso(date) if date.len() == "2031-05-06".len() && !date.contains(':') => {
            record.push(&format!("{date} 00:00:00"));
        }
        Data::DurationIso(text) => record.push(&iso_as_clock(text).unwrap_or_else(|| text.clone())),
        other => record.push(trimmed(&other.to_string())),
    }
}

/// Excel counts days. A count within the first month is a time or a duration, and no real date.
fn serial_in_words(serial: &ExcelDateTime, is_1904: bool) -> String {
    const LAST_DAY: f64 = 2_958_465.0;
    let milliseconds = (serial.as_f64() * MILLISECONDS_A_DAY).round();
    let days = (milliseconds / MILLISECONDS_A_DAY).floor();
    if serial.is_duration() || !(32.0..LAST_DAY).contains(&days) {
        return clock(milliseconds);
    }
    let date = ExcelDateTime::new(days, ExcelDateTimeType::DateTime, is_1904);
    let (year, month, day, ..) = date.to_ymd_hms_milli();
    let time = clock(milliseconds - days * MILLISECONDS_A_DAY);
    format!("{year}-{month:02}-{day:02} {time}")
}

/// `PT08H30M00S`, as OpenDocument stores every time.
fn iso_as_clock(text: &str) -> Option<String> {
    let (hours, rest) = text.strip_prefix("PT")?.split_once('H')?;
    let (minutes, seconds) = rest.strip_suffix('S')?.split_once('M')?;
    let [hours, minutes, seconds] = [hours, minutes, seconds].map(|part| part.parse::<f64>().ok());
    Some(clock(
        ((hours? * 3600.0 + minutes? * 60.0 + seconds?) * 1000.0).round(),
    ))
}

fn clock(milliseconds: f64) -> String {
    let (sign, all) = (
        if milliseconds < 0.0 { "-" } else { "" },
        milliseconds.abs() as u64,
    );
    let (hours, minutes, seconds) = (all / 3_600_000, all / 60_000 % 60, all / 1000 % 60);
    match all % 1000 {
        0 => format!("{sign}{hours:02}:{minutes:02}:{seconds:02}"),
        rest => format!("{sign}{hours:02}:{minutes:02}:{seconds:02}.{rest:03}"),
    }
}
