//! A tour that may skip cities and end anywhere, with the sums that evaluate a change to it.

use serde::{Deserialize, Serialize};

use crate::memetic::penalised::{ItemTotals, Speed};
use crate::memetic::route::Stretch;
use crate::thief::segment::Segment;
use crate::thief::{End, Instance, Solution, Window};

/// The position of a city that the tour skips. No city stands there.
pub(super) const SKIPPED: usize = 0;
/// The position of home. The one before it stands for the departure.
pub(super) const HOME: usize = 1;

/// What a tour's energy depends on.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Totals {
    /// Of the items and the prizes.
    pub(super) profit: f64,
    pub(super) weight: f64,
    /// The time on the road.
    pub(super) travel: f64,
    pub(super) service: f64,
    /// The time for which rent is paid.
    pub(super) duration: f64,
    /// When the trip ends, measured from the earliest departure.
    pub(super) end: f64,
    /// The time warp at the cities' windows. The return deadline is apart from it.
    pub(super) warp: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Piece {
    /// Stops of the tour whose items stay as they are.
    Stops(Segment),
    /// A city that is new, or whose items have changed.
    City(u32),
}

/// The `pieces` take the place of the positions `start..end`.
#[derive(Clone, Debug, Default)]
pub(super) struct Change {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) pieces: Vec<Piece>,
    /// The items that are flipped already, and are flipped back if the change is rejected.
    pub(super) flips: Vec<u32>,
    /// What the change adds to the profit and to the service.
    pub(super) profit: f64,
    pub(super) service: f64,
}

/// A position of the tour, with the leg that leaves it and sums over the legs before it.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Stop {
    pub(super) city: u32,
    pub(super) leg: f64,
    /// The load on that leg.
    load: f64,
    travel: f64,
    /// The derivative of `travel` by a further load on all legs.
    slope: f64,
    /// As `slope`, with each leg's term multiplied by its load.
    moment: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct RoundTour {
    /// The first and the last are no cities: they stand for the departure and the end of the trip.
    pub(super) stops: Vec<Stop>,
    /// By position: the trip up to there, and the trip from there. Both are empty without windows.
    prefixes: Vec<Stretch>,
    suffixes: Vec<Stretch>,
    /// By city.
    position: Vec<u32>,
    /// By city: the weight that is picked there.
    weight: Vec<f64>,
    pub(super) picked: Vec<bool>,
    pub(super) totals: Totals,
    departure: [f64; 2],
    speed: Speed,
    is_symmetric: bool,
    /// Stops walked or rewritten that are not yet charged.
    pub(super) work: usize,
}

/// The state of a trip as it leaves a stop.
#[derive(Clone, Copy)]
struct Walk {
    city: u32,
    load: f64,
    travel: f64,
    so_far: Stretch,
}

/// The stop at `city` for a thief who can arrive at `arrival`, in the first window that is still open.
#[inline(always)]
fn visit(instance: &Instance, city: u32, arrival: f64) -> Stretch {
    if city == 0 {
        return Stretch::stop(Window::ALWAYS, instance.service(0));
    } else if city as usize == instance.cities() {
        return Stretch::stop(Window::ALWAYS, 0.0);
    }
    let windows = instance.relative_windows_of(city);
    let closed = windows[..windows.len() - 1].iter();
    let closed = closed.take_while(|window| window.latest + Window::TOLERANCE < arrival);
    Stretch::stop(windows[closed.count()], instance.service(city))
}

/// The distance between two stops, of which either may be no city.
#[inline(always)]
pub(super) fn distance(instance: &Instance, from: u32, to: u32) -> f64 {
    let outside = instance.cities() as u32;
    if from != outside && to != outside {
        instance.distance(from, to)
    } else if from != outside && instance.end() == End::Home {
        instance.distance(from, 0)
    } else {
        0.0
    }
}

