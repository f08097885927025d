//! Cities, items, windows and the thief's knapsack.

use serde::{Deserialize, Serialize};

use super::labels::{Labels, name_or_number};
use super::missing_arcs::{self, MissingArcs};
use super::{Distances, End};

/// A packing fits if it exceeds the capacity by at most this share, so that 0.1 and 0.2 fit into 0.3.
const FIT_TOLERANCE: f64 = 1e-12;

/// Something to steal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// What it earns.
    pub profit: f64,
    /// What it weighs.
    pub weight: f64,
    /// Where it lies.
    pub city: u32,
}

/// When the service at a city may start. An early thief waits.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Window {
    /// When it opens.
    pub earliest: f64,
    /// When it closes; infinite if it never does.
    pub latest: f64,
}

impl Window {
    pub(crate) const ALWAYS: Self = Self {
        earliest: 0.0,
        latest: f64::INFINITY,
    };

    /// An arrival at most this long after a window closes is still served in it, so that rounding
    /// does not make the thief wait for the next one.
    pub(crate) const TOLERANCE: f64 = 1e-9;
}

/// What an instance file says, once it is checked.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parts {
    pub(crate) name: String,
    pub(crate) knapsack_kind: String,
    pub(crate) distances: Distances,
    pub(crate) items: Vec<Item>,
    /// The first window of each city, home's as written.
    pub(crate) windows: Vec<Window>,
    /// Each city's further windows, or no lists at all. A city's windows are in order and do not
    /// overlap. Home has no further ones.
    pub(crate) later_windows: Vec<Vec<Window>>,
    pub(crate) capacity: f64,
    pub(crate) min_speed: f64,
    pub(crate) max_speed: f64,
    pub(crate) rent: f64,
    /// One for each city, or none at all.
    pub(crate) service: Vec<f64>,
    pub(crate) departure: f64,
    /// None if the thief must leave at `departure`.
    pub(crate) latest_departure: Option<f64>,
    /// For the end of the trip. It is not before the departure, and infinite if there is none.
    pub(crate) deadline: f64,
    /// For each city its prize if it is optional, or no entries at all. Home and the end are required.
    pub(crate) prizes: Vec<Option<f64>>,
    pub(crate) end: End,
    /// It fits the knapsack.
    pub(crate) initial_load: f64,
    pub(crate) labels: Labels,
}

impl Default for Parts {
    /// Home alone, with the speed and rent under which the objective is minus the time.
    fn default() -> Self {
        Self {
            name: String::new(),
            knapsack_kind: String::new(),
            distances: Distances::of_square(vec![0.0]),
            items: Vec::new(),
            windows: vec![Window::ALWAYS],
            capacity: 0.0,
            min_speed: 1.0,
            max_speed: 1.0,
            rent: 1.0,
            service: Vec::new(),
            departure: 0.0,
            latest_departure: None,
            deadline: f64::INFINITY,
            later_windows: Vec::new(),
            prizes: Vec::new(),
            end: End::Home,
            initial_load: 0.0,
            labels: Labels::default(),
        }
    }
}

impl Parts {
    /// Whether the weights add up to the same in any order, and the heaviest load for a search.
    ///
    /// Where sums round, a search stops short of the limit by what its own sums may be off.
    fn search_capacity(&self) -> (bool, f64) {
        const STEPS: f64 = 1024.0;
        let limit = self.capacity * (1.0 + FIT_TOLERANCE);
        let mut weights = (self.items.iter().map(|item| item.weight)).chain([self.initial_load]);
        if self.capacity < 1e12 && weights.all(|weight| (weight * STEPS).fract() == 0.0) {
            return (true, self.capacity.max((limit * STEPS).floor() / STEPS));
        }
        let rounding = (self.items.len() + 64) as f64 * f64::EPSILON;
        (false, limit * (1.0 - rounding.min(FIT_TOLERANCE / 2.0)))
    }
}

