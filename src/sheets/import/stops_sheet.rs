//! The sheet of stops: names, places, windows and service times.

use super::durations::Clock;
use super::job::Job;
use super::names::{Names, key};
use super::other_columns;
use super::places::Places;
use super::settings::Sheets;
use super::stops::Stops;
use super::vocabulary::of_stops::*;
use super::vocabulary::{is_blank, yes_or_no};
use super::windows;
use crate::Error;
use crate::error::{setting, setting_to};
use crate::formats::decimal_marks::is_number;
use crate::formats::limits;
use crate::formats::numbers::Quantity;
use crate::formats::text::is_among;
use crate::sheets::sheet::units::{Measure, Unit};
use crate::sheets::sheet::{Column, Grid, Sheet, SheetRow};
use crate::thief::labels::TimeKind;
use crate::thief::{Parts, Window};

impl<'a> Stops<'a> {
    pub(super) fn read(grid: &Grid, job: &'a Job) -> Result<Self, Error> {
        let mut sheet = job.sheet(grid, &COLUMNS)?;
        limits::check(sheet.rows().len(), limits::CITIES, "stops").map_err(|it| sheet.error(it))?;
        if sheet.rows().len() == 0 {
            return Err(sheet.error("there are no stops below the header"));
        }
        // A column `location` names the stops, unless it holds their only coordinates.
        if !sheet.has(LAT) && !sheet.has(X) && !sheet.has(POINT) && Places::are_in(&sheet, NAME) {
            sheet.reassign(NAME, POINT);
        }
        let is_break = |row: &SheetRow| {
            let has_place = [LAT, X, POINT].iter().any(|&it| !row.cell(it).is_empty());
            let is_called_so = ["break", "lunch", "lunch break"].contains(&&*key(row.cell(NAME)));
            is_called_so && !has_place && [LAT, X, POINT].iter().any(|&it| sheet.has(it))
        };
        if let Some(row) = sheet.rows().find(is_break) {
            return Err(row.refuse(NAME, format!("has no place; {}", other_columns::NO_BREAKS)));
        }
        let names = Names::read(&sheet)?;
        let places = Places::read(&mut sheet)?;
        let times_of_day =
            (places.is_on_earth().then_some(true)).or_else(|| windows::have_times_of_day(&sheet));
        other_columns::check_stops(&sheet, times_of_day == Some(true), job.settings)?;
        job.note_hidden(&sheet, &COLUMNS);
        let time_unit = |column| Unit::of(Measure::Duration, sheet.unit(column));
        let of_times = [OPENS, CLOSES, HOURS, SERVICE];
        Ok(Self {
            job,
            home: home(&sheet, &names, job.settings)?,
            time_unit: of_times.into_iter().find_map(time_unit),
            times_of_day,
            names,
            places,
            sheet,
        })
    }

    /// Sets the windows and the service times. Home's window gives the departure and the deadline.
    pub(super) fn set_times(&self, parts: &mut Parts) -> Result<(), Error> {
        let (sheet, settings) = (&self.sheet, self.job.settings);
        let times_of_day = parts.labels.times == TimeKind::OfDay;
        parts.later_windows = windows::read(self, times_of_day)?;
        parts.windows = Vec::from_iter(parts.later_windows.iter_mut().map(|all| all.remove(0)));
        let home = std::mem::replace(&mut parts.windows[self.home], Window::ALWAYS);
        (parts.departure, parts.deadline) = (home.earliest, home.latest);
        let is_left_open = settings.leave_at.is_none() && settings.leave_by.is_none();
        let waits = home.earliest == 0.0 && parts.windows.iter().any(|it| it.earliest > 0.0);
        if times_of_day && is_left_open && waits {
            self.job.note(sheet.error(
                "the trip leaves at midnight, and pays rent while it waits; home's `opens` sets the departure",
            ));
        }
        let clock = Clock::of(sheet.unit(SERVICE), sheet.cells(SERVICE));
        let service = sheet.rows().map(|row| match row.cell(SERVICE) {
            cell if is_blank(cell) => Ok(0.0),
            _ if times_of_day => service_minutes(row, clock),
            _ => row.quantity(SERVICE, Quantity::Duration),
        });
        parts.service = Result::from_iter(service)?;
        Ok(())
    }
}

