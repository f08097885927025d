//! Checks a file's headers and rows against each other, and makes the instance.

use std::mem::take;

use super::keywords::{Header, Section, canonical};
use super::matrix::Layout;
use super::raw::{RawInstance, Row, spread};
use crate::Error;
use crate::formats::numbers::{Quantity, index};
use crate::formats::text::quote;
use crate::thief::{Distances, Instance, Item, Metric, Parts};

impl RawInstance<'_> {
    /// The instance, and the warnings about it.
    pub(super) fn assemble(mut self) -> Result<(Instance, Vec<Error>), Error> {
        let mut parts = Parts {
            distances: self.distances()?,
            ..Parts::default()
        };
        let cities = parts.distances.cities();
        if cities == 0 {
            return Err(self.about(Header::Cities, "an instance needs at least one city"));
        }
        parts.items = self.items(cities)?;
        self.read_knapsack(&mut parts)?;
        let window_rows = self.read_windows(&mut parts)?;
        self.read_clock(window_rows[0], &mut parts)?;
        self.read_service(&mut parts)?;
        self.read_stops(&mut parts)?;
        self.read_labels(&mut parts)?;
        let instance = Instance::new(parts);
        self.notation.check_unambiguous()?;
        self.warn_about(&instance, &window_rows);
        Ok((instance, self.warnings))
    }

    /// The number that a header gives, if the file has the header.
    pub(super) fn number(&mut self, header: Header, kind: Quantity) -> Result<Option<f64>, Error> {
        let read = |&(line, value)| self.notation.number(value, line, (header.title(), kind));
        self.headers.get(&header).map(read).transpose()
    }

    fn read_knapsack(&mut self, parts: &mut Parts) -> Result<(), Error> {
        let (is_free, has_items) = (self.is_orienteering(), !parts.items.is_empty());
        // Items need a knapsack. Without them the file may be a plain TSP or TSPTW.
        let mut needed = |header: Header, quantity, default| match self.number(header, quantity)? {
            None if header == Header::Rent && is_free => Ok(0.0),
            None if has_items => Err(Error::new(format!(
                "{} is missing, and an instance with items needs it",
                header.title()
            ))),
            value => Ok(value.unwrap_or(default)),
        };
        let max = needed(Header::MaxSpeed, Quantity::Speed, 1.0)?;
        let min = needed(Header::MinSpeed, Quantity::Speed, max)?;
        let capacity = needed(Header::Capacity, Quantity::Amount, 0.0)?;
        parts.rent = needed(Header::Rent, Quantity::Amount, 1.0)?;
        let load = self
            .number(Header::InitialLoad, Quantity::Amount)?
            .unwrap_or(0.0);
        if min > max {
            let cause = format!("MIN SPEED {min} is above MAX SPEED {max}");
            return Err(self.about(Header::MinSpeed, cause));
        } else if load > capacity {
            let cause = format!("INITIAL LOAD {load} is above the capacity, {capacity}");
            return Err(self.about(Header::InitialLoad, cause));
        }
        (parts.min_speed, parts.max_speed) = (min, max);
        (parts.capacity, parts.initial_load) = (capacity, load);
        Ok(())
    }

    fn distances(&mut self) -> Result<Distances, Error> {
        if self.headers.is_empty() && self.sections.is_empty() {
            return Err(Error::new(match self.last_line {
                0 => "the file is empty",
                _ => "this is no instance: it has neither DIMENSION nor NODE_COORD_SECTION",
            }));
        }
        let has_matrix = self.sections.contains_key(&Section::Matrix);
        let kind = match self.headers.get(&Header::DistanceKind) {
            Some(&(_, kind)) => kind,
            None if has_matrix => "EXPLICIT",
            None => {
                self.require(Section::Points)?;
                return Err(Error::new(
                    "EDGE_WEIGHT_TYPE is missing; the TTP benchmark has CEIL_2D, TSPLIB mostly EUC_2D",
                ));
            }
        };
        let is_named = |metric: &Metric| canonical(metric.keyword()) == canonical(kind);
        let fault = match Metric::ALL.into_iter().find(is_named) {
            Some(_) if has_matrix => "would ignore the EDGE_WEIGHT_SECTION; use EXPLICIT".into(),
            Some(metric) => return self.coordinates(metric),
            None if canonical(kind) == "EXPLICIT" => return self.explicit(),
            None => format!(
                "is not supported; use {}, or give the distances as an EXPLICIT FULL_MATRIX",
                Metric::ALL.map(Metric::keyword).join(", ")
            ),
        };
        let cause = format!("EDGE_WEIGHT_TYPE {} {fault}", quote(kind));
        Err(self.about(Header::DistanceKind, cause))
    }

    fn coordinates(&mut self, metric: Metric) -> Result<Distances, Error> {
        self.require(Section::Points)?;
        let mut all = Vec::new();
        for Row { line, values, .. } in self.complete(Section::Points)? {
            let point = &values[..if values[2].is_nan() { 2 } else { 3 }];
            metric
                .check(point)
                .map_err(|cause| Error::at(line, cause))?;
            all.extend(point);
        }
        Ok(Distances::from_coordinates(metric, all))
    }

    fn explicit(&mut self) -> Result<Distances, Error> {
        let layout = match self.headers.get(&Header::MatrixLayout) {
            Some(&(line, name)) => Layout::named(name).map_err(|cause| Error::at(line, cause))?,
            None => Layout::Full,
        };
        let end = self.require(Section::Matrix)?;
        let Some(cities) = self.announced(Header::Cities)? else {
            return Err(Error::new("DIMENSION is missing, and a matrix needs it"));
        };
        let diagonal = layout.diagonal(cities);
        let is_arc = |(place, _): &(usize, _)| diagonal.binary_search(place).is_err();
        if let Some((_, fault)) = take(&mut self.matrix_faults).into_iter().find(is_arc) {
            return Err(fault);
        }
        let entries = layout.expand(take(&mut self.matrix), cities);
        let mut entries = entries.map_err(|cause| Error::at(end, cause))?;
        // The diagonal means nothing, but its finite values are part of stored fingerprints.
        let on_diagonal = entries.iter_mut().step_by(cities + 1);
        (on_diagonal.filter(|entry| entry.is_infinite())).for_each(|entry| *entry = 0.0);
        Ok(Distances::of_square(entries))
    }

    /// Some files number their items from 0, or from 2 like the cities that hold them. The count in
    /// the header must show that no row is lost.
    fn number_items_from_one(&mut self, announced: Option<usize>) {
        let rows = self.rows(Section::Items);
        let Some(&Row {
            number: first,
            line,
            ..
        }) = rows.iter().min_by_key(|row| row.number)
        else {
            return;
        };
        let is_one_run = rows.iter().all(|row| row.number - first < rows.len());
        if first == 1 || announced != Some(rows.len()) || !is_one_run {
            return;
        }
        let from_one = |number: usize| number.checked_sub(first).map_or(0, |n| n.saturating_add(1));
        for row in rows {
            row.number = from_one(row.number);
        }
        for row in self.texts(Section::ItemNames) {
            row.number = from_one(row.number);
        }
        let cause = format!(
            "the items are numbered from {first}; solutions number them from 1, in that order"
        );
        self.warnings.push(Error::at(line, cause));
    }

    fn items(&mut self, cities: usize) -> Result<Vec<Item>, Error> {
        let announced = self.announced(Header::Items)?;
        self.number_items_from_one(announced);
        let capacity = self.number(Header::Capacity, Quantity::Amount)?;
        let has_knapsack = self.has(Header::KnapsackKind) && capacity > Some(0.0);
        if announced.map_or(has_knapsack, |count| count > 0) {
            self.require(Section::Items)?;
        }
        let item = |row: &Row| {
            let [profit, weight, city] = row.values;
            let city = index(city as usize, row.line, "city", cities)?;
            Ok(Item {
                profit,
                weight,
                city,
            })
        };
        self.complete(Section::Items)?.iter().map(item).collect()
    }

    /// The rows of the points or of the items in order, if there is one for every number up to the
    /// header's count.
    fn complete(&mut self, section: Section) -> Result<Vec<Row>, Error> {
        let (noun, header) = match section {
            Section::Items => ("item", Header::Items),
            _ => ("city", Header::Cities),
        };
        let (mut rows, announced) = (take(self.rows(section)), self.announced(header)?);
        let (found, title) = (rows.len(), header.title());
        if announced.is_none() && found > 0 {
            let cause = format!("{title} is missing; the {found} rows are taken to be all");
            self.warnings.push(Error::new(cause));
        }
        spread(&rows, noun, found.max(announced.unwrap_or(0)))?;
        rows.sort_unstable_by_key(|row| row.number);
        let Some(count) = announced.filter(|&count| count != found) else {
            return Ok(rows);
        };
        let end = self.require(section)?;
        let gap = (1..).zip(&rows).find(|(number, row)| row.number != *number);
        let hint = match gap {
            _ if found > count => String::new(),
            Some((number, _)) => format!("; {noun} {number} is missing"),
            None if end == self.last_line => "; is the file cut short?".into(),
            None => format!("; {noun} {} is missing", found + 1),
        };
        let (line, section) = (self.headers[&header].0, section.title());
        let cause = format!("{section} has {found} rows, but {title} on line {line} is {count}");
        Err(Error::at(end, cause + &hint))
    }
}
