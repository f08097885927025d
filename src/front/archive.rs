//! The trips that no other trip beats in both time and profit, and the choice among them.

use crate::engine::Score;
use crate::thief::{Instance, Solution};

/// A feasible trip on a [`Front`](super::Front).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// From the departure until the trip ends.
    pub time: f64,
    /// The picked items' profit, and the prizes of the visited cities.
    pub profit: f64,
    /// The picked items' weight, and the initial load.
    pub weight: f64,
    /// The tour and the packing.
    pub solution: Solution,
}

impl Point {
    /// Evaluates `solution`. It is no point if it is invalid or infeasible.
    pub(super) fn of(instance: &Instance, solution: Solution) -> Option<Self> {
        instance.check(&solution).ok()?;
        let trip = instance.trip(&solution);
        trip.score.is_feasible().then_some(Self {
            time: trip.time,
            profit: trip.profit,
            weight: trip.weight,
            solution,
        })
    }

    /// The rent at which this point and a `slower` one have the same objective.
    pub(crate) fn rent_to(&self, slower: &Self) -> f64 {
        (slower.profit - self.profit) / (slower.time - self.time)
    }

    /// Whether this point is at least as fast and as rich as `other`, give or take rounding.
    fn covers(&self, other: &Self) -> bool {
        self.time <= other.time + Score::tolerance(other.time)
            && self.profit >= other.profit - Score::tolerance(other.profit)
    }
}

/// Points of which none covers another, fastest first. So their profits rise too.
#[derive(Default)]
pub(super) struct Archive(pub(super) Vec<Point>);

impl Archive {
    pub(super) fn covers(&self, point: &Point) -> bool {
        let latest = point.time + Score::tolerance(point.time);
        let as_fast = self.0.partition_point(|it| it.time <= latest);
        as_fast > 0 && self.0[as_fast - 1].covers(point)
    }

    pub(super) fn insert(&mut self, point: Point) {
        if !self.covers(&point) {
            self.0.retain(|old| !point.covers(old));
            let place = self.0.partition_point(|it| it.time < point.time);
            self.0.insert(place, point);
        }
    }

    /// The point with the best objective at `rent`.
    pub(super) fn best_at(&self, rent: f64) -> Option<&Point> {
        let objective = |point: &Point| point.profit - rent * point.time;
        (self.0.iter()).max_by(|a, b| objective(a).total_cmp(&objective(b)))
    }

    /// Until `count` points are left, drops the one that alone covers the least area. The ends stay.
    pub(super) fn thin(&mut self, count: usize) {
        while self.0.len() > count {
            let areas = (self.0.array_windows())
                .map(|[before, it, after]| (after.time - it.time) * (it.profit - before.profit));
            let Some((least, _)) = (1..).zip(areas).min_by(|a, b| a.1.total_cmp(&b.1)) else {
                return;
            };
            self.0.remove(least);
        }
    }

    /// Both ends and the points between them that give the most hypervolume, `count` in all.
    ///
    /// With both ends fixed, the choice is the same for every reference point. This is the dynamic
    /// program of Auger, Bader, Brockhoff and Zitzler (2009), over the number of points skipped. The
    /// best point to come from never moves back as the next one moves on, so each step is a divide and conquer.
    pub(super) fn choose(&self, count: usize) -> Vec<&Point> {
        let all = &self.0;
        let Some(spare) = all.len().checked_sub(count) else {
            return all.iter().collect();
        };
        // For the choices so far, by the number skipped: the most area up to the last one's time.
        let mut areas = vec![0.0];
        let mut skipped_before = Vec::new();
        for chosen in 1..count {
            let area = |before: usize, skipped: usize| {
                let last = &all[chosen - 1 + before];
                areas[before] + last.profit * (all[chosen + skipped].time - last.time)
            };
            let mut best = vec![(0.0, 0); spare + 1];
            // Each range of numbers skipped, with the least and the most that were skipped before.
            let mut open = vec![(0..spare + 1, 0, areas.len() - 1)];
            while let Some((range, least, most)) = open.pop() {
                if range.is_empty() {
                    continue;
                }
                let middle = range.start.midpoint(range.end);
                let ways = (least..=most.min(middle)).map(|before| (area(before, middle), before));
                best[middle] = ways.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
                open.push((range.start..middle, least, best[middle].1));
                open.push((middle + 1..range.end, best[middle].1, most));
            }
            let skipped: Vec<usize>;
            (areas, skipped) = best.into_iter().unzip();
            skipped_before.push(skipped);
        }
        let (mut points, mut skipped) = (vec![&all[all.len() - 1]], spare);
        for (chosen, before) in skipped_before.iter().enumerate().rev() {
            skipped = before[skipped];
            points.push(&all[chosen + skipped]);
        }
        points.reverse();
        points
    }
}
