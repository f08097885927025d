//! A sheet's text as rows of trimmed cells, for a given separator.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::Error;
use crate::formats::decimal_marks::Convention;
use crate::formats::limits;
use crate::formats::numbers::decimal;

/// In the order in which they are tried. A space stands for any run of spaces.
pub(super) const SEPARATORS: [u8; 5] = *b",;\t| ";

/// What stands for a formula whose result the file does not hold, as when a script wrote it.
pub(crate) const UNCALCULATED: &str = "=(a formula that was never calculated)";

/// One cell of a workbook.
#[derive(Default)]
pub(super) struct Cell {
    /// The value, in a form that has one meaning.
    pub(super) text: String,
    pub(super) is_number: bool,
    /// The value in the cell's format, as the spreadsheet shows it.
    pub(super) shown: Option<String>,
}

/// A row of cells. They share one string, since a sheet may have millions of short ones.
#[derive(Clone, Default)]
pub(crate) struct Record {
    /// From 1, as a spreadsheet counts: empty rows too, and a cell of several lines once.
    pub(crate) number: usize,
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    /// Which cells a workbook holds as numbers, so that their point is surely the decimal mark.
    is_typed: Vec<bool>,
    /// The cells that a workbook shows otherwise than as their text.
    shown: BTreeMap<usize, String>,
}

/// The rows of `text`, which has `\n` line ends, without empty rows and comments.
pub(super) fn records(text: &str, separator: u8) -> impl Iterator<Item = Result<Record, Error>> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut record, mut start, mut number) = (csv::StringRecord::new(), 0, 0);
    let all = std::iter::from_fn(move || {
        match reader.read_record(&mut record) {
            Ok(true) => {}
            Ok(false) => return None,
            Err(error) => return Some(Err(Error::new(error))),
        }
        let end = reader.position().byte() as usize;
        let written = &text[std::mem::replace(&mut start, end)..end];
        let row = written.trim_start_matches('\n');
        number += 1 + written.len() - row.len();
        if row.matches('"').count() % 2 == 1 && row.trim_end().contains('\n') {
            let cause = "a quotation mark is never closed, and would swallow the rows below";
            return Some(Err(Error::new(format!("row {number}: {cause}"))));
        }
        if row.len() > limits::ROW_BYTES {
            return Some(Err(too_long(number)));
        }
        let is_kept = |cell: &&str| separator != b' ' || !cell.is_empty();
        let kept = record.iter().filter(is_kept);
        if kept.clone().nth(limits::ROW_CELLS).is_some() {
            let limit = limits::ROW_CELLS;
            let cause = format!("row {number} has more than the limit of {limit} cells");
            return Some(Err(Error::new(cause)));
        }
        let mut row = Record::numbered(number);
        kept.for_each(|cell| row.push(trimmed(cell)));
        Some(Ok(row))
    });
    all.filter(|record| record.as_ref().map_or(true, Record::has_content))
}

/// Refuses a line that would take many times its size in memory once it is split into cells.
pub(super) fn check_line_lengths(text: &str) -> Result<(), Error> {
    let long = text.lines().position(|line| line.len() > limits::ROW_BYTES);
    long.map_or(Ok(()), |index| Err(too_long(index + 1)))
}

fn too_long(row: usize) -> Error {
    let limit = limits::ROW_BYTES >> 20;
    Error::new(format!("row {row} is longer than the limit of {limit} MiB"))
}

pub(super) fn trimmed(cell: &str) -> &str {
    let bare = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    // After a space, the reader takes quotation marks for part of the text.
    let unquoted = || bare.strip_prefix('"')?.strip_suffix('"');
    (cell.starts_with(' ').then(unquoted).flatten()).map_or(bare, str::trim)
}

impl Record {
    pub(super) fn numbered(number: usize) -> Self {
        Self {
            number,
            ..Self::default()
        }
    }

    fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len() as u32);
    }

    /// Fills a cell of a workbook's row.
    pub(super) fn set(&mut self, place: usize, cell: &Cell) {
        self.ends
            .resize(self.ends.len().max(place + 1), self.text.len() as u32);
        let old = self.range(place);
        let growth = cell.text.len() as i32 - old.len() as i32;
        self.text.replace_range(old, &cell.text);
        for end in &mut self.ends[place..] {
            *end = end.wrapping_add_signed(growth);
        }
        self.is_typed.resize(self.ends.len(), false);
        self.is_typed[place] = cell.is_number;
        match &cell.shown {
            Some(shown) if *shown != cell.text && place < limits::FORMATTED_COLUMNS => {
                self.shown.insert(place, shown.trim().into())
            }
            _ => self.shown.remove(&place),
        };
    }

    pub(super) fn get(&self, place: usize) -> Cell {
        Cell {
            text: self.cell(place).into(),
            is_number: self.text_at(place).is_none(),
            shown: self.shown.get(&place).cloned(),
        }
    }

    /// The cell at `place` as a spreadsheet shows it.
    pub(super) fn shown(&self, place: usize) -> &str {
        self.shown.get(&place).map_or(self.cell(place), |it| it)
    }

    /// The cell at `place`, unless a workbook holds it as a number.
    pub(crate) fn text_at(&self, place: usize) -> Option<&str> {
        (self.is_typed.get(place) != Some(&true)).then(|| self.cell(place))
    }

    /// The number at `place`, which may be infinite, or what is wrong with it.
    pub(crate) fn number_at(&self, place: usize, convention: &Convention) -> Result<f64, String> {
        match self.text_at(place) {
            Some(text) => convention.number(text),
            None => decimal(self.cell(place)).ok_or_else(|| "is not a number".into()),
        }
    }

    /// The cell at `place`; empty if the row ends before it.
    pub(crate) fn cell(&self, place: usize) -> &str {
        &self.text[self.range(place)]
    }

    fn range(&self, place: usize) -> Range<usize> {
        let Some(&end) = self.ends.get(place) else {
            return 0..0;
        };
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before]);
        start as usize..end as usize
    }

    /// All cells, empty ones too.
    pub(crate) fn cells(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.ends.len()).map(|place| self.cell(place))
    }

    /// The number of cells up to the last that is filled.
    pub(crate) fn width(&self) -> usize {
        let last = (0..self.ends.len()).rfind(|&place| !self.cell(place).is_empty());
        last.map_or(0, |last| last + 1)
    }

    pub(super) fn has_content(&self) -> bool {
        let is_rule = self.text.chars().all(|c| "-=_:`".contains(c));
        let is_comment = self.cell(0).starts_with('#') && self.width() == 1;
        !is_comment && !is_rule
    }
}
