//! A whole run: islands on a thread pool, monitored by the calling thread.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::budget::Counter;
use super::context::RunContext;
use super::control::Control;
use super::island::Island;
use super::monitor::Monitor;
use super::network::Network;
use super::rounds::Rounds;
use super::state::RunState;
use super::tuning::TUNING;
use super::{
    AnySearch, Elite, EngineError, Outcome, Problem, Progress, Random, Setup, Snapshot, StoppedBy,
    cores,
};

// Only a run that is saved needs solutions that serialise, so these are made where that is known.
type TakeSnapshot<P> = fn(&mut RunState<P>, &P, bool) -> Snapshot<<P as Problem>::Solution>;
type Restore<P> = fn(&mut RunState<P>, &P, Snapshot<<P as Problem>::Solution>);

/// What becomes of a run's snapshots.
pub(super) struct Saver<'a, P: Problem> {
    every: Duration,
    take: TakeSnapshot<P>,
    write: Box<dyn FnMut(Snapshot<P::Solution>) + 'a>,
}

impl<P: Problem> Saver<'_, P> {
    /// Returns how long to search before the next save, given when the work on this one `began`.
    pub(super) fn save(&mut self, snapshot: Snapshot<P::Solution>, began: Instant) -> Duration {
        (self.write)(snapshot);
        self.every.max(began.elapsed() * TUNING.search_per_save)
    }
}

/// Islands that are ready to run on one problem.
pub struct Archipelago<'a, P: Problem> {
    pub(super) problem: &'a P,
    pub(super) setup: Setup,
    searches: Vec<AnySearch<P>>,
    pub(super) starts: Vec<P::Solution>,
    pub(super) monitor: Monitor<'a>,
    pub(super) saver: Option<Saver<'a, P>>,
    pub(super) resumed: Option<(Snapshot<P::Solution>, Restore<P>)>,
}

impl<'a, P: Problem> Archipelago<'a, P> {
    /// One island for each of `searches`.
    pub fn new(
        problem: &'a P,
        setup: Setup,
        searches: impl IntoIterator<Item = AnySearch<P>>,
    ) -> Self {
        Self {
            problem,
            monitor: Monitor::new(setup.cancel.clone()),
            setup,
            searches: searches.into_iter().collect(),
            starts: Vec::new(),
            saver: None,
            resumed: None,
        }
    }

    /// Starts every island from `solution`. The answer is never worse than it.
    #[must_use]
    pub fn start_from(self, solution: P::Solution) -> Self {
        self.start_from_all(vec![solution])
    }

    /// Starts every island from the best of `solutions`, and shows its search the others.
    pub(crate) fn start_from_all(mut self, solutions: Vec<P::Solution>) -> Self {
        self.starts = solutions;
        self
    }

    /// Calls `observer` on the calling thread, about ten times a second.
    #[must_use]
    pub fn observe(mut self, observer: &'a mut dyn FnMut(&Progress)) -> Self {
        self.monitor.observer = Some(observer);
        self
    }

    /// Hands `save` a snapshot when the run begins, about `every` so often, and when it ends.
    pub(crate) fn save_with(
        mut self,
        every: Duration,
        save: impl FnMut(Snapshot<P::Solution>) + 'a,
    ) -> Self
    where
        P::Solution: Serialize + DeserializeOwned,
    {
        self.saver = Some(Saver {
            every,
            take: RunState::snapshot,
            write: Box::new(save),
        });
        self
    }

    /// Goes on from `snapshot`, which must come from the same problem, setup and searches.
    pub(crate) fn resume(mut self, snapshot: Snapshot<P::Solution>) -> Self
    where
        P::Solution: Serialize + DeserializeOwned,
    {
        // Only a stall ends a run that has budget left, and leaves no sign of that in its state.
        let has_time = (self.setup.budget.seconds).is_none_or(|limit| snapshot.seconds < limit);
        self.monitor.has_stalled = snapshot.has_ended && has_time;
        self.resumed = Some((snapshot, RunState::restore));
        self
    }

    /// Runs the islands and returns the best solution of them all.
    pub fn run(mut self) -> Result<Outcome<P::Solution>, EngineError> {
        if self.searches.is_empty() || self.setup.budget.evaluations == Some(0) {
            return Err(EngineError::NothingToRun);
        }
        let (problem, pool) = (self.problem, self.pool()?);
        let mut run = self.build_state();
        let first = self.begin(&mut run);
        let stopped_by = loop {
            let standing = run.standing(problem, false);
            let stopped_by = (run.has_run_out(&[standing], run.context.counter.left()))
                .or(self.monitor.reason_to_stop(&run.context));
            let next_save = self.save(&mut run, stopped_by);
            if let Some(stopped_by) = stopped_by {
                break stopped_by;
            }
            run.work(
                problem,
                &pool,
                |_, _, _| {},
                |done, _, _, context| self.monitor.until(done, next_save, context),
            );
        };
        run.conclude(problem, &pool);
        Ok(Outcome::new(run.elites(), &first, &run.context, stopped_by))
    }

