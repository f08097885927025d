//! The one error type, and its kinds.

use std::path::{Path, PathBuf};
use std::{fmt, io};

/// What is wrong, and where: the file, the line and the cause.
///
/// ```
/// use skerry::{ErrorKind, Instance};
///
/// let missing = Instance::read("none.ttp").unwrap_err();
/// assert_eq!(missing.kind(), ErrorKind::Io(std::io::ErrorKind::NotFound));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    file: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
}

/// Encloses each setting within a cause. Unicode reserves this character for a program's own use.
const SETTING: char = '\u{fdd0}';

/// A setting, to be put into the cause of an error. Each front end has its own words for it.
pub(crate) fn setting(name: &str) -> String {
    format!("{SETTING}{name}{SETTING}")
}

/// As [`setting`], with the value to give it.
pub(crate) fn setting_to(name: &str, value: impl fmt::Display) -> String {
    let is_unsafe = |character: char| character.is_control() || character == SETTING;
    let value = value.to_string().replace(is_unsafe, " ");
    setting(&format!("{name}={value}"))
}

/// What an [`Error`] is about. Unlike its message, this stays the same from release to release.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read or written.
    Io(io::ErrorKind),
    /// A text or a builder's arguments make no instance.
    Instance,
    /// A solution is malformed, or not one of this instance.
    Solution,
    /// A config is malformed, or has an unknown name or a value out of range.
    Config,
    /// A checkpoint is damaged, or belongs to another solve.
    Checkpoint,
    /// The search could not start, or gave no valid solution.
    Run,
    /// Any other request that cannot be met. A later release may give it a kind of its own.
    Usage,
}

impl Error {
    /// An error whose kind is left to [`Self::of_kind`].
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self {
            kind: ErrorKind::Usage,
            file: None,
            line: None,
            cause: cause.to_string(),
        }
    }

    /// An error in a line, which counts from 1.
    pub(crate) fn at(line: usize, cause: impl fmt::Display) -> Self {
        Self::new(cause).at_line(line)
    }

    /// `failure` says what could not be done, as in "cannot be read".
    pub(crate) fn io(failure: &str, error: &io::Error) -> Self {
        Self::new(format!("{failure}: {error}")).of_kind(ErrorKind::Io(error.kind()))
    }

    /// An error whose cause starts with a setting, followed by its `fault`.
    pub(crate) fn of_setting(name: &str, fault: impl fmt::Display) -> Self {
        Self::new(format!("{} {fault}", setting(name)))
    }

    /// Goes on with more words.
    pub(crate) fn text(mut self, words: impl fmt::Display) -> Self {
        self.cause += &words.to_string();
        self
    }

    /// Writes the settings that the message speaks of in a front end's own words. `spell` gets the
    /// name of a field of [`Sheets`](crate::Sheets), and the value that the message suggests for it.
    ///
    /// ```
    /// let mut sheets = skerry::Sheets::new(skerry::SheetSource::Csv("x,y\n0,0\n".into()));
    /// sheets.capacity = Some(-1.0);
    /// let error = sheets.read().unwrap_err().spell_settings(|name, _| name.to_uppercase());
    /// assert_eq!(error.to_string(), "CAPACITY must not be negative");
    /// ```
    #[must_use]
    pub fn spell_settings(mut self, spell: impl Fn(&str, Option<&str>) -> String) -> Self {
        let spelled = |(position, piece): (usize, &str)| match piece.split_once('=') {
            _ if position % 2 == 0 => piece.to_owned(),
            Some((name, value)) => spell(name, Some(value)),
            None => spell(piece, None),
        };
        self.cause = self.cause.split(SETTING).enumerate().map(spelled).collect();
        self
    }

    /// What the error is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file at fault, if there is one.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// Sets the kind, unless one is set already.
    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        if self.kind == ErrorKind::Usage {
            self.kind = kind;
        }
        self
    }

    /// Names the line (from 1), unless one is named already.
    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// For an error in a text that the user never sees.
    pub(crate) fn without_line(self) -> Self {
        Self { line: None, ..self }
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(out, "{}: line {line}: ", file.display())?,
            (Some(file), None) => write!(out, "{}: ", file.display())?,
            (None, Some(line)) => write!(out, "line {line}: ")?,
            (None, None) => {}
        }
        let as_field = |name: &str, value: Option<&str>| match value {
            Some(value) => format!("`{name} = {value:?}`"),
            None => format!("`{name}`"),
        };
        out.write_str(&self.clone().spell_settings(as_field).cause)
    }
}

impl std::error::Error for Error {}
