//! Instance files: the TTP benchmark's with optional windows, TSPLIB's and OPLib's, and the bare
//! forms of the TSPTW and of orienteering with windows. Thief Orienteering files are the TTP
//! benchmark's with one other header.
//!
//! `scan` or `bare` turns a text into the headers and rows of `raw`. `assemble` makes the instance of
//! them, with the help of `times`, `stops` and `labels`.

mod assemble;
mod bare;
mod fingerprint;
mod keywords;
mod labels;
mod matrix;
mod raw;
mod render;
mod rounding;
mod scan;
mod stops;
mod times;
mod warnings;

use std::path::Path;

pub(crate) use fingerprint::{fingerprint, former_fingerprint};
pub(crate) use render::render;
pub(crate) use rounding::rounding_warning;

use super::{atomic, limits, text};
use crate::thief::Instance;
use crate::{Error, ErrorKind};

/// The instance in a text with `\n` line ends, and warnings about it.
pub(crate) fn parse(text: &str) -> Result<(Instance, Vec<Error>), Error> {
    let raw = bare::scan(text).unwrap_or_else(|| scan::scan(text))?;
    raw.assemble()
}

/// Writes an instance's text only if it can be read again, and gives the warnings that a reader will get.
pub(crate) fn write_checked(text: String, path: &Path) -> Result<Vec<Error>, Error> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        let cause = format!("not written, as it could not be read again: {cause}");
        Error::new(cause).in_file(path)
    };
    if text.len() as u64 > limits::FILE_BYTES {
        return Err(unreadable(&"it is over the limit on a file's size"));
    }
    let (_, warnings) = parse(&text).map_err(|error| unreadable(&error))?;
    atomic::write(path, text.as_bytes())?;
    Ok(warnings.into_iter().map(|it| it.in_file(path)).collect())
}

impl Instance {
    /// Reads an instance file in any of the forms and encodings that `docs/formats.md` lists.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_with_warnings(path).map(|(instance, _)| instance)
    }

    /// Like [`Self::read`], with a sentence on each thing in the file that is legal but doubtful,
    /// such as a deadline that no tour can meet.
    pub fn read_with_warnings(path: impl AsRef<Path>) -> Result<(Self, Vec<String>), Error> {
        let path = path.as_ref();
        let (instance, warnings) = parse(&text::read(path).map_err(of_instance)?).map_err(|error| {
let hint = text::has_ending(path, "csv tsv").then(|| format!(". If this is a sheet of stops, make an instance with `skerry import {} --output trip.ttp`", text::shell_word(path)));
of_instance(error.text(hint.unwrap_or_default()).in_file(path))
})?;
        let located = |warning: Error| warning.in_file(path).to_string();
        Ok((instance, warnings.into_iter().map(located).collect()))
    }

    /// Reads the text of an instance file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let (instance, _) = parse(&text::normalise(text.to_owned())).map_err(of_instance)?;
        Ok(instance)
    }

    /// The text of an instance file, which [`Self::parse`] reads back equal.
    pub fn to_text(&self) -> String {
        render(self)
    }

    /// Writes that text. If that fails, an existing file stays as it was.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_checked(render(self), path.as_ref()).map_err(of_instance)?;
        Ok(())
    }
}

pub(crate) fn of_instance(error: Error) -> Error {
    error.of_kind(ErrorKind::Instance)
}
