//! The periodic update of a run: cool, adapt the penalties, repack, and offer the solution.

use super::{Annealing, Goal, geometric};
use crate::engine::{Problem, Turn};
use crate::memetic::packing::repack::Repacker;
use crate::memetic::{Part, SearchData};
use crate::thief::Solution;

/// The trials for each stop between two updates. An update costs about a trial for every four stops.
const UPDATE_PERIOD: u64 = 8;
/// A short run updates more often, up to once in a trial a stop, to have this many updates.
const MIN_UPDATES: u64 = 150;
/// The trials added between two updates, for an update's fixed cost.
const UPDATE_OVERHEAD: u64 = 20;
/// An update is charged one evaluation for this many stops.
const STOPS_PER_EVALUATION: u64 = 6;
/// A run with fewer updates still adapts its prices up to this many times as fast.
const MAX_SPEED_UP: f64 = 4.0;
/// An update moves each leg's price of time by this share of the way to its present value.
const TIME_PRICE_RATE: f64 = 0.05;
/// The last share of a run, which is a descent at temperature 0.
const DESCENT_SHARE: f64 = 0.05;
/// The last temperature before that, in legs.
const FINAL_TEMPERATURE: f64 = 0.035;
/// The same under windows or a deadline, where most legs cost far less than the mean.
const FINAL_TEMPERATURE_WITH_WINDOWS: f64 = 0.007;
/// The same where only prizes earn, so that every gain is a whole stop.
const FINAL_TEMPERATURE_WITH_PRIZES: f64 = 0.07;
/// The temperature at a city follows the legs up to this many positions away.
const LOCAL_RADIUS: usize = 10;
/// The share of the temperature, and of the trials, that follows those legs.
const LOCAL_SHARE: f64 = 0.7;
/// One of those legs counts for at most this many mean legs.
const MAX_LOCAL_LEG: f64 = 5.0;
/// Their price of time counts for at most this many times the usual one.
const MAX_LOCAL_PRICE: f64 = 8.0;

impl Annealing {
    /// Returns whether the run is over.
    pub(super) fn update(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>) -> bool {
        let (instance, stops) = (data.instance, self.current.stops());
        let elapsed = self.cooling.elapsed(self.trials, turn);
        let cooled = (elapsed / (1.0 - DESCENT_SHARE)).min(1.0);
        let coldest = match instance.has_windows() {
            _ if instance.items().is_empty() && instance.has_optional_stops() => {
                FINAL_TEMPERATURE_WITH_PRIZES
            }
            true => FINAL_TEMPERATURE_WITH_WINDOWS,
            false => FINAL_TEMPERATURE,
        };
        let first = self.cooling.initial_temperature;
        let travel = self.current.ordinary_travel_time(instance);
        self.leg_energy = self.scales.leg_energy(travel, stops);
        self.temperature = match cooled < 1.0 {
            true => self.leg_energy * geometric(first, coldest.min(first / 2.0), cooled),
            false => 0.0,
        };

        self.adapt_penalties(data, cooled);
        self.updates += 1;
        let rate = (self.speed_up() * TIME_PRICE_RATE).max(1.0 / f64::from(self.updates + 2));
        self.current.refresh(instance, rate);
        self.localise(data, self.scales.leg_time(travel, stops));
        (self.work_left, self.frequencies) = (self.period(), self.frequencies(data));
        turn.charge(stops as u64 / STOPS_PER_EVALUATION);

        self.repack(data, elapsed, cooled, turn);
        if self.goal == Goal::Punctuality {
            return elapsed >= 1.0 || self.current.lateness(instance) <= 0.0 || stops == 1;
        }
        self.report(data, turn, elapsed >= 1.0);
        elapsed >= 1.0 || self.frequencies[4] == 0
    }

    /// Trials and rewritten stops between two updates.
    fn period(&self) -> u64 {
        let stops = self.current.stops() as u64;
        (self.cooling.evaluations / MIN_UPDATES).clamp(stops, UPDATE_PERIOD * stops)
            + UPDATE_OVERHEAD
    }

    /// How much faster than usual the prices adapt, in a run with few updates.
    pub(super) fn speed_up(&self) -> f64 {
        let updates = self.cooling.evaluations as f64 / self.period() as f64;
        (MIN_UPDATES as f64 / updates).clamp(1.0, MAX_SPEED_UP)
    }

    /// Scales the temperature at each city by the duration of the legs around it and by their price of
    /// time, and sends more of the trials to where that price is high. A run that only has to get on time
    /// sends nearly all of them there.
    fn localise(&mut self, data: SearchData<'_>, mean_time: f64) {
        if !data.uses(Part::LocalTemperature) {
            return self.sweep.plan(self.current.stops(), |_| 1.0);
        }
        let (current, stops) = (&self.current, self.current.stops());
        // In a repair, only lateness may raise a price above the usual one.
        let surcharge = if self.goal == Goal::Punctuality {
            current.penalties.detour
        } else {
            0.0
        };
        let mut sums = vec![[0.0; 2]; stops + 1];
        for at in 0..stops {
            let time = (current.leg[at] * current.pace[at] / mean_time).min(MAX_LOCAL_LEG);
            let price = (current.time_price[at] - surcharge) / self.scales.time;
            sums[at + 1] = [sums[at][0] + time, sums[at][1] + price];
        }
        let mean_around = |at: usize, field: usize| {
            let (from, to) = (
                at.saturating_sub(LOCAL_RADIUS),
                stops.min(at + LOCAL_RADIUS),
            );
            (sums[to][field] - sums[from][field]) / (to - from) as f64
        };
        let price_around = |at| mean_around(at, 1).clamp(1.0, MAX_LOCAL_PRICE);
        for at in 0..stops {
            let time = 1.0 - LOCAL_SHARE + LOCAL_SHARE * mean_around(at, 0);
            self.local_scale[current.city[at] as usize] = (time * price_around(at)) as f32;
        }
        let goal = self.goal;
        self.sweep.plan(stops, |at| match goal {
            Goal::Punctuality => price_around(at) - 0.999,
            _ => 1.0 - LOCAL_SHARE + LOCAL_SHARE * price_around(at),
        });
    }

    /// Packs anew when the descent begins and when it ends.
    fn repack(
        &mut self,
        data: SearchData<'_>,
        elapsed: f64,
        cooled: f64,
        turn: &mut Turn<'_, Solution>,
    ) {
        let packs = self.packs(data);
        let mut packer = Repacker {
            data,
            current: &mut self.current,
            time_scale: self.scales.time,
        };
        if cooled >= 1.0 && !packer.current.penalties.capacity.is_hard() {
            packer.harden_limits();
            if packs {
                let relaxed = packer.relax(false, turn);
                packer.improve(relaxed, turn);
                packer.make_fit();
            }
        } else if packs && elapsed >= 1.0 {
            let is_late = packer.current.lateness(data.instance) > 0.0;
            let relaxed = is_late.then(|| packer.relax(true, turn)).flatten();
            packer.improve(relaxed, turn);
        }
    }

    /// Remembers the run's best solution, and offers it to the island.
    fn report(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>, is_last: bool) {
        let instance = data.instance;
        let wants_late = is_last || !turn.elite().score.is_feasible();
        let fits = self.current.weight() <= instance.safe_capacity();
        let score = self
            .current
            .feasible_score(instance)
            .or_else(|| (fits && wants_late).then(|| instance.score(&self.current.solution())));
        self.remember(score, is_last);
        if let Some((score, solution)) = &self.best
            && self.offered.replace(*score) != Some(*score)
        {
            data.offer(turn, *score, solution);
        }
    }
}
