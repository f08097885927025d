//! The best packing of a tour, by a dynamic program over the items that are closest to paying
//! (after Neumann, Polyakovskiy, Skutella, Stougie and Wiese, 2018).
//!
//! A state is a set of flips among the items passed so far. One dominates another if it is lighter
//! and gains more, and a beam keeps those that lose least at the marginal prices of weight.
//! With windows a state's clock counts at
//! the price of time, so there it is a heuristic even with no beam.

use multiversion::multiversion;

use crate::memetic::SearchData;
use crate::memetic::penalised::{ItemsByRatio, PenalisedSolution, Penalties, Speed};
use crate::memetic::route::Leg;
use crate::thief::Instance;

/// The dynamic program's work for an item scanned or a state merged, in legs that a state travels.
const LEGS_PER_MERGE: usize = 32;
/// In the beam's ranking, a whole capacity away from full raises the price of weight by this share.
const BEAM_CURVATURE: f64 = 0.125;
/// The dynamic program is charged one evaluation for this many legs that a state travels.
const LEGS_PER_EVALUATION: usize = 128;

const UNCHANGED: u32 = u32::MAX;

/// How many items the dynamic program decides, and how many states it keeps after each.
#[derive(Clone, Copy)]
pub(crate) struct CoreSize {
    pub(crate) items: usize,
    pub(crate) beam: usize,
}

pub(crate) struct Repacked {
    /// None if the beam held no state that fits.
    pub(crate) picked: Option<Vec<bool>>,
    /// What the work is charged.
    pub(crate) evaluations: u64,
}

/// By rising weight, a column for each field so that all travel a leg at once.
#[derive(Default)]
struct States {
    added: Vec<f64>,
    /// Profit gained, less the energy spent on the way so far.
    gain: Vec<f64>,
    clock: Vec<f64>,
    /// The last flip, as an index into the history.
    flips: Vec<u32>,
}

/// A state as it is or with the item in hand flipped.
#[derive(Clone, Copy)]
struct Successor {
    parent: usize,
    flipped: bool,
    added: f64,
    /// Its gain, less what its clock will cost.
    worth: f64,
}

/// `multiplier` is the Lagrange multiplier of the capacity.
pub(crate) fn repack(
    data: SearchData<'_>,
    current: &PenalisedSolution,
    multiplier: f64,
    size: CoreSize,
) -> Repacked {
    let (instance, by_ratio) = (data.instance, data.by_ratio);
    let spare = instance.safe_capacity() - current.weight();
    let mut states = States {
        added: vec![0.0],
        gain: vec![0.0],
        clock: vec![0.0],
        flips: vec![UNCHANGED],
    };
    let (mut next, mut successors, mut losses, mut history) =
        (States::default(), Vec::new(), Vec::new(), Vec::new());
    let (mut reached, mut work) = (0, LEGS_PER_MERGE * by_ratio.all().len());
    for (position, item) in core(instance, by_ratio, current, multiplier, size.items) {
        work += states.travel(instance, current, reached..position);
        reached = position;
        let flip = current.flip_of(instance, item);
        // A later clock saves the waiting that it replaces; the rest of its price is lateness.
        let clock_price = current.time_price[position] - current.penalties.travel();
        states.merge(flip.weight, flip.profit, clock_price, &mut successors);
        work += LEGS_PER_MERGE * successors.len();
        // A deviation from a full knapsack must be undone by later items, at a growing price.
        let price = current.weight_price[position] + multiplier;
        let aim = if multiplier > 0.0 { spare } else { 0.0 };
        let curvature = BEAM_CURVATURE * price / instance.capacity().max(f64::MIN_POSITIVE);
        let loss = |state: &Successor| {
            price * state.added - state.worth
                + curvature * (state.added - aim) * (state.added - aim)
        };
        let mut worst = f64::INFINITY;
        if successors.len() > size.beam {
            losses.clear();
            losses.extend(successors.iter().map(loss));
            worst = *losses.select_nth_unstable_by(size.beam, f64::total_cmp).1;
        }
        next.clear();
        for state in successors
            .iter()
            .filter(|state| loss(state) <= worst)
            .take(2 * size.beam)
        {
            let mut flips = states.flips[state.parent];
            if state.flipped {
                history.push((flips, item));
                flips = history.len() as u32 - 1;
            }
            next.added.push(state.added);
            next.gain
                .push(states.gain[state.parent] + if state.flipped { flip.profit } else { 0.0 });
            next.clock.push(states.clock[state.parent]);
            next.flips.push(flips);
        }
        std::mem::swap(&mut states, &mut next);
    }
    work += states.travel(instance, current, reached..current.stops());
    let fitting = (0..states.added.len()).filter(|&state| states.added[state] <= spare);
    let picked = fitting
        .max_by(|&a, &b| states.gain[a].total_cmp(&states.gain[b]))
        .map(|best| {
            let (mut picked, mut last) = (current.picked.clone(), states.flips[best]);
            while let Some(&(before, item)) = history.get(last as usize) {
                picked[item as usize] ^= true;
                last = before;
            }
            picked
        });
    Repacked {
        picked,
        evaluations: work as u64 / LEGS_PER_EVALUATION as u64,
    }
}