/// The first row, unless the user names another or the sheet suggests one.
fn home(sheet: &Sheet, names: &Names, settings: &Sheets) -> Result<usize, Error> {
    if let Some(name) = &settings.home {
        return names.named_by("home", name);
    }
    let first = sheet.rows().next().map(SheetRow::number_in_file);
    if sheet
        .skipped_rows()
        .any(|row| Some(row.number_in_file()) < first)
    {
        let cause = "the first stop is hidden and left out";
        return Err(sheet.error(format!("{cause}; name home with {}", setting("home"))));
    }
    let others = |kind: Column| {
        let is_one =
            |&it: &Column| sheet.meaning(it).is_none() && kind.is_called(sheet.heading(it));
        Vec::from_iter(sheet.unread().into_iter().filter(is_one))
    };
    let (marks, kinds) = (others(HOME_MARK), others(KIND));
    let is_home = |cell: &&str| is_among(cell, "home start");
    // Several rows of the kind `home` are customers' homes.
    let has_one_home = |column| sheet.cells(column).filter(is_home).nth(1).is_none();
    let is_of_home = |cell, kind| is_among(cell, "depot") || (is_home(&cell) && has_one_home(kind));
    let end = settings.end.as_deref().and_then(|name| names.find(name));
    for (stop, row) in sheet.rows().enumerate().skip(1) {
        let is_depot = key(&names.all[stop]) == "depot" || key(row.cell(NAME)) == "depot";
        let is_marked = marks
            .iter()
            .any(|&it| yes_or_no(row.cell(it)) == Some(true))
            || kinds.iter().any(|&it| is_of_home(row.cell(it), it));
        if (is_depot || is_marked) && Some(stop) != end {
            let (number, name) = (row.number_in_file(), names.quoted(stop));
            let [this, first] = [stop, 0].map(|stop| setting_to("home", &names.all[stop]));
            return Err(sheet.error(format!(
                "home is the first stop, but {name} in row {number} seems to be home; choose with {this} or {first}"
            )));
        }
    }
    Ok(0)
}

fn service_minutes(row: SheetRow, clock: Clock) -> Result<f64, Error> {
    let (sheet, mut cell) = (row.sheet, row.cell(SERVICE));
    if is_number(cell) {
        let (value, unit) = (
            row.quantity(SERVICE, Quantity::Duration)?,
            sheet.unit(SERVICE),
        );
        let fault = "has no unit, and the heading names none such as (min)";
        return match Unit::of(Measure::Duration, unit) {
            Some(unit) => Ok(value * unit.convert(1.0, Unit::MINUTE)),
            None if unit.is_empty() || value == 0.0 => Ok(value),
            None => Err(row.refuse(SERVICE, fault)),
        };
    }
    // Under `(mm:ss)`, a workbook stores a typed 4:30 as hours, but shows it as it was meant.
    let in_hours = |text| Clock::HoursAndMinutes.minutes(text, &sheet.convention).ok();
    if clock == Clock::MinutesAndSeconds && in_hours(row.shown(SERVICE)) == in_hours(cell) {
        cell = row.shown(SERVICE);
    }
    let minutes = clock.minutes(cell, &sheet.convention);
    let minutes = minutes.and_then(|minutes| Quantity::Duration.check(minutes));
    let minutes = minutes.map_err(|fault| row.unreadable(SERVICE, fault))?;
    if cell.contains(':') && minutes >= Clock::LONG && clock != Clock::HoursAndMinutes {
        let fault = format!(
            "is five hours or more, but a spreadsheet also makes that of as many minutes; write \
             minutes as a number, or confirm the hours with {}",
            sheet.advice(SERVICE, "service (h:mm)")
        );
        return Err(row.refuse(SERVICE, fault));
    }
    Ok(minutes)
}
