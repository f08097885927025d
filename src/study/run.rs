//! One run: what it found, and what reports know of it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::engine::{Budget, Score, StoppedBy};

/// The longest that a run under a time limit may take, which leaves room to start, read and write.
pub(super) fn longest_fair_run(budget: Budget) -> Option<f64> {
    budget.seconds.map(|seconds| 1.1 * seconds + 0.5)
}

/// Why a run that took so many `seconds` has failed, if it has.
pub(super) fn overrun(seconds: f64, budget: Budget) -> Option<String> {
    let limit = budget.seconds?;
    (seconds > longest_fair_run(budget)?).then(|| {
        format!("it took {seconds:.1} s of a budget of {limit} s, which is unfair to the others")
    })
}

/// What a run found, ready to be stored.
#[derive(Default, Serialize)]
pub(super) struct Answer {
    #[serde(flatten)]
    pub(super) score: Score,
    /// The fields of the run's file that hold the solution: `tour` and `items`, or for another
    /// problem than the thief's, `solution`.
    #[serde(flatten)]
    pub(super) solution: serde_json::Value,
    /// None for an outside program, like `stopped_by`.
    pub(super) evaluations: Option<u64>,
    pub(super) seconds: f64,
    pub(super) stopped_by: Option<StoppedBy>,
    pub(super) trace: Vec<Improvement>,
    pub(super) members: Vec<MemberRecord>,
    pub(super) warnings: Vec<String>,
}

/// What one member of a portfolio did in a run, on all its islands.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MemberRecord {
    pub(crate) name: String,
    pub(crate) evaluations: u64,
    /// Whether it made the answer.
    pub(crate) found: bool,
}

/// A run that gave an answer. Of a published one only the number and the score are known.
#[derive(Clone, Debug, Default)]
pub(crate) struct RunRecord {
    /// From 1.
    pub(crate) number: u32,
    pub(crate) seed: Option<u64>,
    pub(crate) score: Score,
    /// None for an outside program.
    pub(crate) evaluations: Option<u64>,
    pub(crate) seconds: Option<f64>,
    /// How the best of all islands improved: at most 64 steps, the last of them with `score`.
    /// Empty for an outside program.
    pub(crate) trace: Vec<Improvement>,
    /// Empty for an outside program, and for a run that was stored before format 4.
    pub(crate) members: Vec<MemberRecord>,
}

/// The runs of one entrant on one instance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    /// The runs that gave an answer, by number.
    pub(crate) runs: Vec<RunRecord>,
    /// The number of each run that gave no answer, and the cause.
    pub(crate) failed: Vec<(u32, String)>,
    /// How many planned runs have neither finished nor failed.
    pub(crate) missing: u32,
    /// For each kind of warning, the first one and how many were given.
    pub(crate) warnings: BTreeMap<String, (String, usize)>,
    /// The releases and the hashes of the code that gave the answers.
    pub(crate) builds: BTreeSet<(String, Option<String>)>,
    /// Where the runs are stored; empty for published ones.
    pub(crate) folder: PathBuf,
}

impl Cell {
    pub(crate) fn scores(&self) -> Vec<Score> {
        self.runs.iter().map(|run| run.score).collect()
    }
}

/// A moment at which a run's best improved. Stored as a row of four numbers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredImprovement", into = "StoredImprovement")]
pub(crate) struct Improvement {
    /// Spent by all islands together.
    pub(crate) evaluations: u64,
    pub(crate) seconds: f64,
    pub(crate) score: Score,
}

type StoredImprovement = (u64, f64, f64, f64);

impl From<StoredImprovement> for Improvement {
    fn from((evaluations, seconds, objective, violation): StoredImprovement) -> Self {
        Self {
            evaluations,
            seconds,
            score: Score::new(objective, violation),
        }
    }
}

impl From<Improvement> for StoredImprovement {
    fn from(step: Improvement) -> Self {
        let Score {
            objective,
            violation,
        } = step.score;
        (step.evaluations, step.seconds, objective, violation)
    }
}
