//! From sheets of stops, items, distances and travel times to an instance that keeps their names
//! and units.

mod choices;
mod dates;
mod day;
mod durations;
mod items;
mod names;
mod notes;
mod places;
mod sheets;
mod stops;
mod times;
mod travel;
mod warnings;
mod windows;
mod worksheets;

use std::path::{Path, PathBuf};

pub(crate) use day::Day;
use items::Items;
use places::Places;
pub use sheets::{SheetSource, Sheets};
use stops::Stops;
use travel::Table;
use travel::cells::Request;
use warnings::Warnings;

use super::sheet::units::{Measure, Unit};
use super::sheet::{Book, Grid, Sheet, file_and_worksheet};
use crate::Error;
use crate::formats::numbers::Quantity;
use crate::formats::text::some_of;
use crate::thief::labels::{EdgeWeights, Labels, NoteColumn, TimeKind};
use crate::thief::{Distances, Instance, Item, Parts, Window};

/// In km/h: town traffic, measured along straight lines.
const DEFAULT_SPEED_ON_EARTH: f64 = 30.0;

/// The sheets, and the figures that they lack. With times of day, speeds and rent are per hour.
pub(crate) struct Import<'a> {
    pub(crate) stops: &'a Path,
    pub(crate) items: Option<&'a Path>,
    pub(crate) matrix: Option<&'a Path>,
    pub(crate) durations: Option<&'a Path>,
    /// The paths that stand for a text in memory, each with that text.
    pub(crate) texts: &'a [(&'a Path, &'a str)],
    /// For a table whose heading names none.
    pub(crate) distance_unit: Option<Unit>,
    pub(crate) duration_unit: Option<Unit>,
    pub(crate) capacity: Option<f64>,
    /// When empty, and when full.
    pub(crate) speeds: Option<[f64; 2]>,
    pub(crate) rent: Option<f64>,
    pub(crate) day: Day<'a>,
}

/// The result of an import.
pub(crate) struct Imported {
    pub(crate) instance: Instance,
    pub(crate) warnings: Vec<Error>,
    /// What was read from where, such as "items" and `round.xlsx#Goods`.
    pub(crate) sources: Vec<(&'static str, PathBuf)>,
}

/// The tables of travel, of which there is at most one for each measure.
#[derive(Default)]
struct Travel {
    distances: Option<Table>,
    durations: Option<Table>,
}

impl Import<'_> {
    pub(crate) fn read(&self) -> Result<Imported, Error> {
        let mut warnings = Warnings::default();
        let book = self.book(self.stops)?;
        let stops_grid = worksheets::stops(&book)?;
        let mut stops = Stops::read(Sheet::of(stops_grid, &stops::COLUMNS)?, &mut warnings)?;

        let items_book = self.items.map(|path| self.book(path)).transpose()?;
        let items_grid = match (&items_book, book.chosen) {
            (Some(own), _) => Some(worksheets::items(own)?),
            (None, None) => worksheets::items_beside(&book, stops_grid)?,
            (None, Some(_)) => None,
        };
        let items = items_grid.map(|grid| items::read(grid, &stops, &mut warnings));
        let items = items.transpose()?.unwrap_or_default();

        let taken = Vec::from_iter([stops_grid].into_iter().chain(items_grid));
        let travel = self.travel(&book, &taken, &stops, &mut warnings)?;
        let tables = [
            ("distances", &travel.distances),
            ("travel times", &travel.durations),
        ];
        let tables = Vec::from_iter(
            tables
                .into_iter()
                .filter_map(|(what, it)| Some((what, it.as_ref()?))),
        );

        let mut sources = Vec::from_iter(
            ["stops", "items"]
                .into_iter()
                .zip(taken.iter().map(|it| it.origin.clone())),
        );
        sources.extend(
            tables
                .iter()
                .map(|(what, table)| (*what, table.origin.clone())),
        );
        let notes = notes::read(&mut stops, &mut warnings);
        warnings.add(unused_worksheets(&book, &sources).map(|it| it.in_file(self.stops_file())));

        let instance = self.instance(stops, items, travel, notes, &mut warnings)?;
        Ok(Imported {
            instance,
            warnings: warnings.into_errors(),
            sources,
        })
    }

