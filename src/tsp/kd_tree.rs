//! A k-d tree that finds, in one descent, a point's nearest neighbours and its nearest in each
//! quadrant. The spatial-index crates answer only the first question.

const LEAF: usize = 8;

/// A squared distance and a city.
type Hit = (f64, u32);

pub(super) struct KdTree<'a> {
    points: &'a [[f64; 2]],
    /// Every node is a range of this, which its children halve.
    cities: Vec<u32>,
    /// Lower and upper corner of each node; node `i` has the children `2i` and `2i + 1`.
    boxes: Vec<[[f64; 2]; 2]>,
}

/// The closest hits so far, in rising order.
struct Closest {
    hits: Vec<Hit>,
    wanted: usize,
    reach: f64,
}

impl Closest {
    fn new(wanted: usize) -> Self {
        Self {
            hits: Vec::with_capacity(wanted + 1),
            wanted,
            reach: f64::INFINITY,
        }
    }

    fn consider(&mut self, hit: Hit) {
        if hit.0 < self.reach {
            self.hits
                .insert(self.hits.partition_point(|kept| kept.0 <= hit.0), hit);
            self.hits.truncate(self.wanted);
            if let Some(farthest) = self.hits.get(self.wanted - 1) {
                self.reach = farthest.0;
            }
        }
    }
}

struct Query<F> {
    /// A factor of at least 1 on the squared distance to a city.
    stretch: F,
    city: u32,
    at: [f64; 2],
    overall: Closest,
    quadrants: [Closest; 4],
}

/// Which quadrants a box with these corner offsets touches. Each half-axis belongs to one quadrant.
fn touched(low: [f64; 2], high: [f64; 2]) -> [bool; 4] {
    [
        high[0] > 0.0 && high[1] >= 0.0,
        low[0] <= 0.0 && high[1] > 0.0,
        low[0] < 0.0 && low[1] <= 0.0,
        high[0] >= 0.0 && low[1] < 0.0,
    ]
}

impl<'a> KdTree<'a> {
    pub(super) fn new(points: &'a [[f64; 2]]) -> Self {
        let nodes = 2 * points.len().div_ceil(LEAF).next_power_of_two();
        let mut tree = Self {
            points,
            cities: (0..points.len() as u32).collect(),
            boxes: vec![[[0.0; 2]; 2]; nodes],
        };
        tree.split(1, 0, points.len());
        tree
    }

    fn split(&mut self, node: usize, start: usize, end: usize) {
        let (points, cities) = (self.points, &mut self.cities[start..end]);
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for point in cities.iter().map(|&city| points[city as usize]) {
            low = [low[0].min(point[0]), low[1].min(point[1])];
            high = [high[0].max(point[0]), high[1].max(point[1])];
        }
        self.boxes[node] = [low, high];
        let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
        let order = |a: &u32, b: &u32| {
            points[*a as usize][axis]
                .total_cmp(&points[*b as usize][axis])
                .then(a.cmp(b))
        };
        if cities.len() <= LEAF {
            // Selection leaves an order that the standard library does not promise to keep.
            cities.sort_unstable();
            return;
        }
        let half = cities.len() / 2;
        cities.select_nth_unstable_by(half, order);
        self.split(2 * node, start, start + half);
        self.split(2 * node + 1, start + half, end);
    }

    /// Up to `count` other cities: the `per_quadrant` nearest of each quadrant, then the nearest of all.
    /// Each squared distance counts `stretch(other)` times, which is at least once.
    pub(super) fn around(
        &self,
        city: u32,
        count: usize,
        per_quadrant: usize,
        stretch: impl Fn(u32) -> f64,
    ) -> Vec<u32> {
        let quadrants = std::array::from_fn(|_| Closest::new(per_quadrant));
        let mut query = Query {
            stretch,
            city,
            at: self.points[city as usize],
            overall: Closest::new(count),
            quadrants,
        };
        self.descend(1, 0, self.cities.len(), &mut query);
        let mut found = Vec::with_capacity(count);
        for &(_, other) in query
            .quadrants
            .iter()
            .chain([&query.overall])
            .flat_map(|closest| &closest.hits)
        {
            if found.len() < count && !found.contains(&other) {
                found.push(other);
            }
        }
        found
    }

    /// The squared distance from `at` to a node's box, and the quadrants that the box touches.
    fn view(&self, node: usize, at: [f64; 2]) -> (f64, [bool; 4]) {
        let [low, high] = self.boxes[node].map(|corner| [corner[0] - at[0], corner[1] - at[1]]);
        let gap = [0, 1].map(|axis| low[axis].max(-high[axis]).max(0.0));
        (gap[0] * gap[0] + gap[1] * gap[1], touched(low, high))
    }

    fn descend(
        &self,
        node: usize,
        start: usize,
        end: usize,
        query: &mut Query<impl Fn(u32) -> f64>,
    ) {
        if end - start <= LEAF {
            for &other in self.cities[start..end]
                .iter()
                .filter(|&&other| other != query.city)
            {
                let offset = [0, 1].map(|axis| self.points[other as usize][axis] - query.at[axis]);
                let squared = offset[0] * offset[0] + offset[1] * offset[1];
                let hit = (squared * (query.stretch)(other), other);
                query.overall.consider(hit);
                if let Some(quadrant) = touched(offset, offset).iter().position(|&inside| inside) {
                    query.quadrants[quadrant].consider(hit);
                }
            }
            return;
        }
        let middle = start + (end - start) / 2;
        let mut children = [(2 * node, start, middle), (2 * node + 1, middle, end)]
            .map(|child| (self.view(child.0, query.at), child));
        if children[1].0.0 < children[0].0.0 {
            children.swap(0, 1);
        }
        for ((gap, touches), (child, start, end)) in children {
            let wanted_by =
                |quadrant: usize| touches[quadrant] && gap < query.quadrants[quadrant].reach;
            if gap < query.overall.reach || (0..4).any(wanted_by) {
                self.descend(child, start, end, query);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Random;

    #[test]
    fn the_tree_finds_what_a_full_scan_finds() {
        let mut random = Random::new(1);
        for cities in [1, 2, 9, 17, 65, 300] {
            let points: Vec<_> = (0..cities)
                .map(|_| [random.unit(), random.unit().powi(4)])
                .collect();
            let tree = KdTree::new(&points);
            for city in 0..cities {
                let offset = |other: u32| {
                    [0, 1].map(|axis| points[other as usize][axis] - points[city as usize][axis])
                };
                let squared = |other: u32| offset(other).iter().map(|x| x * x).sum::<f64>();
                let mut others: Vec<u32> = (0..cities).filter(|&other| other != city).collect();
                others.sort_by(|&a, &b| squared(a).total_cmp(&squared(b)));
                let mut expected = Vec::new();
                for signs in [[true, true], [false, true], [false, false], [true, false]] {
                    expected.extend(
                        others
                            .iter()
                            .filter(|&&other| offset(other).map(|x| x > 0.0) == signs)
                            .take(2),
                    );
                }
                others.retain(|other| !expected.contains(other));
                expected.extend(others.iter().take(10 - expected.len()));
                assert_eq!(tree.around(city, 10, 2, |_| 1.0), expected);
            }
        }
    }
}
