//! Rank 0: it runs its own islands, and decides for all ranks when to save and when to stop.

use std::sync::Arc;
use std::time::Instant;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::link::Link;
use super::message::{Beginning, Message, Order, Reply};
use super::rank::{Rank, Role};
use super::{Placement, Portable, Transport};
use crate::engine::archipelago::Saver;
use crate::engine::budget::Counter;
use crate::engine::context::RunContext;
use crate::engine::monitor::Monitor;
use crate::engine::snapshot::SavedIsland;
use crate::engine::state::{RunState, Standing};
use crate::engine::{Archipelago, Elite, EngineError, Outcome, Problem, Snapshot, StoppedBy};

/// How one rank ended a run.
#[derive(Clone, Debug, Default)]
pub(crate) struct RankAccount {
    /// The bytes of migrants and reports that it sent to other ranks.
    pub(crate) migration_bytes: u64,
    /// Why it was lost. The run then ends with what the other ranks have found.
    pub(crate) failure: Option<String>,
}

impl<P: Problem<Solution: Serialize + DeserializeOwned>> Archipelago<'_, P> {
    /// Runs rank 0's islands, whose searches it was given, while every other rank calls
    /// [`Self::follow`]. Snapshots, progress and the outcome cover the islands of all ranks.
    ///
    /// When the run is cancelled, `rescue` gets the best solution of rank 0 at once. A launcher may
    /// kill the ranks before the last snapshot and the outcome are ready.
    pub(crate) fn lead(
        mut self,
        transport: &dyn Transport,
        placement: &Placement,
        mut rescue: impl FnMut(&P::Solution),
    ) -> Result<(Outcome<P::Solution>, Vec<RankAccount>), EngineError> {
        let (problem, pool) = (self.problem, self.pool()?);
        let link = Link::new(transport, placement);
        let (run, first) = self.begin_everywhere(&link);
        let mut leader = Leader {
            link: &link,
            peers: (0..placement.ranks()).map(|_| Peer::default()).collect(),
            saver: self.saver,
            save_at: None,
            is_collecting: false,
            is_halting: false,
        };
        let mut rank = Rank::new(problem, run, pool, self.monitor, &link);
        leader.peers[0].standing = Some(rank.standing());
        let stopped_by = loop {
            while !leader.have_all_stopped() {
                rank.listen(&mut leader);
            }
            let stopped_by = leader.reason_to_end(&rank);
            let has_ended = stopped_by.is_some_and(|reason| reason != StoppedBy::Interrupted);
            leader.save(&mut rank, has_ended);
            match stopped_by {
                Some(stopped_by) => break stopped_by,
                None => leader.search(&mut rank, &mut rescue),
            }
        };
        Ok(leader.conclude(&mut rank, &first, stopped_by))
    }

    /// Sets up this rank's islands, and sends each other rank what it needs to set up its own.
    fn begin_everywhere(&mut self, link: &Link) -> (RunState<P>, Arc<Elite<P::Solution>>) {
        let (problem, placement) = (self.problem, link.placement);
        let snapshot = self.resumed.take().map(|(snapshot, _)| snapshot);
        let (spent, seconds) = Snapshot::spent_in(snapshot.as_ref());
        let mut run = self.new_state(0, placement.islands(), spent, seconds);
        let saved = snapshot.map(|snapshot| run.restore_schedule(snapshot));
        let mut saved = saved.into_iter().flatten();
        let mut saved_of =
            |rank| Vec::from_iter(saved.by_ref().take(placement.islands_of(rank).len()));
        run.restore_islands(problem, saved_of(0));
        let starts = self.starts.clone();
        let first = self.begin(&mut run);
        // As in one process, new islands get their first evaluation in the order of their numbers.
        let blocks = Vec::from_iter(link.others().map(|rank| {
            let saved = saved_of(rank);
            let begun = saved.iter().filter(|island| island.has_begun()).count();
            let idle = self.setup.idle.range(placement.islands_of(rank)).count();
            let new = (placement.islands_of(rank).len() - idle).saturating_sub(begun);
            (rank, saved, run.context.counter.claim(new as u64))
        }));
        let rounds = postcard::to_stdvec(&run.rounds).unwrap_or_default();
        for (rank, saved, first_evaluations) in blocks {
            let beginning = Beginning {
                seconds: run.context.control.seconds(),
                spent,
                saved,
                rounds: rounds.clone(),
                starts: starts.clone(),
                first_evaluations,
                left: run.context.counter.left(),
                is_saved: self.saver.is_some(),
            };
            link.send(rank, &Message::Order(Order::Begin(Box::new(beginning))));
        }
        (run, first)
    }
}

