//! What a study consists of, and what follows from that for each run.

use std::borrow::Cow;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::best_known::BestKnown;
use crate::config::spanned::Raw;
use crate::config::{Config, Plan};
use crate::engine::{Budget, Score};
use crate::nearest::unknown;

/// What a study consists of.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub(super) format: u32,
    /// The release that last ran the study.
    pub(crate) version: String,
    /// The study file's name, without folder and extension.
    pub(crate) title: String,
    /// The type of the problem, unless it is the thief's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) problem: Option<String>,
    pub(crate) seed: u64,
    pub(crate) runs: u32,
    /// That of an entrant without one of its own.
    pub(crate) budget: Budget,
    pub(crate) threads: usize,
    pub(crate) instances: Vec<ListedInstance>,
    pub(crate) entrants: Vec<Entrant>,
    /// The file of best-known values, as the study file names it.
    pub(crate) reference: Option<String>,
    /// The name of the entrant that the others are tested against.
    pub(super) control: Option<String>,
    /// Those of the study's CSV files that lie in its folder, which no report may overwrite.
    #[serde(default)]
    pub(crate) inputs: Vec<PathBuf>,
    /// What was odd about the study file, the instances and the CSV files.
    #[serde(default)]
    pub(crate) warnings: Vec<String>,
}

/// An instance of a study.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct ListedInstance {
    pub(crate) name: String,
    pub(crate) fingerprint: String,
    /// The fingerprint that an earlier release gave the same file, if that differs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) former_fingerprint: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) best: Option<BestKnown>,
}

/// One of the solvers that a study compares.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Entrant {
    /// Unique in the study. In a sweep it spells out the setting: `dsea1[mu=0.25 theta=100]`.
    pub(crate) name: String,
    /// The name in the study file, which the entrants of one sweep share.
    pub(crate) family: String,
    /// Each swept key with this entrant's value as TOML. Empty outside a sweep.
    pub(crate) sweep: Vec<(String, String)>,
    /// As TOML: the resolved config that `solve --config` reads, or else `command` or `results`.
    pub(crate) config: String,
    /// A config file for a solver, whose islands follow the cores if the entrant left them open.
    pub(crate) portable_config: Option<String>,
    /// Its own budget, if it has one.
    pub(crate) budget: Option<Budget>,
    #[serde(default)]
    pub(crate) kind: EntrantKind,
    /// A hash of the code that makes its runs. Where that is Skerry's and a user's, `+` joins two.
    pub(crate) source: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum EntrantKind {
    #[default]
    Solver,
    Program,
    /// With its runs on each instance.
    Published(Vec<Vec<Score>>),
}

impl Entrant {
    /// Whether `name` is this entrant's, or that of its sweep.
    pub(super) fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.family == name
    }

    pub(crate) fn is_published(&self) -> bool {
        matches!(self.kind, EntrantKind::Published(_))
    }
}

/// A checked value as TOML. `1e3`, `1000.0` and `1_000` are spelt alike, so they name one entrant.
pub(super) fn spell(raw: &Raw) -> String {
    match raw {
        Raw::Real(number) if number.fract() == 0.0 && number.abs() < 1e18 => number.to_string(),
        Raw::List(members) => {
            let members = Vec::from_iter(members.iter().map(|member| spell(&member.raw)));
            format!("[{}]", members.join(", "))
        }
        Raw::Text(text) => toml::Value::from(text.as_str()).to_string(),
        _ => raw.to_string(),
    }
}

/// A swept value as names and labels show it: `topo+rain` for the TOML `["topo", "rain"]`.
pub(crate) fn without_quotes(value: &str) -> String {
    value.replace(", ", "+").replace(['"', '[', ']'], "")
}

/// One run's place in a study.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RunId {
    pub(crate) instance: usize,
    pub(crate) entrant: usize,
    /// From 1.
    pub(crate) number: u32,
}

/// What a run was made from.
#[derive(Serialize, Deserialize)]
pub(super) struct Origin<'a> {
    pub(super) version: Cow<'a, str>,
    pub(super) source: Option<Cow<'a, str>>,
    #[serde(borrow)]
    instance: Cow<'a, str>,
    #[serde(borrow)]
    fingerprint: Cow<'a, str>,
    #[serde(borrow)]
    entrant: Cow<'a, str>,
    run: u32,
    pub(super) budget: Budget,
    threads: usize,
    pub(super) config: Cow<'a, str>,
}

impl Manifest {
    /// What each run of `entrant` may spend.
    pub(crate) fn budget_of(&self, entrant: usize) -> Budget {
        self.entrants[entrant].budget.unwrap_or(self.budget)
    }

    /// The budgets of the entrants that are run here.
    pub(crate) fn budgets(&self) -> impl Iterator<Item = Budget> {
        let run_here = self.entrants.iter().filter(|it| !it.is_published());
        run_here.map(|entrant| entrant.budget.unwrap_or(self.budget))
    }

