//! The bookkeeping of rounds, which makes a run under an evaluation budget repeatable.
//!
//! In a round each island reads its migrants, spends its quota and reports. `delay + 1` rounds are
//! open at once. The oldest closes when every island has reported on it, and only then does the
//! next one open, with the migrants and the unused quota of the one that closed. So all that an
//! island is given follows from counts and island order, never from which thread was faster.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use serde::{Deserialize, Serialize};

use super::context::RunContext;
use super::early_stop::LastGain;
use super::score::best_of;
use super::tuning::TUNING;
use super::{MAX_DELAY, Migrant, Score, StoppedBy};

#[derive(Serialize, Deserialize)]
pub(super) struct Rounds<S> {
    /// How many rounds have closed, and so the number of the oldest open one.
    closed: u64,
    open: VecDeque<Round<S>>,
    /// Which islands had not finished when the last round closed.
    running: Vec<bool>,
    /// Whether an island has finished since the last migration, so that elites have new recipients.
    rerouted: bool,
    /// An island's evaluations from the last migration to the end of the newest round.
    since_migration: u64,
    /// For the next round to open.
    mail: Mail<S>,
    last_gain: LastGain,
    stopped_by: Option<StoppedBy>,
    /// Reports from other ranks, by round and island, on rounds that have not opened here yet.
    #[serde(skip, default = "BTreeMap::new")]
    early: BTreeMap<(u64, usize), Report<S>>,
}

#[derive(Serialize, Deserialize)]
struct Round<S> {
    /// For each island, its quota and its even part of all that was left.
    quotas: Vec<(u64, u64)>,
    mail: Mail<S>,
    ends_in_migration: bool,
    reports: Vec<Option<Report<S>>>,
    unreported: usize,
}

/// Each migrant is held once, however many islands get it.
#[derive(Serialize, Deserialize)]
struct Mail<S> {
    migrants: Vec<Migrant<S>>,
    /// For each island, the places of its migrants.
    inboxes: Vec<Vec<usize>>,
    /// Whether a migration was due, even if no elite had changed.
    is_migration: bool,
}

impl<S> Mail<S> {
    fn new(islands: usize) -> Self {
        Self {
            migrants: Vec::new(),
            inboxes: vec![Vec::new(); islands],
            is_migration: false,
        }
    }
}

/// What one island is given for one round.
pub(super) struct Assignment<S> {
    pub(super) quota: u64,
    /// What it can expect to spend from here to the end of the run.
    pub(super) remaining: u64,
    /// None if nothing arrived and no migration was due.
    pub(super) arrivals: Option<Vec<Migrant<S>>>,
    pub(super) ends_in_migration: bool,
}

/// How one island ended one round.
#[derive(Serialize, Deserialize)]
pub(super) struct Report<S> {
    pub(super) evaluations: u64,
    pub(super) unused: u64,
    pub(super) best: Option<Score>,
    pub(super) finished: bool,
    pub(super) reached_target: bool,
    /// At a migration, its elite and whether that has changed since the last one.
    pub(super) elite: Option<(Migrant<S>, bool)>,
    pub(super) sent: Vec<Migrant<S>>,
}

impl<S> Rounds<S> {
    pub(super) fn new(islands: usize, idle: &BTreeSet<usize>) -> Self {
        Self {
            closed: 0,
            open: VecDeque::new(),
            running: (0..islands).map(|it| !idle.contains(&it)).collect(),
            rerouted: false,
            since_migration: 0,
            mail: Mail::new(islands),
            last_gain: LastGain::default(),
            stopped_by: None,
            early: BTreeMap::new(),
        }
    }

    pub(super) fn is_under_way(&self) -> bool {
        !self.open.is_empty()
    }

    /// Why no more rounds open although there is budget left.
    pub(super) fn stopped_by(&self) -> Option<StoppedBy> {
        self.stopped_by
    }

    /// The number of the first round on which `island` has not reported.
    pub(super) fn next_of(&self, island: usize) -> u64 {
        let reported = |round: &&Round<S>| round.reports[island].is_some();
        self.closed + self.open.iter().take_while(reported).count() as u64
    }

    /// None while that round has not opened.
    pub(super) fn assignment(&self, number: u64, island: usize) -> Option<Assignment<S>> {
        let round = self.open.get((number - self.closed) as usize)?;
        let (mail, (quota, remaining)) = (&round.mail, round.quotas[island]);
        let inbox = &mail.inboxes[island];
        let arrivals = inbox.iter().map(|&place| mail.migrants[place].clone());
        Some(Assignment {
            quota,
            remaining,
            arrivals: (mail.is_migration || !inbox.is_empty()).then(|| arrivals.collect()),
            ends_in_migration: round.ends_in_migration,
        })
    }

