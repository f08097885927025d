//! A change to a solution: some consecutive positions get other stops, another order or other items.

use std::ops::Range;

use super::{ItemTotals, ItemsByRatio, PenalisedSolution};
use crate::thief::Instance;
use crate::thief::segment::Segment;

/// What the thief picks in the cities of a piece.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Packing<'a> {
    Keep,
    /// The items that pay at the price of weight of the city's new position.
    Repack,
    /// The items that pay at this price.
    At(f64),
    /// The opposite for one or two items of the piece's only city.
    Flip(u32, Option<u32>),
    /// The items that another solution has picked.
    Like(&'a [bool]),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Piece<'a> {
    /// Stops of the tour.
    Stops(Segment, Packing<'a>),
    /// A city that the tour skips or the move drops. Its packing is [`Packing::At`] or [`Packing::Like`].
    New(u32, Packing<'a>),
}

impl Piece<'_> {
    /// The stops from position `first` to `last`, in that direction, with their items.
    #[inline]
    pub(crate) fn kept(first: usize, last: usize) -> Self {
        Self::Stops(Segment::new(first, last), Packing::Keep)
    }
}

/// The `pieces` take the place of the `replaced` positions. Home stays at position 0.
#[derive(Clone, Debug)]
pub(crate) struct Move<'a> {
    pub(crate) replaced: Range<usize>,
    pub(crate) pieces: &'a [Piece<'a>],
    /// Those of the replaced positions that are in no piece.
    pub(crate) dropped: &'a [Range<usize>],
    /// Lets the cities of short pieces choose among their windows again. Each takes the first that is open
    /// for a thief who puts his departure off by this share of what he may.
    pub(crate) delay: Option<f64>,
}

impl<'a> Move<'a> {
    /// A move that keeps every stop and every choice of a window.
    #[inline]
    pub(crate) fn new(replaced: Range<usize>, pieces: &'a [Piece<'a>]) -> Self {
        Self {
            replaced,
            pieces,
            dropped: &[],
            delay: None,
        }
    }

    pub(super) fn dropped_positions(&self) -> impl Iterator<Item = usize> {
        self.dropped.iter().cloned().flatten()
    }
}

impl PenalisedSolution {
    /// The price under which an item at `position` is worth picking.
    #[inline]
    pub(crate) fn break_even_price(&self, position: usize) -> f64 {
        self.weight_price[position] + self.penalties.capacity.price(self.weight())
    }

    /// What flipping `item` adds.
    #[inline]
    pub(crate) fn flip_of(&self, instance: &Instance, item: u32) -> ItemTotals {
        let found = instance.items()[item as usize];
        let sign = if self.picked[item as usize] {
            -1.0
        } else {
            1.0
        };
        ItemTotals {
            profit: sign * found.profit,
            weight: sign * found.weight,
        }
    }

    /// What is picked in `city` under `packing` once it stands at `position`.
    #[inline(always)]
    pub(super) fn totals_after(
        &self,
        instance: &Instance,
        by_ratio: &ItemsByRatio,
        city: u32,
        packing: Packing<'_>,
        position: usize,
    ) -> ItemTotals {
        let totals = self.totals[city as usize];
        match packing {
            Packing::Keep => totals,
            Packing::Repack => by_ratio.paying(city, self.break_even_price(position)),
            Packing::At(price) => by_ratio.paying(city, price),
            Packing::Like(picked) => ItemTotals::picked_in(instance, city, picked),
            Packing::Flip(first, second) => {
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
