//! A change to a solution: some consecutive positions in a new order, with a new packing.

use super::{ItemTotals, ItemsByRatio, PenalisedSolution};
use crate::thief::Instance;
use crate::thief::segment::Segment;

const MAX_SEGMENTS: usize = 3;

/// What the thief picks in a segment's cities.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum PackingChange {
    #[default]
    Keep,
    /// The items that pay at the weight price of the city's new position.
    Repack,
    /// The opposite for one or two items of the segment's only city.
    Flip(u32, Option<u32>),
}

/// Segments that together hold the positions `start..end` and take their place. Home stays at 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub(crate) start: usize,
    pub(crate) end: usize,
    count: usize,
    segments: [(Segment, PackingChange); MAX_SEGMENTS],
}

impl Move {
    #[inline]
    pub(crate) fn at(start: usize) -> Self {
        Self {
            start,
            end: start,
            count: 0,
            segments: Default::default(),
        }
    }

    /// Goes on with the positions `first` to `last`, in that direction.
    #[inline]
    #[must_use]
    pub(crate) fn then(self, first: usize, last: usize) -> Self {
        self.then_with(first, last, PackingChange::Keep)
    }

    /// The same, with a change to what is picked there.
    #[inline]
    #[must_use]
    pub(crate) fn then_with(mut self, first: usize, last: usize, packing: PackingChange) -> Self {
        let segment = Segment::new(first, last);
        self.segments[self.count] = (segment, packing);
        self.count += 1;
        self.end += segment.len();
        self
    }

    /// Goes on with the positions `start..end` as they are, if there are any.
    #[inline]
    #[must_use]
    pub(crate) fn then_kept(self, start: usize, end: usize) -> Self {
        if start < end {
            self.then(start, end - 1)
        } else {
            self
        }
    }

    #[inline]
    pub(crate) fn segments(&self) -> &[(Segment, PackingChange)] {
        &self.segments[..self.count]
    }

    /// Has every segment packed anew.
    #[inline]
    pub(crate) fn repack(&mut self) {
        for (_, packing) in &mut self.segments[..self.count] {
            *packing = PackingChange::Repack;
        }
    }
}

impl PenalisedSolution {
    /// The price under which an item at `position` is worth picking.
    #[inline]
    pub(crate) fn break_even_price(&self, position: usize) -> f64 {
        self.weight_price[position] + self.penalties.multiplier_at(self.weight())
    }

    /// What flipping `item` adds.
    #[inline]
    pub(crate) fn flip_of(&self, instance: &Instance, item: u32) -> ItemTotals {
        let (found, sign) = (
            instance.items()[item as usize],
            if self.picked[item as usize] {
                -1.0
            } else {
                1.0
            },
        );
        ItemTotals {
            profit: sign * found.profit,
            weight: sign * found.weight,
        }
    }

    /// What is picked in `city` under `packing` once it stands at `position`.
    #[inline]
    pub(super) fn totals_after(
        &self,
        instance: &Instance,
        by_ratio: &ItemsByRatio,
        city: u32,
        packing: PackingChange,
        position: usize,
    ) -> ItemTotals {
        let totals = self.totals[city as usize];
        match packing {
            PackingChange::Keep => totals,
            PackingChange::Repack => by_ratio.paying(city, self.break_even_price(position)),
            PackingChange::Flip(first, second) => {
                std::iter::once(first)
                    .chain(second)
                    .fold(totals, |sum, item| {
                        let added = self.flip_of(instance, item);
                        ItemTotals {
                            profit: sum.profit + added.profit,
                            weight: sum.weight + added.weight,
                        }
                    })
            }
        }
    }
}
