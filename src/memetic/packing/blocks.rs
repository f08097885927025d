//! Blocks of consecutive cities with their items pooled, so that the surrogate passes a block in one
//! step. Items of one class of profit per weight become one divisible item, and the block becomes one
//! pickup at its items' centre of mass.

use std::cell::Cell;

use serde::{Deserialize, Serialize};

use super::surrogate::{self, LinearPrice, Pickup, Surrogate};
use crate::engine::Turn;
use crate::memetic::SearchData;
use crate::memetic::penalised::{ItemTotals, RATIO_CLASSES};
use crate::thief::Solution;

/// The surrogate is charged one evaluation for this many pickups passed.
pub(crate) const PICKUPS_PER_EVALUATION: usize = 4;

/// A pooled item, with the totals of itself and the better ones.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct PooledItem {
    ratio: f32,
    profit: f32,
    weight: f32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct CityBlock {
    pub(crate) ends: [u32; 2],
    pub(crate) cities: u32,
    /// From each end to the centre of mass.
    lengths: [f64; 2],
    items: Vec<PooledItem>,
    /// Its place in the tour that the surrogate was fitted to, from −1 to 1.
    rank: f32,
    /// How many of its items paid when it was last passed.
    #[serde(skip)]
    paying: Cell<usize>,
}

/// A pickup's place is a city, or the number of cities plus a block's number.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CityBlocks {
    cities: u32,
    blocks: Vec<CityBlock>,
    unused: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Prediction {
    pub(crate) value: f64,
    /// Whether it is that of the reversed tour.
    pub(crate) reversed: bool,
}

/// As [`slice::partition_point`], by steps from `guess`. When that is right the processor predicts the
/// branches and goes on to the next block, where a binary search makes it wait for every comparison.
#[inline(always)]
fn partition_point_from<T>(items: &[T], guess: usize, holds: impl Fn(&T) -> bool) -> usize {
    let mut point = guess.min(items.len());
    while items.get(point).is_some_and(&holds) {
        point += 1;
    }
    while point > 0 && !holds(&items[point - 1]) {
        point -= 1;
    }
    point
}

/// What pays of divisible items, best first, each given as its ratio and the totals up to it.
/// `paying` keeps the number of whole ones from one call to the next.
#[inline(always)]
fn take_from<T>(
    items: &[T],
    paying: Option<&Cell<usize>>,
    fields: impl Fn(&T) -> (f64, ItemTotals),
    price: LinearPrice,
) -> ItemTotals {
    let pays = |item: &T| fields(item).0 > price.at(fields(item).1.weight);
    let whole = match paying {
        Some(paying) => {
            paying.set(partition_point_from(items, paying.get(), pays));
            paying.get()
        }
        None => items.partition_point(pays),
    };
    let taken = items
        .get(whole.wrapping_sub(1))
        .map_or_else(ItemTotals::default, |item| fields(item).1);
    match items.get(whole).map(|item| fields(item).0) {
        Some(ratio) if ratio > price.at(taken.weight) && price.slope > 0.0 => {
            let weight = (ratio - price.base) / price.slope;
            ItemTotals {
                profit: taken.profit + ratio * (weight - taken.weight),
                weight,
            }
        }
        _ => taken,
    }
}