    /// Whether any entrant has a time limit.
    pub(crate) fn is_timed(&self) -> bool {
        self.budgets().any(|budget| budget.seconds.is_some())
    }

    /// What reports call a solution's violation.
    pub(crate) fn violation_name(&self) -> &'static str {
        self.problem.as_ref().map_or("lateness", |_| "violation")
    }

    /// "run 3 of dsea1 on a280", on one line whatever the names hold.
    pub(crate) fn describe(&self, id: RunId) -> String {
        let (instance, entrant) = (&self.instances[id.instance], &self.entrants[id.entrant]);
        let text = format!("run {} of {} on {}", id.number, entrant.name, instance.name);
        text.replace(char::is_control, "\u{fffd}")
    }

    /// Fails unless an entrant has this name.
    pub(super) fn set_control(&mut self, name: &str) -> Result<(), String> {
        let names = || self.entrants.iter().map(|entrant| entrant.name.as_str());
        if !names().any(|known| known == name) {
            return Err(unknown("entrant", name, names()));
        }
        self.control = Some(name.into());
        Ok(())
    }

    /// The seed of a run. It follows names, not places, so other entrants and instances do not
    /// change it. 48 bits survive a spreadsheet's 15 digits, and an outside program's 31 fit a C `int`.
    pub(crate) fn seed_of(&self, id: RunId) -> u64 {
        let mut hash = Sha256::new();
        hash.update(self.seed.to_le_bytes());
        for name in [
            &self.instances[id.instance].name,
            &self.entrants[id.entrant].name,
        ] {
            hash.update((name.len() as u64).to_le_bytes());
            hash.update(name);
        }
        hash.update(id.number.to_le_bytes());
        let is_outside = matches!(self.entrants[id.entrant].kind, EntrantKind::Program);
        leading_bits(&hash.finalize()) >> if is_outside { 17 } else { 0 }
    }

    pub(super) fn origin_of(&self, id: RunId) -> Origin<'_> {
        let (instance, entrant) = (&self.instances[id.instance], &self.entrants[id.entrant]);
        Origin {
            version: (&self.version).into(),
            source: entrant.source.as_ref().map(Cow::from),
            instance: (&instance.name).into(),
            fingerprint: (&instance.fingerprint).into(),
            entrant: (&entrant.name).into(),
            run: id.number,
            budget: self.budget_of(id.entrant),
            threads: self.threads,
            config: (&entrant.config).into(),
        }
    }

    /// Says what has changed since run `id` was made from `origin` and `seed`, if anything.
    /// `accepted` is a config that is known to mean the same as the entrant's.
    pub(super) fn change_since(
        &self,
        origin: &Origin,
        seed: u64,
        id: RunId,
        accepted: &str,
    ) -> Option<String> {
        let (instance, entrant) = (&self.instances[id.instance], &self.entrants[id.entrant]);
        let rerun = || {
            let family = &entrant.family;
            format!(
                "give `study run` the flag --rerun {family:?}, which sets that entrant's runs aside"
            )
        };
        let (budget, elsewhere) = (self.budget_of(id.entrant), || {
            "use another --out folder".into()
        });
        let (what, remedy): (String, String) = if origin.budget != budget {
            (
                "the budget".into(),
                entrant.budget.map_or_else(elsewhere, |_| rerun()),
            )
        } else if budget.seconds.is_some() && origin.threads != self.threads {
            ("the number of threads".into(), elsewhere())
        } else if origin.config != accepted && !is_same_plan(&origin.config, &entrant.config) {
            (format!("the config of entrant {:?}", entrant.name), rerun())
        } else if seed != self.seed_of(id) {
            ("the seed".into(), elsewhere())
        } else if origin.fingerprint != instance.fingerprint
            && instance.former_fingerprint.as_deref() != Some(&origin.fingerprint)
        {
            (
                format!("the file of instance {:?}", instance.name),
                elsewhere(),
            )
        } else {
            return None;
        };
        Some(format!(
            "{what} has changed since this run was stored: restore it, or {remedy}"
        ))
    }
}

/// Whether two stored configs are equal in this release, which may have gained and lost parameters.
/// If both name something that it lacks, as their warnings tell, that must be the same thing.
fn is_same_plan(earlier: &str, now: &str) -> bool {
    let plan = |toml| Config::parse(toml).ok()?.stored().seed(0).plan().ok();
    let is_same = |(earlier, now): (Plan, Plan)| {
        earlier == now && now.warnings.iter().all(|it| earlier.warnings.contains(it))
    };
    earlier == now || plan(earlier).zip(plan(now)).is_some_and(is_same)
}

/// The first 48 bits of a hash.
pub(super) fn leading_bits(hash: &[u8]) -> u64 {
    (hash[..6].iter()).fold(0, |bits, &byte| bits << 8 | u64::from(byte))
}
