//! Multilevel Lin-Kernighan under soft windows, for windows that are too wide to give the order of the
//! cities.
//!
//! A search that has to be on time can only make local moves, since a long move shifts the times of
//! thousands of cities. Here the thief neither waits nor is held up. Each city pays in proportion to how
//! far it lies outside its window, which draws whole stretches of the tour towards their hours. The
//! penalty begins low, so that the tour stays short, and rises until nearly every window is met.
//!
//! - `schedule` and `pricing` turn windows and items into a cost of each city's distance from home.
//! - `layout` evaluates moves by those costs.
//! - `search` kicks and repairs a tour, with `kicks` and `judge`.
//! - `levels` coarsens the instance, so that the tour's overall shape is found on a few hundred clusters.

mod judge;
mod kicks;
mod layout;
mod levels;
pub(super) mod parameters;
mod pricing;
mod schedule;
mod search;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use self::levels::Levels;
use self::pricing::Strictness;
use self::search::LevelSearch;
use super::SearchData;
use super::annealing::Cooling;
use super::packing::priced_pack::{self, PackedTour};
use super::tours::window_tours;
use super::tuning::Part;
use crate::engine::Turn;
use crate::thief::{Solution, Window};
use crate::tsp::lin_kernighan::greedy;

/// The greatest factor on all penalties.
const MAX_URGENCY: f64 = 10.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SoftWindowSearch {
    /// The level that the run began on, and the present one. Level 0 is the instance itself.
    first_level: usize,
    level: usize,
    search: LevelSearch,
    /// Its temperature is the first one on level 0.
    cooling: Cooling,
    /// The share of the rise of the penalty that is over when level 0 begins.
    initial_strictness: f64,
    /// The island's evaluations at the start, at the next update and at the next refresh.
    began_at: u64,
    next_update: u64,
    next_refresh: u64,
    /// How much of this level was over at the last update, from 0 to 1.
    updated_at: f64,
    /// How much of it was over when the cities were last sorted into their windows.
    sorted_at: f64,
    /// The least mean deviation from the windows since then.
    least_deviation: f64,
    was_descending: bool,
    /// A factor on all penalties, which grows while the tour's overall shape is far from the windows'.
    urgency: f64,
    /// The price of time that items are chosen for. It rises above the rent while windows limit the load.
    time_price: f64,
}

fn between(first: f64, last: f64, share: f64) -> f64 {
    first * libm::pow(last / first, share)
}

impl SoftWindowSearch {
    /// A search from `start`, or else from a greedy tour of the coarsest level. The instance has symmetric
    /// distances and at least eight cities.
    pub(crate) fn new(
        data: SearchData<'_>,
        start: Option<&PackedTour>,
        cooling: Cooling,
        turn: &mut Turn<'_, Solution>,
    ) -> Self {
        let levels = Levels::shared(data, turn);
        let tour = start.map(|start| &start.solution.tour[..]);
        let is_late = start.is_some_and(|start| !start.score.is_feasible());
        let is_multilevel = tour.is_none() && data.tuning.uses(Part::Coarsening);
        let level = if is_multilevel { levels.coarsest() } else { 0 };
        let (data, is_new) = (levels.get(data, level).data, tour.is_none());
        let greedy = || {
            greedy::tour_within(
                data.instance.distances(),
                data.neighbours,
                data.instance.relative_windows(),
                turn.random(),
            )
        };
        let tour = tour.map_or_else(greedy, <[u32]>::to_vec);
        turn.charge(2 * tour.len() as u64);
        Self {
            first_level: level,
            level,
            search: LevelSearch::new(data, &tour),
            cooling,
            initial_strictness: if is_new { 0.0 } else { 0.5 },
            began_at: turn.evaluations(),
            next_update: 0,
            next_refresh: 0,
            updated_at: 0.0,
            sorted_at: 0.0,
            least_deviation: f64::MAX,
            was_descending: true,
            urgency: if is_late { MAX_URGENCY } else { 1.0 },
            time_price: data.rent,
        }
    }

