//! The paper's algorithms written plainly: each candidate is a copy, the reference evaluator scores
//! it, and nothing can pause.

use crate::engine::{Problem, Random, Score};
use crate::thief::{Instance, Solution};

pub(super) const THETA: u64 = 40;
pub(super) const BETA: u64 = 7;
pub(super) const RHO: u64 = 1;
pub(super) const MU: f64 = 0.6;
pub(super) const Q: u64 = 3;
const C: f64 = 5.0;

pub(super) struct Plain<'a> {
    instance: &'a Instance,
    random: Random,
    pub(super) evaluations: u64,
    /// The best solution that was handed over, and the evaluations at which it improved.
    pub(super) answer: (Solution, Vec<u64>),
    /// Whether Pack is that of the baselines.
    strided: bool,
    /// The two literal readings.
    pub(super) keeps_scores: bool,
    pub(super) discards_x2: bool,
}

impl<'a> Plain<'a> {
    pub(super) fn new(instance: &'a Instance, seed: u64, start: &Solution) -> Self {
        Self {
            instance,
            random: Random::new(seed),
            evaluations: 1,
            answer: (start.clone(), vec![1]),
            strided: false,
            keeps_scores: false,
            discards_x2: false,
        }
    }

    fn beats(&self, one: &Solution, other: &Solution) -> bool {
        self.instance.score(one).beats(self.instance.score(other))
    }

    fn take_if_better(&self, current: &mut Solution, candidate: Solution) -> bool {
        let better = self.beats(&candidate, current);
        if better {
            *current = candidate;
        }
        better
    }

    fn offer(&mut self, solution: &Solution) {
        if self.beats(solution, &self.answer.0) {
            self.answer.0 = solution.clone();
            self.answer.1.push(self.evaluations);
        }
    }

    fn two_positions(&mut self) -> (usize, usize) {
        let mut positions: Vec<usize> = (1..self.instance.cities()).collect();
        let mut draw = || positions.remove(self.random.below(positions.len()));
        (draw(), draw())
    }

    /// For each city, the tour's distance from it home.
    fn distances_home(&self, tour: &[u32]) -> Vec<f64> {
        let legs: Vec<f64> = self.instance.legs(tour).collect();
        let mut distances = vec![0.0; tour.len()];
        for (position, &city) in tour.iter().enumerate() {
            distances[city as usize] = legs[position..].iter().rev().sum();
        }
        distances
    }

    fn by_falling_score(&self, alpha: f64, distances: &[f64]) -> Vec<usize> {
        let log = |value: f64| {
            libm::log(if value > 0.0 {
                value.min(1e300)
            } else {
                1e-300
            })
        };
        let score = |&item: &usize| {
            let item = self.instance.items()[item];
            alpha * log(item.profit / item.weight) - log(distances[item.city as usize])
        };
        let mut items: Vec<usize> = (0..self.instance.items().len()).collect();
        items.sort_by(|a, b| score(b).total_cmp(&score(a)));
        items
    }

    fn flipped(&self, solution: &Solution, item: usize) -> Option<Solution> {
        let mut candidate = solution.clone();
        candidate.picked[item] ^= true;
        self.instance.check(&candidate).ok().map(|()| candidate)
    }

    fn try_flips(&mut self, current: &mut Solution, items: Vec<usize>) -> bool {
        let mut gained = false;
        for item in items {
            if let Some(candidate) = self.flipped(current, item) {
                self.evaluations += 1;
                gained |= self.take_if_better(current, candidate);
            }
        }
        gained
    }

    fn items_along(&self, cities: &[u32]) -> Vec<usize> {
        let items = cities.iter().flat_map(|&city| self.instance.items_in(city));
        items.map(|&item| item as usize).collect()
    }

    fn pack(&mut self, tour: &[u32], alpha: f64, distances: &[f64]) -> Solution {
        let mut current = Solution::empty_handed(self.instance, tour.to_vec());
        let items = self.by_falling_score(alpha, distances);
        let (mut stride, mut rest) = (items.len() / 100, items.iter());
        self.evaluations += 1;
        if !self.strided || stride < 2 {
            self.try_flips(&mut current, items);
            return current;
        }
        while stride >= 2 {
            let (mut candidate, mut after) = (current.clone(), rest.clone());
            for _ in 0..stride {
                let longer = after.find_map(|&item| self.flipped(&candidate, item));
                candidate = longer.unwrap_or(candidate);
            }
            if candidate == current {
                break;
            }
            self.evaluations += 1;
            if self.take_if_better(&mut current, candidate) {
                rest = after;
            } else {
                stride /= 2;
            }
        }
        current
    }

    fn pack_iterative(&mut self, tour: &[u32]) -> Solution {
        let (instance, distances) = (self.instance, self.distances_home(tour));
        let mut pack = |alpha: f64| {
            let packed = self.pack(tour, alpha, &distances);
            self.offer(&packed);
            (alpha, instance.score(&packed), packed)
        };
        let (mut middle, mut delta) = (pack(C), 2.5);
        for _ in 0..Q {
            let (left, right) = (pack(middle.0 - delta), pack(middle.0 + delta));
            let close = |side: Score| (side.objective - middle.1.objective).abs() <= 0.1;
            let settled = close(left.1) && close(right.1);
            let side = if right.1.beats(left.1) { right } else { left };
            if side.1.beats(middle.1) {
                middle = side;
            }
            delta /= 2.0;
            if settled {
                break;
            }
        }
        middle.2
    }