/// A TTPTW instance. Without windows it is a TTP instance.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    parts: Parts,
    /// As searches see them: all finite, and 0 on the diagonal.
    distances: Distances,
    missing_arcs: Option<MissingArcs>,
    prohibitive_distance: f64,
    /// The windows that bind: home has none.
    windows: Vec<Window>,
    relative_windows: Vec<Window>,
    /// For each city that has several windows, those in clock times and those since the departure.
    /// The lists of other cities are empty, and there are none if no city has several.
    several_windows: Vec<[Vec<Window>; 2]>,
    /// One for each city.
    service: Vec<f64>,
    total_service: f64,
    has_windows: bool,
    has_city_windows: bool,
    slowdown: f64,
    safe_capacity: f64,
    weights_add_exactly: bool,
    /// City `c` holds `items_by_city[first_item[c]..first_item[c + 1]]`.
    first_item: Vec<u32>,
    items_by_city: Vec<u32>,
}

impl Instance {
    pub(crate) fn new(mut parts: Parts) -> Self {
        parts.drop_unused_additions();
        let mut windows = parts.windows.clone();
        windows[0] = Window::ALWAYS;
        let since_departure = |window: &Window| Window {
            earliest: (window.earliest - parts.departure).max(0.0),
            latest: window.latest - parts.departure,
        };
        let mut several_windows = vec![[Vec::new(), Vec::new()]; parts.later_windows.len()];
        for (city, later) in parts.later_windows.iter().enumerate() {
            if let Some(last) = later.last() {
                windows[city].latest = last.latest;
                let all = Vec::from_iter(parts.windows_of(city));
                let relative = all.iter().map(since_departure).collect();
                several_windows[city] = [all, relative];
            }
        }
        let mut relative_windows: Vec<_> = windows.iter().map(since_departure).collect();
        relative_windows[0] = Window {
            earliest: 0.0,
            latest: parts.deadline - parts.departure,
        };
        let binds = |window: &Window| window.earliest > 0.0 || window.latest.is_finite();
        let has_city_windows =
            relative_windows[1..].iter().any(binds) || !several_windows.is_empty();
        let has_windows = has_city_windows || binds(&relative_windows[0]);
        let mut service = parts.service.clone();
        service.resize(windows.len(), 0.0);
        let missing_arcs = MissingArcs::of(&parts, &relative_windows);
        if let Some(missing) = missing_arcs {
            relative_windows[0].latest = relative_windows[0].latest.min(missing.horizon);
        }
        let mut items_by_city: Vec<u32> = (0..parts.items.len() as u32).collect();
        let city_of = |item: u32| parts.items[item as usize].city;
        items_by_city.sort_by_key(|&item| city_of(item));
        let first_item = (0..=windows.len() as u32)
            .map(|city| items_by_city.partition_point(|&item| city_of(item) < city) as u32)
            .collect();
        let (weights_add_exactly, safe_capacity) = parts.search_capacity();
        let speed_range = parts.max_speed - parts.min_speed;
        Self {
            distances: missing_arcs::for_search(&parts.distances, missing_arcs),
            prohibitive_distance: missing_arcs::prohibitive_distance(
                &parts.distances,
                missing_arcs,
            ),
            missing_arcs,
            has_windows,
            has_city_windows,
            relative_windows,
            several_windows,
            total_service: service.iter().sum(),
            service,
            slowdown: if parts.capacity > 0.0 {
                speed_range / parts.capacity
            } else {
                0.0
            },
            safe_capacity,
            weights_add_exactly,
            windows,
            first_item,
            items_by_city,
            parts,
        }
    }

    pub(crate) fn parts(&self) -> &Parts {
        &self.parts
    }

    /// The name in the file's header.
    pub fn name(&self) -> &str {
        &self.parts.name
    }

    pub(crate) fn labels(&self) -> &Labels {
        &self.parts.labels
    }

    /// The name of each city; empty if the cities have none.
    pub fn city_names(&self) -> &[String] {
        &self.labels().cities
    }

    /// The name of each item; empty if the items have none.
    pub fn item_names(&self) -> &[String] {
        &self.labels().items
    }

    /// The city's name, or else its number in files, which count from 1.
    pub fn city_name(&self, city: u32) -> String {
        name_or_number(&self.labels().cities, city)
    }

