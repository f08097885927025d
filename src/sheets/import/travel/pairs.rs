//! A table with a row for each pair of stops.

use std::collections::BTreeSet;

use super::cells::{Caption, Request, Scale};
use super::{NO_WAY, Table, check_positions, labellings, mirror, mirror_padding, positions};
use crate::Error;
use crate::formats::text::{quote, some_of};
use crate::nearest::nearest;
use crate::sheets::import::names::{Labelling, Names};
use crate::sheets::import::notes::Notes;
use crate::sheets::import::other_columns;
use crate::sheets::import::vocabulary::of_pairs::{COLUMNS, DISTANCE, DURATION, FROM, TO, VALUE};
use crate::sheets::sheet::units::Measure;
use crate::sheets::sheet::{Column, Grid, Sheet};

pub(in crate::sheets::import) fn is_list_of_pairs(grid: &Grid) -> bool {
    Sheet::columns_in(grid, &COLUMNS) > 2
}

/// Whether a header names the two ends of a leg. A square table may too, with a stop called Target.
pub(super) fn names_ends(grid: &Grid) -> bool {
    Sheet::columns_in(grid, &[FROM, TO]) > 0
}

/// A pair that is listed in one direction has that value in both. Rows of other places are skipped.
pub(super) fn read(
    grid: &Grid,
    stops: &Names,
    request: Request,
    notes: &mut Notes,
) -> Result<Vec<Table>, Error> {
    let mut sheet = Sheet::of(grid, &COLUMNS)?;
    for column in [DISTANCE, DURATION] {
        if sheet.rows().len() > 0 && sheet.rows().all(|row| row.cell(column).is_empty()) {
            sheet.ignore(column);
        }
    }
    other_columns::check_pairs(&sheet, [DISTANCE, DURATION])?;
    if sheet.has(DISTANCE) || sheet.has(DURATION) {
        sheet.ignore(VALUE);
    } else if !sheet.has(VALUE) {
        return Err(
            sheet.error("the header has no column `distance` or `duration` with numbers below it")
        );
    }
    notes.add(sheet.unused_columns());
    let labels: BTreeSet<_> = sheet
        .rows()
        .flat_map(|row| [FROM, TO].map(|it| row.cell(it)))
        .collect();
    let others = |labelling: &Labelling| {
        Vec::from_iter(
            labels
                .iter()
                .copied()
                .filter(|it| labelling.find(it).is_none()),
        )
    };
    // Positions mean nothing in a table that has other places too.
    let known = |labelling: &&Labelling| match others(labelling).len() {
        1.. if labelling.counts_from.is_some() => 0,
        unknown => labels.len() - unknown,
    };
    let positions = positions(stops);
    let candidates = Vec::from_iter(labellings(stops, &positions));
    let labelling = candidates
        .into_iter()
        .rev()
        .max_by_key(known)
        .unwrap_or(&stops.labellings[0]);
    check_positions(labelling, stops).map_err(|error| error.in_file(&grid.origin))?;
    let others = others(labelling);
    if !others.is_empty() {
        let others = some_of(others.iter().copied());
        notes.add(grid.error(format!(
            "these places are no stops, so their rows are not used: {others}"
        )));
    }
    let mut tables: Vec<Table> = Vec::new();
    for (column, implied) in [
        (DISTANCE, Some(Measure::Distance)),
        (DURATION, Some(Measure::Duration)),
        (VALUE, None),
    ] {
        if !sheet.has(column) {
            continue;
        }
        let expected = implied.unwrap_or(request.measure);
        let mut caption = Caption::of(sheet.heading(column), expected);
        if let Some(meaning) = sheet.meaning(column) {
            caption = Caption::of(meaning, expected).or(caption);
        }
        caption.measure = caption.measure.or(implied);
        let caption = caption.or(Caption::of(&grid.name, expected));
        let cells = || sheet.rows().map(move |row| row.cell(column));
        let scale =
            Scale::new(&caption, request, cells).map_err(|error| error.in_file(&grid.origin))?;
        let mut entries = entries(&sheet, column, scale, labelling, stops.all.len())?;
        if let Some(pair) = doubtful_one_way(&entries, stops, &sheet, &others) {
            let [from, to] = pair.map(|stop| quote(&stops.all[stop]));
            return Err(sheet.error(format!(
                "no row below leads from {from} to {to}, which may mean no road, or the same as the \
                 way back; add that row{NO_WAY}"
            )));
        }
        if let Some(pair) = mirror(&mut entries, stops.all.len()) {
            return Err(sheet.error(lacks(pair, scale.measure, stops, &others)));
        }
        mirror_padding(&mut entries, &Vec::from_iter(0..stops.all.len()));
        tables.push(Table {
            origin: grid.origin.clone(),
            scale,
            entries,
            is_captioned: caption.measure.is_some() || scale.stated.is_some(),
        });
    }
    Ok(tables)
}

