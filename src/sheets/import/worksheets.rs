//! Which sheet of a workbook holds the stops, the items and the tables of travel. A sheet's name
//! decides, and otherwise its header.

use super::names::Names;
use super::travel;
use super::travel::cells::Caption;
use super::vocabulary::of_items;
use super::vocabulary::of_stops::{self, LAT, POINT, X};
use crate::Error;
use crate::sheets::sheet::units::{Measure, is_among};
use crate::sheets::sheet::{Book, Grid, Sheet};

fn is_called(grid: &Grid, names: &str) -> bool {
    is_among(grid.name.trim(), names)
}

fn is_called_items(grid: &Grid) -> bool {
    is_called(grid, "items item goods products")
}

fn has_items(grid: &Grid) -> bool {
    Sheet::columns_in(grid, &of_items::COLUMNS) > 0
}

/// What the sheet's name says that it measures.
fn measure_of(grid: &Grid) -> Option<Measure> {
    Caption::of(&grid.name, Measure::Distance).measure
}

pub(super) fn stops(book: &Book) -> Result<&Grid, Error> {
    let has_places = |grid: &Grid| {
        Sheet::columns_in(grid, &[LAT, X, POINT]) > 0
            && !has_items(grid)
            && Sheet::columns_in(grid, &of_stops::COLUMNS) > 1
    };
    let could_be_stops = |grid: &Grid| {
        let is_other =
            has_items(grid) || travel::is_list_of_pairs(grid) || measure_of(grid).is_some();
        Sheet::columns_in(grid, &of_stops::COLUMNS) > 0 && !is_other
    };
    book.require(
        "stops",
        &[
            &|grid| is_called(grid, "stops stop"),
            &has_places,
            &could_be_stops,
        ],
    )
}

/// The items in a file that was given for them.
pub(super) fn items(book: &Book) -> Result<&Grid, Error> {
    book.require("items", &[&is_called_items, &has_items])
}

/// The items in the workbook of the `stops`, if it has any.
pub(super) fn items_beside<'a>(book: &'a Book, stops: &Grid) -> Result<Option<&'a Grid>, Error> {
    let has_items = |grid: &Grid| grid.origin != stops.origin && has_items(grid);
    book.find("items", &[&is_called_items, &has_items])
}

/// The table in a file that was given for this `measure`.
pub(super) fn table<'a>(
    book: &'a Book,
    measure: Measure,
    names: &Names,
) -> Result<&'a Grid, Error> {
    let content = &format!("{}s", measure.noun());
    book.require(
        content,
        &[&|grid| measure_of(grid) == Some(measure), &|grid| {
            travel::is_table(grid, names)
        }],
    )
}

/// The tables of travel among a workbook's sheets that are not `taken`, hidden ones last.
pub(super) fn tables_beside<'a>(book: &'a Book, taken: &[&Grid], names: &Names) -> Vec<&'a Grid> {
    let is_free = |grid: &&Grid| taken.iter().all(|other| other.origin != grid.origin);
    let is_table = |grid: &&Grid| is_called(grid, "matrix") || travel::is_table(grid, names);
    let mut tables = Vec::from_iter(book.grids.iter().filter(is_free).filter(is_table));
    tables.sort_by_key(|grid| grid.hidden.sheet);
    tables
}
