//! The sheet of items.

use std::collections::HashMap;

use super::names::{key, tidy};
use super::stops::Stops;
use super::warnings::Warnings;
use crate::Error;
use crate::formats::decimal_marks::{is_currency_sign, split_currency};
use crate::formats::limits;
use crate::formats::numbers::Quantity;
use crate::formats::sheet::{Column, Grid, Sheet, SheetRow};
use crate::formats::text::quote;
use crate::thief::Item;

const ITEM: Column = Column::required(&[
    "item",
    "item name",
    "product",
    "article",
    "goods",
    "name",
    "item id",
    "id",
]);
const STOP: Column = Column::required(&[
    "stop",
    "stop name",
    "location",
    "customer",
    "place",
    "site",
    "city",
    "at",
    "stop id",
    "location id",
    "customer id",
    "node id",
    "node",
    "address",
]);
const PROFIT: Column =
    Column::required(&["profit", "value", "revenue", "reward", "prize", "price"]);
const WEIGHT: Column = Column::required(&["weight", "mass", "load", "kg"]);

pub(super) const COLUMNS: [Column; 4] = [ITEM, STOP, PROFIT, WEIGHT];

#[derive(Default)]
pub(super) struct Items {
    pub(super) all: Vec<Item>,
    pub(super) names: Vec<String>,
    pub(super) profit_unit: String,
    pub(super) weight_unit: String,
}

pub(super) fn read(grid: &Grid, stops: &Stops, warnings: &mut Warnings) -> Result<Items, Error> {
    let mut sheet = Sheet::of(grid, &COLUMNS)?;
    if stops.has_decimal_commas {
        sheet.expect_decimal_commas();
    }
    warnings.add(sheet.unused_columns());
    if sheet.rows().len() == 0 {
        warnings.add(grid.error("there are no items below the header"));
    } else if stops.names.are_positions {
        warnings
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
    for row in sheet.rows() {
        let (name, city) = (
            row.text(ITEM)?,
            stops.names.stop_in(labelling, row, STOP)? as u32,
        );
        // The timetable could not tell which of the two is picked.
        if let Some(first) = rows_by_name.insert((key(name), city), row.number_in_file()) {
            let fault = format!("is used twice at this stop, first in row {first}; rename one");
            return Err(row.refuse(ITEM, fault));
        }
        for column in [PROFIT, WEIGHT] {
            // Only a fixed format writes a last decimal of 0, and thousands often end in one.
            let cell = row
                .cell(column)
                .trim_end_matches(|c: char| c.is_alphabetic() || c == ' ');
            if cell.ends_with('0')
                && sheet.convention().assumes_point(cell)
                && split_currency(row.cell(column)).1.is_empty()
            {
                let doubt =
                    "is read with a decimal point; leave the point out if it groups thousands";
                warnings.about(row, column, doubt);
            }
        }
        items.names.push(tidy(name));
        items.all.push(Item {
            profit: amount(row, PROFIT, &mut items.profit_unit)?,
            weight: amount(row, WEIGHT, &mut items.weight_unit)?,
            city,
        });
    }
    Ok(items)
}

/// A number that may carry a unit, as `10 kg` and `€60` do. All of a column must have the same.
fn amount(row: SheetRow, column: Column, unit: &mut String) -> Result<f64, Error> {
    let cell = row.text(column)?;
    let (digits, own) = match (split_currency(cell).1, cell.rsplit_once(' ')) {
        ("", Some((digits, own))) if own.chars().all(char::is_alphabetic) => (digits, own),
        (currency, _) => (cell, currency),
    };
    let value = match digits == cell {
        true => row.quantity(column, Quantity::Amount)?,
        false => row.quantity_in(column, digits, Quantity::Amount)?,
    };
    if unit.is_empty() {
        *unit = own.into();
    }
    // A heading may say EUR above cells that say €.
    let is_comparable = is_currency_sign(own) == is_currency_sign(unit);
    if !own.is_empty() && is_comparable && !own.eq_ignore_ascii_case(unit) {
        return Err(row.refuse(
            column,
            format!("is not in {}, as the column is", quote(unit)),
        ));
    }
    Ok(value)
}
