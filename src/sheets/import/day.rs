//! Where and when the trip starts and ends, and which stops are still to do. The sheets describe a
//! whole round from home, and these flags make the instance of a part of it.

use std::collections::BTreeMap;

use super::names::Names;
use super::times::time_of_day;
use super::warnings::Warnings;
use crate::Error;
use crate::formats::numbers::{Quantity, decimal};
use crate::formats::text::quote;
use crate::thief::labels::{EdgeWeights, TimeKind};
use crate::thief::{Distances, End, Parts, Window};

const MINUTES_A_DAY: f64 = 1440.0;

/// The flags, as the user wrote them. The default is the whole round, from home and back.
#[derive(Clone, Copy, Default)]
pub(crate) struct Day<'a> {
    /// The stop that the vehicle is ready to leave.
    pub(crate) from: Option<&'a str>,
    /// Each entry is a stop, or several between commas.
    pub(crate) done: &'a [String],
    pub(crate) leave_at: Option<&'a str>,
    pub(crate) leave_by: Option<&'a str>,
    /// A stop, or `anywhere`.
    pub(crate) end: Option<&'a str>,
    pub(crate) load: Option<f64>,
}

impl Day<'_> {
    pub(super) fn sets_departure(&self) -> bool {
        self.leave_at.is_some() || self.leave_by.is_some()
    }

    /// Turns the `parts` of the whole round into those of this day. `is_done` has an entry for each stop.
    pub(super) fn apply(
        &self,
        parts: &mut Parts,
        names: &Names,
        mut is_done: Vec<bool>,
        warnings: &mut Warnings,
    ) -> Result<(), Error> {
        self.set_departure(parts)?;
        for entry in self.done {
            let is_one_name = names.find(entry).is_some();
            let listed = entry.split(|c| c == ',' && !is_one_name);
            for name in listed.filter(|name| !name.trim().is_empty()) {
                is_done[names.named_by_flag("--done", name)?] = true;
            }
        }
        let start = (self.from).map_or(Ok(0), |name| names.named_by_flag("--from", name))?;
        let end = self.end_stop(names)?;
        if start != 0 {
            // The loading at home and the visit to the start are both over.
            (is_done[0], is_done[start], parts.service[0]) = (true, true, 0.0);
        } else {
            is_done[0] = false;
        }
        if let Some(end) = end
            && parts.prizes[end].take().is_some_and(|prize| prize > 0.0)
        {
            warnings.add(Error::new(format!(
                "the prize of {} is not counted, since every trip ends there",
                quote(&names.all[end])
            )));
        }

        let is_left = |&stop: &usize| !is_done[stop] || Some(stop) == end;
        let mut order = vec![start];
        order.extend((1..is_done.len()).filter(is_left));
        order.extend(end.filter(|&end| end == 0 && start != 0));
        parts.end = match end {
            Some(end) => End::City(order.iter().rposition(|&it| it == end).unwrap_or(0) as u32),
            None => End::Anywhere,
        };
        if is_done.contains(&true) {
            keep_items(parts, &order, &is_done);
            keep_stops(parts, &order);
        }
        if start != 0 {
            (parts.windows[0], parts.service[0], parts.prizes[0]) = (Window::ALWAYS, 0.0, None);
            parts.later_windows[0].clear();
        }
        Ok(())
    }

    /// `None` if the trip may end anywhere.
    fn end_stop(&self, names: &Names) -> Result<Option<usize>, Error> {
        let Some(name) = self.end else {
            return Ok(Some(0));
        };
        let says = |word| name.trim().eq_ignore_ascii_case(word);
        match names.named_by_flag("--end", name) {
            Err(_) if says("anywhere") || says("any") => Ok(None),
            Err(_) if says("home") => Ok(Some(0)),
            stop => stop.map(Some),
        }
    }

    fn set_departure(&self, parts: &mut Parts) -> Result<(), Error> {
        let (times, deadline) = (parts.labels.times, parts.deadline);
        if let Some(text) = self.leave_at {
            parts.departure = moment("--leave-at", text, parts)?;
            if parts.departure > deadline {
                return Err(Error::new(format!(
                    "--leave-at {} is after home closes, at {}",
                    quote(text),
                    times.moment(deadline)
                )));
            }
        }
        if let Some(text) = self.leave_by {
            let latest = moment("--leave-by", text, parts)?;
            if latest < parts.departure {
                return Err(Error::new(format!(
                    "--leave-by {} is before the earliest departure, at {}",
                    quote(text),
                    times.moment(parts.departure)
                )));
            }
            parts.latest_departure = Some(latest);
        }
        Ok(())
    }
}

