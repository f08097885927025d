//! Where the stops are: latitudes and longitudes in their usual spellings, or x and y.

use super::warnings::Warnings;
use crate::Error;
use crate::formats::numbers::{Quantity, decimal};
use crate::formats::text::{quote, some_of};
use crate::sheets::sheet::units::{Measure, Unit};
use crate::sheets::sheet::{Column, Sheet, SheetRow};
use crate::thief::{Distances, Metric};

#[rustfmt::skip]
mod columns {
    use super::Column;

    pub const LAT: Column = Column::optional(&["lat", "latitude", "stop lat"]);
    pub const LON: Column = Column::optional(&["lon", "longitude", "lng", "long", "stop lon"]);
    pub const X: Column = Column::optional(&["x", "x coord", "x coordinate", "easting"]);
    pub const Y: Column = Column::optional(&["y", "y coord", "y coordinate", "northing"]);
    /// Both coordinates in one cell.
    pub const POINT: Column = Column::first_of(&[
        "coordinates", "coords", "lat lon", "lat lng", "lat long", "latitude longitude", "lon lat",
        "lng lat", "long lat", "longitude latitude", "gps", "gps coordinates", "geolocation",
        "geometry", "wkt", "geo point", "position", "location",
    ]);
}
pub(super) use columns::{LAT, LON, POINT, X, Y};

/// A stop is doubted if it is further from the middle of the stops than this many kilometres, and
/// than [`FAR_RATIO`] times the median of those distances.
const FAR_KILOMETRES: f64 = 200.0;
const FAR_RATIO: f64 = 20.0;

/// Where the stops are.
pub(super) enum Places {
    /// Latitude and longitude, in degrees.
    Earth(Vec<[f64; 2]>),
    Plane(Vec<[f64; 2]>),
    Unknown,
}

impl Places {
    /// Reads one pair of coordinates, and marks the columns of any other as unused.
    pub(super) fn read(sheet: &mut Sheet, warnings: &mut Warnings) -> Result<Self, Error> {
        let has_points = Self::are_in(sheet, POINT);
        let lacks = |has: &str, needs: &str| {
            Err(sheet.error(format!(
                "the header has a column `{has}` but no column `{needs}`"
            )))
        };
        let (places, used) = match [LAT, LON, X, Y].map(|column| sheet.has(column)) {
            [true, true, ..] => (Self::Earth(all(sheet, in_two_cells)?), &[LAT, LON][..]),
            [.., true, true] => (Self::Plane(all(sheet, x_and_y)?), &[X, Y][..]),
            _ if has_points => (
                Self::Earth(all(sheet, |row| in_one_cell(sheet, row, warnings))?),
                &[POINT][..],
            ),
            [true, ..] => return lacks("lat", "lon"),
            [_, true, ..] => return lacks("lon", "lat"),
            [.., true, _] => return lacks("x", "y"),
            [.., true] => return lacks("y", "x"),
            _ => (Self::Unknown, &[][..]),
        };
        let unused = [LAT, LON, X, Y, POINT]
            .into_iter()
            .filter(|it| !used.contains(it));
        unused.for_each(|column| sheet.ignore(column));
        Ok(places)
    }

    /// Whether at least half of a column's cells hold both coordinates.
    pub(super) fn are_in(sheet: &Sheet, column: Column) -> bool {
        let points = sheet.rows().filter_map(|row| angles(row.cell(column)));
        2 * points.count() >= sheet.rows().len()
    }

    pub(super) fn is_on_earth(&self) -> bool {
        matches!(self, Self::Earth(_))
    }

    /// The straight lines between the stops.
    pub(super) fn distances(&self) -> Option<Distances> {
        let (metric, points) = match self {
            Self::Earth(points) => (Metric::GreatCircle, points),
            Self::Plane(points) => (Metric::Exact2d, points),
            Self::Unknown => return None,
        };
        Some(Distances::from_coordinates(metric, points.concat()))
    }

