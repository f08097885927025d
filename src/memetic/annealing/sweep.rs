//! The order in which a run's trials visit the positions of the tour.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Sweep {
    /// In rising order. Home is never among them.
    positions: Vec<u32>,
    next: usize,
    /// What the sampling of the last sweep has left over.
    remainder: f64,
}

impl Sweep {
    /// Plans the next sweep over a tour of `stops`. Each position comes up in proportion to its `weight`.
    pub(super) fn plan(&mut self, stops: usize, weight: impl Fn(usize) -> f64) {
        let weights = Vec::from_iter((1..stops.max(2)).map(weight));
        let mean = weights.iter().sum::<f64>() / weights.len() as f64;

        // Systematic sampling. The remainder moves on by the golden ratio, so that light positions take turns.
        self.positions.clear();
        for (position, weight) in (1..).zip(weights) {
            self.remainder += if mean > 0.0 { weight / mean } else { 1.0 };
            while self.remainder >= 0.5 {
                self.positions.push(position);
                self.remainder -= 1.0;
            }
        }
        self.remainder = (self.remainder + 0.5 + 0.618).fract() - 0.5;
    }

    #[inline]
    pub(super) fn advance(&mut self) -> usize {
        self.next = if self.next + 1 < self.positions.len() {
            self.next + 1
        } else {
            0
        };
        self.positions
            .get(self.next)
            .map_or(1, |&position| position as usize)
    }
}
