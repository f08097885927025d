//! The calling thread's job while the islands work: it keeps time, so that they never read a clock.

use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::context::RunContext;
use super::early_stop::LastGain;
use super::tuning::TUNING;
use super::{Cancel, Progress, StoppedBy};

pub(super) struct Monitor<'a> {
    pub(super) observer: Option<&'a mut dyn FnMut(&Progress)>,
    observed: Instant,
    cancel: Cancel,
    last_gain: LastGain,
    /// A rank that sees only its own islands cannot tell whether the run has stalled.
    pub(super) watches_stalls: bool,
    pub(super) has_stalled: bool,
}

impl Monitor<'_> {
    pub(super) fn new(cancel: Cancel) -> Self {
        Self {
            observer: None,
            observed: Instant::now(),
            cancel,
            last_gain: LastGain::default(),
            watches_stalls: true,
            has_stalled: false,
        }
    }

    /// Returns when the workers are `done`. Halts them when the run is cut short, or after `pause`.
    pub(super) fn until(&mut self, done: &Receiver<()>, pause: Duration, context: &RunContext) {
        let began = Instant::now();
        while done.recv_timeout(next_tick(context)) == Err(RecvTimeoutError::Timeout) {
            self.tick(context);
            if began.elapsed() >= pause {
                context.control.halt();
            }
        }
    }

    /// Calls the observer if that is due, and ends the islands' turns where the clock decides them.
    pub(super) fn tick(&mut self, context: &RunContext) {
        if let Some(observer) = &mut self.observer
            && self.observed.elapsed() >= TUNING.observe_every
        {
            self.observed = Instant::now();
            observer(&Progress::new(
                context.control.seconds(),
                context.read_progress(),
            ));
        }
        self.has_stalled = self.has_stalled || self.watches_stalls && self.finds_stall(context);
        if self.reason_to_stop(context).is_some() {
            context.control.halt();
        } else if (context.budget.seconds.or(context.stop.stall_seconds)).is_some() {
            context.control.next_epoch();
        }
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    /// Rounds count a stall in evaluations for themselves, so that it repeats.
    fn finds_stall(&mut self, context: &RunContext) -> bool {
        let max_seconds = context.stop.stall_seconds;
        let max_evaluations = context.budget.seconds.and(context.stop.stall_evaluations);
        if max_seconds.is_none() && max_evaluations.is_none() {
            return false;
        }
        let now = Progress::new(context.control.seconds(), context.read_progress());
        let (evaluations, seconds) = self.last_gain.age(now.best, now.evaluations, now.seconds);
        max_seconds.is_some_and(|limit| seconds >= limit)
            || max_evaluations.is_some_and(|limit| evaluations >= limit)
    }

    pub(super) fn reason_to_stop(&self, context: &RunContext) -> Option<StoppedBy> {
        if self.cancel.is_cancelled() {
            return Some(StoppedBy::Interrupted);
        } else if self.has_stalled {
            return Some(StoppedBy::Stalled);
        }
        let limit = context.budget.seconds?;
        (limit.is_nan() || context.control.seconds() >= limit).then_some(StoppedBy::Time)
    }
}

/// A tick, or less where the time limit comes first.
pub(super) fn next_tick(context: &RunContext) -> Duration {
    let left = context
        .budget
        .seconds
        .map(|limit| limit - context.control.seconds());
    let left =
        left.filter(|&left| left < TUNING.tick.as_secs_f64() && !context.control.is_halted());
    left.map_or(TUNING.tick, |left| Duration::from_secs_f64(left.max(0.0)))
}
