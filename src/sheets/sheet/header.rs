//! Finding a sheet's header, and the wanted columns in it.

use super::grid::Grid;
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
    place: Option<usize>,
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

    pub(super) fn name(self) -> &'static str {
        self.names[0]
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

/// Where a wanted column is.
pub(super) struct Located {
    pub(super) column: Column,
    pub(super) place: usize,
    pub(super) unit: String,
}

/// The row that names most of `columns`, and the separator with which it does.
pub(super) fn find(grid: &Grid, columns: &[Column]) -> Option<(u8, Record)> {
    let named = |record: &Record| {
        let is_named = |column: &&Column| record.cells().any(|c| column.rank_of(c).is_some());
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
pub(super) fn locate(header: &Record, columns: &[Column]) -> Result<Vec<Located>, Error> {
    let refuse = |cause: String| Err(Error::new(format!("row {}: {cause}", header.number)));
    let mut located: Vec<Located> = Vec::new();
    for &column in columns {
        let mut claims: Vec<_> = (header.cells().enumerate())
            .filter(|(place, _)| located.iter().all(|taken| taken.place != *place))
            .filter_map(|(place, heading)| Some((column.rank_of(heading)?, place)))
            .map(|((rank, unit), place)| (rank, place, unit))
            .collect();
        claims.sort_unstable();
        match claims[..] {
            [(rank, one, _), (same, other, _), ..]
                if rank == same && column.need != Need::FirstOf =>
            {
                let (name, one, other) = (column.name(), one + 1, other + 1);
                return refuse(format!(
                    "columns {one} and {other} are both `{name}`; keep one"
                ));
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
                return refuse(format!("the header has no column `{name}`, only {found}"));
            }
            [] => {}
        }
    }
    Ok(located)
}
