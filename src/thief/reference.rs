//! The reference evaluator: the formulas of `docs/problem.md`, one leg at a time. They are equations
//! 2 to 5 of Angmalisang and Neumann (2026), with service times, a departure and a return deadline.
//! Every faster evaluator is tested against it.
//!
//! A plain instance has a loop of its own, which neither allocates nor looks for the additions of
//! `round.rs`.

use super::crossover;
use super::departure::Departures;
use super::segment::larger;
use super::{End, Instance, Solution, Window};
use crate::engine::{Problem, Random, Score};

/// One visit of a trip. Its times are clock times.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// The city.
    pub city: u32,
    /// When the thief gets there.
    pub arrival: f64,
    /// When the service starts, after any wait for the window to open.
    pub start: f64,
    /// When he leaves, after the service.
    pub departure: f64,
    /// By how much he misses the window.
    pub lateness: f64,
    /// What he carries away, this city's items included.
    pub load: f64,
}

impl Stop {
    /// The end of a trip, where the thief neither waits nor is served.
    fn end(city: u32, time: f64, lateness: f64, load: f64) -> Self {
        Self {
            city,
            arrival: time,
            start: time,
            departure: time,
            lateness,
            load,
        }
    }

    /// How long he waits for the window to open.
    pub fn wait(&self) -> f64 {
        self.start - self.arrival
    }
}

/// A solution's schedule and totals.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// The objective, and as violation the summed lateness and a constant for each missing arc.
    pub score: Score,
    /// The picked items' profit, and the prizes of the visited cities.
    pub profit: f64,
    /// The picked items' weight, and the initial load.
    pub weight: f64,
    /// The clock time at which the trip starts. Where the instance leaves a choice, it is the one
    /// with the least lateness, then the shortest trip, then the earliest.
    pub departure: f64,
    /// The time from the departure until the trip ends: moving, waiting and service.
    pub time: f64,
    /// The part of it spent on the road.
    pub moving: f64,
    /// The part spent waiting for windows to open.
    pub waiting: f64,
    /// The part spent on service.
    pub service: f64,
    /// The visits in order, from home.
    pub stops: Vec<Stop>,
    /// The end of the trip, which is late if it misses the return deadline. It is the return home,
    /// or for another [`End`] the moment at which the service at the last of `stops` ends.
    pub home: Stop,
    /// The legs, from city to city, for which the instance has no arc. They take no time.
    pub missing_arcs: Vec<(u32, u32)>,
}

impl Instance {
    /// The schedule of a solution that passes [`Self::check`].
    pub fn trip(&self, solution: &Solution) -> Trip {
        let mut stops = Vec::with_capacity(self.cities());
        let trip = self.travel(solution, |stop| stops.push(stop));
        let arcs = self.arcs(&solution.tour);
        let missing_arcs = arcs.filter(|&(from, to)| !self.has_arc(from, to)).collect();
        Trip {
            stops,
            missing_arcs,
            ..trip
        }
    }

    /// The legs of `tour` from city to city, with the return home if the trip ends there.
    pub(crate) fn arcs(&self, tour: &[u32]) -> impl Iterator<Item = (u32, u32)> {
        let home = (self.end() == End::Home).then_some(0);
        let next = tour.iter().copied().skip(1).chain(home);
        tour.iter().copied().zip(next)
    }

    /// The weight picked in `city`.
    #[inline]
    pub(crate) fn weight_in(&self, city: u32, picked: &[bool]) -> f64 {
        // A branch on the packing would be mispredicted half of the time.
        let weight =
            |&item: &u32| self.items()[item as usize].weight * f64::from(picked[item as usize]);
        self.items_in(city)
            .iter()
            .map(weight)
            .fold(0.0, |sum, weight| sum + weight)
    }

