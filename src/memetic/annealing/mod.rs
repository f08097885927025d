//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on stops, order, windows and packing together.
//!
//! A cursor sweeps along the tour, and each trial proposes one move there: Or-opt, k-opt, an item
//! flip, a change of the stops or, with windows, a reordering of nearby stops. Overweight and lateness
//! are allowed and penalised. A periodic update cools and adapts the penalties. A run ends with a
//! descent in which the capacity and the deadline are hard limits.

mod cooling;
mod item_flip;
mod k_opt;
mod or_opt;
mod penalties;
mod rebuild;
mod reorder;
mod selection;
mod sweep;
#[cfg(test)]
mod tests;
mod trial;
mod update;

use serde::{Deserialize, Serialize};

pub(crate) use self::cooling::{Cooling, geometric};
pub(crate) use self::k_opt::KOpt;
use self::sweep::Sweep;
pub(crate) use self::trial::RandomBits;
use self::trial::{EXPONENTIAL, Trial};
use crate::engine::{Score, Turn};
use crate::memetic::SearchData;
use crate::memetic::packing::priced_pack::{self, PackedTour};
use crate::memetic::penalised::{PenalisedSolution, Scales};
use crate::thief::Solution;

/// The trials at one position before the sweep goes on to the next.
const TRIALS_PER_POSITION: usize = 4;
/// Where every move walks the rest of the tour, it is charged one evaluation for this many stops.
const STOPS_PER_EVALUATION: usize = 64;
/// This many of a move's further evaluations bring the next update as much nearer as one trial does.
const EXTRA_PER_TRIAL: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Goal {
    Objective,
    /// Only to meet every window, with the same stops and an empty knapsack. The tour is packed at the end.
    Punctuality,
    /// Deb's order where no trip may be on time. The score counts a delay again at every later stop, and
    /// time warp counts it once, so the tour with the least warp can be many times as late as the best.
    /// The number is the first price of that lateness, in prices of time.
    LeastLateness(f64),
    /// A shorter trip for the same profit. The instance has been given a rent for this.
    Shortness,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Annealing {
    current: PenalisedSolution,
    goal: Goal,
    sweep: Sweep,
    cooling: Cooling,
    scales: Scales,
    /// The energy of a leg of mean duration.
    leg_energy: f64,
    temperature: f64,
    /// By city: a factor on the temperature of the tour's moves there.
    local_scale: Vec<f32>,
    /// The running sums of the frequencies of flips, selections, reorderings, Or-opt and k-opt.
    frequencies: [usize; 5],
    /// By how much the start passes the return deadline.
    overrun: f64,
    updates: u32,
    trials: u64,
    /// The trials and rewritten stops that are left until the next update.
    work_left: u64,
    /// The position that moves start from, and the trials made there.
    cursor: usize,
    trials_here: usize,
    start: Score,
    best: Option<(Score, Solution)>,
    /// The score of the last solution that the island was offered.
    offered: Option<Score>,
}

impl Annealing {
    pub(crate) fn new(
        data: SearchData<'_>,
        start: &PackedTour,
        goal: Goal,
        cooling: Cooling,
    ) -> Self {
        let (instance, solution) = (data.instance, &start.solution);
        let (mut scales, mut penalties) = Scales::of(data, solution, start.multiplier);
        if matches!(goal, Goal::LeastLateness(_)) {
            (penalties.deadline.stiffness, penalties.deadline.multiplier) = (0.0, 0.0);
        } else if goal == Goal::Shortness {
            scales = scales.for_time_alone(instance.rent());
            penalties.deadline.multiplier = 0.0;
        }
        let is_symmetric = data.neighbours.is_symmetric();
        let mut current = PenalisedSolution::new(instance, solution, penalties, is_symmetric);
        match goal {
            Goal::Punctuality => current.set_packing(instance, vec![false; instance.items().len()]),
            Goal::LeastLateness(_) => current.stay_late(),
            _ => {}
        }
        let overrun = (current.trip.earliest - penalties.deadline.bound).max(0.0);
        let overrun = if goal == Goal::Objective {
            overrun
        } else {
            0.0
        };
        current.penalties.deadline.bound += overrun;
        current.refresh(instance, 1.0);
        Self {
            current,
            goal,
            sweep: Sweep::default(),
            cooling,
            scales,
            leg_energy: 0.0,
            temperature: 0.0,
            local_scale: vec![1.0; instance.cities()],
            frequencies: [0; 5],
            overrun,
            updates: 0,
            trials: 0,
            work_left: 0,
            cursor: 1,
            trials_here: 0,
            start: start.score,
            best: None,
            offered: None,
        }
    }

    fn packs(&self, data: SearchData<'_>) -> bool {
        !matches!(self.goal, Goal::Punctuality | Goal::Shortness) && !data.by_ratio.all().is_empty()
    }

    /// How often each kind of move comes up, as running sums.
    fn frequencies(&self, data: SearchData<'_>) -> [usize; 5] {
        let (instance, stops) = (data.instance, self.current.stops());
        let [flips, reorderings, or_opts, k_opts] = match self.current.has_windows() {
            _ if stops == 1 => [1, 0, 0, 0],
            // Time before a wait is free, so without items distance is a poor guide.
            true if instance.items().is_empty() => [0, 8, 4, 2],
            true => [1, 3, 6, 8],
            false => [2, 0, 6, 8],
        };
        let flips = if self.packs(data) { flips } else { 0 };
        // The more cities the tour skips, the more it matters which.
        let selections = match instance.has_optional_stops() && self.goal != Goal::Punctuality {
            true => 2 + 24 * (instance.cities() - stops) / instance.cities(),
            false => 0,
        };
        let mut sum = 0;
        [flips, selections, reorderings, or_opts, k_opts].map(|frequency| {
            sum += frequency;
            sum
        })
    }

    /// Works while the turn lasts. Returns the run's best solution once it is over.
    pub(crate) fn advance(
        &mut self,
        data: SearchData<'_>,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<PackedTour> {
        let (exponential, packs) = (&*EXPONENTIAL, self.packs(data));
        while turn.spend() {
            if self.work_left == 0 {
                if self.update(data, turn) {
                    return Some(self.result(data, turn));
                }
                continue;
            }
            (self.trials, self.trials_here) = (self.trials + 1, self.trials_here + 1);
            if self.trials_here == TRIALS_PER_POSITION {
                (self.cursor, self.trials_here) = (self.sweep.advance(), 0);
            }
            // The tour may have lost stops since the sweep was planned.
            let stops = self.current.stops();
            let cursor = self.cursor.min(stops - 1).max(1);

            let random = turn.random();
            let mut bits = RandomBits(random.bits());
            let [flips, selections, reorderings, or_opts, all] = self.frequencies;
            let kind = bits.below(all);
            let scale = f64::from(self.local_scale[self.current.city[cursor] as usize]);
            let temperature = self.temperature * if kind < flips { 1.0 } else { scale };
            let mut trial = Trial {
                data,
                current: &mut self.current,
                random,
                cursor,
                threshold: temperature * f64::from(exponential[bits.below(exponential.len())]),
                bits,
                leg_energy: self.leg_energy * scale,
                packs,
                trades: self.goal != Goal::Shortness,
                extra_evaluations: 0,
            };
            let rewritten = match kind {
                _ if kind >= selections && stops == 1 => None,
                _ if kind >= or_opts => trial.k_opt(cursor),
                _ if kind >= reorderings => trial.or_opt(),
                _ if kind >= selections => trial.reorder_nearby(),
                _ if kind >= flips => trial.select(),
                _ => trial.flip_items(),
            };
            let mut extra = trial.extra_evaluations as u64;
            let work = 1 + extra / EXTRA_PER_TRIAL + rewritten.unwrap_or(0) as u64 / 2;
            self.work_left = self.work_left.saturating_sub(work);
            if rewritten.is_some() && matches!(self.goal, Goal::LeastLateness(_)) {
                extra += (stops / STOPS_PER_EVALUATION) as u64;
            }
            if extra > 0 {
                turn.charge(extra);
                self.trials += extra;
            }
        }
        None
    }

    /// Makes the solution the run's best if its `score` is that. It has to beat the start too, unless it
    /// `is_last`: a run that never does so returns its last solution, parts of which crossover may take.
    fn remember(&mut self, score: Option<Score>, is_last: bool) {
        if let Some(score) = score
            && (is_last || score.beats(self.start))
            && self.best.as_ref().is_none_or(|best| score.beats(best.0))
        {
            self.best = Some((score, self.current.solution()));
        }
    }

    fn result(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>) -> PackedTour {
        match self.best.take() {
            Some((_, solution)) => PackedTour::new(
                data.instance,
                solution,
                self.current.penalties.capacity.multiplier,
            ),
            None => priced_pack::pack(data, self.current.solution().tour, turn),
        }
    }
}
