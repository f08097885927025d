//! Instance files without keywords. Each reader gives `None` if the text is not of its form.

use super::keywords::{CITY, CLOSES, OPENS, PRIZE, SERVICE, X, Y};
use super::keywords::{Header, Section, canonical, recognise};
use super::raw::{RawInstance, Row};
use crate::Error;
use crate::formats::limits;
use crate::formats::numbers::{Quantity, Values, as_whole, decimal};
use crate::formats::text::{filled_lines, is_padding, quote, words};
use crate::thief::{Distances, Metric};

type Scanned<'a> = Option<Result<RawInstance<'a>, Error>>;

pub(super) fn scan(text: &str) -> Scanned<'_> {
    let forms = [solomon, tsptw, orienteering];
    forms.iter().find_map(|scan| scan(text))
}

/// A TSPTW as the number of cities, a full matrix, and a window for each city.
fn tsptw(text: &str) -> Scanned<'_> {
    let is_title = |line: &str| line.contains(char::is_alphabetic) && recognise(line).is_none();
    let mut lines = filled_lines(text).skip_while(|(_, content)| is_title(content));
    let (line, count) = lines.next()?;
    let count = count.trim_matches(is_padding);
    count.parse::<u64>().ok()?;
    let mut raw = RawInstance::default();
    raw.headers.insert(Header::Cities, (line, count));
    raw.headers.insert(Header::ProblemKind, (line, "TSPTW"));
    raw.sections.insert(Section::Matrix, line);
    raw.last_line = line;
    let fill = move || {
        let (cities, mut windows) = (raw.announced(Header::Cities)?.unwrap_or(0), 0);
        raw.take_lines(lines, |raw, row| {
            if raw.matrix.len() < cities * cities {
                raw.sections.insert(Section::Matrix, raw.last_line);
                raw.add_distances(Section::Matrix, row)
            } else if windows < cities {
                let [opens, closes, ..] = raw.notation.row(row, raw.last_line, &[OPENS, CLOSES])?;
                windows += 1;
                raw.push(Section::Windows, windows, [opens, closes, f64::NAN])
            } else if row.eq_ignore_ascii_case("EOF") {
                Ok(())
            } else {
                Err(Error::new(format!(
                    "a TSPTW file of {cities} cities ends after {cities} windows, but this one goes \
                     on; service times, if that is what follows, belong in the matrix"
                )))
            }
        })?;
        let (needed, distances) = (cities * cities, raw.matrix.len());
        if windows < cities {
            let cause = format!(
                "a TSPTW file of {cities} cities has {needed} distances and {cities} windows, but \
                 this one ends after {distances} and {windows}; is it cut short?"
            );
            return Err(Error::at(raw.last_line, cause));
        }
        Ok(raw)
    };
    Some(fill())
}

/// A TSPTW in Solomon's columns: number, x, y, demand, ready time, due date and service time.
fn solomon(text: &str) -> Scanned<'_> {
    const MAX_TITLE_LINES: usize = 30;
    let demand = ("the demand", Quantity::Opening);
    let fields = [CITY, X, Y, demand, OPENS, CLOSES, SERVICE];
    let says = |line: &str, word| canonical(line).contains(word);
    // The heading may be a comment.
    let is_heading = |line: &str| says(line, "READY") && says(line, "DUE");
    let heading = text.lines().take(MAX_TITLE_LINES).position(is_heading)? + 1;
    let has_sections = text.lines().take(heading).any(|it| says(it, "SECTION"));
    let rows = || filled_lines(text).skip_while(move |(line, _)| *line <= heading);
    if has_sections || words(rows().next()?.1).count() < fields.len() {
        return None;
    }
    let (mut raw, mut last) = (RawInstance::default(), None);
    let rows = rows().filter(|(_, row)| !row.eq_ignore_ascii_case("EOF"));
    let taken = raw.take_lines(rows, |raw, row| {
        let values @ [number, _, _, demand, ..] = raw.notation.row(row, raw.last_line, &fields)?;
        // Many files end with a row 999 of zeros.
        if number == 999.0 && values[1..] == [0.0; 6] {
            return Ok(());
        }
        let expected = last.replace(number).map_or(number.min(1.0), |it| it + 1.0);
        if number != expected {
            let cause = format!("city {expected} must come next, not {number}");
            return Err(Error::new(cause));
        } else if demand != 0.0 {
            return Err(Error::new(
                "the file asks for demands, which Skerry cannot honour; set them to 0 to solve the rest",
            ));
        }
        raw.add_customer(values)
    });
    Some(taken.map(|()| {
        let count = raw.counted_cities.unwrap_or(0);
        raw.matrix = shortened(raw.straight_lines(f64::floor), count);
        raw.headers.insert(Header::ProblemKind, (1, "TSPTW"));
        raw.warnings.push(Error::new(format!(
            "{count} cities were read. Solomon's columns leave the distances open; they are taken as \
             in the published TSPTW matrices: Euclidean, rounded down, then shortened in one pass to \
             meet the triangle inequality"
        )));
        raw
    }))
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