    /// The profit of the picked items.
    pub(crate) fn profit_of(&self, picked: &[bool]) -> f64 {
        let items = self.items().iter().zip(picked);
        items.fold(0.0, |sum, (item, &picked)| {
            sum + item.profit * f64::from(picked)
        })
    }

    /// The trip without its lists. Inlined, so that a score does not pay for the rest.
    #[inline(always)]
    fn travel(&self, solution: &Solution, visit: impl FnMut(Stop)) -> Trip {
        if self.is_plain() {
            self.travel_plain(solution, visit)
        } else {
            self.travel_with_additions(solution, visit)
        }
    }

    #[inline(always)]
    fn travel_plain(&self, solution: &Solution, mut visit: impl FnMut(Stop)) -> Trip {
        let (windows, origin) = (self.relative_windows(), self.departure());
        let (mut clock, mut load, mut moving, mut waiting) = (0.0, 0.0, 0.0, 0.0);
        let (mut late, mut missing) = (0.0, 0.0);
        for (&city, leg) in solution.tour.iter().zip(self.legs(&solution.tour)) {
            let (arrival, window) = (clock, windows[city as usize]);
            let start = larger(arrival, window.earliest);
            let (departure, lateness) = (
                start + self.service(city),
                larger(start - window.latest, 0.0),
            );
            load += self.weight_in(city, &solution.picked);
            visit(Stop {
                city,
                arrival: origin + arrival,
                start: origin + start,
                departure: origin + departure,
                lateness,
                load,
            });
            let (leg, violation) = self.scored_leg(leg);
            let travel = leg / self.speed(load);
            clock = departure + travel;
            (moving, waiting) = (moving + travel, waiting + (start - arrival));
            (late, missing) = (late + lateness, missing + violation);
        }
        let (end, lateness) = (origin + clock, larger(clock - windows[0].latest, 0.0));
        let profit = self.profit_of(&solution.picked);
        Trip {
            score: Score::new(profit - self.rent() * clock, late + lateness + missing),
            profit,
            weight: load,
            departure: origin,
            time: clock,
            moving,
            waiting,
            service: self.total_service(),
            stops: Vec::new(),
            home: Stop::end(0, end, lateness, load),
            missing_arcs: Vec::new(),
        }
    }

    /// The clock is kept as the delay plus the busy time, as `departure.rs` defines them. With the
    /// same arithmetic here and there, a departure that just meets a window meets it in both.
    #[inline(never)]
    fn travel_with_additions(&self, solution: &Solution, mut visit: impl FnMut(Stop)) -> Trip {
        let (mut busy, mut load) = (0.0, self.initial_load());
        let (mut moving, mut service, mut prizes, mut missing) = (0.0, 0.0, 0.0, 0.0);
        let mut arcs = self.arcs(&solution.tour);
        // Each city, with the busy time before it and the load after it.
        let mut stages = Vec::with_capacity(solution.tour.len());
        for &city in &solution.tour {
            load += self.weight_in(city, &solution.picked);
            stages.push((city, busy, load));
            let distance = arcs.next().map(|(from, to)| self.distance(from, to));
            let (distance, violation) = distance.map_or((0.0, 0.0), |it| self.scored_leg(it));
            let travel = distance / self.speed(load);
            busy += self.service(city) + travel;
            (moving, service) = (moving + travel, service + self.service(city));
            (prizes, missing) = (prizes + self.prize(city), missing + violation);
        }

        let (origin, finish) = (self.departure(), self.relative_windows()[0]);
        let windows_of = |city: u32| match city {
            0 => &[Window::ALWAYS],
            _ => self.relative_windows_of(city),
        };
        let mut leaves = 0.0;
        if self.has_departure_span() {
            let mut departures = Departures::up_to(self.latest_departure() - origin);
            for &(city, busy, _) in &stages {
                departures.visit(windows_of(city), busy);
            }
            departures.visit(&[finish], busy);
            leaves = departures.best();
        }

        let (mut delay, mut late) = (leaves, 0.0);
        for &(city, busy, load) in &stages {
            let (arrival, windows) = (delay + busy, windows_of(city));
            let has_closed = |window: &Window| delay > window.latest - busy + Window::TOLERANCE;
            let last = windows.len() - 1;
            let current = windows[..last].partition_point(has_closed);
            let opens = windows[current].earliest;
            let start = if opens - busy > delay {
                delay = opens - busy;
                larger(opens, arrival)
            } else {
                arrival
            };
            let lateness = larger(delay - (windows[last].latest - busy), 0.0);
            late += lateness;
            visit(Stop {
                city,
                arrival: origin + arrival,
                start: origin + start,
                departure: origin + (start + self.service(city)),
                lateness,
                load,
            });
        }

        let (end, waiting) = (origin + (delay + busy), delay - leaves);
        let lateness = larger(delay - (finish.latest - busy), 0.0);
        let (profit, time) = (self.profit_of(&solution.picked) + prizes, busy + waiting);
        let last_city = solution.tour.last().filter(|_| self.end() != End::Home);
        Trip {
            score: Score::new(profit - self.rent() * time, late + lateness + missing),
            profit,
            weight: load,
            departure: origin + leaves,
            time,
            moving,
            waiting,
            service,
            stops: Vec::new(),
            home: Stop::end(last_city.copied().unwrap_or(0), end, lateness, load),
            missing_arcs: Vec::new(),
        }
    }
}

