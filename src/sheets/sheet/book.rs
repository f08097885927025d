//! The sheets of one file, and choosing among them.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::grid::Grid;
use crate::Error;
use crate::formats::text::{self, quote, some_of};

/// The grids of one file: one for a text file, and one for each worksheet that has cells.
pub(crate) struct Book {
    pub(crate) grids: Vec<Grid>,
    /// The grid to use, where there is only one or the path names one.
    pub(crate) chosen: Option<usize>,
    pub(crate) path: PathBuf,
}

/// Whether a grid may be the one that is looked for.
type Test<'a> = &'a dyn Fn(&Grid) -> bool;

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
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let (file, wanted) = file_and_worksheet(path);
        let mut book = Self::of_bytes(text::read_bytes(file)?, file)?;
        if let Some(wanted) = wanted {
            let key = |name: &str| name.trim().to_lowercase();
            let position = book
                .grids
                .iter()
                .position(|it| key(&it.name) == key(wanted));
            book.chosen = Some(position.ok_or_else(|| book.lacks(quote(wanted)))?);
        }
        Ok(book)
    }

    /// The content of a file that messages call `path`.
    pub(crate) fn of_bytes(bytes: Vec<u8>, path: &Path) -> Result<Self, Error> {
        let grids = match bytes[..] {
            #[cfg(feature = "cli")]
            [b'P', b'K', 3, 4, ..] => super::workbook::read(&bytes),
            _ => text::decode(bytes).and_then(|text| Ok(vec![Grid::of_text(text, path)?])),
        };
        let mut grids = grids.map_err(|error| error.in_file(path))?;
        for grid in grids.iter_mut().filter(|grid| !grid.name.is_empty()) {
            grid.origin = format!("{}#{}", path.display(), grid.name).into();
        }
        Ok(Self {
            chosen: (grids.len() == 1).then_some(0),
            grids,
            path: path.into(),
        })
    }

    /// The one grid that passes the first of `tests` that any grid passes. Hidden grids are
    /// tried last. Messages call it the sheet of `content`.
    pub(crate) fn find(&self, content: &str, tests: &[Test]) -> Result<Option<&Grid>, Error> {
        let rounds = [false, true].into_iter();
        for (is_hidden, test) in rounds.flat_map(|it| tests.iter().map(move |test| (it, test))) {
            let passes = |grid: &&Grid| grid.hidden.sheet == is_hidden && test(grid);
            match Vec::from_iter(self.grids.iter().filter(passes))[..] {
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

    /// The chosen grid, or else the one that [`Self::find`] gives, or else the only visible one.
    pub(crate) fn require(&self, content: &str, tests: &[Test]) -> Result<&Grid, Error> {
        if let Some(chosen) = self.chosen {
            return Ok(&self.grids[chosen]);
        }
        let visible = Vec::from_iter(self.grids.iter().filter(|grid| !grid.hidden.sheet));
        match (self.find(content, tests)?, &visible[..]) {
            (Some(grid), _) | (None, &[grid]) => Ok(grid),
            _ => Err(self.lacks(format!("of {content}"))),
        }
    }

    fn lacks(&self, sheet: impl Display) -> Error {
        let names = some_of(self.grids.iter().map(|grid| &*grid.name));
        let cause = match self.grids[0].name.is_empty() {
            true => "only a workbook has sheets to choose with `#`".into(),
            false => format!("the workbook has no sheet {sheet}, only {names}"),
        };
        Error::new(cause).in_file(&self.path)
    }
}
