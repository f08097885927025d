//! Edition 1 of Skerry's own suite. Each instance's windows are laid around a trip, which shows that
//! it is feasible. `docs/generators.md` gives the recipe in words.

use std::collections::HashSet;

use super::tour::short_tour;
use crate::engine::Random;
use crate::generate::Stream;
use crate::generate::instance::{KnapsackKind, four_digits, scattered_cities};
use crate::thief::{Distances, Instance, Parts, Rounding, Solution, Trip, Window};

/// What the edition's files say of themselves.
const TITLE: &str = "Skerry's suite, edition 1";

/// The numbers of cities, each with its items per city.
const SIZES: [(usize, usize); 6] = [
    (100, 5),
    (200, 3),
    (500, 3),
    (1_000, 2),
    (3_000, 1),
    (10_000, 1),
];
const CAPACITY_CLASSES: [u8; 4] = [1, 3, 5, 8];
/// The longest service at a city, in the instances that have any.
const LONGEST_SERVICE: usize = 5;
/// The reference trip pays this share of its profit in rent. The best objective is therefore well
/// above 0, and a gap in percent has a meaning.
const RENT_SHARE: f64 = 0.75;
/// Each round of the reference trip is given this multiple of the time that it needs.
const SLACK: f64 = 1.25;
const APPOINTMENTS: usize = 8;
/// How far an appointment's bounds lie from the reference trip's arrival, in mean leg times.
const APPOINTMENT_LEGS: f64 = 2.0;
/// The most that the bounds of a narrow window do.
const NARROW_LEGS: f64 = 10.0;

/// The kind of windows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Hours,
    Slots,
    Deadlines,
    Appointments,
    Narrow,
}

impl Family {
    const ALL: [Self; 5] = [
        Self::Hours,
        Self::Slots,
        Self::Deadlines,
        Self::Appointments,
        Self::Narrow,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Hours => "hours",
            Self::Slots => "slots",
            Self::Deadlines => "deadlines",
            Self::Appointments => "appointments",
            Self::Narrow => "narrow",
        }
    }

    /// The reference trip crosses the map in one or more rounds. Each city draws its round from these.
    fn rounds(self) -> &'static [usize] {
        match self {
            Self::Hours => &[0, 1],
            Self::Slots => &[0, 1, 2, 3],
            Self::Deadlines => &[0, 1, 1, 2, 2, 2, 2, 2, 2, 2],
            Self::Appointments | Self::Narrow => &[0],
        }
    }

    fn has_service(self) -> bool {
        matches!(self, Self::Hours | Self::Slots | Self::Appointments)
    }
}

/// The recipe of one instance of the suite.
#[derive(Clone, Copy)]
pub(crate) struct Member {
    family: Family,
    cities: usize,
    is_clustered: bool,
    items_per_city: usize,
    knapsack: KnapsackKind,
    capacity_class: u8,
    seed: u64,
}

/// Every family at every size. Maps, knapsacks and capacities take turns.
pub(crate) fn members() -> Vec<Member> {
    let mut members = Vec::new();
    for (cities, items_per_city) in SIZES {
        for family in Family::ALL {
            let index = members.len();
            members.push(Member {
                family,
                cities,
                is_clustered: index % 2 == 1,
                items_per_city,
                knapsack: KnapsackKind::ALL[index % 3],
                capacity_class: CAPACITY_CLASSES[index / 2 % 4],
                seed: index as u64 + 1,
            });
        }
    }
    members
}

impl Member {
    /// Such as `slots-100-clustered`.
    pub(crate) fn name(self) -> String {
        let map = if self.is_clustered {
            "clustered"
        } else {
            "even"
        };
        format!("{}-{}-{map}", self.family.name(), self.cities)
    }

    /// The edition, the recipe and the seed, for the instance's file.
    pub(crate) fn origin(self) -> String {
        format!(
            "{TITLE}; recipe {}, {} items per city, {}, capacity class {}; seed {}",
            self.name(),
            self.items_per_city,
            self.knapsack.names()[0],
            self.capacity_class,
            self.seed
        )
    }

    /// The instance, and the feasible trip behind its windows.
    pub(crate) fn build(self) -> (Instance, Solution) {
        let points = self.points();
        let mut random = Stream::Tour.of(self.seed);
        let choices = self.family.rounds();
        let rounds = Vec::from_iter((0..self.cities).map(|_| choices[random.below(choices.len())]));
        let mut tour = tour_in_rounds(&points, &rounds, &mut random);
        let appointed = match self.family {
            Family::Appointments => make_appointments(&mut tour, &mut random),
            _ => Vec::new(),
        };
        let open = Instance::new(self.without_windows(points));
        let reference = Solution {
            tour,
            picked: densest_half(&open),
        };
        let trip = open.trip(&reference);
        let rent_free = Instance::new(Parts {
            windows: self.windows(&trip, &rounds, &appointed),
            deadline: match self.family {
                Family::Hours => (SLACK * trip.home.arrival).ceil(),
                _ => f64::INFINITY,
            },
            ..open.parts().clone()
        });
        let trip = rent_free.trip(&reference);
        let instance = Instance::new(Parts {
            rent: four_digits(RENT_SHARE * trip.profit / trip.time),
            ..rent_free.parts().clone()
        });
        (instance, reference)
    }

    fn points(self) -> Vec<[f64; 2]> {
        if self.is_clustered {
            return clustered_points(self.cities, &mut Stream::Cities.of(self.seed));
        }
        let even = scattered_cities(self.cities, self.seed).distances;
        even.values().as_chunks().0.to_vec()
    }

