//! Figures from the literature, read from tables: best-known values and published runs.

mod matching;
mod sign;

use std::collections::BTreeSet;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

pub(super) use self::matching::KnownInstance;
use self::matching::{FINGERPRINT, INSTANCE, by_instance};
use self::sign::Objectives;
pub(super) use self::sign::{Scale, doubtful_signs};
use super::best_known::BestKnown;
use crate::Error;
use crate::engine::Score;
use crate::formats::text::some_of;
use crate::nearest::unknown;
use crate::sheets::sheet::{Column, Sheet, SheetRow};

const BEST: Column = Column::required(&["best", "best known", "bks", "optimum", "optimal"]);
/// As in a `summary.csv`, which thus serves as a reference.
const BEST_VIOLATION: Column = Column::optional(&["best_violation"]);
const SOURCE: Column = Column::optional(&["source"]);
/// A table without it has a column for each entrant.
const OBJECTIVE: Column =
    Column::optional(&["objective", "objective value", "tour length", "length"]);
const VIOLATION: Column = Column::optional(&["violation"]);
const ENTRANT: Column =
    Column::optional(&["entrant", "algorithm", "solver", "method", "heuristic"]);

/// What papers, spreadsheets, R and pandas write where there is no figure, besides dashes.
const NO_FIGURE: [&str; 9] = ["na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "?", "/"];

/// Gives each of the `instances` its best-known value, if the sheet has one.
pub(super) fn add_best_known(
    path: &Path,
    instances: &mut [KnownInstance],
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let sheet = Sheet::read(path, &[INSTANCE, BEST, BEST_VIOLATION, SOURCE, FINGERPRINT])?;
    let mut rows = Vec::new();
    for row in sheet.rows().filter(|&row| has_figure(row, BEST)) {
        if Score::new(0.0, violation(row, BEST_VIOLATION)?).is_feasible() {
            rows.push(row);
        }
    }
    let mut own = Vec::new();
    let grouped = by_instance(&rows, instances, "gaps leave out", &mut own)?;
    let mut objectives = Objectives::in_column(BEST);
    for (rows, instance) in grouped.iter().zip(instances) {
        for &row in rows {
            let own = BestKnown::new(objectives.read(row, instance)?, row.cell(SOURCE));
            if own.value != instance.listed.best.get_or_insert(own.clone()).value {
                let cause = format!("an earlier row gives this instance {}", rows[0].cell(BEST));
                return Err(row.error(BEST, cause));
            }
        }
    }
    own.extend(objectives.warning());
    warnings.extend(in_file(own, path));
    Ok(())
}

/// The published runs of `entrant` on each instance.
pub(super) fn runs(
    path: &Path,
    entrant: &str,
    instances: &[KnownInstance],
    warnings: &mut Vec<String>,
) -> Result<Vec<Vec<Score>>, Error> {
    let mut sheet = Sheet::read(
        path,
        &[INSTANCE, OBJECTIVE, VIOLATION, ENTRANT, FINGERPRINT],
    )?;
    let others = sheet.take_unread();
    let mut own = Vec::new();
    let (column, rows) = match sheet.has(OBJECTIVE) {
        true => (OBJECTIVE, rows_of(entrant, &sheet, path, &mut own)?),
        false => (column_of(entrant, &sheet, &others)?, sheet.rows().collect()),
    };
    let (rows, blank): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|&row| has_figure(row, column));

    let loss = format!("`{entrant}` cannot be compared on");
    let grouped = by_instance(&rows, instances, &loss, &mut own)?;
    if let Some(first) = blank.first() {
        own.push(format!(
            "rows without a figure for `{entrant}` are left out: {} in all, from row {}",
            blank.len(),
            first.number_in_file()
        ));
    }
    let labels = others.iter().filter(|(_, other)| *other != column);
    let labels = labels.filter(|(_, other)| grouped.iter().any(|rows| tells_apart(*other, rows)));
    let labels = Vec::from_iter(labels.map(|(heading, _)| heading.as_str()));
    if !labels.is_empty() {
        own.push(format!(
            "rows that differ in {} are pooled as runs of `{entrant}`; if a column names the \
             algorithms, call it `entrant`",
            some_of(&labels)
        ));
    }
    let mut objectives = Objectives::in_column(column);
    let mut runs = Vec::new();
    for (rows, instance) in grouped.into_iter().zip(instances) {
        let score = |row| {
            let objective = objectives.read(row, instance)?;
            Ok(Score::new(objective, violation(row, VIOLATION)?))
        };
        runs.push(rows.into_iter().map(score).collect::<Result<_, Error>>()?);
    }
    own.extend(objectives.warning());
    warnings.extend(in_file(own, path));
    Ok(runs)
}

