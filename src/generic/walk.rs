//! The search that both algorithms are: a walk by random moves, which a rule accepts or refuses.

use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Move;
use crate::engine::{Elite, Problem, Random, Score, Search, Status, Turn};

/// A descent offers its solution at least once in this many steps. An offer copies and scores the
/// whole solution, which would cost too much after each improvement.
const STEPS_TO_OFFER: u64 = 256;
/// A sum of changes may differ from the problem's score by this share, or by this much below 1.
const DRIFT: f64 = 1e-6;

/// What tells one algorithm from the other.
pub(super) trait Rule: Send + Serialize + DeserializeOwned + 'static {
    /// Whether to make a move that brings this `change`.
    fn accepts<S>(&mut self, walk: &Walk<S>, change: Score, random: &mut Random) -> bool;

    /// Follows every draw, whether or not it gave a move.
    fn after_draw<P: Problem>(
        &mut self,
        problem: &P,
        walk: &mut Walk<P::Solution>,
        turn: &mut Turn<'_, P::Solution>,
    );

    /// Follows a jump to a migrant, after so many `steps`.
    fn after_migrant(&mut self, _steps: u64) {}
}

/// An island that walks by the move `M` under the rule `R`.
#[derive(Serialize, Deserialize)]
pub(super) struct Walker<S, M, R> {
    walk: Walk<S>,
    rule: R,
    kind: PhantomData<fn() -> M>,
}

impl<S, M, R> Walker<S, M, R> {
    pub(super) fn new(problem: &impl Problem<Solution = S>, rule: R) -> Result<Self, String> {
        let solution = problem.first_solution();
        let score = problem.score(&solution);
        if !is_finite(score) {
            let cause = "the score of the problem's first solution is not finite";
            return Err(format!("{cause}, so no change can be added to it"));
        }
        let walk = Walk {
            solution,
            score,
            steps: 0,
            mismatch: None,
        };
        let kind = PhantomData;
        Ok(Self { walk, rule, kind })
    }
}

impl<P, M: Move<P>, R: Rule> Search<P> for Walker<P::Solution, M, R>
where
    P: Problem<Solution: Serialize + DeserializeOwned>,
{
    fn advance(&mut self, problem: &P, turn: &mut Turn<'_, P::Solution>) -> Status {
        let Self { walk, rule, .. } = self;
        while turn.spend() {
            walk.steps += 1;
            if walk.steps.is_multiple_of(STEPS_TO_OFFER) {
                walk.offer(problem, turn);
            }
            if let Some(drawn) = M::draw(problem, &walk.solution, turn.random())
                && let change = drawn.change(problem, &walk.solution)
                && is_finite(change)
                && rule.accepts(walk, change, turn.random())
            {
                // A solution is offered before a move worsens it.
                if walk.score.best_first(walk.score_after(change)).is_lt() {
                    walk.offer(problem, turn);
                }
                drawn.apply(problem, &mut walk.solution);
                walk.score = walk.score_after(change);
            }
            rule.after_draw(problem, walk, turn);
        }
        Status::Running
    }

    /// Goes on from `migrant`, unless the current solution is better and only waits to be offered.
    fn adopt(&mut self, _: &P, migrant: &Elite<P::Solution>) -> bool {
        let is_taken = !self.walk.score.beats(migrant.score);
        if is_taken {
            self.walk.jump_to(migrant);
            self.rule.after_migrant(self.walk.steps);
        }
        is_taken
    }

    fn start_from(&mut self, _: &P, start: &Elite<P::Solution>) {
        self.walk.jump_to(start);
    }

    fn unfinished(&self, _: &P) -> Option<P::Solution> {
        Some(self.walk.solution.clone())
    }

    /// Says so if the move's changes do not add up to the problem's score.
    fn warning(&self, _: &P) -> Option<String> {
        let [summed, actual] = self.walk.mismatch?;
        Some(format!(
            "the move's changes added up to objective {} and violation {}, where the problem's \
             score is {} and {}; check the move's `change`",
            summed.objective, summed.violation, actual.objective, actual.violation
        ))
    }
}

fn is_finite(score: Score) -> bool {
    (score.objective + score.violation).is_finite()
}

/// A current solution that moves change.
#[derive(Serialize, Deserialize)]
pub(super) struct Walk<S> {
    solution: S,
    /// The last whole score, plus the changes of the moves since then.
    pub(super) score: Score,
    /// How many moves have been drawn.
    pub(super) steps: u64,
    /// The first sum of changes that proved wrong, and the problem's score in its place.
    mismatch: Option<[Score; 2]>,
}

impl<S> Walk<S> {
    pub(super) fn score_after(&self, change: Score) -> Score {
        Score::new(
            self.score.objective + change.objective,
            self.score.violation + change.violation,
        )
    }
}

impl<S: Clone> Walk<S> {
    /// Makes the solution the island's elite if it is better, by the problem's own score.
    pub(super) fn offer(&mut self, problem: &impl Problem<Solution = S>, turn: &mut Turn<'_, S>) {
        if self.score.beats(turn.elite().score) {
            self.rescore(problem);
            turn.offer(self.score, || self.solution.clone());
        }
    }

    /// Replaces the sum of changes by the problem's score, so that rounding does not add up.
    pub(super) fn rescore(&mut self, problem: &impl Problem<Solution = S>) {
        let (summed, actual) = (self.score, problem.score(&self.solution));
        let differs = |sum: f64, value: f64| (sum - value).abs() > DRIFT * value.abs().max(1.0);
        if differs(summed.objective, actual.objective)
            || differs(summed.violation, actual.violation)
        {
            self.mismatch.get_or_insert([summed, actual]);
        }
        self.score = actual;
    }

    pub(super) fn jump_to(&mut self, elite: &Elite<S>) {
        self.solution.clone_from(&elite.solution);
        self.score = elite.score;
    }
}
