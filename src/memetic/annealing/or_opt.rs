//! Or-opt (Or, 1976): a short segment moves elsewhere, and may pick the items that pay there.

use super::trial::Trial;
use crate::memetic::penalised::{Move, Packing, Piece};
use crate::thief::segment::Segment;

/// Or-opt may repack its segment if the price of weight changes by this share.
const OR_OPT_REPACK_SPREAD: f64 = 0.01;
/// Or-opt that may repack its segment keeps the packing once in this many trials.
const OR_OPT_KEEP_ONE_IN: usize = 8;
/// The error allowed for in Or-opt's estimate, as a share of the moved load's cost.
const OR_OPT_MARGIN: f64 = 0.1;
/// Or-opt over more positions than this is tried proportionally less often.
const OR_OPT_LENGTH: usize = 500;

/// The cities in a segment that Or-opt moves. One entry is drawn.
const SEGMENT_LENGTHS: [usize; 16] = [1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 7];

impl Trial<'_> {
    /// Moves the cities at the cursor next to a neighbour of the first of them.
    #[inline]
    pub(super) fn or_opt(&mut self) -> Option<usize> {
        let (target, _) = self.stop_near(self.cursor)?;
        let is_late = self.current.is_late_at(self.data.instance, self.cursor);
        self.or_opt_to(target, is_late)
    }

    /// Moves them next to the stop at `target`. With `unfiltered`, the estimate cannot reject the move.
    #[inline]
    pub(super) fn or_opt_to(&mut self, target: usize, unfiltered: bool) -> Option<usize> {
        let (stops, near) = (self.current.stops(), self.cursor);
        let reach = SEGMENT_LENGTHS[self.bits.below(SEGMENT_LENGTHS.len())] - 1;
        let far = if self.bits.coin() {
            near + reach
        } else {
            near.checked_sub(reach)?
        };
        let (low, high) = (near.min(far), near.max(far));
        // The segment goes into the leg that leaves `gap`.
        let before_target = if target == 0 { stops - 1 } else { target - 1 };
        let (gap, from, to) = if self.bits.coin() {
            (target, near, far)
        } else {
            (before_target, far, near)
        };
        if low == 0 || high >= stops || (low - 1..=high).contains(&gap) {
            return None;
        }
        let current = &*self.current;
        let inner: f64 = current.leg[low..high].iter().sum();
        let saved =
            current.leg[low - 1] + inner + current.leg[high] - self.distance(low - 1, high + 1);
        let detour =
            self.distance(gap, from) + inner + self.distance(to, gap + 1) - current.leg[gap];
        let weight = current.load[high] - current.load[low - 1];
        let price_rise = current.weight_price[gap] - current.weight_price[low];
        let mut estimate =
            detour * self.rate(gap) - saved * self.rate(low - 1) + weight * price_rise;
        let mut packing = Packing::Keep;
        if self.packs
            && price_rise.abs() > OR_OPT_REPACK_SPREAD * current.break_even_price(gap)
            && self.bits.below(OR_OPT_KEEP_ONE_IN) > 0
        {
            let price = current.break_even_price(gap);
            let gain_in = |&city: &u32| {
                self.data.by_ratio.paying(city, price).worth(price)
                    - current.totals[city as usize].worth(price)
            };
            let gain: f64 = current.city[low..=high].iter().map(gain_in).sum();
            if gain > 1e-9 * self.leg_energy {
                (estimate, packing) = (estimate - gain, Packing::Repack);
            }
        }
        let margin = OR_OPT_MARGIN * (weight * price_rise).abs();
        if estimate - margin >= self.threshold && !unfiltered
            || !self.admits(gap.abs_diff(low), OR_OPT_LENGTH)
        {
            return None;
        }
        let moved = Piece::Stops(Segment::new(from, to), packing);
        let (replaced, pieces) = if gap < low {
            (gap + 1..high + 1, [moved, Piece::kept(gap + 1, low - 1)])
        } else {
            (low..gap + 1, [Piece::kept(high + 1, gap), moved])
        };
        Some(self.decide(Move::new(replaced, &pieces), estimate))
    }
}
