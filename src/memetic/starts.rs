//! The ways to start afresh. Temperatures are in energies of a mean leg, and are drawn log-uniformly
//! from a range.

use serde::{Deserialize, Serialize};

use super::annealing::Goal;
use super::budget::{Allowance, StartPlan};
use super::episode::{Episode, Step};
use super::features::Features;
use super::packing::priced_pack::{self, PackedTour};
use super::population::{Lineage, Member};
use super::refinements::{draw, finished_under_soft_windows};
use super::tours::{greedy, window_tours};
use super::{Context, Part};
use crate::engine::Turn;
use crate::thief::Solution;
use crate::tsp::lin_kernighan::shared_tour;

/// The first temperature on a short tour or a greedy one.
const HOT: (f64, f64) = (0.5, 1.2);
/// The first temperature on a tour that follows the windows.
const HOT_WITH_WINDOWS: (f64, f64) = (0.14, 0.42);
/// After this many starts, which may all have met in one local optimum, an island draws from a wider range.
const USUAL_STARTS: usize = 12;
const HOT_IN_RESTART: (f64, f64) = (0.05, 3.0);
/// The probability that a start is of the kind that the best member descends from, once all were tried.
const GREEDINESS: f64 = 0.8;
/// Hot starts are made beside guided ones if they get this many evaluations for each city.
const MIN_HOT_LENGTH: f64 = 2000.0;

/// The first temperatures of a guided start: on segments, of guided Lin-Kernighan, and of its last annealing.
const SEGMENTS: f64 = 0.15;
const GUIDED: f64 = 0.3;
const COOL: f64 = 0.12;
/// The evaluations of a greedy start's beam search, as a share of those of its annealing.
const BEAM_SHARE: f64 = 0.3;
/// A new short tour gets one kick for this many of the start's evaluations.
const EVALUATIONS_PER_KICK: usize = 8000;
/// From this many cities on, the islands' pilots share one short tour.
const SHARED_TOUR_CITIES: usize = 4000;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Start {
    /// A short tour, annealed hot enough to take another shape.
    Hot,
    /// A short tour; annealing of its segments; guided Lin-Kernighan; cool annealing.
    Guided,
    /// The cities in the order of their windows, annealed. A pilot under wide windows goes in passes over the map.
    ByWindow,
    /// The nearest city that precedence allows, annealed.
    Nearest,
    /// Multilevel Lin-Kernighan under soft windows, then cool annealing.
    Multilevel,
    /// The city that earns most for its time, annealed. All other starts begin with every city.
    Greedy,
}

/// A start's kind, the lineage that it founds, and its episode.
pub(super) type NewStart = (Start, Lineage, Episode);

/// The starts that one island has made.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Starts {
    /// The index of the kind that it tries first.
    preferred: usize,
    pilots: usize,
    others: usize,
}

impl Starts {
    pub(super) fn preferring(preferred: usize) -> Self {
        Self {
            preferred,
            ..Self::default()
        }
    }

    /// How many it has made after its pilots.
    pub(super) fn made(&self) -> usize {
        self.others
    }

    /// An island begins with a greedy start if stops are optional, and with one of its preferred kind. Under
    /// wide windows that is a tour in passes, which is the quickest to get on time.
    pub(super) fn next_pilot(
        &mut self,
        cx: Context<'_>,
        plan: StartPlan,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<NewStart> {
        let features = Features::of(cx.data, None, turn);
        let mut kinds = Start::suitable(cx, features, plan.allowance);
        let greedy = kinds.pop_if(|kind| *kind == Start::Greedy);
        let other = match features.suits_soft_windows {
            true => Start::ByWindow,
            false => kinds[self.preferred % kinds.len()],
        };
        let kind = greedy.into_iter().chain([other]).nth(self.pilots)?;
        self.pilots += 1;
        let lineage = kind.lineage(self.pilots, 1, turn);
        Some((kind, lineage, kind.episode(cx, features, plan, 0, turn)))
    }

    /// A start of each kind in turn, and after that mostly of the kind that the `best` member descends from.
    /// `features` are that member's.
    pub(super) fn next(
        &mut self,
        cx: Context<'_>,
        best: &Member,
        features: Features,
        mut plan: StartPlan,
        turn: &mut Turn<'_, Solution>,
    ) -> NewStart {
        let mut kinds = Start::suitable(cx, features, plan.allowance);
        // The multilevel start visits every city, which says little about a trip that skips most.
        if features.suits_soft_windows
            && 2 * best.elite.solution.tour.len() > cx.data.instance.cities()
        {
            kinds.insert(0, Start::Multilevel);
        }
        let kind = match Start::of(best.lineage).filter(|kind| kinds.contains(kind)) {
            _ if self.others == 0 && kinds[0] == Start::Multilevel => Start::Multilevel,
            // Under windows the pilots were of different kinds, and one of them has won.
            Some(kind) if self.others == 0 && features.feels_windows => kind,
            _ if self.others < kinds.len() && kinds[0] != Start::Multilevel => {
                kinds[(self.preferred + self.others) % kinds.len()]
            }
            Some(kind) if turn.random().chance(GREEDINESS) => kind,
            _ => kinds[turn.random().below(kinds.len())],
        };
        self.others += 1;
        // Only a first start is made in a team, since the islands begin their later ones at different times.
        if kind != Start::Multilevel || self.others > 1 {
            plan.team = 1;
        }
        let lineage = kind.lineage(self.pilots + self.others, plan.team, turn);
        (
            kind,
            lineage,
            kind.episode(cx, features, plan, self.others, turn),
        )
    }
}

impl Start {
    const ALL: [Self; 6] = [
        Self::Hot,
        Self::Guided,
        Self::ByWindow,
        Self::Nearest,
        Self::Multilevel,
        Self::Greedy,
    ];

