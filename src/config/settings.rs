//! From names and values to an algorithm with its checked settings.

use super::IslandConfig;
use super::document::misplaced;
use super::nearest::unknown;
use super::run_keys::run_keys;
use super::spanned::SpannedValue;
use crate::Error;
use crate::algorithms::{Algorithm, Settings};

pub(crate) fn find<'a>(known: &'a [Algorithm], name: &str) -> Result<&'a Algorithm, String> {
    let found = known.iter().find(|algorithm| algorithm.name == name);
    found.ok_or_else(|| {
        unknown(
            "algorithm",
            name,
            known.iter().map(|algorithm| algorithm.name),
        )
    })
}

/// A table's algorithm, with its defaults overridden by the table's values.
pub(super) fn settings_of<'a>(
    table: &IslandConfig,
    known: &'a [Algorithm],
) -> Result<(&'a Algorithm, Settings), Error> {
    let name = table.algorithm.text("algorithm")?;
    let algorithm = find(known, name).map_err(|cause| table.algorithm.error(cause))?;
    let mut settings = algorithm.defaults();
    for (key, spanned) in &table.parameters {
        if !set(algorithm, &mut settings, key, spanned)? {
            let keys: Vec<_> = parameter_names(algorithm).chain(["count"]).collect();
            let mut takers = known
                .iter()
                .filter(|other| parameter_names(other).any(|name| name == key));
            return Err(match takers.next() {
                Some(other) => spanned.error(format!(
                    "`{name}` has no parameter `{key}`, though `{}` has; its keys are {}",
                    other.name,
                    keys.join(", ")
                )),
                None => misplaced(key, spanned, &keys),
            });
        }
    }
    Ok((algorithm, settings))
}

fn parameter_names(algorithm: &Algorithm) -> impl Iterator<Item = &'static str> {
    algorithm.parameters.iter().map(|parameter| parameter.name)
}

/// Returns whether the algorithm has the key.
fn set(
    algorithm: &Algorithm,
    settings: &mut Settings,
    key: &str,
    spanned: &SpannedValue,
) -> Result<bool, Error> {
    let Some(place) = parameter_names(algorithm).position(|name| name == key) else {
        return Ok(false);
    };
    settings.0[place].1 = spanned.value_of(&algorithm.parameters[place])?;
    Ok(true)
}

/// Returns whether an island has the key, which a key of the whole run need not be.
pub(super) fn set_everywhere(
    kinds: &mut [(&Algorithm, Settings)],
    key: &str,
    spanned: &SpannedValue,
) -> Result<bool, Error> {
    let mut taken = false;
    for (algorithm, settings) in kinds.iter_mut() {
        taken |= set(algorithm, settings, key, spanned)?;
    }
    if taken || run_keys().any(|known| known == key) {
        return Ok(taken);
    }
    let keys = kinds
        .iter()
        .flat_map(|(algorithm, _)| parameter_names(algorithm));
    Err(Error::unknown_key(format!(
        "no island has this setting: {}",
        unknown("key", key, keys.chain(run_keys()))
    )))
}
