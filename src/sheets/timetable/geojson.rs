//! The route as GeoJSON (RFC 7946): one line through the stops, and a point for each row of the
//! timetable.

use serde_json::{Map, Value as Json, json};

use super::{Cell, cells, header, rounded};
use crate::Error;
use crate::thief::labels::time_of_day;
use crate::thief::{Instance, Solution};

/// Refuses an instance that does not say where on Earth its cities are.
pub(crate) fn check(instance: &Instance) -> Result<(), Error> {
    match instance.latitude_and_longitude(0) {
        Some(_) => Ok(()),
        None => Err(Error::new(
            "GeoJSON needs latitudes and longitudes, and the instance has none; import a sheet \
             with the columns `lat` and `lon`",
        )),
    }
}

impl Instance {
    /// The route and its stops as the text of a GeoJSON file. The instance needs latitudes and
    /// longitudes.
    pub fn geojson(&self, solution: &Solution) -> Result<String, Error> {
        check(self)?;
        let rows = self.timetable(solution);
        let places = (rows.iter()).filter_map(|row| self.latitude_and_longitude(row.city));
        let places = Vec::from_iter(places.map(|[latitude, longitude]| [longitude, latitude]));
        let (mut features, title) = (Vec::new(), json!({"name": self.name()}));
        match &cut_at_antimeridian(&places)[..] {
            [line] if line.len() < 2 => {}
            [line] => features.push(feature("LineString", json!(line), title)),
            lines => features.push(feature("MultiLineString", json!(lines), title)),
        }
        let header = header(self, &["name", "order"]);
        for (order, (cells, place)) in cells(self, rows).zip(places).enumerate() {
            let mut properties =
                Map::from_iter(header.iter().cloned().zip(cells.into_iter().map(value)));
            // Most map tools label a point with its `name`.
            properties.insert("name".into(), properties["stop"].clone());
            properties.insert("order".into(), order.into());
            features.push(feature("Point", json!(place), properties.into()));
        }
        let collection = json!({"type": "FeatureCollection", "features": features});
        Ok(format!("{collection}\n"))
    }
}

/// The line through `places`, in pieces that do not cross the 180th meridian (RFC 7946, 3.1.9).
fn cut_at_antimeridian(places: &[[f64; 2]]) -> Vec<Vec<[f64; 2]>> {
    let (mut pieces, mut piece) = (Vec::new(), Vec::from_iter(places.first().copied()));
    for &[[x, y], [next_x, next_y]] in places.array_windows() {
        if (next_x - x).abs() > 180.0 {
            let (before, after) = (180.0 - x.abs(), 180.0 - next_x.abs());
            let latitude = y + (next_y - y) * before / (before + after).max(f64::MIN_POSITIVE);
            let edge = 180_f64.copysign(x);
            piece.push([edge, latitude]);
            pieces.push(std::mem::replace(&mut piece, vec![[-edge, latitude]]));
        }
        piece.push([next_x, next_y]);
    }
    pieces.push(piece);
    pieces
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