impl RoundTour {
    /// The thief leaves no sooner than `delay` after the earliest departure.
    pub(super) fn new(
        instance: &Instance,
        solution: &Solution,
        delay: f64,
        is_symmetric: bool,
    ) -> Self {
        let (cities, outside) = (instance.cities(), [instance.cities() as u32]);
        let all = [&outside[..], &solution.tour, &outside].concat();
        let weight = (0..cities as u32).map(|city| instance.weight_in(city, &solution.picked));
        let binds = |window: &Window| *window != Window::ALWAYS;
        let has_windows =
            instance.has_several_windows() || instance.relative_windows()[1..].iter().any(binds);
        let summaries = vec![Stretch::default(); if has_windows { all.len() } else { 0 }];
        let visited = || solution.tour.iter();
        let mut tour = Self {
            stops: Vec::from_iter(all.into_iter().map(|city| Stop {
                city,
                load: instance.initial_load(),
                ..Stop::default()
            })),
            prefixes: summaries.clone(),
            suffixes: summaries,
            position: vec![SKIPPED as u32; cities + 1],
            weight: weight.chain([0.0]).collect(),
            picked: solution.picked.clone(),
            totals: Totals {
                profit: instance.profit_of(&solution.picked)
                    + visited().map(|&city| instance.prize(city)).sum::<f64>(),
                service: visited().map(|&city| instance.service(city)).sum(),
                ..Totals::default()
            },
            departure: [delay, instance.latest_departure() - instance.departure()],
            speed: Speed::of(instance),
            is_symmetric,
            work: 0,
        };
        tour.refresh(instance, HOME, tour.last());
        tour
    }

    pub(super) fn solution(&self) -> Solution {
        let visited = &self.stops[HOME..self.last()];
        Solution {
            tour: visited.iter().map(|stop| stop.city).collect(),
            picked: self.picked.clone(),
        }
    }

    /// The position of the trip's end.
    #[inline]
    pub(super) fn last(&self) -> usize {
        self.stops.len() - 1
    }

    /// The first position after home that no move may change.
    #[inline]
    pub(super) fn limit(&self, instance: &Instance) -> usize {
        self.last() - usize::from(matches!(instance.end(), End::City(_)))
    }

    #[inline]
    pub(super) fn position(&self, city: u32) -> usize {
        self.position[city as usize] as usize
    }

    /// Whether any city has a window.
    #[inline]
    pub(super) fn has_windows(&self) -> bool {
        !self.prefixes.is_empty()
    }

    /// The earliest time at which the thief can leave `position`. The tour has windows.
    #[inline]
    pub(super) fn leaves(&self, position: usize) -> f64 {
        self.prefixes[position].end()
    }

    /// The time for a unit of distance on the leg that leaves `position`.
    #[inline]
    pub(super) fn pace(&self, position: usize) -> f64 {
        self.speed.pace(self.stops[position].load)
    }

    /// The travel time that a unit of weight adds if it is picked at `position`.
    #[inline]
    pub(super) fn time_per_weight(&self, position: usize) -> f64 {
        self.stops[self.last()].slope - self.stops[position].slope
    }

    /// Picks `item` or puts it back, as a part of `change`.
    #[inline]
    pub(super) fn flip(&mut self, instance: &Instance, item: u32, change: &mut Change) {
        let (found, picked) = (
            instance.items()[item as usize],
            &mut self.picked[item as usize],
        );
        *picked = !*picked;
        let sign = if *picked { 1.0 } else { -1.0 };
        self.weight[found.city as usize] += sign * found.weight;
        change.profit += sign * found.profit;
        change.flips.push(item);
    }

    /// Takes back the flips of a rejected change.
    #[inline]
    pub(super) fn reject(&mut self, instance: &Instance, change: &Change) {
        for &item in &change.flips {
            self.picked[item as usize] ^= true;
        }
        self.weigh(instance, change);
    }

    /// Sums the weights of the cities with flips afresh, so that no rounding builds up.
    fn weigh(&mut self, instance: &Instance, change: &Change) {
        let mut before = None;
        for &item in &change.flips {
            let city = instance.items()[item as usize].city;
            if before.replace(city) != Some(city) {
                self.weight[city as usize] =
                    ItemTotals::picked_in(instance, city, &self.picked).weight;
            }
        }
    }

