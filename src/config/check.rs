//! Checks the type and the range of a value that the user gave.

use std::path::Path;

use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeOwned};

use super::keys::misplaced;
use super::spanned::{Raw, Setting, SpannedValue};
use crate::Error;
use crate::engine::Budget;
use crate::nearest::unknown;
use crate::parameters::{Allowed, Parameter, Value};

/// The most islands of one solve.
pub(crate) const MAX_ISLANDS: usize = 1024;
/// The largest count that TOML can hold.
const MAX_EVALUATIONS: u64 = i64::MAX as u64;

impl SpannedValue {
    /// A whole number from `least` to `most`. A real without a fraction, such as `1e6`, counts as one.
    pub(crate) fn whole(&self, key: &str, least: u64, most: u64) -> Result<u64, Error> {
        let number = match self.raw {
            Raw::Integer(number) => Some(number),
            Raw::Real(number) if number.fract() == 0.0 => Some(number as i128),
            _ => None,
        };
        let number = number.and_then(|number| u64::try_from(number).ok());
        number
            .filter(|number| (least..=most).contains(number))
            .ok_or_else(|| self.must_be(key, describe(&Allowed::Whole { least, most })))
    }

    pub(super) fn evaluations(&self, key: &str) -> Result<u64, Error> {
        self.whole(key, 1, MAX_EVALUATIONS)
    }

    pub(crate) fn island_count(&self, key: &str) -> Result<usize, Error> {
        self.whole(key, 1, MAX_ISLANDS as u64)
            .map(|count| count as usize)
    }

    pub(crate) fn seconds(&self, key: &str) -> Result<f64, Error> {
        self.number(key, "a number above 0", |seconds| seconds > 0.0)
    }

    /// Adds the limit `key` to a `budget`.
    pub(crate) fn limit(&self, key: &str, budget: &mut Option<Budget>) -> Result<(), Error> {
        let (evaluations, seconds) = budget.map_or((None, None), |it| (it.evaluations, it.seconds));
        *budget = match key {
            "evaluations" => Budget::of(Some(self.evaluations(key)?), seconds),
            "seconds" => Budget::of(evaluations, Some(self.seconds(key)?)),
            _ => return Err(misplaced(key, self, &["evaluations", "seconds"])),
        };
        Ok(())
    }

    /// The variant of an enum that serde knows by this name.
    pub(super) fn variant<T: DeserializeOwned>(&self, key: &str) -> Result<T, Error> {
        let name = self.text(key)?;
        T::deserialize(StrDeserializer::new(name))
            .map_err(|Variants(known)| self.unknown_value(key, name, known))
    }

    pub(crate) fn text(&self, key: &str) -> Result<&str, Error> {
        match &self.raw {
            Raw::Text(text) if !text.is_empty() => Ok(text),
            _ => Err(self.must_be(key, "a name in quotes")),
        }
    }

    pub(crate) fn table(&self, key: &str) -> Result<&[Setting], Error> {
        match &self.raw {
            Raw::Table(entries) => Ok(entries),
            _ => Err(self.must_be(key, "a table")),
        }
    }

    /// A table whose keys are all `known`.
    pub(crate) fn table_with(&self, key: &str, known: &[&str]) -> Result<&[Setting], Error> {
        let entries = self.table(key)?;
        match entries
            .iter()
            .find(|(key, _)| !known.contains(&key.as_str()))
        {
            Some((key, value)) => Err(misplaced(key, value, known)),
            None => Ok(entries),
        }
    }

    /// A table's values, with those of the tables inside it under dotted keys.
    pub(crate) fn settings(&self, key: &str) -> Result<Vec<Setting>, Error> {
        let entries = self.table(key)?.iter();
        Ok(entries
            .flat_map(|(key, value)| value.flattened(key))
            .collect())
    }

