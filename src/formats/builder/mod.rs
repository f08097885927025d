//! Instances from arrays, checked by the rules that hold for files.

mod additions;

use std::fmt::Display;

use self::additions::Additions;
use super::limits;
use super::numbers::Quantity;
use crate::nearest::unknown;
use crate::thief::{Distances, Instance, Item, Metric, Parts, Window};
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
    additions: Additions,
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
        let mut windows = Vec::from_iter(parts.windows.iter().map(|it| [it.earliest, it.latest]));
        windows[0] = [parts.departure, parts.deadline];
        let has_windows = windows.iter().any(|&window| window != [0.0, f64::INFINITY]);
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
        let name = name.into().replace(char::is_control, " ");
        self.name = Some(Vec::from_iter(name.split_whitespace()).join(" "));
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
    }

    /// The instance, or an error that begins with the argument at fault, such as `weights[3]`.
    pub fn build(mut self) -> Result<Instance, Error> {
        let map = self.take_map()?;
        let distances = self.take_distances()?;
        let cities = distances.cities();
        let items = self.items(cities)?;
        let number = |name: &str, value: Option<f64>, quantity, default| {
            let value = value.or(items.is_empty().then_some(default));
            let value = value.ok_or_else(|| fault(name, "an instance with items needs it"))?;
            checked(name, value, quantity)
        };
        let max_speed = number("max_speed", self.max_speed, Quantity::Speed, 1.0)?;
        let min_speed = number("min_speed", self.min_speed, Quantity::Speed, max_speed)?;
        if min_speed > max_speed {
            return Err(fault(
                "min_speed",
                format!("{min_speed} is above max_speed, {max_speed}"),
            ));
        }
        let mut windows = self.checked_windows(cities)?;
        let home = std::mem::replace(&mut windows[0], Window::ALWAYS);
        let service = self.service.iter().flatten().enumerate();
        let service = service
            .map(|(city, &time)| checked(format_args!("service[{city}]"), time, Quantity::Amount));
        if let Some(service) = &self.service {
            one_each("service", service.len(), cities, "cities")?;
        }
        let mut service: Vec<f64> = service.collect::<Result<_, _>>()?;
        // As the readers have it, so that the instance equals its own file.
        if service.iter().all(|&time| time == 0.0) {
            service.clear();
        }
        let capacity = number("capacity", self.capacity, Quantity::Amount, 0.0)?;
        let rent = number("rent", self.rent, Quantity::Amount, 1.0)?;
        let original = self.original.unwrap_or_default();
        // A TSPTW's file gives home's window as a row, too.
        if (home.earliest, home.latest) == (original.departure, original.deadline) {
            windows[0] = original.windows[0];
        }
        let mut labels = original.labels;
        if original.distances.cities() != cities {
            labels.notes.clear();
        }
        if labels.cities.len() != cities {
            labels.cities.clear();
        }
        if labels.items.len() != items.len() {
            labels.items.clear();
        }
        if let Some(map) = map {
            one_each("coordinates", map.len(), cities, "cities of the distances")?;
            if map != labels.map {
                (labels.map, labels.locations) = (map, Vec::new());
            }
        }
        if labels.map.len() != cities || distances.metric().is_some() {
            labels.map.clear();
        }
        if original.distances.cities() != cities || distances.metric().is_some() {
            labels.edge_weights = Default::default();
            labels.locations.clear();
        }
        let mut parts = Parts {
            name: self.name.unwrap_or(original.name),
            capacity,
            rent,
            service,
            departure: home.earliest,
            deadline: home.latest,
            distances,
            items,
            windows,
            min_speed,
            max_speed,
            labels,
            ..original
        };
        self.additions.apply(&mut parts)?;
        Ok(Instance::new(parts))
    }

    /// The coordinates that are given beside distances.
    fn take_map(&mut self) -> Result<Option<Vec<[f64; 2]>>, Error> {
        let given = self.coordinates.take_if(|_| self.distances.is_some());
        let Some((dimensions, values)) = given else {
            return Ok(None);
        };
        if dimensions != 2 {
            return Err(fault(
                "coordinates",
                "beside distances they draw a map, which takes two for each city",
            ));
        }
        let plane = from_coordinates(Metric::Exact2d, dimensions, values)?;
        Ok(Some(plane.values().as_chunks().0.to_vec()))
    }

    fn take_distances(&mut self) -> Result<Distances, Error> {
        let original = self.original.as_ref().map(|parts| &parts.distances);
        let original_metric = original.and_then(Distances::metric);
        let asked = self
            .edge_weight_type
            .as_deref()
            .map(metric_named)
            .transpose()?;
        let distances = match (self.coordinates.take(), self.distances.take(), original) {
            (Some((dimensions, values)), None, _) => {
                let metric = asked.flatten().or(original_metric);
                from_coordinates(metric.unwrap_or(Metric::Exact2d), dimensions, values)?
            }
            (None, Some(entries), _) => matrix(entries)?,
            (None, None, Some(original)) => match (asked.flatten(), original_metric) {
                (Some(new), Some(old)) => {
                    from_coordinates(new, old.dimensions(), original.values().to_vec())?
                }
                _ => original.clone(),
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
            (Some(Some(metric)), None) => {
                format!(
                    "{} needs coordinates in place of distances",
                    metric.keyword()
                )
            }
            _ => return Ok(distances),
        };
        Err(fault("edge_weight_type", cause))
    }

    fn items(&self, cities: usize) -> Result<Vec<Item>, Error> {
        let count = self.profits.len();
        if count > limits::ITEMS {
            return Err(fault(
                "profits",
                format!("the limit is {} items", limits::ITEMS),
            ));
        }
        one_each("weights", self.weights.len(), count, "profits")?;
        one_each("item_cities", self.item_cities.len(), count, "profits")?;
        let item = |at: usize| {
            let city = self.item_cities[at];
            if city as usize >= cities {
                let cause = format!("city {city} does not exist: the last is {}", cities - 1);
                return Err(fault(format_args!("item_cities[{at}]"), cause));
            }
            Ok(Item {
                profit: checked(
                    format_args!("profits[{at}]"),
                    self.profits[at],
                    Quantity::Amount,
                )?,
                weight: checked(
                    format_args!("weights[{at}]"),
                    self.weights[at],
                    Quantity::Amount,
                )?,
                city,
            })
        };
        (0..count).map(item).collect()
    }

    fn checked_windows(&self, cities: usize) -> Result<Vec<Window>, Error> {
        let Some(rows) = &self.windows else {
            return Ok(vec![Window::ALWAYS; cities]);
        };
        one_each("windows", rows.len(), cities, "cities")?;
        let window = |(city, &bounds): (usize, &[f64; 2])| {
            checked_window(format_args!("windows[{city}]"), bounds)
        };
        rows.iter().enumerate().map(window).collect()
    }
}

