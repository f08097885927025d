//! Rain, random insertion (section 5.3): moves a random city to a random position.

use serde::{Deserialize, Serialize};

use super::candidate::Candidate;
use super::operator::Operator;
use crate::parameters::Settings;
use crate::thief::Instance;

#[derive(Serialize, Deserialize)]
pub(super) struct Rain;

impl Operator for Rain {
    const NAME: &str = "rain";

    fn new(_: &Instance, _: &Settings) -> Self {
        Self
    }

    #[inline]
    fn step(&mut self, mut candidate: Candidate) {
        let (from, to) = candidate.context.two_positions();
        candidate.relocate(from..=from, to);
        candidate.evaluate();
    }
}