    /// The lineage of the start with `number` of this island's `team`. It tells all islands the start's kind.
    fn lineage(self, number: usize, team: usize, turn: &Turn<'_, Solution>) -> Lineage {
        let serial = (turn.island() / team * team + number * turn.islands()) % (1 << 28);
        (serial * Self::ALL.len() + self as usize) as Lineage
    }

    /// The kind of start that `lineage` descends from. None for a solution from outside.
    fn of(lineage: Lineage) -> Option<Self> {
        (lineage < 1 << 31).then(|| Self::ALL[lineage as usize % Self::ALL.len()])
    }

    /// The name under which results report it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Hot => "hot start",
            Self::Guided => "guided start",
            Self::ByWindow | Self::Nearest => "window start",
            Self::Multilevel => "multilevel start",
            Self::Greedy => "greedy start",
        }
    }

    /// The starts that can work with `allowance`. The first suits an island that favours annealing, and
    /// the second one that favours tours.
    fn suitable(cx: Context<'_>, features: Features, allowance: Allowance) -> Vec<Self> {
        let is_long = allowance.evaluations >= MIN_HOT_LENGTH * cx.data.instance.cities() as f64;
        let mut starts = match features {
            Features {
                is_ruled_by_windows: true,
                ..
            } => vec![Self::ByWindow, Self::Nearest],
            _ if features.feels_windows || !features.suits_surrogate => vec![Self::Hot],
            // The mean of both directions may mislead, so a start on the distances themselves competes.
            _ if is_long || !cx.data.neighbours.is_symmetric() => vec![Self::Hot, Self::Guided],
            _ => vec![Self::Guided],
        };
        if cx.data.instance.has_optional_stops() && cx.data.uses(Part::Greedy) {
            starts.push(Self::Greedy);
        }
        starts
    }

    /// `number` counts the island's starts after its pilots, which have 0.
    fn episode(
        self,
        cx: Context<'_>,
        features: Features,
        plan: StartPlan,
        number: usize,
        turn: &mut Turn<'_, Solution>,
    ) -> Episode {
        let (data, instance, cities) = (cx.data, cx.data.instance, cx.data.instance.cities());
        let allowance = plan.allowance;
        let anneal = |allowance, temperature| Step::Anneal(Goal::Objective, allowance, temperature);
        let kicks = (allowance.evaluations as usize / EVALUATIONS_PER_KICK).min(cities) as u64;
        let short_tour =
            Step::ShortTour((number > 0 || cities < SHARED_TOUR_CITIES).then_some(kicks));
        let range = match self {
            Self::Hot => HOT,
            _ if number > USUAL_STARTS => HOT_IN_RESTART,
            _ if instance.has_city_windows() => HOT_WITH_WINDOWS,
            _ => HOT,
        };
        let hot = anneal(allowance, draw(range, turn.random()));

        let (tour, steps) = match self {
            Self::Hot => (None, vec![short_tour, hot]),
            Self::Guided => {
                let first = if data.uses(Part::Segments) {
                    Step::Segments(allowance.times(0.5), SEGMENTS)
                } else {
                    Step::Guided(allowance.times(0.5), GUIDED)
                };
                let rest = allowance.times(0.25);
                (
                    None,
                    vec![
                        short_tour,
                        first,
                        Step::Guided(rest, GUIDED),
                        anneal(rest, COOL),
                    ],
                )
            }
            Self::Multilevel => (
                None,
                finished_under_soft_windows(|each| Step::Multilevel(each, plan.team), allowance),
            ),
            Self::ByWindow if features.suits_soft_windows && number == 0 => {
                let short = shared_tour(instance, data.neighbours, turn);
                (Some(window_tours::in_passes(instance, &short)), vec![hot])
            }
            Self::ByWindow => {
                let random = turn.random();
                let towards_deadline = [0.5, 1.0, random.unit()][random.below(3)];
                (
                    Some(window_tours::by_window(instance, towards_deadline)),
                    vec![hot],
                )
            }
            Self::Nearest => (
                Some(window_tours::nearest_eligible(data, turn.random())),
                vec![hot],
            ),
            Self::Greedy => {
                let tour = greedy::tour(data, BEAM_SHARE * allowance.evaluations, turn);
                (Some(tour), vec![hot])
            }
        };

        let start = match tour {
            Some(tour) => {
                turn.charge(cities as u64);
                priced_pack::pack(data, tour, turn)
            }
            // The first step builds a tour of its own.
            None => PackedTour::new(instance, turn.elite().solution.clone(), 0.0),
        };
        Episode::new(start, steps, features)
    }
}
