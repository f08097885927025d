//! The problem as `docs/problem.md` states it, and instances from arrays.

use skerry::engine::{Budget, Score};
use skerry::{Config, Flaw, Instance, InstanceBuilder, Solution, Solver};

use crate::support::in_repository;

const NEVER: f64 = f64::INFINITY;

fn solution(instance: &Instance, tour: &[u32], picked: &[bool]) -> Solution {
    let mut solution = Solution::empty_handed(instance, tour.to_vec());
    solution.picked.copy_from_slice(picked);
    solution
}

fn solve(instance: &Instance, config: Config, evaluations: u64) -> Score {
    let plan = config
        .islands(1)
        .seed(1)
        .budget(Budget::evaluations(evaluations));
    Solver::new(instance, plan.plan().unwrap())
        .run()
        .unwrap()
        .outcome
        .score
}

fn triangle() -> InstanceBuilder {
    Instance::builder().coordinates(vec![[0.0, 0.0], [6.0, 0.0], [6.0, 8.0]])
}

/// Items that earn 1000 each in city 1.
fn with_weights(weights: &[f64], capacity: f64) -> InstanceBuilder {
    triangle()
        .profits(vec![1000.0; weights.len()])
        .weights(weights.to_vec())
        .item_cities(vec![1; weights.len()])
        .capacity(capacity)
        .min_speed(0.5)
        .max_speed(1.0)
        .rent(1.0)
}

#[test]
fn the_worked_example_is_what_the_evaluator_gives() {
    let page = std::fs::read_to_string(in_repository("docs/problem.md")).unwrap();
    let (_, example) = page.split_once("## An example").unwrap();
    let instance = Instance::parse(
        example
            .split("```")
            .nth(1)
            .unwrap()
            .trim_start_matches("text"),
    )
    .unwrap();
    let has_row = |label: &str, cells: &[f64]| {
        let row = cells.iter().fold(format!("| {label} |"), |row, cell| {
            format!("{row} {cell} |")
        });
        assert!(example.contains(&row), "{row}");
    };
    let trip = instance.trip(&solution(&instance, &[0, 1, 2], &[true, true]));
    for stop in trip.stops.iter().chain([&trip.home]) {
        let times = [
            stop.arrival,
            stop.start,
            stop.departure,
            stop.lateness,
            stop.load,
        ];
        has_row(&(stop.city + 1).to_string(), &times);
    }
    let (moving, waiting, service, time) = (trip.moving, trip.waiting, trip.service, trip.time);
    assert!(example.contains(&format!(
        "{moving} moving, {waiting} waiting and {service} in service, {time} in all"
    )));
    for (label, tour) in [("1, 2, 3", [0, 1, 2]), ("1, 3, 2", [0, 2, 1])] {
        for (items, picked) in [
            ("none", [false, false]),
            ("1", [true, false]),
            ("2", [false, true]),
            ("1, 2", [true, true]),
        ] {
            let trip = instance.trip(&solution(&instance, &tour, &picked));
            has_row(
                &format!("{label} | {items}"),
                &[trip.time, trip.score.objective, trip.score.violation],
            );
        }
    }
}

#[test]
fn a_packing_fits_up_to_a_trillionth_over_the_capacity() {
    for (weights, capacity, fits) in [
        (vec![0.1, 0.2], 0.3, true),
        (vec![1.0 + 9e-13], 1.0, true),
        (vec![1.0 + 11e-13], 1.0, false),
        (vec![3.0, 4.0], 7.0 - 1e-12, true),
        (vec![3.0, 4.0], 7.0 - 1e-11, false),
    ] {
        let instance = with_weights(&weights, capacity).build().unwrap();
        let all = solution(&instance, &[0, 2, 1], &vec![true; weights.len()]);
        assert_eq!(instance.check(&all).is_ok(), fits, "{weights:?}");
        // All items pay, and the trip takes at most 48.
        let with_all = 1000.0 * weights.len() as f64 - 48.0;
        for algorithm in ["anneal", "dsea1", "dsea2", "dsea3", "s4", "s5", "c5"] {
            let score = solve(&instance, Config::default().algorithms([algorithm]), 3_000);
            assert_eq!(
                score.objective >= with_all,
                fits,
                "{algorithm} on {weights:?}"
            );
        }
    }
}

#[test]
fn the_check_does_not_drift_over_many_decimals() {
    // Added one by one, these make 10,000.000000018848.
    let weights = vec![0.1; 100_000];
    let check = |capacity| {
        let instance = with_weights(&weights, capacity).build().unwrap();
        instance.check(&solution(&instance, &[0, 1, 2], &vec![true; weights.len()]))
    };
    assert_eq!(check(10_000.0), Ok(()));
    assert!(matches!(check(9_999.999_999_9), Err(Flaw::Overfull(..))));
}

