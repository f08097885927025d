//! What each of a search's refinements spent and gained.

use serde::{Deserialize, Serialize};

use super::IslandProgress;

/// The totals of one refinement: a named way in which a search improves a solution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RefinementTotals {
    /// The name that the search gives it.
    pub name: String,
    /// How often it was used.
    pub uses: u64,
    /// The evaluations that those uses spent.
    pub evaluations: u64,
    /// The summed rise in the objectives of the solutions that it worked on.
    pub gain: f64,
}

impl RefinementTotals {
    /// Adds these totals to the entry of the same name in `all`, which is in the order of the names.
    pub(super) fn add_to(self, all: &mut Vec<Self>) {
        match all.binary_search_by(|totals| totals.name.cmp(&self.name)) {
            Ok(place) => {
                let totals = &mut all[place];
                totals.uses = totals.uses.saturating_add(self.uses);
                totals.evaluations = totals.evaluations.saturating_add(self.evaluations);
                // A checkpoint is JSON, which cannot hold an infinite sum.
                totals.gain = (totals.gain + self.gain).clamp(f64::MIN, f64::MAX);
            }
            Err(place) => all.insert(place, self),
        }
    }

    /// Each refinement's totals over all `islands`, in the order of the names.
    pub(crate) fn of_all(islands: &[IslandProgress]) -> Vec<Self> {
        let mut all = Vec::new();
        for totals in islands.iter().flat_map(|island| &island.refinements) {
            totals.clone().add_to(&mut all);
        }
        all
    }
}
