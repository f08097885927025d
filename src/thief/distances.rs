//! Distances between cities, from coordinates or from a matrix.

use std::sync::Arc;

use super::Metric;

/// Up to this many cities, distances that need trigonometry are kept in a table (8 MB).
const LARGEST_TABLE: usize = 1000;

/// How a straight-line distance is rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    /// `CEIL_2D`
    Up,
    /// `EUC_2D`
    Nearest,
    /// `EXACT_2D`
    Exact,
}

#[derive(Clone, Debug, PartialEq)]
// A tag of its own is quicker to match than one folded into a field.
#[repr(u8)]
pub(crate) enum Distances {
    Plane {
        points: Vec<[f64; 2]>,
        rounding: Rounding,
    },
    /// Row by row; it may be asymmetric. A missing arc is infinite.
    Matrix { cities: usize, entries: Arc<[f64]> },
    /// The rarer metrics, kept out of the way of the two above.
    Other(Arc<Coordinates>),
}

#[derive(Debug, PartialEq)]
pub(crate) struct Coordinates {
    metric: Metric,
    given: Vec<f64>,
    prepared: Vec<[f64; 3]>,
    map: Option<Vec<[f64; 2]>>,
    /// Row by row, or empty.
    table: Vec<f64>,
}

impl Coordinates {
    fn new(metric: Metric, given: Vec<f64>) -> Self {
        let cities = given.chunks_exact(metric.dimensions());
        let prepared: Vec<_> = cities.map(|city| metric.prepare(city)).collect();
        let (cities, map) = (prepared.len(), metric.map(&prepared));
        let mut all = Self {
            metric,
            given,
            prepared,
            map,
            table: Vec::new(),
        };
        if matches!(metric, Metric::Geo | Metric::GreatCircle) && cities <= LARGEST_TABLE {
            all.table = (0..cities * cities)
                .map(|at| all.between(at / cities, at % cities))
                .collect();
        }
        all
    }

    #[cold]
    #[inline(never)]
    fn between(&self, from: usize, to: usize) -> f64 {
        match self.table.get(from * self.prepared.len() + to) {
            Some(&distance) => distance,
            None if from == to => 0.0,
            None => self.metric.distance(self.prepared[from], self.prepared[to]),
        }
    }
}

impl Rounding {
    #[inline(always)]
    pub(crate) fn distance(self, from: [f64; 2], to: [f64; 2]) -> f64 {
        let (dx, dy) = (from[0] - to[0], from[1] - to[1]);
        let straight = (dx * dx + dy * dy).sqrt();
        // The baseline x86-64 has no rounding instruction, and `ceil` would be a call.
        match self {
            Self::Exact => straight,
            Self::Nearest => (straight + 0.5) as i64 as f64,
            Self::Up => {
                const NO_FRACTION: f64 = (1u64 << 52) as f64;
                let nearest = (straight + NO_FRACTION) - NO_FRACTION;
                nearest + if nearest < straight { 1.0 } else { 0.0 }
            }
        }
    }
}

impl Distances {
    /// The matrix with these `entries`, row by row. Their number is a square.
    pub(crate) fn of_square(entries: Vec<f64>) -> Self {
        let (cities, entries) = (entries.len().isqrt(), entries.into());
        Self::Matrix { cities, entries }
    }

    /// `values` holds each city's coordinates in turn.
    pub(crate) fn from_coordinates(metric: Metric, values: Vec<f64>) -> Self {
        let rounding = match metric {
            Metric::Ceil2d => Rounding::Up,
            Metric::Euc2d => Rounding::Nearest,
            Metric::Exact2d => Rounding::Exact,
            _ => return Self::Other(Arc::new(Coordinates::new(metric, values))),
        };
        Self::Plane {
            points: values.as_chunks().0.to_vec(),
            rounding,
        }
    }

    /// The distances among `cities`, which are numbered afresh.
    pub(crate) fn among(&self, cities: &[u32]) -> Self {
        let cities = cities.iter().map(|&city| city as usize);
        let Some(metric) = self.metric() else {
            let row = |from| cities.clone().map(move |to| self.between(from, to));
            return Self::of_square(cities.clone().flat_map(row).collect());
        };
        let of_city = |city| &self.values()[city * metric.dimensions()..][..metric.dimensions()];
        Self::from_coordinates(metric, cities.flat_map(of_city).copied().collect())
    }

