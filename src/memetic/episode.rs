//! An episode: a few operators in a row, each working on the result of the one before.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Context;
use super::relaxations::completed;
use crate::engine::{Elite, Problem, Turn};
use crate::memetic::SearchData;
use crate::memetic::annealing::{Annealing, Cooling, Goal, Region};
use crate::memetic::packing::priced_pack::{self, PackedTour};
use crate::memetic::packing::repack::repack;
use crate::memetic::recombination::Crossover;
use crate::memetic::round::{Aim, RoundAnnealing};
use crate::memetic::soft_windows::SoftWindowSearch;
use crate::memetic::tours::guided_chain::GuidedChain;
use crate::memetic::tours::lateness_annealing::LatenessAnnealing;
use crate::memetic::tours::rotations;
use crate::memetic::tours::segment_annealing::SegmentAnnealing;
use crate::memetic::tours::stretch_repair::StretchRepair;
use crate::paper::incremental::EvaluationMethod;
use crate::paper::operators::context::OperatorContext;
use crate::paper::operators::hill_climber::{HillClimber, HillClimberParameters};
use crate::paper::operators::operator::Operators;
use crate::thief::Solution;
use crate::tsp::lin_kernighan::{self, Chain};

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
    /// Guided Lin-Kernighan with its kicks at these cities, or anywhere if there are none.
    Guided(Vec<u32>, RunPlan),
    SoftWindows(RunPlan),
    /// Annealing of the summed lateness.
    Lateness(RunPlan),
    /// Rotations that remove missing arcs, for up to this many evaluations.
    Rotate(f64),
    /// A repair by stretches, for an empty thief or for this share more load.
    RepairStretches {
        extra_load: Option<f64>,
        evaluations: f64,
    },
    Anneal(Goal, Region, RunPlan),
    /// Annealing of the round itself. All other steps work on the instance's plain form.
    Round(Aim, RunPlan),
    Recombine {
        donors: Vec<Arc<Elite<Solution>>>,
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
    /// Without a chain, the tour is the one that all islands share.
    LinKernighan(Option<Chain>),
    SoftWindows(Box<SoftWindowSearch>),
    Lateness(LatenessAnnealing),
    RepairingStretches(StretchRepair),
    Round(Box<RoundAnnealing>, f64),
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
    /// Whether the stages may ignore the windows and the direction of travel.
    is_relaxed: bool,
    /// Whether the solution in hand is one of the plain form, where that differs from the instance.
    is_on_plain_form: bool,
    /// There, the solution that a crossover was given.
    given: Option<PackedTour>,
}

/// `packed` with its score on the instance of `data`, where it has come from that of `from`.
fn rescored(packed: PackedTour, from: SearchData<'_>, data: SearchData<'_>) -> PackedTour {
    if std::ptr::eq(from.instance, data.instance) {
        return packed;
    }
    let score = data.instance.score(&packed.solution);
    PackedTour { score, ..packed }
}

impl Episode {
    fn new(stage: Stage, steps: Vec<Step>) -> Self {
        Self {
            stage,
            steps: steps.into(),
            picked: Vec::new(),
            is_relaxed: false,
            is_on_plain_form: false,
            given: None,
        }
    }

    pub(super) fn from_solution(start: PackedTour, steps: Vec<Step>) -> Self {
        Self::new(Stage::Between(start), steps)
    }

    /// Begins with a new tour from Lin-Kernighan after `kicks` kicks, or else with the shared one.
    pub(super) fn from_short_tour(kicks: Option<u64>, steps: Vec<Step>) -> Self {
        Self::new(Stage::LinKernighan(kicks.map(Chain::new)), steps)
    }

    /// Begins with a new tour from multilevel search under soft windows.
    pub(super) fn from_coarse_levels(
        cx: Context<'_>,
        plan: RunPlan,
        steps: Vec<Step>,
        turn: &mut Turn<'_, Solution>,
    ) -> Self {
        let data = cx.relaxations.symmetric(cx.data);
        let search = SoftWindowSearch::new(data, None, plan.cooling(cx, turn), turn);
        Self::new(Stage::SoftWindows(Box::new(search)), steps)
    }

    pub(super) fn relaxed_if(self, is_relaxed: bool) -> Self {
        Self { is_relaxed, ..self }
    }

