//! From sheets of stops, items, distances and travel times to an instance that keeps their names
//! and units.
//!
//! Three rules hold throughout. Nothing that could bind is dropped. A value with two readings is
//! refused, with the remedy. A workbook means what it shows.

mod choices;
mod dates;
mod day;
mod durations;
mod items;
mod names;
mod notes;
mod other_columns;
mod places;
mod settings;
mod stops;
mod tables;
mod times;
mod travel;
mod vocabulary;
mod windows;
mod worksheets;

use std::path::PathBuf;

use items::Items;
pub(super) use names::key;
use notes::Notes;
use places::Places;
use settings::checked;
pub use settings::{SheetSource, Sheets};
use stops::Stops;
use tables::Travel;

use super::sheet::units::{Measure, Unit};
use super::sheet::{Book, Grid};
use crate::formats::instance;
use crate::formats::numbers::Quantity;
use crate::formats::text::{quote, some_of};
use crate::thief::labels::{EdgeWeights, Labels, TimeKind};
use crate::thief::{Distances, Instance, Item, Parts, Window};
use crate::{Error, ErrorKind};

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
        let Imported {
            instance,
            mut notes,
            ..
        } = (self.import()).map_err(|error| error.of_kind(ErrorKind::Instance))?;
        // The reader of instance files has checks and warnings of its own. Its lines are in no sheet.
        let (instance, warnings) = instance::parse(&instance.to_text())
            .map_err(|error| error.without_line().of_kind(ErrorKind::Instance))?;
        notes.extend(warnings.into_iter().map(|it| it.without_line().to_string()));
        Ok((instance, notes))
    }

    pub(crate) fn import(&self) -> Result<Imported, Error> {
        let (mut notes, meanings) = (Notes::default(), self.meanings()?);
        let book = self.stops.book("stops", &meanings)?;
        let stops_grid = worksheets::stops(&book)?;
        let stops = Stops::read(stops_grid, self, &mut notes)?;

        let items_book = (self.items.as_ref())
            .map(|it| it.book("items", &meanings))
            .transpose()?;
        let items_grid = match (&items_book, book.chosen) {
            (Some(own), _) => Some(worksheets::items(own)?),
            (None, None) => worksheets::items_beside(&book, stops_grid)?,
            (None, Some(_)) => None,
        };
        let items = items_grid.map(|grid| items::read(grid, &stops, self, &mut notes));
        let items = items.transpose()?.unwrap_or_default();

        let taken = Vec::from_iter([stops_grid].into_iter().chain(items_grid));
        let travel = Travel::read(self, &meanings, (&book, &taken), &stops, &mut notes)?;
        if let Some(unused) = meanings.iter().find(|meaning| !meaning.is_used.get()) {
            let [heading, stated] = [&unused.heading, &unused.stated].map(|it| quote(it));
            let fault =
                format!("names {heading}, but no sheet has such a column that can be {stated}");
            return Err(Error::of_setting("columns", fault));
        }

        let origins = taken.iter().map(|grid| grid.origin.clone());
        let mut sources = Vec::from_iter(["stops", "items"].into_iter().zip(origins));
        for (what, table) in [
            ("distances", &travel.distances),
            ("travel times", &travel.durations),
        ] {
            sources.extend(table.as_ref().map(|table| (what, table.origin.clone())));
        }
        note_worksheets(&book, &sources, &mut notes);

        let name = book.path.file_stem().unwrap_or_default().to_string_lossy();
        let parts = Parts {
            name: names::tidy(&name.replace(char::is_control, " ")),
            ..self.parts(stops, items, travel, &mut notes)?
        };
        Ok(Imported {
            instance: Instance::new(parts),
            notes: notes.into_sentences(),
            sources,
        })
    }

    /// Whether times are minutes and times of day. Where the stops leave that open, travel times make
    /// them so, except that those of a `matrix` are in the user's own units, like its distances.
    fn has_times_of_day(&self, stops: &Stops, has_durations: bool) -> bool {
        let is_from_matrix = self.matrix.is_some() && self.durations.is_none();
        stops
            .times_of_day
            .unwrap_or(has_durations && !is_from_matrix)
    }

    fn parts(
        &self,
        stops: Stops,
        mut items: Items,
        travel: Travel,
        notes: &mut Notes,
    ) -> Result<Parts, Error> {
        let times_of_day = self.has_times_of_day(&stops, travel.durations.is_some());
        let (mut later_windows, service) = stops.times(times_of_day, self, notes)?;
        let mut windows = Vec::from_iter(later_windows.iter_mut().map(|all| all.remove(0)));
        let home = std::mem::replace(&mut windows[stops.home], Window::ALWAYS);
        let prizes = choices::prizes(&stops.sheet, stops.home, &mut items, notes)?;
        let (distances, labels) = edges(&stops, travel, times_of_day, notes)?;
        let labels = Labels {
            cities: stops.names.all.clone(),
            items: items.names,
            weight_unit: items.weight_unit,
            profit_unit: items.profit_unit,
            times: if times_of_day {
                TimeKind::OfDay
            } else {
                TimeKind::Number
            },
            notes: other_columns::copied(&stops.sheet, &stops.names, notes),
            ..labels
        };
        let all_weight = weight_of(&items.all);
        let vehicle = self.vehicle(&stops, &labels, notes)?;
        let mut parts = Parts {
            departure: home.earliest,
            deadline: home.latest,
            windows,
            later_windows,
            prizes,
            service,
            distances,
            items: items.all,
            labels,
            ..vehicle
        };
        self.keep_the_day(&mut parts, stops, notes)?;
        let load = parts.initial_load;
        let room_for_all = all_weight.max(load + weight_of(&parts.items));
        parts.capacity = checked(
            "capacity",
            self.capacity.unwrap_or(room_for_all),
            Quantity::Amount,
        )?;
        if load > parts.capacity {
            let error = Error::new("")
                .setting_to("load", load)
                .text(" is more than ");
            return Err(error.setting_to("capacity", parts.capacity));
        }
        Ok(parts)
    }

    /// The speeds, the rent and the initial load, in the units of the instance.
    fn vehicle(&self, stops: &Stops, labels: &Labels, notes: &mut Notes) -> Result<Parts, Error> {
        let has_durations = labels.edge_weights != EdgeWeights::Distances;
        let period = if labels.times == TimeKind::OfDay {
            60.0
        } else {
            1.0
        };
        let default_speed = if stops.places.is_on_earth() {
            DEFAULT_SPEED_ON_EARTH
        } else {
            1.0
        };
        let [empty, full] = self.speed.unwrap_or([default_speed; 2]);
        let unit = Unit::of(Measure::Distance, &labels.distance_unit)
            .filter(|_| period > 1.0 && !has_durations);
        if full > checked("speed", empty, Quantity::Speed)? {
            return Err(Error::of_setting(
                "speed",
                "when full is above that when empty",
            ));
        } else if let Some(unit) = unit.filter(|unit| unit.convert(empty, Unit::KILOMETRE) < 0.5) {
            let unit = unit.symbol();
            let fault = format!(
                "is in {unit}/h, as the distances are in {unit}, and {empty} {unit}/h is no vehicle's"
            );
            return Err(Error::of_setting("speed", fault));
        } else if has_durations && self.speed.is_some() && empty == full {
            notes.add(Error::new(
                "the speed has no effect: the travel times are given, and only the ratio of two \
                 speeds would say how load slows the vehicle",
            ));
        }
        let margin = self.margin.unwrap_or(0.0);
        if !(0.0..=LARGEST_MARGIN).contains(&margin) {
            return Err(Error::of_setting(
                "margin",
                "must be a share from 0% to 500%",
            ));
        }
        // Travel times are the empty vehicle's, so its speed is 1 before the margin.
        let divisor = if has_durations { empty } else { period } * (1.0 + margin);
        Ok(Parts {
            initial_load: checked("load", self.load.unwrap_or(0.0), Quantity::Amount)?,
            max_speed: checked("speed", empty / divisor, Quantity::Speed)?,
            min_speed: checked("speed", full / divisor, Quantity::Speed)?,
            rent: checked("rent", self.rent.unwrap_or(1.0) / period, Quantity::Amount)?,
            ..Parts::default()
        })
    }
}

