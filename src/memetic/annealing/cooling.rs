//! The cooling schedule: a run's initial temperature and length.

use serde::{Deserialize, Serialize};

use crate::engine::Turn;
use crate::thief::Solution;

/// The number that lies the `share` of the way from `first` to `last` on a logarithmic scale.
pub(crate) fn geometric(first: f64, last: f64, share: f64) -> f64 {
    first * libm::pow(last / first, share)
}

/// A run ends at whichever of its two limits comes first.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Cooling {
    /// In units of the energy of a leg of mean duration.
    pub(crate) initial_temperature: f64,
    pub(crate) evaluations: u64,
    /// The island's progress at the start, and at the latest end.
    pub(crate) span: (f64, f64),
}

impl Cooling {
    /// How much of the run is over, from 0 to 1, after `spent` evaluations of it.
    pub(crate) fn elapsed(self, spent: u64, turn: &Turn<'_, Solution>) -> f64 {
        let (from, until) = self.span;
        if spent >= self.evaluations {
            return 1.0;
        }
        let of_span = (turn.progress() - from) / (until - from).max(1e-9);
        (spent as f64 / self.evaluations.max(1) as f64)
            .max(of_span)
            .min(1.0)
    }
}