/// The column that is headed by the entrant's name.
fn column_of(entrant: &str, sheet: &Sheet, others: &[(String, Column)]) -> Result<Column, Error> {
    let headings = || others.iter().map(|(heading, _)| heading.as_str());
    let Some(heading) = spelling_of(entrant, headings()) else {
        return Err(sheet.error(format!(
            "the header needs a column `objective`, or one with the entrant's name: {}",
            unknown("column", entrant, headings())
        )));
    };
    match Vec::from_iter(others.iter().filter(|(it, _)| it == heading))[..] {
        [&(_, column)] => Ok(column),
        _ => Err(sheet.error(format!("several columns are called `{heading}`; keep one"))),
    }
}

/// The entrant's rows. If the sheet names one entrant at most, those are all its rows.
fn rows_of<'a>(
    entrant: &str,
    sheet: &'a Sheet,
    path: &Path,
    warnings: &mut Vec<String>,
) -> Result<Vec<SheetRow<'a>>, Error> {
    let named = BTreeSet::from_iter(sheet.rows().filter_map(|row| row.text(ENTRANT).ok()));
    if named.len() <= 1 {
        return Ok(sheet.rows().collect());
    }
    let Some(name) = spelling_of(entrant, named.iter().copied()) else {
        let cause = unknown("entrant", entrant, named);
        return Err(Error::new(format!("it has rows of several entrants: {cause}")).in_file(path));
    };
    // A sign such as the `+` of `CoCo+` names another algorithm, but these differences are slips.
    let plain = |name: &str| {
        String::from_iter(name.nfkc())
            .to_lowercase()
            .replace([' ', '.', '-', '_'], "")
    };
    let alike = named
        .into_iter()
        .filter(|&other| other != name && plain(other) == plain(name));
    let alike = Vec::from_iter(alike);
    if !alike.is_empty() {
        warnings.push(format!(
            "the rows of {} are left out; if they are runs of `{name}`, spell them so",
            some_of(&alike)
        ));
    }
    let mut rows = Vec::new();
    for row in sheet.rows() {
        // A note below the table names no entrant, and has no figure either.
        if row.cell(ENTRANT) == name || (has_figure(row, OBJECTIVE) && row.text(ENTRANT)? == name) {
            rows.push(row);
        }
    }
    Ok(rows)
}

/// The one of `names` that equals `wanted`, or else the first that differs only in case.
fn spelling_of<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let alike = names.filter(|name| name.to_lowercase() == wanted.to_lowercase());
    alike.min_by_key(|&name| name != wanted)
}

fn has_figure(row: SheetRow, column: Column) -> bool {
    let cell = row.cell(column);
    let is_dashes = cell.chars().all(|c| "-‐‑‒–—−".contains(c));
    !is_dashes && !NO_FIGURE.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

fn violation(row: SheetRow, column: Column) -> Result<f64, Error> {
    let violation = match row.optional_number(column) {
        Err(_) if !has_figure(row, column) => 0.0,
        number => number?.unwrap_or(0.0),
    };
    if violation < 0.0 {
        return Err(row.error(column, "a violation cannot be negative"));
    }
    Ok(violation)
}

/// Whether `column` gives one instance's `rows` different names. Figures, such as a seed, a date or
/// the seconds taken, differ between the runs of a single algorithm too, and so does their feasibility.
fn tells_apart(column: Column, rows: &[SheetRow]) -> bool {
    let is_name = |cell: &&str| {
        cell.starts_with(char::is_alphabetic) && cell.to_lowercase().parse::<bool>().is_err()
    };
    let filled = rows.iter().filter(|&&row| has_figure(row, column));
    let mut names = filled.map(|row| row.cell(column)).filter(is_name);
    names
        .next()
        .is_some_and(|first| names.any(|name| name != first))
}

fn in_file(warnings: Vec<String>, path: &Path) -> impl Iterator<Item = String> {
    let file = path.file_name().unwrap_or_default().display();
    warnings
        .into_iter()
        .map(move |warning| format!("{file}: {warning}"))
}
