//! The ways to improve a solution, as the steps of an episode. Temperatures are in energies of a mean leg,
//! and are drawn log-uniformly from a range.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::annealing::{Goal, geometric};
use super::budget::Allowance;
use super::episode::Step;
use super::features::Features;
use super::packing::priced_pack::PackedTour;
use super::packing::repack::PROHIBITIVE_LATENESS;
use super::{Context, Part};
use crate::engine::{Elite, Random};
use crate::thief::{End, Solution};

/// The first temperature of a reheat, and its most evaluations for each stop.
const REHEAT: (f64, f64) = (0.06, 0.36);
const REHEAT_LENGTH: f64 = 1000.0;
/// The multiple of the load that a refinement makes room for.
const MORE_LOAD: (f64, f64) = (1.3, 3.0);
/// The most evaluations for each stop of a repair by stretches that follows an annealing.
const STRETCH_REPAIR_LENGTH: f64 = 50.0;
/// The first temperature of guided Lin-Kernighan with this many evaluations for each stop. A shorter run
/// is cooler.
const GUIDED: (f64, f64) = (0.2, 2.0);
const GUIDED_LENGTH: f64 = 300.0;
/// The same under soft windows.
const SOFT: (f64, f64) = (0.2, 1.0);
const SOFT_LENGTH: f64 = 600.0;
/// The first temperature of a run on segments, and its evaluations.
const SEGMENTS: (f64, f64) = (0.01, 0.1);
const SEGMENTS_LENGTH: (f64, f64) = (1e5, 2e6);
/// The share of an episode under soft windows that goes to the annealing which makes it punctual, and
/// that annealing's first temperature.
const FINISHING_SHARE: f64 = 0.1;
const FINISHING: f64 = 0.03;
/// The evaluations for each stop of the annealing that adapts a tour to what the surrogate leaves out.
const ADAPTING_LENGTH: f64 = 20.0;
/// The most steps of a user's operator, for each stop.
const OPERATOR_LENGTH: f64 = 100.0;

/// The first temperature of a repair.
const HOT_IN_REPAIR: (f64, f64) = (0.1, 2.0);

/// The probability that a repair goes by stretches, where it may.
const STRETCH_REPAIR_SHARE: f64 = 0.8;
/// The probability that a repair anneals the summed lateness, and not the time warp.
const SUMMED_LATENESS_SHARE: f64 = 0.4;
/// The first temperature of the last pass, which shortens a trip that pays no rent.
const HOT_IN_SHORTENING: (f64, f64) = (0.02, 1.0);

