//! Which stops may be skipped, what a visit earns, and which stops are done already.

use super::items::{Items, amount, is_other_unit};
use super::stops::Stops;
use super::vocabulary::of_stops::{DONE, OPTIONAL, PRIZE, REQUIRED};
use super::vocabulary::{is_blank, yes_or_no};
use crate::Error;
use crate::formats::text::{is_among, quote};
use crate::sheets::sheet::{Column, IGNORE, Sheet, SheetRow};

/// For each stop, its prize if it is optional. A unit of the prizes becomes that of the `items`.
pub(super) fn prizes(stops: &Stops, items: &mut Items) -> Result<Vec<Option<f64>>, Error> {
    let (sheet, job) = (&stops.sheet, stops.job);
    let unit = &mut items.profit_unit;
    if unit.is_empty() {
        *unit = sheet.unit(PRIZE).into();
    } else if is_other_unit(sheet.unit(PRIZE), unit) {
        let [ours, theirs] = [sheet.unit(PRIZE), unit].map(quote);
        return Err(sheet.error(format!(
            "the prizes are in {ours}, but the items' profits in {theirs}; give both in one unit"
        )));
    }
    let mut prizes = Vec::new();
    for (row, is_optional) in sheet.rows().zip(optional_stops(sheet, stops.home)?) {
        let prize = match is_blank(row.cell(PRIZE)) {
            true => 0.0,
            false => amount(row, PRIZE, unit)?,
        };
        if prize > 0.0 && !sheet.has(OPTIONAL) && !sheet.has(REQUIRED) {
            let fault = "is a prize, but no column `optional` says which stops may be skipped; add \
                         one, or visit all stops with";
            return Err(row.refuse(PRIZE, format!("{fault} {}", sheet.advice(PRIZE, IGNORE))));
        } else if prize > 0.0 && !is_optional {
            let remark = "is not counted, since every trip visits this stop";
            job.note_cell(row, PRIZE, remark);
        }
        prizes.push(is_optional.then_some(prize));
    }
    let has_optional = prizes.iter().any(Option::is_some);
    if has_optional && items.all.is_empty() && prizes.iter().flatten().all(|&it| it == 0.0) {
        job.note(sheet.error(
            "every stop stays required, since with neither prizes nor items no optional stop \
             would be worth a visit; give those stops a `prize`",
        ));
        prizes.fill(None);
    }
    Ok(prizes)
}

/// Whether each stop may be skipped. Home never may.
fn optional_stops(sheet: &Sheet, home: usize) -> Result<Vec<bool>, Error> {
    let away = || sheet.rows().enumerate().filter(|&(stop, _)| stop != home);
    let says = |expected| away().any(|(_, row)| answer(row, REQUIRED) == Ok(Some(expected)));
    let [says_yes, says_no] = [true, false].map(|it| says(it) && !sheet.has(OPTIONAL));
    let mut optional = vec![false; sheet.rows().len()];
    for (stop, row) in away() {
        optional[stop] = match (answer(row, OPTIONAL)?, answer(row, REQUIRED)?) {
            (Some(optional), Some(required)) if optional == required => {
                let other = quote(sheet.heading(OPTIONAL));
                return Err(row.refuse(REQUIRED, format!("contradicts the column {other}")));
            }
            (Some(optional), _) => optional,
            (None, Some(required)) => !required,
            (None, None) if says_yes && says_no => {
                let cause = "the cell is empty, while others say yes and no; write one of the two";
                return Err(row.error(REQUIRED, cause));
            }
            // Someone who only ticks the required stops leaves the cells of the others empty.
            (None, None) => says_yes,
        };
    }
    Ok(optional)
}

/// Whether the sheet marks each stop as done.
pub(super) fn done(sheet: &Sheet) -> Result<Vec<bool>, Error> {
    (sheet.rows().map(|row| Ok(answer(row, DONE)? == Some(true)))).collect()
}

/// Yes, no, or `None` for an empty cell.
fn answer(row: SheetRow, column: Column) -> Result<Option<bool>, Error> {
    let cell = row.cell(column);
    let says_optional = is_among(cell, "optional");
    if yes_or_no(cell).is_some() || is_blank(cell) {
        Ok(yes_or_no(cell))
    } else if column != DONE && (says_optional || is_among(cell, "required must mandatory")) {
        Ok(Some(says_optional == (column == OPTIONAL)))
    } else {
        Err(row.unreadable(column, "is neither yes nor no"))
    }
}
