//! The import for programs, whose sheets need not be files.

use std::path::{Path, PathBuf};

use super::{Day, Import};
use crate::formats::instance;
use crate::formats::text::quote;
use crate::sheets::sheet::units::{Measure, Unit};
use crate::thief::Instance;
use crate::{Error, ErrorKind};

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

/// The arguments of `skerry import`. Each field is the flag of that name in `docs/spreadsheets.md`,
/// and messages call it by the flag.
///
/// ```
/// use skerry::{SheetSource, Sheets};
///
/// let stops = "name,lat,lon,opens\nYard,52.0,5.0,08:00\nMill,52.1,5.0,09:30\n";
/// let mut sheets = Sheets::new(SheetSource::Csv(stops.into()));
/// sheets.leave_by = Some("10:00".into());
/// let (round, _warnings) = sheets.read()?;
/// assert_eq!((round.city_name(1).as_str(), round.latest_departure()), ("Mill", 600.0));
/// # Ok::<(), skerry::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sheets {
    /// The stops, home first.
    pub stops: SheetSource,
    /// What can be picked up, and where.
    pub items: Option<SheetSource>,
    /// Distances in place of straight lines.
    pub matrix: Option<SheetSource>,
    /// Travel times of the empty vehicle.
    pub durations: Option<SheetSource>,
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
    /// Stops to leave out with their items.
    pub done: Vec<String>,
}

impl Sheets {
    /// These stops, with every other argument at its default.
    pub fn new(stops: SheetSource) -> Self {
        Self {
            stops,
            items: None,
            matrix: None,
            durations: None,
            distance_unit: None,
            duration_unit: None,
            capacity: None,
            speed: None,
            rent: None,
            end: None,
            leave_at: None,
            leave_by: None,
            from: None,
            load: None,
            done: Vec::new(),
        }
    }

    /// The instance whose file `skerry import` would write, and that command's warnings.
    pub fn read(&self) -> Result<(Instance, Vec<String>), Error> {
        self.import()
            .map_err(|error| error.of_kind(ErrorKind::Instance))
    }

    fn import(&self) -> Result<(Instance, Vec<String>), Error> {
        self.check_numbers()?;
        let mut texts = Vec::new();
        let mut path = |name, source| path_of(name, source, &mut texts);
        let import = Import {
            stops: path("stops", &self.stops),
            items: self.items.as_ref().map(|it| path("items", it)),
            matrix: self.matrix.as_ref().map(|it| path("matrix", it)),
            durations: self.durations.as_ref().map(|it| path("durations", it)),
            texts: &texts,
            distance_unit: unit(Measure::Distance, self.distance_unit.as_deref())?,
            duration_unit: unit(Measure::Duration, self.duration_unit.as_deref())?,
            capacity: self.capacity,
            speeds: self.speed,
            rent: self.rent,
            day: Day {
                from: self.from.as_deref(),
                done: &self.done,
                leave_at: self.leave_at.as_deref(),
                leave_by: self.leave_by.as_deref(),
                end: self.end.as_deref(),
                load: self.load,
            },
        };
        let imported = import.read()?;
        // The reader of instance files has checks and warnings of its own. Its lines are in no sheet.
        let (instance, doubts) =
            instance::parse(&imported.instance.to_text()).map_err(Error::without_line)?;
        let doubts = doubts.into_iter().map(Error::without_line);
        let warnings = imported.warnings.into_iter().chain(doubts);
        Ok((instance, warnings.map(|it| it.to_string()).collect()))
    }

    fn check_numbers(&self) -> Result<(), Error> {
        let [empty, full] = self.speed.unwrap_or_default();
        let numbers = [
            ("--capacity", self.capacity),
            ("--rent", self.rent),
            ("--load", self.load),
            ("--speed", Some(empty)),
            ("--speed", Some(full)),
        ];
        for (flag, number) in numbers {
            if number.is_some_and(|number| !number.is_finite()) {
                return Err(Error::new(format!("{flag} must be a finite number")));
            }
        }
        if full > empty {
            return Err(Error::new("--speed when full is above that when empty"));
        }
        Ok(())
    }
}

/// The path by which the import knows `source`. A text goes by `name`, and joins the `texts`.
fn path_of<'a>(
    name: &'a str,
    source: &'a SheetSource,
    texts: &mut Vec<(&'a Path, &'a str)>,
) -> &'a Path {
    match source {
        SheetSource::File(path) => path,
        SheetSource::Csv(text) => {
            texts.push((Path::new(name), text));
            Path::new(name)
        }
    }
}

fn unit(measure: Measure, name: Option<&str>) -> Result<Option<Unit>, Error> {
    let (flag, known) = match measure {
        Measure::Distance => ("--distance-unit", "km, m, mi or ft"),
        Measure::Duration => ("--duration-unit", "s, min or h"),
    };
    let unknown = |name| Error::new(format!("{flag} must be {known}, not {}", quote(name)));
    name.map(|name| Unit::of(measure, name).ok_or_else(|| unknown(name)))
        .transpose()
}
