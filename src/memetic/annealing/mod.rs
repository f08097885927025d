//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on tour and packing together.
//!
//! A cursor sweeps along the tour, and each trial proposes one move there: Or-opt, k-opt, an item
//! flip or, with windows, a reordering of nearby stops. Overweight and lateness are allowed and
//! penalised. A periodic update cools and adapts the penalties. A run ends with a descent in which
//! the capacity is a hard constraint.

mod cooling;
mod item_flip;
pub(super) mod k_opt;
mod or_opt;
pub(super) mod parameters;
mod region;
mod reorder;
#[cfg(test)]
mod tests;
pub(super) mod trial;
mod update;

use serde::{Deserialize, Serialize};

pub(crate) use self::cooling::Cooling;
pub(crate) use self::region::Region;
use self::trial::{EXPONENTIAL, RandomBits, Trial};
use crate::engine::{Score, Turn};
use crate::memetic::SearchData;
use crate::memetic::packing::priced_pack::{self, PackedTour};
use crate::memetic::packing::repack::initial_penalties;
use crate::memetic::penalised::PenalisedSolution;
use crate::thief::Solution;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Goal {
    Objective,
    /// Only to meet every window, with an empty knapsack.
    Feasibility,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Annealing {
    current: PenalisedSolution,
    goal: Goal,
    region: Region,
    cooling: Cooling,
    /// The energy of a unit of time, which scales the temperature and the penalties.
    time_scale: f64,
    /// The energy of a leg of mean duration.
    leg_energy: f64,
    temperature: f64,
    /// By city: a factor on the temperature of the tour's moves there.
    local_scale: Vec<f32>,
    updates: u32,
    trials: u64,
    /// The number of trials at which the next relaxed packing is due.
    next_relaxation: u64,
    /// Trials and rewritten stops since the last update.
    work: u64,
    /// The position that moves start from, and the trials made there.
    cursor: usize,
    trials_here: usize,
    start: Score,
    best: Option<(Score, Solution)>,
}

impl Annealing {
    pub(crate) fn new(
        data: SearchData<'_>,
        start: &PackedTour,
        goal: Goal,
        region: Region,
        cooling: Cooling,
    ) -> Self {
        let instance = data.instance;
        let (penalties, time_scale) = initial_penalties(data, start);
        let symmetric = data.neighbours.is_symmetric();
        let mut current = PenalisedSolution::new(instance, &start.solution, penalties, symmetric);
        if goal == Goal::Feasibility {
            current.set_packing(instance, vec![false; instance.items().len()]);
        }
        current.refresh(instance, 1.0);
        Self {
            current,
            goal,
            region,
            cooling,
            time_scale,
            leg_energy: 0.0,
            temperature: 0.0,
            local_scale: vec![1.0; instance.cities()],
            updates: 0,
            trials: 0,
            next_relaxation: data.tuning.run.first_relaxation as u64
                * (instance.cities() + instance.items().len()) as u64,
            work: u64::MAX,
            cursor: 1,
            trials_here: 0,
            start: start.score,
            best: None,
        }
    }

    pub(crate) fn is_for_objective(&self) -> bool {
        self.goal == Goal::Objective
    }

    fn packs(&self, data: SearchData<'_>) -> bool {
        self.goal == Goal::Objective && !data.by_ratio.all().is_empty()
    }

    /// Trials and rewritten stops between two updates.
    fn period(&self, data: SearchData<'_>) -> u64 {
        let stops = self.current.stops() as u64;
        (data.tuning.run.update_period as u64 * stops)
            .min(self.cooling.evaluations / data.tuning.run.min_updates as u64)
            .max(stops)
            + data.tuning.run.update_overhead as u64
    }

    /// Works while the turn lasts. Returns the run's best solution once it is over.
    pub(crate) fn advance(
        &mut self,
        data: SearchData<'_>,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<PackedTour> {
        let (stops, period) = (self.current.stops(), self.period(data));
        let exponential = &*EXPONENTIAL;
        let packs = self.packs(data);
        let moves = &data.tuning.moves;
        let [flip, reorder, or_opt, k_opt] = match self.current.has_windows() {
            true if data.instance.items().is_empty() => [
                0,
                moves.reorderings_without_items,
                moves.or_opts_without_items,
                moves.k_opts_without_items,
            ],
            true => [
                moves.flips_with_windows,
                moves.reorderings,
                moves.or_opts,
                moves.k_opts,
            ],
            false => [moves.flips, 0, moves.or_opts, moves.k_opts],
        };
        while turn.spend() {
            if self.work >= period {
                self.work = 0;
                if self.update(data, turn) {
                    return Some(self.result(data, turn));
                }
                continue;
            }
            self.trials += 1;
            if stops < 2 {
                self.work += 1;
                continue;
            }
            self.trials_here += 1;
            if self.trials_here == moves.trials_per_position {
                (self.cursor, self.trials_here) = (self.region.sweep(), 0);
            }
            let first_reorder = if packs { flip } else { 0 };
            let first_or_opt = first_reorder + reorder;
            let first_k_opt = first_or_opt + or_opt;
            let random = turn.random();
            let mut bits = RandomBits(random.bits());
            let kind = bits.below(first_k_opt + k_opt);
            let scale = f64::from(self.local_scale[self.current.city[self.cursor] as usize]);
            let temperature = self.temperature * if kind < first_reorder { 1.0 } else { scale };
            let threshold = temperature * f64::from(exponential[bits.below(exponential.len())]);
            let mut trial = Trial {
                data,
                current: &mut self.current,
                random,
                bits,
                cursor: self.cursor,
                threshold,
                leg_energy: self.leg_energy * scale,
                packs,
            };
            let rewritten = match kind {
                _ if kind >= first_k_opt => trial.k_opt(),
                _ if kind >= first_or_opt => trial.or_opt(),
                _ if kind >= first_reorder => trial.reorder_nearby(),
                _ => trial.flip_items(),
            };
            self.work += 1 + rewritten.unwrap_or(0) as u64 / 2;
        }
        None
    }

    fn result(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>) -> PackedTour {
        let multiplier = self.current.penalties.multiplier;
        match self.best.take() {
            Some((score, solution)) => PackedTour {
                solution,
                score,
                multiplier,
            },
            None => priced_pack::pack(data, self.current.solution().tour, turn),
        }
    }
}
