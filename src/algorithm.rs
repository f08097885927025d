//! A named algorithm: its parameters, and how to start an island that runs it.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use crate::engine::{AnySearch, Problem, Search};
use crate::parameters::{Parameter, Settings};
use crate::thief::Instance;

/// From a problem to an [`AnySearch`] of it. The types are erased so that one config serves all problems.
type Build = dyn Fn(&dyn Any, &Settings) -> Result<Box<dyn Any>, String> + Send + Sync;

const OTHER_PROBLEM: &str = "it is an algorithm for another problem";

/// An algorithm that a config can name.
#[derive(Clone)]
pub struct Algorithm {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) parameters: Vec<Parameter>,
    /// Whether it runs another program, which is outside the engine's promises.
    pub(crate) external: bool,
    /// Whether its search deals with every migrant itself, so that the migration's policy is unused.
    pub(crate) handles_migrants: bool,
    /// Whether it refuses an instance that has any of [`Instance::additions`].
    pub(crate) needs_plain_instance: bool,
    /// How many islands a budget of so many evaluations can feed on an instance.
    pub(crate) feeds: fn(&Instance, u64) -> usize,
    build: Arc<Build>,
}

impl Algorithm {
    /// An algorithm whose islands `build` makes. That happens before the search and on one thread,
    /// so it should be quick; its error ends the solve before anything is spent.
    pub fn new<S: Search<Instance>>(
        name: &'static str,
        about: &'static str,
        parameters: Vec<Parameter>,
        build: impl Fn(&Instance, &Settings) -> Result<S, String> + Send + Sync + 'static,
    ) -> Self {
        Self::for_problem(name, about, parameters, build)
    }

    /// As [`Self::new`], for the problem of a [`Solver::for_problem`](crate::Solver::for_problem).
    pub fn for_problem<P: Problem, S: Search<P>>(
        name: &'static str,
        about: &'static str,
        parameters: Vec<Parameter>,
        build: impl Fn(&P, &Settings) -> Result<S, String> + Send + Sync + 'static,
    ) -> Self {
        let build = move |problem: &dyn Any, settings: &Settings| {
            let search = build(problem.downcast_ref().ok_or(OTHER_PROBLEM)?, settings)?;
            Ok(Box::new(AnySearch::new(search)) as Box<dyn Any>)
        };
        Self {
            name,
            about,
            parameters,
            external: false,
            handles_migrants: false,
            needs_plain_instance: false,
            feeds: |_, _| usize::MAX,
            build: Arc::new(build),
        }
    }

    /// Says how many islands a budget of so many evaluations can feed on an instance. Unless the
    /// user names a number, a solve has no more than that.
    pub(crate) fn feeding(self, feeds: fn(&Instance, u64) -> usize) -> Self {
        Self { feeds, ..self }
    }

    /// Panics if an operator has brought a parameter whose key is taken.
    pub(crate) fn assert_distinct_keys(&self) {
        let mut keys = vec![
            "algorithm",
            "name",
            "count",
            "islands",
            "topology",
            "interval",
        ];
        for Parameter { name, .. } in &self.parameters {
            assert!(
                !keys.contains(name),
                "an operator's parameter cannot be called `{name}`: that key is taken"
            );
            keys.push(name);
        }
    }

    pub(crate) fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.parameters
            .iter()
            .find(|parameter| parameter.name == name)
    }

    pub(crate) fn defaults(&self) -> Settings {
        Settings(
            self.parameters
                .iter()
                .map(|parameter| (parameter.name, parameter.default.clone()))
                .collect(),
        )
    }

    pub(crate) fn build<P: Problem>(
        &self,
        problem: &P,
        settings: &Settings,
    ) -> Result<AnySearch<P>, String> {
        let instance = (problem as &dyn Any).downcast_ref::<Instance>();
        if let Some(instance) = instance.filter(|it| self.needs_plain_instance && !it.is_plain()) {
            let additions = Vec::from_iter(instance.additions()).join(" or ");
            return Err(format!(
                "it cannot model {additions}, which this instance has; the default solver can"
            ));
        }
        let search = (self.build)(problem, settings)?.downcast();
        Ok(*search.map_err(|_| OTHER_PROBLEM)?)
    }
}

impl fmt::Debug for Algorithm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name)
    }
}
