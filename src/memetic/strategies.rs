//! The kinds of episode, and the steps of each.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Context;
use super::budget::EpisodeBudget;
use super::decomposition;
use super::episode::{Episode, RunPlan, Step};
use super::features::Features;
use super::population::Member;
use crate::engine::{Elite, Problem, Random, Turn};
use crate::memetic::annealing::{Goal, Region};
use crate::memetic::packing::priced_pack::{self, PackedTour};
use crate::memetic::round::Aim;
use crate::memetic::tours::{bottlenecks, window_tours};
use crate::memetic::tuning::Part;
use crate::thief::Solution;

/// A way to start afresh.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Construction {
    /// A short tour, annealed hot enough to take another shape.
    Hot,
    /// A short tour, its segments annealed, then guided Lin-Kernighan.
    Guided,
    /// The cities in the order of their windows.
    ByWindow,
    /// The nearest city that precedence allows.
    Nearest,
    /// Multilevel Lin-Kernighan under soft windows.
    Multilevel,
    /// Annealing of the round itself, from its required stops or from a short tour through all.
    Round,
}

/// A way to improve a solution.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Refinement {
    /// Anneal all of it again, gently.
    Reheat,
    /// Anneal the cities of one area, hot.
    Area,
    /// Anneal one stretch of the tour, hot.
    Stretch,
    /// Anneal a stretch that would be late under more load.
    Bottleneck,
    /// Guided Lin-Kernighan.
    Guided,
    /// Anneal the order of long segments.
    Segments,
    /// Lin-Kernighan under soft windows.
    SoftWindows,
    /// Anneal the round itself, with its choice of stops.
    Round,
    /// Hill climbing by the users' operator with this index.
    Operator(usize),
}

impl EpisodeBudget {
    pub(super) fn part(self, part: f64, temperature: f64) -> RunPlan {
        RunPlan {
            temperature,
            evaluations: self.evaluations * part,
            share: self.share * part,
        }
    }

    fn at_most(self, evaluations: f64) -> Self {
        Self {
            evaluations: self.evaluations.min(evaluations),
            ..self
        }
    }

    pub(super) fn anneal(self, goal: Goal, region: Region, temperature: f64) -> Vec<Step> {
        vec![Step::Anneal(goal, region, self.part(1.0, temperature))]
    }

    /// A run on as many segments as its part of the evaluations can anneal.
    pub(super) fn segments(self, cx: Context<'_>, part: f64, temperature: f64) -> Step {
        let (plan, cities) = (self.part(part, temperature), cx.data.instance.cities());
        let count = (plan.evaluations / cx.episodes.evaluations_per_segment_pair).sqrt() as usize;
        Step::Segments(
            count.min(cities / 3).min(cx.episodes.max_segments).max(12),
            plan,
        )
    }

    /// A run under soft windows, and the steps that make its tour punctual.
    fn soft_windows(self, cx: Context<'_>, temperature: f64) -> (RunPlan, Vec<Step>) {
        let share = cx.episodes.finishing_share;
        let finishing = self.part(share, cx.episodes.finishing);
        let steps = vec![Step::Anneal(
            Goal::Objective,
            Region::everywhere(),
            finishing,
        )];
        (self.part(1.0 - share, temperature), steps)
    }

    fn guided_start(self, cx: Context<'_>) -> Vec<Step> {
        let segments = cx.episodes.segments_share;
        let [guided, annealing] = [(1.0 - segments) / 2.0; 2];
        let rounds = (self.evaluations / cx.episodes.round_length)
            .clamp(1.0, cx.episodes.max_rounds as f64)
            .floor();
        let (mut steps, mut temperature) = (Vec::new(), cx.episodes.segments_new);
        for _ in 0..rounds as usize {
            steps.push(self.segments(cx, segments / rounds, temperature));
            steps.push(Step::Guided(
                Vec::new(),
                self.part(guided / rounds, cx.episodes.guided_new),
            ));
            temperature *= cx.episodes.segments_cooling;
        }
        let plan = self.part(annealing, cx.episodes.cool);
        steps.push(Step::Anneal(Goal::Objective, Region::everywhere(), plan));
        steps
    }
}

