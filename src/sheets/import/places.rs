//! Where the stops are: latitudes and longitudes, or x and y.

use super::angles::{Angle, Axis, angles, is_well_known_text};
use super::stops::Stops;
use super::vocabulary::of_stops::{LAT, LON, POINT, X, Y};
use crate::Error;
use crate::formats::numbers::Quantity;
use crate::sheets::sheet::units::{Measure, Unit};
use crate::sheets::sheet::{Column, Sheet, SheetRow};
use crate::thief::{Distances, Metric};

const COLUMNS: [Column; 5] = [LAT, LON, X, Y, POINT];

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
        let all = |point: fn(SheetRow) -> _| Result::from_iter(sheet.rows().map(point));
        let lacks = |has: Column, needs: Column| {
            let (has, needs) = (has.name(), needs.name());
            let cause = format!("the header has a column `{has}` but no column `{needs}`");
            Err(sheet.error(cause))
        };
        let (places, used) = match [LAT, LON, X, Y].map(|column| sheet.has(column)) {
            [true, true, ..] => (Self::Earth(all(in_two_cells)?), &[LAT, LON][..]),
            [.., true, true] => (Self::Plane(all(x_and_y)?), &[X, Y][..]),
            _ if Self::are_in(sheet, POINT) => (Self::Earth(all(in_one_cell)?), &[POINT][..]),
            [true, ..] => return lacks(LAT, LON),
            [_, true, ..] => return lacks(LON, LAT),
            [.., true, _] => return lacks(X, Y),
            [.., true] => return lacks(Y, X),
            _ => (Self::Unknown, &[][..]),
        };
        for column in COLUMNS.into_iter().filter(|it| !used.contains(it)) {
            sheet.ignore(column);
        }
        Ok(places)
    }

    /// Whether at least half of a column's cells hold both coordinates.
    pub(super) fn are_in(sheet: &Sheet, column: Column) -> bool {
        2 * sheet.cells(column).filter_map(angles).count() >= sheet.rows().len()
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
}

/// Refuses places that are likely wrong, if they `decide` the travel and the user has not confirmed
/// their columns. Otherwise they get a note.
pub(super) fn check(stops: &Stops, decide: bool) -> Result<(), Error> {
    let sheet = &stops.sheet;
    let is_strict = decide && COLUMNS.iter().all(|&it| sheet.meaning(it).is_none());
    let points = match &stops.places {
        Places::Earth(points) => points,
        Places::Plane(points) if is_strict && are_degrees(points, sheet.unit(X)) => {
            let [lon, lat, x] =
                [(X, "lon"), (Y, "lat"), (X, "x")].map(|it| sheet.advice(it.0, it.1));
            return Err(sheet.error(format!(
                "`x` and `y` look like degrees, and not like lengths on a plane; say that they are \
                 degrees with {lon} {lat}, or that they are lengths with {x}"
            )));
        }
        _ => return Ok(()),
    };
    for (stop, kilometres, slip) in strays(points) {
        let (name, [north, east]) = (stops.names.quoted(stop), points[stop]);
        let doubt = sheet.error(format!(
            "{name} at {north}, {east} is far from the other stops ({kilometres:.0} km){slip}"
        ));
        if is_strict && !slip.is_empty() {
            let column = if sheet.has(LAT) { LAT } else { POINT };
            let confirm = sheet.advice(column, sheet.heading(column));
            return Err(doubt.text(format!(
                ". Correct it, or confirm the places with {confirm}"
            )));
        }
        stops.job.note(doubt);
    }
    Ok(())
}

/// The stops that lie far from the middle of all, each with that distance and with the slip that
/// would explain it, if any would.
fn strays(points: &[[f64; 2]]) -> Vec<(usize, f64, &'static str)> {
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
        Some((stop, from_middle(point), slip.unwrap_or("")))
    };
    Vec::from_iter(points.iter().enumerate().filter_map(stray).take(MOST))
}

/// Whether x and y have fractions, and lie close together within the range of degrees but away from
/// the origin.
fn are_degrees(points: &[[f64; 2]], unit: &str) -> bool {
    let largest =
        |value: &dyn Fn(&[f64; 2]) -> f64| points.iter().map(value).fold(f64::MIN, f64::max);
    let [x, y] = [0, 1].map(|axis| largest(&|point| point[axis].abs()));
    let extent = |axis: usize| largest(&|point| point[axis]) + largest(&|point| -point[axis]);
    let are_in_range = x.max(y) <= 180.0 && x.min(y) <= 90.0;
    let are_close = extent(0).max(extent(1)) < 0.5 * x.max(y);
    let have_fractions = points.iter().flatten().any(|value| value.fract() != 0.0);
    let is_length = Unit::of(Measure::Distance, unit).is_some();
    let says_so = unit.starts_with("deg") || unit == "°";
    says_so || (are_in_range && are_close && have_fractions && !is_length)
}

/// The upper one, of an even number of values.
pub(super) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values.filter(|value| value.is_finite()));
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

fn x_and_y(row: SheetRow) -> Result<[f64; 2], Error> {
    let coordinate = |column| row.quantity(column, Quantity::Coordinate);
    Ok([coordinate(X)?, coordinate(Y)?])
}

fn in_two_cells(row: SheetRow) -> Result<[f64; 2], Error> {
    let degrees = |it, axis: Axis| row.checked(it, axis.check(Angle::parse(row.cell(it))));
    let latitude = degrees(LAT, Axis::Latitude)?;
    Ok([latitude, degrees(LON, Axis::Longitude)?])
}

/// The latitude comes first, unless the letters of the hemispheres, the form `POINT (lon lat)` or the
/// heading say otherwise.
fn in_one_cell(row: SheetRow) -> Result<[f64; 2], Error> {
    let (sheet, cell) = (row.sheet, row.text(POINT)?);
    let fault = "is not a latitude and a longitude, such as 48.137, 11.575";
    let mut pair = angles(cell).ok_or_else(|| row.refuse(POINT, fault))?;
    let heading = sheet.meaning(POINT).unwrap_or(sheet.heading(POINT));
    let [lat, lon, lng] = ["lat", "lon", "lng"].map(|word| heading.to_lowercase().find(word));
    let could_be_latitudes = pair.map(|angle| angle.degrees.abs() <= 90.0);
    let longitude_is_first = match (pair[0].hemisphere, lat.zip(lon.or(lng))) {
        (Some(letter), _) => matches!(letter, 'E' | 'W'),
        _ if is_well_known_text(cell) => true,
        (None, Some((lat, lon))) => lon < lat,
        // GeoJSON has the longitude first, and most other lists the latitude.
        _ if cell.starts_with('[') && could_be_latitudes == [true; 2] => {
            let [one, other] = ["lon lat", "lat lon"].map(|order| sheet.advice(POINT, order));
            let doubt = "may have the longitude first, as GeoJSON has, or the latitude";
            return Err(row.refuse(POINT, format!("{doubt}; choose with {one} or {other}")));
        }
        _ => cell.starts_with('[') && !could_be_latitudes[0],
    };
    if longitude_is_first {
        pair.reverse();
    }
    let degrees = |angle, axis: Axis| row.checked(POINT, axis.check(Some(angle)));
    let latitude = degrees(pair[0], Axis::Latitude)?;
    Ok([latitude, degrees(pair[1], Axis::Longitude)?])
}