fn checked_window(name: impl Display, [earliest, latest]: [f64; 2]) -> Result<Window, Error> {
    let earliest = checked(&name, earliest, Quantity::Opening)?;
    let latest = checked(&name, latest, Quantity::Deadline)?;
    if latest < earliest {
        let cause = format!("it closes at {latest}, before it opens at {earliest}");
        return Err(fault(name, cause));
    }
    Ok(Window { earliest, latest })
}

/// None for `EXPLICIT`, which means a matrix.
fn metric_named(keyword: &str) -> Result<Option<Metric>, Error> {
    let is_named = |metric: &Metric| metric.keyword().eq_ignore_ascii_case(keyword);
    let metric = Metric::ALL.into_iter().find(is_named);
    if metric.is_none() && !keyword.eq_ignore_ascii_case("EXPLICIT") {
        let known = Metric::ALL
            .map(Metric::keyword)
            .into_iter()
            .chain(["EXPLICIT"]);
        return Err(fault("edge_weight_type", unknown("type", keyword, known)));
    }
    Ok(metric)
}

fn from_coordinates(
    metric: Metric,
    dimensions: usize,
    mut values: Vec<f64>,
) -> Result<Distances, Error> {
    let (keyword, needed) = (metric.keyword(), metric.dimensions());
    if dimensions != needed {
        return Err(fault(
            "coordinates",
            format!(
                "the edge_weight_type {keyword} needs {needed} for each city, not {dimensions}"
            ),
        ));
    }
    count_cities("coordinates", values.len() / dimensions, limits::CITIES)?;
    for (city, point) in values.chunks_mut(dimensions).enumerate() {
        let name = format_args!("coordinates[{city}]");
        for value in point.iter_mut() {
            *value = checked(name, *value, Quantity::Coordinate)?;
        }
        if metric == Metric::GreatCircle && point[0].abs() > 90.0 {
            let cause = format!(
                "{keyword} takes the latitude first, and {} is none",
                point[0]
            );
            return Err(fault(name, cause));
        }
    }
    Ok(Distances::from_coordinates(metric, values))
}

fn matrix(mut entries: Vec<f64>) -> Result<Distances, Error> {
    let cities = entries.len().isqrt();
    if cities * cities != entries.len() {
        return Err(fault(
            "distances",
            format!("{} values make no square matrix", entries.len()),
        ));
    }
    count_cities("distances", cities, limits::MATRIX_CITIES)?;
    for (from, row) in entries.chunks_mut(cities).enumerate() {
        for (to, entry) in row.iter_mut().enumerate() {
            *entry = match *entry {
                _ if from == to => 0.0,
                value if value > limits::LONGEST => f64::INFINITY,
                value => checked(
                    format_args!("distances[{from}, {to}]"),
                    value,
                    Quantity::Distance,
                )?,
            };
        }
    }
    Ok(Distances::Matrix {
        cities,
        entries: entries.into(),
    })
}

fn count_cities(name: &str, cities: usize, limit: usize) -> Result<(), Error> {
    if (1..=limit).contains(&cities) {
        return Ok(());
    }
    Err(fault(
        name,
        format!("expected 1 to {limit} cities but found {cities}"),
    ))
}

fn one_each(name: &str, found: usize, count: usize, of: &str) -> Result<(), Error> {
    if found == count {
        return Ok(());
    }
    Err(fault(
        name,
        format!("expected one for each of the {count} {of} but found {found}"),
    ))
}

fn checked(name: impl Display, value: f64, quantity: Quantity) -> Result<f64, Error> {
    if value.is_nan() {
        return Err(fault(name, "NaN is not a number"));
    }
    // Adding zero turns -0 into 0.
    quantity.fault(value).map_or(Ok(value + 0.0), |cause| {
        Err(fault(name, format!("{value:?} {cause}")))
    })
}

fn fault(name: impl Display, cause: impl Display) -> Error {
    Error::new(format!("{name}: {cause}")).of_kind(ErrorKind::Instance)
}
