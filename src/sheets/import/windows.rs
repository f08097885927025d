//! The stops' windows: from cells to times on the clock of one round, which may run past midnight.

use super::dates::Calendar;
use super::job::Job;
use super::stops::Stops;
use super::times::{Moment, Span, spans};
use super::vocabulary::is_no_limit;
use super::vocabulary::of_stops::{CLOSES, CLOSES_AGAIN, HOURS, OPENS, OPENS_AGAIN};
use crate::Error;
use crate::formats::numbers::{Quantity, decimal};
use crate::formats::text::quote;
use crate::sheets::sheet::{Column, Sheet, SheetRow};
use crate::thief::Window;

/// The columns that give a window by its two ends.
const PAIRS: [[Column; 2]; 2] = [[OPENS, CLOSES], [OPENS_AGAIN, CLOSES_AGAIN]];

const HOUR: f64 = 60.0;
const DAY: f64 = 24.0 * HOUR;

/// `Some(true)` if any window has a time of day, `Some(false)` if all are plain numbers, and `None`
/// if there are no windows.
pub(super) fn have_times_of_day(sheet: &Sheet) -> Option<bool> {
    let columns = [OPENS, CLOSES, HOURS, OPENS_AGAIN, CLOSES_AGAIN];
    let cells = columns.into_iter().flat_map(|column| sheet.cells(column));
    let mut filled = cells.filter(|cell| !is_no_limit(cell)).peekable();
    filled.peek()?;
    Some(filled.any(|cell| {
        Moment::parse(cell).is_some() || (numeric_spans(cell).is_none() && spans(cell).is_some())
    }))
}

/// Each stop's windows, in order and at least one. Home has one, which gives the departure and the
/// return deadline.
pub(super) fn read(stops: &Stops, times_of_day: bool) -> Result<Vec<Vec<Window>>, Error> {
    let (sheet, home) = (&stops.sheet, stops.home);
    let by_stop = match times_of_day {
        true => in_times_of_day(sheet, home, stops.job)?,
        false => sheet.rows().map(in_numbers).collect::<Result<_, _>>()?,
    };
    let ordered = (sheet.rows().zip(by_stop).enumerate()).map(|(stop, (row, windows))| {
        if let (true, [_, (column, _), ..]) = (stop == home, &windows[..]) {
            let fault = "gives home a second window, but its one window is the span of the trip";
            return Err(row.refuse(*column, fault));
        }
        in_order(row, windows)
    });
    ordered.collect()
}

/// A stop's windows as they are listed, each with the column in which it opens.
type Listed = Vec<(Column, Window)>;

/// Sorts the windows, and joins those that touch.
fn in_order(row: SheetRow, mut listed: Listed) -> Result<Vec<Window>, Error> {
    let last_column = listed.last().map_or(OPENS, |(column, _)| *column);
    listed.sort_by(|(_, a), (_, b)| a.earliest.total_cmp(&b.earliest));
    let mut windows: Vec<Window> = Vec::new();
    for (_, window) in listed {
        match windows.last_mut() {
            Some(before) if window.earliest < before.latest => {
                let cause =
                    "two windows of this stop overlap; one must close before the next opens";
                return Err(row.error(last_column, cause));
            }
            Some(before) if window.earliest == before.latest => before.latest = window.latest,
            _ => windows.push(window),
        }
    }
    if windows.is_empty() {
        windows.push(Window::ALWAYS);
    }
    Ok(windows)
}