    fn book(&self, path: &Path) -> Result<Book, Error> {
        match self.texts.iter().find(|&&(name, _)| name == path) {
            Some((_, text)) => Book::of_text(text, path),
            None => Book::read(path),
        }
    }

    fn stops_file(&self) -> &Path {
        file_and_worksheet(self.stops).0
    }

    /// Whether times are minutes and times of day. Where the stops leave that open, travel times make
    /// them so, except that those of a `--matrix` are in the user's own units, like its distances.
    fn has_times_of_day(&self, stops: &Stops, has_durations: bool) -> bool {
        let is_from_matrix = self.matrix.is_some() && self.durations.is_none();
        stops
            .times_of_day
            .unwrap_or(has_durations && !is_from_matrix)
    }

    /// The tables that the flags name. Without those flags, the tables in the workbook of the stops.
    fn travel(
        &self,
        book: &Book,
        taken: &[&Grid],
        stops: &Stops,
        warnings: &mut Warnings,
    ) -> Result<Travel, Error> {
        let request = Request {
            // With only a unit of time to go by, a table that does not say what it measures has times.
            measure: match (self.duration_unit, self.distance_unit, self.durations) {
                (Some(_), None, None) => Measure::Duration,
                _ => Measure::Distance,
            },
            needs_durations: false,
            given: [self.distance_unit, self.duration_unit],
            wanted: [
                stops.places.is_on_earth().then_some(Unit::KILOMETRE),
                self.has_times_of_day(stops, true)
                    .then_some(Unit::MINUTE)
                    .or(stops.time_unit),
            ],
        };
        let mut tables = Vec::new();
        let for_durations = Request {
            measure: Measure::Duration,
            needs_durations: true,
            ..request
        };
        for (path, request) in [(self.durations, for_durations), (self.matrix, request)] {
            if let Some(own) = path.map(|path| self.book(path)).transpose()? {
                let grid = worksheets::table(&own, request.measure, &stops.names)?;
                tables.extend(travel::read(grid, &stops.names, request, warnings)?);
            }
        }
        if tables.is_empty() && book.chosen.is_none() {
            for grid in worksheets::tables_beside(book, taken, &stops.names) {
                let found = travel::read(grid, &stops.names, request, warnings)?;
                if found.iter().any(|table| !table.is_captioned()) {
                    let doubt = "the values are taken as distances; call the sheet `Distances`, or `Minutes`";
                    warnings.add(grid.error(doubt));
                }
                tables.extend(found);
            }
        }
        let travel = self.one_of_each(tables, warnings)?;
        for (unit, table, flag) in [
            (
                self.distance_unit,
                &travel.distances,
                "--distance-unit is for a table of distances",
            ),
            (
                self.duration_unit,
                &travel.durations,
                "--duration-unit is for a table of travel times",
            ),
        ] {
            if unit.is_some() && table.is_none() {
                return Err(Error::new(format!("{flag}, and there is none")));
            }
        }
        Ok(travel)
    }

