//! What an import is given: its sheets, and the figures and choices that they lack.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::vocabulary::{of_items, of_pairs, of_stops};
use crate::Error;
use crate::formats::numbers::Quantity;
use crate::formats::text::quote;
use crate::nearest::unknown;
use crate::sheets::sheet::units::{Measure, Unit};
use crate::sheets::sheet::{Book, Column, Grid, HiddenRows, IGNORE, Meaning, NOTE, Sheet};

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

    pub(super) fn meanings(&self) -> Result<Rc<[Meaning]>, Error> {
        let columns = [
            &of_stops::COLUMNS[..],
            &of_items::COLUMNS,
            &of_pairs::COLUMNS,
        ]
        .concat();
        let meaning = |(heading, stated): &(String, String)| {
            let stated = stated.trim().to_lowercase();
            if ![IGNORE, NOTE].contains(&&*stated)
                && !columns.iter().any(|it| it.is_called(&stated))
            {
                let names = columns
                    .iter()
                    .map(|column| column.name())
                    .chain([NOTE, IGNORE]);
                let fault = unknown("meaning", &stated.replace(char::is_control, " "), names);
                return Err(Error::of_setting("columns", format!("has the {fault}")));
            }
            Ok(Meaning {
                heading: heading.clone(),
                stated,
                is_used: false.into(),
            })
        };
        self.columns.iter().map(meaning).collect()
    }

    /// The sheet of stops or of items, whose hidden rows only the user can decide on.
    pub(super) fn sheet(&self, grid: &Grid, columns: &[Column]) -> Result<Sheet, Error> {
        let choice = match self.hidden_rows.as_deref() {
            None | Some("include") => HiddenRows::Include,
            Some("skip") => HiddenRows::Skip,
            Some(other) => {
                let fault = format!("must be include or skip, not {}", quote(other));
                return Err(Error::of_setting("hidden_rows", fault));
            }
        };
        let sheet = Sheet::with_hidden_rows(grid, columns, choice)?;
        match sheet
            .first_hidden_row()
            .filter(|_| self.hidden_rows.is_none())
        {
            Some(row) => Err(grid
                .error(format!(
                    "row {row} is hidden or filtered out; plan such rows with "
                ))
                .setting_to("hidden_rows", "include")
                .text(", or leave them out with ")
                .setting_to("hidden_rows", "skip")),
            None => Ok(sheet),
        }
    }

    /// The unit that is set for a table whose heading names none.
    pub(super) fn unit(&self, measure: Measure) -> Result<Option<Unit>, Error> {
        let (name, known) = match measure {
            Measure::Distance => (&self.distance_unit, "km, m, mi or ft"),
            Measure::Duration => (&self.duration_unit, "s, min or h"),
        };
        let unit = |name: &str| {
            let fault = format!("must be {known}, not {}", quote(name));
            Unit::of(measure, name).ok_or_else(|| Error::of_setting(unit_setting(measure), fault))
        };
        name.as_deref().map(unit).transpose()
    }
}

impl SheetSource {
    /// Messages call a text by the `name` of its setting.
    pub(super) fn book(&self, name: &str, meanings: &Rc<[Meaning]>) -> Result<Book, Error> {
        let book = match self {
            Self::File(path) => Book::read(path),
            Self::Csv(text) => Book::of_bytes(text.clone().into(), Path::new(name)),
        };
        Ok(book?.with_meanings(meanings))
    }
}

/// The `value` of a setting, if it is within the limits of `quantity`.
pub(super) fn checked(setting: &'static str, value: f64, quantity: Quantity) -> Result<f64, Error> {
    match value.is_finite() {
        true => quantity
            .check(value)
            .map_err(|fault| Error::of_setting(setting, fault)),
        false => Err(Error::of_setting(setting, "must be a finite number")),
    }
}

/// The setting that gives a table of this measure.
pub(super) fn table_setting(measure: Measure) -> &'static str {
    match measure {
        Measure::Distance => "matrix",
        Measure::Duration => "durations",
    }
}

pub(super) fn unit_setting(measure: Measure) -> &'static str {
    match measure {
        Measure::Distance => "distance_unit",
        Measure::Duration => "duration_unit",
    }
}
