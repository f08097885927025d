use super::*;
use crate::engine::{Problem, Random};
use crate::memetic::route::TimeRates;
use crate::thief::testing::{random_instance, random_solution, with_extensions};

fn penalties(instance: &Instance) -> Penalties {
    let (rent, capacity) = (instance.rent(), instance.capacity());
    Penalties {
        time: TimeRates {
            travel: rent + 0.5,
            waiting: rent,
            lateness: 7.0,
        },
        capacity,
        multiplier: 1.5,
        stiffness: 0.01,
        strict: false,
    }
}

/// The energy by its definition, one leg at a time.
fn plain_energy(instance: &Instance, solution: &Solution, penalties: &Penalties) -> f64 {
    let (mut clock, mut load, mut energy) = (0.0_f64, 0.0, -instance.profit_of(&solution.picked));
    for (&city, &next) in solution
        .tour
        .iter()
        .zip(solution.tour[1..].iter().chain(&[0]))
    {
        load += instance.weight_in(city, &solution.picked);
        clock += instance.service(city);
        if instance.has_windows() || instance.has_missing_arcs() {
            energy += penalties.time.waiting * instance.service(city);
        }
        let (travel, window) = (
            instance.distance(city, next) * Speed::of(instance).pace(load),
            instance.relative_windows()[next as usize],
        );
        let wait = (window.earliest - clock - travel).max(0.0);
        let warp = (clock + travel + wait - window.latest).max(0.0);
        clock += travel + wait - warp;
        energy += penalties.time.travel * travel
            + penalties.time.waiting * wait
            + penalties.time.lateness * warp;
    }
    energy + penalties.for_weight(load)
}

/// Up to three segments, shuffled, reversed and repacked at random; or a flip, at home too.
fn random_move(random: &mut Random, instance: &Instance, current: &PenalisedSolution) -> Move {
    if !instance.items().is_empty() && random.chance(0.3) {
        let item = random.below(instance.items().len()) as u32;
        let city = instance.items()[item as usize].city;
        let second = instance
            .items_in(city)
            .iter()
            .copied()
            .find(|&other| other != item);
        let at = current.position[city as usize] as usize;
        return Move::at(at).then_with(at, at, PackingChange::Flip(item, second));
    }
    let mut cuts: Vec<usize> = (1..=current.stops()).collect();
    random.shuffle(&mut cuts);
    cuts.truncate(2 + random.below(3));
    cuts.sort_unstable();
    let mut segments: Vec<_> = cuts.windows(2).map(|pair| [pair[0], pair[1] - 1]).collect();
    random.shuffle(&mut segments);
    segments
        .into_iter()
        .fold(Move::at(cuts[0]), |proposal, mut ends| {
            random.shuffle(&mut ends);
            let packing = if random.chance(0.2) {
                PackingChange::Repack
            } else {
                PackingChange::Keep
            };
            proposal.then_with(ends[0], ends[1], packing)
        })
}

#[test]
fn every_delta_is_the_plain_change_of_energy() {
    let mut random = Random::new(1);
    for round in 0..200 {
        let mut parts = random_instance(&mut random, 2 + round % 50).parts().clone();
        if round % 5 == 0 && parts.windows[1].latest.is_finite() {
            parts.windows[1].earliest = parts.windows[1].latest + 30.0;
        }
        if round % 3 == 0 {
            parts = with_extensions(&mut random, parts);
        }
        let instance = Instance::new(parts);
        let (by_ratio, penalties) = (ItemsByRatio::new(&instance), penalties(&instance));
        let solution = random_solution(&mut random, &instance);
        let mut current = PenalisedSolution::new(
            &instance,
            &solution,
            penalties,
            instance.distances().is_symmetric(),
        );
        for _ in 0..40 {
            let before = plain_energy(&instance, &current.solution(), &penalties);
            let proposal = random_move(&mut random, &instance, &current);
            let delta = current
                .evaluate(&instance, &by_ratio, &proposal, f64::INFINITY)
                .unwrap();
            current.apply(&instance, &by_ratio, &proposal, delta);
            let after = plain_energy(&instance, &current.solution(), &penalties);
            assert!(
                (after - before - delta.change).abs() < 1e-6 + 1e-13 * before.max(after).abs(),
                "round {round}: {proposal:?}"
            );
            assert!(
                (after - current.energy()).abs() < 1e-6 + 1e-13 * before.max(after).abs(),
                "round {round}: {proposal:?}"
            );
        }
    }
}

#[test]
fn a_solution_has_the_plain_score_exactly_when_it_is_feasible() {
    let mut random = Random::new(2);
    for round in 0..300 {
        let parts = random_instance(&mut random, 2 + round % 12).parts().clone();
        let instance = Instance::new(if round % 2 == 0 {
            with_extensions(&mut random, parts)
        } else {
            parts
        });
        let solution = random_solution(&mut random, &instance);
        let (plain, current) = (
            instance.score(&solution),
            PenalisedSolution::new(&instance, &solution, penalties(&instance), false),
        );
        let score = current.feasible_score(&instance);
        assert_eq!(score.is_some(), plain.is_feasible());
        assert!(score.is_none_or(|score| (score.objective - plain.objective).abs() < 1e-7));
    }
}

