//! Where the stops are: latitudes and longitudes in their usual spellings, or x and y.

use super::names::Names;
use super::notes::Notes;
use super::vocabulary::of_stops::{LAT, LON, POINT, X, Y};
use crate::Error;
use crate::formats::numbers::{Quantity, decimal};
use crate::formats::text::quote;
use crate::sheets::sheet::units::{Measure, Unit};
use crate::sheets::sheet::{Column, Sheet, SheetRow};
use crate::thief::{Distances, Metric};

/// A stop is doubted if it is further from the middle of the stops than this many kilometres, and
/// than [`FAR_RATIO`] times the median of those distances.
const FAR_KILOMETRES: f64 = 200.0;
const FAR_RATIO: f64 = 20.0;
/// In kilometres. Nobody drives so far to one stop of an otherwise local round.
const BEYOND_A_ROUND: f64 = 1500.0;

/// Where the stops are.
pub(super) enum Places {
    /// Latitude and longitude, in degrees.
    Earth(Vec<[f64; 2]>),
    Plane(Vec<[f64; 2]>),
    Unknown,
}

impl Places {
    /// Reads one pair of coordinates, and marks the columns of any other as unused.
    pub(super) fn read(sheet: &mut Sheet) -> Result<Self, Error> {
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
                Self::Earth(all(sheet, |row| in_one_cell(sheet, row))?),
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

    /// Refuses places that are likely wrong, if they `decide` the travel and the user has not
    /// confirmed their columns. Otherwise they get a note.
    pub(super) fn check(
        &self,
        sheet: &Sheet,
        names: &Names,
        decide: bool,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let is_confirmed = [LAT, LON, X, Y, POINT]
            .iter()
            .any(|&it| sheet.meaning(it).is_some());
        match self {
            Self::Plane(points)
                if decide && !is_confirmed && are_degrees(points, sheet.unit(X)) =>
            {
                let error = sheet.error("`x` and `y` look like degrees, and not like lengths on a plane; say that they are degrees with ");
                let error = sheet.advise(sheet.advise(error, X, "lon").text(" "), Y, "lat");
                Err(sheet.advise(error.text(", or that they are lengths with "), X, "x"))
            }
            Self::Earth(points) => {
                for (stop, kilometres, slip) in strays(points) {
                    let (name, [north, east]) = (quote(&names.all[stop]), points[stop]);
                    let error = sheet.error(format!(
                        "{name} at {north}, {east} is far from the other stops ({kilometres:.0} km){}",
                        slip.unwrap_or_default()
                    ));
                    if decide && !is_confirmed && slip.is_some() {
                        let column = if sheet.has(LAT) { LAT } else { POINT };
                        let error = error.text(". Correct it, or confirm the places with ");
                        return Err(sheet.advise(error, column, sheet.heading(column)));
                    }
                    notes.add(error);
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

/// The stops that lie far from the middle of all, each with that distance and with the slip that
/// would explain it.
fn strays(points: &[[f64; 2]]) -> Vec<(usize, f64, Option<&'static str>)> {
    const MOST: usize = 20;
    let located = Vec::from_iter(points.iter().copied().filter(|&point| point != [0.0; 2]));
    let middle = [0, 1].map(|axis| median(located.iter().map(|point| point[axis])).unwrap_or(0.0));
    let from_middle = |point| {
        Distances::from_coordinates(Metric::GreatCircle, [middle, point].concat()).between(0, 1)
    };
    let usual = median(located.iter().copied().map(from_middle)).unwrap_or(0.0);
    let is_far =
        |point| located.len() > 2 && from_middle(point) > FAR_KILOMETRES.max(FAR_RATIO * usual);
    let stray = |(stop, &point): (usize, &[f64; 2])| {
        let [north, east] = point;
        let slip = if point == [0.0; 2] && from_middle(point) > FAR_KILOMETRES {
            Some("; geocoders give 0, 0 for an address that they cannot find")
        } else if !is_far(point) {
            return None;
        } else {
            let corrections = [[-north, east], [north, -east], [east, north]];
            let is_slip =
                !corrections.into_iter().all(is_far) || from_middle(point) > BEYOND_A_ROUND;
            is_slip.then_some("; a sign or a digit may be wrong, or latitude and longitude swapped")
        };
        Some((stop, from_middle(point), slip))
    };
    points
        .iter()
        .enumerate()
        .filter_map(stray)
        .take(MOST)
        .collect()
}

/// Whether x and y have fractions, and lie close together within the range of degrees but away from
/// the origin.
fn are_degrees(points: &[[f64; 2]], unit: &str) -> bool {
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
    unit.starts_with("deg")
        || unit == "°"
        || (looks_so && Unit::of(Measure::Distance, unit).is_none())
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
fn in_one_cell(sheet: &Sheet, row: SheetRow) -> Result<[f64; 2], Error> {
    let cell = row.text(POINT)?;
    let Some(mut pair) = angles(cell) else {
        return Err(row.refuse(
            POINT,
            "is not a latitude and a longitude, such as 48.137, 11.575",
        ));
    };
    let heading = sheet
        .meaning(POINT)
        .unwrap_or(sheet.heading(POINT))
        .to_lowercase();
    let in_heading = heading
        .find("lat")
        .zip(heading.find("lon").or(heading.find("lng")));
    let longitude_is_first = match (pair[0].hemisphere, in_heading) {
        (Some(letter), _) => LONGITUDE.hemispheres.contains(&letter),
        _ if is_well_known_text(cell) => true,
        (None, Some((lat, lon))) => lon < lat,
        // GeoJSON has the longitude first, and most other lists the latitude.
        _ if cell.starts_with('[') && pair.iter().all(|it| it.degrees.abs() <= LATITUDE.limit) => {
            let error = row.refuse(
                POINT,
                "may have the longitude first, as GeoJSON has, or the latitude; choose with ",
            );
            return Err(sheet.advise(
                sheet.advise(error, POINT, "lon lat").text(" or "),
                POINT,
                "lat lon",
            ));
        }
        _ => cell.starts_with('[') && pair[0].degrees.abs() > LATITUDE.limit,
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
