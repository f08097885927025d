//! Orders the items by falling score (p/w)^α / d. Here p is an item's profit, w its weight, and d the
//! distance along the tour from its city to home.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::context::OperatorContext;
use crate::thief::{Instance, Item};

/// Scores are compared by their logarithms, so that a new α needs no exponentiation.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct ItemOrder {
    alpha: f64,
    /// ln d for each city.
    log_distances: Vec<f64>,
    /// A sort key for each item, best first. The high bits hold the score, and the low bits the item.
    #[serde(skip)]
    keys: Vec<u64>,
    #[serde(skip)]
    item_mask: u64,
    #[serde(skip)]
    sorted: bool,
    #[serde(skip)]
    log_ratios: Option<Arc<LogRatios>>,
}

/// ln (p/w) for each item.
#[derive(Debug)]
struct LogRatios(Vec<f64>);

impl ItemOrder {
    pub(crate) fn set_alpha(&mut self, alpha: f64) {
        self.sorted &= alpha == self.alpha;
        self.alpha = alpha;
    }

    /// Scores the items of all cities for `tour`.
    pub(crate) fn measure(&mut self, instance: &Instance, tour: &[u32]) {
        self.log_distances.resize(tour.len(), 0.0);
        let (mut distance, mut next) = (0.0, 0);
        for &city in tour.iter().rev() {
            distance += instance.distance(city, next);
            self.log_distances[city as usize] = finite_log(distance);
            next = city;
        }
        self.sorted = false;
    }

    /// Scores the items of all cities, from each city's distance home.
    pub(crate) fn set_distances(&mut self, distances: &[f64]) {
        self.log_distances.clear();
        self.log_distances
            .extend(distances.iter().map(|&distance| finite_log(distance)));
        self.sorted = false;
    }

    /// Scores the items of the first city of `rest`, which is the end of a tour.
    pub(crate) fn measure_first(&mut self, instance: &Instance, rest: &[u32]) {
        let onward = rest[1..].iter().chain(&[0]);
        let distance = rest
            .iter()
            .zip(onward)
            .map(|(&from, &to)| instance.distance(from, to));
        self.log_distances[rest[0] as usize] = finite_log(distance.sum());
        self.sorted = false;
    }

    /// The items from rank `first` on, as of the last [`Self::sort`].
    #[inline]
    pub(crate) fn from(&self, first: usize) -> impl Iterator<Item = u32> {
        self.keys[first..]
            .iter()
            .map(|key| (key & self.item_mask) as u32)
    }

    /// Brings the order up to date. Of two items with the same score, the first in the file leads.
    pub(crate) fn sort(&mut self, context: &OperatorContext) {
        if std::mem::replace(&mut self.sorted, true) {
            return;
        }
        let items = context.instance.items();
        let log_ratio = |item: &Item| finite_log(item.profit / item.weight);
        let build = || {
            context
                .turn
                .shared(0, || LogRatios(items.iter().map(log_ratio).collect()))
        };
        let log_ratios = &self.log_ratios.get_or_insert_with(build).0;
        if self.keys.is_empty() {
            self.keys.extend(0..items.len() as u64);
            self.item_mask = items.len().next_power_of_two() as u64 - 1;
        }
        for key in &mut self.keys {
            let item = (*key & self.item_mask) as usize;
            let score =
                self.alpha * log_ratios[item] - self.log_distances[items[item].city as usize];
            *key = falling(score) & !self.item_mask | item as u64;
        }
        sort_again(&mut self.keys);
    }
}

/// The logarithm of `value` clamped to 1e-300..1e300, so that a weight, profit or distance of 0 still
/// gives a finite score.
fn finite_log(value: f64) -> f64 {
    libm::log(if value > 1e-300 {
        value.min(1e300)
    } else {
        1e-300
    })
}

/// An integer that falls as `score` rises.
#[inline]
fn falling(score: f64) -> u64 {
    let bits = score.to_bits() as i64;
    (bits ^ (!(bits >> 63) & i64::MAX)) as u64
}

/// Sorts keys that were in order before their scores changed. Most changes are small, so this is an
/// insertion sort. It falls back on a full sort once the keys have moved too far.
fn sort_again(keys: &mut [u64]) {
    let mut moved = 0;
    for end in 1..keys.len() {
        let (key, mut place) = (keys[end], end);
        while place > 0 && keys[place - 1] > key {
            keys[place] = keys[place - 1];
            place -= 1;
        }
        keys[place] = key;
        moved += end - place;
        if moved > 32 + 4 * end {
            return keys.sort_unstable();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Random;

    #[test]
    fn keys_sort_by_falling_score_however_far_they_have_moved() {
        let mut random = Random::new(1);
        for spread in [0.0, 3.0, 30.0, 3000.0] {
            let mut scores: Vec<f64> = (0..200)
                .map(|rank| f64::from(100 - rank) + spread * random.unit())
                .collect();
            let mut keys: Vec<u64> = scores.iter().map(|&score| falling(score)).collect();
            sort_again(&mut keys);
            scores.sort_by(|a, b| b.total_cmp(a));
            assert!(scores.into_iter().map(falling).eq(keys));
        }
    }
}
