//! An episode: a few searches in a row, each working on the result of the one before.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::annealing::{Annealing, Cooling, Goal};
use super::budget::Allowance;
use super::features::Features;
use super::forms::Form;
use super::packing::priced_pack::{self, PackedTour};
use super::packing::repack::repack;
use super::recombination::Crossover;
use super::soft_windows::SoftWindowSearch;
use super::tours::guided_chain::GuidedChain;
use super::tours::rotations;
use super::tours::segment_annealing::SegmentAnnealing;
use super::tours::stretch_repair::StretchRepair;
use super::{Context, SearchData};
use crate::engine::{Elite, Migrant, Turn};
use crate::paper::incremental::EvaluationMethod;
use crate::paper::operators::context::OperatorContext;
use crate::paper::operators::hill_climber::{HillClimber, HillClimberParameters};
use crate::paper::operators::operator::Operators;
use crate::thief::Solution;
use crate::tsp::lin_kernighan::{self, Chain};
use crate::tsp::neighbours::Neighbours;

/// Episodes end by this share of the budget while there is a choice, so that they can be merged.
const LAST_PROGRESS: f64 = 0.985;
/// After this share of the budget, the evaluations so far show how many the rest holds.
const RATE_IS_KNOWN: f64 = 0.1;
/// The rest may hold this many times as many, since the rate so far includes the time for setting up.
const RATE_ERROR: f64 = 1.5;
/// A run on segments takes as many of them as leaves this many evaluations for each pair, up to the most.
const EVALUATIONS_PER_SEGMENT_PAIR: f64 = 10.0;
const MAX_SEGMENTS: usize = 600;

/// One search, with what it may spend and its first temperature in energies of a mean leg.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Step {
    /// A new tour from Lin-Kernighan after so many kicks, or else the one that all islands share.
    ShortTour(Option<u64>),
    /// A new tour from multilevel search under soft windows, by a team of so many islands.
    Multilevel(Allowance, usize),
    SoftWindows(Allowance, f64),
    Guided(Allowance, f64),
    Anneal(Goal, Allowance, f64),
    /// Annealing of segments. Its temperature is in rents of a segment.
    Segments(Allowance, f64),
    Recombine(Vec<Arc<Elite<Solution>>>),
    /// A repair by stretches with so many evaluations. It may make room for a multiple of the load.
    RepairStretches(f64, Option<f64>),
    /// Rotations that remove missing arcs.
    Rotate(Allowance),
    /// Packing anew, by the interior-point method and the dynamic program.
    Repack,
    /// So many steps of hill climbing by the users' operator with this index.
    Climb(usize, u64),
}

/// The search in hand.
#[derive(Debug, Serialize, Deserialize)]
enum Stage {
    /// The step needed no more than one call.
    Done,
    LinKernighan(Box<Chain>),
    SoftWindows(Box<SoftWindowSearch>),
    Segments(Box<SegmentAnnealing>),
    Guided(Box<GuidedChain>),
    Annealing(Box<Annealing>),
    Stretches(StretchRepair),
    Crossover(Box<Crossover>),
    Climbing(usize, Box<HillClimber>),
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Episode {
    /// The result of the steps so far, with its score on the form of the stage.
    trip: PackedTour,
    steps: VecDeque<Step>,
    stage: Stage,
    form: Form,
    /// The stage's neighbour lists, if it needs some that name only the trip's stops.
    neighbours: Option<Arc<Neighbours>>,
    suits_surrogate: bool,
    feels_windows: bool,
}

impl Episode {
    pub(super) fn new(start: PackedTour, steps: Vec<Step>, features: Features) -> Self {
        Self {
            trip: start,
            steps: steps.into(),
            stage: Stage::Done,
            form: Form::default(),
            neighbours: None,
            suits_surrogate: features.suits_surrogate,
            feels_windows: features.feels_windows,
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
            self.finish_stage(cx, operators, turn)?;
            let Some(step) = self.steps.pop_front() else {
                let original = cx.data.original;
                let solution = original.with_its_end(self.trip.solution.clone());
                return Some(PackedTour::new(original, solution, self.trip.multiplier));
            };
            self.begin_stage(cx, step, turn);
        }
    }

