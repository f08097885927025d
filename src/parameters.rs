//! An algorithm's parameters: what they are called, what they allow, and an island's values.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The value of one parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Value {
    Whole(u64),
    Real(f64),
    Text(String),
    List(Vec<String>),
}

/// The values that a parameter allows. Ranges include both ends.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Allowed {
    Whole {
        least: u64,
        most: u64,
    },
    Real {
        least: f64,
        most: f64,
    },
    OneOf(&'static [&'static str]),
    List {
        /// Each possible member's name, and its description, which may be empty.
        choices: Vec<(&'static str, &'static str)>,
        may_be_empty: bool,
    },
    /// A program's name, or its path (relative to the config file that gives it).
    Program,
}

/// A setting that an algorithm takes from the config.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) allowed: Allowed,
    pub(crate) default: Value,
    /// It is read if any of these holds, and always if there are none.
    pub(crate) read_if: Vec<Condition>,
}

/// That the choice `key` is one of `values`, or that the list `key` holds one of them.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub(crate) key: &'static str,
    pub(crate) values: Vec<&'static str>,
}

impl Parameter {
    pub(crate) fn new(
        name: &'static str,
        default: Value,
        allowed: Allowed,
        about: &'static str,
    ) -> Self {
        Self {
            name,
            about,
            allowed,
            default,
            read_if: Vec::new(),
        }
    }

    /// A list whose members are among `choices`. A choice is a name and a description. The list may be
    /// empty only if its `default` is.
    pub(crate) fn list(
        name: &'static str,
        default: &[&str],
        choices: Vec<(&'static str, &'static str)>,
        about: &'static str,
    ) -> Self {
        let allowed = Allowed::List {
            choices,
            may_be_empty: default.is_empty(),
        };
        let default = Value::List(default.iter().map(|&member| member.into()).collect());
        Self::new(name, default, allowed, about)
    }

    /// The possible members of a [list](Self::list). Other parameters have none.
    pub(crate) fn list_choices(&self) -> Option<&[(&'static str, &'static str)]> {
        match &self.allowed {
            Allowed::List { choices, .. } => Some(choices),
            _ => None,
        }
    }

    /// Adds a condition under which the parameter is read.
    pub(crate) fn read_if(
        mut self,
        key: &'static str,
        values: impl IntoIterator<Item = &'static str>,
    ) -> Self {
        let values = values.into_iter().collect();
        self.read_if.push(Condition { key, values });
        self
    }

    /// Says when the parameter is read, if an island with `settings` does not read it.
    pub(crate) fn why_unread(&self, settings: &Settings) -> Option<String> {
        let holds = |Condition { key, values }: &Condition| match settings.get(key) {
            Some(Value::Text(choice)) => values.contains(&choice.as_str()),
            Some(Value::List(list)) => list.iter().any(|member| values.contains(&member.as_str())),
            _ => true,
        };
        if self.read_if.is_empty() || self.read_if.iter().any(holds) {
            return None;
        }
        let words =
            |Condition { key, values }: &Condition| format!("`{key}` {}", values.join(" or "));
        let conditions: Vec<_> = self.read_if.iter().map(words).collect();
        Some(format!(
            "`{}` is read only with {}",
            self.name,
            conditions.join(", or ")
        ))
    }

    /// A whole number in `range`.
    pub fn whole(
        name: &'static str,
        default: u64,
        range: std::ops::RangeInclusive<u64>,
        about: &'static str,
    ) -> Self {
        let (least, most) = range.into_inner();
        Self::new(
            name,
            Value::Whole(default),
            Allowed::Whole { least, most },
            about,
        )
    }

    /// A number in `range`.
    pub fn real(
        name: &'static str,
        default: f64,
        range: std::ops::RangeInclusive<f64>,
        about: &'static str,
    ) -> Self {
        let (least, most) = range.into_inner();
        Self::new(
            name,
            Value::Real(default),
            Allowed::Real { least, most },
            about,
        )
    }

    /// One of `choices`.
    pub fn choice(
        name: &'static str,
        default: &str,
        choices: &'static [&'static str],
        about: &'static str,
    ) -> Self {
        Self::new(
            name,
            Value::Text(default.into()),
            Allowed::OneOf(choices),
            about,
        )
    }
}

/// One island's checked value for each parameter of its algorithm.
///
/// The getters panic on a name that the algorithm did not declare with that type.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings(pub(crate) Vec<(&'static str, Value)>);

impl Settings {
    /// The value of a [`Parameter::whole`].
    pub fn whole(&self, name: &str) -> u64 {
        let Some(&Value::Whole(value)) = self.get(name) else {
            undeclared(name)
        };
        value
    }

    /// The value of a [`Parameter::real`].
    pub fn real(&self, name: &str) -> f64 {
        let Some(&Value::Real(value)) = self.get(name) else {
            undeclared(name)
        };
        value
    }

    /// The value of a [`Parameter::choice`].
    pub fn text(&self, name: &str) -> &str {
        let Some(Value::Text(value)) = self.get(name) else {
            undeclared(name)
        };
        value
    }

    /// The value of a [`Parameter::list`].
    pub(crate) fn list(&self, name: &str) -> &[String] {
        let Some(Value::List(value)) = self.get(name) else {
            undeclared(name)
        };
        value
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Value> {
        self.0
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, value)| value)
    }
}

fn undeclared(name: &str) -> ! {
    panic!("the algorithm declares no parameter `{name}` of this type")
}

/// As TOML.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        toml::Value::try_from(self)
            .map_err(|_| fmt::Error)?
            .fmt(out)
    }
}
