//! How an island divides its budget, from what all islands have together.
//!
//! An instance's *size* is n × max(0.5, √(n / 1000)) for n cities, since a larger instance needs more
//! evaluations for each city.

use serde::{Deserialize, Serialize};

use super::Context;
use super::features::Features;
use super::parameters::Keys;
use crate::engine::Turn;
use crate::thief::{Instance, Solution};

/// An evaluation budget feeds one island for this many evaluations per unit of size.
const ISLAND_LENGTH: f64 = 10_000.0;
/// The evaluations for each city of a pilot, its most evaluations, and its greatest share of the budget.
const PILOT_LENGTH: f64 = 200.0;
const MAX_PILOT_LENGTH: f64 = 1e6;
const PILOT_SHARE: f64 = 0.04;
/// The most evaluations of a start for each pair of cities.
const MAX_START_LENGTH: f64 = 60.0;
/// Where the surrogate suits, a start is skipped if it would get less than this share of what it wants.
const MIN_START_SHARE: f64 = 0.75;
/// Elsewhere it is skipped if it would get fewer evaluations than this for each city.
const MIN_START_LENGTH: f64 = 80.0;
/// A start that takes less than this share of the budget may be made until the last pass.
const CHEAP_START_SHARE: f64 = 0.01;
/// The most islands that make one start together. Each reaches the others in the sparse topology too.
const MAX_TEAM: f64 = 8.0;
/// The least cities for each island of a team. On a smaller map, a second tour is worth more than help with one.
const MIN_AREA: f64 = 500.0;
/// The least evaluations of a refinement, for each stop and for every eight items.
const MIN_REFINEMENT_LENGTH: f64 = 25.0;

/// The budget after this share goes to shortening a trip that pays no rent, or polishing one that is late.
pub(super) const LAST_PASS: f64 = 0.96;

fn size(cities: f64) -> f64 {
    cities * (cities / 1000.0).sqrt().max(0.5)
}

/// How many islands `evaluations` feed. With more, each start would be too short to find a good tour.
pub(super) fn islands_fed(instance: &Instance, evaluations: u64) -> usize {
    let each = ISLAND_LENGTH * size(instance.cities() as f64);
    ((evaluations as f64 / each) as usize).max(2)
}

/// What an episode or one of its steps may spend.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Allowance {
    pub(super) evaluations: f64,
    /// The greatest share of the island's budget that it may take, in case its evaluations are slow.
    pub(super) share: f64,
}

impl Allowance {
    pub(super) fn new(evaluations: f64, share: f64) -> Self {
        Self { evaluations, share }
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self {
            evaluations: self.evaluations * factor,
            share: self.share * factor,
        }
    }

    pub(super) fn at_most(self, evaluations: f64) -> Self {
        Self {
            evaluations: self.evaluations.min(evaluations),
            ..self
        }
    }
}

/// The starts that an island plans for.
#[derive(Clone, Copy)]
pub(super) struct StartPlan {
    pub(super) count: usize,
    /// What each may spend.
    pub(super) allowance: Allowance,
    /// Whether one start under soft windows needs more than the share for starts. It is then made first, and takes
    /// much of the budget.
    pub(super) is_overlong: bool,
    /// How many islands in a row make a multilevel start together, each with the allowance.
    pub(super) team: usize,
}

impl StartPlan {
    fn new(count: usize, allowance: Allowance) -> Self {
        Self {
            count,
            allowance,
            is_overlong: false,
            team: 1,
        }
    }
}

/// The island's budget as it looks at one moment.
pub(super) struct Budget<'a> {
    keys: &'a Keys,
    instance: &'a Instance,
    pub(super) progress: f64,
    /// The island's evaluations in the whole run, at the rate so far.
    pub(super) evaluations: f64,
    /// The islands that share their results.
    islands: f64,
    cities: f64,
}

