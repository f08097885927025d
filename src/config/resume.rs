//! Compares a config with the plan in a checkpoint, and brings such a plan up to date.

use serde_json::{Value as Json, json};

use super::settings::find;
use super::spanned::SpannedValue;
use super::{Config, Plan};
use crate::Error;
use crate::engine::Topology;
use crate::registry::Registry;

impl Config {
    /// Says how this config differs from `saved`, if it does. The number of cores is taken from
    /// `saved`, and so are the seed, the budget and the delay if the config leaves them out.
    pub(crate) fn difference_from(mut self, saved: &Plan) -> Result<Option<String>, Error> {
        let islands = saved.islands.len();
        let other_count =
            |count| format!("the number of islands is {islands} there, and {count} here");
        if let Some(spanned) = self.last_override("islands") {
            let count = spanned.island_count("islands")?;
            if count != islands {
                return Ok(Some(other_count(count)));
            }
        }
        self.seed.get_or_insert(saved.seed);
        self.budget.get_or_insert(saved.budget);
        self.run
            .delay
            .get_or_insert(saved.migration.delay.unwrap_or(0));
        self.cores = Some(islands);
        let mut plan = self.plan()?;
        // Earlier releases gave the default solver the complete topology for any number of islands.
        let topologies = (saved.migration.topology, plan.migration.topology);
        if topologies == (Topology::Complete, Topology::Sparse)
            && self.run.topology.is_none()
            && (self
                .last_override("topology")
                .or(self.last_override("migration.topology")))
            .is_none()
        {
            plan.migration.topology = Topology::Complete;
        }
        if plan.islands.len() != islands {
            return Ok(Some(other_count(plan.islands.len())));
        }
        Ok(difference("", &json!(saved), &json!(plan)))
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

    /// Adapts a stored plan to the present algorithms. A parameter that they have gained, or whose
    /// value they no longer allow, takes its default. A parameter that they have lost is dropped.
    pub(crate) fn upgraded(mut self, registry: &Registry) -> Result<Self, Error> {
        let known = registry.available();
        for island in &mut self.islands {
            let algorithm = find(&known, &island.algorithm).map_err(Error::new)?[0];
            island.parameters.retain(|key, value| {
                let value = SpannedValue::from_json(value, None);
                (algorithm.parameter(key)).is_some_and(|known| value.value_of(known).is_ok())
            });
        }
        let mut config = self.to_config()?;
        config.registry = registry.clone();
        config.plan()
    }
}

/// Describes the first value in which a stored plan (`there`) and a new plan (`here`) differ. `name`
/// is the path to the two values.
fn difference(name: &str, there: &Json, here: &Json) -> Option<String> {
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
        _ => {
            let show = |value: &Json| {
                if value.is_null() {
                    "not set".into()
                } else {
                    value.to_string()
                }
            };
            (there != here).then(|| {
                format!(
                    "{} is {} there, and {} here",
                    name.trim(),
                    show(there),
                    show(here)
                )
            })
        }
    }
}
