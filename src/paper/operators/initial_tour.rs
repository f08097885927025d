//! Tour initialisation (section 5.2): the best of four tours that follow the windows.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use multiversion::multiversion;
use serde::{Deserialize, Serialize};

use super::context::{OperatorContext, Resumable};
use crate::engine::{Problem, Score};
use crate::thief::{Distances, Instance, Solution};

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct InitialTour {
    /// The paper's M: the penalty for each unit of time by which a window is missed.
    penalty: f64,
    /// How many of the four tours have been evaluated.
    evaluated: usize,
    best: Option<(Score, Vec<u32>)>,
    /// The tours that all islands share. It is set while this island waits for the greedy tour.
    #[serde(skip)]
    awaited: Option<Arc<Mutex<GreedyTours>>>,
}

impl InitialTour {
    pub(crate) fn new(penalty: f64) -> Self {
        Self {
            penalty,
            evaluated: 0,
            best: None,
            awaited: None,
        }
    }

    /// Evaluates the sorted tour, its reverse, the greedy tour and its reverse, with an empty knapsack.
    pub(crate) fn advance(&mut self, context: &mut OperatorContext) -> Resumable<Vec<u32>> {
        while self.evaluated < 4 {
            let mut tour = self.next_tour(context)?;
            context.spend()?;
            self.awaited = None;
            if self.evaluated % 2 == 1 {
                tour[1..].reverse();
            }
            let solution = Solution::empty_handed(context.instance, tour);
            let score = context.instance.score(&solution);
            context.offer(score, &solution);
            if self
                .best
                .as_ref()
                .is_none_or(|(best, _)| score.beats(*best))
            {
                self.best = Some((score, solution.tour));
            }
            self.evaluated += 1;
        }
        Ok(self.best.take().map(|(_, tour)| tour).unwrap_or_default())
    }

    /// The greedy tour as far as it is built, followed by the unvisited cities in the file's order.
    pub(crate) fn unfinished(&self, instance: &Instance) -> Option<Solution> {
        let tours = lock(self.awaited.as_ref()?);
        let mut tour = [&tours.greedy[..], &tours.left.cities].concat();
        tour[tours.greedy.len()..].sort_unstable();
        Some(Solution::empty_handed(instance, tour))
    }

    fn next_tour(&mut self, context: &mut OperatorContext) -> Resumable<Vec<u32>> {
        context.check_turn()?;
        let (instance, penalty) = (context.instance, self.penalty);
        let shared = context.turn.shared(penalty.to_bits(), || {
            Mutex::new(GreedyTours::new(instance, penalty))
        });
        let mut tours = lock(&shared);
        if self.evaluated < 2 {
            return Ok(tours.sorted.clone());
        }
        self.awaited = Some(Arc::clone(&shared));
        while !tours.left.cities.is_empty() {
            context.check_turn()?;
            tours.visit_next(instance);
        }
        Ok(tours.greedy.clone())
    }
}

fn lock(tours: &Mutex<GreedyTours>) -> MutexGuard<'_, GreedyTours> {
    tours.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The sorted and the greedy tour. The greedy tour takes n² steps for n cities, so all islands build
/// one shared copy, a city at a time.
#[derive(Debug)]
struct GreedyTours {
    penalty: f64,
    /// The cities in the order of their scores as seen from home.
    sorted: Vec<u32>,
    greedy: Vec<u32>,
    /// The time at which the thief leaves the last city of the greedy tour.
    clock: f64,
    left: Unvisited,
}

/// The cities that the greedy tour has not visited, stored in columns for vector instructions.
#[derive(Debug)]
struct Unvisited {
    cities: Vec<u32>,
    /// Empty if the distances are a matrix.
    points: Vec<[f64; 2]>,
    earliest: Vec<f64>,
    latest: Vec<f64>,
    scores: Vec<f64>,
}

impl GreedyTours {
    fn new(instance: &Instance, penalty: f64) -> Self {
        let (windows, clock) = (&instance.relative_windows()[1..], instance.service(0));
        let mut left = Unvisited {
            cities: (1..instance.cities() as u32).collect(),
            points: instance
                .distances()
                .points()
                .map_or(Vec::new(), |points| points[1..].to_vec()),
            earliest: windows.iter().map(|window| window.earliest).collect(),
            latest: windows.iter().map(|window| window.latest).collect(),
            scores: vec![0.0; windows.len()],
        };
        score_cities(&mut left, instance, 0, clock, penalty);
        let mut sorted: Vec<u32> = (0..instance.cities() as u32).collect();
        let score = |city: u32| left.scores[city as usize - 1];
        sorted[1..].sort_by(|&a, &b| score(a).total_cmp(&score(b)));
        Self {
            penalty,
            sorted,
            greedy: vec![0],
            clock,
            left,
        }
    }

