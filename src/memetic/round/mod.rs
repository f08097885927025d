//! Simulated annealing of a *round*: a trip that may skip optional stops, end elsewhere than at home,
//! leave later, choose among a city's windows, and begin with a load.
//!
//! - `tour` keeps the stops and evaluates a change to them.
//! - `energy` prices the result.
//! - `proposal` has the moves that reorder the stops, and `selection` those that choose stops and items.

mod energy;
pub(super) mod parameters;
mod proposal;
mod selection;
#[cfg(test)]
mod tests;
mod tour;

use serde::{Deserialize, Serialize};

use self::energy::{Limit, Prices};
use self::proposal::Proposal;
use self::tour::{Change, HOME, RoundTour};
use super::SearchData;
use super::annealing::Cooling;
use super::annealing::trial::RandomBits;
use crate::engine::{Problem, Random, Score, Turn};
use crate::thief::{Instance, Solution};

/// One evaluation is charged for this many stops walked or rewritten.
const STOPS_PER_EVALUATION: usize = 32;

/// What a run is for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Aim {
    Objective,
    /// A shorter trip for the same profit, where there is no rent.
    Shortness,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RoundAnnealing {
    tour: RoundTour,
    aim: Aim,
    prices: Prices,
    cooling: Cooling,
    /// The unit of energy: about what a mean leg costs.
    unit: f64,
    temperature: f64,
    /// The thief leaves no sooner than this after the earliest departure.
    delay: f64,
    /// The island's evaluations at the start, and at the next update.
    began_at: u64,
    next_update: u64,
    start: Solution,
    /// The best solution that the run has moved to.
    best: Solution,
    /// The score of `best` by this run's rent, and the least warp of any tour that has been scored.
    best_score: Score,
    least_warp: f64,
    /// Whether the island has yet to be offered `best`.
    is_new: bool,
}

impl RoundAnnealing {
    /// `data.instance` is the instance itself, and `start` is a solution of it.
    pub(crate) fn new(
        data: SearchData<'_>,
        start: Solution,
        aim: Aim,
        cooling: Cooling,
        turn: &mut Turn<'_, Solution>,
    ) -> Self {
        let instance = data.instance;
        let delay = draw_delay(instance, &start, turn.random());
        let tour = RoundTour::new(instance, &start, delay, data.neighbours.is_symmetric());
        turn.charge(((start.tour.len() + start.picked.len()) / 8) as u64);
        let totals = tour.totals;
        // A limit that binds is worth a part of what the trip earns with it.
        let limit = |bound: f64, used: f64| Limit {
            bound,
            multiplier: if aim == Aim::Objective && used > 0.9 * bound && used > 0.0 {
                0.3 * totals.profit.max(0.0) / used
            } else {
                0.0
            },
            stiffness: 1.0,
        };
        Self {
            prices: Prices {
                rent: if aim == Aim::Shortness {
                    1.0
                } else {
                    instance.rent()
                },
                travel: 0.0,
                warp: 0.0,
                deadline: limit(instance.relative_windows()[0].latest.min(1e150), totals.end),
                capacity: limit(instance.safe_capacity(), totals.weight),
                is_strict: false,
            },
            tour,
            aim,
            cooling,
            unit: 0.0,
            temperature: 0.0,
            delay,
            began_at: turn.evaluations(),
            next_update: 0,
            best_score: Score::new(0.0, f64::MAX),
            best: start.clone(),
            start,
            least_warp: f64::MAX,
            is_new: false,
        }
    }

    /// The score of `solution` by the reference evaluator and this run's aim.
    fn score(&self, instance: &Instance, solution: &Solution) -> Score {
        if self.aim == Aim::Objective {
            return instance.score(solution);
        }
        let trip = instance.trip(solution);
        Score::new(-trip.time, trip.score.violation)
    }

    /// Makes the tour the run's best solution if it is that.
    fn remember(&mut self, data: SearchData<'_>) {
        let (totals, instance) = (self.tour.totals, data.instance);
        if totals.weight > self.prices.capacity.bound {
            return;
        }
        let warp = totals.warp + (totals.end - self.prices.deadline.bound).max(0.0);
        let profit = if self.aim == Aim::Objective {
            totals.profit
        } else {
            0.0
        };
        let score = Score::new(profit - self.prices.rent * totals.duration, warp);
        let is_exact = instance.cities() <= data.tuning.round.exact_cities;
        if score.is_feasible() && !is_exact {
            if score.beats(self.best_score) {
                (self.best, self.best_score, self.is_new) = (self.tour.solution(), score, true);
                self.tour.work += self.tour.last() + self.best.picked.len() / 32;
            }
        } else if is_exact || !self.best_score.is_feasible() && warp <= 1.2 * self.least_warp {
            // Late tours are ranked by their summed lateness, which the warp does not give.
            let solution = self.tour.solution();
            let score = self.score(instance, &solution);
            self.least_warp = self.least_warp.min(warp);
            self.tour.work += 4 * self.tour.last() + solution.picked.len();
            if score.beats(self.best_score) {
                (self.best, self.best_score, self.is_new) = (solution, score, true);
            }
        }
    }

