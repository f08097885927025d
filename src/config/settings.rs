//! Finds an island's algorithm by name, and checks the values that are given for its parameters.

use super::document::misplaced;
use super::nearest::{nearest, unknown};
use super::run_keys::run_keys;
use super::spanned::SpannedValue;
use super::{IslandConfig, default};
use crate::Error;
use crate::algorithm::Algorithm;
use crate::parameters::{Parameter, Settings};
use crate::parameters::{Value, is_expert};

/// The algorithms that `name` stands for: one, or those of the default solver.
pub(crate) fn find<'a>(known: &'a [Algorithm], name: &str) -> Result<Vec<&'a Algorithm>, String> {
    let named = |name: &str| known.iter().find(|algorithm| algorithm.name == name);
    match named(name) {
        Some(algorithm) => Ok(vec![algorithm]),
        None if name == default::NAME => {
            Ok(default::ALGORITHMS.into_iter().filter_map(named).collect())
        }
        None => {
            let names = known.iter().map(|algorithm| algorithm.name);
            Err(unknown("algorithm", name, names.chain([default::NAME])))
        }
    }
}

/// An algorithm with a checked value for each of its parameters. Several islands may share one.
pub(super) struct IslandKind<'a> {
    pub(super) algorithm: &'a Algorithm,
    pub(super) settings: Settings,
}

impl<'a> IslandKind<'a> {
    /// One kind for each algorithm that `table` stands for, with the table's values.
    pub(super) fn all_of(table: &IslandConfig, known: &'a [Algorithm]) -> Result<Vec<Self>, Error> {
        let name = table.algorithm.text("algorithm")?;
        let algorithms = find(known, name).map_err(|cause| table.algorithm.error(cause))?;
        let kind = |algorithm: &'a Algorithm| {
            let settings = algorithm.defaults();
            let mut kind = Self {
                algorithm,
                settings,
            };
            for (key, spanned) in &table.parameters {
                if !kind.set(key, spanned)? {
                    return Err(no_such_parameter(algorithm, key, spanned, known));
                }
            }
            Ok(kind)
        };
        algorithms.into_iter().map(kind).collect()
    }

    /// Each parameter with its value.
    pub(super) fn values(&self) -> impl Iterator<Item = (&Parameter, &Value)> {
        let values = self.settings.0.iter().map(|(_, value)| value);
        self.algorithm.parameters.iter().zip(values)
    }

    /// Returns whether the algorithm has the parameter `key`, or has retired it.
    fn set(&mut self, key: &str, spanned: &SpannedValue) -> Result<bool, Error> {
        let Some(place) = parameter_names(self.algorithm).position(|name| name == key) else {
            return Ok(self.algorithm.retired.contains(&key));
        };
        self.settings.0[place].1 = spanned.value_of(&self.algorithm.parameters[place])?;
        Ok(true)
    }
}

/// Sets `key` on every kind of island that has it, and returns whether any has. If none has, it must
/// be a key of the whole run.
///
/// Algorithms may offer different choices for a list, as they do for `operators`. A list that only
/// some of them can take is set on those, and the others add a line to `warnings`.
pub(super) fn set_everywhere(
    kinds: &mut [IslandKind],
    key: &str,
    spanned: &SpannedValue,
    warnings: &mut Vec<String>,
) -> Result<bool, Error> {
    let (mut is_taken, mut refusals) = (false, Vec::new());
    for kind in kinds.iter_mut() {
        match kind.set(key, spanned) {
            Ok(has_key) => is_taken |= has_key,
            Err(error) => match kind
                .algorithm
                .parameter(key)
                .and_then(Parameter::list_choices)
            {
                Some(choices) => refusals.push((choices.len(), kind.algorithm.name, error)),
                None => return Err(error),
            },
        }
    }
    if is_taken {
        warnings.extend(refusals.iter().map(|(_, name, _)| {
            format!("`{key}` has no effect on {name}, which cannot take this list; see `skerry algorithms {name}`")
        }));
        return Ok(true);
    }
    // The algorithm with the most choices is the likeliest to know what was meant.
    if let Some((.., error)) = refusals.into_iter().max_by_key(|&(choices, ..)| choices) {
        return Err(error);
    } else if run_keys().any(|known| known == key) {
        return Ok(false);
    }
    let parameters = kinds
        .iter()
        .flat_map(|kind| parameter_names(kind.algorithm));
    let cause = unknown_key(key, &Vec::from_iter(parameters.chain(run_keys())));
    Err(Error::unknown_key(format!(
        "no island has this setting: {cause}"
    )))
}

fn parameter_names(algorithm: &Algorithm) -> impl Iterator<Item = &'static str> {
    algorithm.parameters.iter().map(|parameter| parameter.name)
}

fn no_such_parameter(
    algorithm: &Algorithm,
    key: &str,
    spanned: &SpannedValue,
    known: &[Algorithm],
) -> Error {
    let mut keys = Vec::from_iter(parameter_names(algorithm).chain(["count"]));
    let Some(other) = known.iter().find(|other| other.parameter(key).is_some()) else {
        return misplaced(key, spanned, &keys);
    };
    keys.retain(|key| !is_expert(key));
    spanned.error(format!(
        "`{}` has no parameter `{key}`, though `{}` has; its keys are {}",
        algorithm.name,
        other.name,
        keys.join(", ")
    ))
}

/// Says that `key` is not among the `known` keys. Expert keys are suggested, but too many to list.
pub(super) fn unknown_key(key: &str, known: &[&str]) -> String {
    let (expert, ordinary): (Vec<&str>, Vec<&str>) = known.iter().partition(|key| is_expert(key));
    match nearest(key, &ordinary).or_else(|| {
        let prefixed = format!("expert.{key}");
        let exact = expert.iter().copied().find(|&name| name == prefixed);
        exact.or_else(|| nearest(key, &expert))
    }) {
        Some(meant) => format!("unknown key `{key}`; did you mean `{meant}`?"),
        None if is_expert(key) => {
            format!("unknown key `{key}`; `skerry algorithms NAME --expert` lists the expert keys")
        }
        None => unknown("key", key, ordinary),
    }
}