    fn visit_next(&mut self, instance: &Instance) {
        let (here, left) = (self.greedy[self.greedy.len() - 1], &mut self.left);
        let index = score_cities(left, instance, here, self.clock, self.penalty);
        let city = left.cities.swap_remove(index);
        let arrival = self.clock + instance.distance(here, city) / instance.speed(0.0);
        self.clock = arrival.max(left.earliest.swap_remove(index)) + instance.service(city);
        left.latest.swap_remove(index);
        left.scores.pop();
        if !left.points.is_empty() {
            left.points.swap_remove(index);
        }
        self.greedy.push(city);
    }
}

/// Scores each unvisited city as the next after `here`, and returns the index of the lowest score. A
/// tie goes to the city that comes first in the file.
///
/// With the travel time t and the arrival a = `clock` + t, the score is t if a is inside the city's
/// window, and otherwise −(t + M (a − latest)), where M is the `penalty`.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn score_cities(
    left: &mut Unvisited,
    instance: &Instance,
    here: u32,
    clock: f64,
    penalty: f64,
) -> usize {
    if let Distances::Plane { points, rounding } = instance.distances() {
        let (from, rounding) = (points[here as usize], *rounding);
        for (distance, &to) in left.scores.iter_mut().zip(&left.points) {
            *distance = rounding.distance(from, to);
        }
    } else {
        for (distance, &city) in left.scores.iter_mut().zip(&left.cities) {
            *distance = instance.distance(here, city);
        }
    }
    // Maps scores to integers of the same order, because the compiler vectorises an integer minimum.
    let ordered = |score: f64| {
        let bits = (score + 0.0).to_bits() as i64;
        bits ^ ((bits >> 63) & i64::MAX)
    };
    let (speed, mut lowest) = (instance.speed(0.0), i64::MAX);
    for ((score, &earliest), &latest) in
        left.scores.iter_mut().zip(&left.earliest).zip(&left.latest)
    {
        let travel = *score / speed;
        let arrival = clock + travel;
        let missed = -(travel + penalty * (arrival - latest.min(f64::MAX)));
        *score = if (earliest <= arrival) & (arrival <= latest) {
            travel
        } else {
            missed
        };
        lowest = lowest.min(ordered(*score));
    }
    if instance.has_missing_arcs() {
        // A city without an arc from here is the latest of all, so the formula would put it first.
        lowest = i64::MAX;
        for (score, &city) in left.scores.iter_mut().zip(&left.cities) {
            if !instance.has_arc(here, city) {
                *score = f64::INFINITY;
            }
            lowest = lowest.min(ordered(*score));
        }
    }
    let mut first = u64::MAX;
    for (index, (&score, &city)) in left.scores.iter().zip(&left.cities).enumerate() {
        let entry = u64::from(city) << 32 | index as u64;
        first = first.min(if ordered(score) == lowest {
            entry
        } else {
            u64::MAX
        });
    }
    first as u32 as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Random;
    use crate::thief::testing::{random_instance, with_extensions};

    #[test]
    fn the_greedy_tour_follows_the_papers_formula() {
        for seed in 0..100 {
            let random = &mut Random::new(seed);
            let mut instance = random_instance(random, 1 + seed as usize);
            if seed % 2 == 1 {
                instance = Instance::new(with_extensions(random, instance.parts().clone()));
            }
            let mut tours = GreedyTours::new(&instance, 1e4);
            let mut left: Vec<u32> = (1..instance.cities() as u32).collect();
            let (mut here, mut clock) = (0, instance.service(0));
            while !left.is_empty() {
                let score = |city: u32| {
                    let (travel, window) = (
                        instance.distance(here, city),
                        instance.relative_windows()[city as usize],
                    );
                    let on_time = (window.earliest..=window.latest).contains(&(clock + travel));
                    if !instance.has_arc(here, city) {
                        f64::INFINITY
                    } else if on_time {
                        travel
                    } else {
                        -(travel + 1e4 * (clock + travel - window.latest))
                    }
                };
                let next = *left
                    .iter()
                    .min_by(|&&a, &&b| score(a).total_cmp(&score(b)))
                    .unwrap();
                tours.visit_next(&instance);
                assert_eq!(tours.greedy.last(), Some(&next));
                clock = (clock + instance.distance(here, next))
                    .max(instance.relative_windows()[next as usize].earliest)
                    + instance.service(next);
                left.retain(|&city| city != next);
                here = next;
            }
            assert_eq!(tours.sorted.get(1), tours.greedy.get(1));
        }
    }
}
