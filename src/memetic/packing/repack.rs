//! Packs a tour anew, by the interior-point method and then the dynamic program.

use super::core_pack::{self, CoreSize};
use super::priced_pack::{self, PackedTour};
use super::relaxed_pack;
use crate::engine::{Problem, Turn};
use crate::memetic::SearchData;
use crate::memetic::penalised::{PenalisedSolution, Penalties};
use crate::memetic::route::TimeRates;
use crate::memetic::tuning::Part;
use crate::thief::Solution;

/// The penalties that a search from `start` begins with, and the *time scale*: the energy of a unit
/// of time.
pub(crate) fn initial_penalties(data: SearchData<'_>, start: &PackedTour) -> (Penalties, f64) {
    let (instance, tuning) = (data.instance, &data.tuning.penalties);
    let ratio = data.by_ratio.mean_ratio();
    // With windows, time saved lets the thief carry more, so it is worth something even without rent.
    let earning = ratio * instance.capacity().min(data.by_ratio.weight())
        / instance.trip(&start.solution).time;
    let least_scale = if instance.has_windows() && earning.is_finite() {
        let negligible = (1.0 - instance.rent() / (tuning.low_rent * earning)).max(0.0);
        earning * (tuning.low_rent + negligible * tuning.time_scale_without_rent)
    } else {
        0.0
    };
    let time_scale = Some(instance.rent().max(least_scale))
        .filter(|&scale| scale > 0.0)
        .unwrap_or(1e-9);
    let penalties = Penalties {
        time: TimeRates {
            travel: instance.rent(),
            waiting: instance.rent(),
            lateness: tuning.initial_lateness * time_scale,
        },
        capacity: instance.safe_capacity(),
        multiplier: start.multiplier,
        stiffness: tuning.stiffness * ratio / instance.capacity().max(1e-9),
        strict: false,
    };
    (penalties, time_scale)
}

/// `start` with the best packing that about `states` states of the dynamic program find. It fits the
/// knapsack, and is on time if the tour can be.
pub(crate) fn repack(
    data: SearchData<'_>,
    start: PackedTour,
    states: f64,
    turn: &mut Turn<'_, Solution>,
) -> PackedTour {
    let (instance, (penalties, time_scale)) = (data.instance, initial_penalties(data, &start));
    let symmetric = data.neighbours.is_symmetric();
    let current = &mut PenalisedSolution::new(instance, &start.solution, penalties, symmetric);
    let mut packer = Repacker {
        data,
        current,
        time_scale,
    };
    packer.forbid_overweight();
    packer.forbid_lateness();
    let relaxed = packer.relax(true, turn);
    packer.improve(relaxed, states, turn);
    packer.make_fit(turn);
    packer.improve(None, states, turn);
    turn.charge(instance.cities() as u64 / 3);
    let solution = current.solution();
    let found = PackedTour {
        score: instance.score(&solution),
        multiplier: current.penalties.multiplier,
        solution,
    };
    let fits = instance.check(&start.solution).is_ok();
    if fits && start.score.beats(found.score) {
        start
    } else {
        found
    }
}

/// Changes the packing of a solution that a search has in hand.
pub(crate) struct Repacker<'a> {
    pub(crate) data: SearchData<'a>,
    pub(crate) current: &'a mut PenalisedSolution,
    pub(crate) time_scale: f64,
}

impl Repacker<'_> {
    /// Makes the capacity a hard constraint.
    pub(crate) fn forbid_overweight(&mut self) {
        let penalties = &mut self.current.penalties;
        (penalties.strict, penalties.stiffness) = (true, 0.0);
    }

    fn forbid_lateness(&mut self) {
        let tuning = &self.data.tuning.penalties;
        self.current.penalties.time.lateness =
            tuning.max_lateness * tuning.max_lateness_growth * self.time_scale;
        self.current.refresh(self.data.instance, 0.0);
    }

    /// Replaces a packing that is too heavy by one that fits.
    pub(crate) fn make_fit(&mut self, turn: &mut Turn<'_, Solution>) {
        let instance = self.data.instance;
        if self.current.weight() > instance.safe_capacity() {
            let packed = priced_pack::pack(self.data, self.current.solution().tour, turn);
            self.current.set_packing(instance, packed.solution.picked);
        }
    }

    /// Under windows: the rounded packing of divisible items, whose prices the solution takes over.
    /// With `punctual` it is on time, and there is none if the tour is late even with an empty knapsack.
    pub(crate) fn relax(
        &mut self,
        punctual: bool,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<Vec<bool>> {
        let (data, instance) = (self.data, self.data.instance);
        // A full knapsack that is on time is limited by the capacity, which the dynamic program handles.
        let is_full = self.current.weight() > data.tuning.run.full_share * instance.capacity()
            && self.current.lateness() <= 0.0;
        let has_items = !data.by_ratio.all().is_empty();
        if !(instance.has_windows() && has_items && data.tuning.uses(Part::RelaxedPacking))
            || is_full
        {
            return None;
        }
        if punctual {
            let empty = Solution::empty_handed(instance, self.current.solution().tour);
            if !instance.score(&empty).is_feasible() {
                return None;
            }
            self.forbid_lateness();
        }
        let relaxed = relaxed_pack::relax(data, self.current, self.time_scale, punctual, turn)?;
        self.current.time_price[..relaxed.time_prices.len()].copy_from_slice(&relaxed.time_prices);
        self.current.penalties.multiplier = relaxed.multiplier;
        Some(relaxed.picked)
    }

    /// Runs the dynamic program with about `states` states, from `first` if that is given. The
    /// solution keeps its own packing unless the result has less energy.
    pub(crate) fn improve(
        &mut self,
        first: Option<Vec<bool>>,
        states: f64,
        turn: &mut Turn<'_, Solution>,
    ) {
        let (data, instance, tuning) = (self.data, self.data.instance, &self.data.tuning.run);
        let (energy, before) = (self.current.energy(), self.current.picked.clone());
        if let Some(picked) = first {
            self.current.set_packing(instance, picked);
        }
        if data.tuning.uses(Part::CorePacking) && !data.by_ratio.all().is_empty() {
            let states = states.clamp(tuning.states.0, tuning.states.1);
            let items =
                ((states.sqrt() * tuning.core_share) as usize).clamp(1, data.by_ratio.all().len());
            let beam = (states as usize / items)
                .min(tuning.legs_per_state * states as usize / instance.cities())
                .max(tuning.min_beam);
            let multiplier = self.current.penalties.multiplier;
            let repacked =
                core_pack::repack(data, self.current, multiplier, CoreSize { items, beam });
            turn.charge(repacked.evaluations);
            if let Some(picked) = repacked.picked {
                self.try_packing(picked);
            }
        }
        if self.current.energy() > energy {
            self.current.set_packing(instance, before);
        }
    }

    /// Takes `picked` unless that raises the energy.
    pub(crate) fn try_packing(&mut self, picked: Vec<bool>) {
        let (energy, before) = (self.current.energy(), self.current.picked.clone());
        self.current.set_packing(self.data.instance, picked);
        if self.current.energy() > energy {
            self.current.set_packing(self.data.instance, before);
        }
    }
}
