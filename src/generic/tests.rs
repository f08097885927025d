use serde::Serialize;

use super::Move;
use crate::engine::{Archipelago, Budget, Outcome, Problem, Random, Score, Setup};
use crate::{Algorithm, Config, Solved, Solver};

const ITEMS: usize = 40;
const BOTH: [&str; 2] = ["sa", "ils"];

/// A knapsack whose overload is the violation. Its profits and its weights each have a unit.
#[derive(Serialize)]
struct Knapsack {
    items: Vec<(f64, f64)>,
    capacity: f64,
    /// The move reports this multiple of the true change of profit.
    reported_share: f64,
}

impl Knapsack {
    fn new(seed: u64, [profit_unit, weight_unit]: [f64; 2]) -> Self {
        let mut random = Random::new(seed);
        let mut draw = |unit: f64| (1 + random.below(100)) as f64 * unit;
        let item = |_| (draw(profit_unit), draw(weight_unit));
        Self {
            items: (0..ITEMS).map(item).collect(),
            capacity: 600.0 * weight_unit,
            reported_share: 1.0,
        }
    }

    /// By dynamic programming, for weights in units of 1.
    fn optimum(&self) -> f64 {
        let mut best = [0.0_f64; 601];
        for &(profit, weight) in &self.items {
            for load in (weight as usize..=600).rev() {
                best[load] = best[load].max(best[load - weight as usize] + profit);
            }
        }
        best[600]
    }
}

impl Problem for Knapsack {
    type Solution = Vec<bool>;

    fn score(&self, picked: &Vec<bool>) -> Score {
        let taken = || self.items.iter().zip(picked).filter(|it| *it.1);
        let weight: f64 = taken().map(|(item, _)| item.1).sum();
        let profit = taken().map(|(item, _)| item.0).sum();
        Score::new(profit, (weight - self.capacity).max(0.0))
    }

    fn first_solution(&self) -> Vec<bool> {
        vec![true; ITEMS]
    }
}

/// Flips one item or two.
struct Flip(usize, Option<usize>);

impl Move<Knapsack> for Flip {
    fn draw(_: &Knapsack, _: &Vec<bool>, random: &mut Random) -> Option<Self> {
        let (first, second) = (random.below(ITEMS), random.below(2 * ITEMS));
        (first != second).then_some(Self(first, (second < ITEMS).then_some(second)))
    }

    fn change(&self, problem: &Knapsack, picked: &Vec<bool>) -> Score {
        let mut flipped = picked.clone();
        Self(self.0, self.1).apply(problem, &mut flipped);
        let (before, after) = (problem.score(picked), problem.score(&flipped));
        Score::new(
            (after.objective - before.objective) * problem.reported_share,
            after.violation - before.violation,
        )
    }

    fn apply(self, _: &Knapsack, picked: &mut Vec<bool>) {
        for item in [self.0].into_iter().chain(self.1) {
            picked[item] = !picked[item];
        }
    }
}

fn config(names: &[&str], evaluations: u64) -> Config {
    Config::default()
        .register(Algorithm::annealing::<Knapsack, Flip>("sa"))
        .register(Algorithm::iterated_local_search::<Knapsack, Flip>("ils"))
        .algorithms(names.iter().copied())
        .islands(names.len())
        .budget(Budget::evaluations(evaluations))
        .seed(1)
}

fn solve(problem: &Knapsack, config: &Config) -> Solved<Vec<bool>> {
    let solver = Solver::for_problem(problem, config.plan().unwrap());
    solver.run().unwrap()
}

/// The answer, and when each island improved.
fn essence(outcome: Outcome<Vec<bool>>) -> (Vec<bool>, Vec<Vec<(u64, Score)>>) {
    let traces = outcome.islands.iter().map(|island| {
        Vec::from_iter((island.trace.iter()).map(|point| (point.evaluations, point.score)))
    });
    (outcome.solution.clone(), traces.collect())
}