/// A log-uniform draw from a range.
pub(super) fn draw((least, most): (f64, f64), random: &mut Random) -> f64 {
    geometric(least, most, random.unit())
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Refinement {
    /// Anneal all of it again, gently.
    Reheat,
    /// Anneal all of it, then repair by stretches what that has left late.
    ReheatAndRepair,
    /// Repair the stretches that more load would make late.
    MakeRoom,
    /// Guided Lin-Kernighan.
    Guided,
    /// Anneal the order of long segments.
    Segments,
    /// Lin-Kernighan under soft windows.
    SoftWindows,
    /// Hill climbing by the users' operator with this index.
    Operator(usize),
}

impl Refinement {
    /// The refinements that can work on a trip with `features`. A run that `is_short` cannot afford to anneal
    /// all of a tour, if anything else can improve it.
    pub(super) fn suitable(cx: Context<'_>, features: Features, is_short: bool) -> Vec<Self> {
        use Refinement::{Guided, MakeRoom, Reheat, ReheatAndRepair, Segments, SoftWindows};
        let built_in: &[_] = match (features.suits_surrogate, features.feels_windows) {
            (true, false) if is_short => &[Segments, Guided],
            (true, false) => &[Segments, Guided, Reheat],
            _ if features.suits_soft_windows => &[SoftWindows, Reheat],
            _ if repairs_stretches(cx, features, is_short) => &[MakeRoom, ReheatAndRepair],
            _ => &[Reheat],
        };
        let is_on = |it: &Self| it.part().is_ok_and(|part| cx.data.uses(part));
        let built_in = built_in.iter().copied().filter(is_on);
        let users = (0..cx.operator_names.len()).map(Self::Operator);
        built_in.chain(users).collect()
    }

    /// The part that switches a built-in refinement off, or else the index of the user's operator.
    pub(super) fn part(self) -> Result<Part, usize> {
        match self {
            Self::Reheat | Self::ReheatAndRepair => Ok(Part::Reheat),
            Self::MakeRoom => Ok(Part::StretchRepair),
            Self::Guided => Ok(Part::Guided),
            Self::Segments => Ok(Part::Segments),
            Self::SoftWindows => Ok(Part::SoftWindows),
            Self::Operator(index) => Err(index),
        }
    }

    pub(super) fn steps(
        self,
        cx: Context<'_>,
        tour: &[u32],
        allowance: Allowance,
        random: &mut Random,
    ) -> Vec<Step> {
        let stops = tour.len() as f64;
        match self {
            Self::Reheat => {
                let allowance = allowance.at_most(REHEAT_LENGTH * stops);
                vec![Step::Anneal(
                    Goal::Objective,
                    allowance,
                    draw(REHEAT, random),
                )]
            }
            Self::ReheatAndRepair => {
                let mut steps = Self::Reheat.steps(cx, tour, allowance, random);
                steps.push(Step::RepairStretches(STRETCH_REPAIR_LENGTH * stops, None));
                steps.push(Step::Repack);
                steps
            }
            Self::MakeRoom => vec![
                Step::RepairStretches(2.0 * allowance.evaluations, Some(draw(MORE_LOAD, random))),
                Step::Repack,
            ],
            Self::Guided => {
                let (allowance, temperature) =
                    cooler_if_short(allowance, GUIDED_LENGTH * stops, draw(GUIDED, random));
                adapted(cx, Step::Guided(allowance, temperature), tour)
            }
            Self::Segments => {
                let allowance = allowance.at_most(draw(SEGMENTS_LENGTH, random));
                adapted(cx, Step::Segments(allowance, draw(SEGMENTS, random)), tour)
            }
            Self::SoftWindows => {
                let (allowance, temperature) = cooler_if_short(
                    allowance.times(4.0),
                    SOFT_LENGTH * stops,
                    draw(SOFT, random),
                );
                finished_under_soft_windows(|it| Step::SoftWindows(it, temperature), allowance)
            }
            Self::Operator(operator) => {
                let steps = allowance.evaluations.min(OPERATOR_LENGTH * stops) as u64;
                vec![Step::Climb(operator, steps.max(1))]
            }
        }
    }
}

/// `allowance` cut to the `full` length of a run, and that run's `temperature`, lowered in proportion if it is shorter.
fn cooler_if_short(allowance: Allowance, full: f64, temperature: f64) -> (Allowance, f64) {
    let allowance = allowance.at_most(full);
    (allowance, temperature * allowance.evaluations / full)
}

/// Whether the run is too short to anneal all stops of a trip with `features`, so that it has to work on the
/// few stretches that are late.
fn repairs_stretches(cx: Context<'_>, features: Features, is_short: bool) -> bool {
    is_short && features.has_narrow_windows && cx.data.uses(Part::StretchRepair)
}

/// A `search` under soft windows, and what makes its tour punctual and adapts it to the instance.
pub(super) fn finished_under_soft_windows(
    search: impl FnOnce(Allowance) -> Step,
    allowance: Allowance,
) -> Vec<Step> {
    let anneal =
        |goal, share| Step::Anneal(goal, allowance.times(share * FINISHING_SHARE), FINISHING);
    // A tour that is just on time for an empty thief has no room for a load, so the load stays on at first.
    vec![
        search(allowance.times(1.0 - FINISHING_SHARE)),
        anneal(Goal::Objective, 1.0),
        anneal(Goal::Punctuality, 0.5),
        Step::Repack,
    ]
}

/// A `step` that changes `tour`, and what has to follow: a new packing, or cool annealing where the
/// stops, the end or the direction of a leg may have to change with the tour.
fn adapted(cx: Context<'_>, step: Step, tour: &[u32]) -> Vec<Step> {
    let instance = cx.data.instance;
    if !instance.has_optional_stops()
        && instance.end() == End::Home
        && cx.data.neighbours.is_symmetric()
    {
        return vec![step, Step::Repack];
    }
    let allowance = Allowance::new(
        ADAPTING_LENGTH * (tour.len() + 20) as f64,
        cx.keys.refinement_share,
    );
    vec![step, Step::Anneal(Goal::Objective, allowance, FINISHING)]
}

/// Takes from the `donors` each difference that improves `start`.
pub(super) fn crossover(
    cx: Context<'_>,
    start: &PackedTour,
    donors: Vec<Arc<Elite<Solution>>>,
) -> Vec<Step> {
    match start.score.is_feasible() {
        true => adapted(cx, Step::Recombine(donors), &start.solution.tour),
        // Annealing would load a late trip, and so make it later.
        false => vec![Step::Recombine(donors), Step::Repack],
    }
}

/// Tries to make a late solution with `tour` less late. A run that `is_short` cannot afford to anneal the
/// summed lateness, where every move walks the tour.
pub(super) fn repair(
    cx: Context<'_>,
    features: Features,
    is_short: bool,
    tour: &[u32],
    allowance: Allowance,
    random: &mut Random,
) -> Vec<Step> {
    let instance = cx.data.instance;
    let lacks_arcs = instance
        .arcs(tour)
        .any(|(from, to)| !instance.has_arc(from, to));
    if lacks_arcs && cx.data.neighbours.is_symmetric() && random.chance(0.5) {
        return vec![Step::Rotate(allowance), Step::Repack];
    } else if repairs_stretches(cx, features, is_short) && random.chance(STRETCH_REPAIR_SHARE) {
        return vec![
            Step::RepairStretches(4.0 * allowance.evaluations, None),
            Step::Repack,
        ];
    }
    let goal = match !is_short && random.chance(SUMMED_LATENESS_SHARE) {
        // One delay may count at every stop, so at the lowest price it costs what it would as time warp.
        true => Goal::LeastLateness(draw((0.3 / tour.len() as f64, 3.0), random)),
        false => Goal::Punctuality,
    };
    let anneal = Step::Anneal(goal, allowance, draw(HOT_IN_REPAIR, random));
    vec![anneal, Step::Repack]
}

/// Raises the objective of a late solution where that adds no lateness.
pub(super) fn polish(allowance: Allowance) -> Vec<Step> {
    let goal = Goal::LeastLateness(PROHIBITIVE_LATENESS);
    vec![Step::Anneal(goal, allowance.times(0.2), FINISHING)]
}

/// Makes a trip shorter at equal profit.
pub(super) fn shortening(allowance: Allowance, random: &mut Random) -> Vec<Step> {
    let temperature = draw(HOT_IN_SHORTENING, random);
    vec![Step::Anneal(
        Goal::Shortness,
        allowance.times(0.2),
        temperature,
    )]
}
