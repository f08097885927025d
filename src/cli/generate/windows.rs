//! `skerry generate windows`

use std::path::PathBuf;

use crate::Error;
use crate::cli::shared::read_instance;
use crate::formats::{self, identity};
use crate::generate::{TourKind, WindowShape};

const EXAMPLES: &str = "\
Examples:
  skerry generate windows base.ttp --tightness -100 --seed 1 --output type-a.ttp
  skerry generate windows base.ttp --tightness 100 --tour random --seed 1 --output type-b.ttp
  skerry generate windows base.ttp --width 5 --tour nearest --seed 1 --output narrow.ttp";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("shape").required(true))]
pub(in crate::cli) struct Arguments {
    /// The instance that gets the windows
    base: PathBuf,
    /// The paper's l: each bound lies up to L outside the fastest or slowest arrival, or inside
    /// if L is negative
    #[arg(long, value_name = "L", group = "shape", allow_negative_numbers = true)]
    tightness: Option<f64>,
    /// Narrow windows: each bound lies up to W mean leg times from a half-loaded trip's arrival
    #[arg(long, value_name = "W", group = "shape", allow_negative_numbers = true)]
    width: Option<f64>,
    /// The tour behind the windows: shortest, nearest, random, or a tour or solution file
    #[arg(long, value_name = "TOUR", default_value = "shortest")]
    tour: PathBuf,
    /// Take the paper's formula literally, so that a window may close before it opens
    #[arg(long, conflicts_with = "width")]
    literal: bool,
    /// The same seed gives the same file, and nested windows for different L or W
    #[arg(long, value_name = "N")]
    seed: u64,
    /// Where to write the new instance
    #[arg(long, value_name = "FILE")]
    output: PathBuf,
    /// Also write the trip behind the windows, as a solution
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Error> {
    let inputs = [
        ("the base instance", Some(&*arguments.base)),
        ("--tour", Some(&arguments.tour)),
    ];
    let outputs = [
        ("--output", Some(&*arguments.output)),
        ("--solution", arguments.solution.as_deref()),
    ];
    identity::check(&inputs, &outputs)?;
    let (base, _) = read_instance(&arguments.base)?;
    let shape = match arguments.width {
        Some(width) => WindowShape::Narrow { width },
        None => WindowShape::Paper {
            tightness: arguments.tightness.unwrap_or_default(),
            literal: arguments.literal,
        },
    };
    let (given, seed) = (&arguments.tour, arguments.seed);
    let (tour, tour_name) = match given.to_str().and_then(TourKind::named) {
        Some(kind) => (kind.tour(&base, seed), kind.name()),
        None if given.exists() || formats::text::is_standard_stream(given) => {
            (formats::solution::read_tour(given, base.cities())?, "FILE")
        }
        None => {
            let cause = "no such file; --tour takes shortest, nearest, random or a file";
            return Err(Error::new(cause).in_file(given));
        }
    };
    let (instance, reference, warnings) = shape.draw(&base, tour, seed)?;
    super::warn_of(&arguments.base, &warnings);
    let origin = super::drawn_by(&super::windows_recipe(shape, tour_name, &base), seed);
    super::save(&instance, &origin, &arguments.output)?;
    (arguments.solution.iter()).try_for_each(|path| reference.write(path))
}
