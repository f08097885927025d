//! What every rank does: its workers run its islands, while the calling thread keeps time and
//! listens to the other ranks.

use std::time::{Duration, Instant};

use crossbeam_channel::TryRecvError;
use rayon::ThreadPool;

use super::Portable;
use super::link::{Link, decode};
use super::message::Message;
use super::relay::{Relay, ReportSender};
use crate::engine::context::RunContext;
use crate::engine::monitor::{Monitor, next_tick};
use crate::engine::network::Network;
use crate::engine::rounds::Report;
use crate::engine::score::best_of;
use crate::engine::state::{RunState, Standing};
use crate::engine::tuning::TUNING;
use crate::engine::{Elite, Problem};

/// The part of a rank's work in which rank 0 differs from the others.
pub(super) trait Role<S> {
    /// Takes an order or a reply from a rank, or else what is wrong with that rank.
    fn hear(&mut self, from: usize, heard: Result<Message<S>, String>, context: &RunContext);

    /// Is called after each message and each tick. Returns whether the islands must halt.
    fn attend(&mut self, monitor: &Monitor, context: &RunContext) -> bool;
}

pub(super) struct Rank<'a, 'm, P: Problem> {
    pub(super) problem: &'a P,
    pub(super) run: RunState<P>,
    pub(super) pool: ThreadPool,
    reports: ReportSender<P::Solution>,
    listener: Listener<'a, 'm, P::Solution>,
}

struct Listener<'a, 'm, S> {
    link: &'a Link<'a>,
    monitor: Monitor<'m>,
    relay: Relay<S>,
    next_tick: Instant,
}

impl<'a, 'm, P: Problem<Solution: Portable>> Rank<'a, 'm, P> {
    pub(super) fn new(
        problem: &'a P,
        mut run: RunState<P>,
        pool: ThreadPool,
        monitor: Monitor<'m>,
        link: &'a Link<'a>,
    ) -> Self {
        let (placement, own) = (link.placement, link.transport.rank());
        run.network.spread_over(placement.clone(), own);
        Self {
            problem,
            pool,
            reports: ReportSender::new(run.context.migration.topology, placement.islands()),
            listener: Listener {
                link,
                monitor,
                relay: Relay::new(link, placement.islands_of(own)),
                next_tick: Instant::now(),
            },
            run,
        }
    }

    pub(super) fn monitor(&self) -> &Monitor<'m> {
        &self.listener.monitor
    }

    /// Runs the islands until they have nothing to do or are halted.
    pub(super) fn search(&mut self, role: &mut impl Role<P::Solution>) {
        let (reports, link) = (&self.reports, self.listener.link);
        let share = |round, island, report: &_| reports.send(round, island, report, link);
        (self.run).work(
            self.problem,
            &self.pool,
            share,
            |done, queue, network, context| {
                while done.try_recv() == Err(TryRecvError::Empty) {
                    let wait = match context.control.is_halted() {
                        true => TUNING.tick_while_halting,
                        false => TUNING.tick,
                    };
                    let on_report = |round, island, report| {
                        if let Some(queue) = queue {
                            queue.report(round, island, report, context);
                        }
                    };
                    (self.listener).listen(wait, role, network, context, on_report);
                }
            },
        );
    }

    /// Listens for up to one tick, while the islands rest.
    pub(super) fn listen(&mut self, role: &mut impl Role<P::Solution>) {
        let (rounds, context) = (&mut self.run.rounds, &self.run.context);
        let on_report = |round, island, report| {
            rounds.report(round, island, report, context);
        };
        (self.listener).listen(TUNING.tick, role, &self.run.network, context, on_report);
    }

    /// The best elite of this rank's islands, after each has been checked.
    pub(super) fn best_elite(&mut self) -> Option<&Elite<P::Solution>> {
        for island in &mut self.run.islands {
            island.check_elite(self.problem, &self.run.context.control);
        }
        best_of(self.run.elites(), |elite| elite.score).map(|elite| &**elite)
    }

    pub(super) fn standing(&mut self) -> Standing {
        (self.run).standing(self.problem, self.listener.monitor.is_cancelled())
    }
}

impl<S: Portable> Listener<'_, '_, S> {
    /// Deals with one message if it comes within `wait`, and with the tick if that is due.
    fn listen(
        &mut self,
        wait: Duration,
        role: &mut impl Role<S>,
        network: &Network<S>,
        context: &RunContext,
        on_report: impl FnOnce(u64, usize, Report<S>),
    ) {
        let wait = wait.min(self.next_tick.saturating_duration_since(Instant::now()));
        if let Some((from, heard)) = self.link.transport.receive(wait).map(decode) {
            match heard {
                Ok(Message::Report {
                    round,
                    island,
                    mut report,
                    repeats_elite,
                }) => {
                    self.relay.complete(island, &mut report, repeats_elite);
                    on_report(round, island, report);
                }
                Ok(Message::Migrant(migrant, islands)) => network.deliver(&migrant, &islands),
                Ok(Message::Closed(island)) => network.close(island),
                other => role.hear(from, other, context),
            }
        }
        if Instant::now() >= self.next_tick {
            self.monitor.tick(context);
            self.relay.flush(network, self.link);
            self.next_tick = Instant::now() + next_tick(context);
        }
        if role.attend(&self.monitor, context) {
            context.control.halt();
        }
    }
}
