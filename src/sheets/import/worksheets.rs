//! Which sheet of a workbook holds the stops, and which the items. A sheet's name decides, and
//! otherwise its header.

use super::travel::{self, Caption};
use super::vocabulary::of_items;
use super::vocabulary::of_stops::{self, LAT, POINT, X};
use crate::Error;
use crate::formats::text::is_among;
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

pub(super) fn stops(book: &Book) -> Result<&Grid, Error> {
    let has = |grid: &Grid, columns: &[_]| Sheet::columns_in(grid, columns);
    let is_called_so = |grid: &Grid| is_called(grid, "stops stop");
    let has_places = |grid: &Grid| {
        has(grid, &[LAT, X, POINT]) > 0 && !has_items(grid) && has(grid, &of_stops::COLUMNS) > 1
    };
    let could_be_stops = |grid: &Grid| {
        let is_table = travel::is_list_of_pairs(grid) || Caption::measure_of(&grid.name).is_some();
        has(grid, &of_stops::COLUMNS) > 0 && !has_items(grid) && !is_table
    };
    book.require("stops", &[&is_called_so, &has_places, &could_be_stops])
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
