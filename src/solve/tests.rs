//! The engine's promises, held against every built-in algorithm, so that a new one is covered
//! without asking. Those that run another program are outside the promises.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Solved, Solver};
use crate::config::Config;
use crate::engine::{Archipelago, Budget, Outcome, Problem, Random, StoppedBy};
use crate::registry::available;
use crate::thief::testing::{Fixture, random_instance, random_solution, with_additions};
use crate::thief::{Distances, Instance, Parts, Rounding, Solution};

/// Runs `check` on two islands of each algorithm, and on all of them mixed, and names all that fail.
fn for_every_algorithm(check: impl Fn(Config)) {
    let names = Vec::from_iter(
        available()
            .iter()
            .filter(|algorithm| !algorithm.external)
            .map(|algorithm| algorithm.name),
    );
    let mixes = names
        .iter()
        .map(|&name| vec![name; 2])
        .chain([names.clone()]);
    let fails = |mix: &Vec<&str>| {
        let config = Config::default()
            .algorithms(mix.clone())
            .islands(mix.len())
            .set("interval", 700)
            .seed(5);
        catch_unwind(AssertUnwindSafe(|| check(config))).is_err()
    };
    let failed = Vec::from_iter(mixes.filter(fails));
    assert!(failed.is_empty(), "broken by {failed:?}");
}

/// Between them: planes and asymmetric matrices, with and without items, rent and windows. The
/// fixtures come last, and take the default solver along each of its paths.
fn instances() -> impl Iterator<Item = Instance> {
    let mut random = Random::new(2);
    [5, 9, 12, 16, 20, 25, 40, 90]
        .into_iter()
        .map(move |cities| random_instance(&mut random, cities))
        .chain(Fixture::ALL.map(fixture))
}

/// Soft windows need more cities than the other paths.
fn fixture(kind: Fixture) -> Instance {
    kind.instance(if kind == Fixture::OpeningHours {
        260
    } else {
        40
    })
}

/// Enough for the default solver to get past its starts on a fixture.
const FIXTURE_EVALUATIONS: u64 = 100_000;

/// Runs `solver`, and checks what holds of any solve.
#[track_caller]
fn finish(solver: Solver<'_>) -> Outcome<Solution> {
    let instance = solver.problem;
    let Solved { plan, outcome, .. } = solver.run().unwrap();
    assert_eq!(outcome.score, instance.score(&outcome.solution));
    for island in &outcome.islands {
        assert_eq!((&island.failure, island.overstated_scores), (&None, 0));
        if let (Some(claimed), Some(evaluated)) = (island.trace.last(), island.best) {
            let claimed = claimed.score;
            assert!(
                !claimed.beats(evaluated) && !evaluated.beats(claimed),
                "claimed {claimed:?} for {evaluated:?}"
            );
        }
    }
    let spent: u64 = outcome
        .islands
        .iter()
        .map(|island| island.evaluations)
        .sum();
    assert_eq!(spent, outcome.evaluations);
    match outcome.stopped_by {
        StoppedBy::Evaluations => assert_eq!(Some(spent), plan.budget.evaluations),
        StoppedBy::Finished => assert!(plan.budget.evaluations.is_none_or(|limit| spent < limit)),
        other => assert!(other == StoppedBy::Time && plan.budget.seconds.is_some()),
    }
    outcome
}

fn solver<'a>(instance: &'a Instance, config: &Config, budget: Budget) -> Solver<'a> {
    Solver::new(instance, config.clone().budget(budget).plan().unwrap()).threads(1)
}

/// All that a repeated run must repeat.
fn essence(outcome: Outcome<Solution>) -> impl PartialEq + std::fmt::Debug {
    let islands = outcome
        .islands
        .iter()
        .map(|island| (island.evaluations, island.best, island.migrants_adopted));
    (
        Vec::from_iter(islands),
        outcome.stopped_by,
        outcome.solution,
    )
}

