//! Checks a file's headers and rows against each other, and makes the instance.

use std::mem::take;

use super::keywords::{DURATIONS, Header, Section, TIMES_OF_DAY, canonical};
use super::matrix::Layout;
use super::raw::{ItemRow, NumberedRow, RawInstance, sort_by_number, spread};
use crate::Error;
use crate::formats::numbers::{Quantity, index};
use crate::formats::text::{is_padding, quote};
use crate::thief::labels::{EdgeWeights, Labels, TimeKind};
use crate::thief::{Distances, Instance, Item, Metric, Parts, Window};

impl RawInstance<'_> {
    /// The instance, and the warnings about it.
    pub(super) fn assemble(mut self) -> Result<(Instance, Vec<Error>), Error> {
        let distances = self.distances()?;
        let cities = distances.cities();
        if cities == 0 {
            return Err(self.about(Header::Cities, "an instance needs at least one city"));
        }
        let items = self.checked_items(cities)?;
        // Items need a knapsack. Without them the file may be a plain TSP or TSPTW.
        let unless_items = |default: f64| items.is_empty().then_some(default);
        let max_speed = self.number(Header::MaxSpeed, Quantity::Speed, unless_items(1.0))?;
        let min_speed = self.number(Header::MinSpeed, Quantity::Speed, unless_items(max_speed))?;
        if min_speed > max_speed {
            let cause = format!("MIN SPEED {min_speed} is above MAX SPEED {max_speed}");
            return Err(self.about(Header::MinSpeed, cause));
        }
        let later_windows = self.take_later_windows(cities)?;
        let windows = spread(&mut self.windows, "city", cities, Window::ALWAYS)?;
        let (departure, deadline) = self.departure_and_deadline()?;
        let default_rent = match self.is_orienteering() {
            true => Some(0.0),
            false => unless_items(1.0),
        };
        let mut parts = Parts {
            name: self.label(Header::Name),
            knapsack_kind: self.label(Header::KnapsackKind),
            capacity: self.number(Header::Capacity, Quantity::Amount, unless_items(0.0))?,
            rent: self.number(Header::Rent, Quantity::Amount, default_rent)?,
            service: self.service_by_city(cities)?,
            labels: self.labels(&distances, items.len())?,
            windows,
            later_windows,
            departure,
            deadline,
            distances,
            items,
            min_speed,
            max_speed,
            ..Parts::default()
        };
        self.read_additions(&mut parts)?;
        let instance = Instance::new(parts);
        self.notation.check_unambiguous()?;
        self.warn_about(&instance);
        Ok((instance, self.warnings))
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
            None if self.points.is_empty() => return Err(self.lacks(Section::Points)),
            None => {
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
        if !self.sections.contains_key(&Section::Points) {
            return Err(self.lacks(Section::Points));
        }
        let rows = take(&mut self.points);
        let rows = self.complete(rows, "city", Header::Cities, Section::Points)?;
        let (kind, dimensions) = (metric.keyword(), metric.dimensions());
        let mut values = Vec::with_capacity(dimensions * rows.len());
        for NumberedRow { line, value, .. } in rows {
            let refuse = |cause: String| Err(Error::new(cause).at_line(line));
            if value[2].is_nan() != (dimensions == 2) {
                return refuse(format!(
                    "{kind} needs {dimensions} coordinates for each city"
                ));
            } else if metric == Metric::GreatCircle && value[0].abs() > 90.0 {
                let latitude = value[0];
                return refuse(format!(
                    "{kind} takes the latitude first, and {latitude} is none"
                ));
            }
            values.extend(&value[..dimensions]);
        }
        Ok(Distances::from_coordinates(metric, values))
    }

    fn explicit(&mut self) -> Result<Distances, Error> {
        let layout = match self.headers.get(&Header::MatrixLayout) {
            Some(&(line, name)) => Layout::named(name).map_err(|error| error.at_line(line))?,
            None => Layout::Full,
        };
        let Some(&end) = self.sections.get(&Section::Matrix) else {
            return Err(self.lacks(Section::Matrix));
        };
        let cities = self.announced(Header::Cities)?;
        let cities =
            cities.ok_or_else(|| Error::new("DIMENSION is missing, and a matrix needs it"))?;
        let diagonal = layout.diagonal(cities);
        let is_arc = |(place, _): &(usize, _)| diagonal.binary_search(place).is_err();
        if let Some((_, fault)) = take(&mut self.matrix_faults).into_iter().find(is_arc) {
            return Err(fault);
        }
        let entries = layout.expand(take(&mut self.matrix), cities);
        let mut entries = entries.map_err(|error| error.at_line(end))?;
        // The diagonal means nothing, but its finite values are part of stored fingerprints.
        let on_diagonal = entries.iter_mut().step_by(cities + 1);
        (on_diagonal.filter(|entry| entry.is_infinite())).for_each(|entry| *entry = 0.0);
        let entries = entries.into();
        Ok(Distances::Matrix { cities, entries })
    }

    /// Some files number their items from 0, or from 2 like the cities that hold them. The count in
    /// the header must show that no row is lost.
    fn number_items_from_one(&mut self) {
        let count = self.items.len();
        let first = self.items.iter().min_by_key(|row| row.number);
        let Some((first, line)) = first.map(|row| (row.number, row.line)) else {
            return;
        };
        let is_in_run = |row: &ItemRow| row.number - first < count;
        if first == 1
            || self.announced(Header::Items) != Ok(Some(count))
            || !self.items.iter().all(is_in_run)
        {
            return;
        }
        let numbers = self.items.iter_mut().map(|row| &mut row.number);
        for number in numbers.chain(self.item_names.iter_mut().map(|row| &mut row.number)) {
            *number = number.checked_sub(first).map_or(0, |n| n.saturating_add(1));
        }
        let cause = format!(
            "the items are numbered from {first}; solutions number them from 1, in that order"
        );
        self.warnings.push(Error::new(cause).at_line(line));
    }

    fn checked_items(&mut self, cities: usize) -> Result<Vec<Item>, Error> {
        self.number_items_from_one();
        let rows = take(&mut self.items);
        let has_knapsack = self.headers.contains_key(&Header::KnapsackKind)
            && self.number(Header::Capacity, Quantity::Amount, Some(0.0))? > 0.0;
        let says_none = self
            .announced(Header::Items)?
            .map_or(!has_knapsack, |count| count == 0);
        if !says_none && !self.sections.contains_key(&Section::Items) {
            return Err(self.lacks(Section::Items));
        }
        let rows = self.complete(rows, "item", Header::Items, Section::Items)?;
        let mut items = Vec::with_capacity(rows.len());
        for row in rows {
            let (profit, weight, city) = row.value;
            let city = index(city, "city", cities).map_err(|error| error.at_line(row.line))?;
            items.push(Item {
                profit,
                weight,
                city,
            });
        }
        Ok(items)
    }

    /// From the headers, and in a TSPTW from the depot's row. The windows must be in order by now.
    fn departure_and_deadline(&mut self) -> Result<(f64, f64), Error> {
        let kind = (self.headers.get(&Header::ProblemKind)).map(|(_, kind)| canonical(kind));
        let is_tsptw = match kind {
            Some(kind) if kind.contains("TSPTW") => true,
            Some(kind) if kind.starts_with("TTP") => false,
            _ => !self.headers.contains_key(&Header::Rent) && !self.is_thief_orienteering(),
        };
        let depot = self
            .windows
            .first()
            .filter(|row| is_tsptw && row.number == 1);
        let (line, depot) = depot.map(|row| (row.line, row.value)).unzip();
        let Window { earliest, latest } = depot.unwrap_or(Window::ALWAYS);
        let departure = self.number(
            Header::Departure,
            Quantity::Duration,
            Some(earliest.max(0.0)),
        )?;
        let header = self.deadline_header(departure)?;
        let deadline = self.number(header, Quantity::Deadline, Some(latest))?;
        let cause = if line.is_some() && (departure, deadline) != (earliest.max(0.0), latest) {
            "the depot's window contradicts DEPARTURE TIME or RETURN DEADLINE; keep one".into()
        } else if deadline < departure {
            format!("the return deadline {deadline} is before the departure at {departure}")
        } else {
            return Ok((departure, deadline));
        };
        Err(match line {
            Some(line) => Error::new(cause).at_line(line),
            None => self.about(header, cause),
        })
    }

    fn service_by_city(&mut self, cities: usize) -> Result<Vec<f64>, Error> {
        let common = self.number(Header::Service, Quantity::Duration, Some(0.0))?;
        let mut service = spread(&mut self.service, "city", cities, common)?;
        if self.service.first().is_none_or(|row| row.number != 1) {
            service[0] = 0.0;
        }
        let is_needed = service.iter().any(|&duration| duration > 0.0);
        Ok(if is_needed { service } else { Vec::new() })
    }

    fn labels(&mut self, distances: &Distances, items: usize) -> Result<Labels, Error> {
        let names = |rows: &mut [_], noun, count| match rows {
            [] => Ok(Vec::new()),
            rows => spread(rows, noun, count, String::new()),
        };
        let cities = distances.cities();
        let has_map = distances.metric().is_none() && self.display.len() == cities;
        let map = has_map.then(|| spread(&mut self.display, "city", cities, [0.0; 2]).ok());
        Ok(Labels {
            cities: names(&mut self.city_names, "city", cities)?,
            items: names(&mut self.item_names, "item", items)?,
            distance_unit: self.label(Header::DistanceUnit),
            weight_unit: self.label(Header::WeightUnit),
            profit_unit: self.label(Header::ProfitUnit),
            times: match canonical(&self.label(Header::TimeUnit)) == canonical(TIMES_OF_DAY) {
                true => TimeKind::OfDay,
                false => TimeKind::Number,
            },
            map: map.flatten().unwrap_or_default(),
            locations: self.locations_by_city(cities)?,
            edge_weights: self.edge_weights(cities)?,
            notes: self.note_columns(cities)?,
        })
    }

    /// One for each city, or none at all.
    fn locations_by_city(&mut self, cities: usize) -> Result<Vec<[f64; 2]>, Error> {
        let found = self.locations.len();
        match self.locations.last() {
            None => Ok(Vec::new()),
            Some(last) if found < cities => {
                let section = Section::Locations.title();
                let cause = format!("{section} has {found} rows, but there are {cities} cities");
                Err(Error::new(cause).at_line(last.line))
            }
            Some(_) => spread(&mut self.locations, "city", cities, [0.0; 2]),
        }
    }

    fn edge_weights(&mut self, cities: usize) -> Result<EdgeWeights, Error> {
        let are_durations = canonical(&self.label(Header::MatrixMeaning)) == canonical(DURATIONS);
        let distances = match self.sections.get(&Section::Roads) {
            None if !are_durations => return Ok(EdgeWeights::Distances),
            None => None,
            Some(&end) if !are_durations || self.roads.len() != cities * cities => {
                let (section, header) = (Section::Roads.title(), Header::MatrixMeaning.title());
                return Err(Error::new(format!(
                    "a {section} needs the line `{header}: {DURATIONS}` and {} distances, and has {}",
                    cities * cities,
                    self.roads.len()
                ))
                .at_line(end));
            }
            Some(_) => Some(Distances::Matrix {
                cities,
                entries: take(&mut self.roads).into(),
            }),
        };
        Ok(EdgeWeights::Durations { distances })
    }

    /// The rows in order, if there is one for every number up to the header's count.
    fn complete<T>(
        &mut self,
        mut rows: Vec<NumberedRow<T>>,
        noun: &str,
        header: Header,
        section: Section,
    ) -> Result<Vec<NumberedRow<T>>, Error> {
        let (announced, found, title) = (self.announced(header)?, rows.len(), header.title());
        sort_by_number(
            &mut rows,
            noun,
            announced.map_or(found, |_| u32::MAX as usize),
        )?;
        let Some(count) = announced else {
            if found > 0 {
                let cause = format!("{title} is missing; the {found} rows are taken to be all");
                self.warnings.push(Error::new(cause));
            }
            return Ok(rows);
        };
        if count == found {
            return sort_by_number(&mut rows, noun, count).map(|()| rows);
        }
        let end = self
            .sections
            .get(&section)
            .copied()
            .unwrap_or(self.last_line);
        let gap = (1..).zip(&rows).find(|(number, row)| row.number != *number);
        let hint = match gap {
            _ if found > count => String::new(),
            Some((number, _)) => format!("; {noun} {number} is missing"),
            None if end == self.last_line => "; is the file cut short?".into(),
            None => format!("; {noun} {} is missing", found + 1),
        };
        let (line, section) = (self.headers[&header].0, section.title());
        let cause = format!("{section} has {found} rows, but {title} on line {line} is {count}");
        Err(Error::new(cause + &hint).at_line(end))
    }

    pub(super) fn number(
        &mut self,
        header: Header,
        quantity: Quantity,
        default: Option<f64>,
    ) -> Result<f64, Error> {
        let title = header.title();
        match self.headers.get(&header) {
            Some(&(line, value)) => self.notation.number(line, value, title, quantity),
            None => default.ok_or_else(|| {
                Error::new(format!(
                    "{title} is missing, and an instance with items needs it"
                ))
            }),
        }
    }

    /// A name on one line, safe to print.
    pub(super) fn label(&self, header: Header) -> String {
        let value = self.headers.get(&header).map_or("", |&(_, value)| value);
        let value = value.replace(char::is_control, " ");
        let words: Vec<_> = value.trim_matches(is_padding).split_whitespace().collect();
        words.join(" ")
    }

    pub(super) fn about(&self, header: Header, cause: impl std::fmt::Display) -> Error {
        let line = self.headers.get(&header).map(|&(line, _)| line);
        Error::new(cause).at_line(line.unwrap_or(self.last_line))
    }

    pub(super) fn lacks(&self, section: Section) -> Error {
        let cause = format!(
            "the file ends with no {}; is it cut short?",
            section.title()
        );
        Error::new(cause).at_line(self.last_line)
    }
}
