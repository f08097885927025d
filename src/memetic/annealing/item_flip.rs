//! Item flips: the bit-flip of Polyakovskiy et al. (2014), alone or paired into a swap of two items.

use super::trial::Trial;
use crate::memetic::penalised::{ItemTotals, Move, PackingChange};

/// An item's flip, and its change of energy at the marginal prices, without the capacity penalty.
struct Flip {
    item: u32,
    position: usize,
    totals: ItemTotals,
    estimate: f64,
}

impl Trial<'_> {
    /// Flips an item at the cursor, and half the time one more the other way.
    #[inline]
    pub(super) fn flip_items(&mut self) -> Option<usize> {
        self.threshold *= self.data.tuning.moves.flip_temperature;
        // Home is never the cursor, but it may hold items.
        let at_home = self.cursor == 1 && self.bits.coin();
        let at = if at_home { 0 } else { self.cursor };
        let first = self.flip_at(at)?;
        let second = if self.bits.coin() {
            None
        } else {
            Some(self.opposite_flip(&first)?)
        };
        let added =
            first.totals.weight + second.as_ref().map_or(0.0, |second| second.totals.weight);
        let estimate = first.estimate
            + second.as_ref().map_or(0.0, |second| second.estimate)
            + self
                .current
                .penalties
                .for_adding(self.current.weight(), added);
        // Time prices are averages with windows, and may be far from this moment's.
        let margin = if self.current.has_windows() {
            let share = self.random.unit();
            self.data.tuning.moves.flip_margin * first.totals.profit.abs() * share * share * share
        } else {
            0.0
        };
        let slowed = self.current.stops() - at;
        if estimate - margin >= self.threshold
            || !self.admits(slowed, self.data.tuning.moves.flip_length)
        {
            return None;
        }
        let then_flip = |proposal: Move, flip: &Flip, also| {
            let packing = PackingChange::Flip(flip.item, also);
            proposal.then_with(flip.position, flip.position, packing)
        };
        let proposal = match &second {
            Some(second) if second.position != at => {
                let (early, late) = if at < second.position {
                    (&first, second)
                } else {
                    (second, &first)
                };
                let proposal = then_flip(Move::at(early.position), early, None);
                let proposal = proposal.then_kept(early.position + 1, late.position);
                then_flip(proposal, late, None)
            }
            _ => then_flip(Move::at(at), &first, second.map(|second| second.item)),
        };
        Some(self.decide(&proposal, estimate))
    }

    #[inline(always)]
    fn flip_at(&mut self, position: usize) -> Option<Flip> {
        let items = self.data.by_ratio.of(self.current.city[position]);
        let item = items.get(self.bits.below(items.len()))?.item;
        let totals = self.current.flip_of(self.data.instance, item);
        Some(Flip {
            item,
            position,
            totals,
            estimate: -totals.worth(self.current.weight_price[position]),
        })
    }

    #[inline]
    fn opposite_flip(&mut self, first: &Flip) -> Option<Flip> {
        let position = if self.bits.coin() {
            self.nearby().unwrap_or(self.cursor)
        } else {
            self.bits.below(self.current.stops())
        };
        self.flip_at(position)
            .filter(|second| second.totals.profit * first.totals.profit < 0.0)
    }
}
