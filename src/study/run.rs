//! One run: what it found, and what reports know of it.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::manifest::Build;
use super::warnings::RunWarnings;
use crate::engine::{Score, StoppedBy};

/// What a run found, ready to be stored.
pub(crate) struct Answer {
    /// The fields of the run's file that hold the solution: `tour` and `items`, or for another
    /// problem than the thief's, `solution`.
    pub(super) solution: serde_json::Value,
    pub(super) score: Score,
    /// None for an outside program, like `stopped_by`.
    pub(super) evaluations: Option<u64>,
    pub(super) seconds: f64,
    pub(super) stopped_by: Option<StoppedBy>,
    pub(super) trace: Vec<Improvement>,
    pub(crate) warnings: Vec<String>,
}

/// A run that gave an answer. Of a published one only the number and the score are known.
#[derive(Clone, Debug)]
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
}

impl RunRecord {
    pub(crate) fn published(number: u32, score: Score) -> Self {
        Self {
            number,
            seed: None,
            score,
            evaluations: None,
            seconds: None,
            trace: Vec::new(),
        }
    }
}

/// The runs of one entrant on one instance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    /// The runs that gave an answer, by number.
    pub(crate) runs: Vec<RunRecord>,
    pub(crate) failed: Vec<Failure>,
    /// How many planned runs have neither finished nor failed.
    pub(crate) missing: u32,
    pub(crate) warnings: RunWarnings,
    /// The builds that gave the answers.
    pub(crate) builds: BTreeSet<Build>,
    /// Where the runs are stored; empty for published ones.
    pub(crate) folder: PathBuf,
}

/// A run that gave no answer.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    /// From 1.
    pub(crate) number: u32,
    pub(crate) cause: String,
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
    fn from(
        Improvement {
            evaluations,
            seconds,
            score,
        }: Improvement,
    ) -> Self {
        (evaluations, seconds, score.objective, score.violation)
    }
}
