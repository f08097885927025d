//! `skerry study run` and `skerry study report`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::ProgressBar;

use super::output::{self, escaped};
use super::{Exit, limits, progress, signals};
use crate::report::text::{amount, printable};
use crate::study::problem::InstanceReader;
use crate::study::selection::Selection;
use crate::study::warnings::kind_of;
use crate::study::workload::Shard;
use crate::{Error, Reported, Study, StudyProgress, StudyReport};

const EXAMPLES: &str = "\
Examples:
  skerry study run sweep.toml --out sweep              Run it, or go on where it stopped
  skerry study run sweep.toml --out sweep --report     Run it, and then report on it
  skerry study run sweep.toml --out sweep --dry-run    List the runs that are left
  skerry study run sweep.toml --out sweep --shard 2/8  Do the second of eight parts
  skerry study run sweep.toml --out sweep --rerun new  Run the edited entrant `new` again

A study file can start programs: read a stranger's before you run it.

Exit codes: 0 done, 1 some runs failed, 2 bad input or usage, 130 interrupted.";

const REPORT_EXAMPLES: &str = "\
Examples:
  skerry study report sweep                  Report on the whole study
  skerry study report sweep --control dsea1  Also test each entrant against dsea1
  skerry study report sweep --entrant new --entrant dsea1 --instance 'a280*' --rename new Ours --out paper";

/// The warnings that `study report` prints at most.
const MAX_REPORTED: usize = 30;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Run every entrant on every instance, and store each run
    Run(Arguments),
    /// Write tables, statistics and report.html into a study's folder
    Report(ReportArguments),
}

#[derive(clap::Args)]
#[command(after_help = REPORT_EXAMPLES)]
pub(super) struct ReportArguments {
    /// The folder given to `study run --out`; the study need not be finished
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    selection: Selection,
    /// Write the files into this folder [default: the study's]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The study file
    #[arg(value_name = "STUDY.toml")]
    study: PathBuf,
    /// The folder that holds the runs; those already in it are kept
    #[arg(long, value_name = "DIR", required_unless_present = "dry_run")]
    out: Option<PathBuf>,
    /// Runs at once [default: fill the cores]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Do only part I of N; shards may write to one folder at the same time
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Run this entrant or sweep again; its stored runs move to DIR/set-aside/
    #[arg(long, value_name = "ENTRANT", conflicts_with = "shard")]
    rerun: Vec<String>,
    /// Check the study and list the runs that are left, writing nothing
    #[arg(long)]
    dry_run: bool,
    /// Afterwards, do what `study report DIR` does
    #[arg(long, conflicts_with_all = ["dry_run", "shard"])]
    report: bool,
    /// Show no progress
    #[arg(long, short)]
    quiet: bool,
}

pub(super) fn run(command: &Command, reader: InstanceReader) -> Result<Exit, Error> {
    match command {
        Command::Run(arguments) => arguments.run(reader),
        Command::Report(arguments) => arguments.run(),
    }
}

impl ReportArguments {
    fn run(&self) -> Result<Exit, Error> {
        let mut report = StudyReport::of(&self.folder);
        report.selection = self.selection.clone();
        let out = self.out.as_ref().unwrap_or(&self.folder);
        show(report.write(out)?, &[])?;
        Ok(Exit::Done)
    }
}

/// Prints a report's text, and those of its warnings that are not `known` already.
fn show(Reported { text, mut warnings }: Reported, known: &[String]) -> Result<(), Error> {
    output::print(&text)?;
    // A run's warning was told after the run's name, and the report sums it up under other names.
    let cause = |told: &String| kind_of(told.split_once(": ").map_or(told, |(_, cause)| cause));
    let known = Vec::from_iter(known.iter().map(cause));
    warnings.retain(|warning| !known.iter().any(|it| kind_of(warning).ends_with(it)));
    warnings.iter().take(MAX_REPORTED).for_each(output::warn);
    if let Some(more @ 1..) = warnings.len().checked_sub(MAX_REPORTED) {
        output::warn(format_args!("and {more} more; see report.html"));
    }
    Ok(())
}

