//! Edition 1 of the paper's benchmark: fixed reference tours, and windows from a fixed seed.

use super::tour::short_tour;
use crate::generate::Stream;
use crate::generate::benchmark::is_type_b;
use crate::generate::tours::nearest_in_plane;

/// What the edition's files say of themselves.
pub(crate) const TITLE: &str = "Skerry's TTPTW benchmark, edition 1";
/// The seed of the windows and of the tours.
pub(crate) const SEED: u64 = 1;

const KICKS_PER_CITY: usize = 20;
/// The maps, by their numbers of cities, on which the builder's tour is reversed. Windows depend on
/// the direction, and this gives the four smallest maps that of TSPLIB's optimal tours.
const REVERSED: [usize; 4] = [100, 150, 225, 1000];

/// The tour that the windows of `alias` are drawn around, on the `points` of its base.
pub(crate) fn reference_tour(alias: &str, points: &[[f64; 2]]) -> Vec<u32> {
    if is_type_b(alias) {
        return nearest_in_plane(points);
    }
    let kicks = KICKS_PER_CITY * points.len();
    let mut tour = short_tour(points, kicks, &mut Stream::Tour.of(SEED));
    if REVERSED.contains(&points.len()) {
        tour[1..].reverse();
    }
    tour
}

#[cfg(test)]
mod tests {
    use std::path::PathBuf;

    use super::*;
    use crate::formats::solution::read_tour;
    use crate::thief::{Distances, Instance, Rounding};

    /// `docs/generators.md` compares these lengths with the optima.
    #[test]
    #[ignore = "needs SKERRY_DATA"]
    fn the_tours_have_the_documented_lengths_and_directions() {
        let data = PathBuf::from(std::env::var_os("SKERRY_DATA").unwrap());
        for (base, expected, optimal_tour) in [
            ("ttp/eil51_n50", 426.0, Some("eil51.opt")),
            ("ttp/kroC100_n99", 20_749.0, Some("kroC100.opt")),
            ("ttp/ch150_n149", 6_528.0, Some("ch150.opt")),
            ("ttp/tsp225_n224", 3_916.0, Some("tsp225.opt")),
            ("ttp-more/rat575_n574", 6_796.0, None),
            ("ttp/dsj1000_n999", 18_668_886.0, None),
        ] {
            let file = data.join(format!("{base}_bounded-strongly-corr_01.ttp"));
            let instance = Instance::read(file).unwrap();
            let Distances::Plane { points, .. } = instance.distances() else {
                panic!("{base} has no points")
            };
            let tour = reference_tour("A", points);
            // TSPLIB rounds up on dsj1000 alone.
            let rounding = match points.len() {
                1000 => Rounding::Up,
                _ => Rounding::Nearest,
            };
            let legs = tour.iter().zip(tour.iter().cycle().skip(1));
            let length: f64 = legs
                .map(|(&a, &b)| rounding.distance(points[a as usize], points[b as usize]))
                .sum();
            assert_eq!(length, expected, "{base}");
            if let Some(name) = optimal_tour {
                let file = data.join(format!("tours/{name}.tour"));
                let optimal = read_tour(&file, points.len()).unwrap();
                let is_shared = |leg: &&[u32]| optimal.windows(2).any(|other| other == *leg);
                let shared = tour.windows(2).filter(is_shared).count();
                assert!(shared > points.len() * 9 / 10, "{base}");
            }
        }
    }
}
