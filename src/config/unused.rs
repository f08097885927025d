//! Warnings for keys that are set and change nothing.

use super::run_keys::MIGRATION_KEYS;
use super::settings::IslandKind;
use super::spanned::SpannedValue;
use crate::engine::{Budget, Migration, Topology};

/// A warning if `key` is a key of `[migration]` and has no effect on this run.
pub(super) fn of_migration(
    key: &str,
    migration: Migration,
    budget: Budget,
    kinds: &[IslandKind],
    islands: usize,
) -> Option<String> {
    let is_off = migration.topology == Topology::None;
    let reason = if !MIGRATION_KEYS.contains(&key) || (is_off && key == "topology") {
        return None;
    } else if is_off {
        "`topology` is none; choose another, or leave it out"
    } else if islands == 1 {
        "one island has no migration; ask for more islands, or leave it out"
    } else if key == "delay" && budget.seconds.is_some() {
        "under a time limit no island waits anyway; leave it out"
    } else if key == "policy" && kinds.iter().all(|kind| kind.algorithm.handles_migrants) {
        "every island's algorithm has its own rule for migrants; leave it out"
    } else {
        return None;
    };
    Some(format!("`{key}` has no effect: {reason}"))
}

/// A warning for each of the `given` keys that an island's algorithm has retired.
pub(super) fn of_retired<'a>(
    kinds: &[IslandKind],
    given: impl Iterator<Item = &'a (String, SpannedValue)>,
) -> impl Iterator<Item = String> {
    given
        .map(|(key, _)| key.as_str())
        .filter(|key| {
            kinds
                .iter()
                .any(|kind| kind.algorithm.retired.contains(key))
        })
        .map(|key| format!("`{key}` has no effect: this release no longer has it; leave it out"))
}

/// A warning for each parameter that was set and that no island reads. A parameter counts as set if
/// it is among the `overrides` or differs from its default, because a stored plan spells out defaults.
pub(super) fn of_parameters(
    kinds: &[IslandKind],
    overrides: &[(String, SpannedValue)],
) -> Vec<String> {
    let mut warnings = Vec::new();
    for kind in kinds {
        for (parameter, value) in kind.values() {
            let key = parameter.name;
            let is_set = *value != parameter.default || overrides.iter().any(|(set, _)| set == key);
            let reads_it = |other: &IslandKind| {
                other.settings.get(key) == Some(value)
                    && (other.algorithm.parameter(key))
                        .is_some_and(|parameter| parameter.why_unread(&other.settings).is_none())
            };
            if let Some(reason) = parameter.why_unread(&kind.settings)
                && is_set
                && !kinds.iter().any(reads_it)
            {
                let name = kind.algorithm.name;
                warnings.push(format!(
                    "`{key}` has no effect on {name}: {reason}; change that, or leave it out"
                ));
            }
        }
    }
    warnings
}
