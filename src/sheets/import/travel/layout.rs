//! Where a square table has its labels and its values.

use std::collections::HashSet;

use super::cells::is_value;
use crate::Error;
use crate::formats::decimal_marks::is_number;
use crate::formats::text::quote;
use crate::sheets::import::names::{Labelling, Names};
use crate::sheets::sheet::records::Record;

pub(super) struct Layout<'a> {
    pub(super) labelling: &'a Labelling,
    pub(super) header: Option<Record>,
    /// The last row above the values.
    pub(super) top: usize,
    /// The stops in the order of the columns, each with its place in a row of values.
    pub(super) columns: Vec<(usize, usize)>,
    width: usize,
    /// The heading above the rows' labels.
    pub(super) corner: String,
    rows: Rows,
}

/// How a row of values tells its stop.
enum Rows {
    LabelledAt(usize),
    /// The stop of each row in turn; `None` for another place.
    InOrder(Vec<Option<usize>>),
}

/// The stops that the cells of `row` name, each with its place.
fn stops_in(row: &Record, labelling: &Labelling) -> Vec<(usize, usize)> {
    let cells = row.cells().enumerate();
    cells
        .filter_map(|(place, cell)| Some((labelling.find(cell)?, place)))
        .collect()
}

impl<'a> Layout<'a> {
    /// The layout under the first of `labellings` by which a header names every stop, or else that of
    /// a table without a header.
    pub(super) fn find<I: Iterator<Item = Record>>(
        rows: impl Fn() -> I,
        stops: &'a Names,
        labellings: impl Iterator<Item = &'a Labelling> + Clone,
    ) -> Result<Self, Error> {
        let (count, several) = (stops.all.len(), stops.all.len().min(2));
        let values_in = |row: &Record| row.cells().filter(|cell| is_value(cell)).count();
        let is_title = |row: &Record| {
            // Dashes mean no way in a row of values, but mere padding after a title.
            let starts_row =
                is_value(row.cell(0)) || stops.labellings[0].find(row.cell(0)).is_some();
            let has_digits = row
                .cells()
                .any(|cell| is_value(cell) && cell.contains(char::is_numeric));
            let has_values = values_in(row) >= several
                && (starts_row || has_digits || row.cells().any(is_number));
            !has_values
                && labellings
                    .clone()
                    .all(|it| stops_in(row, it).len() < several)
        };
        let table = || rows().skip_while(is_title);
        let first = table()
            .next()
            .ok_or_else(|| Error::new("the file holds no table of distances or travel times"))?;
        // Where labels are numbers, only the count of rows tells a header from values.
        let is_data = values_in(&first) >= count && table().count() <= count;
        let mut fault = None;
        for labelling in labellings.clone().filter(|_| !is_data) {
            let columns = stops_in(&first, labelling);
            let is_complete =
                labelling.counts_from.is_none() || is_all_positions(&first, &columns, count);
            if columns.len() >= several && is_complete {
                match check_columns(&first, &columns, stops) {
                    Ok(()) => {
                        return Ok(Self::with_header(first, columns, labelling, || {
                            table().skip(1)
                        }));
                    }
                    Err(error) => fault = fault.or(Some(error)),
                }
            }
        }
        fault.map_or_else(
            || Self::without_header(&first, table, stops, labellings.clone()),
            Err,
        )
    }

    fn without_header<I: Iterator<Item = Record>>(
        first: &Record,
        rows: impl Fn() -> I,
        stops: &'a Names,
        mut labellings: impl Iterator<Item = &'a Labelling>,
    ) -> Result<Self, Error> {
        let (count, width) = (stops.all.len(), first.width());
        let names_all = |it: &&Labelling| {
            stops_at(rows(), 0, it) == count
                && (it.counts_from.is_none() || rows().count() == count)
        };
        let by_name = Some(&stops.labellings[0]).filter(|it| it.find(first.cell(0)).is_some());
        let labelling = (width == count + 1)
            .then(|| labellings.find(names_all).or(by_name))
            .flatten();
        if width != count + usize::from(labelling.is_some()) {
            return Err(Error::new(format!(
                "row {} has {width} cells and names no stops, but there are {count} stops; a table \
                 with other places too needs the stops' names or ids above it",
                first.number
            )));
        }
        Ok(Self {
            header: None,
            top: first.number - 1,
            columns: Vec::from_iter((0..count).zip(usize::from(labelling.is_some())..)),
            width,
            corner: String::new(),
            rows: match labelling {
                Some(_) => Rows::LabelledAt(0),
                None => Rows::InOrder((0..count).map(Some).collect()),
            },
            labelling: labelling.unwrap_or(&stops.labellings[0]),
        })
    }

