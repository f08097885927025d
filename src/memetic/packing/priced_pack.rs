//! Packing by marginal cost: an item is picked if it earns more than carrying it home costs.
//!
//! That cost depends on the load. Without windows the surrogate's policy gives it. With windows the tour
//! is packed backwards from a guess of the final weight, and the guess is bisected until the packing
//! fits and makes the thief no later.

use serde::{Deserialize, Serialize};

use super::policy_pack;
use super::surrogate::Surrogate;
use crate::engine::{Problem, Score, Turn};
use crate::memetic::SearchData;
use crate::memetic::penalised::{ItemsByRatio, Speed};
use crate::memetic::route::{END, Leg, open_window};
use crate::thief::{Instance, Solution};

/// The steps of the bisection on the final weight.
const BISECTIONS: usize = 20;
/// The capacity counts as binding once this share of it is used.
const BINDING_SHARE: f64 = 0.9;
/// A step of the bisection is charged one evaluation for this many cities.
const CITIES_PER_EVALUATION: usize = 16;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PackedTour {
    pub(crate) solution: Solution,
    pub(crate) score: Score,
    /// The Lagrange multiplier of the capacity; 0 if that does not bind.
    pub(crate) multiplier: f64,
}

impl PackedTour {
    pub(crate) fn new(instance: &Instance, solution: Solution, multiplier: f64) -> Self {
        Self {
            score: instance.score(&solution),
            solution,
            multiplier,
        }
    }

    /// Takes `picked` if this tour visits its cities and does better with it. After a small change
    /// of the tour, a packing that the dynamic program has refined often beats a new one.
    pub(crate) fn keep_better_packing(self, data: SearchData<'_>, picked: &[bool]) -> Self {
        let solution = Solution {
            tour: self.solution.tour.clone(),
            picked: picked.to_vec(),
        };
        match data.instance.score(&solution) {
            score if score.beats(self.score) && data.instance.check(&solution).is_ok() => Self {
                solution,
                score,
                ..self
            },
            _ => self,
        }
    }
}

struct Packer<'a> {
    instance: &'a Instance,
    by_ratio: &'a ItemsByRatio,
    tour: &'a [u32],
    legs: Vec<f64>,
    rent: f64,
    /// By position, under the last guess.
    prices: Vec<f64>,
    weights: Vec<f64>,
}

/// Packs `tour`, charges for it and offers the result.
pub(crate) fn pack(
    data: SearchData<'_>,
    tour: Vec<u32>,
    turn: &mut Turn<'_, Solution>,
) -> PackedTour {
    let packed = if data.instance.has_windows() {
        let cost = (BISECTIONS * tour.len().div_ceil(CITIES_PER_EVALUATION)) as u64;
        turn.charge(cost);
        let priced = bisect(data, tour, data.instance.rent());
        // Where the thief waits for windows to open, the time that a load costs him is free.
        if priced.score.is_feasible() && data.instance.trip(&priced.solution).waiting > 0.0 {
            turn.charge(cost);
            let free = bisect(data, priced.solution.tour.clone(), 0.0);
            if free.score.beats(priced.score) {
                free
            } else {
                priced
            }
        } else {
            priced
        }
    } else {
        pack_ignoring_windows(data, tour, turn)
    };
    data.offer(turn, packed.score, &packed.solution);
    packed
}

/// The best packing of `tour` if it had no windows, which may make the thief late.
pub(crate) fn pack_ignoring_windows(
    data: SearchData<'_>,
    tour: Vec<u32>,
    turn: &mut Turn<'_, Solution>,
) -> PackedTour {
    let mut surrogate = policy_pack::fitted(data, &tour);
    pack_by(data, tour, &mut surrogate, turn)
}

/// Packs `tour` by the policy of a surrogate that is fitted to it, and charges for it.
pub(crate) fn pack_by(
    data: SearchData<'_>,
    tour: Vec<u32>,
    surrogate: &mut Surrogate,
    turn: &mut Turn<'_, Solution>,
) -> PackedTour {
    let solution = policy_pack::pack(data, tour, surrogate, turn);
    PackedTour::new(data.instance, solution, surrogate.multiplier)
}

