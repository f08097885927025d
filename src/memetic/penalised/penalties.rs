//! What the search pays for time, lateness and weight.

use serde::{Deserialize, Serialize};

use crate::memetic::route::TimeRates;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Penalties {
    pub(crate) time: TimeRates,
    pub(crate) capacity: f64,
    /// The capacity's Lagrange multiplier: the price of a unit of weight when the knapsack is just full.
    pub(crate) multiplier: f64,
    /// How fast that price rises with the weight.
    pub(crate) stiffness: f64,
    /// Whether the capacity is a hard constraint.
    pub(crate) strict: bool,
}

impl Penalties {
    /// The price of one more unit in a knapsack that holds `weight`.
    #[inline]
    pub(crate) fn multiplier_at(&self, weight: f64) -> f64 {
        let price = self.multiplier + self.stiffness * (weight - self.capacity);
        if price > 0.0 { price } else { 0.0 }
    }

    /// The augmented Lagrangian of the capacity, whose slope is [`Self::multiplier_at`].
    #[inline]
    pub(crate) fn for_weight(&self, weight: f64) -> f64 {
        if self.strict {
            return if weight <= self.capacity {
                0.0
            } else {
                f64::INFINITY
            };
        }
        let price = self.multiplier_at(weight);
        (price - self.multiplier) * (price + self.multiplier) / (2.0 * self.stiffness)
    }

    /// The energy of making a knapsack of `weight` heavier by `added`.
    #[inline]
    pub(crate) fn for_adding(&self, weight: f64, added: f64) -> f64 {
        if added == 0.0 {
            0.0
        } else {
            self.for_weight(weight + added) - self.for_weight(weight)
        }
    }
}
