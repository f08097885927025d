//! The sheet of items.

use std::collections::{HashMap, HashSet};

use super::names::key;
use super::other_columns;
use super::stops::Stops;
use super::vocabulary::of_items::{COLUMNS, ITEM, PROFIT, STOP, WEIGHT};
use super::vocabulary::of_stops::{ADDRESS, CITY, ID, NAME};
use crate::Error;
use crate::formats::decimal_marks::{is_currency_sign, split_currency};
use crate::formats::limits;
use crate::formats::numbers::Quantity;
use crate::formats::text::{quote, tidy};
use crate::sheets::sheet::{Column, Grid, SheetRow};
use crate::thief::Item;

#[derive(Default)]
pub(super) struct Items {
    pub(super) all: Vec<Item>,
    pub(super) names: Vec<String>,
    pub(super) profit_unit: String,
    pub(super) weight_unit: String,
}

impl Items {
    pub(super) fn read(grid: &Grid, stops: &Stops) -> Result<Self, Error> {
        let (job, names) = (stops.job, &stops.names);
        let mut sheet = job.sheet(grid, &COLUMNS)?;
        if stops.have_decimal_commas() {
            sheet.convention.expect_commas();
        }
        other_columns::check_items(&sheet)?;
        job.note_hidden(&sheet, &COLUMNS);
        job.note(sheet.unused_columns());
        if sheet.rows().len() == 0 {
            job.note(grid.error("there are no items below the header"));
        } else if names.are_positions() && stops.sheet.skipped_rows().next().is_some() {
            return Err(grid.error(
                "the stops need names, since their numbers may or may not count the hidden rows",
            ));
        } else if names.are_positions() {
            let note = "the stops have no names, so they are numbered from 1, which is home";
            job.note(grid.error(note));
        }
        limits::check(sheet.rows().len(), limits::ITEMS, "items").map_err(|it| sheet.error(it))?;
        let labelling = names.labelling_of(sheet.cells(STOP));
        let mut items = Self {
            profit_unit: sheet.unit(PROFIT).into(),
            weight_unit: sheet.unit(WEIGHT).into(),
            ..Self::default()
        };
        let mut rows_by_name = HashMap::new();
        // The items of a stop that is hidden and left out go with it.
        let labels = |row: SheetRow| [NAME, CITY, ADDRESS, ID].map(|it| key(row.cell(it)));
        let mut skipped = HashSet::<_>::from_iter(stops.sheet.skipped_rows().flat_map(labels));
        skipped.retain(|label| !label.is_empty() && names.find(label).is_none());
        for row in sheet
            .rows()
            .filter(|row| !skipped.contains(&key(row.cell(STOP))))
        {
            let (name, label) = (row.text(ITEM)?, row.text(STOP)?);
            let stop = labelling
                .find(label)
                .or_else(|| names.labellings[0].find(label));
            let city = stop.ok_or_else(|| row.refuse(STOP, names.fault(label)))? as u32;
            // The timetable could not tell which of the two is picked.
            if let Some(first) = rows_by_name.insert((key(name), city), row.number_in_file()) {
                let fault = format!("is used twice at this stop, first in row {first}; rename one");
                return Err(row.refuse(ITEM, fault));
            }
            items.names.push(tidy(row.shown(ITEM)));
            items.all.push(Item {
                profit: amount(row, PROFIT, &mut items.profit_unit)?,
                weight: amount(row, WEIGHT, &mut items.weight_unit)?,
                city,
            });
        }
        Ok(items)
    }
}

/// A number that may carry a unit, as `10 kg` and `€60` do. All of a column must have the same.
pub(super) fn amount(row: SheetRow, column: Column, unit: &mut String) -> Result<f64, Error> {
    let cell = row.text(column)?;
    let (digits, own) = match (split_currency(cell).1, cell.rsplit_once(' ')) {
        ("", Some((digits, own))) if own.chars().all(char::is_alphabetic) => (digits, own),
        (currency, _) => (cell, currency),
    };
    let number = match row.record.text_at(row.place(column)) {
        Some(_) => row.sheet.convention.certain_number(digits),
        None => Ok(row.number(column)?),
    };
    let value = row.checked(column, number.and_then(|it| Quantity::Amount.check(it)))?;
    if unit.is_empty() {
        *unit = own.into();
    }
    if is_other_unit(own, unit) {
        let fault = format!("is not in {}, as the column is", quote(unit));
        return Err(row.refuse(column, fault));
    }
    Ok(value)
}

/// Whether `own` is surely not the `expected` unit. A heading may say EUR above cells that say €.
pub(super) fn is_other_unit(own: &str, expected: &str) -> bool {
    let is_comparable = is_currency_sign(own) == is_currency_sign(expected);
    !own.is_empty() && is_comparable && !own.eq_ignore_ascii_case(expected)
}
