//! For each city, the few others that a good tour is likely to join it to.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::kd_tree::KdTree;
use crate::engine::Turn;
use crate::thief::{Distances, Instance, Solution, Window};

const PER_CITY: usize = 10;
/// Without these, the cities of a cluster would know of no way out of it.
const PER_QUADRANT: usize = 2;
/// The same for a matrix, which has no quadrants.
const EXITS: usize = 4;
/// A cluster ends where the next city is this many times as far.
const CLUSTER_GAP: f64 = 3.0;
/// The squared distance between cities whose windows lie apart counts this many times.
const MAX_STRETCH: f64 = 20.0;

/// The search for visited neighbours goes through the lists of at most this many cities.
const MAX_SEARCHED: usize = 300;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Neighbour {
    pub(crate) city: u32,
    /// From the neighbour to the city whose list this is.
    pub(crate) distance: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Neighbours {
    each: usize,
    lists: Vec<Neighbour>,
    symmetric: bool,
}

impl Neighbours {
    pub(crate) fn new(distances: &Distances) -> Self {
        Self::until(distances, |_, _| 1.0, || false)
    }

    /// Once `is_too_late`, the remaining cities get the next ones in the file.
    /// Cities are ranked by their squared distance times `stretch`, which is at least 1.
    fn until(
        distances: &Distances,
        stretch: impl Fn(usize, usize) -> f64,
        is_too_late: impl Fn() -> bool,
    ) -> Self {
        let mut is_hurried = false;
        let cities = distances.cities();
        let each = PER_CITY.min(cities - 1);
        let tree = distances.points().map(KdTree::new);
        let mut lists = Vec::with_capacity(cities * each);
        for city in 0..cities {
            is_hurried = is_hurried || city % 256 == 255 && is_too_late();
            let found = match &tree {
                _ if is_hurried => (1..=each)
                    .map(|next| ((city + next) % cities) as u32)
                    .collect(),
                Some(tree) => tree.around(city as u32, PER_CITY, PER_QUADRANT, |other| {
                    stretch(city, other as usize)
                }),
                None => nearest_in_matrix(
                    cities,
                    |from, to| distances.between(from, to) * stretch(from, to).sqrt(),
                    city,
                    each,
                ),
            };
            let neighbour = |&other: &u32| Neighbour {
                city: other,
                distance: distances.between(other as usize, city),
            };
            lists.extend(found.iter().map(neighbour));
            lists[city * each..].sort_by(|a, b| a.distance.total_cmp(&b.distance));
        }
        Self {
            each,
            lists,
            symmetric: distances.is_symmetric(),
        }
    }

    /// The lists for the instance's own distances, built once for all islands.
    pub(crate) fn shared(instance: &Instance, turn: &Turn<'_, Solution>) -> Arc<Self> {
        // A list that reaches out of a cluster must not do so by a forbidden arc. Where most cities may
        // be skipped, the few that suit a stop's hour matter more than the nearest.
        let by_windows = stretch_by(instance.relative_windows());
        let minds_windows = instance.has_optional_stops() && instance.has_city_windows();
        let stretch = |from: usize, to: usize| match instance.prohibitive_distance() {
            limit if limit.is_finite() && instance.distance(from as u32, to as u32) >= limit => {
                f64::INFINITY
            }
            _ if minds_windows && from != 0 && to != 0 => by_windows(from, to),
            _ => 1.0,
        };
        turn.shared(0, || {
            Self::until(instance.distances(), stretch, || turn.is_out_of_time())
        })
    }

    /// Lists that prefer cities whose windows overlap, since a punctual tour seldom joins others.
    pub(crate) fn with_windows(
        distances: &Distances,
        windows: &[Window],
        is_too_late: impl Fn() -> bool,
    ) -> Self {
        Self::until(distances, stretch_by(windows), is_too_late)
    }

    /// Lists of the stops of `tour` that name only its stops. Each keeps its visited neighbours, and
    /// is filled up by a breadth-first search. None if the tour visits every city.
    pub(crate) fn among(&self, distances: &Distances, tour: &[u32]) -> Option<Arc<Self>> {
        let (cities, each) = (distances.cities(), self.each.min(tour.len() - 1));
        if tour.len() == cities {
            return None;
        }
        let (mut is_stop, mut met_by) = (vec![false; cities], vec![u32::MAX; cities]);
        tour.iter().for_each(|&city| is_stop[city as usize] = true);
        let (mut lists, mut queue) = (vec![Neighbour::default(); cities * each], Vec::new());
        for (at, &city) in tour.iter().enumerate() {
            let mut is_new =
                |other: &u32| std::mem::replace(&mut met_by[*other as usize], city) != city;
            let (mut found, mut searched) = (Vec::new(), 0);
            queue.clear();
            queue.extend([city].into_iter().filter(&mut is_new));
            while found.len() < each && searched < queue.len().min(MAX_SEARCHED) {
                for other in self
                    .of(queue[searched])
                    .iter()
                    .map(|it| it.city)
                    .filter(&mut is_new)
                {
                    queue.push(other);
                    found.extend(is_stop[other as usize].then_some(other));
                }
                searched += 1;
            }
            let following = tour[at..].iter().chain(tour).copied().filter(&mut is_new);
            let list = &mut lists[city as usize * each..][..each];
            for (slot, other) in list.iter_mut().zip(found.into_iter().chain(following)) {
                (slot.city, slot.distance) =
                    (other, distances.between(other as usize, city as usize));
            }
            list.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        }
        Some(Arc::new(Self {
            each,
            lists,
            ..*self
        }))
    }

    /// Nearest first.
    #[inline]
    pub(crate) fn of(&self, city: u32) -> &[Neighbour] {
        &self.lists[city as usize * self.each..][..self.each]
    }

    /// Whether every distance is the same both ways, so that reversing a stretch keeps its length.
    pub(crate) fn is_symmetric(&self) -> bool {
        self.symmetric
    }
}

/// A factor of at least 1 on the squared distance between two cities, which grows as the overlap of their
/// `windows` falls below a third of the narrower one.
fn stretch_by(windows: &[Window]) -> impl Fn(usize, usize) -> f64 {
    let ends = windows
        .iter()
        .flat_map(|window| [window.earliest, window.latest]);
    let horizon = 1.01 * ends.filter(|end| end.is_finite()).fold(1e-100, f64::max);
    move |a, b| {
        let [a, b] = [a, b].map(|city| (windows[city].earliest, windows[city].latest.min(horizon)));
        let overlap = a.1.min(b.1) - a.0.max(b.0);
        let narrower = (a.1 - a.0).min(b.1 - b.0).max(1e-100);
        (narrower / (3.0 * overlap).max(1e-200)).clamp(1.0, MAX_STRETCH)
    }
}

/// The nearest cities. If a cluster would fill the list, some places go to the clusters around it.
fn nearest_in_matrix(
    cities: usize,
    between: impl Fn(usize, usize) -> f64,
    city: usize,
    count: usize,
) -> Vec<u32> {
    // Ties go to the cities that follow this one, so that those at one place do not all list the same.
    let others = (1..cities).map(|next| (city + next) % cities);
    let mut others = Vec::from_iter(
        others
            .enumerate()
            .map(|(tie, other)| (between(other, city), tie, other)),
    );
    let order =
        |a: &(f64, usize, usize), b: &(f64, usize, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    if count < others.len() {
        others.select_nth_unstable_by(count, order);
    }
    let nearest = &mut others[..count];
    nearest.sort_unstable_by(order);
    let mut radius = nearest
        .get(count.saturating_sub(EXITS + 1))
        .map_or(0.0, |near| near.0);
    loop {
        let within = others
            .iter()
            .map(|other| other.0)
            .filter(|&distance| distance <= CLUSTER_GAP * radius);
        match within.fold(radius, f64::max) {
            wider if wider > radius => radius = wider,
            _ => break,
        }
    }
    let mut outside = Vec::from_iter(
        others
            .iter()
            .copied()
            .filter(|other| other.0 > radius && other.0.is_finite()),
    );
    let mut exits = Vec::new();
    while exits.len() < EXITS
        && let Some((distance, _, exit)) = outside.iter().copied().min_by(order)
    {
        exits.push(exit as u32);
        outside.retain(|other| CLUSTER_GAP * between(other.2, exit) > distance && other.2 != exit);
    }
    let inside = others[..count]
        .iter()
        .map(|other| other.2 as u32)
        .filter(|other| !exits.contains(other));
    let mut found = Vec::from_iter(inside.take(count - exits.len()));
    found.extend(exits);
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_reaches_out_of_a_cluster_that_could_fill_it() {
        // Six places on a line, 100 apart, with 15 cities each.
        let place = |city: usize| (city % 6) as f64 * 100.0;
        let entries = (0..90 * 90).map(|cell| (place(cell / 90) - place(cell % 90)).abs());
        let neighbours = Neighbours::new(&Distances::Matrix {
            cities: 90,
            entries: entries.collect(),
        });
        let distances = |city| Vec::from_iter(neighbours.of(city).iter().map(|near| near.distance));
        assert_eq!(
            distances(2),
            [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 100.0, 100.0, 200.0, 200.0]
        );
        assert_ne!(neighbours.of(2)[0].city, neighbours.of(14)[0].city);
    }
}
