//! The limits on what a workbook unpacks to. A small file can stand for gigabytes, through
//! compression, through text that many cells share, and through cells that are marked as repeated.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::damaged;
use crate::Error;
use crate::formats::limits;

pub(super) enum Kind {
    Xlsx,
    Ods,
}

/// The cells and the text of a workbook so far.
#[derive(Default)]
pub(super) struct Size {
    cells: u64,
    bytes: u64,
}

impl Size {
    pub(super) fn add(&mut self, cells: u64, bytes: u64) -> Result<(), Error> {
        self.cells = self.cells.saturating_add(cells);
        self.bytes = self.bytes.saturating_add(bytes);
        let cause = if self.cells > limits::WORKBOOK_CELLS {
            let limit = limits::WORKBOOK_CELLS;
            format!(
                "has more than the limit of {limit} cells, with the empty ones between the others"
            )
        } else if self.bytes > limits::WORKBOOK_BYTES {
            format!(
                "unpacks to more than the limit of {} MiB",
                limits::WORKBOOK_BYTES >> 20
            )
        } else {
            return Ok(());
        };
        Err(Error::new(format!(
            "the workbook {cause}; save the sheets that you need as CSV"
        )))
    }
}

/// Tells the kind of a workbook, if it is within the limits. Every part is unpacked once and
/// dropped, because the sizes that an archive declares need not be true.
pub(super) fn check_archive(bytes: &[u8]) -> Result<Kind, Error> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut size = Size::default();
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let unpacked = io::copy(&mut part.take(limits::WORKBOOK_BYTES + 1), &mut io::sink());
        size.add(0, unpacked.map_err(damaged)?)?;
    }
    if let Ok(content) = archive.by_name("content.xml") {
        return check_repeats(BufReader::new(content)).map(|()| Kind::Ods);
    }
    let has = |name| archive.index_for_name(name).is_some();
    match has("[Content_Types].xml") && !has("xl/workbook.bin") {
        true => Ok(Kind::Xlsx),
        false => Err(Error::new(
            "the file is an archive, but no .xlsx or .ods workbook; unpack it, or save it as one",
        )),
    }
}

/// The reader of `.ods` files fills the rectangle from a table's first cell to its last filled row
/// and column, and copies each repeated cell. This measures all that beforehand.
fn check_repeats(content: impl BufRead) -> Result<(), Error> {
    let mut reader = quick_xml::Reader::from_reader(content);
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut size) = (Vec::new(), Size::default());
    // The rows and columns up to the present cell, and the rectangle that is counted already.
    let (mut rows, mut columns, mut width, mut area) = (0_u64, 0_u64, 0, 0);
    let (mut row_repeats, mut copies) = (1, 0);
    loop {
        buffer.clear();
        let bytes = match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            Event::Start(tag) => match tag.name().0 {
                "table:table" => {
                    (rows, width, area) = (0, 0, 0);
                    0
                }
                "table:table-row" => {
                    row_repeats = count(&tag, "table:number-rows-repeated");
                    (rows, columns, copies) = (rows.saturating_add(row_repeats), 0, 0);
                    0
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let repeats = count(&tag, "table:number-columns-repeated");
                    columns = columns.saturating_add(repeats);
                    let content = content_bytes(&tag);
                    copies = content.map_or(0, |_| repeats.saturating_mul(row_repeats));
                    if content.is_some() {
                        width = columns.max(width);
                        let grown = rows.saturating_mul(width);
                        size.add(grown - std::mem::replace(&mut area, grown), 0)?;
                    }
                    content.unwrap_or(0)
                }
                "text:s" => count(&tag, "text:c"),
                _ => 1,
            },
            Event::Text(text) => text.len() as u64,
            Event::GeneralRef(_) => 4,
            _ => 0,
        };
        size.add(0, bytes.saturating_mul(copies))?;
    }
}

/// The length of the value and formula among a cell's attributes; `None` for an empty cell.
fn content_bytes(cell: &BytesStart) -> Option<u64> {
    let attributes = cell
        .attributes()
        .with_checks(false)
        .flatten()
        .collect::<Vec<_>>();
    (attributes.iter())
        .filter(|it| it.key.0.contains("value") || it.key.0 == "table:formula")
        .map(|it| it.value.len() as u64)
        .reduce(|sum, bytes| sum + bytes)
}

/// An attribute that says how often something is repeated. One that is no number counts as endless.
fn count(tag: &BytesStart, attribute: &str) -> u64 {
    let given = tag.try_get_attribute(attribute).ok().flatten();
    given.map_or(1, |it| it.value.parse().unwrap_or(u64::MAX).max(1))
}
