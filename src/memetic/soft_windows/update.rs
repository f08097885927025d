//! The periodic update of a search: cool, raise the penalties, price the tour, and adapt to what that shows.

use super::levels::LevelData;
use super::pricing::Strictness;
use super::{MAX_URGENCY, SoftWindowSearch};
use crate::engine::Turn;
use crate::memetic::SearchData;
use crate::memetic::annealing::geometric;
use crate::thief::{Solution, Window};

/// The share of the penalties that the schedule minds rises over this range.
const SCHEDULE_SHARE: (f64, f64) = (0.1, 0.6);
/// The schedule's compliance for an empty thief falls over this range.
const EMPTY_COMPLIANCE: (f64, f64) = (2e-6, 0.01);
/// The least cost, in legs of the level, of missing a window by the time of the whole trip.
const TRIP_PENALTY: f64 = 100.0;
/// On the instance itself, the cost in legs of missing a window by the time of one leg rises over this range.
const PENALTY: (f64, f64) = (0.01, 0.06);
/// By the end of a run, windows close this many legs early, which leaves room for the model's errors.
const MARGIN: f64 = 3.0;
/// The penalty of a city that misses its window throughout a run grows by e to this power. Faster growth
/// outruns the kicks of a short run, and freezes the tour.
const EMPHASIS: f64 = 2.5;
/// The last temperature on the instance itself, as a share of the first.
const FINAL_TEMPERATURE: f64 = 0.05;
/// The power of [`EMPHASIS`] on a coarse level.
const COARSE_EMPHASIS: f64 = 3.0;
/// The temperature on a coarse level falls over this range, in legs of that level.
const COARSE_TEMPERATURE: (f64, f64) = (0.4, 1.7);
/// Where only one city in k has a window, penalties are multiplied by k to this power.
const SPARSITY_EXPONENT: f64 = 0.1;
/// Penalties grow, up to tenfold, while cities miss their windows by this share of the trip on average.
const MAX_MEAN_DEVIATION: f64 = 0.01;
/// Items are chosen for a higher price of time while the schedule has to save over this share of the time
/// that is due to the load.
const MAX_OVERLOAD: f64 = 0.1;
/// The least evaluations for each city between two updates of the prices.
const MIN_UPDATE_PERIOD: usize = 12;
/// Strays are put into their windows after this share of the last level, then so often, and at its end.
const FIRST_REINSERTION: f64 = 0.4;
const REINSERTION_PERIOD: f64 = 0.05;

impl SoftWindowSearch {
    /// Sets the temperature and the penalties for the moment at which the share `over` of the level is over.
    pub(super) fn update(
        &mut self,
        data: SearchData<'_>,
        level: LevelData<'_>,
        over: f64,
        turn: &mut Turn<'_, Solution>,
    ) {
        let (instance, layout) = (level.data.instance, &self.search.layout);
        let mut strictness = Strictness {
            penalty: 0.0,
            schedule_share: SCHEDULE_SHARE.0,
            growth: 1.0,
            compliance: EMPTY_COMPLIANCE.1,
            margin: 0.0,
            rent: self.time_price,
        };
        let least_penalty = TRIP_PENALTY / layout.stops() as f64;
        let temperature = if self.level == 0 {
            let risen = self.initial_strictness + (1.0 - self.initial_strictness) * over;
            let [first, last] = [PENALTY.0, PENALTY.1].map(|it| it.max(least_penalty));
            strictness.penalty = geometric(first, last, risen);
            strictness.schedule_share = geometric(SCHEDULE_SHARE.0, SCHEDULE_SHARE.1, risen);
            strictness.margin = MARGIN * risen;
            strictness.growth = libm::exp(EMPHASIS * (over - self.updated_at).min(0.1)) as f32;
            strictness.compliance =
                geometric(EMPTY_COMPLIANCE.1, EMPTY_COMPLIANCE.0, risen * risen);
            self.cooling.initial_temperature * libm::pow(FINAL_TEMPERATURE, over)
        } else {
            strictness.penalty = least_penalty;
            strictness.growth =
                libm::exp(COARSE_EMPHASIS * (over - self.updated_at).min(0.1)) as f32;
            geometric(COARSE_TEMPERATURE.1, COARSE_TEMPERATURE.0, over)
        };
        let windows = layout
            .tour()
            .iter()
            .map(|&city| instance.relative_windows()[city as usize]);
        let windows = windows.filter(|&window| window != Window::ALWAYS);
        let sparsity = layout.stops() as f64 / windows.count().max(1) as f64;
        strictness.penalty *= self.urgency * libm::pow(sparsity, SPARSITY_EXPONENT);
        // While most cities miss their windows, to stress some would only push the others out.
        if self.search.pricing.mean_deviation > MAX_MEAN_DEVIATION {
            strictness.growth = 1.0;
        }
        self.search.temperature = temperature as f32;
        self.search.update(level, strictness, turn);
        let reinsertions = |over: f64| {
            ((over - FIRST_REINSERTION) / REINSERTION_PERIOD)
                .floor()
                .max(-1.0)
        };
        let is_due =
            reinsertions(over) > reinsertions(self.updated_at) && !self.search.is_descending();
        if self.level == 0 && (is_due || over >= 1.0) {
            self.search.reinsert_strays(level, strictness, turn);
        }

        self.urgency = (self.urgency
            * match self.search.pricing.mean_deviation / MAX_MEAN_DEVIATION {
                1.0.. => 1.1,
                0.1.. => 0.99,
                _ => 0.9,
            })
        .clamp(1.0, MAX_URGENCY);
        // Without rent, the price rises from a small share of what the trip could earn in a unit of time.
        let earning = data.by_ratio.mean_ratio()
            * data.instance.capacity()
            * data.instance.speed(0.0)
            / f64::from(self.search.layout.order.offset[self.search.layout.stops()]).max(1e-100);
        let change = (self.search.pricing.overload - MAX_OVERLOAD).clamp(-0.1, 0.5);
        let least = if change > 0.0 { 1e-2 * earning } else { 0.0 };
        self.time_price = (self.time_price.max(least) * libm::exp(change))
            .min(1e2 * earning)
            .max(data.time_price());

        self.updated_at = over;
        self.next_update =
            turn.evaluations() + (MIN_UPDATE_PERIOD * self.search.layout.stops()) as u64;
    }
}
