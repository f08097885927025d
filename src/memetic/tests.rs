use super::*;
use crate::engine::{Archipelago, Budget, Outcome, Problem, Random, Score, Setup};
use crate::parameters::Allowed;
use crate::thief::testing::{Fixture, random_instance};
use crate::thief::{Distances, End, Parts, Window};
use crate::{Config, Solver};

/// The best score over every packing, and every order of the tour from position `fixed` on.
fn best_score(instance: &Instance, tour: &mut [u32], fixed: usize) -> Score {
    let mut scores = Vec::new();
    for next in fixed..tour.len() {
        tour.swap(fixed, next);
        scores.push(best_score(instance, tour, fixed + 1));
        tour.swap(fixed, next);
    }
    let items = instance.items().len();
    for bits in (0..1 << items).filter(|_| fixed == tour.len()) {
        let solution = Solution {
            tour: tour.to_vec(),
            picked: (0..items).map(|item| bits >> item & 1 == 1).collect(),
        };
        scores.extend(
            instance
                .check(&solution)
                .ok()
                .map(|()| instance.score(&solution)),
        );
    }
    scores.into_iter().min_by(|a, b| a.best_first(*b)).unwrap()
}

#[test]
fn each_further_start_founds_a_lineage() {
    let instance = random_instance(&mut Random::new(1), 5);
    let mut search = Anneal::new(&instance, 0, &[], &algorithms(&[])[0].defaults());
    let start = |objective| Elite {
        solution: instance.first_solution(),
        score: Score::new(objective, 0.0),
        found_by: None,
    };
    search.start_also_from(&instance, &[2.0, 1.0].map(start).map(Arc::new));
    let members = search.controller.population.members().iter();
    assert_eq!(Vec::from_iter(members.map(|it| it.lineage)), [254, 253]);
}

#[test]
fn tiny_instances_of_every_kind_are_solved_to_optimality() {
    let mut random = Random::new(1);
    let instances = (1..=6)
        .cycle()
        .map(|cities| random_instance(&mut random, cities));
    for (round, instance) in instances
        .filter(|instance| instance.items().len() <= 9)
        .take(60)
        .enumerate()
    {
        let searches = algorithms(&[])
            .map(|algorithm| algorithm.build(&instance, &algorithm.defaults()).unwrap());
        let setup = Setup {
            budget: Budget::evaluations(200_000),
            ..Setup::default()
        };
        let found = Archipelago::new(&instance, setup, searches)
            .run()
            .unwrap()
            .score;
        let best = best_score(&instance, &mut instance.first_solution().tour, 1);
        assert!(!best.beats(found), "round {round}: {found:?} for {best:?}");
    }
}

/// Two islands' outcome after `evaluations`, with `settings` as `--set` would give them.
fn solve(instance: &Instance, evaluations: u64, settings: &[(&str, String)]) -> Outcome<Solution> {
    let mut config = Config::default().algorithms(["default"]).islands(2).seed(1);
    config = config
        .budget(Budget::evaluations(evaluations))
        .set("interval", 2000);
    for (key, value) in settings {
        config = config.set(key, value);
    }
    let solved = Solver::new(instance, config.plan().unwrap())
        .threads(1)
        .run();
    let outcome = solved
        .unwrap_or_else(|error| panic!("{settings:?}: {error}"))
        .outcome;
    for island in &outcome.islands {
        assert_eq!(
            (&island.failure, island.overstated_scores),
            (&None, 0),
            "{settings:?}"
        );
    }
    outcome
}

/// The fixture with opening hours, an open end, and one optional stop with a large prize.
fn round(cities: usize, rent: f64) -> Instance {
    let mut parts = Fixture::OpeningHours.instance(cities).parts().clone();
    parts.prizes = (0..cities).map(|city| (city == 7).then_some(1e4)).collect();
    Instance::new(Parts {
        end: End::Anywhere,
        rent,
        ..parts
    })
}

/// How often the controllers chose the task `name`.
fn uses(outcome: &Outcome<Solution>, name: &str) -> u64 {
    let all = outcome
        .islands
        .iter()
        .flat_map(|island| &island.refinements);
    all.filter(|totals| totals.name == name)
        .map(|totals| totals.uses)
        .sum()
}

