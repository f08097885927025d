//! The plan of a solve: a checked config in which every value is filled in.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

use super::settings::{IslandKind, find};
use super::{Config, document};
use crate::Error;
use crate::engine::{AnySearch, Budget, EarlyStop, Migration, Problem};
use crate::parameters::Settings;
use crate::parameters::is_expert;
use crate::registry::Registry;

/// Everything that decides a search: the seed, the budget, the migration, and each island with all
/// its parameters. It serialises in the shape of a config file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plan {
    pub(crate) seed: u64,
    pub(crate) budget: Budget,
    #[serde(default, skip_serializing_if = "EarlyStop::is_never")]
    pub(crate) stop: EarlyStop,
    pub(crate) migration: Migration,
    #[serde(rename = "island")]
    pub(crate) islands: Vec<IslandPlan>,
    /// A warning for each key that was set and has no effect.
    #[serde(skip)]
    pub(crate) warnings: Vec<String>,
    /// The config that the plan was made from. It tells which values the user left open.
    #[serde(skip)]
    pub(super) source: Arc<Config>,
}

/// One island of a plan. Only names and values are stored, so that a stored plan can still be read
/// after its algorithms have changed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct IslandPlan {
    pub(crate) algorithm: String,
    #[serde(flatten)]
    pub(super) parameters: Map<String, Json>,
    /// The checked value of every parameter. A plan that was deserialised has none.
    #[serde(skip)]
    settings: Option<Arc<Settings>>,
}

impl IslandPlan {
    pub(super) fn new(kind: &IslandKind) -> Self {
        let parameters = (kind.values())
            .filter(|&(parameter, value)| !is_expert(parameter.name) || *value != parameter.default)
            .map(|(parameter, value)| (parameter.name.into(), serde_json::json!(value)));
        Self {
            algorithm: kind.algorithm.name.into(),
            parameters: parameters.collect(),
            settings: Some(Arc::new(kind.settings.clone())),
        }
    }
}

impl PartialEq for IslandPlan {
    fn eq(&self, other: &Self) -> bool {
        self.algorithm == other.algorithm && self.parameters == other.parameters
    }
}

impl Plan {
    /// The seed, given or drawn.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// When the search ends.
    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// Each island's algorithm, in order.
    pub fn algorithms(&self) -> impl ExactSizeIterator<Item = &str> {
        self.islands.iter().map(|island| island.algorithm.as_str())
    }

    /// The algorithms and operators that the plan's config registered.
    pub(crate) fn registry(&self) -> &Registry {
        &self.source.registry
    }

    /// Reads the plan's stored form as a config, which resolves to this plan.
    pub(crate) fn to_config(&self) -> Result<Config, Error> {
        Ok(Config {
            registry: self.registry().clone(),
            ..document::from_json(&serde_json::json!(self), None)?
        })
    }

    /// One search for each island. A plan that was deserialised is checked first.
    pub(crate) fn searches<P: Problem>(&self, problem: &P) -> Result<Vec<AnySearch<P>>, Error> {
        self.searches_of(0..self.islands.len(), problem)
    }

    /// As [`Self::searches`], for the islands with these `numbers`.
    pub(crate) fn searches_of<P: Problem>(
        &self,
        numbers: Range<usize>,
        problem: &P,
    ) -> Result<Vec<AnySearch<P>>, Error> {
        let known = self.registry().available();
        let mut searches = Vec::new();
        for island in &self.islands[numbers.clone()] {
            let Some(settings) = &island.settings else {
                return self.to_config()?.plan()?.searches_of(numbers, problem);
            };
            let algorithm = find(&known, &island.algorithm).map_err(Error::new)?[0];
            let search = algorithm.build(problem, settings);
            searches
                .push(search.map_err(|cause| Error::new(format!("{}: {cause}", algorithm.name)))?);
        }
        Ok(searches)
    }
}

impl PartialEq for Plan {
    fn eq(&self, other: &Self) -> bool {
        self.seed == other.seed
            && self.budget == other.budget
            && self.stop == other.stop
            && self.migration == other.migration
            && self.islands == other.islands
    }
}
