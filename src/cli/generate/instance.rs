//! `skerry generate instance`

use std::path::{Path, PathBuf};

use clap::builder::PossibleValue;
use clap::value_parser;

use crate::Error;
use crate::cli::output;
use crate::formats::{identity, limits};
use crate::generate::instance::{KnapsackKind, Recipe, scattered_cities};
use crate::thief::Instance;

const EXAMPLES: &str = "\
Examples:
  skerry generate instance --cities 200 --seed 1 --output random.ttp
  skerry generate instance --from a280.tsp --items-per-city 5 --knapsack uncorr \\
      --capacity-class 10 --seed 1 --output a280.ttp";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("source").required(true))]
pub(in crate::cli) struct Arguments {
    /// Scatter this many cities over a square
    #[arg(long, value_name = "N", group = "source")]
    #[arg(value_parser = value_parser!(u32).range(1..=limits::CITIES as i64))]
    cities: Option<u32>,
    /// Take the cities from a TSPLIB file or any other instance
    #[arg(long, value_name = "FILE", group = "source")]
    from: Option<PathBuf>,
    /// Items in every city but the first
    #[arg(long, value_name = "K", default_value_t = 1)]
    #[arg(value_parser = value_parser!(u32).range(..=limits::ITEMS as i64))]
    items_per_city: u32,
    /// How profits and weights are drawn
    #[arg(
        long,
        value_name = "KIND",
        default_value = "bounded-strongly-corr",
        ignore_case = true
    )]
    knapsack: KnapsackKind,
    /// The knapsack holds C elevenths of all the weight (1 to 10)
    #[arg(long, value_name = "C", default_value_t = 1)]
    #[arg(value_parser = value_parser!(u8).range(1..=10))]
    capacity_class: u8,
    /// The same seed gives the same file
    #[arg(long, value_name = "N")]
    seed: u64,
    /// Where to write the instance
    #[arg(long, value_name = "FILE")]
    output: PathBuf,
}

impl clap::ValueEnum for KnapsackKind {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let in_full = match self {
            Self::Uncorrelated => "uncorrelated",
            Self::SimilarWeights => "uncorrelated-similar-weights",
            Self::BoundedStronglyCorrelated => "bounded-strongly-correlated",
        };
        Some(PossibleValue::new(self.names()[0]).alias(in_full))
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Error> {
    identity::check(
        &[("--from", arguments.from.as_deref())],
        &[("--output", Some(&arguments.output))],
    )?;
    let recipe = Recipe {
        items_per_city: arguments.items_per_city as usize,
        knapsack: arguments.knapsack,
        capacity_class: arguments.capacity_class,
        seed: arguments.seed,
    };
    let (place, source, cities_option) = match &arguments.from {
        Some(path) => {
            let (place, source) = cities_of(path)?;
            let option = format!("--from FILE {}", super::on_base(&source));
            (place, source.parts().clone(), option)
        }
        None => {
            let cities = arguments.cities.unwrap_or(1) as usize;
            (
                format!("random{cities}"),
                scattered_cities(cities, recipe.seed),
                format!("--cities {cities}"),
            )
        }
    };
    let items = (source.distances.cities() as u64 - 1) * u64::from(arguments.items_per_city);
    if items > limits::ITEMS as u64 {
        let limit = limits::ITEMS;
        return Err(Error::new(format!(
            "that makes {items} items, and the limit is {limit}"
        )));
    }
    let options = format!(
        "instance --items-per-city {} --knapsack {} --capacity-class {} {cities_option}",
        recipe.items_per_city,
        recipe.knapsack.names()[0],
        recipe.capacity_class
    );
    let origin = super::drawn_by(&options, recipe.seed);
    super::save(
        &recipe.instance(&place, &source),
        &origin,
        &arguments.output,
    )
}

fn cities_of(path: &Path) -> Result<(String, Instance), Error> {
    let source = Instance::read(path)?;
    if source.has_windows() || !source.items().is_empty() {
        output::warn(
            Error::new("only its cities are used, not its items or windows").in_file(path),
        );
    }
    for addition in source.additions() {
        let cause = format!("the new instance does not keep {addition}");
        output::warn(Error::new(cause).in_file(path));
    }
    let place = match source.name().trim_end_matches("-TTP") {
        "" => "unnamed",
        name => name,
    };
    Ok((place.into(), source))
}
