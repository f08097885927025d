//! Reads the keys and tables of a config file.

use std::path::Path;

use super::Config;
use super::islands::IslandTable;
use super::keys::TABLES;
use super::spanned::SpannedValue;
use crate::Error;

const TOP_KEYS: [&str; 6] = ["seed", "islands", "budget", "stop", "migration", "island"];

/// Reads TOML, or the JSON of a result or of its `config` field.
pub(super) fn parse(text: &str, file: Option<&Path>) -> Result<Config, Error> {
    let document = SpannedValue::parse(text, file)?;
    let is_json = document.line.is_none();
    let of_result = document.get("config").filter(|_| is_json);
    let plan = of_result.unwrap_or(&document);
    let mut config = interpret(plan)?;
    // A stored plan is JSON with these keys. If it has no `delay`, it ran with a delay of 0.
    if is_json
        && ["seed", "budget", "migration", "island"]
            .iter()
            .all(|key| plan.get(key).is_some())
    {
        config.run.migration.delay.get_or_insert(0);
    }
    Ok(if of_result.is_some() {
        config.stored()
    } else {
        config
    })
}

fn interpret(document: &SpannedValue) -> Result<Config, Error> {
    let mut config = Config::default();
    for (key, value) in document.table_with("config", &TOP_KEYS)? {
        if let Some((_, keys)) = TABLES.iter().find(|(table, _)| table == key) {
            for (key, value) in value.table_with(key, keys)? {
                config.run.set(key, value)?;
            }
        } else if key == "island" {
            let tables = value.tables(key)?.iter().map(IslandTable::read);
            config.tables = tables.collect::<Result<_, _>>()?;
        } else {
            config.run.set(key, value)?;
        }
    }
    Ok(config)
}