#[test]
fn each_fixture_takes_the_default_solver_along_its_path() {
    let config = Config::default().algorithms(["anneal"; 2]).islands(2);
    let config = config.set("interval", 700).seed(5);
    for fixture in Fixture::ALL {
        // A start counts as used once its last packing has ended too.
        let (instance, budget) = (self::fixture(fixture), 2 * FIXTURE_EVALUATIONS);
        let outcome = finish(solver(&instance, &config, Budget::evaluations(budget)));
        let used = outcome.islands.iter().flat_map(|it| &it.refinements);
        let used = Vec::from_iter(used.map(|totals| totals.name.as_str()));
        let path: &[&str] = match fixture {
            Fixture::NoWindows => &["guided start", "segments", "guided", "crossover"],
            Fixture::OpeningHours => &["multilevel start"],
            Fixture::NarrowWindows => &["window start", "reheat"],
            Fixture::MissingArcs => &["hot start", "reheat"],
            Fixture::Overbooked => &["repair"],
        };
        for part in path {
            assert!(used.contains(part), "{fixture:?} used only {used:?}");
        }
        assert_eq!(
            used.contains(&"segments"),
            matches!(fixture, Fixture::NoWindows | Fixture::MissingArcs)
        );
        assert_eq!(outcome.score.is_feasible(), fixture != Fixture::Overbooked);
    }
}

#[test]
fn the_default_solver_keeps_the_promises_on_rounds() {
    let config = Config::default().algorithms(["default"]).islands(3);
    let (config, mut random) = (config.set("interval", 700).seed(5), Random::new(3));
    let plain = instances().chain(instances());
    for instance in plain.map(|it| Instance::new(with_additions(&mut random, it.parts().clone()))) {
        for evaluations in [1, 30, 40_000] {
            let [one, two] = [1, 2].map(|threads| {
                finish(
                    solver(&instance, &config, Budget::evaluations(evaluations)).threads(threads),
                )
            });
            assert_eq!(one.solution, two.solution);
        }
    }
}

#[test]
fn any_budget_is_met_exactly() {
    for_every_algorithm(|config| {
        for instance in instances() {
            for evaluations in [1, 2, 3, 4, 7, 30, 101, 3001] {
                let budget = Budget::evaluations(evaluations);
                finish(solver(&instance, &config, budget));
                finish(solver(&instance, &config, budget.or_seconds(1e6)));
            }
        }
    });
}

#[test]
fn a_time_limit_ends_the_search_wherever_it_stands() {
    let mut random = Random::new(3);
    let instances = [30, 1500].map(|cities| random_instance(&mut random, cities));
    for_every_algorithm(|config| {
        for (instance, seconds) in instances.iter().zip([0.02, 0.04]) {
            finish(solver(instance, &config, Budget::seconds(seconds)));
        }
    });
}

#[test]
fn the_same_seed_gives_the_same_run_on_1_2_and_4_threads() {
    for_every_algorithm(|config| {
        let config = config
            .clone()
            .islands(config.plan().unwrap().islands.len().max(4));
        for instance in instances().step_by(2).take(4).chain(instances().skip(8)) {
            let on = |threads| {
                essence(finish(
                    solver(&instance, &config, Budget::evaluations(20_000)).threads(threads),
                ))
            };
            let alone = on(1);
            assert_eq!(alone, on(2));
            assert_eq!(alone, on(4));
        }
    });
}

/// Saves and loads the searches after turns of at most `longest_turn` evaluations, and checks that this
/// changes nothing. Returns the outcome.
fn finish_with_interruptions(unbroken: Solver<'_>, longest_turn: usize) -> Outcome<Solution> {
    let instance = unbroken.problem;
    let setup = super::planned(unbroken.setup.clone(), &unbroken.plan, instance);
    let searches = unbroken.plan.searches(instance).unwrap();
    let searches = searches
        .into_iter()
        .map(|search| search.interrupted(longest_turn));
    let broken = Archipelago::new(instance, setup, searches).run().unwrap();
    assert_eq!(
        essence(broken.clone()),
        essence(finish(unbroken)),
        "on {} cities",
        instance.cities()
    );
    broken
}

#[test]
fn a_run_that_is_saved_and_loaded_again_and_again_equals_an_unbroken_one() {
    for_every_algorithm(|config| {
        let lengths = [(3000, 2), (30_000, 150)].repeat(4).into_iter();
        let lengths = lengths.chain(std::iter::repeat((FIXTURE_EVALUATIONS, 150)));
        for (instance, (evaluations, longest_turn)) in instances().zip(lengths) {
            let unbroken = solver(&instance, &config, Budget::evaluations(evaluations));
            finish_with_interruptions(unbroken, longest_turn);
        }
    });
}

