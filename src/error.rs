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
    is_unknown_key: bool,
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
            is_unknown_key: false,
        }
    }

    /// `failure` says what could not be done, as in "cannot be read".
    pub(crate) fn io(failure: &str, error: &io::Error) -> Self {
        Self::new(format!("{failure}: {error}")).of_kind(ErrorKind::Io(error.kind()))
    }

    /// The error for a setting whose key is not known, as opposed to one with a bad value.
    pub(crate) fn unknown_key(cause: impl fmt::Display) -> Self {
        Self {
            is_unknown_key: true,
            ..Self::new(cause)
        }
    }

    /// Whether [`Self::unknown_key`] made this error.
    pub(crate) fn is_unknown_key(&self) -> bool {
        self.is_unknown_key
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
    pub(crate) fn at_line(self, line: usize) -> Self {
        Self {
            line: self.line.or(Some(line)),
            ..self
        }
    }

    /// For an error in a text that the user never sees.
    pub(crate) fn without_line(self) -> Self {
        Self { line: None, ..self }
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(self, file: &Path) -> Self {
        Self {
            file: self.file.or_else(|| Some(file.to_owned())),
            ..self
        }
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
        out.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}
