//! A first tour where stops are optional: on to the cities that earn most for their time, as a beam search
//! (Lowerre, 1976) if they have windows and there are the evaluations for one.
//!
//! It goes on for as long as any city can be reached in time, also at a loss. A first stop seldom pays
//! for the way from home and back, so a search that only took gains would never leave.

use super::bridges::bridged;
use crate::engine::Turn;
use crate::memetic::SearchData;
use crate::memetic::route::{END, open_window};
use crate::thief::{End, Solution};

/// Where no near city can be served at once, up to this many others are looked at.
const MAX_SCANNED: usize = 2000;
/// One evaluation is charged for this many cities looked at.
const CITIES_PER_EVALUATION: usize = 4;
/// The search cannot be broken off and taken up again, and keeps all its trips. This bounds its time and
/// its memory.
const MAX_EVALUATIONS: f64 = 2e6;
/// Annealing will shorten the trip, so only this share of its rent counts in the choice of where it ends.
const RENT_SHARE: f64 = 0.7;

/// A trip from home up to leaving its last city.
#[derive(Clone, Copy)]
struct Trip {
    city: u32,
    clock: f64,
    earned: f64,
    /// The same for the same set of cities in any order.
    hash: u64,
    /// The place of the trip without its last city, in the beam before.
    parent: usize,
}

struct Search<'a> {
    data: SearchData<'a>,
    /// By city: what a visit earns. It is 0 for one that the search leaves out.
    worth: Vec<f64>,
    /// The city in which the trip ends, and the time by which it has to be reached.
    last: u32,
    deadline: f64,
}

impl Search<'_> {
    /// `trip` with one more city, unless that is too late.
    fn extended(&self, trip: Trip, city: u32) -> Option<Trip> {
        let instance = self.data.instance;
        let arrival = trip.clock + instance.distance(trip.city, city) / instance.speed(0.0);
        let window = open_window(instance, city, arrival);
        let clock = arrival.max(window.earliest) + instance.service(city);
        let extended = Trip {
            city,
            clock,
            earned: trip.earned + self.worth[city as usize],
            hash: trip.hash
                ^ (u64::from(city) + 1)
                    .wrapping_mul(0x9E37_79B9_7F4A_7C15)
                    .rotate_left(29),
            ..trip
        };
        (arrival <= window.latest && clock <= self.deadline).then_some(extended)
    }

    /// When `trip` ends if it goes straight there.
    fn end_of(&self, trip: Trip) -> f64 {
        let instance = self.data.instance;
        trip.clock + instance.leg(trip.city, self.last) / instance.speed(0.0)
    }

    /// Adds to `next` the trips that go on from `trip` to a city that `is_free`. Returns the cities looked at.
    fn branch(&self, trip: Trip, is_free: impl Fn(u32) -> bool, next: &mut Vec<Trip>) -> usize {
        let (instance, neighbours, first) = (self.data.instance, self.data.neighbours, next.len());
        let (windows, cities) = (instance.relative_windows(), instance.cities());
        let is_open = |&city: &u32| is_free(city) && windows[city as usize].latest >= trip.clock;
        // Neighbour lists hold the arcs into a city, which in a sparse graph say nothing of those out of it.
        let near = neighbours
            .of(trip.city)
            .iter()
            .filter(|_| !instance.has_missing_arcs());
        let near = near.map(|near| near.city).filter(is_open);
        next.extend(near.filter_map(|city| self.extended(trip, city)));
        let is_at_once = |it: &&Trip| windows[it.city as usize].earliest <= trip.clock;
        if next[first..].iter().filter(is_at_once).count() >= 2 {
            return neighbours.of(0).len();
        }
        next.truncate(first);
        let stride = cities / MAX_SCANNED + 1;
        let all = (trip.hash as usize % stride..cities)
            .step_by(stride)
            .map(|city| city as u32);
        next.extend(
            all.filter(is_open)
                .filter_map(|city| self.extended(trip, city)),
        );
        next.len() - first + cities / stride / 4
    }
}

