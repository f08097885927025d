//! The sheet of items.

use std::collections::{HashMap, HashSet};

use super::names::{key, tidy};
use super::notes::Notes;
use super::other_columns;
use super::settings::Sheets;
use super::stops::Stops;
use super::vocabulary::of_items::{COLUMNS, ITEM, PROFIT, STOP, WEIGHT};
use super::vocabulary::of_stops::{ADDRESS, CITY, ID, NAME};
use crate::Error;
use crate::formats::decimal_marks::{is_currency_sign, split_currency};
use crate::formats::limits;
use crate::formats::numbers::Quantity;
use crate::formats::text::quote;
use crate::sheets::sheet::{Column, Grid, Sheet, SheetRow};
use crate::thief::Item;

#[derive(Default)]
pub(super) struct Items {
    pub(super) all: Vec<Item>,
    pub(super) names: Vec<String>,
    pub(super) profit_unit: String,
    pub(super) weight_unit: String,
}

pub(super) fn read(
    grid: &Grid,
    stops: &Stops,
    settings: &Sheets,
    notes: &mut Notes,
) -> Result<Items, Error> {
    let mut sheet = settings.sheet(grid, &COLUMNS)?;
    if stops.have_decimal_commas() {
        sheet.expect_decimal_commas();
    }
    other_columns::check_items(&sheet)?;
    other_columns::note_hidden(&sheet, &COLUMNS, notes);
    notes.add(sheet.unused_columns());
    if sheet.rows().len() == 0 {
        notes.add(grid.error("there are no items below the header"));
    } else if stops.names.are_positions && stops.sheet.skipped_rows().next().is_some() {
        return Err(grid.error(
            "the stops need names, since their numbers may or may not count the hidden rows",
        ));
    } else if stops.names.are_positions {
        notes
            .add(grid.error("the stops have no names, so they are numbered from 1, which is home"));
    }
    if sheet.rows().len() > limits::ITEMS {
        return Err(sheet.error(format!("too many items: the limit is {}", limits::ITEMS)));
    }
    let labelling = stops
        .names
        .labelling_of(sheet.rows().map(|row| row.cell(STOP)));
    let mut items = Items {
        profit_unit: sheet.unit(PROFIT).into(),
        weight_unit: sheet.unit(WEIGHT).into(),
        ..Items::default()
    };
    let mut rows_by_name = HashMap::new();
    // The items of a stop that is hidden and left out go with it.
    let labels = stops
        .sheet
        .skipped_rows()
        .flat_map(|row| [NAME, CITY, ADDRESS, ID].map(|it| key(row.cell(it))));
    let skipped = HashSet::<String>::from_iter(labels.filter(|label| !label.is_empty()));
    let is_skipped = |stop: &str| skipped.contains(&key(stop)) && stops.names.find(stop).is_none();
    for row in sheet.rows().filter(|row| !is_skipped(row.cell(STOP))) {
        let (name, city) = (
            row.text(ITEM)?,
            stops.names.stop_in(labelling, row, STOP)? as u32,
        );
        // The timetable could not tell which of the two is picked.
        if let Some(first) = rows_by_name.insert((key(name), city), row.number_in_file()) {
            let fault = format!("is used twice at this stop, first in row {first}; rename one");
            return Err(row.refuse(ITEM, fault));
        }
        items.names.push(tidy(row.shown(ITEM)));
        items.all.push(Item {
            profit: amount(&sheet, row, PROFIT, &mut items.profit_unit)?,
            weight: amount(&sheet, row, WEIGHT, &mut items.weight_unit)?,
            city,
        });
    }
    Ok(items)
}

/// A number that may carry a unit, as `10 kg` and `€60` do. All of a column must have the same.
pub(super) fn amount(
    sheet: &Sheet,
    row: SheetRow,
    column: Column,
    unit: &mut String,
) -> Result<f64, Error> {
    let cell = row.text(column)?;
    let (digits, own) = match (split_currency(cell).1, cell.rsplit_once(' ')) {
        ("", Some((digits, own))) if own.chars().all(char::is_alphabetic) => (digits, own),
        (currency, _) => (cell, currency),
    };
    let value = row.read(column, |record, place| {
        Quantity::Amount.check(match record.text_at(place) {
            Some(_) => sheet.convention().certain_number(digits)?,
            None => record.number_at(place, sheet.convention())?,
        })
    })?;
    if unit.is_empty() {
        *unit = own.into();
    }
    if is_other_unit(own, unit) {
        return Err(row.refuse(
            column,
            format!("is not in {}, as the column is", quote(unit)),
        ));
    }
    Ok(value)
}

/// Whether `own` is surely not the `expected` unit. A heading may say EUR above cells that say €.
pub(super) fn is_other_unit(own: &str, expected: &str) -> bool {
    let is_comparable = is_currency_sign(own) == is_currency_sign(expected);
    !own.is_empty() && is_comparable && !own.eq_ignore_ascii_case(expected)
}
