//! IIP, the integration of insertion and Pack (sections 5.3 and 5.4). It moves cities as Rain does,
//! and packs the tour anew at every β-th step. The first step scores all items. Later steps score
//! only the items of the city that was moved.

use serde::{Deserialize, Serialize};

use super::candidate::Candidate;
use super::kept_scores::KeptScores;
use super::operator::Operator;
use crate::parameters::Settings;
use crate::thief::Instance;

#[derive(Serialize, Deserialize)]
pub(super) struct Iip {
    /// The old position of the city that the previous step moved, if that step began a packing.
    packed_from: Option<usize>,
    kept: Option<KeptScores>,
}

impl Operator for Iip {
    const NAME: &str = "iip";

    fn new(_: &Instance, settings: &Settings) -> Self {
        Self {
            packed_from: None,
            kept: KeptScores::new(settings),
        }
    }

    #[inline]
    fn step(&mut self, candidate: Candidate) {
        let Candidate {
            climber,
            mut context,
        } = candidate;
        let (instance, tour) = (context.instance, &climber.current.solution().tour);
        let (from, to) = context.two_positions();
        climber.moves.relocate(from, from, to);
        if let Some(kept) = &mut self.kept {
            kept.update(instance, climber, to..=to);
            if climber.repair_is_due() {
                kept.begin_pack(instance, climber);
            } else {
                climber.evaluate(false, &mut context);
            }
            return;
        }
        let rejected = self.packed_from.take().filter(|_| !climber.repair_won);
        if climber.step == 1 {
            climber.pack.order.measure(instance, tour);
        } else if let Some(position) = rejected {
            // The move was rejected, so the city's items get the scores of its old position back.
            climber
                .pack
                .order
                .measure_first(instance, &tour[position..]);
        }
        if climber.repair_is_due() {
            self.packed_from = Some(from);
            climber.begin_pack(instance);
            let rest = &climber.pack.knapsack.solution().tour[to..];
            climber.pack.order.measure_first(instance, rest);
        } else if climber.evaluate(false, &mut context) {
            let rest = &climber.current.solution().tour[to..];
            climber.pack.order.measure_first(instance, rest);
        }
    }
}
