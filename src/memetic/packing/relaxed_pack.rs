//! The best packing of a tour under windows if items were divisible, rounded to whole ones.
//!
//! Item j has the profit pⱼ, the weight qⱼ and the picked share xⱼ. Leg i has the length dᵢ, follows the
//! service sᵢ and is travelled under the load wᵢ, which sums qⱼ xⱼ over the cities so far. The service at
//! its end starts at tᵢ₊₁, after the wait uᵢ and the time warp zᵢ. R is the rent, P the price of lateness
//! and v(w) the speed. The method solves
//!
//! ```text
//! maximise    Σⱼ pⱼ xⱼ − R tₙ − (R + P) Σᵢ zᵢ
//! subject to  tᵢ₊₁ = tᵢ + sᵢ + dᵢ / v(wᵢ) + uᵢ − zᵢ        with the multiplier πᵢ,
//!             earliestᵢ ≤ tᵢ ≤ latestᵢ,   0 ≤ xⱼ ≤ 1,   wₙ ≤ capacity,   uᵢ ≥ 0,   zᵢ ≥ 0.
//! ```
//!
//! The multiplier πᵢ is leg i's *price of time*. It lies between 0, where the thief waits, and R + P, where
//! he is late. The problem is convex, since 1 / v(w) is. A primal-dual interior-point method replaces each
//! bound by a logarithmic barrier with the parameter b, takes a Newton step, and lowers b. A step changes
//! only two things from one leg to the next, the load and the clock. So the cost of the rest of the trip
//! is a quadratic in their two changes, and a Riccati recursion finds the step in time linear in the
//! cities and items (Rao, Wright and Rawlings, 1998).

use super::interior_point::{Bounded, CostToGo, Response};
use crate::engine::{Problem, Turn};
use crate::memetic::SearchData;
use crate::memetic::penalised::{PenalisedSolution, Speed};
use crate::memetic::route::Leg;
use crate::thief::Solution;

/// The interior-point method begins with the knapsack filled to this share.
const FIRST_FILL: f64 = 0.3;
/// The interior-point method's highest price of time, in usual prices of time.
const MAX_TIME_PRICE: f64 = 1e4;
/// The interior-point method's first price of time, in usual prices of time.
const FIRST_PRICE: f64 = 3.0;
/// A Newton step goes at most this share of the way to a bound.
const STEP_SHARE: f64 = 0.99;
/// A divisible item that is within this share of being picked, or of being left, is rounded that way.
const ROUNDING: f64 = 0.02;
/// The interior-point method's first barrier parameter, in mean profits of an item.
const FIRST_BARRIER: f64 = 3.0;
/// The most Newton steps of the interior-point method.
const MAX_ITERATIONS: usize = 80;
/// The interior-point method ends at this duality gap, in mean profits of an item.
const FINAL_GAP: f64 = 0.5;
/// The range of the share of the duality gap that a Newton step aims for.
const CENTRING: (f64, f64) = (0.1, 0.5);
/// A Newton step is charged one evaluation for this many items, where a city counts as three.
const BOUNDS_PER_EVALUATION: usize = 8;
/// If the rounded packing is late, this share of the load is left out, then four times as much, and so on.
const FIRST_MARGIN: f64 = 1e-5;
/// The interior-point method is skipped if it might take over this share of an island's budget.
const MAX_BUDGET_SHARE: f64 = 0.6;

/// A run of the method that takes fewer evaluations than this is made whatever the budget.
const MIN_SKIPPED: f64 = 3e5;

pub(crate) struct Relaxation {
    /// It fits the knapsack.
    pub(crate) picked: Vec<bool>,
    /// By position.
    pub(crate) time_prices: Vec<f64>,
    /// The Lagrange multiplier of the capacity.
    pub(crate) multiplier: f64,
}

