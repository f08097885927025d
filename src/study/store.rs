//! A study's folder: `study.json`, and `runs/ENTRANT/INSTANCE/NUMBER.json` for each run.
//!
//! Every file appears whole or not at all, and no two shards write the same run, so there are no
//! locks to go stale or to be missing on a network file system. Each run records what it was made
//! from, and reading it checks that against the study.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::Deserialize;
use serde_json::json;
use sha2::{Digest, Sha256};

use super::manifest::{EntrantKind, Manifest, Origin, RunId, leading_bits};
use super::run::{Answer, Cell, Improvement, MemberRecord, RunRecord, overrun};
use super::warnings::kind_of;
use crate::Error;
use crate::engine::Score;
use crate::formats::atomic::{self, make_folder};
use crate::formats::solution_json::SolutionJson;

/// The version of the stored form. Each only adds fields to the one before.
pub(super) const FORMAT: u32 = 4;
const MANIFEST: &str = "study.json";

/// The part of a run's file that is read back. The solution is skipped.
#[derive(Deserialize)]
struct StoredRun<'a> {
    #[serde(borrow)]
    origin: Origin<'a>,
    seed: u64,
    failure: Option<String>,
    objective: Option<f64>,
    violation: Option<f64>,
    evaluations: Option<u64>,
    seconds: Option<f64>,
    #[serde(default)]
    trace: Vec<Improvement>,
    #[serde(default)]
    members: Vec<MemberRecord>,
    #[serde(default)]
    warnings: Vec<String>,
    format: u32,
}

/// A study's folder.
pub(super) struct StudyFolder(PathBuf);

impl StudyFolder {
    pub(super) fn at(folder: &Path) -> Self {
        Self(folder.to_owned())
    }

    pub(super) fn read_manifest(&self) -> Result<Manifest, Error> {
        let path = self.0.join(MANIFEST);
        let absent = "no study is stored here (name the folder given to `study run --out`)";
        let bytes = fs::read(&path).map_err(|error| Error::io(absent, &error).in_file(&self.0))?;
        refuse_later_format(&bytes, &path)?;
        serde_json::from_slice(&bytes).map_err(|error| {
            Error::new(format!("damaged ({error}); `study run` writes it afresh")).in_file(&path)
        })
    }

    /// The manifest that [`Self::write_manifest`] would replace, if a readable one is there.
    pub(super) fn earlier_manifest(&self) -> Result<Option<Manifest>, Error> {
        let path = self.0.join(MANIFEST);
        let bytes = fs::read(&path).unwrap_or_default();
        refuse_later_format(&bytes, &path)?;
        Ok(serde_json::from_slice(&bytes).ok())
    }

    pub(super) fn write_manifest(&self, manifest: &Manifest) -> Result<(), Error> {
        write(&self.0, MANIFEST, format!("{:#}\n", json!(manifest)))
    }

    /// For the thief, the file is also a solution that `verify` and `solve --start` read.
    pub(super) fn write_run(
        &self,
        manifest: &Manifest,
        id: RunId,
        answer: &Result<Answer, String>,
    ) -> Result<(), Error> {
        let mut file = match answer {
            Ok(answer) => json!(answer),
            Err(cause) => json!({ "failure": cause }),
        };
        if let Ok(answer) = answer {
            file["feasible"] = json!(answer.score.is_feasible());
        }
        file["format"] = json!(FORMAT);
        file["seed"] = json!(manifest.seed_of(id));
        file["origin"] = json!(manifest.origin_of(id));
        let cell = self.cell(manifest, id.instance, id.entrant);
        write(&cell, &run_name(id.number), format!("{file}\n"))
    }

    /// The planned runs of an entrant on an instance. A damaged file counts as a failed run, and a
    /// run of a different study is an error.
    pub(super) fn read_cell(
        &self,
        manifest: &Manifest,
        instance: usize,
        entrant: usize,
    ) -> Result<Cell, Error> {
        let (mut cell, listed) = (Cell::default(), &manifest.entrants[entrant]);
        if let EntrantKind::Published(runs) = &listed.kind {
            let scores = (1..).zip(runs.get(instance).into_iter().flatten());
            cell.runs.extend(scores.map(|(number, &score)| RunRecord {
                number,
                score,
                ..RunRecord::default()
            }));
            return Ok(cell);
        }
        let folder = self.cell(manifest, instance, entrant);
        let numbers = run_numbers(&folder, manifest.runs)?;
        cell.missing = manifest.runs - numbers.len() as u32;
        let mut accepted = listed.config.clone();
        for number in numbers {
            let path = folder.join(run_name(number));
            let bytes = read(&path)?;
            let stored =
                serde_json::from_str::<StoredRun>(str::from_utf8(&bytes).unwrap_or_default());
            let Some(stored) = stored.ok().filter(|it| (1..=FORMAT).contains(&it.format)) else {
                refuse_later_format(&bytes, &path)?;
                cell.failed
                    .push((number, "its stored file is damaged".into()));
                continue;
            };
            // Earlier releases stored a run that was far over its time as an answer.
            let failure =
                (stored.failure).or_else(|| overrun(stored.seconds?, stored.origin.budget));
            let (Some(objective), Some(violation), None) =
                (stored.objective, stored.violation, &failure)
            else {
                cell.failed
                    .push((number, failure.unwrap_or("it has no finite score".into())));
                continue;
            };
            let id = RunId {
                instance,
                entrant,
                number,
            };
            let origin = stored.origin;
            if let Some(change) = manifest.change_since(&origin, stored.seed, id, &accepted) {
                return Err(Error::new(change).in_file(&path));
            }
            (cell.builds).insert((origin.version.into(), origin.source.map(String::from)));
            accepted = origin.config.into_owned();
            for warning in stored.warnings {
                let kind = kind_of(&warning);
                cell.warnings.entry(kind).or_insert((warning, 0)).1 += 1;
            }
            cell.runs.push(RunRecord {
                number,
                seed: Some(stored.seed),
                score: Score::new(objective, violation),
                evaluations: stored.evaluations,
                seconds: stored.seconds,
                trace: stored.trace,
                members: stored.members,
            });
        }
        cell.folder = folder;
        Ok(cell)
    }

