//! Where the stops are: latitudes and longitudes, or x and y.

use super::angles::{Angle, Axis, angles, is_well_known_text};
use super::vocabulary::of_stops::{LAT, LON, POINT, X, Y};
use crate::Error;
use crate::formats::numbers::Quantity;
use crate::sheets::sheet::{Column, Sheet, SheetRow};
use crate::thief::{Distances, Metric};

pub(super) const COLUMNS: [Column; 5] = [LAT, LON, X, Y, POINT];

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
