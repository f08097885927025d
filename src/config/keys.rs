//! Which table of a config each key of the run belongs to.

use super::spanned::SpannedValue;
use crate::Error;
use crate::nearest::unknown;

/// Each table of a config file, with its keys.
pub(super) const TABLES: [(&str, &[&str]); 3] = [
    ("budget", &["evaluations", "seconds"]),
    ("migration", &["topology", "interval", "delay", "policy"]),
    ("stop", &["target", "stall_evaluations", "stall_seconds"]),
];

/// The table that has `key`, if one has.
pub(super) fn table_of(key: &str) -> Option<&'static str> {
    let (table, _) = TABLES.into_iter().find(|(_, keys)| keys.contains(&key))?;
    Some(table)
}

/// The keys of the run that an override can set.
pub(super) fn override_keys() -> impl Iterator<Item = &'static str> {
    let in_tables = TABLES[1..]
        .iter()
        .flat_map(|(_, keys)| keys.iter().copied());
    ["islands"].into_iter().chain(in_tables)
}

/// Strips the table's name from a key such as `migration.delay`, and leaves any other key as it is.
pub(crate) fn without_table(key: &str) -> &str {
    match key.split_once('.') {
        Some((table @ ("migration" | "stop"), bare)) if table_of(bare) == Some(table) => bare,
        _ => key,
    }
}

/// The error for a key that is not among the `known` keys of its table. TOML puts a key into
/// whichever table came last, so the error says where the key belongs if another table has it.
pub(super) fn misplaced(key: &str, value: &SpannedValue, known: &[&str]) -> Error {
    let home = match (key, table_of(key)) {
        (_, Some(table)) => format!("under `[{table}]`"),
        ("seed", _) => "at the top, before the first table".into(),
        ("islands", _) => "at the top of a config, or under a study's `[[entrant]]`".into(),
        ("algorithm" | "count" | "without" | "operators", _) => {
            "under `[[island]]`, where `algorithm = \"default\"` names the default solver".into()
        }
        _ => return value.error(unknown("key", key, known.iter().copied())),
    };
    value.error(format!("`{key}` belongs {home}"))
}
