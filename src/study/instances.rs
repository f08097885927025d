//! From a study's `instances` to named files.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::child::TemporaryFolder;
use crate::config::spanned::SpannedValue;
use crate::thief::Instance;

/// The files that `patterns` match from `folder`, each once and with a name of its own.
pub(super) fn find(
    patterns: &SpannedValue,
    folder: &Path,
) -> Result<Vec<(String, PathBuf)>, Error> {
    let patterns = patterns.list().unwrap_or(std::slice::from_ref(patterns));
    let (mut files, mut seen) = (Vec::new(), HashSet::new());
    for pattern in patterns {
        let matched =
            matches(pattern.text("instances")?, folder).map_err(|cause| pattern.error(cause))?;
        let is_new =
            |file: &PathBuf| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone()));
        files.extend(matched.into_iter().filter(is_new));
    }
    Ok(names(&files, folder).into_iter().zip(files).collect())
}

/// Writes the `instances` to files in a new folder, which lasts as long as the returned value, and
/// adds them to the `named` files.
pub(super) fn add_from_memory(
    instances: &[(String, Instance)],
    named: &mut Vec<(String, PathBuf)>,
) -> Result<Option<TemporaryFolder>, Error> {
    if instances.is_empty() {
        return Ok(None);
    }
    let folder = TemporaryFolder::new().map_err(|it| Error::io("no temporary folder", &it))?;
    for (name, instance) in instances {
        let file = folder.path().join(super::store::file_name(name) + ".ttp");
        instance.write(&file)?;
        named.push((name.clone(), file));
    }
    Ok(Some(folder))
}

/// In alphabetical order. A file whose own name looks like a pattern is taken as it is.
fn matches(pattern: &str, folder: &Path) -> Result<Vec<PathBuf>, String> {
    let literal = folder.join(pattern);
    if literal.is_file() {
        return Ok(vec![literal]);
    } else if literal.is_dir() {
        let example = Path::new(pattern).join("*.ttp");
        return Err(format!(
            "`{pattern}` is a folder; name its files, as in `{}`",
            example.display()
        ));
    }
    let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
    let found = glob::glob(&whole.to_string_lossy())
        .map_err(|error| format!("`{pattern}` is no valid pattern: {}", error.msg))?;
    let mut files = found
        .collect::<Result<Vec<_>, _>>()
        .map_err(|error| error.to_string())?;
    // As in a shell, `*` passes over hidden files, such as the `._` twins that macOS leaves.
    files.retain(|file| !file.is_dir() && !stem(file).starts_with('.'));
    if files.is_empty() {
        return Err(format!(
            "no file matches `{}` (paths start at the study file's folder)",
            literal.display()
        ));
    }
    Ok(files)
}

/// Each file's stem, or its path from `folder` where stems clash. Neither depends on where the
/// study is run from.
fn names(files: &[PathBuf], folder: &Path) -> Vec<String> {
    let mut uses = HashMap::new();
    for file in files {
        *uses.entry(stem(file)).or_insert(0) += 1;
    }
    // `glob` drops a leading `./`.
    let from_here = |path: &Path| path.strip_prefix(".").unwrap_or(path).to_owned();
    let name = |file: &PathBuf| {
        if uses[&stem(file)] == 1 {
            return stem(file);
        }
        let file = from_here(file);
        let path = file.strip_prefix(from_here(folder)).unwrap_or(&file);
        path.to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/")
    };
    files.iter().map(name).collect()
}

pub(super) fn stem(file: &Path) -> String {
    file.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}
