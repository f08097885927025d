//! What is legal in the sheets, but may not be meant.

use crate::Error;
use crate::sheets::sheet::{Column, SheetRow};

/// Warnings in the order in which they arose, with one for all cells that share a doubt.
#[derive(Default)]
pub(super) struct Warnings(Vec<Warning>);

struct Warning {
    first: Error,
    /// What is said of each cell; `None` for a warning that stands alone.
    doubt: Option<&'static str>,
    others: usize,
}

impl Warnings {
    pub(super) fn add(&mut self, warning: impl Into<Option<Error>>) {
        self.0.extend(warning.into().map(|first| Warning {
            first,
            doubt: None,
            others: 0,
        }));
    }

    /// A warning that quotes the cell, followed by the `doubt`.
    pub(super) fn about(&mut self, row: SheetRow, column: Column, doubt: &'static str) {
        match self.0.iter_mut().find(|it| it.doubt == Some(doubt)) {
            Some(earlier) => earlier.others += 1,
            None => self.0.push(Warning {
                first: row.refuse(column, doubt),
                doubt: Some(doubt),
                others: 0,
            }),
        }
    }

    pub(super) fn into_errors(self) -> Vec<Error> {
        let summarised = |Warning { first, others, .. }| match others {
            0 => first,
            _ => Error::new(format!("{first} (and {others} more like it)")),
        };
        self.0.into_iter().map(summarised).collect()
    }
}
