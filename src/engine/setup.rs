//! The settings of a run.

use std::collections::BTreeSet;
use std::time::Instant;

use super::{Budget, Cancel, EarlyStop, Migration};

/// The settings of a run that are not the islands' own. Start from [`Setup::default`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Setup {
    /// Names every random number of the run.
    pub seed: u64,
    /// When the run ends.
    pub budget: Budget,
    /// What ends it sooner.
    pub stop: EarlyStop,
    /// How elites travel.
    pub migration: Migration,
    /// Worker threads; one a core if none is given.
    pub threads: Option<usize>,
    /// When the clock started, if that was before the run.
    pub started: Option<Instant>,
    /// Stops the run early.
    pub cancel: Cancel,
    /// The islands that begin finished, and spend nothing. They are numbered over all ranks.
    pub(crate) idle: BTreeSet<usize>,
}

/// How many cores this process may use.
pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
