//! Item flips: the bit-flip of Polyakovskiy et al. (2014), alone or paired into a swap of two items.

use super::trial::Trial;
use crate::memetic::penalised::{ItemTotals, Move, Packing, Piece};
use crate::thief::segment::Segment;

/// Item flips run at this share of the temperature, since their noise would hide gains of the tour.
const FLIP_TEMPERATURE: f64 = 0.35;
/// With windows, the error allowed for in a flip's estimate, as a share of the item's profit.
const FLIP_MARGIN: f64 = 0.3;
/// Flips that slow more legs than this are tried proportionally less often.
const FLIP_LENGTH: usize = 2000;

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
        self.threshold *= FLIP_TEMPERATURE;
        // Home is never the cursor, but it may hold items.
        let at_home = self.cursor == 1 && (self.bits.coin() || self.current.stops() == 1);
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
        let margin = if self.data.instance.has_windows() {
            let share = self.random.unit();
            FLIP_MARGIN * first.totals.profit.abs() * share * share * share
        } else {
            0.0
        };
        let slowed = self.current.stops() - at;
        if estimate - margin >= self.threshold || !self.admits(slowed, FLIP_LENGTH) {
            return None;
        }
        let flipped = |flip: &Flip, also| {
            let stop = Segment::new(flip.position, flip.position);
            Piece::Stops(stop, Packing::Flip(flip.item, also))
        };
        let (early, late) = match &second {
            Some(second) if second.position < at => (second, &first),
            Some(second) => (&first, second),
            None => (&first, &first),
        };
        let (low, high) = (early.position, late.position);
        let pieces: &[_] = match high - low {
            0 => &[flipped(&first, second.as_ref().map(|second| second.item))],
            1 => &[flipped(early, None), flipped(late, None)],
            _ => &[
                flipped(early, None),
                Piece::kept(low + 1, high - 1),
                flipped(late, None),
            ],
        };
        Some(self.decide(Move::new(low..high + 1, pieces), estimate))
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
            self.nearby().unwrap_or(first.position)
        } else {
            self.bits.below(self.current.stops())
        };
        self.flip_at(position)
            .filter(|second| second.totals.profit * first.totals.profit < 0.0)
    }
}
