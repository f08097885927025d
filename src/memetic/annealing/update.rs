//! The periodic update of a run: cool, adapt the penalties, repack, and offer the solution.
//!
//! The capacity multiplier follows the method of multipliers (Hestenes, 1969). The lateness penalty
//! is multiplied or divided by a constant, as in Cordeau, Laporte and Mercier (2001).

use super::{Annealing, Goal};
use crate::engine::{Problem, Turn};
use crate::memetic::SearchData;
use crate::memetic::packing::repack::Repacker;
use crate::memetic::tuning::Part;
use crate::thief::Solution;

impl Annealing {
    /// Returns whether the run is over.
    pub(super) fn update(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>) -> bool {
        let tuning = &data.tuning.run;
        let instance = data.instance;
        let elapsed = self.cooling.elapsed(self.trials, turn);
        let cooled = (elapsed / (1.0 - tuning.descent_share)).min(1.0);
        let coldest = if self.current.has_windows() {
            tuning.final_temperature_with_windows
        } else {
            tuning.final_temperature
        };
        let first = self.cooling.initial_temperature;
        let last = coldest.min(first / 2.0);
        self.leg_energy = self.time_scale * self.current.ordinary_travel_time(instance)
            / self.current.stops() as f64;
        self.temperature = if cooled < 1.0 {
            self.leg_energy * first * libm::pow(last / first, cooled)
        } else {
            0.0
        };
        self.adapt_penalties(data, cooled);
        self.updates += 1;
        let rate = (self.speed_up(data) * data.tuning.penalties.time_price_rate)
            .max(1.0 / f64::from(self.updates + 2));
        self.current.refresh(instance, rate);
        self.localise(data);
        turn.charge(self.current.stops() as u64 / tuning.cities_per_evaluation as u64);
        self.repack(data, elapsed, cooled, turn);
        self.report(data, turn, elapsed >= 1.0);
        let repaired = self.goal == Goal::Feasibility && self.current.lateness() <= 0.0;
        elapsed >= 1.0 || repaired
    }

    /// How much faster than usual the penalties adapt, in a run with few updates.
    fn speed_up(&self, data: SearchData<'_>) -> f64 {
        let updates = self.cooling.evaluations as f64 / self.period(data) as f64;
        (data.tuning.run.min_updates as f64 / updates)
            .min(data.tuning.penalties.max_speed_up)
            .max(1.0)
    }

    /// Scales the temperature at each city by the duration of the legs around it and by their price of
    /// time, and sends more of the trials to where that price is high.
    fn localise(&mut self, data: SearchData<'_>) {
        let tuning = &data.tuning.run;
        if !data.tuning.uses(Part::LocalTemperature) {
            return self.region.locate(&self.current, |_| 1.0);
        }
        let instance = data.instance;
        let (current, stops) = (&self.current, self.current.stops());
        let mean_time =
            (current.ordinary_travel_time(instance) / stops as f64).max(f64::MIN_POSITIVE);
        let mut sums = vec![[0.0; 2]; stops + 1];
        for at in 0..stops {
            let time = (current.leg[at] * current.pace[at] / mean_time).min(tuning.max_local_leg);
            sums[at + 1] = [
                sums[at][0] + time,
                sums[at][1] + current.time_price[at] / self.time_scale,
            ];
        }
        let mean_around = |at: usize, field: usize| {
            let (from, to) = (
                at.saturating_sub(tuning.local_radius),
                stops.min(at + tuning.local_radius),
            );
            (sums[to][field] - sums[from][field]) / (to - from) as f64
        };
        let price_around = |at| mean_around(at, 1).min(tuning.max_local_price).max(1.0);
        for at in 0..stops {
            let time = 1.0 - tuning.local_share + tuning.local_share * mean_around(at, 0);
            self.local_scale[current.city[at] as usize] = (time * price_around(at)) as f32;
        }
        self.region.locate(current, |at| {
            1.0 - tuning.local_share + tuning.local_share * price_around(at)
        });
    }