struct Leader<'a, 's, P: Problem> {
    link: &'a Link<'a>,
    /// Every rank, this one included.
    peers: Vec<Peer<P::Solution>>,
    saver: Option<Saver<'s, P>>,
    save_at: Option<Instant>,
    /// Whether the ranks were asked for their islands while they search on, as under a time limit.
    is_collecting: bool,
    /// Whether the ranks were ordered to halt.
    is_halting: bool,
}

/// What rank 0 knows of a rank.
struct Peer<S> {
    /// None while it searches.
    standing: Option<Standing>,
    /// Its islands as it last sent them.
    saved: Vec<SavedIsland<S>>,
    owes_islands: bool,
    /// Its islands' elites, once it has concluded.
    elites: Option<Vec<Arc<Elite<S>>>>,
    account: RankAccount,
}

impl<S> Default for Peer<S> {
    fn default() -> Self {
        Self {
            standing: None,
            saved: Vec::new(),
            owes_islands: false,
            elites: None,
            account: RankAccount::default(),
        }
    }
}

impl<S> Peer<S> {
    fn is_lost(&self) -> bool {
        self.account.failure.is_some()
    }
}

impl<P: Problem<Solution: Portable>> Leader<'_, '_, P> {
    fn order(&self, rank: usize, order: Order<P::Solution>) {
        self.link.send(rank, &Message::Order(order));
    }

    fn standings(&self) -> impl Iterator<Item = Standing> {
        self.peers.iter().filter_map(|peer| peer.standing)
    }

    fn have_all_stopped(&self) -> bool {
        (self.peers.iter()).all(|peer| peer.standing.is_some() || peer.is_lost())
    }

    fn has_collected(&self) -> bool {
        self.is_collecting && !self.peers.iter().any(|peer| peer.owes_islands)
    }

    /// The evaluations that no island has claimed, when the islands have `spent` so many in all.
    /// Under a time limit, this rank's counter holds only its own share.
    fn left(context: &RunContext, spent: u64) -> u64 {
        match context.budget.seconds {
            Some(_) => (context.budget.evaluations.unwrap_or(u64::MAX)).saturating_sub(spent),
            None => context.counter.left(),
        }
    }

    fn spent(&self) -> u64 {
        self.standings().map(|standing| standing.evaluations).sum()
    }

    /// Why the run ends, now that every rank has stopped.
    fn reason_to_end(&self, rank: &Rank<P>) -> Option<StoppedBy> {
        if self.peers.iter().any(Peer::is_lost) {
            return Some(StoppedBy::Interrupted);
        }
        let (standings, context) = (Vec::from_iter(self.standings()), &rank.run.context);
        let is_cancelled = standings.iter().any(|it| it.is_cancelled);
        (rank
            .run
            .has_run_out(&standings, Self::left(context, self.spent())))
        .or(is_cancelled.then_some(StoppedBy::Interrupted))
        .or(rank.monitor().reason_to_stop(context))
    }

    /// Saves this rank's islands with those that the others last sent. After the loss of a rank, the
    /// previous snapshot stays the last.
    fn save(&mut self, rank: &mut Rank<P>, has_ended: bool) {
        self.is_collecting = false;
        let is_whole = !self.peers.iter().any(Peer::is_lost);
        let Some(saver) = self.saver.as_mut().filter(|_| is_whole) else {
            return;
        };
        let began = Instant::now();
        let own = rank.run.save_islands(rank.problem);
        let others = self.peers.iter().flat_map(|peer| &peer.saved);
        let islands = Vec::from_iter(own.iter().chain(others));
        let spent = islands.iter().map(|island| island.evaluations()).sum();
        let left = Self::left(&rank.run.context, spent);
        let pause = saver.save(rank.run.snapshot_of(&islands, left, has_ended), began);
        self.save_at = Instant::now().checked_add(pause);
    }