    /// The form of the instance for a stage that needs symmetric distances, or for one that does not.
    fn data<'a>(&self, cx: Context<'a>, needs_symmetry: bool) -> SearchData<'a> {
        if self.is_relaxed && (needs_symmetry || cx.data.neighbours.is_symmetric()) {
            cx.relaxations.without_windows(cx.data)
        } else {
            cx.data
        }
    }

    /// Works while the turn lasts. Returns the result, which fits the knapsack, once there is one.
    pub(super) fn advance(
        &mut self,
        cx: Context<'_>,
        operators: &mut Operators,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<PackedTour> {
        loop {
            let packed = self.finish_stage(cx, operators, turn)?;
            self.picked.clone_from(&packed.solution.picked);
            // A large run that ends a little late would otherwise be lost.
            if matches!(&self.stage, Stage::Annealing(run) if run.is_for_objective())
                && !packed.score.is_feasible()
                && cx.repairs_stretches()
            {
                let evaluations =
                    cx.episodes.stretch_repair_length * cx.data.instance.cities() as f64;
                for extra_load in [None, Some(0.0)] {
                    self.steps.push_front(Step::RepairStretches {
                        extra_load,
                        evaluations,
                    });
                }
            }
            match self.steps.pop_front() {
                Some(step) => self.stage = self.begin_stage(cx, step, packed, turn),
                None if !self.is_on_plain_form => return Some(packed),
                None if cx.is_round() => {
                    let plan = RunPlan {
                        temperature: cx.episodes.round_adapting,
                        evaluations: cx.episodes.round_adapting_length
                            * (20 + packed.solution.tour.len()) as f64,
                        share: cx.control.refinement_share,
                    };
                    self.stage =
                        self.begin_stage(cx, Step::Round(Aim::Objective, plan), packed, turn);
                }
                None => return Some(rescored(packed, cx.data, cx.original())),
            }
        }
    }

    /// Works on the stage while the turn lasts. Returns its result, with the score on the instance itself.
    fn finish_stage(
        &mut self,
        cx: Context<'_>,
        operators: &mut Operators,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<PackedTour> {
        let data = match self.stage {
            Stage::LinKernighan(_)
            | Stage::Segments(_)
            | Stage::Guiding(_)
            | Stage::Recombining(_) => self.data(cx, true),
            Stage::Annealing(_) => self.data(cx, false),
            Stage::Round(..) => cx.original(),
            Stage::SoftWindows(_) => cx.relaxations.symmetric(cx.data),
            _ => cx.data,
        };
        let (instance, picked) = (data.instance, &self.picked);
        let packed = match &mut self.stage {
            Stage::LinKernighan(chain) => {
                let tour = match chain {
                    Some(chain) => chain
                        .advance(instance, data.neighbours, turn)
                        .then(|| chain.tour())??,
                    None => lin_kernighan::shared_tour(instance, data.neighbours, turn),
                };
                priced_pack::pack_better_way(data, tour, turn)
            }
            Stage::SoftWindows(search) => search.advance(data, turn)?,
            Stage::Lateness(run) => priced_pack::pack(data, run.advance(instance, turn)?, turn),
            Stage::RepairingStretches(run) => {
                priced_pack::pack(data, run.advance(data, turn)?, turn)
                    .keep_better_packing(data, picked)
            }
            Stage::Round(run, multiplier) => {
                let solution = run.advance(data, turn)?;
                return Some(PackedTour {
                    score: instance.score(&solution),
                    solution,
                    multiplier: *multiplier,
                });
            }
            Stage::Between(packed) => packed.clone(),
            Stage::Segments(run) => run.advance(data, turn)?.keep_better_packing(data, picked),
            Stage::Guiding(chain) => chain.advance(data, turn)?.keep_better_packing(data, picked),
            Stage::Annealing(run) => run.advance(data, turn)?,
            Stage::Climbing {
                operator,
                climber,
                multiplier,
            } => {
                let operator = &mut operators.running[*operator];
                let climb = |context: &mut OperatorContext| operator.climb(climber, context);
                OperatorContext::run(instance, EvaluationMethod::Fast, turn, climb).ok()?;
                let solution = climber.current.solution().clone();
                PackedTour {
                    score: instance.score(&solution),
                    solution,
                    multiplier: *multiplier,
                }
            }
            Stage::Recombining(crossover) => {
                let child = crossover.advance(data, turn)?;
                if crossover.gains == 0 {
                    // An unchanged solution needs no repack.
                    self.steps.clear();
                    if let Some(given) = self.given.take() {
                        self.is_on_plain_form = false;
                        return Some(given);
                    }
                    child
                } else {
                    child.keep_better_packing(data, picked)
                }
            }
        };
        Some(rescored(packed, data, cx.data))
    }

    fn begin_stage(
        &mut self,
        cx: Context<'_>,
        step: Step,
        start: PackedTour,
        turn: &mut Turn<'_, Solution>,
    ) -> Stage {
        let (mut start, mut step, original) = (start, step, cx.data.original);
        self.is_on_plain_form = !original.is_plain() && !matches!(step, Step::Round(..));
        if self.is_on_plain_form {
            if let Step::Recombine { donors, .. } = &mut step {
                self.given = Some(start.clone());
                for donor in donors
                    .iter_mut()
                    .filter(|it| it.solution.tour.len() < original.cities())
                {
                    *donor = turn.found(donor.score, completed(cx.data, donor.solution.clone()));
                }
            }
            start.solution = completed(cx.data, start.solution);
            start = rescored(start, cx.original(), cx.data);
        }
        let data = match step {
            Step::Segments(..) | Step::Guided(..) | Step::Recombine { .. } => self.data(cx, true),
            Step::Anneal(..) | Step::Repack(_) => self.data(cx, false),
            Step::SoftWindows(_) => cx.relaxations.symmetric(cx.data),
            Step::Round(..)
            | Step::Lateness(_)
            | Step::Rotate(_)
            | Step::RepairStretches { .. }
            | Step::Climb { .. } => cx.data,
        };
        let start = rescored(start, cx.data, data);
        match step {
            Step::Segments(count, plan) => Stage::Segments(SegmentAnnealing::new(
                data,
                &start,
                count,
                plan.cooling(cx, turn),
                turn,
            )),
            Step::Guided(centres, plan) => Stage::Guiding(GuidedChain::new(
                data,
                &start,
                centres,
                plan.cooling(cx, turn),
                turn,
            )),
            Step::SoftWindows(plan) => {
                let search =
                    SoftWindowSearch::new(data, Some(&start), plan.cooling(cx, turn), turn);
                Stage::SoftWindows(Box::new(search))
            }
            Step::Round(aim, plan) => {
                let (solution, cooling) = (
                    original.with_its_end(start.solution),
                    plan.cooling(cx, turn),
                );
                let run = RoundAnnealing::new(cx.original(), solution, aim, cooling, turn);
                Stage::Round(Box::new(run), start.multiplier)
            }
            Step::Lateness(plan) => {
                let (tour, cooling) = (start.solution.tour, plan.cooling(cx, turn));
                Stage::Lateness(LatenessAnnealing::new(data.instance, tour, cooling, turn))
            }
            Step::RepairStretches {
                extra_load: None, ..
            } if start.score.is_feasible() => Stage::Between(start),
            Step::RepairStretches {
                extra_load,
                evaluations,
            } => Stage::RepairingStretches(StretchRepair::new(
                data,
                &start.solution,
                extra_load,
                evaluations,
                turn,
            )),
            Step::Rotate(evaluations) => {
                let mut tour = start.solution.tour;
                let cost = tour.len().div_ceil(16);
                let steps = (evaluations as usize / cost).min(10 * tour.len());
                let steps = rotations::rotate(data.instance, &mut tour, steps, turn.random());
                turn.charge((steps * cost) as u64);
                Stage::Between(priced_pack::pack(data, tour, turn))
            }
            Step::Anneal(goal, region, plan) => {
                let run = Annealing::new(data, &start, goal, region, plan.cooling(cx, turn));
                Stage::Annealing(Box::new(run))
            }
            Step::Recombine {
                donors,
                temperature,
            } => Stage::Recombining(Crossover::new(start, donors, self.is_relaxed, temperature)),
            Step::Repack(states) => {
                Stage::Between(rescored(repack(data, start, states, turn), data, cx.data))
            }
            Step::Climb { operator, steps } => {
                let parameters = HillClimberParameters {
                    steps,
                    repair: None,
                    repair_interval: u64::MAX,
                    alpha: 1.0,
                };
                let mut climber = Box::new(HillClimber::new(parameters));
                climber.current.set(&start.solution);
                climber.begin(data.instance);
                Stage::Climbing {
                    operator,
                    climber,
                    multiplier: start.multiplier,
                }
            }
        }
    }
}
