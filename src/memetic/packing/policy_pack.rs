//! Packing with whole items by the surrogate's policy, windows aside.

use super::blocks::CityBlocks;
use super::surrogate::{Pickup, Surrogate};
use crate::engine::Turn;
use crate::memetic::SearchData;
use crate::memetic::packing::blocks::PICKUPS_PER_EVALUATION;
use crate::memetic::route::END;
use crate::thief::Solution;

/// A tour of which no packing is known is cut into this many blocks.
const FIRST_BLOCKS: usize = 400;
/// An item whose profit per weight is this multiple of the fitted price is picked whatever the load.
const PLAIN_GAIN: f64 = 1.05;

pub(super) fn pickups(data: SearchData<'_>, tour: &[u32]) -> Vec<Pickup> {
    let legs = tour.iter().zip(data.instance.legs(tour));
    legs.map(|(&place, leg)| Pickup { place, leg }).collect()
}

/// A surrogate for a tour of which no packing is known.
pub(crate) fn fitted(data: SearchData<'_>, tour: &[u32]) -> Surrogate {
    let (mut blocks, mut surrogate) = (
        CityBlocks::new(data.instance.cities()),
        Surrogate::default(),
    );
    let (mut pickups, mut previous) = (vec![Pickup { place: 0, leg: 0.0 }], 0);
    for path in tour[1..].chunks(tour.len().div_ceil(FIRST_BLOCKS)) {
        let (block, distance) = (
            blocks.add(data, path),
            data.instance.distance(previous, path[0]),
        );
        blocks.append(&mut pickups, distance, block, 0);
        previous = path[path.len() - 1];
    }
    let last = pickups.len() - 1;
    pickups[last].leg += data.instance.leg(previous, END);
    blocks.fit(data, &mut surrogate, &pickups, false);
    surrogate
}

/// Packs `tour` and charges for it. The packing fits the knapsack.
pub(crate) fn pack(
    data: SearchData<'_>,
    tour: Vec<u32>,
    surrogate: &mut Surrogate,
    turn: &mut Turn<'_, Solution>,
) -> Solution {
    let (instance, pickups, mut load) = (data.instance, pickups(data, &tour), 0.0);
    let (mut solution, mut margins) = (Solution::empty_handed(instance, tour), Vec::new());
    for (&city, rule) in solution.tour.iter().zip(surrogate.rules_along(&pickups)) {
        let fitted_price = rule.price.at(rule.load);
        for ranked in data.by_ratio.of(city) {
            let weight = instance.items()[ranked.item as usize].weight;
            // An item that plainly pays is taken whatever the load, and a poorer one dropped below.
            if ranked.ratio
                <= rule
                    .price
                    .at(load + weight / 2.0)
                    .min(PLAIN_GAIN * fitted_price)
            {
                break;
            }
            (solution.picked[ranked.item as usize], load) = (true, load + weight);
            if weight > 0.0 {
                margins.push(((ranked.ratio - fitted_price) * weight.sqrt(), ranked.item));
            }
        }
    }
    if load > instance.safe_capacity() {
        margins.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    }
    while load > instance.safe_capacity()
        && let Some((_, item)) = margins.pop()
    {
        solution.picked[item as usize] = false;
        load -= instance.items()[item as usize].weight;
    }
    let work = std::mem::take(&mut surrogate.work)
        + (2 * pickups.len() + solution.picked.len() / 4) as u64;
    turn.charge(work / PICKUPS_PER_EVALUATION as u64);
    solution
}