/// A divisible item.
struct Share {
    item: u32,
    profit: f64,
    weight: f64,
    picked: Bounded,
    /// The Newton step of xⱼ is `response[0] − response[1] × λ`, where λ is the price of weight.
    response: [f64; 2],
}

/// A city, and the leg that leaves it.
struct Stage {
    /// Its items end here in the list of all.
    items_end: usize,
    leg: f64,
    service: f64,
    opening: f64,
    /// When the visit at the leg's end begins, within its window.
    arrival: Bounded,
    /// The leg's price of time. Its bounds' multipliers are the wait and the time warp.
    price: Bounded,
    load: f64,
    /// How the steps of the load and the clock respond, and the prices that they meet.
    weight: Response,
    time: Response,
    /// The derivative of the leg's time by its load.
    slope: f64,
}

struct RelaxedPacking {
    shares: Vec<Share>,
    stages: Vec<Stage>,
    /// The final load. Its lower bound never binds.
    load: Bounded,
    speed: Speed,
    rent: f64,
}

impl RelaxedPacking {
    fn new(data: SearchData<'_>, current: &PenalisedSolution, barrier: f64, scale: f64) -> Self {
        let (instance, speed) = (data.instance, Speed::of(data.instance));
        let (capacity, windows) = (instance.safe_capacity(), instance.relative_windows());
        let fill = (FIRST_FILL * capacity / data.by_ratio.weight()).min(0.5);
        // A thief who all but stands still would put the horizon too far off for the narrowest window.
        let slowest =
            current.leg.iter().sum::<f64>() * speed.pace(capacity).min(1e2 * speed.pace(0.0));
        let last_opening = windows
            .iter()
            .map(|window| window.earliest)
            .fold(0.0, f64::max);
        let horizon = 2.0 * (last_opening + instance.total_service() + slowest);
        let highest =
            current.penalties.travel() + current.penalties.lateness.min(MAX_TIME_PRICE * scale);
        let first_price = (FIRST_PRICE * scale).min(highest / 2.0);
        let (mut shares, mut stages, mut load, mut clock) = (Vec::new(), Vec::new(), 0.0, 0.0);
        for (position, &leg) in current.leg[..current.stops()].iter().enumerate() {
            let Leg { service, window } = current.leg_from(instance, position);
            for ranked in data.by_ratio.of(current.city[position]) {
                let item = instance.items()[ranked.item as usize];
                load += fill * item.weight;
                shares.push(Share {
                    item: ranked.item,
                    profit: item.profit,
                    weight: item.weight,
                    picked: Bounded::new([fill, 1.0 - fill], barrier),
                    response: [0.0; 2],
                });
            }
            let opening = window.earliest.max(-horizon);
            let width = (window.latest.min(horizon) - opening).max(1e-12 * horizon);
            let margin = (barrier / scale).min(width / 2.0);
            let early = (clock + service + leg * speed.pace(load) - opening)
                .max(margin)
                .min(width - margin);
            clock = opening + early;
            stages.push(Stage {
                items_end: shares.len(),
                leg,
                service,
                opening,
                arrival: Bounded::new([early, width - early], barrier),
                price: Bounded::new([first_price, highest - first_price], barrier),
                load,
                weight: Response::default(),
                time: Response::default(),
                slope: 0.0,
            });
        }
        Self {
            shares,
            stages,
            load: Bounded::new([load + capacity, capacity - load], barrier),
            speed,
            rent: instance.rent(),
        }
    }

    fn clock_at(&self, position: usize) -> f64 {
        let before = position.checked_sub(1).map(|at| &self.stages[at]);
        before.map_or(0.0, |stage| stage.opening + stage.arrival.room[0])
    }

    fn items_start(&self, position: usize) -> usize {
        position
            .checked_sub(1)
            .map_or(0, |at| self.stages[at].items_end)
    }

