//! The tours that windows are drawn around.

use std::collections::BTreeSet;

use super::Stream;
use crate::thief::{Distances, Instance};
use crate::tsp::lin_kernighan::short_tour;

/// A tour that windows are drawn around.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TourKind {
    /// Chained Lin-Kernighan's.
    Shortest,
    /// Nearest neighbour from home.
    Nearest,
    /// A random order.
    Random,
}

impl TourKind {
    /// As `--tour` spells it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Shortest => "shortest",
            Self::Nearest => "nearest",
            Self::Random => "random",
        }
    }

    /// The kind that `--tour` calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Shortest, Self::Nearest, Self::Random];
        all.into_iter().find(|kind| kind.name() == name)
    }

    /// Such a tour through all cities of `instance`, from home.
    pub fn tour(self, instance: &Instance, seed: u64) -> Vec<u32> {
        let distances = instance.distances();
        let (cities, mut random) = (distances.cities(), Stream::Tour.of(seed));
        match self {
            Self::Shortest => {
                let kicks = (20 * cities as u64).clamp(2_000, 50_000);
                short_tour(distances, kicks, &mut random)
            }
            Self::Nearest => match distances {
                Distances::Plane { points, .. } => nearest_in_plane(points),
                _ => nearest_by(cities, |from, to| distances.between(from, to)),
            },
            Self::Random => {
                let mut tour: Vec<u32> = (0..cities as u32).collect();
                random.shuffle(&mut tour[1..]);
                tour
            }
        }
    }
}

/// Always on to the nearest city left; of several, to the one with the lowest number.
fn nearest_by(cities: usize, distance: impl Fn(usize, usize) -> f64) -> Vec<u32> {
    let mut tour: Vec<u32> = (0..cities as u32).collect();
    for next in 1..cities {
        let rank = |at: usize| {
            (
                distance(tour[next - 1] as usize, tour[at] as usize),
                tour[at],
            )
        };
        let nearer = |best: usize, at: usize| if rank(at) < rank(best) { at } else { best };
        let nearest = (next..cities).fold(next, nearer);
        tour.swap(next, nearest);
    }
    tour
}

/// [`nearest_by`] the straight-line distance. It looks left and right from where it stands, until
/// the gap in x alone is more than the best distance so far.
pub(super) fn nearest_in_plane(points: &[[f64; 2]]) -> Vec<u32> {
    let mut by_x: Vec<_> = points.iter().copied().zip(0..).collect();
    by_x.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]));
    let mut left: BTreeSet<usize> = (0..points.len()).collect();
    let mut next = by_x.iter().position(|&(_, city)| city == 0);
    let mut tour = Vec::with_capacity(points.len());
    while let Some(here) = next.take() {
        let ([x, y], city) = by_x[here];
        tour.push(city);
        left.remove(&here);
        let mut best = (f64::INFINITY, u32::MAX);
        let mut look_at = |&there: &usize| {
            let (point, city) = by_x[there];
            let (dx, dy) = (point[0] - x, point[1] - y);
            if (dx * dx + dy * dy, city) < best {
                (best, next) = ((dx * dx + dy * dy, city), Some(there));
            }
            dx * dx <= best.0
        };
        left.range(..here).rev().all(&mut look_at);
        left.range(here..).all(&mut look_at);
    }
    tour
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Random;

    #[test]
    fn the_sweep_gives_the_tour_of_a_full_scan() {
        let mut random = Random::new(1);
        // The small squares force ties and shared points.
        for (cities, side) in [(1, 5), (2, 1), (40, 1), (200, 8), (400, 1000)] {
            let mut point = |_| [(); 2].map(|()| random.below(side) as f64);
            let points: Vec<_> = (0..cities).map(&mut point).collect();
            let squared = |a: usize, b: usize| {
                let [dx, dy] = [0, 1].map(|axis| points[a][axis] - points[b][axis]);
                dx * dx + dy * dy
            };
            assert_eq!(nearest_in_plane(&points), nearest_by(cities, squared));
        }
    }
}
