use super::penalties::Limit;
use super::*;
use crate::engine::{Problem, Random};
use crate::thief::segment::Segment;
use crate::thief::testing::{random_instance, random_solution, with_additions, with_extensions};
use crate::thief::{Parts, Window};

fn penalties(instance: &Instance) -> Penalties {
    let limit = |bound| Limit {
        bound,
        multiplier: 1.5,
        stiffness: 0.01,
    };
    Penalties {
        rent: instance.rent(),
        detour: 0.5,
        lateness: 7.0,
        capacity: limit(instance.capacity()),
        deadline: limit(instance.deadline() - instance.departure()),
        horizon: instance.horizon(),
    }
}

/// An instance of any kind that the evaluator serves.
fn any_instance(random: &mut Random, cities: usize) -> Instance {
    let mut parts = random_instance(random, cities).parts().clone();
    if random.chance(0.5) {
        parts = with_extensions(random, parts);
    }
    if random.chance(0.6) {
        parts = with_additions(random, parts);
    }
    Instance::new(Parts {
        initial_load: 0.0,
        ..parts
    })
}

/// The energy of `current` by its definition, one leg at a time and for the best of its departures.
fn plain_energy(instance: &Instance, current: &PenalisedSolution) -> f64 {
    let (Solution { tour, picked }, penalties) = (current.solution(), current.penalties);
    let stays_late = current
        .timing
        .as_ref()
        .is_some_and(|timing| timing.stays_late);
    let weight: f64 = tour
        .iter()
        .map(|&city| instance.weight_in(city, &picked))
        .sum();
    let drive = |departure: f64| {
        let (mut trip, mut load) = (
            Summary {
                earliest: departure,
                ..Summary::default()
            },
            0.0,
        );
        for (at, (&city, leg)) in tour.iter().zip(instance.legs(&tour)).enumerate() {
            load += instance.weight_in(city, &picked);
            let travel = leg * Speed::of(instance).pace(load);
            let window = match tour.get(at + 1) {
                Some(_) => current.leg_from(instance, at).window,
                None => Window::ALWAYS,
            };
            let start = (trip.earliest + instance.service(city) + travel).max(window.earliest);
            trip.duration += start - trip.earliest;
            trip.travel += travel;
            trip.warp += (start - window.latest).max(0.0);
            trip.earliest = if stays_late {
                start
            } else {
                start.min(window.latest)
            };
        }
        trip
    };
    // A later departure saves waiting, for as long as it adds no lateness and ends no later.
    let (first, span) = (
        drive(0.0),
        instance.latest_departure() - instance.departure(),
    );
    let (mut early, mut late) = (0.0, span);
    for _ in 0..60 {
        let middle = f64::midpoint(early, late);
        let is_free = drive(middle).warp <= first.warp + 1e-8
            && drive(middle).earliest <= first.earliest + 1e-8;
        *(if is_free { &mut early } else { &mut late }) = middle;
    }
    let prizes: f64 = tour.iter().map(|&city| instance.prize(city)).sum();
    penalties.for_time(drive(early)) + penalties.for_weight(weight)
        - instance.profit_of(&picked)
        - prizes
}

