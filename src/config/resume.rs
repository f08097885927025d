//! Compares a config with the plan in a checkpoint.

use serde_json::{Value as Json, json};

use super::{Config, Plan};
use crate::Error;
use crate::engine::Topology;

impl Config {
    /// Says how this config differs from `saved`, if it does. The number of cores is taken from
    /// `saved`, and so are the seed, the budget and the delay if the config leaves them out.
    pub(crate) fn difference_from(mut self, saved: &Plan) -> Result<Option<String>, Error> {
        let islands = saved.islands.len();
        let other_count = |count| {
            Some(format!(
                "the number of islands is {islands} there, and {count} here"
            ))
        };
        let asked = self.overrides.iter().rfind(|(key, _)| key == "islands");
        let asked = asked.and_then(|(key, value)| value.island_count(key).ok());
        if let Some(count) = asked.filter(|&count| count != islands) {
            return Ok(other_count(count));
        }
        self.cores = Some(islands);
        self.run.seed.get_or_insert(saved.seed);
        self.run.budget.get_or_insert(saved.budget);
        (self.run.migration.delay).get_or_insert(saved.migration.delay.unwrap_or(0));
        // Earlier releases gave the default solver the complete topology for any number of islands.
        let topologies = (saved.migration.topology, self.plan()?.migration.topology);
        if topologies == (Topology::Complete, Topology::Sparse) {
            (self.run.migration.topology).get_or_insert(Topology::Complete);
        }
        let plan = self.plan()?;
        Ok(match plan.islands.len() {
            count if count == islands => difference("", &json!(saved), &json!(plan)),
            count => other_count(count),
        })
    }
}

impl Plan {
    /// Returns `saved` if this plan's config asks for the same search. The two plans may differ in a
    /// seed that was drawn, and in a number of islands that followed the cores.
    pub(crate) fn as_saved(&self, saved: &Self) -> Option<Self> {
        let config = Config::clone(&self.source).budget(self.budget);
        matches!(config.difference_from(saved), Ok(None)).then(|| Self {
            warnings: self.warnings.clone(),
            ..saved.clone()
        })
    }
}

/// Describes the first value in which a stored plan (`there`) and a new plan (`here`) differ. `name`
/// is the path to the two values.
fn difference(name: &str, there: &Json, here: &Json) -> Option<String> {
    let show = |value: &Json| match value {
        Json::Null => "not set".into(),
        _ => value.to_string(),
    };
    match (there, here) {
        (Json::Object(one), Json::Object(other)) => {
            let inner =
                |key: &String| difference(&format!("{name} {key}"), &there[key], &here[key]);
            one.keys().chain(other.keys()).find_map(inner)
        }
        (Json::Array(one), Json::Array(other)) if name == " island" => {
            let inner =
                |(number, (one, other))| difference(&format!("island {number}'s"), one, other);
            (1..).zip(one.iter().zip(other)).find_map(inner)
        }
        _ if there == here => None,
        _ => {
            let (name, there, here) = (name.trim(), show(there), show(here));
            Some(format!("{name} is {there} there, and {here} here"))
        }
    }
}
