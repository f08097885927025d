//! The route as GeoJSON (RFC 7946): one line through the stops, and a point for each row of the
//! timetable.

use std::path::Path;

use serde_json::{Map, Value as Json, json};

use super::{Cell, cells, header, rounded};
use crate::Error;
use crate::formats::atomic;
use crate::thief::labels::time_of_day;
use crate::thief::{Instance, Solution};

/// Refuses an instance that does not say where on Earth its cities are.
pub(crate) fn check(instance: &Instance) -> Result<(), Error> {
    match instance.latitude_and_longitude(0) {
        Some(_) => Ok(()),
        None => Err(Error::new(
            "--geojson needs latitudes and longitudes, and the instance has none; import a sheet \
             with the columns `lat` and `lon`",
        )),
    }
}

pub(crate) fn write(path: &Path, instance: &Instance, solution: &Solution) -> Result<(), Error> {
    check(instance)?;
    let rows = instance.timetable(solution);
    let places = (rows.iter()).filter_map(|row| instance.latitude_and_longitude(row.city));
    let places = Vec::from_iter(places.map(|[latitude, longitude]| [longitude, latitude]));
    let mut features = Vec::new();
    if places.len() > 1 {
        let properties = json!({"name": instance.name()});
        features.push(feature("LineString", json!(places), properties));
    }
    let header = header(instance);
    for (order, (cells, place)) in cells(instance, rows).zip(places).enumerate() {
        let mut properties =
            Map::from_iter(header.iter().cloned().zip(cells.into_iter().map(value)));
        // Most map tools label a point with its `name`.
        let name = properties["stop"].clone();
        properties.entry("name").or_insert(name);
        properties.entry("order").or_insert(order.into());
        features.push(feature("Point", json!(place), properties.into()));
    }
    let collection = json!({"type": "FeatureCollection", "features": features});
    atomic::write(path, format!("{collection}\n").as_bytes())
}

fn feature(kind: &str, coordinates: Json, properties: Json) -> Json {
    json!({
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    })
}

fn value(cell: Cell) -> Json {
    match cell {
        Cell::Text(text) => text.into(),
        Cell::Number(value) => rounded(value).into(),
        Cell::TimeOfDay(minutes) => time_of_day(minutes).into(),
    }
}