    /// Threads never decide a result, so where the system refuses some, fewer will do.
    pub(super) fn pool(&self) -> Result<ThreadPool, EngineError> {
        let wanted = self.setup.threads.unwrap_or_else(cores);
        let mut threads = wanted.clamp(1, self.searches.len());
        loop {
            match ThreadPoolBuilder::new().num_threads(threads).build() {
                Ok(pool) => return Ok(pool),
                Err(error) if threads == 1 => return Err(EngineError::Threads(error.to_string())),
                Err(_) => threads /= 2,
            }
            // The threads that did start need a moment to end.
            std::thread::sleep(TUNING.tick);
        }
    }

    /// Builds the islands, fresh or from the snapshot.
    fn build_state(&mut self) -> RunState<P> {
        let resumed = self.resumed.take();
        let (spent, seconds) = Snapshot::spent_in(resumed.as_ref().map(|(snapshot, _)| snapshot));
        let mut run = self.new_state(0, self.searches.len(), spent, seconds);
        if let Some((snapshot, restore)) = resumed {
            restore(&mut run, self.problem, snapshot);
        }
        run
    }

    /// Builds fresh islands, numbered from `first` among the `total` islands of a run that has
    /// `spent` evaluations and `seconds_before` behind it.
    pub(super) fn new_state(
        &mut self,
        first: usize,
        total: usize,
        spent: u64,
        seconds_before: f64,
    ) -> RunState<P> {
        let Setup {
            seed,
            budget,
            stop,
            migration,
            started,
            ..
        } = self.setup;
        // Islands that go on without their inner state should not draw the same numbers again.
        let mut streams = Random::new(seed ^ spent);
        let streams = (0..total).map(|index| (index, streams.split())).skip(first);
        let idle = &self.setup.idle;
        let island = |((index, random), search)| {
            let mut island = Island::new(index, search, random);
            island.accounts.finished = idle.contains(&index);
            island
        };
        let islands = streams.zip(self.searches.drain(..)).map(island).collect();
        let network = Network::new(migration.topology, total);
        idle.iter().for_each(|&island| network.close(island));
        RunState {
            rounds: Rounds::new(total, idle),
            network,
            context: RunContext {
                seed,
                budget,
                stop,
                migration,
                working_islands: total - idle.len(),
                counter: Counter::new(budget.evaluations.unwrap_or(u64::MAX)),
                control: Control::new(started.unwrap_or_else(Instant::now), seconds_before),
                shared: Default::default(),
                progress: (0..total).map(|_| Mutex::default()).collect(),
            },
            islands,
        }
    }

    /// Spends each new island's first evaluation, on the user's best solution or the problem's cheap one.
    pub(super) fn begin(&mut self, run: &mut RunState<P>) -> Arc<Elite<P::Solution>> {
        let problem = self.problem;
        let evaluated = |solution| Arc::new(Elite::evaluated(problem, solution));
        let mut starts = Vec::from_iter(self.starts.drain(..).map(evaluated));
        starts.sort_by(|a, b| a.score.best_first(b.score));
        let first =
            (starts.first().cloned()).unwrap_or_else(|| evaluated(problem.first_solution()));
        for island in &mut run.islands {
            // An island that was saved with the first solution has paid for it, and holds no copy.
            if island.accounts.holds_placeholder {
                island.elite = Some(Arc::clone(&first));
                island.checked = island.elite.clone();
            } else if island.elite.is_none()
                && !self.setup.idle.contains(&island.index)
                && (island.accounts.evaluations > 0 || run.context.counter.claim(1) == 1)
            {
                island.accounts.evaluations = island.accounts.evaluations.max(1);
                let control = &run.context.control;
                island.begin(problem, Arc::clone(&first), !starts.is_empty(), control);
                if let [_, others @ ..] = &starts[..]
                    && !others.is_empty()
                    && !island.accounts.finished
                {
                    island.guarded(|island| island.search.0.start_also_from(problem, others));
                }
            }
            island.publish_progress(&run.context);
        }
        first
    }

    /// Returns how long to search before the next save.
    fn save(&mut self, run: &mut RunState<P>, stopped_by: Option<StoppedBy>) -> Duration {
        let Some(saver) = &mut self.saver else {
            return Duration::MAX;
        };
        let began = Instant::now();
        let has_ended = stopped_by.is_some_and(|reason| reason != StoppedBy::Interrupted);
        saver.save((saver.take)(run, self.problem, has_ended), began)
    }
}
