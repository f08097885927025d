//! Turns a config file and overrides into one validated plan.

pub(crate) mod check;
pub(crate) mod default;
pub(crate) mod document;
mod plan;
mod resolve;
mod resume;
mod run_keys;
pub(crate) mod settings;
pub(crate) mod spanned;
#[cfg(test)]
mod tests;
mod unused;

use std::fmt::Display;
use std::path::Path;

use crate::algorithm::Algorithm;
use crate::engine::Budget;
pub(crate) use crate::nearest;
use crate::paper::operators::operator::{Operator, OperatorKind};
use crate::registry::Registry;
use crate::{Error, ErrorKind, formats};
pub use plan::Plan;
use spanned::{Raw, SpannedValue};

/// What the user asks for: a config file, and overrides on top of it.
///
/// [`Config::default`] is the built-in solver with 10 seconds. Overrides are checked by
/// [`Config::plan`], and their order does not matter, except that a key's last value counts.
#[derive(Clone, Debug, Default)]
pub struct Config {
    seed: Option<u64>,
    budget: Option<Budget>,
    run: run_keys::RunSettings,
    /// The `[[island]]` tables of the file.
    islands: Vec<IslandConfig>,
    /// The names of algorithms that replace those tables.
    names: Vec<String>,
    pub(crate) overrides: Vec<(String, SpannedValue)>,
    registry: Registry,
    /// The number of cores to plan islands for, in place of this machine's number.
    pub(crate) cores: Option<usize>,
}

/// One `[[island]]` table.
#[derive(Clone, Debug)]
struct IslandConfig {
    algorithm: SpannedValue,
    count: usize,
    parameters: Vec<(String, SpannedValue)>,
}

impl IslandConfig {
    fn named(name: &str) -> Self {
        Self {
            algorithm: SpannedValue::new(Raw::Text(name.trim().into())),
            count: 1,
            parameters: Vec::new(),
        }
    }
}

impl Config {
    /// Reads a TOML config, or the config inside a JSON result.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        (formats::text::read(path).and_then(|text| document::parse(&text, Some(&path.into()))))
            .map_err(|error| error.in_file(path).of_kind(ErrorKind::Config))
    }

    /// As [`Self::read`], from text.
    pub fn parse(text: &str) -> Result<Self, Error> {
        document::parse(text, None).map_err(|error| error.of_kind(ErrorKind::Config))
    }

    /// Sets the seed. Without one, each plan draws its own.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self {
            seed: Some(seed),
            ..self
        }
    }

    /// Replaces the whole budget.
    #[must_use]
    pub fn budget(self, budget: Budget) -> Self {
        Self {
            budget: Some(budget),
            ..self
        }
    }

    /// Replaces the islands by these algorithms, assigned in turn to one island a core, and to no
    /// fewer islands than names. The name `default` stands for the default solver. An empty list replaces nothing.
    #[must_use]
    pub fn algorithms(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            names: names.into_iter().map(Into::into).collect(),
            ..self
        }
    }

    /// Sets the number of islands. The algorithms, or the file's islands, are assigned to them in turn.
    #[must_use]
    pub fn islands(self, islands: usize) -> Self {
        self.set("islands", islands)
    }

    /// Sets a parameter on every island that has it, `islands`, a key of `[migration]` (`topology`,
    /// `interval`, `delay`, `policy`) or one of `[stop]` (`target`, `stall_evaluations`, `stall_seconds`).
    /// `value` is spelt as in TOML, where a name needs no quotes.
    #[must_use]
    pub fn set(mut self, key: &str, value: impl Display) -> Self {
        let value = SpannedValue::from_flag(&value.to_string());
        self.overrides.extend(spanned::entry(key.trim(), value));
        self
    }

    /// Lets islands name `algorithm`. It hides a built-in algorithm of the same name.
    #[must_use]
    pub fn register(mut self, algorithm: Algorithm) -> Self {
        self.registry.algorithms.push(algorithm);
        self
    }

    /// Lets the `operators` of DSEA and of the default solver name `O`. It hides a built-in operator of the same name.
    #[must_use]
    pub fn register_operator<O: Operator>(mut self) -> Self {
        self.registry.operators.push(OperatorKind::of::<O>());
        // This panics if `O` declares a key that is taken.
        self.registry.available();
        self
    }
}
