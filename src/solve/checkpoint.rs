//! The checkpoint file: JSON, whose first line holds the format's version and a checksum of the rest.
//!
//! Every later release must open it. So add fields with defaults, and never change one.

use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::storage::{Storage, checksum};
use crate::config::{Config, Plan};
use crate::engine::{IslandSnapshot, Problem, Snapshot};
use crate::registry::{Registry, source};
use crate::{Error, ErrorKind};

const OPENING: &str = r#"{"format":"skerry-checkpoint","#;
const FORMAT_VERSION: u64 = 1;

/// A checkpoint that was read and found whole.
pub(crate) struct Checkpoint {
    path: PathBuf,
    run: StoredRun,
}

#[derive(Deserialize)]
struct FirstLine {
    format_version: u64,
    sha256: String,
}

#[derive(Serialize, Deserialize)]
struct StoredRun {
    version: String,
    instance_name: String,
    instance_fingerprint: String,
    /// The checksum of the solution that the run started from. Those of several are joined by `+`.
    start: Option<String>,
    config: Plan,
    seconds: f64,
    /// Whether the run came to its end, and was not interrupted.
    #[serde(default)]
    ended: bool,
    islands: Vec<IslandSnapshot<Box<RawValue>>>,
    source: String,
    /// Base64 of the engine's and the algorithms' state, which only `source` can read.
    inner: Option<String>,
}

/// What a checkpoint remembers of a start solution: a checksum of its fields' values.
fn name_of(solution: &RawValue) -> String {
    let values = match serde_json::from_str(solution.get()) {
        Ok(serde_json::Value::Object(fields)) => fields.into_values().collect(),
        other => other.unwrap_or_default(),
    };
    checksum(values.to_string())
}

/// What a checkpoint remembers of a run's `starts`, if it has any.
pub(super) fn name_of_all(starts: &[Box<RawValue>]) -> Option<String> {
    let names = Vec::from_iter(starts.iter().map(|start| name_of(start)));
    (!names.is_empty()).then(|| names.join("+"))
}

/// A function from the snapshots of one run to the texts of its checkpoints.
pub(super) fn renderer<P: Problem>(
    problem: &P,
    storage: &Storage<P>,
    plan: &Plan,
    start: Option<String>,
) -> Result<impl Fn(Snapshot<P::Solution>) -> serde_json::Result<String>, String> {
    let fingerprint = (storage.fingerprint)(problem)?;
    Ok(move |snapshot: Snapshot<P::Solution>| {
        let islands = (snapshot.islands.iter()).map(|it| it.converted(storage.encode));
        let run = serde_json::to_string(&StoredRun {
            version: env!("CARGO_PKG_VERSION").into(),
            instance_name: (storage.name)(problem).into(),
            instance_fingerprint: fingerprint.clone(),
            start: start.clone(),
            config: plan.clone(),
            seconds: snapshot.seconds,
            ended: snapshot.has_ended,
            islands: islands.collect::<Result<_, _>>()?,
            source: source().into(),
            inner: snapshot.inner.map(|bytes| BASE64_STANDARD.encode(bytes)),
        })?;
        let sha256 = checksum(&run);
        Ok(format!(
            "{OPENING}\"format_version\":{FORMAT_VERSION},\"sha256\":\"{sha256}\",\"run\":\n{run}\n}}\n"
        ))
    })
}

fn damaged(how: impl std::fmt::Display) -> Error {
    Error::new(format!("the checkpoint is damaged: {how}")).of_kind(ErrorKind::Checkpoint)
}

fn parse(text: &str, registry: &Registry) -> Result<StoredRun, Error> {
    if !text.starts_with(OPENING) {
        return Err(Error::new(
            "this is no Skerry checkpoint, or its beginning is damaged",
        ));
    }
    let mut lines = text.lines();
    let header: FirstLine = serde_json::from_str(&format!("{}null}}", lines.next().unwrap_or("")))
        .map_err(|_| damaged("its first line cannot be read"))?;
    if header.format_version > FORMAT_VERSION {
        return Err(Error::new(format!(
            "the checkpoint has format version {}, and this Skerry reads up to {FORMAT_VERSION}; install a later release",
            header.format_version
        )));
    }
    let run = lines.next().unwrap_or("");
    if checksum(run) != header.sha256 || String::from_iter(lines).trim() != "}" {
        return Err(damaged(
            "it was cut short or changed, and does not match its checksum",
        ));
    }
    let mut run: StoredRun = serde_json::from_str(run).map_err(damaged)?;
    if run.islands.len() != run.config.islands.len() {
        return Err(damaged("it has another number of islands than its config"));
    }
    run.config = run.config.to_config(registry)?.plan()?;
    Ok(run)
}