    /// The item's name, or else its number in files, which count from 1.
    pub fn item_name(&self, item: u32) -> String {
        name_or_number(&self.labels().items, item)
    }

    /// The city in a sentence: `"Bakery"` or `city 2`.
    pub(crate) fn mention(&self, city: u32) -> String {
        match self.labels().cities.get(city as usize) {
            Some(name) if !name.is_empty() => {
                format!("\"{}\"", name.replace(char::is_control, " "))
            }
            _ => format!("city {}", city + 1),
        }
    }

    /// How many cities there are, home included.
    #[inline]
    pub fn cities(&self) -> usize {
        self.windows.len()
    }

    /// The distance from one city to another. Where there is [no arc](Self::has_arc), it is a finite
    /// stand-in that takes longer than any whole trip.
    #[inline(always)]
    pub fn distance(&self, from: u32, to: u32) -> f64 {
        self.distances.between(from as usize, to as usize)
    }

    /// Whether a trip may go straight from one city to another.
    #[inline]
    pub fn has_arc(&self, from: u32, to: u32) -> bool {
        self.missing_arcs
            .is_none_or(|missing| self.distance(from, to) < missing.stand_in)
    }

    /// The distance that a score counts for a leg of `distance`, and the violation that the leg adds.
    #[inline]
    pub(crate) fn scored_leg(&self, distance: f64) -> (f64, f64) {
        match self.missing_arcs {
            Some(missing) if distance >= missing.stand_in => (0.0, missing.violation),
            _ => (distance, 0.0),
        }
    }

    #[inline]
    pub(crate) fn has_missing_arcs(&self) -> bool {
        self.missing_arcs.is_some()
    }

    /// Legs of at least this distance are missing arcs or as good as missing.
    pub(crate) fn prohibitive_distance(&self) -> f64 {
        self.prohibitive_distance
    }

    /// The length of a leg from a stop to the next. Home as the next stands for the end of the trip.
    #[inline(always)]
    pub(crate) fn leg(&self, from: u32, to: u32) -> f64 {
        if to == 0 && self.end() != End::Home {
            return 0.0;
        }
        self.distance(from, to)
    }

    /// The length of the leg from each stop of `tour`.
    pub(crate) fn legs(&self, tour: &[u32]) -> impl Iterator<Item = f64> {
        let next = tour.iter().skip(1).chain(&[0]);
        tour.iter().zip(next).map(|(&from, &to)| self.leg(from, to))
    }

    /// A time that only a trip with a missing arc takes. Infinite if no arc is missing.
    pub(crate) fn horizon(&self) -> f64 {
        (self.missing_arcs).map_or(f64::INFINITY, |missing| missing.horizon)
    }

    /// The distances for searches. Those of [`Self::parts`] are as they were given.
    pub(crate) fn distances(&self) -> &Distances {
        &self.distances
    }

    /// All items.
    #[inline]
    pub fn items(&self) -> &[Item] {
        &self.parts.items
    }

    /// The numbers of the items in `city`, in rising order.
    #[inline]
    pub fn items_in(&self, city: u32) -> &[u32] {
        let (first, end) = (
            self.first_item[city as usize],
            self.first_item[city as usize + 1],
        );
        &self.items_by_city[first as usize..end as usize]
    }

    /// Each city's window, in clock times. Home's is always open: see [`Self::deadline`]. For a city
    /// with [several](Self::windows_of), it lasts from the first opening to the last close.
    #[inline]
    pub fn windows(&self) -> &[Window] {
        &self.windows
    }

    /// The windows on the clock that evaluators keep, which starts at 0 at the departure, so that
    /// large clock values cost no precision. Home's bounds the return.
    #[inline]
    pub(crate) fn relative_windows(&self) -> &[Window] {
        &self.relative_windows
    }

    /// The windows of `city` in order, in clock times. There is at least one.
    #[inline]
    pub fn windows_of(&self, city: u32) -> &[Window] {
        match self.several_windows.get(city as usize) {
            Some([all, _]) if !all.is_empty() => all,
            _ => std::slice::from_ref(&self.windows[city as usize]),
        }
    }

