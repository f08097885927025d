//! How an entrant comes by its runs, from its keys at one point of its sweep.

use std::path::{Path, PathBuf};

use super::instances::stem;
use super::manifest::plan_to_toml;
use super::program::{self, Program};
use crate::Error;
use crate::config::nearest::{nearest, unknown};
use crate::config::spanned::{Raw, SpannedValue};
use crate::config::{Config, Plan, default};
use crate::engine::Budget;

/// The keys that say what an entrant is. It has one of them at most.
pub(super) const METHOD_KEYS: [&str; 4] = ["algorithm", "config", "command", "results"];
/// An entrant's keys that are no settings of a solve.
const OWN_KEYS: [&str; 7] = [
    "name",
    "sweep",
    "algorithm",
    "config",
    "command",
    "results",
    "timeout",
];

/// What the entrants of a study share.
pub(super) struct StudySettings<'a> {
    pub(super) folder: &'a Path,
    pub(super) budget: Budget,
    pub(super) threads: usize,
}

pub(super) type Setting<'a> = (&'a str, &'a SpannedValue);

pub(super) enum Method {
    /// Skerry runs it. Each run has its own seed.
    Solver(Plan),
    Program(Program),
    /// The CSV file with its runs.
    Published(PathBuf),
}

/// One `[[entrant]]` table at one point of its sweep.
pub(super) struct EntrantKeys<'a> {
    pub(super) table: &'a SpannedValue,
    pub(super) fixed: &'a [Setting<'a>],
    pub(super) swept: &'a [Setting<'a>],
    pub(super) study: &'a StudySettings<'a>,
}

impl<'a> EntrantKeys<'a> {
    fn all(&self) -> impl Iterator<Item = Setting<'a>> + use<'a> {
        self.fixed.iter().chain(self.swept).copied()
    }

