//! Ruin and recreate (Schrimpf et al., 2000; Christiaens and Vanden Berghe, 2020): a few stops leave a
//! stretch of the tour, and they and skipped cities then enter it one by one, each at its cheapest place.
//!
//! Under windows, one stop often has to make way for two others in different places, and each single step of
//! that exchange is a loss. The stretch is timed at its present paces. That only shapes the move, which is
//! evaluated like any other.

use super::trial::Trial;
use crate::engine::Random;
use crate::memetic::penalised::{Move, Packing, Piece};
use crate::memetic::route::open_window;
use crate::thief::{Instance, Window};

/// The stretch reaches this many positions to either side of the cursor.
const RADIUS: usize = 20;
/// Up to this many strings leave it, each of up to this many stops.
const MAX_STRINGS: usize = 2;
const MAX_STRING: usize = 3;
/// So many cities are drawn, and those that the tour skips may enter.
const DRAWS: usize = 60;
/// A city's merit is lowered by a random share of up to this, so that the same ruin has many results.
const NOISE: f64 = 0.5;
/// One evaluation is charged for this many places looked at.
const PLACES_PER_EVALUATION: usize = 12;

#[derive(Clone, Copy)]
struct Stop {
    city: u32,
    window: Window,
    /// The length of the leg that leaves the stop, and the pace there.
    leg: f64,
    pace: f64,
    /// When the service ends at the earliest, and when it has to start at the latest.
    leaves: f64,
    latest: f64,
}

/// Where a city enters: after the stop with this index.
#[derive(Clone, Copy)]
struct Place {
    after: usize,
    /// The time that the city adds there, without waiting.
    time: f64,
}

/// Consecutive stops, of which the first and the last stay as they are.
struct Stretch<'a> {
    instance: &'a Instance,
    stops: Vec<Stop>,
    /// The places looked at so far.
    work: usize,
}

impl Stretch<'_> {
    fn retime(&mut self) {
        let (instance, stops) = (self.instance, &mut self.stops);
        for at in 1..stops.len() - 1 {
            let arrival = stops[at - 1].leaves + stops[at - 1].leg * stops[at - 1].pace;
            stops[at].leaves =
                arrival.max(stops[at].window.earliest) + instance.service(stops[at].city);
        }
        for at in (1..stops.len() - 1).rev() {
            let needed = instance.service(stops[at].city) + stops[at].leg * stops[at].pace;
            stops[at].latest = (stops[at + 1].latest - needed).min(stops[at].window.latest);
        }
        self.work += stops.len();
    }

    /// Removes a string of stops around the index `first`, and perhaps others anywhere. Returns their cities.
    fn ruin(&mut self, first: usize, random: &mut Random) -> Vec<u32> {
        let mut removed = Vec::new();
        for string in 0..1 + random.below(MAX_STRINGS) {
            let inner = self.stops.len() - 2;
            if inner > 0 {
                let count = 1 + random.below(inner.min(MAX_STRING));
                let at = if string == 0 {
                    first
                } else {
                    1 + random.below(inner)
                };
                let start = at
                    .saturating_sub(random.below(count))
                    .clamp(1, inner + 1 - count);
                removed.extend(self.stops.drain(start..start + count).map(|stop| stop.city));
                self.stops[start - 1].leg = self
                    .instance
                    .leg(self.stops[start - 1].city, self.stops[start].city);
            }
        }
        self.retime();
        removed
    }

    /// Inserts `candidates`, each a city with its worth, while any fits and pays for its time at `time_price`.
    /// The city with the most squared worth for its time goes first (Vansteenwegen et al., 2009).
    fn recreate(&mut self, mut candidates: Vec<(u32, f64)>, time_price: f64, random: &mut Random) {
        loop {
            let mut best = (f64::NEG_INFINITY, None);
            candidates.retain(|&(city, worth)| {
                let place = self.cheapest_place(city);
                if let Some(place) = place.filter(|place| worth >= time_price * place.time) {
                    let merit =
                        worth * worth / place.time.max(1e-9) * (1.0 - NOISE * random.unit());
                    if merit > best.0 {
                        best = (merit, Some((city, place)));
                    }
                }
                place.is_some()
            });
            let Some((city, place)) = best.1 else {
                return;
            };
            self.insert(city, place.after);
            candidates.retain(|other| other.0 != city);
        }
    }

    /// The place where `city` adds least time and makes no stop late.
    fn cheapest_place(&mut self, city: u32) -> Option<Place> {
        let (instance, stops) = (self.instance, &self.stops);
        let (span, service) = (
            instance.relative_windows()[city as usize],
            instance.service(city),
        );
        let first = stops[1..].partition_point(|stop| stop.latest < span.earliest + service);
        let mut best = None::<Place>;
        self.work += 2;
        for (after, [from, to]) in (first..).zip(stops[first..].array_windows()) {
            if from.leaves > span.latest {
                break;
            }
            self.work += 1;
            let (there, on) = (
                instance.distance(from.city, city),
                instance.leg(city, to.city),
            );
            let time = (there + on - from.leg) * from.pace + service;
            if best.is_none_or(|best| time < best.time) {
                let arrival = from.leaves + there * from.pace;
                let window = open_window(instance, city, arrival);
                let next = arrival.max(window.earliest) + service + on * from.pace;
                if arrival <= window.latest && next <= to.latest {
                    best = Some(Place { after, time });
                }
            }
        }
        best
    }

    fn insert(&mut self, city: u32, after: usize) {
        let (instance, from) = (self.instance, &mut self.stops[after]);
        from.leg = instance.distance(from.city, city);
        let from = *from;
        let stop = Stop {
            city,
            window: open_window(instance, city, from.leaves + from.leg * from.pace),
            leg: instance.leg(city, self.stops[after + 1].city),
            ..from
        };
        self.stops.insert(after + 1, stop);
        self.retime();
    }
}

