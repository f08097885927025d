//! What an instance's cities, items and quantities are called. None of it decides a score.

use std::collections::BTreeMap;

use super::{Distances, Instance, Metric};

/// The user's names, units and kind of times. Whatever is not known is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Labels {
    pub(crate) cities: Vec<String>,
    pub(crate) items: Vec<String>,
    pub(crate) distance_unit: String,
    pub(crate) weight_unit: String,
    pub(crate) profit_unit: String,
    pub(crate) times: TimeKind,
    /// Where to draw the cities of a distance matrix.
    pub(crate) map: Vec<[f64; 2]>,
    /// The latitude and longitude of each city of a distance matrix, in degrees.
    pub(crate) locations: Vec<[f64; 2]>,
    /// Whether the instance's matrix holds the travel times of the empty vehicle.
    pub(crate) are_durations: bool,
    /// The distances beside such travel times. They are only reported.
    pub(crate) roads: Option<Distances>,
    pub(crate) notes: Vec<NoteColumn>,
}

/// One of the user's own columns about the cities, such as their addresses.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct NoteColumn {
    pub(crate) heading: String,
    /// The cells that are not empty.
    pub(crate) by_city: BTreeMap<u32, String>,
}

impl Instance {
    /// Whether the cities have names, as those of an imported sheet do. Results then speak of
    /// stops, load and cost.
    pub(crate) fn is_round(&self) -> bool {
        !self.labels().cities.is_empty()
    }

    /// Where on Earth `city` is, in decimal degrees, if the instance says so.
    pub(crate) fn latitude_and_longitude(&self, city: u32) -> Option<[f64; 2]> {
        let given = || self.coordinates(city)?.first_chunk().copied();
        match self.distances().metric() {
            Some(Metric::GreatCircle) => given(),
            // TSPLIB writes minutes of arc after the point.
            Some(Metric::Geo) => Some(given()?.map(|it| it.trunc() + it.fract() * 100.0 / 60.0)),
            _ => self.labels().locations.get(city as usize).copied(),
        }
    }
}

/// How times are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TimeKind {
    #[default]
    Number,
    /// The unit is the minute, and 0 is midnight.
    OfDay,
}

/// Two decimals, unless they would show a small amount as none.
pub(crate) fn two_decimals(value: f64) -> String {
    if value != 0.0 && value.abs() < 0.005 {
        format!("{value:.1e}")
    } else {
        format!("{value:.2}")
    }
}

/// `09:30:00`. Past midnight the hours count on.
pub(crate) fn time_of_day(minutes: f64) -> String {
    let [hours, minutes, seconds] = hours_minutes_seconds(minutes);
    format!("{hours:02}:{minutes:02}:{seconds:02}")
}

fn hours_minutes_seconds(minutes: f64) -> [u64; 3] {
    let seconds = (minutes * 60.0).round() as u64;
    [seconds / 3600, seconds / 60 % 60, seconds % 60]
}

impl TimeKind {
    pub(crate) fn of_day_if(holds: bool) -> Self {
        if holds { Self::OfDay } else { Self::Number }
    }

    /// A point in time, for a reader: `09:30`, `09:30:12` or `570.20`.
    pub(crate) fn moment(self, time: f64) -> String {
        if self == Self::Number || !time.is_finite() {
            return two_decimals(time);
        }
        let text = time_of_day(time);
        text.strip_suffix(":00").unwrap_or(&text).into()
    }

    /// As [`Self::moment`], but a time of day to the nearest minute.
    pub(crate) fn short_moment(self, time: f64) -> String {
        match self {
            Self::Number => self.moment(time),
            Self::OfDay => self.moment(time.round()),
        }
    }

    /// A length of time, for a reader: `1 h 5 min`, `4 min 30 s` or `4.50`.
    pub(crate) fn duration(self, time: f64) -> String {
        if self == Self::Number {
            return two_decimals(time);
        }
        match hours_minutes_seconds(time) {
            [0, 0, 0] if time > 0.0 => "under 1 s".into(),
            [0, minutes, 0] => format!("{minutes} min"),
            [0, 0, seconds] => format!("{seconds} s"),
            [0, minutes, seconds] => format!("{minutes} min {seconds} s"),
            _ => {
                let [hours, minutes, _] = hours_minutes_seconds(time.round());
                format!("{hours} h {minutes} min")
            }
        }
    }
}

pub(super) fn name_or_number(names: &[String], index: u32) -> String {
    let name = names.get(index as usize).filter(|name| !name.is_empty());
    name.map_or_else(|| (u64::from(index) + 1).to_string(), String::clone)
}

#[cfg(test)]
mod tests {
    use super::TimeKind::OfDay;

    #[test]
    fn rounding_carries_into_minutes_and_hours_and_hides_no_lateness() {
        let moments = [570.0, 599.999, 570.2, 1510.0].map(|time| OfDay.moment(time));
        assert_eq!(moments, ["09:30", "10:00", "09:30:12", "25:10"]);
        let durations = [0.0, 0.001, 0.5, 4.5, 119.7].map(|time| OfDay.duration(time));
        assert_eq!(
            durations,
            ["0 min", "under 1 s", "30 s", "4 min 30 s", "2 h 0 min"]
        );
    }
}
