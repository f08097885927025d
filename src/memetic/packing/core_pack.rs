//! The best packing of a tour, by a dynamic program over the items that are closest to paying
//! (after Neumann, Polyakovskiy, Skutella, Stougie and Wiese, 2018).
//!
//! A state is a set of flips among the items passed so far. One dominates another if it is lighter
//! and gains more, and a beam keeps those that lose least at the marginal prices of weight.
//! With windows a state's clock counts at
//! the price of time, so there it is a heuristic even with no beam.

use std::ops::Range;

use crate::engine::Turn;
use crate::memetic::SearchData;
use crate::memetic::penalised::PenalisedSolution;
use crate::thief::{Instance, Solution};

/// The most items that the dynamic program decides.
const CORE_ITEMS: usize = 48;
/// The beam is as wide as lets its states travel this many legs in all, within the range that follows.
const LEGS: usize = 64_000;
const BEAM: (usize, usize) = (8, 128);
/// In the beam's ranking, a whole capacity away from full raises the price of weight by this share.
const BEAM_CURVATURE: f64 = 0.125;
/// The dynamic program is charged one evaluation for this many legs that a state travels.
const LEGS_PER_EVALUATION: usize = 32;
/// It is charged one for this many items scanned or states merged.
const MERGES_PER_EVALUATION: usize = 4;

#[derive(Clone, Copy, Default)]
struct State {
    /// A bit for each item of the core.
    flips: u64,
    /// The weight that those flips add.
    added: f64,
    /// Profit gained, less the energy spent on the way so far.
    gain: f64,
    clock: f64,
}

/// The best packing that it finds for the tour of `current`, and charges for. None if the beam held no state that fits.
pub(super) fn repack(
    data: SearchData<'_>,
    current: &PenalisedSolution,
    turn: &mut Turn<'_, Solution>,
) -> Option<Vec<bool>> {
    let (instance, multiplier) = (data.instance, current.penalties.capacity.multiplier);
    let spare = instance.safe_capacity() - current.weight();
    let (core, beam) = (
        core(data, current),
        (LEGS / current.stops()).clamp(BEAM.0, BEAM.1),
    );
    let (mut states, mut reached) = (vec![State::default()], 0);
    turn.charge((data.by_ratio.all().len() / MERGES_PER_EVALUATION) as u64);
    for (bit, &(position, item)) in core.iter().enumerate() {
        travel(&mut states, instance, current, reached..position, turn);
        reached = position;
        let flip = current.flip_of(instance, item);
        let flipped = |state: &State| State {
            flips: state.flips | 1 << bit,
            added: state.added + flip.weight,
            gain: state.gain + flip.profit,
            ..*state
        };
        states.extend(Vec::from_iter(states.iter().map(flipped)));
        turn.charge((states.len() / MERGES_PER_EVALUATION) as u64);

        // A later clock saves the waiting that it replaces; the rest of its price is lateness.
        let clock_price = current.time_price[position] - current.penalties.travel();
        let worth = |state: &State| state.gain - clock_price * state.clock;
        states.sort_by(|a, b| {
            a.added
                .total_cmp(&b.added)
                .then(worth(b).total_cmp(&worth(a)))
        });
        states.dedup_by(|heavier, lighter| worth(heavier) <= worth(lighter));

        // A deviation from a full knapsack must be undone by later items, at a growing price.
        let price = current.weight_price[position] + multiplier;
        let aim = if multiplier > 0.0 { spare } else { 0.0 };
        let curvature = BEAM_CURVATURE * price / instance.capacity().max(f64::MIN_POSITIVE);
        let loss = |state: &State| {
            price * state.added - worth(state)
                + curvature * (state.added - aim) * (state.added - aim)
        };
        if states.len() > beam {
            let mut losses = Vec::from_iter(states.iter().map(loss));
            let worst = *losses.select_nth_unstable_by(beam, f64::total_cmp).1;
            states.retain(|state| loss(state) <= worst);
            states.truncate(2 * beam);
        }
    }
    travel(
        &mut states,
        instance,
        current,
        reached..current.stops(),
        turn,
    );
    let fitting = states.iter().filter(|state| state.added <= spare);
    let best = fitting.max_by(|a, b| a.gain.total_cmp(&b.gain))?;
    let mut picked = current.picked.clone();
    for (bit, &(_, item)) in core.iter().enumerate() {
        picked[item as usize] ^= best.flips >> bit & 1 == 1;
    }
    Some(picked)
}

/// The items whose flip loses least, with their positions, in tour order.
fn core(data: SearchData<'_>, current: &PenalisedSolution) -> Vec<(usize, u32)> {
    let mut items = Vec::new();
    for (position, &city) in current.city[..current.stops()].iter().enumerate() {
        let price = current.weight_price[position] + current.penalties.capacity.multiplier;
        let loss = |item| -current.flip_of(data.instance, item).worth(price);
        items.extend(
            data.by_ratio
                .of(city)
                .iter()
                .map(|it| (loss(it.item), it.item, position)),
        );
    }
    if CORE_ITEMS < items.len() {
        items.select_nth_unstable_by(CORE_ITEMS, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        items.truncate(CORE_ITEMS);
    }
    let mut core = Vec::from_iter(items.iter().map(|&(_, item, position)| (position, item)));
    core.sort_unstable();
    core
}

/// Takes the `states` over the `legs` that leave these positions, and charges for it.
fn travel(
    states: &mut [State],
    instance: &Instance,
    current: &PenalisedSolution,
    legs: Range<usize>,
    turn: &mut Turn<'_, Solution>,
) {
    turn.charge((legs.len() * states.len() / LEGS_PER_EVALUATION) as u64);
    let rates = current.penalties;
    for position in legs {
        let (leg, distance, load) = (
            current.leg_from(instance, position),
            current.leg[position],
            current.load[position],
        );
        for state in states.iter_mut() {
            let travel = distance * current.speed.pace(load + state.added);
            let visit = leg.visit(state.clock, travel);
            state.clock = visit.clock;
            state.gain -=
                rates.travel() * travel + rates.rent * visit.wait + rates.lateness * visit.warp;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Problem, Random};
    use crate::memetic::penalised::Scales;
    use crate::memetic::testing::with_turn;
    use crate::thief::testing::{random_instance, random_solution};
    use crate::thief::{Parts, Window};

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
            let best = all.fold(f64::NEG_INFINITY, f64::max);
            with_turn(instance, move |data, turn| {
                let (_, mut penalties) = Scales::of(data, &start, 0.0);
                penalties.capacity.stiffness = 0.0;
                let current = PenalisedSolution::new(data.instance, &start, penalties, false);
                let picked = repack(data, &current, turn).unwrap();
                let found = Solution { picked, ..start };
                assert_eq!(data.instance.check(&found), Ok(()));
                assert!(
                    data.instance.score(&found).objective > best - 1e-7,
                    "round {round}"
                );
            });
        }
    }
}
