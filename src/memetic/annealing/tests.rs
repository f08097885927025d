use std::collections::BTreeSet;

use super::*;
use crate::engine::Random;
use crate::memetic::testing::with_data;
use crate::thief::testing::random_instance;
use crate::thief::{Distances, Instance, Item, Parts, Rounding, Window};

/// 12 cities in order on a circle, 518 apart, at rent 1. Each has an item that pays and one that
/// does not, and the knapsack of 1,000 holds all 24.
fn circle(latest: f64) -> Instance {
    let angles = (0..12).map(|city| f64::from(city) * std::f64::consts::TAU / 12.0);
    let points = Vec::from_iter(angles.map(|angle| [1e3 * angle.cos(), 1e3 * angle.sin()]));
    let item = |index: u32| Item {
        profit: [0.01, 100.0][index as usize % 2],
        weight: 1.0,
        city: index / 2,
    };
    let (rounding, earliest) = (Rounding::Nearest, 0.0);
    Instance::new(Parts {
        distances: Distances::Plane { points, rounding },
        items: (0..24).map(item).collect(),
        windows: vec![Window { earliest, latest }; 12],
        capacity: 1000.0,
        rent: 1.0,
        ..random_instance(&mut Random::new(1), 12).parts().clone()
    })
}

fn scrambled() -> Vec<u32> {
    (0..12).map(|stop| stop * 5 % 12).collect()
}