    fn method_key(&self) -> Result<Option<Setting<'a>>, Error> {
        let mut keys = self.all().filter(|(key, _)| METHOD_KEYS.contains(key));
        match (keys.next(), keys.next()) {
            (Some((first, earlier)), Some((second, _))) => {
                Err(earlier.error(format!("give an entrant `{first}` or `{second}`, not both")))
            }
            (first, _) => Ok(first),
        }
    }

    /// The name of an entrant that has no `name`.
    pub(super) fn usual_name(&self) -> Result<String, Error> {
        Ok(match self.method_key()? {
            None => "default".into(),
            Some(("algorithm", given)) => algorithm_names(given)?.join("+"),
            Some((key, given)) => match &given.raw {
                Raw::List(words) if key == "command" && !words.is_empty() => {
                    stem(words[0].text(key)?.as_ref())
                }
                _ => stem(given.text(key)?.as_ref()),
            },
        })
    }

    /// The method, and the TOML that defines it. Each of `warnings` is about a key without effect.
    pub(super) fn method(&self, warnings: &mut Vec<String>) -> Result<(Method, String), Error> {
        match self.method_key()? {
            Some(("command", command)) => {
                let program = self.program(command, warnings)?;
                Ok((Method::Program(program.clone()), program.to_toml()))
            }
            Some(("results", file)) => {
                refuse_others(self.all(), &["name", "results"], "`results`")?;
                let file = file.text("results")?;
                let toml = format!("results = {}\n", toml::Value::from(file));
                Ok((Method::Published(self.study.folder.join(file)), toml))
            }
            source => {
                let mut plan = self.plan(source)?;
                // Said once for the study, and not again by each run.
                warnings.append(&mut plan.warnings);
                let toml = plan_to_toml(&plan).map_err(|error| self.table.error(error))?;
                Ok((Method::Solver(plan), toml))
            }
        }
    }

    fn program(
        &self,
        command: &SpannedValue,
        warnings: &mut Vec<String>,
    ) -> Result<Program, Error> {
        let known = ["name", "command", "timeout", "sweep"];
        refuse_others(self.fixed.iter().copied(), &known, "a `command`")?;
        let mut values = Vec::new();
        for &(key, given) in self.swept.iter().filter(|(key, _)| !known.contains(key)) {
            if !program::uses(command, key) {
                warnings.push(format!(
                    "`{key}` has no effect, as the command has no `{{{key}}}`"
                ));
            }
            values.push(match &given.raw {
                Raw::Text(text) => (key, text.clone()),
                Raw::List(_) | Raw::Table(_) => {
                    return Err(given.must_be(key, "a number or a word"));
                }
                raw => (key, spell(raw)),
            });
        }
        if !program::uses(command, "solution") {
            warnings.push(
                "the command has no `{solution}`, so it cannot know where to write one".into(),
            );
        }
        let timeout = self.all().find(|&(key, _)| key == "timeout").map(|it| it.1);
        Program::read(
            command,
            timeout,
            &values,
            self.study.folder,
            self.study.budget,
        )
    }

    /// On an error, finds the first setting that brings it about, and points at that.
    fn plan(&self, source: Option<Setting>) -> Result<Plan, Error> {
        let base = self.config(source)?;
        let is_setting = |(key, _): &Setting| !METHOD_KEYS.contains(key);
        let settings = Vec::from_iter(self.all().filter(is_setting));
        let with = |settings: &[Setting]| {
            let mut config = base.clone();
            (config.overrides).extend(
                settings
                    .iter()
                    .map(|&(key, given)| (key.into(), given.clone())),
            );
            config
        };
        with(&settings).plan().map_err(|error| {
            let is_enough = |&count: &usize| {
                with(&settings[..count])
                    .plan()
                    .is_err_and(|early| early == error)
            };
            let count = (0..settings.len())
                .find(is_enough)
                .unwrap_or(settings.len());
            let Some(&(key, given)) = settings[..count].last() else {
                return source.map_or(self.table, |(_, given)| given).locate(error);
            };
            match nearest(key, &OWN_KEYS).filter(|_| error.is_unknown_key()) {
                Some(_) if key == "timeout" => {
                    given.error("only an entrant with a `command` has a `timeout`")
                }
                Some(known) => given.error(unknown("key", key, [known])),
                None => given.locate(error),
            }
        })
    }

    /// The config that `algorithm` or `config` names. Its number of islands is fixed here, because
    /// shards on machines with different cores must run the same search.
    fn config(&self, source: Option<Setting>) -> Result<Config, Error> {
        let mut config = match source {
            None => Config::default(),
            Some(("algorithm", given)) => {
                let names = algorithm_names(given)?;
                match names[..] {
                    [default::NAME] => Config::default(),
                    _ => Config::default().islands(names.len()).algorithms(names),
                }
            }
            Some((key, given)) => Config::read(self.study.folder.join(given.text(key)?))
                .map_err(|error| given.error(error))?,
        };
        // The default solver needs two islands to be a portfolio.
        config.cores = Some(self.study.threads.max(2));
        Ok(config.budget(self.study.budget).seed(0))
    }
}

fn refuse_others<'a>(
    mut settings: impl Iterator<Item = Setting<'a>>,
    known: &[&str],
    kind: &str,
) -> Result<(), Error> {
    settings
        .find(|(key, _)| !known.contains(key))
        .map_or(Ok(()), |(key, given)| {
            let cause = unknown("key", key, known.iter().copied());
            Err(given.error(format!("in an entrant with {kind}: {cause}")))
        })
}

fn algorithm_names(given: &SpannedValue) -> Result<Vec<&str>, Error> {
    match &given.raw {
        Raw::List(names) if !names.is_empty() => {
            names.iter().map(|name| name.text("algorithm")).collect()
        }
        _ => Ok(given.text("algorithm")?.split(',').map(str::trim).collect()),
    }
}

/// A checked value as TOML. `1e3`, `1000.0` and `1_000` are spelt alike, so they name one entrant.
pub(super) fn spell(raw: &Raw) -> String {
    match raw {
        Raw::Real(number) if number.fract() == 0.0 && number.abs() < 1e18 => number.to_string(),
        Raw::List(members) => format!(
            "[{}]",
            Vec::from_iter(members.iter().map(|member| spell(&member.raw))).join(", ")
        ),
        Raw::Text(text) => toml::Value::from(text.as_str()).to_string(),
        _ => raw.to_string(),
    }
}
