//! The algorithms that configs, checkpoints, studies and `skerry algorithms` know by name.

use std::sync::{LazyLock, PoisonError, RwLock};

use sha2::{Digest, Sha256};

use crate::algorithm::Algorithm;
use crate::paper::operators::OPERATORS;
use crate::paper::operators::operator::OperatorKind;
use crate::{memetic, paper};

/// The algorithms and operators that a program adds to Skerry's own. If two have the same name, the
/// later one counts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Registry {
    pub(crate) algorithms: Vec<Algorithm>,
    pub(crate) operators: Vec<OperatorKind>,
}

/// What the command line registered. Every other registry builds on it, because a plan that is read
/// from a file has only the names of its algorithms.
static INSTALLED: RwLock<Registry> = RwLock::new(Registry {
    algorithms: Vec::new(),
    operators: Vec::new(),
});

impl Registry {
    /// Makes this registry's entries known to the whole process.
    pub(crate) fn install(self) {
        *INSTALLED.write().unwrap_or_else(PoisonError::into_inner) = self;
    }

    fn installed() -> Self {
        INSTALLED
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// Every algorithm that a config can name: Skerry's own, the installed ones and this registry's.
    pub(crate) fn available(&self) -> Vec<Algorithm> {
        let mut added = Self::installed();
        added.algorithms.extend_from_slice(&self.algorithms);
        added.operators.extend_from_slice(&self.operators);
        let operators = extend_by_name(Vec::new(), added.operators, |kind| kind.name);
        let mut algorithms = Vec::from(memetic::algorithms(&operators));
        for algorithm in &mut algorithms {
            algorithm.handles_migrants = true;
        }
        let operators = extend_by_name(OPERATORS.to_vec(), operators, |kind| kind.name);
        algorithms.extend(paper::algorithms(&operators));
        algorithms.iter().for_each(Algorithm::assert_distinct_keys);
        extend_by_name(algorithms, added.algorithms, |algorithm| algorithm.name)
    }
}

/// Every algorithm that this program has: Skerry's, and those that its `main` registered.
pub(crate) fn available() -> Vec<Algorithm> {
    Registry::default().available()
}

fn extend_by_name<T>(mut all: Vec<T>, added: Vec<T>, name: fn(&T) -> &'static str) -> Vec<T> {
    for new in added {
        match all.iter_mut().find(|old| name(old) == name(&new)) {
            Some(old) => *old = new,
            None => all.push(new),
        }
    }
    all
}

/// Names the code behind the algorithms: a hash of `src/`, from `build.rs`. Where a `main` has
/// registered code of its own, it is a hash of the executable, so that an edit to that code shows.
pub(crate) fn source() -> &'static str {
    static EXECUTABLE: LazyLock<Option<String>> = LazyLock::new(|| {
        let bytes = std::fs::read(std::env::current_exe().ok()?).ok()?;
        Some(
            Sha256::digest(bytes)
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect(),
        )
    });
    let Registry {
        algorithms,
        operators,
    } = Registry::installed();
    let is_extended = !(algorithms.is_empty() && operators.is_empty());
    let executable = is_extended.then(|| EXECUTABLE.as_deref()).flatten();
    executable.unwrap_or(env!("SKERRY_SOURCE"))
}

/// Whether a config in `toml` names an algorithm or an operator that this program's `main` registered.
#[cfg(feature = "cli")]
pub(crate) fn names_registered_code(toml: &str) -> bool {
    let Registry {
        algorithms,
        operators,
    } = Registry::installed();
    let mut names = (algorithms.iter().map(|it| it.name)).chain(operators.iter().map(|it| it.name));
    names.any(|name| toml.contains(&toml::Value::from(name).to_string()))
}
