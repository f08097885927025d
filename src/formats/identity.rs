//! The check that no output of a command is the same file as an input or as another output.

use std::path::{Path, PathBuf};

use same_file::Handle;

use super::atomic;
use super::text::is_standard_stream;
use crate::Error;

/// Outputs that are meant to replace an input.
const REPLACEMENTS: [(&str, &str); 2] = [("--output", "--start"), ("--checkpoint", "--resume")];

/// Each of a command's files, after the words by which a message calls it.
pub(crate) type Files<'a> = [(&'a str, Option<&'a Path>)];

/// Finds out, before any work is done, whether every output can be written without loss.
/// Devices and pipes take any number of readers and writers.
pub(crate) fn check(inputs: &Files, outputs: &Files) -> Result<(), Error> {
    let mut piped = given(inputs).filter(|(_, path)| is_standard_stream(path));
    if let (Some((one, _)), Some((other, _))) = (piped.next(), piped.next()) {
        let cause = format!("{one} and {other} cannot both be read from standard input");
        return Err(Error::new(cause));
    }
    let mut written: Vec<(&str, Identity)> = Vec::new();
    for (role, path) in given(outputs) {
        atomic::check_writable(path)?;
        let Some(output) = Identity::of(path, Handle::stdout) else {
            continue;
        };
        let is_output = |path| Identity::of(path, Handle::stdin).is_some_and(|it| it == output);
        let lost_input = given(inputs)
            .find(|&(input, path)| !REPLACEMENTS.contains(&(role, input)) && is_output(path))
            .map(|(input, _)| input);
        let lost_output = written.iter().find(|(_, earlier)| *earlier == output);
        if let Some(lost) = lost_input.or(lost_output.map(|(earlier, _)| *earlier)) {
            let cause = format!("{role} would overwrite {lost}: they are the same file");
            return Err(Error::new(cause).in_file(path));
        }
        if !output.is_appended_to() {
            written.push((role, output));
        }
    }
    Ok(())
}

/// Whether `path` is a device, a pipe, or the file to which standard output goes.
pub(crate) fn is_stream(path: &Path) -> bool {
    let printed = Identity::of(Path::new("-"), Handle::stdout);
    Identity::of(path, Handle::stdout).is_none_or(|file| Some(file) == printed)
}

fn given<'a>(files: &Files<'a>) -> impl Iterator<Item = (&'a str, &'a Path)> {
    (files.iter()).filter_map(|&(role, path)| Some((role, path?)))
}

#[derive(PartialEq)]
enum Identity {
    /// The same for all links to a file, and all spellings of its name.
    Existing(Handle),
    /// Where a file will be, or is but cannot be opened.
    Place(PathBuf),
}

impl Identity {
    /// `None` for what is no ordinary file. `-` stands for `stream`.
    fn of(path: &Path, stream: fn() -> std::io::Result<Handle>) -> Option<Self> {
        if is_standard_stream(path) {
            let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|m| m.is_file());
            return stream().ok().filter(is_file).map(Self::Existing);
        }
        if path.exists() && !path.is_file() {
            return None;
        }
        if let Ok(handle) = Handle::from_path(path) {
            return Some(Self::Existing(handle));
        }
        let path = std::path::absolute(atomic::follow_links(path)).ok()?;
        let folder = path.parent()?.canonicalize().ok()?;
        Some(Self::Place(folder.join(path.file_name()?)))
    }

    /// Whether this is where standard output or error goes, so that each write follows the last.
    fn is_appended_to(&self) -> bool {
        let streams = [Handle::stdout(), Handle::stderr()].into_iter().flatten();
        streams.map(Self::Existing).any(|stream| stream == *self)
    }
}
