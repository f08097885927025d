//! How a run ends.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::context::RunContext;
use super::score::best_of;
use super::{Elite, IslandProgress, Progress, Score};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum StoppedBy {
    /// The evaluation budget was spent.
    Evaluations,
    /// Time ran out.
    Time,
    /// No island had a move left.
    Finished,
    /// It was cancelled.
    Interrupted,
    /// An island reached [`EarlyStop::target`](super::EarlyStop::target).
    Target,
    /// The best solution had not improved for as long as [`EarlyStop`](super::EarlyStop) allows.
    Stalled,
}

/// What a run found and spent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<S> {
    /// The best solution.
    pub solution: S,
    /// Its worth, by [`Problem::score`](super::Problem::score).
    pub score: Score,
    /// The island that found it, from 0; none if it is the solution that the run began with.
    pub found_by: Option<usize>,
    /// Evaluations spent by all islands.
    pub evaluations: u64,
    /// Seconds since the clock started.
    pub seconds: f64,
    /// Why the run ended.
    pub stopped_by: StoppedBy,
    /// Each island, in order.
    pub islands: Vec<IslandProgress>,
}

/// Why a run could not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EngineError {
    /// There is no island, or a budget of 0 evaluations.
    #[error("a run needs at least one island and one evaluation")]
    NothingToRun,
    /// The system refused the threads.
    #[error("cannot start the worker threads: {0}")]
    Threads(String),
}

impl<S: Clone> Outcome<S> {
    /// The islands must have concluded. The answer is the best of `elites`, the earliest of equals, or `first` if there are none.
    pub(super) fn new<'a>(
        elites: impl Iterator<Item = &'a Arc<Elite<S>>>,
        first: &'a Arc<Elite<S>>,
        context: &RunContext,
        stopped_by: StoppedBy,
    ) -> Self {
        let best = best_of(elites, |elite| elite.score).unwrap_or(first);
        let total = Progress::new(context.control.seconds(), context.read_progress());
        Self {
            solution: best.solution.clone(),
            score: best.score,
            found_by: best.found_by,
            evaluations: total.evaluations,
            seconds: total.seconds,
            stopped_by,
            islands: total.islands,
        }
    }
}