/// Hands `test` a new run from `tour` with an empty knapsack.
fn with_run<T>(
    instance: &Instance,
    tour: Vec<u32>,
    test: impl FnOnce(SearchData<'_>, Annealing) -> T,
) -> T {
    let start = PackedTour {
        solution: Solution::empty_handed(instance, tour),
        score: Score::new(0.0, 0.0),
        multiplier: 0.0,
    };
    let cooling = Cooling {
        initial_temperature: 1.0,
        evaluations: 1_000_000,
        span: (0.0, 1.0),
    };
    with_data(instance, |data| {
        let run = Annealing::new(data, &start, Goal::Objective, cooling);
        test(data, run)
    })
}

type Step = fn(&mut Trial<'_>) -> Option<usize>;

/// The solution after each of 3,000 trials of one move. None may raise the energy past `threshold`.
fn trials_from(instance: &Instance, tour: Vec<u32>, threshold: f64, step: Step) -> Vec<Solution> {
    with_run(instance, tour, |data, mut run| {
        let mut random = Random::new(1);
        let trial = |trial: usize| {
            let (before, stops) = (run.current.energy(), run.current.stops());
            step(&mut Trial {
                data,
                current: &mut run.current,
                bits: RandomBits(random.bits()),
                random: &mut random,
                cursor: 1 + trial % (stops - 1).max(1),
                threshold,
                leg_energy: 518.0,
                packs: true,
                trades: true,
                extra_evaluations: 0,
            });
            assert!(run.current.energy() < before + threshold + 1e-6);
            assert_eq!(instance.check(&run.current.solution()), Ok(()));
            run.current.solution()
        };
        (0..3000).map(trial).collect()
    })
}

fn trials(instance: &Instance, threshold: f64, step: Step) -> Vec<Solution> {
    trials_from(instance, scrambled(), threshold, step)
}

/// The length of the tour that a descent by one move ends on.
fn descend(instance: &Instance, step: Step) -> f64 {
    instance.legs(&trials(instance, 0.0, step)[2999].tour).sum()
}

#[test]
fn each_tour_move_alone_finds_the_circle() {
    let instance = circle(f64::INFINITY);
    assert_eq!(
        descend(&instance, |trial| trial.k_opt(trial.cursor)),
        12.0 * 518.0
    );
    assert_eq!(descend(&instance, |trial| trial.or_opt()), 12.0 * 518.0);
    assert_eq!(descend(&instance, |t| t.reorder_nearby()), 12.0 * 518.0);
}

#[test]
fn k_opt_replaces_two_three_or_four_edges() {
    let edges = |Solution { tour, .. }: &Solution| {
        BTreeSet::from_iter((0..12).map(|at| (1 << tour[at]) | (1 << tour[(at + 1) % 12])))
    };
    let walk = trials(&circle(f64::INFINITY), 300.0, |trial| {
        trial.k_opt(trial.cursor)
    });
    let changed = |pair: &[Solution]| (&edges(&pair[0]) - &edges(&pair[1])).len();
    let sizes = BTreeSet::from_iter(walk.windows(2).map(changed));
    assert_eq!(sizes, [0, 2, 3, 4].into());
}

#[test]
fn flips_pick_what_pays_even_at_home_and_or_opt_repacks() {
    let instance = circle(f64::INFINITY);
    let paying = Vec::from_iter((0..24).map(|item| item % 2 == 1));
    let flipped = trials(&instance, 0.0, |trial| trial.flip_items());
    assert_eq!(flipped[2999].picked, paying);
    let moved = trials(&instance, 0.0, |trial| trial.or_opt());
    assert!(moved[2999].items().count() > 0 && moved[2999].items().all(|item| item % 2 == 1));
}

#[test]
fn selection_drops_the_stops_that_do_not_pay_and_keeps_the_required_ones() {
    // Cities 3 and 9 are required, and only the even ones have a prize that is worth any detour.
    let prize = |city: usize| (![0, 3, 9].contains(&city)).then_some([1e4, -1e4][city % 2]);
    let instance = Instance::new(Parts {
        prizes: (0..12).map(prize).collect(),
        ..circle(f64::INFINITY).parts().clone()
    });
    let stops = BTreeSet::from_iter(
        trials(&instance, 0.0, |trial| trial.select())[2999]
            .tour
            .clone(),
    );
    assert_eq!(stops, [0, 2, 3, 4, 6, 8, 9, 10].into());
}

#[test]
fn a_rebuild_exchanges_one_stop_for_two_that_it_shuts_out() {
    // The cities 1 and 2 can be visited in a row, at the times 518 and 1,036. City 11, the only other with a
    // prize, has the window of city 1. It is worth more than either, and less than both.
    let mut parts = circle(0.0).parts().clone();
    (parts.items, parts.rent, parts.max_speed) = (Vec::new(), 0.0, 1.0);
    parts.windows[0] = Window::ALWAYS;
    parts.prizes = Vec::from_iter((0..12).map(|city| (city > 0).then_some(0.0)));
    for (city, time, prize) in [(1, 518.0, 20.0), (2, 1036.0, 20.0), (11, 518.0, 22.0)] {
        parts.windows[city] = Window {
            earliest: time,
            latest: time,
        };
        parts.prizes[city] = Some(prize);
    }
    let instance = Instance::new(parts);
    assert_eq!(
        trials_from(&instance, vec![0, 11], 0.0, |trial| trial.rebuild())[2999].tour,
        [0, 1, 2]
    );
}

#[test]
fn a_run_begins_at_the_price_of_the_deadline_that_the_last_one_found() {
    let instance = Instance::new(Parts {
        deadline: 9000.0,
        ..circle(f64::INFINITY).parts().clone()
    });
    with_run(&instance, scrambled(), |data, mut run| {
        let first = run.current.penalties.deadline.multiplier;
        run.adapt_penalties(data, 0.5);
        let found = run.current.penalties.deadline.multiplier;
        let (_, next) = Scales::of(data, &run.current.solution(), 0.0);
        assert!(found > first && next.deadline.multiplier == found);
    });
}

#[test]
fn the_multiplier_follows_the_overweight() {
    with_run(&circle(f64::INFINITY), scrambled(), |data, mut run| {
        // The slope of the penalty at no load is 10 + 0.5 × (0 − −4) = 12, and 30% of the way is 10.6.
        let limit = &mut run.current.penalties.capacity;
        (limit.multiplier, limit.stiffness, limit.bound) = (10.0, 0.5, -4.0);
        run.adapt_penalties(data, 0.0);
        assert!((run.current.penalties.capacity.multiplier - 10.6).abs() < 1e-9);
        // With room to spare the slope is 0, and 30% of the way there is 7.42.
        run.current.penalties.capacity.bound = 1000.0;
        run.adapt_penalties(data, 0.0);
        assert!((run.current.penalties.capacity.multiplier - 7.42).abs() < 1e-9);
    });
}

#[test]
fn the_lateness_penalty_rises_while_late_and_falls_while_punctual_within_bounds() {
    // It starts at 4 rents and moves by a factor of 1.1, between 2 and 30.
    for (latest, first, last) in [(1.0, 4.4, 30.0), (1e6, 4.0 / 1.1, 2.0)] {
        with_run(&circle(latest), scrambled(), |data, mut run| {
            let penalties = [(); 40].map(|()| {
                run.adapt_penalties(data, 0.0);
                run.current.penalties.lateness / run.scales.time
            });
            assert!((penalties[0] - first).abs() + (penalties[39] - last).abs() < 1e-9);
        });
    }
}