    /// Moves the runs of `entrants` to a new folder under `set-aside/`, which is a study of its own
    /// with just those entrants. Returns that folder, if there were any runs.
    pub(super) fn set_aside(&self, entrants: &[String]) -> Result<Option<PathBuf>, Error> {
        let stored = Vec::from_iter(entrants.iter().filter(|name| self.runs_of(name).exists()));
        if stored.is_empty() {
            return Ok(None);
        }
        let numbered = |number: u64| self.0.join("set-aside").join(number.to_string());
        let free = (1..).map(numbered).find(|it| !it.exists());
        let aside = Self(free.unwrap_or_default());
        make_folder(&aside.0.join("runs"))?;
        if let Some(mut earlier) = self.earlier_manifest()? {
            earlier.entrants.retain(|it| stored.contains(&&it.name));
            aside.write_manifest(&earlier)?;
        }
        for name in stored {
            fs::rename(self.runs_of(name), aside.runs_of(name))
                .map_err(|it| Error::io("cannot be set aside", &it).in_file(&self.runs_of(name)))?;
        }
        Ok(Some(aside.0))
    }

    /// The path of `file` from this folder, if it lies inside and JSON can hold it.
    pub(super) fn path_within(&self, file: &Path) -> Option<PathBuf> {
        let (file, folder) = (file.canonicalize().ok()?, self.0.canonicalize().ok()?);
        file.strip_prefix(folder).ok()?.to_str().map(PathBuf::from)
    }

    fn runs_of(&self, entrant: &str) -> PathBuf {
        self.0.join("runs").join(file_name(entrant))
    }

    fn cell(&self, manifest: &Manifest, instance: usize, entrant: usize) -> PathBuf {
        self.runs_of(&manifest.entrants[entrant].name)
            .join(file_name(&manifest.instances[instance].name))
    }
}

/// What `read` gives for each instance and entrant of the `study`, indexed in that order.
pub(super) fn read_cells(
    study: &Manifest,
    read: impl Fn(usize, usize) -> Result<Cell, Error> + Sync,
) -> Result<Vec<Vec<Cell>>, Error> {
    let entrants = || (0..study.entrants.len()).into_par_iter();
    let row = |instance| entrants().map(|entrant| read(instance, entrant)).collect();
    let instances = (0..study.instances.len()).into_par_iter();
    instances.map(row).collect()
}

/// The solution of a stored run as a file of its own: the thief's two lists, or another problem's JSON.
pub(crate) fn read_solution(cell: &Cell, number: u32) -> Result<String, Error> {
    let path = cell.folder.join(run_name(number));
    let damaged = |error| Error::new(error).in_file(&path);
    let run: serde_json::Value = serde_json::from_slice(&read(&path)?).map_err(damaged)?;
    match run.get("solution") {
        Some(solution) => Ok(format!("{solution}\n")),
        None => Ok(SolutionJson::deserialize(run).map_err(damaged)?.to_lists()),
    }
}

/// The numbers up to `planned` of the runs in `folder`, rising.
fn run_numbers(folder: &Path, planned: u32) -> Result<Vec<u32>, Error> {
    let entries = match fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Vec::new()
        }
        entries => entries.map_err(|error| Error::io("cannot be read", &error).in_file(folder))?,
    };
    let number = |entry: &fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let number = name.strip_suffix(".json")?.parse().ok()?;
        (!name.starts_with(['0', '+']) && number <= planned).then_some(number)
    };
    let mut numbers: Vec<u32> = entries.iter().filter_map(number).collect();
    numbers.sort_unstable();
    Ok(numbers)
}

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(|error| Error::io("cannot be read", &error).in_file(path))
}

fn write(folder: &Path, name: &str, text: String) -> Result<(), Error> {
    make_folder(folder)?;
    atomic::write(&folder.join(name), text.as_bytes())
}

fn run_name(number: u32) -> String {
    format!("{number}.json")
}

/// Only harmless characters, so that no name steers a path. The hash keeps apart the names that
/// this, or a file system that ignores case, would make equal.
pub(crate) fn file_name(name: &str) -> String {
    let readable = String::from_iter(name.chars().take(60));
    let readable = readable.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
    format!("{readable}-{:012x}", leading_bits(&Sha256::digest(name)))
}

fn refuse_later_format(bytes: &[u8], path: &Path) -> Result<(), Error> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    match serde_json::from_slice(bytes) {
        Ok(Versioned { format }) if format > FORMAT => Err(Error::new(format!(
            "a later release of Skerry wrote this (format {format}): upgrade to read it"
        ))
        .in_file(path)),
        _ => Ok(()),
    }
}
