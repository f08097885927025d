//! The exact change of energy that a move would make.

use std::ops::Range;

use super::speed::Legs;
use super::timing::Timing;
use super::{ItemsByRatio, Move, Packing, PenalisedSolution, Piece};
use crate::memetic::route::{Summary, open_window};
use crate::thief::segment::Segment;
use crate::thief::{End, Instance, Window};

/// A piece of up to this many stops may choose among their windows again.
const SHORT_PIECE: usize = 8;

/// An evaluated move.
#[derive(Clone, Debug)]
pub(crate) struct MoveDelta {
    pub(crate) change: f64,
    pub(super) trip: Summary,
    /// The profit that the move adds.
    pub(super) profit: f64,
    /// The cities that take another window, with that window.
    pub(super) windows: Vec<(u32, Window)>,
}

/// The thief on his way through a move.
struct Walker<'a> {
    instance: &'a Instance,
    by_ratio: &'a ItemsByRatio,
    city: u32,
    /// The position of the next stop.
    position: usize,
    load: f64,
    /// What the move has added so far.
    profit: f64,
    service: f64,
    windows: Vec<(u32, Window)>,
}

impl PenalisedSolution {
    /// Evaluates `proposal`. Gives up as soon as it adds more time warp than `most_warp`, or if it
    /// moves the city in which the trip has to end.
    #[inline]
    pub(crate) fn evaluate(
        &mut self,
        instance: &Instance,
        by_ratio: &ItemsByRatio,
        proposal: &Move<'_>,
        most_warp: f64,
    ) -> Option<MoveDelta> {
        let Range { start, end } = proposal.replaced;
        if end == self.stops()
            && matches!(instance.end(), End::City(_))
            && !matches!(proposal.pieces, [.., Piece::Stops(last, _)] if last.last + 1 == end)
        {
            return None;
        }
        self.update_timing(instance, start.saturating_sub(1), end);

        // A move starts at home only to change the items there.
        let mut walker = Walker {
            instance,
            by_ratio,
            city: self.city[start.saturating_sub(1)],
            position: start,
            load: start.checked_sub(1).map_or(0.0, |before| self.load[before]),
            profit: 0.0,
            service: 0.0,
            windows: Vec::new(),
        };
        for city in proposal.dropped_positions().map(|at| self.city[at]) {
            walker.profit -= instance.prize(city) + self.totals[city as usize].profit;
            walker.service -= instance.service(city);
        }
        let most_warp = self.trip.warp + most_warp;
        let trip = match &self.timing {
            None => self.drive(proposal, &mut walker),
            Some(timing) if timing.is_general => {
                self.walk::<true>(timing, proposal, &mut walker, most_warp)?
            }
            Some(timing) => self.walk::<false>(timing, proposal, &mut walker, most_warp)?,
        };
        let (penalties, added) = (&self.penalties, walker.load - self.load[end - 1]);
        Some(MoveDelta {
            change: penalties.for_time(trip) - penalties.for_time(self.trip)
                + penalties.for_adding(self.weight(), added)
                - walker.profit,
            trip,
            profit: walker.profit,
            windows: walker.windows,
        })
    }

    /// Moves the walker to `city`, which the tour visits, and lets him pack. Returns the time on the road.
    #[inline(always)]
    fn step(&self, walker: &mut Walker<'_>, city: u32, packing: Packing<'_>) -> f64 {
        let (instance, by_ratio) = (walker.instance, walker.by_ratio);
        let time = instance.distance(walker.city, city) * self.speed.pace(walker.load);
        let totals = self.totals_after(instance, by_ratio, city, packing, walker.position);
        walker.profit += totals.profit - self.totals[city as usize].profit;
        walker.load += totals.weight;
        walker.city = city;
        walker.position += 1;
        time
    }

    /// The same for a city that the tour skips or the move drops, so that all it earns is new.
    fn step_to_new(&self, walker: &mut Walker<'_>, city: u32, packing: Packing<'_>) -> f64 {
        walker.profit += walker.instance.prize(city) + self.totals[city as usize].profit;
        walker.service += walker.instance.service(city);
        self.step(walker, city, packing)
    }

