//! From sheets of stops, items, distances and travel times to an instance that keeps their names
//! and units.
//!
//! Three rules hold throughout. Nothing that could bind is dropped. A value with two readings is
//! refused, with the remedy. A workbook means what it shows.

mod angles;
mod choices;
mod dates;
mod day;
mod durations;
mod items;
mod job;
mod names;
mod other_columns;
mod places;
mod settings;
mod stops;
mod stops_sheet;
mod strays;
mod times;
mod travel;
mod vocabulary;
mod windows;
mod worksheets;

use std::path::PathBuf;

use items::Items;
use job::Job;
pub(super) use names::{key, unknown_stop};
use places::Places;
use settings::checked;
pub use settings::{SheetSource, Sheets};
use stops::Stops;
use travel::{Table, Tables};

use super::sheet::units::{Measure, Unit};
use super::sheet::{Book, Grid};
use crate::Error;
use crate::error::{setting, setting_to};
use crate::formats::instance::{self, of_instance};
use crate::formats::numbers::Quantity;
use crate::formats::text::{some_of, tidy};
use crate::thief::labels::TimeKind;
use crate::thief::{Distances, Instance, Item, Parts};

/// In km/h: town traffic, measured along straight lines.
const DEFAULT_SPEED_ON_EARTH: f64 = 30.0;
/// A larger share was surely meant as a percentage.
const LARGEST_MARGIN: f64 = 5.0;

/// The result of an import.
pub(crate) struct Imported {
    pub(crate) instance: Instance,
    pub(crate) notes: Vec<String>,
    /// What was read from where, such as "items" and `round.xlsx#Goods`.
    pub(crate) sources: Vec<(&'static str, PathBuf)>,
}

impl Sheets {
    /// The instance whose file `skerry import` would write, and that command's notes and warnings.
    pub fn read(&self) -> Result<(Instance, Vec<String>), Error> {
        let mut imported = self.import().map_err(of_instance)?;
        // The reader of instance files has checks and warnings of its own. Its lines are in no sheet.
        let parsed = instance::parse(&imported.instance.to_text());
        let (instance, warnings) = parsed.map_err(|error| of_instance(error.without_line()))?;
        let warnings = warnings.into_iter().map(|it| it.without_line().to_string());
        imported.notes.extend(warnings);
        Ok((instance, imported.notes))
    }

    pub(crate) fn import(&self) -> Result<Imported, Error> {
        let job = Job::new(self)?;
        let book = job.book("stops", &self.stops)?;
        let stops_grid = worksheets::stops(&book)?;
        let stops = Stops::read(stops_grid, &job)?;

        let items_book = self.items.as_ref().map(|it| job.book("items", it));
        let items_book = items_book.transpose()?;
        let items_grid = match (&items_book, book.chosen) {
            (Some(own), _) => Some(worksheets::items(own)?),
            (None, None) => worksheets::items_beside(&book, stops_grid)?,
            (None, Some(_)) => None,
        };
        let items = items_grid.map(|grid| Items::read(grid, &stops));
        let items = items.transpose()?.unwrap_or_default();

        let taken = Vec::from_iter([stops_grid].into_iter().chain(items_grid));
        let tables = travel::all(&book, &taken, &stops)?;
        job.check_meanings()?;

        let origins = taken.iter().map(|grid| grid.origin.clone());
        let mut sources = Vec::from_iter(["stops", "items"].into_iter().zip(origins));
        for (what, table) in ["distances", "travel times"].into_iter().zip(&tables) {
            sources.extend(table.as_ref().map(|table| (what, table.origin.clone())));
        }
        note_worksheets(&book, &sources, &job);

        let mut parts = stops.round(items, tables)?;
        let name = book.path.file_stem().unwrap_or_default().to_string_lossy();
        parts.name = tidy(&name.replace(char::is_control, " "));
        Ok(Imported {
            instance: Instance::new(parts),
            notes: job.notes(),
            sources,
        })
    }
}

impl Stops<'_> {
    /// The round through these stops.
    fn round(&self, mut items: Items, tables: Tables) -> Result<Parts, Error> {
        let (settings, mut parts) = (self.job.settings, Parts::default());
        let times_of_day = self.has_times_of_day(tables[Measure::Duration as usize].is_some());
        parts.labels.times = TimeKind::of_day_if(times_of_day);
        self.set_times(&mut parts)?;
        parts.prizes = choices::prizes(self, &mut items)?;
        self.set_edges(tables, &mut parts)?;
        let labels = &mut parts.labels;
        (labels.cities, labels.notes) = (self.names.all.clone(), other_columns::copied(self));
        (labels.weight_unit, labels.profit_unit) = (items.weight_unit, items.profit_unit);
        (labels.items, parts.items) = (items.names, items.all);
        self.set_vehicle(&mut parts)?;

        let weight_of = |items: &[Item]| items.iter().fold(0.0, |sum, item| sum + item.weight);
        let (all_weight, load) = (weight_of(&parts.items), parts.initial_load);
        day::keep(self, &mut parts)?;
        let room_for_all = all_weight.max(load + weight_of(&parts.items));
        let capacity = settings.capacity.unwrap_or(room_for_all);
        parts.capacity = checked("capacity", capacity, Quantity::Amount)?;
        if load > capacity {
            let (load, capacity) = (setting_to("load", load), setting_to("capacity", capacity));
            return Err(Error::new(format!("{load} is more than {capacity}")));
        }
        Ok(parts)
    }

