//! TTP instances after Polyakovskiy, Bonyadi, Wagner, Michalewicz and Neumann, "A comprehensive
//! benchmark set and heuristics for the traveling thief problem", GECCO 2014.

use std::collections::HashSet;

use super::tours::TourKind;
use super::{Stream, knapsack};
use crate::engine::Random;
use crate::thief::{Distances, Instance, Item, Parts, Rounding, Solution, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KnapsackKind {
    Uncorrelated,
    SimilarWeights,
    BoundedStronglyCorrelated,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub(crate) items_per_city: usize,
    pub(crate) knapsack: KnapsackKind,
    /// The knapsack holds this many elevenths of all the weight.
    pub(crate) capacity_class: u8,
    pub(crate) seed: u64,
}

impl KnapsackKind {
    pub(crate) const ALL: [Self; 3] = [
        Self::Uncorrelated,
        Self::SimilarWeights,
        Self::BoundedStronglyCorrelated,
    ];

    /// As the benchmark's file names have it, and as their headers do.
    pub(crate) fn names(self) -> [&'static str; 2] {
        match self {
            Self::Uncorrelated => ["uncorr", "uncorrelated"],
            Self::SimilarWeights => ["uncorr-similar-weights", "uncorrelated, similar weights"],
            Self::BoundedStronglyCorrelated => ["bounded-strongly-corr", "bounded strongly corr"],
        }
    }

    /// Dealt in turn to every city but home.
    pub(super) fn items(self, cities: usize, per_city: usize, random: &mut Random) -> Vec<Item> {
        let drawn = std::iter::repeat_with(|| self.draw(random)).flatten();
        let homes = (0..per_city).flat_map(|_| 1..cities as u32);
        let item = |(city, (profit, weight)): (u32, (usize, usize))| Item {
            profit: profit as f64,
            weight: weight as f64,
            city,
        };
        homes.zip(drawn).map(item).collect()
    }

    /// The profits and weights of the next few items.
    fn draw(self, random: &mut Random) -> Vec<(usize, usize)> {
        let value = 1 + random.below(1000);
        match self {
            Self::Uncorrelated => vec![(value, 1 + random.below(1000))],
            Self::SimilarWeights => vec![(value, 1000 + random.below(10))],
            Self::BoundedStronglyCorrelated => bundles(1 + random.below(10))
                .map(|copies| (copies * (value + 100), copies * value))
                .collect(),
        }
    }
}

/// 1, 2, 4, … and the remainder, from which any number up to `copies` can be put together.
fn bundles(copies: usize) -> impl Iterator<Item = usize> {
    let powers = (0..).map(|power| 1 << power);
    powers
        .take_while(move |&size| size <= copies)
        .map(move |size: usize| size.min(copies + 1 - size))
}

/// Distinct whole-numbered points in a square that grows with their number, so that a leg is
/// about as long at every size, and so a tightness means the same.
pub(crate) fn scattered_cities(cities: usize, seed: u64) -> Parts {
    let (side, mut random) = ((100 * cities).isqrt(), Stream::Cities.of(seed));
    let mut used = HashSet::with_capacity(cities);
    let points = std::iter::repeat_with(|| [(); 2].map(|()| random.below(side)))
        .filter(|&point| used.insert(point))
        .map(|point| point.map(|coordinate| coordinate as f64))
        .take(cities)
        .collect();
    Parts {
        distances: Distances::Plane {
            points,
            rounding: Rounding::Up,
        },
        windows: vec![Window::ALWAYS; cities],
        ..Parts::default()
    }
}

impl Recipe {
    /// An instance on the cities of `source`, with their service times and departure, named after
    /// `place` as the benchmark names its files.
    pub(crate) fn instance(self, place: &str, source: &Parts) -> Instance {
        let mut distances = source.distances.clone();
        if let Distances::Plane {
            rounding: rounding @ Rounding::Nearest,
            ..
        } = &mut distances
        {
            *rounding = Rounding::Up;
        }
        let (cities, class) = (distances.cities(), self.capacity_class);
        let mut random = Stream::Items.of(self.seed);
        let items = self
            .knapsack
            .items(cities, self.items_per_city, &mut random);
        let weight = items.iter().fold(0.0, |weight, item| weight + item.weight);
        let [short_kind, kind] = self.knapsack.names();
        let rent_free = Instance::new(Parts {
            name: format!("{place}_n{}_{short_kind}_{class:02}", items.len()),
            knapsack_kind: kind.into(),
            capacity: (weight * f64::from(class) / 11.0).floor(),
            windows: vec![Window::ALWAYS; cities],
            min_speed: 0.1,
            max_speed: 1.0,
            rent: 0.0,
            distances,
            items,
            service: source.service.clone(),
            departure: source.departure,
            ..Parts::default()
        });
        let tour = TourKind::Shortest.tour(rent_free.distances(), self.seed);
        Instance::new(Parts {
            rent: break_even_rent(&rent_free, tour),
            ..rent_free.parts().clone()
        })
    }
}

/// The rent at which carrying the most profitable packing along `tour` earns nothing.
/// With no profit to set it by, it is 1, and the objective is minus the travel time.
pub(super) fn break_even_rent(instance: &Instance, tour: Vec<u32>) -> f64 {
    let picked = knapsack::most_profitable(instance.items(), instance.capacity());
    let trip = instance.trip(&Solution { tour, picked });
    if trip.profit == 0.0 || trip.time == 0.0 {
        return 1.0;
    }
    four_digits(trip.profit / trip.time)
}

/// A rent with four significant digits. The benchmark's two decimals make some rents 0.
pub(super) fn four_digits(rent: f64) -> f64 {
    format!("{rent:.3e}").parse().unwrap_or(rent)
}
