//! Making a move.

use std::ops::Range;

use super::delta::MoveDelta;
use super::{ItemTotals, ItemsByRatio, Move, PackingChange, PenalisedSolution};
use crate::thief::Instance;

impl PenalisedSolution {
    /// Makes `proposal`, which `delta` evaluated on this very solution. Returns how many stops it rewrote.
    pub(crate) fn apply(
        &mut self,
        instance: &Instance,
        by_ratio: &ItemsByRatio,
        proposal: &Move,
        delta: MoveDelta,
    ) -> usize {
        self.change_packing(instance, by_ratio, proposal);
        self.reorder(instance, proposal);
        let (start, mut end) = (proposal.start, proposal.end);
        let before = self.load[end - 1];
        self.reload(start, end);
        self.speed
            .fill_paces(&self.load[start..end], &mut self.pace[start..end]);
        let added = self.load[end - 1] - before;
        if added != 0.0 {
            self.speed
                .add_load(added, &mut self.load[end..], &mut self.pace[end..]);
            end = self.stops();
        }
        if let Some(timing) = &mut self.timing {
            timing.forget(start, end);
            timing.total = delta.time_cost;
        }
        proposal.end - start
    }

    fn change_packing(&mut self, instance: &Instance, by_ratio: &ItemsByRatio, proposal: &Move) {
        let mut new_position = proposal.start;
        for &(segment, packing) in proposal.segments() {
            let changed = if packing == PackingChange::Keep {
                0
            } else {
                segment.len()
            };
            for steps in 0..changed {
                let city = self.city[segment.at(steps)];
                if let PackingChange::Flip(first, second) = packing {
                    std::iter::once(first)
                        .chain(second)
                        .for_each(|item| self.picked[item as usize] ^= true);
                } else {
                    let price = self.break_even_price(new_position + steps);
                    instance
                        .items_in(city)
                        .iter()
                        .for_each(|&item| self.picked[item as usize] = false);
                    by_ratio.pick_paying(city, price, &mut self.picked);
                }
                self.totals[city as usize] = ItemTotals::picked_in(instance, city, &self.picked);
            }
            new_position += segment.len();
        }
    }

    fn reorder(&mut self, instance: &Instance, proposal: &Move) {
        if proposal
            .segments()
            .iter()
            .all(|(segment, _)| !segment.is_reversed())
            && proposal
                .segments()
                .is_sorted_by_key(|(segment, _)| segment.first)
        {
            return;
        }
        let (start, end) = (proposal.start, proposal.end);
        let symmetric = self.is_symmetric();
        let (cities, legs) = &mut self.scratch;
        cities.clear();
        legs.clear();
        for (segment, _) in proposal.segments() {
            let (
                Range {
                    start: low,
                    end: high,
                },
                at,
            ) = (segment.legs(), cities.len());
            legs.push(instance.distance(
                cities.last().copied().unwrap_or(self.city[start - 1]),
                self.city[segment.first],
            ));
            cities.extend_from_slice(&self.city[low..=high]);
            legs.extend_from_slice(
                &if segment.is_reversed() && !symmetric {
                    &self.back_leg
                } else {
                    &self.leg
                }[low..high],
            );
            if segment.is_reversed() {
                cities[at..].reverse();
                legs[at + 1..].reverse();
            }
        }
        self.city[start..end].copy_from_slice(cities);
        self.leg[start - 1..end - 1].copy_from_slice(legs);
        self.leg[end - 1] = instance.distance(self.city[end - 1], self.city[end]);
        for (position, &city) in (start as u32..).zip(cities.iter()) {
            self.position[city as usize] = position;
        }
        if !symmetric {
            for position in start - 1..end {
                self.back_leg[position] =
                    instance.distance(self.city[position + 1], self.city[position]);
            }
        }
    }
}
