//! Durations as people and programs write them: `15`, `0:15`, `1 h 30 min`, `PT90M`.

use jiff::{Span, SpanRelativeTo};

use super::times::Moment;
use crate::formats::decimal_marks::Convention;
use crate::sheets::sheet::units::{Measure, Unit};

/// What the two parts of `1:30` are, as far as the heading and the other cells tell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Clock {
    HoursAndMinutes,
    MinutesAndSeconds,
    /// A cell such as `0:15` suggests hours and minutes.
    LikelyHours,
    Unknown,
}

impl Clock {
    /// In minutes. From here on, `5:00` is more likely minutes and seconds than hours and minutes.
    pub(super) const LONG: f64 = 300.0;

    /// The clock of `cells` under a heading with this `unit`.
    pub(super) fn of(unit: &str, mut cells: impl Iterator<Item = impl AsRef<str>>) -> Self {
        let is_under_an_hour = |cell: &str| {
            let minutes = cell.trim_start_matches('0').strip_prefix(':');
            minutes.is_some_and(|minutes| !minutes.contains(':') && !minutes.starts_with("00"))
        };
        match unit.to_lowercase() {
            unit if unit.starts_with('h') => Self::HoursAndMinutes,
            unit if unit.starts_with('m') && unit.contains(':') => Self::MinutesAndSeconds,
            _ if cells.any(|cell| is_under_an_hour(cell.as_ref())) => Self::LikelyHours,
            _ => Self::Unknown,
        }
    }

    /// The minutes in a cell that is more than a bare number, or what is wrong with it.
    pub(super) fn minutes(self, cell: &str, convention: &Convention) -> Result<f64, String> {
        const FORMS: &str =
            "is neither a number of minutes nor a duration like 1:30:00 or 1 h 30 min";
        // pandas writes `0 days 00:15:00`.
        let cell = cell.strip_prefix("0 days ").unwrap_or(cell);
        if cell.starts_with('P') {
            let days = SpanRelativeTo::days_are_24_hours();
            let duration = cell.parse::<Span>().and_then(|span| span.to_duration(days));
            return duration.map_or(Err(FORMS.into()), |it| Ok(it.as_secs_f64() / 60.0));
        } else if !cell.contains(':') {
            return with_units(cell, convention).unwrap_or_else(|| Err(FORMS.into()));
        }
        let digits = cell.trim_end_matches(|c: char| c.is_alphabetic() || c == '.');
        let unit = Unit::of(Measure::Duration, &cell[digits.len()..]);
        // A spreadsheet shows a quarter of an hour as the time of day `12:15:00 AM`.
        let moment = Moment::parse(if unit.is_some() { digits } else { cell });
        let minutes = moment.filter(|it| it.date.is_none()).ok_or(FORMS)?.minutes;
        let has_hours = cell.matches(':').count() == 2
            || unit == Some(Unit::HOUR)
            || (unit.is_none() && digits.len() < cell.len());
        match self {
            // A spreadsheet takes a typed 4:30 for hours and minutes, whatever the heading says.
            Self::MinutesAndSeconds if has_hours && minutes >= 60.0 && minutes.fract() == 0.0 => Err(
                "is stored as hours and minutes, but the heading says minutes and seconds; type 4 \
                 minutes and 30 seconds as 0:04:30, or correct the heading"
                    .into(),
            ),
            _ if has_hours || minutes == 0.0 => Ok(minutes),
            Self::HoursAndMinutes => Ok(minutes),
            Self::MinutesAndSeconds => Ok(minutes / 60.0),
            Self::LikelyHours if minutes < Self::LONG => Ok(minutes),
            _ => Err(
                "is neither plainly hours and minutes nor minutes and seconds; put (h:mm) or \
                      (mm:ss) in the heading, or write it like 1:30:00"
                    .into(),
            ),
        }
    }
}

/// `90 s`, `1 h 30 min`, or `1h30`. `None` if the cell has no such form.
fn with_units(cell: &str, convention: &Convention) -> Option<Result<f64, String>> {
    let mut rest = cell;
    let (mut total, mut previous) = (0.0, None::<Unit>);
    while !rest.is_empty() {
        let (digits, after) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        let letters = after.find(|c: char| !c.is_alphabetic());
        let (word, after) = after.split_at(letters.unwrap_or(after.len()));
        let unit = match word {
            "" if previous == Some(Unit::HOUR) => Unit::MINUTE,
            "" if previous == Some(Unit::MINUTE) => Unit::SECOND,
            _ => Unit::of(Measure::Duration, word)?,
        };
        let size = unit.convert(1.0, Unit::MINUTE);
        // Each part is in a smaller unit than the last, so `10 min - 15 min` is no duration.
        if previous.is_some_and(|it| it.convert(1.0, Unit::MINUTE) <= size || digits.contains('-'))
        {
            return None;
        }
        match convention.number(digits) {
            Ok(value) => total += value * size,
            Err(fault) => return Some(Err(fault)),
        }
        (previous, rest) = (Some(unit), after.trim_start_matches(['.', ',', ' ']));
    }
    previous.map(|_| Ok(total))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn minutes(unit: &str, cells: &[&str]) -> Option<f64> {
        let clock = Clock::of(unit, cells.iter());
        clock.minutes(cells[0], &Convention::default()).ok()
    }

    #[test]
    fn every_usual_spelling_of_a_duration_is_read() {
        for cell in [
            "1:30:00",
            "01:30:00 AM",
            "1:30 AM",
            "1:30 h",
            "1 h 30 min",
            "1 hour, 30 mins",
            "1 Std. 30 Min.",
            "1h30",
            "1,5 h",
            "5400s",
            "PT1H30M",
            "0 days 01:30:00",
            "1899-12-30 01:30:00",
        ] {
            assert_eq!(minutes("", &[cell]), Some(90.0), "{cell}");
        }
        assert_eq!(minutes("", &["12:20:00 AM"]), Some(20.0));
        for cell in [
            "soon",
            "10-15 min",
            "10 min 15 min",
            "5 km",
            "2031-05-06 01:30:00",
        ] {
            assert_eq!(minutes("", &[cell]), None, "{cell}");
        }
    }

    #[test]
    fn two_parts_need_the_heading_or_another_cell_to_say_what_they_are() {
        assert_eq!(minutes("", &["1:30", "0:20"]), Some(90.0));
        assert_eq!(minutes("h:mm", &["10:00"]), Some(600.0));
        assert_eq!(minutes("mm:ss", &["1:30", "0:20"]), Some(1.5));
        assert_eq!(minutes("", &["1:30", "0:00"]), None);
        assert_eq!(minutes("", &["10:00", "0:20"]), None);
    }
}
