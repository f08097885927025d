use super::blocked_tour::{BlockedTour, ChangedTour};
use super::{policy_pack, priced_pack, relaxed_pack};
use crate::engine::Random;
use crate::memetic::penalised::{PenalisedSolution, Scales};
use crate::memetic::testing::{plane_instance, with_turn};
use crate::thief::testing::{random_instance, random_solution};
use crate::thief::{Instance, Solution};

/// The best objective of `tour`, by a dynamic program over every whole weight.
fn best_objective(instance: &Instance, tour: &[u32]) -> f64 {
    let mut values = vec![f64::NEG_INFINITY; instance.capacity() as usize + 1];
    values[0] = 0.0;
    for (&city, leg) in tour.iter().zip(instance.legs(tour)) {
        for item in instance
            .items_in(city)
            .iter()
            .map(|&item| instance.items()[item as usize])
        {
            for load in (item.weight as usize..values.len()).rev() {
                values[load] = values[load].max(values[load - item.weight as usize] + item.profit);
            }
        }
        for (load, value) in values.iter_mut().enumerate() {
            *value -= instance.rent() * leg / instance.speed(load as f64);
        }
    }
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

#[test]
fn the_surrogate_and_its_packing_stay_near_the_best_packing_as_the_tour_changes() {
    let mut random = Random::new(1);
    for round in 0..6 {
        // Every other instance has nearly equal ratios, on which a bisection of the final weight fails.
        let instance = plane_instance(&mut random, 150, round % 2 == 0, [0.1, 0.4, 0.9][round / 2]);
        let mut tour = random_solution(&mut random, &instance).tour;
        with_turn(instance, move |data, turn| {
            let packed = priced_pack::pack_better_way(data, tour, turn);
            let (mut blocked, error) = (
                BlockedTour::new(data, &packed, turn),
                0.005 * data.instance.trip(&packed.solution).profit,
            );
            tour = packed.solution.tour;
            // Rounding to whole items may cost one, of a profit up to 22.
            assert!(packed.score.objective > best_objective(data.instance, &tour) - 22.0);
            for _ in 0..80 {
                let first = 1 + turn.random().below(120);
                let last = first + 1 + turn.random().below(25);
                let touched = &[first - 1, first, last, last + 1].map(|position| tour[position]);
                tour[first..=last].reverse();
                // The array may begin anywhere.
                let (mut cities, home) = (tour.clone(), turn.random().below(150));
                cities.rotate_right(home);
                let changed = ChangedTour {
                    cities: &cities,
                    home,
                    touched,
                };
                assert!(!blocked.accepts(data, changed, f64::INFINITY, turn));
                assert!(blocked.accepts(data, changed, f64::NEG_INFINITY, turn));
            }
            let (value, packed) = (blocked.value, blocked.pack(data, tour, turn));
            let best = best_objective(data.instance, &packed.solution.tour);
            assert!(
                (value - best).abs() < error,
                "round {round}: {value} for {best}"
            );
            assert!(packed.score.objective > best - 22.0, "round {round}");
        });
    }
}

#[test]
fn a_policy_packing_fits_on_instances_of_every_kind() {
    let mut random = Random::new(2);
    for cities in (1..40).cycle().take(120) {
        let instance = random_instance(&mut random, cities);
        let tour = random_solution(&mut random, &instance).tour;
        with_turn(instance, move |data, turn| {
            let mut surrogate = policy_pack::fitted(data, &tour);
            let packed = priced_pack::pack_by(data, tour, &mut surrogate, turn);
            assert_eq!(data.instance.check(&packed.solution), Ok(()));
            assert!(packed.multiplier.is_finite());
        });
    }
}

#[test]
fn a_relaxed_packing_fits_on_instances_of_every_kind() {
    let mut random = Random::new(3);
    let (solved, count) = std::sync::mpsc::channel();
    for cities in (1..40).cycle().take(200) {
        let instance = random_instance(&mut random, cities);
        let tour = random_solution(&mut random, &instance).tour;
        let (solved, has_weights) = (
            solved.clone(),
            instance.capacity() > 0.0 && instance.items().len() > 2,
        );
        with_turn(instance, move |data, turn| {
            let packed = priced_pack::pack(data, tour, turn);
            let start = packed.solution;
            let (scales, penalties) = Scales::of(data, &start, packed.multiplier);
            let current = PenalisedSolution::new(data.instance, &start, penalties, false);
            let relaxed = relaxed_pack::relax(data, &current, scales.time, false, turn);
            solved.send((has_weights, relaxed.is_some())).unwrap();
            if let Some(relaxed) = relaxed {
                let picked = relaxed.picked;
                assert_eq!(data.instance.check(&Solution { picked, ..start }), Ok(()));
                assert!(
                    relaxed.multiplier >= 0.0
                        && relaxed.time_prices.iter().all(|&price| price > 0.0)
                );
            }
        });
    }
    // The method may break down, but seldom where there is something to pack.
    let packable = Vec::from_iter(count.try_iter().filter(|&(has_weights, _)| has_weights));
    let solved = packable.iter().filter(|&&(_, solved)| solved).count();
    assert!(
        solved > 100 && 10 * solved >= 9 * packable.len(),
        "{solved}"
    );
}
