use super::island::Island;
use super::parameters::{Keys, PARTS};
use super::population::FOREIGN;
use crate::engine::{Budget, Elite, Migrant, Outcome, Problem, Random, Score, Search};
use crate::parameters::Allowed;
use crate::thief::testing::{Fixture, random_instance, with_additions, with_extensions};
use crate::thief::{Distances, End, Instance, Parts, Solution, Window};
use crate::{Config, Solver};

/// Two islands' outcome after `evaluations`, with `settings` as `--set` would give them.
fn solve(instance: &Instance, evaluations: u64, settings: &[(&str, &str)]) -> Outcome<Solution> {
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

/// A day of optional stops in slots of an hour, where a prize barely pays for the way.
fn day(cities: usize, rent: f64) -> Instance {
    let mut random = Random::new(5);
    let points = Vec::from_iter((0..cities).map(|_| [40.0 * random.unit(), 40.0 * random.unit()]));
    let mut parts = super::testing::parts_at(points);
    for window in &mut parts.windows[1..] {
        let earliest = 60.0 * random.below(9) as f64;
        *window = Window {
            earliest,
            latest: earliest + 60.0,
        };
    }
    Instance::new(Parts {
        prizes: Vec::from_iter(
            (0..cities).map(|city| (city > 0).then(|| 4.0 + 8.0 * random.unit())),
        ),
        deadline: 600.0,
        rent,
        ..parts
    })
}

/// Instances on which, between them, every part of the solver has work.
fn of_every_kind() -> [Instance; 6] {
    [
        Fixture::NoWindows.instance(40),
        Fixture::OpeningHours.instance(260),
        Fixture::Overbooked.instance(30),
        Fixture::NarrowWindows.instance(30),
        day(30, 0.0),
        Fixture::NarrowWindows.instance(1000),
    ]
}

/// Whether `setting` changes what the islands do on any of the `instances`, where they did `usual`.
fn changes_the_search(instances: &[Instance], usual: &[String], setting: (&str, &str)) -> bool {
    let differs = |(instance, usual): (_, &String)| what_was_done(instance, &[setting]) != *usual;
    instances.iter().zip(usual).any(differs)
}

fn what_was_done(instance: &Instance, settings: &[(&str, &str)]) -> String {
    // A start under soft windows has to be long for its share and its temperature to matter.
    let outcome = solve(
        instance,
        600_000,
        &[&[("soft_start_length", "8000")], settings].concat(),
    );
    for (_, part) in settings.iter().filter(|(key, _)| *key == "without") {
        assert_eq!(uses(&outcome, part), 0, "{part}");
    }
    format!(
        "{:?}",
        Vec::from_iter(outcome.islands.iter().map(|it| &it.refinements))
    )
}

#[test]
fn every_switch_and_every_key_changes_the_search() {
    let instances = of_every_kind();
    let usual = instances
        .each_ref()
        .map(|instance| what_was_done(instance, &[]));
    // Without this, a run that never repeats would pass for one that each setting changes.
    assert!(!changes_the_search(&instances, &usual, ("heat", "1")));
    for (_, part, _) in PARTS {
        assert!(
            changes_the_search(&instances, &usual, ("without", part)),
            "{part}"
        );
    }
    for parameter in Keys::parameters().iter().filter(|it| it.name != "without") {
        let values = match parameter.allowed {
            Allowed::Whole { least, most } => [least, most].map(|end| end.to_string()),
            Allowed::Real { least, most } => [least, most].map(|end| format!("{end:e}")),
            _ => ["stalled", "always"].map(String::from),
        };
        // Both values run, which shows that the key works at both ends of its range.
        let changes =
            values.map(|value| changes_the_search(&instances, &usual, (parameter.name, &value)));
        assert!(changes.contains(&true), "{}", parameter.name);
    }
}

#[test]
fn each_further_start_founds_a_lineage() {
    let instance = random_instance(&mut Random::new(1), 5);
    let mut island = Island::new(&instance, 0, &[], &super::algorithms(&[])[0].defaults());
    let start = |objective: u32| Elite {
        solution: instance.first_solution(),
        score: Score::new(-f64::from(objective), 0.0),
        found_by: None,
    };
    island.start_also_from(
        &instance,
        &Vec::from_iter((1..=3).map(start).map(Into::into)),
    );
    let members = island.controller.population.members().iter();
    assert_eq!(
        Vec::from_iter(members.map(|it| FOREIGN - it.lineage)),
        [1, 2, 3]
    );
}

#[test]
fn an_elite_joins_the_population_unless_its_sender_has_announced_results() {
    let instance = random_instance(&mut Random::new(1), 5);
    let mut island = Island::new(&instance, 0, &[], &super::algorithms(&[])[0].defaults());
    let mut members_after = |sender, is_note: bool| {
        let elite = Elite {
            solution: instance.first_solution(),
            score: Score::new(0.0, 0.0),
            found_by: None,
        };
        let migrant = Migrant {
            elite: elite.into(),
            sender,
            tag: is_note.then_some(FOREIGN),
            note: is_note.then(Default::default),
        };
        island.receive(&instance, &migrant);
        island.controller.population.members().len()
    };
    assert_eq!(
        [
            members_after(1, true),
            members_after(1, false),
            members_after(2, false)
        ],
        [0, 0, 1]
    );
}

/// Every solution that one move leads to: an item is flipped, a stop is moved, added or dropped, or a stretch
/// is reversed.
fn one_move_away(instance: &Instance, solution: &Solution) -> Vec<Solution> {
    let (mut all, stops) = (Vec::new(), solution.tour.len());
    let mut add = |change: &dyn Fn(&mut Solution)| {
        let mut changed = solution.clone();
        change(&mut changed);
        all.extend(instance.check(&changed).ok().map(|()| changed));
    };
    for item in 0..instance.items().len() {
        add(&|it| it.picked[item] ^= true);
    }
    for (from, to) in (1..stops).flat_map(|from| (from + 1..=stops).map(move |to| (from, to))) {
        add(&|it| it.tour[from..to].reverse());
        add(&|it| it.tour[from..to].rotate_left(1));
        add(&|it| it.tour[from..to].rotate_right(1));
    }
    for at in 1..=stops {
        add(&|it| it.tour.retain(|city| Some(city) != solution.tour.get(at)));
        (1..instance.cities() as u32).for_each(|city| add(&|it| it.tour.insert(at, city)));
    }
    all
}

/// From the required cities by their windows, the best move again and again.
fn greedy(instance: &Instance) -> Score {
    let mut solution = instance.first_solution();
    solution.tour[1..].sort_by(|&a, &b| {
        let [a, b] = [a, b].map(|city| instance.windows()[city as usize].latest);
        a.total_cmp(&b)
    });
    solution = instance.with_its_end(solution);
    loop {
        let moves = one_move_away(instance, &solution)
            .into_iter()
            .map(|it| (instance.score(&it), it));
        match moves.min_by(|a, b| a.0.best_first(b.0)) {
            Some((score, better)) if score.beats(instance.score(&solution)) => solution = better,
            _ => return instance.score(&solution),
        }
    }
}

#[test]
fn on_the_whole_model_neither_a_greedy_nor_one_move_beats_the_answer() {
    for seed in 0..120 {
        let mut random = Random::new(seed);
        let parts = random_instance(&mut random, 1 + seed as usize % 14)
            .parts()
            .clone();
        let parts = with_extensions(&mut random, parts);
        let instance = Instance::new(with_additions(&mut random, parts));
        let Outcome {
            solution, score, ..
        } = solve(&instance, 400_000, &[]);
        let rivals = one_move_away(&instance, &solution);
        for rival in rivals
            .iter()
            .map(|it| instance.score(it))
            .chain([greedy(&instance)])
        {
            assert!(
                !rival.beats(score),
                "seed {seed}: {rival:?} beats {score:?}"
            );
        }
    }
}

#[test]
fn a_day_of_thin_margins_is_not_spent_at_home() {
    let instance = day(200, 0.75);
    // No stop pays for the way from home and back, so the best move again and again goes nowhere.
    let alone = |city| {
        instance
            .score(&Solution::empty_handed(&instance, vec![0, city]))
            .objective
    };
    assert!((1..200).filter(|&city| alone(city) > 0.0).count() < 3);
    let outcome = solve(&instance, 500_000, &[]);
    assert!(
        outcome.solution.tour.len() > 50 && outcome.score.objective > 100.0,
        "{:?}",
        outcome.score
    );
}

#[test]
fn optional_stops_serve_as_links_where_arcs_are_missing() {
    // Arcs lead from each of the first 30 cities to the next, and to a dead end with a prize.
    let arc = |cell: usize| match (cell / 60, cell % 60) {
        (from, to) if from < 30 && (to == from + 30 || to == from + 1 && to < 30) => 1.0,
        _ => f64::INFINITY,
    };
    let instance = Instance::new(Parts {
        distances: Distances::Matrix {
            cities: 60,
            entries: (0..3600).map(arc).collect(),
        },
        windows: vec![Window::ALWAYS; 60],
        prizes: Vec::from_iter(
            (0..60).map(|city| (city != 0 && city != 29).then_some(9.0 * f64::from(city / 30))),
        ),
        end: End::City(29),
        ..Parts::default()
    });
    assert_eq!(solve(&instance, 100_000, &[]).score, Score::new(-29.0, 0.0));
}

#[test]
fn where_no_trip_is_punctual_the_answer_is_no_worse_than_that_of_dsea1() {
    for cities in [20, 45, 70] {
        let instance = Fixture::Overbooked.instance(cities);
        let config = Config::default().algorithms(["dsea1"]).islands(2).seed(1);
        let plan = config
            .budget(Budget::evaluations(1_000_000))
            .plan()
            .unwrap();
        let theirs = Solver::new(&instance, plan).run().unwrap().outcome.score;
        let ours = solve(&instance, 1_000_000, &[]).score;
        assert!(
            !ours.is_feasible() && !theirs.beats(ours),
            "{ours:?} against {theirs:?}"
        );
    }
}

#[test]
fn without_any_refinement_the_controller_makes_starts() {
    let without = ("without", "crossover,segments,guided,reheat");
    let outcome = solve(&Fixture::NoWindows.instance(40), 200_000, &[without]);
    let totals = &outcome.islands[0].refinements;
    assert!(totals.iter().all(|it| it.name.ends_with("start")));
    assert!(uses(&outcome, "guided start") > 4);
}

#[test]
fn the_controller_repairs_only_late_solutions() {
    for (fixture, repairs) in [(Fixture::NoWindows, false), (Fixture::Overbooked, true)] {
        let outcome = solve(
            &fixture.instance(30),
            400_000,
            &[("refinement_share", "0.005")],
        );
        assert_eq!(uses(&outcome, "repair") > 0, repairs);
    }
}

/// `instance` after `change`.
fn changed(instance: &Instance, change: impl Fn(&mut Parts)) -> Instance {
    let mut parts = instance.parts().clone();
    change(&mut parts);
    Instance::new(parts)
}

#[test]
fn a_change_that_the_best_trip_does_not_feel_costs_little_and_leaves_the_surrogate_in_use() {
    let plain = Fixture::NoWindows.instance(150);
    let best = solve(&plain, 1_000_000, &[]);
    let (time, last) = (plain.trip(&best.solution).time, best.solution.tour[149]);
    // A wind changes the length of no closed tour.
    let wind = |city: u32| 0.2 * plain.coordinates(city).unwrap()[0];
    let windy =
        |cell: u32| plain.distance(cell / 150, cell % 150) + wind(cell % 150) - wind(cell / 150);
    let changes: [&dyn Fn(&mut Parts); 8] = [
        &|parts| {
            parts.windows.fill(Window {
                earliest: 0.01,
                latest: 1.5 * time,
            })
        },
        &|parts| parts.deadline = 1.5 * time,
        &|parts| {
            parts.distances = Distances::Matrix {
                cities: 150,
                entries: (0..150 * 150).map(windy).collect(),
            }
        },
        &|parts| parts.initial_load = 1.0 / 1024.0,
        &|parts| {
            parts.prizes = (0..150)
                .map(|city| (city % 3 == 1).then_some(0.0))
                .collect()
        },
        &|parts| parts.end = End::City(last),
        &|parts| parts.end = End::Anywhere,
        &|parts| parts.latest_departure = Some(50.0),
    ];
    for (index, change) in changes.into_iter().enumerate() {
        let instance = changed(&plain, change);
        let outcome = solve(&instance, 1_000_000, &[]);
        let (found, known) = (
            outcome.score.objective,
            instance.score(&best.solution).objective,
        );
        assert!(
            uses(&outcome, "segments") > 0 && outcome.score.is_feasible(),
            "change {index}"
        );
        assert!(
            found > known - 0.015 * known.abs(),
            "change {index}: {found} for {known}"
        );
    }
    let hurried = solve(
        &changed(&plain, |parts| parts.deadline = 0.8 * time),
        300_000,
        &[],
    );
    assert!(hurried.score.is_feasible());
}

#[test]
fn soft_windows_serve_optional_stops_and_roads_that_differ_by_direction() {
    let plain = Fixture::OpeningHours.instance(300);
    let best = solve(&plain, 2_000_000, &[]).solution;
    let wind = |city: u32| 0.2 * plain.coordinates(city).unwrap()[0];
    let windy =
        |cell: u32| plain.distance(cell / 300, cell % 300) + wind(cell % 300) - wind(cell / 300);
    let optional = changed(&plain, |parts| {
        parts.prizes = (0..300)
            .map(|city| (city % 3 == 1).then_some(0.0))
            .collect()
    });
    let roads = changed(&plain, |parts| {
        parts.distances = Distances::Matrix {
            cities: 300,
            entries: (0..90_000).map(windy).collect(),
        }
    });
    let [optional, roads] = [optional, roads].map(|instance| solve(&instance, 2_000_000, &[]));
    for outcome in [&optional, &roads] {
        assert!(outcome.score.is_feasible() && uses(outcome, "multilevel start") > 0);
    }
    // Optional stops only allow more.
    assert!(optional.score.objective > 0.99 * plain.score(&best).objective);
}

#[test]
fn without_rent_the_trip_is_shortened_at_equal_profit() {
    let instance = changed(&Fixture::NoWindows.instance(25), |parts| {
        (parts.rent, parts.capacity) = (0.0, 1e6)
    });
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

#[test]
fn a_break_in_every_window_is_met_if_a_good_trip_avoids_them() {
    let plain = Fixture::OpeningHours.instance(600);
    let best = solve(&plain, 3_000_000, &[]);
    let trip = plain.trip(&best.solution);
    let lunches = changed(&plain, |parts| {
        let mut random = Random::new(1);
        parts.later_windows = vec![Vec::new(); 600];
        for stop in trip.stops.iter().filter(|stop| stop.city != 0) {
            let window = &mut parts.windows[stop.city as usize];
            let from =
                window.earliest + (0.1 + 0.4 * random.unit()) * (window.latest - window.earliest);
            let until = from + 0.4 * (window.latest - window.earliest);
            if !(from..until).contains(&stop.start) {
                parts.later_windows[stop.city as usize].push(Window {
                    earliest: until,
                    ..*window
                });
                window.latest = from;
            }
        }
    });
    assert!(!best.score.beats(lunches.score(&best.solution)));
    assert!(solve(&lunches, 20_000_000, &[]).score.is_feasible());
}

/// Two islands' outcome where neither can afford a whole start under soft windows.
fn with_a_long_start(
    cities: usize,
    threads: usize,
    topology: &str,
    seed: u64,
) -> Outcome<Solution> {
    let config = Config::default()
        .islands(2)
        .seed(seed)
        .set("topology", topology);
    let config = config
        .set("interval", 4000)
        .set("without", "crossover,reheat");
    let plan = config
        .budget(Budget::evaluations(1_500_000))
        .plan()
        .unwrap();
    let instance = Fixture::OpeningHours.instance(cities);
    Solver::new(&instance, plan)
        .threads(threads)
        .run()
        .unwrap()
        .outcome
}

#[test]
fn a_team_gives_the_same_answer_on_any_threads() {
    let [one, two] = [1, 2].map(|threads| with_a_long_start(1200, threads, "complete", 1));
    assert_eq!(uses(&one, "multilevel start"), 2);
    assert_eq!(
        (one.solution, format!("{:?}", one.islands[1].refinements)),
        (two.solution, format!("{:?}", two.islands[1].refinements))
    );
}

#[test]
fn on_a_small_map_islands_together_fail_no_more_often_than_islands_apart() {
    // A start that ends late leaves only the pilot's trip, which has no time for a load.
    let [together, apart] = ["complete", "none"].map(|topology| {
        let outcomes = (1..=8).map(|seed| with_a_long_start(900, 2, topology, seed));
        outcomes
            .filter(|outcome| outcome.score.objective < -20_000.0)
            .count()
    });
    assert!(together <= apart + 1, "{together} against {apart}");
}
