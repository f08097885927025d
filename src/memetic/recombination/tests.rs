use std::collections::BTreeSet;

use super::*;
use crate::engine::{Problem, Random};
use crate::memetic::packing::priced_pack;
use crate::memetic::testing::{plane_instance, with_turn};
use crate::thief::testing::{random_instance, random_solution};
use crate::thief::{Distances, Instance, Parts, Rounding, Window};
use crate::tsp::lin_kernighan::short_tour;

fn edges(tour: &[u32]) -> BTreeSet<[u32; 2]> {
    let next = tour.iter().cycle().skip(1);
    tour.iter()
        .zip(next)
        .map(|(&a, &b)| [a.min(b), a.max(b)])
        .collect()
}

fn exchanged(tour: &[u32], exchange: &Exchange) -> BTreeSet<[u32; 2]> {
    let mut edges = edges(tour);
    for &[a, b] in &exchange.removed {
        assert!(edges.remove(&[a.min(b), a.max(b)]));
    }
    for &[a, b] in &exchange.added {
        assert!(edges.insert([a.min(b), a.max(b)]));
    }
    edges
}

/// The connected parts of a set of edges, by repeated relabelling.
fn count_subtours(edges: &BTreeSet<[u32; 2]>, cities: usize) -> usize {
    let mut labels = Vec::from_iter(0..cities);
    for &[a, b] in edges {
        let (from, to) = (labels[a as usize], labels[b as usize]);
        labels
            .iter_mut()
            .filter(|label| **label == from)
            .for_each(|label| *label = to);
    }
    BTreeSet::from_iter(labels).len()
}

#[test]
fn exchanges_add_up_to_the_donor_and_split_the_tour_as_their_edges_do() {
    let mut random = Random::new(1);
    for cities in (4..30).cycle().take(400) {
        let [own, donor] = [(); 2].map(|()| {
            let mut tour = Vec::from_iter(0..cities as u32);
            random.shuffle(&mut tour[1..]);
            tour
        });
        let cycles = exchanges::alternating_cycles(&own, &donor, cities, &mut random);
        let mut all = Exchange::default();
        cycles.iter().for_each(|cycle| all.extend(cycle));
        assert_eq!(exchanged(&own, &all), edges(&donor));
        for exchange in &cycles {
            let (mut tour, expected) = (IndexedTour::new(own.clone()), exchanged(&own, exchange));
            let subtours = tour.split(exchange).unwrap();
            assert_eq!(subtours.count(), count_subtours(&expected, cities));
            if subtours.count() == 1 {
                tour.rearrange(&subtours.segments);
                assert_eq!((tour.cities[0], edges(&tour.cities)), (0, expected));
                assert_eq!(
                    tour.position,
                    IndexedTour::new(tour.cities.clone()).position
                );
            }
        }
    }
}

#[test]
fn the_child_has_the_better_half_of_each_parent() {
    let instance = plane_instance(&mut Random::new(2), 120, false, 0.4);
    let good = short_tour(instance.distances(), 200, &mut Random::new(2));
    with_turn(instance, move |data, turn| {
        let good = priced_pack::pack_better_way(data, good, turn).solution.tour;
        // Each parent is the good tour with two cities swapped.
        let [own, donor] = [20, 80].map(|at| {
            let mut tour = good.clone();
            tour.swap(at, at + 9);
            priced_pack::pack(data, tour, turn)
        });
        let donors = vec![turn.found(donor.score, donor.solution)];
        let child = Crossover::new(data, &own, donors, turn).advance(data, turn);
        assert_eq!(child.unwrap().solution.tour, good);
    });
}

#[test]
fn a_child_is_no_worse_than_its_parent_whatever_stops_the_donor_has() {
    let (mut random, gains) = (Random::new(3), Arc::new(std::sync::Mutex::new(0)));
    for cities in (4..25).cycle().take(150) {
        // Without limits, the evaluator's energy is the objective but for its small surcharge on travel.
        let parts = random_instance(&mut random, cities).parts().clone();
        let instance = Instance::new(Parts {
            windows: vec![Window::ALWAYS; cities],
            prizes: Vec::from_iter((0..cities).map(|city| (city % 3 > 0).then_some(50.0))),
            capacity: 1e9,
            ..parts
        });
        let [own, donor] = [(); 2].map(|()| random_solution(&mut random, &instance));
        let gains = Arc::clone(&gains);
        with_turn(instance, move |data, turn| {
            let instance = data.instance;
            let value = |it: &Solution| {
                let trip = instance.trip(it);
                trip.score.objective - 0.03 * instance.rent() * trip.moving
            };
            let (start, donors) = (
                PackedTour::new(instance, own, 0.0),
                vec![turn.found(instance.score(&donor), donor)],
            );
            let neighbours = data
                .neighbours
                .among(instance.distances(), &start.solution.tour);
            let mut crossover = Crossover::new(data, &start, donors, turn);
            let child = crossover
                .advance(data.with(&neighbours), turn)
                .filter(|_| crossover.gains > 0);
            if let Some(PackedTour { solution, .. }) = &child {
                assert_eq!(instance.check(solution), Ok(()));
                assert!(instance.rent() == 0.0 || value(solution) > value(&start.solution));
                *gains.lock().unwrap() += 1;
            }
        });
    }
    assert!(*gains.lock().unwrap() > 80, "{gains:?}");
}

#[test]
fn the_child_takes_the_detours_that_pay_and_drops_those_that_do_not() {
    // The cities lie on a circle. Those with a prize of 0 only lengthen the trip.
    let point = |city: u32| [libm::cos, libm::sin].map(|axis| 100.0 * axis(0.5 * f64::from(city)));
    let distances = Distances::Plane {
        points: (0..12).map(point).collect(),
        rounding: Rounding::Nearest,
    };
    let mut prizes = vec![None; 12];
    (prizes[2], prizes[5], prizes[7], prizes[10]) = (Some(50.0), Some(0.0), Some(50.0), Some(0.0));
    let parts = plane_instance(&mut Random::new(4), 12, false, 0.4)
        .parts()
        .clone();
    let instance = Instance::new(Parts {
        distances,
        prizes,
        items: Vec::new(),
        rent: 1.0,
        ..parts
    });
    with_turn(instance, |data, turn| {
        let [own, donor] = [
            [0, 1, 2, 3, 4, 5, 6, 8, 9, 11],
            [0, 1, 3, 4, 6, 7, 8, 9, 10, 11],
        ]
        .map(|tour| priced_pack::pack(data, tour.into(), turn));
        let donors = vec![turn.found(donor.score, donor.solution)];
        let child = Crossover::new(data, &own, donors, turn).advance(data, turn);
        assert_eq!(
            child.unwrap().solution.tour,
            [0, 1, 2, 3, 4, 6, 7, 8, 9, 11]
        );
    });
}
