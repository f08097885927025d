//! Where a square table has its labels and its values.

use std::collections::HashSet;

use super::table::is_value;
use crate::Error;
use crate::formats::decimal_marks::is_number;
use crate::sheets::import::names::{Labelling, Names};
use crate::sheets::sheet::Grid;
use crate::sheets::sheet::records::Record;

/// So many rows decide which separator a table has.
pub(super) const SAMPLED_ROWS: usize = 20;

/// A grid that is read as a table with a row and a column for each stop.
pub(super) struct Square<'a> {
    pub(super) grid: &'a Grid,
    pub(super) stops: &'a Names,
    pub(super) separator: u8,
}

/// A stop, and the place of its column in a row of values.
type Placed = (usize, usize);

pub(super) struct Layout<'a> {
    pub(super) labelling: &'a Labelling,
    pub(super) header: Option<Record>,
    /// The last row above the values.
    pub(super) top: usize,
    /// The stops in the order of the columns.
    pub(super) columns: Vec<Placed>,
    pub(super) width: usize,
    /// The heading above the rows' labels.
    pub(super) corner: String,
    /// The place of the rows' labels.
    pub(super) label: Option<usize>,
    /// Where the rows have no labels, the stop of each in turn; `None` for another place.
    pub(super) order: Vec<Option<usize>>,
}

/// The stops that the cells of `row` name.
fn stops_in(row: &Record, labelling: &Labelling) -> Vec<Placed> {
    let placed = |(place, cell)| Some((labelling.find(cell)?, place));
    row.cells().enumerate().filter_map(placed).collect()
}

fn values_in(row: &Record) -> usize {
    row.cells().filter(|cell| is_value(cell)).count()
}

impl<'a> Square<'a> {
    /// Takes the separator that gives the most values.
    pub(super) fn new(grid: &'a Grid, stops: &'a Names) -> Self {
        let sample = |separator| grid.records(separator).take(SAMPLED_ROWS).flatten();
        let values = |&it: &u8| sample(it).map(|row| values_in(&row)).sum::<usize>();
        let best = grid.separators().iter().copied().rev().max_by_key(values);
        Self {
            grid,
            stops,
            separator: best.unwrap_or(b','),
        }
    }

    /// The rows below the one with the number `top`. A large table is read again for each step, since
    /// its cells as text would fill the memory.
    pub(super) fn below(&self, top: usize) -> impl Iterator<Item = Record> {
        let rows = self.grid.records(self.separator).flatten();
        rows.skip_while(move |row| row.number <= top)
    }

    /// How many different stops the cells at `place` name, in the rows below `top`.
    fn stops_at(&self, top: usize, place: usize, labelling: &Labelling) -> usize {
        let stops = self
            .below(top)
            .filter_map(|row| labelling.find(row.cell(place)));
        HashSet::<usize>::from_iter(stops).len()
    }

