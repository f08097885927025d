//! Chained Lin-Kernighan (Applegate, Cook and Rohe, 2003): a greedy tour, deep sequential moves
//! and Or-opt from neighbour lists, then local double-bridge kicks. It shortens the tour and knows
//! nothing of items or windows.

mod array_tour;
pub(crate) mod greedy;
mod kick;
mod move_cost;
mod search;
mod sequential_move;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub(crate) use self::kick::Kind as KickKind;
pub(crate) use self::move_cost::{Length, MoveCost};
pub(crate) use self::search::{Rearrangement, TourSearch};
use super::neighbours::Neighbours;
use crate::engine::{Random, Turn};
use crate::thief::{Distances, Instance, Solution};

/// A step measures a length and no packing, so this many make one evaluation.
const STEPS_PER_EVALUATION: u64 = 10;

/// One run of chained Lin-Kernighan that an island can break off and take up again.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Chain {
    kicks: u64,
    search: Option<TourSearch>,
    unpaid_steps: u64,
}

impl Chain {
    pub(crate) fn new(kicks: u64) -> Self {
        Self {
            kicks,
            search: None,
            unpaid_steps: 0,
        }
    }

    /// Works and charges while the turn lasts. Returns whether the run is done.
    pub(crate) fn advance(
        &mut self,
        instance: &Instance,
        neighbours: &Neighbours,
        turn: &mut Turn<'_, Solution>,
    ) -> bool {
        let distances = instance.distances();
        while turn.is_open() {
            self.unpaid_steps += match &mut self.search {
                Some(search) if search.is_done() => return true,
                Some(search) => search.work(distances, neighbours, turn.random()),
                None => {
                    self.search = Some(TourSearch::new(
                        distances,
                        neighbours,
                        self.kicks,
                        turn.random(),
                    ));
                    distances.cities() as u64 * STEPS_PER_EVALUATION
                }
            };
            turn.charge(self.unpaid_steps / STEPS_PER_EVALUATION);
            self.unpaid_steps %= STEPS_PER_EVALUATION;
        }
        false
    }

    /// The shortest tour so far, from home; none before the first turn.
    pub(crate) fn tour(&self) -> Option<Vec<u32>> {
        self.search.as_ref().map(TourSearch::tour)
    }
}

/// One local optimum for all islands, each of which pays its share. The time limit cuts it short.
pub(crate) fn shared_tour(
    instance: &Instance,
    neighbours: &Neighbours,
    turn: &mut Turn<'_, Solution>,
) -> Vec<u32> {
    struct SharedTour(Vec<u32>, u64);
    let distances = instance.distances();
    let shared = turn.shared(u64::from(neighbours.is_symmetric()), || {
        let (mut random, mut steps) = (turn.common_random(), 0);
        let mut search = TourSearch::new(distances, neighbours, 0, &mut random);
        for looks in 0.. {
            if search.is_done() || looks % 256 == 0 && turn.is_out_of_time() {
                break;
            }
            steps += search.work(distances, neighbours, &mut random);
        }
        SharedTour(search.tour(), steps)
    });
    turn.charge(shared.1 / turn.working_islands() as u64);
    shared.0.clone()
}

/// A short tour from home, after `kicks` kicks.
pub(crate) fn short_tour(distances: &Distances, kicks: u64, random: &mut Random) -> Vec<u32> {
    let neighbours = Neighbours::new(distances);
    let mut search = TourSearch::new(distances, &neighbours, kicks, random);
    while !search.is_done() {
        search.work(distances, &neighbours, random);
    }
    search.tour()
}