pub(super) fn log_uniform((min, max): (f64, f64), random: &mut Random) -> f64 {
    min * libm::pow(max / min, random.unit())
}

/// The `length` cities before each of the positions `ends`.
fn stretches(tour: &[u32], ends: impl IntoIterator<Item = usize>, length: usize) -> Region {
    let stretch = |end: usize| &tour[end.saturating_sub(length)..end.min(tour.len())];
    let cities = BTreeSet::from_iter(ends.into_iter().flat_map(stretch).copied());
    Region::of(cities.into_iter().collect())
}

impl Construction {
    /// `number` counts the island's starts, from 0 for the pilot.
    pub(super) fn episode(
        self,
        cx: Context<'_>,
        features: Features,
        budget: EpisodeBudget,
        number: usize,
        turn: &mut Turn<'_, Solution>,
    ) -> Episode {
        let (data, may_decompose) = (cx.data, decomposition::is_possible(cx, turn));
        let (instance, cities, random) = (data.instance, data.instance.cities(), turn.random());
        let shares_tour = number == 0 && cities >= cx.control.shared_tour_cities;
        let anneal = |range, random: &mut Random| {
            budget.anneal(
                Goal::Objective,
                Region::everywhere(),
                log_uniform(range, random),
            )
        };
        let steps = match self {
            Self::Multilevel => {
                let (plan, steps) = budget.soft_windows(cx, cx.episodes.soft_new);
                return Episode::from_coarse_levels(cx, plan, steps, turn);
            }
            Self::Round => {
                let plan = budget.part(1.0, log_uniform(cx.episodes.round_new, random));
                let steps = vec![Step::Round(Aim::Objective, plan)];
                if features.ruled_by_windows || random.chance(cx.episodes.required_start_share) {
                    let mut tour = window_tours::by_window(instance, random.unit());
                    tour.retain(|&city| !data.original.is_optional(city));
                    let solution = Solution::empty_handed(instance, tour);
                    let score = instance.score(&solution);
                    return Episode::from_solution(
                        PackedTour {
                            solution,
                            score,
                            multiplier: 0.0,
                        },
                        steps,
                    );
                }
                steps
            }
            Self::Hot => anneal(cx.episodes.hot, random),
            // Each further step would pass over all cities and items again, on every island.
            Self::Guided if shares_tour && may_decompose => {
                vec![budget.segments(cx, 1.0, cx.episodes.segments_new)]
            }
            Self::Guided => budget.guided_start(cx),
            Self::ByWindow | Self::Nearest if number > cx.episodes.usual_starts => {
                anneal(cx.episodes.hot_in_restart, random)
            }
            Self::ByWindow | Self::Nearest => anneal(cx.episodes.hot_with_windows, random),
        };
        let tour = match self {
            Self::ByWindow => {
                window_tours::by_window(instance, [0.5, 1.0, random.unit()][random.below(3)])
            }
            Self::Nearest => window_tours::nearest_eligible(data, random),
            _ => {
                let kicks =
                    (budget.evaluations as usize / cx.episodes.evaluations_per_kick).min(cities);
                let episode =
                    Episode::from_short_tour((!shares_tour).then_some(kicks as u64), steps);
                return episode.relaxed_if(features.suits_surrogate);
            }
        };
        turn.charge(cities as u64);
        Episode::from_solution(priced_pack::pack(data, tour, turn), steps)
    }
}

impl Refinement {
    /// The part that switches a built-in refinement off, or else the index of the user's operator.
    pub(super) fn part(self) -> Result<Part, usize> {
        match self {
            Self::Reheat => Ok(Part::Reheat),
            Self::Area => Ok(Part::Area),
            Self::Stretch => Ok(Part::Stretch),
            Self::Bottleneck => Ok(Part::Bottleneck),
            Self::Guided => Ok(Part::Guided),
            Self::Segments => Ok(Part::Segments),
            Self::SoftWindows => Ok(Part::SoftWindows),
            Self::Round => Ok(Part::Round),
            Self::Operator(index) => Err(index),
        }
    }