    /// The time of a mean leg with its service, the profit of a mean stop, and the weight picked there.
    fn scales(&self, data: SearchData<'_>) -> [f64; 3] {
        let (instance, tour) = (data.instance, &self.tour);
        let (stops, cities) = ((tour.last() - HOME) as f64, instance.cities() as f64);
        let time = if instance.prohibitive_distance().is_finite() {
            let legs = (HOME..tour.last()).map(|at| (tour.stops[at].leg, tour.pace(at)));
            let ordinary = legs.filter(|leg| leg.0 < instance.prohibitive_distance());
            ordinary.map(|(leg, pace)| leg * pace).sum()
        } else {
            tour.totals.travel
        };
        // A tour of few stops says little, so a neighbour of home and a mean city count as one more.
        let near = data.neighbours.of(0).iter().map(|near| near.distance);
        let near = near
            .filter(|&it| it < instance.prohibitive_distance())
            .fold(0.0, f64::max);
        let weight = data.by_ratio.weight() / cities;
        let prize = instance.prize(instance.cities() as u32 / 2).abs();
        [
            time + tour.totals.service + near / instance.speed(0.0),
            tour.totals.profit.abs() + prize + weight * data.by_ratio.mean_ratio(),
            tour.totals.weight - instance.initial_load() + weight,
        ]
        .map(|sum| (sum / (stops + 1.0)).max(1e-9))
    }

    /// Cools and adapts the prices, for the moment at which the share `cooled` of the cooling is over.
    fn adapt(&mut self, data: SearchData<'_>, cooled: f64) {
        let (tuning, totals) = (&data.tuning.round, self.tour.totals);
        let [time, profit, weight] = self.scales(data);
        let (prices, stops) = (&mut self.prices, self.tour.last() as f64);
        let least_unit = if self.aim == Aim::Objective {
            tuning.least_unit * profit
        } else {
            0.0
        };
        let base = least_unit.max(prices.rent * time).max(1e-12);
        let is_first = self.unit == 0.0;
        self.unit = base
            .max((prices.rent + prices.deadline.multiplier) * time)
            .min(10.0 * base);
        let first = self.cooling.initial_temperature;
        let last = tuning.final_temperature.min(first / 2.0);
        self.temperature = self.unit * first * libm::pow(last / first, cooled);

        let (hardest, softest) = (tuning.softness.0, tuning.softness.1.min(stops / 2.0));
        let softness = softest * libm::pow(hardest / softest, cooled);
        let limits = [
            (&mut prices.deadline, totals.end, time),
            (&mut prices.capacity, totals.weight, weight),
        ];
        for (limit, value, step) in limits {
            limit.stiffness = (self.unit / step).max(limit.multiplier) / (softness * step);
            limit.multiplier += tuning.multiplier_rate * (limit.price(value) - limit.multiplier);
            limit.multiplier = limit.multiplier.min(1e3 * base / step);
        }

        // Travel costs something even where time is free, since a shorter tour has room for more.
        let rate = self.unit / time;
        prices.travel = if self.tour.has_windows() {
            tuning.detour * rate * (1.0 - cooled).max(0.03)
        } else {
            (tuning.detour * rate * (1.0 - cooled) - prices.rent - prices.deadline.multiplier)
                .max(0.0)
        };
        let tolerated = tuning.tolerated_warp * stops * self.temperature * (1.0 - cooled);
        let factor = 1.0 + tuning.warp_rate;
        prices.warp = if is_first {
            4.0 * rate
        } else if prices.warp * totals.warp > tolerated {
            prices.warp * factor
        } else {
            prices.warp / factor
        };
        let most = tuning.warp_price.1 * libm::pow(1e3, cooled * cooled * cooled * cooled);
        prices.warp = prices.warp.max(tuning.warp_price.0 * rate).min(most * rate);
    }

    /// Returns whether the run is over.
    fn update(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>) -> bool {
        let (instance, tuning) = (data.instance, &data.tuning.round);
        let elapsed = self
            .cooling
            .elapsed(turn.evaluations() - self.began_at, turn);
        let cooled = elapsed / (1.0 - tuning.descent_share).max(1e-9);
        if cooled < 1.0 || self.unit == 0.0 {
            self.adapt(data, cooled.min(1.0));
        }
        if cooled >= 1.0 && !self.prices.is_strict {
            if self.best_score.is_feasible() {
                let is_symmetric = data.neighbours.is_symmetric();
                self.tour = RoundTour::new(instance, &self.best, self.delay, is_symmetric);
            }
            self.prices.is_strict = true;
            self.prices.warp *= 1e6;
            self.prices.travel *= 1e-3;
            self.temperature = 1e-6 * self.unit;
        }
        if self.aim == Aim::Objective && self.is_new && self.best_score.beats(turn.elite().score) {
            turn.offer(instance.score(&self.best), || self.best.clone());
            turn.charge(((self.best.tour.len() + self.best.picked.len()) / 16) as u64);
            self.is_new = false;
        }
        let period = self.cooling.evaluations / tuning.updates as u64;
        let stops = self.tour.last() as u64;
        self.next_update = turn.evaluations() + period.min(20 * stops).max(stops + 20);
        elapsed >= 1.0
    }

