//! `skerry solve`

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::shared::{Effort, TripFiles};
use super::{Exit, output, progress, ranks, signals};
use crate::Error;
use crate::config::check::{parse_evaluations, parse_seconds};
use crate::config::{Config, Plan};
use crate::engine::{Cancel, StoppedBy};
use crate::formats::{self, atomic, identity};
use crate::registry::Registry;
use crate::report::{self, search, text::fixed};
use crate::solve::cluster::Cluster;
use crate::solve::{Checkpoint, Solved, Solver};
use crate::thief::{Instance, Solution};

const EXAMPLES: &str = "\
Examples:
  skerry solve trip.ttp --time 60 --output best.txt
  skerry solve trip.ttp --algorithm dsea1,s5 --islands 8 --set mu=0.3
  skerry solve trip.ttp --evaluations 1e6 --json > run.json
  skerry solve trip.ttp --config run.json      # repeats that run
  skerry solve trip.ttp --time 3600 --stall-time 300
  skerry solve trip.ttp --time 3600 --checkpoint run.ckpt   # again to go on";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Arguments {
    /// A TTP, TSP or TSPTW file, or - for standard input
    instance: PathBuf,

    /// A TOML config, or a JSON result to repeat; flags override it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Algorithms, assigned to the islands in turn (see `skerry algorithms`) [default: default]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    algorithm: Vec<String>,
    /// Set a parameter on every island that has it (NAME.KEY: on one), or `topology`, `interval`, `delay` or `policy`
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse_setting)]
    set: Vec<(String, String)>,
    /// Start from this solution; the answer is never worse. Give several to recombine them
    #[arg(long, value_name = "SOLUTION")]
    start: Vec<PathBuf>,

    #[command(flatten)]
    effort: Effort,
    /// Stop at a feasible solution with at least this objective
    #[arg(long, value_name = "OBJECTIVE", allow_hyphen_values = true)]
    target: Option<f64>,
    /// Stop after so many evaluations without a better solution
    #[arg(long, value_name = "N", value_parser = parse_evaluations)]
    stall_evaluations: Option<u64>,
    /// Stop after so long without a better solution
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    stall_time: Option<f64>,

    #[command(flatten)]
    files: TripFiles,
    /// Write the solution to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Show no progress and no table of islands
    #[arg(long, short)]
    quiet: bool,

    /// Save the search to this file at intervals; the same command goes on from it
    #[arg(long, value_name = "FILE", help_heading = "Long runs")]
    checkpoint: Option<PathBuf>,
    /// Time between checkpoints
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "5", help_heading = "Long runs")]
    checkpoint_every: f64,
    /// Go on from a checkpoint, with its config and the rest of its budget
    #[arg(long, value_name = "FILE", help_heading = "Long runs")]
    resume: Option<PathBuf>,
    /// Share the islands among the ranks that mpirun or srun starts; --threads is for each rank
    #[arg(long, help_heading = "Long runs")]
    mpi: bool,
}

fn parse_setting(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text
        .split_once('=')
        .ok_or("write it as KEY=VALUE, like mu=0.3")?;
    Ok((key.into(), value.into()))
}

pub(super) fn run(arguments: &Arguments, started: Instant) -> Result<Exit, Error> {
    if arguments.mpi {
        let threads = arguments.effort.threads.map(NonZeroUsize::get);
        return ranks::run(threads, |cluster, cancel| {
            solve(arguments, started, cancel, Some(cluster))
        });
    }
    solve(arguments, started, signals::cancel_on_signal(), None)
}

fn solve(
    arguments: &Arguments,
    started: Instant,
    cancel: Cancel,
    cluster: Option<&Cluster>,
) -> Result<Exit, Error> {
    let resumed = arguments
        .resume
        .as_deref()
        .map(|path| Checkpoint::read(path, &Registry::default()))
        .transpose()?;
    let plan = arguments.plan(resumed.as_ref(), cluster.map(Cluster::cores))?;
    arguments.check_destinations()?;
    let (instance, doubts) = arguments.files.read_instance(&arguments.instance)?;
    let budget = plan.budget;
    let mut solver = Solver::new(&instance, plan)
        .report_to(|notice| output::warn(notice))
        .started(started)
        .threads(arguments.effort.threads())
        .cancel_with(cancel);
    if let Some(cluster) = cluster {
        solver = solver.across(cluster, |best| {
            ranks::rescue(best, arguments.output.as_deref())
        });
    }
    let mut starts = Vec::new();
    for path in &arguments.start {
        let start = Solution::read(path, &instance)?;
        instance
            .check(&start)
            .map_err(|flaw| Error::new(flaw).in_file(path))?;
        starts.push(start);
    }
    solver = solver.start_from_all(starts);
    if let Some(checkpoint) = resumed {
        solver = solver.resume(checkpoint);
    }
    if let Some(path) = &arguments.checkpoint {
        let every =
            Duration::try_from_secs_f64(arguments.checkpoint_every).unwrap_or(Duration::MAX);
        solver = solver.checkpoint(path, every);
    }
    if !arguments.quiet {
        solver = solver.observe_with_plan(progress::display(budget));
    }
    let mut solved = solver.run()?;
    // The reader's warnings name the file, and take the place of any that the solve repeats.
    (solved.warnings).retain(|own| !doubts.iter().any(|doubt| doubt.ends_with(own)));
    solved.warnings.splice(..0, doubts.clone());
    let exit = arguments.deliver(&instance, &solved, doubts.len())?;
    solved.check_ranks()?;
    solved.checkpoint_error.map_or(Ok(exit), Err)
}

