//! Excel's workbooks. `calamine` reads the cells, but does not tell which are hidden.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{
    Data, ExcelDateTime, ExcelDateTimeType, NumberFormat, Reader, SheetType, SheetVisible, Xlsx,
};
use quick_xml::events::{BytesStart, Event};
use ssfmt::{DateSystem, FormatOptions};

use super::{Archive, Size, Worksheet, attribute, clock, count, damaged, walk};
use crate::Error;
use crate::formats::limits;
use crate::sheets::sheet::records::{Cell, UNCALCULATED, trimmed};

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read(
    archive: &mut Archive,
    bytes: &[u8],
    size: &mut Size,
) -> Result<Vec<Worksheet>, Error> {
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
    let mut worksheets = Vec::new();
    for listed in book.sheets_metadata().to_vec() {
        let target = parts.get(&listed.name).and_then(|id| targets.get(id));
        if listed.typ != SheetType::WorkSheet {
            continue;
        }
        let target = target.ok_or_else(|| damaged("a worksheet is missing"))?;
        let mut sheet = Worksheet {
            name: listed.name,
            ..Worksheet::default()
        };
        sheet.hidden.sheet = listed.visible != SheetVisible::Visible;
        let part = target
            .strip_prefix('/')
            .map_or(format!("xl/{target}"), String::from);
        find_hidden(archive, &part, &mut sheet)?;
        for region in book
            .merge_cells_by_sheet_name(&sheet.name)
            .map_err(damaged)?
        {
            let [top, left, bottom, right] =
                [region.start.0, region.start.1, region.end.0, region.end.1].map(|it| it as usize);
            sheet
                .merged
                .push([top + 1..bottom + 2, left..right.max(left) + 1]);
        }
        read_cells(&mut book, &mut sheet, is_stale, size)?;
        worksheets.push(sheet);
    }
    Ok(worksheets)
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

fn find_hidden(archive: &mut Archive, part: &str, sheet: &mut Worksheet) -> Result<(), Error> {
    let is_hidden = |tag: &BytesStart, extent| {
        is_set(tag, "hidden") || attribute(tag, extent).is_some_and(|it| it.parse() == Ok(0.0))
    };
    let mut row = 0;
    elements(archive, part, |name, tag| match name {
        "row" => {
            row = count(tag, "r").unwrap_or(row + 1);
            sheet
                .hidden
                .rows
                .extend(is_hidden(tag, "ht").then_some(row));
        }
        "col" if is_hidden(tag, "width") => {
            let ends = count(tag, "min").zip(count(tag, "max"));
            sheet
                .hidden
                .columns
                .extend(ends.map(|(first, last)| first - 1..last));
        }
        _ => {}
    })
}

/// Cells are taken one at a time, so that a stray one far away sets no memory aside.
fn read_cells(
    book: &mut Book,
    sheet: &mut Worksheet,
    is_stale: bool,
    size: &mut Size,
) -> Result<(), Error> {
    let is_1904 = book.has_1904_epoch();
    let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
    let mut put = |(row, place): (u32, u32), cell: Cell| {
        let (number, place) = (row as usize + 1, place as usize);
        sheet.fill([number..number + 1, place..place + 1], &cell, size)
    };
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let (position, value) = (cell.get_position(), Data::from(cell.get_value().clone()));
        let style = cells
            .styles()
            .get(style)
            .filter(|_| (position.1 as usize) < limits::FORMATTED_COLUMNS);
        let format = style.and_then(|style| style.number_format.as_ref());
        if value != Data::Empty {
            let text = match &value {
                Data::DateTime(serial) => serial_in_words(serial, is_1904),
                other => trimmed(&other.to_string()).into(),
            };
            let is_number = matches!(value, Data::Int(_) | Data::Float(_));
            let shown = format.and_then(|format| shown(&value, format, is_1904));
            put(
                position,
                Cell {
                    text,
                    is_number,
                    shown,
                },
            )?;
        }
    }
    drop(cells);
    mark_uncalculated(book, sheet, is_stale, size)
}

fn mark_uncalculated(
    book: &mut Book,
    sheet: &mut Worksheet,
    is_stale: bool,
    size: &mut Size,
) -> Result<(), Error> {
    let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
        let is_missing =
            |value| value == Data::Empty || (is_stale && number_in(&value) == Some(0.0));
        if cell.formula.is_some() && is_missing(cell.value.into()) {
            let (number, place) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
            let mark = Cell {
                text: UNCALCULATED.into(),
                ..Cell::default()
            };
            sheet.fill([number..number + 1, place..place + 1], &mark, size)?;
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
    let date_system = if is_1904 {
        DateSystem::Date1904
    } else {
        DateSystem::Date1900
    };
    let options = FormatOptions {
        date_system,
        ..FormatOptions::default()
    };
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
    format!(
        "{year}-{month:02}-{day:02} {}",
        clock(seconds - days * SECONDS_A_DAY)
    )
}
