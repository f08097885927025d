//! How an island divides its budget, from what all islands have together.

use super::features::Features;
use super::parameters::ControlParameters;
use crate::engine::Turn;
use crate::thief::{Instance, Solution};

/// What an episode may spend.
#[derive(Clone, Copy)]
pub(super) struct EpisodeBudget {
    pub(super) evaluations: f64,
    /// The greatest share of the island's budget that the episode may take, in case its evaluations are slow.
    pub(super) share: f64,
}

/// The island's budget as it looks at one moment.
pub(super) struct IslandBudget<'a> {
    control: &'a ControlParameters,
    pub(super) progress: f64,
    /// The evaluations of the whole budget, at the rate so far.
    pub(super) evaluations: f64,
    /// The islands that share their results.
    pub(super) islands: f64,
    explore: f64,
    cities: f64,
    items: f64,
}

impl<'a> IslandBudget<'a> {
    pub(super) fn new(
        instance: &Instance,
        control: &'a ControlParameters,
        explore: f64,
        turn: &Turn<'_, Solution>,
    ) -> Self {
        let progress = turn.progress();
        Self {
            control,
            progress,
            evaluations: turn.evaluations() as f64 / progress.max(1e-15),
            islands: if turn.migrates() { turn.islands() } else { 1 } as f64,
            explore,
            cities: instance.cities() as f64,
            items: instance.items().len() as f64,
        }
    }

    pub(super) fn size(&self) -> f64 {
        self.cities * (self.cities / 1000.0).sqrt().max(0.5)
    }

    /// The first start gives an early answer, and shows how many evaluations the budget holds.
    pub(super) fn pilot(&self) -> EpisodeBudget {
        let evaluations =
            (self.control.pilot_length * self.cities).min(self.control.max_pilot_length);
        EpisodeBudget {
            evaluations,
            share: self.control.pilot_share,
        }
    }

    fn soft_start_length(&self) -> f64 {
        self.control.soft_start_length * self.size() * self.size() / self.cities
    }

    /// Whether a start under soft windows fits into the share for starts.
    pub(super) fn affords_soft_start(&self) -> bool {
        self.control.start_share * self.explore * self.evaluations >= self.soft_start_length()
    }

    /// The starts that this island plans for, after the pilot, and the budget of each.
    pub(super) fn starts(&self, features: Features) -> (usize, EpisodeBudget) {
        let for_starts = self.control.start_share * self.explore;
        let longest = self.control.max_start_length * self.cities * (self.cities + 10.0);
        let wanted = match features.suits_soft_windows {
            _ if !features.suits_plain_starts => self.control.round_start_length * self.cities,
            true => self.soft_start_length(),
            false => self.control.start_length * self.size(),
        };
        let wanted = wanted.min(longest / 3.0);
        let affordable = for_starts * self.evaluations / wanted;
        if features.suits_soft_windows && affordable < 1.0 {
            let share = (wanted / self.evaluations).min(self.control.max_soft_share);
            // The share ends it, since the pilot's rate of evaluations is a poor guide.
            let evaluations = 2.0 * share * self.evaluations;
            return (1, EpisodeBudget { evaluations, share });
        }
        let count = affordable
            .min(self.control.starts / self.islands)
            .floor()
            .max(1.0);
        let evaluations = (for_starts * self.evaluations / count).min(longest);
        let shortest = match features.suits_surrogate {
            true => self.control.min_start_share * wanted,
            false => wanted.min(self.control.min_start_length * self.cities),
        };
        let share = (2.0 * evaluations / self.evaluations + 0.02).min(1.1 * for_starts);
        (
            if evaluations < shortest {
                0
            } else {
                count as usize
            },
            EpisodeBudget { evaluations, share },
        )
    }

    /// Whether most of `start` would fall within the share for planned starts.
    pub(super) fn is_starting(&self, start: EpisodeBudget) -> bool {
        let end = self.control.pilot_share + self.control.start_share * self.explore;
        self.progress + 0.5 * start.evaluations / self.evaluations < end
    }

    /// Whether there is time to make `start` and to refine it.
    pub(super) fn has_room_for(&self, start: EpisodeBudget) -> bool {
        let share = start.evaluations / self.evaluations;
        self.progress + 2.0 * share < self.explore
            || share < self.control.cheap_start_share && self.progress < self.control.last_repack
    }

    /// How many members the rest of the exploration can refine.
    pub(super) fn racing(&self) -> usize {
        let left = self.islands * self.evaluations * (self.explore - self.progress);
        (left / (self.control.race_length * self.size()))
            .ceil()
            .max(1.0) as usize
    }

    /// Crossover with many donors pays once the budget holds a population of good ones.
    pub(super) fn annealed_crossover_share(&self) -> f64 {
        let length = self.islands * self.evaluations / self.size();
        let afforded = (length / self.control.annealed_crossover_length).min(1.0);
        self.control.annealed_crossover_share * afforded * afforded
    }

    /// After how many evaluations of this island without a gain a member has stalled.
    pub(super) fn patience(&self, start: EpisodeBudget) -> f64 {
        (self.control.patience * self.cities).min(2.0 * start.evaluations) / self.islands
    }

    fn shortest_refinement(&self) -> f64 {
        self.control.min_refinement_length * (self.cities + self.items / 8.0)
    }

    /// Whether the budget holds too few refinements to try every kind.
    pub(super) fn is_short(&self) -> bool {
        self.shortest_refinement() > self.control.refinement_share * self.evaluations
    }

    pub(super) fn refinement(&self) -> EpisodeBudget {
        let evaluations =
            (self.control.refinement_share * self.evaluations).max(self.shortest_refinement());
        EpisodeBudget {
            evaluations,
            share: 3.0 * evaluations / self.evaluations + self.control.refinement_share,
        }
    }
}
