//! Finding a sheet's header, and the wanted columns in it.

use super::grid::{Grid, IGNORE, Meaning, NOTE};
use super::records::Record;
use super::units::split_unit;
use crate::Error;
use crate::formats::text::quote;

/// The header is looked for among this many filled rows.
const MAX_TITLE_ROWS: usize = 50;

/// A longer cell is not compared with the names of columns.
const MAX_NAME_BYTES: usize = 200;

/// A column that a reader wants.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Column {
    /// Its name, then its synonyms, the likeliest first. Case, spaces and punctuation don't count.
    names: &'static [&'static str],
    need: Need,
    /// The place of a column that is wanted whatever its heading.
    pub(super) place: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Need {
    Required,
    Optional,
    /// Optional, and the first of several equal headings is taken.
    FirstOf,
}

impl Column {
    pub(crate) const fn required(names: &'static [&'static str]) -> Self {
        Self {
            names,
            need: Need::Required,
            place: None,
        }
    }

    pub(crate) const fn optional(names: &'static [&'static str]) -> Self {
        Self {
            names,
            need: Need::Optional,
            place: None,
        }
    }

    /// An optional column that a sheet may have several times, as `address (1)` and `address (2)`.
    pub(crate) const fn first_of(names: &'static [&'static str]) -> Self {
        Self {
            need: Need::FirstOf,
            ..Self::optional(names)
        }
    }

    pub(super) fn at(place: usize) -> Self {
        Self {
            place: Some(place),
            ..Self::optional(&[""])
        }
    }

    pub(in crate::sheets) fn name(self) -> &'static str {
        self.names[0]
    }

    /// Whether `heading` is one of the column's names.
    pub(in crate::sheets) fn is_called(self, heading: &str) -> bool {
        self.rank_of(heading).is_some()
    }

    /// Whether `heading` is a slip of the hand away from one of the column's names.
    pub(in crate::sheets) fn resembles(self, heading: &str) -> bool {
        let typed = String::from_iter(key(split_unit(heading).map_or(heading, |(name, _)| name)));
        self.names
            .iter()
            .map(|name| String::from_iter(key(name)))
            .any(|name| {
                let edits = 1 + name.len() / 10;
                name.len() > 3
                    && typed.len() <= MAX_NAME_BYTES
                    && typed.starts_with(&name[..1])
                    && strsim::damerau_levenshtein(&typed, &name) <= edits
            })
    }

    /// Which of the names `heading` has, and the unit after it.
    fn rank_of(self, heading: &str) -> Option<(usize, &str)> {
        let rank = |text: &str| {
            let could_be_name = (1..=MAX_NAME_BYTES).contains(&text.len());
            could_be_name.then(|| (self.names.iter()).position(|name| key(name).eq(key(text))))?
        };
        let ranked = split_unit(heading).and_then(|(name, unit)| Some((rank(name)?, unit)));
        ranked.or_else(|| Some((rank(heading)?, "")))
    }
}

fn key(name: &str) -> impl Iterator<Item = char> {
    let kept = name.chars().filter(|c| c.is_alphanumeric());
    kept.flat_map(char::to_lowercase)
}

/// The meaning that the user has given to each heading of `header`. Several sheets may have the same
/// heading, so a meaning holds only in a sheet that has a use for it.
pub(super) fn meanings<'a>(
    grid: &'a Grid,
    header: &Record,
    columns: &[Column],
) -> Vec<Option<&'a Meaning>> {
    let of_heading = |heading: &str| {
        let is_needed = |column: &Column| {
            column.need == Need::Required
                && column.is_called(heading)
                && header.cells().filter(|it| column.is_called(it)).count() == 1
        };
        let names = [
            heading,
            split_unit(heading).map_or(heading, |(name, _)| name),
        ];
        let is_named = |it: &&Meaning| names.iter().any(|name| key(name).eq(key(&it.heading)));
        let is_free = !columns.iter().any(is_needed);
        // A mere synonym, such as `name` for an item, takes no column that the sheet needs.
        let rank = |meaning: &Meaning| match meaning.stated.as_str() {
            IGNORE | NOTE => is_free.then_some(0),
            stated => (columns
                .iter()
                .filter_map(|column| Some(column.rank_of(stated)?.0))
                .min())
            .filter(|&rank| rank == 0 || is_free),
        };
        let ranked = grid
            .meanings
            .iter()
            .filter(is_named)
            .filter_map(|it| Some((rank(it)?, it)));
        ranked
            .min_by_key(|&(rank, _)| rank)
            .map(|(_, meaning)| meaning)
    };
    header.cells().map(of_heading).collect()
}