#[test]
fn every_switch_changes_the_search_and_a_task_that_is_off_is_never_chosen() {
    let parameters = parameters();
    let without = parameters
        .iter()
        .find(|parameter| parameter.name == "without");
    let instances = [
        (Fixture::NoWindows, 40),
        (Fixture::OpeningHours, 260),
        (Fixture::Overbooked, 30),
        (Fixture::NoWindows, 600),
    ];
    let mut instances = Vec::from(instances.map(|(fixture, cities)| fixture.instance(cities)));
    instances.push(round(30, 0.0));
    let run = |instance, part: &str| {
        let settings = [
            ("without", part.to_string()),
            ("race_length", "100".into()),
            ("expert.decomposition_min_islands", "2".into()),
            ("expert.episode_min_stretch_repair_cities", "25".into()),
            ("expert.control_annealed_crossover_share", "0.2".into()),
        ];
        solve(instance, 500_000, &settings)
    };
    let totals = |outcome: &Outcome<Solution>| format!("{:?}", outcome.islands[0].refinements);
    let whole = Vec::from_iter(instances.iter().map(|instance| totals(&run(instance, ""))));
    for (part, _) in without.unwrap().list_choices().unwrap() {
        let differs = |(instance, whole): (_, &String)| {
            let outcome = run(instance, part);
            assert_eq!(uses(&outcome, part), 0, "{part}");
            totals(&outcome) != *whole
        };
        assert!(instances.iter().zip(&whole).any(differs), "{part}");
    }
}

#[test]
fn many_islands_with_small_budgets_decompose_and_gain_by_it() {
    let instance = Fixture::NoWindows.instance(3000);
    let run = |islands, seed, without| {
        let config = Config::default().islands(islands).seed(seed);
        let config = config.budget(Budget::evaluations(500_000 * islands as u64));
        let plan = config.set("without", without).plan().unwrap();
        Solver::new(&instance, plan).run().unwrap().outcome
    };
    assert_eq!(uses(&run(2, 1, ""), "decomposition"), 0);
    for seed in [1, 2] {
        let [divided, whole] = ["", "decomposition"].map(|without| run(16, seed, without));
        assert!(uses(&divided, "decomposition") >= 16 * 3);
        assert!(divided.score.beats(whole.score), "seed {seed}");
    }
}

#[test]
fn without_any_refinement_the_controller_makes_starts() {
    let parts = "crossover,segments,guided,reheat,area,stretch".to_string();
    let outcome = solve(
        &Fixture::NoWindows.instance(40),
        200_000,
        &[("without", parts)],
    );
    let totals = &outcome.islands[0].refinements;
    assert!(
        totals
            .iter()
            .all(|it| it.name.ends_with("start") || it.name == "repack")
    );
    assert!(uses(&outcome, "guided start") > 4);
}

#[test]
fn the_controller_repairs_only_late_solutions_and_repacks_once_at_the_end() {
    for (fixture, repairs) in [(Fixture::NoWindows, false), (Fixture::Overbooked, true)] {
        let outcome = solve(
            &fixture.instance(30),
            400_000,
            &[("refinement_share", "0.005".into())],
        );
        assert_eq!(uses(&outcome, "repair") > 0, repairs);
        assert_eq!(uses(&outcome, "repack"), 2);
    }
}

#[test]
fn every_tuning_value_works_at_both_ends_of_its_range() {
    let instances = [
        (Fixture::NoWindows, 24),
        (Fixture::NarrowWindows, 12),
        (Fixture::Overbooked, 12),
        (Fixture::OpeningHours, 104),
    ];
    let mut instances = Vec::from(instances.map(|(fixture, cities)| fixture.instance(cities)));
    instances.push(round(21, 0.0));
    for parameter in parameters() {
        let ends = match parameter.allowed {
            Allowed::Whole { least, most } => [least, most].map(|end| end.to_string()),
            Allowed::Real { least, most } => [least, most].map(|end| format!("{end:e}")),
            _ => continue,
        };
        for (end, instance) in ends
            .iter()
            .flat_map(|end| instances.iter().map(move |it| (end, it)))
        {
            let decomposes = parameter.name.starts_with("expert.decomposition");
            let min_islands = if decomposes { "2" } else { "3" };
            let settings = [
                ("expert.decomposition_min_islands", min_islands.into()),
                ("expert.episode_min_soft_width", "1".into()),
                ("expert.episode_min_stretch_repair_cities", "10".into()),
                (parameter.name, end.clone()),
            ];
            let outcome = solve(instance, 12_000, &settings);
            assert_eq!(outcome.score, instance.score(&outcome.solution));
        }
    }
}

