//! The first-improvement hill climber that runs DSEA's operators (sections 5.3 and 5.4). It makes θ
//! steps from a current solution, and repairs the candidate's packing at every β-th step.

use serde::{Deserialize, Serialize};

use super::context::{FREE_MOVES, OperatorContext, Resumable};
use super::item_flips::ItemFlips;
use super::pack::Pack;
use super::repack::Repack;
use crate::engine::Problem;
use crate::paper::incremental::{IncrementalTour, Rearrangement};
use crate::thief::{Instance, Solution};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct HillClimberParameters {
    /// θ: the steps of one operator in one main loop.
    pub(crate) steps: u64,
    pub(crate) repair: Option<Repair>,
    /// β: the steps from one repair to the next.
    pub(crate) repair_interval: u64,
    /// c: the exponent with which repairs score items.
    pub(crate) alpha: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Repair {
    /// If a candidate is no better than the current solution, drops some items and adds others.
    Repack,
    /// Packs a candidate's tour from an empty knapsack, and does not evaluate the old packing.
    Integrated,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct HillClimber {
    pub(crate) current: IncrementalTour,
    /// Each city's position in the current tour; empty until it is asked for.
    #[serde(skip)]
    positions: Vec<u32>,
    parameters: HillClimberParameters,
    /// The candidate, as changes to the current solution.
    pub(super) moves: Rearrangement,
    pub(super) flips: ItemFlips,
    /// The number of the operator's present step, from 1.
    pub(super) step: u64,
    /// The last step that evaluated its candidate.
    evaluated_at: u64,
    pub(super) pack: Pack,
    repack: Repack,
    under_way: Option<Repair>,
    /// Whether the last repair became the current solution.
    pub(super) repair_won: bool,
}

impl HillClimber {
    pub(crate) fn new(parameters: HillClimberParameters) -> Self {
        Self {
            parameters,
            ..Self::default()
        }
    }

    /// Resets the step count and the candidate, before an operator's first step.
    pub(crate) fn begin(&mut self, instance: &Instance) {
        (self.step, self.evaluated_at) = (0, 0);
        self.moves.reset(instance.cities());
        self.flips.items.clear();
        self.current_has_changed();
    }

    #[inline]
    pub(super) fn position(&mut self, city: u32) -> usize {
        if self.positions.is_empty() {
            let tour = &self.current.solution().tour;
            self.positions.resize(tour.len(), 0);
            for (position, &city) in (0..).zip(tour) {
                self.positions[city as usize] = position;
            }
        }
        self.positions[city as usize] as usize
    }

    #[inline]
    fn current_has_changed(&mut self) {
        self.positions.clear();
        self.flips.is_current = false;
    }

    /// The better of the current solution and a repair under way.
    pub(crate) fn unfinished(&self, instance: &Instance) -> Solution {
        let current = self.current.solution();
        let repaired = self
            .under_way
            .and(self.pack.evaluated())
            .map(|knapsack| knapsack.solution());
        let better =
            repaired.filter(|repaired| instance.score(repaired).beats(instance.score(current)));
        better.unwrap_or(current).clone()
    }

    /// Finishes the previous step's repair, and returns whether another step is due. If so, the turn
    /// can pay for that step's evaluation.
    #[inline]
    pub(super) fn next_step(&mut self, context: &mut OperatorContext) -> Resumable<bool> {
        if let Some(repair) = self.under_way {
            self.finish_repair(repair, context)?;
        }
        if self.step == self.parameters.steps {
            return Ok(false);
        }
        context.check_turn()?;
        self.step += 1;
        Ok(true)
    }

    /// Charges for a step that came after too many others without an evaluation.
    #[inline]
    pub(super) fn end_step(&self, context: &mut OperatorContext) {
        if self.step - self.evaluated_at > FREE_MOVES {
            context.turn.charge(1);
        }
    }

    #[inline]
    pub(super) fn repair_is_due(&self) -> bool {
        self.step.is_multiple_of(self.parameters.repair_interval)
    }

    #[inline]
    pub(super) fn evaluate_and_repair(&mut self, context: &mut OperatorContext) -> bool {
        if !self.flips.items.is_empty() {
            return self.evaluate_with_flips(context);
        }
        let repair = self.parameters.repair.filter(|_| self.repair_is_due());
        if repair == Some(Repair::Integrated) {
            self.begin_pack(context.instance);
            self.pack.measure(context.instance);
            return false;
        }
        self.evaluate(repair.is_some(), context)
    }

    /// Evaluates the candidate with the current packing, and keeps it if it is better. Otherwise
    /// Repack begins, if `repack_on_failure` is set.
    #[inline(always)]
    pub(super) fn evaluate(
        &mut self,
        repack_on_failure: bool,
        context: &mut OperatorContext,
    ) -> bool {
        context.turn.charge(1);
        let better =
            !self.moves.is_empty() && self.current.try_moves(context.evaluator, &self.moves);
        if better {
            self.current_has_changed();
        } else if repack_on_failure {
            self.begin_repair(Repair::Repack);
            let picked = &self.current.solution().picked;
            self.repack
                .begin(&mut self.pack, picked, self.parameters.alpha, context);
        }
        self.next_candidate(context.instance);
        better
    }

    fn evaluate_with_flips(&mut self, context: &mut OperatorContext) -> bool {
        context.turn.charge(1);
        let better = self
            .flips
            .try_with(&self.moves, &mut self.current, context.evaluator);
        if better && !self.moves.is_empty() {
            self.positions.clear();
        }
        self.next_candidate(context.instance);
        better
    }

    /// Starts to pack the candidate's tour from an empty knapsack. The caller scores the items.
    pub(super) fn begin_pack(&mut self, instance: &Instance) {
        self.begin_repair(Repair::Integrated);
        self.pack.begin(instance, self.parameters.alpha);
        self.next_candidate(instance);
    }

    #[inline]
    fn next_candidate(&mut self, instance: &Instance) {
        self.moves.reset(instance.cities());
        self.evaluated_at = self.step;
    }

    fn begin_repair(&mut self, repair: Repair) {
        self.moves
            .apply(&self.current.solution().tour, self.pack.knapsack.tour_mut());
        self.under_way = Some(repair);
    }

    fn finish_repair(&mut self, repair: Repair, context: &mut OperatorContext) -> Resumable {
        match repair {
            Repair::Integrated => self.pack.advance(context)?,
            Repair::Repack => {
                let picked = &self.current.solution().picked;
                self.repack.advance(&mut self.pack, picked, context)?;
            }
        }
        self.under_way = None;
        let (repaired, evaluator) = (&mut self.pack.knapsack, context.evaluator);
        self.repair_won = repaired
            .score(evaluator)
            .beats(self.current.score(evaluator));
        if self.repair_won {
            self.current.set(repaired.solution());
            self.current_has_changed();
        }
        Ok(())
    }
}
