//! The sheet of distances: a square table, with or without names, or a row for each pair of stops.

use std::path::Path;

use super::names::Names;
use crate::Error;
use crate::formats::decimal_marks::is_number;
use crate::formats::limits;
use crate::formats::numbers::Quantity;
use crate::formats::sheet::records::{Record, SEPARATORS, check_line_lengths, records};
use crate::formats::sheet::{Column, Sheet, convention_of};
use crate::formats::text::{self, quote};

const FROM: Column = Column::required(&["from", "origin", "source", "from stop"]);
const TO: Column = Column::required(&["to", "destination", "target", "to stop"]);
const DISTANCE: Column = Column::required(&["distance", "length", "dist", "km"]);

const NO_WAY: &str = "; write inf where there is no way";
/// So many rows decide which separator a table has.
const SAMPLED_ROWS: usize = 20;

/// The distances row by row, in the order of the stops. A missing arc is infinite.
pub(super) fn read(path: &Path, stops: &Names) -> Result<Vec<f64>, Error> {
    if stops.all.len() > limits::MATRIX_CITIES {
        let limit = limits::MATRIX_CITIES;
        let cause = format!("too many stops for a matrix: the limit is {limit}");
        return Err(Error::new(cause).in_file(path));
    }
    let (text, pair_columns) = (text::read(path)?, [FROM, TO, DISTANCE]);
    match Sheet::columns_in(&text, &pair_columns) {
        0 => square(&text, stops).map_err(|error| error.in_file(path)),
        _ => pairs(&Sheet::parse(&text, path, &pair_columns)?, stops),
    }
}

/// A pair that is listed in one direction has that distance in both.
fn pairs(sheet: &Sheet, stops: &Names) -> Result<Vec<f64>, Error> {
    let count = stops.all.len();
    let mut entries = vec![f64::NAN; count * count];
    for row in sheet.rows() {
        let (from, to) = (stops.stop_in(row, FROM)?, stops.stop_in(row, TO)?);
        if !entries[from * count + to].is_nan() {
            return Err(row.error(TO, "this pair of stops is listed twice"));
        } else if from != to {
            entries[from * count + to] = row.quantity(DISTANCE, Quantity::Distance)?;
        }
    }
    match mirror(&mut entries, count) {
        None => Ok(entries),
        Some(pair) => {
            let [from, to] = pair.map(|stop| quote(&stops.all[stop]));
            Err(sheet.error(format!(
                "no row below has the distance from {from} to {to}{NO_WAY}"
            )))
        }
    }
}

/// Fills each unknown distance with that of the way back. Gives a pair that stays unknown.
fn mirror(entries: &mut [f64], count: usize) -> Option<[usize; 2]> {
    for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
        if from == to {
            entries[from * count + to] = 0.0;
        } else if entries[from * count + to].is_nan() {
            entries[from * count + to] = entries[to * count + from];
        }
    }
    let unknown = entries.iter().position(|entry| entry.is_nan())?;
    Some([unknown / count, unknown % count])
}

fn square(text: &str, stops: &Names) -> Result<Vec<f64>, Error> {
    let count = stops.all.len();
    check_line_lengths(text)?;
    let numbers = |separator: &u8| {
        let rows = records(text, *separator).take(SAMPLED_ROWS).flatten();
        rows.map(|row| numbers_in(&row)).sum::<usize>()
    };
    let separator = SEPARATORS
        .into_iter()
        .rev()
        .max_by_key(numbers)
        .unwrap_or(b',');
    // A large table is read again for each step, since its cells as text would fill the memory.
    let rows = || records(text, separator);
    let table = Table::find(|| rows().flatten(), stops)?;
    let cells = (rows().flatten().filter(|row| row.number > table.top))
        .flat_map(|row| (table.columns.iter()).map(move |&(_, place)| row.cell(place).to_owned()));
    let convention = convention_of(cells, separator);
    let mut entries = vec![f64::NAN; count * count];
    let (mut seen, mut blanks, mut first_blank) = (vec![false; count], 0, None);
    let below = rows().filter(|row| row.as_ref().map_or(true, |row| row.number > table.top));
    for (position, row) in below.enumerate() {
        let row = row?;
        let Some(from) = table.stop_of(&row, position, stops)? else {
            continue;
        };
        let refuse = |stop: usize, cause: String| {
            let (row, stop) = (row.number, quote(&stops.all[stop]));
            Error::new(format!("row {row}, column {stop}: {cause}"))
        };
        if std::mem::replace(&mut seen[from], true) {
            let (row, name) = (row.number, quote(&stops.all[from]));
            return Err(Error::new(format!("row {row}: {name} is used twice")));
        }
        for &(to, place) in table.columns.iter().filter(|&&(to, _)| to != from) {
            let cell = row.cell(place);
            if cell.is_empty() {
                blanks += 1;
                first_blank.get_or_insert_with(|| refuse(to, format!("the cell is empty{NO_WAY}")));
                continue;
            }
            let distance = convention
                .number(cell)
                .and_then(|it| Quantity::Distance.check(it));
            entries[from * count + to] =
                distance.map_err(|fault| refuse(to, format!("{} {fault}", quote(cell))))?;
        }
    }
    if let Some(stop) = seen.iter().position(|&seen| !seen) {
        let name = quote(&stops.all[stop]);
        return Err(Error::new(format!("no row has the distances from {name}")));
    }
    // Cells may be empty only in a table that gives each pair once.
    let is_triangle = mirror(&mut entries, count).is_none() && 2 * blanks == count * (count - 1);
    first_blank
        .filter(|_| !is_triangle)
        .map_or(Ok(entries), Err)
}