    /// Lets every rank search, and returns when all have stopped.
    fn search(&mut self, rank: &mut Rank<P>, rescue: &mut impl FnMut(&P::Solution)) {
        let is_timed = rank.run.context.budget.seconds.is_some();
        // Under a time limit, each rank gets evaluations in proportion to its running islands.
        let mut left = Self::left(&rank.run.context, self.spent());
        let mut running: usize = self.standings().map(|standing| standing.running).sum();
        for number in 0..self.peers.len() {
            let own = (self.peers[number].standing.take()).map_or(0, |it| it.running);
            let share = (u128::from(left) * own as u128 / running.max(1) as u128) as u64;
            (left, running) = (left - share, running - own);
            if number > 0 {
                let evaluations = is_timed.then_some(share);
                self.order(number, Order::Search { evaluations });
            } else if is_timed {
                rank.run.context.counter = Counter::new(share);
            }
        }
        self.is_halting = false;
        while !self.have_all_stopped() {
            if self.peers[0].standing.is_some() {
                rank.listen(self);
            } else {
                rank.search(self);
                let standing = rank.standing();
                if standing.is_cancelled
                    && let Some(best) = rank.best_elite()
                {
                    rescue(&best.solution);
                }
                if self.is_halting || standing.has_reached_target || !self.has_collected() {
                    self.peers[0].standing = Some(standing);
                }
            }
            if self.has_collected() && !self.is_halting {
                self.save(rank, false);
            }
        }
    }

    /// Has every rank make its final checks, and picks the best elite, the earliest of equals.
    fn conclude(
        &mut self,
        rank: &mut Rank<P>,
        first: &Arc<Elite<P::Solution>>,
        stopped_by: StoppedBy,
    ) -> (Outcome<P::Solution>, Vec<RankAccount>) {
        (self.link.others()).for_each(|number| self.order(number, Order::Conclude));
        rank.run.conclude(rank.problem, &rank.pool);
        self.peers[0].elites = Some(rank.run.elites().cloned().collect());
        self.peers[0].account.migration_bytes = self.link.migration_bytes();
        while !(self.peers.iter()).all(|peer| peer.elites.is_some() || peer.is_lost()) {
            rank.listen(self);
        }
        let context = &rank.run.context;
        for (number, peer) in self.peers.iter().enumerate().filter(|(_, it)| it.is_lost()) {
            for island in self.link.placement.islands_of(number) {
                let mut island = context.progress_of(island);
                (island.best, island.finished) = (None, true);
                island.failure.clone_from(&peer.account.failure);
            }
        }
        let elites = self.peers.iter().flat_map(|peer| &peer.elites).flatten();
        let outcome = Outcome::new(elites, first, context, stopped_by);
        let accounts = self.peers.iter().map(|peer| peer.account.clone());
        (outcome, accounts.collect())
    }
}

impl<P: Problem<Solution: Portable>> Role<P::Solution> for Leader<'_, '_, P> {
    fn hear(
        &mut self,
        from: usize,
        heard: Result<Message<P::Solution>, String>,
        context: &RunContext,
    ) {
        let (peer, numbers) = (&mut self.peers[from], self.link.placement.islands_of(from));
        if peer.elites.is_some() || peer.is_lost() {
            return;
        }
        let reply = match heard {
            Ok(Message::Reply(reply)) => reply,
            Ok(_) => return,
            Err(reason) => {
                peer.account.failure = Some(reason);
                return;
            }
        };
        match reply {
            Reply::Progress(islands) => {
                for (number, progress) in numbers.zip(islands) {
                    *context.progress_of(number) = progress;
                }
            }
            Reply::Stopped(standing, saved) => {
                (peer.standing, peer.saved, peer.owes_islands) = (Some(standing), saved, false);
            }
            Reply::Saved(saved) => (peer.saved, peer.owes_islands) = (saved, false),
            Reply::Concluded {
                elites,
                migration_bytes,
            } => {
                peer.elites = Some(elites);
                peer.account.migration_bytes = migration_bytes;
            }
            Reply::Failed(reason) => {
                peer.account.failure = Some(format!("rank {from} failed: {reason}"));
            }
        }
    }

    /// Rounds are saved while all ranks rest, so that the snapshot is of one moment. Under a time
    /// limit, each rank pauses only to copy its own islands.
    fn attend(&mut self, monitor: &Monitor, context: &RunContext) -> bool {
        let is_timed = context.budget.seconds.is_some();
        let is_save_due = self.save_at.is_some_and(|at| Instant::now() >= at);
        let ends_run = |it: Standing| it.is_cancelled || is_timed && it.has_reached_target;
        if self.is_halting {
            return true;
        } else if monitor.reason_to_stop(context).is_some()
            || self.peers.iter().any(Peer::is_lost)
            || self.standings().any(ends_run)
            || is_save_due && !is_timed
        {
            self.is_halting = true;
            (self.link.others()).for_each(|number| self.order(number, Order::Halt));
        } else if is_save_due {
            (self.save_at, self.is_collecting) = (None, true);
            for number in self.link.others() {
                self.peers[number].owes_islands = self.peers[number].standing.is_none();
                self.order(number, Order::Save);
            }
        }
        self.is_halting || self.has_collected()
    }
}