/// Each heading of `header`, or what the user has said in its place, and whether the user has.
fn titles<'a>(grid: &'a Grid, header: &'a Record, columns: &[Column]) -> Vec<(&'a str, bool)> {
    let title = |(heading, meaning): (&'a str, Option<&'a Meaning>)| {
        meaning.map_or((heading, false), |it| (it.stated.as_str(), true))
    };
    header
        .cells()
        .zip(meanings(grid, header, columns))
        .map(title)
        .collect()
}

/// Where a wanted column is.
pub(super) struct Located {
    pub(super) column: Column,
    pub(super) place: usize,
    pub(super) unit: String,
}

/// The row that names most of `columns`, and the separator with which it does.
pub(super) fn find(grid: &Grid, columns: &[Column]) -> Option<(u8, Record)> {
    let named = |record: &Record| {
        let titles = titles(grid, record, columns);
        let is_named = |column: &&Column| titles.iter().any(|(title, _)| column.is_called(title));
        columns.iter().filter(is_named).count()
    };
    let mut best = (0, None);
    for &separator in grid.separators() {
        for record in grid.records(separator).take(MAX_TITLE_ROWS).flatten() {
            // A title's words must not pass for a header, so spaces are the last resort.
            let count = named(&record);
            if count > best.0 && (separator != b' ' || best.0 < 2) {
                best = (count, Some((separator, record)));
            }
        }
    }
    best.1
}

/// Each of `columns` that `header` has. A heading serves the first column that claims it.
pub(super) fn locate(
    grid: &Grid,
    header: &Record,
    columns: &[Column],
) -> Result<Vec<Located>, Error> {
    let refusal = |cause: String| Error::new(format!("row {}: {cause}", header.number));
    let titles = titles(grid, header, columns);
    let mut located: Vec<Located> = Vec::new();
    for &column in columns {
        // A column that the user has named comes before any that merely has a fitting heading.
        let claim = |(place, &(title, is_stated)): (usize, &(_, bool))| {
            let (rank, unit) = column.rank_of(title)?;
            let own = split_unit(header.cell(place)).filter(|_| is_stated && unit.is_empty());
            Some((
                if is_stated { 0 } else { rank + 1 },
                place,
                own.map_or(unit, |(_, unit)| unit),
            ))
        };
        let is_free = |(place, _): &(usize, _)| located.iter().all(|taken| taken.place != *place);
        let mut claims =
            Vec::from_iter(titles.iter().enumerate().filter(is_free).filter_map(claim));
        claims.sort_unstable();
        match claims[..] {
            [(rank, one, _), (same, other, _), ..]
                if rank == same && column.need != Need::FirstOf =>
            {
                let (name, one, other) = (column.name(), one + 1, other + 1);
                return Err(refusal(format!(
                    "columns {one} and {other} are both `{name}`; keep one"
                )));
            }
            [(_, place, unit), ..] => located.push(Located {
                column,
                place,
                unit: unit.into(),
            }),
            [] if column.need == Need::Required => {
                let (name, found) = (
                    column.name(),
                    quote(&Vec::from_iter(header.cells()).join(", ")),
                );
                return Err(refusal(format!(
                    "the header has no column `{name}`, only {found}"
                )));
            }
            [] => {}
        }
    }
    Ok(located)
}
