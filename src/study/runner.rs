//! A study as a program or the command runs it.

use std::path::Path;

use super::file::{CheckedStudy, Source};
use super::manifest::Manifest;
use super::store::StudyFolder;
use super::workload::{Parallelism, Shard, StudyProgress, Workload};
use crate::config::Config;
use crate::engine::{Cancel, cores};
use crate::thief::Instance;
use crate::{Error, ErrorKind, formats};

/// A study, ready to run: several entrants, many times on many instances. `docs/studies.md`
/// describes its file, which can start any program.
///
/// ```
/// use skerry::{Config, Instance, Study, StudyReport};
///
/// let text = "runs = 2\nbudget.evaluations = 500\n[[entrant]]\nconfig = 'mine'";
/// let folder = tempfile::tempdir().unwrap();
/// let progress = Study::parse(text)?
///     .instance("sample", Instance::read("instances/sample-30.ttp")?)
///     .config("mine", Config::default().algorithms(["dsea1"]).islands(1))
///     .run(&folder)?;
/// assert_eq!((progress.stored, progress.failed, progress.left), (2, 0, 0));
/// let report = StudyReport::of(&folder).write(&folder)?;
/// assert!(report.text.contains("Only mine has runs"));
/// # Ok::<(), skerry::Error>(())
/// ```
#[must_use]
pub struct Study<'a> {
    pub(crate) source: Source,
    pub(crate) shard: Shard,
    /// The most threads that the process has room for.
    pub(crate) max_threads: usize,
    jobs: Option<usize>,
    rerun: Vec<String>,
    cancel: Cancel,
    observer: Box<dyn FnMut(&StudyProgress) + Send + 'a>,
}

impl<'a> Study<'a> {
    /// Reads a study file. Its keys are checked by [`Self::run`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        (formats::text::read(path).and_then(|text| Self::new(&text, Some(path))))
            .map_err(|error| error.in_file(path).of_kind(ErrorKind::Config))
    }

    /// As [`Self::read`], from TOML or a JSON object. Its paths start at the working folder.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::new(text, None).map_err(|error| error.of_kind(ErrorKind::Config))
    }

    fn new(text: &str, file: Option<&Path>) -> Result<Self, Error> {
        Ok(Self {
            source: Source::parse(text, file)?,
            shard: Shard::WHOLE,
            max_threads: usize::MAX,
            jobs: None,
            rerun: Vec::new(),
            cancel: Cancel::new(),
            observer: Box::new(|_| {}),
        })
    }

    /// Adds an instance to those of `instances`, which may then be left out.
    pub fn instance(mut self, name: impl Into<String>, instance: Instance) -> Self {
        self.source.instances.push((name.into(), instance));
        self
    }

    /// Lets an entrant's `config` name this one in place of a file.
    pub fn config(mut self, name: impl Into<String>, config: Config) -> Self {
        self.source.configs.insert(name.into(), config);
        self
    }

    /// Sets the number of runs at once, which otherwise fill the cores.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.jobs = Some(jobs.max(1));
        self
    }

    /// Runs this entrant or sweep again, and sets its stored runs aside.
    pub fn rerun(mut self, entrant: impl Into<String>) -> Self {
        self.rerun.push(entrant.into());
        self
    }

    /// Lets `cancel` stop the study. The runs that have ended stay stored.
    pub fn cancel_with(mut self, cancel: Cancel) -> Self {
        self.cancel = cancel;
        self
    }

    /// Calls `observer` before the first run and after each, from any thread but never from two at once.
    pub fn observe(mut self, observer: impl FnMut(&StudyProgress) + Send + 'a) -> Self {
        self.observer = Box::new(observer);
        self
    }

    /// Checks the whole study, and then does the runs that `folder` does not hold yet.
    pub fn run(mut self, folder: impl AsRef<Path>) -> Result<StudyProgress, Error> {
        let (study, store) = (
            CheckedStudy::new(&self.source)?,
            StudyFolder::at(folder.as_ref()),
        );
        let manifest = &study.manifest;
        let workload = Workload::new(manifest, Some(&store), self.shard, &self.rerun)?;
        let mut progress = workload.progress.clone();
        // A run takes a thread that keeps its time, besides those that search.
        let most = (self.max_threads / (manifest.threads + 1)).max(1);
        let asked = self.jobs.or((most < cores()).then_some(most));
        let (asked, is_timed) = (asked.map(|jobs| jobs.min(most)), manifest.is_timed());
        let parallelism =
            Parallelism::new(is_timed, manifest.threads, progress.left, asked, cores())?;
        if is_timed && self.jobs > Some(parallelism.jobs) {
            let jobs = parallelism.jobs;
            (progress.warnings).push(format!(
                "running {jobs} at once, so that timed runs do not share cores"
            ));
        }
        progress.set_aside = store.set_aside(&workload.outdated)?;
        study.run(
            &store,
            &workload.pending,
            parallelism,
            &self.cancel,
            progress,
            &mut self.observer,
        )
    }

    /// Checks the study, and finds the runs that `folder` lacks. It writes nothing there.
    pub(crate) fn dry_run(&self, folder: Option<&Path>) -> Result<(Manifest, Workload), Error> {
        let (manifest, store) = (
            CheckedStudy::new(&self.source)?.manifest,
            folder.map(StudyFolder::at),
        );
        let workload = Workload::new(&manifest, store.as_ref(), self.shard, &self.rerun)?;
        Ok((manifest, workload))
    }
}
