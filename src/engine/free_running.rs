//! The schedule under a time limit. Islands never wait for each other, and take turns in a queue
//! when they outnumber the threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crossbeam_channel::bounded;

use super::Problem;
use super::context::RunContext;
use super::island::Island;
use super::network::Network;
use super::tuning::TUNING;

/// Runs until the budget is spent, every island has finished, or the run is halted.
pub(super) fn run<P: Problem>(
    islands: &mut [Island<P>],
    network: &Network<P::Solution>,
    problem: &P,
    context: &RunContext,
) {
    // A worker may leave on an empty counter just before another refunds its quota, hence the loop.
    while context.counter.left() > 0 && !context.control.is_halted() {
        let (back, front) = bounded(islands.len());
        for island in islands.iter_mut() {
            if island.accounts.finished {
                network.close(island.index);
            } else {
                back.try_send(island).ok();
            }
        }
        let running = front.len() as u64;
        if running == 0 {
            return;
        }
        let worker = SliceRunner {
            running: running.into(),
            network,
            problem,
            context,
        };
        rayon::broadcast(|_| {
            while let Ok(island) = front.try_recv() {
                if worker.run_time_slice(island) {
                    back.try_send(island).ok();
                }
            }
        });
    }
}

struct SliceRunner<'a, P: Problem> {
    /// How many islands share what is left of an evaluation limit.
    running: AtomicU64,
    network: &'a Network<P::Solution>,
    problem: &'a P,
    context: &'a RunContext,
}

impl<P: Problem> SliceRunner<'_, P> {
    /// Under a time limit alone an island keeps its thread until the next epoch, since one that
    /// reaches its migrations sooner would otherwise get less of the time. Returns whether it
    /// wants to go on.
    fn run_time_slice(&self, island: &mut Island<P>) -> bool {
        let control = &self.context.control;
        let Some(epoch) = control.epoch() else {
            return false;
        };
        while self.take_turn(island) {
            if self.context.budget.evaluations.is_some() || control.has_expired(epoch) {
                return true;
            }
        }
        false
    }

    /// Returns whether the island wants another turn.
    fn take_turn(&self, island: &mut Island<P>) -> bool {
        let Self {
            network,
            problem,
            context,
            ..
        } = *self;
        let interval = context.migration.interval.max(1);
        let spent = island.accounts.evaluations;
        let until_migration = interval - spent % interval;
        let part = context.counter.left().div_ceil(self.running.load(Relaxed));
        let wanted = part.min(until_migration).min(TUNING.max_claim);
        island.accounts.quota = context.counter.claim(wanted);
        if island.accounts.quota == 0 {
            return false;
        }
        island.accounts.share = spent.saturating_add(part);
        // As in rounds, an island searches for a turn before it hears from the others.
        if spent > 1 {
            island.receive(network.collect(island.index), problem, context);
        }
        island.take_turn(problem, context);
        (context.counter).refund(std::mem::take(&mut island.accounts.quota));
        if island.has_reached_target(problem, context) {
            context.control.halt();
        }
        let is_due = island.accounts.evaluations - spent == until_migration;
        let elite = (context.migrates() && (is_due || island.accounts.finished))
            .then(|| island.emigrant(problem, context));
        if island.accounts.finished {
            network.close(island.index);
            self.running.fetch_sub(1, Relaxed);
        }
        (island.outbox.drain(..)).for_each(|migrant| network.send(&migrant));
        if let Some((elite, is_new)) = elite.flatten() {
            let routes = network.routes();
            if island.routes_served.replace(routes) != Some(routes) || is_new {
                network.send(&elite);
            }
        }
        !island.accounts.finished && !context.control.is_halted()
    }
}
