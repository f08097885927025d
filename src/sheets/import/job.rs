//! What all steps of one import share: its settings, and the notes that they leave.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use super::settings::{SheetSource, Sheets};
use super::vocabulary::of_stops::{ADDRESS, CITY, ID};
use super::vocabulary::{of_items, of_pairs, of_stops};
use crate::Error;
use crate::error::setting_to;
use crate::formats::text::{and_more, quote};
use crate::nearest::unknown;
use crate::sheets::sheet::{Book, Column, Grid, IGNORE, Meaning, NOTE, Sheet, SheetRow};

pub(super) struct Job<'a> {
    pub(super) settings: &'a Sheets,
    meanings: Rc<[Meaning]>,
    /// Each note in order, what it says of a cell if it is about one, and of how many more it says
    /// that. A note does not put the plan in doubt: whatever does is refused.
    notes: RefCell<Vec<(Error, &'static str, usize)>>,
}

impl<'a> Job<'a> {
    pub(super) fn new(settings: &'a Sheets) -> Result<Self, Error> {
        let columns = of_stops::COLUMNS.iter().chain(&of_items::COLUMNS);
        let columns = || columns.clone().chain(&of_pairs::COLUMNS);
        let meaning = |(heading, stated): &(String, String)| {
            let stated = stated.trim().to_lowercase();
            if stated != IGNORE && stated != NOTE && !columns().any(|it| it.is_called(&stated)) {
                let names = columns().map(|column| column.name()).chain([NOTE, IGNORE]);
                let fault = unknown("meaning", &stated.replace(char::is_control, " "), names);
                return Err(Error::of_setting("columns", format!("has the {fault}")));
            }
            Ok(Meaning {
                heading: heading.clone(),
                stated,
                is_used: false.into(),
            })
        };
        Ok(Self {
            settings,
            meanings: Result::from_iter(settings.columns.iter().map(meaning))?,
            notes: RefCell::default(),
        })
    }

    /// Messages call a text by the `name` of its setting.
    pub(super) fn book(&self, name: &str, source: &SheetSource) -> Result<Book, Error> {
        let mut book = match source {
            SheetSource::File(path) => Book::read(path)?,
            SheetSource::Csv(text) => Book::of_bytes(text.clone().into(), Path::new(name))?,
        };
        for grid in &mut book.grids {
            grid.meanings = Rc::clone(&self.meanings);
        }
        Ok(book)
    }

    /// The sheet of stops or of items, whose hidden rows only the user can decide on.
    pub(super) fn sheet(&self, grid: &Grid, columns: &[Column]) -> Result<Sheet, Error> {
        let choice = self.settings.hidden_rows.as_deref();
        if let Some(other) = choice.filter(|it| !["include", "skip"].contains(it)) {
            let fault = format!("must be include or skip, not {}", quote(other));
            return Err(Error::of_setting("hidden_rows", fault));
        }
        let is_skipped = |number| choice == Some("skip") && grid.hidden.rows.contains(&number);
        let sheet = Sheet::skipping(grid, columns, is_skipped)?;
        if let (None, Some(row)) = (choice, sheet.first_hidden_row()) {
            let [include, skip] = ["include", "skip"].map(|it| setting_to("hidden_rows", it));
            return Err(grid.error(format!(
                "row {row} is hidden or filtered out; plan such rows with {include}, or leave them out with {skip}"
            )));
        }
        Ok(sheet)
    }

    /// Notes those of the `columns` that are hidden, and bind all the same.
    pub(super) fn note_hidden(&self, sheet: &Sheet, columns: &[Column]) {
        let binds = |column: &&Column| ![CITY, ADDRESS, ID].contains(column);
        for &column in columns
            .iter()
            .filter(|it| binds(it) && sheet.is_hidden(**it))
        {
            let heading = quote(sheet.heading(column));
            let note = format!("the column {heading} is hidden, and counts all the same");
            self.note(sheet.error(note));
        }
    }

    pub(super) fn note(&self, note: impl Into<Option<Error>>) {
        let note = note.into().map(|note| (note, "", 0));
        self.notes.borrow_mut().extend(note);
    }

    /// A note that quotes the cell, followed by the `remark`. It stands for later ones like it too.
    pub(super) fn note_cell(&self, row: SheetRow, column: Column, remark: &'static str) {
        let mut notes = self.notes.borrow_mut();
        match notes.iter_mut().find(|(_, earlier, _)| *earlier == remark) {
            Some((.., more)) => *more += 1,
            None => notes.push((row.refuse(column, remark), remark, 0)),
        }
    }

    /// Refuses a meaning that no sheet has had a use for.
    pub(super) fn check_meanings(&self) -> Result<(), Error> {
        let Some(unused) = self.meanings.iter().find(|meaning| !meaning.is_used.get()) else {
            return Ok(());
        };
        let [heading, stated] = [&unused.heading, &unused.stated].map(|it| quote(it));
        let fault = format!("names {heading}, but no sheet has such a column that can be {stated}");
        Err(Error::of_setting("columns", fault))
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let sentence = |(note, _, more): (Error, _, _)| format!("{note}{}", and_more(more));
        self.notes.take().into_iter().map(sentence).collect()
    }
}
