//! Which stops may be skipped, what a visit earns, and which stops are done already.

use super::items::{Items, amount, is_other_unit};
use super::warnings::Warnings;
use super::windows::is_blank;
use crate::Error;
use crate::formats::text::quote;
use crate::sheets::sheet::units::is_among;
use crate::sheets::sheet::{Column, Sheet, SheetRow};

#[rustfmt::skip]
mod columns {
    use super::Column;

    pub const OPTIONAL: Column = Column::optional(&["optional", "is optional", "skippable"]);
    pub const REQUIRED: Column = Column::optional(&[
        "required", "must", "is required", "must visit", "mandatory",
    ]);
    pub const PRIZE: Column = Column::optional(&["prize", "visit prize", "reward"]);
    pub const DONE: Column = Column::optional(&["done"]);
}
pub(super) use columns::{DONE, OPTIONAL, PRIZE, REQUIRED};

/// For each stop, its prize if it is optional. A unit of the prizes becomes that of the `items`.
pub(super) fn prizes(
    sheet: &Sheet,
    items: &mut Items,
    warnings: &mut Warnings,
) -> Result<Vec<Option<f64>>, Error> {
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
    for (row, is_optional) in sheet.rows().zip(optional_stops(sheet, warnings)?) {
        let prize = match is_blank(row.cell(PRIZE)) {
            true => 0.0,
            false => amount(sheet, row, PRIZE, unit, warnings)?,
        };
        if prize > 0.0 && !is_optional {
            let doubt = match sheet.has(OPTIONAL) || sheet.has(REQUIRED) {
                true => "is not counted, since every trip visits this stop",
                false => {
                    "is not counted, since no column `optional` says that the stop may be skipped"
                }
            };
            warnings.about(row, PRIZE, doubt);
        }
        prizes.push(is_optional.then_some(prize));
    }
    let has_optional = prizes.iter().any(Option::is_some);
    if has_optional && items.all.is_empty() && prizes.iter().flatten().all(|&it| it == 0.0) {
        warnings.add(sheet.error(
            "every stop stays required, since with neither prizes nor items no optional stop \
             would be worth a visit; give those stops a `prize`",
        ));
        prizes.fill(None);
    }
    Ok(prizes)
}

/// Whether each stop may be skipped. Home never may.
fn optional_stops(sheet: &Sheet, warnings: &mut Warnings) -> Result<Vec<bool>, Error> {
    let away = || sheet.rows().skip(1);
    let says = |expected| away().any(|row| answer(row, REQUIRED) == Ok(Some(expected)));
    let [says_yes, says_no] = [true, false].map(|it| says(it) && !sheet.has(OPTIONAL));
    let mut optional = vec![false];
    for row in away() {
        optional.push(match (answer(row, OPTIONAL)?, answer(row, REQUIRED)?) {
            (Some(optional), Some(required)) if optional == required => {
                let other = quote(sheet.heading(OPTIONAL));
                return Err(row.refuse(REQUIRED, format!("contradicts the column {other}")));
            }
            (Some(optional), _) => optional,
            (None, Some(required)) => !required,
            (None, None) if says_yes && says_no => {
                let doubt = "is neither yes nor no, so the stop is taken to be required";
                warnings.about(row, REQUIRED, doubt);
                false
            }
            // Someone who only ticks the required stops leaves the cells of the others empty.
            (None, None) => says_yes,
        });
    }
    Ok(optional)
}

/// Whether the sheet marks each stop as done. A column with text but no yes or no means
/// something else.
pub(super) fn done(sheet: &mut Sheet) -> Result<Vec<bool>, Error> {
    let answers = || sheet.rows().map(|row| answer(row, DONE));
    if answers().any(|it| it.is_err()) && !answers().any(|it| matches!(it, Ok(Some(_)))) {
        sheet.ignore(DONE);
    }
    (sheet.rows().map(|row| Ok(answer(row, DONE)? == Some(true)))).collect()
}

/// Yes, no, or `None` for an empty cell. pandas writes 1 as `1.0` in a column with gaps.
fn answer(row: SheetRow, column: Column) -> Result<Option<bool>, Error> {
    const YES: &str = "yes y true t 1 x ✓ ✔ ☑ ja j wahr oui vrai si sí";
    const NO: &str = "no n false f 0 ☐ nein nee falsch non faux";
    let cell = row.cell(column);
    let word = match cell.split_once(['.', ',']) {
        Some((whole, zeros)) if zeros.bytes().all(|byte| byte == b'0') => whole,
        _ => cell,
    };
    let says_optional = is_among(word, "optional");
    if is_among(word, YES) {
        Ok(Some(true))
    } else if is_among(word, NO) {
        Ok(Some(false))
    } else if is_blank(cell) {
        Ok(None)
    } else if column != DONE && (says_optional || is_among(word, "required must mandatory")) {
        Ok(Some(says_optional == (column == OPTIONAL)))
    } else {
        Err(row.refuse(column, "is neither yes nor no"))
    }
}