#[test]
fn windows_and_arcs_that_the_best_trip_does_not_feel_leave_the_surrogate_in_use() {
    let open = Fixture::NoWindows.instance(60);
    let best = solve(&open, 300_000, &[]);
    let time = open.trip(&best.solution).time;
    let changes: [&dyn Fn(&mut Parts); 3] = [
        &|parts| {
            parts.windows.fill(Window {
                earliest: 0.01,
                latest: 1.5 * time,
            })
        },
        &|parts| parts.deadline = 1.5 * time,
        &|parts| {
            let entry = |cell: u32| {
                open.distance(cell / 60, cell % 60) + f64::from(cell / 60 < cell % 60) / 1e3
            };
            parts.distances = Distances::Matrix {
                cities: 60,
                entries: (0..3600).map(entry).collect(),
            };
        },
    ];
    for change in changes {
        let mut parts = open.parts().clone();
        change(&mut parts);
        let outcome = solve(&Instance::new(parts), 300_000, &[]);
        assert!(uses(&outcome, "segments") > 0 && outcome.score.is_feasible());
        assert!(outcome.score.objective > best.score.objective - 0.01 * best.score.objective.abs());
    }
    let deadline = 0.8 * time;
    let hurried = solve(
        &Instance::new(Parts {
            deadline,
            ..open.parts().clone()
        }),
        300_000,
        &[],
    );
    assert!(uses(&hurried, "reheat") > 0 && hurried.score.is_feasible());
}

#[test]
fn an_addition_that_the_best_trip_does_not_feel_costs_little() {
    let plain = Fixture::NoWindows.instance(150);
    let best = solve(&plain, 1_000_000, &[]);
    let last = best.solution.tour[149];
    let changes: [&dyn Fn(&mut Parts); 5] = [
        &|parts| parts.initial_load = 1.0 / 1024.0,
        &|parts| parts.prizes = (0..150).map(|city| (city == 9).then_some(0.0)).collect(),
        &|parts| parts.end = End::City(last),
        &|parts| parts.end = End::Anywhere,
        &|parts| parts.latest_departure = Some(50.0),
    ];
    for change in changes {
        let mut parts = plain.parts().clone();
        change(&mut parts);
        let outcome = solve(&Instance::new(parts), 1_000_000, &[]);
        let (found, best) = (outcome.score.objective, best.score.objective);
        assert!(uses(&outcome, "guided start") > 0);
        assert!(found > best - 0.015 * best.abs(), "{found} for {best}");
    }
}

#[test]
fn without_rent_the_trip_is_shortened_at_equal_profit() {
    let mut parts = Fixture::NoWindows.instance(25).parts().clone();
    (parts.rent, parts.capacity) = (0.0, 1e6);
    let instance = Instance::new(parts);
    let [shortened, unshortened] = ["", "shortening"].map(|part| {
        // A long tour to begin from has the best score already.
        let mut config = Config::default().islands(2).seed(1).set("without", part);
        config = config.budget(Budget::evaluations(400_000));
        let mut start = instance.first_solution();
        Random::new(1).shuffle(&mut start.tour[1..]);
        start.picked.fill(true);
        let solver = Solver::new(&instance, config.plan().unwrap()).start_from(start);
        instance.trip(&solver.run().unwrap().outcome.solution)
    });
    assert_eq!(shortened.score, unshortened.score);
    assert!(
        shortened.time < 0.6 * unshortened.time,
        "{}",
        shortened.time
    );
}

#[test]
fn windows_that_need_several_passes_over_the_map_are_met() {
    // Each city draws one of three slots, which are just long enough for a pass each.
    let mut parts = Fixture::NoWindows.instance(400).parts().clone();
    let mut random = Random::new(1);
    for window in &mut parts.windows[1..] {
        let earliest = 2600.0 * random.below(3) as f64;
        *window = Window {
            earliest,
            latest: earliest + 2600.0,
        };
    }
    let outcome = solve(&Instance::new(parts), 1_500_000, &[]);
    assert!(outcome.score.is_feasible(), "{:?}", outcome.score);
}