    /// The layout under the first labelling by which a header names every stop, or else that of a
    /// table without a header.
    pub(super) fn layout(&self) -> Result<Layout<'a>, Error> {
        let (stops, count) = (self.stops, self.stops.all.len());
        let several = count.min(2);
        let starts_table = |row: &Record| {
            // Dashes mean no way in a row of values, but mere padding after a title.
            let starts_row =
                is_value(row.cell(0)) || stops.labellings[0].find(row.cell(0)).is_some();
            let is_figure = |it| is_number(it) || (is_value(it) && it.contains(char::is_numeric));
            let has_values =
                values_in(row) >= several && (starts_row || row.cells().any(is_figure));
            has_values
                || stops
                    .of_tables()
                    .any(|it| stops_in(row, it).len() >= several)
        };
        let Some(first) = self.below(0).find(starts_table) else {
            let cause = "the file holds no table of distances or travel times";
            return Err(Error::new(cause));
        };
        // Where labels are numbers, only the count of rows tells a header from values.
        let is_data = values_in(&first) >= count && self.below(first.number).count() < count;
        let mut fault = None;
        for labelling in stops.of_tables().filter(|_| !is_data) {
            let columns = stops_in(&first, labelling);
            let is_complete =
                !labelling.is_by_position() || is_all_positions(&first, &columns, count);
            if columns.len() >= several && is_complete {
                match fault_of_header(&columns, stops) {
                    None => return Ok(self.with_header(first, columns, labelling)),
                    Some(cause) => fault = fault.or(Some(self.grid.error_in(first.number, cause))),
                }
            }
        }
        fault.map_or_else(|| self.without_header(&first), Err)
    }

    fn without_header(&self, first: &Record) -> Result<Layout<'a>, Error> {
        let (stops, top) = (self.stops, first.number - 1);
        let (count, width) = (stops.all.len(), first.width());
        let names_all = |it: &&Labelling| {
            let has_no_others = || !it.is_by_position() || self.below(top).count() == count;
            width == count + 1 && self.stops_at(top, 0, it) == count && has_no_others()
        };
        let own = &stops.labellings[0];
        let by_name = (width == count + 1 && own.find(first.cell(0)).is_some()).then_some(own);
        let labelling = stops.of_tables().find(names_all).or(by_name);
        if width != count && labelling.is_none() {
            return Err(Error::new(format!(
                "row {} has {width} cells and names no stops, but there are {count} stops; a table \
                 with other places too needs the stops' names or ids above it",
                first.number
            )));
        }
        Ok(Layout {
            labelling: labelling.unwrap_or(own),
            header: None,
            top,
            columns: (0..count).zip(width - count..).collect(),
            width,
            corner: String::new(),
            label: labelling.map(|_| 0),
            order: (0..count).map(Some).collect(),
        })
    }

    fn with_header(
        &self,
        header: Record,
        mut columns: Vec<Placed>,
        labelling: &'a Labelling,
    ) -> Layout<'a> {
        let (top, below) = (header.number, || self.below(header.number));
        let headings = Vec::from_iter(header.cells().filter(|cell| !cell.is_empty()));
        let has_row_for_each = below().count() == headings.len();
        // R leaves out the corner above the rows' labels.
        let lacks_corner = (columns[0].1 == 0 || has_row_for_each)
            && !header.cell(0).is_empty()
            && below().next().map(|row| row.width()) > Some(header.cells().len());
        let shift = usize::from(lacks_corner);
        columns.iter_mut().for_each(|(_, place)| *place += shift);
        let width = header.cells().len() + shift;
        let is_spare = |place: &usize| columns.iter().all(|(_, taken)| taken != place);
        let edges = (0..width).filter(|&place| place < 3 || place + 2 >= width);
        let found = |place| (self.stops_at(top, place, labelling), place);
        let mut corner = edges
            .filter(is_spare)
            .map(found)
            .rev()
            .max_by_key(|it| it.0);
        // A column beside the stops' may hold the values of another place, and no labels.
        corner.take_if(|&mut (found, place)| {
            let has_heading = !lacks_corner && !header.cell(place).is_empty();
            let has_values = || below().all(|row| is_value(row.cell(place)));
            found < columns.len() && has_row_for_each && has_heading && has_values()
        });
        let corner = corner.map(|(_, place)| place);
        Layout {
            labelling,
            top,
            label: corner.filter(|&place| below().any(|row| !row.cell(place).is_empty())),
            order: match has_row_for_each {
                true => headings.iter().map(|it| labelling.find(it)).collect(),
                false => columns.iter().map(|&(stop, _)| Some(stop)).collect(),
            },
            corner: match corner {
                Some(place) if !lacks_corner => header.cell(place).into(),
                _ => String::new(),
            },
            header: Some(header),
            columns,
            width,
        }
    }
}

/// Whether a header counts through all the stops and no further, after at most a corner in words.
fn is_all_positions(header: &Record, columns: &[Placed], count: usize) -> bool {
    columns.iter().map(|&(stop, _)| stop).eq(0..count)
        && columns[count - 1].1 + 1 == header.width()
        && (0..columns[0].1).all(|place| !is_value(header.cell(place)))
}

/// What is wrong with the `columns`, unless they have each stop once.
fn fault_of_header(columns: &[Placed], stops: &Names) -> Option<String> {
    let mut times_named = vec![0; stops.all.len()];
    columns.iter().for_each(|&(stop, _)| times_named[stop] += 1);
    let stop = times_named.iter().position(|&times| times != 1)?;
    Some(match times_named[stop] {
        0 => format!("the stop {} has no column", stops.quoted(stop)),
        _ => format!("the stop {} is used twice", stops.quoted(stop)),
    })
}
