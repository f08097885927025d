//! PackIterative (Faulkner, Polyakovskiy, Schultz and Wagner, 2015): a search for Pack's exponent α.

use serde::{Deserialize, Serialize};

use super::context::{OperatorContext, Resumable};
use super::pack::Pack;
use super::strided_pack::StridedPack;
use crate::engine::Score;
use crate::thief::{Instance, Solution};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct PackIterativeParameters {
    /// c: the first exponent.
    pub(crate) centre: f64,
    /// δ: the first step to each side of c.
    pub(crate) spread: f64,
    /// q: the most rounds.
    pub(crate) rounds: u64,
    /// e: the search ends when the objectives of both sides are within this of the middle's.
    pub(crate) tolerance: f64,
}

/// The result of Pack with one exponent.
#[derive(Debug, Serialize, Deserialize)]
struct PackResult {
    alpha: f64,
    score: Score,
    picked: Vec<bool>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct PackIterative {
    parameters: PackIterativeParameters,
    pack: Pack,
    /// The baselines' variant of Pack. Without it, DSEA's Pack is used.
    strided: Option<StridedPack>,
    /// If set, no packing is offered to the island, so none can become its answer.
    pub(crate) withheld: bool,
    round: u64,
    spread: f64,
    middle: Option<PackResult>,
    left: Option<PackResult>,
}

impl PackIterative {
    pub(crate) fn new(parameters: PackIterativeParameters, strided: Option<StridedPack>) -> Self {
        Self {
            parameters,
            strided,
            ..Self::default()
        }
    }

    pub(crate) fn begin(&mut self, instance: &Instance, tour: &[u32]) {
        tour.clone_into(self.pack.knapsack.tour_mut());
        self.pack.measure(instance);
        self.pack.begin(instance, self.parameters.centre);
        (self.round, self.spread) = (0, self.parameters.spread);
        (self.middle, self.left) = (None, None);
    }

    /// Each round packs with the exponents α − δ and α + δ, the two sides of the middle α. The better
    /// side becomes the middle if it beats the middle, and δ is halved. The search ends when both
    /// sides are within the tolerance of the middle, or after the last round.
    pub(crate) fn advance(
        &mut self,
        context: &mut OperatorContext,
    ) -> Resumable<(Score, Solution)> {
        loop {
            let packed = self.pack_once(context)?;
            let (middle, settled) = match (self.middle.take(), self.left.take()) {
                (None, _) => (packed, false),
                (Some(middle), None) => {
                    self.left = Some(packed);
                    (middle, false)
                }
                (Some(middle), Some(left)) => self.end_round(left, middle, packed),
            };
            if settled || self.round == self.parameters.rounds {
                let (tour, picked) = (self.pack.knapsack.solution().tour.clone(), middle.picked);
                return Ok((middle.score, Solution { tour, picked }));
            }
            self.middle = Some(middle);
            self.pack.begin(context.instance, self.alpha());
        }
    }

    /// The packing that is being built. Finished packings have been offered already.
    pub(crate) fn unfinished(&self) -> Option<Solution> {
        (!self.withheld).then(|| self.pack.knapsack.solution().clone())
    }

    fn alpha(&self) -> f64 {
        match (&self.middle, &self.left) {
            (None, _) => self.parameters.centre,
            (Some(middle), None) => middle.alpha - self.spread,
            (Some(middle), Some(_)) => middle.alpha + self.spread,
        }
    }

    fn pack_once(&mut self, context: &mut OperatorContext) -> Resumable<PackResult> {
        match &mut self.strided {
            Some(strided) => strided.advance(&mut self.pack, context)?,
            None => self.pack.advance(context)?,
        }
        let score = self.pack.knapsack.score(context.evaluator);
        let solution = self.pack.knapsack.solution();
        if !self.withheld {
            context.offer(score, solution);
        }
        Ok(PackResult {
            alpha: self.alpha(),
            score,
            picked: solution.picked.clone(),
        })
    }

    /// Returns the new middle, and whether both sides were within the tolerance of the old middle.
    fn end_round(
        &mut self,
        left: PackResult,
        middle: PackResult,
        right: PackResult,
    ) -> (PackResult, bool) {
        let gap = |side: &PackResult| (side.score.objective - middle.score.objective).abs();
        let settled = gap(&left).max(gap(&right)) <= self.parameters.tolerance;
        self.round += 1;
        self.spread /= 2.0;
        let side = if right.score.beats(left.score) {
            right
        } else {
            left
        };
        (
            if side.score.beats(middle.score) {
                side
            } else {
                middle
            },
            settled,
        )
    }
}
