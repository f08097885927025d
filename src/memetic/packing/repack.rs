//! Packs a tour anew, by the interior-point method and then the dynamic program.

use super::core_pack;
use super::priced_pack::PackedTour;
use super::relaxed_pack;
use crate::engine::{Problem, Turn};
use crate::memetic::penalised::{PenalisedSolution, Scales};
use crate::memetic::{Part, SearchData};
use crate::thief::Solution;

/// A price of lateness that no gain outweighs, in usual prices of time.
pub(crate) const PROHIBITIVE_LATENESS: f64 = 3e4;

/// `start` with the best packing that the two methods find. It fits the knapsack, and is on time if the tour can be.
pub(crate) fn repack(
    data: SearchData<'_>,
    start: PackedTour,
    turn: &mut Turn<'_, Solution>,
) -> PackedTour {
    let instance = data.instance;
    let (scales, penalties) = Scales::of(data, &start.solution, start.multiplier);
    let symmetric = data.neighbours.is_symmetric();
    let current = &mut PenalisedSolution::new(instance, &start.solution, penalties, symmetric);
    let mut packer = Repacker {
        data,
        current,
        time_scale: scales.time,
    };
    packer.harden_limits();
    packer.forbid_lateness();
    let relaxed = packer.relax(true, turn);
    packer.improve(relaxed, turn);
    packer.make_fit();
    packer.improve(None, turn);
    turn.charge(start.solution.tour.len() as u64 / 3);

    let found = PackedTour::new(
        instance,
        current.solution(),
        current.penalties.capacity.multiplier,
    );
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
    /// Makes the capacity and the deadline hard limits.
    pub(crate) fn harden_limits(&mut self) {
        let penalties = &mut self.current.penalties;
        (penalties.capacity.stiffness, penalties.deadline.stiffness) = (0.0, 0.0);
        penalties.lateness = penalties.lateness.max(2.0 * penalties.deadline.multiplier);
    }

    fn forbid_lateness(&mut self) {
        let penalties = &mut self.current.penalties;
        penalties.lateness = penalties
            .lateness
            .max(PROHIBITIVE_LATENESS * self.time_scale);
        self.current.refresh(self.data.instance, 0.0);
    }

    /// While the packing is too heavy, drops the item that loses least for its weight.
    pub(crate) fn make_fit(&mut self) {
        let (instance, current) = (self.data.instance, &mut *self.current);
        let mut excess = current.weight() - instance.safe_capacity();
        if excess <= 0.0 {
            return;
        }
        let mut picked = Vec::new();
        for (&city, price) in current.city[..current.stops()]
            .iter()
            .zip(&current.weight_price)
        {
            let items = instance
                .items_in(city)
                .iter()
                .filter(|&&item| current.picked[item as usize]);
            picked.extend(items.map(|&item| {
                let found = instance.items()[item as usize];
                (
                    found.profit / found.weight.max(1e-300) - price,
                    item,
                    found.weight,
                )
            }));
        }
        picked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut packing = current.picked.clone();
        while excess > 0.0
            && let Some((_, item, weight)) = picked.pop()
        {
            (packing[item as usize], excess) = (false, excess - weight);
        }
        current.set_packing(instance, packing);
    }

    /// Under windows: the rounded packing of divisible items, whose prices the solution takes over.
    /// With `punctual` it is on time, and there is none if the tour is late even with an empty knapsack.
    pub(crate) fn relax(
        &mut self,
        punctual: bool,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<Vec<bool>> {
        let (data, instance) = (self.data, self.data.instance);
        let has_items = !data.by_ratio.all().is_empty();
        if !(instance.has_windows() && has_items && data.uses(Part::RelaxedPacking)) {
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
        self.current.penalties.capacity.multiplier = relaxed.multiplier;
        Some(relaxed.picked)
    }

    /// Runs the dynamic program, from `first` if that is given. The
    /// solution keeps its own packing unless the result has less energy.
    pub(crate) fn improve(&mut self, first: Option<Vec<bool>>, turn: &mut Turn<'_, Solution>) {
        let (data, instance) = (self.data, self.data.instance);
        let (energy, before) = (self.current.energy(), self.current.picked.clone());
        if let Some(picked) = first {
            self.current.set_packing(instance, picked);
        }
        if data.uses(Part::CorePacking)
            && !data.by_ratio.all().is_empty()
            && let Some(picked) = core_pack::repack(data, self.current, turn)
        {
            self.try_packing(picked);
        }
        if self.current.energy() > energy {
            self.current.set_packing(instance, before);
        }
    }

    /// Takes `picked` unless that raises the energy.
    fn try_packing(&mut self, picked: Vec<bool>) {
        let (energy, before) = (self.current.energy(), self.current.picked.clone());
        self.current.set_packing(self.data.instance, picked);
        if self.current.energy() > energy {
            self.current.set_packing(self.data.instance, before);
        }
    }
}
