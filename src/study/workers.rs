//! Workers that take runs from a list, solve them and store each at once.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::entrants::Method;
use super::file::CheckedStudy;
use super::manifest::{Manifest, RunId};
use super::problem::StudiedInstance;
use super::run::{Answer, overrun};
use super::store::StudyFolder;
use super::warnings::kind_of;
use super::workload::{Parallelism, StudyProgress};
use crate::Error;
use crate::engine::Cancel;

/// Further failures and kinds of warning are stored and reported, but not told as they happen.
const MAX_TOLD: usize = 10;

/// A worker's last instance and its number. The next run most likely needs the same.
type LastInstance = Option<(usize, Box<dyn StudiedInstance>)>;

impl CheckedStudy {
    /// Does the `pending` runs until they are done, `cancel` is triggered, or one cannot be stored.
    /// A run that is cut short leaves no trace.
    pub(super) fn run(
        &self,
        store: &StudyFolder,
        pending: &[RunId],
        parallelism: Parallelism,
        cancel: &Cancel,
        mut progress: StudyProgress,
        observer: &mut (dyn FnMut(&StudyProgress) + Send),
    ) -> Result<StudyProgress, Error> {
        let inputs = self.sheets.iter().filter_map(|it| store.path_within(it));
        store.write_manifest(&Manifest {
            inputs: inputs.collect(),
            ..self.manifest.clone()
        })?;
        observer(&progress);
        let mut kinds = HashSet::new();
        let tell = Mutex::new(|id, answer: Result<Answer, String>| {
            let run = self.manifest.describe(id);
            progress.left -= 1;
            progress.stored += usize::from(answer.is_ok());
            progress.failed += usize::from(answer.is_err());
            match answer {
                Ok(Answer { mut warnings, .. }) => {
                    warnings.retain(|it| kinds.len() < MAX_TOLD && kinds.insert(kind_of(it)));
                    (progress.warnings).extend(warnings.iter().map(|it| format!("{run}: {it}")));
                }
                Err(_) if progress.failed > MAX_TOLD => {}
                Err(cause) => progress.warnings.push(format!("{run} failed: {cause}")),
            }
            observer(&progress);
        });
        let next = AtomicUsize::new(0);
        let work = || {
            let mut last = None;
            while !cancel.is_cancelled()
                && let Some(&id) = pending.get(next.fetch_add(1, Relaxed))
            {
                let attempt = || self.attempt(id, &mut last, parallelism.threads, cancel);
                let answer = catch_unwind(AssertUnwindSafe(attempt))
                    .unwrap_or_else(|_| Err("the solver panicked".into()));
                if cancel.is_cancelled() && answer.is_err() {
                    break;
                }
                (store.write_run(&self.manifest, id, &answer)).inspect_err(|_| cancel.cancel())?;
                tell.lock().unwrap_or_else(PoisonError::into_inner)(id, answer);
            }
            Ok(())
        };
        thread::scope(|scope| {
            // If the system refuses some threads, the others do their work.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let others = Vec::from_iter((1..parallelism.jobs).map_while(spawn));
            let joined = others.into_iter().map(|other| other.join());
            joined
                .map(|it| it.unwrap_or_else(|panic| resume_unwind(panic)))
                .fold(work(), Result::<(), Error>::and)
        })?;
        Ok(progress)
    }

    /// A whole run's answer, or why there is none.
    fn attempt(
        &self,
        id: RunId,
        last: &mut LastInstance,
        threads: usize,
        cancel: &Cancel,
    ) -> Result<Answer, String> {
        let (manifest, file) = (&self.manifest, &self.files[id.instance]);
        let instance = match last.take().filter(|(number, _)| *number == id.instance) {
            Some((_, instance)) => instance,
            None => {
                let (instance, _) = (self.reader.read)(file).map_err(|error| error.to_string())?;
                if instance.fingerprints()?.0 != manifest.instances[id.instance].fingerprint {
                    return Err(format!(
                        "{} has changed since the study began",
                        file.display()
                    ));
                }
                instance
            }
        };
        let ((_, instance), seed) = (last.insert((id.instance, instance)), manifest.seed_of(id));
        let answer = match &self.methods[id.entrant] {
            Method::Solver(plan) => {
                let mut plan = plan.clone();
                plan.seed = seed;
                instance.solve(plan, threads, cancel)?
            }
            Method::Program(program) => {
                program.run(&**instance, file, seed, manifest.threads, cancel)?
            }
            Method::Published(_) => return Err("published results cannot be run".into()),
        };
        overrun(answer.seconds, manifest.budget_of(id.entrant)).map_or(Ok(answer), Err)
    }
}
