//! Excel's workbooks. `calamine` reads the cells, but does not tell which are hidden.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{
    Data, ExcelDateTime, ExcelDateTimeType, NumberFormat, Reader, SheetType, SheetVisible, Xlsx,
};
use quick_xml::events::{BytesStart, Event};
use ssfmt::{DateSystem, FormatOptions};

use super::{Archive, Worksheets, attribute, clock, count, damaged, walk};
use crate::Error;
use crate::formats::limits;
use crate::sheets::sheet::grid::Hidden;
use crate::sheets::sheet::records::{Cell, UNCALCULATED, trimmed};

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read(archive: &mut Archive, bytes: &[u8]) -> Result<Worksheets, Error> {
    let mut book = Book::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut targets, mut parts, mut is_stale) = (HashMap::new(), HashMap::new(), false);
    for part in ["xl/_rels/workbook.xml.rels", "xl/workbook.xml"] {
        elements(archive, part, |name, tag| match name {
            "Relationship" => targets.extend(attribute(tag, "Id").zip(attribute(tag, "Target"))),
            "sheet" => parts.extend(attribute(tag, "name").zip(attribute(tag, "id"))),
            // A script that calculates nothing asks the spreadsheet to do so, and stores 0 meanwhile.
            "calcPr" => is_stale = is_set(tag, "fullCalcOnLoad"),
            _ => {}
        })?;
    }
    let (mut sheets, mut all) = (Worksheets::default(), book.sheets_metadata().to_vec());
    all.retain(|listed| listed.typ == SheetType::WorkSheet);
    for listed in all {
        let target = parts.get(&listed.name).and_then(|id| targets.get(id));
        let target = target.ok_or_else(|| damaged("a worksheet is missing"))?;
        let part = target.strip_prefix('/').map(String::from);
        sheets.present.hidden = hidden(archive, &part.unwrap_or(format!("xl/{target}")))?;
        sheets.present.hidden.sheet = listed.visible != SheetVisible::Visible;
        let merged = book.merge_cells_by_sheet_name(&listed.name);
        let regions = merged.map_err(damaged)?.into_iter();
        sheets.merged = regions.map(|it| region(it.start, it.end)).collect();
        sheets.present.name = listed.name;
        read_cells(&mut book, &mut sheets, is_stale)?;
        sheets.finish()?;
    }
    Ok(sheets)
}

/// The cells between two corners, which count from 0.
fn region((top, left): (u32, u32), (bottom, right): (u32, u32)) -> super::Region {
    let [top, left, bottom, right] = [top, left, bottom, right].map(|it| it as usize);
    [top + 1..bottom + 2, left..right.max(left) + 1]
}

fn elements(
    archive: &mut Archive,
    part: &str,
    mut visit: impl FnMut(&str, &BytesStart),
) -> Result<(), Error> {
    walk(archive, part, |event| {
        if let Event::Start(tag) = event {
            visit(tag.local_name().as_ref(), &tag);
        }
        Ok(())
    })
}

fn is_set(tag: &BytesStart, flag: &str) -> bool {
    matches!(attribute(tag, flag).as_deref(), Some("1" | "true"))
}

fn hidden(archive: &mut Archive, part: &str) -> Result<Hidden, Error> {
    let is_hidden = |tag: &BytesStart, extent| {
        is_set(tag, "hidden") || attribute(tag, extent).is_some_and(|it| it.parse() == Ok(0.0))
    };
    let (mut row, mut hidden) = (0, Hidden::default());
    elements(archive, part, |name, tag| match name {
        "row" => {
            row = count(tag, "r").unwrap_or(row + 1);
            hidden.rows.extend(is_hidden(tag, "ht").then_some(row));
        }
        "col" if is_hidden(tag, "width") => {
            let ends = count(tag, "min").zip(count(tag, "max"));
            hidden.columns.extend(ends.map(|(min, max)| min - 1..max));
        }
        _ => {}
    })?;
    Ok(hidden)
}

/// Cells are taken one at a time, so that a stray one far away sets no memory aside.
fn read_cells(book: &mut Book, sheets: &mut Worksheets, is_stale: bool) -> Result<(), Error> {
    let (name, is_1904) = (sheets.present.name.clone(), book.has_1904_epoch());
    let mut cells = book.worksheet_cells_reader(&name).map_err(damaged)?;
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let (position, value) = (cell.get_position(), Data::from(cell.get_value().clone()));
        let is_formatted = (position.1 as usize) < limits::FORMATTED_COLUMNS;
        let style = cells.styles().get(style).filter(|_| is_formatted);
        let cell = Cell {
            text: match &value {
                Data::Empty => continue,
                Data::DateTime(serial) => serial_in_words(serial, is_1904),
                other => trimmed(&other.to_string()).into(),
            },
            is_number: matches!(value, Data::Int(_) | Data::Float(_)),
            shown: style.and_then(|style| shown(&value, style.number_format.as_ref()?, is_1904)),
        };
        sheets.fill(region(position, position), &cell)?;
    }
    drop(cells);
    // A second reading finds the formulas that have no result.
    let mut cells = book.worksheet_cells_reader(&name).map_err(damaged)?;
    let uncalculated = Cell {
        text: UNCALCULATED.into(),
        ..Cell::default()
    };
    let is_missing = |value| value == Data::Empty || (is_stale && number_in(&value) == Some(0.0));
    while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
        if cell.formula.is_some() && is_missing(cell.value.into()) {
            sheets.fill(region(cell.pos, cell.pos), &uncalculated)?;
        }
    }
    Ok(())
}

fn number_in(value: &Data) -> Option<f64> {
    match value {
        Data::Int(value) => Some(*value as f64),
        Data::Float(value) => Some(*value),
        Data::DateTime(serial) => Some(serial.as_f64()),
        _ => None,
    }
}

/// The value in its format, unless it has none.
fn shown(value: &Data, format: &NumberFormat, is_1904: bool) -> Option<String> {
    let code = match (format.format_id, format.format_code.as_str()) {
        (_, ";;;") => return Some(String::new()),
        (_, "General" | "@") => return None,
        // These two follow the reader's country, which a file does not tell.
        (Some(14), _) => "yyyy-mm-dd",
        (Some(22), _) => "yyyy-mm-dd h:mm",
        (_, code) => code,
    };
    let mut options = FormatOptions::default();
    if is_1904 {
        options.date_system = DateSystem::Date1904;
    }
    ssfmt::format(number_in(value)?, code, &options).ok()
}

/// Excel counts days. A count within the first month is a time or a duration, and no real date.
fn serial_in_words(serial: &ExcelDateTime, is_1904: bool) -> String {
    const SECONDS_A_DAY: f64 = 86_400.0;
    const LAST_DAY: f64 = 2_958_465.0;
    let seconds = (serial.as_f64() * SECONDS_A_DAY * 1e3).round() / 1e3;
    let days = (seconds / SECONDS_A_DAY).floor();
    if serial.is_duration() || !(32.0..LAST_DAY).contains(&days) {
        return clock(seconds);
    }
    let date = ExcelDateTime::new(days, ExcelDateTimeType::DateTime, is_1904);
    let (year, month, day, ..) = date.to_ymd_hms_milli();
    let time = clock(seconds - days * SECONDS_A_DAY);
    format!("{year}-{month:02}-{day:02} {time}")
}
