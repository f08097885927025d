//! Random instances and solutions for property tests.

use super::{Distances, End, Instance, Item, Parts, Rounding, Solution, Window};
use crate::engine::Random;

/// An instance whose kind varies with the draw: plane or asymmetric matrix, with or without items,
/// rent and windows, the windows wide or narrow.
pub(crate) fn random_instance(random: &mut Random, cities: usize) -> Instance {
    let mut whole = |bound: usize| random.below(bound) as f64;
    let distances = match whole(4) as usize {
        0 => Distances::Matrix {
            cities,
            entries: (0..cities * cities).map(|_| whole(1000) / 10.0).collect(),
        },
        kind => Distances::Plane {
            points: (0..cities).map(|_| [whole(100), whole(100)]).collect(),
            rounding: if kind == 1 {
                Rounding::Nearest
            } else {
                Rounding::Up
            },
        },
    };
    let items: Vec<_> = (0..cities * [0, 1, 1, 3][whole(4) as usize])
        .map(|_| Item {
            profit: whole(1000),
            weight: whole(100),
            city: whole(cities) as u32,
        })
        .collect();
    let mut parts = Parts {
        name: "random".into(),
        knapsack_kind: "uncorrelated".into(),
        capacity: (items.iter().map(|item| item.weight).sum::<f64>() * (1.0 + whole(10)) / 11.0)
            .floor(),
        distances,
        items,
        windows: vec![Window::ALWAYS; cities],
        min_speed: 0.1,
        max_speed: 1.0,
        rent: [0.0, 0.5, 2.0, 8.0][whole(4) as usize],
        ..Parts::default()
    };
    if let Some(width) = [None, Some(50.0), Some(500.0), Some(5000.0)][random.below(4)] {
        let open = Instance::new(parts.clone());
        for stop in open.trip(&random_solution(random, &open)).stops {
            let earliest = (stop.arrival - width * random.unit()).max(0.0);
            parts.windows[stop.city as usize] = Window {
                earliest,
                latest: stop.arrival + width * random.unit(),
            };
        }
    }
    Instance::new(parts)
}

/// A shuffled tour, which may skip optional cities, and a packing that fits.
pub(crate) fn random_solution(random: &mut Random, instance: &Instance) -> Solution {
    let mut tour: Vec<u32> = (0..instance.cities() as u32).collect();
    random.shuffle(&mut tour[1..]);
    tour.retain(|&city| !instance.is_optional(city) || random.chance(0.6));
    tour.sort_by_key(|&city| instance.end() == End::City(city));
    let mut is_visited = vec![false; instance.cities()];
    tour.iter()
        .for_each(|&city| is_visited[city as usize] = true);
    let (density, mut room) = (
        random.unit(),
        instance.safe_capacity() - instance.initial_load(),
    );
    let mut pick = |item: &Item| {
        let taken = is_visited[item.city as usize] && item.weight <= room && random.chance(density);
        room -= if taken { item.weight } else { 0.0 };
        taken
    };
    Solution {
        tour,
        picked: instance.items().iter().map(&mut pick).collect(),
    }
}

/// `parts` with any of service times, a departure, a return deadline and missing arcs. The windows
/// move with the departure, and with the service along a random trip.
pub(crate) fn with_extensions(random: &mut Random, mut parts: Parts) -> Parts {
    let cities = parts.windows.len();
    if random.chance(0.8) {
        parts.service = (0..cities).map(|_| random.below(4) as f64 * 7.3).collect();
    }
    parts.departure = [0.0, 480.25][random.below(2)];
    let delay = parts.departure + parts.service.iter().sum::<f64>() / 2.0;
    for window in &mut parts.windows {
        (window.earliest, window.latest) =
            (window.earliest + parts.departure, window.latest + delay);
    }
    if let Distances::Matrix { entries, .. } = &mut parts.distances
        && random.chance(0.5)
    {
        let or_missing = |&entry| {
            if random.chance(0.15) {
                f64::INFINITY
            } else {
                entry
            }
        };
        *entries = entries.iter().map(or_missing).collect();
    }
    if random.chance(0.5) {
        let instance = Instance::new(parts.clone());
        let time = instance.trip(&random_solution(random, &instance)).time;
        parts.deadline = parts.departure + time * (0.7 + 0.6 * random.unit());
    }
    parts
}