fn numbers_in(row: &Record) -> usize {
    row.cells().filter(|cell| is_number(cell)).count()
}

/// The stops that the cells of `row` name, each with its place.
fn stops_in(row: &Record, stops: &Names) -> Vec<(usize, usize)> {
    let cells = row.cells().enumerate();
    cells
        .filter_map(|(place, cell)| Some((stops.find(cell)?, place)))
        .collect()
}

/// Where a square table has its numbers.
struct Table {
    /// The last row above them.
    top: usize,
    width: usize,
    /// The stops in the order of the columns, each with its place.
    columns: Vec<(usize, usize)>,
    /// The place of the rows' names. Without them, rows are in the order of the columns.
    names: Option<usize>,
}

impl Table {
    fn find<I: Iterator<Item = Record>>(
        rows: impl Fn() -> I,
        stops: &Names,
    ) -> Result<Self, Error> {
        let (count, several) = (stops.all.len(), stops.all.len().min(2));
        let is_title =
            |row: &Record| numbers_in(row) < several && stops_in(row, stops).len() < several;
        let mut rows = rows().skip_while(is_title);
        let first = rows
            .next()
            .ok_or_else(|| Error::new("the file holds no distances"))?;
        let below = rows.next();
        // Where names are numbers, only the count of rows tells a header from distances.
        let is_data = numbers_in(&first) >= count && below.iter().count() + rows.count() < count;
        match stops_in(&first, stops) {
            columns if columns.len() < several || is_data => Self::without_header(&first, stops),
            columns => Self::with_header(&first, columns, below.as_ref(), stops),
        }
    }

    fn without_header(first: &Record, stops: &Names) -> Result<Self, Error> {
        let (count, width) = (stops.all.len(), first.width());
        let has_names = width == count + 1 && stops.find(first.cell(0)).is_some();
        if width != count + usize::from(has_names) {
            return Err(Error::new(format!(
                "row {} has {width} cells and names no stops, but there are {count} stops",
                first.number
            )));
        }
        Ok(Self {
            top: first.number - 1,
            width,
            columns: Vec::from_iter((0..count).zip(usize::from(has_names)..)),
            names: has_names.then_some(0),
        })
    }

    fn with_header(
        header: &Record,
        mut columns: Vec<(usize, usize)>,
        below: Option<&Record>,
        stops: &Names,
    ) -> Result<Self, Error> {
        let mut times_named = vec![0; stops.all.len()];
        columns.iter().for_each(|&(stop, _)| times_named[stop] += 1);
        if let Some(stop) = times_named.iter().position(|&times| times != 1) {
            let (row, name) = (header.number, quote(&stops.all[stop]));
            let fault = if times_named[stop] == 0 {
                "has no column"
            } else {
                "is used twice"
            };
            return Err(Error::new(format!("row {row}: the stop {name} {fault}")));
        }
        // R leaves out the corner above the rows' names.
        let lacks_corner =
            columns[0].1 == 0 && below.is_some_and(|row| row.width() > header.cells().len());
        columns
            .iter_mut()
            .for_each(|(_, place)| *place += usize::from(lacks_corner));
        let is_spare = |place: &usize| columns.iter().all(|(_, taken)| taken != place);
        let named = below.into_iter().flat_map(|row| stops_in(row, stops));
        // The first row may be that of a stop which this trip lacks.
        let names = named.map(|(_, place)| place).chain([0]).find(is_spare);
        Ok(Self {
            top: header.number,
            width: header.cells().len() + usize::from(lacks_corner),
            names: names.filter(|&place| below.is_some_and(|row| !row.cell(place).is_empty())),
            columns,
        })
    }

    /// The stop whose distances are in the row at `position`. A table may hold other stops too.
    fn stop_of(
        &self,
        row: &Record,
        position: usize,
        stops: &Names,
    ) -> Result<Option<usize>, Error> {
        let fault = match (self.names, self.columns.get(position)) {
            _ if row.width() > self.width => {
                format!(
                    "has {} cells, but the table has {} columns",
                    row.width(),
                    self.width
                )
            }
            (Some(place), _) => return Ok(stops.find(row.cell(place))),
            (None, Some(&(stop, _))) => return Ok(Some(stop)),
            (None, None) => format!("is one more than the {} stops", self.columns.len()),
        };
        Err(Error::new(format!("row {} {fault}", row.number)))
    }
}
