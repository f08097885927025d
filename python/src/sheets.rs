//! The arguments of `Instance.from_sheets`.

use std::path::PathBuf;

use pyo3::prelude::*;
use skerry::{SheetSource, Sheets};

/// Python passes a file as a path in a tuple of one, and a table or a dictionary as text.
#[derive(FromPyObject)]
pub(crate) enum Source {
    File((PathBuf,)),
    Text(String),
}

impl From<Source> for SheetSource {
    fn from(source: Source) -> Self {
        match source {
            Source::File((path,)) => Self::File(path),
            Source::Text(text) => Self::Csv(text),
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct SheetArguments {
    stops: Source,
    items: Option<Source>,
    matrix: Option<Source>,
    durations: Option<Source>,
    distance_unit: Option<String>,
    duration_unit: Option<String>,
    capacity: Option<f64>,
    speed: Option<[f64; 2]>,
    rent: Option<f64>,
    end: Option<String>,
    leave_at: Option<String>,
    leave_by: Option<String>,
    from_stop: Option<String>,
    load: Option<f64>,
    done: Vec<String>,
    columns: Vec<(String, String)>,
    home: Option<String>,
    hidden_rows: Option<String>,
    margin: Option<f64>,
    finish_by_close: bool,
}

impl From<SheetArguments> for Sheets {
    fn from(given: SheetArguments) -> Self {
        let mut sheets = Self::new(given.stops.into());
        sheets.items = given.items.map(Into::into);
        sheets.matrix = given.matrix.map(Into::into);
        sheets.durations = given.durations.map(Into::into);
        sheets.distance_unit = given.distance_unit;
        sheets.duration_unit = given.duration_unit;
        sheets.capacity = given.capacity;
        sheets.speed = given.speed;
        sheets.rent = given.rent;
        sheets.end = given.end;
        sheets.leave_at = given.leave_at;
        sheets.leave_by = given.leave_by;
        sheets.from = given.from_stop;
        sheets.load = given.load;
        sheets.done = given.done;
        sheets.columns = given.columns;
        sheets.home = given.home;
        sheets.hidden_rows = given.hidden_rows;
        sheets.margin = given.margin;
        sheets.finish_by_close = given.finish_by_close;
        sheets
    }
}
