//! A run under way.

use std::sync::Arc;

use crossbeam_channel::{Receiver, bounded};
use rayon::ThreadPool;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::context::RunContext;
use super::control::HaltOnDrop;
use super::island::Island;
use super::network::Network;
use super::repeatable::Queue;
use super::rounds::{Report, Rounds};
use super::{Elite, Problem, StoppedBy, free_running};

pub(super) struct RunState<P: Problem> {
    pub(super) islands: Vec<Island<P>>,
    /// Used under an evaluation budget alone.
    pub(super) rounds: Rounds<P::Solution>,
    /// Used under a time limit.
    pub(super) network: Network<P::Solution>,
    pub(super) context: RunContext,
}

/// How a rank's islands stand while none of them works.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Standing {
    pub(super) evaluations: u64,
    /// The islands that have not finished.
    pub(super) running: usize,
    pub(super) has_reached_target: bool,
    pub(super) is_cancelled: bool,
}

impl<P: Problem> RunState<P> {
    /// Runs the islands on `pool` until they have nothing to do or are halted. `share` sees each
    /// report on a round. Meanwhile the calling thread must `wait` until its channel closes; it gets
    /// the queue of rounds, if the run has rounds.
    pub(super) fn work(
        &mut self,
        problem: &P,
        pool: &ThreadPool,
        share: impl Fn(u64, usize, &Report<P::Solution>) + Send + Sync,
        wait: impl FnOnce(&Receiver<()>, Option<&Queue<P>>, &Network<P::Solution>, &RunContext),
    ) {
        let (islands, network, context) = (&mut self.islands, &self.network, &self.context);
        let (queue, free) = match context.budget.seconds {
            Some(_) => (None, Some(islands)),
            None => (Some(Queue::new(islands, &mut self.rounds, context)), None),
        };
        let queue = queue.as_ref();
        context.control.release();
        // Nothing is ever sent: the channel closes when the workers are done.
        let (working, done) = bounded::<()>(0);
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                let _working = working;
                if let Some(islands) = free {
                    free_running::run(islands, network, problem, context);
                } else if let Some(queue) = queue {
                    queue.run(problem, context, share);
                }
            });
            let _halt_on_panic = HaltOnDrop(&context.control);
            wait(&done, queue, network, context);
        });
    }

    pub(super) fn standing(&mut self, problem: &P, is_cancelled: bool) -> Standing {
        let accounts = || self.islands.iter().map(|island| &island.accounts);
        Standing {
            evaluations: accounts().map(|accounts| accounts.evaluations).sum(),
            running: accounts().filter(|accounts| !accounts.finished).count(),
            has_reached_target: (self.islands.iter_mut())
                .any(|island| island.has_reached_target(problem, &self.context)),
            is_cancelled,
        }
    }

    /// Why the islands have nothing more to do, if so. There is a standing for each process, and
    /// `left` evaluations are unclaimed.
    pub(super) fn has_run_out(&self, standings: &[Standing], left: u64) -> Option<StoppedBy> {
        if self.rounds.is_under_way() {
            None
        } else if standings.iter().any(|it| it.has_reached_target) {
            Some(StoppedBy::Target)
        } else if left == 0 {
            Some(StoppedBy::Evaluations)
        } else if standings.iter().all(|it| it.running == 0) {
            Some(StoppedBy::Finished)
        } else {
            self.rounds.stopped_by()
        }
    }

    /// Makes each island's final check, and publishes its final progress.
    pub(super) fn conclude(&mut self, problem: &P, pool: &ThreadPool) {
        let (islands, context) = (&mut self.islands, &self.context);
        pool.install(|| {
            islands.par_iter_mut().for_each(|island| {
                island.conclude(problem, &context.control);
                *context.progress_of(island.index) = island.final_progress(problem);
            });
        });
    }

    pub(super) fn elites(&self) -> impl Iterator<Item = &Arc<Elite<P::Solution>>> {
        (self.islands.iter()).filter_map(|island| island.elite.as_ref())
    }
}