    /// For a walker in the first city of a kept segment: `(base, sign)` such that each of the segment's
    /// legs, whose load was `w`, now has the load `base + sign * w`. Moves him to its last city.
    #[inline]
    fn pass_through(&self, segment: Segment, walker: &mut Walker<'_>) -> (f64, f64) {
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
    fn drive(&self, proposal: &Move<'_>, walker: &mut Walker<'_>) -> Summary {
        let Range { start, end } = proposal.replaced;
        let time_of = |position: usize| self.leg[position] * self.pace[position];
        let extra_in = |segment: Segment, (base, sign): (f64, f64)| {
            if base == 0.0 && sign > 0.0 {
                return 0.0;
            }
            let [new_legs, legs, loads, paces] =
                [self.legs_for(segment), &self.leg, &self.load, &self.pace]
                    .map(|values| &values[segment.legs()]);
            let legs = Legs {
                new_legs,
                legs,
                loads,
                paces,
            };
            self.speed.extra_time(legs, base, sign)
        };

        let mut extra = -start.checked_sub(1).map_or(0.0, time_of);
        extra -= proposal.dropped_positions().map(time_of).sum::<f64>();
        for &piece in proposal.pieces {
            match piece {
                Piece::Stops(segment, Packing::Keep) => {
                    extra += self.step(walker, self.city[segment.first], Packing::Keep)
                        - time_of(segment.first.max(segment.last));
                    extra += extra_in(segment, self.pass_through(segment, walker));
                }
                Piece::Stops(segment, packing) => {
                    for position in (0..segment.len()).map(|steps| segment.at(steps)) {
                        extra +=
                            self.step(walker, self.city[position], packing) - time_of(position);
                    }
                }
                Piece::New(city, packing) => extra += self.step_to_new(walker, city, packing),
            }
        }
        let added = walker.load - self.load[end - 1];
        extra += walker.instance.leg(walker.city, self.city[end]) * self.speed.pace(walker.load);
        extra += extra_in(Segment::new(end, self.stops()), (added, 1.0));
        let duration = self.trip.duration + extra + walker.service;
        Summary {
            earliest: duration,
            travel: self.trip.travel + extra,
            duration,
            ..self.trip
        }
    }

    /// With windows the move is walked stop by stop, and the rest of the tour too if its speed changes.
    fn walk<const GENERAL: bool>(
        &self,
        timing: &Timing,
        proposal: &Move<'_>,
        walker: &mut Walker<'_>,
        most_warp: f64,
    ) -> Option<Summary> {
        let (instance, Range { start, end }) = (walker.instance, proposal.replaced.clone());
        let delay = proposal.delay;
        // The prefix up to the walker, who has just come from the city `from`.
        let arrive = |trip: Summary, from: u32, travel: f64, walker: &mut Walker<'_>| {
            if walker.city == 0 {
                return Some(trip);
            }
            let mut leg = timing.leg(instance, from, walker.city);
            if let Some(delay) = delay {
                let put_off = delay * (trip.latest - trip.earliest).min(timing.last_opening);
                let arrival = trip.earliest + put_off + leg.service + travel;
                let chosen = open_window(instance, walker.city, arrival);
                if std::mem::replace(&mut leg.window, chosen) != chosen {
                    walker.windows.push((walker.city, chosen));
                }
            }
            Some(trip.then::<GENERAL>(leg, travel, timing.stays_late))
                .filter(|trip| trip.warp <= most_warp)
        };

        let mut trip = timing.prefixes[start.saturating_sub(1)];
        for &piece in proposal.pieces {
            let (segment, packing) = match piece {
                Piece::Stops(segment, packing) => (segment, packing),
                Piece::New(city, packing) => {
                    let (from, travel) = (walker.city, self.step_to_new(walker, city, packing));
                    trip = arrive(trip, from, travel, walker)?;
                    continue;
                }
            };
            let chooses = delay.is_some() && segment.len() <= SHORT_PIECE;
            let is_kept = matches!(packing, Packing::Keep) && !chooses;
            let stepped = if is_kept { 1 } else { segment.len() };
            for city in (0..stepped).map(|steps| self.city[segment.at(steps)]) {
                let (from, travel) = (walker.city, self.step(walker, city, packing));
                trip = arrive(trip, from, travel, walker)?;
            }
            if stepped < segment.len() {
                let loads = self.pass_through(segment, walker);
                trip = self
                    .walk_through::<GENERAL>(instance, timing, segment, loads, trip, most_warp)?;
            }
        }

        let leg = timing.leg(instance, walker.city, self.city[end]);
        let travel = instance.leg(walker.city, self.city[end]) * self.speed.pace(walker.load);
        let added = walker.load - self.load[end - 1];
        if added * instance.slowdown() == 0.0 && !timing.stays_late {
            let suffix = timing.suffixes[self.stops() - end];
            return Some(trip.joined::<GENERAL>(leg.service, travel, suffix));
        }
        trip = trip.then::<GENERAL>(leg, travel, timing.stays_late);
        if timing.stays_late {
            // A thief who comes no earlier and no lighter to the rest of the tour is no less late there.
            let old = timing.prefixes[end];
            let is_no_better = added >= 0.0 && trip.earliest >= old.earliest;
            if is_no_better && trip.warp + self.trip.warp - old.warp > most_warp {
                return None;
            }
        }
        let rest = Segment::new(end, self.stops());
        self.walk_through::<GENERAL>(instance, timing, rest, (added, 1.0), trip, most_warp)
    }

    fn walk_through<const GENERAL: bool>(
        &self,
        instance: &Instance,
        timing: &Timing,
        segment: Segment,
        (base, sign): (f64, f64),
        trip: Summary,
        most_warp: f64,
    ) -> Option<Summary> {
        #[inline(always)]
        fn along<'a, const GENERAL: bool>(
            legs: impl Iterator<Item = (f64, &'a u32)>,
            (instance, timing): (&Instance, &Timing),
            (mut last, mut trip): (u32, Summary),
            most_warp: f64,
        ) -> Option<Summary> {
            for (travel, &city) in legs {
                let leg = timing.leg(instance, std::mem::replace(&mut last, city), city);
                trip = trip.then::<GENERAL>(leg, travel, timing.stays_late);
                if trip.warp > most_warp {
                    return None;
                }
            }
            Some(trip)
        }
        let (
            Range {
                start: low,
                end: high,
            },
            speed,
        ) = (segment.legs(), self.speed);
        let legs = self.legs_for(segment)[low..high]
            .iter()
            .zip(&self.load[low..high]);
        let travels = legs.map(|(leg, load)| leg * speed.pace(base + sign * load));
        let (rules, start) = ((instance, timing), (self.city[segment.first], trip));
        if segment.is_reversed() {
            along::<GENERAL>(
                travels.zip(&self.city[low..high]).rev(),
                rules,
                start,
                most_warp,
            )
        } else {
            along::<GENERAL>(
                travels.zip(&self.city[low + 1..=high]),
                rules,
                start,
                most_warp,
            )
        }
    }
}
