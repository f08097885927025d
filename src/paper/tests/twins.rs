//! The real algorithms must reach their plain twins' answers, at the same evaluation.

use super::plain::{BETA, MU, Plain, Q, RHO, THETA};
use crate::engine::{Budget, Problem, Random};
use crate::thief::testing::{random_instance, random_solution, with_extensions};
use crate::{Config, Instance, Solver, Window};

/// Packs go in strides from 200 items on, and halve them from 400 on.
const BASELINE_SIZES: [(usize, usize); 4] = [(9, 1), (20, 1), (9, 250), (9, 450)];

const USUAL: [&str; 2] = ["described", "restored"];

/// Each size is a number of cities, and of items, which are copied until there are so many.
fn assert_agree(config: &Config, sizes: &[(usize, usize)], twin: impl Fn(&mut Plain)) {
    for (seed, &(cities, items)) in (0..).zip(sizes) {
        let random = &mut Random::new(seed);
        let mut parts = random_instance(random, cities).parts().clone();
        let copies = items.div_ceil(parts.items.len().max(1));
        parts.items = parts.items.repeat(copies);
        parts.capacity *= copies as f64;
        if seed % 5 == 3 {
            parts = with_extensions(random, parts);
        }
        let instance = Instance::new(parts);
        let start = random_solution(random, &instance);
        let mut plain = Plain::new(&instance, seed, &start);
        twin(&mut plain);
        let config = config.clone().islands(1).seed(seed).set("q", Q);
        let plan = config.budget(Budget::evaluations(plain.evaluations)).plan();
        let solver = Solver::new(&instance, plan.unwrap()).start_from(start.clone());
        let outcome = solver.run().unwrap().outcome;
        let found_at = outcome.islands[0].trace.last().unwrap().evaluations;
        assert_eq!(outcome.solution, plain.answer.0, "seed {seed}");
        assert_eq!(Some(&found_at), plain.answer.1.last(), "seed {seed}");
        assert_eq!(outcome.evaluations, plain.evaluations, "seed {seed}");
    }
}

fn assert_dsea_agrees(operators: [&str; 2], repair: &str, readings: [&str; 2]) {
    // The larger one makes mutations that cost several evaluations.
    let h = if readings == USUAL { 3 } else { 600 };
    let config = (Config::default().algorithms(["dsea"]))
        .set("operators", operators.join(","))
        .set("repair", repair)
        .set("line_18", readings[0])
        .set("item_scores", readings[1])
        .set("theta", THETA)
        .set("beta", BETA)
        .set("rho", RHO)
        .set("h", h)
        .set("mu", MU);
    assert_agree(&config, &[(9, 1), (12, 1), (20, 1)].repeat(8), |plain| {
        (plain.discards_x2, plain.keeps_scores) = (readings[0] == "printed", readings[1] == "kept");
        plain.dsea(operators, repair == "repack", h, 16);
    });
}

#[test]
fn dsea1_is_algorithm_1_with_topo_and_rain() {
    assert_dsea_agrees(["topo", "rain"], "none", USUAL);
}

#[test]
fn dsea2_repacks_a_candidate_that_lost() {
    assert_dsea_agrees(["topo", "rain"], "repack", USUAL);
}

#[test]
fn dsea3_packs_as_it_goes() {
    assert_dsea_agrees(["itp", "iip"], "integrated", USUAL);
    assert_dsea_agrees(["iip", "topo"], "repack", USUAL);
}

#[test]
fn the_literal_readings_discard_x2_and_keep_the_scores() {
    assert_dsea_agrees(["topo", "rain"], "none", ["printed", "restored"]);
    assert_dsea_agrees(["itp", "iip"], "integrated", ["printed", "kept"]);
}

#[test]
fn s4_inserts_until_nothing_moves() {
    let config = Config::default().algorithms(["s4"]);
    assert_agree(&config, &BASELINE_SIZES.repeat(3), |plain| {
        plain.baseline(false)
    });
}

#[test]
fn c5_flips_and_inserts_in_turn() {
    let config = Config::default().algorithms(["c5"]);
    assert_agree(&config, &BASELINE_SIZES.repeat(3), |plain| {
        plain.baseline(true)
    });
}

#[test]
fn the_first_tour_is_the_best_of_two_tours_and_their_reverses() {
    for seed in 0..100 {
        let mut parts = random_instance(&mut Random::new(seed), 6).parts().clone();
        parts.windows.fill(Window::ALWAYS);
        parts.rent = 1.0;
        let instance = Instance::new(parts);
        let mut plain = Plain::new(&instance, seed, &instance.first_solution());
        plain.initial_tours();
        let config = Config::default().algorithms(["dsea1"]).islands(1);
        let plan = config.budget(Budget::evaluations(5)).plan().unwrap();
        let outcome = Solver::new(&instance, plan).run().unwrap().outcome;
        let improved_at = outcome.islands[0]
            .trace
            .iter()
            .map(|point| point.evaluations)
            .collect();
        assert_eq!((outcome.solution, improved_at), plain.answer, "seed {seed}");
    }
}

#[test]
fn a_start_that_beats_its_own_new_packing_is_what_s4_improves() {
    // Pack takes the first item, by its ratio, and then has no room for the better second one.
    let instance = Instance::builder()
        .coordinates(vec![[0.0, 0.0], [10.0, 0.0], [20.0, 0.0], [30.0, 0.0]])
        .profits(vec![300.0, 500.0])
        .weights(vec![1.0, 5.0])
        .item_cities(vec![1, 1])
        .capacity(5.0)
        .min_speed(0.5)
        .max_speed(1.0)
        .rent(1.0)
        .build()
        .unwrap();
    let mut start = instance.first_solution();
    start.picked[1] = true;
    let config = Config::default().algorithms(["s4"]).islands(1);
    let plan = config.budget(Budget::evaluations(1000)).plan().unwrap();
    let solved = Solver::new(&instance, plan)
        .start_from(start)
        .run()
        .unwrap();
    // With that city last: 50 at full speed, and 10 at half speed.
    assert_eq!(solved.outcome.score.objective, 500.0 - 70.0);
}
