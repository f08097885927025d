//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), with a penalty on the violation.
//!
//! Let a move change the objective by Δf and the violation by Δv. Let F and V be the mean sizes of
//! those changes over all moves drawn so far, zeros left out. The move's gain is
//!
//! ```text
//! g = Δf / F − w · Δv / V
//! ```
//!
//! and it is made with probability min(1, exp(g / T)). The temperature T falls geometrically with
//! the budget. The weight w rises while the solution is infeasible, and falls while it is feasible.
//! When w passes `penalty`, the search is held at an infeasible local optimum, so w starts again at 1.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Move;
use super::walk::{Rule, Walk, Walker};
use crate::algorithm::Algorithm;
use crate::engine::{Problem, Random, Score, Turn};
use crate::parameters::Parameter;

/// The temperature and the weight are set once in this many steps.
const STEPS_PER_STAGE: u64 = 100;
/// The solution is scored afresh once in this many steps.
const STEPS_TO_RESCORE: u64 = 100_000;
/// The factor by which the weight rises or falls after a stage.
const WEIGHT_FACTOR: f64 = 1.1;
const LEAST_WEIGHT: f64 = 0.01;

impl Algorithm {
    /// Simulated annealing with the move `M`, which configs call `name`. Its parameters are
    /// `start_temperature`, `end_temperature` and `penalty`. They are relative to the mean change
    /// of a move, so they do not depend on the problem's units.
    pub fn annealing<P, M>(name: &'static str) -> Self
    where
        P: Problem<Solution: Serialize + DeserializeOwned>,
        M: Move<P>,
    {
        let parameters = vec![
            Parameter::real(
                "start_temperature",
                0.3,
                1e-9..=1e3,
                "The first temperature, as a multiple of a move's mean change of the objective",
            ),
            Parameter::real(
                "end_temperature",
                0.01,
                1e-9..=1e3,
                "The temperature at the end of the budget, in the same unit",
            ),
            Parameter::real(
                "penalty",
                100.0,
                1.0..=1e12,
                "The highest weight of the violation, as a multiple of the objective's",
            ),
        ];
        let about = "Simulated annealing";
        Self::for_problem(name, about, parameters, |problem: &P, settings| {
            let rule = Annealing {
                start_temperature: settings.real("start_temperature"),
                end_temperature: settings.real("end_temperature"),
                penalty: settings.real("penalty"),
                weight: 1.0,
                ..Annealing::default()
            };
            Walker::<_, M, _>::new(problem, rule)
        })
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Annealing {
    start_temperature: f64,
    end_temperature: f64,
    penalty: f64,
    objective_changes: MeanSize,
    violation_changes: MeanSize,
    weight: f64,
    /// It is 0 in the first stage, while the mean sizes rest on few moves.
    temperature: f64,
}

/// The mean absolute value of the changes that are not 0.
#[derive(Default, Serialize, Deserialize)]
struct MeanSize {
    sum: f64,
    count: f64,
}

impl MeanSize {
    /// Counts `change`, and returns it as a multiple of the mean.
    fn relative(&mut self, change: f64) -> f64 {
        if change == 0.0 {
            return 0.0;
        }
        self.sum += change.abs();
        self.count += 1.0;
        change * self.count / self.sum
    }
}

impl Rule for Annealing {
    fn accepts<S>(&mut self, _: &Walk<S>, change: Score, random: &mut Random) -> bool {
        let gain = self.objective_changes.relative(change.objective)
            - self.weight * self.violation_changes.relative(change.violation);
        gain >= 0.0 || random.chance(libm::exp(gain / self.temperature))
    }

    fn after_draw<P: Problem>(
        &mut self,
        problem: &P,
        walk: &mut Walk<P::Solution>,
        turn: &mut Turn<'_, P::Solution>,
    ) {
        if walk.steps.is_multiple_of(STEPS_TO_RESCORE) {
            walk.rescore(problem);
        }
        if !walk.steps.is_multiple_of(STEPS_PER_STAGE) {
            return;
        }
        let cooling = self.end_temperature / self.start_temperature;
        self.temperature = self.start_temperature * libm::pow(cooling, turn.progress());
        // Where only the violation changes, another weight would merely be another temperature.
        if self.objective_changes.count > 0.0 {
            self.weight = if walk.score.is_feasible() {
                (self.weight / WEIGHT_FACTOR).max(LEAST_WEIGHT)
            } else if self.weight * WEIGHT_FACTOR <= self.penalty {
                self.weight * WEIGHT_FACTOR
            } else {
                1.0
            };
        }
    }
}
