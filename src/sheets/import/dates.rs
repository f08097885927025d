//! Dates before times of day. Only the days between them matter.

/// A round is taken to last no more days than this, where that settles the order of day and month.
const LONGEST_ROUND: i64 = 7;

/// A date as it is written, which may leave the order of day and month open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Date {
    /// The number of the day if the day comes before the month, and if it comes after.
    readings: [Option<i64>; 2],
    /// Spreadsheets put a time without a date in the last days of 1899 or the first of 1900.
    pub(super) is_placeholder: bool,
}

impl Date {
    /// `2031-05-06`, `6.5.2031`, or `6/5/31` in either order.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let parts = Vec::from_iter(text.splitn(4, ['-', '/', '.']));
        let [first, second, third] = parts[..] else {
            return None;
        };
        let [a, b, c] = [first, second, third].map(|part| part.parse::<u16>().ok().map(i64::from));
        let (a, b, c) = (a?, b?, c?);
        let year = match (first.len(), third.len()) {
            (4, _) => a,
            (_, 4) => c,
            (_, 2) => 2000 + c,
            _ => return None,
        };
        let readings = match first.len() {
            4 => [day_number(year, b, c); 2],
            _ if text.contains('.') => [day_number(year, b, a); 2],
            _ => [day_number(year, b, a), day_number(year, a, b)],
        };
        (readings != [None; 2]).then_some(Self {
            readings,
            is_placeholder: year <= 1900,
        })
    }
}

/// The days since a fixed day of the Gregorian calendar; `None` if there is no such date.
fn day_number(year: i64, month: i64, day: i64) -> Option<i64> {
    // Years start in March here, so that a leap day is the last of its year.
    let start_of = |months: i64| {
        let (year, month) = ((months - 3).div_euclid(12), (months - 3).rem_euclid(12));
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5
    };
    let [start, end] = [0, 1].map(|next| start_of(12 * year + month + next));
    ((1..=12).contains(&month) && (1..=end - start).contains(&day)).then_some(start + day)
}

/// The order of day and month in one sheet, and the day on which its round starts.
#[derive(Clone, Copy, Default)]
pub(super) struct Calendar {
    order: usize,
    first_day: i64,
}

impl Calendar {
    /// The round starts on the day of the `departure`, or else on the earliest of `dates`. `None` if
    /// no order of day and month fits them all, or if both do and differ.
    pub(super) fn of(dates: &[Date], departure: Option<Date>) -> Option<Self> {
        let under = |order: usize| {
            let days: Option<Vec<i64>> = dates.iter().map(|date| date.readings[order]).collect();
            let days = days?;
            let earliest = days.iter().min().copied().unwrap_or(0);
            let first_day = departure.map_or(Some(earliest), |date| date.readings[order])?;
            let offsets = Vec::from_iter(days.iter().map(|day| day - first_day));
            Some((Self { order, first_day }, offsets))
        };
        let is_short = |offsets: &[i64]| offsets.iter().all(|days| days.abs() <= LONGEST_ROUND);
        match (under(0), under(1)) {
            (Some((one, days)), Some((other, other_days))) => {
                match (is_short(&days), is_short(&other_days)) {
                    _ if days == other_days => Some(one),
                    (true, false) => Some(one),
                    (false, true) => Some(other),
                    _ => None,
                }
            }
            (one, other) => one.or(other).map(|(calendar, _)| calendar),
        }
    }

    /// How many days after the start of the round one of its dates is.
    pub(super) fn days_until(self, date: Date) -> f64 {
        date.readings[self.order].map_or(0, |day| day - self.first_day) as f64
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
