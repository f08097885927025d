//! From a study's `[[entrant]]` tables to an entrant for each point of each sweep.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::instances::stem;
use super::manifest::{Entrant, spell, without_quotes};
use super::program::Program;
use crate::Error;
use crate::config::islands::DEFAULT_NAME;
use crate::config::spanned::{Raw, Setting, SpannedValue};
use crate::config::{Config, Plan, without_table};
use crate::engine::Budget;
use crate::formats::text::some_of;
use crate::nearest::unknown;

/// The keys of the whole study.
#[rustfmt::skip]
pub(super) const STUDY_KEYS: [&str; 8] =
    ["instances", "runs", "seed", "threads", "budget", "reference", "control", "entrant"];
/// The keys that say what an entrant is. It has one of them at most.
const METHOD_KEYS: [&str; 4] = ["algorithm", "config", "command", "results"];
/// An entrant's keys that are no settings of a solve.
#[rustfmt::skip]
const OWN_KEYS: [&str; 7] = ["name", "sweep", "algorithm", "config", "command", "results", "timeout"];
/// The most entrants of one study, with the sweeps spelt out.
const MAX_ENTRANTS: usize = 4096;
/// The most islands of all those entrants together, which bounds the memory of their plans.
const MAX_ISLANDS: usize = 100_000;

/// What the entrants of a study share.
pub(super) struct StudySettings<'a> {
    pub(super) folder: &'a Path,
    pub(super) budget: Option<Budget>,
    pub(super) threads: usize,
    /// The configs from memory, by name.
    pub(super) configs: &'a HashMap<String, Config>,
}

/// How an entrant comes by its runs.
pub(super) enum Method {
    /// Skerry runs it. Each run has its own seed.
    Solver(Plan),
    Program(Program),
    /// The CSV file with its runs.
    Published(PathBuf),
}

pub(super) fn read(
    tables: &SpannedValue,
    study: &StudySettings,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Entrant>, Vec<Method>), Error> {
    let (mut entrants, mut methods, mut islands) = (Vec::new(), Vec::new(), 0);
    let (mut families, mut names) = (HashSet::new(), HashSet::new());
    let mut warned = BTreeMap::<String, Vec<String>>::new();
    for table in tables.tables("entrant")? {
        let twice = |name: &str| table.error(format!("two entrants are named `{name}`"));
        for (number, point) in points(table, entrants.len())?.into_iter().enumerate() {
            let (entrant, method, own) = point.entrant(table, study)?;
            if let Method::Solver(plan) = &method {
                islands += plan.islands.len();
            }
            if islands > MAX_ISLANDS {
                return Err(table.error(format!(
                    "the entrants have too many islands; the limit is {MAX_ISLANDS} in all"
                )));
            } else if number == 0 && !families.insert(entrant.family.clone()) {
                return Err(twice(&entrant.family));
            } else if !names.insert(entrant.name.clone()) {
                return Err(twice(&entrant.name));
            }
            for warning in own {
                (warned.entry(warning).or_default()).push(entrant.name.clone());
            }
            entrants.push(entrant);
            methods.push(method);
        }
    }
    let line = |(warning, names): (_, Vec<_>)| format!("entrant {}: {warning}", some_of(&names));
    warnings.extend(warned.into_iter().map(line));
    Ok((entrants, methods))
}

/// The keys of an `[[entrant]]` table at one point of its sweep.
#[derive(Clone, Default)]
struct Point {
    fixed: Vec<Setting>,
    swept: Vec<Setting>,
}

