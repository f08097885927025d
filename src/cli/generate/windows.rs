//! `skerry generate windows`

use std::path::PathBuf;

use crate::Error;
use crate::cli::output;
use crate::formats::{self, identity};
use crate::generate::tours::TourKind;
use crate::generate::windows::Shape;
use crate::thief::Instance;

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
    #[arg(value_parser = super::tightness)]
    tightness: Option<f64>,
    /// Narrow windows: each bound lies up to W mean leg times from a half-loaded trip's arrival
    #[arg(long, value_name = "W", group = "shape", allow_negative_numbers = true)]
    #[arg(value_parser = super::width)]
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
    let base = super::read_base(&arguments.base)?;
    let shape = match arguments.width {
        Some(width) => Shape::Narrow { width },
        None => Shape::Paper {
            tightness: arguments.tightness.unwrap_or_default(),
            literal: arguments.literal,
        },
    };
    let (instance, reference) = shape.around(&base, tour(arguments, &base)?, arguments.seed);
    if let Some((from, to)) = instance.trip(&reference).missing_arcs.first() {
        return Err(Error::new(format!("the tour behind the windows needs the missing arc from city {} to city {}; give --tour a solution that has none", from + 1, to + 1)).in_file(&arguments.base));
    }
    let tour_name = (arguments.tour.to_str()).filter(|name| TourKind::named(name).is_some());
    let recipe = super::windows_recipe(shape, tour_name.unwrap_or("FILE"), &base);
    let origin = super::drawn_by(&recipe, arguments.seed);
    super::save(&instance, &origin, &arguments.output)?;
    if instance.deadline() > base.deadline() {
        let cause = format!(
            "RETURN DEADLINE is put off to {}, when the trip behind the windows gets home",
            instance.deadline()
        );
        output::warn(Error::new(cause).in_file(&arguments.output));
    }
    arguments
        .solution
        .iter()
        .try_for_each(|path| reference.write(path))
}

fn tour(arguments: &Arguments, base: &Instance) -> Result<Vec<u32>, Error> {
    let kind = match arguments.tour.to_str().and_then(TourKind::named) {
        Some(kind) => kind,
        _ if arguments.tour.exists() || formats::text::is_standard_stream(&arguments.tour) => {
            return formats::solution::read_tour(&arguments.tour, base.cities());
        }
        _ => {
            let cause = "no such file; --tour takes shortest, nearest, random or a file";
            return Err(Error::new(cause).in_file(&arguments.tour));
        }
    };
    Ok(kind.tour(base.distances(), arguments.seed))
}
