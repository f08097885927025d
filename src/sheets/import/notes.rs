//! What an import has to say that does not put the plan in doubt. Whatever does is refused.

use crate::Error;
use crate::sheets::sheet::{Column, SheetRow};

/// Notes in the order in which they arose, with one for all cells of which the same is said.
#[derive(Default)]
pub(super) struct Notes {
    /// Each note, what it says of a cell if it is about one, and of how many more it says that.
    all: Vec<(Error, &'static str, usize)>,
}

impl Notes {
    pub(super) fn add(&mut self, note: impl Into<Option<Error>>) {
        self.all.extend(note.into().map(|note| (note, "", 0)));
    }

    /// A note that quotes the cell, followed by the `remark`.
    pub(super) fn about(&mut self, row: SheetRow, column: Column, remark: &'static str) {
        match self
            .all
            .iter_mut()
            .find(|(_, earlier, _)| *earlier == remark)
        {
            Some((.., more)) => *more += 1,
            None => self.all.push((row.refuse(column, remark), remark, 0)),
        }
    }

    pub(super) fn into_sentences(self) -> Vec<String> {
        let sentence = |(note, _, more): (Error, _, _)| match more {
            0 => note.to_string(),
            _ => format!("{note} (and {more} more like it)"),
        };
        self.all.into_iter().map(sentence).collect()
    }
}
