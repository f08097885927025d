//! Instances from arrays, checked by the rules that hold for files.

use std::fmt::Display;

use super::limits;
use super::numbers::Quantity;
use super::text::tidy;
use crate::nearest::unknown;
use crate::thief::{Distances, End, Instance, Item, Metric, Parts, Window};
use crate::{Error, ErrorKind};

/// Makes an [`Instance`] from arrays. Cities and items are numbered from 0, and city 0 is home.
///
/// It needs coordinates or distances. With both, the coordinates only draw the map. Items also need a capacity, both speeds and a rent.
/// Without items the speed and the rent default to 1, so that the objective is minus the time.
///
/// ```
/// let instance = skerry::Instance::builder()
///     .coordinates(vec![[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]])
///     .profits(vec![100.0])
///     .weights(vec![10.0])
///     .item_cities(vec![2])
///     .capacity(10.0)
///     .min_speed(0.5)
///     .max_speed(1.0)
///     .rent(2.0)
///     .build()?;
/// assert_eq!(instance.distance(0, 2), 5.0);
/// # Ok::<(), skerry::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct InstanceBuilder {
    name: Option<String>,
    /// How many coordinates a city has, and those of each city in turn.
    coordinates: Option<(usize, Vec<f64>)>,
    edge_weight_type: Option<String>,
    distances: Option<Vec<f64>>,
    windows: Option<Vec<[f64; 2]>>,
    service: Option<Vec<f64>>,
    profits: Vec<f64>,
    weights: Vec<f64>,
    item_cities: Vec<u32>,
    capacity: Option<f64>,
    min_speed: Option<f64>,
    max_speed: Option<f64>,
    rent: Option<f64>,
    optional: Option<Vec<bool>>,
    prizes: Option<Vec<f64>>,
    end: End,
    latest_departure: Option<f64>,
    later_windows: Vec<(u32, [f64; 2])>,
    initial_load: f64,
    /// The instance that [`Instance::to_builder`] started from.
    original: Option<Parts>,
}

impl Instance {
    /// Starts an instance from arrays.
    pub fn builder() -> InstanceBuilder {
        InstanceBuilder::default()
    }

    /// Starts a changed copy. Whatever is not set again stays, with the rounding of distances and
    /// the units. The cities and the items keep their names while their number stays.
    ///
    /// ```
    /// let instance = skerry::Instance::read("instances/sample-30.ttp")?;
    /// assert_eq!(instance.to_builder().build()?, instance);
    /// let dearer = instance.to_builder().rent(9.0).build()?;
    /// assert_eq!((dearer.rent(), dearer.edge_weight_type()), (9.0, "CEIL_2D"));
    /// # Ok::<(), skerry::Error>(())
    /// ```
    pub fn to_builder(&self) -> InstanceBuilder {
        let parts = self.parts();
        let bounds = |window: &Window| [window.earliest, window.latest];
        let mut windows = Vec::from_iter(parts.windows.iter().map(bounds));
        windows[0] = [parts.departure, parts.deadline];
        let has_windows = windows.iter().any(|&window| window != [0.0, f64::INFINITY]);
        let later = (0..).zip(&parts.later_windows);
        let later = later.flat_map(|(city, all)| all.iter().map(move |it| (city, bounds(it))));
        InstanceBuilder {
            windows: has_windows.then_some(windows),
            service: self.has_service().then(|| parts.service.clone()),
            profits: parts.items.iter().map(|item| item.profit).collect(),
            weights: parts.items.iter().map(|item| item.weight).collect(),
            item_cities: parts.items.iter().map(|item| item.city).collect(),
            capacity: Some(parts.capacity),
            min_speed: Some(parts.min_speed),
            max_speed: Some(parts.max_speed),
            rent: Some(parts.rent),
            end: parts.end,
            latest_departure: parts.latest_departure,
            later_windows: later.collect(),
            initial_load: parts.initial_load,
            original: Some(parts.clone()),
            ..InstanceBuilder::default()
        }
    }

    /// Where the cities of a distance matrix are drawn; empty if the instance has no such map.
    pub fn map(&self) -> &[[f64; 2]] {
        &self.labels().map
    }

