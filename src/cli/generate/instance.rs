//! `skerry generate instance`

use std::path::PathBuf;

use crate::Error;
use crate::formats::identity;
use crate::generate::InstanceRecipe;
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
    cities: Option<usize>,
    /// Take the cities from a TSPLIB file or any other instance
    #[arg(long, value_name = "FILE", group = "source")]
    from: Option<PathBuf>,
    #[command(flatten)]
    recipe: InstanceRecipe,
    /// Where to write the instance
    #[arg(long, value_name = "FILE")]
    output: PathBuf,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Error> {
    identity::check(
        &[("--from", arguments.from.as_deref())],
        &[("--output", Some(&arguments.output))],
    )?;
    let recipe = arguments.recipe;
    let (instance, cities_option) = match &arguments.from {
        Some(path) => {
            let source = Instance::read(path)?;
            let (instance, warnings) = recipe.on_cities_of(&source)?;
            super::warn_of(path, &warnings);
            (instance, format!("--from FILE {}", super::on_base(&source)))
        }
        None => {
            let cities = arguments.cities.unwrap_or(1);
            (recipe.scattered(cities)?, format!("--cities {cities}"))
        }
    };
    let options = format!(
        "instance --items-per-city {} --knapsack {} --capacity-class {} {cities_option}",
        recipe.items_per_city,
        recipe.knapsack.names()[0],
        recipe.capacity_class
    );
    let origin = super::drawn_by(&options, recipe.seed);
    super::save(&instance, &origin, &arguments.output)
}
