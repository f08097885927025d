//! Removes missing arcs from a tour by random rotations (Pósa, 1976). The graph is symmetric.

use crate::engine::Random;
use crate::thief::Instance;

/// Up to `steps` times, joins one end of a missing arc to a random city that it can reach, by a 2-opt
/// move. That removes the arc or moves it elsewhere. Returns the steps made.
pub(crate) fn rotate(
    instance: &Instance,
    tour: &mut [u32],
    steps: usize,
    random: &mut Random,
) -> usize {
    let cities = tour.len();
    for step in 0..steps {
        let origin = random.below(cities);
        let ends = |at: usize| [tour[at], tour[(at + 1) % cities]];
        let legs = || (origin..cities).chain(0..origin);
        let is_missing = |&at: &usize| !instance.has_arc(ends(at)[0], ends(at)[1]);
        let Some(missing) = legs().find(is_missing) else {
            return step;
        };
        // A 2-opt move joins the starts of two legs, and their ends.
        let side = random.below(2);
        let end = |at: usize| ends(at)[side];
        let reached = Vec::from_iter(
            legs().filter(|&at| at != missing && instance.has_arc(end(missing), end(at))),
        );
        if let Some(&other) = reached.get(random.below(reached.len().max(1))) {
            tour[missing.min(other) + 1..=missing.max(other)].reverse();
        }
    }
    steps
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::thief::testing::random_solution;
    use crate::thief::{Distances, Parts, Window};

    #[test]
    fn it_finds_a_round_trip_where_each_city_has_six_arcs() {
        let is_arc =
            |cell: usize| [1, 7, 20, 80, 93, 99].contains(&(cell / 100).abs_diff(cell % 100));
        let entries = (0..10_000).map(|cell| if is_arc(cell) { 1.0 } else { f64::INFINITY });
        let instance = Instance::new(Parts {
            distances: Distances::Matrix {
                cities: 100,
                entries: entries.collect(),
            },
            windows: vec![Window::ALWAYS; 100],
            ..Parts::default()
        });
        let mut random = Random::new(1);
        let mut solution = random_solution(&mut random, &instance);
        assert!(instance.trip(&solution).missing_arcs.len() > 50);
        assert!(rotate(&instance, &mut solution.tour, 20_000, &mut random) < 20_000);
        assert_eq!(instance.trip(&solution).missing_arcs, []);
    }
}
