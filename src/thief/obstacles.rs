//! Cheap proofs that no trip is punctual.
//!
//! Every bound assumes the earliest departure, no load but the initial one, and the quickest way, by
//! way of other cities if that is quicker. Only a required city can be an obstacle.

use super::{End, Instance, Metric, Trip, Window};
use crate::engine::Score;

/// Past this many cities, the search for quicker ways from home takes longer than it is worth.
const MAX_CITIES_FOR_DETOURS: usize = 5_000;
/// The same for the tests that look at every pair of cities.
const MAX_CITIES_FOR_PAIRS: usize = 1_000;
/// How many conflicts on direct ways are checked against detours, the gravest first.
const MAX_SUSPECTS: usize = 4;

fn is_late(lateness: f64) -> bool {
    lateness > Score::FEASIBLE_UP_TO
}

impl Instance {
    /// The earliest start of service in `to`, on the direct way from a start at `time` in `from`.
    pub(crate) fn direct_start(&self, from: u32, time: f64, to: u32) -> f64 {
        let arrival = time + self.service(from) + self.least_travel_time(from, to);
        let windows = self.windows_of(to);
        let has_closed = |window: &Window| is_late(arrival - window.latest);
        let current = windows[..windows.len() - 1].partition_point(has_closed);
        arrival.max(windows[current].earliest)
    }

    /// The end of the trip, on the direct way from a start at `time` in `from`.
    fn direct_end(&self, from: u32, time: f64) -> f64 {
        match self.end() {
            End::Home => self.direct_start(from, time, 0),
            End::City(end) if end != from => self.direct_start(from, time, end) + self.service(end),
            _ => time + self.service(from),
        }
    }

    /// As [`Self::direct_end`], on the quickest way. `None` if there are too many cities to tell.
    fn earliest_end(&self, from: u32, time: f64) -> Option<f64> {
        Some(match self.end() {
            End::Home => self.earliest_starts(from, time)?[0],
            End::City(end) => self.earliest_starts(from, time)?[end as usize] + self.service(end),
            End::Anywhere => time + self.service(from),
        })
    }