    /// Whether the tour descends from a greedy one, and has been neither given nor sorted.
    fn is_from_scratch(&self) -> bool {
        self.initial_strictness == 0.0
    }

    /// The part of the run that the present level takes, as its start and its length.
    fn span(&self, data: SearchData<'_>) -> (f64, f64) {
        let coarse = if self.first_level == 0 {
            0.0
        } else {
            data.tuning.soft.coarse_share.min(0.99)
        };
        let each = coarse / self.first_level.max(1) as f64;
        let start = each * (self.first_level - self.level) as f64;
        (
            start,
            if self.level == 0 {
                1.0 - coarse
            } else {
                each.max(1e-9)
            },
        )
    }

    /// Sets the temperature and the penalties for the moment at which the share `over` of the level is over.
    fn update(
        &mut self,
        data: SearchData<'_>,
        levels: &Levels,
        over: f64,
        turn: &mut Turn<'_, Solution>,
    ) {
        let (tuning, level) = (&data.tuning.soft, levels.get(data, self.level));
        let (instance, layout) = (level.data.instance, &self.search.layout);
        let mut strictness = Strictness {
            penalty: 0.0,
            schedule_share: tuning.schedule_share.0,
            growth: 1.0,
            compliance: tuning.empty_compliance.1,
            excess: 0.0,
            margin: 0.0,
            rent: self.time_price,
        };
        let least_penalty = tuning.trip_penalty / instance.cities() as f64;
        let temperature = if self.level == 0 {
            let risen = self.initial_strictness + (1.0 - self.initial_strictness) * over;
            let [first, last] =
                [tuning.penalty.0, tuning.penalty.1].map(|it| it.max(least_penalty));
            strictness.penalty = between(first, last, risen);
            strictness.schedule_share =
                between(tuning.schedule_share.0, tuning.schedule_share.1, risen);
            strictness.margin = tuning.margin * risen;
            strictness.growth =
                libm::exp(tuning.emphasis * (over - self.updated_at).min(0.1)) as f32;
            strictness.compliance = between(
                tuning.empty_compliance.1,
                tuning.empty_compliance.0,
                risen * risen,
            );
            self.cooling.initial_temperature * libm::pow(tuning.final_temperature, over)
        } else {
            strictness.penalty = least_penalty;
            strictness.growth =
                libm::exp(tuning.coarse_emphasis * (over - self.updated_at).min(0.1)) as f32;
            between(
                tuning.coarse_temperature.1,
                tuning.coarse_temperature.0,
                over,
            )
        };
        let windows = instance
            .relative_windows()
            .iter()
            .filter(|&&window| window != Window::ALWAYS);
        let sparsity = instance.cities() as f64 / windows.count().max(1) as f64;
        strictness.penalty *= self.urgency * libm::pow(sparsity, tuning.sparsity_exponent);
        if self.search.is_descending() && self.is_from_scratch() {
            let leg = |(&leg, &city): (&f32, &u32)| f64::from(leg) + level.inner(city);
            let length: f64 = layout.order.leg.iter().zip(layout.tour()).map(leg).sum();
            strictness.excess = (1.0 - 1.03 * levels.short_length / length).max(0.0);
        }
        // While most cities miss their windows, to stress some would only push the others out.
        if self.search.pricing.mean_deviation > tuning.max_mean_deviation {
            strictness.growth = 1.0;
        }
        self.search.temperature = temperature as f32;
        self.search.update(level, strictness, turn);
        let is_far = self.search.pricing.mean_deviation > tuning.max_mean_deviation;
        self.urgency = (self.urgency * if is_far { 1.1 } else { 0.99 }).clamp(1.0, MAX_URGENCY);
        // Without rent, the price rises from a small share of what the trip could earn in a unit of time.
        let earning =
            data.by_ratio.mean_ratio() * data.instance.capacity() * data.instance.speed(0.0)
                / levels.short_length.max(1e-100);
        let change = (self.search.pricing.overload - tuning.max_overload).clamp(-0.1, 0.5);
        let least = if change > 0.0 { 1e-2 * earning } else { 0.0 };
        self.time_price = (self.time_price.max(least) * libm::exp(change))
            .min(1e2 * earning)
            .max(data.rent);
        self.updated_at = over;
        self.next_update =
            turn.evaluations() + (tuning.min_update_period * instance.cities()) as u64;
    }

