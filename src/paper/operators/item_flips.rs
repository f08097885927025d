//! The evaluation of a candidate that changes the packing.

use serde::{Deserialize, Serialize};

use crate::paper::incremental::{Evaluator, IncrementalTour, Knapsack, Rearrangement};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct ItemFlips {
    /// The items that the candidate flips.
    pub(super) items: Vec<u32>,
    knapsack: Knapsack,
    /// Whether the knapsack holds the current solution.
    pub(super) is_current: bool,
}

impl ItemFlips {
    /// Applies the flips and `moves` if together they improve `current`, and returns whether they did.
    pub(super) fn try_with(
        &mut self,
        moves: &Rearrangement,
        current: &mut IncrementalTour,
        evaluator: &Evaluator,
    ) -> bool {
        let (instance, knapsack) = (evaluator.instance, &mut self.knapsack);
        let better = if let ([item], true) = (&self.items[..], moves.is_empty()) {
            if !std::mem::replace(&mut self.is_current, true) {
                knapsack.tour_mut().clone_from(&current.solution().tour);
                knapsack.fill(instance, &current.solution().picked);
            }
            let fits = knapsack.solution().picked[*item as usize]
                || instance.items()[*item as usize].weight <= knapsack.free_capacity(instance);
            fits && knapsack.try_flip(evaluator, *item)
        } else {
            let mut picked = current.solution().picked.clone();
            self.items
                .iter()
                .for_each(|&item| picked[item as usize] ^= true);
            moves.apply(&current.solution().tour, knapsack.tour_mut());
            knapsack.fill(instance, &picked);
            self.is_current = knapsack.free_capacity(instance) >= 0.0
                && knapsack.score(evaluator).beats(current.score(evaluator));
            self.is_current
        };
        if better {
            current.set(knapsack.solution());
        }
        self.items.clear();
        better
    }
}