    /// The backward half of a Newton step.
    fn find_responses(&mut self, barrier: f64) {
        let (slope, curvature) = self.load.barrier(barrier);
        let mut cost = CostToGo {
            hessian: [[curvature, 0.0], [0.0, 0.0]],
            gradient: [slope, self.rent],
        };
        for position in (0..self.stages.len()).rev() {
            let (first, duration) = (
                self.items_start(position),
                self.clock_at(position + 1) - self.clock_at(position),
            );
            let stage = &mut self.stages[position];
            let (slope, curvature) = stage.arrival.barrier(barrier);
            cost.gradient[1] += slope;
            cost.hessian[1][1] += curvature;
            let (pace, price) = (self.speed.pace(stage.load), stage.price.room[0]);
            let (slope, compliance) = stage.price.barrier(barrier);
            let wait = duration - stage.service - stage.leg * pace;
            stage.time = cost.pass(1, compliance * price - slope - wait, compliance);
            stage.slope = self.speed.weight_price(stage.leg * pace, pace);
            let bend = 2.0 * price * self.speed.weight_price(stage.slope, pace);
            let cross = cost.hessian[0][1] + stage.slope * cost.hessian[1][1];
            cost.hessian[0][0] += stage.slope * (cost.hessian[0][1] + cross) + bend;
            (cost.hessian[0][1], cost.hessian[1][0]) = (cross, cross);
            cost.gradient[0] += stage.slope * cost.gradient[1];
            let (mut shift, mut compliance) = (0.0, 0.0);
            for share in &mut self.shares[first..stage.items_end] {
                let (slope, curvature) = share.picked.barrier(barrier);
                share.response = [share.profit - slope, share.weight].map(|term| term / curvature);
                shift += share.weight * share.response[0];
                compliance += share.weight * share.response[1];
            }
            stage.weight = cost.pass(0, shift, compliance);
        }
    }

    /// Its forward half. Returns the lengths of the primal and the dual step.
    fn plan_steps(&mut self, barrier: f64) -> [f64; 2] {
        let (mut steps, mut first) = ([0.0; 2], 0);
        let (mut shrinkage, mut of_prices) = ([0.0; 2], [0.0; 2]);
        for stage in &mut self.stages {
            let price = stage.weight.apply(0, &mut steps);
            for share in &mut self.shares[first..stage.items_end] {
                let step = share.response[0] - share.response[1] * price;
                share.picked.plan(step, barrier, &mut shrinkage);
            }
            first = stage.items_end;
            steps[1] += stage.slope * steps[0];
            let step = stage.time.apply(1, &mut steps) - stage.price.room[0];
            stage.price.plan(step, barrier, &mut of_prices);
            stage.arrival.plan(steps[1], barrier, &mut shrinkage);
        }
        self.load.plan(steps[0], barrier, &mut shrinkage);
        [0, 1].map(|side| (STEP_SHARE / shrinkage[side].max(of_prices[1 - side])).min(1.0))
    }

    /// Returns the duality gap.
    fn advance(&mut self, [primal, dual]: [f64; 2]) -> f64 {
        let (mut gap, mut load, mut first) = (self.load.advance(primal, dual), 0.0, 0);
        for stage in &mut self.stages {
            for share in &mut self.shares[first..stage.items_end] {
                gap += share.picked.advance(primal, dual);
                load += share.weight * share.picked.room[0];
            }
            (first, stage.load) = (stage.items_end, load);
            gap += stage.arrival.advance(primal, dual) + stage.price.advance(dual, primal);
        }
        gap
    }

    /// Whole items, whose load follows the divisible ones' from below, less the share `margin`.
    fn round(&self, data: SearchData<'_>, margin: f64) -> Vec<bool> {
        let mut picked = vec![false; data.instance.items().len()];
        let (mut behind, mut spare) = (0.0, data.instance.safe_capacity());
        for share in &self.shares {
            let part = share.picked.room[0];
            behind += (1.0 - margin) * part * share.weight;
            let is_plain = margin == 0.0 && part > 1.0 - ROUNDING;
            let is_due = is_plain || part > ROUNDING && behind >= share.weight;
            if is_due && share.weight <= spare {
                picked[share.item as usize] = true;
                (behind, spare) = (behind - share.weight, spare - share.weight);
            }
        }
        picked
    }