    pub(super) fn episode(
        self,
        cx: Context<'_>,
        start: PackedTour,
        budget: EpisodeBudget,
        random: &mut Random,
    ) -> Episode {
        let data = cx.data;
        let (tour, cities) = (&start.solution.tour, start.solution.tour.len());
        let length = log_uniform(cx.episodes.region_length, random);
        let one_place =
            (log_uniform(cx.episodes.region_cities, random) as usize).min(cities.div_ceil(2));
        let count =
            one_place.max((cx.episodes.min_region_length * cities as f64 / length) as usize);
        let in_region = |region, random: &mut Random| {
            let budget = budget.at_most(count as f64 * length);
            budget.anneal(
                Goal::Objective,
                region,
                log_uniform(cx.episodes.hot_in_region, random),
            )
        };
        let repack = Step::Repack(cx.control.repack_states);
        let steps = match self {
            Self::Reheat => {
                let budget = budget.at_most(cx.episodes.reheat_length * cities as f64);
                budget.anneal(
                    Goal::Objective,
                    Region::everywhere(),
                    log_uniform(cx.episodes.reheat, random),
                )
            }
            Self::Area => in_region(
                Region::around(random.below(cities) as u32, count, data.neighbours),
                random,
            ),
            Self::Stretch => in_region(
                stretches(tour, [1 + random.below(cities + count - 1)], count),
                random,
            ),
            Self::Bottleneck if cx.repairs_stretches() => {
                let extra_load = Some(log_uniform(cx.episodes.extra_load, random));
                vec![
                    Step::RepairStretches {
                        extra_load,
                        evaluations: 2.0 * budget.evaluations,
                    },
                    repack,
                ]
            }
            Self::Bottleneck => {
                let slowdown = log_uniform(cx.episodes.slowdown, random);
                let late = bottlenecks::draw(
                    data,
                    &start.solution,
                    slowdown,
                    count / one_place.max(1),
                    random,
                );
                let ends = late
                    .into_iter()
                    .map(|late| late + 1 + random.below(one_place / 2 + 1));
                in_region(stretches(tour, ends, one_place), random)
            }
            Self::Guided => {
                let full = cx.episodes.guided_length * cities as f64;
                let budget = budget.at_most(full);
                let temperature =
                    log_uniform(cx.episodes.guided_refining, random) * budget.evaluations / full;
                vec![
                    Step::Guided(Vec::new(), budget.part(1.0, temperature)),
                    repack,
                ]
            }
            Self::SoftWindows => {
                let length = cx.episodes.soft_length * cities as f64;
                let budget = EpisodeBudget {
                    evaluations: 4.0 * budget.evaluations,
                    share: 4.0 * budget.share,
                };
                let (plan, mut steps) = budget
                    .at_most(length)
                    .soft_windows(cx, log_uniform(cx.episodes.soft_refining, random));
                steps.insert(0, Step::SoftWindows(plan));
                steps
            }
            Self::Round => {
                let factor = cx.episodes.round_factor;
                let budget = EpisodeBudget {
                    evaluations: factor * budget.evaluations,
                    share: factor * budget.share,
                };
                let budget = budget
                    .at_most(cx.episodes.round_length_per_city * data.instance.cities() as f64);
                vec![Step::Round(
                    Aim::Objective,
                    budget.part(1.0, log_uniform(cx.episodes.round_refining, random)),
                )]
            }
            Self::Operator(operator) => {
                let budget = budget.at_most(cx.episodes.operator_length * cities as f64);
                let steps = (budget.evaluations as u64).max(1);
                vec![Step::Climb { operator, steps }]
            }
            Self::Segments => {
                let budget = budget.at_most(log_uniform(cx.episodes.segments_length, random));
                vec![
                    budget.segments(cx, 1.0, log_uniform(cx.episodes.segments_refining, random)),
                    repack,
                ]
            }
        };
        Episode::from_solution(start, steps)
    }
}

/// An episode that makes the trip of `start` shorter at equal profit.
pub(super) fn shorten(
    cx: Context<'_>,
    start: PackedTour,
    budget: EpisodeBudget,
    random: &mut Random,
) -> Episode {
    let plan = budget.part(0.2, log_uniform(cx.episodes.hot_in_shortening, random));
    Episode::from_solution(start, vec![Step::Round(Aim::Shortness, plan)])
}

