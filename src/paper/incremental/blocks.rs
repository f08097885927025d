//! A tour in blocks of legs, for evaluating a change of load that slows all the rest of it.
//!
//! Where no window comes into play, a block's time is one vector division and a sum.

use multiversion::multiversion;

use super::block::{Block, BlockEnd, LEGS, from_leg, sum, with_service};
use super::evaluator::{Evaluator, Thief};
use crate::engine::Score;
use crate::thief::segment::{larger, smaller};
use crate::thief::{Instance, Window};

/// The rest of the tour, from the start of a block.
#[derive(Clone, Copy, Debug)]
pub(super) struct SuffixBound {
    /// At least the sum of each leg's length over its speed squared.
    pub(super) sensitivity: f64,
    /// The share by which every time may grow before a deadline is missed.
    pub(super) relative_slack: f64,
}

#[derive(Debug, Default)]
pub(super) struct Blocks {
    pub(super) blocks: Vec<Block>,
    /// By block: the service before each leg. Empty if the instance has none.
    services: Vec<[f64; LEGS]>,
    /// Each city's position in the tour.
    pub(super) positions: Vec<u32>,
    /// Block `b` lies between ends `b` and `b + 1`.
    pub(super) ends: Vec<BlockEnd>,
    /// The weight added since the ends were worked out, and the first block that got any.
    pub(super) pending_weight: f64,
    pub(super) first_pending: Option<usize>,
    /// From the last block backwards, as far as they have been asked for since the ends changed.
    suffix_bounds: Vec<SuffixBound>,
    /// The ends of the last candidate, from its first changed block on.
    pub(super) trial: Vec<BlockEnd>,
}

impl Blocks {
    /// Takes a new tour. [`Self::load`] comes next.
    pub(super) fn lay_out(&mut self, instance: &Instance, tour: &[u32]) {
        self.positions.resize(tour.len(), 0);
        self.blocks.clear();
        for (index, cities) in tour.chunks(LEGS).enumerate() {
            let mut block = Block {
                lengths: [0.0; LEGS],
                loads: [0.0; LEGS],
                windows: [Window::ALWAYS; LEGS],
                remaining: [0.0; LEGS],
                reciprocal: 0.0,
            };
            let mut remaining = 0.0;
            for (leg, &city) in cities.iter().enumerate().rev() {
                let position = index * LEGS + leg;
                let next = tour.get(position + 1).copied().unwrap_or(0);
                self.positions[city as usize] = position as u32;
                block.lengths[leg] = instance.distance(city, next);
                block.windows[leg] = instance.relative_windows()[next as usize];
                remaining += block.lengths[leg];
                block.remaining[leg] = remaining;
            }
            block.reciprocal = 1.0 / larger(remaining, f64::MIN_POSITIVE);
            self.blocks.push(block);
        }
        if instance.has_service() {
            let of_block = |cities: &[u32]| {
                std::array::from_fn(|leg| {
                    cities.get(leg).map_or(0.0, |&city| instance.service(city))
                })
            };
            self.services.clear();
            self.services.extend(tour.chunks(LEGS).map(of_block));
        }
        self.ends.resize(self.blocks.len() + 1, BlockEnd::default());
        self.trial
            .resize(self.blocks.len() + 1, BlockEnd::default());
    }

    /// Takes a new packing, as the weight picked in each city.
    pub(super) fn load(&mut self, evaluator: &Evaluator, tour: &[u32], weights: &[f64]) {
        let instance = evaluator.instance;
        for (index, (block, cities)) in self.blocks.iter_mut().zip(tour.chunks(LEGS)).enumerate() {
            let mut load = 0.0;
            for (leg, slot) in block.loads.iter_mut().enumerate() {
                load += cities.get(leg).map_or(0.0, |&city| weights[city as usize]);
                *slot = load;
            }
            let start = self.ends[index];
            let times = block.times(instance, start.thief.load, &[0.0; LEGS]);
            let served = with_service(times, self.services.get(index));
            let mut end = block.cross_leg_by_leg(index, &start, &served, evaluator.rounding);
            end.thief.load += load;
            end.sensitivity += block.sensitivity(sum(times));
            self.ends[index + 1] = end;
        }
        self.ends_are_new();
    }

    /// The thief back home, in the plain evaluator's arithmetic. `onward` is the tour after home.
    pub(super) fn travel<const SERVICE: bool>(
        &self,
        instance: &Instance,
        onward: &[u32],
        weights: &[f64],
    ) -> Thief {
        let mut thief = Thief::leaving_home(weights[0]);
        for leg in 0..=onward.len() {
            let (block, lane) = (&self.blocks[leg / LEGS], leg % LEGS);
            let weight = onward.get(leg).map_or(0.0, |&city| weights[city as usize]);
            if SERVICE {
                thief = thief.serve(self.services[leg / LEGS][lane]);
            }
            thief = thief.visit(instance, block.lengths[lane], block.windows[lane], weight);
        }
        thief
    }

