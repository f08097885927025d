//! The live display of a solve, on standard error and only on a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::output::count;
use super::summary::{island_table, verdict};
use crate::config::Plan;
use crate::engine::{Budget, Progress};

const STEPS: u64 = 1000;

/// An observer that draws the progress, and wipes it when dropped.
pub(super) fn display(plan: Plan) -> impl FnMut(&Progress) {
    let bar = Bar::new(plan.budget);
    move |now| bar.show(now.evaluations, now.seconds, || message(&plan, now))
}

/// How much of a budget is spent, and a message.
pub(super) struct Bar(ProgressBar, Budget);

impl Bar {
    pub(super) fn new(budget: Budget) -> Self {
        let style = ProgressStyle::with_template("{bar:24.cyan/blue} {percent:>3}%  {msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(STEPS).with_style(style.progress_chars("━╸─"));
        Self(bar.with_finish(ProgressFinish::AndClear), budget)
    }

    pub(super) fn show(&self, evaluations: u64, seconds: f64, message: impl FnOnce() -> String) {
        let Self(bar, budget) = self;
        if !bar.is_hidden() {
            let by_count = (budget.evaluations).map_or(0.0, |all| evaluations as f64 / all as f64);
            let by_clock = budget.seconds.map_or(0.0, |all| seconds / all);
            bar.set_position((by_count.max(by_clock).min(1.0) * STEPS as f64) as u64);
            bar.set_message(message());
        }
    }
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
