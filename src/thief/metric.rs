//! The ways in which coordinates give distances: TSPLIB's (Reinelt, 1991), the unrounded straight
//! line, and the great circle.

/// The Earth's mean radius in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;
/// TSPLIB's optima for `GEO` hold for these two values and no better ones.
const GEO_RADIUS: f64 = 6378.388;
#[expect(clippy::approx_constant)]
const GEO_PI: f64 = 3.141592;

/// An `EDGE_WEIGHT_TYPE` that works on coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Metric {
    Ceil2d,
    Euc2d,
    Exact2d,
    Att,
    Man2d,
    Max2d,
    Euc3d,
    Man3d,
    Max3d,
    /// Latitude and longitude as `degrees.minutes`; whole kilometres.
    Geo,
    /// Latitude and longitude in decimal degrees; kilometres, not rounded.
    GreatCircle,
}

impl Metric {
    pub(crate) const ALL: [Self; 11] = [
        Self::Ceil2d,
        Self::Euc2d,
        Self::Exact2d,
        Self::Att,
        Self::Man2d,
        Self::Max2d,
        Self::Euc3d,
        Self::Man3d,
        Self::Max3d,
        Self::Geo,
        Self::GreatCircle,
    ];

    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Ceil2d => "CEIL_2D",
            Self::Euc2d => "EUC_2D",
            Self::Exact2d => "EXACT_2D",
            Self::Att => "ATT",
            Self::Man2d => "MAN_2D",
            Self::Max2d => "MAX_2D",
            Self::Euc3d => "EUC_3D",
            Self::Man3d => "MAN_3D",
            Self::Max3d => "MAX_3D",
            Self::Geo => "GEO",
            Self::GreatCircle => "GREAT_CIRCLE",
        }
    }

    /// How many coordinates a city has.
    pub(crate) fn dimensions(self) -> usize {
        match self {
            Self::Euc3d | Self::Man3d | Self::Max3d => 3,
            _ => 2,
        }
    }

    /// Refuses any other number of coordinates than this metric's.
    pub(crate) fn check_dimensions(self, given: usize) -> Result<(), String> {
        let (kind, needed) = (self.keyword(), self.dimensions());
        if given == needed {
            Ok(())
        } else {
            Err(format!("{kind} needs {needed} coordinates for each city"))
        }
    }

    /// What is wrong with a city's coordinates, if anything is.
    pub(crate) fn check(self, point: &[f64]) -> Result<(), String> {
        self.check_dimensions(point.len())?;
        let (kind, first) = (self.keyword(), point[0]);
        if self == Self::GreatCircle && first.abs() > 90.0 {
            Err(format!(
                "{kind} takes the latitude first, and {first} is none"
            ))
        } else {
            Ok(())
        }
    }

    /// A city's coordinates in the form that [`Self::distance`] takes: radians for `GEO`, a point
    /// of the unit sphere for the great circle, and else as they are.
    pub(super) fn prepare(self, given: &[f64]) -> [f64; 3] {
        let radians = |value: f64| GEO_PI * (value.trunc() + 5.0 * value.fract() / 3.0) / 180.0;
        match self {
            Self::Geo => [radians(given[0]), radians(given[1]), 0.0],
            Self::GreatCircle => on_sphere(given[0].to_radians(), given[1].to_radians()),
            _ => [given[0], given[1], given.get(2).copied().unwrap_or(0.0)],
        }
    }

    /// The distance between two different cities.
    pub(super) fn distance(self, from: [f64; 3], to: [f64; 3]) -> f64 {
        let gaps = [0, 1, 2].map(|axis| (from[axis] - to[axis]).abs());
        let (squared, [x, y, z]) = (dot(gaps, gaps), gaps);
        let nearest = |length: f64| (length + 0.5) as i64 as f64;
        match self {
            Self::Ceil2d => squared.sqrt().ceil(),
            Self::Euc2d | Self::Euc3d => nearest(squared.sqrt()),
            Self::Exact2d => squared.sqrt(),
            Self::Att => (squared / 10.0).sqrt().ceil(),
            Self::Man2d | Self::Man3d => nearest(x + y + z),
            Self::Max2d | Self::Max3d => nearest(x.max(y).max(z)),
            Self::Geo => {
                let [across, apart, together] = [y, x, from[0] + to[0]].map(libm::cos);
                let cosine = 0.5 * ((1.0 + across) * apart - (1.0 - across) * together);
                (GEO_RADIUS * libm::acos(cosine.clamp(-1.0, 1.0)) + 1.0).trunc()
            }
            // From the chord, which unlike the cosine stays accurate for a few metres.
            Self::GreatCircle => 2.0 * EARTH_RADIUS * libm::asin((squared.sqrt() / 2.0).min(1.0)),
        }
    }

    /// The prepared cities on a plane on which near ones stay near. None in three dimensions.
    pub(super) fn map(self, cities: &[[f64; 3]]) -> Option<Vec<[f64; 2]>> {
        Some(match self {
            Self::Euc3d | Self::Man3d | Self::Max3d => return None,
            Self::Geo => stereographic(&Vec::from_iter(
                cities.iter().map(|city| on_sphere(city[0], city[1])),
            )),
            Self::GreatCircle => stereographic(cities),
            _ => cities.iter().map(|&[x, y, _]| [x, y]).collect(),
        })
    }
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn on_sphere(latitude: f64, longitude: f64) -> [f64; 3] {
    let ((up, out), (east, ahead)) = (libm::sincos(latitude), libm::sincos(longitude));
    [out * ahead, out * east, up]
}

