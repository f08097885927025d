//! `skerry study run` and `skerry study report`

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::output::{self, count, escaped};
use super::{Exit, limits, signals};
use crate::Error;
use crate::engine::cores;
use crate::report;
use crate::study::manifest::{Manifest, RunId};
use crate::study::problem::InstanceReader;
use crate::study::results::Results;
use crate::study::selection::Selection;
use crate::study::store::StudyFolder;
use crate::study::workload::{Parallelism, Shard, Workload};
use crate::study::{Study, warnings};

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

/// Further failures and warnings are stored and reported, but not shown as they happen.
const MAX_SHOWN: usize = 10;
/// The warnings that `study report` prints; a large sweep has some for each entrant.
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
    /// Report only on this entrant or sweep; repeat it for more, and use * as a wildcard
    #[arg(long, value_name = "NAME")]
    entrant: Vec<String>,
    /// Report only on this instance; repeat it for more, and use * as a wildcard
    #[arg(long, value_name = "NAME")]
    instance: Vec<String>,
    /// Show an entrant, a sweep or an instance under another name; repeat it for more
    #[arg(long, num_args = 2, value_names = ["NAME", "SHOWN"])]
    rename: Vec<String>,
    /// Test the other entrants against this one [default: the study's `control`]
    #[arg(long, value_name = "NAME")]
    control: Option<String>,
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
        let (renamed, _) = self.rename.as_chunks();
        let selection = Selection {
            entrants: self.entrant.clone(),
            instances: self.instance.clone(),
            control: self.control.clone(),
            renamed: renamed.iter().cloned().map(Into::into).collect(),
        };
        let out = self.out.as_ref().unwrap_or(&self.folder);
        write_report(&self.folder, &selection, out).map(|()| Exit::Done)
    }
}

/// Reports on the study in `folder`: the files go into `out`, and the table to the terminal.
fn write_report(folder: &Path, selection: &Selection, out: &Path) -> Result<(), Error> {
    let results = Results::load(folder, selection)?;
    output::print(&report::study::write(&results, out)?)?;
    let (shown, rest) = results
        .warnings
        .split_at(results.warnings.len().min(MAX_REPORTED));
    shown.iter().for_each(output::warn);
    if !rest.is_empty() {
        output::warn(format_args!("and {} more; see report.html", rest.len()));
    }
    Ok(())
}

impl Arguments {
    fn run(&self, reader: InstanceReader) -> Result<Exit, Error> {
        let study = Study::read(&self.study, reader)?;
        let store = self.out.as_deref().map(StudyFolder::at);
        let workload = Workload::new(
            &study.manifest,
            store.as_ref(),
            self.shard.unwrap_or(Shard::WHOLE),
            &self.rerun,
        )?;
        study
            .manifest
            .warnings
            .iter()
            .chain(&workload.warnings)
            .for_each(output::warn);
        match &self.out {
            Some(folder) if !self.dry_run => self.work(&study, &workload, folder),
            _ => self.list(&study.manifest, &workload).map(|()| Exit::Done),
        }
    }

    fn list(&self, manifest: &Manifest, workload: &Workload) -> Result<(), Error> {
        let line = |&id: &RunId| {
            let seed = manifest.seed_of(id);
            format!("{}, seed {seed}\n", describe(manifest, id))
        };
        for ids in workload.pending.chunks(4096) {
            output::print(&String::from_iter(ids.iter().map(line)))?;
        }
        let instances = manifest.instances.len();
        let entrants = manifest
            .entrants
            .iter()
            .filter(|it| !it.is_published())
            .count();
        let size = format!(
            "instances × entrants × runs = {instances} × {entrants} × {}\n",
            manifest.runs
        );
        output::print(&(size + &self.tally(workload, 0, 0)))
    }

    fn work(&self, study: &Study, workload: &Workload, folder: &Path) -> Result<Exit, Error> {
        let (manifest, pending) = (&study.manifest, &workload.pending);
        // A run takes a thread that keeps its time, besides those that search.
        let most = (limits::max_threads() / (manifest.threads + 1)).max(1);
        let asked = self
            .jobs
            .map(usize::from)
            .or((most < cores()).then_some(most))
            .map(|jobs| jobs.min(most));
        let parallelism = Parallelism::new(
            manifest.budget,
            manifest.threads,
            pending.len(),
            asked,
            cores(),
        )?;
        if manifest.budget.seconds.is_some() && self.jobs.map(usize::from) > Some(parallelism.jobs)
        {
            output::warn(format_args!(
                "running {} at once, so that timed runs do not share cores",
                parallelism.jobs
            ));
        }
        let store = StudyFolder::at(folder);
        if let Some(aside) = workload.set_aside(&store)? {
            output::note(format_args!(
                "The earlier runs are set aside in {}",
                aside.display()
            ));
        }
        let cancel = signals::cancel_on_signal();
        let (bar, failed) = (self.progress_bar(pending.len()), AtomicUsize::new(0));
        let shown = Mutex::new(HashSet::new());
        let is_new = |warning: &&String| {
            let mut shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
            shown.len() < MAX_SHOWN && shown.insert(warnings::kind_of(warning))
        };
        study.run(&store, pending, parallelism, &cancel, &|id, answer| {
            bar.inc(1);
            let warn = |text: &str| bar.suspend(|| output::warn(describe(manifest, id) + text));
            match answer {
                Ok(answer) => {
                    for warning in answer.warnings.iter().filter(is_new) {
                        warn(&format!(": {warning}"));
                    }
                }
                Err(cause) if failed.fetch_add(1, Relaxed) < MAX_SHOWN => {
                    warn(&format!(" failed: {cause}"))
                }
                Err(_) => {}
            }
        })?;
        let again = if self.rerun.is_empty() {
            "The same command"
        } else {
            "Without --rerun, the same command"
        };
        let (ended, failed) = (bar.position() as usize, failed.into_inner());
        drop(bar);
        let (exit, advice) = if ended < pending.len() {
            (Exit::Interrupted, format!("{again} goes on from here."))
        } else if failed > 0 {
            (
                Exit::Infeasible,
                format!("{again} tries the failed runs again."),
            )
        } else if self.report {
            (Exit::Done, format!("The report is in {}", folder.display()))
        } else {
            (
                Exit::Done,
                format!("`skerry study report` reads them from {}", folder.display()),
            )
        };
        output::print(&escaped(&format!(
            "{}{advice}\n",
            self.tally(workload, ended - failed, failed)
        )))?;
        if self.report && exit != Exit::Interrupted {
            output::print("\n")?;
            write_report(folder, &Selection::default(), folder)?;
        }
        Ok(exit)
    }

    fn progress_bar(&self, runs: usize) -> ProgressBar {
        let bar = if self.quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(runs as u64)
        };
        let template = "{bar:24.cyan/blue} {human_pos} of {human_len} runs in {elapsed}, {left}";
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let style = style.progress_chars("━╸─").with_key("left", time_left);
        let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(500));
        }
        bar
    }

    fn tally(&self, workload: &Workload, answered: usize, failed: usize) -> String {
        let [all, stored, failed, left] = [
            workload.stored + workload.pending.len(),
            workload.stored + answered,
            failed,
            workload.pending.len() - answered - failed,
        ]
        .map(|runs| count(runs as u64));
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

fn describe(manifest: &Manifest, id: RunId) -> String {
    let (instance, entrant) = (
        &manifest.instances[id.instance],
        &manifest.entrants[id.entrant],
    );
    report::text::printable(&format!(
        "run {} of {} on {}",
        id.number, entrant.name, instance.name
    ))
}
