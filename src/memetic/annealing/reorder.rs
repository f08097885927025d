//! Moves between stops that are close in the tour. With windows those are the ones that can trade
//! places, however far apart they lie on the map.

use super::trial::Trial;
use crate::memetic::penalised::{Move, Piece};

/// Without items, this many in 16 moves between close stops are evaluated whatever their estimate.
const REORDER_UNFILTERED_WITHOUT_ITEMS: usize = 12;
/// This many in 16 moves between close stops are evaluated whatever their estimate.
const REORDER_UNFILTERED: usize = 3;

/// How many positions away a close stop may be. One entry is drawn.
const RADII: [usize; 8] = [2, 3, 4, 6, 10, 16, 32, 64];

impl Trial<'_> {
    /// A position near the cursor, not home's.
    #[inline]
    pub(super) fn nearby(&mut self) -> Option<usize> {
        let reach = RADII[self.bits.below(RADII.len())].min(self.current.stops());
        let steps = 1 + self.bits.below(reach);
        let position = if self.bits.coin() {
            self.cursor + steps
        } else {
            self.cursor.checked_sub(steps)?
        };
        (1..self.current.stops())
            .contains(&position)
            .then_some(position)
    }

    /// Or-opt to a nearby stop, a swap with it, or 2-opt between the two.
    #[inline]
    pub(super) fn reorder_nearby(&mut self) -> Option<usize> {
        let other = self.nearby()?;
        // Distance is no guide where a detour fills a wait or saves a late city.
        let share = match self.data.instance.items() {
            [] => REORDER_UNFILTERED_WITHOUT_ITEMS,
            _ => REORDER_UNFILTERED,
        };
        let unfiltered =
            self.bits.below(16) < share || self.current.is_late_at(self.data.instance, self.cursor);
        let (low, high) = (self.cursor.min(other), self.cursor.max(other));
        let kind = self.bits.below(4);
        if kind < 2 {
            return self.or_opt_to(other, unfiltered);
        }
        let leg = &self.current.leg;
        let mut longer =
            self.distance(low - 1, high) + self.distance(low, high + 1) - leg[low - 1] - leg[high];
        let swaps = kind == 2 && high - low > 2;
        if swaps {
            longer += self.distance(high, low + 1) + self.distance(high - 1, low)
                - leg[low]
                - leg[high - 1];
        }
        let estimate = longer * self.rate(low);
        if estimate >= self.threshold && !unfiltered {
            return None;
        }
        let pieces: &[_] = match swaps {
            true => &[
                Piece::kept(high, high),
                Piece::kept(low + 1, high - 1),
                Piece::kept(low, low),
            ],
            false => &[Piece::kept(high, low)],
        };
        Some(self.decide(Move::new(low..high + 1, pieces), estimate))
    }
}