    /// Proposes one change, and makes it if it passes the Metropolis test.
    #[inline]
    fn trial(
        &mut self,
        data: SearchData<'_>,
        buffers: &mut (Change, Vec<u32>),
        random: &mut Random,
    ) {
        let (instance, tuning, (change, cities)) = (data.instance, &data.tuning.round, buffers);
        change.pieces.clear();
        change.flips.clear();
        cities.clear();
        (change.profit, change.service) = (0.0, 0.0);
        let chooses = self.aim == Aim::Objective;
        let packs = chooses && !data.by_ratio.all().is_empty();
        let is_optional = instance.has_optional_stops();
        let flips = if packs { tuning.flips } else { 0 };
        let insertions = flips
            + if chooses && is_optional {
                tuning.insertions
            } else {
                0
            };
        let removals = insertions + if is_optional { tuning.removals } else { 0 };
        let k_opts = removals + tuning.k_opts / if self.tour.has_windows() { 4 } else { 1 };
        let mut bits = RandomBits(random.bits());
        let kind = bits.below(k_opts + tuning.reorderings);
        let threshold = self.temperature * f64::from(bits.exponential());
        let mut proposal = Proposal {
            data,
            limit: self.tour.limit(instance),
            tour: &mut self.tour,
            prices: &self.prices,
            change,
            cities,
            random,
            bits,
            allowance: threshold + tuning.k_opt_margin * self.unit,
            packs,
        };
        let proposed = match kind {
            _ if kind < flips => proposal.flip_items(),
            _ if kind < insertions => proposal.insert(),
            _ if kind < removals => proposal.remove(),
            _ if kind < k_opts => proposal.k_opt(),
            _ => proposal.reorder(),
        };
        if proposed.is_some()
            && (chooses || change.profit == 0.0)
            && self.passes(data, change, threshold)
        {
            self.tour.apply(instance, change);
            self.remember(data);
        } else {
            self.tour.reject(instance, change);
        }
    }

    /// Whether `change` raises the energy by less than `threshold`. The estimate settles most changes.
    #[inline]
    fn passes(&mut self, data: SearchData<'_>, change: &Change, threshold: f64) -> bool {
        let (instance, old) = (data.instance, self.tour.totals);
        // A reversed stretch of an asymmetric matrix may be shorter than the estimate has it.
        let margin = if data.neighbours.is_symmetric() {
            0.0
        } else {
            2.0 * self.unit
        };
        let estimate = self.tour.estimate(instance, change);
        let room = threshold + margin - self.prices.difference(&old, &estimate);
        if room <= 0.0 {
            return false;
        }
        let evaluated = self
            .tour
            .evaluate(instance, change, room / self.prices.warp);
        evaluated.is_some_and(|new| self.prices.difference(&old, &new) < threshold)
    }

    /// Works while the turn lasts. Returns the run's best solution, or its start if that is better, once it is over.
    pub(crate) fn advance(
        &mut self,
        data: SearchData<'_>,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<Solution> {
        let mut buffers = Default::default();
        while turn.spend() {
            if turn.evaluations() >= self.next_update && self.update(data, turn) {
                let [start, best] =
                    [&self.start, &self.best].map(|it| self.score(data.instance, it));
                let better = if start.beats(best) {
                    &self.start
                } else {
                    &self.best
                };
                return Some(better.clone());
            }
            self.trial(data, &mut buffers, turn.random());
            if self.tour.work >= STOPS_PER_EVALUATION {
                turn.charge((self.tour.work / STOPS_PER_EVALUATION) as u64);
                self.tour.work %= STOPS_PER_EVALUATION;
            }
        }
        None
    }
}

/// The least delay of the departure for one run. A run serves each city in the first window that it
/// can reach, so it finds a trip that uses later windows only if it has to leave later.
fn draw_delay(instance: &Instance, start: &Solution, random: &mut Random) -> f64 {
    if !instance.has_departure_span() || !instance.has_several_windows() {
        return 0.0;
    }
    let windows = (1..instance.cities() as u32).flat_map(|city| instance.relative_windows_of(city));
    let last_opening = windows.map(|window| window.earliest).fold(0.0, f64::max);
    let span = (instance.latest_departure() - instance.departure()).min(last_opening);
    let own = (instance.trip(start).departure - instance.departure()).min(span);
    [0.0, own * random.unit(), span * random.unit()][random.below(3)]
}