impl Arguments {
    fn run(&self, reader: InstanceReader) -> Result<Exit, Error> {
        let mut study = self
            .rerun
            .iter()
            .fold(Study::read(&self.study)?, Study::rerun);
        study = self
            .jobs
            .map(usize::from)
            .into_iter()
            .fold(study, Study::jobs);
        (study.source.reader, study.max_threads) = (reader, limits::max_threads());
        study.shard = self.shard.unwrap_or(Shard::WHOLE);
        match &self.out {
            Some(folder) if !self.dry_run => self.work(study, folder),
            _ => self.list(&study).map(|()| Exit::Done),
        }
    }

    fn list(&self, study: &Study) -> Result<(), Error> {
        let (manifest, workload) = study.dry_run(self.out.as_deref())?;
        workload.progress.warnings.iter().for_each(output::warn);
        let line = |&id| {
            let (run, seed) = (printable(&manifest.describe(id)), manifest.seed_of(id));
            format!("{run}, seed {seed}\n")
        };
        for ids in workload.pending.chunks(4096) {
            output::print(&String::from_iter(ids.iter().map(line)))?;
        }
        output::print(&format!(
            "instances × entrants × runs = {} × {} × {}\n{}",
            manifest.instances.len(),
            manifest.budgets().count(),
            manifest.runs,
            self.tally(&workload.progress)
        ))
    }

    fn work(&self, study: Study, folder: &Path) -> Result<Exit, Error> {
        let (mut bar, mut warned) = (None, 0);
        let observer = move |progress: &StudyProgress| {
            let bar = bar.get_or_insert_with(|| {
                if let Some(aside) = &progress.set_aside {
                    output::note(format_args!(
                        "The earlier runs are set aside in {}",
                        aside.display()
                    ));
                }
                self.progress_bar(progress.left)
            });
            bar.set_position(bar.length().unwrap_or(0) - progress.left as u64);
            for warning in &progress.warnings[warned..] {
                bar.suspend(|| output::warn(warning));
            }
            warned = progress.warnings.len();
        };
        let study = study.cancel_with(signals::cancel_on_signal());
        let progress = study.observe(observer).run(folder)?;
        let again = match self.rerun.is_empty() {
            true => "The same command",
            false => "Without --rerun, the same command",
        };
        let folder_name = folder.display();
        let (exit, advice) = match (progress.left, progress.failed, self.report) {
            (1.., ..) => (Exit::Interrupted, format!("{again} goes on from here.")),
            (_, 1.., _) => (
                Exit::Infeasible,
                format!("{again} tries the failed runs again."),
            ),
            (.., true) => (Exit::Done, format!("The report is in {folder_name}")),
            _ => (
                Exit::Done,
                format!("`skerry study report` reads them from {folder_name}"),
            ),
        };
        output::print(&escaped(&format!("{}{advice}\n", self.tally(&progress))))?;
        if self.report && exit != Exit::Interrupted {
            output::print("\n")?;
            show(StudyReport::of(folder).write(folder)?, &progress.warnings)?;
        }
        Ok(exit)
    }

    fn progress_bar(&self, runs: usize) -> ProgressBar {
        if self.quiet {
            return ProgressBar::hidden();
        }
        let bar = progress::bar(
            runs as u64,
            "{human_pos} of {human_len} runs in {elapsed}, {left}",
        );
        bar.set_style(bar.style().with_key("left", time_left));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(500));
        }
        bar
    }

    fn tally(&self, progress: &StudyProgress) -> String {
        let runs = [progress.stored, progress.failed, progress.left].map(|runs| runs as f64);
        let (all, [stored, failed, left]) = (amount(runs.iter().sum()), runs.map(amount));
        let shard = self
            .shard
            .map_or(String::new(), |shard| format!("shard {shard}: "));
        format!("{shard}{stored} of {all} runs stored, {failed} failed, {left} left\n")
    }
}

/// From the mean of all runs so far. The bar's own estimate follows the last few seconds, and
/// would swing with the size of the instance.
fn time_left(state: &indicatif::ProgressState, out: &mut dyn std::fmt::Write) {
    let (done, all) = (state.pos() as f64, state.len().unwrap_or(0) as f64);
    let written =
        match Duration::try_from_secs_f64(state.elapsed().as_secs_f64() * (all - done) / done) {
            Ok(left) => write!(out, "about {} left", indicatif::HumanDuration(left)),
            Err(_) => out.write_str("time left not known yet"),
        };
    written.ok();
}