    fn with_header<I: Iterator<Item = Record>>(
        header: Record,
        mut columns: Vec<(usize, usize)>,
        labelling: &'a Labelling,
        below: impl Fn() -> I,
    ) -> Self {
        let headings = Vec::from_iter(header.cells().filter(|cell| !cell.is_empty()));
        let has_row_for_each = below().count() == headings.len();
        // R leaves out the corner above the rows' labels.
        let lacks_corner = (columns[0].1 == 0 || has_row_for_each)
            && !header.cell(0).is_empty()
            && below()
                .next()
                .is_some_and(|row| row.width() > header.cells().len());
        let shift = usize::from(lacks_corner);
        columns.iter_mut().for_each(|(_, place)| *place += shift);
        let width = header.cells().len() + shift;
        let is_spare = |place: &usize| columns.iter().all(|(_, taken)| taken != place);
        let edges = (0..width).filter(|&place| place < 3 || place + 2 >= width);
        let candidates = edges
            .filter(is_spare)
            .map(|place| (stops_at(below(), place, labelling), place));
        let mut corner = candidates.rev().max_by_key(|&(found, _)| found);
        // A column beside the stops' may hold the values of another place, and no labels.
        corner.take_if(|&mut (found, place)| {
            found < columns.len()
                && has_row_for_each
                && !lacks_corner
                && !header.cell(place).is_empty()
                && below().all(|row| is_value(row.cell(place)))
        });
        let corner = corner.map(|(_, place)| place);
        let rows = match corner {
            Some(place) if below().any(|row| !row.cell(place).is_empty()) => {
                Rows::LabelledAt(place)
            }
            _ if has_row_for_each => {
                Rows::InOrder(headings.iter().map(|it| labelling.find(it)).collect())
            }
            _ => Rows::InOrder(columns.iter().map(|&(stop, _)| Some(stop)).collect()),
        };
        let corner = corner
            .filter(|_| !lacks_corner)
            .map_or("", |place| header.cell(place))
            .into();
        Self {
            labelling,
            top: header.number,
            header: Some(header),
            columns,
            width,
            corner,
            rows,
        }
    }

    /// The number of the header's row, or else of the first row of values.
    pub(super) fn first_row(&self) -> usize {
        self.top + usize::from(self.header.is_none())
    }

    /// The label of a row of values; empty if the rows have none.
    pub(super) fn label_of<'r>(&self, row: &'r Record) -> &'r str {
        match self.rows {
            Rows::LabelledAt(place) => row.cell(place),
            Rows::InOrder(_) => "",
        }
    }

    /// The headings that are neither a stop nor the corner.
    pub(super) fn other_headings(&self) -> impl Iterator<Item = &str> {
        let headings = self.header.iter().flat_map(Record::cells);
        headings
            .filter(|it| !it.is_empty() && *it != self.corner && self.labelling.find(it).is_none())
    }

    /// The stop whose values are in the row at `position`. A table may hold other places too.
    pub(super) fn stop_of(&self, row: &Record, position: usize) -> Result<Option<usize>, Error> {
        let fault = match &self.rows {
            _ if row.width() > self.width => {
                format!(
                    "has {} cells, but the table has {} columns",
                    row.width(),
                    self.width
                )
            }
            &Rows::LabelledAt(place) => return Ok(self.labelling.find(row.cell(place))),
            Rows::InOrder(stops) if position < stops.len() => return Ok(stops[position]),
            Rows::InOrder(_) => format!("is one more than the {} stops", self.columns.len()),
        };
        Err(Error::new(format!("row {} {fault}", row.number)))
    }
}

/// How many different stops the cells at `place` name.
fn stops_at(rows: impl Iterator<Item = Record>, place: usize, labelling: &Labelling) -> usize {
    HashSet::<usize>::from_iter(rows.filter_map(|row| labelling.find(row.cell(place)))).len()
}

/// Whether a header counts through all the stops and no further, after at most a corner in words.
fn is_all_positions(header: &Record, columns: &[(usize, usize)], count: usize) -> bool {
    columns.iter().map(|&(stop, _)| stop).eq(0..count)
        && columns[count - 1].1 + 1 == header.width()
        && (0..columns[0].1).all(|place| !is_value(header.cell(place)))
}

fn check_columns(header: &Record, columns: &[(usize, usize)], stops: &Names) -> Result<(), Error> {
    let mut times_named = vec![0; stops.all.len()];
    columns.iter().for_each(|&(stop, _)| times_named[stop] += 1);
    let Some(stop) = times_named.iter().position(|&times| times != 1) else {
        return Ok(());
    };
    let (row, name) = (header.number, quote(&stops.all[stop]));
    let fault = match times_named[stop] {
        0 => "has no column",
        _ => "is used twice",
    };
    Err(Error::new(format!("row {row}: the stop {name} {fault}")))
}
