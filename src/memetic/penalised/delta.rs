//! The exact change of energy that a move would make.

use std::ops::Range;

use super::speed::Legs;
use super::{ItemsByRatio, Move, PackingChange, PenalisedSolution};
use crate::memetic::route::{Leg, Prefix, TimeCost};
use crate::thief::Instance;
use crate::thief::segment::Segment;

/// An evaluated move.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MoveDelta {
    pub(crate) change: f64,
    pub(super) time_cost: TimeCost,
}

/// The thief on his way through a move.
struct Walker {
    city: u32,
    position: usize,
    load: f64,
    profit: f64,
}

impl PenalisedSolution {
    /// Evaluates `proposal`. Gives up as soon as it adds more time warp than `most_warp`.
    #[inline]
    pub(crate) fn evaluate(
        &mut self,
        instance: &Instance,
        by_ratio: &ItemsByRatio,
        proposal: &Move,
        most_warp: f64,
    ) -> Option<MoveDelta> {
        if instance.has_service() {
            self.evaluate_as::<true>(instance, by_ratio, proposal, most_warp)
        } else {
            self.evaluate_as::<false>(instance, by_ratio, proposal, most_warp)
        }
    }

    #[inline]
    fn evaluate_as<const SERVICE: bool>(
        &mut self,
        instance: &Instance,
        by_ratio: &ItemsByRatio,
        proposal: &Move,
        most_warp: f64,
    ) -> Option<MoveDelta> {
        // A move starts at home only to change the items there.
        let before = proposal.start.checked_sub(1);
        let load = before.map_or(0.0, |before| self.load[before]);
        let mut walker = Walker {
            city: self.city[before.unwrap_or(0)],
            position: proposal.start,
            load,
            profit: 0.0,
        };
        self.update_timing::<SERVICE>(instance, before.unwrap_or(0), proposal.end);
        let (extra, time_cost) = match &self.timing {
            None => (
                self.penalties.time.travel
                    * self.extra_travel(instance, by_ratio, proposal, &mut walker),
                TimeCost::default(),
            ),
            Some(timing) => {
                let time_cost = self.walk::<SERVICE>(
                    instance,
                    by_ratio,
                    proposal,
                    &mut walker,
                    timing.total.warp + most_warp,
                )?;
                (time_cost.cost - timing.total.cost, time_cost)
            }
        };
        let added = walker.load - self.load[proposal.end - 1];
        Some(MoveDelta {
            change: extra + self.penalties.for_adding(self.weight(), added) - walker.profit,
            time_cost,
        })
    }

    /// Moves the walker to the city at `position` and lets him pack. Returns the time on the road.
    #[inline]
    fn step(
        &self,
        instance: &Instance,
        by_ratio: &ItemsByRatio,
        walker: &mut Walker,
        position: usize,
        packing: PackingChange,
    ) -> f64 {
        let city = self.city[position];
        let distance = if walker.position == 0 {
            0.0
        } else {
            instance.distance(walker.city, city)
        };
        let time = distance * self.speed.pace(walker.load);
        let totals = self.totals_after(instance, by_ratio, city, packing, walker.position);
        walker.profit += totals.profit - self.totals[city as usize].profit;
        walker.load += totals.weight;
        walker.city = city;
        walker.position += 1;
        time
    }

    /// For a walker in the first city of a kept segment: `(base, sign)` such that each of the segment's
    /// legs, whose load was `w`, now has the load `base + sign * w`. Moves him to its last city.
    #[inline]
    fn pass_through(&self, segment: Segment, walker: &mut Walker) -> (f64, f64) {
        let (base, sign) = if segment.is_reversed() {
            (walker.load + self.load[segment.first - 1], -1.0)
        } else {
            (walker.load - self.load[segment.first], 1.0)
        };
        walker.load = base + sign * self.load[segment.last - usize::from(segment.is_reversed())];
        walker.city = self.city[segment.last];
        walker.position += segment.len() - 1;
        (base, sign)
    }

    fn legs_for(&self, segment: Segment) -> &[f64] {
        if segment.is_reversed() && !self.is_symmetric() {
            &self.back_leg
        } else {
            &self.leg
        }
    }

