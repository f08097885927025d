//! The moves that change what a round earns: flip items, and insert, remove or replace stops with their
//! items.

use std::ops::Range;

use super::proposal::Proposal;
use super::tour::{HOME, Piece, SKIPPED, distance};

/// The cities in `inserted`, a range of the proposal's list, take the place of the positions `removed`.
struct Edit {
    removed: Range<usize>,
    inserted: Range<usize>,
}

impl Proposal<'_> {
    /// Makes the change of one edit, or of two that do not overlap.
    fn edit(&mut self, mut first: Edit, mut second: Option<Edit>) -> Option<()> {
        if let Some(second) = &mut second {
            if (second.removed.start, second.removed.end) < (first.removed.start, first.removed.end)
            {
                std::mem::swap(second, &mut first);
            }
            if first.removed.end > second.removed.start {
                return None;
            }
        }
        (self.change.start, self.change.end) = (first.removed.start, first.removed.start);
        for Edit { removed, inserted } in [first].into_iter().chain(second) {
            self.keep(self.change.end, removed.start);
            let cities = self.cities[inserted].iter().map(|&city| Piece::City(city));
            self.change.pieces.extend(cities);
            self.change.end = removed.end;
        }
        Some(())
    }

    /// What a unit of weight costs if it is picked at `position`.
    fn weight_price(&self, position: usize) -> f64 {
        self.prices.capacity.price(self.tour.totals.weight)
            + self.prices.of_time(&self.tour.totals) * self.tour.time_per_weight(position)
    }

    /// Picks the items of `city` that pay at `price`, and no others.
    fn pack(&mut self, city: u32, price: f64) {
        for ranked in self.data.by_ratio.of(city) {
            if self.tour.picked[ranked.item as usize] != (ranked.ratio > price) {
                self.tour.flip(self.data.instance, ranked.item, self.change);
            }
        }
    }

    /// Packs `city` for `position`, now and then at another price than the present one.
    pub(super) fn pack_for(&mut self, city: u32, position: usize) {
        let ranked = self.data.by_ratio.of(city);
        if !ranked.is_empty() {
            let price = match self.bits.below(4) {
                0 => ranked[self.bits.below(ranked.len())].ratio.next_down(),
                _ => self.weight_price(position),
            };
            self.pack(city, price);
        }
    }

    /// Flips a random item at `position`. With `was_picked`, it has to be in that state.
    fn flip_at(&mut self, position: usize, was_picked: Option<bool>) -> Option<(Edit, bool)> {
        let city = self.tour.stops[position].city;
        let ranked = self.data.by_ratio.of(city);
        let item = ranked.get(self.bits.below(ranked.len()))?.item;
        let is_picked = self.tour.picked[item as usize];
        if was_picked.is_some_and(|wanted| wanted != is_picked) {
            return None;
        }
        self.tour.flip(self.data.instance, item, self.change);
        self.cities.push(city);
        let edit = Edit {
            removed: position..position + 1,
            inserted: self.cities.len() - 1..self.cities.len(),
        };
        Some((edit, is_picked))
    }

    /// Flips one item, or swaps a picked one for another.
    pub(super) fn flip_items(&mut self) -> Option<()> {
        let stops = self.tour.last() - HOME;
        let position = HOME + self.bits.below(stops);
        let (first, was_picked) = self.flip_at(position, None)?;
        if self.bits.coin() {
            return self.edit(first, None);
        }
        let other = match self.bits.below(4) {
            0 => position,
            _ => HOME + self.bits.below(stops),
        };
        let (second, _) = self.flip_at(other, Some(!was_picked))?;
        self.edit(first, (other != position).then_some(second))
    }

    /// Takes out `length` stops from `position` on, with their items. None unless all are optional.
    fn removal(&mut self, position: usize, length: usize) -> Option<Edit> {
        let (instance, removed) = (self.data.instance, position..position + length);
        if position <= HOME || removed.end > self.limit {
            return None;
        }
        for at in removed.clone() {
            let city = Some(self.tour.stops[at].city).filter(|&it| instance.is_optional(it))?;
            self.change.profit -= instance.prize(city);
            self.change.service -= instance.service(city);
            for &item in instance.items_in(city) {
                if self.tour.picked[item as usize] {
                    self.tour.flip(instance, item, self.change);
                }
            }
        }
        Some(Edit {
            removed,
            inserted: 0..0,
        })
    }

    /// Removes one stop, or a string of them.
    pub(super) fn remove(&mut self) -> Option<()> {
        let (position, length) = (self.movable()?, self.string_length());
        let edit = self.removal(position, length)?;
        self.edit(edit, None)
    }

    /// Mostly 1, and otherwise from a wide range.
    fn string_length(&mut self) -> usize {
        if self.bits.below(self.data.tuning.round.string_one_in) > 0 {
            return 1;
        }
        let most = 2 << self.bits.below(5);
        1 + self.bits.below(most)
    }

    /// The position before which `city` adds the least distance, of those that its window allows.
    fn cheapest_place(&mut self, city: u32) -> Option<usize> {
        let (instance, tour) = (self.data.instance, &*self.tour);
        let window = instance.relative_windows()[city as usize];
        let (mut least, mut best) = (f64::INFINITY, None);
        for at in HOME + 1..=self.limit {
            if tour.has_windows() && tour.leaves(at - 1) > window.latest {
                break;
            }
            if !tour.has_windows() || at == self.limit || tour.leaves(at + 1) >= window.earliest {
                let [before, next] = [tour.stops[at - 1], tour.stops[at]];
                let detour = instance.distance(before.city, city)
                    + distance(instance, city, next.city)
                    - before.leg;
                if detour < least {
                    (least, best) = (detour, Some(at));
                }
            }
        }
        self.tour.work += self.limit;
        best
    }

    /// A skipped city, and the position before which it might be visited.
    fn newcomer(&mut self) -> Option<(u32, usize)> {
        let (instance, anchor) = (self.data.instance, HOME + self.bits.below(self.limit));
        let anchor = anchor.min(self.limit);
        let tuning = &self.data.tuning.round;
        let is_far = self.random.chance(if self.tour.has_windows() {
            tuning.far_share_with_windows
        } else {
            tuning.far_share
        });
        let city = if is_far {
            self.random.below(instance.cities()) as u32
        } else {
            self.wander(self.city_at(anchor))
        };
        if self.tour.position(city) != SKIPPED {
            return None;
        }
        // The search of the whole tour is made the less often, the longer the tour is.
        if is_far && self.random.below(self.limit) < tuning.scanned_stops {
            return Some((city, self.cheapest_place(city)?));
        }
        let position = anchor + usize::from(self.bits.coin());
        Some((city, position.clamp(HOME + 1, self.limit)))
    }

    /// Inserts a city or a string of near ones. In most cases another stop makes way.
    pub(super) fn insert(&mut self) -> Option<()> {
        let (instance, (first, position)) = (self.data.instance, self.newcomer()?);
        self.reseed();
        let (mut next, length) = (Some(first), self.string_length());
        while let Some(city) = next {
            self.cities.push(city);
            self.change.profit += instance.prize(city);
            self.change.service += instance.service(city);
            self.pack_for(city, position - 1);
            self.reseed();
            let near = self.data.neighbours.of(city).iter().map(|near| near.city);
            next = near
                .take(if self.cities.len() < length {
                    usize::MAX
                } else {
                    0
                })
                .find(|near| self.tour.position(*near) == SKIPPED && !self.cities.contains(near));
        }
        let insertion = Edit {
            removed: position..position,
            inserted: 0..self.cities.len(),
        };
        let (leaving, length) = match self.bits.below(8) {
            0..3 => return self.edit(insertion, None),
            3 => (position, self.string_length()),
            4 => (position - 1, 1),
            5 => (self.nearby(position)?, 1),
            _ => (self.movable()?, self.string_length()),
        };
        let removal = self.removal(leaving, length)?;
        self.edit(insertion, Some(removal))
    }
}
