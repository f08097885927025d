//! Makes a long tour punctual one short stretch at a time, where the budget is too short for annealing.
//!
//! Annealing of the whole tour spreads its trials evenly, and a large instance leaves few for each
//! city. Here a sweep goes to each stop with time warp in turn, and anneals only the stretch around it
//! for travel time and warp. Each sweep takes longer stretches and more trials than the one before, so
//! the effort goes to the few places that are hard. The paces are those of the thief's load at each
//! position. A tour that is just on time for an empty thief has no room for a load, so only the later
//! sweeps lighten it. Under more load than the thief carries, the repair makes room for that load.

use serde::{Deserialize, Serialize};

use crate::engine::{Random, Turn};
use crate::memetic::SearchData;
use crate::memetic::route::{END, Leg, Summary};
use crate::thief::{Instance, Solution};

/// The first sweep anneals this many positions to either side of a late stop, with this many trials for each.
const RADIUS: usize = 25;
const TRIALS: usize = 40;
/// The temperature of a stretch falls over this range, in legs between near cities.
const TEMPERATURE: (f64, f64) = (0.1, 2.0);
/// The first cost of a unit of time warp, in units of travel time. It doubles with each sweep, and begins
/// anew after four.
const PENALTY: f64 = 2.0;
/// Room is made as if the thief carried at least this share of the capacity.
const LEAST_LOAD: f64 = 0.15;
/// The load falls to nothing during this share of a repair's evaluations.
const LOADED_SHARE: f64 = 0.7;
/// The effort stops growing after this many sweeps.
const MAX_DOUBLINGS: u32 = 4;
/// An evaluation is charged for this many stops walked.
const STOPS_PER_EVALUATION: usize = 16;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StretchRepair {
    /// The tour, and then its end.
    stops: Vec<u32>,
    /// By position. Prefixes hold up to `cursor`, and suffixes from there on.
    prefixes: Vec<Summary>,
    suffixes: Vec<Summary>,
    /// By position, of the leg that leaves it: the full load, and the pace under what is left of that.
    loads: Vec<f64>,
    paces: Vec<f64>,
    cursor: usize,
    sweep: u32,
    /// The island's evaluations when the repair began, and how many it may spend.
    began_at: u64,
    evaluations: f64,
}

impl StretchRepair {
    /// A repair that begins with `load_factor` times the load of `solution`.
    pub(crate) fn new(
        instance: &Instance,
        solution: &Solution,
        load_factor: f64,
        evaluations: f64,
        turn: &Turn<'_, Solution>,
    ) -> Self {
        let (stops, mut load) = ([&solution.tour, &[END][..]].concat(), 0.0);
        // An empty thief needs a load to increase, so each stop adds a little to it.
        let added =
            (load_factor - 1.0) * LEAST_LOAD * instance.capacity() / solution.tour.len() as f64;
        let load_after = |&city: &u32| {
            load += load_factor * instance.weight_in(city, &solution.picked) + added;
            load
        };
        let mut repair = Self {
            prefixes: vec![Summary::default(); stops.len()],
            suffixes: vec![
                Summary::until(instance.relative_windows()[END as usize].latest);
                stops.len()
            ],
            stops,
            loads: solution.tour.iter().map(load_after).collect(),
            paces: Vec::new(),
            cursor: 0,
            sweep: 0,
            began_at: turn.evaluations(),
            evaluations,
        };
        repair.begin_sweep(instance, 0.0);
        repair
    }

    /// Begins a sweep when the share `spent` of the evaluations is spent.
    fn begin_sweep(&mut self, instance: &Instance, spent: f64) {
        let share = (1.0 - spent / LOADED_SHARE).max(0.0);
        self.paces = Vec::from_iter(
            self.loads
                .iter()
                .map(|load| 1.0 / instance.speed(share * load)),
        );
        self.cursor = 0;
        self.summarise_suffixes(instance, 1..self.loads.len());
    }

    /// The leg that leaves `position`, and its time on the road.
    fn leg(&self, instance: &Instance, position: usize, from: u32, to: u32) -> (Leg, f64) {
        let (service, window) = (
            instance.service(from),
            instance.relative_windows()[to as usize],
        );
        (
            Leg { service, window },
            self.paces[position] * instance.leg(from, to),
        )
    }