    /// The totals after `change` if the thief never waited and were never late. Time is taken to be
    /// linear in the load, so the estimate is too low, if anything, on symmetric distances.
    #[inline]
    pub(super) fn estimate(&self, instance: &Instance, change: &Change) -> Totals {
        let Stop {
            mut city,
            mut load,
            mut travel,
            ..
        } = self.stops[change.start - 1];
        let rest = Piece::Stops(Segment::new(change.end, self.last()));
        for &piece in change.pieces.iter().chain([&rest]) {
            let pace = self.speed.pace(load);
            match piece {
                Piece::City(next) => {
                    travel += distance(instance, city, next) * pace;
                    (city, load) = (next, load + self.weight[next as usize]);
                }
                Piece::Stops(segment) => {
                    travel += distance(instance, city, self.stops[segment.first].city) * pace;
                    let legs = segment.legs();
                    let (low, high) = (&self.stops[legs.start], &self.stops[legs.end]);
                    let (slope, before) = (high.slope - low.slope, self.stops[legs.start - 1].load);
                    travel += high.travel - low.travel
                        + if segment.is_reversed() {
                            slope * (load + high.load) - 2.0 * (high.moment - low.moment)
                        } else {
                            slope * (load - before)
                        };
                    (city, load) = (self.stops[segment.last].city, load + high.load - before);
                }
            }
        }
        self.totals_with(change, load, travel, None)
    }

    /// The totals after `change`, where `whole` sums up the trip if there are windows.
    #[inline(always)]
    fn totals_with(
        &self,
        change: &Change,
        weight: f64,
        travel: f64,
        whole: Option<Stretch>,
    ) -> Totals {
        let service = self.totals.service + change.service;
        Totals {
            profit: self.totals.profit + change.profit,
            weight,
            travel,
            service,
            duration: whole.map_or(travel + service, |whole| whole.duration),
            end: whole.map_or(self.departure[0] + travel + service, Stretch::end),
            warp: whole.map_or(0.0, |whole| whole.warp),
        }
    }

    #[inline(always)]
    fn step(&self, instance: &Instance, walk: &mut Walk, city: u32, leg: f64) {
        let travel = leg * self.speed.pace(walk.load);
        if self.has_windows() {
            let stop = visit(instance, city, walk.so_far.end() + travel);
            walk.so_far = walk.so_far.then(travel, stop);
        }
        walk.city = city;
        walk.load += self.weight[city as usize];
        walk.travel += travel;
    }

    /// Walks through `segment`. Returns None as soon as the warp exceeds `max_warp`.
    #[inline(always)]
    fn pass(
        &mut self,
        instance: &Instance,
        walk: &mut Walk,
        segment: Segment,
        max_warp: f64,
    ) -> Option<()> {
        for steps in 0..segment.len() {
            let at = segment.at(steps);
            let Stop { city, leg, .. } = self.stops[at];
            let leg = match segment.is_reversed() {
                false if steps > 0 => self.stops[at - 1].leg,
                true if steps > 0 && self.is_symmetric => leg,
                _ => distance(instance, walk.city, city),
            };
            self.step(instance, walk, city, leg);
            if walk.so_far.warp > max_warp {
                self.work += steps;
                return None;
            }
        }
        self.work += segment.len();
        Some(())
    }