    /// `tour` in passes by the windows' closes. From then on, penalties are high.
    fn sorted(&mut self, data: SearchData<'_>, tour: &[u32]) -> Vec<u32> {
        (self.initial_strictness, self.urgency) = (0.5, MAX_URGENCY);
        window_tours::in_passes(data.instance, tour, data.tuning.soft.passes)
    }

    /// Goes on with a descent from `tour`, when the share `over` of its level is over.
    fn begin_level(
        &mut self,
        data: SearchData<'_>,
        tour: &[u32],
        over: f64,
        turn: &mut Turn<'_, Solution>,
    ) {
        self.search = LevelSearch::new(data, tour);
        (self.next_update, self.next_refresh, self.was_descending) = (0, 0, true);
        (self.updated_at, self.sorted_at, self.least_deviation) = (over, over, f64::MAX);
        turn.charge(tour.len() as u64);
    }

    /// Works while the turn lasts. Returns the packed tour once the run is over. It may still be a little late.
    pub(crate) fn advance(
        &mut self,
        data: SearchData<'_>,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<PackedTour> {
        let levels = Levels::shared(data, turn);
        let mut level = levels.get(data, self.level);
        while turn.spend() {
            let has_descended = self.was_descending && !self.search.is_descending();
            if has_descended {
                self.search.deepen(level.data);
            }
            if turn.evaluations() >= self.next_refresh || self.search.is_stale || has_descended {
                let elapsed = self
                    .cooling
                    .elapsed(turn.evaluations() - self.began_at, turn);
                let (start, length) = self.span(data);
                if elapsed >= 1.0 || self.level > 0 && elapsed >= start + length {
                    let tour = self.search.layout.tour();
                    if self.level == 0 {
                        let data = SearchData {
                            rent: self.time_price,
                            ..data
                        };
                        return Some(priced_pack::pack_ignoring_windows(
                            data,
                            tour.to_vec(),
                            turn,
                        ));
                    }
                    let mut tour = levels.expand(data, self.level, tour);
                    if self.level == 1
                        && self.least_deviation.min(self.search.pricing.mean_deviation)
                            > data.tuning.soft.coarse_deviation
                    {
                        tour = self.sorted(data, &tour);
                    }
                    self.level -= 1;
                    level = levels.get(data, self.level);
                    self.begin_level(level.data, &tour, 0.0, turn);
                    continue;
                }
                let over = ((elapsed - start) / length).max(0.0);
                let is_due = turn.evaluations() >= self.next_update
                    && over >= self.updated_at + 1.0 / data.tuning.soft.updates as f64;
                if self.next_update == 0
                    || has_descended
                    || is_due && (!self.is_from_scratch() || !self.search.is_descending())
                {
                    self.update(data, &levels, over, turn);
                    let tuning = &data.tuning.soft;
                    // Kicks move few cities at a time, and would not sort so many.
                    let deviation = self.search.pricing.mean_deviation;
                    if !self.search.is_descending() {
                        self.least_deviation = self.least_deviation.min(deviation);
                    }
                    if self.least_deviation > tuning.sorting_deviation
                        && over >= self.sorted_at + tuning.sorting_pause
                        && !self.search.is_descending()
                    {
                        let tour = self.search.layout.tour().to_vec();
                        let tour = self.sorted(level.data, &tour);
                        self.begin_level(level.data, &tour, over, turn);
                        continue;
                    }
                }
                self.search.refresh(self.is_from_scratch());
                self.was_descending = self.search.is_descending();
                self.next_refresh = turn.evaluations() + 2 * level.data.instance.cities() as u64;
            }
            let work = self.search.step(level.data, turn.random());
            turn.charge(work);
        }
        None
    }
}