    /// Returns the iterations too. None if time runs out, or the numbers are too far apart for the method.
    fn solve(
        data: SearchData<'_>,
        current: &PenalisedSolution,
        time_scale: f64,
        is_out_of_time: impl Fn() -> bool,
    ) -> Option<(Self, usize)> {
        let items = data.by_ratio.all().len();
        let item_profit = data.by_ratio.mean_ratio() * data.by_ratio.weight() / items as f64;
        let mut barrier = FIRST_BARRIER * item_profit;
        let mut packing = Self::new(data, current, barrier, time_scale);
        let bounds = (2 * packing.shares.len() + 4 * current.stops() + 2) as f64;
        for iterations in 1..=MAX_ITERATIONS {
            if is_out_of_time() {
                return None;
            }
            packing.find_responses(barrier);
            let lengths = packing.plan_steps(barrier);
            let gap = Some(packing.advance(lengths)).filter(|gap| gap.is_finite())?;
            if gap < FINAL_GAP * item_profit {
                return Some((packing, iterations));
            }
            // After a short step the point is far from the central path, and has to return to it first.
            let (missed, (least, most)) = (1.0 - lengths[0].min(lengths[1]), CENTRING);
            barrier = gap / bounds * (missed * missed).clamp(least, most);
        }
        Some((packing, MAX_ITERATIONS))
    }
}

