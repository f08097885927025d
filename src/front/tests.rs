use super::archive::Archive;
use super::packing::pack;
use super::{Front, FrontSearch, Point};
use crate::engine::{Budget, Problem, Random};
use crate::thief::testing::{Fixture, random_instance, with_additions, with_extensions};
use crate::thief::{Instance, Parts, Solution};
use crate::{Config, Solver};

fn config(evaluations: u64) -> Config {
    let config = Config::default().seed(1).islands(2);
    config.budget(Budget::evaluations(evaluations))
}

fn front(instance: &Instance, points: usize, evaluations: u64, threads: usize) -> Front {
    let mut search = FrontSearch::new(points);
    search.threads = threads;
    search.run(instance, config(evaluations), |_| ()).unwrap()
}

/// Every order of every subset of the cities, from home.
fn all_tours(cities: u32) -> Vec<Vec<u32>> {
    let (mut tours, mut next) = (vec![vec![0]], 0);
    while let Some(tour) = tours.get(next).cloned() {
        let unvisited = (1..cities).filter(|city| !tour.contains(city));
        tours.extend(unvisited.map(|city| [&tour[..], &[city]].concat()));
        next += 1;
    }
    tours
}

/// The times and profits of the whole front, without the archive.
fn by_brute_force(instance: &Instance) -> Vec<(f64, f64)> {
    let (items, mut trips) = (instance.items().len(), Vec::new());
    for tour in all_tours(instance.cities() as u32) {
        for subset in 0..1 << items {
            let picked = (0..items).map(|item| subset >> item & 1 == 1).collect();
            let tour = tour.clone();
            let point = Point::of(instance, Solution { tour, picked });
            trips.extend(point.map(|it| ((it.time * 1e6).round() / 1e6, it.profit)));
        }
    }
    trips.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
    trips.dedup_by(|slower, kept| slower.1 <= kept.1);
    trips
}

#[test]
fn tiny_instances_get_the_brute_force_front() {
    let (mut random, mut sizes) = (Random::new(1), Vec::new());
    while sizes.len() < 30 {
        let cities = 1 + sizes.len() % 6;
        let mut parts = random_instance(&mut random, cities).parts().clone();
        parts.items.truncate(6);
        if random.chance(0.6) {
            parts = with_extensions(&mut random, parts);
            parts = with_additions(&mut random, parts);
        }
        let instance = Instance::new(parts);
        let (exact, found) = (by_brute_force(&instance), front(&instance, 100, 400_000, 1));
        assert_eq!(found.points.len(), exact.len(), "{instance:?}");
        for (point, (time, profit)) in found.points.iter().zip(&exact) {
            assert!((point.time - time).abs() < 1e-5, "{instance:?}");
            assert_eq!(point.profit, *profit, "{instance:?}");
        }
        sizes.push(exact.len());
    }
    assert!(
        sizes.contains(&1) && sizes.iter().sum::<usize>() > 100,
        "{sizes:?}"
    );
}

#[test]
fn the_budget_is_exact_and_neither_the_threads_nor_the_rent_change_a_bit() {
    let instance = Fixture::OpeningHours.instance(30);
    let dearer = instance.to_builder().rent(1e3).build().unwrap();
    for evaluations in [1, 2, 17, 1001, 300_007] {
        let one = front(&instance, 12, evaluations, 1);
        let other = front(&dearer, 12, evaluations, 3);
        assert_eq!([one.evaluations, other.evaluations], [evaluations; 2]);
        assert_eq!(one.points, other.points);
        assert!(evaluations < 10_000 || one.points.len() == 12);
    }
}

#[test]
fn under_windows_the_front_reaches_what_solves_at_any_rent_do() {
    let instance = Fixture::OpeningHours.instance(30);
    let points = front(&instance, 30, 2_000_000, 2).points;
    for factor in [0.0, 0.3, 1.0, 3.0] {
        let rent = factor * instance.rent();
        let priced = instance.to_builder().rent(rent).build().unwrap();
        let solved = Solver::new(&priced, config(200_000).plan().unwrap()).run();
        let trip = priced.trip(&solved.unwrap().outcome.solution);
        let objectives = points.iter().map(|it| priced.score(&it.solution).objective);
        let best = objectives.fold(f64::MIN, f64::max);
        assert!(best >= trip.score.objective - 0.01 * trip.profit, "{rent}");
    }
}

#[test]
fn a_cancelled_search_keeps_its_front() {
    let (instance, search) = (Fixture::NoWindows.instance(30), FrontSearch::new(10));
    let front = search.run(&instance, config(300_000), |now| {
        if now.points > 3 {
            search.cancel.cancel();
        }
    });
    let front = front.unwrap();
    assert!(front.interrupted && front.points.len() > 3 && front.evaluations < 300_000);
}

#[test]
fn the_choice_has_the_most_hypervolume_of_all_that_keep_the_ends() {
    let mut random = Random::new(1);
    let area = |points: &[&Point]| -> f64 {
        let steps = points.array_windows();
        steps
            .map(|[it, next]| it.profit * (next.time - it.time))
            .sum()
    };
    for _ in 0..100 {
        let mut archive = Archive::default();
        while archive.0.len() < 9 {
            let time = random.below(1000) as f64;
            archive.insert(Point {
                time,
                profit: time + random.below(100) as f64,
                weight: 0.0,
                solution: Solution {
                    tour: Vec::new(),
                    picked: Vec::new(),
                },
            });
        }
        let count = 2 + random.below(8);
        let subsets = (0..1u32 << 7).map(|inner| 1 | inner << 1 | 1 << 8);
        let areas = subsets
            .filter(|it| it.count_ones() == count as u32)
            .map(|subset| {
                let places = (0..9).filter(|place| subset >> place & 1 == 1);
                area(&Vec::from_iter(places.map(|place| &archive.0[place])))
            });
        let chosen = archive.choose(count);
        assert_eq!(
            (chosen.len(), area(&chosen)),
            (count, areas.fold(0.0, f64::max))
        );
    }
}

#[test]
fn no_single_item_improves_a_packing_by_much() {
    let many = Fixture::NoWindows.instance(300);
    let tour = many.first_solution().tour;
    for factor in [0.0, 0.2, 1.0, 3.0] {
        let instance = Instance::new(Parts {
            rent: factor * many.rent(),
            ..many.parts().clone()
        });
        let packed = pack(&instance, &tour, instance.rent(), |_| true);
        instance.check(&packed).unwrap();
        let gain = |item: usize| {
            let mut other = packed.clone();
            other.picked[item] ^= true;
            instance.check(&other).ok()?;
            Some(instance.score(&other).objective - instance.score(&packed).objective)
        };
        let best = (0..packed.picked.len())
            .filter_map(gain)
            .fold(0.0, f64::max);
        assert!(
            best < 0.005 * instance.trip(&packed).profit,
            "{factor}: {best}"
        );
    }
}
