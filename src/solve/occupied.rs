//! What becomes of a file that is where a checkpoint is to be saved.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::value::RawValue;

use super::checkpoint::Checkpoint;
use super::storage::Storage;
use crate::Error;
use crate::config::Plan;
use crate::engine::Problem;

pub(super) enum Occupant {
    /// Nothing that saving would destroy.
    None,
    /// The same search, with the plan that it ran by.
    SameSearch(Box<(Checkpoint, Plan)>),
    /// Anything else, in words.
    Other(&'static str),
}

/// What is at `path`, for a solve that would otherwise begin afresh or go on from `resumed`.
pub(super) fn inspect<P: Problem>(
    path: &Path,
    problem: &P,
    storage: &Storage<P>,
    plan: &Plan,
    starts: &[Box<RawValue>],
    resumed: Option<&Checkpoint>,
) -> Occupant {
    let has_content = fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0);
    let is_resumed =
        |resumed: &Checkpoint| resumed.path().canonicalize().ok() == path.canonicalize().ok();
    if !has_content || resumed.is_some_and(is_resumed) {
        return Occupant::None;
    }
    let Ok(found) = Checkpoint::read(path, plan.registry()) else {
        return Occupant::Other("no checkpoint that this program can read");
    };
    let has_same_start = match resumed {
        Some(resumed) => found.start() == resumed.start(),
        None => found.started_from(starts),
    };
    match plan.as_saved(found.plan()) {
        _ if !found.is_of(problem, storage) => {
            Occupant::Other("the checkpoint of another instance")
        }
        Some(plan) if has_same_start => {
            if resumed.is_some_and(|resumed| resumed.evaluations() > found.evaluations()) {
                return Occupant::Other("an earlier checkpoint of this search");
            }
            Occupant::SameSearch(Box::new((found, plan)))
        }
        _ => Occupant::Other("the checkpoint of a search with other settings"),
    }
}

/// Renames the file to the first of `path.1`, `path.2`, … that is free. A link to it stays.
pub(super) fn set_aside(path: &Path) -> Result<PathBuf, Error> {
    let rename = || {
        let file = if path.is_symlink() {
            path.canonicalize()?
        } else {
            path.into()
        };
        let mut number = 1_u64;
        while file
            .with_added_extension(number.to_string())
            .symlink_metadata()
            .is_ok()
        {
            number += 1;
        }
        let aside = file.with_added_extension(number.to_string());
        fs::rename(&file, &aside).map(|()| aside)
    };
    rename().map_err(|error| {
        Error::io(
            "is in the way of the checkpoint, and cannot be set aside",
            &error,
        )
        .in_file(path)
    })
}