impl Problem for Instance {
    type Solution = Solution;

    fn score(&self, solution: &Solution) -> Score {
        self.travel(solution, |_| ()).score
    }

    fn validate(&self, solution: &Solution) -> Result<(), String> {
        self.check(solution).map_err(|flaw| flaw.to_string())
    }

    fn recombine(
        &self,
        better: &Solution,
        other: &Solution,
        random: &mut Random,
    ) -> Option<(Solution, u64)> {
        // The crossover exchanges stretches between two orders of all cities. It may move the last
        // city, which a fixed end forbids.
        let is_complete = |parent: &Solution| parent.tour.len() == self.cities();
        if !is_complete(better) || !is_complete(other) || matches!(self.end(), End::City(_)) {
            return None;
        }
        crossover::transcribe(self, better, other, random, |solution| {
            let trip = self.travel(solution, |_| ());
            self.fits(trip.weight).then_some(trip.score)
        })
    }

    /// The required cities in the file's order, with the end last. Anything cleverer would lend the
    /// baselines a feasibility that is not their own.
    fn first_solution(&self) -> Solution {
        let required = (0..self.cities() as u32).filter(|&city| !self.is_optional(city));
        self.with_its_end(Solution::empty_handed(self, required.collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::thief::{Distances, Item, Parts, Rounding, Window};

    #[test]
    fn a_trip_waits_slows_down_and_sums_its_lateness() {
        let window = |earliest, latest| Window { earliest, latest };
        let points = vec![[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]];
        let instance = Instance::new(Parts {
            distances: Distances::Plane {
                points,
                rounding: Rounding::Up,
            },
            items: vec![Item {
                profit: 100.0,
                weight: 10.0,
                city: 1,
            }],
            windows: vec![window(1.0, 2.0), window(5.0, 9.0), window(0.0, 11.0)],
            capacity: 10.0,
            min_speed: 0.5,
            max_speed: 1.0,
            rent: 2.0,
            ..Parts::default()
        });
        let trip = instance.trip(&Solution {
            tour: vec![0, 1, 2],
            picked: vec![true],
        });
        // Arrive at 3 and wait until 5; 4 at half speed makes 13, late by 2; 5 more make 23.
        assert_eq!(trip.time, 23.0);
        assert_eq!(trip.score, Score::new(100.0 - 2.0 * 23.0, 2.0));
        assert_eq!((trip.stops[1].arrival, trip.stops[1].departure), (3.0, 5.0));
    }
}
