//! The live display of a solve, on standard error and only on a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::output::count;
use super::summary::{island_table, verdict};
use crate::config::Plan;
use crate::engine::Progress;

const STEPS: u64 = 1000;

/// An observer that draws the progress, and wipes it when dropped.
pub(super) fn display(plan: Plan) -> impl FnMut(&Progress) {
    let style = ProgressStyle::with_template("{bar:24.cyan/blue} {percent:>3}%  {msg}");
    let bar = ProgressBar::new(STEPS)
        .with_style(
            style
                .unwrap_or_else(|_| ProgressStyle::default_bar())
                .progress_chars("━╸─"),
        )
        .with_finish(ProgressFinish::AndClear);
    move |progress| {
        if !bar.is_hidden() {
            bar.set_position((part_done(&plan, progress) * STEPS as f64) as u64);
            bar.set_message(message(&plan, progress));
        }
    }
}

fn part_done(plan: &Plan, progress: &Progress) -> f64 {
    let by_count = plan
        .budget
        .evaluations
        .map_or(0.0, |limit| progress.evaluations as f64 / limit as f64);
    let by_clock = plan
        .budget
        .seconds
        .map_or(0.0, |limit| progress.seconds / limit);
    by_count.max(by_clock).min(1.0)
}

fn message(plan: &Plan, progress: &Progress) -> String {
    format!(
        "{:.1} s, {} evaluations\nbest so far: {}\n\n{}",
        progress.seconds,
        count(progress.evaluations),
        progress.best.map_or("none".into(), verdict),
        island_table(plan, &progress.islands, None).trim_end(),
    )
}