    /// The first words if the trip returns home, and else the second.
    fn by_end(&self, home: &'static str, elsewhere: &'static str) -> &'static str {
        match self.end() {
            End::Home => home,
            _ => elsewhere,
        }
    }

    fn moment(&self, time: f64) -> String {
        self.labels().times.moment(time)
    }

    fn least_travel_time(&self, from: u32, to: u32) -> f64 {
        match self.has_arc(from, to) {
            true => self.distance(from, to) / self.speed(self.initial_load()),
            false => f64::INFINITY,
        }
    }

    /// The earliest start of service in each city, after a start at `time` in `from`, by Dijkstra's
    /// algorithm. `None` if there are too many cities to tell.
    pub(crate) fn earliest_starts(&self, from: u32, time: f64) -> Option<Vec<f64>> {
        let cities = 0..self.cities() as u32;
        let mut starts = Vec::from_iter(cities.clone().map(|to| self.direct_start(from, time, to)));
        starts[from as usize] = time;
        let metric = self.distances().metric();
        if matches!(
            metric,
            Some(Metric::Ceil2d | Metric::Exact2d | Metric::GreatCircle)
        ) {
            // These obey the triangle inequality.
            return Some(starts);
        } else if self.cities() > MAX_CITIES_FOR_DETOURS {
            return None;
        }
        let mut open = Vec::from_iter(cities.filter(|&city| city != from && city != 0));
        let start = |starts: &[f64], city: u32| starts[city as usize];
        while let Some(next) = (0..open.len())
            .min_by(|&a, &b| start(&starts, open[a]).total_cmp(&start(&starts, open[b])))
        {
            let via = open.swap_remove(next);
            for &to in open.iter().chain(&[0]) {
                let detour = self.direct_start(via, start(&starts, via), to);
                starts[to as usize] = start(&starts, to).min(detour);
            }
        }
        Some(starts)
    }

    /// Why no trip can be feasible, if one city, one pair or the sum of all legs shows it.
    pub(crate) fn obstacle(&self) -> Option<String> {
        let starts = self.earliest_starts(0, self.departure())?;
        let unreachable = self.unreachable_city(&starts);
        if unreachable.is_some() || !(2..=MAX_CITIES_FOR_PAIRS).contains(&self.cities()) {
            return unreachable;
        }
        (self.city_without_return(&starts))
            .or_else(|| self.conflicting_pair(&starts))
            .or_else(|| self.too_little_time())
    }

    /// The required cities but home.
    fn away(&self) -> impl Iterator<Item = u32> + Clone {
        (1..self.cities() as u32).filter(|&city| !self.is_optional(city))
    }

    fn latest(&self, city: u32) -> f64 {
        self.windows()[city as usize].latest
    }

    fn cannot_serve(&self, city: u32, cause: &str) -> String {
        format!("no trip can serve {}: {cause}", self.mention(city))
    }

    fn unreachable_city(&self, starts: &[f64]) -> Option<String> {
        let start = |city: u32| starts[city as usize];
        if let Some(city) = self.away().find(|&city| start(city).is_infinite()) {
            return Some(self.cannot_serve(city, "no way leads there"));
        }
        let city = *gravest(self.away(), |&city| start(city) - self.latest(city)).first()?;
        let (closes, start) = (self.moment(self.latest(city)), self.moment(start(city)));
        let cause = format!("it closes at {closes}, and service there cannot start before {start}");
        Some(self.cannot_serve(city, &cause))
    }

    fn city_without_return(&self, starts: &[f64]) -> Option<String> {
        let deadline = self.deadline().min(f64::MAX);
        let lateness = |&city: &u32| self.direct_end(city, starts[city as usize]) - deadline;
        let (be_there, there) = (
            self.by_end("be home", "end"),
            self.by_end("home", "to the end"),
        );
        gravest(self.away(), lateness).into_iter().find_map(|city| {
            let end = self.earliest_end(city, starts[city as usize])?;
            let cause = match end.is_finite() {
                true => format!(
                    "it would {be_there} at {} at the earliest, after the deadline of {}",
                    self.moment(end),
                    self.moment(deadline)
                ),
                false => format!("no way leads {there} from there"),
            };
            is_late(end - deadline).then(|| self.cannot_serve(city, &cause))
        })
    }

    fn conflicting_pair(&self, starts: &[f64]) -> Option<String> {
        let lateness_in_order = |first: u32, second| {
            let start = self.direct_start(first, starts[first as usize], second);
            (start - self.latest(second)).max(self.direct_end(second, start) - self.deadline())
        };
        let pairs = self
            .away()
            .flat_map(|b| self.away().take_while(move |&a| a < b).map(move |a| (a, b)));
        let pairs = pairs.filter(|&(a, b)| is_late(lateness_in_order(a, b)));
        let suspects = gravest(pairs, |&(a, b)| lateness_in_order(b, a));
        suspects.into_iter().find_map(|(a, b)| {
            let one = self.fault_of_order(a, starts[a as usize], b)?;
            let other = self.fault_of_order(b, starts[b as usize], a)?;
            let [a, b] = [a, b].map(|city| self.mention(city));
            Some(format!(
                "no trip can serve both {a} and {b}: {one}; {other}"
            ))
        })
    }

    /// Why `second` cannot come anywhere after a start at `time` in `first`, if it cannot.
    fn fault_of_order(&self, first: u32, time: f64, second: u32) -> Option<String> {
        let start = self.earliest_starts(first, time)?[second as usize];
        let (end, latest) = (self.earliest_end(second, start)?, self.latest(second));
        let [first, second] = [first, second].map(|city| self.mention(city));
        let fault = if start.is_infinite() {
            format!("no way leads to {second}")
        } else if is_late(start - latest) {
            let (start, latest) = (self.moment(start), self.moment(latest));
            format!("it is {start} at {second}, which closes at {latest}")
        } else if is_late(end - self.deadline()) {
            let (end, place) = (self.moment(end), self.by_end("home", "the end"));
            format!("and then {second} it is {end} at {place}, past the deadline")
        } else {
            return None;
        };
        Some(format!("after {first} {fault}"))
    }

    /// Every required city is served, and left by its shortest leg at best, unless the trip ends there.
    fn too_little_time(&self) -> Option<String> {
        let (times, allowed) = (self.labels().times, self.deadline() - self.departure());
        let cities = 0..self.cities() as u32;
        let shortest_leg = |from: u32| {
            let others = cities.clone().filter(|&to| to != from);
            let legs = others.map(|to| self.least_travel_time(from, to));
            legs.fold(f64::INFINITY, f64::min)
        };
        allowed.is_finite().then_some(())?;
        let required = Vec::from_iter([0].into_iter().chain(self.away()));
        let last = match self.end() {
            End::Home if required.len() > 1 => None,
            End::City(end) => Some(end),
            _ => (required.iter().copied())
                .max_by(|&a, &b| shortest_leg(a).total_cmp(&shortest_leg(b))),
        };
        let least_time = |&city: &u32| match last == Some(city) {
            true => self.service(city),
            false => self.service(city) + shortest_leg(city),
        };
        let least: f64 = required.iter().map(least_time).sum();
        is_late(least - allowed).then(|| {
            format!(
                "no trip can {} in time: service and travel take at least {}, and there are \
                 {} between the departure and the return deadline",
                self.by_end("be home", "end"),
                times.duration(least),
                times.duration(allowed)
            )
        })
    }

    /// The arcs that `trip` uses though they are missing, in words.
    pub(crate) fn missing_arcs_in_words(&self, trip: &Trip) -> Option<String> {
        let &(from, to) = trip.missing_arcs.first()?;
        let others = match trip.missing_arcs.len() - 1 {
            0 => String::new(),
            more => format!(", and {more} more"),
        };
        let [from, to] = [from, to].map(|city| self.mention(city));
        Some(format!(
            "the tour uses the missing arc from {from} to {to}{others}"
        ))
    }
}

