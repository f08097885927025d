//! The units of a search, which make its temperatures and penalties independent of the instance's own.

use serde::{Deserialize, Serialize};

use super::penalties::{Limit, Penalties};
use crate::memetic::SearchData;
use crate::thief::{Solution, Trip};

/// Under windows or a deadline, time is worth at least this share of what a full knapsack earns in it.
const LOW_RENT: f64 = 0.05;
/// As the rent falls from that to 0, the share rises by this much under windows.
const WORTH_UNDER_WINDOWS: f64 = 1.2;
/// One more stop, or the time before a deadline that binds, is worth about this share of the mean.
const MARGINAL_SHARE: f64 = 0.3;
/// The first price of lateness, in prices of time.
const INITIAL_LATENESS: f64 = 4.0;
/// Overweight of 1% raises the capacity's multiplier by this many percent of the mean profit per weight.
const CAPACITY_STIFFNESS: f64 = 2.0;
/// At first, the price of time doubles when the deadline is passed by this many legs.
const DEADLINE_SOFTNESS: f64 = 20.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Scales {
    /// The usual price of time. It is the rent, unless saved time earns more than that.
    pub(crate) time: f64,
    /// What one more stop is worth.
    prize: f64,
    /// The time of a leg between near cities, which stands in where the tour's own legs take none.
    near_leg: f64,
    /// The mean service time of a stop.
    service: f64,
}

impl Scales {
    /// The scales of a search from `solution`, and the penalties that it begins with. `multiplier` is the
    /// capacity's.
    pub(crate) fn of(
        data: SearchData<'_>,
        solution: &Solution,
        multiplier: f64,
    ) -> (Self, Penalties) {
        let (instance, rent) = (data.instance, data.instance.rent());
        let (trip, stops) = (instance.trip(solution), solution.tour.len());
        let mut scales = Self {
            time: rent,
            prize: marginal_prize(data, solution, &trip),
            near_leg: near_distance(data) / instance.speed(0.0),
            service: instance.total_service() / instance.cities() as f64,
        };
        let time_of_stop = scales.leg_time(trip.moving, stops) + scales.service;
        scales.time = (rent.max(worth_of_time(data, &trip)))
            .max(scales.prize / time_of_stop)
            .max(if rent > 0.0 { 0.0 } else { 1e-9 });

        let bound = (instance.deadline() - instance.departure()).min(f64::MAX);
        let binds = trip.home.arrival - instance.departure() > 0.9 * bound;
        let mut penalties = Penalties {
            rent,
            detour: 0.0,
            lateness: INITIAL_LATENESS * scales.time,
            capacity: Limit {
                bound: instance.safe_capacity(),
                multiplier,
                stiffness: CAPACITY_STIFFNESS * data.by_ratio.mean_ratio()
                    / instance.capacity().max(1e-9),
            },
            deadline: Limit {
                bound,
                multiplier: if binds {
                    data.deadline_price.get().unwrap_or(scales.time - rent)
                } else {
                    0.0
                },
                stiffness: 0.0,
            },
            horizon: instance.horizon(),
        };
        scales.stiffen(&mut penalties, trip.moving, stops, 0.0);
        (scales, penalties)
    }

    /// The scales of a search that changes no profit.
    pub(crate) fn for_time_alone(self, rent: f64) -> Self {
        Self {
            time: rent,
            prize: 0.0,
            ..self
        }
    }

    /// The mean time of a leg on a tour of `stops` with `travel` on the road.
    pub(crate) fn leg_time(self, travel: f64, stops: usize) -> f64 {
        (travel.max(self.near_leg) / stops as f64).max(1e-100)
    }

    /// The energy of such a leg, which is the unit of temperatures.
    pub(crate) fn leg_energy(self, travel: f64, stops: usize) -> f64 {
        (self.time * self.leg_time(travel, stops)).max(self.prize)
    }

    /// Sets the deadline's stiffness for a run that has `cooled` by a share from 0 to 1. At the end, one
    /// leg beyond the deadline doubles the price of time.
    pub(crate) fn stiffen(self, penalties: &mut Penalties, travel: f64, stops: usize, cooled: f64) {
        let legs = libm::pow(
            (stops as f64 / 2.0).clamp(1.0, DEADLINE_SOFTNESS),
            1.0 - cooled,
        );
        let deadline = &mut penalties.deadline;
        deadline.stiffness = self.time.max(deadline.multiplier)
            / (legs * (self.leg_time(travel, stops) + self.service));
    }
}

/// Where time is limited, time saved lets the thief carry more, so it is worth something even without rent.
fn worth_of_time(data: SearchData<'_>, trip: &Trip) -> f64 {
    let (instance, by_ratio) = (data.instance, data.by_ratio);
    let earning = by_ratio.mean_ratio() * instance.capacity().min(by_ratio.weight()) / trip.time;
    if !(instance.has_windows() && earning.is_finite()) {
        return 0.0;
    }
    let negligible = (1.0 - instance.rent() / (LOW_RENT * earning)).max(0.0);
    let without_rent = match instance.has_city_windows() {
        true => WORTH_UNDER_WINDOWS,
        false => MARGINAL_SHARE - LOW_RENT,
    };
    earning * (LOW_RENT + negligible * without_rent)
}

/// What one more stop is worth. Prizes that are won already, or far above those that are, say nothing
/// about the choices that are left.
fn marginal_prize(data: SearchData<'_>, solution: &Solution, trip: &Trip) -> f64 {
    let (instance, stops) = (data.instance, solution.tour.len());
    let skipped = (instance.cities() - stops) as f64;
    let won: f64 = solution.tour.iter().map(|&city| instance.prize(city)).sum();
    let all: f64 = (0..instance.cities() as u32)
        .map(|city| instance.prize(city))
        .sum();
    let mean_won = if won > 0.0 {
        won / stops as f64
    } else {
        f64::INFINITY
    };

    let marginal = if skipped > 0.0 {
        ((all - won) / skipped).min(mean_won) * (4.0 * skipped / stops as f64).min(1.0)
    } else if won > 0.0 && !trip.score.is_feasible() {
        mean_won
    } else {
        0.0
    };
    MARGINAL_SHARE * marginal.max(0.0)
}

/// The longest ordinary distance from a neighbour to home or to the last city.
fn near_distance(data: SearchData<'_>) -> f64 {
    let cities = [0, data.instance.cities() as u32 - 1].into_iter();
    let distances = cities
        .flat_map(|city| data.neighbours.of(city))
        .map(|near| near.distance);
    distances
        .filter(|&distance| distance < data.instance.prohibitive_distance())
        .fold(0.0, f64::max)
}
