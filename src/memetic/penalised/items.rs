//! Each city's items by falling profit per weight, so that a price of weight says what to pick.

use serde::{Deserialize, Serialize};

use crate::thief::{Instance, Item};

pub(crate) const RATIO_CLASSES: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ItemTotals {
    pub(crate) profit: f64,
    pub(crate) weight: f64,
}

impl ItemTotals {
    pub(crate) fn picked_in(instance: &Instance, city: u32, picked: &[bool]) -> Self {
        let taken = instance
            .items_in(city)
            .iter()
            .filter(|&&item| picked[item as usize]);
        Self::sum(taken.map(|&item| instance.items()[item as usize]))
    }

    fn sum(items: impl Iterator<Item = Item>) -> Self {
        items.fold(Self::default(), |sum, item| Self {
            profit: sum.profit + item.profit,
            weight: sum.weight + item.weight,
        })
    }

    /// The profit that is left after paying `price` for each unit of weight.
    #[inline]
    pub(crate) fn worth(self, price: f64) -> f64 {
        self.profit - price * self.weight
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RankedItem {
    pub(crate) item: u32,
    /// The price of weight below which the item pays.
    pub(crate) ratio: f64,
    /// This item and the better ones of its city.
    pub(crate) with_better: ItemTotals,
    /// Which of the classes of about equal weight it is in, best first.
    pub(crate) class: u8,
}

pub(crate) struct ItemsByRatio {
    first: Vec<u32>,
    ranked_items: Vec<RankedItem>,
    total: ItemTotals,
    critical_ratio: f64,
}

impl ItemsByRatio {
    /// Leaves out the items that earn nothing or can never fit.
    pub(crate) fn new(instance: &Instance) -> Self {
        let (mut first, mut ranked_items) = (vec![0], Vec::new());
        for city in 0..instance.cities() as u32 {
            let start = ranked_items.len();
            for &item in instance.items_in(city) {
                let found = instance.items()[item as usize];
                if found.profit > 0.0 && found.weight <= instance.safe_capacity() {
                    let with_better = ItemTotals {
                        profit: found.profit,
                        weight: found.weight,
                    };
                    ranked_items.push(RankedItem {
                        item,
                        ratio: found.profit / found.weight.abs(),
                        with_better,
                        class: 0,
                    });
                }
            }
            ranked_items[start..].sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
            for next in start + 1..ranked_items.len() {
                ranked_items[next].with_better.profit += ranked_items[next - 1].with_better.profit;
                ranked_items[next].with_better.weight += ranked_items[next - 1].with_better.weight;
            }
            first.push(ranked_items.len() as u32);
        }
        let items = ranked_items
            .iter()
            .map(|slot| instance.items()[slot.item as usize]);
        let mut by_ratio = Self {
            total: ItemTotals::sum(items),
            first,
            ranked_items,
            critical_ratio: 0.0,
        };
        by_ratio.classify(instance);
        by_ratio
    }

    /// Sorts the items into classes, by a histogram of the logarithms of their ratios.
    fn classify(&mut self, instance: &Instance) {
        // The leading bits of a float rise with it: 256 bins to each doubling.
        const SHIFT: u32 = 44;
        const BINS: u64 = 8192;
        let lowest = (self.mean_ratio().to_bits() >> SHIFT).saturating_sub(BINS / 4);
        let bin = |ranked: &RankedItem| {
            (ranked.ratio.to_bits() >> SHIFT)
                .saturating_sub(lowest)
                .min(BINS) as usize
        };
        let mut weights = vec![0.0; BINS as usize + 1];
        for ranked in &self.ranked_items {
            weights[bin(ranked)] += instance.items()[ranked.item as usize].weight;
        }
        let (mut classes, mut above) = (vec![0; weights.len()], 0.0);
        for (bin, weight) in weights.into_iter().enumerate().rev() {
            // The best items get narrower classes, since a small knapsack takes no others.
            let share = above / self.total.weight;
            classes[bin] = (((share.sqrt() + share) * (RATIO_CLASSES / 2) as f64) as usize)
                .min(RATIO_CLASSES - 1) as u8;
            above += weight;
            if above > instance.safe_capacity() && self.critical_ratio == 0.0 {
                self.critical_ratio = f64::from_bits((lowest + bin as u64 + 1) << SHIFT);
            }
        }
        for ranked in &mut self.ranked_items {
            ranked.class = classes[bin(ranked)];
        }
    }

    /// A price at which the items that pay just fit the knapsack; 0 if all fit.
    pub(crate) fn critical_ratio(&self) -> f64 {
        self.critical_ratio
    }

    /// The weight of all ranked items.
    pub(crate) fn weight(&self) -> f64 {
        self.total.weight
    }

    /// Their profit per weight, as a scale for prices.
    pub(crate) fn mean_ratio(&self) -> f64 {
        if self.total.weight > 0.0 {
            self.total.profit / self.total.weight
        } else {
            1.0
        }
    }

    pub(crate) fn all(&self) -> &[RankedItem] {
        &self.ranked_items
    }

    #[inline]
    pub(crate) fn of(&self, city: u32) -> &[RankedItem] {
        &self.ranked_items
            [self.first[city as usize] as usize..self.first[city as usize + 1] as usize]
    }

    /// The items of `city` that pay at `price`.
    #[inline]
    pub(crate) fn paying(&self, city: u32, price: f64) -> ItemTotals {
        let ranked = self.of(city);
        let count = match ranked.len() {
            0..=16 => ranked.iter().filter(|slot| slot.ratio > price).count(),
            _ => ranked.partition_point(|slot| slot.ratio > price),
        };
        ranked
            .get(count.wrapping_sub(1))
            .map_or_else(ItemTotals::default, |slot| slot.with_better)
    }

    /// Picks those items and no other of `city`.
    pub(crate) fn pick_paying(&self, city: u32, price: f64, picked: &mut [bool]) {
        for slot in self.of(city) {
            picked[slot.item as usize] = slot.ratio > price;
        }
    }
}
