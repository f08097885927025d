//! From a study's `[[entrant]]` tables to an entrant for each point of each sweep.

use std::collections::{BTreeMap, HashSet};

use super::manifest::{Entrant, EntrantKind, without_quotes};
use super::method::{EntrantKeys, METHOD_KEYS, Method, Setting, StudySettings, spell};
use super::warnings::some_of;
use crate::Error;
use crate::config::spanned::{Raw, SpannedValue};

/// The keys of the whole study, which no entrant may set for itself.
pub(super) const STUDY_KEYS: [&str; 8] = [
    "instances",
    "runs",
    "seed",
    "threads",
    "budget",
    "reference",
    "control",
    "entrant",
];
/// The most entrants of one study, with the sweeps spelt out.
const MAX_ENTRANTS: usize = 4096;
/// The most islands of all those entrants together, which bounds the memory of their plans.
const MAX_ISLANDS: usize = 100_000;

/// One `[[entrant]]` table.
struct Family<'a> {
    table: &'a SpannedValue,
    name: Option<&'a str>,
    fixed: Vec<Setting<'a>>,
    swept: Vec<(&'a str, &'a [SpannedValue])>,
}

pub(super) fn read(
    tables: &SpannedValue,
    study: &StudySettings,
    warnings: &mut Vec<String>,
) -> Result<Vec<(Entrant, Method)>, Error> {
    let tables = match &tables.raw {
        Raw::List(list) if !list.is_empty() => list,
        _ => {
            return Err(tables
                .error("write each entrant as a table under `[[entrant]]`, with two brackets"));
        }
    };
    let (mut entrants, mut islands) = (Vec::new(), 0);
    let (mut families, mut names) = (HashSet::new(), HashSet::new());
    let mut warned = BTreeMap::<String, Vec<String>>::new();
    for table in tables {
        let family = Family::read(table)?;
        let twice = |name: &str| table.error(format!("two entrants are named `{name}`"));
        let total = family.size().saturating_add(entrants.len());
        if total > MAX_ENTRANTS {
            return Err(table.error(format!(
                "{total} entrants, sweeps included, are too many; the limit is {MAX_ENTRANTS}"
            )));
        }
        for point in 0..family.size() {
            let mut own = Vec::new();
            let (entrant, method) = family.entrant(point, study, &mut own)?;
            if let Method::Solver(plan) = &method {
                islands += plan.islands.len();
            }
            if islands > MAX_ISLANDS {
                return Err(table.error(format!(
                    "the entrants have too many islands; the limit is {MAX_ISLANDS} in all"
                )));
            } else if point == 0 && !families.insert(entrant.family.clone()) {
                return Err(twice(&entrant.family));
            } else if !names.insert(entrant.name.clone()) {
                return Err(twice(&entrant.name));
            }
            for warning in own {
                warned
                    .entry(warning)
                    .or_default()
                    .push(entrant.name.clone());
            }
            entrants.push((entrant, method));
        }
    }
    warnings.extend(warned.iter().map(|(warning, names)| {
        let names = Vec::from_iter(names.iter().map(String::as_str));
        format!("entrant {}: {warning}", some_of(&names))
    }));
    Ok(entrants)
}

impl<'a> Family<'a> {
    fn read(table: &'a SpannedValue) -> Result<Self, Error> {
        let mut family = Self {
            table,
            name: None,
            fixed: Vec::new(),
            swept: Vec::new(),
        };
        for (key, given) in settings(table.table("entrant")?) {
            match key {
                "name" => family.name = Some(given.text(key)?),
                "sweep" => {
                    family.swept = settings(given.table(key)?)
                        .map(axis)
                        .collect::<Result<_, _>>()?;
                }
                _ => family.fixed.push((key, given)),
            }
        }
        family.refuse_clashes()?;
        Ok(family)
    }

