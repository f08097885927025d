//! The live display of a search or a study, on standard error and only on a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::config::Plan;
use crate::engine::{Budget, Progress};
use crate::report::search;
use crate::report::text::{amount, fixed};

const STEPS: u64 = 1000;

/// A bar of so many `steps`, followed by indicatif's `template`. It is wiped when dropped.
pub(super) fn bar(steps: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{{bar:24.cyan/blue}} {template}"));
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(steps).with_style(style.progress_chars("━╸─"));
    bar.with_finish(ProgressFinish::AndClear)
}

/// An observer that draws the progress of a solve.
pub(super) fn display(budget: Budget) -> impl FnMut(&Plan, &Progress) {
    let bar = Bar::new(budget);
    move |plan, now| bar.show(now.evaluations, now.seconds, || message(plan, now))
}

/// How much of a budget is spent, and a message.
pub(super) struct Bar(ProgressBar, Budget);

impl Bar {
    pub(super) fn new(budget: Budget) -> Self {
        Self(bar(STEPS, "{percent:>3}%  {msg}"), budget)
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
    let best = match progress.best {
        None => "none".into(),
        Some(best) if best.is_feasible() => format!("{:.2}, feasible", best.objective),
        Some(best) => format!("{:.2}, late by {}", best.objective, amount(best.violation)),
    };
    format!(
        "{:.1} s, {} evaluations\nbest so far: {best}\n\n{}",
        progress.seconds,
        amount(progress.evaluations as f64),
        search::islands(plan, &progress.islands, None, fixed)
            .text()
            .trim_end(),
    )
}
