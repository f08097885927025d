//! What the stops are called, and looking them up by whatever another sheet calls them.

use std::collections::HashMap;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::vocabulary::of_stops::{ADDRESS, CITY, ID, NAME};
use crate::Error;
use crate::formats::text::{quote, tidy};
use crate::nearest::nearest;
use crate::sheets::sheet::{Column, Sheet, SheetRow};

/// What stays the same across letter case, spacing and the ways to encode an accent.
pub(crate) fn key(name: &str) -> String {
    let composed = String::from_iter(name.nfkc());
    tidy(&composed.to_lowercase().replace('’', "'"))
}

/// One way to tell the stops apart.
pub(super) enum Labelling {
    /// By their names, their ids or the like, each under its [`key`].
    Labels(HashMap<String, usize>),
    /// By the positions that pandas (from 0) and R (from 1) give to rows without labels.
    Positions(Range<usize>),
}

impl Labelling {
    /// Fails with the first two stops that have the same label.
    fn of(labels: impl Iterator<Item = impl AsRef<str>>) -> Result<Self, [usize; 2]> {
        let mut by_key = HashMap::new();
        for (stop, label) in labels.enumerate() {
            if let Some(earlier) = by_key.insert(key(label.as_ref()), stop) {
                return Err([earlier, stop]);
            }
        }
        Ok(Self::Labels(by_key))
    }

    pub(super) fn is_by_position(&self) -> bool {
        matches!(self, Self::Positions(_))
    }

    /// pandas may write the id 7 as `7.0`, and R the position 7 as `V7` or `X7`.
    pub(super) fn find(&self, label: &str) -> Option<usize> {
        let label = key(label);
        match self {
            Self::Labels(stops) => {
                let bare = || stops.get(label.strip_suffix(".0")?);
                stops.get(&label).or_else(bare).copied()
            }
            Self::Positions(all) => {
                let digits = label.strip_prefix(['v', 'x']).unwrap_or(&label);
                let number = digits.parse().ok().filter(|it| all.contains(it))?;
                (number.to_string() == digits).then(|| number - all.start)
            }
        }
    }
}

/// The stops' names, in the order of their rows.
pub(super) struct Names {
    pub(super) all: Vec<String>,
    /// The names, then every other column that tells all stops apart.
    pub(super) labellings: Vec<Labelling>,
    /// The positions from 0 and from 1, which only a table of travel may use.
    positions: [Labelling; 2],
    /// The columns from which the names are made.
    sources: Vec<Column>,
}

impl Names {
    /// A stop is called by its name, or else by the first of city, address and id that tells all
    /// stops apart. Stops that share a name get that other label after it.
    pub(super) fn read(sheet: &Sheet) -> Result<Self, Error> {
        let (mut labellings, mut visible) = (Vec::new(), Vec::new());
        let is_filled = |column| sheet.cells(column).all(|cell| !cell.is_empty());
        for column in [NAME, CITY, ADDRESS, ID]
            .into_iter()
            .filter(|&it| is_filled(it))
        {
            if let Ok(labelling) = Labelling::of(sheet.cells(column)) {
                labellings.push(labelling);
                // A hidden column may tell other sheets which stop they mean, but shows in no name.
                visible.extend((column == NAME || !sheet.is_hidden(column)).then_some(column));
            }
        }
        let positions = |first| Labelling::Positions(first..first + sheet.rows().len());
        let is_named = sheet.cells(NAME).any(|cell| !cell.is_empty());
        let (all, sources): (Vec<_>, _) = match visible.first() {
            Some(&column) if column == NAME || !is_named => {
                let all = sheet.rows().map(|row| tidy(row.shown(column)));
                (all.collect(), vec![column])
            }
            // The id comes last among the columns, and is the shortest way to tell stops apart.
            _ if is_named => {
                let sources = [NAME].into_iter().chain(visible.last().copied());
                (with_labels(sheet, visible.pop())?, sources.collect())
            }
            _ => {
                if is_filled(ID) {
                    Labelling::of(sheet.cells(ID)).map_err(|stops| used_twice(sheet, ID, stops))?;
                }
                labellings.push(positions(1));
                let all = (1..=sheet.rows().len()).map(|number| number.to_string());
                (all.collect(), Vec::new())
            }
        };
        let stop_of = |name: &String| labellings.first()?.find(name);
        if all.iter().map(stop_of).ne((0..all.len()).map(Some)) {
            let own = Labelling::of(all.iter()).map_err(|stops| used_twice(sheet, NAME, stops))?;
            labellings.insert(0, own);
        }
        Ok(Self {
            all,
            labellings,
            positions: [0, 1].map(positions),
            sources,
        })
    }