    /// None for a matrix.
    pub(crate) fn metric(&self) -> Option<Metric> {
        match self {
            Self::Plane { rounding, .. } => Some(match rounding {
                Rounding::Up => Metric::Ceil2d,
                Rounding::Nearest => Metric::Euc2d,
                Rounding::Exact => Metric::Exact2d,
            }),
            Self::Matrix { .. } => None,
            Self::Other(coordinates) => Some(coordinates.metric),
        }
    }

    /// The `EDGE_WEIGHT_TYPE`.
    pub(crate) fn keyword(&self) -> &'static str {
        self.metric().map_or("EXPLICIT", Metric::keyword)
    }

    /// Each city's coordinates in turn, or the matrix row by row.
    pub(crate) fn values(&self) -> &[f64] {
        match self {
            Self::Plane { points, .. } => points.as_flattened(),
            Self::Matrix { entries, .. } => entries,
            Self::Other(coordinates) => &coordinates.given,
        }
    }

    pub(crate) fn cities(&self) -> usize {
        match self {
            Self::Plane { points, .. } => points.len(),
            Self::Matrix { cities, .. } => *cities,
            Self::Other(coordinates) => coordinates.prepared.len(),
        }
    }

    #[inline(always)]
    pub(crate) fn between(&self, from: usize, to: usize) -> f64 {
        match self {
            Self::Plane { points, rounding } => rounding.distance(points[from], points[to]),
            Self::Matrix { cities, entries } => entries[from * cities + to],
            Self::Other(coordinates) => coordinates.between(from, to),
        }
    }

    /// The cities on a plane on which near ones are near, for maps and neighbour lists. Only for
    /// [`Self::Plane`] are its straight lines the distances.
    pub(crate) fn points(&self) -> Option<&[[f64; 2]]> {
        match self {
            Self::Plane { points, .. } => Some(points),
            Self::Matrix { .. } => None,
            Self::Other(coordinates) => coordinates.map.as_deref(),
        }
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        let same_both_ways = |a| (0..a).all(|b| self.between(a, b) == self.between(b, a));
        self.metric().is_some() || (0..self.cities()).all(same_both_ways)
    }

    /// The distance from each stop of `tour` to the next, and from the last one to the first.
    pub(crate) fn legs(&self, tour: &[u32]) -> impl Iterator<Item = f64> {
        let next = tour.iter().skip(1).chain(tour.first());
        tour.iter()
            .zip(next)
            .map(|(&from, &to)| self.between(from as usize, to as usize))
    }

    /// The length of the round trip through `tour`.
    pub(crate) fn tour_length(&self, tour: &[u32]) -> f64 {
        self.legs(tour).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Random;

    #[test]
    fn every_metric_keeps_its_coordinates_and_agrees_with_its_formula() {
        let mut random = Random::new(1);
        for metric in Metric::ALL {
            let values: Vec<_> = (0..20 * metric.dimensions())
                .map(|_| 160.0 * random.unit() - 80.0)
                .collect();
            let distances = Distances::from_coordinates(metric, values.clone());
            assert_eq!(
                (distances.metric(), distances.values()),
                (Some(metric), &values[..])
            );
            let cities: Vec<_> = values
                .chunks(metric.dimensions())
                .map(|city| metric.prepare(city))
                .collect();
            for (from, to) in (0..400).map(|pair| (pair / 20, pair % 20)) {
                let plain = if from == to {
                    0.0
                } else {
                    metric.distance(cities[to], cities[from])
                };
                assert_eq!(distances.between(from, to), plain, "{metric:?}");
            }
        }
    }

    #[test]
    fn rounding_agrees_with_the_standard_library() {
        let mut random = Random::new(1);
        for round in 0..20_000 {
            let scale = [4.0, 100.0, 1e9][round % 3];
            let point = [(); 2].map(|()| (random.unit() * scale * 2.0).floor() / 2.0);
            let straight = (point[0] * point[0] + point[1] * point[1]).sqrt();
            assert_eq!(Rounding::Up.distance(point, [0.0; 2]), straight.ceil());
            assert_eq!(
                Rounding::Nearest.distance(point, [0.0; 2]),
                (straight + 0.5).floor()
            );
        }
    }
}
