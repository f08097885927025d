//! Dates before times of day. Only the days between them matter.

use jiff::civil;

/// A round is taken to last no more days than this, where that settles the order of day and month.
const LONGEST_ROUND: i32 = 7;

/// A date as it is written, which may leave the order of day and month open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Date {
    /// The date if the day comes before the month, and if it comes after.
    readings: [Option<civil::Date>; 2],
}

impl From<civil::Date> for Date {
    fn from(date: civil::Date) -> Self {
        Self {
            readings: [Some(date); 2],
        }
    }
}

impl Date {
    /// `2031-05-06`, `6.5.2031`, or `6/5/31` in either order.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let slashed = text.replace(['-', '.'], "/");
        let read_as = |form| civil::Date::strptime(form, &slashed).ok();
        let read = |forms: [&'static str; 2]| forms.into_iter().find_map(read_as);
        let day_first = read(["%d/%m/%y", "%d/%m/%Y"]);
        let readings = match slashed.find('/')? {
            4 => [read_as("%Y/%m/%d"); 2],
            _ if text.contains('.') => [day_first; 2],
            _ => [day_first, read(["%m/%d/%y", "%m/%d/%Y"])],
        };
        (readings != [None; 2]).then_some(Self { readings })
    }

    /// Spreadsheets put a time without a date in the last days of 1899 or the first of 1900.
    pub(super) fn is_placeholder(self) -> bool {
        self.readings.iter().flatten().all(|it| it.year() <= 1900)
    }
}

/// The order of day and month in one sheet, and the day on which its round starts.
#[derive(Clone, Copy, Default)]
pub(super) struct Calendar {
    order: usize,
    first_day: civil::Date,
}

impl Calendar {
    /// The round starts on the day of the `departure`, or else on the earliest of `dates`. `None` if
    /// no order of day and month fits them all, or if both do and differ.
    pub(super) fn of(dates: &[Date], departure: Option<Date>) -> Option<Self> {
        let under = |order: usize| {
            let days = Option::<Vec<_>>::from_iter(dates.iter().map(|date| date.readings[order]))?;
            let earliest = days.iter().min().copied().unwrap_or_default();
            let first_day = departure.map_or(Some(earliest), |date| date.readings[order])?;
            let offsets = Vec::from_iter(days.iter().map(|&day| (day - first_day).get_days()));
            Some((Self { order, first_day }, offsets))
        };
        let is_short = |offsets: &[i32]| offsets.iter().all(|days| days.abs() <= LONGEST_ROUND);
        match (under(0), under(1)) {
            (Some((one, days)), Some((other, other_days))) if days != other_days => {
                (is_short(&days) != is_short(&other_days))
                    .then(|| if is_short(&days) { one } else { other })
            }
            (one, other) => one.or(other).map(|(calendar, _)| calendar),
        }
    }

    /// How many days after the start of the round one of its dates is.
    pub(super) fn days_until(self, date: Date) -> f64 {
        date.readings[self.order]
            .map_or(0, |day| (day - self.first_day).get_days())
            .into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn days_between(dates: [&str; 2]) -> Option<f64> {
        let dates = dates.map(|date| Date::parse(date).unwrap());
        Calendar::of(&dates, None).map(|calendar| calendar.days_until(dates[1]))
    }

    #[test]
    fn days_count_across_months_and_years_in_either_order_of_day_and_month() {
        for dates in [
            ["2031-12-31", "2032-01-01"],
            ["2031-02-28", "2031-03-01"],
            ["29.2.2032", "1.3.2032"],
            ["5/6/31", "5/7/31"],
            ["5/6/31", "6/6/31"],
            ["4/30/2031", "2031-05-01"],
        ] {
            assert_eq!(days_between(dates), Some(1.0), "{dates:?}");
        }
        assert_eq!(days_between(["2032-02-28", "2032-03-01"]), Some(2.0));
        assert_eq!(days_between(["1/2/31", "3/5/31"]), None);
        assert_eq!(days_between(["13/5/31", "5/13/31"]), None);
        assert_eq!(Date::parse("2031-02-29"), None);
    }
}
