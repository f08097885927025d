//! `skerry generate benchmark`

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::Error;
use crate::cli::output;
use crate::formats::atomic::make_folder;
use crate::formats::{identity, instance::fingerprint};
use crate::generate::benchmark::{BASES, LEVELS, is_type_b};
use crate::generate::editions::paper;
use crate::generate::{TourKind, WindowShape};
use crate::thief::{Distances, Instance, Parts};

const EXAMPLES: &str = "\
Examples:
  skerry generate benchmark --from ttp --out ttptw             The fixed edition
  skerry generate benchmark --from ttp --seed 2 --out windows  Another draw
  skerry generate benchmark --from ttp --width 5,20 --seed 1 --out narrow";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Arguments {
    /// A folder that holds the 15 base files of the public TTP benchmark
    #[arg(long, value_name = "DIR")]
    from: PathBuf,
    /// The tour behind the type B windows
    #[arg(long, value_name = "TOUR", default_value = "nearest", value_parser = ["nearest", "random"])]
    #[arg(requires = "seed")]
    type_b: String,
    /// Take the paper's formula literally, so that a window may close before it opens
    #[arg(long, conflicts_with = "width", requires = "seed")]
    literal: bool,
    /// Make narrow windows of these widths, as ALIAS_wW.ttp, in place of the paper's levels
    #[arg(long, value_name = "W[,W…]", value_delimiter = ',', requires = "seed")]
    width: Vec<f64>,
    /// Draw other windows than those of the fixed edition; the same seed gives the same files
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The folder that gets the files ALIAS_lLEVEL.ttp
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

/// A base file as it was found.
struct Base<'a> {
    path: &'a Path,
    instance: Instance,
    /// Whether it has the values of the file that the fixed edition is made from.
    is_of_edition: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Error> {
    let paths = find_bases(&arguments.from)?;
    let bases = (paths.iter().zip(BASES)).map(|(path, base)| Base::read(path, base.fingerprint));
    let bases: Vec<Base> = bases.collect::<Result<_, _>>()?;
    let aliases: Vec<_> = (bases.iter().zip(BASES))
        .flat_map(|(base, listed)| listed.aliases.iter().map(move |&alias| (alias, base)))
        .collect();
    let tours: Vec<_> = (aliases.par_iter())
        .map(|(alias, base)| arguments.tour(alias, base))
        .collect();
    let tours: Vec<_> = tours.into_iter().collect::<Result<_, _>>()?;
    make_folder(&arguments.out)?;
    let shapes = arguments.shapes();
    let path = |alias, suffix| arguments.out.join(format!("{alias}_{suffix}.ttp"));
    let inputs = Vec::from_iter(paths.iter().map(|path| ("a base file", Some(&**path))));
    for (alias, _) in &aliases {
        for (suffix, _) in &shapes {
            identity::check(&inputs, &[("--out", Some(&path(alias, suffix)))])?;
        }
    }
    for ((alias, base), tour) in aliases.iter().zip(tours) {
        for (suffix, shape) in &shapes {
            let seed = arguments.seed.unwrap_or(paper::SEED);
            let (mut instance, _, warnings) = shape.draw(&base.instance, tour.clone(), seed)?;
            super::warn_of(base.path, &warnings);
            if arguments.seed.is_none() {
                instance = Instance::new(Parts {
                    name: format!("{alias}_{suffix}"),
                    ..instance.parts().clone()
                });
            }
            let origin = arguments.origin(alias, base, *shape);
            super::save(&instance, &origin, &path(alias, suffix))?;
        }
    }
    super::report_written(aliases.len() * shapes.len(), &arguments.out)
}

impl<'a> Base<'a> {
    /// Warns unless the file's fingerprint starts with `expected`.
    fn read(path: &'a Path, expected: &str) -> Result<Self, Error> {
        let (instance, _) = crate::cli::shared::read_instance(path)?;
        let found = fingerprint(&instance);
        let is_of_edition = found.starts_with(expected);
        if !is_of_edition {
            let cause = format!(
                "it differs from the base file of the fixed edition (its fingerprint starts with \
                 {found:.16}, not {expected}), so results on the instances made from it do not \
                 compare with that edition's"
            );
            output::warn(Error::new(cause).in_file(path));
        }
        Ok(Self {
            path,
            instance,
            is_of_edition,
        })
    }
}

impl Arguments {
    fn tour(&self, alias: &str, base: &Base) -> Result<Vec<u32>, Error> {
        match (self.seed, base.instance.distances()) {
            (Some(seed), _) => Ok(self.tour_kind(alias).tour(&base.instance, seed)),
            (None, Distances::Plane { points, .. }) => Ok(paper::reference_tour(alias, points)),
            (None, _) => {
                let cause = "the fixed edition needs the TTP benchmark's file, whose cities are \
                             points in the plane; with --seed, any distances will do";
                Err(Error::new(cause).in_file(base.path))
            }
        }
    }

    /// The edition, the recipe and the seed of one file.
    fn origin(&self, alias: &str, base: &Base, shape: WindowShape) -> String {
        let recipe = super::windows_recipe(shape, self.tour_kind(alias).name(), &base.instance);
        match self.seed {
            None if base.is_of_edition => {
                format!("{}; recipe {recipe}; seed {}", paper::TITLE, paper::SEED)
            }
            None => super::drawn_by(&format!("benchmark, {recipe}"), paper::SEED),
            Some(seed) => super::drawn_by(&recipe, seed),
        }
    }

    fn tour_kind(&self, alias: &str) -> TourKind {
        match self.type_b.as_str() {
            _ if !is_type_b(alias) => TourKind::Shortest,
            "random" => TourKind::Random,
            _ => TourKind::Nearest,
        }
    }

    /// Each shape, after the suffix of its files.
    fn shapes(&self) -> Vec<(String, WindowShape)> {
        let literal = self.literal;
        let paper = |tightness| {
            (
                format!("l{tightness}"),
                WindowShape::Paper { tightness, literal },
            )
        };
        let narrow = |&width| (format!("w{width}"), WindowShape::Narrow { width });
        if self.width.is_empty() {
            LEVELS.map(paper).into()
        } else {
            self.width.iter().map(narrow).collect()
        }
    }
}

/// For each base, the file of that name or else the only one whose name begins so.
fn find_bases(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let refuse = |cause: String| Error::new(cause).in_file(folder);
    let mut names: Vec<String> = fs::read_dir(folder)
        .and_then(|entries| {
            entries
                .map(|entry| Ok(entry?.file_name().to_string_lossy().into()))
                .collect()
        })
        .map_err(|error| refuse(format!("cannot list the folder: {error}")))?;
    names.retain(|name| name.to_ascii_lowercase().ends_with(".ttp"));
    names.sort();
    let (mut found, mut faults) = (Vec::new(), String::new());
    for base in BASES.map(|base| base.name) {
        let exact = format!("{base}.ttp");
        let begins_so = |name: &&str| name.to_lowercase().starts_with(&base.to_lowercase());
        let matches: Vec<_> = names.iter().map(String::as_str).filter(begins_so).collect();
        match matches[..] {
            _ if names.contains(&exact) => found.push(folder.join(exact)),
            [only] => found.push(folder.join(only)),
            [] => faults += &format!("\n  {exact} is missing"),
            _ => faults += &format!("\n  {exact} could be {}", matches.join(" or ")),
        }
    }
    if faults.is_empty() {
        return Ok(found);
    }
    Err(refuse(format!(
        "the benchmark needs these base files:{faults}"
    )))
}