/// `parts` with any of optional stops, another end, a latest departure, several windows for a city
/// and an initial load.
pub(crate) fn with_additions(random: &mut Random, mut parts: Parts) -> Parts {
    let cities = parts.windows.len();
    let plain = Instance::new(parts.clone());
    let time = plain.trip(&random_solution(random, &plain)).time;
    let ends = [
        End::Home,
        End::Anywhere,
        End::City(random.below(cities) as u32),
    ];
    parts.end = ends[random.below(3)];
    if random.chance(0.5) {
        let prize = |city: u32| {
            let is_optional = city != 0 && parts.end != End::City(city) && random.chance(0.7);
            is_optional.then(|| 100.0 * random.below(4) as f64)
        };
        parts.prizes = (0..cities as u32).map(prize).collect();
    }
    if random.chance(0.5) {
        parts.latest_departure = Some(parts.departure + time * random.unit());
    }
    if random.chance(0.5) {
        parts.later_windows = vec![Vec::new(); cities];
        for (first, later) in parts
            .windows
            .iter_mut()
            .zip(&mut parts.later_windows)
            .skip(1)
        {
            // Each closure splits what is left of the window.
            for _ in 0..random.below(3) {
                let rest = later.last_mut().unwrap_or(&mut *first);
                let (latest, length) = (rest.latest, time.min(rest.latest - rest.earliest));
                if length > 0.0 {
                    rest.latest = rest.earliest + 0.5 * length * random.unit();
                    let earliest = rest.latest + 0.4 * length * random.unit();
                    later.push(Window { earliest, latest });
                }
            }
        }
    }
    if random.chance(0.5) {
        parts.initial_load = (0.6 * parts.capacity * random.unit()).floor();
    }
    parts
}

/// A kind of instance for which the default solver takes a path of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fixture {
    /// A map with rent and no windows, which suits the surrogate.
    NoWindows,
    /// Each window spans a quarter of a short trip.
    OpeningHours,
    /// Each window spans a few legs of that trip.
    NarrowWindows,
    /// An asymmetric matrix that lacks a third of its arcs.
    MissingArcs,
    /// No trip is on time.
    Overbooked,
}

impl Fixture {
    pub(crate) const ALL: [Self; 5] = [
        Self::NoWindows,
        Self::OpeningHours,
        Self::NarrowWindows,
        Self::MissingArcs,
        Self::Overbooked,
    ];

    /// An instance with rent, service times, and two items in each city but home. Its windows lie
    /// around the trip that visits the cities in the order of their numbers and picks nothing.
    pub(crate) fn instance(self, cities: usize) -> Instance {
        let mut random = Random::new(7);
        // The cities are numbered along a walk that goes to and fro over a square.
        let row = cities.isqrt();
        let point = |city: usize| {
            let (y, x) = (city / row, city % row);
            let x = if y % 2 == 0 { x } else { row - 1 - x };
            [x, y].map(|axis| 10.0 * (axis as f64 + random.unit()))
        };
        let mut distances = Distances::Plane {
            points: (0..cities).map(point).collect(),
            rounding: Rounding::Up,
        };
        if self == Self::MissingArcs {
            let entry = |cell: usize| {
                let (from, to) = (cell / cities, cell % cities);
                if to != (from + 1) % cities && random.chance(0.33) {
                    f64::INFINITY
                } else {
                    distances.between(from, to) * (1.0 + random.unit())
                }
            };
            let entries = (0..cities * cities).map(entry).collect();
            distances = Distances::Matrix { cities, entries };
        }
        let item = |index: u32| Item {
            profit: 1.0 + random.below(100) as f64,
            weight: 1.0 + random.below(20) as f64,
            city: index / 2,
        };
        let mut parts = Parts {
            distances,
            items: (2..2 * cities as u32).map(item).collect(),
            windows: vec![Window::ALWAYS; cities],
            service: (0..cities).map(|city| (city % 3) as f64).collect(),
            capacity: 12.0 * cities as f64,
            min_speed: 0.4,
            rent: 2.0,
            ..Parts::default()
        };
        let open = Instance::new(parts.clone());
        let trip = open.trip(&Solution::empty_handed(&open, (0..cities as u32).collect()));
        let (haste, width) = match self {
            Self::NoWindows | Self::MissingArcs => return open,
            Self::OpeningHours => (1.0, trip.time / 4.0),
            Self::NarrowWindows => (1.0, 60.0),
            Self::Overbooked => (2.0, 30.0),
        };
        for stop in &trip.stops[1..] {
            let opening = stop.arrival / haste - width * random.unit();
            parts.windows[stop.city as usize] = Window {
                earliest: opening.max(0.0),
                latest: opening + width,
            };
        }
        Instance::new(parts)
    }
}