    /// Moves the capacity multiplier towards the value that just fills the knapsack, and the
    /// lateness penalty towards one that keeps lateness in proportion to the temperature.
    pub(super) fn adapt_penalties(&mut self, data: SearchData<'_>, cooled: f64) {
        let tuning = &data.tuning.penalties;
        let instance = data.instance;
        let (weight, lateness) = (self.current.weight(), self.current.lateness());
        let factor = 1.0 + tuning.lateness_rate * self.speed_up(data);
        let penalties = &mut self.current.penalties;
        if !penalties.strict {
            penalties.multiplier +=
                tuning.multiplier_rate * (penalties.multiplier_at(weight) - penalties.multiplier);
        }
        let cities = self.region.len() as f64;
        let tolerated = tuning.tolerated_lateness * cities * self.temperature * (1.0 - cooled);
        if penalties.time.lateness * lateness > tolerated {
            penalties.time.lateness *= if cooled >= 1.0 {
                tuning.lateness_factor_in_descent
            } else {
                factor
            };
        } else if !penalties.strict {
            penalties.time.lateness /= factor;
        }
        let growth = tuning.max_lateness_growth;
        let cap = match self.goal {
            Goal::Feasibility => tuning.max_lateness_in_repair,
            Goal::Objective => {
                tuning.max_lateness
                    * libm::pow(growth, libm::pow(cooled, tuning.max_lateness_exponent))
                    * if penalties.strict { growth } else { 1.0 }
            }
        };
        let floor = if instance.items().is_empty() {
            tuning.min_lateness_without_items
        } else {
            tuning.min_lateness
        };
        let floor = floor.min(cap) * self.time_scale;
        penalties.time.lateness = penalties.time.lateness.clamp(floor, cap * self.time_scale);
        if instance.has_windows() && !instance.items().is_empty() {
            let left = (1.0 - cooled).max(tuning.final_detour);
            penalties.time.travel = instance.rent() + tuning.detour * self.time_scale * left;
        }
    }

    /// Packs anew when the descent begins and when it ends, and now and then while cooling.
    fn repack(
        &mut self,
        data: SearchData<'_>,
        elapsed: f64,
        cooled: f64,
        turn: &mut Turn<'_, Solution>,
    ) {
        let (tuning, packs, trials) = (&data.tuning.run, self.packs(data), self.trials as f64);
        let mut packer = Repacker {
            data,
            current: &mut self.current,
            time_scale: self.time_scale,
        };
        if cooled >= 1.0 && !packer.current.penalties.strict {
            packer.forbid_overweight();
            if packs {
                let relaxed = packer.relax(false, turn);
                packer.improve(relaxed, trials / tuning.trials_per_state, turn);
                packer.make_fit(turn);
            }
        } else if packs && elapsed >= 1.0 {
            // Much of a small loss or gain is the packing's rounding, which more states can mend.
            let is_near = packer
                .current
                .feasible_score(data.instance)
                .is_some_and(|score| {
                    let lead = score.objective - self.start.objective;
                    lead.abs() > 1e-6 && lead > -tuning.near_miss * self.leg_energy
                });
            let per_state = if is_near {
                tuning.trials_per_state_if_near
            } else {
                tuning.trials_per_state
            };
            let is_late = packer.current.lateness() > 0.0;
            let relaxed = is_late.then(|| packer.relax(true, turn)).flatten();
            packer.improve(relaxed, trials / per_state, turn);
        } else if packs && cooled < 1.0 && self.trials >= self.next_relaxation {
            let began = turn.evaluations();
            if let Some(picked) = packer.relax(false, turn) {
                packer.try_packing(picked);
            }
            let cost = turn.evaluations() - began;
            if cost > 0 {
                let even_spacing = self.cooling.evaluations / tuning.relaxations as u64;
                self.next_relaxation =
                    self.trials + even_spacing.max(tuning.relaxation_pause as u64 * cost);
            }
        }
    }

    /// Offers the solution to the island, and remembers the run's best. A run that never beats its start
    /// returns its last solution, parts of which crossover may still take.
    fn report(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>, is_last: bool) {
        let instance = data.instance;
        let wants_late = is_last || !turn.elite().score.is_feasible();
        let fits = self.current.weight() <= instance.safe_capacity();
        let score = self
            .current
            .feasible_score(instance)
            .or_else(|| (fits && wants_late).then(|| instance.score(&self.current.solution())));
        if let Some(score) = score
            && (is_last || score.beats(self.start))
            && self.best.as_ref().is_none_or(|best| score.beats(best.0))
        {
            let solution = self.current.solution();
            data.offer(turn, score, &solution);
            self.best = Some((score, solution));
        }
    }
}
