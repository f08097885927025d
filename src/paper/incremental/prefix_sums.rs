//! Running totals along a tour, whose differences describe any segment in constant time.

use super::evaluator::{Evaluator, Thief};
use crate::engine::Score;
use crate::thief::segment::Segment;

/// One position of the tour. The totals run from home up to and including it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RunningTotals {
    pub(super) thief: Thief,
    pub(super) city: u32,
    pub(super) weight: f64,
    /// The distance from the position before.
    pub(super) leg: f64,
    pub(super) distance: f64,
    /// The sum of each leg times its load.
    pub(super) load_distance: f64,
    /// The time that one more unit of load would have cost, at first order.
    pub(super) sensitivity: f64,
    pub(super) waited: f64,
    pub(super) waits: u32,
    /// How many cities were reached late, and the sums of their deadlines and distances from home.
    pub(super) late: f64,
    pub(super) late_deadlines: f64,
    pub(super) late_distances: f64,
}

#[derive(Debug, Default)]
pub(super) struct PrefixSums {
    /// From home to home again.
    pub(super) totals: Vec<RunningTotals>,
    /// Begins with the positions at which the thief waits.
    pub(super) waits: Vec<u32>,
    /// By position: the service before it. Empty if the instance has none.
    pub(super) served: Vec<f64>,
}

impl PrefixSums {
    /// Works out the totals of `tour` after position `unchanged`, and returns the thief at its end.
    pub(super) fn update(
        &mut self,
        evaluator: &Evaluator,
        tour: &[u32],
        weights: &[f64],
        unchanged: usize,
    ) -> Thief {
        if !evaluator.instance.has_service() {
            return self.update_as::<false>(evaluator, tour, weights, unchanged);
        }
        self.served.resize(tour.len() + 1, 0.0);
        for (position, &city) in tour.iter().enumerate().skip(unchanged) {
            self.served[position + 1] = self.served[position] + evaluator.instance.service(city);
        }
        self.update_as::<true>(evaluator, tour, weights, unchanged)
    }

    fn update_as<const SERVICE: bool>(
        &mut self,
        evaluator: &Evaluator,
        tour: &[u32],
        weights: &[f64],
        unchanged: usize,
    ) -> Thief {
        let instance = evaluator.instance;
        self.totals.resize(tour.len() + 1, RunningTotals::default());
        self.totals[0].thief = Thief::leaving_home(weights[0]);
        self.waits.resize(tour.len() + 1, 0);
        let (windows, waits, mut visit) = (
            instance.relative_windows(),
            &mut self.waits[..],
            self.totals[unchanged],
        );
        for (position, slot) in (unchanged + 1..).zip(&mut self.totals[unchanged + 1..]) {
            let (city, weight) = tour
                .get(position)
                .map_or((0, 0.0), |&city| (city, weights[city as usize]));
            let before = visit
                .thief
                .serve(instance.service_if::<SERVICE>(visit.city));
            let window = windows[city as usize];
            let (leg, speed) = (
                instance.distance(visit.city, city),
                instance.speed(before.load),
            );
            let (thief, time) = (before.visit(instance, leg, window, weight), leg / speed);
            let (wait, distance) = (thief.clock - (before.clock + time), visit.distance + leg);
            let if_late = |value: f64| {
                if thief.clock > window.latest {
                    value
                } else {
                    0.0
                }
            };
            waits[visit.waits as usize] = position as u32;
            visit = RunningTotals {
                thief,
                city,
                weight,
                leg,
                distance,
                load_distance: visit.load_distance + leg * before.load,
                sensitivity: visit.sensitivity + instance.slowdown() * time / speed,
                waited: visit.waited + wait,
                waits: visit.waits + u32::from(wait > 0.0),
                late: visit.late + if_late(1.0),
                late_deadlines: visit.late_deadlines + if_late(window.latest),
                late_distances: visit.late_distances + if_late(distance),
            };
            *slot = visit;
        }
        visit.thief
    }

    /// Takes the thief from `city` through `segment`, unless he gets later than `incumbent` allows.
    pub(super) fn walk<const SERVICE: bool>(
        &self,
        evaluator: &Evaluator,
        mut thief: Thief,
        city: u32,
        segment: Segment,
        incumbent: Score,
    ) -> Option<(Thief, u32)> {
        let instance = evaluator.instance;
        let too_late =
            Score::FEASIBLE_UP_TO + incumbent.violation + Score::tolerance(incumbent.violation);
        let mut from = &self.totals[segment.first];
        let windows = instance.relative_windows();
        let window = |visit: &RunningTotals| windows[visit.city as usize];
        thief = thief.serve(instance.service_if::<SERVICE>(city)).visit(
            instance,
            instance.distance(city, from.city),
            window(from),
            from.weight,
        );
        let mut last = from.city;
        let mut step = |leg: f64, to: &RunningTotals| {
            let service = instance.service_if::<SERVICE>(std::mem::replace(&mut last, to.city));
            thief = thief
                .serve(service)
                .visit(instance, leg, window(to), to.weight);
            (thief.lateness <= too_late).then_some(())
        };
        if segment.is_reversed() {
            for to in self.totals[segment.last..segment.first].iter().rev() {
                step(
                    if evaluator.symmetric {
                        from.leg
                    } else {
                        instance.distance(from.city, to.city)
                    },
                    to,
                )?;
                from = to;
            }
        } else {
            for to in &self.totals[segment.first + 1..=segment.last] {
                step(to.leg, to)?;
            }
        }
        Some((thief, self.totals[segment.last].city))
    }
}
