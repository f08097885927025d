//! A solution as results, checkpoints and studies store it.

use serde::{Deserialize, Serialize};

use crate::thief::Solution;

/// Cities and items are numbered from 1.
#[derive(Serialize, Deserialize)]
pub(crate) struct SolutionJson {
    pub(crate) tour: Vec<u32>,
    pub(crate) items: Vec<u32>,
}

impl SolutionJson {
    pub(crate) fn new(solution: &Solution) -> Self {
        Self {
            tour: solution.tour.iter().map(|city| city + 1).collect(),
            items: solution.items().map(|item| item + 1).collect(),
        }
    }

    /// The TTP competition's two lines.
    pub(crate) fn to_lists(&self) -> String {
        let json = serde_json::Value::from;
        format!("{}\n{}\n", json(&self.tour[..]), json(&self.items[..]))
    }
}