    /// How the distances come about, as the `EDGE_WEIGHT_TYPE` of a file says it: `CEIL_2D` in the
    /// TTP benchmark, for example, and `EXPLICIT` for a matrix.
    pub fn edge_weight_type(&self) -> &'static str {
        self.parts().distances.keyword()
    }
}

macro_rules! setters {
    ($($(#[$doc:meta])* $field:ident: $kind:ty,)*) => {$(
        $(#[$doc])*
        pub fn $field(mut self, $field: $kind) -> Self {
            self.$field = $field.into();
            self
        }
    )*};
}

impl InstanceBuilder {
    /// A name for reports.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(tidy(&name.into().replace(char::is_control, " ")));
        self
    }

    /// Each city's x and y. Distances are straight lines and not rounded, unless
    /// [`Self::edge_weight_type`] says otherwise.
    pub fn coordinates(mut self, coordinates: Vec<[f64; 2]>) -> Self {
        self.coordinates = Some((2, coordinates.into_flattened()));
        self
    }

    /// Each city's x, y and z, for an [`Self::edge_weight_type`] such as `EUC_3D`.
    pub fn coordinates_3d(mut self, coordinates: Vec<[f64; 3]>) -> Self {
        self.coordinates = Some((3, coordinates.into_flattened()));
        self
    }

    /// How coordinates give distances: any `EDGE_WEIGHT_TYPE` of an instance file, such as `CEIL_2D`.
    /// The default is `EXACT_2D` for coordinates, and `EXPLICIT` for a matrix.
    pub fn edge_weight_type(mut self, keyword: impl Into<String>) -> Self {
        self.edge_weight_type = Some(keyword.into());
        self
    }

    setters! {
        /// The n × n distances, row by row. Infinity, or anything above 1e12, is a missing arc. The
        /// diagonal is ignored.
        distances: Vec<f64>,
        /// The earliest and latest start of service at each city; the latest may be infinite.
        /// Home's row gives the departure and the return deadline.
        windows: Vec<[f64; 2]>,
        /// The time spent at each city.
        service: Vec<f64>,
        /// What each item earns.
        profits: Vec<f64>,
        /// What each item weighs.
        weights: Vec<f64>,
        /// Where each item lies.
        item_cities: Vec<u32>,
        /// The most that the knapsack holds.
        capacity: f64,
        /// The speed with a full knapsack.
        min_speed: f64,
        /// The speed with an empty one.
        max_speed: f64,
        /// The rent for one unit of time.
        rent: f64,
        /// For each city, whether a tour may skip it. Home and an end city cannot be optional.
        optional: Vec<bool>,
        /// What a visit to each city earns. Only an optional city has a prize. Unless
        /// [`Self::optional`] is set, a prize above 0 makes its city optional.
        prizes: Vec<f64>,
        /// Where the trip ends.
        end: End,
        /// The latest time at which the thief may leave, or none if he must leave at the departure.
        latest_departure: impl Into<Option<f64>>,
        /// Further windows, each with its city. They follow that city's entry in
        /// [`Self::windows`], and do not overlap.
        later_windows: Vec<(u32, [f64; 2])>,
        /// The weight that is carried from the start.
        initial_load: f64,
    }

    /// The instance, or an error that begins with the argument at fault, such as `weights[3]`.
    pub fn build(mut self) -> Result<Instance, Error> {
        let map = self.take_map()?;
        let distances = self.take_distances()?;
        let mut parts = self.original.take().unwrap_or_default();
        let (cities, items) = (distances.cities(), self.items(distances.cities())?);
        if let Some(map) = &map {
            one_each("coordinates", map.len(), cities, "cities of the distances")?;
        }
        let are_the_same_cities = parts.distances.cities() == cities;
        (parts.distances, parts.items) = (distances, items);
        parts.name = self.name.take().unwrap_or(parts.name);
        keep_labels(&mut parts, map, are_the_same_cities);
        self.set_knapsack(&mut parts)?;
        self.set_times(&mut parts)?;
        self.set_stops(&mut parts)?;
        self.set_later_windows(&mut parts)?;
        Ok(Instance::new(parts))
    }

    /// The coordinates that are given beside distances.
    fn take_map(&mut self) -> Result<Option<Vec<[f64; 2]>>, Error> {
        let given = self.coordinates.take_if(|_| self.distances.is_some());
        let Some((dimensions, values)) = given else {
            return Ok(None);
        };
        let cause = "beside distances they draw a map, which takes two for each city";
        require(dimensions == 2, "coordinates", cause)?;
        let plane = from_coordinates(Metric::Exact2d, dimensions, values)?;
        Ok(Some(plane.values().as_chunks().0.to_vec()))
    }

    fn take_distances(&mut self) -> Result<Distances, Error> {
        let original = self.original.as_ref().map(|parts| &parts.distances);
        let original_metric = original.and_then(Distances::metric);
        let asked = self.edge_weight_type.as_deref().map(metric_named);
        let asked = asked.transpose()?;
        let metric = asked.flatten().or(original_metric);
        let metric = metric.unwrap_or(Metric::Exact2d);
        let distances = match (self.coordinates.take(), self.distances.take(), original) {
            (Some((dimensions, values)), ..) => from_coordinates(metric, dimensions, values)?,
            (_, Some(entries), _) => matrix(entries)?,
            (.., Some(original)) => match original_metric.filter(|&old| old != metric) {
                Some(old) => from_coordinates(metric, old.dimensions(), original.values().into())?,
                None => original.clone(),
            },
            _ => {
                return Err(fault(
                    "coordinates, distances",
                    "give at least one of the two",
                ));
            }
        };
        let cause = match (asked, distances.metric()) {
            (Some(None), Some(_)) => "EXPLICIT needs distances in place of coordinates".into(),
            (Some(Some(_)), None) => format!(
                "{} needs coordinates in place of distances",
                metric.keyword()
            ),
            _ => return Ok(distances),
        };
        Err(fault("edge_weight_type", cause))
    }

    fn items(&self, cities: usize) -> Result<Vec<Item>, Error> {
        let count = self.profits.len();
        limits::check(count, limits::ITEMS, "items").map_err(|cause| fault("profits", cause))?;
        let profits = amounts("profits", &self.profits, count, "profits")?;
        let weights = amounts("weights", &self.weights, count, "profits")?;
        one_each("item_cities", self.item_cities.len(), count, "profits")?;
        let item = |at: usize| {
            let (profit, weight, city) = (profits[at], weights[at], self.item_cities[at]);
            check_city(format_args!("item_cities[{at}]"), city, cities)?;
            Ok(Item {
                profit,
                weight,
                city,
            })
        };
        (0..count).map(item).collect()
    }

    fn set_knapsack(&self, parts: &mut Parts) -> Result<(), Error> {
        let number = |name: &str, value: Option<f64>, quantity, default| {
            let value = value.or(self.profits.is_empty().then_some(default));
            let value = value.ok_or_else(|| fault(name, "an instance with items needs it"))?;
            checked(name, value, quantity)
        };
        let max = number("max_speed", self.max_speed, Quantity::Speed, 1.0)?;
        let min = number("min_speed", self.min_speed, Quantity::Speed, max)?;
        let cause = format_args!("{min} is above max_speed, {max}");
        require(min <= max, "min_speed", cause)?;
        (parts.min_speed, parts.max_speed) = (min, max);
        parts.capacity = number("capacity", self.capacity, Quantity::Amount, 0.0)?;
        parts.rent = number("rent", self.rent, Quantity::Amount, 1.0)?;
        parts.initial_load = checked("initial_load", self.initial_load, Quantity::Amount)?;
        let (load, capacity) = (parts.initial_load, parts.capacity);
        let cause = format_args!("{load} is above the capacity, {capacity}");
        require(load <= capacity, "initial_load", cause)
    }

    fn set_times(&self, parts: &mut Parts) -> Result<(), Error> {
        let cities = parts.distances.cities();
        let mut windows = vec![Window::ALWAYS; cities];
        if let Some(rows) = &self.windows {
            one_each("windows", rows.len(), cities, "cities")?;
            for (city, &bounds) in rows.iter().enumerate() {
                windows[city] = checked_window(format_args!("windows[{city}]"), bounds)?;
            }
        }
        let home = std::mem::replace(&mut windows[0], Window::ALWAYS);
        // A TSPTW's file gives home's window as a row, too.
        if (home.earliest, home.latest) == (parts.departure, parts.deadline) {
            windows[0] = parts.windows[0];
        }
        (parts.windows, parts.departure, parts.deadline) = (windows, home.earliest, home.latest);
        parts.latest_departure = self.latest_departure;
        if let Some(latest) = self.latest_departure {
            checked("latest_departure", latest, Quantity::Deadline)?;
            let cause = format_args!("{latest} is before the departure at {}", home.earliest);
            require(latest >= home.earliest, "latest_departure", cause)?;
        }
        parts.service.clear();
        if let Some(service) = &self.service {
            let service = amounts("service", service, cities, "cities")?;
            // Zeros alone are dropped as the readers drop them, so that the instance equals its own file.
            if service.iter().any(|&time| time > 0.0) {
                parts.service = service;
            }
        }
        Ok(())
    }

    /// Sets the end and the optional stops. `parts` has the prizes of the original.
    fn set_stops(&self, parts: &mut Parts) -> Result<(), Error> {
        let (cities, kept) = (parts.windows.len(), parts.prizes.len());
        parts.end = self.end;
        if let End::City(city) = self.end {
            check_city("end", city, cities)?;
        }
        let has_prizes = parts.prizes.iter().flatten().any(|&prize| prize > 0.0);
        let optional = self.optional.as_ref().map(Vec::len);
        let optional = optional.unwrap_or(if kept > 0 { kept } else { cities });
        one_each("optional", optional, cities, "cities")?;
        let prizes = self.prizes.as_ref().map(Vec::len);
        let prizes = prizes.unwrap_or(if has_prizes { kept } else { cities });
        one_each("prizes", prizes, cities, "cities")?;
        parts.prizes.resize(cities, None);
        for (city, entry) in parts.prizes.iter_mut().enumerate() {
            let name = format_args!("prizes[{city}]");
            let given = self.prizes.as_ref().map(|prizes| prizes[city]);
            let prize = checked(name, given.or(*entry).unwrap_or(0.0), Quantity::Amount)?;
            let (is_optional, argument) = match &self.optional {
                Some(optional) => (optional[city], "optional"),
                None if given > Some(0.0) => (true, "prizes"),
                None => (entry.is_some(), "optional"),
            };
            let is_allowed = is_optional || given <= Some(0.0);
            require(is_allowed, name, "only an optional city has a prize")?;
            *entry = is_optional.then_some(prize);
            if is_optional && (city == 0 || self.end == End::City(city as u32)) {
                let role = if city == 0 { "home" } else { "the end" };
                let cause =
                    format!("city {city} is {role}, so it is not optional and has no prize");
                return Err(fault(format_args!("{argument}[{city}]"), cause));
            }
        }
        Ok(())
    }

    fn set_later_windows(&self, parts: &mut Parts) -> Result<(), Error> {
        let mut rows = Vec::from_iter(self.later_windows.iter().copied().enumerate());
        rows.sort_by(|(_, (_, a)), (_, (_, b))| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        parts.later_windows = vec![Vec::new(); parts.windows.len()];
        for (row, (city, bounds)) in rows {
            let name = format_args!("later_windows[{row}]");
            check_city(name, city, parts.windows.len())?;
            require(city != 0, name, "home has no later windows")?;
            let (window, city) = (checked_window(name, bounds)?, city as usize);
            let before = parts.later_windows[city].last();
            let (opens, closes) = (bounds[0], before.unwrap_or(&parts.windows[city]).latest);
            let cause = format_args!(
                "it opens at {opens}, but city {city}'s window before it lasts to {closes}"
            );
            require(opens >= closes, name, cause)?;
            parts.later_windows[city].push(window);
        }
        Ok(())
    }
}

/// Drops those of the original's labels that no longer fit `parts`, and takes a new `map`.
fn keep_labels(parts: &mut Parts, map: Option<Vec<[f64; 2]>>, are_the_same_cities: bool) {
    let labels = &mut parts.labels;
    if !are_the_same_cities {
        (labels.cities, labels.notes) = Default::default();
    }
    if !are_the_same_cities || parts.distances.metric().is_some() {
        (
            labels.map,
            labels.locations,
            labels.are_durations,
            labels.roads,
        ) = Default::default();
    }
    if labels.items.len() != parts.items.len() {
        labels.items.clear();
    }
    if let Some(map) = map.filter(|map| *map != labels.map) {
        (labels.map, labels.locations) = (map, Vec::new());
    }
}

fn checked_window(name: impl Display, [earliest, latest]: [f64; 2]) -> Result<Window, Error> {
    let earliest = checked(&name, earliest, Quantity::Opening)?;
    let latest = checked(&name, latest, Quantity::Deadline)?;
    let cause = format_args!("it closes at {latest}, before it opens at {earliest}");
    require(earliest <= latest, name, cause).map(|()| Window { earliest, latest })
}

/// None for `EXPLICIT`, which means a matrix.
fn metric_named(keyword: &str) -> Result<Option<Metric>, Error> {
    let is_named = |metric: &Metric| metric.keyword().eq_ignore_ascii_case(keyword);
    let metric = Metric::ALL.into_iter().find(is_named);
    if metric.is_none() && !keyword.eq_ignore_ascii_case("EXPLICIT") {
        let known = Metric::ALL.map(Metric::keyword).into_iter();
        let cause = unknown("type", keyword, known.chain(["EXPLICIT"]));
        return Err(fault("edge_weight_type", cause));
    }
    Ok(metric)
}

fn from_coordinates(metric: Metric, axes: usize, mut values: Vec<f64>) -> Result<Distances, Error> {
    count_cities("coordinates", values.len() / axes, limits::CITIES)?;
    let mismatch = |cause| fault("edge_weight_type", format!("{cause}, and got {axes}"));
    metric.check_dimensions(axes).map_err(mismatch)?;
    for (city, point) in values.chunks_mut(axes).enumerate() {
        let name = format_args!("coordinates[{city}]");
        for value in point.iter_mut() {
            *value = checked(name, *value, Quantity::Coordinate)?;
        }
        metric.check(point).map_err(|cause| fault(name, cause))?;
    }
    Ok(Distances::from_coordinates(metric, values))
}

fn matrix(mut entries: Vec<f64>) -> Result<Distances, Error> {
    let (count, cities) = (entries.len(), entries.len().isqrt());
    let cause = format_args!("{count} values make no square matrix");
    require(cities * cities == count, "distances", cause)?;
    count_cities("distances", cities, limits::MATRIX_CITIES)?;
    for (from, row) in entries.chunks_mut(cities).enumerate() {
        row[from] = 0.0;
        for (to, entry) in row.iter_mut().enumerate() {
            let name = format_args!("distances[{from}, {to}]");
            *entry = checked(name, *entry, Quantity::Distance)?;
        }
    }
    Ok(Distances::of_square(entries))
}

fn count_cities(name: &str, cities: usize, limit: usize) -> Result<(), Error> {
    let cause = format_args!("expected 1 to {limit} cities but found {cities}");
    require((1..=limit).contains(&cities), name, cause)
}

fn check_city(name: impl Display, city: u32, cities: usize) -> Result<(), Error> {
    let cause = format_args!("city {city} does not exist: the last is {}", cities - 1);
    require((city as usize) < cities, name, cause)
}

fn one_each(name: &str, found: usize, count: usize, of: &str) -> Result<(), Error> {
    let cause = format_args!("expected one for each of the {count} {of} but found {found}");
    require(found == count, name, cause)
}

/// The `values` of an argument that has an amount for each of `count` things.
fn amounts(name: &str, values: &[f64], count: usize, of: &str) -> Result<Vec<f64>, Error> {
    one_each(name, values.len(), count, of)?;
    let amount = |(at, &value)| checked(format_args!("{name}[{at}]"), value, Quantity::Amount);
    values.iter().enumerate().map(amount).collect()
}

fn checked(name: impl Display, value: f64, quantity: Quantity) -> Result<f64, Error> {
    let refusal = |cause| fault(name, format!("{value:?} {cause}"));
    quantity.check(value).map_err(refusal)
}

/// Refuses the argument `name` unless the condition `holds`.
fn require(holds: bool, name: impl Display, cause: impl Display) -> Result<(), Error> {
    holds.then_some(()).ok_or_else(|| fault(name, cause))
}

fn fault(name: impl Display, cause: impl Display) -> Error {
    Error::new(format!("{name}: {cause}")).of_kind(ErrorKind::Instance)
}
