//! A plan and an instance to an outcome.

mod checkpoint;
#[cfg_attr(not(feature = "mpi"), allow(dead_code))]
pub(crate) mod cluster;
mod occupied;
mod result;
pub(crate) mod storage;
#[cfg(test)]
mod tests;
mod warnings;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use crate::config::Plan;
use crate::engine::{Archipelago, Cancel, Outcome, Problem, Progress, Setup};
use crate::formats::atomic;
use crate::thief::{Instance, Solution};
use crate::{Error, ErrorKind};
pub(crate) use checkpoint::Checkpoint;
use cluster::{Cluster, RankSummary};
use occupied::{Occupant, inspect};
use storage::Storage;

/// One solve, ready to run.
#[must_use]
pub struct Solver<'a, P: Problem = Instance> {
    problem: &'a P,
    storage: Storage<P>,
    plan: Plan,
    setup: Setup,
    starts: Vec<P::Solution>,
    /// The ranks that share the islands, and the problem as they are sent it.
    cluster: Option<(&'a Cluster<'a>, &'a Instance)>,
    /// On ranks, takes a first solution as soon as the solve is cancelled.
    rescue: Rescue<'a, P::Solution>,
    observer: Option<Observer<'a>>,
    listener: Option<Listener<'a>>,
    saving: Option<(PathBuf, Duration)>,
    resumed: Option<Checkpoint>,
    notices: Vec<String>,
}

type Observer<'a> = Box<dyn FnMut(&Plan, &Progress) + 'a>;
type Rescue<'a, S> = Box<dyn FnMut(&S) + 'a>;
type Listener<'a> = Box<dyn FnMut(&str) + 'a>;

/// What a solve found, and the plan that repeats it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solved<S = Solution> {
    /// The plan that ran.
    pub plan: Plan,
    /// The best solution, and what was spent on it.
    pub outcome: Outcome<S>,
    /// What the user should know: an island that failed, a budget too small to mean anything.
    pub warnings: Vec<String>,
    /// Why the last checkpoint could not be saved.
    pub checkpoint_error: Option<Error>,
    /// Where the islands ran. It is empty unless the solve was spread over ranks.
    pub(crate) ranks: Vec<RankSummary>,
}

impl<S> Solved<S> {
    /// Fails if the loss of a rank cut the solve short.
    pub(crate) fn check_ranks(&self) -> Result<(), Error> {
        let lost = |rank: &RankSummary| {
            let failure = rank.account.failure.as_ref()?;
            Some(format!(
                "the search ended early, without the islands on {}: {failure}",
                rank.host
            ))
        };
        (self.ranks.iter().find_map(lost)).map_or(Ok(()), |cause| Err(Error::new(cause)))
    }
}

/// `setup` with the values that `plan` decides on `problem`.
fn planned(setup: Setup, plan: &Plan, problem: &impl Problem) -> Setup {
    Setup {
        seed: plan.seed,
        budget: plan.budget,
        stop: plan.stop,
        migration: plan.migration,
        idle: plan.idle_islands(problem),
        ..setup
    }
}

impl<'a> Solver<'a> {
    /// A solve of `instance` by `plan`.
    pub fn new(instance: &'a Instance, plan: Plan) -> Self {
        Self::stored_by(instance, storage::THIEF, plan)
    }

    /// Shares the islands with the other ranks of `cluster`, which also decides the threads.
    /// When the solve is cancelled, `rescue` gets rank 0's best solution before anything is saved.
    pub(crate) fn across(
        mut self,
        cluster: &'a Cluster<'a>,
        rescue: impl FnMut(&Solution) + 'a,
    ) -> Self {
        self.rescue = Box::new(rescue);
        self.cluster = Some((cluster, self.problem));
        self
    }
}

impl<'a, P: Problem<Solution: Serialize + DeserializeOwned>> Solver<'a, P> {
    /// A solve of any `problem`, by a `plan` whose islands name algorithms from
    /// [`Algorithm::for_problem`](crate::Algorithm::for_problem). A checkpoint knows its problem by
    /// a checksum of the serialised value, which must therefore be the same in every process.
    pub fn for_problem(problem: &'a P, plan: Plan) -> Self
    where
        P: Serialize,
    {
        Self::stored_by(problem, Storage::by_serde(), plan)
    }

    pub(crate) fn stored_by(problem: &'a P, storage: Storage<P>, plan: Plan) -> Self {
        Self {
            problem,
            storage,
            plan,
            setup: Setup::default(),
            starts: Vec::new(),
            cluster: None,
            rescue: Box::new(|_| {}),
            observer: None,
            listener: None,
            saving: None,
            resumed: None,
            notices: Vec::new(),
        }
    }

    /// Sets the number of worker threads, which is otherwise one a core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.setup.threads = Some(threads);
        self
    }

