//! Combines the defaults, the config file and the overrides into a plan.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use super::Config;
use super::check::MAX_ISLANDS;
use super::islands::{DEFAULT_NAME, IslandTable, Member, set_everywhere, unread_parameters};
use super::keys::{table_of, without_table};
use super::plan::{IslandPlan, Plan};
use super::run::{IslandCount, RunSettings};
use super::spanned::SpannedValue;
use crate::engine::{MigrationPolicy, Topology, cores};
use crate::{Error, ErrorKind};

impl Config {
    /// Checks every name and value, and fills in what was left open. A number of islands that was
    /// left open is one a core here, and a solve lowers it to what its budget can feed.
    pub fn plan(&self) -> Result<Plan, Error> {
        self.resolve()
            .map_err(|error| error.of_kind(ErrorKind::Config))
    }

    fn resolve(&self) -> Result<Plan, Error> {
        let (known, tables) = (self.registry.available(), self.island_tables());
        let (mut dropped, mut warnings) = (Vec::new(), Vec::new());
        let member = |table| Member::new(table, &known, &mut dropped);
        let mut members: Vec<Member> = tables.iter().map(member).collect::<Result<_, _>>()?;
        if !dropped.is_empty() {
            warnings.push(format!(
                "this release no longer has the stored config's {}, so the search may differ",
                distinct(dropped).join(", ")
            ));
        }

        let (mut run, mut run_keys) = (self.run, Vec::new());
        // A key for one member comes last, so that it wins against the same key for all.
        let mut overrides = Vec::from_iter(&self.overrides);
        overrides.sort_by_key(|(key, _)| members.iter().any(|it| it.own_key(key).is_some()));
        for setting @ (key, value) in overrides {
            // A parameter may have the name of a key of the run, and then hides that key. It cannot
            // hide these three, or a key with its table's name such as `migration.delay`.
            let bare = without_table(key);
            let is_reserved = bare != key || ["islands", "topology", "interval"].contains(&bare);
            if is_reserved
                || !set_everywhere(&mut members, setting, self.neighbouring_keys, &mut warnings)?
            {
                run.set(bare, value)?;
                run_keys.push(bare);
            }
        }
        let budget = *run.budget.get_or_insert_default();
        // A program can hand over any budget, so its limits are checked as a flag's are.
        if let Some(count) = budget.evaluations {
            SpannedValue::from_flag(&count.to_string()).evaluations("evaluations")?;
        }
        if let Some(seconds) = budget.seconds {
            SpannedValue::from_flag(&seconds.to_string()).seconds("seconds")?;
        }

        let is_open = run.islands.is_none() && (self.tables.is_empty() || !self.names.is_empty());
        if is_open {
            run.islands = Some(IslandCount::Cores);
        }
        let islands = self.deal(&members, run.islands)?;
        let has_default_solver = members.iter().any(|member| member.algorithms.len() > 1);
        let migration = run.migration(has_default_solver, islands.len());

        // A stored plan spells out the other keys of `[migration]`, so only overrides of those count.
        run_keys.extend((migration.policy != MigrationPolicy::default()).then_some("policy"));
        warnings.extend(unread_parameters(&members, &self.overrides));
        let mut plan = Plan {
            seed: run.seed.unwrap_or_else(draw_seed),
            budget,
            stop: run.stop,
            migration,
            islands,
            warnings: Vec::new(),
            source: Arc::new(self.clone()),
            is_open,
            portable: portable(run, &members).map_err(Error::new)?,
        };
        for key in run_keys {
            warnings.extend(idle_key(key, &plan, &members));
        }
        plan.warnings = distinct(warnings);
        Ok(plan)
    }

    /// The `[[island]]` tables that count: one for each name, or else the file's, or else the default.
    fn island_tables(&self) -> Vec<IslandTable> {
        if !self.names.is_empty() {
            Vec::from_iter(self.names.iter().map(|name| IslandTable::of(name)))
        } else if self.tables.is_empty() {
            vec![IslandTable::of(DEFAULT_NAME)]
        } else {
            self.tables.clone()
        }
    }

    /// Deals the `members` to the islands in turn, each `count` times in a turn.
    fn deal(
        &self,
        members: &[Member],
        asked: Option<IslandCount>,
    ) -> Result<Vec<IslandPlan>, Error> {
        let one_turn = members
            .iter()
            .flat_map(|it| std::iter::repeat_n(it, it.table.count));
        let (listed, last) = (one_turn.clone().count(), members[members.len() - 1].table);
        let count = match asked {
            Some(IslandCount::Exactly(count)) => count,
            Some(IslandCount::Cores) => {
                (self.cores.unwrap_or_else(cores).min(MAX_ISLANDS)).max(listed)
            }
            None => listed,
        };
        let needed = listed - last.count + 1;
        if count > MAX_ISLANDS {
            return Err(last.algorithm.error(format!(
                "{count} islands are too many; the limit is {MAX_ISLANDS}"
            )));
        } else if count < needed {
            return Err(Error::new(format!(
                "too few islands: {count} would leave out {}; it takes {needed} to run all that are named",
                last.algorithm.raw
            )));
        }
        // Only the default solver has several algorithms. Its islands take them in turn, across all tables.
        let mut default_islands = 0;
        let island = |member: &Member| {
            let algorithm = member.algorithms[default_islands % member.algorithms.len()];
            default_islands += usize::from(member.algorithms.len() > 1);
            IslandPlan::new(algorithm.name, member)
        };
        Ok(one_turn.cycle().take(count).map(island).collect())
    }
}

/// The config as a file without a seed, in which every parameter is spelt out and the number of
/// islands is as open as it was given.
fn portable(run: RunSettings, members: &[Member]) -> Result<Arc<str>, toml::ser::Error> {
    let table = |member: &Member| {
        let mut island = IslandPlan::new(member.table.algorithm(), member);
        let count = Some(member.table.count).filter(|&count| count > 1);
        (island.parameters).extend(count.map(|count| ("count".into(), count.into())));
        Ok(format!("\n[[island]]\n{}", toml::to_string(&island)?))
    };
    let tables: Result<String, toml::ser::Error> = members.iter().map(table).collect();
    Ok((toml::to_string(&RunSettings { seed: None, ..run })? + &tables?).into())
}

/// A warning if `key` is a key of `[migration]` and has no effect on this run.
fn idle_key(key: &str, plan: &Plan, members: &[Member]) -> Option<String> {
    let is_off = plan.migration.topology == Topology::None;
    let reason = if table_of(key) != Some("migration") || (is_off && key == "topology") {
        return None;
    } else if is_off {
        "`topology` is none; choose another, or leave it out"
    } else if plan.islands.len() == 1 {
        "one island has no migration; ask for more islands, or leave it out"
    } else if key == "delay" && plan.budget.seconds.is_some() {
        "under a time limit no island waits anyway; leave it out"
    } else if key == "policy" && members.iter().all(|it| it.algorithms[0].handles_migrants) {
        "every island's algorithm has its own rule for migrants; leave it out"
    } else {
        return None;
    };
    Some(format!("`{key}` has no effect: {reason}"))
}

fn distinct(mut lines: Vec<String>) -> Vec<String> {
    let mut seen = HashSet::new();
    lines.retain(|line| seen.insert(line.clone()));
    lines
}

/// Draws a seed below 2³¹, so that it is short to type and no reader of TOML, JSON or CSV rounds it.
fn draw_seed() -> u64 {
    RandomState::new().hash_one(std::process::id()) >> 33
}
