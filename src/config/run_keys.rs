//! The keys that belong to a whole run: those of `[migration]` and `[stop]`.

use super::spanned::SpannedValue;
use crate::Error;
use crate::engine::{EarlyStop, MAX_DELAY, MigrationPolicy, Topology};

pub(super) const MIGRATION_KEYS: [&str; 4] = ["topology", "interval", "delay", "policy"];
pub(super) const STOP_KEYS: [&str; 3] = ["target", "stall_evaluations", "stall_seconds"];

/// The keys of [`Config::set`](super::Config::set) that belong to the run, not to an algorithm.
pub(super) fn run_keys() -> impl Iterator<Item = &'static str> {
    ["islands"]
        .into_iter()
        .chain(MIGRATION_KEYS)
        .chain(STOP_KEYS)
}

/// Strips the table's name from a key such as `migration.delay`. Returns none for any other key.
pub(super) fn without_table(key: &str) -> Option<&str> {
    match key.split_once('.')? {
        ("migration", key) if MIGRATION_KEYS.contains(&key) => Some(key),
        ("stop", key) if STOP_KEYS.contains(&key) => Some(key),
        _ => None,
    }
}

const TOPOLOGIES: [(&str, Topology); 5] = [
    ("ring", Topology::Ring),
    ("complete", Topology::Complete),
    ("sparse", Topology::Sparse),
    ("star", Topology::Star),
    ("none", Topology::None),
];
const POLICIES: [(&str, MigrationPolicy); 2] = [
    ("replace", MigrationPolicy::Replace),
    ("recombine", MigrationPolicy::Recombine),
];

/// The values that a config gives for the keys of the run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RunSettings {
    pub(super) topology: Option<Topology>,
    pub(super) interval: Option<u64>,
    pub(super) delay: Option<u32>,
    pub(super) policy: Option<MigrationPolicy>,
    pub(super) stop: EarlyStop,
}

impl RunSettings {
    /// `key` must be one of [`MIGRATION_KEYS`] and [`STOP_KEYS`].
    pub(super) fn set(&mut self, key: &str, value: &SpannedValue) -> Result<(), Error> {
        match key {
            "topology" => self.topology = Some(value.choice(key, &TOPOLOGIES)?),
            "interval" => self.interval = Some(value.evaluations(key)?),
            "delay" => self.delay = Some(value.whole(key, 0, MAX_DELAY.into())? as u32),
            "policy" => self.policy = Some(value.choice(key, &POLICIES)?),
            "target" => {
                let target = value
                    .number()
                    .ok_or_else(|| value.must_be(key, "a number"))?;
                self.stop.target = Some(target);
            }
            "stall_evaluations" => self.stop.stall_evaluations = Some(value.evaluations(key)?),
            "stall_seconds" => self.stop.stall_seconds = Some(value.seconds(key)?),
            _ => unreachable!("`{key}` is no key of a run"),
        }
        Ok(())
    }
}