/// A pair that is listed only the other way, unless the list seems meant to give each pair once. It
/// does not if most pairs are listed both ways and differ, nor if one of the `others` is a stray
/// misspelling of either stop.
fn doubtful_one_way(
    entries: &[f64],
    stops: &Names,
    sheet: &Sheet,
    others: &[&str],
) -> Option<[usize; 2]> {
    let count = stops.all.len();
    let all = || (0..count * count).map(|at| [at / count, at % count]);
    let ways = |[from, to]: [usize; 2]| [entries[from * count + to], entries[to * count + from]];
    let one_way = || all().filter(|&pair| ways(pair).map(f64::is_nan) == [true, false]);
    let both_ways = || {
        all()
            .filter(|[from, to]| from < to)
            .map(ways)
            .filter(|it| !(it[0] + it[1]).is_nan())
    };
    one_way().next()?;
    if both_ways().count() >= one_way().count() && both_ways().any(|[there, back]| there != back) {
        return one_way().next();
    }
    let rows_with = |label| {
        sheet
            .rows()
            .filter(|row| row.cell(FROM) == label || row.cell(TO) == label)
            .count()
    };
    let is_misspelt =
        |name: &String| nearest(name, others).is_some_and(|label| rows_with(label) == 1);
    let stop = stops.all.iter().position(is_misspelt)?;
    one_way().find(|pair| pair.contains(&stop))
}

/// The values in one column, row by row of the matrix; NaN for a pair that is not listed.
fn entries(
    sheet: &Sheet,
    column: Column,
    scale: Scale,
    labelling: &Labelling,
    count: usize,
) -> Result<Vec<f64>, Error> {
    let mut entries = vec![f64::NAN; count * count];
    for row in sheet.rows() {
        let stops = labelling
            .find(row.text(FROM)?)
            .zip(labelling.find(row.text(TO)?));
        let Some((from, to)) = stops.filter(|(from, to)| from != to) else {
            continue;
        };
        if row.cell(column).is_empty() {
            return Err(row.error(column, format!("the cell is empty{NO_WAY}")));
        }
        let value = row.read(column, |record, place| {
            scale.value(record, place, sheet.convention())
        })?;
        let earlier = std::mem::replace(&mut entries[from * count + to], value);
        if !earlier.is_nan() && earlier != value {
            return Err(row.error(
                TO,
                "this pair of stops is listed twice, with different values",
            ));
        }
    }
    Ok(entries)
}

/// Says that a pair has no row. One of the `others` may be a misspelling of either stop.
fn lacks(pair: [usize; 2], measure: Measure, stops: &Names, others: &[&str]) -> String {
    let slip = pair
        .iter()
        .find_map(|&stop| Some((nearest(&stops.all[stop], others)?, stop)));
    let advice = match (slip, others) {
        (Some((label, stop)), _) => format!(
            "; is {} meant for {}?",
            quote(label),
            quote(&stops.all[stop])
        ),
        (None, []) => NO_WAY.into(),
        (None, _) => format!(
            "; these places are no stops: {}",
            some_of(others.iter().copied())
        ),
    };
    let noun = measure.noun();
    let [from, to] = pair.map(|stop| quote(&stops.all[stop]));
    format!("no row below has the {noun} from {from} to {to}{advice}")
}