    fn without_windows(self, points: Vec<[f64; 2]>) -> Parts {
        let mut random = Stream::Items.of(self.seed);
        let items = (self.knapsack).items(self.cities, self.items_per_city, &mut random);
        let weight: f64 = items.iter().map(|item| item.weight).sum();
        let mut service = Vec::new();
        if self.family.has_service() {
            service.push(0.0);
            service.extend((1..self.cities).map(|_| (1 + random.below(LONGEST_SERVICE)) as f64));
        }
        Parts {
            name: self.name(),
            knapsack_kind: self.knapsack.names()[1].into(),
            distances: Distances::Plane {
                points,
                rounding: Rounding::Up,
            },
            items,
            windows: vec![Window::ALWAYS; self.cities],
            capacity: (weight * f64::from(self.capacity_class) / 11.0).floor(),
            min_speed: 0.1,
            max_speed: 1.0,
            service,
            ..Parts::default()
        }
    }

    /// Windows with whole-numbered bounds, in which `trip` may wait but is never late.
    fn windows(self, trip: &Trip, rounds: &[usize], appointed: &[u32]) -> Vec<Window> {
        // Round r lasts from `bounds[r]` to `bounds[r + 1]`.
        let mut bounds = [0.0; 5];
        for stop in &trip.stops[1..] {
            bounds[rounds[stop.city as usize] + 1] = (SLACK * stop.arrival).ceil();
        }
        let mean_leg = trip.time / self.cities as f64;
        let mut random = Stream::Bounds.of(self.seed);
        let mut windows = vec![Window::ALWAYS; self.cities];
        for stop in &trip.stops[1..] {
            let round = rounds[stop.city as usize];
            let around = |early, late| {
                [
                    stop.arrival - early * mean_leg,
                    stop.arrival + late * mean_leg,
                ]
            };
            let [earliest, latest] = match self.family {
                Family::Hours => opening_hours(round, bounds[1], bounds[2], &mut random),
                Family::Slots => [bounds[round], bounds[round + 1]],
                Family::Deadlines if round < 2 => [0.0, bounds[round + 1]],
                Family::Appointments if appointed.contains(&stop.city) => {
                    around(APPOINTMENT_LEGS, APPOINTMENT_LEGS)
                }
                Family::Narrow => around(random.unit() * NARROW_LEGS, random.unit() * NARROW_LEGS),
                Family::Deadlines | Family::Appointments => continue,
            };
            windows[stop.city as usize] = Window {
                earliest: earliest.max(0.0).floor(),
                latest: latest.ceil(),
            };
        }
        windows
    }
}

/// Half of the cities are open all day, and a quarter for half of the day. The others close in the
/// middle of the afternoon, or open in the middle of the morning. Round 0 is the morning.
fn opening_hours(round: usize, noon: f64, evening: f64, random: &mut Random) -> [f64; 2] {
    match (round, random.below(4)) {
        (0, 0) => [0.0, noon],
        (0, 1) => [0.0, noon.midpoint(evening)],
        (_, 0) => [noon, evening],
        (_, 1) => [noon / 2.0, evening],
        _ => [0.0, evening],
    }
}

/// Distinct whole-numbered points in ⌊√n / 2⌋ towns. Within a town, each coordinate is the sum of
/// three uniform draws, so the centre is the densest part.
fn clustered_points(cities: usize, random: &mut Random) -> Vec<[f64; 2]> {
    let (towns, side) = (cities.isqrt() / 2, (400 * cities).isqrt());
    let spread = (16 * cities / towns).isqrt();
    let corners = Vec::from_iter((0..towns).map(|_| [(); 2].map(|()| random.below(side))));
    let mut draw = || {
        let corner = corners[random.below(towns)];
        corner.map(|low| low + (0..3).map(|_| random.below(spread)).sum::<usize>())
    };
    let mut used = HashSet::with_capacity(cities);
    std::iter::repeat_with(&mut draw)
        .filter(|&point| used.insert(point))
        .map(|point| point.map(|coordinate| coordinate as f64))
        .take(cities)
        .collect()
}

/// A tour from home through the cities of round 0, then those of round 1, and so on. Each round
/// follows a 3-opt tour that starts where the round before has ended.
fn tour_in_rounds(points: &[[f64; 2]], rounds: &[usize], random: &mut Random) -> Vec<u32> {
    let mut tour = vec![0];
    for round in 0..=rounds.iter().copied().max().unwrap_or(0) {
        let mut cities = vec![tour[tour.len() - 1]];
        cities.extend((1..points.len() as u32).filter(|&city| rounds[city as usize] == round));
        let own_points = Vec::from_iter(cities.iter().map(|&city| points[city as usize]));
        let order = short_tour(&own_points, 0, random);
        tour.extend(order[1..].iter().map(|&index| cities[index as usize]));
    }
    tour
}

/// Moves a few cities to random places in `tour`, and returns them.
fn make_appointments(tour: &mut Vec<u32>, random: &mut Random) -> Vec<u32> {
    let take = |_| tour.remove(1 + random.below(tour.len() - 1));
    let appointed = Vec::from_iter((0..APPOINTMENTS).map(take));
    for &city in &appointed {
        tour.insert(1 + random.below(tour.len()), city);
    }
    appointed
}

/// Picks the items with the most profit per weight, while they fit into half of the knapsack.
fn densest_half(instance: &Instance) -> Vec<bool> {
    let items = instance.items();
    let density = |item: usize| items[item].profit / items[item].weight;
    let mut order = Vec::from_iter(0..items.len());
    order.sort_by(|&a, &b| density(b).total_cmp(&density(a)));
    let (mut picked, mut room) = (vec![false; items.len()], instance.capacity() / 2.0);
    for item in order {
        if items[item].weight <= room {
            picked[item] = true;
            room -= items[item].weight;
        }
    }
    picked
}