fn in_times_of_day(sheet: &Sheet, home: usize, job: &Job) -> Result<Vec<Listed>, Error> {
    let written: Vec<_> = Result::from_iter(sheet.rows().map(Written::all_in))?;
    let of_home = &written[home][0];
    let calendar = calendar(sheet, &written, of_home)?;
    let trip = of_home.window(calendar)?;
    let departure = of_home.span[0].map(|_| trip.earliest);
    let mut by_stop = Vec::new();
    for (stop, of_stop) in written.iter().enumerate() {
        let mut listed = Listed::new();
        for cells in of_stop {
            let mut window = cells.window(calendar)?;
            if stop != home {
                window = cells.on_its_day(window, departure, trip.latest, job)?;
            }
            let is_over = |(_, before): &(_, Window)| window.latest <= before.earliest;
            let could_be_afternoon = cells.span.iter().flatten().all(|it| it.could_be_afternoon);
            if could_be_afternoon && listed.last().is_some_and(is_over) {
                let fault = "gives a window that is over before the one listed first; write the \
                             afternoon as 13:30 or 1:30 PM, or list the windows in order";
                return Err(cells.row.refuse(cells.columns[0], fault));
            }
            listed.push((cells.columns[0], window));
        }
        by_stop.push(listed);
    }
    Ok(by_stop)
}

/// `10-25` or `10-25, 40-60`, where times are plain numbers.
pub(super) fn numeric_spans(cell: &str) -> Option<Vec<[&str; 2]>> {
    fn span(text: &str) -> Option<[&str; 2]> {
        let (start, end) = text.split_once(['-', '–'])?;
        Some([start.trim(), end.trim()]).filter(|ends| ends.iter().all(|it| decimal(it).is_some()))
    }
    let separators = [";", ", ", " and ", "/", "|", "\n", ",", " "];
    (separators.iter()).find_map(|separator| cell.split(separator).map(span).collect())
}

fn in_numbers(row: SheetRow) -> Result<Listed, Error> {
    let quantities = [Quantity::Duration, Quantity::Deadline];
    let checked = |columns: [Column; 2], [earliest, latest]: [f64; 2]| match earliest <= latest {
        true => Ok((columns[0], Window { earliest, latest })),
        false => Err(closes_before_it_opens(row, columns, "")),
    };
    let mut listed = Listed::new();
    if has_hours(row)? {
        let spans = numeric_spans(row.cell(HOURS))
            .ok_or_else(|| row.unreadable(HOURS, "is not one span, such as 10-25, or several"))?;
        for cells in spans {
            let number =
                |end: usize| quantities[end].check(row.sheet.convention.number(cells[end])?);
            let end = |end| row.checked(HOURS, number(end));
            listed.push(checked([HOURS; 2], [end(0)?, end(1)?])?);
        }
    }
    for columns in PAIRS.into_iter().filter(|&pair| is_filled(row, pair)) {
        let end = |end: usize, unlimited| match is_no_limit(row.cell(columns[end])) {
            true => Ok(unlimited),
            false => row.quantity(columns[end], quantities[end]),
        };
        listed.push(checked(columns, [end(0, 0.0)?, end(1, f64::INFINITY)?])?);
    }
    Ok(listed)
}

/// Whether either of the `columns` gives a limit.
fn is_filled(row: SheetRow, columns: [Column; 2]) -> bool {
    columns.iter().any(|&column| !is_no_limit(row.cell(column)))
}

/// Whether the row gives its window in [`HOURS`]. It must not give another one elsewhere too.
fn has_hours(row: SheetRow) -> Result<bool, Error> {
    let (hours, ends) = (row.cell(HOURS), [OPENS, CLOSES].map(|it| row.cell(it)));
    if is_no_limit(hours) || !is_filled(row, [OPENS, CLOSES]) {
        return Ok(!is_no_limit(hours));
    }
    let minutes = |span: Span| span.map(|end| end.map(|it| it.minutes));
    let is_same =
        |all: Vec<Span>| all.len() == 1 && minutes(all[0]) == minutes(ends.map(Moment::parse));
    match spans(hours).is_some_and(is_same) || numeric_spans(hours) == Some(vec![ends]) {
        true => Ok(false),
        false => Err(row.unreadable(HOURS, "is a second limit on this stop's times")),
    }
}

fn closes_before_it_opens(row: SheetRow, columns: [Column; 2], advice: &str) -> Error {
    let [opens, closes] = columns.map(|column| quote(row.cell(column)));
    let cells = match columns[0] == columns[1] {
        true => format!("in {opens}"),
        false => format!("from {opens} to {closes}"),
    };
    let cause = format!("the window closes before it opens, {cells}{advice}");
    row.error(columns[1], cause)
}

