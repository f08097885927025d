//! The study file, read and checked in full before anything runs.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::entrants::{self, STUDY_KEYS};
use super::manifest::{EntrantKind, ListedInstance, Manifest};
use super::method::{Method, StudySettings};
use super::problem::InstanceReader;
use super::published::{self, KnownInstance};
use super::store::FORMAT;
use super::{instances, program};
use crate::Error;
use crate::config::document::{budget, misplaced};
use crate::config::spanned::SpannedValue;
use crate::formats;
use crate::registry;

/// The most runs of one study: instances × entrants × runs.
const MAX_RUNS: u64 = 5_000_000;

/// A study in which every entrant can start on every instance.
pub(crate) struct Study {
    pub(crate) manifest: Manifest,
    pub(super) reader: InstanceReader,
    /// Each instance's file.
    pub(super) files: Vec<PathBuf>,
    /// How each entrant comes by its runs.
    pub(super) methods: Vec<Method>,
    /// The CSV files that it was read from.
    pub(super) sheets: Vec<PathBuf>,
}

impl Study {
    pub(crate) fn read(path: &Path, reader: InstanceReader) -> Result<Self, Error> {
        Self::parse(&formats::text::read(path)?, path, reader).map_err(|error| error.in_file(path))
    }

    fn parse(text: &str, path: &Path, reader: InstanceReader) -> Result<Self, Error> {
        let document = SpannedValue::from_toml(text, Some(&path.into()))?;
        let table = document.table("study")?;
        if let Some((key, given)) = table
            .iter()
            .find(|(key, _)| !STUDY_KEYS.contains(&key.as_str()))
        {
            return Err(misplaced(key, given, &STUDY_KEYS));
        }
        let get = |wanted: &str| {
            table
                .iter()
                .find(|(key, _)| key == wanted)
                .map(|(_, given)| given)
        };
        let missing = |what: &str| Error::new(format!("the study needs {what}"));
        let runs = get("runs").map_or(Ok(30), |given| given.whole("runs", 1, MAX_RUNS))?;
        let seed = get("seed").map_or(Ok(1), |given| given.whole("seed", 0, u64::MAX))?;
        let threads = get("threads").map_or(Ok(1), |given| given.island_count("threads"))?;
        let budget = get("budget").map(budget).transpose()?.flatten();
        let budget =
            budget.ok_or_else(|| missing("a `[budget]` with `evaluations` or `seconds`"))?;

        let folder = path.parent().unwrap_or(Path::new(""));
        let tables = get("entrant").ok_or_else(|| missing("at least one `[[entrant]]`"))?;
        let settings = StudySettings {
            folder,
            budget,
            threads,
        };
        let mut warnings = Vec::new();
        let (entrants, methods): (Vec<_>, Vec<_>) =
            entrants::read(tables, &settings, &mut warnings)?
                .into_iter()
                .unzip();
        let patterns = get("instances").ok_or_else(|| missing("`instances = [...]` at its top"))?;
        let named = instances::find(patterns, folder)?;
        let files = Vec::from_iter(named.iter().map(|(_, file)| file.clone()));
        let reference = get("reference")
            .map(|given| given.text("reference"))
            .transpose()?;
        let total = runs.saturating_mul((files.len() * entrants.len()) as u64);
        if total > MAX_RUNS {
            return Err(get("runs").unwrap_or(patterns).error(format!(
                "{total} runs in all are too many; the limit is {MAX_RUNS}"
            )));
        }

        let manifest = Manifest {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            title: if formats::text::is_standard_stream(path) {
                "study".into()
            } else {
                instances::stem(path)
            },
            problem: reader.problem.map(String::from),
            seed,
            runs: runs as u32,
            budget,
            threads,
            instances: Vec::new(),
            entrants,
            reference: reference.map(String::from),
            control: None,
            inputs: Vec::new(),
            warnings,
        };
        let mut study = Self {
            manifest,
            reader,
            files,
            methods,
            sheets: Vec::new(),
        };
        if let Some(given) = get("control") {
            let control = given.text("control")?;
            (study.manifest.set_control(control)).map_err(|cause| given.error(cause))?;
        }
        // One by one, and none is kept, so that a large study fits in memory.
        let checked: Vec<_> = named.par_iter().map(|named| study.check(named)).collect();
        let mut known = Vec::new();
        for checked in checked {
            let (instance, warnings) = checked?;
            known.push(instance);
            study.manifest.warnings.extend(warnings);
        }
        if let Some(file) = reference.map(|name| folder.join(name)) {
            let values = published::best_known(&file, &known, &mut study.manifest.warnings)?;
            for (instance, best) in known.iter_mut().zip(values) {
                instance.listed.best = best;
            }
            study.sheets.push(file);
        }
        study.complete_entrants(&known)?;
        study.manifest.instances = known.into_iter().map(|it| it.listed).collect();
        Ok(study)
    }

    /// Gives the entrants their published runs, or else the hash of their code.
    fn complete_entrants(&mut self, instances: &[KnownInstance]) -> Result<(), Error> {
        let mut sources = HashMap::new();
        for (entrant, method) in self.manifest.entrants.iter_mut().zip(&self.methods) {
            match method {
                Method::Solver(_) => {
                    let own = registry::names_registered_code(&entrant.config)
                        .then(|| format!("+{:.12}", registry::source()));
                    entrant.source =
                        Some(env!("SKERRY_SOURCE").to_owned() + &own.unwrap_or_default());
                }
                Method::Program(program) => {
                    let source = sources.entry(program.files());
                    let source = source.or_insert_with_key(|files| program::source_of(files));
                    entrant.source = Some(source.clone());
                }
                Method::Published(file) => {
                    let warnings = &mut self.manifest.warnings;
                    let runs = published::runs(file, &entrant.name, instances, warnings)?;
                    entrant.kind = EntrantKind::Published(runs);
                    self.sheets.push(file.clone());
                }
            }
        }
        Ok(())
    }

    /// An instance's entry and warnings, if every entrant can start on it.
    fn check<'a>(
        &self,
        (name, file): &'a (String, PathBuf),
    ) -> Result<(KnownInstance<'a>, Vec<String>), Error> {
        let (instance, warnings) = self.reader.read(file)?;
        for (method, entrant) in self.methods.iter().zip(&self.manifest.entrants) {
            if let Method::Solver(plan) = method {
                instance.check(plan).map_err(|error| {
                    let (name, file) = (&entrant.name, file.display());
                    Error::new(format!("entrant `{name}` cannot run on {file}: {error}"))
                })?;
            }
        }
        let listed = ListedInstance {
            name: name.clone(),
            fingerprint: instance.fingerprint(),
            former_fingerprint: instance.former_fingerprint(),
            best: None,
        };
        let scale = instance.scale();
        Ok((
            KnownInstance {
                listed,
                file,
                scale,
            },
            warnings,
        ))
    }
}
