//! A current solution that moves change, and its exchange with the island's elite.

use serde::{Deserialize, Serialize};

use super::Move;
use crate::engine::{Elite, Problem, Score, Turn};

/// A descent offers its solution at least once in this many steps. An offer copies and scores the
/// whole solution, which would cost too much after each improvement.
const STEPS_TO_OFFER: u64 = 256;
/// A sum of changes may differ from the problem's score by this share, or by this much below 1.
const DRIFT: f64 = 1e-6;

#[derive(Serialize, Deserialize)]
pub(super) struct Walk<S> {
    pub(super) solution: S,
    /// The last whole score, plus the changes of the moves since then.
    pub(super) score: Score,
    /// How many moves have been drawn.
    pub(super) steps: u64,
    /// The first sum of changes that proved wrong, and the problem's score in its place.
    mismatch: Option<[Score; 2]>,
}

impl<S: Clone> Walk<S> {
    pub(super) fn new(problem: &impl Problem<Solution = S>) -> Self {
        let solution = problem.first_solution();
        Self {
            score: problem.score(&solution),
            solution,
            steps: 0,
            mismatch: None,
        }
    }

    /// Draws a move and its change. The caller has paid for one evaluation.
    pub(super) fn draw<P: Problem<Solution = S>, M: Move<P>>(
        &mut self,
        problem: &P,
        turn: &mut Turn<'_, S>,
    ) -> Option<(M, Score)> {
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_TO_OFFER) {
            self.offer(problem, turn);
        }
        let drawn = M::draw(problem, &self.solution, turn.random())?;
        let change = drawn.change(problem, &self.solution);
        (change.objective + change.violation)
            .is_finite()
            .then_some((drawn, change))
    }

    pub(super) fn score_after(&self, change: Score) -> Score {
        Score::new(
            self.score.objective + change.objective,
            self.score.violation + change.violation,
        )
    }

    /// Makes a move. If that worsens the solution, the solution is offered first.
    pub(super) fn make<P: Problem<Solution = S>>(
        &mut self,
        problem: &P,
        turn: &mut Turn<'_, S>,
        (chosen, change): (impl Move<P>, Score),
    ) {
        if self.score.best_first(self.score_after(change)).is_lt() {
            self.offer(problem, turn);
        }
        chosen.apply(problem, &mut self.solution);
        self.score = self.score_after(change);
    }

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

    /// Goes on from `migrant`, unless the current solution is better and only waits to be offered.
    pub(super) fn adopt(&mut self, migrant: &Elite<S>) -> bool {
        let is_taken = !self.score.beats(migrant.score);
        if is_taken {
            self.jump_to(migrant);
        }
        is_taken
    }

    /// Says so if the move's changes do not add up to the problem's score.
    pub(super) fn warning(&self) -> Option<String> {
        let [summed, actual] = self.mismatch?;
        Some(format!(
            "the move's changes added up to objective {} and violation {}, where the problem's \
             score is {} and {}; check the move's `change`",
            summed.objective, summed.violation, actual.objective, actual.violation
        ))
    }
}

/// Changes cannot be added to a score that is not finite, so a walk cannot begin at one.
pub(super) fn check_finite(score: Score) -> Result<(), String> {
    if (score.objective + score.violation).is_finite() {
        return Ok(());
    }
    Err(
        "the score of the problem's first solution is not finite, so no change can be added to it"
            .into(),
    )
}
