//! How a run adapts its penalties.
//!
//! The multipliers of the capacity and the deadline follow the method of multipliers (Hestenes, 1969).
//! The price of lateness is multiplied or divided by a constant, as in Cordeau, Laporte and Mercier (2001).
//! Prices of time are given here as multiples of the run's usual one.

use super::{Annealing, Goal};
use crate::memetic::SearchData;

/// An update moves each multiplier by this share of the way to its limit's present price.
const MULTIPLIER_RATE: f64 = 0.3;
/// An update moves the deadline's multiplier that later runs begin with by this share of the way to its own.
const DEADLINE_PRICE_RATE: f64 = 0.02;
/// The greatest multiplier of a deadline, which would grow for ever if no trip can meet it.
const MAX_DEADLINE_MULTIPLIER: f64 = 1e3;
/// A start that passes the deadline has to shed its overrun during this share of the cooling. All at once,
/// it would drop whichever stops the sweep met first.
const SHEDDING_SHARE: f64 = 0.3;
/// An update raises or lowers the price of lateness by this share.
const LATENESS_RATE: f64 = 0.1;
/// That price rises if lateness costs more than this share of the temperature for each city.
const TOLERATED_LATENESS: f64 = 0.3;
/// The least price of lateness. A lower one shapes the tour for a load that it cannot carry.
const MIN_LATENESS: f64 = 2.0;
/// The same without items, where cheap lateness leads from one order to another.
const MIN_LATENESS_WITHOUT_ITEMS: f64 = 0.2;
/// The cap on the price of lateness when a run begins. A higher one freezes the start's lateness.
const MAX_LATENESS: f64 = 30.0;
/// The same cap throughout a run that only has to get on time.
const MAX_LATENESS_IN_REPAIR: f64 = 5.0;
/// The cap grows by this factor while cooling, and again for the final descent.
const CAP_GROWTH: f64 = 1e3;
/// The first surcharge on travel, where time that is saved makes room for more load or more stops.
const DETOUR: f64 = 0.3;
/// The share of that surcharge that is left at the end of a run.
const FINAL_DETOUR: f64 = 1e-3;

impl Annealing {
    /// Moves each multiplier towards the value that just meets its limit, and the price of lateness
    /// towards one that keeps lateness in proportion to the temperature.
    pub(super) fn adapt_penalties(&mut self, data: SearchData<'_>, cooled: f64) {
        let (instance, scale, current) = (data.instance, self.scales.time, &self.current);
        let mut penalties = current.penalties;
        let is_descending = penalties.capacity.is_hard();

        let deadline = (instance.deadline() - instance.departure()).min(f64::MAX);
        penalties.deadline.bound =
            deadline + self.overrun * (1.0 - cooled / SHEDDING_SHARE).max(0.0);
        for (limit, value) in [
            (&mut penalties.capacity, current.weight()),
            (&mut penalties.deadline, current.trip.earliest),
        ] {
            limit.multiplier += MULTIPLIER_RATE * (limit.price(value) - limit.multiplier);
        }
        let mut lateness = current.lateness(instance);
        if !penalties.deadline.is_hard() {
            penalties.deadline.multiplier =
                (penalties.deadline.multiplier).min(MAX_DEADLINE_MULTIPLIER * scale);
            let travel = current.ordinary_travel_time(instance);
            self.scales
                .stiffen(&mut penalties, travel, current.stops(), cooled);
            lateness = current.trip.warp;
            if self.goal == Goal::Objective
                && cooled > SHEDDING_SHARE
                && instance.deadline().is_finite()
            {
                let (new, old) = (penalties.deadline.multiplier, data.deadline_price.get());
                data.deadline_price.set(Some(
                    old.map_or(new, |old| old + DEADLINE_PRICE_RATE * (new - old)),
                ));
            }
        }

        let factor = 1.0 + LATENESS_RATE * self.speed_up();
        let tolerated =
            TOLERATED_LATENESS * current.stops() as f64 * self.temperature * (1.0 - cooled);
        if penalties.lateness * lateness > tolerated {
            penalties.lateness *= if cooled >= 1.0 { 2.0 } else { factor };
        } else if !is_descending {
            penalties.lateness /= factor;
        }
        let growth = libm::pow(CAP_GROWTH, cooled * cooled * cooled * cooled)
            * if is_descending { CAP_GROWTH } else { 1.0 };
        let floor = match instance.items() {
            [] => MIN_LATENESS_WITHOUT_ITEMS,
            _ => MIN_LATENESS,
        };
        let (floor, cap) = match self.goal {
            Goal::Punctuality => (floor, MAX_LATENESS_IN_REPAIR),
            Goal::LeastLateness(first) => (first * growth, first * growth),
            _ => (floor, MAX_LATENESS * growth),
        };
        penalties.lateness = penalties.lateness.clamp(floor * scale, cap * scale);

        let has_choices = !instance.items().is_empty() || instance.has_optional_stops();
        let may_be_free = current.has_windows() || instance.rent() == 0.0;
        if has_choices && may_be_free || instance.has_missing_arcs() && instance.rent() == 0.0 {
            penalties.detour = DETOUR * scale * (1.0 - cooled).max(FINAL_DETOUR);
        }
        self.current.penalties = penalties;
    }
}
