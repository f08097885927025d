//! Printing that survives a closed pipe and a full disk, and escapes control codes in users' text.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use crate::Error;
use crate::report::text::is_unsafe_to_print;

/// Writes `text` to standard output as it is. A reader that has left is no error.
pub(super) fn print(text: &str) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Error::new(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Writes a line to standard error.
pub(super) fn note(message: impl Display) {
    // With standard error gone too, nobody is left to tell.
    writeln!(io::stderr(), "{}", escaped(&message.to_string())).ok();
}

pub(super) fn warn(message: impl Display) {
    note(format_args!("warning: {message}"));
}

pub(super) fn error(message: impl Display) {
    note(format_args!("error: {message}"));
}

/// `text` with its control characters and direction overrides spelt out, except for line ends.
pub(super) fn escaped(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' => shown.push(' '),
            _ if is_unsafe_to_print(character) && character != '\n' => {
                shown.extend(character.escape_default())
            }
            _ => shown.push(character),
        }
    }
    shown
}
