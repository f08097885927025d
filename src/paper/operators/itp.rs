//! ITP, the integration of 2-opt and Pack (sections 5.3 and 5.4). It reverses subtours as Topo does.
//! A tour that is evaluated at a β-th step is packed anew.

use serde::{Deserialize, Serialize};

use super::candidate::Candidate;
use super::kept_scores::KeptScores;
use super::operator::Operator;
use super::topo::Topo;
use crate::parameters::{Parameter, Settings};
use crate::thief::Instance;

#[derive(Serialize, Deserialize)]
pub(super) struct Itp {
    topo: Topo,
    kept: Option<KeptScores>,
}

impl Operator for Itp {
    const NAME: &str = "itp";

    fn parameters() -> Vec<Parameter> {
        Topo::parameters()
    }

    fn new(instance: &Instance, settings: &Settings) -> Self {
        Self {
            topo: Topo::new(instance, settings),
            kept: KeptScores::new(settings),
        }
    }

    #[inline]
    fn step(&mut self, mut candidate: Candidate) {
        let (reversed, evaluate) = self.topo.perturb(&mut candidate);
        let Candidate {
            climber,
            mut context,
        } = candidate;
        let instance = context.instance;
        if let Some(kept) = &mut self.kept {
            kept.update(instance, climber, reversed);
        }
        if !evaluate {
            return;
        }
        if !climber.repair_is_due() {
            climber.evaluate(false, &mut context);
        } else if let Some(kept) = &self.kept {
            kept.begin_pack(instance, climber);
        } else {
            climber.begin_pack(instance);
            climber.pack.measure(instance);
        }
    }
}
