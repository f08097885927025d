//! What the stops are called, and looking them up by whatever another sheet calls them.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::vocabulary::of_stops::{ADDRESS, CITY, ID, NAME};
use crate::Error;
use crate::formats::text::quote;
use crate::nearest::nearest;
use crate::sheets::sheet::{Column, Sheet, SheetRow};

/// The name on one line.
pub(super) fn tidy(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ")
}

/// What stays the same across letter case, spacing and the ways to encode an accent.
pub(in crate::sheets) fn key(name: &str) -> String {
    let composed = String::from_iter(name.nfkc());
    tidy(&composed.to_lowercase().replace('’', "'"))
}

/// One way to tell the stops apart: by their names, their ids or their positions.
pub(super) struct Labelling {
    by_key: HashMap<String, usize>,
    /// The column of the stops that holds the labels.
    column: Option<Column>,
    /// The label of the first row, if the labels are positions.
    pub(super) counts_from: Option<usize>,
}

impl Labelling {
    /// Fails with the first two stops that have the same label.
    fn of(
        labels: impl Iterator<Item = impl AsRef<str>>,
        column: Option<Column>,
    ) -> Result<Self, [usize; 2]> {
        let mut by_key = HashMap::new();
        for (stop, label) in labels.enumerate() {
            if let Some(earlier) = by_key.insert(key(label.as_ref()), stop) {
                return Err([earlier, stop]);
            }
        }
        Ok(Self {
            by_key,
            column,
            counts_from: None,
        })
    }

    /// The positions that pandas (from 0) and R (from 1) give to rows without labels.
    pub(super) fn positions(first: usize, count: usize) -> Self {
        Self {
            by_key: (0..count)
                .map(|stop| ((first + stop).to_string(), stop))
                .collect(),
            column: None,
            counts_from: Some(first),
        }
    }

    /// pandas may write the id 7 as `7.0`, and R the position 7 as `V7` or `X7`.
    pub(super) fn find(&self, label: &str) -> Option<usize> {
        let label = key(label);
        let bare = || match self.counts_from {
            Some(_) => label.strip_prefix(['v', 'x']),
            None => label.strip_suffix(".0"),
        };
        (self.by_key.get(&label).or_else(|| self.by_key.get(bare()?))).copied()
    }
}

/// The stops' names, in the order of their rows.
pub(super) struct Names {
    pub(super) all: Vec<String>,
    /// The names, then every other column that tells all stops apart.
    pub(super) labellings: Vec<Labelling>,
    /// Whether the sheet has no names, so that the stops are called by their positions from 1.
    pub(super) are_positions: bool,
    /// The columns from which the names are made.
    sources: Vec<Column>,
}

impl Names {
    /// A stop is called by its name, or else by the first of city, address and id that tells all
    /// stops apart. Stops that share a name get that other label after it.
    pub(super) fn read(sheet: &Sheet) -> Result<Self, Error> {
        let cells = |column| sheet.rows().map(move |row| row.cell(column));
        let distinct = [NAME, CITY, ADDRESS, ID].into_iter().filter_map(|column| {
            let is_filled = cells(column).all(|cell| !cell.is_empty());
            is_filled.then(|| Labelling::of(cells(column), Some(column)).ok())?
        });
        let mut labellings = Vec::from_iter(distinct);
        // A hidden column may tell other sheets which stop they mean, but shows in no name.
        let columns = labellings.iter().filter_map(|it| it.column);
        let visible = Vec::from_iter(columns.filter(|&it| it == NAME || !sheet.is_hidden(it)));
        let first = visible.first().copied();
        let is_named = cells(NAME).any(|cell| !cell.is_empty());
        let (all, sources): (Vec<_>, _) = match first {
            Some(column) if column == NAME || !is_named => (
                sheet.rows().map(|row| tidy(row.shown(column))).collect(),
                vec![column],
            ),
            // The id comes last among the columns, and is the shortest way to tell stops apart.
            _ if is_named => {
                let other = visible.last().copied();
                (
                    with_labels(sheet, other)?,
                    [NAME].into_iter().chain(other).collect(),
                )
            }
            _ => {
                if cells(ID).all(|cell| !cell.is_empty()) {
                    Labelling::of(cells(ID), None).map_err(|stops| used_twice(sheet, ID, stops))?;
                }
                labellings.push(Labelling::positions(1, sheet.rows().len()));
                (
                    (1..=sheet.rows().len()).map(|n| n.to_string()).collect(),
                    Vec::new(),
                )
            }
        };
        let is_known = |(stop, name): (usize, &String)| {
            labellings
                .first()
                .is_some_and(|it| it.find(name) == Some(stop))
        };
        if !all.iter().enumerate().all(is_known) {
            let own = Labelling::of(all.iter(), None);
            labellings.insert(0, own.map_err(|stops| used_twice(sheet, NAME, stops))?);
        }
        Ok(Self {
            all,
            labellings,
            are_positions: sources.is_empty(),
            sources,
        })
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

    /// The stop that a cell names.
    pub(super) fn stop_in(
        &self,
        labelling: &Labelling,
        row: SheetRow,
        column: Column,
    ) -> Result<usize, Error> {
        let name = row.text(column)?;
        (labelling
            .find(name)
            .or_else(|| self.labellings[0].find(name)))
        .ok_or_else(|| row.refuse(column, self.fault(name)))
    }

    /// Why `name` is that of no stop.
    fn fault(&self, name: &str) -> String {
        let shared = format!("{} (", key(name));
        match self.all.iter().find(|it| key(it).starts_with(&shared)) {
            Some(one) if self.sources.len() > 1 => {
                format!(
                    "is the name of several stops; write the id, or {}",
                    quote(one)
                )
            }
            _ => format!("is an unknown stop{}", self.hint(name)),
        }
    }

    fn hint(&self, name: &str) -> String {
        let meant = nearest(name, &Vec::from_iter(self.all.iter().map(String::as_str)));
        meant.map_or(String::new(), |meant| {
            format!("; did you mean {}?", quote(meant))
        })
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
        Ok(tidy(
            &match (row.cell(NAME), &uses[&key(row.cell(NAME))][..]) {
                ("", _) => label.into(),
                (name, [_]) => name.into(),
                // A last row that repeats home is the return, and no stop.
                (_, [0, ..]) if stop + 1 == sheet.rows().len() => {
                    return Err(used_twice(sheet, NAME, [0, stop]));
                }
                (name, _) => format!("{name} ({label})"),
            },
        ))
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
    rows[stops[1]].refuse(
        column,
        format!("is used twice, first in row {first}; {advice}"),
    )
}
