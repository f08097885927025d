use super::*;
use crate::engine::Random;
use crate::memetic::packing::priced_pack;
use crate::memetic::packing::repack::initial_penalties;
use crate::memetic::penalised::PenalisedSolution;
use crate::memetic::testing::{plane_instance, with_turn};
use crate::thief::testing::{random_instance, random_solution};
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
        let cycles = exchanges::alternating_cycles(&own, &donor, &mut random);
        let (components, mut all) = (exchanges::components(&cycles, cities), Exchange::default());
        components
            .iter()
            .for_each(|component| all.extend(component));
        assert_eq!(exchanged(&own, &all), edges(&donor));
        for exchange in cycles.iter().chain(&components) {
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
    for use_surrogate in [false, true] {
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
            let child = Crossover::new(own, donors, use_surrogate, 0.0).advance(data, turn);
            assert_eq!(child.unwrap().solution.tour, good);
        });
    }
}

#[test]
fn the_exact_evaluation_takes_only_what_the_plain_one_finds_no_worse() {
    let (mut random, gains) = (Random::new(3), Arc::new(std::sync::Mutex::new(0)));
    for cities in (4..25).cycle().take(150) {
        let instance = random_instance(&mut random, cities);
        let [own, donor] = [(); 2].map(|()| random_solution(&mut random, &instance));
        let gains = Arc::clone(&gains);
        with_turn(instance, move |data, turn| {
            let (instance, score) = (data.instance, data.instance.score(&own));
            let start = PackedTour {
                solution: own,
                score,
                multiplier: 0.0,
            };
            let (mut penalties, time_scale) = initial_penalties(data, &start);
            penalties.time.travel += data.tuning.recombination.detour * time_scale;
            penalties.time.lateness = 0.0;
            let plain = |solution: &Solution| {
                let plain = PenalisedSolution::new(instance, solution, penalties, false);
                (plain.lateness(), plain.energy())
            };
            let before = plain(&start.solution);
            let mut crossover = Crossover::new(
                start.clone(),
                vec![turn.found(instance.score(&donor), donor)],
                false,
                0.0,
            );
            let after = plain(&crossover.advance(data, turn).unwrap().solution);
            assert!(
                after.0 < before.0 || after.0 < before.0 + 1e-6 && after.1 <= before.1 + 1e-6,
                "{after:?} for {before:?}"
            );
            *gains.lock().unwrap() += crossover.gains;
        });
    }
    assert!(*gains.lock().unwrap() > 100);
}

#[test]
fn a_hot_crossover_takes_a_loss_and_a_cold_one_takes_it_back() {
    for use_surrogate in [false, true] {
        let instance = plane_instance(&mut Random::new(2), 120, false, 0.4);
        let good = short_tour(instance.distances(), 200, &mut Random::new(2));
        with_turn(instance, move |data, turn| {
            let own = priced_pack::pack_better_way(data, good, turn);
            let mut tour = own.solution.tour.clone();
            tour.swap(20, 29);
            let donor = priced_pack::pack(data, tour, turn);
            let [good, bad] = [own.clone(), donor].map(|it| turn.found(it.score, it.solution));
            // The last of the list comes first, and the first two are cold.
            for (last, temperature, expected) in
                [(&bad, 0.0, &good), (&bad, 1e9, &bad), (&good, 1e9, &good)]
            {
                let donors = [last, &bad, &bad].map(Arc::clone).to_vec();
                let child = Crossover::new(own.clone(), donors, use_surrogate, temperature)
                    .advance(data, turn);
                assert_eq!(child.unwrap().solution.tour, expected.solution.tour);
            }
        });
    }
}