    /// A warning about stops that geocoding has put at 0, 0, or a slip far from all the others.
    pub(super) fn doubt_about_strays(&self, names: &[String]) -> Option<String> {
        let Self::Earth(points) = self else {
            return None;
        };
        let located = Vec::from_iter(points.iter().filter(|&&point| point != [0.0; 2]));
        let middle = [0, 1].map(|axis| median(located.iter().map(|point| point[axis])));
        let from_middle = |point: &[f64; 2]| {
            let pair = [[middle[0]?, middle[1]?], *point].concat();
            Some(Distances::from_coordinates(Metric::GreatCircle, pair).between(0, 1))
        };
        let usual = median(located.iter().filter_map(|point| from_middle(point)))?;
        let is_stray = |point: &[f64; 2]| {
            let is_suspect =
                |far| *point == [0.0; 2] || (located.len() > 2 && far > FAR_RATIO * usual);
            from_middle(point).is_some_and(|far| far > FAR_KILOMETRES && is_suspect(far))
        };
        let strays = Vec::from_iter(
            names
                .iter()
                .zip(points)
                .filter(|(_, point)| is_stray(point)),
        );
        let (name, point) = *strays.first()?;
        let cause = match *point == [0.0; 2] {
            true => "geocoders give 0, 0 for an address that they cannot find",
            false => "is a sign lost, or are latitude and longitude swapped?",
        };
        let others = match &strays[1..] {
            [] => String::new(),
            others => format!(
                ", and so is each of {}",
                some_of(others.iter().map(|it| &**it.0))
            ),
        };
        Some(format!(
            "{} at {}, {} is far from the other stops ({:.0} km){others}; {cause}",
            quote(name),
            point[0],
            point[1],
            from_middle(point)?
        ))
    }

    /// A warning about an x and y that have fractions, and lie close together within the range of
    /// degrees but away from the origin.
    pub(super) fn doubt_about_degrees(&self, unit: &str) -> Option<String> {
        let Self::Plane(points) = self else {
            return None;
        };
        let largest =
            |value: &dyn Fn(&[f64; 2]) -> f64| points.iter().map(value).fold(f64::MIN, f64::max);
        let [x, y] = [0, 1].map(|axis| largest(&|point| point[axis].abs()));
        let extent = |axis: usize| largest(&|point| point[axis]) + largest(&|point| -point[axis]);
        let looks_so = x.max(y) <= 180.0
            && x.min(y) <= 90.0
            && extent(0).max(extent(1)) < 0.5 * x.max(y)
            && points
                .as_flattened()
                .iter()
                .any(|value| value.fract() != 0.0);
        let says_so = unit.starts_with("deg") || unit == "°";
        (says_so || (looks_so && Unit::of(Measure::Distance, unit).is_none())).then(|| {
            "`x` and `y` look like degrees, but are taken as lengths on a plane; for degrees, call \
             the columns `lon` and `lat`, and otherwise give a unit, as in `x (km)`"
                .into()
        })
    }
}

/// The upper one, of an even number of values.
pub(super) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values.filter(|value| value.is_finite()));
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

fn all(
    sheet: &Sheet,
    point: impl FnMut(SheetRow) -> Result<[f64; 2], Error>,
) -> Result<Vec<[f64; 2]>, Error> {
    sheet.rows().map(point).collect()
}

fn x_and_y(row: SheetRow) -> Result<[f64; 2], Error> {
    let coordinate = |column| row.quantity(column, Quantity::Coordinate);
    Ok([coordinate(X)?, coordinate(Y)?])
}

fn in_two_cells(row: SheetRow) -> Result<[f64; 2], Error> {
    let degrees = |column, axis: Axis| {
        (axis.check(Angle::parse(row.text(column)?))).map_err(|fault| row.refuse(column, fault))
    };
    Ok([degrees(LAT, LATITUDE)?, degrees(LON, LONGITUDE)?])
}

/// The latitude comes first, unless the letters of the hemispheres, the form `POINT (lon lat)` or the
/// heading say otherwise.
fn in_one_cell(sheet: &Sheet, row: SheetRow, warnings: &mut Warnings) -> Result<[f64; 2], Error> {
    let cell = row.text(POINT)?;
    let Some(mut pair) = angles(cell) else {
        return Err(row.refuse(
            POINT,
            "is not a latitude and a longitude, such as 48.137, 11.575",
        ));
    };
    let heading = sheet.heading(POINT).to_lowercase();
    let in_heading = heading
        .find("lat")
        .zip(heading.find("lon").or(heading.find("lng")));
    let longitude_is_first = match (pair[0].hemisphere, in_heading) {
        (Some(letter), _) => LONGITUDE.hemispheres.contains(&letter),
        _ if is_well_known_text(cell) => true,
        (None, Some((lat, lon))) => lon < lat,
        (None, None) => {
            if cell.starts_with('[') {
                let doubt = "is read with the latitude first; if the longitude is first, as in \
                             GeoJSON, call the column `lon lat`";
                warnings.about(row, POINT, doubt);
            }
            false
        }
    };
    if longitude_is_first {
        pair.reverse();
    }
    let degrees = |axis: Axis, angle| {
        axis.check(Some(angle))
            .map_err(|fault| row.refuse(POINT, fault))
    };
    Ok([degrees(LATITUDE, pair[0])?, degrees(LONGITUDE, pair[1])?])
}