#[test]
fn more_missing_arcs_are_worse_than_any_lateness() {
    #[rustfmt::skip]
    let distances = vec![
        -1.0, 1e6, NEVER, 2e12,
        1e6, f64::NAN, 1e6, 1.0,
        1.0, NEVER, NEVER, 1e6,
        1e6, 1.0, 1.0, 7.0,
    ];
    let windows = vec![[0.0, NEVER], [0.0, 9.0], [0.0, 9.0], [0.0, 9.0]];
    let instance = Instance::builder()
        .distances(distances)
        .windows(windows)
        .build()
        .unwrap();
    let [none, one, two] = [[0, 1, 2, 3], [0, 3, 1, 2], [0, 3, 2, 1]]
        .map(|tour| instance.trip(&solution(&instance, &tour, &[])));
    assert_eq!(
        (none.score.violation, none.missing_arcs.len()),
        (6e6 - 27.0, 0)
    );
    assert_eq!(one.missing_arcs, [(0, 3)]);
    assert_eq!(
        (two.missing_arcs, two.time),
        (vec![(0, 3), (2, 1)], 1e6 + 1.0)
    );
    assert!(none.score.beats(one.score) && one.score.beats(two.score));
    assert!(two.score.violation.is_finite());
    assert!(!instance.has_arc(0, 2) && instance.has_arc(2, 0));
}

#[test]
fn large_clock_values_do_not_hide_a_small_gain() {
    // Cities on a line, which all open at one moment. The best trip waits at the far end.
    let places = [0.0, 5.0, 2.0, 7.0, 1.0, 4.0, 8.0, 3.0, 6.0];
    for opens in [1.7e9, 1.7e12] {
        let mut windows = vec![[opens, NEVER]; places.len()];
        windows[0][0] = 0.0;
        let line = Instance::builder().coordinates(places.map(|x| [x / 64.0, 0.0]).into());
        let instance = line.windows(windows).build().unwrap();
        for algorithm in ["anneal", "dsea1"] {
            let score = solve(&instance, Config::default().algorithms([algorithm]), 30_000);
            assert_eq!(score.objective, -opens - 0.125, "{algorithm}");
        }
    }
}

#[test]
fn the_builder_names_the_argument_at_fault() {
    let (good, matrix) = (
        || with_weights(&[1.0, 2.0], 2.0),
        |entries: &[f64]| Instance::builder().distances(entries.to_vec()),
    );
    for (builder, start) in [
        (Instance::builder(), "coordinates, distances:"),
        (good().distances(vec![0.0; 4]), "coordinates:"),
        (good().coordinates(Vec::new()), "coordinates:"),
        (
            good().coordinates(vec![[0.0, 0.0], [1.0, NEVER]]),
            "coordinates[1]:",
        ),
        (matrix(&[]), "distances:"),
        (matrix(&[0.0; 5]), "distances:"),
        (matrix(&[0.0, 1.0, -1.0, 0.0]), "distances[1, 0]:"),
        (matrix(&[0.0, f64::NAN, 1.0, 0.0]), "distances[0, 1]:"),
        (good().windows(vec![[0.0, 1.0]; 2]), "windows:"),
        (
            good().windows(vec![[0.0, 1.0], [0.0, 1.0], [2.0, 1.0]]),
            "windows[2]:",
        ),
        (good().windows(vec![[NEVER, NEVER]; 3]), "windows[0]:"),
        (good().service(Vec::new()), "service:"),
        (good().service(vec![0.0, -1.0, 0.0]), "service[1]:"),
        (good().profits(vec![1.0, f64::NAN]), "profits[1]:"),
        (good().weights(vec![1.0]), "weights:"),
        (good().weights(vec![-1.0, 1.0]), "weights[0]:"),
        (good().item_cities(vec![1, 2, 2]), "item_cities:"),
        (good().item_cities(vec![1, 3]), "item_cities[1]:"),
        (good().capacity(NEVER), "capacity:"),
        (good().min_speed(2.0), "min_speed:"),
        (good().max_speed(0.0), "max_speed:"),
        (good().rent(-1.0), "rent:"),
        (
            triangle()
                .profits(vec![1.0])
                .weights(vec![1.0])
                .item_cities(vec![0]),
            "max_speed:",
        ),
    ] {
        let message = builder.build().unwrap_err().to_string();
        assert!(message.starts_with(start), "{start} {message}");
    }
}
