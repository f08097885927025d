//! Writing a file so that a crash or a full disk leaves the old one whole.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::text::is_standard_stream;
use crate::Error;

/// Replaces the file at `path` in one step, through any symbolic links, keeping its permissions.
/// A device or a pipe is written to as it is, and `-` is standard output.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let written = destination(path).and_then(|destination| match destination {
        Destination::Replaced(file, temporary) => replace(&file, temporary, bytes),
        Destination::Open(mut stream) => stream.write_all(bytes),
        Destination::StandardOutput => io::stdout().write_all(bytes).and(io::stdout().flush()),
        Destination::Special => OpenOptions::new().write(true).open(path)?.write_all(bytes),
    });
    match written {
        // Whoever closed the pipe has read all that they want.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(unwritable(path, &error)),
        _ => Ok(()),
    }
}

/// Finds out before a long run, and without changing anything, whether [`write`] can start.
pub(crate) fn check_writable(path: &Path) -> Result<(), Error> {
    destination(path).map_err(|error| unwritable(path, &error))?;
    Ok(())
}

pub(crate) fn make_folder(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder)
        .map_err(|error| Error::io("cannot make this folder", &error).in_file(folder))
}

enum Destination {
    /// An ordinary file, and the temporary one beside it that will take its name.
    Replaced(PathBuf, NamedTempFile),
    /// Our own standard output or error, which must go on from where it is.
    Open(File),
    StandardOutput,
    /// A device or a pipe. Opening a pipe waits for its reader, so that is left until the write.
    Special,
}

fn destination(path: &Path) -> io::Result<Destination> {
    if is_standard_stream(path) {
        return Ok(Destination::StandardOutput);
    }
    let existing = match fs::metadata(path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let names_a_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    if names_a_folder || existing.as_ref().is_some_and(Metadata::is_dir) {
        return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder"));
    }
    if let Some(metadata) = &existing {
        if let Some(stream) = own_stream(metadata) {
            return Ok(Destination::Open(stream));
        } else if !metadata.is_file() {
            return Ok(Destination::Special);
        }
        // A rename would get round the file's write protection.
        OpenOptions::new().write(true).open(path)?;
    }
    let file = follow_links(path);
    let temporary = temporary_beside(&file)?;
    if let Some(metadata) = existing {
        // Some file systems have no permissions to set, which is no reason to lose a result.
        let _ = temporary.as_file().set_permissions(metadata.permissions());
    }
    Ok(Destination::Replaced(file, temporary))
}

/// Unlike `canonicalize`, this also follows a link to a file that is yet to be made.
pub(super) fn follow_links(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let target = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), target)
        .take(MAX_LINKS + 1)
        .last()
        .unwrap_or_default()
}

fn temporary_beside(file: &Path) -> io::Result<NamedTempFile> {
    let folder = match file.parent() {
        None => return Err(io::Error::other("the file has no name")),
        Some(folder) if folder.as_os_str().is_empty() => Path::new("."),
        Some(folder) if folder.is_dir() => folder,
        Some(_) => {
            return Err(io::Error::new(
                ErrorKind::NotFound,
                "its folder does not exist",
            ));
        }
    };
    // Opened by us, so that it gets the usual permissions and errors don't name the temporary file.
    tempfile::Builder::new()
        .prefix(".skerry-")
        .suffix(".tmp")
        .make_in(folder, |temporary| File::create_new(temporary))
}

fn replace(file: &Path, mut temporary: NamedTempFile, bytes: &[u8]) -> io::Result<()> {
    temporary.as_file_mut().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(file)?;
    Ok(())
}

#[cfg(unix)]
fn own_stream(file: &Metadata) -> Option<File> {
    use std::os::{fd::AsFd, unix::fs::MetadataExt};
    let is_file = |stream: Metadata| (stream.dev(), stream.ino()) == (file.dev(), file.ino());
    [io::stdout().as_fd(), io::stderr().as_fd()]
        .into_iter()
        .filter_map(|stream| stream.try_clone_to_owned().ok().map(File::from))
        .find(|stream| stream.metadata().is_ok_and(is_file))
}

#[cfg(not(unix))]
fn own_stream(_: &Metadata) -> Option<File> {
    None
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::io("cannot be written", error).in_file(path)
}
