//! Insertion (Faulkner, Polyakovskiy, Schultz and Wagner, 2015).

use serde::{Deserialize, Serialize};

use super::context::{OperatorContext, Resumable};
use crate::engine::Score;
use crate::paper::incremental::{IncrementalTour, Rearrangement};
use crate::thief::Solution;

/// One pass over the cities from last to first, which moves each to its best later position if that
/// improves the solution. From a later position, the city's items are carried less far.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Insertion {
    tour: IncrementalTour,
    /// The position of the city that is being moved.
    from: usize,
    /// The next position to try for that city.
    to: usize,
    best: Option<(usize, Score)>,
    gained: bool,
    #[serde(skip)]
    moves: Rearrangement,
}

impl Insertion {
    pub(crate) fn begin(&mut self, solution: &Solution) {
        self.tour.set(solution);
        (self.from, self.to) = (solution.tour.len() - 1, solution.tour.len());
        (self.best, self.gained) = (None, false);
    }

    pub(crate) fn solution(&self) -> &Solution {
        self.tour.solution()
    }

    /// The solution with the city that is being moved at its best position so far.
    pub(crate) fn unfinished(&self) -> Option<Solution> {
        let ((to, _), mut solution) = (self.best?, self.solution().clone());
        solution.tour[self.from..=to].rotate_left(1);
        Some(solution)
    }

    /// Returns whether the pass gained anything.
    pub(crate) fn advance(&mut self, context: &mut OperatorContext) -> Resumable<bool> {
        let (evaluator, cities) = (context.evaluator, context.instance.cities());
        while self.from > 0 {
            while self.to < cities {
                context.spend()?;
                let incumbent = self
                    .best
                    .map_or(self.tour.score(evaluator), |(_, score)| score);
                self.moves.reset(cities);
                self.moves.relocate(self.from, self.from, self.to);
                if let Some(score) = self
                    .tour
                    .evaluate_against(evaluator, &self.moves, incumbent)
                {
                    self.best = Some((self.to, score));
                }
                self.to += 1;
            }
            if let Some((to, score)) = self.best.take() {
                self.moves.reset(cities);
                self.moves.relocate(self.from, self.from, to);
                self.tour.apply(evaluator, &self.moves, score);
                context.offer(score, self.solution());
                self.gained = true;
            }
            (self.from, self.to) = (self.from - 1, self.from);
        }
        Ok(self.gained)
    }
}
