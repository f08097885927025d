//! What reports know of one run.

use serde::{Deserialize, Serialize};

use crate::engine::Score;

/// A run that gave an answer.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    /// From 1.
    pub(crate) number: u32,
    pub(crate) seed: u64,
    pub(crate) score: Score,
    pub(crate) evaluations: u64,
    pub(crate) seconds: f64,
    /// How the best of all islands improved: at most 64 steps, the last of them with `score`.
    pub(crate) trace: Vec<Step>,
}

/// A moment at which a run's best improved. Stored as a row of four numbers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Row", into = "Row")]
pub(crate) struct Step {
    /// Spent by all islands together.
    pub(crate) evaluations: u64,
    pub(crate) seconds: f64,
    pub(crate) score: Score,
}

type Row = (u64, f64, f64, f64);

impl From<Row> for Step {
    fn from((evaluations, seconds, objective, violation): Row) -> Self {
        Self {
            evaluations,
            seconds,
            score: Score::new(objective, violation),
        }
    }
}

impl From<Step> for Row {
    fn from(
        Step {
            evaluations,
            seconds,
            score,
        }: Step,
    ) -> Self {
        (evaluations, seconds, score.objective, score.violation)
    }
}
