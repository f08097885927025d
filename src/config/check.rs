//! Checks the type and the range of a value that the user gave.

use std::path::Path;

use super::nearest::unknown;
use super::spanned::{Raw, SpannedValue};
use crate::Error;
use crate::parameters::Parameter;
use crate::parameters::{Allowed, Value};

/// The most islands of one solve.
pub(crate) const MAX_ISLANDS: u64 = 1024;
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
        self.whole(key, 1, MAX_ISLANDS).map(|count| count as usize)
    }

    pub(crate) fn seconds(&self, key: &str) -> Result<f64, Error> {
        self.number()
            .filter(|&seconds| seconds > 0.0)
            .ok_or_else(|| self.must_be(key, "a number above 0"))
    }

    pub(super) fn choice<T: Copy>(
        &self,
        key: &str,
        choices: &[(&'static str, T)],
    ) -> Result<T, Error> {
        Ok(choices[self.one_of(key, &names_of(choices))?].1)
    }

    pub(crate) fn text(&self, key: &str) -> Result<&str, Error> {
        match &self.raw {
            Raw::Text(text) if !text.is_empty() => Ok(text),
            _ => Err(self.must_be(key, "a name in quotes")),
        }
    }

    pub(crate) fn table(&self, key: &str) -> Result<&[(String, SpannedValue)], Error> {
        match &self.raw {
            Raw::Table(entries) => Ok(entries),
            _ => Err(self.must_be(key, "a table")),
        }
    }

    pub(super) fn value_of(&self, parameter: &Parameter) -> Result<Value, Error> {
        let key = parameter.name;
        let wrong = || self.must_be(key, describe(&parameter.allowed));
        match parameter.allowed {
            Allowed::Whole { least, most } => self.whole(key, least, most).map(Value::Whole),
            Allowed::Real { least, most } => (self.number())
                .filter(|number| (least..=most).contains(number))
                .map(Value::Real)
                .ok_or_else(wrong),
            Allowed::OneOf(names) => Ok(Value::Text(names[self.one_of(key, names)?].into())),
            Allowed::List {
                ref choices,
                may_be_empty,
            } => {
                let names = names_of(choices);
                let members = (self.members())
                    .filter(|members| may_be_empty || !members.is_empty())
                    .ok_or_else(wrong)?;
                let name = |member: &Self| Ok(names[member.one_of(key, &names)?].into());
                let members: Result<_, Error> = members.iter().map(name).collect();
                members.map(Value::List)
            }
            Allowed::Program => self.program(key).map(Value::Text),
        }
    }

    pub(super) fn number(&self) -> Option<f64> {
        match self.raw {
            Raw::Integer(number) => Some(number as f64),
            Raw::Real(number) if number.is_finite() => Some(number),
            _ => None,
        }
    }

    fn one_of(&self, key: &str, names: &[&'static str]) -> Result<usize, Error> {
        let Raw::Text(text) = &self.raw else {
            return Err(self.must_be(key, format!("one of {}", names.join(", "))));
        };
        let what = format!("`{key}` value");
        (names.iter().position(|name| name == text))
            .ok_or_else(|| self.error(unknown(&what, text, names.iter().copied())))
    }

    /// A list's members. A flag may spell them `topo,rain` or `[topo,rain]`, and none as empty text.
    fn members(&self) -> Option<Vec<SpannedValue>> {
        let member = |name: &str| {
            let mut member = self.clone();
            member.raw = Raw::Text(name.trim().into());
            member
        };
        match &self.raw {
            Raw::List(members) => Some(members.clone()),
            Raw::Text(text) => Some(
                text.trim_matches(['[', ']'])
                    .split(',')
                    .filter(|name| !name.trim().is_empty())
                    .map(member)
                    .collect(),
            ),
            _ => None,
        }
    }

    /// A path becomes absolute, so that the resolved config means the same from any folder.
    fn program(&self, key: &str) -> Result<String, Error> {
        let program = self.text(key)?;
        if !program.contains(std::path::is_separator) {
            return Ok(program.into());
        }
        let folder = self
            .file
            .as_deref()
            .and_then(Path::parent)
            .unwrap_or(Path::new(""));
        let path = std::path::absolute(folder.join(program)).map_err(|error| self.error(error))?;
        Ok(path.to_string_lossy().into_owned())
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