    /// Counts the time limit from `started`, and not from the call of [`Self::run`].
    pub fn started(mut self, started: Instant) -> Self {
        self.setup.started = Some(started);
        self
    }

    /// Lets `cancel` stop the solve, which still returns its best solution.
    ///
    /// ```
    /// use skerry::engine::{Budget, Cancel, StoppedBy};
    /// use skerry::{Config, Instance, Solver};
    ///
    /// let instance = Instance::read("instances/sample-30.ttp")?;
    /// let config = Config::default().algorithms(["dsea1"]).budget(Budget::seconds(3600.0));
    /// let cancel = Cancel::new();
    /// let solved = Solver::new(&instance, config.plan()?)
    ///     .cancel_with(cancel.clone())
    ///     .observe(|progress| {
    ///         if progress.evaluations > 10_000 {
    ///             cancel.cancel();
    ///         }
    ///     })
    ///     .run()?;
    /// assert_eq!(solved.outcome.stopped_by, StoppedBy::Interrupted);
    /// # Ok::<(), skerry::Error>(())
    /// ```
    pub fn cancel_with(mut self, cancel: Cancel) -> Self {
        self.setup.cancel = cancel;
        self
    }

    /// Starts every island from `solution`. The answer is never worse than it.
    pub fn start_from(self, solution: P::Solution) -> Self {
        self.start_from_all([solution])
    }

    /// Starts every island from the best of `solutions`. The default solver also recombines it with
    /// the others, and another search can do so in
    /// [`Search::start_also_from`](crate::engine::Search::start_also_from).
    pub fn start_from_all(mut self, solutions: impl IntoIterator<Item = P::Solution>) -> Self {
        self.starts = solutions.into_iter().collect();
        self
    }

    /// Calls `observer` on the calling thread, about ten times a second.
    pub fn observe(self, mut observer: impl FnMut(&Progress) + 'a) -> Self {
        self.observe_with_plan(move |_, progress| observer(progress))
    }

    /// As [`Self::observe`], with the plan that runs, which may have fewer islands than was asked.
    pub(crate) fn observe_with_plan(mut self, observer: impl FnMut(&Plan, &Progress) + 'a) -> Self {
        self.observer = Some(Box::new(observer));
        self
    }

    /// Saves the search to `path` at the start, about `every` so often, and at the end.
    ///
    /// If `path` holds a search of the same problem, config and start, the solve goes on from there,
    /// or gives its answer again if it has finished. Any other file is renamed, and a warning gives its new name.
    pub fn checkpoint(mut self, path: impl Into<PathBuf>, every: Duration) -> Self {
        self.saving = Some((path.into(), every));
        self
    }

    /// Goes on from `checkpoint`, whose plan must be this solve's.
    pub(crate) fn resume(mut self, checkpoint: Checkpoint) -> Self {
        self.resumed = Some(checkpoint);
        self
    }

    /// Tells `listener` at once what happens to checkpoints, which otherwise joins the warnings.
    pub(crate) fn report_to(mut self, listener: impl FnMut(&str) + 'a) -> Self {
        self.listener = Some(Box::new(listener));
        self
    }