/// Packs `tour` and its reverse, and returns the better.
pub(crate) fn pack_better_way(
    data: SearchData<'_>,
    tour: Vec<u32>,
    turn: &mut Turn<'_, Solution>,
) -> PackedTour {
    let mut reverse = tour.clone();
    reverse[1..].reverse();
    let [ahead, back] = [tour, reverse].map(|tour| pack(data, tour, turn));
    if back.score.beats(ahead.score) {
        back
    } else {
        ahead
    }
}

/// The packing for the price of time `rent`. It makes the thief no later than with an empty knapsack.
fn bisect(data: SearchData<'_>, tour: Vec<u32>, rent: f64) -> PackedTour {
    let (instance, by_ratio) = (data.instance, data.by_ratio);
    let legs = instance.legs(&tour).collect();
    let by_position = vec![0.0; tour.len()];
    let mut packer = Packer {
        instance,
        by_ratio,
        tour: &tour,
        legs,
        rent,
        prices: by_position.clone(),
        weights: by_position,
    };
    let (capacity, unavoidable) = (instance.safe_capacity(), packer.lateness());
    // From 0 to 1 the guessed weight grows to the capacity; from 1 to 2 the multiplier does, without bound.
    let guess = |at: f64| {
        let multiplier = by_ratio.mean_ratio() * (at - 1.0).max(0.0) / (2.0 - at);
        (capacity * at.min(1.0), multiplier)
    };
    let (mut heavy, mut light) = (0.0, 2.0);
    for _ in 0..BISECTIONS {
        let at = f64::midpoint(heavy, light);
        let (weight, multiplier) = guess(at);
        let holds =
            packer.pack_backwards(weight, multiplier) <= weight && packer.lateness() <= unavoidable;
        *(if holds { &mut light } else { &mut heavy }) = at;
    }
    let mut picked = vec![false; instance.items().len()];
    let (weight, multiplier) = guess(light);
    if multiplier.is_finite() {
        packer.pack_backwards(weight, multiplier);
        for (&city, &price) in tour.iter().zip(&packer.prices) {
            by_ratio.pick_paying(city, price, &mut picked);
        }
    }
    let binds = packer.weights.iter().sum::<f64>() > BINDING_SHARE * capacity;
    let multiplier = Some(multiplier).filter(|m| m.is_finite()).unwrap_or(0.0);
    PackedTour::new(
        instance,
        Solution { tour, picked },
        if binds { multiplier } else { 0.0 },
    )
}

impl Packer<'_> {
    /// Returns the weight that gets picked if the thief comes home with `final_weight`.
    fn pack_backwards(&mut self, final_weight: f64, multiplier: f64) -> f64 {
        let speed = Speed::of(self.instance);
        let (mut picked, mut price) = (0.0, multiplier);
        for position in (0..self.tour.len()).rev() {
            let pace = speed.pace((final_weight - picked).max(0.0));
            price += speed.weight_price(self.rent * self.legs[position] * pace, pace);
            self.prices[position] = price;
            self.weights[position] = self.by_ratio.paying(self.tour[position], price).weight;
            picked += self.weights[position];
        }
        picked
    }

    /// The summed lateness.
    fn lateness(&self) -> f64 {
        let (mut clock, mut load, mut lateness) = (0.0, 0.0, 0.0);
        for (position, &city) in self.tour.iter().enumerate() {
            load += self.weights[position];
            let (service, travel) = (
                self.instance.service(city),
                self.legs[position] / self.instance.speed(load),
            );
            let next = self.tour.get(position + 1).copied().unwrap_or(END);
            let window = open_window(self.instance, next, clock + service + travel);
            let visit = Leg { service, window }.visit(clock, travel);
            (clock, lateness) = (visit.clock + visit.warp, lateness + visit.warp);
        }
        lateness
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Random;
    use crate::memetic::testing::with_data;
    use crate::thief::testing::{random_instance, random_solution};

    #[test]
    fn the_packing_fits_and_keeps_a_feasible_tour_feasible() {
        let mut random = Random::new(1);
        for round in 0..300 {
            let instance = random_instance(&mut random, 1 + round % 20);
            let tour = random_solution(&mut random, &instance).tour;
            let empty = instance.score(&Solution::empty_handed(&instance, tour.clone()));
            let packed = with_data(&instance, |data| bisect(data, tour, data.rent)).solution;
            assert_eq!(instance.check(&packed), Ok(()));
            assert!(instance.score(&packed).is_feasible() || !empty.is_feasible());
        }
    }
}
