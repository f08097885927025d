//! The schedule under an evaluation budget alone: threads take islands through their [`Rounds`],
//! always the one that is furthest behind.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::Problem;
use super::context::RunContext;
use super::control::HaltOnDrop;
use super::island::Island;
use super::rounds::{Assignment, Report, Rounds};
use super::tuning::TUNING;

/// The rounds, and the islands that no thread is running.
pub(super) struct Queue<'a, P: Problem> {
    state: Mutex<QueueState<'a, P>>,
    round_closed: Condvar,
}

struct QueueState<'a, P: Problem> {
    rounds: &'a mut Rounds<P::Solution>,
    /// By the number of the island's next round, and then by its own.
    idle: BTreeMap<(u64, usize), &'a mut Island<P>>,
}

impl<'a, P: Problem> Queue<'a, P> {
    pub(super) fn new(
        islands: &'a mut [Island<P>],
        rounds: &'a mut Rounds<P::Solution>,
        context: &RunContext,
    ) -> Self {
        rounds.begin(context);
        let by_round = |island: &Island<P>| (rounds.next_of(island.index), island.index);
        let idle = BTreeMap::from_iter(islands.iter_mut().map(|island| (by_round(island), island)));
        Self {
            state: Mutex::new(QueueState { rounds, idle }),
            round_closed: Condvar::new(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, QueueState<'a, P>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs on every thread of the pool. `share` sees each report, after its round and its island.
    pub(super) fn run(
        &self,
        problem: &P,
        context: &RunContext,
        share: impl Fn(u64, usize, &Report<P::Solution>) + Sync,
    ) {
        rayon::broadcast(|_| {
            // The others would wait for ever for the island of a thread that panicked.
            let _halt = HaltOnDrop(&context.control);
            let mut state = self.lock();
            while state.rounds.is_under_way() && !context.control.is_halted() {
                let QueueState { rounds, idle } = &mut *state;
                let next = idle.first_entry().and_then(|entry| {
                    let (number, index) = *entry.key();
                    Some((number, rounds.assignment(number, index)?, entry.remove()))
                });
                let Some((number, assignment, island)) = next else {
                    let woken = self.round_closed.wait_timeout(state, TUNING.tick);
                    state = woken.unwrap_or_else(PoisonError::into_inner).0;
                    continue;
                };
                drop(state);
                let Some(report) = run_round(island, assignment, problem, context) else {
                    break;
                };
                share(number, island.index, &report);
                state = self.lock();
                if state.rounds.report(number, island.index, report, context) {
                    self.round_closed.notify_all();
                }
                state.idle.insert((number + 1, island.index), island);
            }
            self.round_closed.notify_all();
        });
    }

    /// Takes the report of an island that runs on another rank.
    pub(super) fn report(
        &self,
        number: u64,
        island: usize,
        report: Report<P::Solution>,
        context: &RunContext,
    ) {
        if self.lock().rounds.report(number, island, report, context) {
            self.round_closed.notify_all();
        }
    }
}

/// None if the run was halted in the middle. The island then goes on from there next time.
fn run_round<P: Problem>(
    island: &mut Island<P>,
    assignment: Assignment<P::Solution>,
    problem: &P,
    context: &RunContext,
) -> Option<Report<P::Solution>> {
    if !std::mem::replace(&mut island.accounts.is_in_round, true) {
        island.accounts.quota = assignment.quota;
        island.accounts.share = (island.accounts.evaluations).saturating_add(assignment.remaining);
        if let Some(arrivals) = assignment.arrivals {
            island.receive(arrivals, problem, context);
        }
    }
    while island.accounts.quota > 0
        && !island.accounts.finished
        && !island.has_reached_target(problem, context)
    {
        if context.control.is_halted() {
            return None;
        }
        island.take_turn(problem, context);
    }
    island.accounts.is_in_round = false;
    let elite = (assignment.ends_in_migration).then(|| island.emigrant(problem, context));
    Some(Report {
        reached_target: island.has_reached_target(problem, context),
        evaluations: island.accounts.evaluations,
        unused: std::mem::take(&mut island.accounts.quota),
        best: island.elite.as_ref().map(|elite| elite.score),
        finished: island.accounts.finished,
        elite: elite.flatten(),
        sent: std::mem::take(&mut island.outbox),
    })
}
