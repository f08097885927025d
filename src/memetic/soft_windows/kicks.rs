//! Kicks that are chosen by the layout's cost. Random kicks seldom change the order in which a tour
//! crosses the map, and the moves that repair a kick must each make the tour shorter.

use super::layout::Layout;
use crate::engine::Random;
use crate::memetic::SearchData;
use crate::memetic::annealing::k_opt::{End, MAX_CUTS, reconnect};
use crate::memetic::annealing::trial::RandomBits;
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

impl Proposal<'_> {
    #[inline(always)]
    fn distance(&self, from: usize, to: usize) -> f32 {
        let city = &self.layout.order.city;
        self.data.instance.distance(city[from], city[to]) as f32
    }

    #[inline(always)]
    fn leg(&self, position: usize) -> f32 {
        self.layout.order.leg[position]
    }

    /// The position of a random neighbour of the stop at `position`, and its distance.
    #[inline(always)]
    fn near(&mut self, position: usize) -> (usize, f32) {
        let neighbours = self.data.neighbours.of(self.layout.order.city[position]);
        let neighbour = self.bits.neighbour(neighbours);
        (
            self.layout.position[neighbour.city as usize] as usize,
            neighbour.distance as f32,
        )
    }

    fn judge(&mut self, start: usize, segments: &[Segment], added: f32) -> Option<Kick> {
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

    /// A random chain of up to four exchanges of edges, as in the annealer.
    pub(super) fn k_opt(&mut self) -> Option<Kick> {
        let (mut entered, stops) = ([End::default(); MAX_CUTS], self.layout.stops());
        entered[0] = End::at(self.cursor, self.bits.coin(), stops);
        let mut gain = self.leg(entered[0].leg);
        for cuts in 1..MAX_CUTS {
            let loose = entered[cuts - 1].opposite().position();
            let (joined, distance) = self.near(loose);
            let end = End::at(joined, self.bits.coin(), stops);
            let is_cut = entered[..cuts].iter().any(|cut| cut.leg == end.leg);
            if gain - distance + self.allowance <= 0.0 || joined.abs_diff(loose) == 1 || is_cut {
                return None;
            }
            (entered[cuts], gain) = (end, gain - distance + self.leg(end.leg));
            let added = self.distance(end.opposite().position(), entered[0].position()) - gain;
            if added < self.allowance
                && let Some(found) = reconnect(&entered[..=cuts])
            {
                let parts = found.segments();
                let segments: [_; 3] =
                    std::array::from_fn(|index| parts[index.min(parts.len() - 1)].0);
                if let Some(kick) = self.judge(found.start, &segments[..parts.len()], added) {
                    return Some(kick);
                }
            }
        }
        None
    }

    /// Moves a city that misses its window, with the stretch between two long legs around it, to a
    /// cheap place within that window.
    pub(super) fn reinsert(&mut self) -> Option<Kick> {
        const DRAWS: usize = 24;
        let (order, stops, at) = (&self.layout.order, self.layout.stops(), self.cursor);
        let longest = |legs: std::ops::Range<usize>| {
            legs.max_by(|&a, &b| order.leg[a].total_cmp(&order.leg[b]))
        };
        let [back, ahead] = [(); 2].map(|()| 1 << self.bits.below(8).min(self.bits.below(8)));
        let low = longest(at.saturating_sub(back)..at)? + 1;
        let high = longest(at..stops.min(at + ahead))?;
        let cost = self.layout.costs[order.city[at] as usize];
        let reaching =
            |offset: f32| order.offset[..stops].partition_point(|&reached| reached < offset);
        let first = reaching(cost.earliest).saturating_sub(2);
        let (mut from, mut span) = (
            first,
            (reaching(cost.latest) + 1).saturating_sub(first).max(1),
        );
        let (mut least, mut gap, mut moved) = (f32::INFINITY, first, Segment::new(low, high));
        let stops_within = first..first + span;
        let neighbours = self.data.neighbours.of(order.city[at]).iter();
        let near =
            neighbours.map(|neighbour| self.layout.position[neighbour.city as usize] as usize);
        let near = Vec::from_iter(
            near.filter(|near| stops_within.contains(near))
                .flat_map(|near| [near, near.saturating_sub(1)]),
        );
        // Without a neighbour in the window, places are drawn, and the later draws close in on the best.
        let draws = if near.is_empty() {
            2 * DRAWS
        } else {
            near.len()
        };
        for draw in 0..draws {
            if draw >= DRAWS {
                span = (span * 3 / 4).max(4);
                from = gap.saturating_sub(span / 2).max(first);
            }
            let place = near
                .get(draw)
                .copied()
                .unwrap_or_else(|| from + self.random.below(span))
                .min(stops - 1);
            for segment in [Segment::new(low, high), Segment::new(high, low)] {
                let detour = self.distance(place, segment.first)
                    + self.distance(segment.last, place + 1)
                    - self.leg(place);
                if detour < least && !(low - 1..=high).contains(&place) {
                    (least, gap, moved) = (detour, place, segment);
                }
            }
        }
        self.layout.work += 128 + 64 * draws as u64;
        let added = least + self.distance(low - 1, high + 1) - self.leg(low - 1) - self.leg(high);
        match gap {
            _ if least.is_infinite() => None,
            gap if gap < low => {
                self.judge(gap + 1, &[moved, Segment::new(gap + 1, low - 1)], added)
            }
            gap => self.judge(low, &[Segment::new(high + 1, gap), moved], added),
        }
    }

    /// The length that is added by joining the start of each of two legs to the end of the other.
    #[inline]
    fn bridge_length(&self, a: usize, b: usize) -> f32 {
        self.distance(a, b + 1) + self.distance(a + 1, b) - self.leg(a) - self.leg(b)
    }

    /// Closes a stretch of the tour to a loop, and opens the loop to the rest of the tour elsewhere.
    pub(super) fn double_bridge(&mut self) -> Option<Kick> {
        const DRAWS: usize = 8;
        let (a, stops) = (self.cursor, self.layout.stops());
        let b = self.near(a).0.checked_sub(1)?;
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
        self.judge(cuts[0] + 1, &segments, split + best.0)
    }
}
