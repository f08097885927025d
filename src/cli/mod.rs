//! Arguments, progress, signals and exit codes. The only code that prints.

mod algorithms;
mod front;
mod generate;
mod import;
mod init;
mod limits;
mod output;
mod progress;
mod ranks;
mod shared;
mod signals;
mod solve;
mod study;
mod verify;

use std::ffi::OsString;
use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser, Subcommand};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Error;
use crate::algorithm::Algorithm;
use crate::engine::Problem;
use crate::paper::operators::operator::{Operator, OperatorKind};
use crate::registry::Registry;
use crate::study::problem::InstanceReader;

const EXAMPLES: &str = "\
Examples:
  skerry init demo                    Write sample instances and configs into demo/
  skerry solve trip.ttp               Search for 10 seconds on every core
  skerry solve trip.ttp --time 60 --output best.txt --report best.html
  skerry verify trip.ttp best.txt     Evaluate a solution, and say what is wrong with it

Exit codes: 0 feasible or done, 1 infeasible, 2 bad input or usage, 130 interrupted.";

/// Solves the Traveling Thief Problem with Time Windows on parallel islands
#[derive(Parser)]
#[command(name = "skerry", bin_name = "skerry", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Search for the best tour and packing of an instance
    Solve(Box<solve::Arguments>),
    /// Search for the trips that give the most profit for their time
    Front(front::Arguments),
    /// Evaluate a solution, and say what is wrong with it
    Verify(verify::Arguments),
    /// Make an instance from spreadsheets of stops, items and distances
    Import(Box<import::Arguments>),
    /// List the algorithms, with their parameters and defaults
    Algorithms(algorithms::Arguments),
    /// Make instances, time windows, the paper's benchmark or Skerry's suite
    #[command(subcommand)]
    Generate(generate::Command),
    /// Compare solvers or settings over many runs
    #[command(subcommand)]
    Study(study::Command),
    /// Write the sample instances and stock configs into a folder
    Init(init::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(skerry completions bash)")]
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
}

/// Compares algorithms on this program's problem, with Skerry
#[derive(Parser)]
enum OtherProblemCommand {
    /// List the algorithms, with their parameters and defaults
    Algorithms,
    /// Compare algorithms or settings over many runs
    #[command(subcommand)]
    Study(study::Command),
}

/// How a command ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    Infeasible = 1,
    BadInput = 2,
    Interrupted = 130,
}

/// Skerry's command line, for a `main` that adds algorithms or operators of its own. Every command
/// knows them as it does the built-in ones.
///
/// Running it takes over the process: it prints, handles signals, and makes what is registered known
/// to every [`Config`](crate::Config).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CommandLine {
    registry: Registry,
    /// Set for another problem than the thief's.
    reader: Option<InstanceReader>,
}

impl CommandLine {
    /// The commands `study` and `algorithms` for another problem, whose instance files `read` reads.
    /// [Register](Self::register) at least one algorithm for that problem.
    ///
    /// An instance's fingerprint is a checksum of its serialised value, which must therefore be the
    /// same each time that its file is read. Solutions are stored as JSON.
    pub fn for_problem<P, E: Display>(
        read: impl Fn(&Path) -> Result<P, E> + Send + Sync + 'static,
    ) -> Self
    where
        P: Problem<Solution: Serialize + DeserializeOwned> + Serialize,
    {
        Self {
            registry: Registry::default(),
            reader: Some(InstanceReader::of(read)),
        }
    }

    /// Adds `algorithm`. It hides a built-in algorithm of the same name.
    pub fn register(mut self, algorithm: Algorithm) -> Self {
        self.registry.algorithms.push(algorithm);
        self
    }

    /// Lets the `operators` of DSEA and of the default solver name `O`. It hides a built-in operator of the same name.
    pub fn register_operator<O: Operator>(mut self) -> Self {
        self.registry.operators.push(OperatorKind::of::<O>());
        self
    }

    /// Runs the command that the process was given.
    pub fn run(self) -> ExitCode {
        self.run_with(std::env::args_os()).into()
    }

    /// Runs the command in `arguments`, of which the first is the program's name, and returns its
    /// exit code. Call it once in a process.
    pub fn run_with(self, arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
        let started = Instant::now();
        limits::prepare();
        let Self { registry, reader } = self;
        registry.clone().install();
        let ran = match reader {
            None => Arguments::try_parse_from(arguments).map(|it| dispatch(it.command, started)),
            Some(reader) => {
                OtherProblemCommand::try_parse_from(arguments).map(|command| match command {
                    OtherProblemCommand::Algorithms => algorithms::list(&registry.algorithms),
                    OtherProblemCommand::Study(command) => study::run(&command, reader),
                })
            }
        };
        let exit = match ran {
            Ok(Ok(exit)) => exit,
            Ok(Err(error)) => {
                output::error(error.spell_settings(import::as_flag));
                Exit::BadInput
            }
            Err(usage) => {
                usage.print().ok();
                return usage.exit_code() as u8;
            }
        };
        exit as u8
    }
}

fn dispatch(command: Command, started: Instant) -> Result<Exit, Error> {
    match command {
        Command::Solve(arguments) => solve::run(&arguments, started),
        Command::Front(arguments) => front::run(&arguments, started),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Algorithms(arguments) => algorithms::run(&arguments),
        Command::Generate(command) => generate::run(&command),
        Command::Study(command) => study::run(&command, InstanceReader::of_thief()),
        Command::Import(arguments) => import::run(&arguments),
        Command::Init(arguments) => init::run(&arguments),
        Command::Completions { shell } => completions(shell),
    }
}

fn completions(shell: clap_complete::Shell) -> Result<Exit, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "skerry", &mut script);
    output::print(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Done)
}
