//! TSPTW files in Solomon's columns: number, x, y, demand, ready time, due date and service time.

use super::keywords::{Header, canonical};
use super::raw::RawInstance;
use crate::Error;
use crate::formats::numbers::{decimal, whole};
use crate::formats::text::{filled_lines, words};

const COLUMNS: [&str; 7] = [
    "number",
    "x",
    "y",
    "demand",
    "ready time",
    "due date",
    "service time",
];
const MAX_TITLE_LINES: usize = 30;

const CONVENTION: &str = "Solomon's columns leave the distances open; they are taken as in the \
    published TSPTW matrices: Euclidean, rounded down, then shortened in one pass to meet the \
    triangle inequality";

/// `None` if the text is not of this form.
pub(super) fn scan(text: &str) -> Option<Result<RawInstance<'_>, Error>> {
    // The heading may be a comment.
    let is_heading = |line: &str| {
        ["READY", "DUE"]
            .iter()
            .all(|word| canonical(line).contains(word))
    };
    let heading = text.lines().take(MAX_TITLE_LINES).position(is_heading)? + 1;
    let is_section = |line: &str| canonical(line).contains("SECTION");
    let rows = || filled_lines(text).skip_while(move |(line, _)| *line <= heading);
    if text.lines().take(heading).any(is_section) || words(rows().next()?.1).count() < COLUMNS.len()
    {
        return None;
    }
    Some(fill(
        rows().filter(|(_, row)| !row.eq_ignore_ascii_case("EOF")),
    ))
}

fn fill<'a>(rows: impl Iterator<Item = (usize, &'a str)>) -> Result<RawInstance<'a>, Error> {
    let mut raw = RawInstance::default();
    let mut last_number = None;
    for (line, row) in rows {
        add_row(&mut raw, line, row, &mut last_number).map_err(|error| error.at_line(line))?;
    }
    let count = raw.display.len();
    raw.matrix = shortened(raw.straight_lines().map(f64::floor).collect(), count);
    raw.headers.insert(Header::ProblemKind, (1, "TSPTW"));
    raw.warnings.push(Error::new(format!(
        "{count} cities were read. {CONVENTION}"
    )));
    Ok(raw)
}

fn add_row(
    raw: &mut RawInstance,
    line: usize,
    row: &str,
    last_number: &mut Option<usize>,
) -> Result<(), Error> {
    let cells = raw.notation.columns(row, COLUMNS)?;
    let [number, x, y, demand, ready, due, service] = cells;
    let number = whole(number, "the city")?;
    // Many files end with a row 999 of zeros.
    if number == 999 && cells[1..].iter().all(|cell| decimal(cell) == Some(0.0)) {
        return Ok(());
    }
    let expected = last_number
        .replace(number)
        .map_or(number.min(1), |last| last + 1);
    let fault = if number != expected {
        format!("city {expected} must come next, not {number}")
    } else if decimal(demand) != Some(0.0) {
        "the file asks for demands, which Skerry cannot honour; set them to 0 to solve the rest"
            .into()
    } else {
        return raw.add_customer(line, [x, y, service, ready, due]);
    };
    Err(Error::new(fault))
}

/// The order of the loops and the update in place are part of the convention.
fn shortened(mut by_row: Vec<f64>, count: usize) -> Vec<f64> {
    let mut by_column = by_row.clone();
    for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
        let detours = by_row[from * count..][..count]
            .iter()
            .zip(&by_column[to * count..][..count]);
        let shortest = detours.fold(f64::INFINITY, |least, (there, on)| least.min(there + on));
        (by_row[from * count + to], by_column[to * count + from]) = (shortest, shortest);
    }
    by_row
}
