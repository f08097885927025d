//! The plan of a solve: a checked config in which every value is filled in.

use std::any::Any;
use std::collections::{BTreeSet, HashSet};
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json, json};

use super::Config;
use super::islands::{DEFAULT_ALGORITHMS, Member, find};
use crate::Error;
use crate::engine::{AnySearch, Budget, EarlyStop, Migration, Problem};
use crate::parameters::Settings;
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
    /// Whether the number of islands was left open, so that [`Self::fitted_to`] may lower it.
    #[serde(skip)]
    pub(crate) is_open: bool,
    /// A config file for this search on any machine: its islands follow the cores if these did.
    #[serde(skip)]
    pub(crate) portable: Arc<str>,
}

/// One island of a plan. Only names and values are stored, so that a stored plan can still be read
/// after its algorithms have changed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct IslandPlan {
    pub(crate) algorithm: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    #[serde(flatten)]
    pub(super) parameters: Map<String, Json>,
    /// The checked value of every parameter. A plan that was deserialised has none.
    #[serde(skip)]
    settings: Option<Settings>,
}

impl IslandPlan {
    pub(super) fn new(algorithm: &str, member: &Member) -> Self {
        let values = member.settings.0.iter();
        Self {
            algorithm: algorithm.into(),
            name: member.table.name.clone(),
            parameters: Map::from_iter(values.map(|(key, value)| (key.to_string(), json!(value)))),
            settings: Some(member.settings.clone()),
        }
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

    /// The member of the portfolio that each island runs: its `name`, or else its algorithm.
    /// Unnamed islands of one algorithm whose parameters differ are numbered, as in `dsea1 #2`.
    pub(crate) fn members(&self) -> Vec<String> {
        let mut unnamed: Vec<(&String, &Map<_, _>)> = Vec::new();
        let mut members = Vec::new();
        for island in &self.islands {
            let own = (&island.algorithm, &island.parameters);
            if island.name.is_none() && !unnamed.contains(&own) {
                unnamed.push(own);
            }
            let mut variants = unnamed.iter().filter(|other| other.0 == own.0);
            members.push(match (&island.name, variants.position(|it| *it == own)) {
                (Some(name), _) => name.clone(),
                (None, Some(earlier @ 1..)) => format!("{} #{}", island.algorithm, earlier + 1),
                (None, _) => island.algorithm.clone(),
            });
        }
        members
    }

    /// The most islands of these algorithms that the budget can feed on `problem`.
    pub(crate) fn islands_fed(&self, problem: &dyn Any) -> usize {
        let (Some(instance), Some(budget)) = (problem.downcast_ref(), self.budget.evaluations)
        else {
            return usize::MAX;
        };
        let mut used = self.registry().available();
        used.retain(|algorithm| self.algorithms().any(|name| name == algorithm.name));
        let fed = used
            .iter()
            .map(|algorithm| (algorithm.feeds)(instance, budget));
        fed.min().unwrap_or(usize::MAX)
    }

    /// The default solver's islands that their part of the budget cannot feed on `problem`. The first
    /// island of every member works.
    pub(crate) fn idle_islands(&self, problem: &dyn Any) -> BTreeSet<usize> {
        let mut own = Vec::from_iter(self.algorithms().enumerate());
        own.retain(|(_, name)| DEFAULT_ALGORITHMS.contains(name));
        let (Some(instance), Some(budget), Some((_, name))) =
            (problem.downcast_ref(), self.budget.evaluations, own.first())
        else {
            return BTreeSet::new();
        };
        let part = u128::from(budget) * own.len() as u128 / self.islands.len() as u128;
        let known = self.registry().available();
        let fed = find(&known, name).map_or(usize::MAX, |it| (it[0].feeds)(instance, part as u64));
        let (members, mut seen) = (self.members(), HashSet::new());
        let mut idle = BTreeSet::new();
        for (place, &(number, _)) in own.iter().enumerate() {
            if !seen.insert(&members[number]) && place >= fed {
                idle.insert(number);
            }
        }
        idle
    }

    /// Lowers a number of islands that was left open to what the budget can feed on `problem`, but
    /// not below `least`.
    pub(crate) fn fitted_to(self, problem: &dyn Any, least: usize) -> Result<Self, Error> {
        let fed = self.islands_fed(problem).max(least);
        if !self.is_open || fed >= self.islands.len() {
            return Ok(self);
        }
        let mut config = Config::clone(&self.source);
        config.cores = Some(fed);
        Ok(Self {
            seed: self.seed,
            ..config.plan()?
        })
    }

    /// The algorithms and operators that the plan's config registered.
    pub(crate) fn registry(&self) -> &Registry {
        &self.source.registry
    }

    /// Reads the plan's stored form as a config, whose algorithms are those of `registry`.
    pub(crate) fn to_config(&self, registry: &Registry) -> Result<Config, Error> {
        let mut config = Config::parse(&json!(self).to_string())?.stored();
        config.registry = registry.clone();
        Ok(config)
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
        let (known, idle) = (self.registry().available(), self.idle_islands(problem));
        let mut searches = Vec::new();
        for (number, island) in numbers.clone().zip(&self.islands[numbers.clone()]) {
            if idle.contains(&number) {
                searches.push(AnySearch::idle());
                continue;
            }
            let Some(settings) = &island.settings else {
                let checked = self.to_config(self.registry())?.plan()?;
                return checked.searches_of(numbers, problem);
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
        json!(self) == json!(other)
    }
}