    /// Passes another island's note on to the search in hand.
    pub(super) fn receive(&mut self, migrant: &Migrant<Solution>) {
        if let Stage::SoftWindows(search) = &mut self.stage {
            search.receive(migrant);
        }
    }

    /// The simplest form of the instance that `step` needs, or that loses nothing.
    fn form_for(&self, step: &Step, data: SearchData<'_>) -> Form {
        let by_surrogate = Form {
            is_symmetric: true,
            is_timeless: true,
            has_unit_rent: data.instance.rent() == 0.0,
        };
        let whole = Form {
            is_timeless: self.suits_surrogate && !self.feels_windows,
            ..Form::default()
        };
        match step {
            Step::Segments(..) | Step::Guided(..) => by_surrogate,
            Step::ShortTour(_)
                if matches!(
                    self.steps.front(),
                    Some(Step::Segments(..) | Step::Guided(..))
                ) =>
            {
                by_surrogate
            }
            Step::Multilevel(..) | Step::SoftWindows(..) => Form {
                is_symmetric: true,
                ..Form::default()
            },
            Step::Anneal(Goal::Shortness, ..) => Form {
                has_unit_rent: true,
                ..Form::default()
            },
            Step::Climb(..) => Form::default(),
            _ => whole,
        }
    }

    fn begin_stage(&mut self, cx: Context<'_>, step: Step, turn: &mut Turn<'_, Solution>) {
        self.form = self.form_for(&step, cx.data);
        let data = cx.form(self.form);
        let solution = data.instance.with_its_end(self.trip.solution.clone());
        self.trip = PackedTour::new(data.instance, solution, self.trip.multiplier);
        let (start, tour) = (&self.trip, &self.trip.solution.tour);
        self.neighbours = match step {
            Step::Segments(..) | Step::Guided(..) | Step::Recombine(..) => {
                data.neighbours.among(data.instance.distances(), tour)
            }
            _ => None,
        };
        turn.charge(
            self.neighbours
                .as_ref()
                .map_or(0, |_| 4 * tour.len() as u64),
        );
        let data = data.with(&self.neighbours);

        let now = turn.progress();
        let last =
            LAST_PROGRESS.max(f64::midpoint(now, 1.0).min(now + (1.0 - LAST_PROGRESS) / 3.0));
        let cooling = |allowance: Allowance, temperature: f64| Cooling {
            initial_temperature: cx.keys.heat * temperature,
            evaluations: (allowance.evaluations as u64).max(1),
            span: (now, last.min(now + allowance.share)),
        };
        let mut soft = |start, cooling, team| {
            let coarse_share = cx.keys.coarse_share.min(0.99);
            let search = SoftWindowSearch::new(data, start, coarse_share, cooling, team, turn);
            Stage::SoftWindows(Box::new(search))
        };
        self.stage = match step {
            Step::ShortTour(Some(kicks)) => Stage::LinKernighan(Chain::new(kicks).into()),
            Step::ShortTour(None) => {
                let tour = lin_kernighan::shared_tour(data.instance, data.neighbours, turn);
                self.trip = priced_pack::pack_better_way(data, tour, turn);
                Stage::Done
            }
            Step::Multilevel(allowance, team) => {
                soft(None, cooling(allowance, cx.keys.soft_temperature), team)
            }
            Step::SoftWindows(allowance, temperature) => {
                soft(Some(start), cooling(allowance, temperature), 1)
            }
            Step::Segments(allowance, temperature) => {
                let count = (allowance.evaluations / EVALUATIONS_PER_SEGMENT_PAIR).sqrt() as usize;
                let count = count.min(tour.len() / 3).clamp(12, MAX_SEGMENTS);
                let cooling = cooling(allowance, temperature);
                Stage::Segments(SegmentAnnealing::new(data, start, count, cooling, turn).into())
            }
            Step::Guided(allowance, temperature) => Stage::Guided(Box::new(GuidedChain::new(
                data,
                start,
                cooling(allowance, temperature),
                turn,
            ))),
            Step::Anneal(Goal::Punctuality, ..) | Step::RepairStretches(_, None)
                if start.score.is_feasible() =>
            {
                Stage::Done
            }
            Step::Anneal(goal, allowance, temperature) => {
                // A run paces its updates by its evaluations, so those must be near what its share holds.
                let most = match now > RATE_IS_KNOWN {
                    true => RATE_ERROR * allowance.share * turn.evaluations() as f64 / now,
                    false => f64::INFINITY,
                };
                let run = Annealing::new(
                    data,
                    start,
                    goal,
                    cooling(allowance.at_most(most), temperature),
                );
                Stage::Annealing(Box::new(run))
            }
            Step::Recombine(donors) => {
                Stage::Crossover(Box::new(Crossover::new(data, start, donors, turn)))
            }
            Step::RepairStretches(evaluations, load_factor) => {
                Stage::Stretches(StretchRepair::new(
                    data.instance,
                    &start.solution,
                    load_factor.unwrap_or(1.0),
                    evaluations,
                    turn,
                ))
            }
            Step::Rotate(allowance) => {
                let (mut tour, cost) = (tour.clone(), tour.len().div_ceil(16));
                let most = (allowance.evaluations as usize / cost).min(10 * tour.len());
                let steps = rotations::rotate(data.instance, &mut tour, most, turn.random());
                turn.charge((steps * cost) as u64);
                self.trip = priced_pack::pack(data, tour, turn);
                Stage::Done
            }
            Step::Repack => {
                self.trip = repack(data, start.clone(), turn);
                data.offer(turn, self.trip.score, &self.trip.solution);
                Stage::Done
            }
            Step::Climb(operator, steps) => {
                let mut climber = Box::new(HillClimber::new(HillClimberParameters {
                    steps,
                    repair: None,
                    repair_interval: u64::MAX,
                    alpha: 1.0,
                }));
                climber.current.set(&start.solution);
                climber.begin(data.instance);
                Stage::Climbing(operator, climber)
            }
        };
    }

