//! The summaries of a solution's prefixes and suffixes.
//!
//! They are updated only as far as a move needs them, so a search that works its way along the tour
//! pays for the length of its moves and not for the length of the tour.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::PenalisedSolution;
use crate::memetic::route::{Leg, Prefix, Suffix, TimeCost};
use crate::thief::Instance;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Timing {
    pub(super) prefixes: Vec<Prefix>,
    pub(super) suffixes: Vec<Suffix>,
    /// The prefixes up to this position hold.
    good_up_to: usize,
    /// The suffixes from this position on hold.
    good_from: usize,
    pub(super) total: TimeCost,
}

impl Timing {
    pub(super) fn new(instance: &Instance) -> Self {
        let positions = instance.cities() + 1;
        let (prefixes, suffixes) = (
            vec![Prefix::default(); positions],
            vec![Suffix::end(instance); positions],
        );
        Self {
            prefixes,
            suffixes,
            good_up_to: 0,
            good_from: positions - 1,
            total: TimeCost::default(),
        }
    }

    /// When the thief is home.
    pub(super) fn end(&self) -> f64 {
        self.prefixes[self.prefixes.len() - 1].clock
    }

    /// Notes that the stops or legs of the positions `start..end` have changed.
    #[inline]
    pub(super) fn forget(&mut self, start: usize, end: usize) {
        self.good_up_to = self.good_up_to.min(start.saturating_sub(1));
        self.good_from = self.good_from.max(end);
    }
}

impl PenalisedSolution {
    /// Updates the prefixes up to position `up_to`, and the suffixes from position `from`.
    #[inline(always)]
    pub(super) fn update_timing<const SERVICE: bool>(
        &mut self,
        instance: &Instance,
        up_to: usize,
        from: usize,
    ) {
        let Some(timing) = &self.timing else {
            return;
        };
        let (prefixes, suffixes) = (timing.good_up_to..up_to, from..timing.good_from);
        if !prefixes.is_empty() {
            self.update_prefixes::<SERVICE>(instance, prefixes);
        }
        if !suffixes.is_empty() {
            self.update_suffixes::<SERVICE>(instance, suffixes);
        }
    }

    /// Carries the prefixes forwards over `legs`.
    fn update_prefixes<const SERVICE: bool>(&mut self, instance: &Instance, legs: Range<usize>) {
        let Some(timing) = &mut self.timing else {
            return;
        };
        let ends = legs.start + 1..legs.end + 1;
        let (mut prefix, mut last) = (timing.prefixes[legs.start], self.city[legs.start]);
        timing.good_up_to = legs.end;
        let travels = self.leg[legs.clone()].iter().zip(&self.pace[legs]);
        let stops = timing.prefixes[ends.clone()]
            .iter_mut()
            .zip(&self.city[ends]);
        for ((leg, pace), (slot, &city)) in travels.zip(stops) {
            prefix = prefix.then(Leg::new::<SERVICE>(instance, last, city), leg * pace);
            (*slot, last) = (prefix, city);
        }
    }

    /// Carries the suffixes backwards over `legs`.
    fn update_suffixes<const SERVICE: bool>(&mut self, instance: &Instance, legs: Range<usize>) {
        let Some(timing) = &mut self.timing else {
            return;
        };
        let (rates, mut next) = (self.penalties.time, self.city[legs.end]);
        let mut suffix = timing.suffixes[legs.end];
        timing.good_from = legs.start;
        let (lengths, paces) = (&self.leg[legs.clone()], &self.pace[legs.clone()]);
        let (slots, cities) = (&mut timing.suffixes[legs.clone()], &self.city[legs]);
        for (at, &city) in cities.iter().enumerate().rev() {
            let leg = Leg::new::<SERVICE>(instance, city, std::mem::replace(&mut next, city));
            suffix = suffix.after(instance, leg, lengths[at] * paces[at], rates);
            slots[at] = suffix;
        }
    }

    /// Whether the thief is late at `position`, which is not home's.
    #[inline(always)]
    pub(crate) fn is_late_at(&mut self, instance: &Instance, position: usize) -> bool {
        if self.lateness() <= 0.0 {
            return false;
        }
        if instance.has_service() {
            self.update_timing::<true>(instance, position, usize::MAX);
        } else {
            self.update_timing::<false>(instance, position, usize::MAX);
        }
        self.timing.as_ref().is_some_and(|timing| {
            timing.prefixes[position].warp > timing.prefixes[position - 1].warp
        })
    }

    /// Computes the timing afresh. More time on a leg costs what the first wait or warp after it
    /// costs, or the rent if there is neither.
    pub(super) fn retime<const SERVICE: bool>(&mut self, instance: &Instance, learning: f64) {
        let (stops, rates) = (self.stops(), self.penalties.time);
        let Some(timing) = &mut self.timing else {
            self.time_price.fill(rates.travel);
            return;
        };
        timing.forget(0, stops);

        self.update_timing::<SERVICE>(instance, stops, stops);
        let Some(timing) = &mut self.timing else {
            return;
        };
        timing.total = timing.prefixes[stops].time_cost(rates);
        let mut price = rates.travel;
        for position in (0..stops).rev() {
            let leg = Leg::new::<SERVICE>(instance, self.city[position], self.city[position + 1]);
            let travel = self.leg[position] * self.pace[position];
            let visit = leg.visit(timing.prefixes[position].clock, travel);
            if visit.warp > 0.0 {
                price = rates.travel + rates.lateness;
            } else if visit.wait > 0.0 {
                price = rates.travel - rates.waiting;
            }
            self.time_price[position] += learning * (price - self.time_price[position]);
        }
    }
}
