//! A rank other than 0: it runs its islands as rank 0 orders.

use std::time::Instant;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::link::{Link, decode};
use super::message::{Beginning, Message, Order, Reply};
use super::rank::{Rank, Role};
use super::{Placement, Portable, Transport};
use crate::engine::budget::Counter;
use crate::engine::context::RunContext;
use crate::engine::monitor::Monitor;
use crate::engine::tuning::TUNING;
use crate::engine::{Archipelago, Problem};

impl<P: Problem<Solution: Serialize + DeserializeOwned>> Archipelago<'_, P> {
    /// Runs this rank's islands, whose searches it was given, until rank 0 ends the run or is gone.
    /// Rank 0 is told of any failure.
    pub(crate) fn follow(self, transport: &dyn Transport, placement: &Placement) {
        let link = Link::new(transport, placement);
        if let Err(reason) = self.follow_orders(&link) {
            link.send::<P::Solution>(0, &Message::Reply(Reply::Failed(reason)));
        }
    }

    fn follow_orders(mut self, link: &Link) -> Result<(), String> {
        let beginning: Beginning<P::Solution> = loop {
            match decode(link.transport.wait()) {
                (0, Ok(Message::Order(Order::Begin(beginning)))) => break *beginning,
                (0, Err(reason)) => return Err(reason),
                _ => {}
            }
        };
        let (problem, is_saved) = (self.problem, beginning.is_saved);
        let pool = self.pool().map_err(|error| error.to_string())?;
        (self.setup.started, self.starts) = (None, beginning.starts);
        let first_island = link.placement.islands_of(link.transport.rank()).start;
        let islands = link.placement.islands();
        let mut run = self.new_state(first_island, islands, beginning.spent, beginning.seconds);
        run.rounds = postcard::from_bytes(&beginning.rounds).map_err(|error| error.to_string())?;
        run.restore_islands(problem, beginning.saved);
        run.context.counter = Counter::new(beginning.first_evaluations);
        self.begin(&mut run);
        run.context.counter = Counter::new(beginning.left);

        self.monitor.watches_stalls = false;
        let mut rank = Rank::new(problem, run, pool, self.monitor, link);
        let mut follower = Follower {
            link,
            next: None,
            must_halt: false,
            must_save: false,
            progress_sent: Instant::now(),
        };
        loop {
            let saved = is_saved.then(|| rank.run.save_islands(problem));
            follower.send_progress(&rank.run.context);
            follower.reply(Reply::Stopped(rank.standing(), saved.unwrap_or_default()));
            let next = loop {
                match follower.next.take() {
                    Some(next) => break next?,
                    None => rank.listen(&mut follower),
                }
            };
            match next {
                Order::Search { evaluations } => follower.search(&mut rank, evaluations),
                _ => break,
            }
        }
        rank.run.conclude(problem, &rank.pool);
        follower.send_progress(&rank.run.context);
        follower.reply(Reply::Concluded {
            elites: rank.run.elites().cloned().collect(),
            migration_bytes: link.migration_bytes(),
        });
        Ok(())
    }
}

struct Follower<'a, S> {
    link: &'a Link<'a>,
    /// The order to search or to conclude, or else why this rank cannot go on.
    next: Option<Result<Order<S>, String>>,
    must_halt: bool,
    must_save: bool,
    progress_sent: Instant,
}

impl<S: Portable> Follower<'_, S> {
    /// Searches until there is a reason to stop, with a pause for each order to save.
    fn search<P: Problem<Solution = S>>(&mut self, rank: &mut Rank<P>, evaluations: Option<u64>) {
        if let Some(evaluations) = evaluations {
            rank.run.context.counter = Counter::new(evaluations);
        }
        (self.must_halt, self.must_save) = (false, false);
        loop {
            rank.search(self);
            let must_stop = self.must_halt
                || rank.monitor().reason_to_stop(&rank.run.context).is_some()
                || rank.standing().has_reached_target;
            if must_stop || !std::mem::take(&mut self.must_save) {
                return;
            }
            self.reply(Reply::Saved(rank.run.save_islands(rank.problem)));
        }
    }

    fn reply(&self, reply: Reply<S>) {
        self.link.send(0, &Message::Reply(reply));
    }

    fn send_progress(&mut self, context: &RunContext) {
        let own = self.link.placement.islands_of(self.link.transport.rank());
        let islands = own.map(|island| context.progress_of(island).clone());
        self.reply(Reply::Progress(islands.collect()));
        self.progress_sent = Instant::now();
    }
}

impl<S: Portable> Role<S> for Follower<'_, S> {
    fn hear(&mut self, _: usize, heard: Result<Message<S>, String>, _: &RunContext) {
        match heard {
            Ok(Message::Order(Order::Halt)) => self.must_halt = true,
            Ok(Message::Order(Order::Save)) => self.must_save = true,
            Ok(Message::Order(order)) => self.next = Some(Ok(order)),
            Ok(_) => {}
            Err(reason) => (self.next, self.must_halt) = (Some(Err(reason)), true),
        }
    }

    fn attend(&mut self, _: &Monitor, context: &RunContext) -> bool {
        if self.progress_sent.elapsed() >= TUNING.observe_every && self.link.is_clear(0) {
            self.send_progress(context);
        }
        self.must_halt || self.must_save
    }
}
