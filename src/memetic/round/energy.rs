//! What the annealing of a round minimises.
//!
//! With the rent R, the surcharge on travel S and the price of time warp P, the energy is
//!
//! ```text
//! −profit + R × duration + S × travel + P × warp + L(end − deadline) + L(weight − capacity).
//! ```
//!
//! Each L is an augmented Lagrangian (Hestenes, 1969) with a multiplier λ and a stiffness κ of its own:
//! L(x) = max(0, λ + κx)² / 2κ. It lets the search trade single items and stops across a limit, where a
//! hard limit would need two changes at once.

use serde::{Deserialize, Serialize};

use super::tour::Totals;
use crate::thief::segment::larger;

/// A limit on the end of the trip, or on the weight.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Limit {
    pub(super) bound: f64,
    pub(super) multiplier: f64,
    pub(super) stiffness: f64,
}

impl Limit {
    /// What one more unit costs at `value`.
    #[inline(always)]
    pub(super) fn price(self, value: f64) -> f64 {
        larger(self.multiplier + self.stiffness * (value - self.bound), 0.0)
    }

    #[inline(always)]
    fn cost(self, value: f64) -> f64 {
        let price = self.price(value);
        price * price / (2.0 * self.stiffness)
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Prices {
    pub(super) rent: f64,
    pub(super) travel: f64,
    pub(super) warp: f64,
    pub(super) deadline: Limit,
    pub(super) capacity: Limit,
    /// Whether no change may take the tour further beyond a limit. The limits then cost nothing else.
    pub(super) is_strict: bool,
}

impl Prices {
    /// What one more unit of travel costs, unless a wait absorbs it.
    #[inline]
    pub(super) fn of_time(&self, totals: &Totals) -> f64 {
        self.rent + self.travel + self.deadline.price(totals.end)
    }

    /// By how much the energy of `new` is above that of `old`.
    #[inline(always)]
    pub(super) fn difference(&self, old: &Totals, new: &Totals) -> f64 {
        let linear = old.profit - new.profit
            + self.rent * (new.duration - old.duration)
            + self.travel * (new.travel - old.travel)
            + self.warp * (new.warp - old.warp);
        let limits = [
            (self.deadline, old.end, new.end),
            (self.capacity, old.weight, new.weight),
        ];
        let mut sum = linear;
        for (limit, old, new) in limits {
            sum += if self.is_strict {
                let beyond = |value: f64| larger(value - limit.bound, 0.0);
                1e100 * (beyond(new) - beyond(old))
            } else {
                limit.cost(new) - limit.cost(old)
            };
        }
        sum
    }
}