    /// Looks at what is in the checkpoint's place. The same search is continued, by the plan that it
    /// ran by. Anything else must be set aside, and is returned in words.
    fn take_over(&mut self, starts: &[Box<RawValue>]) -> Result<Option<&'static str>, Error> {
        let Some((path, _)) = &self.saving else {
            return Ok(None);
        };
        atomic::check_writable(path)?;
        let (plan, resumed) = (&self.plan, self.resumed.as_ref());
        let (checkpoint, plan) =
            match inspect(path, self.problem, &self.storage, plan, starts, resumed) {
                Occupant::None => return Ok(None),
                Occupant::Other(what) => return Ok(Some(what)),
                Occupant::SameSearch(found) => *found,
            };
        let what = match checkpoint.has_ended() {
            true => "giving the answer of the finished",
            false => "going on with the unfinished",
        };
        self.notices.push(format!(
            "{}: {what} search in it, after {} evaluations; delete it to start afresh",
            path.display(),
            checkpoint.evaluations()
        ));
        (self.resumed, self.plan) = (Some(checkpoint), plan);
        Ok(None)
    }

    fn stored_starts(&self) -> Result<Vec<Box<RawValue>>, Error> {
        let refuse = |cause| {
            Error::new(format!("cannot start from this solution: {cause}"))
                .of_kind(ErrorKind::Solution)
        };
        let stored = |start| {
            self.problem.validate(start).map_err(refuse)?;
            (self.storage.encode)(start).map_err(|error| refuse(error.to_string()))
        };
        self.starts.iter().map(stored).collect()
    }

    /// Searches until the budget is spent.
    pub fn run(self) -> Result<Solved<P::Solution>, Error> {
        self.search().map_err(|error| error.of_kind(ErrorKind::Run))
    }

    fn search(mut self) -> Result<Solved<P::Solution>, Error> {
        self.setup.started.get_or_insert_with(Instant::now);
        if self.resumed.is_none() {
            let ranks = self.cluster.map_or(1, |(it, _)| it.transport.ranks());
            self.plan = self.plan.fitted_to(self.problem, ranks)?;
        }
        let starts = self.stored_starts()?;
        let in_the_way = self.take_over(&starts)?;
        let (problem, plan) = (self.problem, &self.plan);
        let mut setup = planned(self.setup, plan, problem);
        let mut spread = None;
        let searches = match self.cluster {
            Some((cluster, instance)) => {
                let (_, placement) = spread.insert((cluster, cluster.place(plan)?));
                let searches = plan.searches_of(placement.islands_of(0), problem)?;
                cluster.hand_out(instance, plan, placement)?;
                setup.threads = Some(cluster.threads(placement)[0]);
                self.notices.extend(cluster.warnings(placement));
                searches
            }
            None => plan.searches(problem)?,
        };
        let (mut unheard, mut checkpoint_error) = (Vec::new(), None);
        let mut tell = |notice: String| match &mut self.listener {
            Some(listener) => listener(&notice),
            None => unheard.push(notice),
        };
        let mut observer =
            (self.observer).map(|mut observer| move |progress: &Progress| observer(plan, progress));
        let mut islands = Archipelago::new(problem, setup, searches).start_from_all(self.starts);
        let mut start_name = checkpoint::name_of_all(&starts);
        let has_start = !starts.is_empty() || self.resumed.is_some();
        if let Some(checkpoint) = self.resumed {
            islands = islands.resume(checkpoint.snapshot(problem, &self.storage, &starts)?);
            start_name = checkpoint.start().map(String::from);
            self.notices.extend(checkpoint.warning());
        }
        if let Some(observer) = &mut observer {
            islands = islands.observe(observer);
        }
        self.notices.into_iter().for_each(&mut tell);
        if let Some((path, every)) = &self.saving {
            let unsaveable =
                |cause| Error::new(format!("cannot be written: {cause}")).in_file(path);
            let render = checkpoint::renderer(problem, &self.storage, plan, start_name)
                .map_err(unsaveable)?;
            if let Some(what) = in_the_way {
                let aside = occupied::set_aside(path)?;
                tell(format!(
                    "{} is {what}; it was set aside as {}",
                    path.display(),
                    aside.display()
                ));
            }
            let last_error = &mut checkpoint_error;
            // A failure does not stop the search: the disk may have room next time.
            islands = islands.save_with(*every, move |snapshot| {
                let text = render(snapshot).map_err(|error| unsaveable(error.to_string()));
                let error = text
                    .and_then(|text| atomic::write(path, text.as_bytes()))
                    .err();
                if let (None, Some(error)) = (&last_error, &error) {
                    tell(format!("no checkpoint was saved: {error}"));
                }
                *last_error = error;
            });
        }
        let (outcome, ranks) = match spread {
            Some((cluster, placement)) => {
                let led = islands.lead(cluster.transport, &placement, self.rescue);
                let (outcome, accounts) = led.map_err(Error::new)?;
                (outcome, cluster.summaries(&placement, accounts))
            }
            None => (islands.run().map_err(Error::new)?, Vec::new()),
        };
        drop(observer);
        let mut warnings = warnings::of(plan, problem, &outcome, has_start);
        warnings.extend((self.storage.review)(problem, &outcome.solution));
        warnings.extend(unheard);
        Ok(Solved {
            plan: self.plan,
            outcome,
            warnings,
            checkpoint_error,
            ranks,
        })
    }
}