/// The time that a flag gives. In a round that runs past midnight, it may be on the second day.
fn moment(flag: &str, text: &str, parts: &Parts) -> Result<f64, Error> {
    let refuse = |fault: &str| Error::new(format!("{flag} {} {fault}", quote(text)));
    if parts.labels.times == TimeKind::Number {
        let number = decimal(text.trim())
            .ok_or_else(|| refuse("is not a plain number, as the times of these stops are"))?;
        return (Quantity::Duration.check(number)).map_err(|fault| refuse(&fault));
    }
    let time = time_of_day(text.trim())
        .ok_or_else(|| refuse("is not a time of day, such as 9:30 or 9:30 AM"))?;
    let next_day = time + MINUTES_A_DAY;
    let is_next_day =
        time < parts.departure && parts.deadline.is_finite() && next_day <= parts.deadline;
    Ok(if is_next_day { next_day } else { time })
}

/// Drops the items at stops that are done, and moves the others to their stops' places in `order`.
fn keep_items(parts: &mut Parts, order: &[usize], is_done: &[bool]) {
    let places = BTreeMap::from_iter(order.iter().copied().zip(0..));
    let items = std::mem::take(&mut parts.items);
    for (mut item, name) in items
        .into_iter()
        .zip(std::mem::take(&mut parts.labels.items))
    {
        if !is_done[item.city as usize] {
            item.city = places[&(item.city as usize)];
            parts.items.push(item);
            parts.labels.items.push(name);
        }
    }
}

/// Makes the stops those of `order`, which may list one twice.
fn keep_stops(parts: &mut Parts, order: &[usize]) {
    keep(&mut parts.windows, order);
    keep(&mut parts.later_windows, order);
    keep(&mut parts.service, order);
    keep(&mut parts.prizes, order);
    keep_distances(&mut parts.distances, order);
    let labels = &mut parts.labels;
    keep(&mut labels.cities, order);
    keep(&mut labels.map, order);
    keep(&mut labels.locations, order);
    if let EdgeWeights::Durations {
        distances: Some(roads),
    } = &mut labels.edge_weights
    {
        keep_distances(roads, order);
    }
    for column in &mut labels.notes {
        let note = |(city, &stop)| Some((city, column.by_city.get(&(stop as u32))?.clone()));
        column.by_city = (0..).zip(order).filter_map(note).collect();
    }
    labels.notes.retain(|column| !column.by_city.is_empty());
}

/// A list without entries stays empty.
fn keep<T: Clone>(values: &mut Vec<T>, order: &[usize]) {
    *values = (order.iter().filter_map(|&stop| values.get(stop).cloned())).collect();
}

fn keep_distances(distances: &mut Distances, order: &[usize]) {
    let all = &*distances;
    *distances = match all.metric() {
        Some(metric) => {
            let mut points = Vec::from_iter(all.values().chunks(metric.dimensions()));
            keep(&mut points, order);
            Distances::from_coordinates(metric, points.concat())
        }
        None => {
            let row = |&from| order.iter().map(move |&to| all.between(from, to));
            Distances::Matrix {
                cities: order.len(),
                entries: order.iter().flat_map(row).collect(),
            }
        }
    };
}
