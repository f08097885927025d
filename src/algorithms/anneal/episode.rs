//! An episode: a few operators in a row, each working on the result of the one before.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Context;
use crate::engine::{Elite, Problem, Turn};
use crate::operators::annealing::{Annealing, Cooling, Goal, Region};
use crate::operators::packing::priced_pack::{self, PackedTour};
use crate::operators::packing::repack::repack;
use crate::operators::paper::context::OperatorContext;
use crate::operators::paper::hill_climber::{HillClimber, HillClimberParameters};
use crate::operators::paper::operator::Operators;
use crate::operators::recombination::Crossover;
use crate::operators::tours::guided_chain::GuidedChain;
use crate::operators::tours::segment_annealing::SegmentAnnealing;
use crate::thief::Solution;
use crate::thief::incremental::EvaluationMethod;
use crate::tsp::lin_kernighan::Chain;

/// The first temperature of an operator's run, and what it may spend.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct RunPlan {
    pub(super) temperature: f64,
    pub(super) evaluations: f64,
    /// The greatest share of the island's budget that the run may take.
    pub(super) share: f64,
}

impl RunPlan {
    fn cooling(self, cx: Context<'_>, turn: &Turn<'_, Solution>) -> Cooling {
        let now = turn.progress();
        let last = cx
            .control
            .last_progress
            .max(f64::midpoint(now, 1.0).min(now + (1.0 - cx.control.last_progress) / 3.0));
        Cooling {
            initial_temperature: cx.heat * self.temperature,
            evaluations: (self.evaluations as u64).max(1),
            span: (now, last.min(now + self.share)),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Step {
    /// Annealing of this many segments.
    Segments(usize, RunPlan),
    Guided(RunPlan),
    Anneal(Goal, Region, RunPlan),
    Recombine {
        donors: Vec<Arc<Elite<Solution>>>,
        use_surrogate: bool,
        temperature: f64,
    },
    /// Packing anew, with about this many states of the dynamic program.
    Repack(f64),
    /// Hill climbing by one of the users' operators.
    Climb {
        operator: usize,
        steps: u64,
    },
}

#[derive(Debug, Serialize, Deserialize)]
enum Stage {
    Shortening(Chain),
    Between(PackedTour),
    Segments(SegmentAnnealing),
    Guiding(GuidedChain),
    Annealing(Box<Annealing>),
    Recombining(Crossover),
    Climbing {
        operator: usize,
        climber: Box<HillClimber>,
        multiplier: f64,
    },
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Episode {
    stage: Stage,
    steps: VecDeque<Step>,
    /// The packing that the stage began with.
    picked: Vec<bool>,
}

impl Episode {
    pub(super) fn from_solution(start: PackedTour, steps: Vec<Step>) -> Self {
        Self {
            stage: Stage::Between(start),
            steps: steps.into(),
            picked: Vec::new(),
        }
    }

    /// Begins with a new tour from Lin-Kernighan.
    pub(super) fn from_short_tour(kicks: u64, steps: Vec<Step>) -> Self {
        Self {
            stage: Stage::Shortening(Chain::new(kicks)),
            steps: steps.into(),
            picked: Vec::new(),
        }
    }

    /// Works while the turn lasts. Returns the result, which fits the knapsack, once there is one.
    pub(super) fn advance(
        &mut self,
        cx: Context<'_>,
        operators: &mut Operators,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<PackedTour> {
        let data = cx.data;
        loop {
            let packed = match &mut self.stage {
                Stage::Shortening(chain) => {
                    let tour = chain.advance(data.instance, turn).then(|| chain.tour())??;
                    priced_pack::pack_better_way(data, tour, turn)
                }
                Stage::Between(packed) => packed.clone(),
                Stage::Segments(run) => run
                    .advance(data, turn)?
                    .keep_better_packing(data, &self.picked),
                Stage::Guiding(chain) => chain
                    .advance(data, turn)?
                    .keep_better_packing(data, &self.picked),
                Stage::Annealing(run) => run.advance(data, turn)?,
                Stage::Climbing {
                    operator,
                    climber,
                    multiplier,
                } => {
                    let operator = &mut operators.running[*operator];
                    let climb = |context: &mut OperatorContext| operator.climb(climber, context);
                    OperatorContext::run(data.instance, EvaluationMethod::Fast, turn, climb)
                        .ok()?;
                    let solution = climber.current.solution().clone();
                    PackedTour {
                        score: data.instance.score(&solution),
                        solution,
                        multiplier: *multiplier,
                    }
                }
                Stage::Recombining(crossover) => {
                    let child = crossover.advance(data, turn)?;
                    // An unchanged solution needs no repack.
                    if crossover.gains == 0 {
                        return Some(child);
                    }
                    child.keep_better_packing(data, &self.picked)
                }
            };
            self.picked.clone_from(&packed.solution.picked);
            self.stage = match self.steps.pop_front() {
                None => return Some(packed),
                Some(Step::Segments(count, plan)) => Stage::Segments(SegmentAnnealing::new(
                    data,
                    &packed,
                    count,
                    plan.cooling(cx, turn),
                    turn,
                )),
                Some(Step::Guided(plan)) => Stage::Guiding(GuidedChain::new(
                    data,
                    &packed,
                    plan.cooling(cx, turn),
                    turn,
                )),
                Some(Step::Anneal(goal, region, plan)) => Stage::Annealing(Box::new(
                    Annealing::new(data, &packed, goal, region, plan.cooling(cx, turn)),
                )),
                Some(Step::Recombine {
                    donors,
                    use_surrogate,
                    temperature,
                }) => {
                    Stage::Recombining(Crossover::new(packed, donors, use_surrogate, temperature))
                }
                Some(Step::Climb { operator, steps }) => {
                    let mut climber = Box::new(HillClimber::new(HillClimberParameters {
                        steps,
                        repair: None,
                        repair_interval: u64::MAX,
                        alpha: 1.0,
                    }));
                    climber.current.set(&packed.solution);
                    climber.begin(data.instance);
                    Stage::Climbing {
                        operator,
                        climber,
                        multiplier: packed.multiplier,
                    }
                }
                Some(Step::Repack(states)) => Stage::Between(repack(data, packed, states, turn)),
            };
        }
    }
}