/// Hands `test` a flip, at home too, or else up to three segments that are shuffled, reversed and repacked
/// at random. Some may be dropped, and a skipped city may come in.
fn with_random_move<T>(
    random: &mut Random,
    instance: &Instance,
    current: &mut PenalisedSolution,
    test: impl FnOnce(&mut PenalisedSolution, &Move<'_>) -> T,
) -> T {
    let at = random.below(current.stops());
    if let [item, others @ ..] = instance.items_in(current.city[at])
        && random.chance(0.3)
    {
        let flip = Packing::Flip(*item, others.first().copied());
        return test(
            current,
            &Move::new(at..at + 1, &[Piece::Stops(Segment::new(at, at), flip)]),
        );
    }
    let mut cuts: Vec<usize> = (1..=current.stops()).collect();
    random.shuffle(&mut cuts);
    cuts.truncate(1 + random.below(4));
    cuts.sort_unstable();

    let skipped = (0..instance.cities() as u32).filter(|&city| current.position(city).is_none());
    let new = skipped
        .take(random.below(3))
        .map(|city| Piece::New(city, Packing::At(10.0)));
    let (mut pieces, mut dropped) = (Vec::from_iter(new), Vec::new());
    let is_longer = !pieces.is_empty();
    for pair in cuts.windows(2) {
        let mut ends = [pair[0], pair[1] - 1];
        random.shuffle(&mut ends);
        let is_optional = current.city[pair[0]..pair[1]]
            .iter()
            .all(|&city| instance.is_optional(city));
        if is_optional && random.chance(0.7) {
            dropped.push(pair[0]..pair[1]);
        } else {
            let packing = if random.chance(0.2) && !is_longer {
                Packing::Repack
            } else {
                Packing::Keep
            };
            pieces.push(Piece::Stops(Segment::new(ends[0], ends[1]), packing));
        }
    }
    random.shuffle(&mut pieces);
    let proposal = Move {
        replaced: cuts[0]..cuts[cuts.len() - 1],
        pieces: &pieces,
        dropped: &dropped,
        delay: (instance.has_several_windows() && random.chance(0.5)).then(|| random.unit()),
    };
    test(current, &proposal)
}

#[test]
fn every_delta_is_the_plain_change_of_energy() {
    let (mut random, mut resized) = (Random::new(1), 0);
    for round in 0..400 {
        let mut parts = any_instance(&mut random, 2 + round % 40).parts().clone();
        if round % 5 == 0 && parts.windows[1].latest.is_finite() && parts.later_windows.is_empty() {
            parts.windows[1].earliest = parts.windows[1].latest + 30.0;
        }
        let instance = Instance::new(parts);
        let (by_ratio, solution) = (
            ItemsByRatio::new(&instance),
            random_solution(&mut random, &instance),
        );
        let is_symmetric = instance.distances().is_symmetric();
        let mut current =
            PenalisedSolution::new(&instance, &solution, penalties(&instance), is_symmetric);
        if round % 4 == 0 {
            current.stay_late();
            current.refresh(&instance, 1.0);
        }
        for _ in 0..30 {
            let (before, stops) = (plain_energy(&instance, &current), current.stops());
            with_random_move(&mut random, &instance, &mut current, |current, proposal| {
                let Some(delta) = current.evaluate(&instance, &by_ratio, proposal, f64::INFINITY)
                else {
                    return assert!(
                        proposal.replaced.end == stops && instance.end() != crate::thief::End::Home
                    );
                };
                let change = delta.change;
                current.apply(&instance, &by_ratio, proposal, delta);
                let after = plain_energy(&instance, current);
                let error = (after - before - change).abs() + (after - current.energy()).abs();
                assert!(
                    error < 1e-4 + 1e-12 * before.max(after).abs(),
                    "round {round}: {error} by {proposal:?}"
                );
            });
            let flaw = instance.check(&current.solution());
            assert!(
                matches!(flaw, Ok(()) | Err(crate::thief::Flaw::Overfull(..))),
                "round {round}: {flaw:?}"
            );
            resized += usize::from(current.stops() != stops);
        }
    }
    assert!(resized > 500, "{resized}");
}

#[test]
fn a_solution_has_the_plain_score_exactly_when_it_is_feasible() {
    let mut random = Random::new(2);
    for round in 0..300 {
        let instance = any_instance(&mut random, 2 + round % 12);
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
        with_random_move(&mut random, &instance, &mut current, |current, proposal| {
            let before = current.trip.warp;
            let mut evaluate =
                |most_warp| current.evaluate(&instance, &by_ratio, proposal, most_warp);
            let added = evaluate(f64::INFINITY).unwrap().trip.warp - before;
            assert!(evaluate(added + 1e-3).is_some(), "round {round}");
            given_up += usize::from(evaluate(0.0).is_none());
        });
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
    assert_eq!(current.lateness(&instance), 3.0);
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
    let mut strict = penalties(&instance);
    (strict.capacity.stiffness, strict.deadline.multiplier) = (0.0, 0.0);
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

#[test]
fn a_stop_that_just_misses_a_window_is_late_for_it_if_waiting_would_cost_more_warp() {
    let window = |earliest, latest| Window { earliest, latest };
    // The thief reaches the cities at 10 and 20. The first pauses from 9 to 50.
    for (last_close, warp) in [(25.0, 1.0), (70.0, 0.0)] {
        let points = vec![[0.0, 0.0], [10.0, 0.0], [20.0, 0.0]];
        let plain = Instance::builder().coordinates(points).build().unwrap();
        let instance = Instance::new(Parts {
            windows: vec![Window::ALWAYS, window(0.0, 9.0), window(0.0, last_close)],
            later_windows: vec![Vec::new(), vec![window(50.0, 60.0)], Vec::new()],
            ..plain.parts().clone()
        });
        let solution = instance.first_solution();
        let penalties = crate::memetic::testing::with_data(&instance, |data| {
            Scales::of(data, &solution, 0.0).1
        });
        assert_eq!(
            PenalisedSolution::new(&instance, &solution, penalties, true)
                .trip
                .warp,
            warp
        );
    }
}
