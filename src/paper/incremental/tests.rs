//! The fast evaluator against the plain one, on random moves.

use super::{
    EvaluationMethod, Evaluator, EvaluatorCache, IncrementalTour, Knapsack, Rearrangement,
};
use crate::engine::{Problem, Random};
use crate::thief::testing::{random_instance, random_solution, with_extensions};
use crate::thief::{Instance, Solution, Window};

/// Runs `check` on instances of all kinds. Every other one has its windows drawn round the solution's
/// own trip, some closing on the dot, and every third has weights whose sums round. Two in
/// five have service times and the like.
fn for_many_cases(check: impl Fn(&Evaluator, Solution, &mut Random)) {
    for seed in 0..600 {
        let random = &mut Random::new(seed);
        let cities = 3 + random.below(70);
        let mut parts = random_instance(random, cities).parts().clone();
        if seed % 3 == 0 {
            parts.items.iter_mut().for_each(|item| item.weight *= 0.93);
        }
        if seed % 5 < 2 {
            parts = with_extensions(random, parts);
        }
        let solution = random_solution(random, &Instance::new(parts.clone()));
        if seed % 2 == 0 {
            for stop in Instance::new(parts.clone()).trip(&solution).stops {
                let mut width = || [0.0, 30.0, 3000.0, 3000.0][random.below(4)];
                let (earliest, latest) =
                    ((stop.arrival - width()).max(0.0), stop.arrival + width());
                parts.windows[stop.city as usize] = Window { earliest, latest };
            }
        }
        if seed % 11 == 0 {
            // It closes before it opens, so the thief is late there however early he comes.
            parts.windows[1] = Window {
                earliest: 1e5,
                latest: 10.0,
            };
        }
        let instance = Instance::new(parts);
        let method = if seed % 7 == 0 {
            EvaluationMethod::Plain
        } else {
            EvaluationMethod::Fast
        };
        let cache = EvaluatorCache::new(&instance, method);
        check(&Evaluator::new(&instance, &cache), solution, random);
    }
}

#[test]
fn a_tour_keeps_exactly_the_moves_that_win_by_the_plain_evaluator() {
    for_many_cases(|evaluator, mut current, random| {
        let (instance, cities) = (evaluator.instance, current.tour.len());
        let (mut tour, mut moves) = (IncrementalTour::default(), Rearrangement::default());
        tour.set(&current);
        for _ in 0..400 {
            let mut candidate = current.clone();
            moves.reset(cities);
            let reversals = random.below(4);
            for _ in 0..reversals.max(1) {
                let from = 1 + random.below(cities - 1);
                let to = 1 + (from + random.below(cities - 2)) % (cities - 1);
                if reversals == 0 {
                    let city = candidate.tour.remove(from);
                    candidate.tour.insert(to, city);
                    moves.relocate(from, from, to);
                } else {
                    candidate.tour[from.min(to)..=from.max(to)].reverse();
                    moves.reverse(from.min(to), from.max(to));
                }
            }
            let wins = instance.score(&candidate).beats(instance.score(&current));
            assert_eq!(tour.try_moves(evaluator, &moves), wins);
            if wins {
                current = candidate;
            }
            assert_eq!(tour.solution(), &current);
            assert_eq!(tour.score(evaluator), instance.score(&current));
        }
    });
}

#[test]
fn a_knapsack_keeps_exactly_the_flips_that_win_by_the_plain_evaluator() {
    for_many_cases(|evaluator, mut current, random| {
        let (instance, items) = (evaluator.instance, current.picked.len());
        let mut knapsack = knapsack_with(instance, &current);
        for step in 0..items.min(1) * 400 {
            if step == 200 {
                knapsack.empty(instance);
                current.picked.fill(false);
            }
            let (item, mut candidate) = (random.below(items), current.clone());
            candidate.picked[item] ^= true;
            if candidate.picked[item]
                && instance.items()[item].weight > knapsack.free_capacity(instance)
            {
                continue;
            }
            let wins = instance.score(&candidate).beats(instance.score(&current));
            assert_eq!(knapsack.try_flip(evaluator, item as u32), wins);
            if wins {
                current = candidate;
            }
        }
        assert_eq!(knapsack.solution(), &current);
        assert_eq!(knapsack.score(evaluator), instance.score(&current));
    });
}