    /// The tables of `--durations` come first. Where `--matrix` and
    /// `--durations` overlap, each gives the measure that it is for.
    fn one_of_each(&self, tables: Vec<Table>, warnings: &mut Warnings) -> Result<Travel, Error> {
        let has_both_flags = self.matrix.is_some() && self.durations.is_some();
        let mut travel = Travel::default();
        for mut table in tables {
            let (slot, noun, flag) = match table.scale.measure {
                Measure::Distance => (&mut travel.distances, "distances", "--matrix"),
                Measure::Duration => (&mut travel.durations, "travel times", "--durations"),
            };
            let Some(kept) = slot else {
                *slot = Some(table);
                continue;
            };
            if !has_both_flags {
                let other = kept.origin.display();
                return Err(table.error(format!(
                    "{other} has {noun} too; choose one table with {flag}"
                )));
            } else if table.scale.measure == Measure::Distance {
                std::mem::swap(kept, &mut table);
            }
            if table.origin != kept.origin {
                warnings.add(table.error(format!(
                    "the {noun} here are not used, since {flag} gives others"
                )));
            }
        }
        Ok(travel)
    }

    fn instance(
        &self,
        stops: Stops,
        mut items: Items,
        travel: Travel,
        notes: Vec<NoteColumn>,
        warnings: &mut Warnings,
    ) -> Result<Instance, Error> {
        let has_durations = travel.durations.is_some();
        let times_of_day = self.has_times_of_day(&stops, has_durations);
        let (mut later_windows, service) = stops.times(times_of_day, warnings)?;
        let mut windows = Vec::from_iter(later_windows.iter_mut().map(|all| all.remove(0)));
        let home = std::mem::replace(&mut windows[0], Window::ALWAYS);
        if times_of_day
            && !self.day.sets_departure()
            && !windows::has_departure(&stops.sheet)
            && windows.iter().any(|window| window.earliest > 0.0)
        {
            warnings.add(stops.sheet.error(
                "the trip leaves at midnight, and pays rent while it waits; home's `opens` sets \
                 the departure, and --leave-by lets the trip leave later",
            ));
        }
        let prizes = choices::prizes(&stops.sheet, &mut items, warnings)?;
        let (distances, labels) = edges(&stops, travel, times_of_day, warnings)?;

        let all_weight = weight_of(&items.all);
        let name = self
            .stops_file()
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let mut parts = Parts {
            name: names::tidy(&name.replace(char::is_control, " ")),
            departure: home.earliest,
            deadline: home.latest,
            windows,
            later_windows,
            prizes,
            service,
            distances,
            items: items.all,
            labels: Labels {
                cities: stops.names.all.clone(),
                items: items.names,
                weight_unit: items.weight_unit,
                profit_unit: items.profit_unit,
                times: if times_of_day {
                    TimeKind::OfDay
                } else {
                    TimeKind::Number
                },
                notes,
                ..labels
            },
            ..self.vehicle(&stops, has_durations, warnings)?
        };
        (self.day).apply(&mut parts, &stops.names, stops.is_done, warnings)?;
        let load = parts.initial_load;
        let room_for_all = all_weight.max(load + weight_of(&parts.items));
        let capacity = self.capacity.unwrap_or(room_for_all);
        parts.capacity = checked("--capacity", capacity, Quantity::Amount)?;
        if load > capacity {
            return Err(Error::new(format!(
                "--load {load} is more than --capacity {capacity}"
            )));
        }
        Ok(Instance::new(parts))
    }

    /// The speeds, the rent and the initial load, in the units of the instance.
    fn vehicle(
        &self,
        stops: &Stops,
        has_durations: bool,
        warnings: &mut Warnings,
    ) -> Result<Parts, Error> {
        let per_unit = if self.has_times_of_day(stops, has_durations) {
            60.0
        } else {
            1.0
        };
        let default_speed = match stops.places.is_on_earth() {
            true => DEFAULT_SPEED_ON_EARTH,
            false => 1.0,
        };
        let [empty, full] = self.speeds.unwrap_or([default_speed; 2]);
        // Travel times are the empty vehicle's, so its speed is 1.
        let speed_unit = match has_durations {
            true => checked("--speed", empty, Quantity::Speed)?,
            false => per_unit,
        };
        if has_durations && self.speeds.is_some() && empty == full {
            warnings.add(Error::new(
                "--speed has no effect: the travel times are given, and only the ratio of two \
                 speeds would say how load slows the vehicle",
            ));
        }
        Ok(Parts {
            initial_load: checked("--load", self.day.load.unwrap_or(0.0), Quantity::Amount)?,
            max_speed: checked("--speed", empty / speed_unit, Quantity::Speed)?,
            min_speed: checked("--speed", full / speed_unit, Quantity::Speed)?,
            rent: checked(
                "--rent",
                self.rent.unwrap_or(1.0) / per_unit,
                Quantity::Amount,
            )?,
            ..Parts::default()
        })
    }
}

