//! One random change of a round, and the moves that only reorder its stops.

use super::energy::Prices;
use super::tour::{Change, HOME, Piece, RoundTour, SKIPPED, distance};
use crate::engine::Random;
use crate::memetic::SearchData;
use crate::memetic::annealing::k_opt::{End, MAX_CUTS, reconnect};
use crate::memetic::annealing::trial::RandomBits;
use crate::thief::segment::Segment;

/// Each move fills `change`, or returns None if its random choices lead nowhere.
pub(super) struct Proposal<'a> {
    pub(super) data: SearchData<'a>,
    pub(super) tour: &'a mut RoundTour,
    pub(super) prices: &'a Prices,
    pub(super) change: &'a mut Change,
    /// The cities that the change visits anew.
    pub(super) cities: &'a mut Vec<u32>,
    pub(super) random: &'a mut Random,
    pub(super) bits: RandomBits,
    /// The first position after home that has to stay.
    pub(super) limit: usize,
    /// The energy that a k-opt move may add by its length alone.
    pub(super) allowance: f64,
    /// Whether a move may change the packing.
    pub(super) packs: bool,
}

impl Proposal<'_> {
    /// Draws new bits, since one draw serves only a few choices.
    #[inline]
    pub(super) fn reseed(&mut self) {
        self.bits = RandomBits(self.random.bits());
    }

    /// Adds the stops at the positions `start..end`, in their order.
    #[inline]
    pub(super) fn keep(&mut self, start: usize, end: usize) {
        if start < end {
            let stops = Piece::Stops(Segment::new(start, end - 1));
            self.change.pieces.push(stops);
        }
    }

    /// The city at `position`. The end of the trip counts as home.
    #[inline]
    pub(super) fn city_at(&self, position: usize) -> u32 {
        let is_city = position < self.tour.last();
        if is_city {
            self.tour.stops[position].city
        } else {
            0
        }
    }

    /// A random position whose city may be moved.
    #[inline]
    pub(super) fn movable(&mut self) -> Option<usize> {
        let count = self.limit - HOME - 1;
        (count > 0).then(|| HOME + 1 + self.bits.below(count))
    }

    /// A position close to `position`, whose city may be moved.
    #[inline]
    pub(super) fn nearby(&mut self, position: usize) -> Option<usize> {
        let reach = (1 << self.bits.below(6)).min(self.limit);
        let steps = 1 + self.bits.below(reach);
        let near = if self.bits.coin() {
            position + steps
        } else {
            position.checked_sub(steps)?
        };
        (HOME + 1..self.limit).contains(&near).then_some(near)
    }

    /// A neighbour of `city`, or now and then a neighbour's neighbour.
    #[inline]
    pub(super) fn wander(&mut self, mut city: u32) -> u32 {
        for _ in 0..[1, 1, 2, 3][self.bits.below(4)] {
            let neighbours = self.data.neighbours.of(city);
            let drawn = neighbours.get(self.bits.below(neighbours.len()));
            city = drawn.map_or(city, |neighbour| neighbour.city);
        }
        city
    }

    /// The position of a visited city near `city`. The search goes on through skipped ones.
    #[inline]
    fn visited_near(&mut self, mut city: u32) -> Option<usize> {
        self.reseed();
        for _ in 0..6 {
            city = self.bits.neighbour(self.data.neighbours.of(city)).city;
            if self.tour.position(city) != SKIPPED {
                return Some(self.tour.position(city));
            }
        }
        None
    }

    fn distance(&self, from: usize, to: usize) -> f64 {
        let stops = &self.tour.stops;
        distance(
            self.data.instance,
            stops[from.min(to)].city,
            stops[from.max(to)].city,
        )
    }

    /// A random chain of up to four exchanges of edges, as in the annealer of plain tours. Its cuts
    /// count the positions from home.
    pub(super) fn k_opt(&mut self) -> Option<()> {
        let (legs, cursor) = (self.limit - HOME, self.movable()?);
        let mut entered = [End::default(); MAX_CUTS];
        entered[0] = End::at(cursor - HOME, self.bits.coin(), legs);
        let rate = self.prices.of_time(&self.tour.totals) * self.tour.pace(cursor);
        let allowance = self.allowance / rate.max(1e-100);
        let mut gain = self.tour.stops[HOME + entered[0].leg].leg;
        for cuts in 1..MAX_CUTS {
            let loose = HOME + entered[cuts - 1].opposite().position();
            let joined = self.visited_near(self.city_at(loose))?;
            let end = End::at(joined - HOME, self.bits.coin(), legs);
            gain -= self.distance(loose, HOME + end.position());
            let is_cut = entered[..cuts].iter().any(|cut| cut.leg == end.leg);
            if gain + allowance <= 0.0 || joined.abs_diff(loose) <= 1 || is_cut {
                return None;
            }
            (entered[cuts], gain) = (end, gain + self.tour.stops[HOME + end.leg].leg);
            let [from, to] = [end.opposite(), entered[0]].map(|end| HOME + end.position());
            if self.distance(from, to) - gain < allowance
                && let Some(found) = reconnect(&entered[..=cuts])
            {
                (self.change.start, self.change.end) = (HOME + found.start, HOME + found.end);
                let shifted =
                    |it: Segment| Piece::Stops(Segment::new(HOME + it.first, HOME + it.last));
                (self.change.pieces).extend(found.segments().iter().map(|part| shifted(part.0)));
                return Some(());
            }
        }
        None
    }

    /// Or-opt, a swap or 2-opt between a stop and another: one near on the map, near in the tour, or any.
    pub(super) fn reorder(&mut self) -> Option<()> {
        let at = self.movable()?;
        let other = match self.bits.below(8) {
            0..4 => self
                .visited_near(self.city_at(at))?
                .clamp(HOME + 1, self.limit - 1),
            4..7 => self.nearby(at)?,
            _ => self.movable()?,
        };
        let (low, high) = (at.min(other), at.max(other));
        let stops = |first, last| Piece::Stops(Segment::new(first, last));
        (self.change.start, self.change.end) = (low, high + 1);
        match self.bits.below(8) {
            _ if low == high => return None,
            0 => self.change.pieces.push(stops(high, low)),
            1 => {
                self.change.pieces.push(stops(high, high));
                self.keep(low + 1, high);
                self.change.pieces.push(stops(low, low));
            }
            // The tour's end is turned round, which brings the nearer end of a stretch to an open end.
            2 if self.bits.below(8) == 0 => {
                self.change.end = self.limit;
                self.change.pieces.push(stops(self.limit - 1, low));
            }
            _ => return self.or_opt(at, other),
        }
        Some(())
    }

    /// Moves up to three stops that begin or end at `at` to one side of `other`.
    fn or_opt(&mut self, at: usize, other: usize) -> Option<()> {
        let more = [0, 0, 1, 2][self.bits.below(4)];
        let far = if self.bits.coin() {
            at + more
        } else {
            at.checked_sub(more)?
        };
        let (low, high, is_after) = (at.min(far), at.max(far), self.bits.coin());
        let place = other + usize::from(is_after);
        if low <= HOME || high >= self.limit || (low..=high + 1).contains(&place) {
            return None;
        }
        let moved = if more == 0 && self.packs && self.bits.coin() {
            self.pack_for(self.city_at(at), place - 1);
            Piece::City(self.city_at(at))
        } else if is_after {
            Piece::Stops(Segment::new(at, far))
        } else {
            Piece::Stops(Segment::new(far, at))
        };
        (self.change.start, self.change.end) = (place.min(low), place.max(high + 1));
        self.keep(high + 1, place);
        self.change.pieces.push(moved);
        self.keep(place, low);
        Some(())
    }
}
