//! What a study consists of, and what follows from that for each run.

use std::borrow::Cow;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::best_known::BestKnown;
use crate::config::{Config, Plan};
use crate::engine::{Budget, EarlyStop, Migration, Score};
use crate::nearest::unknown;

/// What a study consists of.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub(super) format: u32,
    pub(super) version: String,
    pub(super) title: String,
    /// The type of the problem, unless it is the thief's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) problem: Option<String>,
    pub(super) seed: u64,
    pub(crate) runs: u32,
    pub(crate) budget: Budget,
    pub(crate) threads: usize,
    pub(crate) instances: Vec<ListedInstance>,
    pub(crate) entrants: Vec<Entrant>,
    /// The file of best-known values, as the study file names it.
    #[serde(default)]
    pub(super) reference: Option<String>,
    /// The name of the entrant that the others are tested against.
    #[serde(default)]
    pub(super) control: Option<String>,
    /// Those of the study's CSV files that lie in its folder, which no report may overwrite.
    #[serde(default)]
    pub(super) inputs: Vec<PathBuf>,
    /// What was odd about the study file, the instances and the CSV files.
    #[serde(default)]
    pub(crate) warnings: Vec<String>,
}

/// An instance of a study.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ListedInstance {
    pub(crate) name: String,
    pub(super) fingerprint: String,
    /// The fingerprint that an earlier release gave the same file, if that differs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) former_fingerprint: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) best: Option<BestKnown>,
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
    #[serde(default)]
    pub(crate) kind: EntrantKind,
    /// A hash of the code that makes its runs. Where that is Skerry's and a user's, `+` joins two.
    #[serde(default)]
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
    pub(crate) fn is_published(&self) -> bool {
        matches!(self.kind, EntrantKind::Published(_))
    }
}

/// A swept value as names and labels show it: `topo+rain` for the TOML `["topo", "rain"]`.
pub(crate) fn without_quotes(value: &str) -> String {
    value.replace(", ", "+").replace(['"', '[', ']'], "")
}

/// The code that made a run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Build {
    /// Skerry's; none for an outside program.
    pub(super) release: Option<String>,
    pub(super) source: Option<String>,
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
    #[serde(default)]
    pub(super) source: Option<Cow<'a, str>>,
    #[serde(borrow)]
    instance: Cow<'a, str>,
    #[serde(borrow)]
    fingerprint: Cow<'a, str>,
    #[serde(borrow)]
    entrant: Cow<'a, str>,
    run: u32,
    budget: Budget,
    threads: usize,
    pub(super) config: Cow<'a, str>,
}

impl Manifest {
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
            budget: self.budget,
            threads: self.threads,
            config: (&entrant.config).into(),
        }
    }

    /// The build that makes an entrant's new runs.
    pub(super) fn build_of(&self, entrant: usize) -> Build {
        let entrant = &self.entrants[entrant];
        Build::new(entrant, &self.version, entrant.source.as_deref())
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
        let changed = |what: &str, remedy: &str| {
            format!("{what} has changed since this run was stored: restore it, or {remedy}")
        };
        let what = if origin.budget != self.budget {
            "the budget".into()
        } else if self.budget.seconds.is_some() && origin.threads != self.threads {
            "the number of threads".into()
        } else if origin.config != accepted && !is_same_plan(&origin.config, &entrant.config) {
            let remedy = format!(
                "give `study run` the flag --rerun {:?}, which sets that entrant's runs aside",
                entrant.family
            );
            return Some(changed(
                &format!("the config of entrant {:?}", entrant.name),
                &remedy,
            ));
        } else if seed != self.seed_of(id) {
            "the seed".into()
        } else if origin.fingerprint != instance.fingerprint
            && instance.former_fingerprint.as_deref() != Some(&origin.fingerprint)
        {
            format!("the file of instance {:?}", instance.name)
        } else {
            return None;
        };
        Some(changed(&what, "use another --out folder"))
    }
}

impl Build {
    pub(super) fn new(entrant: &Entrant, release: &str, source: Option<&str>) -> Self {
        Self {
            release: matches!(entrant.kind, EntrantKind::Solver).then(|| release.into()),
            source: source.map(String::from),
        }
    }
}

/// Whether two stored configs are equal once the parameters that either lacks have their defaults.
fn is_same_plan(earlier: &str, now: &str) -> bool {
    let plan = |toml| Config::parse(toml).ok()?.seed(0).plan().ok();
    earlier == now || plan(earlier).is_some_and(|earlier| Some(earlier) == plan(now))
}

/// The plan without its seed, which each run has for itself.
pub(super) fn plan_to_toml(plan: &Plan) -> Result<String, toml::ser::Error> {
    #[derive(Serialize)]
    struct Seedless<I> {
        budget: Budget,
        #[serde(skip_serializing_if = "EarlyStop::is_never")]
        stop: EarlyStop,
        migration: Migration,
        island: I,
    }
    toml::to_string(&Seedless {
        budget: plan.budget,
        stop: plan.stop,
        migration: plan.migration,
        island: &plan.islands,
    })
}

/// The first 48 bits of a hash.
pub(super) fn leading_bits(hash: &[u8]) -> u64 {
    hash[..6]
        .iter()
        .fold(0, |bits, &byte| bits << 8 | u64::from(byte))
}
