//! The builder's optional stops, end, latest departure, later windows and initial load.

use super::{InstanceBuilder, checked, checked_window, fault, one_each};
use crate::Error;
use crate::formats::numbers::Quantity;
use crate::thief::{End, Parts};

/// What was set. Whatever is none stays as in the original instance.
#[derive(Clone, Debug, Default)]
pub(super) struct Additions {
    optional: Option<Vec<bool>>,
    prizes: Option<Vec<f64>>,
    end: Option<End>,
    latest_departure: Option<Option<f64>>,
    later_windows: Option<Vec<(u32, [f64; 2])>>,
    initial_load: Option<f64>,
}

impl InstanceBuilder {
    /// For each city, whether a tour may skip it. Home and an end city cannot be optional.
    pub fn optional(mut self, optional: Vec<bool>) -> Self {
        self.additions.optional = Some(optional);
        self
    }

    /// What a visit to each city earns. Only an optional city has a prize. Unless [`Self::optional`]
    /// is set, a prize above 0 makes its city optional.
    pub fn prizes(mut self, prizes: Vec<f64>) -> Self {
        self.additions.prizes = Some(prizes);
        self
    }

    /// Where the trip ends.
    pub fn end(mut self, end: End) -> Self {
        self.additions.end = Some(end);
        self
    }

    /// The latest time at which the thief may leave, or none if he must leave at the departure.
    pub fn latest_departure(mut self, time: impl Into<Option<f64>>) -> Self {
        self.additions.latest_departure = Some(time.into());
        self
    }

    /// Further windows, each with its city. They follow that city's entry in [`Self::windows`], and
    /// do not overlap.
    pub fn later_windows(mut self, windows: Vec<(u32, [f64; 2])>) -> Self {
        self.additions.later_windows = Some(windows);
        self
    }

    /// The weight that is carried from the start.
    pub fn initial_load(mut self, weight: f64) -> Self {
        self.additions.initial_load = Some(weight);
        self
    }
}

impl Additions {
    /// Sets them in `parts`, which has the original's additions and the new values of all else.
    pub(super) fn apply(self, parts: &mut Parts) -> Result<(), Error> {
        parts.end = self.end.unwrap_or(parts.end);
        if let End::City(city) = parts.end {
            check_city("end", city, parts)?;
        }
        set_prizes(self.optional, self.prizes, parts)?;
        set_later_windows(self.later_windows, parts)?;

        parts.latest_departure = self.latest_departure.unwrap_or(parts.latest_departure);
        if let Some(latest) = parts.latest_departure
            && checked("latest_departure", latest, Quantity::Deadline)? < parts.departure
        {
            let cause = format!("{latest} is before the departure at {}", parts.departure);
            return Err(fault("latest_departure", cause));
        }

        let load = self.initial_load.unwrap_or(parts.initial_load);
        parts.initial_load = checked("initial_load", load, Quantity::Amount)?;
        if load > parts.capacity {
            let cause = format!("{load} is above the capacity, {}", parts.capacity);
            return Err(fault("initial_load", cause));
        }
        Ok(())
    }
}

fn check_city(name: impl std::fmt::Display, city: u32, parts: &Parts) -> Result<(), Error> {
    let last = parts.windows.len() - 1;
    if city as usize > last {
        let cause = format!("city {city} does not exist: the last is {last}");
        return Err(fault(name, cause));
    }
    Ok(())
}

fn set_prizes(
    optional: Option<Vec<bool>>,
    prizes: Option<Vec<f64>>,
    parts: &mut Parts,
) -> Result<(), Error> {
    let cities = parts.windows.len();
    if let Some(optional) = &optional {
        one_each("optional", optional.len(), cities, "cities")?;
    } else if !parts.prizes.is_empty() {
        one_each("optional", parts.prizes.len(), cities, "cities")?;
    }
    if let Some(prizes) = &prizes {
        one_each("prizes", prizes.len(), cities, "cities")?;
    } else if parts.prizes.iter().flatten().any(|&prize| prize > 0.0) {
        one_each("prizes", parts.prizes.len(), cities, "cities")?;
    }
    parts.prizes.resize(cities, None);
    for (city, entry) in parts.prizes.iter_mut().enumerate() {
        let name = format_args!("prizes[{city}]");
        let given = prizes.as_ref().map(|prizes| prizes[city]);
        let prize = checked(name, given.or(*entry).unwrap_or(0.0), Quantity::Amount)?;
        let is_optional = match &optional {
            Some(optional) => optional[city],
            None => entry.is_some() || prize > 0.0,
        };
        if !is_optional && given.is_some() && prize > 0.0 {
            return Err(fault(name, "only an optional city has a prize"));
        }
        *entry = is_optional.then_some(prize);
        if is_optional && (city == 0 || parts.end == End::City(city as u32)) {
            let role = if city == 0 { "home" } else { "the end" };
            let argument = match optional.is_none() && given > Some(0.0) {
                true => "prizes",
                false => "optional",
            };
            let cause = format!("city {city} is {role}, so it is not optional and has no prize");
            return Err(fault(format_args!("{argument}[{city}]"), cause));
        }
    }
    Ok(())
}

fn set_later_windows(given: Option<Vec<(u32, [f64; 2])>>, parts: &mut Parts) -> Result<(), Error> {
    let rows = given.unwrap_or_else(|| {
        let of_each_city = (0..).zip(&parts.later_windows);
        let rows = of_each_city
            .flat_map(|(city, all)| all.iter().map(move |it| (city, [it.earliest, it.latest])));
        rows.collect()
    });
    let mut windows = Vec::with_capacity(rows.len());
    for (row, (city, bounds)) in rows.into_iter().enumerate() {
        let name = format_args!("later_windows[{row}]");
        check_city(name, city, parts)?;
        if city == 0 {
            return Err(fault(name, "home has no later windows"));
        }
        windows.push((row, city as usize, checked_window(name, bounds)?));
    }
    windows.sort_by(|(.., a), (.., b)| {
        (a.earliest.total_cmp(&b.earliest)).then(a.latest.total_cmp(&b.latest))
    });
    parts.later_windows.clear();
    for (row, city, window) in windows {
        parts.later_windows.resize(parts.windows.len(), Vec::new());
        let before = parts.later_windows[city].last();
        let (opens, closes) = (
            window.earliest,
            before.unwrap_or(&parts.windows[city]).latest,
        );
        if opens < closes {
            let cause = format!(
                "it opens at {opens}, but city {city}'s window before it lasts to {closes}"
            );
            return Err(fault(format_args!("later_windows[{row}]"), cause));
        }
        parts.later_windows[city].push(window);
    }
    Ok(())
}
