//! BitFlip (Faulkner, Polyakovskiy, Schultz and Wagner, 2015).

use serde::{Deserialize, Serialize};

use super::context::{OperatorContext, Resumable};
use crate::paper::incremental::Knapsack;
use crate::thief::{Instance, Solution};

/// One pass over the items in reverse tour order, which keeps each flip that improves.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct BitFlip {
    knapsack: Knapsack,
    /// A stack of the items still to try.
    untried: Vec<u32>,
    gained: bool,
}

impl BitFlip {
    pub(crate) fn begin(&mut self, instance: &Instance, solution: &Solution) {
        self.knapsack.tour_mut().clone_from(&solution.tour);
        self.knapsack.fill(instance, &solution.picked);
        self.untried.clear();
        self.untried.extend(
            solution
                .tour
                .iter()
                .flat_map(|&city| instance.items_in(city)),
        );
        self.gained = false;
    }

    pub(crate) fn solution(&self) -> &Solution {
        self.knapsack.solution()
    }

    /// Returns whether the pass gained anything.
    pub(crate) fn advance(&mut self, context: &mut OperatorContext) -> Resumable<bool> {
        while let Some(&item) = self.untried.last() {
            let fits = context.instance.items()[item as usize].weight
                <= self.knapsack.free_capacity(context.instance);
            if fits || self.solution().picked[item as usize] {
                context.spend()?;
                self.gained |= self.knapsack.try_flip(context.evaluator, item);
            }
            self.untried.pop();
        }
        let score = self.knapsack.score(context.evaluator);
        context.offer(score, self.solution());
        Ok(self.gained)
    }
}
