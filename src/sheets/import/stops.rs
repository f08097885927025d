//! The sheet of stops: names, places, windows and service times.

use super::durations::Clock;
use super::names::{Names, key};
use super::notes::Notes;
use super::other_columns;
use super::places::Places;
use super::settings::Sheets;
use super::vocabulary::of_stops::{CLOSES, COLUMNS, HOURS, LAT, NAME, OPENS, POINT, SERVICE, X};
use super::vocabulary::{is_blank, yes_or_no};
use super::windows;
use crate::Error;
use crate::formats::decimal_marks::is_number;
use crate::formats::limits;
use crate::formats::numbers::Quantity;
use crate::formats::text::quote;
use crate::sheets::sheet::units::{Measure, Unit, is_among};
use crate::sheets::sheet::{Column, Grid, Sheet, SheetRow};
use crate::thief::Window;

/// The stops, in the order of their rows.
pub(super) struct Stops {
    pub(super) names: Names,
    pub(super) places: Places,
    pub(super) home: usize,
    /// Whether the windows are times of day, or `None` if neither they nor the places tell.
    pub(super) times_of_day: Option<bool>,
    /// The unit in the heading of a column of times.
    pub(super) time_unit: Option<Unit>,
    pub(super) sheet: Sheet,
}

impl Stops {
    pub(super) fn read(grid: &Grid, settings: &Sheets, notes: &mut Notes) -> Result<Self, Error> {
        let mut sheet = settings.sheet(grid, &COLUMNS)?;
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
        other_columns::check_stops(&sheet, times_of_day == Some(true), settings)?;
        other_columns::note_hidden(&sheet, &COLUMNS, notes);
        let time_unit = |column| Unit::of(Measure::Duration, sheet.unit(column));
        Ok(Self {
            home: home(&sheet, &names, settings)?,
            time_unit: [OPENS, CLOSES, HOURS, SERVICE]
                .into_iter()
                .find_map(time_unit),
            times_of_day,
            names,
            places,
            sheet,
        })
    }

    /// Whether the sheet shows that its author writes decimal commas.
    pub(super) fn have_decimal_commas(&self) -> bool {
        self.sheet.convention().suggests_commas()
            || self.sheet.rows().any(|row| row.cell(LAT).contains(','))
    }

    /// Each stop's windows and service time. With `times_of_day`, both are in minutes.
    pub(super) fn times(
        &self,
        times_of_day: bool,
        settings: &Sheets,
        notes: &mut Notes,
    ) -> Result<(Vec<Vec<Window>>, Vec<f64>), Error> {
        let sheet = &self.sheet;
        let windows = windows::read(sheet, self.home, times_of_day, notes)?;
        let is_left_open = settings.leave_at.is_none() && settings.leave_by.is_none();
        if times_of_day
            && is_left_open
            && windows[self.home][0].earliest == 0.0
            && windows.iter().any(|all| all[0].earliest > 0.0)
        {
            notes.add(sheet.error(
                "the trip leaves at midnight, and pays rent while it waits; home's `opens` sets the departure",
            ));
        }
        let clock = Clock::of(
            sheet.unit(SERVICE),
            sheet.rows().map(|row| row.cell(SERVICE)),
        );
        let service = sheet.rows().map(|row| match row.cell(SERVICE) {
            cell if is_blank(cell) => Ok(0.0),
            _ if times_of_day => service_minutes(sheet, row, clock),
            _ => row.quantity(SERVICE, Quantity::Duration),
        });
        Ok((windows, service.collect::<Result<_, _>>()?))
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
        .next()
        .is_some_and(|row| Some(row.number_in_file()) < first)
    {
        return Err(sheet
            .error("the first stop is hidden and left out; name home with ")
            .setting("home"));
    }
    const MARK: Column = Column::optional(&["depot", "is depot", "home", "is home", "is start"]);
    const KIND: Column = Column::optional(&[
        "type",
        "kind",
        "role",
        "category",
        "stop type",
        "location type",
        "node type",
    ]);
    let (others, end) = (
        sheet.unread(),
        settings.end.as_deref().and_then(|name| names.find(name)),
    );
    let is_marked = |row: SheetRow, column: Column| {
        // Several rows of the kind `home` are customers' homes.
        let is_home = |row: &SheetRow| is_among(row.cell(column), "home start");
        let is_only_home = || is_home(&row) && sheet.rows().filter(is_home).nth(1).is_none();
        match sheet.heading(column) {
            _ if sheet.meaning(column).is_some() => false,
            heading if MARK.is_called(heading) => yes_or_no(row.cell(column)) == Some(true),
            heading => {
                KIND.is_called(heading) && (is_among(row.cell(column), "depot") || is_only_home())
            }
        }
    };
    let marks = Vec::from_iter(others.into_iter().filter(|&it| {
        [MARK, KIND]
            .iter()
            .any(|kind| kind.is_called(sheet.heading(it)))
    }));
    for (stop, row) in sheet
        .rows()
        .enumerate()
        .skip(1)
        .filter(|&(stop, _)| Some(stop) != end)
    {
        let is_called_depot = key(&names.all[stop]) == "depot" || key(row.cell(NAME)) == "depot";
        if is_called_depot || marks.iter().any(|&column| is_marked(row, column)) {
            let (number, name) = (row.number_in_file(), &names.all[stop]);
            return Err(sheet
                .error(format!(
                    "home is the first stop, but {} in row {number} seems to be home; choose with ",
                    quote(name)
                ))
                .setting_to("home", name)
                .text(" or ")
                .setting_to("home", &names.all[0]));
        }
    }
    Ok(0)
}

fn service_minutes(sheet: &Sheet, row: SheetRow, clock: Clock) -> Result<f64, Error> {
    let (cell, unit) = (row.cell(SERVICE), sheet.unit(SERVICE));
    if !is_number(cell) {
        // Under `(mm:ss)`, a workbook stores a typed 4:30 as hours, but shows it as it was meant.
        let in_hours = |text| {
            Clock::HoursAndMinutes
                .minutes(text, sheet.convention())
                .ok()
        };
        let is_as_typed =
            clock == Clock::MinutesAndSeconds && in_hours(row.shown(SERVICE)) == in_hours(cell);
        let cell = if is_as_typed {
            row.shown(SERVICE)
        } else {
            cell
        };
        let minutes = clock.minutes(cell, sheet.convention());
        let minutes = minutes.and_then(|minutes| Quantity::Duration.check(minutes));
        let minutes = minutes.map_err(|fault| row.unreadable(SERVICE, fault))?;
        if cell.contains(':') && minutes >= Clock::LONG && clock != Clock::HoursAndMinutes {
            let fault = "is five hours or more, but a spreadsheet also makes that of as many minutes; \
                         write minutes as a number, or confirm the hours with ";
            return Err(sheet.advise(row.refuse(SERVICE, fault), SERVICE, "service (h:mm)"));
        }
        return Ok(minutes);
    }
    let value = row.quantity(SERVICE, Quantity::Duration)?;
    match Unit::of(Measure::Duration, unit) {
        Some(unit) => Ok(value * unit.convert(1.0, Unit::MINUTE)),
        None if unit.is_empty() || value == 0.0 => Ok(value),
        None => Err(row.refuse(
            SERVICE,
            "has no unit, and the heading names none such as (min)",
        )),
    }
}