impl Trial<'_> {
    /// Ruins and recreates the stretch around the cursor.
    pub(super) fn rebuild(&mut self) -> Option<usize> {
        let (instance, stops) = (self.data.instance, self.current.stops());
        let before = self
            .cursor
            .saturating_sub(RADIUS)
            .min(stops.saturating_sub(2 * RADIUS));
        let after = (before + 2 * RADIUS).min(stops);
        let span = self.current.time_between(instance, before, after);
        let stop = |at: usize| Stop {
            city: self.current.city[at],
            window: self.current.leg_from(instance, at.max(1) - 1).window,
            leg: self.current.leg[at],
            pace: self.current.pace[at],
            leaves: span.earliest + instance.service(self.current.city[at]),
            latest: span.latest,
        };
        let mut stretch = Stretch {
            instance,
            stops: (before..=after).map(stop).collect(),
            work: DRAWS,
        };
        let removed = stretch.ruin(self.cursor - before, self.random);

        let price = if self.packs {
            self.current.break_even_price(self.cursor)
        } else {
            f64::MAX
        };
        let cities = self
            .with_skipped_cities(&removed, &stretch.stops)
            .into_iter();
        let candidates = cities.map(|city| match instance.is_optional(city) {
            true => (
                city,
                instance.prize(city) + self.data.by_ratio.paying(city, price).worth(price),
            ),
            false => (city, 1e100),
        });
        stretch.recreate(
            candidates.collect(),
            self.current.time_price[self.cursor],
            self.random,
        );
        self.extra_evaluations += stretch.work / PLACES_PER_EVALUATION;

        let (old, new) = (
            &self.current.city[before..=after],
            Vec::from_iter(stretch.stops.iter().map(|stop| stop.city)),
        );
        if old == new
            || removed
                .iter()
                .any(|city| !instance.is_optional(*city) && !new.contains(city))
        {
            return None;
        }
        // Both lists begin and end alike, and the move leaves those ends alone.
        let is_same = |(old, new): &(&u32, &u32)| old == new;
        let head = old[..old.len() - 1]
            .iter()
            .zip(&new[..new.len() - 1])
            .take_while(is_same)
            .count();
        let tail = old[head..]
            .iter()
            .rev()
            .zip(new[head..].iter().rev())
            .take_while(is_same)
            .count();
        let replaced = before + head..after + 1 - tail;
        let pieces = Vec::from_iter(
            new[head..new.len() - tail]
                .iter()
                .map(|&city| Piece::New(city, Packing::At(price))),
        );
        let proposal = Move {
            dropped: std::slice::from_ref(&replaced),
            ..Move::new(replaced.clone(), &pieces)
        };
        Some(self.decide(proposal, 0.0))
    }

    /// The `removed` cities, and skipped ones from near them, from near the other `stops`, and from anywhere.
    fn with_skipped_cities(&mut self, removed: &[u32], stops: &[Stop]) -> Vec<u32> {
        let (mut cities, random) = (removed.to_vec(), &mut *self.random);
        for _ in 0..DRAWS {
            let mut city = match random.below(3) {
                0 => random.below(self.data.instance.cities()) as u32,
                1 if !removed.is_empty() => removed[random.below(removed.len())],
                _ => stops[random.below(stops.len())].city,
            };
            for _ in 0..1 + random.below(2) {
                let near = self.data.neighbours.of(city);
                city = near[random.below(near.len())].city;
            }
            if self.current.position(city).is_none() && !cities.contains(&city) {
                cities.push(city);
            }
        }
        cities
    }
}
