//! Evaluates a rearranged tour: first by a lower bound on its time and lateness, which takes a few
//! steps a segment, and by a walk from its first change only if it may still win.

use super::evaluator::{Evaluator, Thief};
use super::prefix_sums::{PrefixSums, RunningTotals};
use super::rearrangement::Rearrangement;
use crate::engine::Score;
use crate::thief::Window;
use crate::thief::segment::{Segment, larger, smaller};

impl PrefixSums {
    /// The exact score after `moves`, or none once it is sure not to beat `incumbent`.
    #[inline]
    pub(super) fn evaluate<const SERVICE: bool>(
        &self,
        evaluator: &Evaluator,
        moves: &Rearrangement,
        profit: f64,
        incumbent: Score,
    ) -> Option<Score> {
        let (thief, city) = self.screen::<SERVICE>(evaluator, moves, profit, incumbent)?;
        let (.., tail) = moves.parts();
        let (home, _) = self.walk::<SERVICE>(evaluator, thief, city, tail, incumbent)?;
        Some(home.score(evaluator.instance, profit))
    }

    /// The thief after the segments that moved, and his city, if he may still beat `incumbent`.
    #[inline]
    pub(super) fn screen<const SERVICE: bool>(
        &self,
        evaluator: &Evaluator,
        moves: &Rearrangement,
        profit: f64,
        incumbent: Score,
    ) -> Option<(Thief, u32)> {
        let instance = evaluator.instance;
        let may_win = |thief: Thief| {
            let lateness = thief.lateness * (1.0 - evaluator.rounding);
            Thief { lateness, ..thief }
                .score(instance, profit)
                .beats(incumbent)
        };
        let (unchanged, moved, tail) = moves.parts();
        let start = &self.totals[unchanged];
        if !may_win(start.thief) {
            return None;
        }
        let mut bound = LowerBound::<SERVICE>::new(self, evaluator, start.thief, start.city);
        for &segment in moved {
            bound.cross(segment);
        }
        bound.forwards(tail);
        if !may_win(bound.thief) {
            return None;
        }
        let (mut thief, mut city) = (start.thief, start.city);
        for &segment in moved {
            (thief, city) = self.walk::<SERVICE>(evaluator, thief, city, segment, incumbent)?;
        }
        let mut bound = LowerBound::<SERVICE>::new(self, evaluator, thief, city);
        bound.forwards(tail);
        may_win(bound.thief).then_some((thief, city))
    }
}

/// An optimistic thief on his way through a candidate.
struct LowerBound<'a, const SERVICE: bool> {
    sums: &'a PrefixSums,
    evaluator: &'a Evaluator<'a>,
    thief: Thief,
    city: u32,
    /// The share of a time that differences of running totals can get wrong.
    rounding: f64,
    /// The current tour's time.
    duration: f64,
}

impl<'a, const SERVICE: bool> LowerBound<'a, SERVICE> {
    #[inline(always)]
    fn new(sums: &'a PrefixSums, evaluator: &'a Evaluator, thief: Thief, city: u32) -> Self {
        Self {
            sums,
            evaluator,
            thief,
            city,
            rounding: evaluator.rounding * evaluator.speed_ratio * evaluator.speed_ratio,
            duration: sums.totals[sums.totals.len() - 1].thief.clock,
        }
    }

    #[inline(always)]
    fn cross(&mut self, segment: Segment) {
        if !segment.is_reversed() {
            return self.forwards(segment);
        }
        // The last city that makes the thief wait now opens latest, so it begins a segment of its own.
        let PrefixSums { totals, waits, .. } = self.sums;
        let (mut first, last) = (segment.first, segment.last);
        let waits_before = totals[first - 1].waits;
        if waits_before > totals[last].waits {
            let wait = waits[waits_before as usize - 1] as usize;
            self.backwards(first, wait + 1);
            first = wait;
        }
        self.backwards(first, last);
    }

    #[inline(always)]
    fn window(&self, visit: &RunningTotals) -> Window {
        self.evaluator.instance.relative_windows()[visit.city as usize]
    }

