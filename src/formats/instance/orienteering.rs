//! Orienteering with time windows, in the layout of Cordeau et al.'s files. Righini and Salani's
//! versions of Solomon's files have it too.
//!
//! The first line has four numbers, of which the third counts the customers. The second line has
//! two. Then the depot and each customer have a row: number, x, y, service time, score, a frequency,
//! the length of a list, that list, opening and close.

use super::keywords::Section;
use super::raw::{NumberedRow, RawInstance};
use crate::Error;
use crate::formats::numbers::{Quantity, decimal, whole};
use crate::formats::text::{filled_lines, quote, words};

/// `None` if the text is not of this form.
pub(super) fn scan(text: &str) -> Option<Result<RawInstance<'_>, Error>> {
    let is_title =
        |(_, line): &(usize, &str)| line.contains(char::is_alphabetic) && !line.contains(':');
    let mut lines = filled_lines(text).skip_while(is_title);
    let mut numbers = || Option::<Vec<_>>::from_iter(words(lines.next()?.1).take(5).map(decimal));
    let (&[_, _, customers, _], [_, _]) = (&numbers()?[..], &numbers()?[..]) else {
        return None;
    };
    Some(fill(lines, customers))
}

fn fill<'a>(
    rows: impl Iterator<Item = (usize, &'a str)>,
    customers: f64,
) -> Result<RawInstance<'a>, Error> {
    let mut raw = RawInstance::default();
    for (line, row) in rows {
        add_row(&mut raw, line, row).map_err(|error| error.at_line(line))?;
    }
    let found = raw.display.len();
    if found == 0 || found as f64 != customers + 1.0 {
        let cause = format!(
            "the first line announces {customers} customers and a depot, but {found} rows follow"
        );
        return Err(Error::new(cause).at_line(raw.last_line.max(1)));
    }
    // The published values are for distances that are rounded down: to one decimal on Solomon's
    // maps, whose coordinates are whole, and to two on Cordeau's.
    let is_whole = (raw.display.iter().flat_map(|row| row.value)).all(|value| value.fract() == 0.0);
    let scale = if is_whole { 10.0 } else { 100.0 };
    // The addend keeps a distance such as 2.3, which has no exact binary form, from becoming 2.2.
    let rounded = |distance: f64| (scale * distance + 1e-9).floor() / scale;
    raw.matrix = raw.straight_lines().map(rounded).collect();
    raw.sections.insert(Section::Scores, raw.last_line);
    Ok(raw)
}

fn add_row(raw: &mut RawInstance, line: usize, row: &str) -> Result<(), Error> {
    let cells = Vec::from_iter(raw.notation.cells(row).take(1000));
    let fault = match cells[..] {
        [
            number,
            x,
            y,
            service,
            score,
            _,
            length,
            ref list @ ..,
            opens,
            closes,
        ] if whole(length, "") == Ok(list.len()) => {
            let expected = raw.display.len();
            if whole(number, "the customer")? == expected {
                let score = raw
                    .notation
                    .number(line, score, "the score", Quantity::Amount)?;
                raw.prizes
                    .push(NumberedRow::at(line, expected + 1, Some(score)));
                return raw.add_customer(line, [x, y, service, opens, closes]);
            }
            format!("customer {expected} must come next")
        }
        _ => "expected a number, x, y, service time, score, frequency, the length of a list, that \
              list, an opening and a close"
            .into(),
    };
    Err(Error::new(format!("{fault}, but found {}", quote(row))))
}
