//! Making a move.

use std::ops::Range;

use super::delta::MoveDelta;
use super::{ItemTotals, ItemsByRatio, Move, Packing, PenalisedSolution, Piece, SKIPPED};
use crate::thief::Instance;

impl PenalisedSolution {
    /// Makes `proposal`, which `delta` evaluated on this very solution. Returns about how many stops
    /// it rewrote.
    pub(crate) fn apply(
        &mut self,
        instance: &Instance,
        by_ratio: &ItemsByRatio,
        proposal: &Move<'_>,
        delta: MoveDelta,
    ) -> usize {
        let (Range { start, end }, stops) = (proposal.replaced.clone(), self.stops());
        let before = self.load[end - 1];
        self.change_packing(instance, by_ratio, proposal);
        let end = self.reorder(instance, proposal);

        self.reload(start, end);
        self.speed
            .fill_paces(&self.load[start..end], &mut self.pace[start..end]);
        let added = self.load[end - 1] - before;
        if added != 0.0 {
            self.speed
                .add_load(added, &mut self.load[end..], &mut self.pace[end..]);
        }
        let unchanged = if added * instance.slowdown() == 0.0 {
            self.stops() - end
        } else {
            0
        };
        if let Some(timing) = &mut self.timing {
            timing.forget(start.saturating_sub(1), unchanged);
            for (city, window) in delta.windows {
                timing.windows[city as usize] = window;
            }
        }
        // Adding and removing a missing arc would leave the sums with its rounding error.
        let had_missing_arc = self.trip.travel >= self.penalties.horizon;
        (self.trip, self.profit) = (delta.trip, self.profit + delta.profit);
        if had_missing_arc {
            self.retime(instance, 0.0);
        }
        let shifted = if self.stops() == stops {
            0
        } else {
            self.stops() - end
        };
        1 + end - start + shifted / 8
    }

    fn change_packing(
        &mut self,
        instance: &Instance,
        by_ratio: &ItemsByRatio,
        proposal: &Move<'_>,
    ) {
        for position in proposal.dropped_positions() {
            let city = self.city[position];
            self.pack(instance, by_ratio, city, Packing::At(f64::INFINITY), 0);
        }
        let mut position = proposal.replaced.start;
        for &piece in proposal.pieces {
            match piece {
                Piece::Stops(segment, Packing::Keep) => position += segment.len(),
                Piece::Stops(segment, packing) => {
                    for steps in 0..segment.len() {
                        let city = self.city[segment.at(steps)];
                        self.pack(instance, by_ratio, city, packing, position);
                        position += 1;
                    }
                }
                Piece::New(city, packing) => {
                    self.pack(instance, by_ratio, city, packing, position);
                    position += 1;
                }
            }
        }
    }

    /// Packs `city`, which is to stand at `position`.
    fn pack(
        &mut self,
        instance: &Instance,
        by_ratio: &ItemsByRatio,
        city: u32,
        packing: Packing<'_>,
        position: usize,
    ) {
        let items = instance.items_in(city).iter().map(|&item| item as usize);
        match packing {
            Packing::Keep => {}
            Packing::Repack => {
                let packing = Packing::At(self.break_even_price(position));
                return self.pack(instance, by_ratio, city, packing, position);
            }
            Packing::At(price) => {
                items.for_each(|item| self.picked[item] = false);
                by_ratio.pick_paying(city, price, &mut self.picked);
            }
            Packing::Like(picked) => items.for_each(|item| self.picked[item] = picked[item]),
            Packing::Flip(first, second) => std::iter::once(first)
                .chain(second)
                .for_each(|item| self.picked[item as usize] ^= true),
        }
        self.totals[city as usize] = ItemTotals::picked_in(instance, city, &self.picked);
    }

    /// Lays the pieces out. Returns the position after them.
    fn reorder(&mut self, instance: &Instance, proposal: &Move<'_>) -> usize {
        let Range { start, end } = proposal.replaced;
        let in_place = |at: usize, piece: &Piece<'_>| match piece {
            Piece::Stops(stops, _) if stops.first == at && !stops.is_reversed() => {
                Some(stops.last + 1)
            }
            _ => None,
        };
        if proposal.pieces.iter().try_fold(start, in_place) == Some(end) {
            return end;
        }

        // Each new stop has the leg that leads to it.
        let is_symmetric = self.is_symmetric();
        let (cities, legs) = &mut self.scratch;
        cities.clear();
        legs.clear();
        for &piece in proposal.pieces {
            let (last, at) = (
                *cities.last().unwrap_or(&self.city[start - 1]),
                cities.len(),
            );
            match piece {
                Piece::New(city, _) => {
                    legs.push(instance.distance(last, city));
                    cities.push(city);
                }
                Piece::Stops(segment, _) => {
                    let inner = match segment.is_reversed() && !is_symmetric {
                        true => &self.back_leg,
                        false => &self.leg,
                    };
                    legs.push(instance.distance(last, self.city[segment.first]));
                    legs.extend_from_slice(&inner[segment.legs()]);
                    cities.extend_from_slice(&self.city[segment.legs().start..][..segment.len()]);
                    if segment.is_reversed() {
                        cities[at..].reverse();
                        legs[at + 1..].reverse();
                    }
                }
            }
        }
        for at in proposal.dropped_positions() {
            self.position[self.city[at] as usize] = SKIPPED;
        }
        let new_end = start + cities.len();
        if new_end != end {
            self.shift(end, new_end);
        }

        let (cities, legs) = &self.scratch;
        self.city[start..new_end].copy_from_slice(cities);
        self.leg[start - 1..new_end - 1].copy_from_slice(legs);
        self.leg[new_end - 1] = instance.leg(self.city[new_end - 1], self.city[new_end]);
        for (position, &city) in (start as u32..).zip(cities) {
            self.position[city as usize] = position;
        }
        if !is_symmetric {
            for at in start - 1..new_end {
                self.back_leg[at] = instance.distance(self.city[at + 1], self.city[at]);
            }
        }
        new_end
    }

    /// Moves the rest of the tour from position `from` to `to`. Positions that this adds take the
    /// prices of the one before them.
    fn shift(&mut self, from: usize, to: usize) {
        fn shift<T: Copy>(values: &mut Vec<T>, from: usize, to: usize) {
            let added = std::iter::repeat_n(values[from - 1], to.saturating_sub(from));
            values.splice(from.min(to)..from, added);
        }
        shift(&mut self.city, from, to);
        let numbers = [
            &mut self.leg,
            &mut self.back_leg,
            &mut self.load,
            &mut self.pace,
            &mut self.time_price,
            &mut self.weight_price,
        ];
        for values in numbers.into_iter().filter(|values| !values.is_empty()) {
            shift(values, from, to);
        }
        for (position, &city) in (to as u32..).zip(&self.city[to..self.city.len() - 1]) {
            self.position[city as usize] = position;
        }
        if let Some(timing) = &mut self.timing {
            timing.resize(self.city.len());
        }
    }
}
