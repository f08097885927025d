//! Combines the defaults, the config file and the overrides into a plan.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use super::check::MAX_ISLANDS;
use super::plan::{IslandPlan, Plan};
use super::run_keys::{self, RunSettings};
use super::settings::{IslandKind, set_everywhere};
use super::spanned::{Raw, SpannedValue};
use super::{Config, IslandConfig, default, unused};
use crate::engine::{Budget, Migration, MigrationPolicy, cores};
use crate::{Error, ErrorKind};

impl Config {
    /// Checks every name and value, and fills in what was left open.
    pub fn plan(&self) -> Result<Plan, Error> {
        self.resolve()
            .map_err(|error| error.of_kind(ErrorKind::Config))
    }

    fn resolve(&self) -> Result<Plan, Error> {
        let known = self.registry.available();
        let tables = self.tables();
        let (mut kinds, mut kinds_of_table) = (Vec::new(), Vec::new());
        for table in &tables {
            let first = kinds.len();
            kinds.extend(IslandKind::all_of(table, &known)?);
            kinds_of_table.push(first..kinds.len());
        }
        // Only the default solver has several kinds. Its islands take them in turn, across all tables.
        let mut default_islands = 0;
        let assigned = Vec::from_iter(self.assign_islands(&tables)?.into_iter().map(|table| {
            let own = &kinds_of_table[table];
            let kind = own.start + default_islands % own.len();
            default_islands += usize::from(own.len() > 1);
            kind
        }));

        let (mut run, mut run_keys_set, mut warnings) = (self.run, Vec::new(), Vec::new());
        for (key, spanned) in &self.overrides {
            // A parameter may have the name of a key of the run, and then hides that key. It cannot
            // hide `topology`, `interval`, or a key with its table's name such as `migration.delay`.
            let qualified = run_keys::without_table(key);
            let is_reserved =
                qualified.is_some() || ["topology", "interval"].contains(&key.as_str());
            let key = qualified.unwrap_or(key);
            if key != "islands"
                && (is_reserved || !set_everywhere(&mut kinds, key, spanned, &mut warnings)?)
            {
                run.set(key, spanned)?;
                run_keys_set.push(key);
            }
        }
        let budget = checked(self.budget.unwrap_or_default())?;
        let migration = migration(run, default_islands > 0, budget, assigned.len());

        // A stored plan spells out the other keys of `[migration]`, so only overrides of those count.
        if migration.policy != MigrationPolicy::default() {
            run_keys_set.push("policy");
        }
        let in_tables = tables.iter().flat_map(|table| &table.parameters);
        warnings.extend(unused::of_retired(&kinds, in_tables.chain(&self.overrides)));
        warnings.extend(unused::of_parameters(&kinds, &self.overrides));
        warnings.extend(run_keys_set.iter().filter_map(|key| {
            unused::of_migration(key, migration, budget, &kinds, assigned.len())
        }));
        let mut seen = HashSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));

        let islands = Vec::from_iter(kinds.iter().map(IslandPlan::new));
        Ok(Plan {
            seed: self.seed.unwrap_or_else(draw_seed),
            budget,
            stop: run.stop,
            migration,
            islands: assigned.iter().map(|&kind| islands[kind].clone()).collect(),
            warnings,
            source: Arc::new(self.clone()),
        })
    }

    pub(super) fn last_override(&self, wanted: &str) -> Option<&SpannedValue> {
        self.overrides
            .iter()
            .rfind(|(key, _)| key == wanted)
            .map(|(_, spanned)| spanned)
    }

    /// The `[[island]]` tables that count: one for each name, or else the file's, or else the default.
    fn tables(&self) -> Vec<IslandConfig> {
        if !self.names.is_empty() {
            self.names
                .iter()
                .map(|name| IslandConfig::named(name))
                .collect()
        } else if self.islands.is_empty() {
            vec![IslandConfig::named(default::NAME)]
        } else {
            self.islands.clone()
        }
    }

    /// For each island, the index of its table.
    fn assign_islands(&self, tables: &[IslandConfig]) -> Result<Vec<usize>, Error> {
        let one_a_core = self.cores.unwrap_or_else(cores).min(MAX_ISLANDS as usize);
        let natural = if self.names.is_empty() && !self.islands.is_empty() {
            tables.iter().map(|table| table.count).sum()
        } else {
            one_a_core.max(tables.len())
        };
        let asked = self
            .last_override("islands")
            .map(|spanned| spanned.island_count("islands"));
        let count = asked.transpose()?.unwrap_or(natural);
        let last = &tables[tables.len() - 1];
        if count as u64 > MAX_ISLANDS {
            return Err(last.algorithm.error(format!(
                "{count} islands are too many; the limit is {MAX_ISLANDS}"
            )));
        }
        let one_turn = (tables.iter().enumerate())
            .flat_map(|(index, table)| std::iter::repeat_n(index, table.count));
        let needed = one_turn.clone().count() - last.count + 1;
        if count < needed {
            return Err(Error::new(format!(
                "too few islands: {count} would leave out {}; it takes {needed} to run all that are named",
                last.algorithm.raw
            )));
        }
        Ok(one_turn.cycle().take(count).collect())
    }
}

/// The migration that `run` asks for, with defaults for the keys that it leaves out.
fn migration(
    run: RunSettings,
    has_default_solver: bool,
    budget: Budget,
    islands: usize,
) -> Migration {
    let mut migration = if has_default_solver {
        default::migration(islands)
    } else {
        Migration::default()
    };
    migration.topology = run.topology.unwrap_or(migration.topology);
    migration.interval = run.interval.unwrap_or(migration.interval);
    migration.policy = run.policy.unwrap_or(migration.policy);
    let has_rounds = budget.seconds.is_none() && migration.connects(islands);
    migration.delay = has_rounds.then_some(run.delay.unwrap_or(default::DELAY));
    migration
}

fn checked(budget: Budget) -> Result<Budget, Error> {
    let evaluations = budget
        .evaluations
        .map(|count| SpannedValue::new(Raw::Integer(count.into())).evaluations("evaluations"));
    let seconds = budget
        .seconds
        .map(|seconds| SpannedValue::new(Raw::Real(seconds)).seconds("seconds"));
    Ok(Budget::of(evaluations.transpose()?, seconds.transpose()?).unwrap_or_default())
}

/// Draws a seed below 2³¹, so that it is short to type and no reader of TOML, JSON or CSV rounds it.
fn draw_seed() -> u64 {
    RandomState::new().hash_one(std::process::id()) >> 33
}