#[test]
fn both_come_near_the_optimum_from_an_infeasible_start_and_beat_one_descent() {
    for seed in [1, 2] {
        let problem = Knapsack::new(seed, [1.0; 2]);
        let descent = config(&["ils"], 100_000).set("patience", 100_000);
        let local_optimum = solve(&problem, &descent).outcome.score;
        for name in BOTH {
            let solved = solve(&problem, &config(&[name], 100_000));
            let score = solved.outcome.score;
            assert!(score.is_feasible() && score.beats(local_optimum), "{name}");
            assert!(score.objective > 0.995 * problem.optimum(), "{name}");
            assert_eq!(solved.outcome.evaluations, 100_000);
            assert_eq!(solved.warnings, [""; 0]);
        }
    }
}

#[test]
fn annealing_does_not_depend_on_the_problems_units() {
    // Powers of two scale without rounding.
    let [plain, scaled] = [[1.0, 1.0], [1024.0, 1.0 / 64.0]].map(|units| {
        let (solution, traces) =
            essence(solve(&Knapsack::new(3, units), &config(&["sa"], 3000)).outcome);
        (
            solution,
            Vec::from_iter(traces[0].iter().map(|point| point.0)),
        )
    });
    assert_eq!(plain, scaled);
}

#[test]
fn every_parameter_changes_the_search() {
    let problem = Knapsack::new(4, [1.0; 2]);
    for (name, key, value) in [
        ("sa", "start_temperature", 5),
        ("sa", "end_temperature", 5),
        ("sa", "penalty", 1),
        ("ils", "patience", 20),
        ("ils", "kick", 9),
    ] {
        let mut usual = config(&[name], 5000);
        if key == "kick" {
            usual = usual.set("patience", 50);
        }
        let changed = usual.clone().set(key, value);
        let [usual, changed] = [usual, changed].map(|it| essence(solve(&problem, &it).outcome));
        assert_ne!(usual, changed, "{key}");
    }
}

#[test]
fn a_run_that_is_saved_and_loaded_again_and_again_equals_an_unbroken_one() {
    let problem = Knapsack::new(5, [1.0; 2]);
    let config = config(&["sa", "ils", "sa"], 30_000);
    let config = config.set("interval", 300).set("patience", 100);
    let (plan, unbroken) = (config.plan().unwrap(), solve(&problem, &config).outcome);
    let has_adopted = |island: usize| unbroken.islands[island].migrants_adopted > 0;
    assert!(has_adopted(1) && (has_adopted(0) || has_adopted(2)));
    let setup = Setup {
        seed: plan.seed,
        budget: plan.budget,
        migration: plan.migration,
        threads: Some(1),
        ..Setup::default()
    };
    let searches = plan.searches(&problem).unwrap().into_iter();
    let searches = searches.map(|search| search.interrupted(7));
    let broken = Archipelago::new(&problem, setup, searches).run().unwrap();
    assert_eq!(essence(broken), essence(unbroken));
}

#[test]
fn a_search_goes_on_from_its_start_and_keeps_gains_that_it_has_not_offered() {
    let problem = Knapsack::new(6, [1.0; 2]);
    for name in BOTH {
        // Five moves cannot lead from the full knapsack of the first solution to a feasible one.
        let solver = Solver::for_problem(&problem, config(&[name], 6).plan().unwrap());
        let solved = solver.start_from(vec![false; ITEMS]).run().unwrap();
        let score = solved.outcome.score;
        assert!(score.is_feasible() && score.objective > 0.0, "{name}");
    }
}

#[test]
fn a_wrong_change_gets_a_warning_and_no_false_score() {
    let mut problem = Knapsack::new(7, [1.0; 2]);
    problem.reported_share = 0.5;
    for name in BOTH {
        let solved = solve(&problem, &config(&[name], 3000));
        assert_eq!(solved.warnings.len(), 1, "{:?}", solved.warnings);
        assert!(solved.warnings[0].contains("check the move's `change`"));
    }
}

#[test]
fn scores_and_changes_that_are_not_finite_are_refused() {
    for name in BOTH {
        let mut problem = Knapsack::new(8, [1.0; 2]);
        problem.reported_share = f64::NAN;
        let solved = solve(&problem, &config(&[name], 3000));
        assert_eq!(solved.outcome.solution, problem.first_solution());

        problem.items[0].0 = f64::NEG_INFINITY;
        let solver = Solver::for_problem(&problem, config(&[name], 10).plan().unwrap());
        let error = solver.run().unwrap_err().to_string();
        assert!(error.contains("first solution is not finite"), "{error}");
    }
}