    /// Whether the sheet has no names, so that the stops are called by their positions from 1.
    pub(super) fn are_positions(&self) -> bool {
        self.sources.is_empty()
    }

    /// The labellings that a table of travel may use, the likeliest first.
    pub(super) fn of_tables(&self) -> impl DoubleEndedIterator<Item = &Labelling> {
        self.labellings.iter().chain(&self.positions)
    }

    /// The stop's name for a message.
    pub(super) fn quoted(&self, stop: usize) -> String {
        quote(&self.all[stop])
    }

    /// Whether this column of the stops is the main source of the names.
    pub(super) fn come_from(&self, column: Column) -> bool {
        self.sources.first() == Some(&column)
    }

    /// The labelling that knows the most of `labels`; the names, unless another knows more.
    pub(super) fn labelling_of<'a>(
        &self,
        labels: impl Iterator<Item = &'a str> + Clone,
    ) -> &Labelling {
        let known = |it: &&Labelling| labels.clone().filter_map(|label| it.find(label)).count();
        match &self.labellings[..] {
            [only] => only,
            all => all.iter().rev().max_by_key(known).unwrap_or(&all[0]),
        }
    }

    /// The stop with this name, or else with this id or other label.
    pub(super) fn find(&self, label: &str) -> Option<usize> {
        self.labellings.iter().find_map(|it| it.find(label))
    }

    pub(super) fn named_by(&self, setting: &'static str, name: &str) -> Result<usize, Error> {
        let refusal =
            || Error::of_setting(setting, format!("{} {}", quote(name), self.fault(name)));
        self.find(name).ok_or_else(refusal)
    }

    /// Why `name` is that of no stop.
    pub(super) fn fault(&self, name: &str) -> String {
        let shared = format!("{} (", key(name));
        match self
            .all
            .iter()
            .find(|it| key(it).starts_with(&shared))
            .map(|it| quote(it))
        {
            Some(one) if self.sources.len() > 1 => {
                format!("is the name of several stops; write the id, or {one}")
            }
            _ => unknown_stop(name, &self.all),
        }
    }
}

/// What to say of a `name` that is none of `all`.
pub(crate) fn unknown_stop(name: &str, all: &[String]) -> String {
    match nearest(name, &Vec::from_iter(all.iter().map(String::as_str))) {
        Some(meant) => format!("is an unknown stop; did you mean {}?", quote(meant)),
        None => "is an unknown stop".into(),
    }
}

/// The names, with the label in the `other` column where a name is shared or missing.
fn with_labels(sheet: &Sheet, other: Option<Column>) -> Result<Vec<String>, Error> {
    let mut uses = HashMap::<_, Vec<_>>::new();
    for (stop, row) in sheet.rows().enumerate() {
        uses.entry(key(row.cell(NAME))).or_default().push(stop);
    }
    let name = |(stop, row): (usize, SheetRow)| {
        let Some(label) = other.map(|column| row.shown(column)) else {
            return row.text(NAME).map(tidy);
        };
        let is_last = stop + 1 == sheet.rows().len();
        match (row.cell(NAME), &uses[&key(row.cell(NAME))][..]) {
            ("", _) => Ok(tidy(label)),
            (name, [_]) => Ok(tidy(name)),
            // A last row that repeats home is the return, and no stop.
            (_, [0, ..]) if is_last => Err(used_twice(sheet, NAME, [0, stop])),
            (name, _) => Ok(tidy(&format!("{name} ({label})"))),
        }
    };
    sheet.rows().enumerate().map(name).collect()
}

fn used_twice(sheet: &Sheet, column: Column, stops: [usize; 2]) -> Error {
    let rows = Vec::from_iter(sheet.rows());
    let advice = match stops[0] {
        0 => "home needs one row, since every trip returns there",
        _ => "each stop needs a name of its own, or an id in a column `id`",
    };
    let first = rows[stops[0]].number_in_file();
    let fault = format!("is used twice, first in row {first}; {advice}");
    rows[stops[1]].refuse(column, fault)
}
