//! Section 5.3 read literally: ITP and IIP update the item scores of the cities that a move affects,
//! and never restore them. So the scores drift away from the current tour's, which varies the
//! order in which Pack tries the items.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::hill_climber::HillClimber;
use crate::parameters::Settings;
use crate::thief::Instance;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct KeptScores {
    /// Each city's distance home, in the last candidate that moved it.
    distances: Vec<f64>,
    #[serde(skip)]
    tour: Vec<u32>,
}

impl KeptScores {
    /// Returns none unless `item_scores` is `kept`.
    pub(super) fn new(settings: &Settings) -> Option<Self> {
        (settings.text("item_scores") == "kept").then(Self::default)
    }

    /// Updates the distances of the cities that a step has moved to the candidate's positions `moved`.
    pub(super) fn update(
        &mut self,
        instance: &Instance,
        climber: &HillClimber,
        moved: RangeInclusive<usize>,
    ) {
        let current = &climber.current.solution().tour;
        if climber.step == 1 {
            self.distances.resize(current.len(), 0.0);
            self.tour.clone_from(current);
            self.measure(instance, 0..=current.len() - 1);
        }
        climber.moves.apply(current, &mut self.tour);
        self.measure(instance, moved);
    }

    /// Starts to pack the candidate's tour in the order of these scores.
    pub(super) fn begin_pack(&self, instance: &Instance, climber: &mut HillClimber) {
        climber.begin_pack(instance);
        climber.pack.order.set_distances(&self.distances);
    }

    fn measure(&mut self, instance: &Instance, positions: RangeInclusive<usize>) {
        let (mut distance, mut next) = (0.0, 0);
        for position in (*positions.start()..self.tour.len()).rev() {
            let city = self.tour[position];
            distance += instance.distance(city, next);
            if position <= *positions.end() {
                self.distances[city as usize] = distance;
            }
            next = city;
        }
    }
}