/// The suspects that are latest, if they are late at all.
fn gravest<T>(all: impl Iterator<Item = T>, lateness: impl Fn(&T) -> f64) -> Vec<T> {
    let rated = all.map(|suspect| (lateness(&suspect), suspect));
    let mut late = Vec::from_iter(rated.filter(|&(lateness, _)| is_late(lateness)));
    late.sort_by(|a, b| b.0.total_cmp(&a.0));
    let gravest = late.into_iter().take(MAX_SUSPECTS);
    gravest.map(|(_, suspect)| suspect).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Problem, Random};
    use crate::thief::testing::with_additions;
    use crate::thief::{Distances, Parts, Solution};

    /// Five cities with tight windows, some missing arcs, and no triangle inequality.
    fn tight_instance(random: &mut Random) -> Instance {
        // Or with wide windows, and so much service that the deadline binds.
        let (last_opening, least_width, most_service) =
            [(15, 0.0, 4), (1, 99.0, 9)][random.below(2)];
        let mut draw = |limit| random.below(limit) as f64;
        let arc = |length| if length >= 9.0 { f64::INFINITY } else { length };
        let window = |earliest, width| Window {
            earliest,
            latest: earliest + width,
        };
        Instance::new(Parts {
            distances: Distances::Matrix {
                cities: 5,
                entries: (0..25).map(|_| arc(draw(11))).collect(),
            },
            windows: (0..5)
                .map(|_| window(draw(last_opening), least_width + draw(30)))
                .collect(),
            service: (0..5).map(|_| draw(most_service)).collect(),
            departure: draw(4),
            deadline: 15.0 + draw(30),
            ..Parts::default()
        })
    }

    #[test]
    fn each_kind_of_obstacle_is_found_and_only_where_no_tour_is_feasible() {
        let kinds = [
            "leads there",
            "cannot start",
            "be home at",
            "leads home",
            "both",
            "in time",
        ];
        let (mut random, mut found, mut feasible) = (Random::new(1), [0; 6], 0);
        for _ in 0..2000 {
            let instance = tight_instance(&mut random);
            let orders =
                (0..256).map(|code: u32| [0, 2, 4, 6].map(|shift| 1 + (code >> shift & 3)));
            let is_feasible = |order: [u32; 4]| {
                let solution = Solution::empty_handed(&instance, [&[0], &order[..]].concat());
                instance.check(&solution).is_ok() && instance.score(&solution).is_feasible()
            };
            let has_feasible_tour = orders.into_iter().any(is_feasible);
            feasible += usize::from(has_feasible_tour);
            if let Some(obstacle) = instance.obstacle() {
                assert!(!has_feasible_tour, "{obstacle}: {instance:?}");
                found[kinds
                    .iter()
                    .position(|kind| obstacle.contains(kind))
                    .unwrap()] += 1;
            }
        }
        assert!(
            feasible > 300 && !found.contains(&0),
            "{feasible} {found:?}"
        );
    }

    #[test]
    fn no_addition_makes_an_obstacle_of_what_a_tour_can_meet() {
        let (mut random, mut found, mut feasible) = (Random::new(1), 0, 0);
        for _ in 0..3000 {
            let parts = Parts {
                capacity: 10.0,
                min_speed: 0.5,
                ..tight_instance(&mut random).parts().clone()
            };
            let instance = Instance::new(with_additions(&mut random, parts));
            // The digits in base 5 are the cities after home, and a 0 stands for none.
            let is_feasible = |code: u32| {
                let digits = [1, 5, 25, 125].map(|place| code / place % 5);
                let tour = [0]
                    .into_iter()
                    .chain(digits.into_iter().filter(|&city| city != 0));
                let solution = Solution::empty_handed(&instance, tour.collect());
                instance.check(&solution).is_ok() && instance.score(&solution).is_feasible()
            };
            let has_feasible_tour = (0..625).any(is_feasible);
            feasible += usize::from(has_feasible_tour);
            if let Some(obstacle) = instance.obstacle() {
                assert!(!has_feasible_tour, "{obstacle}: {instance:?}");
                found += 1;
            }
        }
        assert!(feasible > 300 && found > 300, "{feasible} {found}");
    }
}