    /// Works on the stage while the turn lasts. Returns Some once its result is the episode's trip.
    fn finish_stage(
        &mut self,
        cx: Context<'_>,
        operators: &mut Operators,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<()> {
        let data = cx.form(self.form).with(&self.neighbours);
        let (instance, picked) = (data.instance, &self.trip.solution.picked);
        self.trip = match &mut self.stage {
            Stage::Done => return Some(()),
            Stage::LinKernighan(chain) => {
                let is_done = chain.advance(instance, data.neighbours, turn);
                priced_pack::pack_better_way(data, is_done.then(|| chain.tour())??, turn)
            }
            Stage::SoftWindows(search) => search.advance(data, turn)?,
            Stage::Segments(run) => run.advance(data, turn)?.keep_better_packing(data, picked),
            Stage::Guided(chain) => chain.advance(data, turn)?.keep_better_packing(data, picked),
            Stage::Annealing(run) => run.advance(data, turn)?,
            Stage::Stretches(run) => priced_pack::pack(data, run.advance(data, turn)?, turn)
                .keep_better_packing(data, picked),
            Stage::Crossover(crossover) => {
                let child = crossover.advance(data, turn)?;
                if crossover.gains == 0 {
                    // An unchanged solution needs none of the steps that follow a change.
                    self.steps.clear();
                }
                child.keep_better_packing(data, picked)
            }
            Stage::Climbing(operator, climber) => {
                let operator = &mut operators.running[*operator];
                let climb = |context: &mut OperatorContext| operator.climb(climber, context);
                OperatorContext::run(instance, EvaluationMethod::Fast, turn, climb).ok()?;
                PackedTour::new(
                    instance,
                    climber.current.solution().clone(),
                    self.trip.multiplier,
                )
            }
        };
        self.stage = Stage::Done;
        Some(())
    }
}
