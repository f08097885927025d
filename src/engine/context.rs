//! What all islands of a run have in common.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::budget::Counter;
use super::cache::SharedCache;
use super::control::Control;
use super::{Budget, EarlyStop, IslandProgress, Migration};

pub(super) struct RunContext {
    pub(super) seed: u64,
    pub(super) budget: Budget,
    pub(super) stop: EarlyStop,
    pub(super) migration: Migration,
    /// The islands of all ranks that are not idle.
    pub(super) working_islands: usize,
    pub(super) counter: Counter,
    pub(super) control: Control,
    pub(super) shared: SharedCache,
    /// Each island's state after its last turn.
    pub(super) progress: Vec<Mutex<IslandProgress>>,
}

impl RunContext {
    pub(super) fn migrates(&self) -> bool {
        self.migration.connects(self.working_islands)
    }

    pub(super) fn progress_of(&self, island: usize) -> MutexGuard<'_, IslandProgress> {
        (self.progress[island].lock()).unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn read_progress(&self) -> Vec<IslandProgress> {
        let read = |island| self.progress_of(island).clone();
        (0..self.progress.len()).map(read).collect()
    }
}
