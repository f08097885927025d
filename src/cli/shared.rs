//! The flags that several commands have.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::{limits, output};
use crate::config::check::{parse_evaluations, parse_seconds};
use crate::engine::{Budget, cores};
use crate::formats::atomic;
use crate::sheets::timetable::{check_ending, geojson};
use crate::{Config, Error, Instance, Solution};

/// What a search may spend.
#[derive(clap::Args)]
#[command(next_help_heading = "Budget")]
pub(super) struct Effort {
    /// Candidates to evaluate in all, as 1000000, 1_000_000 or 1e6
    #[arg(long, value_name = "N", value_parser = parse_evaluations)]
    evaluations: Option<u64>,
    /// Time limit, reading included [default: 10 if there is no other budget]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    time: Option<f64>,
    /// Number of islands, or `cores` [default: the config's, or one a core as far as the budget feeds them]
    #[arg(long, value_name = "N")]
    islands: Option<String>,
    /// Worker threads [default: one a core]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<NonZeroUsize>,
    /// Seed of all random numbers [default: drawn and reported]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Effort {
    pub(super) fn budget(&self) -> Option<Budget> {
        Budget::of(self.evaluations, self.time)
    }

    pub(super) fn threads(&self) -> usize {
        let wanted = self.threads.map_or_else(cores, NonZeroUsize::get);
        wanted.min(limits::max_threads())
    }

    /// `config` with what the flags override.
    pub(super) fn applied_to(&self, mut config: Config) -> Config {
        config = self.seed.into_iter().fold(config, Config::seed);
        config = self.budget().into_iter().fold(config, Config::budget);
        (self.islands.iter()).fold(config, |config, count| config.set("islands", count))
    }
}

/// The files that show a trip.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct TripFiles {
    /// Write a page with the route and the schedule; for an imported round, the driver's page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Write each stop's times, lateness, items and load as a sheet: FILE.csv or FILE.xlsx
    #[arg(long, value_name = "FILE")]
    timetable: Option<PathBuf>,
    /// Write the route and its stops for a map tool; it needs latitudes and longitudes
    #[arg(long, value_name = "FILE")]
    geojson: Option<PathBuf>,
}

impl TripFiles {
    pub(super) fn paths(&self) -> [(&str, Option<&Path>); 3] {
        [
            ("--report", self.report.as_deref()),
            ("--timetable", self.timetable.as_deref()),
            ("--geojson", self.geojson.as_deref()),
        ]
    }

    /// As [`read_instance`], but it fails if these files cannot show a trip of the instance.
    pub(super) fn read_instance(&self, path: &Path) -> Result<(Instance, Vec<String>), Error> {
        self.timetable.as_deref().map_or(Ok(()), check_ending)?;
        let (instance, warnings) = read_instance(path)?;
        if self.geojson.is_some() {
            geojson::check(&instance).map_err(|error| error.in_file(path))?;
        }
        Ok((instance, warnings))
    }

    /// Writes every file, even if one fails. `page` makes the page that has a given title.
    pub(super) fn write(
        &self,
        (source, instance): (&Path, &Instance),
        solution: &Solution,
        page: impl Fn(&str) -> Result<String, Error>,
    ) -> Result<(), Error> {
        // The name in the header is shared by all instances on one map, so the file's comes first.
        let stem = source.file_stem().unwrap_or_default().to_string_lossy();
        let title = if stem == "-" { instance.name() } else { &stem };
        let write = |path, text: Result<String, _>| atomic::write(path, text?.as_bytes());
        let written = [
            (self.timetable.as_deref()).map(|path| instance.write_timetable(solution, path)),
            (self.geojson.as_deref()).map(|path| write(path, instance.geojson(solution))),
            (self.report.as_deref()).map(|path| write(path, page(title))),
        ];
        written.into_iter().flatten().collect()
    }
}

/// The instance in a file, and the warnings about it, which it has printed.
pub(super) fn read_instance(path: &Path) -> Result<(Instance, Vec<String>), Error> {
    let (instance, warnings) = Instance::read_with_warnings(path)?;
    warnings.iter().for_each(output::warn);
    Ok((instance, warnings))
}