/// The `count` items whose flip loses least for its weight, with their positions, in tour order.
fn core(
    instance: &Instance,
    by_ratio: &ItemsByRatio,
    current: &PenalisedSolution,
    multiplier: f64,
    count: usize,
) -> Vec<(usize, u32)> {
    let mut items = Vec::new();
    for (position, &city) in current.city[..current.stops()].iter().enumerate() {
        let price = current.weight_price[position] + multiplier;
        let loss = |item| -current.flip_of(instance, item).worth(price);
        items.extend(
            by_ratio
                .of(city)
                .iter()
                .map(|it| (loss(it.item), it.item, position)),
        );
    }
    if count < items.len() {
        items.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        items.truncate(count);
    }
    let mut core = Vec::from_iter(items.iter().map(|&(_, item, position)| (position, item)));
    core.sort_unstable();
    core
}

impl States {
    fn clear(&mut self) {
        self.added.clear();
        self.gain.clear();
        self.clock.clear();
        self.flips.clear();
    }

    /// Takes every state over the given legs. Returns how many legs that makes in all.
    fn travel(
        &mut self,
        instance: &Instance,
        current: &PenalisedSolution,
        legs: std::ops::Range<usize>,
    ) -> usize {
        for position in legs.clone() {
            let leg = current.leg_from(instance, position);
            let (distance, load) = (current.leg[position], current.load[position]);
            travel_leg(self, leg, distance, load, current.speed, &current.penalties);
        }
        legs.len() * self.added.len()
    }

    /// The undominated ones of the states as they are and flipped, by rising weight.
    fn merge(&self, weight: f64, profit: f64, clock_price: f64, successors: &mut Vec<Successor>) {
        let successor = |parent: usize, flipped: bool| {
            let (weight, profit) = if flipped {
                (weight, profit)
            } else {
                (0.0, 0.0)
            };
            let added = self.added.get(parent)? + weight;
            Some(Successor {
                parent,
                flipped,
                added,
                worth: self.gain[parent] + profit - clock_price * self.clock[parent],
            })
        };
        successors.clear();
        let (mut heads, mut best) = ([successor(0, false), successor(0, true)], f64::NEG_INFINITY);
        loop {
            let state = match heads {
                [Some(kept), Some(flip)] if (flip.added, kept.worth) < (kept.added, flip.worth) => {
                    flip
                }
                [Some(state), _] | [None, Some(state)] => state,
                [None, None] => return,
            };
            heads[usize::from(state.flipped)] = successor(state.parent + 1, state.flipped);
            if state.worth > best {
                best = state.worth;
                successors.push(state);
            }
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn travel_leg(
    states: &mut States,
    leg: Leg,
    distance: f64,
    load: f64,
    speed: Speed,
    rates: &Penalties,
) {
    let columns = states.gain.iter_mut().zip(&mut states.clock);
    for (added, (gain, clock)) in states.added.iter().zip(columns) {
        let travel = distance * speed.pace(load + added);
        let visit = leg.visit(*clock, travel);
        *clock = visit.clock;
        *gain -= rates.travel() * travel + rates.rent * visit.wait + rates.lateness * visit.warp;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Problem, Random};
    use crate::memetic::penalised::Scales;
    use crate::memetic::testing::with_data;
    use crate::thief::testing::{random_instance, random_solution};
    use crate::thief::{Parts, Solution, Window};

    #[test]
    fn with_every_item_in_the_core_it_finds_the_best_of_all_packings() {
        let mut random = Random::new(1);
        for round in 0..150 {
            let cities = 1 + round % 4;
            let parts = random_instance(&mut random, cities).parts().clone();
            let instance = Instance::new(Parts {
                windows: vec![Window::ALWAYS; cities],
                ..parts
            });
            let start = random_solution(&mut random, &instance);
            let value = |picked: Vec<bool>| {
                let solution = Solution {
                    tour: start.tour.clone(),
                    picked,
                };
                instance
                    .check(&solution)
                    .map_or(f64::NEG_INFINITY, |()| instance.score(&solution).objective)
            };
            let items = start.picked.len();
            let all = (0..1 << items)
                .map(|bits| value((0..items).map(|item| bits >> item & 1 == 1).collect()));
            let (_, mut penalties) = with_data(&instance, |data| Scales::of(data, &start, 0.0));
            penalties.capacity.stiffness = 0.0;
            let current = PenalisedSolution::new(&instance, &start, penalties, false);
            let beam = 1 << items;
            let size = CoreSize { items, beam };
            let found = with_data(&instance, |data| repack(data, &current, 0.0, size));
            assert!(
                value(found.picked.unwrap()) > all.fold(f64::NEG_INFINITY, f64::max) - 1e-7,
                "round {round}"
            );
        }
    }
}