impl Arguments {
    /// `cores` replaces this machine's number as the default number of islands.
    fn plan(&self, resumed: Option<&Checkpoint>, cores: Option<usize>) -> Result<Plan, Error> {
        let config = match (&self.config, resumed) {
            (Some(path), _) => Config::read(path)?,
            (None, Some(checkpoint)) => checkpoint.plan().to_config(&Registry::default())?,
            (None, None) => Config::default(),
        };
        let mut config = config.algorithms(&self.algorithm);
        config.cores = cores;
        for (key, value) in &self.set {
            config = config.set(key, value);
        }
        let real = |number: f64| format!("{number:?}");
        for (key, value) in [
            ("stop.target", self.target.map(real)),
            (
                "stop.stall_evaluations",
                self.stall_evaluations.map(|it| it.to_string()),
            ),
            ("stop.stall_seconds", self.stall_time.map(real)),
        ] {
            config = value.iter().fold(config, |it, value| it.set(key, value));
        }
        let config = self.effort.applied_to(config);
        match resumed {
            Some(checkpoint) => checkpoint.plan_for(config),
            None => config.plan(),
        }
    }

    fn check_destinations(&self) -> Result<(), Error> {
        let mut inputs = vec![
            ("the instance", Some(self.instance.as_path())),
            ("--config", self.config.as_deref()),
            ("--resume", self.resume.as_deref()),
        ];
        let starts = self.start.iter();
        inputs.splice(2..2, starts.map(|path| ("--start", Some(path.as_path()))));
        let mut outputs = vec![("--output", self.output.as_deref())];
        outputs.extend(self.files.paths());
        outputs.push(("--checkpoint", self.checkpoint.as_deref()));
        identity::check(&inputs, &outputs)
    }

    /// Writes and prints the result. Whichever of them fails, the solution still reaches the user.
    /// The first `warned` of its warnings have been printed already.
    fn deliver(&self, instance: &Instance, solved: &Solved, warned: usize) -> Result<Exit, Error> {
        let outcome = &solved.outcome;
        let solution = formats::solution::render(&outcome.solution);
        let written = self
            .output
            .as_ref()
            .map(|path| atomic::write(path, solution.as_bytes()));
        let is_saved = matches!(written, Some(Ok(())));
        let mut text = String::new();
        if self.json {
            text = solved.to_json(instance) + "\n";
        } else {
            if !is_saved && !instance.is_round() {
                text += &format!("{solution}\n");
            }
            if !self.quiet && !instance.is_round() {
                text += &search::islands(&solved.plan, &outcome.islands, outcome.found_by, fixed)
                    .text();
                text += &search::finder(solved).map_or("\n".into(), |line| line + "\n\n");
            }
            text += &report::trip::timetable(instance, &outcome.solution);
            text += &search::summary(instance, solved);
        }
        let printed = output::print(&text);
        if printed.is_err() && !is_saved {
            output::note(format_args!(
                "{solution}{}",
                search::summary(instance, solved)
            ));
        }
        solved.warnings[warned..].iter().for_each(output::warn);
        let page = |title: &str| report::solve::render(title, instance, solved);
        let shown = (self.files).write((&self.instance, instance), &outcome.solution, page);
        written.transpose()?;
        printed.and(shown)?;
        if outcome
            .islands
            .iter()
            .all(|island| island.failure.is_some())
        {
            return Err(Error::new("every island failed"));
        }
        Ok(match outcome.stopped_by {
            StoppedBy::Interrupted => Exit::Interrupted,
            _ if outcome.score.is_feasible() => Exit::Done,
            _ => Exit::Infeasible,
        })
    }
}
