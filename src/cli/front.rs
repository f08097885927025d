//! `skerry front`

use std::path::PathBuf;
use std::time::Instant;

use super::progress::Bar;
use super::shared::{Effort, read_instance};
use super::{Exit, output, signals};
use crate::formats::atomic::make_folder;
use crate::formats::{identity, instance::rounding_warning};
use crate::report::front::{FILES, summary};
use crate::{Config, Error, FrontSearch};

const EXAMPLES: &str = "\
Examples:
  skerry front trip.ttp --out front                 Open front/front.html afterwards
  skerry front trip.ttp --out front --points 100 --time 60
  skerry verify trip.ttp front/point-7.txt";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Arguments {
    /// An instance, or - for standard input; its rent is ignored
    instance: PathBuf,
    /// The folder that gets front.csv, front.html, front.x, front.f and a solution for each point
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The most points of the front, the fastest trip and the richest included
    #[arg(long, value_name = "N", default_value_t = 50)]
    points: usize,
    /// Show no progress
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    effort: Effort,
}

pub(super) fn run(arguments: &Arguments, started: Instant) -> Result<Exit, Error> {
    let mut search = FrontSearch::new(arguments.points);
    search.started = started;
    search.cancel = signals::cancel_on_signal();
    search.threads = arguments.effort.threads();
    let budget = arguments.effort.budget().unwrap_or_default();
    let config = arguments.effort.applied_to(Config::default());

    let (instance, _) = read_instance(&arguments.instance)?;
    make_folder(&arguments.out)?;
    let files = FILES.map(|name| arguments.out.join(name));
    identity::check(
        &[("the instance", Some(&arguments.instance))],
        &files.each_ref().map(|file| ("--out", Some(&**file))),
    )?;
    let bar = (!arguments.quiet).then(|| Bar::new(budget));
    let front = search.run(&instance, config, move |now| {
        let message = || format!("{:.1} s, {} points", now.seconds, now.points);
        if let Some(bar) = &bar {
            bar.show(now.evaluations, now.seconds, message);
        }
    })?;

    // The warning about rounding was given when the instance was read.
    let rounding = rounding_warning(&instance);
    let is_new = |warning: &&String| Some(*warning) != rounding.as_ref();
    front.warnings.iter().filter(is_new).for_each(output::warn);
    front.write(&instance, &arguments.out)?;
    output::print(&summary(&instance, &front))?;
    Ok(match front.points.len() {
        _ if front.interrupted => Exit::Interrupted,
        0 => Exit::Infeasible,
        _ => Exit::Done,
    })
}