impl Checkpoint {
    pub(crate) fn read(path: &Path, registry: &Registry) -> Result<Self, Error> {
        let bytes = match crate::formats::text::is_standard_stream(path) {
            true => std::io::read_to_string(std::io::stdin()).map(String::into_bytes),
            false => std::fs::read(path),
        };
        let bytes = bytes.map_err(|error| Error::io("cannot be read", &error));
        let run = bytes.and_then(|bytes| parse(&String::from_utf8_lossy(&bytes), registry));
        Ok(Self {
            path: path.into(),
            run: run.map_err(|error| error.in_file(path).of_kind(ErrorKind::Checkpoint))?,
        })
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.run.config
    }

    /// The checkpoint's plan, if `config` asks for the same.
    pub(crate) fn plan_for(&self, config: Config) -> Result<Plan, Error> {
        match config.difference_from(self.plan())? {
            None => Ok(self.plan().clone()),
            Some(difference) => Err(self.is_for(format!(
                "another config: {difference}; --resume alone takes the checkpoint's own"
            ))),
        }
    }

    /// What the user should know before going on.
    pub(super) fn warning(&self) -> Option<String> {
        (self.run.source != source()).then(|| {
            format!(
                "{}: another build of Skerry ({}) wrote this checkpoint; each island goes on from its best solution, so the answer may differ from an unbroken run's",
                self.path.display(),
                self.run.version
            )
        })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn evaluations(&self) -> u64 {
        let counts = self.run.islands.iter().map(|island| island.evaluations);
        counts.fold(0, u64::saturating_add)
    }

    /// The first checkpoints lack `ended`, so the budget is asked too.
    pub(super) fn has_ended(&self) -> bool {
        let budget = self.plan().budget;
        let is_spent = (budget.evaluations).is_some_and(|limit| self.evaluations() >= limit);
        let is_over = (budget.seconds).is_some_and(|limit| self.run.seconds >= limit);
        self.run.ended || is_spent || is_over
    }

    pub(super) fn start(&self) -> Option<&str> {
        self.run.start.as_deref()
    }

    /// Whether its run started from `starts`, in any order. One of its own solutions counts as any
    /// start, since `--output` may have replaced a file of `--start`.
    pub(super) fn started_from(&self, starts: &[Box<RawValue>]) -> bool {
        let mut names = Vec::from_iter(self.start().into_iter().flat_map(|all| all.split('+')));
        let is_own = |start: &RawValue| {
            let islands = self.run.islands.iter();
            let mut own = islands.flat_map(|island| island.solution.iter().chain(&island.in_hand));
            own.any(|own| own.get() == start.get())
        };
        names.len() == starts.len()
            && starts.iter().all(|start| {
                let name = name_of(start);
                let place = names.iter().position(|&stored| stored == name);
                place.map(|place| names.swap_remove(place)).is_some() || is_own(start)
            })
    }

    /// The run to go on with, if it is one on `problem` and, where `starts` are named, from those.
    pub(super) fn snapshot<P: Problem>(
        &self,
        problem: &P,
        storage: &Storage<P>,
        starts: &[Box<RawValue>],
    ) -> Result<Snapshot<P::Solution>, Error> {
        let run = &self.run;
        if !self.is_of(problem, storage) {
            return Err(self.is_for(format!(
                "another instance: the values of its {:?} differ from this file's",
                run.instance_name
            )));
        }
        if !starts.is_empty() && !self.started_from(starts) {
            return Err(self.is_for("another config: its run did not start from this solution"));
        }
        let invalid = || damaged("a solution in it is invalid").in_file(&self.path);
        let is_valid = |solution: &_| problem.validate(solution).is_ok();
        let decode = |json: &str| (storage.decode)(problem, json).ok().filter(is_valid);
        let islands = (run.islands.iter())
            .map(|it| it.converted(|json| decode(json.get()).ok_or_else(invalid)));
        let inner = run.inner.as_ref().filter(|_| run.source == source());
        Ok(Snapshot {
            seconds: run.seconds,
            has_ended: run.ended,
            islands: islands.collect::<Result<_, _>>()?,
            inner: inner.and_then(|text| BASE64_STANDARD.decode(text).ok()),
        })
    }

    pub(super) fn is_of<P: Problem>(&self, problem: &P, storage: &Storage<P>) -> bool {
        let stored = Some(self.run.instance_fingerprint.clone());
        (storage.fingerprint)(problem).ok() == stored
            || (storage.former_fingerprint)(problem) == stored
    }

    fn is_for(&self, what: impl std::fmt::Display) -> Error {
        Error::new(format!("the checkpoint is for {what}"))
            .of_kind(ErrorKind::Checkpoint)
            .in_file(&self.path)
    }
}
