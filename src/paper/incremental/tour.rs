//! A solution whose tour changes while its packing stays.

use serde::{Deserialize, Serialize};

use super::evaluator::Evaluator;
use super::prefix_sums::PrefixSums;
use super::rearrangement::Rearrangement;
use crate::engine::Score;
use crate::thief::Solution;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct IncrementalTour {
    solution: Solution,
    /// None until the fields below are worked out from the solution.
    #[serde(skip)]
    score: Option<Score>,
    #[serde(skip)]
    profit: f64,
    #[serde(skip)]
    weights: Vec<f64>,
    #[serde(skip)]
    sums: PrefixSums,
    #[serde(skip)]
    spare_tour: Vec<u32>,
}

impl IncrementalTour {
    pub(crate) fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Takes `solution`, and lends its tour for changes that are not evaluated.
    pub(crate) fn set(&mut self, solution: &Solution) -> &mut [u32] {
        self.solution.tour.clone_from(&solution.tour);
        self.solution.picked.clone_from(&solution.picked);
        self.score = None;
        &mut self.solution.tour
    }

    #[inline]
    pub(crate) fn score(&mut self, evaluator: &Evaluator) -> Score {
        self.score.unwrap_or_else(|| self.prepare(evaluator))
    }

    /// The score after `moves`, if it beats `incumbent`.
    #[inline]
    pub(crate) fn evaluate_against(
        &mut self,
        evaluator: &Evaluator,
        moves: &Rearrangement,
        incumbent: Score,
    ) -> Option<Score> {
        self.score(evaluator);
        let score = if evaluator.fast {
            let (sums, profit) = (&self.sums, self.profit);
            if evaluator.instance.has_service() {
                sums.evaluate::<true>(evaluator, moves, profit, incumbent)?
            } else {
                sums.evaluate::<false>(evaluator, moves, profit, incumbent)?
            }
        } else {
            moves.apply(&self.solution.tour, &mut self.spare_tour);
            evaluator.evaluate(&self.spare_tour[1..], &self.weights, self.profit)
        };
        score.beats(incumbent).then_some(score)
    }

    /// Applies `moves`, for which [`Self::evaluate_against`] gave `score`.
    pub(crate) fn apply(&mut self, evaluator: &Evaluator, moves: &Rearrangement, score: Score) {
        self.score(evaluator);
        moves.apply(&self.solution.tour, &mut self.spare_tour);
        std::mem::swap(&mut self.solution.tour, &mut self.spare_tour);
        self.score = Some(score);
        if evaluator.fast {
            let (unchanged, ..) = moves.parts();
            self.sums
                .update(evaluator, &self.solution.tour, &self.weights, unchanged);
        }
    }

    /// Applies `moves` if they improve the solution, and returns whether they did.
    #[inline]
    pub(crate) fn try_moves(&mut self, evaluator: &Evaluator, moves: &Rearrangement) -> bool {
        let current = self.score(evaluator);
        if evaluator.fast {
            let (sums, profit) = (&self.sums, self.profit);
            let promising = if evaluator.instance.has_service() {
                sums.screen::<true>(evaluator, moves, profit, current)
            } else {
                sums.screen::<false>(evaluator, moves, profit, current)
            };
            return promising.is_some() && self.apply_if_better(evaluator, moves, current);
        }
        let better = self.evaluate_against(evaluator, moves, current);
        better
            .map(|score| self.apply(evaluator, moves, score))
            .is_some()
    }

    /// Most moves that pass the screen win, so the walk that evaluates them also brings the sums up
    /// to date. For the few that lose they are worked out again.
    fn apply_if_better(
        &mut self,
        evaluator: &Evaluator,
        moves: &Rearrangement,
        current: Score,
    ) -> bool {
        let (unchanged, ..) = moves.parts();
        moves.apply(&self.solution.tour, &mut self.spare_tour);
        let home = self
            .sums
            .update(evaluator, &self.spare_tour, &self.weights, unchanged);
        let score = home.score(evaluator.instance, self.profit);
        let better = score.beats(current);
        if better {
            std::mem::swap(&mut self.solution.tour, &mut self.spare_tour);
            self.score = Some(score);
        } else {
            self.sums
                .update(evaluator, &self.solution.tour, &self.weights, unchanged);
        }
        better
    }

    #[cold]
    fn prepare(&mut self, evaluator: &Evaluator) -> Score {
        let (instance, tour) = (evaluator.instance, &self.solution.tour);
        evaluator.weigh_cities(&self.solution, &mut self.weights);
        self.profit = instance.profit_of(&self.solution.picked);
        let score = if evaluator.fast {
            let home = self.sums.update(evaluator, tour, &self.weights, 0);
            home.score(instance, self.profit)
        } else {
            evaluator.evaluate(&tour[1..], &self.weights, self.profit)
        };
        *self.score.insert(score)
    }
}
