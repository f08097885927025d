//! Finding a sheet's header, and the wanted columns in it.

use super::records::{Record, SEPARATORS, records};
use crate::Error;
use crate::formats::text::quote;

/// The header is looked for among this many filled rows.
const MAX_TITLE_ROWS: usize = 50;

/// What may follow a column's name without brackets, as in `weight kg`.
const UNITS: &str = "kg g t lb lbs tons tonnes s sec secs seconds min mins minute minutes h hr hrs \
                     hours m km mi miles deg degrees eur usd gbp chf € $ £ °";

/// A column that a reader wants.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Column {
    /// Its name, then its synonyms, the likeliest first. Case, spaces and punctuation don't count.
    names: &'static [&'static str],
    required: bool,
    /// The place of a column that is wanted whatever its heading.
    place: Option<usize>,
}

impl Column {
    pub(crate) const fn required(names: &'static [&'static str]) -> Self {
        Self {
            names,
            required: true,
            place: None,
        }
    }

    pub(crate) const fn optional(names: &'static [&'static str]) -> Self {
        Self {
            names,
            required: false,
            place: None,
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
        let rank = |text: &str| (self.names.iter()).position(|name| key(name).eq(key(text)));
        let bracketed = || {
            let (name, unit) = heading.split_once(['(', '[', '（'])?;
            Some((name, unit.trim_end_matches([')', ']', '）']).trim()))
        };
        let appended = || {
            let (name, unit) = heading.rsplit_once([' ', '_', '-', '/', '\n'])?;
            let is_unit = UNITS
                .split(' ')
                .any(|known| known.eq_ignore_ascii_case(unit));
            is_unit.then(|| (name.strip_suffix(" in").unwrap_or(name), unit))
        };
        let with_unit = bracketed().or_else(appended);
        let ranked = with_unit.and_then(|(name, unit)| Some((rank(name)?, unit)));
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
pub(super) fn find(text: &str, columns: &[Column]) -> Option<(u8, Record)> {
    let named = |record: &Record| {
        let is_named = |column: &&Column| record.cells().any(|c| column.rank_of(c).is_some());
        columns.iter().filter(is_named).count()
    };
    let mut best = (0, None);
    for separator in SEPARATORS {
        for record in records(text, separator).take(MAX_TITLE_ROWS).flatten() {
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
            [(rank, one, _), (same, other, _), ..] if rank == same => {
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
            [] if column.required => {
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