/// Kilometres east and north of the cities' centre. This projection keeps small shapes everywhere,
/// at the poles and across the date line too.
fn stereographic(cities: &[[f64; 3]]) -> Vec<[f64; 2]> {
    let [x, y, z] = [0, 1, 2].map(|axis| cities.iter().map(|city| city[axis]).sum::<f64>());
    let (latitude, longitude) = (libm::atan2(z, libm::hypot(x, y)), libm::atan2(y, x));
    let quarter = std::f64::consts::FRAC_PI_2;
    let centre = on_sphere(latitude, longitude);
    let axes = [
        on_sphere(0.0, longitude + quarter),
        on_sphere(latitude + quarter, longitude),
    ];
    let project = |&city: &[f64; 3]| {
        // The centre's antipode would lie at infinity.
        let scale = 2.0 * EARTH_RADIUS / (1.0 + dot(city, centre)).max(1e-9);
        axes.map(|axis| scale * dot(city, axis))
    };
    cities.iter().map(project).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(metric: Metric, from: &[f64], to: &[f64]) -> f64 {
        metric.distance(metric.prepare(from), metric.prepare(to))
    }

    #[test]
    fn each_of_tsplibs_kinds_rounds_in_its_own_way() {
        // The gaps are 3.2, 4.6 and 12, and the straight lines 5.604 and 13.244.
        let (from, to) = ([1.0, 5.0, -2.0], [4.2, 0.4, 10.0]);
        for (metric, expected) in [
            (Metric::Ceil2d, 6.0),
            (Metric::Euc2d, 6.0),
            (Metric::Att, 2.0),
            (Metric::Man2d, 8.0),
            (Metric::Max2d, 5.0),
            (Metric::Euc3d, 13.0),
            (Metric::Man3d, 20.0),
            (Metric::Max3d, 12.0),
        ] {
            let axes = ..metric.dimensions();
            assert_eq!(
                between(metric, &from[axes], &to[axes]),
                expected,
                "{metric:?}"
            );
        }
        // √(101 / 10) is 3.18, which ATT rounds up.
        assert_eq!(between(Metric::Att, &[0.0, 0.0], &[10.0, 1.0]), 4.0);
        // 0°50′ on either side of the equator: 5/3 of a degree of 111.32 km is 185.5.
        assert_eq!(between(Metric::Geo, &[-0.5, 7.0], &[0.5, 7.0]), 186.0);
    }

    #[test]
    fn the_great_circle_is_right_from_a_metre_to_the_antipode() {
        let degree = EARTH_RADIUS.to_radians();
        for (from, to, degrees) in [
            ([48.0, 11.0], [48.00001, 11.0], 0.00001),
            ([0.0, 179.5], [0.0, -179.5], 1.0),
            ([60.0, 0.0], [60.0, 180.0], 60.0),
            ([10.0, 20.0], [-10.0, -160.0], 180.0),
        ] {
            let found = between(Metric::GreatCircle, &from, &to);
            assert!((found / (degrees * degree) - 1.0).abs() < 1e-7, "{found}");
        }
    }

    #[test]
    fn the_map_has_north_up_and_true_proportions_across_the_date_line() {
        // At 60° north a degree of longitude is half as long as one of latitude.
        let cities = [[60.0, 179.99], [60.0, -179.99], [60.01, 179.99]];
        let map = Metric::GreatCircle
            .map(&cities.map(|city| Metric::GreatCircle.prepare(&city)))
            .unwrap();
        let side = 0.01 * EARTH_RADIUS.to_radians();
        assert!((map[1][0] - map[0][0] - side).abs() < 1e-3);
        assert!((map[2][1] - map[0][1] - side).abs() < 1e-3);
    }
}