fn weight_of(items: &[Item]) -> f64 {
    items.iter().fold(0.0, |sum, item| sum + item.weight)
}

/// What decides the time between two stops, and the labels that go with it.
fn edges(
    stops: &Stops,
    travel: Travel,
    times_of_day: bool,
    notes: &mut Notes,
) -> Result<(Distances, Labels), Error> {
    let (is_on_earth, straight) = (stops.places.is_on_earth(), stops.places.distances());
    let tables = || [&travel.distances, &travel.durations].into_iter().flatten();
    stops
        .places
        .check(&stops.sheet, &stops.names, tables().count() == 0, notes)?;
    tables().try_for_each(|table| table.check(stops, times_of_day, notes))?;
    let plane_unit = stops.sheet.unit(vocabulary::of_stops::X);
    let mut labels = Labels {
        distance_unit: if is_on_earth { "km" } else { plane_unit }.into(),
        ..Labels::default()
    };
    if tables().count() == 0 {
        let cause = "the header needs the columns `lat` and `lon`, or `x` and `y`; or give the travel times with ";
        let error = stops.sheet.error(cause).setting("durations");
        return Ok((
            straight.ok_or(error.text(", or the distances with ").setting("matrix"))?,
            labels,
        ));
    }
    labels.map = straight
        .as_ref()
        .and_then(Distances::points)
        .unwrap_or_default()
        .to_vec();
    if let Places::Earth(locations) = &stops.places {
        labels.locations.clone_from(locations);
    }
    // Away from latitudes and longitudes, a table keeps its unit, and the map follows it.
    if let Some(unit) = travel
        .distances
        .as_ref()
        .and_then(|it| it.scale.stated)
        .filter(|_| !is_on_earth)
    {
        let of_map = Unit::of(Measure::Distance, plane_unit);
        if of_map.is_some() || labels.map.is_empty() {
            labels.distance_unit = unit.symbol().into();
        }
        for value in labels.map.as_flattened_mut() {
            *value = of_map.unwrap_or(unit).convert(*value, unit);
        }
    }
    if let Some(table) = travel
        .durations
        .as_ref()
        .filter(|_| stops.time_unit.is_none())
        && table.scale.result != Unit::MINUTE
    {
        notes.add(table.error(format!(
            "the stops have no times of day, so all times stay in {}; a heading such as \
             `service (min)` would set another unit",
            table.scale.result.symbol()
        )));
    }
    let [distances, durations] =
        [travel.distances, travel.durations].map(|it| Some(it?.distances()));
    let edges = match (durations, distances) {
        (Some(durations), distances) => {
            labels.edge_weights = EdgeWeights::Durations { distances };
            durations
        }
        (None, distances) => distances.expect("one of the two tables is there"),
    };
    Ok((edges, labels))
}

/// Says which worksheets are not used, and which are used though they are hidden.
fn note_worksheets(book: &Book, sources: &[(&str, PathBuf)], notes: &mut Notes) {
    let is_used = |grid: &&Grid| sources.iter().any(|(_, origin)| *origin == grid.origin);
    for grid in book
        .grids
        .iter()
        .filter(is_used)
        .filter(|grid| grid.hidden.sheet)
    {
        notes.add(grid.error("this sheet is hidden, and counts all the same"));
    }
    let unused = some_of(
        book.grids
            .iter()
            .filter(|grid| !is_used(grid))
            .map(|grid| &*grid.name),
    );
    if !unused.is_empty() {
        notes.add(Error::new(format!("these sheets are not used: {unused}")).in_file(&book.path));
    }
}