    fn summarise_prefixes(&mut self, instance: &Instance, positions: std::ops::Range<usize>) {
        for at in positions {
            let (leg, travel) = self.leg(instance, at - 1, self.stops[at - 1], self.stops[at]);
            self.prefixes[at] = self.prefixes[at - 1].then::<false>(leg, travel, false);
        }
    }

    fn summarise_suffixes(&mut self, instance: &Instance, positions: std::ops::Range<usize>) {
        for at in positions.rev() {
            let (leg, travel) = self.leg(instance, at, self.stops[at], self.stops[at + 1]);
            self.suffixes[at] = self.suffixes[at + 1].after(
                instance.relative_windows()[self.stops[at] as usize],
                leg.service,
                travel,
            );
        }
    }

    /// The whole trip with `cities` in the positions from `start` on.
    fn trip_with(&self, instance: &Instance, start: usize, cities: &[u32]) -> Summary {
        let (mut prefix, mut from) = (self.prefixes[start - 1], self.stops[start - 1]);
        for (position, &city) in (start - 1..).zip(cities) {
            let (leg, travel) = self.leg(instance, position, from, city);
            (prefix, from) = (prefix.then::<false>(leg, travel, false), city);
        }
        let end = start + cities.len();
        let (leg, travel) = self.leg(instance, end - 1, from, self.stops[end]);
        prefix.joined::<false>(leg.service, travel, self.suffixes[end])
    }

    /// Anneals the positions from `start` to before `end`, and keeps the order with the least warp. Returns
    /// the stops walked.
    fn anneal(
        &mut self,
        data: SearchData<'_>,
        (start, end): (usize, usize),
        trials: usize,
        random: &mut Random,
    ) -> usize {
        let (instance, penalty) = (data.instance, PENALTY * f64::from(1 << (self.sweep % 4)));
        let cost = |trip: Summary| trip.travel + penalty * trip.warp;
        self.summarise_prefixes(instance, start..end);
        self.summarise_suffixes(instance, start..end);
        let nearest = |&city: &u32| data.neighbours.of(city)[1].distance;
        let spacing =
            self.stops[start..end].iter().map(nearest).sum::<f64>() / (end - start) as f64;
        let (coldest, hottest) = TEMPERATURE;
        let mut temperature = hottest * self.paces[start] * spacing;
        let cooling = libm::pow(coldest / hottest, 1.0 / trials as f64);
        let mut trip = self.trip_with(instance, start, &[]);
        let (mut best, mut moved, mut walked) =
            ((trip, self.stops[start..end].to_vec()), vec![], 0);
        for _ in 0..trials {
            temperature *= cooling;
            let longest = 2 + random
                .below(end - start - 1)
                .min(random.below(end - start - 1));
            let length = 2 + random.below(longest - 1);
            let first = start + random.below(end - start - length + 1);
            moved.clear();
            moved.extend_from_slice(&self.stops[first..first + length]);
            let shift = 1 + random
                .below(length - 1)
                .min(random.below(2) * random.below(8));
            match random.below(5) {
                0 if data.neighbours.is_symmetric() => moved.reverse(),
                0..3 => moved.rotate_left(shift),
                _ => moved.rotate_right(shift),
            }
            let changed = self.trip_with(instance, first, &moved);
            walked += length + STOPS_PER_EVALUATION / 2;
            let worse = cost(changed) - cost(trip);
            if worse < 10.0 * temperature && worse < -temperature * libm::log(1.0 - random.unit()) {
                self.stops[first..first + length].copy_from_slice(&moved);
                self.summarise_prefixes(instance, first..end);
                self.summarise_suffixes(instance, start..first + length);
                (trip, walked) = (changed, walked + end - start + length);
                let gained_warp = best.0.warp - trip.warp;
                if gained_warp > 1e-9 || gained_warp > -1e-9 && cost(trip) < cost(best.0) {
                    best.0 = trip;
                    best.1.copy_from_slice(&self.stops[start..end]);
                }
            }
        }
        self.stops[start..end].copy_from_slice(&best.1);
        self.summarise_prefixes(instance, start..end);
        self.summarise_suffixes(instance, start..end);
        walked
    }

