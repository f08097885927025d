//! The worksheets of an `.xlsx` or `.ods` file as rows of cells.
//!
//! A number keeps its exact value. A time or a date becomes text in a form that has one meaning,
//! `08:30:00` or `2031-05-06 08:30:00`, whatever format the spreadsheet shows it in.
//!
//! A small file can stand for gigabytes, through compression, through text that many cells share, and
//! through cells that are merged or marked as repeated. So all of these count against the limits.

mod ods;
mod xlsx;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, BufReader, Cursor, Read};
use std::mem::take;
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::grid::Grid;
use super::records::{Cell, Record};
use crate::Error;
use crate::formats::limits;
use crate::formats::text::quote;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Each worksheet that has cells.
pub(super) fn read(bytes: &[u8]) -> Result<Vec<Grid>, Error> {
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
    // Every part is unpacked once and dropped, because the sizes that an archive declares need not be true.
    let mut unpacked = Size::default();
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let bytes = io::copy(&mut part.take(limits::WORKBOOK_BYTES + 1), &mut io::sink());
        unpacked.add(0, bytes.map_err(damaged)? as usize)?;
    }
    let has = |name| archive.index_for_name(name).is_some();
    let worksheets = if has("content.xml") {
        ods::read(&mut archive)?
    } else if has("xl/workbook.xml") {
        xlsx::read(&mut archive, bytes)?
    } else {
        return Err(Error::new(
            "the file is an archive, but no .xlsx or .ods workbook; unpack it, or save it as one \
             without a password",
        ));
    };
    match worksheets.grids.is_empty() {
        true => Err(Error::new("the workbook is empty")),
        false => Ok(worksheets.grids),
    }
}

/// The worksheets of a file while they are read. Rows count from 1, and places in a row from 0.
#[derive(Default)]
struct Worksheets {
    /// Those that are finished.
    grids: Vec<Grid>,
    size: Size,
    /// The name of the present one and what it hides.
    present: Grid,
    rows: BTreeMap<usize, Record>,
    merged: Vec<Region>,
}

/// Some rows, and some places in each.
type Region = [Range<usize>; 2];

impl Worksheets {
    fn fill(&mut self, [rows, places]: Region, cell: &Cell) -> Result<(), Error> {
        let bytes = cell.shown.as_ref().map_or(0, String::len);
        for number in rows {
            let row = self.rows.entry(number).or_insert(Record::numbered(number));
            for place in places.clone() {
                let gap = place.saturating_sub(row.cells().len());
                self.size.add(gap + 1, bytes.max(cell.text.len()))?;
                row.set(place, cell);
            }
        }
        Ok(())
    }

    /// Ends the present worksheet. A merged cell fills its region. Words fill only its first column,
    /// since a title or a heading is merged sideways merely to make room.
    fn finish(&mut self) -> Result<(), Error> {
        let is_of_words = |c: char| c.is_alphabetic() && !"AMPamp".contains(c);
        for [rows, mut places] in take(&mut self.merged) {
            let corner = self.rows.get(&rows.start).map(|row| row.get(places.start));
            if let Some(cell) = corner.filter(|cell| !cell.text.is_empty()) {
                if cell.text.contains(is_of_words) {
                    places.end = places.start + 1;
                }
                self.fill([rows, places], &cell)?;
            }
        }
        let (mut grid, rows) = (take(&mut self.present), take(&mut self.rows));
        grid.name = grid.name.replace(char::is_control, " ");
        grid.rows = rows.into_values().filter(Record::has_content).collect();
        self.grids.extend((!grid.rows.is_empty()).then_some(grid));
        Ok(())
    }
}

/// The cells and the text of a workbook so far.
#[derive(Default)]
struct Size {
    cells: u64,
    bytes: u64,
}

impl Size {
    fn add(&mut self, cells: usize, bytes: usize) -> Result<(), Error> {
        self.cells += cells as u64;
        self.bytes += bytes as u64;
        let (cells, mebibytes) = (limits::WORKBOOK_CELLS, limits::WORKBOOK_BYTES >> 20);
        let excess = if self.cells > cells {
            format!("has more than the limit of {cells} cells, with the empty ones between others")
        } else if self.bytes > limits::WORKBOOK_BYTES {
            format!("unpacks to more than the limit of {mebibytes} MiB")
        } else {
            return Ok(());
        };
        let cause = format!("the workbook {excess}; save the sheets that you need as CSV");
        Err(Error::new(cause))
    }
}

fn damaged(cause: impl Display) -> Error {
    let cause = quote(&cause.to_string());
    Error::new(format!("the workbook cannot be read: {cause}"))
}

/// Shows `visit` the XML of one part. An empty element comes as a start and an end.
fn walk(
    archive: &mut Archive,
    part: &str,
    mut visit: impl FnMut(Event) -> Result<(), Error>,
) -> Result<(), Error> {
    let part = archive.by_name(part).map_err(damaged)?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(part));
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    loop {
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            event => visit(event)?,
        }
        buffer.clear();
    }
}

/// The attribute with this name, with or without its prefix.
fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut all = tag.attributes();
    let found = (all.with_checks(false).flatten())
        .find(|it| it.key.0 == name || it.key.local_name().as_ref() == name)?;
    let value = found.normalized_value(quick_xml::XmlVersion::Implicit1_0);
    Some(value.ok()?.into())
}

/// An attribute that counts rows or columns, and so is at least 1.
fn count(tag: &BytesStart, name: &str) -> Option<usize> {
    Some(attribute(tag, name)?.parse::<u32>().ok()?.max(1) as usize)
}

/// `08:30:00`. The hours count on past a day.
fn clock(seconds: f64) -> String {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let all = (seconds.abs() * 1e3).round() as u64;
    let (hours, minutes, seconds) = (all / 3_600_000, all / 60_000 % 60, all / 1000 % 60);
    match all % 1000 {
        0 => format!("{sign}{hours:02}:{minutes:02}:{seconds:02}"),
        rest => format!("{sign}{hours:02}:{minutes:02}:{seconds:02}.{rest:03}"),
    }
}
