//! TTP instances after Polyakovskiy, Bonyadi, Wagner, Michalewicz and Neumann, "A comprehensive
//! benchmark set and heuristics for the traveling thief problem", GECCO 2014.

use std::collections::HashSet;
use std::str::FromStr;

use super::tours::TourKind;
use super::{Stream, knapsack};
use crate::Error;
use crate::engine::Random;
use crate::formats::limits;
use crate::thief::{Distances, Instance, Item, Parts, Rounding, Solution, Window};

/// How profits and weights are drawn. It parses from the names that `--knapsack` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum KnapsackKind {
    /// `uncorr`
    Uncorrelated,
    /// `uncorr-similar-weights`
    SimilarWeights,
    /// `bounded-strongly-corr`
    BoundedStronglyCorrelated,
}

/// The items of a new instance without windows.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct InstanceRecipe {
    /// Items in every city but the first
    #[arg(long, value_name = "K", default_value_t = 1)]
    pub items_per_city: usize,
    /// How profits and weights are drawn: uncorr, uncorr-similar-weights or bounded-strongly-corr
    #[arg(long, value_name = "KIND", default_value = "bounded-strongly-corr")]
    pub knapsack: KnapsackKind,
    /// The knapsack holds this many elevenths of all the weight, from 1 to 10
    #[arg(long, value_name = "C", default_value_t = 1)]
    pub capacity_class: usize,
    /// The same seed gives the same instance
    #[arg(long, value_name = "N")]
    pub seed: u64,
}

impl FromStr for KnapsackKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let short = name.to_lowercase().replace("correlated", "corr");
        let found = Self::ALL.into_iter().find(|kind| kind.names()[0] == short);
        let known = Self::ALL.map(|kind| kind.names()[0]).join(", ");
        found.ok_or_else(|| {
            Error::of_setting("knapsack", format!("must be one of {known}, not `{name}`"))
        })
    }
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
        let homes = (1..cities as u32).cycle().take(per_city * (cities - 1));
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
pub(super) fn scattered_cities(cities: usize, seed: u64) -> Parts {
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

impl InstanceRecipe {
    /// An instance on so many `cities`, scattered over a square.
    pub fn scattered(self, cities: usize) -> Result<Instance, Error> {
        if !(1..=limits::CITIES).contains(&cities) {
            let cause = format!("must be from 1 to {}", limits::CITIES);
            return Err(Error::of_setting("cities", cause));
        }
        let source = scattered_cities(cities, self.seed);
        self.instance(&format!("random{cities}"), &source)
    }

    /// An instance on the cities of `source`, and a warning for each part of that which it drops.
    pub fn on_cities_of(self, source: &Instance) -> Result<(Instance, Vec<String>), Error> {
        let mut warnings = Vec::new();
        if source.has_windows() || !source.items().is_empty() {
            warnings.push("only its cities are used, not its items or windows".into());
        }
        let additions = source.additions();
        warnings.extend(additions.map(|it| format!("the new instance does not keep {it}")));
        let place = match source.name().trim_end_matches("-TTP") {
            "" => "unnamed",
            name => name,
        };
        Ok((self.instance(place, source.parts())?, warnings))
    }

    /// An instance on the cities of `source`, with their service times and departure, named after
    /// `place` as the benchmark names its files.
    pub(super) fn instance(self, place: &str, source: &Parts) -> Result<Instance, Error> {
        let (cities, class) = (source.distances.cities(), self.capacity_class);
        let (count, limit) = (
            self.items_per_city.saturating_mul(cities - 1),
            limits::ITEMS,
        );
        if count > limit {
            let cause = format!("makes {count} items, and the limit is {limit}");
            return Err(Error::of_setting("items_per_city", cause));
        } else if !(1..=10).contains(&class) {
            return Err(Error::of_setting("capacity_class", "must be from 1 to 10"));
        }
        let mut distances = source.distances.clone();
        if let Distances::Plane {
            rounding: rounding @ Rounding::Nearest,
            ..
        } = &mut distances
        {
            *rounding = Rounding::Up;
        }
        let mut random = Stream::Items.of(self.seed);
        let items = self
            .knapsack
            .items(cities, self.items_per_city, &mut random);
        let weight = items.iter().fold(0.0, |weight, item| weight + item.weight);
        let [short_kind, kind] = self.knapsack.names();
        let rent_free = Instance::new(Parts {
            name: format!("{place}_n{}_{short_kind}_{class:02}", items.len()),
            knapsack_kind: kind.into(),
            capacity: (weight * class as f64 / 11.0).floor(),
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
        let tour = TourKind::Shortest.tour(&rent_free, self.seed);
        Ok(Instance::new(Parts {
            rent: break_even_rent(&rent_free, tour),
            ..rent_free.parts().clone()
        }))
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
