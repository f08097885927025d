//! Reads the keys and tables of a config file.

use std::path::Path;
use std::sync::Arc;

use super::nearest::{nearest, unknown};
use super::run_keys::{MIGRATION_KEYS, STOP_KEYS};
use super::settings::unknown_key;
use super::spanned::{Raw, SpannedValue};
use super::{Config, IslandConfig};
use crate::Error;
use crate::engine::Budget;
use crate::parameters::is_expert;

const TOP_KEYS: [&str; 5] = ["seed", "budget", "stop", "migration", "island"];
const BUDGET_KEYS: [&str; 2] = ["evaluations", "seconds"];

/// Reads TOML, or the JSON of a result or of its `config` field.
pub(super) fn parse(text: &str, file: Option<&Arc<Path>>) -> Result<Config, Error> {
    if !text.trim_start().starts_with('{') {
        return interpret(&SpannedValue::from_toml(text, file)?);
    }
    let json: serde_json::Value = serde_json::from_str(text)
        .map_err(|error| Error::new(format!("not valid JSON: {error}")).at_line(error.line()))?;
    from_json(json.get("config").unwrap_or(&json), file)
}

/// A config in JSON is a stored plan. If it has no `delay`, its run had a delay of 0.
pub(super) fn from_json(
    json: &serde_json::Value,
    file: Option<&Arc<Path>>,
) -> Result<Config, Error> {
    let mut config = interpret(&SpannedValue::from_json(json, file))?;
    config.run.delay.get_or_insert(0);
    Ok(config)
}

fn interpret(document: &SpannedValue) -> Result<Config, Error> {
    let mut config = Config::default();
    for (key, spanned) in document.table("config")? {
        match key.as_str() {
            "seed" => config.seed = Some(spanned.whole(key, 0, u64::MAX)?),
            "budget" => config.budget = budget(spanned)?,
            "migration" => run_table(key, spanned, &MIGRATION_KEYS, &mut config)?,
            "stop" => run_table(key, spanned, &STOP_KEYS, &mut config)?,
            "island" => config.islands = islands(spanned)?,
            _ => return Err(misplaced(key, spanned, &TOP_KEYS)),
        }
    }
    Ok(config)
}

pub(crate) fn budget(table: &SpannedValue) -> Result<Option<Budget>, Error> {
    let (mut evaluations, mut seconds) = (None, None);
    for (key, spanned) in table.table("budget")? {
        match key.as_str() {
            "evaluations" => evaluations = Some(spanned.evaluations(key)?),
            "seconds" => seconds = Some(spanned.seconds(key)?),
            _ => return Err(misplaced(key, spanned, &BUDGET_KEYS)),
        }
    }
    Ok(Budget::of(evaluations, seconds))
}

fn run_table(
    name: &str,
    table: &SpannedValue,
    keys: &[&str],
    config: &mut Config,
) -> Result<(), Error> {
    for (key, spanned) in table.table(name)? {
        if !keys.contains(&key.as_str()) {
            return Err(misplaced(key, spanned, keys));
        }
        config.run.set(key, spanned)?;
    }
    Ok(())
}

fn islands(list: &SpannedValue) -> Result<Vec<IslandConfig>, Error> {
    match &list.raw {
        Raw::List(tables) if !tables.is_empty() => tables.iter().map(island).collect(),
        _ => Err(list.error("write each island as a table under `[[island]]`, with two brackets")),
    }
}

fn island(table: &SpannedValue) -> Result<IslandConfig, Error> {
    let mut parameters = table.table("island")?.to_vec();
    let mut take = |wanted: &str| {
        let place = parameters.iter().position(|(key, _)| key == wanted)?;
        Some(parameters.remove(place).1)
    };
    let count = take("count").map_or(Ok(1), |count| count.island_count("count"))?;
    let Some(algorithm) = take("algorithm") else {
        let is_misspelt = |key: &str| nearest(key, &["algorithm"]).is_some();
        return Err(match parameters.iter().find(|(key, _)| is_misspelt(key)) {
            Some((key, spanned)) => spanned.error(unknown("key", key, ["algorithm"])),
            None => table.error("this island has no `algorithm`"),
        });
    };
    Ok(IslandConfig {
        algorithm,
        count,
        parameters,
    })
}

/// The error for a key that is not among the `known` keys of its table. TOML puts a key into
/// whichever table came last, so the error says where the key belongs if another table has it.
pub(crate) fn misplaced(key: &str, spanned: &SpannedValue, known: &[&str]) -> Error {
    let home = match key {
        "seed" => "at the top, before the first table",
        "algorithm" | "count" => "under `[[island]]`",
        _ if known == TOP_KEYS && (key == "without" || key == "operators" || is_expert(key)) => {
            "under `[[island]]`, where `algorithm = \"default\"` names the default solver"
        }
        _ if BUDGET_KEYS.contains(&key) => "under `[budget]`",
        _ if MIGRATION_KEYS.contains(&key) => "under `[migration]`",
        _ if STOP_KEYS.contains(&key) => "under `[stop]`",
        _ => return spanned.error(unknown_key(key, known)),
    };
    spanned.error(format!("`{key}` belongs {home}"))
}
