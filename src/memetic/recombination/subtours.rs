//! The subtours that an exchange of edges leaves, and how to join them again.

use serde::{Deserialize, Serialize};

use super::exchanges::Exchange;
use crate::memetic::SearchData;
use crate::memetic::route::{END, SKIPPED};
use crate::thief::segment::Segment;

/// A tour from home, with each city's position.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct IndexedTour {
    pub(super) cities: Vec<u32>,
    pub(super) position: Vec<u32>,
}

pub(crate) struct Subtours {
    /// The legs that are cut, rising. Piece `i` of the old tour lies before cut `i`.
    pub(super) cuts: Vec<usize>,
    /// By piece: its subtour. Home's is 0.
    subtour_of: Vec<usize>,
    /// By subtour: its cities.
    sizes: Vec<usize>,
    /// Home's subtour.
    pub(crate) segments: Vec<Segment>,
}

/// Those `segments` of a new tour of `stops` that lie between its unchanged ends, and their first position.
pub(crate) fn moved(segments: &[Segment], stops: usize) -> (usize, &[Segment]) {
    let moved = match &segments[1..] {
        [others @ .., rest] if !rest.is_reversed() && rest.last + 1 == stops => others,
        all => all,
    };
    (segments[0].len(), moved)
}

impl IndexedTour {
    pub(crate) fn new(cities: Vec<u32>) -> Self {
        let mut position = vec![SKIPPED; cities.iter().max().map_or(0, |&last| last as usize + 1)];
        (0..)
            .zip(&cities)
            .for_each(|(at, &city)| position[city as usize] = at);
        Self { cities, position }
    }

    /// The tour without the stops that `other` skips.
    pub(super) fn shared_with(&self, other: &Self) -> Self {
        let is_shared = |city: &u32| other.position_of(*city).is_some();
        Self::new(self.cities.iter().copied().filter(is_shared).collect())
    }

    pub(super) fn position_of(&self, city: u32) -> Option<usize> {
        let position = self
            .position
            .get(city as usize)
            .filter(|&&at| at != SKIPPED)?;
        Some(*position as usize)
    }

    /// The city at `position`, which may be that of the return home.
    pub(super) fn city(&self, position: usize) -> u32 {
        self.cities.get(position).copied().unwrap_or(END)
    }

    pub(super) fn leg_between(&self, [a, b]: [u32; 2]) -> Option<usize> {
        let [at_a, at_b] = [a, b].map(|city| self.position[city as usize] as usize);
        let forward = (self.city(at_a + 1) == b).then_some(at_a);
        forward.or_else(|| (self.city(at_b + 1) == a).then_some(at_b))
    }

    /// None if the tour has changed, so that `exchange` no longer fits it.
    pub(crate) fn split(&self, exchange: &Exchange) -> Option<Subtours> {
        let mut cuts: Vec<usize> = exchange
            .removed
            .iter()
            .map(|&edge| self.leg_between(edge))
            .collect::<Option<_>>()?;
        cuts.sort_unstable();
        let repeats = cuts.windows(2).any(|pair| pair[0] == pair[1]);
        let is_kept = |&edge| {
            self.leg_between(edge)
                .is_some_and(|leg| cuts.binary_search(&leg).is_err())
        };
        if repeats || exchange.added.iter().any(is_kept) {
            return None;
        }
        // Cut `i` leaves the loose ends `2i`, before it, and `2i + 1`.
        let (stops, last) = (self.cities.len(), 2 * cuts.len() - 1);
        let mut mates = vec![usize::MAX; last + 1];
        for &[from, to] in &exchange.added {
            let free_end = |city: u32, preferred: usize| {
                let at = self.position[city as usize] as usize;
                let ends = [(at, 0), ((at + stops - 1) % stops, 1)].map(|(leg, side)| {
                    cuts.binary_search(&leg)
                        .ok()
                        .map(|cut| 2 * cut + side)
                        .filter(|&end| mates[end] == usize::MAX)
                });
                ends[preferred].or(ends[1 - preferred])
            };
            let (from, to) = (free_end(from, 0)?, free_end(to, 1)?);
            (mates[from], mates[to]) = (to, from);
        }
        let position = |end: usize| cuts[end / 2] + end % 2;
        let across = |end: usize| if end % 2 == 1 { end + 1 } else { end - 1 };
        let mut subtour_of = vec![usize::MAX; cuts.len() + 1];
        (subtour_of[0], subtour_of[cuts.len()]) = (0, 0);
        let (mut segments, mut end) = (vec![Segment::new(0, cuts[0])], mates[0]);
        while end != last {
            subtour_of[end.div_ceil(2)] = 0;
            segments.push(Segment::new(position(end), position(across(end))));
            end = mates[across(end)];
        }
        segments.extend((position(last) < stops).then(|| Segment::new(position(last), stops - 1)));
        let mut sizes = vec![segments.iter().map(|segment| segment.len()).sum()];
        for piece in 1..cuts.len() {
            let (mut end, mut size) = (2 * piece - 1, 0);
            while subtour_of[end.div_ceil(2)] == usize::MAX {
                subtour_of[end.div_ceil(2)] = sizes.len();
                size += position(end).abs_diff(position(across(end))) + 1;
                end = mates[across(end)];
            }
            sizes.extend((size > 0).then_some(size));
        }
        Some(Subtours {
            cuts,
            subtour_of,
            sizes,
            segments,
        })
    }

