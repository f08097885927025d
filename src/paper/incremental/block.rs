//! A few legs of a tour, laid out for vector instructions.

use super::evaluator::Thief;
use crate::thief::segment::{larger, smaller};
use crate::thief::{Instance, Window};

pub(super) const LEGS: usize = 16;

/// Leg `k` of the tour leaves position `k`. Legs of length 0 fill the last block.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Block {
    pub(super) lengths: [f64; LEGS],
    /// The weight picked since the block began.
    pub(super) loads: [f64; LEGS],
    /// Of the city that each leg ends at.
    pub(super) windows: [Window; LEGS],
    /// The distance from each leg's start to the block's end.
    pub(super) remaining: [f64; LEGS],
    /// One over the block's distance.
    pub(super) reciprocal: f64,
}

/// The thief at the end of a block. The sums run from home.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BlockEnd {
    pub(super) thief: Thief,
    /// No city of the block is reached with less time to its deadline, or since its opening.
    pub(super) slack: f64,
    pub(super) lead: f64,
    /// At most the sum of each leg's length over its speed squared, to which the time that more
    /// load costs is proportional.
    pub(super) sensitivity: f64,
    /// The last positions so far at which he waits, is late, and is late or within rounding of it.
    pub(super) last_wait: u32,
    pub(super) last_late: u32,
    pub(super) last_tight: u32,
}

impl Block {
    /// Each leg's time, with `load` brought into the block and `extra` on top.
    #[inline(always)]
    pub(super) fn times(&self, instance: &Instance, load: f64, extra: &[f64; LEGS]) -> [f64; LEGS] {
        let mut times = [0.0; LEGS];
        for (leg, time) in times.iter_mut().enumerate() {
            *time = self.lengths[leg] / instance.speed(load + self.loads[leg] + extra[leg]);
        }
        times
    }

    /// The least sensitivity of a block whose legs take `time` (the Cauchy-Schwarz inequality).
    #[inline(always)]
    pub(super) fn sensitivity(&self, time: f64) -> f64 {
        time * time * self.reciprocal
    }

    /// The state at the end of block `index`, but for its load and sensitivity.
    #[inline(always)]
    pub(super) fn cross_leg_by_leg(
        &self,
        index: usize,
        start: &BlockEnd,
        times: &[f64; LEGS],
        rounding: f64,
    ) -> BlockEnd {
        let mut state = *start;
        (state.slack, state.lead) = (f64::INFINITY, f64::INFINITY);
        for (leg, time) in times.iter().enumerate() {
            let (position, window) = ((index * LEGS + leg + 1) as u32, self.windows[leg]);
            let arrival = state.thief.clock + time;
            state.thief.clock = larger(arrival, window.earliest);
            let (lead, slack) = (arrival - window.earliest, window.latest - state.thief.clock);
            state.thief.lateness += larger(-slack, 0.0);
            (state.lead, state.slack) = (smaller(state.lead, lead), smaller(state.slack, slack));
            state.last_wait = if lead < 0.0 {
                position
            } else {
                state.last_wait
            };
            state.last_late = if slack < 0.0 {
                position
            } else {
                state.last_late
            };
            let tight = slack <= 2.0 * rounding * state.thief.clock;
            state.last_tight = if tight { position } else { state.last_tight };
        }
        state
    }
}

/// `weight` for the legs from `first` on, and 0 for those before.
#[inline(always)]
pub(super) fn from_leg(first: usize, weight: f64) -> [f64; LEGS] {
    let mut extras = [0.0; LEGS];
    for (leg, extra) in extras.iter_mut().enumerate() {
        *extra = if leg >= first { weight } else { 0.0 };
    }
    extras
}

/// `times` with each leg's `service`, if there is any.
#[inline(always)]
pub(super) fn with_service(mut times: [f64; LEGS], service: Option<&[f64; LEGS]>) -> [f64; LEGS] {
    if let Some(service) = service {
        for (time, service) in times.iter_mut().zip(service) {
            *time += service;
        }
    }
    times
}

/// Adds in halves: the order is fixed, and vector instructions can follow it.
#[inline(always)]
pub(super) fn sum(mut values: [f64; LEGS]) -> f64 {
    let mut half = LEGS / 2;
    while half > 0 {
        for lane in 0..half {
            values[lane] += values[lane + half];
        }
        half /= 2;
    }
    values[0]
}
