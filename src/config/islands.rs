//! An `[[island]]` table: finds its algorithm by name, and checks the values of its parameters.

use super::keys::{misplaced, override_keys};
use super::spanned::{Raw, Setting, SpannedValue};
use crate::Error;
use crate::algorithm::Algorithm;
use crate::nearest::{nearest, unknown};
use crate::parameters::{Parameter, Settings};

/// The name that stands for the default solver wherever an algorithm can be named.
pub(crate) const DEFAULT_NAME: &str = "default";
/// The algorithms that the default solver's islands take in turn.
pub(crate) const DEFAULT_ALGORITHMS: [&str; 2] = ["anneal-tours", "anneal"];
/// An override such as `stop.target` could not reach an island with one of these names.
const RESERVED_NAMES: [&str; 4] = ["budget", "migration", "stop", "sweep"];

/// The algorithms that `name` stands for: one, or those of the default solver.
pub(crate) fn find<'a>(known: &'a [Algorithm], name: &str) -> Result<Vec<&'a Algorithm>, String> {
    let named = |name: &str| known.iter().find(|algorithm| algorithm.name == name);
    match named(name) {
        Some(algorithm) => Ok(vec![algorithm]),
        None if name == DEFAULT_NAME => {
            Ok(DEFAULT_ALGORITHMS.into_iter().flat_map(named).collect())
        }
        None => {
            let names = known.iter().map(|algorithm| algorithm.name);
            Err(unknown("algorithm", name, names.chain([DEFAULT_NAME])))
        }
    }
}

/// One `[[island]]` table, as it was written.
#[derive(Clone, Debug)]
pub(super) struct IslandTable {
    pub(super) algorithm: SpannedValue,
    pub(super) name: Option<String>,
    pub(super) count: usize,
    parameters: Vec<Setting>,
    /// See [`Config::stored`](super::Config::stored).
    pub(super) is_stored: bool,
}

impl IslandTable {
    pub(super) fn of(algorithm: &str) -> Self {
        Self {
            algorithm: SpannedValue::new(Raw::Text(algorithm.trim().into())),
            name: None,
            count: 1,
            parameters: Vec::new(),
            is_stored: false,
        }
    }

    pub(super) fn algorithm(&self) -> &str {
        self.algorithm.text("algorithm").unwrap_or_default()
    }

    pub(super) fn read(table: &SpannedValue) -> Result<Self, Error> {
        let mut island = Self::of("");
        for (key, value) in table.settings("island")? {
            match key.as_str() {
                "algorithm" => island.algorithm = value,
                "count" => island.count = value.island_count(&key)?,
                "name" if RESERVED_NAMES.contains(&value.text(&key)?) => {
                    return Err(value.must_be(&key, "another word than a table's name"));
                }
                "name" => island.name = Some(value.text(&key)?.into()),
                _ => island.parameters.push((key, value)),
            }
        }
        if table.get("algorithm").is_some() {
            return Ok(island);
        }
        let is_misspelt = |(key, _): &&Setting| nearest(key, &["algorithm"]).is_some();
        Err(match island.parameters.iter().find(is_misspelt) {
            Some((key, value)) => value.error(unknown("key", key, ["algorithm"])),
            None => table.error("this island has no `algorithm`"),
        })
    }
}

/// A table with a checked value for each parameter.
pub(super) struct Member<'a> {
    pub(super) table: &'a IslandTable,
    /// The algorithms that its islands take in turn. They all have the same parameters.
    pub(super) algorithms: Vec<&'a Algorithm>,
    pub(super) settings: Settings,
}

impl<'a> Member<'a> {
    /// What a stored table names and this release does not have is added to `dropped`.
    pub(super) fn new(
        table: &'a IslandTable,
        known: &'a [Algorithm],
        dropped: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let algorithms = find(known, table.algorithm.text("algorithm")?);
        let algorithms = algorithms.map_err(|cause| table.algorithm.error(cause))?;
        let mut member = Self {
            table,
            settings: algorithms[0].defaults(),
            algorithms,
        };
        for (key, value) in &table.parameters {
            if table.is_stored {
                member.set_stored(key, value.clone(), dropped);
            } else if !member.set(key, value)? {
                return Err(member.no_such_parameter(key, value, known));
            }
        }
        Ok(member)
    }

