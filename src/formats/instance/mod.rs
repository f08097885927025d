//! Instance files: the TTP benchmark's with optional windows, TSPLIB's and OPLib's, and the bare
//! forms of the TSPTW and of orienteering with windows. Thief Orienteering files are the TTP benchmark's with one other header.

mod additions;
mod assemble;
mod fingerprint;
mod keywords;
mod matrix;
mod notes;
mod orienteering;
mod raw;
mod render;
mod rounding;
mod scan;
mod solomon;
mod tsptw;
mod warnings;

use std::ffi::OsStr;
use std::path::Path;

pub(crate) use fingerprint::{fingerprint, former_fingerprint, has_fingerprint};
pub(crate) use render::render;
pub(crate) use rounding::rounding_warning;

use super::{atomic, limits, text};
use crate::thief::Instance;
use crate::{Error, ErrorKind};

/// The instance in a file, and warnings about it that name the file.
pub(crate) fn read(path: &Path) -> Result<(Instance, Vec<String>), Error> {
    let text = text::read(path)?;
    let explained = |error: Error| {
        let is_sheet = |ending: &OsStr| {
            ["csv", "tsv"]
                .iter()
                .any(|it| ending.eq_ignore_ascii_case(it))
        };
        if !path.extension().is_some_and(is_sheet) {
            return error;
        }
        error.text(format_args!(
            ". If this is a sheet of stops, make an instance with `skerry import {} --output trip.ttp`",
            text::shell_word(path)
        ))
    };
    let (instance, warnings) = parse(&text).map_err(|error| explained(error).in_file(path))?;
    let located = |warning: Error| warning.in_file(path).to_string();
    Ok((instance, warnings.into_iter().map(located).collect()))
}

/// The instance in a text with `\n` line ends, and warnings about it.
pub(crate) fn parse(text: &str) -> Result<(Instance, Vec<Error>), Error> {
    let bare_forms = [solomon::scan, tsptw::scan, orienteering::scan];
    let bare = bare_forms.iter().find_map(|scan| scan(text));
    let raw = bare.unwrap_or_else(|| scan::scan(text))?;
    raw.assemble()
}

/// Writes an instance only if it can be read again, and gives the warnings that a reader will get.
pub(crate) fn write_checked(instance: &Instance, path: &Path) -> Result<Vec<Error>, Error> {
    write_text_checked(render(instance), path)
}

/// As [`write_checked`], for the text of an instance.
pub(crate) fn write_text_checked(text: String, path: &Path) -> Result<Vec<Error>, Error> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        Error::new(format!(
            "not written, as it could not be read again: {cause}"
        ))
        .in_file(path)
    };
    if text.len() as u64 > limits::FILE_BYTES {
        return Err(unreadable(&"it is over the limit on a file's size"));
    }
    let (_, warnings) = parse(&text).map_err(|error| unreadable(&error))?;
    atomic::write(path, text.as_bytes())?;
    Ok(warnings
        .into_iter()
        .map(|warning| warning.in_file(path))
        .collect())
}

impl Instance {
    /// Reads an instance file in any of the forms and encodings that `docs/formats.md` lists.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_with_warnings(path).map(|(instance, _)| instance)
    }

    /// Like [`Self::read`], with a sentence on each thing in the file that is legal but doubtful,
    /// such as a deadline that no tour can meet.
    pub fn read_with_warnings(path: impl AsRef<Path>) -> Result<(Self, Vec<String>), Error> {
        read(path.as_ref()).map_err(|error| error.of_kind(ErrorKind::Instance))
    }

    /// Reads the text of an instance file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let parsed = parse(&text::normalise(text.to_owned()));
        Ok(parsed
            .map_err(|error| error.of_kind(ErrorKind::Instance))?
            .0)
    }

    /// The text of an instance file, which [`Self::parse`] reads back equal.
    pub fn to_text(&self) -> String {
        render(self)
    }

    /// Writes that text. If that fails, an existing file stays as it was.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let written = write_checked(self, path.as_ref());
        written
            .map(drop)
            .map_err(|error| error.of_kind(ErrorKind::Instance))
    }
}
