//! A solution whose packing changes while its tour stays.

use serde::{Deserialize, Serialize};

use super::blocks::Blocks;
use super::evaluator::Evaluator;
use super::flips::FlipOutcome;
use crate::engine::Score;
use crate::thief::{Instance, Solution};

/// How much of a knapsack's cache is up to date.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Cached {
    #[default]
    Nothing,
    Tour,
    All,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Knapsack {
    solution: Solution,
    /// Running sums, saved because their rounding depends on the order of the flips.
    profit: f64,
    weight: f64,
    #[serde(skip)]
    cached: Cached,
    /// The weight picked in each city.
    #[serde(skip)]
    weights: Vec<f64>,
    /// The exact score, if it has been worked out since the last change.
    #[serde(skip)]
    score: Option<Score>,
    #[serde(skip)]
    blocks: Blocks,
}

impl Knapsack {
    pub(crate) fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Lends the tour to be replaced. [`Self::empty`] or [`Self::fill`] comes next.
    pub(crate) fn tour_mut(&mut self) -> &mut Vec<u32> {
        self.cached = Cached::Nothing;
        &mut self.solution.tour
    }

    pub(crate) fn empty(&mut self, instance: &Instance) {
        self.solution.picked.clear();
        self.solution.picked.resize(instance.items().len(), false);
        (self.profit, self.weight) = (0.0, 0.0);
        self.forget_packing();
    }

    /// Takes `picked` as the packing.
    pub(crate) fn fill(&mut self, instance: &Instance, picked: &[bool]) {
        self.empty(instance);
        self.solution.picked.copy_from_slice(picked);
        for (item, &picked) in instance.items().iter().zip(picked) {
            self.profit += item.profit * f64::from(u8::from(picked));
            self.weight += item.weight * f64::from(u8::from(picked));
        }
    }

    /// The weight that may still be added.
    #[inline]
    pub(crate) fn free_capacity(&self, instance: &Instance) -> f64 {
        instance.safe_capacity() - self.weight
    }

    pub(crate) fn score(&mut self, evaluator: &Evaluator) -> Score {
        self.prepare(evaluator);
        let score = self.score.unwrap_or_else(|| self.evaluate(evaluator));
        *self.score.insert(score)
    }

    /// How many positions of the tour come before the first city that is reached late.
    pub(crate) fn positions_on_time(&mut self, evaluator: &Evaluator) -> usize {
        self.prepare(evaluator);
        evaluator.positions_on_time(&self.solution.tour, &self.weights)
    }

    /// Drops `item` if it is picked and else adds it, for which there must be room. Keeps the change
    /// if it improves the solution, and returns whether it did.
    #[inline]
    pub(crate) fn try_flip(&mut self, evaluator: &Evaluator, item: u32) -> bool {
        if !evaluator.fast {
            return self.try_flips(evaluator, &[item]);
        }
        self.prepare(evaluator);
        let flipped = evaluator.instance.items()[item as usize];
        let sign = self.sign(item);
        let (gain, weight) = (sign * flipped.profit, sign * flipped.weight);
        match self
            .blocks
            .try_load(evaluator, flipped.city, weight, self.profit, gain)
        {
            FlipOutcome::Loses => false,
            FlipOutcome::TooClose => self.try_flips(evaluator, &[item]),
            FlipOutcome::Wins => {
                self.flip(evaluator.instance, item);
                self.score = None;
                true
            }
        }
    }

    /// Like [`Self::try_flip`] for several items as one candidate, which is evaluated in full.
    pub(crate) fn try_flips(&mut self, evaluator: &Evaluator, items: &[u32]) -> bool {
        let (current, sums) = (self.score(evaluator), (self.profit, self.weight));
        items
            .iter()
            .for_each(|&item| self.flip(evaluator.instance, item));
        let score = self.evaluate(evaluator);
        let better = score.beats(current);
        if better {
            self.score = Some(score);
            if evaluator.fast {
                self.blocks
                    .load(evaluator, &self.solution.tour, &self.weights);
            }
        } else {
            items
                .iter()
                .for_each(|&item| self.flip(evaluator.instance, item));
            (self.profit, self.weight) = sums;
        }
        better
    }

    #[inline]
    fn sign(&self, item: u32) -> f64 {
        if self.solution.picked[item as usize] {
            -1.0
        } else {
            1.0
        }
    }

    #[inline]
    fn flip(&mut self, instance: &Instance, item: u32) {
        let (flipped, sign) = (instance.items()[item as usize], self.sign(item));
        self.solution.picked[item as usize] ^= true;
        self.profit += sign * flipped.profit;
        self.weight += sign * flipped.weight;
        self.weights[flipped.city as usize] =
            instance.weight_in(flipped.city, &self.solution.picked);
    }

    fn evaluate(&self, evaluator: &Evaluator) -> Score {
        let onward = &self.solution.tour[1..];
        if evaluator.fast {
            let (instance, weights) = (evaluator.instance, &self.weights);
            let home = if instance.has_service() {
                self.blocks.travel::<true>(instance, onward, weights)
            } else {
                self.blocks.travel::<false>(instance, onward, weights)
            };
            home.score(instance, self.profit)
        } else {
            evaluator.evaluate(onward, &self.weights, self.profit)
        }
    }

    fn forget_packing(&mut self) {
        self.score = None;
        if self.cached == Cached::All {
            self.cached = Cached::Tour;
        }
    }

    #[inline]
    fn prepare(&mut self, evaluator: &Evaluator) {
        if self.cached != Cached::All {
            self.refresh(evaluator);
        }
    }

    #[cold]
    fn refresh(&mut self, evaluator: &Evaluator) {
        evaluator.weigh_cities(&self.solution, &mut self.weights);
        if evaluator.fast {
            if self.cached == Cached::Nothing {
                self.blocks.lay_out(evaluator.instance, &self.solution.tour);
            }
            self.blocks
                .load(evaluator, &self.solution.tour, &self.weights);
        }
        (self.cached, self.score) = (Cached::All, None);
    }
}
