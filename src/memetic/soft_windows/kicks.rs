//! Kicks that are chosen by the layout's cost. Random kicks seldom change the order in which a tour
//! crosses the map, and the moves that repair a kick must each make the tour shorter.

use std::ops::Range;

use super::layout::Layout;
use crate::engine::Random;
use crate::memetic::SearchData;
use crate::memetic::annealing::{KOpt, RandomBits};
use crate::thief::segment::Segment;

/// Segments that take the positions from `start` on, and the length that this adds to the tour.
pub(super) struct Kick {
    pub(super) start: usize,
    pub(super) segments: Vec<Segment>,
    pub(super) added: f32,
}

/// One attempt to find a kick at a position.
pub(super) struct Proposal<'a> {
    pub(super) data: SearchData<'a>,
    pub(super) layout: &'a mut Layout,
    pub(super) random: &'a mut Random,
    pub(super) bits: RandomBits,
    pub(super) cursor: usize,
    /// A kick raises the cost by less than this.
    pub(super) threshold: f32,
    /// A move is evaluated only if it adds less than this length.
    pub(super) allowance: f32,
    /// A kick rewrites at least this many positions, since the repair would take a small one back.
    pub(super) min_length: usize,
}

impl KOpt for Proposal<'_> {
    type Found = Kick;

    fn stops(&self) -> usize {
        self.layout.stops()
    }

    fn coin(&mut self) -> bool {
        self.bits.coin()
    }

    fn leg(&self, position: usize) -> f64 {
        self.length(position).into()
    }

    #[inline(always)]
    fn between(&self, from: usize, to: usize) -> f64 {
        self.distance(from, to).into()
    }

    #[inline(always)]
    fn near(&mut self, position: usize) -> Option<(usize, f64)> {
        let neighbours = self.data.neighbours.of(self.layout.order.city[position]);
        let neighbour = self.bits.neighbour(neighbours);
        Some((
            self.layout.position[neighbour.city as usize] as usize,
            neighbour.distance,
        ))
    }

    fn cost(&self, _: usize) -> f64 {
        1.0
    }

    fn allowance(&self) -> f64 {
        self.allowance.into()
    }

    fn judge(&mut self, replaced: Range<usize>, segments: &[Segment], added: f64) -> Option<Kick> {
        self.if_cheap(replaced.start, segments, added as f32)
    }
}

impl Proposal<'_> {
    #[inline(always)]
    fn distance(&self, from: usize, to: usize) -> f32 {
        let city = &self.layout.order.city;
        self.data.instance.distance(city[from], city[to]) as f32
    }

    #[inline(always)]
    fn length(&self, position: usize) -> f32 {
        self.layout.order.leg[position]
    }

    fn if_cheap(&mut self, start: usize, segments: &[Segment], added: f32) -> Option<Kick> {
        let distances = self.data.instance.distances();
        let passes = segments.iter().map(|segment| segment.len()).sum::<usize>() >= self.min_length
            && self
                .layout
                .evaluate(distances, start, segments, added, self.threshold)
                < self.threshold;
        passes.then(|| Kick {
            start,
            segments: segments.to_vec(),
            added,
        })
    }

    /// The length that is added by joining the start of each of two legs to the end of the other.
    #[inline]
    fn bridge_length(&self, a: usize, b: usize) -> f32 {
        self.distance(a, b + 1) + self.distance(a + 1, b) - self.length(a) - self.length(b)
    }

    /// Closes a stretch of the tour to a loop, and opens the loop to the rest of the tour elsewhere.
    pub(super) fn double_bridge(&mut self) -> Option<Kick> {
        const DRAWS: usize = 8;
        let (a, stops) = (self.cursor, self.layout.stops());
        let b = self.near(a)?.0.checked_sub(1)?;
        let (low, high, split) = (a.min(b), a.max(b), self.bridge_length(a, b));
        if high - low < 3 || split >= self.allowance {
            return None;
        }
        // The third cut is drawn from the smaller of the two subtours, in half of all cases near the first.
        let is_in_loop = 2 * (high - low) < stops;
        let (first, legs) = if is_in_loop {
            (low + 1, high - low - 1)
        } else {
            (high + 1, stops - (high - low) - 1)
        };
        let span = if self.bits.coin() {
            legs
        } else {
            legs.min(DRAWS)
        };
        let mut best = (self.allowance - split, None);
        for _ in 0..span.min(DRAWS) {
            let steps = self.random.below(span);
            let c = (first
                + if self.bits.coin() {
                    steps
                } else {
                    legs - 1 - steps
                })
                % stops;
            for neighbour in self
                .data
                .neighbours
                .of(self.layout.order.city[c])
                .iter()
                .take(6)
            {
                let d =
                    (self.layout.position[neighbour.city as usize] as usize + stops - 1) % stops;
                if (low < d && d < high) != is_in_loop
                    && d != low
                    && d != high
                    && self.bridge_length(c, d) < best.0
                {
                    best = (self.bridge_length(c, d), Some([a, b, c, d]));
                }
            }
            self.layout.work += 64;
        }
        let mut cuts = best.1?;
        cuts.sort_unstable();
        let segments = [2, 1, 0].map(|cut| Segment::new(cuts[cut] + 1, cuts[cut + 1]));
        self.if_cheap(cuts[0] + 1, &segments, split + best.0)
    }
}