/// Crossover that keeps the surrogate's packing. On a large instance a repack would cost more than the
/// crossover itself.
pub(super) fn recombine_by_surrogate(
    start: PackedTour,
    donors: Vec<Arc<Elite<Solution>>>,
) -> Episode {
    let step = Step::Recombine {
        donors,
        temperature: 0.0,
    };
    Episode::from_solution(start, vec![step]).relaxed_if(true)
}

pub(super) fn recombine(
    cx: Context<'_>,
    start: PackedTour,
    donors: Vec<Arc<Elite<Solution>>>,
    temperature: f64,
) -> Episode {
    let steps = vec![
        Step::Recombine {
            donors,
            temperature,
        },
        Step::Repack(cx.control.repack_states),
    ];
    Episode::from_solution(start, steps)
}

/// Crossover with one donor after another while it cools. Better members of `others` come up more
/// often, and the start's `own` member now and then, so that a loss can be taken back.
pub(super) fn anneal_crossover(
    cx: Context<'_>,
    start: PackedTour,
    own: &Member,
    others: &[&Member],
    random: &mut Random,
) -> Episode {
    let donor = |from_last: usize| match from_last % cx.episodes.own_donor_period {
        1 => own,
        _ => others[random.below(others.len()).min(random.below(others.len()))],
    };
    let donors = (0..cx.episodes.donors).map(donor);
    let donors = donors.map(|member| Arc::clone(&member.elite)).collect();
    recombine(
        cx,
        start,
        donors,
        log_uniform(cx.episodes.hot_in_crossover, random),
    )
}

/// An episode that tries to get `start` on time, around as many of its late cities as it can afford,
/// and then packs it.
pub(super) fn repair(
    cx: Context<'_>,
    start: PackedTour,
    budget: EpisodeBudget,
    random: &mut Random,
) -> Episode {
    let instance = cx.data.instance;
    if cx.repairs_stretches() && random.chance(cx.episodes.stretch_repair_share) {
        let steps = vec![
            Step::RepairStretches {
                extra_load: None,
                evaluations: 4.0 * budget.evaluations,
            },
            Step::Repack(cx.control.repack_states),
        ];
        return Episode::from_solution(start, steps);
    }
    if instance.cities() >= 3 && random.chance(cx.episodes.lateness_share) {
        let plan = budget.part(1.0, log_uniform(cx.episodes.hot_in_lateness, random));
        let repack = Step::Repack(cx.control.repack_states);
        if instance.trip(&start.solution).missing_arcs.is_empty() {
            return Episode::from_solution(start, vec![Step::Lateness(plan), repack]);
        } else if cx.data.neighbours.is_symmetric() {
            return Episode::from_solution(start, vec![Step::Rotate(plan.evaluations), repack]);
        }
    }
    let (tour, warps) = (
        &start.solution.tour,
        bottlenecks::warps(cx.data.instance, &start.solution, 0.0),
    );
    let mut late = Vec::from_iter((0..tour.len()).filter(|&position| warps[position] > 0.0));
    // A late return or a missing arc makes no stop late.
    if late.is_empty() {
        late.push(random.below(tour.len()));
    }
    random.shuffle(&mut late);
    let (length, least) = (
        log_uniform(cx.episodes.region_length, random),
        cx.episodes.region_cities.0,
    );
    let most = (cx.episodes.max_repair_radius * tour.len() as f64).min(budget.evaluations / length);
    let radius = log_uniform((least, most.max(least)), random).max(1.0) as usize;
    late.truncate((budget.evaluations / length) as usize / (2 * radius) + 1);
    let cities = (2 * radius * late.len()).min(tour.len()) as f64;
    let budget =
        budget.at_most((cities * length).max(cx.episodes.min_region_length * tour.len() as f64));
    let plan = budget.part(1.0, log_uniform(cx.episodes.hot_in_repair, random));
    let region = stretches(tour, late.into_iter().map(|late| late + radius), 2 * radius);
    let steps = vec![
        Step::Anneal(Goal::Feasibility, region, plan),
        Step::Repack(cx.control.repack_states),
    ];
    Episode::from_solution(start, steps)
}