impl CityBlocks {
    pub(crate) fn new(cities: usize) -> Self {
        Self {
            cities: cities as u32,
            blocks: Vec::new(),
            unused: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn get(&self, block: u32) -> &CityBlock {
        &self.blocks[block as usize]
    }

    /// One more than the highest number of a block.
    pub(crate) fn capacity(&self) -> usize {
        self.blocks.len()
    }

    pub(crate) fn len(&self) -> usize {
        self.blocks.len() - self.unused.len()
    }

    /// Pools a path of cities, and returns the block's number.
    pub(crate) fn add(&mut self, data: SearchData<'_>, path: &[u32]) -> u32 {
        let mut classes = [ItemTotals::default(); RATIO_CLASSES];
        let (mut length, mut mass, mut moment, mut previous) = (0.0, 0.0, 0.0, path[0]);
        for &city in path {
            if city != previous {
                length += data.instance.distance(previous, city);
            }
            previous = city;
            for ranked in data.by_ratio.of(city) {
                let (class, item) = (
                    usize::from(ranked.class),
                    data.instance.items()[ranked.item as usize],
                );
                classes[class].profit += item.profit;
                classes[class].weight += item.weight;
                // Better items are more often on board.
                let weight = item.weight * (RATIO_CLASSES - class) as f64;
                (mass, moment) = (mass + weight, moment + weight * length);
            }
        }
        let centre = if mass > 0.0 {
            moment / mass
        } else {
            length / 2.0
        };
        let mut sum = ItemTotals::default();
        let items = classes
            .iter()
            .filter(|class| class.profit > 0.0)
            .map(|class| {
                (sum.profit, sum.weight) = (sum.profit + class.profit, sum.weight + class.weight);
                PooledItem {
                    ratio: (class.profit / class.weight) as f32,
                    profit: sum.profit as f32,
                    weight: sum.weight as f32,
                }
            });
        let number = self.unused.pop().unwrap_or_else(|| {
            self.blocks.push(CityBlock::default());
            self.blocks.len() as u32 - 1
        });
        let block = &mut self.blocks[number as usize];
        (block.ends, block.cities, block.lengths) = (
            [path[0], previous],
            path.len() as u32,
            [centre, length - centre],
        );
        block.rank = 0.0;
        block.items.clear();
        block.items.extend(items);
        number
    }

    pub(crate) fn remove(&mut self, block: u32) {
        self.unused.push(block);
    }

    /// Appends `block`, entered at its end `entry` after `distance` from the last pickup's exit.
    #[inline]
    pub(crate) fn append(
        &self,
        pickups: &mut Vec<Pickup>,
        distance: f64,
        block: u32,
        entry: usize,
    ) {
        let lengths = self.get(block).lengths;
        if let Some(last) = pickups.last_mut() {
            last.leg += distance + lengths[entry];
        }
        pickups.push(Pickup {
            place: self.cities + block,
            leg: lengths[1 - entry],
        });
    }

    #[inline(always)]
    fn take(&self, data: SearchData<'_>, place: u32, price: LinearPrice) -> ItemTotals {
        let Some(block) = place.checked_sub(self.cities) else {
            return take_from(
                data.by_ratio.of(place),
                None,
                |item| (item.ratio, item.with_better),
                price,
            );
        };
        let fields = |item: &PooledItem| {
            (
                f64::from(item.ratio),
                ItemTotals {
                    profit: f64::from(item.profit),
                    weight: f64::from(item.weight),
                },
            )
        };
        let block = self.get(block);
        take_from(&block.items, Some(&block.paying), fields, price)
    }

    /// Each block among `pickups`, with its place there from −1 to 1.
    fn ranks(cities: u32, pickups: &[Pickup]) -> impl Iterator<Item = (usize, f32)> {
        let scale = 2.0 / pickups.len() as f32;
        let blocks = pickups
            .iter()
            .map(move |pickup| pickup.place.checked_sub(cities));
        (blocks.enumerate())
            .filter_map(move |(index, block)| Some((block? as usize, index as f32 * scale - 1.0)))
    }

    /// The objective of `pickups` in their better direction. A direction that runs plainly against the
    /// tour that `surrogate` was fitted to is not tried.
    pub(crate) fn predict(
        &self,
        data: SearchData<'_>,
        surrogate: &mut Surrogate,
        pickups: &mut [Pickup],
        turn: &mut Turn<'_, Solution>,
    ) -> Prediction {
        let (mut agreement, mut spread) = (0.0, 0.0);
        for (block, rank) in Self::ranks(self.cities, pickups) {
            let fitted = self.blocks[block].rank;
            (agreement, spread) = (agreement + fitted * rank, spread + fitted * fitted);
        }
        let take = |place, price| self.take(data, place, price);
        let mut values = [f64::NEG_INFINITY; 2];
        if agreement >= -0.5 * spread {
            values[0] = surrogate.predict(data, pickups, take);
        }
        if agreement <= 0.5 * spread {
            surrogate::reverse(pickups);
            values[1] = surrogate.predict(data, pickups, take);
            surrogate::reverse(pickups);
        }
        turn.charge(std::mem::take(&mut surrogate.work) / PICKUPS_PER_EVALUATION as u64);
        Prediction {
            value: values[0].max(values[1]),
            reversed: values[1] > values[0],
        }
    }

    /// Fits `surrogate` to `pickups` or their reverse, and returns that objective.
    pub(crate) fn fit(
        &mut self,
        data: SearchData<'_>,
        surrogate: &mut Surrogate,
        pickups: &[Pickup],
        reversed: bool,
    ) -> f64 {
        let mut pickups = pickups.to_vec();
        if reversed {
            surrogate::reverse(&mut pickups);
        }
        for (block, rank) in Self::ranks(self.cities, &pickups) {
            self.blocks[block].rank = rank;
        }
        surrogate.fit(data, &pickups, |place, price| self.take(data, place, price))
    }

    /// Takes `pickups` for the present tour. Returns their objective anew, if that needed a new fit.
    pub(crate) fn follow(
        &mut self,
        data: SearchData<'_>,
        surrogate: &mut Surrogate,
        pickups: &[Pickup],
        prediction: Prediction,
    ) -> Option<f64> {
        (surrogate.is_outdated_by(prediction.value))
            .then(|| self.fit(data, surrogate, pickups, prediction.reversed))
    }
}

#[cfg(test)]
mod tests {
    use super::partition_point_from;

    #[test]
    fn stepping_from_any_guess_ends_where_a_binary_search_does() {
        for length in 0..12 {
            let items: Vec<usize> = (0..length).collect();
            for point in 0..=length {
                let holds = |item: &usize| *item < point;
                for guess in 0..length + 3 {
                    assert_eq!(
                        partition_point_from(&items, guess, holds),
                        items.partition_point(holds)
                    );
                }
            }
        }
    }
}
