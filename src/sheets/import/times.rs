//! Times of day, alone or as the two ends of a span, as people write them.

use jiff::fmt::temporal::Pieces;

use super::dates::Date;

/// A longer cell is no span, and is not searched for one.
const LONGEST_SPANS: usize = 120;
const NOON: f64 = 720.0;

/// `9:30`, `09:30:00`, `9:30 AM`, `9 pm` or `9h30`, in minutes after midnight. Hours from 24 on are
/// those of the following days, as in a timetable of trains.
pub(super) fn time_of_day(cell: &str) -> Option<f64> {
    let text = cell.to_lowercase();
    let with_half = [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)]
        .into_iter()
        .find_map(|(half, hours)| Some((text.strip_suffix(half)?, Some(hours))));
    let (clock, half) = with_half.unwrap_or((text.trim_end_matches("uhr"), None));
    let clock = clock.trim().replace('h', ":");
    if half.is_none() && !clock.contains(':') {
        return None;
    }
    let mut parts = clock.trim_end_matches([':', ' ']).splitn(3, ':');
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let hours = parts.next().filter(|part| part.len() <= 3 && digits(part));
    let hours = match (hours?.parse::<u32>().ok()?, half) {
        (hours, None) => hours,
        (hours @ 1..=12, Some(half)) => hours % 12 + half,
        _ => return None,
    };
    let mut sixtieths = || {
        let part = parts.next().unwrap_or("00").replace(',', ".");
        let whole = part.split_once('.').map_or(&*part, |(whole, _)| whole);
        let value: f64 = part.parse().ok()?;
        (whole.len() == 2 && digits(whole) && value < 60.0).then_some(value)
    };
    Some(f64::from(hours * 60) + sixtieths()? + sixtieths()? / 60.0)
}

/// A time of day, with its date if it has one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Moment {
    /// After midnight.
    pub(super) minutes: f64,
    pub(super) date: Option<Date>,
    /// How many seconds its time zone is ahead of UTC, if it names one.
    pub(super) zone: Option<i32>,
    /// Whether it could be meant for the afternoon, as `5:00` could and `05:00` or `5 AM` cannot.
    pub(super) could_be_afternoon: bool,
    /// Whether it says AM or PM.
    pub(super) names_half: bool,
}

impl Moment {
    /// A [`time_of_day`], perhaps after a date, as in `2031-05-06T09:30:00+02:00`.
    pub(super) fn parse(cell: &str) -> Option<Self> {
        let (date, time, zone) = in_iso_form(cell).unwrap_or_else(|| {
            let dated = cell.split_once([' ', 'T']);
            let dated = dated.and_then(|(date, time)| {
                Some((Date::parse(date.trim_end_matches(','))?, time.trim()))
            });
            let (date, time) = dated.unzip();
            (date, time.unwrap_or(cell).into(), None)
        });
        let minutes = time_of_day(&time)?;
        let names_half = time.ends_with(['m', 'M']) || time.ends_with("m.");
        Some(Self {
            minutes,
            date: date.filter(|date| !date.is_placeholder()),
            zone,
            could_be_afternoon: minutes < NOON && !time.starts_with('0') && !names_half,
            names_half,
        })
    }
}

/// The date, the time and the zone of a cell in the form of ISO 8601. In `2031-05-06 08:00-12:00`
/// the last part is the end of a span, so an offset counts only after seconds or a `T`.
fn in_iso_form(cell: &str) -> Option<(Option<Date>, String, Option<i32>)> {
    let joined = cell
        .replace(" UTC", "Z")
        .replace(" +", "+")
        .replace(" -", "-");
    let pieces = Pieces::parse(&joined).ok()?;
    let (time, zone) = (pieces.time()?, pieces.to_numeric_offset());
    let colons = |text: &str| text.matches(':').count();
    let could_be_span = |(start, end): (&str, &str)| {
        start.len() > "2031-05-06".len()
            && (colons(end) > 1 || (colons(start) < 2 && !cell.contains('T')))
    };
    if joined.rsplit_once('-').is_some_and(could_be_span) {
        return None;
    }
    let zone = zone.map(|zone| zone.seconds());
    Some((Some(pieces.date().into()), time.to_string(), zone))
}

/// When a stop opens and closes. `None` is no limit.
pub(super) type Span = [Option<Moment>; 2];

/// The spans in a cell such as `8:00-12:00`, `9-5 pm`, `before 10:30` or `8-12, 13:30-17:00`.
pub(super) fn spans(cell: &str) -> Option<Vec<Span>> {
    if cell.len() > LONGEST_SPANS {
        return None;
    } else if let Some(only) = span(cell) {
        return Some(vec![only]);
    }
    let parts = cell.replace(" and ", ";");
    let parts = parts.split([',', ';', '&', '/', '|', '+', '\n']);
    let parts = parts.filter(|part| !part.trim().is_empty());
    let between_spaces = || cell.split_whitespace().map(span).collect();
    let several = Option::<Vec<_>>::from_iter(parts.map(span)).or_else(between_spaces);
    several.filter(|all| !all.is_empty())
}

