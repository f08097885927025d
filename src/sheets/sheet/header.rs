//! Finding a sheet's header, and the wanted columns in it.

use super::grid::{Grid, IGNORE, Meaning, NOTE};
use super::records::Record;
use super::units::split_unit;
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
        Self::new(names, Need::Required)
    }

    pub(crate) const fn optional(names: &'static [&'static str]) -> Self {
        Self::new(names, Need::Optional)
    }

    /// An optional column that a sheet may have several times, as `address (1)` and `address (2)`.
    pub(crate) const fn first_of(names: &'static [&'static str]) -> Self {
        Self::new(names, Need::FirstOf)
    }

    const fn new(names: &'static [&'static str], need: Need) -> Self {
        let place = None;
        Self { names, need, place }
    }

    pub(super) fn at(place: usize) -> Self {
        Self {
            place: Some(place),
            ..Self::optional(&[""])
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.names[0]
    }

    /// Whether `heading` is one of the column's names.
    pub(crate) fn is_called(self, heading: &str) -> bool {
        self.rank_of(heading).is_some()
    }

    /// Whether `heading` is a slip of the hand away from one of the column's names.
    pub(crate) fn resembles(self, heading: &str) -> bool {
        let typed = String::from_iter(key(without_unit(heading)));
        let is_near = |name: String| {
            let edits = || strsim::damerau_levenshtein(&typed, &name);
            name.len() > 3 && typed.starts_with(&name[..1]) && edits() <= 1 + name.len() / 10
        };
        typed.len() <= MAX_NAME_BYTES && self.names.iter().any(|name| is_near(key(name).collect()))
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

fn without_unit(heading: &str) -> &str {
    split_unit(heading).map_or(heading, |(name, _)| name)
}

/// Where a wanted column is.
pub(super) struct Located {
    pub(super) column: Column,
    pub(super) place: usize,
    pub(super) unit: String,
}

/// A row that is read as the header for some wanted columns.
pub(super) struct Header<'a> {
    pub(super) record: Record,
    pub(super) separator: u8,
    /// The meaning that the user has given to each heading.
    pub(super) meanings: Vec<Option<&'a Meaning>>,
}

impl<'a> Header<'a> {
    /// The row that names most of `columns`, under the separator with which it does.
    pub(super) fn find(grid: &'a Grid, columns: &[Column]) -> Option<Self> {
        let (mut most, mut best) = (0, None);
        for &separator in grid.separators() {
            for record in grid.records(separator).take(MAX_TITLE_ROWS).flatten() {
                let meanings = record
                    .cells()
                    .map(|it| meaning(grid, it, &record, columns))
                    .collect();
                let header = Self {
                    record,
                    separator,
                    meanings,
                };
                let is_named = |column: &&Column| header.titles().any(|it| column.is_called(it));
                let count = columns.iter().filter(is_named).count();
                // A title's words must not pass for a header, so spaces are the last resort.
                if count > most && (separator != b' ' || most < 2) {
                    (most, best) = (count, Some(header));
                }
            }
        }
        best
    }

    /// Each heading, or what the user has said in its place.
    fn titles(&self) -> impl Iterator<Item = &str> {
        let headings = self.record.cells().zip(&self.meanings);
        headings.map(|(heading, meaning)| meaning.map_or(heading, |it| &it.stated))
    }

    /// Each of `columns` that the header has. A heading serves the first column that claims it.
    pub(super) fn locate(&self, columns: &[Column]) -> Result<Vec<Located>, String> {
        let mut located: Vec<Located> = Vec::new();
        for &column in columns {
            // A column that the user has named comes before any that merely has a fitting heading.
            let claim = |(place, title)| {
                let (rank, unit) = column.rank_of(title)?;
                let is_stated = Option::is_some(&self.meanings[place]);
                let own =
                    split_unit(self.record.cell(place)).filter(|_| is_stated && unit.is_empty());
                let unit = own.map_or(unit, |(_, unit)| unit).to_owned();
                Some((if is_stated { 0 } else { rank + 1 }, place, unit))
            };
            let is_free = |(place, _): &(usize, _)| located.iter().all(|it| it.place != *place);
            let mut claims =
                Vec::from_iter(self.titles().enumerate().filter(is_free).filter_map(claim));
            claims.sort_unstable();
            let (name, mut claims) = (column.name(), claims.into_iter());
            match (claims.next(), claims.next(), column.need) {
                (Some(one), Some(other), Need::Required | Need::Optional) if one.0 == other.0 => {
                    let (one, other) = (one.1 + 1, other.1 + 1);
                    return Err(format!(
                        "columns {one} and {other} are both `{name}`; keep one"
                    ));
                }
                (Some((_, place, unit)), ..) => located.push(Located {
                    column,
                    place,
                    unit,
                }),
                (None, _, Need::Required) => {
                    let found = quote(&Vec::from_iter(self.record.cells()).join(", "));
                    return Err(format!("the header has no column `{name}`, only {found}"));
                }
                (None, ..) => {}
            }
        }
        Ok(located)
    }
}

/// The meaning that the user has given to a `heading` of `header`. Several sheets may have the same
/// heading, so a meaning holds only in a sheet that has a use for it.
fn meaning<'a>(
    grid: &'a Grid,
    heading: &str,
    header: &Record,
    columns: &[Column],
) -> Option<&'a Meaning> {
    let is_needed = |column: &Column| {
        let is_only = || header.cells().filter(|it| column.is_called(it)).count() == 1;
        column.need == Need::Required && column.is_called(heading) && is_only()
    };
    let rank = |meaning: &'a Meaning| {
        let is_named = |name| key(name).eq(key(&meaning.heading));
        let rank = match &*meaning.stated {
            _ if !is_named(heading) && !is_named(without_unit(heading)) => return None,
            IGNORE | NOTE => return (!columns.iter().any(is_needed)).then_some((0, meaning)),
            stated => columns.iter().filter_map(|it| it.rank_of(stated)).min()?.0,
        };
        // A mere synonym, such as `name` for an item, takes no column that the sheet needs.
        (rank == 0 || !columns.iter().any(is_needed)).then_some((rank, meaning))
    };
    let ranked = grid.meanings.iter().filter_map(rank);
    Some(ranked.min_by_key(|&(rank, _)| rank)?.1)
}