    fn refuse_clashes(&self) -> Result<(), Error> {
        let swept = self.swept.iter().map(|&(key, values)| (key, &values[0]));
        let mut seen = HashSet::new();
        for (key, given) in self.fixed.iter().copied().chain(swept) {
            if STUDY_KEYS.contains(&key) || ["evaluations", "seconds"].contains(&key) {
                return Err(given.error(format!(
                    "`{key}` is the same for all entrants: set it before the first `[[entrant]]`"
                )));
            } else if !seen.insert(key) {
                return Err(given.error(format!("`{key}` is set twice in this entrant")));
            }
        }
        Ok(())
    }

    /// The number of points in the sweep; 1 without one.
    fn size(&self) -> usize {
        self.swept
            .iter()
            .fold(1, |size, (_, values)| size.saturating_mul(values.len()))
    }

    /// The entrant at one point of the sweep. The last key changes fastest.
    fn entrant(
        &self,
        point: usize,
        study: &StudySettings,
        warnings: &mut Vec<String>,
    ) -> Result<(Entrant, Method), Error> {
        let mut stride = self.size();
        let pick = |&(key, values): &(&'a str, &'a [SpannedValue])| {
            stride /= values.len();
            (key, &values[point / stride % values.len()])
        };
        let swept: Vec<Setting> = self.swept.iter().map(pick).collect();
        let keys = EntrantKeys {
            table: self.table,
            fixed: &self.fixed,
            swept: &swept,
            study,
        };
        let (method, config) = keys.method(warnings)?;
        let sweep = Vec::from_iter(
            swept
                .iter()
                .map(|(key, given)| (key.to_string(), spell(&given.raw))),
        );
        let (methods, others): (Vec<_>, Vec<_>) =
            (sweep.iter().cloned()).partition(|(key, _)| METHOD_KEYS.contains(&key.as_str()));
        // Without a `name`, each of several algorithms is called what it would be called alone.
        let (family, name) = match (self.name, methods.first()) {
            (Some(name), _) => (name.into(), spelt_out(name, &sweep)),
            (None, Some((key, _))) => (key.clone(), spelt_out(&keys.usual_name()?, &others)),
            (None, None) => (keys.usual_name()?, spelt_out(&keys.usual_name()?, &sweep)),
        };
        let kind = match method {
            Method::Solver(_) => EntrantKind::Solver,
            Method::Program(_) => EntrantKind::Program,
            Method::Published(_) => EntrantKind::Published(Vec::new()),
        };
        Ok((
            Entrant {
                name,
                family,
                sweep,
                config,
                kind,
                source: None,
            },
            method,
        ))
    }
}

/// A table's keys. Those of `migration` and `stop` may be spelt as in a config: `migration.topology`.
fn settings(entries: &[(String, SpannedValue)]) -> impl Iterator<Item = Setting<'_>> {
    let flat = entries.iter().flat_map(|entry| match entry {
        (
            key,
            SpannedValue {
                raw: Raw::Table(inner),
                ..
            },
        ) if key == "migration" || key == "stop" => inner.as_slice(),
        _ => std::slice::from_ref(entry),
    });
    flat.map(|(key, given)| {
        let bare = key.strip_prefix("migration.").or(key.strip_prefix("stop."));
        (bare.unwrap_or(key), given)
    })
}

fn axis((key, given): Setting<'_>) -> Result<(&str, &[SpannedValue]), Error> {
    match &given.raw {
        Raw::List(values) if !values.is_empty() => Ok((key, values)),
        _ => Err(given.must_be(key, "a list of the values to try")),
    }
}

/// `dsea[mu=0.5 operators=topo+rain]`: no commas or quotes, which would clutter a CSV file.
fn spelt_out(family: &str, sweep: &[(String, String)]) -> String {
    if sweep.is_empty() {
        return family.into();
    }
    let setting = |(key, value): &(String, String)| format!("{key}={}", without_quotes(value));
    format!(
        "{family}[{}]",
        Vec::from_iter(sweep.iter().map(setting)).join(" ")
    )
}