impl<'a> Budget<'a> {
    pub(super) fn new(cx: Context<'a>, turn: &Turn<'_, Solution>) -> Self {
        let progress = turn.progress();
        Self {
            keys: cx.keys,
            instance: cx.data.instance,
            progress,
            evaluations: turn.evaluations() as f64 / progress.max(1e-15),
            islands: if turn.migrates() {
                turn.working_islands()
            } else {
                1
            } as f64,
            cities: cx.data.instance.cities() as f64,
        }
    }

    /// A pilot gives an early answer, and shows how many evaluations the budget holds.
    pub(super) fn pilot(&self) -> StartPlan {
        let evaluations = (PILOT_LENGTH * self.cities).min(MAX_PILOT_LENGTH);
        StartPlan::new(1, Allowance::new(evaluations, PILOT_SHARE))
    }

    /// The starts that this island plans for after its pilots.
    pub(super) fn starts(&self, features: Features) -> StartPlan {
        let (keys, size) = (self.keys, size(self.cities));
        let for_starts = keys.start_share * keys.explore;
        let longest = MAX_START_LENGTH * self.cities * (self.cities + 10.0);
        let optional = (0..self.cities as u32).filter(|&city| self.instance.is_optional(city));
        let wanted = match features.suits_soft_windows {
            true => keys.soft_start_length * size * size / self.cities,
            false => keys.start_length * size + keys.round_start_length * optional.count() as f64,
        };
        let wanted = wanted.min(longest / 3.0);
        let affordable = for_starts * self.evaluations / wanted;
        if features.suits_soft_windows && affordable < 1.0 {
            let largest = (self.cities / MIN_AREA).floor().clamp(1.0, MAX_TEAM);
            let teams = (self.islands / largest).ceil();
            return StartPlan {
                count: 1,
                allowance: Allowance::new(wanted, keys.soft_start_share),
                is_overlong: true,
                team: (self.islands / teams).ceil() as usize,
            };
        }

        let count = affordable.min(keys.starts / self.islands).floor().max(1.0);
        let evaluations = (for_starts * self.evaluations / count).min(longest);
        let shortest = match features.suits_surrogate {
            true => MIN_START_SHARE * keys.start_length * size,
            false => MIN_START_LENGTH * self.cities,
        };
        let share = (2.0 * evaluations / self.evaluations + 0.02).min(1.1 * for_starts);
        let count = if evaluations < shortest.min(wanted) {
            0
        } else {
            count as usize
        };
        StartPlan::new(count, Allowance::new(evaluations, share))
    }

    /// Whether most of `start` would fall within the share for planned starts.
    pub(super) fn is_starting(&self, start: Allowance) -> bool {
        let end = PILOT_SHARE + self.keys.start_share * self.keys.explore;
        self.progress + 0.5 * start.evaluations / self.evaluations < end
    }

    /// Whether there is time to make `start` and to refine it.
    pub(super) fn has_room_for(&self, start: Allowance) -> bool {
        let share = start.evaluations / self.evaluations;
        let end = self.progress + 2.0 * share;
        end < self.keys.explore || share < CHEAP_START_SHARE && end < LAST_PASS
    }

    /// After how many evaluations of this island without a gain a member has stalled.
    pub(super) fn patience(&self, start: Allowance) -> f64 {
        (self.keys.patience * self.cities).min(2.0 * start.evaluations) / self.islands
    }

    fn shortest_refinement(&self) -> f64 {
        MIN_REFINEMENT_LENGTH * (self.cities + self.instance.items().len() as f64 / 8.0)
    }

    /// Whether the budget holds too few refinements to try every kind.
    pub(super) fn is_short(&self) -> bool {
        self.shortest_refinement() > self.keys.refinement_share * self.evaluations
    }

    pub(super) fn refinement(&self) -> Allowance {
        let share = self.keys.refinement_share;
        let evaluations = (share * self.evaluations).max(self.shortest_refinement());
        Allowance::new(evaluations, 3.0 * evaluations / self.evaluations + share)
    }
}