    #[inline]
    pub(super) fn suffix_bound(&mut self, evaluator: &Evaluator, position: usize) -> SuffixBound {
        let from_end = self.blocks.len() - 1 - position / LEGS;
        while self.suffix_bounds.len() <= from_end {
            let index = self.blocks.len() - 1 - self.suffix_bounds.len();
            let (start, end) = (&self.ends[index], &self.ends[index + 1]);
            let home = SuffixBound {
                sensitivity: 0.0,
                relative_slack: f64::INFINITY,
            };
            let after = self.suffix_bounds.last().unwrap_or(&home);
            self.suffix_bounds.push(SuffixBound {
                sensitivity: after.sensitivity
                    + (end.thief.clock - start.thief.clock)
                        / evaluator.instance.speed(end.thief.load),
                relative_slack: smaller(
                    after.relative_slack,
                    end.slack / (end.thief.clock + f64::MIN_POSITIVE),
                ),
            });
        }
        self.suffix_bounds[from_end]
    }

    /// Puts `weight` more in the block of `position`, and returns the block's index.
    #[inline]
    pub(super) fn add_load(&mut self, position: usize, weight: f64) -> usize {
        let index = position / LEGS;
        let extra = from_leg(position % LEGS, weight);
        for (leg, load) in self.blocks[index].loads.iter_mut().enumerate() {
            *load += extra[leg];
        }
        index
    }

    pub(super) fn keep_trial(&mut self, first: usize) {
        self.ends[first + 1..].copy_from_slice(&self.trial[first + 1..]);
        self.ends_are_new();
    }

    fn ends_are_new(&mut self) {
        (self.pending_weight, self.first_pending) = (0.0, None);
        self.suffix_bounds.clear();
    }
}

/// Fills `trial` for `weight` more from `position` on, and returns how many cities' lateness may
/// have changed. Gives up when an addition has made the thief clearly later.
#[inline]
pub(super) fn walk(
    tour: &mut Blocks,
    evaluator: &Evaluator<'_>,
    position: usize,
    weight: f64,
) -> Option<f64> {
    if tour.services.is_empty() {
        walk_as::<false>(tour, evaluator, position, weight)
    } else {
        walk_as::<true>(tour, evaluator, position, weight)
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn walk_as<const SERVICE: bool>(
    tour: &mut Blocks,
    evaluator: &Evaluator<'_>,
    position: usize,
    weight: f64,
) -> Option<f64> {
    let Blocks {
        blocks,
        services,
        ends,
        trial,
        ..
    } = tour;
    let (first, home) = (position / LEGS, ends[blocks.len()].thief);
    let allowed = Score::FEASIBLE_UP_TO + 2.0 * Score::tolerance(home.lateness);
    let mut extra = from_leg(position % LEGS, weight);
    let (mut state, mut doubtful) = (ends[first], 0.0);
    for index in first..blocks.len() {
        let (block, old_start, old_end) = (&blocks[index], &ends[index], &ends[index + 1]);
        let times = block.times(evaluator.instance, state.thief.load, &extra);
        let moving = sum(times);
        let times = with_service(times, SERVICE.then(|| &services[index]));
        let clock = state.thief.clock + if SERVICE { sum(times) } else { moving };
        let margin = evaluator.rounding * (home.clock + clock);
        // With no wait in the block, each city's delay lies between those at its two ends.
        let delays = (
            state.thief.clock - old_start.thief.clock,
            clock - old_end.thief.clock,
        );
        let slack = old_end.slack - larger(delays.0, delays.1);
        let lead = old_end.lead + smaller(delays.0, delays.1);
        if smaller(slack, old_end.slack) > margin && smaller(lead, old_end.lead) >= 0.0 {
            (state.thief.clock, state.slack, state.lead) = (clock, slack, lead);
        } else {
            state = block.cross_leg_by_leg(index, &state, &times, evaluator.rounding);
            if state.last_tight.max(old_end.last_tight) as usize > position.max(index * LEGS) {
                doubtful += LEGS as f64;
                let later = state.thief.lateness - old_end.thief.lateness;
                if weight > 0.0 && later > allowed + doubtful * margin {
                    return None;
                }
            }
        }
        state.thief.load += block.loads[LEGS - 1] + extra[LEGS - 1];
        state.sensitivity += block.sensitivity(moving);
        trial[index + 1] = state;
        extra = [0.0; LEGS];
    }
    Some(doubtful)
}
