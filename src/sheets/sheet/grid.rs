//! The rows of a text file or of one worksheet, before any is known to be a header.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::records::{self, Record, SEPARATORS};
use crate::Error;
use crate::formats::text::{self, quote, some_of};

/// A text file, or one worksheet of a workbook.
pub(in crate::sheets) struct Grid {
    /// What messages call it: `stops.csv`, or `round.xlsx#Stops`.
    pub(in crate::sheets) origin: PathBuf,
    /// The worksheet's name; empty for a text file.
    pub(in crate::sheets) name: String,
    content: Content,
}

enum Content {
    Text(String),
    Worksheet(Vec<Record>),
}

/// The grids of one file: one for a text file, and one for each visible worksheet that has cells.
pub(in crate::sheets) struct Book {
    pub(in crate::sheets) grids: Vec<Grid>,
    /// The grid to use, where there is only one or the path names one.
    pub(in crate::sheets) chosen: Option<usize>,
    path: PathBuf,
}

/// The file and the worksheet in `round.xlsx#Stops`. A file whose own name has a `#` comes first.
pub(crate) fn file_and_worksheet(path: &Path) -> (&Path, Option<&str>) {
    let text = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
    let mut splits =
        (text.match_indices('#')).map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
    match splits.find(|(file, _)| file.is_file()) {
        Some((file, worksheet)) => (file, Some(worksheet)),
        None => (path, None),
    }
}

impl Book {
    pub(in crate::sheets) fn read(path: &Path) -> Result<Self, Error> {
        let (file, wanted) = file_and_worksheet(path);
        let grids = Self::grids(file, wanted).map_err(|error| error.in_file(file))?;
        let mut book = Self {
            chosen: (grids.len() == 1).then_some(0),
            grids,
            path: file.into(),
        };
        if let Some(wanted) = wanted {
            let position = book
                .grids
                .iter()
                .position(|grid| is_same_name(&grid.name, wanted));
            book.chosen = Some(position.ok_or_else(|| book.lacks(quote(wanted)))?);
        }
        Ok(book)
    }

    /// A text that messages call `path`.
    pub(in crate::sheets) fn of_text(text: &str, path: &Path) -> Result<Self, Error> {
        Ok(Self {
            grids: vec![Grid::of_text(text::normalise(text.into()), path)?],
            chosen: Some(0),
            path: path.into(),
        })
    }

    fn grids(file: &Path, wanted: Option<&str>) -> Result<Vec<Grid>, Error> {
        let bytes = text::read_bytes(file)?;
        #[cfg(feature = "cli")]
        if bytes.starts_with(b"PK\x03\x04") {
            let grid = |(name, records): (String, _)| {
                let name = name.replace(char::is_control, " ");
                Grid {
                    origin: format!("{}#{name}", file.display()).into(),
                    name,
                    content: Content::Worksheet(records),
                }
            };
            let is_wanted = |name: &str| wanted.is_some_and(|wanted| is_same_name(name, wanted));
            let worksheets = super::workbook::read(&bytes, &is_wanted)?;
            return Ok(worksheets.into_iter().map(grid).collect());
        }
        let grid = Grid::of_text(text::decode(bytes)?, file)?;
        match wanted {
            Some(_) => Err(Error::new("only a workbook has sheets to choose with `#`")),
            None => Ok(vec![grid]),
        }
    }

    /// The one grid that passes the first of `tests` that any grid passes. Messages call it the
    /// sheet of `content`.
    pub(in crate::sheets) fn find(
        &self,
        content: &str,
        tests: &[&dyn Fn(&Grid) -> bool],
    ) -> Result<Option<&Grid>, Error> {
        for test in tests {
            match Vec::from_iter(self.grids.iter().filter(|grid| test(grid)))[..] {
                [] => {}
                [only] => return Ok(Some(only)),
                ref several => {
                    let names = some_of(several.iter().map(|grid| &*grid.name));
                    let example = text::shell_word(&several[0].origin);
                    let cause = format!(
                        "several sheets could hold the {content}: {names}; choose one, as in {example}"
                    );
                    return Err(Error::new(cause).in_file(&self.path));
                }
            }
        }
        Ok(None)
    }

    /// The chosen grid, or else the one that [`Self::find`] gives.
    pub(in crate::sheets) fn require(
        &self,
        content: &str,
        tests: &[&dyn Fn(&Grid) -> bool],
    ) -> Result<&Grid, Error> {
        match self.chosen {
            Some(chosen) => Ok(&self.grids[chosen]),
            None => (self.find(content, tests)?).ok_or_else(|| self.lacks(format!("of {content}"))),
        }
    }

    fn lacks(&self, sheet: impl Display) -> Error {
        let names = some_of(self.grids.iter().map(|grid| &*grid.name));
        let cause = format!("the workbook has no sheet {sheet}, only {names}");
        Error::new(cause).in_file(&self.path)
    }
}

fn is_same_name(one: &str, other: &str) -> bool {
    one.trim().to_lowercase() == other.trim().to_lowercase()
}

impl Grid {
    /// `text` has `\n` line ends, and came from `path`.
    pub(in crate::sheets) fn of_text(text: String, path: &Path) -> Result<Self, Error> {
        records::check_line_lengths(&text).map_err(|error| error.in_file(path))?;
        Ok(Self {
            origin: path.into(),
            name: String::new(),
            content: Content::Text(text),
        })
    }

    /// The separators with which to try [`Self::records`]. A worksheet's cells are apart already, so
    /// it has one that implies nothing about the rows or the numbers.
    pub(in crate::sheets) fn separators(&self) -> &'static [u8] {
        match self.content {
            Content::Text(_) => &SEPARATORS,
            Content::Worksheet(_) => b"\t",
        }
    }

    /// The rows, without empty ones and comments.
    pub(in crate::sheets) fn records(
        &self,
        separator: u8,
    ) -> Box<dyn Iterator<Item = Result<Record, Error>> + '_> {
        match &self.content {
            Content::Text(text) => Box::new(records::records(text, separator)),
            Content::Worksheet(records) => Box::new(records.iter().cloned().map(Ok)),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(&self.content, Content::Text(text) if text.trim().is_empty())
    }

    /// An error or a warning about the grid as a whole.
    pub(in crate::sheets) fn error(&self, cause: impl Display) -> Error {
        Error::new(cause).in_file(&self.origin)
    }
}