    pub(crate) fn rearrange(&mut self, segments: &[Segment]) {
        let (start, moved) = moved(segments, self.cities.len());
        let positions = moved
            .iter()
            .flat_map(|&segment| (0..segment.len()).map(move |steps| segment.at(steps)));
        for (at, city) in (start..).zip(Vec::from_iter(positions.map(|at| self.cities[at]))) {
            (self.cities[at], self.position[city as usize]) = (city, at as u32);
        }
    }
}

impl Subtours {
    pub(crate) fn count(&self) -> usize {
        self.sizes.len()
    }

    fn smallest(&self) -> usize {
        (0..self.count())
            .min_by_key(|&subtour| self.sizes[subtour])
            .unwrap_or(0)
    }

    fn at(&self, position: usize) -> usize {
        self.subtour_of[self.cuts.partition_point(|&cut| cut < position)]
    }

    /// The shortest 2-exchange between the smallest subtour and another, from about `limit` of the
    /// subtour's cities. It cuts only legs that `may_cut`.
    pub(super) fn patch(
        &self,
        data: SearchData<'_>,
        tour: &IndexedTour,
        limit: usize,
        may_cut: impl Fn(usize) -> bool,
    ) -> Option<Exchange> {
        let (smallest, stops) = (self.smallest(), tour.cities.len());
        let distance = |a, b| data.instance.distance(a, b);
        let pieces = (0..=self.cuts.len()).filter(|&piece| self.subtour_of[piece] == smallest);
        let legs = pieces.flat_map(|piece| {
            let first = piece
                .checked_sub(1)
                .map_or(0, |before| self.cuts[before] + 1);
            first..self.cuts.get(piece).copied().unwrap_or(stops)
        });
        let mut best = (f64::INFINITY, None);
        for leg in legs
            .step_by(self.sizes[smallest].div_ceil(limit))
            .filter(|&leg| may_cut(leg))
        {
            let ends = [tour.city(leg), tour.city(leg + 1)];
            let cut = distance(ends[0], ends[1]);
            for [a, b] in [ends, [ends[1], ends[0]]] {
                for neighbour in data.neighbours.of(a) {
                    let (c, Some(at)) = (neighbour.city, tour.position_of(neighbour.city)) else {
                        continue;
                    };
                    if neighbour.distance - cut > best.0 || self.at(at) == smallest {
                        continue;
                    }
                    let before = (at + stops - 1) % stops;
                    for (leg, d) in [(at, tour.city(at + 1)), (before, tour.city(before))] {
                        let added = neighbour.distance + distance(b, d) - cut - distance(c, d);
                        let is_new = |edge| tour.leg_between(edge).is_none();
                        if added < best.0
                            && self.cuts.binary_search(&leg).is_err()
                            && may_cut(leg)
                            && is_new([a, c])
                            && is_new([b, d])
                        {
                            best = (added, Some([a, b, c, d]));
                        }
                    }
                }
            }
        }
        best.1.map(|[a, b, c, d]| Exchange {
            removed: vec![[a, b], [c, d]],
            added: vec![[a, c], [b, d]],
        })
    }
}