/// Each point of the table's sweep, or its one point. The last key changes fastest. The study has
/// so many `earlier` entrants.
fn points(table: &SpannedValue, earlier: usize) -> Result<Vec<Point>, Error> {
    let (mut first, mut axes, mut seen) = (Point::default(), Vec::new(), HashSet::new());
    let settings = table.settings("entrant")?;
    for (whole, given) in &settings {
        let key = whole.strip_prefix("sweep.").unwrap_or(whole);
        let fault = match key {
            "evaluations" | "seconds" | "budget" => {
                "is spelt `budget.evaluations` or `budget.seconds` here"
            }
            "sweep" => "must be a table",
            "name" if key != whole => "cannot be swept",
            _ if STUDY_KEYS.contains(&key) => {
                "is the same for all entrants: set it before the first `[[entrant]]`"
            }
            _ if !seen.insert(without_table(key)) => "is set twice in this entrant",
            _ if key == whole => {
                first.fixed.push((key.into(), given.clone()));
                continue;
            }
            _ => {
                let wanted = || given.must_be(key, "a list of the values to try");
                axes.push((key, given.list().ok_or_else(wanted)?));
                continue;
            }
        };
        return Err(given.error(format!("`{key}` {fault}")));
    }
    let size = (axes.iter()).fold(1, |size: usize, (_, values)| {
        size.saturating_mul(values.len())
    });
    let total = size.saturating_add(earlier);
    if total > MAX_ENTRANTS {
        return Err(table.error(format!(
            "{total} entrants, sweeps included, are too many; the limit is {MAX_ENTRANTS}"
        )));
    }
    let point = |number: usize| {
        let (mut point, mut stride) = (first.clone(), size);
        for &(key, values) in &axes {
            stride /= values.len();
            (point.swept).push((key.into(), values[number / stride % values.len()].clone()));
        }
        point
    };
    Ok((0..size).map(point).collect())
}

impl Point {
    /// Removes the settings whose keys are `wanted`, and returns them.
    fn take(&mut self, wanted: impl Fn(&str) -> bool) -> Vec<Setting> {
        let fixed = self.fixed.extract_if(.., |(key, _)| wanted(key));
        Vec::from_iter(fixed.chain(self.swept.extract_if(.., |(key, _)| wanted(key))))
    }

    /// The entrant, how it runs, and a warning for each of its keys that has no effect.
    fn entrant(
        mut self,
        table: &SpannedValue,
        study: &StudySettings,
    ) -> Result<(Entrant, Method, Vec<String>), Error> {
        let spelt = |(key, given): &Setting| (without_table(key).to_owned(), spell(&given.raw));
        let mut entrant = Entrant {
            sweep: self.swept.iter().map(spelt).collect(),
            ..Entrant::default()
        };
        let mut sources = self.take(|key| METHOD_KEYS.contains(&key));
        if let [(first, earlier), (second, _), ..] = &sources[..] {
            return Err(earlier.error(format!("give an entrant `{first}` or `{second}`, not both")));
        }
        let default = table_default(table);
        let (kind, source) = sources.pop().unwrap_or(("algorithm".into(), default));
        let given_name = self.take(|key| key == "name").pop();
        let given_name = given_name
            .as_ref()
            .map(|(key, it)| it.text(key))
            .transpose()?;
        for (key, limit) in self.take(|key| key.starts_with("budget.") && kind != "results") {
            limit.limit(&key["budget.".len()..], &mut entrant.budget)?;
        }
        let needed = "the study needs a `[budget]` with `evaluations` or `seconds`";
        let budget = (entrant.budget.or(study.budget)).ok_or_else(|| Error::new(needed));
        let mut warnings = Vec::new();
        let (method, usual_name) = match kind.as_str() {
            "results" => {
                refuse(&self.take(|_| true), &["name", "results"], "`results`")?;
                let file = source.text(&kind)?;
                entrant.config = format!("results = {}\n", toml::Value::from(file));
                (
                    Method::Published(study.folder.join(file)),
                    stem(file.as_ref()),
                )
            }
            "command" => {
                let timeout = self.take(|key| key == "timeout").pop();
                let timeout = timeout.map(|(key, it)| it.seconds(&key)).transpose()?;
                refuse(
                    &self.fixed,
                    &["name", "command", "timeout", "sweep", "budget"],
                    "a `command`",
                )?;
                let program = Program::read(
                    &source,
                    timeout,
                    &self.swept,
                    study.folder,
                    budget?,
                    &mut warnings,
                )?;
                entrant.config =
                    format!("command = {}\n", toml::Value::from(program.words.clone()));
                let name = stem(program.words[0].as_ref());
                (Method::Program(program), name)
            }
            _ => {
                let (config, name) = config_of(&kind, &source, study)?;
                let mut plan = self.plan(config.budget(budget?), &source, study.threads)?;
                // Said once for the study, and not again by each run.
                warnings.append(&mut plan.warnings);
                // Each run has a seed of its own.
                let toml = toml::to_string(&plan).map_err(|error| table.error(error))?;
                entrant.config = toml.trim_start_matches("seed = 0").trim_start().into();
                entrant.portable_config = Some(plan.portable.to_string());
                (Method::Solver(plan), name)
            }
        };
        // Without a `name`, each of several algorithms is called what it would be called alone.
        let mut in_name = entrant.sweep.clone();
        in_name.retain(|(key, _)| given_name.is_some() || *key != kind);
        let name = given_name.unwrap_or(&usual_name);
        entrant.family = if in_name == entrant.sweep {
            name
        } else {
            &kind
        }
        .into();
        entrant.name = spelt_out(name, &in_name);
        Ok((entrant, method, warnings))
    }