    /// Sets the speeds, the rent and the initial load, in the units of the instance.
    fn set_vehicle(&self, parts: &mut Parts) -> Result<(), Error> {
        let (settings, has_durations) = (self.job.settings, parts.labels.are_durations);
        let is_hourly = parts.labels.times == TimeKind::OfDay;
        let period = if is_hourly { 60.0 } else { 1.0 };
        let usual = self.places.is_on_earth().then_some(DEFAULT_SPEED_ON_EARTH);
        let [empty, full] = settings.speed.unwrap_or([usual.unwrap_or(1.0); 2]);
        let unit = Unit::of(Measure::Distance, &parts.labels.distance_unit);
        let unit = unit.filter(|_| is_hourly && !has_durations);
        let refuse = |name, fault: &str| Err(Error::of_setting(name, fault));
        if full > checked("speed", empty, Quantity::Speed)? {
            return refuse("speed", "when full is above that when empty");
        } else if let Some(unit) = unit.filter(|unit| unit.convert(empty, Unit::KILOMETRE) < 0.5) {
            let unit = unit.symbol();
            let fault = format!(
                "is in {unit}/h, as the distances are in {unit}, and {empty} {unit}/h is no vehicle's"
            );
            return refuse("speed", &fault);
        } else if has_durations && settings.speed.is_some() && empty == full {
            self.job.note(Error::new(
                "the speed has no effect: the travel times are given, and only the ratio of two \
                 speeds would say how load slows the vehicle",
            ));
        }
        let (margin, rent) = (settings.margin.unwrap_or(0.0), settings.rent.unwrap_or(1.0));
        if !(0.0..=LARGEST_MARGIN).contains(&margin) {
            return refuse("margin", "must be a share from 0% to 500%");
        }
        // Travel times are the empty vehicle's, so its speed is 1 before the margin.
        let divisor = if has_durations { empty } else { period } * (1.0 + margin);
        parts.initial_load = checked("load", settings.load.unwrap_or(0.0), Quantity::Amount)?;
        parts.max_speed = checked("speed", empty / divisor, Quantity::Speed)?;
        parts.min_speed = checked("speed", full / divisor, Quantity::Speed)?;
        parts.rent = checked("rent", rent / period, Quantity::Amount)?;
        Ok(())
    }

    /// Sets what decides the time between two stops, and the labels that go with it.
    fn set_edges(&self, tables: Tables, parts: &mut Parts) -> Result<(), Error> {
        let (is_on_earth, straight) = (self.places.is_on_earth(), self.places.distances());
        let (labels, plane_unit) = (&mut parts.labels, self.sheet.unit(vocabulary::of_stops::X));
        strays::check(self, tables.iter().all(Option::is_none))?;
        for table in tables.iter().flatten() {
            table.check(self, labels.times == TimeKind::OfDay)?;
        }
        labels.distance_unit = if is_on_earth { "km" } else { plane_unit }.into();
        let [roads, durations] = tables;
        let stated = roads.as_ref().and_then(|table| table.stated);
        let (deciding, reported) = match (durations, roads) {
            (Some(table), roads) | (roads @ None, Some(table)) => (table, roads),
            (None, None) => {
                let (durations, matrix) = (setting("durations"), setting("matrix"));
                parts.distances = straight.ok_or(self.sheet.error(format!(
                    "the header needs the columns `lat` and `lon`, or `x` and `y`; or give the travel \
                     times with {durations}, or the distances with {matrix}"
                )))?;
                return Ok(());
            }
        };
        let map = straight.as_ref().and_then(Distances::points);
        labels.map = map.unwrap_or_default().to_vec();
        if let Places::Earth(locations) = &self.places {
            labels.locations.clone_from(locations);
        } else if let Some(unit) = stated {
            // Away from latitudes and longitudes, a table keeps its unit, and the map follows it.
            let of_map = Unit::of(Measure::Distance, plane_unit);
            if of_map.is_some() || labels.map.is_empty() {
                labels.distance_unit = unit.symbol().into();
            }
            for value in labels.map.as_flattened_mut() {
                *value = of_map.unwrap_or(unit).convert(*value, unit);
            }
        }
        labels.are_durations = deciding.measure == Measure::Duration;
        if labels.are_durations && self.time_unit.is_none() && deciding.result != Unit::MINUTE {
            self.job.note(deciding.error(format!(
                "the stops have no times of day, so all times stay in {}; a heading such as \
                 `service (min)` would set another unit",
                deciding.result.symbol()
            )));
        }
        (parts.distances, labels.roads) = (deciding.distances(), reported.map(Table::distances));
        Ok(())
    }
}

/// Says which worksheets are not used, and which are used though they are hidden.
fn note_worksheets(book: &Book, sources: &[(&str, PathBuf)], job: &Job) {
    let is_used = |grid: &&Grid| sources.iter().any(|(_, origin)| *origin == grid.origin);
    let (used, unused): (Vec<_>, Vec<_>) = book.grids.iter().partition(is_used);
    for grid in used.iter().filter(|grid| grid.hidden.sheet) {
        job.note(grid.error("this sheet is hidden, and counts all the same"));
    }
    if !unused.is_empty() {
        let names = some_of(unused.iter().map(|grid| &*grid.name));
        job.note(Error::new(format!("these sheets are not used: {names}")).in_file(&book.path));
    }
}