    /// Goes to a segment's first city, and returns the allowance for rounding within the segment.
    #[inline(always)]
    fn enter(&mut self, first: &RunningTotals) -> f64 {
        let instance = self.evaluator.instance;
        let leg = instance.distance(self.city, first.city);
        let margin = self.rounding * (self.duration + self.thief.clock);
        self.thief.clock -= margin;
        self.thief = self
            .thief
            .serve(instance.service_if::<SERVICE>(self.city))
            .visit(instance, leg, self.window(first), first.weight);
        self.city = first.city;
        margin
    }

    /// Ends a segment at `last`. Its lateness counts here unless it is among the cities late now.
    #[inline(always)]
    fn leave(&mut self, last: &RunningTotals, clock: f64) {
        let window = self.window(last);
        self.thief.clock = larger(clock, window.earliest);
        if last.thief.clock <= window.latest {
            self.thief.lateness += larger(clock - window.latest, 0.0);
        }
        self.city = last.city;
    }

    /// A segment in its old direction keeps its schedule, shifted by the delay at its start and by the
    /// tangent to its travel time, which is convex in the load. A wait swallows the shift before it.
    #[inline(always)]
    fn forwards(&mut self, segment: Segment) {
        let PrefixSums { totals, waits, .. } = self.sums;
        let (first, last) = (&totals[segment.first], &totals[segment.last]);
        let margin = self.enter(first);
        if segment.first == segment.last {
            return;
        }
        let (delay, extra) = (
            self.thief.clock - first.thief.clock,
            self.thief.load - first.thief.load,
        );
        // What is the same to the bit needs no margin, and only so can a tie be settled.
        let delay = if delay == 0.0 { 0.0 } else { delay - margin };
        let same_load = extra == 0.0 && self.evaluator.exact_loads;
        let slowed_after = |from: &RunningTotals| {
            extra * (last.sensitivity - from.sensitivity) - if same_load { 0.0 } else { margin }
        };
        let slowed = slowed_after(first);
        let lateness = |from: &RunningTotals, to: &RunningTotals, shift: f64| {
            let change = (to.late - from.late) * (shift + smaller(slowed, 0.0));
            larger(to.thief.lateness - from.thief.lateness + change, 0.0)
        };
        let shift = if last.waits == first.waits {
            self.thief.lateness += lateness(first, last, delay);
            delay + slowed
        } else {
            let before_waits = &totals[waits[first.waits as usize] as usize - 1];
            let last_wait = &totals[waits[last.waits as usize - 1] as usize];
            let left = delay - (last.waited - first.waited);
            self.thief.lateness += lateness(first, before_waits, delay)
                + lateness(before_waits, last, larger(left, 0.0));
            larger(left + slowed, slowed_after(last_wait))
        };
        self.thief.load = last.thief.load + extra;
        self.leave(last, last.thief.clock + shift);
    }

    /// A reversed segment takes at least as long as it would under its mean load (Jensen's inequality).
    /// The cities that are late now are reached no sooner than at the speed of its start.
    #[inline(always)]
    fn backwards(&mut self, from: usize, to: usize) {
        let (instance, totals) = (self.evaluator.instance, &self.sums.totals);
        let (first, last) = (&totals[from], &totals[to]);
        let full_load = self.thief.load + first.thief.load;
        let margin = self.enter(first);
        if from == to {
            return;
        }
        // The totals say nothing about the way back through an asymmetric matrix.
        let known = if self.evaluator.symmetric { 1.0 } else { 0.0 };
        let clock = self.thief.clock - margin;
        let (high, low) = (&totals[from - 1], &totals[to - 1]);
        let late = high.late - low.late;
        if late > 0.0 {
            let distances = late * first.distance - (high.late_distances - low.late_distances);
            let arrivals = late * clock + known * distances / instance.speed(self.thief.load);
            self.thief.lateness +=
                larger(arrivals - (high.late_deadlines - low.late_deadlines), 0.0);
        }
        let distance = first.distance - last.distance;
        let mean_load = full_load
            - (first.load_distance - last.load_distance) / larger(distance, f64::MIN_POSITIVE);
        self.thief.load = full_load - low.thief.load;
        let served = &self.sums.served;
        let service = if SERVICE {
            served[from + 1] - served[to + 1]
        } else {
            -0.0
        };
        self.leave(
            last,
            clock + service + known * distance / instance.speed(mean_load),
        );
    }
}