    pub(super) fn parameter(&self, key: &str) -> Option<&'a Parameter> {
        self.algorithms[0].parameter(key)
    }

    fn keys(&self) -> impl Iterator<Item = &'static str> {
        self.settings.0.iter().map(|&(key, _)| key)
    }

    /// Returns whether the algorithm has the parameter `key`.
    fn set(&mut self, key: &str, value: &SpannedValue) -> Result<bool, Error> {
        let Some(place) = self.keys().position(|known| known == key) else {
            return Ok(false);
        };
        self.settings.0[place].1 = value.value_of(&self.algorithms[0].parameters[place])?;
        Ok(true)
    }

    /// Sets as much of a stored value as this release can take.
    fn set_stored(&mut self, key: &str, mut value: SpannedValue, dropped: &mut Vec<String>) {
        let choices = self.parameter(key).and_then(Parameter::list_choices);
        if let (Raw::List(members), Some(choices)) = (&mut value.raw, choices) {
            let is_gone = |member: &mut SpannedValue| {
                !(choices.iter()).any(|&(choice, _)| member.text(key) == Ok(choice))
            };
            let gone = members.extract_if(.., is_gone);
            dropped.extend(gone.map(|member| format!("{} in `{key}`", member.raw)));
        }
        if self.set(key, &value) != Ok(true) {
            dropped.push(format!("`{key}`"));
        }
    }

    /// Its name, or else its algorithm as the table names it.
    fn label(&self) -> &'a str {
        (self.table.name.as_deref()).unwrap_or(self.table.algorithm())
    }

    /// `key` without this member's label in front, as in `bold.mu`, if it has that.
    pub(super) fn own_key<'k>(&self, key: &'k str) -> Option<&'k str> {
        key.strip_prefix(self.label())?.strip_prefix('.')
    }

    fn no_such_parameter(&self, key: &str, value: &SpannedValue, known: &[Algorithm]) -> Error {
        let keys = Vec::from_iter(self.keys().chain(["name", "count"]));
        match known.iter().find(|other| other.parameter(key).is_some()) {
            Some(other) => value.error(format!(
                "`{}` has no parameter `{key}`, though `{}` has; its keys are {}",
                self.algorithms[0].name,
                other.name,
                keys.join(", ")
            )),
            None => misplaced(key, value, &keys),
        }
    }
}

/// Sets `key` on every member that has it, and returns whether any has. If none has, it must be a
/// key of the whole run.
///
/// Algorithms may offer different choices for a list, as they do for `operators`. A list that only
/// some of them can take is set on those, and the others add a line to `warnings`.
pub(super) fn set_everywhere(
    members: &mut [Member],
    (key, value): &Setting,
    neighbouring_keys: &[&'static str],
    warnings: &mut Vec<String>,
) -> Result<bool, Error> {
    let (mut is_taken, mut refusals) = (false, Vec::new());
    for member in members.iter_mut() {
        let key = member.own_key(key).unwrap_or(key);
        let choices = member.parameter(key).and_then(Parameter::list_choices);
        match (member.set(key, value), choices) {
            (Ok(has_key), _) => is_taken |= has_key,
            (Err(error), Some(all)) => refusals.push((all.len(), member.algorithms[0].name, error)),
            (Err(error), None) => return Err(error),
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
    } else if override_keys().any(|known| known == key) {
        return Ok(false);
    }
    let own = members.iter().find_map(|member| member.own_key(key));
    let cause = if let (None, Some((name, _))) = (own, key.split_once('.')) {
        let labels = Vec::from_iter(members.iter().map(Member::label));
        let names = [&labels, neighbouring_keys].concat();
        format!("in `{key}`: {}", unknown("name", name, names))
    } else {
        let keys = members.iter().flat_map(Member::keys).chain(override_keys());
        let keys = keys.chain(neighbouring_keys.iter().copied());
        unknown("key", own.unwrap_or(key), keys)
    };
    Err(value.error(format!("no island has this setting: {cause}")))
}

/// A warning for each parameter that was set and that no island reads. A parameter counts as set if
/// it is among the `overrides` or differs from its default, because a stored plan spells out defaults.
pub(super) fn unread_parameters(members: &[Member], overrides: &[Setting]) -> Vec<String> {
    let mut warnings = Vec::new();
    for member in members {
        let algorithm = member.algorithms[0];
        for (parameter, (key, value)) in algorithm.parameters.iter().zip(&member.settings.0) {
            let names_it = |(set, _): &Setting| member.own_key(set).unwrap_or(set) == *key;
            let reads_it = |other: &Member| {
                let is_read = |own: &Parameter| own.why_unread(&other.settings).is_none();
                other.settings.get(key) == Some(value) && other.parameter(key).is_some_and(is_read)
            };
            if let Some(reason) = parameter.why_unread(&member.settings)
                && (*value != parameter.default || overrides.iter().any(names_it))
                && !members.iter().any(reads_it)
            {
                warnings.push(format!(
                    "`{key}` has no effect on {}: {reason}; change that, or leave it out",
                    algorithm.name
                ));
            }
        }
    }
    warnings
}