/// Orienteering with time windows, in the layout of Cordeau et al.'s files. Righini and Salani's
/// versions of Solomon's files have it too.
///
/// The first line has four numbers, of which the third counts the customers. The second line has
/// two. Then the depot and each customer have a row: number, x, y, service time, score, a frequency,
/// the length of a list, that list, opening and close.
fn orienteering(text: &str) -> Scanned<'_> {
    let is_title = |line: &str| line.contains(char::is_alphabetic) && !line.contains(':');
    let mut lines = filled_lines(text).skip_while(|(_, content)| is_title(content));
    let mut numbers = || Option::<Vec<_>>::from_iter(words(lines.next()?.1).take(5).map(decimal));
    let (&[_, _, customers, _], [_, _]) = (&numbers()?[..], &numbers()?[..]) else {
        return None;
    };
    let mut raw = RawInstance::default();
    Some(raw.take_lines(lines, add_scored_customer).and_then(|()| {
        let found = raw.counted_cities.unwrap_or(0);
        if found == 0 || found as f64 != customers + 1.0 {
            let cause = format!(
                "the first line announces {customers} customers and a depot, but {found} rows follow"
            );
            return Err(Error::at(raw.last_line.max(1), cause));
        }
        // The published values are for distances that are rounded down: to one decimal on Solomon's
        // maps, whose coordinates are whole, and to two on Cordeau's.
        let is_whole = |row: &Row| row.point().map(f64::fract) == [0.0; 2];
        let are_whole = raw.rows(Section::Display).iter().all(is_whole);
        let scale = if are_whole { 10.0 } else { 100.0 };
        // The addend keeps a distance such as 2.3, which has no exact binary form, from becoming 2.2.
        raw.matrix = raw.straight_lines(|distance| (scale * distance + 1e-9).floor() / scale);
        raw.sections.insert(Section::Scores, raw.last_line);
        Ok(raw)
    }))
}

fn add_scored_customer(raw: &mut RawInstance, row: &str) -> Result<(), Error> {
    let refuse = |fault: &str| Err(Error::new(format!("{fault}, but found {}", quote(row))));
    let cells = Vec::from_iter(raw.notation.cells(row).take(1000));
    let count = cells.len();
    if count < 9 || as_whole(cells[6]) != Some(count - 9) {
        return refuse(
            "expected a number, x, y, service time, score, frequency, the length of a list, that \
             list, an opening and a close",
        );
    }
    let in_solomons_order = [0, 1, 2, 4, count - 2, count - 1, 3].map(|place| cells[place]);
    let (row, fields) = (
        in_solomons_order.join(" "),
        [CITY, X, Y, PRIZE, OPENS, CLOSES, SERVICE],
    );
    let values @ [number, _, _, score, ..] = raw.notation.row(&row, raw.last_line, &fields)?;
    let expected = raw.counted_cities.unwrap_or(0);
    if number != expected as f64 {
        return refuse(&format!("customer {expected} must come next"));
    }
    raw.push(Section::Optional, expected + 1, [score; 3])?;
    raw.add_customer(values)
}

impl RawInstance<'_> {
    /// Adds the next city, from the values of a row in Solomon's order.
    fn add_customer(&mut self, [_, x, y, _, opens, closes, service]: Values) -> Result<(), Error> {
        let number = self.counted_cities.unwrap_or(0) + 1;
        limits::check(number, limits::CUSTOMERS, "cities in this form")?;
        self.counted_cities = Some(number);
        self.sections.insert(Section::Matrix, self.last_line);
        self.push(Section::Display, number, [x, y, f64::NAN])?;
        self.push(Section::Service, number, [service; 3])?;
        self.push(Section::Windows, number, [opens, closes, f64::NAN])
    }

    /// The Euclidean distances between the customers, row by row.
    fn straight_lines(&mut self, rounded: impl Fn(f64) -> f64) -> Vec<f64> {
        let points = self.rows(Section::Display).iter().map(|row| row.point());
        let plane = Distances::from_coordinates(Metric::Exact2d, points.flatten().collect());
        let count = plane.cities();
        Vec::from_iter((0..count * count).map(|at| rounded(plane.between(at / count, at % count))))
    }
}