#[test]
fn the_default_solvers_surplus_islands_are_idle_and_change_nothing() {
    let instance = random_instance(&mut Random::new(1), 30);
    let mut config = Config::default().seed(5).set("interval", 700);
    for mut algorithm in available().into_iter().take(2) {
        algorithm.feeds = |_, evaluations| evaluations as usize / 10_000;
        config = config.register(algorithm);
    }
    let counted = Budget::evaluations(30_000);
    let spent =
        |outcome: &Outcome<_>| Vec::from_iter(outcome.islands.iter().map(|it| it.evaluations));
    let few = finish(solver(&instance, &config.clone().islands(3), counted));
    let (many, folder) = (config.clone().islands(256), tempfile::tempdir().unwrap());
    // The second solve takes up the first one's checkpoint.
    for _ in 0..2 {
        let saved = folder.path().join("saved");
        let outcome =
            finish(solver(&instance, &many, counted).checkpoint(saved, std::time::Duration::MAX));
        assert_eq!(outcome.solution, few.solution);
        assert_eq!(spent(&outcome), [vec![10_000; 3], vec![0; 253]].concat());
    }
    let timed = finish(solver(&instance, &many, counted.or_seconds(1e6)));
    assert_eq!(spent(&timed)[3..], [0; 253]);

    // Half of the budget feeds one of the default solver's four islands, and each member keeps its first.
    let mixed = config.algorithms(["default", "dsea1"]).islands(8);
    let mixed = finish(solver(&instance, &mixed, counted));
    assert_eq!(spent(&mixed), [5000, 5000, 5000, 5000, 0, 5000, 0, 5000]);
}

#[test]
fn the_answer_is_never_worse_than_the_start() {
    for_every_algorithm(|config| {
        for instance in instances() {
            let found = finish(solver(&instance, &config, Budget::evaluations(4000))).solution;
            for start in [found, random_solution(&mut Random::new(4), &instance)] {
                for evaluations in [1, 2000] {
                    let solver = solver(&instance, &config, Budget::evaluations(evaluations));
                    let outcome = finish(solver.start_from(start.clone()));
                    assert!(!instance.score(&start).beats(outcome.score));
                }
            }
        }
    });
}

fn degenerate_instances() -> Vec<Instance> {
    let changes: [fn(&mut Parts); 8] = [
        |parts| {
            let points = vec![[7.0, 7.0]; parts.windows.len()];
            parts.distances = Distances::Plane {
                points,
                rounding: Rounding::Up,
            };
        },
        |parts| parts.items.clear(),
        |parts| parts.items.iter_mut().for_each(|item| item.weight = 0.0),
        |parts| parts.items.iter_mut().for_each(|item| item.profit = 0.0),
        |parts| parts.capacity = 0.0,
        |parts| {
            parts.capacity = 0.0;
            parts
                .items
                .iter_mut()
                .step_by(2)
                .for_each(|item| item.weight = 0.0);
        },
        |parts| parts.min_speed = parts.max_speed,
        |parts| {
            parts
                .windows
                .iter_mut()
                .for_each(|window| (window.earliest, window.latest) = (90.0, 10.0))
        },
    ];
    let mut random = Random::new(6);
    let mut instances = Vec::from_iter(
        [1, 2, 3, 4]
            .repeat(5)
            .into_iter()
            .map(|cities| random_instance(&mut random, cities)),
    );
    let mut with_items = std::iter::repeat_with(|| random_instance(&mut random, 12))
        .filter(|instance| !instance.items().is_empty());
    for change in changes.repeat(2) {
        let mut parts = with_items.next().unwrap().parts().clone();
        change(&mut parts);
        instances.push(Instance::new(parts));
    }
    instances
}

#[test]
fn degenerate_instances_solve() {
    let instances = degenerate_instances();
    for_every_algorithm(|config| {
        for instance in &instances {
            let score = finish(solver(instance, &config, Budget::evaluations(4000))).score;
            assert!(score.objective.is_finite() && score.violation.is_finite());
        }
    });
}