fn checked(flag: &str, value: f64, quantity: Quantity) -> Result<f64, Error> {
    (quantity.check(value)).map_err(|fault| Error::new(format!("{flag} {fault}")))
}

fn weight_of(items: &[Item]) -> f64 {
    items.iter().fold(0.0, |sum, item| sum + item.weight)
}

/// What decides the time between two stops, and the labels that go with it.
fn edges(
    stops: &Stops,
    travel: Travel,
    times_of_day: bool,
    warnings: &mut Warnings,
) -> Result<(Distances, Labels), Error> {
    let (names, straight) = (&stops.names.all, stops.places.distances());
    for table in [&travel.distances, &travel.durations].into_iter().flatten() {
        table.warn_of_doubts(names, straight.as_ref(), warnings);
    }
    let mut labels = Labels {
        distance_unit: if stops.places.is_on_earth() {
            "km"
        } else {
            &stops.plane_unit
        }
        .into(),
        ..Labels::default()
    };
    if travel.distances.is_none() && travel.durations.is_none() {
        let doubt = stops.places.doubt_about_degrees(&stops.plane_unit);
        warnings.add(doubt.map(|doubt| stops.sheet.error(doubt)));
        let cause = "the header needs the columns `lat` and `lon`, or `x` and `y`; or give the travel \
                     times with --durations, or the distances with --matrix";
        return Ok((straight.ok_or_else(|| stops.sheet.error(cause))?, labels));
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
    if let Some(table) = travel
        .distances
        .as_ref()
        .filter(|_| !stops.places.is_on_earth())
        && let Some(unit) = table.scale.stated
    {
        let of_map = Unit::of(Measure::Distance, &stops.plane_unit);
        if of_map.is_some() || labels.map.is_empty() {
            labels.distance_unit = unit.symbol().into();
        }
        for value in labels.map.as_flattened_mut() {
            *value = of_map.unwrap_or(unit).convert(*value, unit);
        }
        if times_of_day && unit != Unit::KILOMETRE && travel.durations.is_none() {
            let unit = unit.symbol();
            warnings.add(table.error(format!(
                "the distances stay in {unit}, so --speed is in {unit}/h"
            )));
        }
    }
    if let Some(table) = travel
        .durations
        .as_ref()
        .filter(|_| stops.time_unit.is_none())
        && table.scale.result != Unit::MINUTE
    {
        warnings.add(table.error(format!(
            "the stops have no times of day, so all times stay in {}; a heading such as \
             `service (min)` would set another unit",
            table.scale.result.symbol()
        )));
    }
    let [distances, durations] =
        [travel.distances, travel.durations].map(|it| Some(it?.distances(names.len())));
    let edges = match (durations, distances) {
        (Some(durations), distances) => {
            labels.edge_weights = EdgeWeights::Durations { distances };
            durations
        }
        (None, distances) => distances.expect("one of the two tables is there"),
    };
    Ok((edges, labels))
}

fn unused_worksheets(book: &Book, sources: &[(&str, PathBuf)]) -> Option<Error> {
    let is_unused = |grid: &&Grid| sources.iter().all(|(_, origin)| *origin != grid.origin);
    let unused = some_of(book.grids.iter().filter(is_unused).map(|grid| &*grid.name));
    (!unused.is_empty()).then(|| Error::new(format!("these sheets are not used: {unused}")))
}