    /// The plan of `config` with the remaining keys. Its number of islands is fixed here, because
    /// shards on machines with different cores must run the same search.
    fn plan(
        mut self,
        mut config: Config,
        source: &SpannedValue,
        threads: usize,
    ) -> Result<Plan, Error> {
        if let Some((_, timeout)) = self.take(|key| key == "timeout").pop() {
            return Err(timeout.error("only an entrant with a `command` has a `timeout`"));
        }
        let settings = self.take(|_| true);
        let islands = settings.iter().find(|(key, _)| key == "islands");
        let culprit = islands.map_or(source, |(_, given)| given);
        config.overrides.extend_from_slice(&settings);
        config.neighbouring_keys = &OWN_KEYS;
        let mut plan_for = |cores| {
            config.cores = Some(cores);
            config
                .clone()
                .seed(0)
                .plan()
                .map_err(|error| culprit.locate(error))
        };
        let mut plan = plan_for(threads)?;
        if plan.is_open {
            // The default solver needs two islands to be a portfolio.
            plan = plan_for(threads.max(2))?;
        }
        plan.is_open = false;
        Ok(plan)
    }
}

/// The value of `algorithm` for an entrant whose table names no method.
fn table_default(table: &SpannedValue) -> SpannedValue {
    let mut default = table.clone();
    default.raw = Raw::Text(DEFAULT_NAME.into());
    default
}

/// The config that `algorithm` or `config` stands for, and the name of an entrant that has no other.
fn config_of(
    key: &str,
    given: &SpannedValue,
    study: &StudySettings,
) -> Result<(Config, String), Error> {
    if key == "config" {
        let name = given.text(key)?;
        if let Some(config) = study.configs.get(name) {
            return Ok((config.clone(), name.into()));
        }
        let config = Config::read(study.folder.join(name));
        return Ok((config.map_err(|it| given.error(it))?, stem(name.as_ref())));
    }
    let names: Vec<&str> = match given.list() {
        Some(names) => names
            .iter()
            .map(|it| it.text(key))
            .collect::<Result<_, _>>()?,
        None => given.text(key)?.split(',').map(str::trim).collect(),
    };
    let config = match names[..] {
        [DEFAULT_NAME] => Config::default(),
        _ => Config::default()
            .islands(names.len())
            .algorithms(names.clone()),
    };
    Ok((config, names.join("+")))
}

/// Fails on the first of the `settings` that an entrant of this `kind` has left over.
fn refuse(settings: &[Setting], known: &[&str], kind: &str) -> Result<(), Error> {
    settings.first().map_or(Ok(()), |(key, given)| {
        let cause = unknown("key", key, known.iter().copied());
        Err(given.error(format!("in an entrant with {kind}: {cause}")))
    })
}

/// `dsea[mu=0.5 operators=topo+rain]`: no commas or quotes, which would clutter a CSV file.
fn spelt_out(family: &str, sweep: &[(String, String)]) -> String {
    let setting = |(key, value): &(String, String)| format!("{key}={}", without_quotes(value));
    match Vec::from_iter(sweep.iter().map(setting)).join(" ") {
        settings if settings.is_empty() => family.into(),
        settings => format!("{family}[{settings}]"),
    }
}