fn is_well_known_text(cell: &str) -> bool {
    cell.get(..5)
        .is_some_and(|word| word.eq_ignore_ascii_case("point"))
}

/// The two angles in a cell, if there is one way to split it into two.
fn angles(cell: &str) -> Option<[Angle; 2]> {
    const LONGEST: usize = 100;
    let inner = &cell[if is_well_known_text(cell) { 5 } else { 0 }..];
    let inner = inner.trim_matches(['(', ')', '[', ']', ' ']);
    // `48,137` is one number, and `3 4` could be anything.
    if inner.len() > LONGEST
        || !(inner.contains(['.', '°']) || inner.matches(',').count() > 1 || inner == "0, 0")
    {
        return None;
    }
    [";", ", ", "/", " ", ","]
        .into_iter()
        .find_map(|separator| {
            let mut pairs = inner.match_indices(separator).filter_map(|(at, _)| {
                let pair = [
                    Angle::parse(&inner[..at])?,
                    Angle::parse(&inner[at + separator.len()..])?,
                ];
                (pair[0].hemisphere.is_some() == pair[1].hemisphere.is_some()).then_some(pair)
            });
            let first = pairs.next()?;
            pairs.all(|other| other == first).then_some(first)
        })
}

#[derive(Clone, Copy, PartialEq)]
struct Angle {
    degrees: f64,
    hemisphere: Option<char>,
}

impl Angle {
    /// Decimal degrees, or degrees with minutes and perhaps seconds. No angle reaches a thousand, so
    /// a mark in one is always the decimal mark.
    fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let bare = text.trim_matches(['N', 'S', 'E', 'W']);
        let hemisphere = match text.len() - bare.len() {
            0 => None,
            1 => text.strip_prefix(bare).unwrap_or(text).chars().next(),
            _ => return None,
        };
        let is_gap = |c: char| c.is_whitespace() || "°º˚'′’‘\"″”:".contains(c);
        let mut parts = bare.split(is_gap).filter(|part| !part.is_empty());
        let first = parts.next()?;
        let is_negative = first.starts_with(['-', '−']);
        let mut degrees = decimal(first)?.abs();
        let (mut last, mut divisor) = (first, 1.0);
        for part in parts {
            let value = decimal(part).filter(|value| (0.0..60.0).contains(value))?;
            divisor *= 60.0;
            if divisor > 3600.0 || last.contains(['.', ',']) || part.ends_with(',') {
                return None;
            }
            (degrees, last) = (degrees + value / divisor, part);
        }
        if is_negative && hemisphere.is_some() {
            return None;
        }
        let sign = if is_negative || matches!(hemisphere, Some('S' | 'W')) {
            -1.0
        } else {
            1.0
        };
        Some(Self {
            degrees: sign * degrees + 0.0,
            hemisphere,
        })
    }
}

#[derive(Clone, Copy)]
struct Axis {
    noun: &'static str,
    limit: f64,
    hemispheres: [char; 2],
}

const LATITUDE: Axis = Axis {
    noun: "latitude",
    limit: 90.0,
    hemispheres: ['N', 'S'],
};
const LONGITUDE: Axis = Axis {
    noun: "longitude",
    limit: 180.0,
    hemispheres: ['E', 'W'],
};

impl Axis {
    /// The degrees, or what is wrong with the angle.
    fn check(self, angle: Option<Angle>) -> Result<f64, String> {
        let Self {
            noun,
            limit,
            hemispheres,
        } = self;
        match angle.filter(|it| {
            it.hemisphere
                .is_none_or(|letter| hemispheres.contains(&letter))
        }) {
            Some(angle) if angle.degrees.abs() <= limit => Ok(angle.degrees),
            Some(_) => Err(format!(
                "is out of range: a {noun} lies from -{limit} to {limit}"
            )),
            None => Err(format!(
                "is not a {noun}, such as 48.137 or 48°8'13\"{}",
                hemispheres[0]
            )),
        }
    }
}
