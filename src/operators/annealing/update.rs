//! The periodic update of a run: cool, adapt the penalties, repack, and offer the solution.
//!
//! The capacity multiplier follows the method of multipliers (Hestenes, 1969). The lateness penalty
//! is multiplied or divided by a constant, as in Cordeau, Laporte and Mercier (2001).

use super::{Annealing, Goal};
use crate::engine::{Problem, Turn};
use crate::operators::SearchData;
use crate::operators::packing::core_pack::{self, CoreSize};
use crate::operators::packing::{priced_pack, relaxed_pack};
use crate::operators::tuning::Part;
use crate::thief::{Instance, Solution};

impl Annealing {
    /// Returns whether the run is over.
    pub(super) fn update(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>) -> bool {
        let instance = data.instance;
        let elapsed = self.cooling.elapsed(self.trials, turn);
        let cooled = (elapsed / (1.0 - data.tuning.run.descent_share)).min(1.0);
        let coldest = if self.current.has_windows() {
            data.tuning.run.final_temperature_with_windows
        } else {
            data.tuning.run.final_temperature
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
        if self.goal == Goal::Carrying && cooled >= data.tuning.run.carrying_share {
            self.goal = Goal::Objective;
        }
        self.adapt_penalties(data, cooled);
        self.updates += 1;
        let rate = (self.speed_up(data) * data.tuning.penalties.time_price_rate)
            .max(1.0 / f64::from(self.updates + 2));
        self.current.refresh(instance, rate);
        self.localise(data);
        turn.charge(self.current.stops() as u64 / data.tuning.run.cities_per_evaluation as u64);
        if cooled >= 1.0 && !self.current.penalties.strict {
            self.begin_descent(data, turn);
        } else if elapsed >= 1.0 {
            // Much of a small loss or gain is the packing's rounding, which more states can mend.
            let lead = self
                .current
                .feasible_score(instance)
                .map(|score| score.objective - self.start.objective);
            if lead.is_some_and(|lead| {
                lead.abs() > 1e-6 && lead > -data.tuning.run.near_miss * self.leg_energy
            }) {
                self.min_states = self.trials as f64 / data.tuning.run.trials_per_state_if_near;
            }
            let is_late = self.current.lateness() > 0.0;
            let relaxed = is_late.then(|| self.relax(data, true, turn)).flatten();
            self.repack(data, relaxed, turn);
        } else if cooled < 1.0
            && self.trials >= self.next_relaxation
            && let Some(picked) = self.relax(data, false, turn)
        {
            self.try_packing(instance, picked);
        }
        self.report(instance, turn, elapsed >= 1.0);
        let repaired = self.goal == Goal::Feasibility && self.current.lateness() <= 0.0;
        elapsed >= 1.0 || repaired
    }

    /// How much faster than usual the penalties adapt, in a run with few updates.
    fn speed_up(&self, data: SearchData<'_>) -> f64 {
        let updates = self.cooling.evaluations as f64 / self.period(data) as f64;
        (data.tuning.run.min_updates as u64 as f64 / updates)
            .min(data.tuning.penalties.max_speed_up)
            .max(1.0)
    }

    /// Scales the temperature at each city by the duration of the legs around it and by their price of
    /// time, and sends more of the trials to where that price is high.
    fn localise(&mut self, data: SearchData<'_>) {
        if !data.tuning.uses(Part::LocalTemperature) {
            return self.region.locate(&self.current, |_| 1.0);
        }
        let instance = data.instance;
        let (current, stops) = (&self.current, self.current.stops());
        let mean_time =
            (current.ordinary_travel_time(instance) / stops as f64).max(f64::MIN_POSITIVE);
        let mut sums = vec![[0.0; 2]; stops + 1];
        for at in 0..stops {
            let time =
                (current.leg[at] * current.pace[at] / mean_time).min(data.tuning.run.max_local_leg);
            sums[at + 1] = [
                sums[at][0] + time,
                sums[at][1] + current.time_price[at] / self.time_scale,
            ];
        }
        let mean_around = |at: usize, field: usize| {
            let (from, to) = (
                at.saturating_sub(data.tuning.run.local_radius),
                stops.min(at + data.tuning.run.local_radius),
            );
            (sums[to][field] - sums[from][field]) / (to - from) as f64
        };
        let price_around = |at| {
            mean_around(at, 1)
                .min(data.tuning.run.max_local_price)
                .max(1.0)
        };
        for at in 0..stops {
            let time = 1.0 - data.tuning.run.local_share
                + data.tuning.run.local_share * mean_around(at, 0);
            self.local_scale[current.city[at] as usize] = (time * price_around(at)) as f32;
        }
        self.region.locate(current, |at| {
            1.0 - data.tuning.run.local_share + data.tuning.run.local_share * price_around(at)
        });
    }

    /// Moves the capacity multiplier towards the value that just fills the knapsack, and the
    /// lateness penalty towards one that keeps lateness in proportion to the temperature.
    pub(super) fn adapt_penalties(&mut self, data: SearchData<'_>, cooled: f64) {
        let instance = data.instance;
        let (weight, lateness) = (self.current.weight(), self.current.lateness());
        let factor = 1.0 + data.tuning.penalties.lateness_rate * self.speed_up(data);
        let penalties = &mut self.current.penalties;
        if !penalties.strict {
            penalties.multiplier += data.tuning.penalties.multiplier_rate
                * (penalties.multiplier_at(weight) - penalties.multiplier);
        }
        let cities = self.region.len() as f64;
        let tolerated =
            data.tuning.penalties.tolerated_lateness * cities * self.temperature * (1.0 - cooled);
        if penalties.time.lateness * lateness > tolerated {
            penalties.time.lateness *= if cooled >= 1.0 {
                data.tuning.penalties.lateness_factor_in_descent
            } else {
                factor
            };
        } else if !penalties.strict {
            penalties.time.lateness /= factor;
        }
        let growth = data.tuning.penalties.max_lateness_growth;
        let cap = match self.goal {
            Goal::Feasibility => data.tuning.penalties.max_lateness_in_repair,
            Goal::Objective | Goal::Carrying => {
                data.tuning.penalties.max_lateness
                    * libm::pow(
                        growth,
                        libm::pow(cooled, data.tuning.penalties.max_lateness_exponent),
                    )
                    * if penalties.strict { growth } else { 1.0 }
            }
        };
        let floor = if instance.items().is_empty() {
            data.tuning.penalties.min_lateness_without_items
        } else {
            data.tuning.penalties.min_lateness
        };
        let floor = floor.min(cap) * self.time_scale;
        penalties.time.lateness = penalties.time.lateness.clamp(floor, cap * self.time_scale);
        if instance.has_windows() && !instance.items().is_empty() {
            let left = (1.0 - cooled).max(data.tuning.penalties.final_detour);
            penalties.time.travel =
                instance.rent() + data.tuning.penalties.detour * self.time_scale * left;
        }
    }

    /// Makes the capacity a hard constraint, and the knapsack fit.
    fn begin_descent(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>) {
        let instance = data.instance;
        (
            self.current.penalties.strict,
            self.current.penalties.stiffness,
        ) = (true, 0.0);
        let relaxed = self.relax(data, self.trials == 0, turn);
        self.repack(data, relaxed, turn);
        if self.current.weight() > instance.safe_capacity() {
            let packed = priced_pack::pack(data, self.current.solution().tour, turn);
            self.current.set_packing(instance, packed.solution.picked);
        }
    }

    /// Takes the dynamic program's packing if it lowers the energy. It begins from `relaxed` if there is
    /// one, and its effort follows the run's.
    fn repack(
        &mut self,
        data: SearchData<'_>,
        relaxed: Option<Vec<bool>>,
        turn: &mut Turn<'_, Solution>,
    ) {
        if !self.packs(data) {
            return;
        }
        let instance = data.instance;
        let before = (self.current.energy(), self.current.picked.clone());
        if let Some(picked) = relaxed {
            self.current.set_packing(instance, picked);
        }
        let states = (self.trials as f64 / data.tuning.run.trials_per_state)
            .max(self.min_states)
            .clamp(data.tuning.run.states.0, data.tuning.run.states.1);
        let items = ((states.sqrt() * data.tuning.run.core_share) as usize)
            .clamp(1, data.by_ratio.all().len());
        let beam = (states as usize / items)
            .min(data.tuning.run.legs_per_state * states as usize / instance.cities())
            .max(data.tuning.run.min_beam);
        let (size, multiplier) = (CoreSize { items, beam }, self.current.penalties.multiplier);
        if data.tuning.uses(Part::CorePacking) {
            let repacked = core_pack::repack(data, &self.current, multiplier, size);
            turn.charge(repacked.evaluations);
            if let Some(picked) = repacked.picked {
                self.try_packing(instance, picked);
            }
        }
        if self.current.energy() > before.0 {
            self.current.set_packing(instance, before.1);
        }
    }

    /// Under windows: the packing from divisible items, whose prices the run takes over. With `punctual`
    /// it is on time, and there is none if the tour is late even with an empty knapsack.
    fn relax(
        &mut self,
        data: SearchData<'_>,
        punctual: bool,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<Vec<bool>> {
        let instance = data.instance;
        let is_full = self.current.weight() > data.tuning.run.full_share * instance.capacity();
        if !instance.has_windows()
            || !self.packs(data)
            || is_full
            || !data.tuning.uses(Part::RelaxedPacking)
        {
            return None;
        }
        if punctual {
            let empty = Solution::empty_handed(instance, self.current.solution().tour);
            if !instance.score(&empty).is_feasible() {
                return None;
            }
            self.forbid_lateness(data);
            self.current.refresh(instance, 0.0);
        }
        let began = turn.evaluations();
        let relaxed = relaxed_pack::relax(data, &self.current, self.time_scale, punctual, turn);
        let pause = (data.tuning.run.relaxation_pause as u64 * (turn.evaluations() - began))
            .max(self.cooling.evaluations / data.tuning.run.relaxations as u64);
        self.next_relaxation = self.trials + pause;
        let relaxed = relaxed?;
        self.current.time_price[..relaxed.time_prices.len()].copy_from_slice(&relaxed.time_prices);
        self.current.penalties.multiplier = relaxed.multiplier;
        Some(relaxed.picked)
    }

    fn try_packing(&mut self, instance: &Instance, picked: Vec<bool>) {
        let (energy, before) = (self.current.energy(), self.current.picked.clone());
        self.current.set_packing(instance, picked);
        if self.current.energy() > energy {
            self.current.set_packing(instance, before);
        }
    }

    /// Offers the solution to the island, and remembers the run's best. A run that never beats its start
    /// returns its last solution, parts of which crossover may still take.
    fn report(&mut self, instance: &Instance, turn: &mut Turn<'_, Solution>, is_last: bool) {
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
            // A repack alone ends its episode at once, which knows whom to credit.
            if self.trials > 0 {
                turn.offer(score, || solution.clone());
            }
            self.best = Some((score, solution));
        }
    }
}
