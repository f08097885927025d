//! Topo, 2-opt with perturbation (section 5.3): reverses random subtours. A reversal is evaluated
//! with probability μ. Otherwise it stays in the candidate, and the next reversal is added to it.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::candidate::Candidate;
use super::operator::Operator;
use crate::parameters::{Parameter, Settings};
use crate::thief::Instance;

#[derive(Serialize, Deserialize)]
pub(super) struct Topo {
    mu: f64,
}

impl Topo {
    /// Reverses a random subtour. Returns its positions, and whether to evaluate the result.
    #[inline(always)]
    pub(super) fn perturb(&self, candidate: &mut Candidate) -> (RangeInclusive<usize>, bool) {
        let (one, other) = candidate.context.two_positions();
        let positions = one.min(other)..=one.max(other);
        candidate.reverse(positions.clone());
        (positions, candidate.random().chance(self.mu))
    }
}

impl Operator for Topo {
    const NAME: &str = "topo";

    fn parameters() -> Vec<Parameter> {
        vec![Parameter::real(
            "mu",
            0.5,
            0.0..=1.0,
            "the chance that a reversal is evaluated",
        )]
    }

    fn new(_: &Instance, settings: &Settings) -> Self {
        Self {
            mu: settings.real("mu"),
        }
    }

    #[inline]
    fn step(&mut self, mut candidate: Candidate) {
        if let (_, true) = self.perturb(&mut candidate) {
            candidate.evaluate();
        }
    }
}