fn calendar(sheet: &Sheet, written: &[Vec<Written>], home: &Written) -> Result<Calendar, Error> {
    let dated = || {
        (written.iter().flatten().flat_map(|it| it.span).flatten()).filter(|it| it.date.is_some())
    };
    let dates = Vec::from_iter(dated().filter_map(|moment| moment.date));
    let zone = dated().next().map(|moment| moment.zone);
    let cause = if dated().any(|moment| Some(moment.zone) != zone) {
        "the times below are in different time zones; write them all in one"
    } else if !dates.is_empty() && dated().all(|moment| moment.minutes == 0.0) {
        "the dates below have no times of day, which a window needs"
    } else if let Some(calendar) = Calendar::of(&dates, home.span[0].and_then(|it| it.date)) {
        return Ok(calendar);
    } else {
        "the dates below do not show whether the day or the month comes first; write them like 2031-05-06"
    };
    Err(sheet.error(cause))
}

/// One window as its cells have it.
struct Written<'a> {
    row: SheetRow<'a>,
    /// Where the two ends come from.
    columns: [Column; 2],
    span: Span,
}

impl<'a> Written<'a> {
    /// The row's windows as they are listed. A row without any has one without limits.
    fn all_in(row: SheetRow<'a>) -> Result<Vec<Self>, Error> {
        let mut all = match has_hours(row)? {
            true => Self::in_one_cell(row, HOURS)?,
            false => Vec::new(),
        };
        for columns in PAIRS.into_iter().filter(|&pair| is_filled(row, pair)) {
            let [opens, closes] = columns.map(|column| row.cell(column));
            // A span that is merged across both columns fills both.
            let is_one_cell = is_no_limit(closes) || closes == opens;
            if is_one_cell && Moment::parse(opens).is_none() && spans(opens).is_some() {
                all.extend(Self::in_one_cell(row, columns[0])?);
            } else {
                all.push(Self::in_two_cells(row, columns)?);
            }
        }
        if all.is_empty() {
            all.push(Self::in_two_cells(row, [OPENS, CLOSES])?);
        }
        Ok(all)
    }

    fn in_one_cell(row: SheetRow<'a>, column: Column) -> Result<Vec<Self>, Error> {
        let fault = "is not one span of times, such as 08:00-12:00, or several between commas";
        let spans = spans(row.cell(column)).ok_or_else(|| row.unreadable(column, fault))?;
        let columns = [column; 2];
        let written = |span| Self { row, columns, span };
        Ok(spans.into_iter().map(written).collect())
    }

    fn in_two_cells(row: SheetRow<'a>, columns: [Column; 2]) -> Result<Self, Error> {
        let fault = |cell| match spans(cell).as_deref() {
            Some([_]) => "is a span, where one time is expected; spans belong in a column `hours`",
            Some(_) => {
                "holds several spans, where one time is expected; they belong in a column `hours`"
            }
            None => "is not a time of day, such as 9:30, 9:30 AM or 2031-05-06 09:30",
        };
        let end = |column| match (row.cell(column), Moment::parse(row.cell(column))) {
            (cell, None) if !is_no_limit(cell) => Err(row.unreadable(column, fault(cell))),
            (_, moment) => Ok(moment),
        };
        let span = [end(columns[0])?, end(columns[1])?];
        Ok(Self { row, columns, span })
    }