    /// The value of `key`, if this is a table that has one.
    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        let (_, value) = self.table(key).ok()?.iter().find(|(own, _)| own == key)?;
        Some(value)
    }

    /// The tables under `[[key]]`.
    pub(crate) fn tables(&self, key: &str) -> Result<&[Self], Error> {
        self.list().ok_or_else(|| {
            self.error(format!(
                "write each {key} as a table under `[[{key}]]`, with two brackets"
            ))
        })
    }

    /// The members, if this is a list that has some.
    pub(crate) fn list(&self) -> Option<&[Self]> {
        match &self.raw {
            Raw::List(members) if !members.is_empty() => Some(members),
            _ => None,
        }
    }

    pub(super) fn value_of(&self, parameter: &Parameter) -> Result<Value, Error> {
        let key = parameter.name;
        let wanted = describe(&parameter.allowed);
        match parameter.allowed {
            Allowed::Whole { least, most } => self.whole(key, least, most).map(Value::Whole),
            Allowed::Real { least, most } => {
                (self.number(key, &wanted, |it| (least..=most).contains(&it))).map(Value::Real)
            }
            Allowed::OneOf(names) => self.one_of(key, names).map(Value::Text),
            Allowed::List {
                ref choices,
                may_be_empty,
            } => {
                let names = names_of(choices);
                let members = (self.members())
                    .filter(|members| may_be_empty || !members.is_empty())
                    .ok_or_else(|| self.must_be(key, wanted))?;
                let members = members.iter().map(|member| member.one_of(key, &names));
                members.collect::<Result<_, _>>().map(Value::List)
            }
            Allowed::Program => self.program(key).map(Value::Text),
        }
    }

    /// A finite number that `is_allowed`. `wanted` says in words which those are.
    pub(super) fn number(
        &self,
        key: &str,
        wanted: &str,
        is_allowed: impl Fn(f64) -> bool,
    ) -> Result<f64, Error> {
        match self.raw {
            Raw::Integer(number) if is_allowed(number as f64) => Ok(number as f64),
            Raw::Real(number) if number.is_finite() && is_allowed(number) => Ok(number),
            _ => Err(self.must_be(key, wanted)),
        }
    }

    fn one_of(&self, key: &str, names: &[&str]) -> Result<String, Error> {
        match &self.raw {
            Raw::Text(text) if names.contains(&text.as_str()) => Ok(text.clone()),
            Raw::Text(text) => Err(self.unknown_value(key, text, names)),
            _ => Err(self.must_be(key, format!("one of {}", names.join(", ")))),
        }
    }

    fn unknown_value(&self, key: &str, value: &str, known: &[&str]) -> Error {
        let what = format!("`{key}` value");
        self.error(unknown(&what, value, known.iter().copied()))
    }

    /// A list's members. A flag may spell them `topo,rain` or `[topo,rain]`, and none as empty text.
    fn members(&self) -> Option<Vec<SpannedValue>> {
        let member = |name: &str| Self {
            raw: Raw::Text(name.into()),
            ..self.clone()
        };
        match &self.raw {
            Raw::List(members) => Some(members.clone()),
            Raw::Text(text) => {
                let names = text.trim_matches(['[', ']']).split(',').map(str::trim);
                Some(names.filter(|name| !name.is_empty()).map(member).collect())
            }
            _ => None,
        }
    }

    /// A path becomes absolute, so that the resolved config means the same from any folder.
    fn program(&self, key: &str) -> Result<String, Error> {
        let program = self.text(key)?;
        if !program.contains(std::path::is_separator) {
            return Ok(program.into());
        }
        let folder = self.file.as_deref().and_then(Path::parent);
        let path = std::path::absolute(folder.unwrap_or(Path::new("")).join(program));
        Ok(path
            .map_err(|error| self.error(error))?
            .to_string_lossy()
            .into())
    }
}

/// The names that serde would have taken in place of one that it does not know.
#[derive(Debug, thiserror::Error)]
#[error("expected one of {0:?}")]
struct Variants(&'static [&'static str]);

impl de::Error for Variants {
    fn custom<T>(_: T) -> Self {
        Self(&[])
    }

    fn unknown_variant(_: &str, expected: &'static [&'static str]) -> Self {
        Self(expected)
    }
}

fn names_of<T>(choices: &[(&'static str, T)]) -> Vec<&'static str> {
    choices.iter().map(|&(name, _)| name).collect()
}

/// What a parameter allows, in words.
pub(crate) fn describe(allowed: &Allowed) -> String {
    match allowed {
        Allowed::Whole { least, most } => format!("a whole number from {least} to {most}"),
        Allowed::Real { least, most } if *most > 1e9 => {
            format!("a number from {least} to {most:e}")
        }
        Allowed::Real { least, most } => format!("a number from {least} to {most}"),
        Allowed::OneOf(names) => format!("one of {}", names.join(", ")),
        Allowed::List { choices, .. } if choices.is_empty() => {
            "an empty list, as this program has nothing to choose from".into()
        }
        Allowed::List {
            choices,
            may_be_empty,
        } => {
            let count = if *may_be_empty { "any" } else { "one or more" };
            format!("a list of {count} of {}", names_of(choices).join(", "))
        }
        Allowed::Program => "a program's name or path".into(),
    }
}

/// Reads a count of evaluations as a flag spells it: `1000000`, `1_000_000` or `1e6`.
pub(crate) fn parse_evaluations(text: &str) -> Result<u64, Error> {
    SpannedValue::from_flag(text).evaluations("evaluations")
}

/// Reads a time span as a flag spells it.
pub(crate) fn parse_seconds(text: &str) -> Result<f64, Error> {
    SpannedValue::from_flag(text).seconds("seconds")
}
