//! Turns a config file and overrides into one validated plan.

pub(crate) mod check;
mod document;
pub(crate) mod islands;
mod keys;
mod plan;
mod resolve;
mod resume;
mod run;
pub(crate) mod spanned;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::path::Path;

use crate::algorithm::Algorithm;
use crate::engine::Budget;
use crate::paper::operators::operator::{Operator, OperatorKind};
use crate::registry::Registry;
use crate::{Error, ErrorKind, formats};
use islands::IslandTable;
pub(crate) use keys::without_table;
pub(crate) use plan::IslandPlan;
pub use plan::Plan;
use spanned::{Setting, SpannedValue};

/// What the user asks for: a config file, and overrides on top of it.
///
/// [`Config::default`] is the built-in solver with 10 seconds. Overrides are checked by
/// [`Config::plan`], and their order does not matter, except that a key's last value counts.
#[derive(Clone, Debug, Default)]
pub struct Config {
    run: run::RunSettings,
    /// The `[[island]]` tables of the file.
    tables: Vec<IslandTable>,
    /// The names of algorithms that replace those tables.
    names: Vec<String>,
    pub(crate) overrides: Vec<Setting>,
    /// Keys of the file around the overrides, which an unknown override may be a slip for.
    pub(crate) neighbouring_keys: &'static [&'static str],
    registry: Registry,
    /// The number of cores to plan islands for, in place of this machine's number.
    pub(crate) cores: Option<usize>,
}

impl Config {
    /// Reads a TOML config, or the config inside a JSON result.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        (formats::text::read(path).and_then(|text| document::parse(&text, Some(path))))
            .map_err(|error| error.in_file(path).of_kind(ErrorKind::Config))
    }

    /// As [`Self::read`], from text.
    pub fn parse(text: &str) -> Result<Self, Error> {
        document::parse(text, None).map_err(|error| error.of_kind(ErrorKind::Config))
    }

    /// Marks the islands as Skerry stored them. Planning then passes over the keys and values that
    /// this release no longer has, which are errors in a config that a user wrote.
    pub(crate) fn stored(mut self) -> Self {
        (self.tables.iter_mut()).for_each(|table| table.is_stored = true);
        self
    }

    /// Sets the seed. Without one, each plan draws its own.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.run.seed = Some(seed);
        self
    }

    /// Replaces the whole budget.
    #[must_use]
    pub fn budget(mut self, budget: Budget) -> Self {
        self.run.budget = Some(budget);
        self
    }

    /// Replaces the islands by these algorithms, which are assigned to the islands in turn. The name
    /// `default` stands for the default solver. An empty list replaces nothing.
    ///
    /// Unless [`Self::islands`] says otherwise, there is one island a core, but no more than an
    /// evaluation budget can feed on the instance, and no fewer than the names.
    #[must_use]
    pub fn algorithms(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.names = names.into_iter().map(Into::into).collect();
        self
    }

    /// Sets the number of islands. The algorithms, or the file's islands, are assigned to them in turn.
    #[must_use]
    pub fn islands(self, islands: usize) -> Self {
        self.set("islands", islands)
    }

    /// Sets a parameter on every island that has it, or as `NAME.KEY` on the islands of that name.
    /// It also sets `islands` (a number, or `cores`), a key of `[migration]` (`topology`, `interval`,
    /// `delay`, `policy`) or one of `[stop]` (`target`, `stall_evaluations`, `stall_seconds`).
    /// `value` is spelt as in TOML, where a name needs no quotes.
    #[must_use]
    pub fn set(mut self, key: &str, value: impl Display) -> Self {
        let value = SpannedValue::from_flag(&value.to_string());
        self.overrides.extend(value.flattened(key.trim()));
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