/// Builds the tour with about so many `evaluations`, and charges for it. Required cities that it could not
/// reach in time are late in it.
pub(crate) fn tour(
    data: SearchData<'_>,
    evaluations: f64,
    turn: &mut Turn<'_, Solution>,
) -> Vec<u32> {
    let (instance, cities) = (data.instance, data.instance.cities() as u32);
    let last = match instance.end() {
        End::City(city) => city,
        _ => END,
    };
    let price = data.by_ratio.critical_ratio() / 2.0;
    let earns = |city: u32| instance.prize(city) + data.by_ratio.paying(city, price).worth(price);
    let most = (0..cities).map(earns).fold(1e-9, f64::max);
    let worth = |city: u32| match instance.is_optional(city) {
        _ if city == 0 || city == last => 0.0,
        // A stop that earns nothing may be the only way on.
        true if instance.has_missing_arcs() => earns(city).max(1e-3 * most),
        true => earns(city),
        false => most,
    };
    let search = Search {
        data,
        worth: (0..cities).map(worth).collect(),
        last,
        deadline: instance.relative_windows()[END as usize].latest
            - if last == END {
                0.0
            } else {
                instance.service(last)
            },
    };

    // A plain greedy shows what a trip in the beam costs, and what a unit of time earns.
    let (began, mut stops) = (turn.evaluations(), beam_search(&search, 1, most, turn));
    let cost = (turn.evaluations() - began).max(u64::from(cities)) as f64;
    let width = (evaluations.min(MAX_EVALUATIONS) / cost) as usize;
    // Without windows, annealing mends a poor choice of stops sooner than a beam avoids it.
    if width >= 2 && instance.has_city_windows() {
        let rate = stops
            .last()
            .map_or(0.0, |trip| trip.earned / trip.clock.max(1e-9));
        let time_price = rate * (0.5 + turn.random().unit());
        stops = beam_search(&search, width, time_price, turn);
    }

    let mut is_left =
        Vec::from_iter((0..cities).map(|city| city != last && !instance.is_optional(city)));
    let mut stops = Vec::from_iter(stops.iter().map(|trip| (trip.clock, trip.city)));
    stops
        .iter()
        .for_each(|&(_, city)| is_left[city as usize] = false);
    let left = (1..cities).filter(|&city| is_left[city as usize]);
    stops.extend(left.map(|city| (instance.relative_windows()[city as usize].latest, city)));
    stops[1..].sort_by(|a, b| a.0.total_cmp(&b.0));
    let tour = stops
        .into_iter()
        .map(|(_, city)| city)
        .chain((last != END).then_some(last));
    bridged(instance, tour.collect(), turn)
}

/// The best trip that can end in time, as its prefixes. Of the trips with equally many stops, the beam keeps
/// the `width` that have earned most, less `time_price` for each unit of time.
fn beam_search(
    search: &Search<'_>,
    width: usize,
    time_price: f64,
    turn: &mut Turn<'_, Solution>,
) -> Vec<Trip> {
    let instance = search.data.instance;
    let home = Trip {
        city: 0,
        clock: instance.service(0),
        earned: 0.0,
        hash: 0,
        parent: 0,
    };
    // For each trip of the last beam, a bit for each city that it has visited.
    let mut visited = vec![vec![0_u64; instance.cities().div_ceil(64)]];
    let (mut beams, mut best) = (vec![vec![home]], (f64::NEG_INFINITY, 0, 0));
    while let Some(beam) = beams
        .last()
        .filter(|beam| !beam.is_empty() && !turn.is_out_of_time())
    {
        let (mut next, mut looked_at) = (Vec::new(), 0);
        for (parent, (&trip, visited)) in beam.iter().zip(&visited).enumerate() {
            let value = trip.earned - RENT_SHARE * instance.rent() * search.end_of(trip);
            if value > best.0 && search.end_of(trip) <= search.deadline && trip.city != 0 {
                best = (value, beams.len() - 1, parent);
            }
            let is_free = |city: u32| {
                search.worth[city as usize] > 0.0
                    && visited[city as usize / 64] >> (city % 64) & 1 == 0
            };
            looked_at +=
                search.branch(Trip { parent, ..trip }, is_free, &mut next) + visited.len() / 8;
        }
        turn.charge((looked_at / CITIES_PER_EVALUATION) as u64);

        // A plain greedy has no price of time yet, and takes what earns most for its time.
        let loss = |trip: &Trip| match width {
            1 => (trip.clock - beam[0].clock) / (trip.earned - beam[0].earned),
            _ => time_price * trip.clock - trip.earned,
        };
        let order = |a: &Trip, b: &Trip| {
            loss(a)
                .total_cmp(&loss(b))
                .then((a.city, a.parent).cmp(&(b.city, b.parent)))
        };
        if next.len() > 3 * width {
            next.select_nth_unstable_by(3 * width, order);
            next.truncate(3 * width);
        }
        next.sort_unstable_by(order);
        let mut seen = std::collections::HashSet::new();
        next.retain(|trip| seen.insert((trip.hash, trip.city)));
        next.truncate(width);
        let visits = |trip: &Trip| {
            let mut bits = visited[trip.parent].clone();
            bits[trip.city as usize / 64] |= 1 << (trip.city % 64);
            bits
        };
        visited = next.iter().map(visits).collect();
        beams.push(next);
    }

    let (_, depth, mut place) = best;
    let prefix = |beam: &Vec<Trip>| {
        let trip = beam[place];
        place = trip.parent;
        trip
    };
    let mut prefixes = Vec::from_iter(beams[..=depth].iter().rev().map(prefix));
    prefixes.reverse();
    prefixes
}
