//! What the search pays for time, lateness and weight.
//!
//! With the rates R for all time, S for travel and P for time warp, the energy of a solution is
//!
//! ```text
//! −profit + R × duration + S × travel + P × warp + L(end − deadline) + L(weight − capacity).
//! ```
//!
//! Each L is an augmented Lagrangian (Hestenes, 1969) with a multiplier λ and a stiffness κ of its own:
//! L(x) = (max(0, λ + κx)² − λ²) / 2κ. It lets the search trade single items and stops across a limit,
//! where a hard limit would need two changes at once.

use serde::{Deserialize, Serialize};

use crate::memetic::route::Summary;
use crate::thief::segment::larger;

/// The capacity or the return deadline.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Limit {
    pub(crate) bound: f64,
    /// The Lagrange multiplier: the price of one more unit when the limit is just reached.
    pub(crate) multiplier: f64,
    /// How fast that price rises. It is 0 for a hard limit.
    pub(crate) stiffness: f64,
}

impl Limit {
    pub(crate) fn is_hard(self) -> bool {
        self.stiffness == 0.0
    }

    /// The price of one more unit at `value`. A hard limit gives its multiplier, as a guide.
    #[inline]
    pub(crate) fn price(self, value: f64) -> f64 {
        larger(self.multiplier + self.stiffness * (value - self.bound), 0.0)
    }

    /// The energy of `value`. Each unit beyond a hard limit costs `overrun`.
    #[inline]
    fn cost(self, value: f64, overrun: f64) -> f64 {
        if value <= self.bound && (self.multiplier == 0.0 || self.is_hard()) {
            0.0
        } else if self.is_hard() {
            overrun * (value - self.bound)
        } else {
            let price = self.price(value);
            (price - self.multiplier) * (price + self.multiplier) / (2.0 * self.stiffness)
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Penalties {
    pub(crate) rent: f64,
    /// A surcharge on travel, which prefers a short way to a long one that ends in the same wait.
    pub(crate) detour: f64,
    /// The price of time warp, and of time beyond a hard deadline.
    pub(crate) lateness: f64,
    pub(crate) capacity: Limit,
    pub(crate) deadline: Limit,
    /// Only a trip with a missing arc travels for this long.
    pub(crate) horizon: f64,
}

impl Penalties {
    /// The price of a unit of time on the road.
    #[inline]
    pub(crate) fn travel(&self) -> f64 {
        self.rent + self.detour
    }

    /// The energy of the time of a whole `trip`.
    #[inline]
    pub(crate) fn for_time(&self, trip: Summary) -> f64 {
        // Missing arcs count in whole steps, so that they leave the price of all other legs as it is.
        let missing = if trip.travel < self.horizon {
            0.0
        } else {
            self.horizon * (trip.travel / self.horizon).floor()
        };
        self.rent * trip.duration
            + self.detour * trip.travel
            + self.lateness * (trip.warp + missing)
            + self.deadline.cost(trip.earliest, self.lateness)
    }

    /// What the deadline adds to the price of time, for a trip that ends at `end`.
    pub(crate) fn for_ending_later(&self, end: f64) -> f64 {
        if self.deadline.is_hard() && end > self.deadline.bound {
            self.lateness
        } else {
            self.deadline.price(end)
        }
    }

    #[inline]
    pub(crate) fn for_weight(&self, weight: f64) -> f64 {
        self.capacity.cost(weight, f64::INFINITY)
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
