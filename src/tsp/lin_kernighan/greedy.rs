//! The first tour: short edges, as long as they extend a path. Starts should differ in shape and not
//! only in detail, so the edges come in one of two random orders.

use crate::engine::Random;
use crate::thief::Distances;
use crate::tsp::neighbours::Neighbours;

/// Each edge is lengthened by a random share up to this.
const GREEDY_NOISE: f64 = 0.3;
const NO_CITY: u32 = u32::MAX;
/// Bounds the work of joining paths where nearly every city is one, as when all share a point.
const ENDS_SEARCHED: usize = 2000;

/// Disjoint paths that cover all cities.
struct Paths {
    links: Vec<[u32; 2]>,
    /// For the end of a path, its other end.
    other_end: Vec<u32>,
}

impl Paths {
    fn new(cities: usize) -> Self {
        Self {
            links: vec![[NO_CITY; 2]; cities],
            other_end: (0..cities as u32).collect(),
        }
    }

    fn tour(&self, distances: &Distances, random: &mut Random) -> Vec<u32> {
        let ends = (0..self.links.len() as u32).filter(|&city| self.is_end(city));
        let ends = ends.map(|end| [end, self.other_end[end as usize]]);
        join(
            ends.filter(|[end, other]| end <= other).collect(),
            &self.links,
            distances,
            random,
        )
    }

    fn is_end(&self, city: u32) -> bool {
        self.links[city as usize][1] == NO_CITY
    }

    /// Adds the edge if it makes one path of two, and returns whether it did.
    fn link(&mut self, a: u32, b: u32) -> bool {
        let (far_a, far_b) = (self.other_end[a as usize], self.other_end[b as usize]);
        let joins = self.is_end(a) && self.is_end(b) && far_a != b;
        if joins {
            for (from, to) in [(a, b), (b, a)] {
                let slots = &mut self.links[from as usize];
                slots[usize::from(slots[0] != NO_CITY)] = to;
            }
            self.other_end[far_a as usize] = far_b;
            self.other_end[far_b as usize] = far_a;
        }
        joins
    }

    /// The greedy heuristic.
    fn link_shortest_first(&mut self, neighbours: &Neighbours, random: &mut Random) {
        let mut edges = Vec::new();
        for city in 0..self.links.len() as u32 {
            for other in neighbours.of(city) {
                if city < other.city
                    || neighbours
                        .of(other.city)
                        .iter()
                        .all(|back| back.city != city)
                {
                    let noisy = other.distance * (1.0 + GREEDY_NOISE * random.unit());
                    edges.push(((noisy as f32).to_bits(), city, other.city));
                }
            }
        }
        edges.sort_unstable();
        for (_, a, b) in edges {
            self.link(a, b);
        }
    }

    /// Quick-Borůvka: a line sweeps twice over the map, and each city takes its shortest free edge.
    fn link_in_sweeps(
        &mut self,
        points: &[[f64; 2]],
        neighbours: &Neighbours,
        random: &mut Random,
    ) {
        let direction = [random.unit() - 0.5, random.unit() - 0.5];
        let reached = |&city: &u32| {
            points[city as usize][0] * direction[0] + points[city as usize][1] * direction[1]
        };
        let mut cities: Vec<u32> = (0..points.len() as u32).collect();
        cities.sort_by(|a, b| reached(a).total_cmp(&reached(b)));
        for &city in cities.iter().chain(&cities) {
            neighbours
                .of(city)
                .iter()
                .any(|other| self.link(city, other.city));
        }
    }
}

/// From home.
pub(crate) fn tour(
    distances: &Distances,
    neighbours: &Neighbours,
    random: &mut Random,
) -> Vec<u32> {
    let mut paths = Paths::new(distances.cities());
    match distances.points() {
        Some(points) if random.chance(0.5) => paths.link_in_sweeps(points, neighbours, random),
        _ => paths.link_shortest_first(neighbours, random),
    }
    paths.tour(distances, random)
}

/// Walks each path, then goes on to the nearest end of another.
fn join(
    mut paths: Vec<[u32; 2]>,
    links: &[[u32; 2]],
    distances: &Distances,
    random: &mut Random,
) -> Vec<u32> {
    let mut tour = Vec::with_capacity(links.len());
    let mut next = Some((random.below(paths.len()), 0));
    while let Some((path, end)) = next {
        let (mut previous, mut city) = (NO_CITY, paths.swap_remove(path)[end]);
        while city != NO_CITY {
            tour.push(city);
            let [first, second] = links[city as usize];
            (previous, city) = (city, if first == previous { second } else { first });
        }
        let gap = |&(path, end): &(usize, usize)| {
            distances.between(previous as usize, paths[path][end] as usize)
        };
        let ends = (0..paths.len())
            .flat_map(|path| [(path, 0), (path, 1)])
            .take(ENDS_SEARCHED);
        next = ends
            .map(|end| (gap(&end), end))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, end)| end);
    }
    let home = tour.iter().position(|&city| city == 0).unwrap_or(0);
    tour.rotate_left(home);
    tour
}
