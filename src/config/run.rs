//! The keys that belong to a whole run, and not to an island.

use serde::Serialize;

use super::spanned::{Raw, SpannedValue};
use crate::Error;
use crate::engine::{
    Budget, EarlyStop, MAX_DELAY, MAX_FULLY_CONNECTED, Migration, MigrationPolicy, Topology,
};

/// An island's evaluations between migrations, in a run with the default solver.
const DEFAULT_SOLVERS_INTERVAL: u64 = 25_000;
/// The migration's `delay` in any run that has only an evaluation budget and sets no delay.
const DEFAULT_DELAY: u32 = 2;

/// The value of `islands`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum IslandCount {
    Cores,
    #[serde(untagged)]
    Exactly(usize),
}

/// The values that a config gives for the keys of the run. It serialises as they are written.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct RunSettings {
    pub(super) seed: Option<u64>,
    pub(super) islands: Option<IslandCount>,
    pub(super) budget: Option<Budget>,
    #[serde(skip_serializing_if = "EarlyStop::is_never")]
    pub(super) stop: EarlyStop,
    pub(super) migration: MigrationSettings,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct MigrationSettings {
    pub(super) topology: Option<Topology>,
    interval: Option<u64>,
    pub(super) delay: Option<u32>,
    policy: Option<MigrationPolicy>,
}

impl RunSettings {
    /// `key` must be `seed`, `islands`, or a key of one of the run's tables.
    pub(super) fn set(&mut self, key: &str, value: &SpannedValue) -> Result<(), Error> {
        let (migration, stop) = (&mut self.migration, &mut self.stop);
        match key {
            "seed" => self.seed = Some(value.whole(key, 0, u64::MAX)?),
            "islands" => self.islands = Some(island_count(value)?),
            "evaluations" | "seconds" => value.limit(key, &mut self.budget)?,
            "topology" => migration.topology = Some(value.variant(key)?),
            "interval" => migration.interval = Some(value.evaluations(key)?),
            "delay" => migration.delay = Some(value.whole(key, 0, MAX_DELAY.into())? as u32),
            "policy" => migration.policy = Some(value.variant(key)?),
            "target" => stop.target = Some(value.number(key, "a number", |_| true)?),
            "stall_evaluations" => stop.stall_evaluations = Some(value.evaluations(key)?),
            "stall_seconds" => stop.stall_seconds = Some(value.seconds(key)?),
            _ => unreachable!("`{key}` is no key of a run"),
        }
        Ok(())
    }

    /// The migration among so many `islands`, with defaults for the keys that are left out.
    pub(super) fn migration(&self, has_default_solver: bool, islands: usize) -> Migration {
        let mut migration = match (has_default_solver, islands > MAX_FULLY_CONNECTED) {
            (true, true) => Migration::new(Topology::Sparse, DEFAULT_SOLVERS_INTERVAL),
            (true, false) => Migration::new(Topology::Complete, DEFAULT_SOLVERS_INTERVAL),
            (false, _) => Migration::default(),
        };
        let given = self.migration;
        migration.topology = given.topology.unwrap_or(migration.topology);
        migration.interval = given.interval.unwrap_or(migration.interval);
        migration.policy = given.policy.unwrap_or(migration.policy);
        let is_timed = self.budget.unwrap_or_default().seconds.is_some();
        let has_rounds = !is_timed && migration.connects(islands);
        migration.delay = has_rounds.then_some(given.delay.unwrap_or(DEFAULT_DELAY));
        migration
    }
}

fn island_count(value: &SpannedValue) -> Result<IslandCount, Error> {
    match &value.raw {
        Raw::Text(word) if word == "cores" => Ok(IslandCount::Cores),
        Raw::Text(_) => Err(value.must_be("islands", "a whole number or \"cores\"")),
        _ => value.island_count("islands").map(IslandCount::Exactly),
    }
}