    /// Returns whether that closed a round.
    pub(super) fn report(
        &mut self,
        number: u64,
        island: usize,
        report: Report<S>,
        context: &RunContext,
    ) -> bool {
        if !self.has_opened(number) {
            self.early.insert((number, island), report);
            return false;
        }
        let has_closed = self.record(number, island, report, context);
        if has_closed {
            self.record_early(context);
        }
        has_closed
    }

    /// Opens the first rounds, unless they are open already.
    pub(super) fn begin(&mut self, context: &RunContext) {
        self.open_more(context);
        self.record_early(context);
    }

    fn has_opened(&self, number: u64) -> bool {
        number < self.closed + self.open.len() as u64
    }

    fn record_early(&mut self, context: &RunContext) {
        while (self.early.keys().next()).is_some_and(|&(number, _)| self.has_opened(number))
            && let Some(((number, island), report)) = self.early.pop_first()
        {
            self.record(number, island, report, context);
        }
    }

    /// Takes a report on an open round, and returns whether that closed the round.
    fn record(
        &mut self,
        number: u64,
        island: usize,
        report: Report<S>,
        context: &RunContext,
    ) -> bool {
        let round = &mut self.open[(number - self.closed) as usize];
        round.reports[island] = Some(report);
        round.unreported -= 1;
        // Islands take their rounds in order, so only the oldest can be complete.
        let Some(round) = self.open.pop_front_if(|round| round.unreported == 0) else {
            return false;
        };
        self.close(round, context);
        self.open_more(context);
        true
    }

    fn close(&mut self, round: Round<S>, context: &RunContext) {
        self.closed += 1;
        let reports = Vec::from_iter(round.reports.into_iter().flatten());
        for (running, report) in self.running.iter_mut().zip(&reports) {
            context.counter.refund(report.unused);
            self.rerouted |= *running && report.finished;
            *running = !report.finished;
        }
        let best = best_of(reports.iter().filter_map(|report| report.best), |&best| {
            best
        });
        let spent = reports.iter().map(|report| report.evaluations).sum();
        let (stall, _) = self.last_gain.age(best, spent, 0.0);
        if reports.iter().any(|report| report.reached_target) {
            self.stopped_by = Some(StoppedBy::Target);
        } else if (context.stop.stall_evaluations).is_some_and(|limit| stall >= limit) {
            self.stopped_by.get_or_insert(StoppedBy::Stalled);
        }
        let (topology, running) = (context.migration.topology, &self.running);
        for report in reports {
            let elite = report.elite.filter(|&(_, is_new)| is_new || self.rerouted);
            for migrant in report.sent.into_iter().chain(elite.map(|(elite, _)| elite)) {
                for to in topology.recipients(migrant.sender, running.len(), |&to| running[to]) {
                    self.mail.inboxes[to].push(self.mail.migrants.len());
                }
                self.mail.migrants.push(migrant);
            }
        }
        self.mail.is_migration |= round.ends_in_migration;
        self.rerouted &= !round.ends_in_migration;
    }

    /// In a new round each running island gets the round's length, or its even part of what is left.
    fn open_more(&mut self, context: &RunContext) {
        let islands = self.running.len();
        let running = self.running.iter().filter(|&&running| running).count() as u64;
        let delay = context.migration.delay.unwrap_or(0).min(MAX_DELAY);
        let interval = if context.migrates() {
            context.migration.interval.max(1)
        } else {
            u64::MAX
        };
        while self.open.len() <= delay as usize && running > 0 && self.stopped_by.is_none() {
            let left = context.counter.left();
            if left == 0 {
                return;
            }
            let stall = context.stop.stall_evaluations.unwrap_or(u64::MAX);
            let length = (TUNING.max_round)
                .min(interval - self.since_migration)
                .min((stall / running / TUNING.rounds_per_stall).max(1));
            self.since_migration = (self.since_migration + length) % interval;
            let mut quotas = vec![(0, 0); islands];
            let of_running = quotas.iter_mut().zip(&self.running).filter(|(_, is)| **is);
            for (place, (quota, _)) in (0..).zip(of_running) {
                let part = left / running + u64::from(place < left % running);
                *quota = (context.counter.claim(part.min(length)), part);
            }
            self.open.push_back(Round {
                quotas,
                mail: std::mem::replace(&mut self.mail, Mail::new(islands)),
                ends_in_migration: self.since_migration == 0,
                reports: (0..islands).map(|_| None).collect(),
                unreported: islands,
            });
        }
    }
}