/// A random solution of a random instance of any kind, with each leg's price of time as it is now.
fn random_case(random: &mut Random, cities: usize) -> (Instance, PenalisedSolution) {
    let parts = random_instance(random, cities).parts().clone();
    let instance = Instance::new(with_extensions(random, parts));
    let solution = random_solution(random, &instance);
    let mut current = PenalisedSolution::new(&instance, &solution, penalties(&instance), false);
    current.refresh(&instance, 1.0);
    (instance, current)
}

#[test]
fn prices_are_the_slopes_of_the_energy() {
    const STEP: f64 = 1e-4;
    let mut random = Random::new(3);
    for round in 0..200 {
        let (instance, current) = random_case(&mut random, 2 + round % 8);
        let at = random.below(current.stops());
        let assert_slope = |price: f64, change: &dyn Fn(&mut PenalisedSolution)| {
            let mut changed = current.clone();
            change(&mut changed);
            changed.refresh(&instance, 0.0);
            let slope = (changed.energy() - current.energy()) / STEP;
            assert!(
                (slope - price).abs() < 1e-3 * (1.0 + price),
                "round {round}: {slope}, {price}"
            );
        };
        assert_slope(current.time_price[at], &|changed| {
            changed.leg[at] += STEP / current.pace[at]
        });
        let city = current.city[at] as usize;
        assert_slope(current.break_even_price(at), &|changed| {
            changed.totals[city].weight += STEP
        });
    }
}

#[test]
fn a_move_is_given_up_only_for_the_time_warp_that_it_adds() {
    let (mut random, mut given_up) = (Random::new(4), 0);
    for round in 0..300 {
        let (instance, mut current) = random_case(&mut random, 3 + round % 20);
        let by_ratio = ItemsByRatio::new(&instance);
        let proposal = random_move(&mut random, &instance, &current);
        let before = current.lateness();
        let mut evaluate = |most_warp| current.evaluate(&instance, &by_ratio, &proposal, most_warp);
        let added = evaluate(f64::INFINITY).unwrap().time_cost.warp - before;
        assert!(evaluate(added + 1e-3).is_some(), "round {round}");
        given_up += usize::from(evaluate(0.0).is_none());
    }
    assert!(given_up > 20, "{given_up}");
}

#[test]
fn one_late_city_makes_no_other_late() {
    let instance = Instance::builder()
        .coordinates(vec![[0.0, 0.0], [5.0, 0.0], [6.0, 0.0]])
        .windows(vec![[0.0, 99.0], [0.0, 2.0], [0.0, 3.0]])
        .build()
        .unwrap();
    let mut current = PenalisedSolution::new(
        &instance,
        &instance.first_solution(),
        penalties(&instance),
        true,
    );
    // He arrives at 5, goes back to 2, and so reaches the next city at 3.
    assert_eq!(current.lateness(), 3.0);
    assert!(current.is_late_at(&instance, 1) && !current.is_late_at(&instance, 2));
}

#[test]
fn a_full_knapsack_is_feasible_and_an_overfull_one_is_not() {
    let weights: Vec<f64> = (1..=20).map(f64::from).collect();
    let instance = Instance::builder()
        .distances(vec![0.0])
        .profits(vec![1.0; 20])
        .weights(weights)
        .item_cities(vec![0; 20])
        .capacity(21.0)
        .min_speed(0.5)
        .max_speed(1.0)
        .rent(1.0)
        .build()
        .unwrap();
    let strict = Penalties {
        strict: true,
        ..penalties(&instance)
    };
    // At a price of 1 / 6.5 the weights 1 to 6 pay, which make 21. At 1 / 7.5 so does the next.
    for (price, weight, energy) in [(1.0 / 6.5, 21.0, -6.0), (1.0 / 7.5, 28.0, f64::INFINITY)] {
        let (by_ratio, mut solution) = (ItemsByRatio::new(&instance), instance.first_solution());
        by_ratio.pick_paying(0, price, &mut solution.picked);
        let current = PenalisedSolution::new(&instance, &solution, strict, true);
        assert_eq!(
            (by_ratio.paying(0, price).weight, current.energy()),
            (weight, energy)
        );
        assert_eq!(current.feasible_score(&instance).is_some(), weight <= 21.0);
    }
}

#[test]
fn a_missing_arc_is_lateness_and_neither_it_nor_a_big_m_sets_the_scale() {
    for (arc, is_late, scale) in [
        (f64::INFINITY, true, 5.0),
        (1e9, false, 5.0),
        (25.0, false, 30.0),
    ] {
        let distances = vec![0.0, 2.0, 1.0, 1.0, 0.0, arc, 3.0, 1.0, 0.0];
        let instance = Instance::builder().distances(distances).build().unwrap();
        let current = PenalisedSolution::new(
            &instance,
            &instance.first_solution(),
            penalties(&instance),
            false,
        );
        assert_eq!(current.feasible_score(&instance).is_none(), is_late);
        assert_eq!(current.ordinary_travel_time(&instance), scale);
    }
}
