//! What an import is given: its sheets, and the figures and choices that they lack.

use std::path::PathBuf;

use crate::Error;
use crate::formats::numbers::Quantity;

/// Where one of the [`Sheets`] is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SheetSource {
    /// A text file, a workbook, or one sheet of it as in `round.xlsx#Monday`. Workbooks need the
    /// Cargo feature `cli`.
    File(PathBuf),
    /// The text of a CSV file.
    Csv(String),
}

impl Default for SheetSource {
    fn default() -> Self {
        Self::Csv(String::new())
    }
}

/// The settings of `skerry import`, which `docs/spreadsheets.md` explains. An error calls a setting
/// by its field, unless [`Error::spell_settings`] gives it other words.
///
/// ```
/// use skerry::{SheetSource, Sheets};
///
/// let stops = "name,lat,lon,opens\nYard,52.0,5.0,08:00\nMill,52.1,5.0,09:30\n";
/// let mut sheets = Sheets::new(SheetSource::Csv(stops.into()));
/// sheets.leave_by = Some("10:00".into());
/// let (round, _notes) = sheets.read()?;
/// assert_eq!((round.city_name(1).as_str(), round.latest_departure()), ("Mill", 600.0));
/// # Ok::<(), skerry::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sheets {
    /// The stops.
    pub stops: SheetSource,
    /// What can be picked up, and where.
    pub items: Option<SheetSource>,
    /// Distances in place of straight lines.
    pub matrix: Option<SheetSource>,
    /// Travel times of the empty vehicle.
    pub durations: Option<SheetSource>,
    /// Headings, each with what its column is: a name such as `closes`, or `note` or `ignore`.
    pub columns: Vec<(String, String)>,
    /// Home, if it is not the first row.
    pub home: Option<String>,
    /// Whether to `include` or `skip` the hidden rows of a workbook.
    pub hidden_rows: Option<String>,
    /// The unit of distances whose heading names none: km, m, mi or ft.
    pub distance_unit: Option<String>,
    /// The unit of travel times whose heading names none: s, min or h.
    pub duration_unit: Option<String>,
    /// The most weight that can be carried.
    pub capacity: Option<f64>,
    /// The speed when empty, and when full.
    pub speed: Option<[f64; 2]>,
    /// What an hour costs; without times of day, a unit of time.
    pub rent: Option<f64>,
    /// The share by which every leg is planned longer: 0.1 for 10%.
    pub margin: Option<f64>,
    /// Whether service must end, and not merely start, before a window closes.
    pub finish_by_close: bool,
    /// The stop at which the trip ends, or `anywhere`.
    pub end: Option<String>,
    /// The departure, or the earliest one.
    pub leave_at: Option<String>,
    /// The latest departure.
    pub leave_by: Option<String>,
    /// The stop that the vehicle is ready to leave.
    pub from: Option<String>,
    /// The weight that is on board at the start.
    pub load: Option<f64>,
    /// Stops to leave out with their items. An entry may name several between commas.
    pub done: Vec<String>,
}

impl Sheets {
    /// These stops, with every other setting at its default.
    pub fn new(stops: SheetSource) -> Self {
        Self {
            stops,
            ..Self::default()
        }
    }
}

/// The `value` of a setting, if it is within the limits of `quantity`.
pub(super) fn checked(setting: &str, value: f64, quantity: Quantity) -> Result<f64, Error> {
    let checked = match value.is_finite() {
        true => quantity.check(value),
        false => Err("must be a finite number".into()),
    };
    checked.map_err(|fault| Error::of_setting(setting, fault))
}
