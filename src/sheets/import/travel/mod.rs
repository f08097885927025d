//! Tables of distances or travel times: a square, or a row for each pair of stops.

mod caption;
mod doubts;
mod layout;
mod pairs;
mod square;
pub(super) mod table;

pub(super) use caption::Caption;
use layout::Square;
pub(super) use pairs::is_list_of_pairs;
pub(super) use table::Table;
use table::{given_unit, unit_setting};

use super::names::Names;
use super::stops::Stops;
use crate::Error;
use crate::error::setting;
use crate::formats::limits;
use crate::formats::text::is_among;
use crate::sheets::sheet::units::Measure::{self, Distance, Duration};
use crate::sheets::sheet::{Book, Grid};

/// At most one table for each [`Measure`], in their order.
pub(super) type Tables = [Option<Table>; 2];

/// The tables that the settings name, or else those among the sheets of the stops' `book` that are
/// not `taken`.
pub(super) fn all(book: &Book, taken: &[&Grid], stops: &Stops) -> Result<Tables, Error> {
    let (settings, mut tables) = (stops.job.settings, Tables::default());
    let given = [given_unit(stops, Distance)?, given_unit(stops, Duration)?];
    // With only a unit of time to go by, a table that does not say what it measures has times.
    let expected = match (given, &settings.durations) {
        ([None, Some(_)], None) => Duration,
        _ => Distance,
    };
    for (source, own, expected) in [
        (&settings.durations, Duration, Duration),
        (&settings.matrix, Distance, expected),
    ] {
        let Some(source) = source else { continue };
        let book = stops.job.book(table_setting(own), source)?;
        let is_called_so = |grid: &Grid| Caption::measure_of(&grid.name) == Some(expected);
        let fits = |grid: &Grid| is_table(grid, &stops.names);
        let grid = book.require(&format!("{}s", expected.noun()), &[&is_called_so, &fits])?;
        let found = read(grid, stops, expected)?;
        if own == Duration && found.iter().all(|table| table.measure == Distance) {
            let cause = "the heading says that these are distances";
            return Err(grid.error(format!("{cause}; give them with {}", setting("matrix"))));
        }
        // Where both sources have the same measure, the one that is meant for it counts.
        for table in found {
            let slot = &mut tables[table.measure as usize];
            if slot.is_none() || table.measure == own {
                *slot = Some(table);
            }
        }
    }
    if settings.durations.is_none() && settings.matrix.is_none() && book.chosen.is_none() {
        let mut grids = Vec::from_iter(&book.grids);
        grids.retain(|grid| taken.iter().all(|other| other.origin != grid.origin));
        grids.retain(|grid| is_among(grid.name.trim(), "matrix") || is_table(grid, &stops.names));
        grids.sort_by_key(|grid| grid.hidden.sheet);
        for grid in grids {
            for table in read(grid, stops, expected)? {
                add_worksheet(&mut tables, table, grid, stops)?;
            }
        }
    }
    for measure in [Distance, Duration] {
        if given[measure as usize].is_some() && tables[measure as usize].is_none() {
            let fault = format!("is for a table of {}s, and there is none", measure.noun());
            return Err(Error::of_setting(unit_setting(measure), fault));
        }
    }
    Ok(tables)
}

/// Takes a table that no setting names. A hidden one yields to one that is there already.
fn add_worksheet(all: &mut Tables, table: Table, grid: &Grid, stops: &Stops) -> Result<(), Error> {
    let (noun, choice) = (table.measure.noun(), setting(table_setting(table.measure)));
    match &mut all[table.measure as usize] {
        Some(_) if grid.hidden.sheet => {}
        _ if !table.is_captioned && stops.times_of_day == Some(true) => {
            let [distance, duration] = ["distance_unit", "duration_unit"].map(setting);
            return Err(grid.error(format!(
                "the values may be distances or travel times; call the sheet `Kilometres` or \
                 `Minutes`, or give their unit with {distance} or {duration}"
            )));
        }
        Some(kept) => {
            let kept = kept.origin.display();
            let cause = format!("{kept} has {noun}s too; choose one table with {choice}");
            return Err(grid.error(cause));
        }
        slot => *slot = Some(table),
    }
    Ok(())
}

/// The tables in a grid. A list of pairs may have both distances and durations. One that does not say
/// what it measures has the `expected` measure.
fn read(grid: &Grid, stops: &Stops, expected: Measure) -> Result<Vec<Table>, Error> {
    let (names, limit) = (&stops.names, limits::MATRIX_CITIES);
    limits::check(names.all.len(), limit, "stops for a matrix").map_err(|it| grid.error(it))?;
    if is_list_of_pairs(grid) || (pairs::names_ends(grid) && !is_table(grid, names)) {
        return pairs::read(grid, stops, expected);
    }
    let square = Square::new(grid, names);
    match square.read(stops, expected) {
        Ok(table) => Ok(vec![table]),
        Err(error) => Err(error
            .in_file(&grid.origin)
            .text(square.advice_on_pairs().unwrap_or_default())),
    }
}

/// Whether a worksheet holds a table of travel between these stops.
fn is_table(grid: &Grid, stops: &Names) -> bool {
    is_list_of_pairs(grid) || Square::new(grid, stops).fits()
}

/// The setting that gives a table of this measure.
fn table_setting(measure: Measure) -> &'static str {
    ["matrix", "durations"][measure as usize]
}
