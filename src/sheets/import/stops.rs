//! The sheet of stops: names, places, windows and service times.

use super::choices::{self, DONE, OPTIONAL, PRIZE, REQUIRED};
use super::durations::{Clock, LONG_FOR_A_CLOCK};
use super::names::{ADDRESS, CITY, ID, NAME, Names};
use super::places::{LAT, LON, POINT, Places, X, Y};
use super::warnings::Warnings;
use super::windows::{self, CLOSES, CLOSES_AGAIN, HOURS, OPENS, OPENS_AGAIN, is_blank};
use crate::Error;
use crate::formats::decimal_marks::is_number;
use crate::formats::limits;
use crate::formats::numbers::Quantity;
use crate::sheets::sheet::units::{Measure, Unit};
use crate::sheets::sheet::{Column, Sheet, SheetRow};
use crate::thief::Window;

#[rustfmt::skip]
const SERVICE: Column = Column::optional(&[
    "service", "service time", "service duration", "stop time", "stop duration", "dwell",
    "dwell time", "duration",
]);

/// The second window comes before the first, which would otherwise claim the heading `opens (2)`.
pub(super) const COLUMNS: [Column; 19] = [
    NAME,
    CITY,
    ADDRESS,
    ID,
    LAT,
    LON,
    X,
    Y,
    POINT,
    OPENS_AGAIN,
    CLOSES_AGAIN,
    OPENS,
    CLOSES,
    SERVICE,
    HOURS,
    OPTIONAL,
    REQUIRED,
    PRIZE,
    DONE,
];

/// The stops, home first.
pub(super) struct Stops {
    pub(super) names: Names,
    pub(super) places: Places,
    /// For each stop, whether the sheet marks it as done.
    pub(super) is_done: Vec<bool>,
    /// Whether the sheet shows that its author writes decimal commas.
    pub(super) has_decimal_commas: bool,
    /// Whether the windows are times of day, or `None` if neither they nor the places tell.
    pub(super) times_of_day: Option<bool>,
    /// The unit in the heading of a column of times.
    pub(super) time_unit: Option<Unit>,
    /// The unit in the heading of `x`, as written.
    pub(super) plane_unit: String,
    pub(super) sheet: Sheet,
}

impl Stops {
    pub(super) fn read(mut sheet: Sheet, warnings: &mut Warnings) -> Result<Self, Error> {
        match sheet.rows().len() {
            0 => return Err(sheet.error("there are no stops below the header")),
            1..=limits::CITIES => {}
            _ => {
                return Err(sheet.error(format!("too many stops: the limit is {}", limits::CITIES)));
            }
        }
        // A column `location` names the stops, unless it holds their only coordinates.
        if !sheet.has(LAT) && !sheet.has(X) && !sheet.has(POINT) && Places::are_in(&sheet, NAME) {
            sheet.reassign(NAME, POINT);
        }
        let names = Names::read(&sheet)?;
        let places = Places::read(&mut sheet, warnings)?;
        warnings.add(
            places
                .doubt_about_strays(&names.all)
                .map(|doubt| sheet.error(doubt)),
        );
        windows::choose_columns(&mut sheet);
        let is_done = choices::done(&mut sheet)?;
        let time_unit = |column| Unit::of(Measure::Duration, sheet.unit(column));
        Ok(Self {
            has_decimal_commas: sheet.convention().suggests_commas()
                || sheet.rows().any(|row| row.cell(LAT).contains(',')),
            times_of_day: places
                .is_on_earth()
                .then_some(true)
                .or_else(|| windows::have_times_of_day(&sheet)),
            time_unit: [OPENS, CLOSES, HOURS, SERVICE]
                .into_iter()
                .find_map(time_unit),
            plane_unit: sheet.unit(X).into(),
            names,
            places,
            is_done,
            sheet,
        })
    }

    /// Each stop's windows and service time. With `times_of_day`, both are in minutes.
    pub(super) fn times(
        &self,
        times_of_day: bool,
        warnings: &mut Warnings,
    ) -> Result<(Vec<Vec<Window>>, Vec<f64>), Error> {
        let sheet = &self.sheet;
        let windows = windows::read(sheet, times_of_day, warnings)?;
        let clock = Clock::of(
            sheet.unit(SERVICE),
            sheet.rows().map(|row| row.cell(SERVICE)),
        );
        let service = sheet.rows().map(|row| match row.cell(SERVICE) {
            cell if is_blank(cell) => Ok(0.0),
            _ if times_of_day => service_minutes(sheet, row, clock, warnings),
            _ => row.quantity(SERVICE, Quantity::Duration),
        });
        Ok((windows, service.collect::<Result<_, _>>()?))
    }
}

fn service_minutes(
    sheet: &Sheet,
    row: SheetRow,
    clock: Clock,
    warnings: &mut Warnings,
) -> Result<f64, Error> {
    let cell = row.cell(SERVICE);
    if is_number(cell) {
        let value = row.quantity(SERVICE, Quantity::Duration)?;
        return match (
            sheet.unit(SERVICE),
            Unit::of(Measure::Duration, sheet.unit(SERVICE)),
        ) {
            (_, Some(unit)) => Ok(value * unit.convert(1.0, Unit::MINUTE)),
            (unit, None) if unit.is_empty() || value == 0.0 => Ok(value),
            _ => Err(row.refuse(
                SERVICE,
                "has no unit, and the heading names none such as (min)",
            )),
        };
    }
    let minutes = clock.minutes(cell, sheet.convention());
    let minutes = minutes.and_then(|minutes| Quantity::Duration.check(minutes));
    let minutes = minutes.map_err(|fault| row.refuse(SERVICE, fault))?;
    if cell.contains(':') && minutes >= LONG_FOR_A_CLOCK && clock != Clock::HoursAndMinutes {
        let doubt = "is a service of five hours or more; a spreadsheet takes 10:00 for ten hours";
        warnings.about(row, SERVICE, doubt);
    }
    Ok(minutes)
}
