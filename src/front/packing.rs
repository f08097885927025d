//! A packing of a given tour for a given rent.
//!
//! A unit of weight has a *price*: the rent for the time that it adds from here to the end of the
//! trip, plus the capacity's Lagrange multiplier. An item pays if its profit for a unit of weight is
//! above that price. Along a leg of length d at speed v, the price falls by rent × d × ν / v², where ν
//! is the speed lost for a unit of weight. So the price at home decides the whole packing, and a
//! bisection finds the least one that neither falls below 0 nor overfills the knapsack.

use crate::thief::{Instance, Item, Solution};

/// Each halves the range of the price at home, on a logarithmic scale.
const BISECTIONS: usize = 14;

/// The best packing of `tour` at `rent` from the items that are `offered`, but for the last few items
/// that would fit. It ignores windows.
pub(super) fn pack(
    instance: &Instance,
    tour: &[u32],
    rent: f64,
    offered: impl Fn(u32) -> bool,
) -> Solution {
    // The items on offer in the order of the tour, with their profits for a unit of weight and their
    // weights. Each stop has a range of those, and the leg that follows it.
    let (mut items, mut offers, mut stops) = (Vec::new(), Vec::new(), Vec::new());
    let mut legs = (instance.arcs(tour)).map(|(from, to)| instance.distance(from, to));
    for &city in tour {
        let first = items.len();
        for &item in instance.items_in(city) {
            let Item { profit, weight, .. } = instance.items()[item as usize];
            if profit > 0.0 && offered(item) {
                items.push(item);
                offers.push((profit / weight, weight));
            }
        }
        stops.push((first..items.len(), legs.next().unwrap_or(0.0)));
    }

    // Finds the price at each stop from this `price` at home, and says whether that is high enough.
    let mut prices = vec![f64::INFINITY; stops.len()];
    let mut is_enough = |mut price: f64| {
        let mut load = instance.initial_load();
        (stops.iter().zip(&mut prices)).all(|((range, leg), price_here)| {
            *price_here = price;
            let paying = |&(ratio, weight): &(f64, f64)| if ratio > price { weight } else { 0.0 };
            load += offers[range.clone()].iter().map(paying).sum::<f64>();
            let speed = instance.speed(load);
            price -= rent * leg * instance.slowdown() / (speed * speed);
            price >= 0.0 && load <= instance.safe_capacity()
        })
    };

    // The price falls by at least what it does on an unloaded trip. Above that plus the best ratio
    // nothing is picked, and below the worst ratio everything is.
    let length: f64 = stops.iter().map(|&(_, leg)| leg).sum();
    let speed = instance.speed(instance.initial_load());
    let unloaded = rent * length * instance.slowdown() / (speed * speed);
    let ratios = (offers.iter().map(|offer| offer.0)).filter(|ratio| ratio.is_finite());
    let mut low = unloaded.max(ratios.clone().fold(f64::MAX, f64::min) / 2.0);
    let mut high = 1.01 * (unloaded + ratios.fold(0.0, f64::max));
    for _ in 0..BISECTIONS {
        let middle = low.sqrt() * high.sqrt();
        if is_enough(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    is_enough(high);

    let mut solution = Solution::empty_handed(instance, tour.to_vec());
    for ((range, _), price) in stops.into_iter().zip(prices) {
        for at in range {
            solution.picked[items[at] as usize] = offers[at].0 > price;
        }
    }
    solution
}
