//! Workers that take runs from a list, solve them and store each at once.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use super::file::Study;
use super::manifest::{Manifest, RunId};
use super::method::Method;
use super::problem::StudiedInstance;
use super::run::Answer;
use super::store::StudyFolder;
use super::workload::Parallelism;
use crate::Error;
use crate::engine::Cancel;

/// Told of each run once it is stored, with the cause if it failed.
type RunObserver<'a> = &'a (dyn Fn(RunId, &Result<Answer, String>) + Sync);

impl Study {
    /// Does the `pending` runs until they are done, `cancel` is triggered, or one cannot be stored.
    /// A run that is cut short leaves no trace.
    pub(crate) fn run(
        &self,
        store: &StudyFolder,
        pending: &[RunId],
        parallelism: Parallelism,
        cancel: &Cancel,
        observer: RunObserver,
    ) -> Result<(), Error> {
        let inputs = self
            .sheets
            .iter()
            .filter_map(|file| store.path_within(file))
            .collect();
        store.write_manifest(&Manifest {
            inputs,
            ..self.manifest.clone()
        })?;
        let next = AtomicUsize::new(0);
        let work = || {
            let mut worker = Worker {
                study: self,
                threads: parallelism.threads,
                cancel,
                loaded: None,
            };
            while !cancel.is_cancelled()
                && let Some(&id) = pending.get(next.fetch_add(1, Relaxed))
            {
                let answer = catch_unwind(AssertUnwindSafe(|| worker.attempt(id)))
                    .unwrap_or_else(|_| Err("the solver panicked".into()));
                if cancel.is_cancelled() && answer.is_err() {
                    break;
                }
                store
                    .write_run(&self.manifest, id, &answer)
                    .inspect_err(|_| cancel.cancel())?;
                observer(id, &answer);
            }
            Ok(())
        };
        thread::scope(|scope| {
            // If the system refuses some threads, the others do their work.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..parallelism.jobs).map_while(spawn).collect();
            let own = work();
            let join = |other: thread::ScopedJoinHandle<_>| {
                other
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            };
            others.into_iter().map(join).fold(own, Result::and)
        })
    }
}

struct Worker<'a> {
    study: &'a Study,
    threads: usize,
    cancel: &'a Cancel,
    /// The last run's instance, which the next one most likely needs.
    loaded: Option<(usize, Box<dyn StudiedInstance>)>,
}

impl Worker<'_> {
    /// A whole run's answer, or why there is none.
    fn attempt(&mut self, id: RunId) -> Result<Answer, String> {
        let loaded = self
            .loaded
            .take()
            .filter(|(number, _)| *number == id.instance);
        let loaded = loaded.map_or_else(|| self.read(id.instance), Ok);
        let (_, instance) = self
            .loaded
            .insert(loaded.map_err(|error| error.to_string())?);
        let Study {
            manifest,
            files,
            methods,
            ..
        } = self.study;
        let seed = manifest.seed_of(id);
        match &methods[id.entrant] {
            Method::Solver(plan) => {
                let mut plan = plan.clone();
                plan.seed = seed;
                instance.solve(plan, self.threads, self.cancel)
            }
            Method::Program(program) => program.run(
                instance.as_ref(),
                &files[id.instance],
                seed,
                manifest.threads,
                self.cancel,
            ),
            Method::Published(_) => Err("published results cannot be run".into()),
        }
    }

    fn read(&self, number: usize) -> Result<(usize, Box<dyn StudiedInstance>), Error> {
        let file = &self.study.files[number];
        let (instance, _) = self.study.reader.read(file)?;
        if instance.fingerprint() != self.study.manifest.instances[number].fingerprint {
            return Err(Error::new("the file has changed since the study began").in_file(file));
        }
        Ok((number, instance))
    }
}