    /// [`Self::windows_of`] on the clock of [`Self::relative_windows`].
    #[inline]
    pub(crate) fn relative_windows_of(&self, city: u32) -> &[Window] {
        match self.several_windows.get(city as usize) {
            Some([_, relative]) if !relative.is_empty() => relative,
            _ => std::slice::from_ref(&self.relative_windows[city as usize]),
        }
    }

    /// The clock time at which the trip and its rent start, or the earliest one if there is a
    /// [latest departure](Self::latest_departure).
    pub fn departure(&self) -> f64 {
        self.parts.departure
    }

    /// The clock time by which the trip must end; infinite if there is none.
    pub fn deadline(&self) -> f64 {
        self.parts.deadline
    }

    /// The time spent at `city` after any wait. Home's is spent before the first leg.
    #[inline]
    pub fn service(&self, city: u32) -> f64 {
        self.service[city as usize]
    }

    /// [`Self::service`] for inner loops, which are compiled once with `SERVICE` and once without, so
    /// that instances without service times do not pay for them. Adding -0 compiles to nothing.
    #[inline(always)]
    pub(crate) fn service_if<const SERVICE: bool>(&self, city: u32) -> f64 {
        if SERVICE { self.service(city) } else { -0.0 }
    }

    /// The time that a trip through every city spends on service.
    #[inline]
    pub(crate) fn total_service(&self) -> f64 {
        self.total_service
    }

    /// The time that `tour` spends on service.
    pub(crate) fn service_on(&self, tour: &[u32]) -> f64 {
        if tour.len() == self.cities() || !self.has_service() {
            return self.total_service;
        }
        tour.iter().map(|&city| self.service(city)).sum()
    }

    /// Whether any city has a service time.
    #[inline]
    pub(crate) fn has_service(&self) -> bool {
        self.total_service > 0.0
    }

    /// Whether any window or the return deadline binds.
    #[inline]
    pub(crate) fn has_windows(&self) -> bool {
        self.has_windows
    }

    /// Whether the window of any city binds.
    #[inline]
    pub(crate) fn has_city_windows(&self) -> bool {
        self.has_city_windows
    }

    /// The most that the knapsack holds.
    #[inline]
    pub fn capacity(&self) -> f64 {
        self.parts.capacity
    }

    /// Whether the knapsack holds `weight`: at most the capacity plus 1e-12 of it.
    pub fn fits(&self, weight: f64) -> bool {
        weight <= self.capacity() * (1.0 + FIT_TOLERANCE)
    }

    /// Whether a load is the same in whatever order its weights are added.
    pub(crate) fn weights_add_exactly(&self) -> bool {
        self.weights_add_exactly
    }

    /// The load that a search may reach, the initial load included: what [fits](Self::fits), less
    /// the rounding in its sums.
    #[inline]
    pub(crate) fn safe_capacity(&self) -> f64 {
        self.safe_capacity
    }

    /// The rent for one unit of time.
    #[inline]
    pub fn rent(&self) -> f64 {
        self.parts.rent
    }

    /// The speed with a full knapsack.
    pub fn min_speed(&self) -> f64 {
        self.parts.min_speed
    }

    /// The speed with an empty one.
    pub fn max_speed(&self) -> f64 {
        self.parts.max_speed
    }

    /// The coordinates of `city` as they were given; none if the distances are a matrix.
    pub fn coordinates(&self, city: u32) -> Option<&[f64]> {
        let dimensions = self.distances.metric()?.dimensions();
        Some(&self.distances.values()[city as usize * dimensions..][..dimensions])
    }

    /// The speed lost for each unit of weight.
    #[inline]
    pub(crate) fn slowdown(&self) -> f64 {
        self.slowdown
    }

    /// The thief's speed under `load`.
    #[inline]
    pub fn speed(&self, load: f64) -> f64 {
        let speed = self.parts.max_speed - self.slowdown * load;
        if speed > self.parts.min_speed {
            speed
        } else {
            self.parts.min_speed
        }
    }
}
