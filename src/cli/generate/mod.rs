//! `skerry generate`

mod benchmark;
mod instance;
mod suite;
mod windows;

use std::path::Path;

use super::{Exit, output};
use crate::Error;
use crate::formats;
use crate::generate::WindowShape;
use crate::thief::Instance;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Make a TTP instance as the public benchmark's were made
    Instance(instance::Arguments),
    /// Add time windows to an instance
    Windows(windows::Arguments),
    /// Make the paper's 84 instances from their TTP base files
    Benchmark(benchmark::Arguments),
    /// Make Skerry's own 30 instances, which need no download
    Suite(suite::Arguments),
}

pub(super) fn run(command: &Command) -> Result<Exit, Error> {
    match command {
        Command::Instance(arguments) => instance::run(arguments),
        Command::Windows(arguments) => windows::run(arguments),
        Command::Benchmark(arguments) => benchmark::run(arguments),
        Command::Suite(arguments) => suite::run(arguments),
    }
    .map(|()| Exit::Done)
}

/// Writes `instance` with its `origin` as a comment, below the line with its name.
fn save(instance: &Instance, origin: &str, path: &Path) -> Result<(), Error> {
    let comment = format!("\nCOMMENT:\t{origin}\n");
    let text = formats::instance::render(instance).replacen('\n', &comment, 1);
    let warnings = formats::instance::write_checked(text, path)?;
    warnings.iter().for_each(output::warn);
    Ok(())
}

/// The origin of a file that belongs to no fixed edition, and which another release may make otherwise.
fn drawn_by(recipe: &str, seed: u64) -> String {
    let release = env!("CARGO_PKG_VERSION");
    format!("Skerry {release}, no fixed edition; recipe {recipe}; seed {seed}")
}

/// The options of `generate windows` that draw `shape` around `tour`, and the base's fingerprint.
fn windows_recipe(shape: WindowShape, tour: &str, base: &Instance) -> String {
    let options = match shape {
        WindowShape::Paper { tightness, literal } if literal => {
            format!("--tightness {tightness} --literal")
        }
        WindowShape::Paper { tightness, .. } => format!("--tightness {tightness}"),
        WindowShape::Narrow { width } => format!("--width {width}"),
    };
    format!("windows {options} --tour {tour} {}", on_base(base))
}

fn on_base(base: &Instance) -> String {
    format!("on the base {:.16}", formats::instance::fingerprint(base))
}

fn report_written(instances: usize, folder: &Path) -> Result<(), Error> {
    let folder = output::escaped(&folder.to_string_lossy());
    output::print(&format!("wrote {instances} instances to {folder}\n"))
}

/// Prints a generator's `warnings` about the instance that it read from `path`.
fn warn_of(path: &Path, warnings: &[String]) {
    for warning in warnings {
        output::warn(Error::new(warning).in_file(path));
    }
}