    fn repack(&mut self, mut solution: Solution) -> Solution {
        let (picked, mut lateness) = (solution.picked.clone(), 0.0);
        let stops = self.instance.trip(&solution).stops;
        let on_time = stops.iter().take_while(|stop| {
            lateness += stop.lateness;
            lateness <= Score::FEASIBLE_UP_TO
        });
        let mut dropped = self.items_along(&solution.tour[..on_time.count()]);
        dropped.retain(|&item| picked[item]);
        // Within a city, Repack takes the items from last to first.
        let city = |item: usize| self.instance.items()[item].city;
        (dropped.chunk_by_mut(|&a, &b| city(a) == city(b))).for_each(<[usize]>::reverse);
        let mut added = self.by_falling_score(C, &self.distances_home(&solution.tour));
        added.retain(|&item| !picked[item]);
        self.try_flips(&mut solution, [dropped, added].concat());
        solution
    }

    fn operate(&mut self, operator: &str, repacks: bool, current: &mut Solution) {
        let mut distances = self.distances_home(&current.tour);
        let mut candidate = current.clone();
        for step in 1..=THETA {
            let (from, to) = self.two_positions();
            let city = candidate.tour[from];
            let before = distances.clone();
            if matches!(operator, "topo" | "itp") {
                candidate.tour[from.min(to)..=from.max(to)].reverse();
                let new = self.distances_home(&candidate.tour);
                let reversed = &candidate.tour[from.min(to)..=from.max(to)];
                for &city in if self.keeps_scores {
                    reversed
                } else {
                    &candidate.tour
                } {
                    distances[city as usize] = new[city as usize];
                }
                if !self.random.chance(MU) {
                    continue;
                }
            } else {
                candidate.tour.remove(from);
                candidate.tour.insert(to, city);
                distances[city as usize] = self.distances_home(&candidate.tour)[city as usize];
            }
            let (due, packs) = (step % BETA == 0, matches!(operator, "itp" | "iip"));
            if due && packs {
                candidate = self.pack(&candidate.tour, C, &distances);
            } else {
                self.evaluations += 1;
            }
            if !self.take_if_better(current, candidate.clone()) {
                if due && repacks && !packs {
                    let repaired = self.repack(candidate);
                    self.take_if_better(current, repaired);
                }
                if !self.keeps_scores {
                    let old = if due {
                        self.distances_home(&current.tour)
                    } else {
                        before
                    };
                    distances[city as usize] = old[city as usize];
                }
            }
            candidate = current.clone();
        }
    }

    /// Algorithm 1, for so many main loops.
    pub(super) fn dsea(&mut self, operators: [&str; 2], repacks: bool, h: usize, loops: usize) {
        let (mut best, mut k) = (self.answer.0.clone(), 0);
        let first = self.pack_iterative(&best.tour);
        self.take_if_better(&mut best, first);
        for _ in 0..loops {
            let mut current = best.clone();
            if k > RHO {
                let swaps = 1 + self.random.below(h) as u64;
                for _ in 0..swaps {
                    let (one, other) = self.two_positions();
                    current.tour.swap(one, other);
                }
                self.evaluations += swaps.div_ceil(256);
            }
            for operator in operators {
                self.operate(operator, repacks, &mut current);
            }
            self.offer(&current);
            let answer = self.answer.clone();
            let packed = self.pack_iterative(&current.tour);
            let mut gained = self.take_if_better(&mut best, current);
            gained |= self.beats(&packed, &best);
            if self.discards_x2 {
                self.answer = answer;
            } else {
                self.take_if_better(&mut best, packed);
            }
            k = if gained { 1 } else { k + 1 };
        }
    }

    /// Tour initialisation on an instance without windows.
    pub(super) fn initial_tours(&mut self) {
        let instance = self.instance;
        let by_distance = |from: u32, cities: &mut [u32]| {
            cities.sort_unstable();
            cities.sort_by(|&a, &b| {
                instance
                    .distance(from, a)
                    .total_cmp(&instance.distance(from, b))
            });
        };
        let mut sorted = instance.first_solution();
        by_distance(0, &mut sorted.tour[1..]);
        let mut greedy = sorted.clone();
        for next in 1..instance.cities() {
            by_distance(greedy.tour[next - 1], &mut greedy.tour[next..]);
        }
        for mut solution in [sorted, greedy] {
            for _ in 0..2 {
                self.evaluations += 1;
                self.offer(&solution);
                solution.tour[1..].reverse();
            }
        }
    }

    fn insertion(&mut self, current: &mut Solution) -> bool {
        let (cities, mut gained) = (current.tour.len(), false);
        for from in (1..cities).rev() {
            let mut candidate = current.clone();
            for to in from + 1..cities {
                candidate.tour.swap(to - 1, to);
                self.evaluations += 1;
                gained |= self.take_if_better(current, candidate.clone());
            }
            self.offer(current);
        }
        gained
    }

    /// S4, or with `flips` C5 up to its first restart.
    pub(super) fn baseline(&mut self, flips: bool) {
        self.strided = true;
        let start = self.answer.0.clone();
        let mut current = self.pack_iterative(&start.tour);
        self.take_if_better(&mut current, start);
        loop {
            let mut items = self.items_along(if flips { &current.tour } else { &[] });
            items.reverse();
            let gained = self.try_flips(&mut current, items);
            self.offer(&current);
            if !self.insertion(&mut current) && !gained {
                return;
            }
        }
    }
}