    /// Anneals a stretch for the late stop at the cursor, and returns the stops walked.
    fn repair_stop(&mut self, data: SearchData<'_>, random: &mut Random) -> usize {
        let (instance, cities) = (data.instance, self.stops.len() - 1);
        let (late, effort) = (self.cursor, self.sweep.min(MAX_DOUBLINGS) as usize);
        let radius = RADIUS * (2 + effort) / 2;
        // Time that is saved anywhere since the last wait helps too.
        let has_waited = |&at: &usize| {
            self.prefixes[at].earliest
                <= instance.relative_windows()[self.stops[at] as usize].earliest
        };
        let centre = if effort > 0 && random.chance(0.5) {
            let since = (0..late).rfind(has_waited).unwrap_or(0);
            late - random.below(late - since)
        } else {
            late
        };
        let (start, end) = (
            centre.saturating_sub(radius).max(1),
            (centre + radius).min(cities),
        );
        self.cursor = (late + radius / 2).min(cities);
        self.summarise_suffixes(instance, end..late);
        let trials = (TRIALS * (end - start)) << effort;
        let walked = self.anneal(data, (start, end), trials, random);
        self.summarise_prefixes(instance, end..self.cursor + 1);
        walked + 3 * (late - centre)
    }

    /// Works while the turn lasts. Returns the tour once it is on time or the evaluations are spent.
    /// The tour has at least three cities.
    pub(crate) fn advance(
        &mut self,
        data: SearchData<'_>,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<Vec<u32>> {
        let (instance, cities) = (data.instance, self.stops.len() - 1);
        while turn.spend() {
            let from = self.cursor;
            let mut is_late = false;
            while self.cursor < cities && !is_late {
                self.cursor += 1;
                self.summarise_prefixes(instance, self.cursor..self.cursor + 1);
                is_late = self.prefixes[self.cursor].warp > self.prefixes[self.cursor - 1].warp;
            }
            let mut walked = self.cursor - from;
            if is_late {
                walked += self.repair_stop(data, turn.random());
            }
            turn.charge((walked / STOPS_PER_EVALUATION) as u64);
            let spent = (turn.evaluations() - self.began_at) as f64 / self.evaluations;
            if self.cursor == cities && self.prefixes[cities].warp <= 0.0 || spent >= 1.0 {
                return Some(self.stops[..cities].to_vec());
            }
            if self.cursor == cities {
                self.sweep += 1;
                self.begin_sweep(instance, spent);
                turn.charge((cities / STOPS_PER_EVALUATION) as u64);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Problem;
    use crate::memetic::testing::with_turn;
    use crate::thief::testing::Fixture;

    #[test]
    fn it_repairs_a_tour_that_is_out_of_order_in_places() {
        with_turn(Fixture::NarrowWindows.instance(600), |data, turn| {
            let mut solution = data.instance.first_solution();
            for start in [1, 100, 350, 585] {
                turn.random().shuffle(&mut solution.tour[start..start + 15]);
            }
            assert!(!data.instance.score(&solution).is_feasible());
            let mut repair = StretchRepair::new(data.instance, &solution, 1.0, 150_000.0, turn);
            solution.tour = repair.advance(data, turn).unwrap();
            assert_eq!(data.instance.check(&solution), Ok(()));
            assert!(data.instance.score(&solution).is_feasible());
        });
    }

    #[test]
    fn the_load_falls_to_nothing_as_the_evaluations_run_out() {
        with_turn(Fixture::NarrowWindows.instance(30), |data, turn| {
            let (instance, mut solution) = (data.instance, data.instance.first_solution());
            solution.picked[..10].fill(true);
            let weight = instance.trip(&solution).weight;
            let mut repair = StretchRepair::new(instance, &solution, 1.0, 1000.0, turn);
            for (spent, share) in [(0.0, 1.0), (LOADED_SHARE / 2.0, 0.5), (0.9, 0.0)] {
                repair.begin_sweep(instance, spent);
                assert_eq!(repair.paces[29], 1.0 / instance.speed(share * weight));
            }
        });
    }
}