    /// Without windows only the total time counts, and kept segments are summed in vectors.
    fn extra_travel(
        &self,
        instance: &Instance,
        by_ratio: &ItemsByRatio,
        proposal: &Move,
        walker: &mut Walker,
    ) -> f64 {
        let time_of = |position: usize| self.leg[position] * self.pace[position];
        let extra_in = |segment: Segment, (base, sign): (f64, f64)| {
            if base == 0.0 && sign > 0.0 {
                return 0.0;
            }

            let [new_legs, legs, loads, paces] =
                [self.legs_for(segment), &self.leg, &self.load, &self.pace]
                    .map(|values| &values[segment.legs()]);
            self.speed.extra_time(
                Legs {
                    new_legs,
                    legs,
                    loads,
                    paces,
                },
                base,
                sign,
            )
        };
        let mut extra = -proposal.start.checked_sub(1).map_or(0.0, time_of);
        for &(segment, packing) in proposal.segments() {
            if packing == PackingChange::Keep {
                extra += self.step(
                    instance,
                    by_ratio,
                    walker,
                    segment.first,
                    PackingChange::Keep,
                ) - time_of(segment.first.max(segment.last));
                extra += extra_in(segment, self.pass_through(segment, walker));
            } else {
                for position in (0..segment.len()).map(|steps| segment.at(steps)) {
                    extra += self.step(instance, by_ratio, walker, position, packing)
                        - time_of(position);
                }
            }
        }
        let added = walker.load - self.load[proposal.end - 1];
        extra +=
            instance.distance(walker.city, self.city[proposal.end]) * self.speed.pace(walker.load);
        extra + extra_in(Segment::new(proposal.end, self.stops()), (added, 1.0))
    }

    /// With windows the move is walked stop by stop, and the rest of the tour too if its load changes.
    fn walk<const SERVICE: bool>(
        &self,
        instance: &Instance,
        by_ratio: &ItemsByRatio,
        proposal: &Move,
        walker: &mut Walker,
        most_warp: f64,
    ) -> Option<TimeCost> {
        let timing = self.timing.as_ref()?;
        let mut trip = timing.prefixes[proposal.start.saturating_sub(1)];
        for &(segment, packing) in proposal.segments() {
            let stepped = if packing == PackingChange::Keep {
                1
            } else {
                segment.len()
            };
            for position in (0..stepped).map(|steps| segment.at(steps)) {
                let mut leg = Leg::new::<SERVICE>(instance, walker.city, self.city[position]);
                if walker.position == 0 {
                    leg.service = 0.0;
                }
                trip = trip.then(
                    leg,
                    self.step(instance, by_ratio, walker, position, packing),
                );
            }
            if stepped < segment.len() {
                trip = self.walk_through::<SERVICE>(
                    instance,
                    segment,
                    self.pass_through(segment, walker),
                    trip,
                    most_warp,
                )?;
            }
        }
        let leg = Leg::new::<SERVICE>(instance, walker.city, self.city[proposal.end]);
        let travel = leg.distance(instance) * self.speed.pace(walker.load);
        let (added, rates) = (
            walker.load - self.load[proposal.end - 1],
            self.penalties.time,
        );
        if added == 0.0 {
            return Some(trip.joined(leg, travel, timing.suffixes[proposal.end], rates));
        }
        trip = trip.then(leg, travel);
        let rest = Segment::new(proposal.end, self.stops());
        Some(
            self.walk_through::<SERVICE>(instance, rest, (added, 1.0), trip, most_warp)?
                .time_cost(rates),
        )
    }

    #[inline]
    fn walk_through<const SERVICE: bool>(
        &self,
        instance: &Instance,
        segment: Segment,
        (base, sign): (f64, f64),
        trip: Prefix,
        most_warp: f64,
    ) -> Option<Prefix> {
        let Range {
            start: low,
            end: high,
        } = segment.legs();
        let legs = self.legs_for(segment)[low..high]
            .iter()
            .zip(&self.load[low..high]);
        let mut last = self.city[segment.first];
        let go_on = |trip: Prefix, ((&leg, &load), &city): ((&f64, &f64), &u32)| {
            let from = std::mem::replace(&mut last, city);
            let travel = leg * self.speed.pace(base + sign * load);
            let next = trip.then(Leg::new::<SERVICE>(instance, from, city), travel);
            (next.warp <= most_warp).then_some(next)
        };
        if segment.is_reversed() {
            legs.zip(&self.city[low..high]).rev().try_fold(trip, go_on)
        } else {
            legs.zip(&self.city[low + 1..=high]).try_fold(trip, go_on)
        }
    }
}
