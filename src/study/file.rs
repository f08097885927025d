//! The study file, read and checked in full before anything runs.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::entrants::{self, Method, STUDY_KEYS, StudySettings};
use super::manifest::{EntrantKind, ListedInstance, Manifest};
use super::problem::InstanceReader;
use super::published::{self, KnownInstance};
use super::store::FORMAT;
use super::{instances, program};
use crate::child::TemporaryFolder;
use crate::config::Config;
use crate::config::spanned::SpannedValue;
use crate::thief::Instance;
use crate::{Error, ErrorKind, formats, registry};

/// The most runs of one study: instances × entrants × runs.
const MAX_RUNS: u64 = 5_000_000;

/// What a study is read from.
pub(crate) struct Source {
    document: SpannedValue,
    /// None for a study from text.
    file: Option<PathBuf>,
    pub(super) instances: Vec<(String, Instance)>,
    pub(super) configs: HashMap<String, Config>,
    pub(crate) reader: InstanceReader,
}

impl Source {
    pub(super) fn parse(text: &str, file: Option<&Path>) -> Result<Self, Error> {
        Ok(Self {
            document: SpannedValue::parse(text, file)?,
            file: file.map(Path::to_owned),
            instances: Vec::new(),
            configs: HashMap::new(),
            reader: InstanceReader::of_thief(),
        })
    }
}

/// A study in which every entrant can start on every instance.
pub(super) struct CheckedStudy {
    pub(super) manifest: Manifest,
    pub(super) reader: InstanceReader,
    /// Each instance's file.
    pub(super) files: Vec<PathBuf>,
    /// How each entrant comes by its runs.
    pub(super) methods: Vec<Method>,
    /// The CSV files that it was read from.
    pub(super) sheets: Vec<PathBuf>,
    /// Holds the files of instances that came from memory, so that outside programs can read them too.
    _scratch: Option<TemporaryFolder>,
}

impl CheckedStudy {
    pub(super) fn new(study: &Source) -> Result<Self, Error> {
        let checked = Self::read(study).map_err(|error| error.of_kind(ErrorKind::Config));
        checked.map_err(|error| study.document.in_its_file(error))
    }

    fn read(study: &Source) -> Result<Self, Error> {
        let get = |key| study.document.get(key);
        study.document.table_with("study", &STUDY_KEYS)?;
        let missing = |what: &str| Error::new(format!("the study needs {what}"));
        let runs = get("runs").map_or(Ok(30), |given| given.whole("runs", 1, MAX_RUNS))?;
        let seed = get("seed").map_or(Ok(1), |given| given.whole("seed", 0, u64::MAX))?;
        let threads = get("threads").map_or(Ok(1), |given| given.island_count("threads"))?;
        let reference = get("reference")
            .map(|it| it.text("reference"))
            .transpose()?;
        let mut budget = None;
        for (key, limit) in get("budget").map_or(Ok(&[][..]), |it| it.table("budget"))? {
            limit.limit(key, &mut budget)?;
        }
        let file = study.file.as_deref();
        let folder = file.and_then(Path::parent).unwrap_or(Path::new(""));
        let settings = StudySettings {
            folder,
            budget,
            threads,
            configs: &study.configs,
        };
        let tables = get("entrant").ok_or_else(|| missing("at least one `[[entrant]]`"))?;
        let mut warnings = Vec::new();
        let (entrants, methods) = entrants::read(tables, &settings, &mut warnings)?;

        let mut named =
            get("instances").map_or(Ok(Vec::new()), |it| instances::find(it, folder))?;
        let scratch = instances::add_from_memory(&study.instances, &mut named)?;
        let total = runs.saturating_mul((named.len() * entrants.len()) as u64);
        let mut seen = HashSet::new();
        if named.is_empty() {
            return Err(missing("`instances = [...]` at its top"));
        } else if let Some((name, _)) = named.iter().find(|(name, _)| !seen.insert(name)) {
            return Err(Error::new(format!("two instances are named `{name}`")));
        } else if total > MAX_RUNS {
            let cause = format!("{total} runs in all are too many; the limit is {MAX_RUNS}");
            return Err(get("runs").unwrap_or(tables).error(cause));
        }

        let title = file.filter(|file| !formats::text::is_standard_stream(file));
        let mut checked = Self {
            manifest: Manifest {
                format: FORMAT,
                version: env!("CARGO_PKG_VERSION").into(),
                title: title.map_or("study".into(), instances::stem),
                problem: study.reader.problem.map(String::from),
                seed,
                runs: runs as u32,
                budget: (budget.or(entrants.iter().find_map(|it| it.budget))).unwrap_or_default(),
                threads,
                entrants,
                reference: reference.map(String::from),
                warnings,
                ..Manifest::default()
            },
            reader: study.reader.clone(),
            files: Vec::from_iter(named.iter().map(|(_, file)| file.clone())),
            methods,
            sheets: Vec::from_iter(reference.map(|name| folder.join(name))),
            _scratch: scratch,
        };
        if let Some(given) = get("control") {
            (checked.manifest.set_control(given.text("control")?)).map_err(|it| given.error(it))?;
        }
        // One by one, and none is kept, so that a large study fits in memory.
        let results: Vec<_> = named.par_iter().map(|named| checked.check(named)).collect();
        let (mut known, warnings): (Vec<_>, Vec<_>) =
            results.into_iter().collect::<Result<_, _>>()?;
        checked.manifest.warnings.extend(warnings.concat());
        if let Some(file) = checked.sheets.first() {
            published::add_best_known(file, &mut known, &mut checked.manifest.warnings)?;
        }
        checked.complete_entrants(&known)?;
        checked.manifest.instances = known.into_iter().map(|it| it.listed).collect();
        Ok(checked)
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
                    (entrant.kind, entrant.source) = (EntrantKind::Program, Some(source.clone()));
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
        let (instance, warnings) = (self.reader.read)(file)?;
        for (method, entrant) in self.methods.iter().zip(&self.manifest.entrants) {
            if let Method::Solver(plan) = method {
                instance.check(plan).map_err(|error| {
                    let (name, file) = (&entrant.name, file.display());
                    Error::new(format!("entrant `{name}` cannot run on {file}: {error}"))
                })?;
            }
        }
        let (fingerprint, former_fingerprint) =
            (instance.fingerprints()).map_err(|cause| Error::new(cause).in_file(file))?;
        let listed = ListedInstance {
            name: name.clone(),
            fingerprint,
            former_fingerprint,
            best: None,
        };
        let scale = instance.scale();
        let known = KnownInstance {
            listed,
            file,
            scale,
        };
        Ok((known, warnings))
    }
}
