//! Coordinates that are likely wrong.

use super::places::{COLUMNS, Places};
use super::stops::Stops;
use super::vocabulary::of_stops::{LAT, POINT, X, Y};
use crate::Error;
use crate::sheets::sheet::units::{Measure, Unit};
use crate::thief::{Distances, Metric};

/// A stop is doubted if it is further from the middle of the stops than this many kilometres, and
/// than [`FAR_RATIO`] times the median of those distances.
const FAR_KILOMETRES: f64 = 200.0;
const FAR_RATIO: f64 = 20.0;
/// In kilometres. Nobody drives so far to one stop of an otherwise local round.
const BEYOND_A_ROUND: f64 = 1500.0;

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