/// `instance` on a clock so large that rounding exceeds the feasible lateness, with each deadline
/// exactly where the later of the two solutions gets there. The cities `open` have none.
fn on_the_dot(instance: &Instance, solutions: [&Solution; 2], open: &[u32]) -> Instance {
    let mut parts = instance.parts().clone();
    (parts.min_speed, parts.max_speed, parts.rent) = (1e-10, 1e-9, 1e-11);
    parts.windows.fill(Window::ALWAYS);
    let unbounded = Instance::new(parts.clone());
    parts
        .windows
        .iter_mut()
        .for_each(|window| window.latest = 0.0);
    for stop in solutions
        .into_iter()
        .flat_map(|solution| unbounded.trip(solution).stops)
    {
        let latest = &mut parts.windows[stop.city as usize].latest;
        *latest = latest.max(stop.arrival);
    }
    for &city in open {
        parts.windows[city as usize] = Window::ALWAYS;
    }
    Instance::new(parts)
}

#[test]
fn rounding_in_a_bound_never_costs_a_change_that_is_just_on_time() {
    for seed in 0..600 {
        let random = &mut Random::new(seed);
        let instance = random_instance(random, 40);
        let current = random_solution(random, &instance);
        let (mut candidate, mut moves) = (current.clone(), Rearrangement::default());
        let item = random.below(instance.items().len());
        let flips = seed % 2 == 0 && !instance.items().is_empty();
        if flips {
            candidate.picked[item] ^= true;
        } else {
            let first = 1 + random.below(20);
            let last = first + 1 + random.below(10);
            candidate.tour[first..=last].reverse();
            moves.reset(40);
            moves.reverse(first, last);
        }
        if instance.check(&candidate).is_err() {
            continue;
        }
        let open = &current.tour[..random.below(40)];
        let instance = on_the_dot(&instance, [&current, &candidate], open);
        let cache = EvaluatorCache::new(&instance, EvaluationMethod::Fast);
        let evaluator = &Evaluator::new(&instance, &cache);
        let kept = if flips {
            knapsack_with(&instance, &current).try_flip(evaluator, item as u32)
        } else {
            let mut tour = IncrementalTour::default();
            tour.set(&current);
            tour.try_moves(evaluator, &moves)
        };
        let wins = instance.score(&candidate).beats(instance.score(&current));
        assert_eq!(kept, wins, "seed {seed}");
    }
}

fn knapsack_with(instance: &Instance, solution: &Solution) -> Knapsack {
    let mut knapsack = Knapsack::default();
    knapsack.tour_mut().clone_from(&solution.tour);
    knapsack.fill(instance, &solution.picked);
    knapsack
}

#[test]
fn an_item_is_added_only_if_the_slower_thief_keeps_the_deadline() {
    // The item lies at home and halves the speed, so the 20 units there and back take 40.
    for (deadline, is_added) in [(39.9, false), (40.1, true)] {
        let instance = Instance::builder()
            .coordinates(vec![[0.0, 0.0], [10.0, 0.0]])
            .windows(vec![[0.0, deadline], [0.0, f64::INFINITY]])
            .profits(vec![1000.0])
            .weights(vec![1.0])
            .item_cities(vec![0])
            .capacity(1.0)
            .min_speed(0.5)
            .max_speed(1.0)
            .rent(1.0)
            .build()
            .unwrap();
        let cache = EvaluatorCache::new(&instance, EvaluationMethod::Fast);
        let mut knapsack = knapsack_with(&instance, &instance.first_solution());
        assert_eq!(
            knapsack.try_flip(&Evaluator::new(&instance, &cache), 0),
            is_added
        );
    }
}