    /// The totals after `change`. None if its warp exceeds `max_warp` on the way.
    pub(super) fn evaluate(
        &mut self,
        instance: &Instance,
        change: &Change,
        max_warp: f64,
    ) -> Option<Totals> {
        let (before, last) = (self.stops[change.start - 1], self.last());
        let mut walk = Walk {
            city: before.city,
            load: before.load,
            travel: before.travel,
            so_far: (self.prefixes.get(change.start - 1).copied()).unwrap_or_default(),
        };
        for &piece in &change.pieces {
            match piece {
                Piece::Stops(segment) => self.pass(instance, &mut walk, segment, max_warp)?,
                Piece::City(city) => {
                    let leg = distance(instance, walk.city, city);
                    self.step(instance, &mut walk, city, leg);
                }
            }
        }
        let added = walk.load - self.stops[change.end - 1].load;
        let keeps_paces = (added * instance.slowdown()).abs() <= 1e-13 * instance.max_speed();
        if keeps_paces && !instance.has_several_windows() {
            let next = self.stops[change.end];
            let travel = distance(instance, walk.city, next.city) * self.speed.pace(walk.load);
            if self.has_windows() {
                walk.so_far = walk.so_far.then(travel, self.suffixes[change.end]);
            }
            walk.travel += travel + self.stops[last].travel - next.travel;
            walk.load = self.stops[last].load + added;
        } else {
            self.pass(
                instance,
                &mut walk,
                Segment::new(change.end, last),
                max_warp,
            )?;
        }
        let whole = self.has_windows().then_some(walk.so_far);
        Some(self.totals_with(change, walk.load, walk.travel, whole))
    }

    pub(super) fn apply(&mut self, instance: &Instance, change: &Change) {
        self.weigh(instance, change);
        let mut new = Vec::new();
        for &piece in &change.pieces {
            match piece {
                Piece::Stops(segment) => {
                    new.extend((0..segment.len()).map(|steps| self.stops[segment.at(steps)]));
                }
                Piece::City(city) => new.push(Stop {
                    city,
                    ..Stop::default()
                }),
            }
        }
        let end = change.start + new.len();
        for old in self.stops.splice(change.start..change.end, new) {
            self.position[old.city as usize] = SKIPPED as u32;
        }
        self.totals.profit += change.profit;
        self.totals.service += change.service;
        self.refresh(instance, change.start, end);
    }

    /// Brings everything up to date after the positions `start..end` have got new cities.
    fn refresh(&mut self, instance: &Instance, start: usize, end: usize) {
        let (last, speed) = (self.last(), self.speed);
        for at in start - 1..end {
            self.stops[at].leg = distance(instance, self.stops[at].city, self.stops[at + 1].city);
        }
        let mut before = self.stops[start - 1];
        for (at, stop) in (start as u32..).zip(&mut self.stops[start..]) {
            let pace = speed.pace(before.load);
            let slope = speed.weight_price(before.leg * pace, pace);
            stop.load = before.load + self.weight[stop.city as usize];
            stop.travel = before.travel + before.leg * pace;
            stop.slope = before.slope + slope;
            stop.moment = before.moment + slope * before.load;
            self.position[stop.city as usize] = at;
            before = *stop;
        }
        self.work += 2 * (last + 1 - start);
        if self.has_windows() {
            self.summarise(instance, start);
        }
        let whole = self.prefixes.last().copied();
        self.totals = self.totals_with(&Change::default(), before.load, before.travel, whole);
    }

    fn summarise(&mut self, instance: &Instance, start: usize) {
        let (stops, [earliest, latest]) = (&self.stops, self.departure);
        let (last, travel) = (stops.len() - 1, |at: usize| {
            stops[at].leg * self.speed.pace(stops[at].load)
        });
        self.prefixes.resize(stops.len(), Stretch::default());
        self.prefixes[0] = Stretch::stop(Window { earliest, latest }, 0.0);
        for (at, stop) in stops.iter().enumerate().skip(start) {
            let (before, travel) = (self.prefixes[at - 1], travel(at - 1));
            self.prefixes[at] =
                before.then(travel, visit(instance, stop.city, before.end() + travel));
        }
        // A suffix cannot sum up a choice among windows.
        if !instance.has_several_windows() {
            self.suffixes.resize(stops.len(), Stretch::default());
            self.suffixes[last] = visit(instance, stops[last].city, 0.0);
            for at in (HOME..last).rev() {
                let stop = visit(instance, stops[at].city, 0.0);
                self.suffixes[at] = stop.then(travel(at), self.suffixes[at + 1]);
            }
        }
        self.work += 4 * last - 2 * start;
    }
}
