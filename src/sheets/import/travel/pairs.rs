//! A table with a row for each pair of stops.

use std::collections::BTreeSet;

use super::caption::Caption;
use super::doubts::check_positions;
use super::table::{Leg, NO_WAY, Table};
use crate::Error;
use crate::formats::text::{quote, some_of};
use crate::nearest::nearest;
use crate::sheets::import::names::{Labelling, Names};
use crate::sheets::import::other_columns;
use crate::sheets::import::stops::Stops;
use crate::sheets::import::vocabulary::of_pairs::{COLUMNS, DISTANCE, DURATION, FROM, TO, VALUE};
use crate::sheets::sheet::units::Measure;
use crate::sheets::sheet::{Column, Grid, Sheet};

pub(crate) fn is_list_of_pairs(grid: &Grid) -> bool {
    Sheet::columns_in(grid, &COLUMNS) > 2
}

/// Whether a header names the two ends of a leg. A square table may too, with a stop called Target.
pub(super) fn names_ends(grid: &Grid) -> bool {
    Sheet::columns_in(grid, &[FROM, TO]) > 0
}

/// A pair that is listed in one direction has that value in both. Rows of other places are skipped.
pub(super) fn read(grid: &Grid, stops: &Stops, expected: Measure) -> Result<Vec<Table>, Error> {
    let names = &stops.names;
    let mut sheet = Sheet::of(grid, &COLUMNS)?;
    for column in [DISTANCE, DURATION] {
        if sheet.rows().len() > 0 && sheet.cells(column).all(str::is_empty) {
            sheet.ignore(column);
        }
    }
    other_columns::check_pairs(&sheet, [DISTANCE, DURATION])?;
    if sheet.has(DISTANCE) || sheet.has(DURATION) {
        sheet.ignore(VALUE);
    } else if !sheet.has(VALUE) {
        let cause = "the header has no column `distance` or `duration` with numbers below it";
        return Err(sheet.error(cause));
    }
    stops.job.note(sheet.unused_columns());
    let labels = BTreeSet::from_iter(sheet.cells(FROM).chain(sheet.cells(TO)));
    let others = |labelling: &Labelling| {
        let is_other = |label: &&str| labelling.find(label).is_none();
        Vec::from_iter(labels.iter().copied().filter(is_other))
    };
    // Positions mean nothing in a table that has other places too.
    let known = |labelling: &&Labelling| match others(labelling).len() {
        1.. if labelling.is_by_position() => 0,
        unknown => labels.len() - unknown,
    };
    let labelling = names.of_tables().rev().max_by_key(known);
    let labelling = labelling.unwrap_or(&names.labellings[0]);
    check_positions(grid, labelling, names)?;
    let others = others(labelling);
    if !others.is_empty() {
        let others = some_of(others.iter().copied());
        let note = format!("these places are no stops, so their rows are not used: {others}");
        stops.job.note(grid.error(note));
    }
    let table = |(column, implied): (Column, Option<Measure>)| {
        let expected = implied.unwrap_or(expected);
        let of = |text| Caption::of(text, expected);
        let mut caption = of(sheet.heading(column));
        if let Some(meaning) = sheet.meaning(column) {
            caption = of(meaning).or(caption);
        }
        caption.measure = caption.measure.or(implied);
        let caption = caption.or(of(&grid.name));
        let mut table = Table::new(grid, stops, &caption, expected, || sheet.cells(column))?;
        fill(&mut table, &sheet, column, labelling)?;
        if let Some(leg) = doubtful_one_way(&table, names, &sheet, &others) {
            let [from, to] = leg.map(|stop| names.quoted(stop));
            return Err(sheet.error(format!(
                "no row below leads from {from} to {to}, which may mean no road, or the same as the \
                 way back; add that row{NO_WAY}"
            )));
        } else if let Some(leg) = table.mirror() {
            return Err(sheet.error(lacks(leg, table.measure, names, &others)));
        }
        table.mirror_padding(&Vec::from_iter(0..names.all.len()));
        Ok(table)
    };
    let implied = [Some(Measure::Distance), Some(Measure::Duration), None];
    let columns = [DISTANCE, DURATION, VALUE].into_iter().zip(implied);
    columns.filter(|it| sheet.has(it.0)).map(table).collect()
}

/// A leg that is listed only the other way, unless the list seems meant to give each pair once. It
/// does not if most pairs are listed both ways and differ, nor if one of the `others` is a stray
/// misspelling of either stop.
fn doubtful_one_way(table: &Table, stops: &Names, sheet: &Sheet, others: &[&str]) -> Option<Leg> {
    let ways = |[from, to]: Leg| [table[[from, to]], table[[to, from]]];
    let one_way = || {
        table
            .legs()
            .filter(|&leg| ways(leg).map(f64::is_nan) == [true, false])
    };
    let pairs = || table.legs().filter(|[from, to]| from < to).map(ways);
    let both_ways = || pairs().filter(|[there, back]| !(there + back).is_nan());
    let first = one_way().next()?;
    if both_ways().count() >= one_way().count() && both_ways().any(|[there, back]| there != back) {
        return Some(first);
    }
    let rows = || sheet.cells(FROM).zip(sheet.cells(TO));
    let is_stray = |label: &str| rows().filter(|&(a, b)| a == label || b == label).count() == 1;
    let is_misspelt = |name: &String| nearest(name, others).is_some_and(is_stray);
    let stop = stops.all.iter().position(is_misspelt)?;
    one_way().find(|leg| leg.contains(&stop))
}

/// Enters the values in one column.
fn fill(table: &mut Table, sheet: &Sheet, column: Column, by: &Labelling) -> Result<(), Error> {
    for row in sheet.rows() {
        let stops = by.find(row.text(FROM)?).zip(by.find(row.text(TO)?));
        let Some((from, to)) = stops.filter(|(from, to)| from != to) else {
            continue;
        };
        row.text(column).map_err(|error| error.text(NO_WAY))?;
        let value = table.value(row.record, row.place(column), &sheet.convention);
        let value = row.checked(column, value)?;
        let earlier = std::mem::replace(&mut table[[from, to]], value);
        if !earlier.is_nan() && earlier != value {
            let cause = "this pair of stops is listed twice, with different values";
            return Err(row.error(TO, cause));
        }
    }
    Ok(())
}

/// Says that a leg has no row. One of the `others` may be a misspelling of either stop.
fn lacks(leg: Leg, measure: Measure, stops: &Names, others: &[&str]) -> String {
    let slip = |&stop: &usize| Some((quote(nearest(&stops.all[stop], others)?), stop));
    let advice = match (leg.iter().find_map(slip), some_of(others.iter().copied())) {
        (Some((label, stop)), _) => format!("; is {label} meant for {}?", stops.quoted(stop)),
        (None, _) if others.is_empty() => NO_WAY.into(),
        (None, others) => format!("; these places are no stops: {others}"),
    };
    let (noun, [from, to]) = (measure.noun(), leg.map(|stop| stops.quoted(stop)));
    format!("no row below has the {noun} from {from} to {to}{advice}")
}
