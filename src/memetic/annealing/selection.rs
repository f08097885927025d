//! The moves that choose the stops: a string of optional cities comes in, a string of stops goes, or both.

use std::ops::Range;

use super::trial::Trial;
use crate::memetic::Part;
use crate::memetic::penalised::{Move, Packing, Piece};

/// Under windows, one in this many choices of stops is a ruin and recreate.
const SELECTIONS_PER_REBUILD: usize = 32;
/// The most cities that one move adds or drops.
const MAX_STRING: usize = 32;
/// One in this many strings may have more than one city.
const LONG_STRING_ONE_IN: usize = 6;
/// The steps on the neighbour lists from a stop to a new city. One entry is drawn, and 0 takes any city.
const WALKS: [usize; 8] = [0, 1, 1, 1, 1, 2, 2, 4];
/// Moves that shift or slow more stops than this are tried proportionally less often.
const SELECTION_LENGTH: usize = 1000;

/// `cities` take the place of the stops at the positions `dropped`. Either may be empty.
struct Edit<'a> {
    dropped: Range<usize>,
    cities: &'a [u32],
}

/// What an edit adds to the energy at the marginal prices.
#[derive(Clone, Copy, Default)]
struct Estimate {
    time: f64,
    goods: f64,
}

impl Trial<'_> {
    /// Drops a string of stops at the cursor, adds a string of skipped cities there, or rebuilds the stretch.
    pub(super) fn select(&mut self) -> Option<usize> {
        let (stops, is_timed) = (self.current.stops(), self.current.has_windows());
        if is_timed
            && self.trades
            && self.bits.below(SELECTIONS_PER_REBUILD) == 0
            && self.data.uses(Part::Rebuild)
        {
            return self.rebuild();
        }
        if self.bits.below(8) == 0 || !self.trades {
            let dropped = self.cursor..self.cursor + self.string_length();
            return self.try_edits(
                Edit {
                    dropped,
                    cities: &[],
                },
                None,
            );
        }

        let anchor = (self.cursor + self.bits.below(3) - 1).min(stops);
        let mut string = [0; MAX_STRING];
        let length = self.skipped_string(anchor, &mut string)?;
        let cities = &mut string[..length];
        self.reseed();

        let is_after = anchor == 0 || self.bits.coin();
        let kind = self.bits.below(8);
        let passed = if kind < 2 { self.string_length() } else { 0 };
        let dropped = if is_after {
            anchor + 1..anchor + 1 + passed
        } else {
            cities.reverse();
            anchor.checked_sub(passed)?..anchor
        };
        // Where a limit is reached, a stop elsewhere has to make way.
        let elsewhere = match kind {
            2 => Some(self.nearby()?),
            3 | 4 => Some(1 + self.bits.below(stops)),
            _ => None,
        };
        let elsewhere = elsewhere.map(|at| at..at + self.string_length());
        self.try_edits(Edit { dropped, cities }, elsewhere.filter(|_| passed == 0))
    }

    /// Mostly 1, and otherwise from a wide range.
    fn string_length(&mut self) -> usize {
        if self.bits.below(LONG_STRING_ONE_IN) > 0 {
            return 1;
        }
        let most = MAX_STRING >> self.bits.below(5);
        1 + self.bits.below(most)
    }

    /// Fills `string` with a random path of skipped cities that begins near the stop at `anchor`. Returns
    /// its length.
    fn skipped_string(&mut self, anchor: usize, string: &mut [u32]) -> Option<usize> {
        let (instance, neighbours) = (self.data.instance, self.data.neighbours);
        let (mut city, steps) = (
            self.current.city[anchor],
            WALKS[self.bits.below(WALKS.len())],
        );
        if steps == 0 {
            city = self.bits.below(instance.cities()) as u32;
        }
        for _ in 0..steps {
            city = neighbours.of(city)[self.bits.below(neighbours.of(city).len())].city;
        }
        if self.current.position(city).is_some() {
            return None;
        }
        string[0] = city;

        let wanted = self.string_length();
        for length in 1..wanted {
            let near = neighbours.of(string[length - 1]).iter();
            let mut near = near.filter(|near| {
                near.distance < instance.prohibitive_distance()
                    && self.current.position(near.city).is_none()
                    && !string[..length].contains(&near.city)
            });
            // Each neighbour in turn may be taken.
            let Some(next) = near.find(|_| self.random.below(5) < 3) else {
                return Some(length);
            };
            string[length] = next.city;
        }
        Some(wanted)
    }

    /// None if the edit drops a required stop, or one with a profit where that has to stay. New cities
    /// pick the items that pay at `price`.
    fn estimate(&self, edit: &Edit<'_>, price: f64) -> Option<Estimate> {
        let (instance, current) = (self.data.instance, &*self.current);
        let before = edit.dropped.start - 1;
        let (mut length, mut service, mut goods) = (-current.leg[before], 0.0, 0.0);
        for at in edit.dropped.clone() {
            let (city, items) = (current.city[at], current.totals[current.city[at] as usize]);
            if !instance.is_optional(city)
                || !self.trades && instance.prize(city) + items.profit != 0.0
            {
                return None;
            }
            (length, service) = (length - current.leg[at], service - instance.service(city));
            goods += instance.prize(city) + items.worth(current.break_even_price(at));
        }
        let mut last = current.city[before];
        for &city in edit.cities {
            length += instance.distance(std::mem::replace(&mut last, city), city);
            service += instance.service(city);
            let items = self.data.by_ratio.paying(city, price);
            goods -= instance.prize(city) + items.worth(current.break_even_price(before));
        }
        length += instance.leg(last, current.city[edit.dropped.end]);
        let time = length * self.rate(before) + service * current.time_price[before];
        Some(Estimate { time, goods })
    }

    /// Tries `edit`, together with dropping the stops at the positions `elsewhere`.
    fn try_edits(&mut self, edit: Edit<'_>, elsewhere: Option<Range<usize>>) -> Option<usize> {
        let (instance, stops) = (self.data.instance, self.current.stops());
        let Range { start, end } = edit.dropped;
        let other = elsewhere.clone().unwrap_or(start..end);
        let overlaps = elsewhere.is_some() && other.contains(&start) && other.start < start;
        if start == 0 || end.max(other.end) > stops || overlaps {
            return None;
        }

        // A few large items make the price of weight a poor guide, so now and then one of them sets it.
        let ranked = self.data.by_ratio.of(*edit.cities.first().unwrap_or(&0));
        let price = match ranked.get(self.bits.below(4 * ranked.len())) {
            _ if !self.packs => f64::INFINITY,
            Some(item) => item.ratio.next_down(),
            None => self.current.break_even_price(start - 1),
        };
        let mut estimate = self.estimate(&edit, price)?;
        if let Some(dropped) = elsewhere.clone() {
            let more = self.estimate(
                &Edit {
                    dropped,
                    cities: &[],
                },
                price,
            )?;
            (estimate.time, estimate.goods) =
                (estimate.time + more.time, estimate.goods + more.goods);
        }
        // Under windows and deadlines, prices of time are means, and at this moment there may be room.
        let share = if instance.has_windows() {
            self.random.unit()
        } else {
            1.0
        };
        let hoped = estimate.goods + estimate.time.min(share * estimate.time);
        if hoped >= self.threshold && !self.current.is_late_at(instance, self.cursor)
            || !self.admits(stops - start.min(other.start), SELECTION_LENGTH)
        {
            return None;
        }

        let mut pieces = Vec::with_capacity(edit.cities.len() + 1);
        pieces.extend((other.end < start).then(|| Piece::kept(other.end, start - 1)));
        pieces.extend(
            edit.cities
                .iter()
                .map(|&city| Piece::New(city, Packing::At(price))),
        );
        pieces.extend((end < other.start).then(|| Piece::kept(end, other.start - 1)));
        let proposal = Move {
            dropped: std::slice::from_ref(&other),
            ..Move::new(start.min(other.start)..end.max(other.end), &pieces)
        };
        Some(self.decide(proposal, estimate.goods + estimate.time.min(0.0)))
    }
}
