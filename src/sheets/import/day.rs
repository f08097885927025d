//! Where and when the trip starts and ends, and which stops are still to do. The sheets describe a
//! whole round from home, and the settings make the instance of a part of it.

use std::collections::BTreeMap;
use std::mem::take;

use super::choices;
use super::settings::Sheets;
use super::stops::Stops;
use super::times::time_of_day;
use crate::Error;
use crate::formats::numbers::{Quantity, decimal};
use crate::formats::text::{is_among, quote};
use crate::thief::labels::TimeKind;
use crate::thief::{End, Item, Parts, Window};

const MINUTES_A_DAY: f64 = 1440.0;

/// Turns the `parts` of the whole round, in the order of the sheet, into those of this day.
pub(super) fn keep(stops: &Stops, parts: &mut Parts) -> Result<(), Error> {
    let (settings, names, home) = (stops.job.settings, &stops.names, stops.home);
    let mut is_done = choices::done(&stops.sheet)?;
    set_departure(settings, parts)?;
    for entry in &settings.done {
        let is_one_name = names.find(entry).is_some();
        let listed = entry.split(|c| c == ',' && !is_one_name);
        for name in listed.filter(|name| !name.trim().is_empty()) {
            is_done[names.named_by("done", name)?] = true;
        }
    }
    let start = (settings.from.as_ref()).map_or(Ok(home), |name| names.named_by("from", name))?;
    let end = end_stop(stops)?;
    is_done[home] = start != home;
    if start != home {
        // The loading at home and the visit to the start are both over.
        (is_done[start], parts.service[home]) = (true, 0.0);
        let may_be_on_board = |item: &Item| is_done[item.city as usize] && item.weight > 0.0;
        if settings.load.is_none() && parts.items.iter().any(may_be_on_board) {
            let fault = "is missing: goods from the stops that are done may be on board. Give their weight, or 0";
            return Err(Error::of_setting("load", fault));
        }
    }
    if let Some(end) = end
        && parts.prizes[end].take().is_some_and(|prize| prize > 0.0)
    {
        let name = quote(&names.all[end]);
        let note = format!("the prize of {name} is not counted, since every trip ends there");
        stops.job.note(Error::new(note));
    }

    let is_left = |&stop: &usize| stop != home && (!is_done[stop] || Some(stop) == end);
    let mut order = vec![start];
    order.extend((0..is_done.len()).filter(is_left));
    order.extend(end.filter(|&end| end == home && start != home));
    parts.end = match end {
        Some(end) => End::City(order.iter().rposition(|&it| it == end).unwrap_or(0) as u32),
        None => End::Anywhere,
    };
    if home != 0 || is_done.contains(&true) {
        keep_items(parts, &order, &is_done);
        keep_stops(parts, &order);
    }
    if start != home {
        (parts.windows[0], parts.service[0], parts.prizes[0]) = (Window::ALWAYS, 0.0, None);
        parts.later_windows[0].clear();
    }
    if settings.finish_by_close {
        leave_time_for_service(parts)?;
    }
    Ok(())
}

/// `None` if the trip may end anywhere.
fn end_stop(stops: &Stops) -> Result<Option<usize>, Error> {
    let Some(name) = &stops.job.settings.end else {
        return Ok(Some(stops.home));
    };
    match stops.names.named_by("end", name) {
        Err(_) if is_among(name.trim(), "anywhere any") => Ok(None),
        Err(_) if is_among(name.trim(), "home") => Ok(Some(stops.home)),
        stop => stop.map(Some),
    }
}

fn set_departure(settings: &Sheets, parts: &mut Parts) -> Result<(), Error> {
    let times = parts.labels.times;
    let refuse = |setting, text: &str, fault, limit| {
        let fault = format!("{} {fault}, at {}", quote(text), times.moment(limit));
        Err(Error::of_setting(setting, fault))
    };
    if let Some(text) = &settings.leave_at {
        parts.departure = moment("leave_at", text, parts)?;
        if parts.departure > parts.deadline {
            return refuse("leave_at", text, "is after home closes", parts.deadline);
        }
    }
    if let Some(text) = &settings.leave_by {
        parts.latest_departure = Some(moment("leave_by", text, parts)?);
        if parts.latest_departure < Some(parts.departure) {
            let fault = "is before the earliest departure";
            return refuse("leave_by", text, fault, parts.departure);
        }
    }
    Ok(())
}

/// Closes each window earlier by the stop's service time, and drops a window that is shorter than that.
fn leave_time_for_service(parts: &mut Parts) -> Result<(), Error> {
    for stop in 1..parts.windows.len() {
        let shortened = |window: Window| Window {
            latest: window.latest - parts.service[stop],
            ..window
        };
        let mut windows = Vec::from_iter(parts.windows_of(stop).map(shortened));
        // An optional stop keeps a window that closes before it opens, so that no trip visits it.
        let first = windows[0];
        windows.retain(|window| window.earliest <= window.latest);
        if windows.is_empty() && parts.prizes[stop].is_none() {
            let name = quote(&parts.labels.cities[stop]);
            let fault = format!("cannot be met: the service at {name} is longer than its window");
            return Err(Error::of_setting("finish_by_close", fault));
        }
        windows.extend(windows.is_empty().then_some(first));
        parts.windows[stop] = windows.remove(0);
        parts.later_windows[stop] = windows;
    }
    Ok(())
}

/// The time that a setting gives. In a round that runs past midnight, it may be on the second day.
fn moment(setting: &'static str, text: &str, parts: &Parts) -> Result<f64, Error> {
    let refuse = |fault: &str| Error::of_setting(setting, format!("{} {fault}", quote(text)));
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
    let items = take(&mut parts.items).into_iter();
    for (mut item, name) in items.zip(take(&mut parts.labels.items)) {
        if !is_done[item.city as usize] {
            item.city = places[&(item.city as usize)];
            parts.items.push(item);
            parts.labels.items.push(name);
        }
    }
}

/// Makes the stops those of `order`, which may list one twice.
fn keep_stops(parts: &mut Parts, order: &[usize]) {
    select(&mut parts.windows, order);
    select(&mut parts.later_windows, order);
    select(&mut parts.service, order);
    select(&mut parts.prizes, order);
    let cities = Vec::from_iter(order.iter().map(|&stop| stop as u32));
    parts.distances = parts.distances.among(&cities);
    let labels = &mut parts.labels;
    select(&mut labels.cities, order);
    select(&mut labels.map, order);
    select(&mut labels.locations, order);
    labels.roads = labels.roads.take().map(|roads| roads.among(&cities));
    for column in &mut labels.notes {
        let note = |(city, &stop)| Some((city, column.by_city.get(&(stop as u32))?.clone()));
        column.by_city = (0..).zip(order).filter_map(note).collect();
    }
    labels.notes.retain(|column| !column.by_city.is_empty());
}

/// A list without entries stays empty.
fn select<T: Clone>(values: &mut Vec<T>, order: &[usize]) {
    *values = (order.iter().filter_map(|&stop| values.get(stop).cloned())).collect();
}