fn span(text: &str) -> Option<Span> {
    let text = text.trim();
    let after_word = |words: &[&str]| {
        words.iter().find_map(|word| {
            let (start, rest) = text.split_at_checked(word.len())?;
            start.eq_ignore_ascii_case(word).then(|| rest.trim())
        })
    };
    if let Some(end) = after_word(&["before ", "by ", "until ", "till ", "-", "–", "<"]) {
        return Some([None, Some(Moment::parse(end)?)]);
    }
    let rest = after_word(&["after ", "from ", ">"]);
    let open_ended = rest.or(text.strip_suffix(['-', '–']));
    if let Some(start) = open_ended.and_then(Moment::parse) {
        return Some([Some(start), None]);
    }
    let text = rest.unwrap_or(text);
    let separators = ["-", "–", "—", "~", " to ", " until ", " bis ", "..", "/"];
    let mut splits = separators.iter().flat_map(|it| text.match_indices(it));
    splits.find_map(|(at, separator)| ends(text[..at].trim(), text[at + separator.len()..].trim()))
}

/// Whole hours may stand alone, as in `8-12`, where they cannot be meant for the other half of the day.
fn ends(start: &str, end: &str) -> Option<Span> {
    const EARLIEST_BARE_START: f64 = 360.0;
    let hour = |text: &str| {
        let hours = text.trim_end_matches("Uhr").trim().parse::<u8>().ok()?;
        Moment::parse(&format!("{hours}:00")).filter(|_| hours <= 24)
    };
    let closes = Moment::parse(end).or_else(|| hour(end))?;
    let mut opens = Moment::parse(start).or_else(|| hour(start))?;
    let says_afternoon = end.to_lowercase().replace('.', "").ends_with("pm");
    if says_afternoon && opens.could_be_afternoon && opens.minutes + NOON < closes.minutes {
        opens.minutes += NOON;
    }
    let is_doubtful = Moment::parse(start).is_none()
        && opens.minutes < EARLIEST_BARE_START
        && closes.minutes < NOON;
    (!is_doubtful).then_some([Some(opens), Some(closes)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_spelling_of_a_time_is_read_and_no_doubtful_one() {
        for cell in [
            "9:30",
            "09:30:00",
            "9:30 AM",
            "9:30\u{202f}a.m.",
            "9h30",
            "9:30 Uhr",
        ] {
            assert_eq!(time_of_day(cell), Some(570.0), "{cell}");
        }
        let others = ["12:15 am", "12 PM", "9:30:30pm", "24:00", "26:00", "9h"];
        let minutes = [15.0, 720.0, 1290.5, 1440.0, 1560.0, 540.0];
        assert_eq!(others.map(time_of_day), minutes.map(Some));
        for cell in [
            "9",
            "9.30",
            "930",
            "9:3",
            "9:60",
            "13:00 pm",
            "-1:00",
            ":30",
            "1/2/24 9:30",
        ] {
            assert_eq!(time_of_day(cell), None, "{cell}");
        }
    }

    #[test]
    fn a_cell_may_hold_a_span_or_several() {
        let hours = |cell| {
            let ends = spans(cell)?.into_iter().flatten();
            Some(Vec::from_iter(
                ends.map(|end| end.map_or(-1.0, |it| it.minutes / 60.0)),
            ))
        };
        for cell in [
            "13:00-17:00",
            "13 – 17 Uhr",
            "1-5pm",
            "1:00 to 5:00 PM",
            "from 13h until 17h",
            "2031-05-06 13:00-17:00",
            "2031-05-06T13:00:00-05:00/2031-05-06T17:00:00-05:00",
        ] {
            assert_eq!(hours(cell), Some(vec![13.0, 17.0]), "{cell}");
        }
        assert_eq!(hours("9-5 pm"), Some(vec![9.0, 17.0]));
        assert_eq!(hours("Before 10:30"), Some(vec![-1.0, 10.5]));
        assert_eq!(hours("after 2 pm"), Some(vec![14.0, -1.0]));
        for cell in [
            "8:00-12:00, 13:30-17:00",
            "8-12 and 13:30-17",
            "8:00-12:00 13:30-17:00",
        ] {
            assert_eq!(hours(cell), Some(vec![8.0, 12.0, 13.5, 17.0]), "{cell}");
        }
        for cell in ["1-5", "9:30", "Mo-Fr 8:00-12:00", "closed", ","] {
            assert_eq!(hours(cell), None, "{cell}");
        }
    }
}