    /// The window in minutes after the midnight before the round, as far as the row alone tells.
    fn window(&self, calendar: Calendar) -> Result<Window, Error> {
        let [opens, closes] = self.span;
        // An end without a date is on the day of the other end.
        let shared_date = self.span.iter().flatten().find_map(|end| end.date);
        let time = |end: Moment| {
            let date = end.date.or(shared_date);
            date.map_or(0.0, |date| calendar.days_until(date)) * DAY + end.minutes
        };
        let earliest = opens.map_or(0.0, time);
        let mut latest = closes.map_or(f64::INFINITY, time);
        if let Some(closes) = closes.filter(|closes| closes.date.is_none())
            && (latest < earliest || closes.minutes == 0.0)
        {
            // A longer night could be a slip: 9:00 to 5:00 for an afternoon, or two ends swapped.
            let longest_night = if closes.names_half { 20.0 } else { 12.0 } * HOUR;
            if closes.minutes == 0.0 || latest + DAY - earliest <= longest_night {
                latest += DAY;
            }
        }
        if latest < 0.0 {
            let fault = "is before the day of the departure";
            return Err(self.row.refuse(self.columns[1], fault));
        } else if latest < earliest {
            let advice =
                "; write the afternoon as 17:00 or 5:00 PM, and 2 AM of the next day as 26:00";
            return Err(closes_before_it_opens(self.row, self.columns, advice));
        }
        let earliest = earliest.max(0.0);
        Ok(Window { earliest, latest })
    }

    /// Opening hours come back every day. This gives those of the day that the round meets, which
    /// lasts from its `start`, if home has an opening, to its `deadline`.
    fn on_its_day(
        &self,
        window: Window,
        start: Option<f64>,
        deadline: f64,
        job: &Job,
    ) -> Result<Window, Error> {
        let (Window { earliest, latest }, [opens, closes]) = (window, self.span);
        let departure = start.unwrap_or(0.0);
        let names_its_day = |end: &Moment| end.date.is_some() || end.minutes > DAY;
        if self.span.iter().flatten().any(names_its_day) {
            let is_dated = opens.is_some_and(|it| it.date.is_some());
            if is_dated && earliest > departure + DAY && deadline.is_infinite() {
                let remark = "is more than a day after the departure";
                job.note_cell(self.row, self.columns[0], remark);
            }
            return Ok(window);
        }
        let has_deadline = deadline.is_finite();
        let is_at_night = match has_deadline {
            true => deadline > DAY && deadline < departure + DAY,
            false => departure >= 18.0 * HOUR,
        };
        let ends_day =
            |end: Moment| end.minutes == 0.0 || (is_at_night && end.minutes >= DAY - 1.0);
        if opens.is_some() && earliest == 0.0 && closes.is_some_and(ends_day) {
            return Ok(Window::ALWAYS);
        }
        // A window over midnight that opened yesterday is still open at the departure.
        let opens_too_late = earliest > deadline || earliest - departure > 12.0 * HOUR;
        if start.is_some() && closes.is_some() && latest - DAY > departure && opens_too_late {
            let (earliest, latest) = (0.0, latest - DAY);
            return Ok(Window { earliest, latest });
        }
        let is_past = match closes {
            Some(_) => latest < departure,
            None => opens.is_some() && earliest < departure,
        };
        let (next, column) = match opens {
            Some(_) => (earliest + DAY, self.columns[0]),
            None => (latest + DAY, self.columns[1]),
        };
        let wait = next - departure;
        if !is_past || wait > 12.0 * HOUR {
            return Ok(window);
        }
        let is_reached = deadline > DAY && (opens.is_none() || next <= deadline);
        let is_certain = has_deadline && is_at_night;
        // A stop that opened this morning and never closes could as well be open already.
        if !is_reached || (closes.is_none() && !is_certain && wait > 6.0 * HOUR) {
            if closes.is_none() && (is_reached || wait <= 6.0 * HOUR) {
                let fault = "is before the departure, so the stop may be open already or open after \
                             midnight; empty the cell, or write 6 AM of the next day as 30:00";
                return Err(self.row.refuse(column, fault));
            }
            return Ok(window);
        } else if !is_certain {
            let remark = "is before the departure, so it is taken to be after midnight";
            job.note_cell(self.row, column, remark);
        }
        Ok(Window {
            earliest: if opens.is_some() { next } else { 0.0 },
            latest: latest + DAY,
        })
    }
}