/// Packs the tour of `current` at its price of lateness, and charges for it. `time_scale` is the usual
/// price of time, and `punctual` rounds down until the thief is on time.
/// None if the budget is too small for the method, or if that breaks down, as it does where no item has a weight.
pub(crate) fn relax(
    data: SearchData<'_>,
    current: &PenalisedSolution,
    time_scale: f64,
    punctual: bool,
    turn: &mut Turn<'_, Solution>,
) -> Option<Relaxation> {
    let items = current.city[1..]
        .iter()
        .map(|&city| data.by_ratio.of(city).len());
    let size = items.sum::<usize>() + 3 * current.stops();
    let most = (MAX_ITERATIONS * size / BOUNDS_PER_EVALUATION) as f64;
    if most > MIN_SKIPPED && most * turn.progress() > MAX_BUDGET_SHARE * turn.evaluations() as f64 {
        return None;
    }
    let (packing, iterations) =
        RelaxedPacking::solve(data, current, time_scale, || turn.is_out_of_time())?;
    turn.charge((iterations * size / BOUNDS_PER_EVALUATION) as u64);
    let mut solution = Solution {
        tour: current.city[..current.stops()].to_vec(),
        picked: packing.round(data, 0.0),
    };
    // Rounding up, or the gap that the method leaves, can make the thief a little late.
    let mut margin = FIRST_MARGIN;
    while punctual && margin < 1.0 && !data.instance.score(&solution).is_feasible() {
        turn.charge((size / BOUNDS_PER_EVALUATION) as u64);
        solution.picked = packing.round(data, margin);
        margin *= 4.0;
    }
    Some(Relaxation {
        picked: solution.picked,
        time_prices: packing
            .stages
            .iter()
            .map(|stage| stage.price.room[0])
            .collect(),
        multiplier: packing.load.duals[1],
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Random;
    use crate::memetic::packing::priced_pack;
    use crate::memetic::penalised::Scales;
    use crate::memetic::testing::{plane_instance, with_turn};
    use crate::thief::{Instance, Parts, Window};

    /// The objective and the time warp with these shares of the items, stop by stop.
    fn simulate(instance: &Instance, tour: &[u32], shares: &[f64]) -> (f64, f64) {
        let (mut profit, mut load, mut clock, mut warp) = (0.0, 0.0, 0.0, 0.0);
        for (&from, &to) in tour.iter().zip(tour[1..].iter().chain(&[0])) {
            for &item in instance.items_in(from) {
                profit += shares[item as usize] * instance.items()[item as usize].profit;
                load += shares[item as usize] * instance.items()[item as usize].weight;
            }
            let window = instance.relative_windows()[to as usize];
            clock += instance.service(from) + instance.distance(from, to) / instance.speed(load);
            warp += (clock - window.latest).max(0.0);
            clock = clock.clamp(window.earliest, window.latest);
        }
        (profit - instance.rent() * (clock + warp), warp)
    }

    /// Windows around a trip with about a fifth of the items, so that they limit the load.
    fn with_windows(random: &mut Random, correlated: bool) -> (Instance, Solution) {
        let open = plane_instance(random, 60, correlated, 0.6);
        let picked = Vec::from_iter(open.items().iter().map(|_| random.chance(0.2)));
        let (mut load, mut clock, mut parts) = (0.0, 0.0, open.parts().clone());
        for city in 1..60 {
            load += open.weight_in(city - 1, &picked);
            clock += open.service(city - 1) + open.distance(city - 1, city) / open.speed(load);
            parts.windows[city as usize] = Window {
                earliest: (parts.departure + clock - 1e3 * random.unit()).max(0.0),
                latest: parts.departure + clock + 3e3 * random.unit(),
            };
        }
        let tour = (0..60).collect();
        (
            Instance::new(Parts {
                rent: 0.002,
                ..parts
            }),
            Solution { tour, picked },
        )
    }

    #[test]
    fn no_step_towards_another_packing_improves_on_it_and_rounding_loses_little() {
        let mut random = Random::new(1);
        for round in 0..12 {
            let (instance, start) = with_windows(&mut random, round % 2 == 0);
            with_turn(instance, move |data, turn| {
                let (instance, tour) = (data.instance, start.tour.clone());
                let packed = priced_pack::pack(data, tour.clone(), turn);
                let (Scales { time: scale, .. }, mut penalties) =
                    Scales::of(data, &packed.solution, 0.0);
                penalties.lateness = 1e3 * scale;
                let current = PenalisedSolution::new(instance, &start, penalties, true);
                let (packing, iterations) =
                    RelaxedPacking::solve(data, &current, scale, || false).unwrap();
                assert!(iterations < MAX_ITERATIONS);
                let mut shares = vec![0.0; start.picked.len()];
                for share in &packing.shares {
                    shares[share.item as usize] = share.picked.room[0];
                }
                let value = |shares: &[f64]| {
                    let (objective, warp) = simulate(instance, &tour, shares);
                    objective - penalties.lateness * warp
                };
                // An item earns up to 22, and the method stops within half of a mean one.
                let (best, gap) = (value(&shares), 7.0);
                assert!(best + gap > packed.score.objective, "round {round}");
                // The problem is convex, so a hill climber would find any gain that is left.
                for _ in 0..3000 {
                    let mut next = shares.clone();
                    for sign in [1.0, -1.0] {
                        let share = &mut next[turn.random().below(shares.len())];
                        *share = (*share + sign * turn.random().unit()).clamp(0.0, 1.0);
                    }
                    if value(&next) > value(&shares) {
                        shares = next;
                    }
                }
                assert!(value(&shares) < best + gap, "round {round}");
                let picked = relax(data, &current, scale, true, turn).unwrap().picked;
                let rounded = Solution {
                    tour: tour.clone(),
                    picked,
                };
                assert_eq!(instance.check(&rounded), Ok(()));
                assert!(instance.score(&rounded).is_feasible(), "round {round}");
                assert!(
                    instance.score(&rounded).objective > best - 2.0 * 22.0,
                    "round {round}"
                );
            });
        }
    }
}
