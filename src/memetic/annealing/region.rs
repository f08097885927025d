//! The cities that a run works on, and its sweep over them.

use serde::{Deserialize, Serialize};

use crate::memetic::penalised::PenalisedSolution;
use crate::tsp::neighbours::Neighbours;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Region {
    /// Empty for the whole tour.
    cities: Vec<u32>,
    /// Where they stood at the last update, in order. Home is never among them.
    positions: Vec<u32>,
    next: usize,
    /// How many cities those are.
    len: usize,
    /// Of the sampling.
    remainder: f64,
}

impl Region {
    pub(crate) fn everywhere() -> Self {
        Self::of(Vec::new())
    }

    pub(crate) fn of(mut cities: Vec<u32>) -> Self {
        cities.retain(|&city| city != 0);
        Self {
            cities,
            positions: Vec::new(),
            next: 0,
            len: 0,
            remainder: 0.0,
        }
    }

    /// About `count` cities, by breadth-first search over the neighbour lists from `centre`.
    pub(crate) fn around(centre: u32, count: usize, neighbours: &Neighbours) -> Self {
        let (mut cities, mut seen) = (vec![centre], std::collections::HashSet::from([centre]));
        let mut expanded = 0;
        while let Some(&city) = cities.get(expanded).filter(|_| cities.len() < count) {
            let reached = neighbours.of(city).iter().map(|other| other.city);
            cities.extend(reached.filter(|&other| seen.insert(other)));
            expanded += 1;
        }
        Self::of(cities)
    }

    /// Plans the next sweep, in which each position comes up in proportion to its `weight`.
    pub(super) fn locate(&mut self, current: &PenalisedSolution, weight: impl Fn(usize) -> f64) {
        let position = |&city: &u32| current.position[city as usize];
        let mut positions: Vec<u32> = self.cities.iter().map(position).collect();
        positions.sort_unstable();
        if positions.is_empty() {
            positions.extend(1..current.stops() as u32);
        }
        self.len = positions.len();
        let weights: Vec<f64> = positions.iter().map(|&at| weight(at as usize)).collect();
        let mean = weights.iter().sum::<f64>() / self.len as f64;
        // Systematic sampling. The remainder moves on by the golden ratio, so that light positions take turns.
        self.positions.clear();
        for (position, weight) in positions.into_iter().zip(weights) {
            self.remainder += if mean > 0.0 { weight / mean } else { 1.0 };
            while self.remainder >= 0.5 {
                self.positions.push(position);
                self.remainder -= 1.0;
            }
        }
        self.remainder = (self.remainder + 0.5 + 0.618).fract() - 0.5;
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn sweep(&mut self) -> usize {
        self.next = if self.next + 1 < self.positions.len() {
            self.next + 1
        } else {
            0
        };
        self.positions[self.next] as usize
    }
}
