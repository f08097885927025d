//! When the thief reaches each offset of a tour, if he may change his pace to suit the windows.
//!
//! The *planned* times are those of the best packing without windows. The tour is cut into equal parts,
//! and each part may take the share s longer than planned. For each unit of planned time that costs
//!
//! ```text
//! s² / 2κ       up to s = κ: another load changes the objective only to the second order,
//! s − κ / 2     above that: the thief waits, and pays the rent.
//! ```
//!
//! The *compliance* κ grows with the share of the part's time that is due to the load. To go faster than
//! an empty thief costs steeply more. Together with the cities' penalties this is a convex problem in the
//! delays at the parts' ends, which dynamic programming solves on ever finer grids.

use crate::thief::Window;

/// Each delay is tried this many steps of the grid to either side.
const REACH: usize = 2;
/// After this many grids, each is finer than the one before.
const MAX_GRIDS: u64 = 60;
const CHOICES: usize = 2 * REACH + 1;
/// The most that one city's earliness costs, in rents. If a few cities could make the thief wait, they would
/// seem to be on time, and nothing would move them to their hours.
const MAX_EARLY_PENALTY: f64 = 0.2;

/// A piecewise linear function of the offset, with evenly spaced knots. It goes on straight at its ends.
pub(super) struct Curve {
    pub(super) values: Vec<f64>,
    pub(super) spacing: f64,
}

impl Curve {
    /// The curve of `parts` pieces through `values`, which are by position.
    pub(super) fn sampled(offsets: &[f32], values: &[f64], parts: usize) -> Self {
        let last = values.len() - 1;
        let (spacing, mut at) = (f64::from(offsets[last]).max(1e-30) / parts as f64, 0);
        let sample = |knot: usize| {
            let offset = knot as f64 * spacing;
            while at + 1 < last && f64::from(offsets[at + 1]) <= offset {
                at += 1;
            }
            let [from, to] = [at, at + 1].map(|at| f64::from(offsets[at]));
            let share = ((offset - from) / (to - from).max(1e-300)).min(1.0);
            values[at] + share * (values[at + 1] - values[at])
        };
        let values = (0..=parts).map(sample).collect();
        Self { values, spacing }
    }

    pub(super) fn at(&self, offset: f64) -> f64 {
        let place = offset / self.spacing;
        let knot = (place as usize).min(self.values.len() - 2);
        self.values[knot] + (place - knot as f64) * self.rise(knot + 1)
    }

    /// The rise of the piece that ends at `knot`.
    fn rise(&self, knot: usize) -> f64 {
        self.values[knot] - self.values[knot - 1]
    }

    /// The offset at which a rising curve reaches `value`.
    pub(super) fn inverse(&self, value: f64) -> f64 {
        let after = self.values.partition_point(|&reached| reached < value);
        let knot = after.clamp(1, self.values.len() - 1);
        self.spacing * (knot as f64 - (self.values[knot] - value) / self.rise(knot).max(1e-300))
    }
}

/// A city with a window.
pub(super) struct Appointment {
    pub(super) offset: f64,
    pub(super) planned_time: f64,
    pub(super) window: Window,
    /// The cost of a unit of time outside the window, in rents.
    pub(super) penalty: f64,
}

pub(super) struct ScheduleProblem {
    pub(super) appointments: Vec<Appointment>,
    pub(super) planned: Curve,
    /// The times of an empty thief, at the same knots.
    pub(super) fastest: Curve,
    /// The compliance of a part whose time is all due to the load, and that of an empty thief.
    pub(super) compliance: [f64; 2],
}

impl ScheduleProblem {
    /// What it costs that the part which ends at `knot` takes `extra` longer than planned.
    fn pace_cost(&self, knot: usize, extra: f64) -> f64 {
        let (duration, [loaded, empty]) = (self.planned.rise(knot).max(1e-300), self.compliance);
        let due_to_load = (1.0 - self.fastest.rise(knot) / duration).max(0.0);
        let (stretch, compliance) = (extra / duration, loaded * due_to_load + empty);
        if stretch > compliance {
            return duration * (stretch - compliance / 2.0);
        }
        let too_fast = (-stretch - due_to_load).max(0.0);
        duration * (stretch * stretch / compliance + too_fast * too_fast / empty) / 2.0
    }

    /// What all parts' changes of pace cost under `delay`, in units of time.
    pub(super) fn cost(&self, delay: &Curve) -> f64 {
        let knots = 1..delay.values.len();
        knots
            .map(|knot| self.pace_cost(knot, delay.rise(knot)))
            .sum()
    }

    /// The most time that `delay` saves on any stretch. A wait before that stretch does not make up for it.
    pub(super) fn time_saved(&self, delay: &Curve) -> f64 {
        let (mut greatest, mut saved) = (0.0_f64, 0.0_f64);
        for &delay in &delay.values {
            greatest = greatest.max(delay);
            saved = saved.max(greatest - delay);
        }
        saved
    }

    /// Improves `delay`, by knot, on grids down to `resolution`. Returns how many grids that took.
    pub(super) fn solve(&self, delay: &mut Curve, resolution: f64) -> u64 {
        let parts = delay.values.len() - 1;
        let (mut step, mut grids) = (self.planned.values[parts] / 32.0, 0);
        while step > resolution {
            let shifts: [f64; CHOICES] =
                std::array::from_fn(|it| (it as f64 - REACH as f64) * step);
            // By knot and choice: the cost of the cities nearest to the knot, and then of all before it.
            let mut costs = vec![[0.0; CHOICES]; parts + 1];
            for city in &self.appointments {
                let time = city.planned_time + delay.at(city.offset);
                let (early, late) = (city.window.earliest - time, time - city.window.latest);
                let knot = ((city.offset / delay.spacing + 0.5) as usize).min(parts);
                if early.max(late) > shifts[0] {
                    for (cost, shift) in costs[knot].iter_mut().zip(shifts) {
                        let for_early = city.penalty.min(MAX_EARLY_PENALTY) * (early - shift);
                        *cost += for_early.max(city.penalty * (late + shift)).max(0.0);
                    }
                }
            }
            costs[0] = shifts.map(|shift| if shift == 0.0 { 0.0 } else { f64::INFINITY });
            let mut before = vec![[REACH; CHOICES]; parts + 1];
            for knot in 1..=parts {
                for choice in 0..CHOICES {
                    let via: [f64; CHOICES] = std::array::from_fn(|earlier| {
                        let extra = delay.rise(knot) + shifts[choice] - shifts[earlier];
                        costs[knot - 1][earlier] + self.pace_cost(knot, extra)
                    });
                    before[knot][choice] = cheapest(via);
                    costs[knot][choice] += via[before[knot][choice]];
                }
            }
            let mut choice = cheapest(costs[parts]);
            let mut is_at_edge = false;
            for knot in (1..=parts).rev() {
                is_at_edge |= choice.abs_diff(REACH) == REACH;
                delay.values[knot] += shifts[choice];
                choice = before[knot][choice];
            }
            // A grid is used again for as long as the best delays lie at its edge.
            grids += 1;
            if !is_at_edge || grids > MAX_GRIDS {
                step /= 3.0;
            }
        }
        grids
    }
}

fn cheapest(costs: [f64; CHOICES]) -> usize {
    (0..CHOICES).fold(REACH, |best, choice| {
        if costs[choice] < costs[best] {
            choice
        } else {
            best
        }
    })
}
