//! An instance, and what it says of a solution.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use skerry::{End, InstanceBuilder, LeftBehind, Sheets, Solution, TimetableRow};

use crate::error::{exception, flaw_in_words};
use crate::evaluation::{self, RowSlices, Rows, Totals};
use crate::sheets::SheetArguments;

/// A solution as Python holds it: the tour, and the picked items.
pub(crate) type Lists<'py> = (PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, i64>);
pub(crate) type NewLists<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<i64>>);
type LeftRow = (u32, bool, Vec<u32>, f64, f64, &'static str);

pub(crate) fn lists<'py>(py: Python<'py>, solution: &Solution) -> NewLists<'py> {
    let tour = PyArray1::from_iter(py, solution.tour.iter().copied().map(i64::from));
    (
        tour,
        PyArray1::from_iter(py, solution.items().map(i64::from)),
    )
}

#[pyclass(frozen, eq, module = "skerry._core")]
#[derive(PartialEq)]
pub(crate) struct Instance(pub(crate) skerry::Instance);

impl Instance {
    /// The solution, if it is one of this instance.
    pub(crate) fn checked(&self, (tour, items): &Lists<'_>) -> PyResult<Solution> {
        let solution = evaluation::solution(&self.0, tour.as_slice()?, items.as_slice()?);
        let solution = solution.map_err(PyValueError::new_err)?;
        let checked = self.0.check(&solution);
        checked.map_err(|flaw| PyValueError::new_err(flaw_in_words(flaw)))?;
        Ok(solution)
    }

    /// Infinite for a missing arc.
    fn arc_length(&self, from: u32, to: u32) -> f64 {
        if self.0.has_arc(from, to) {
            self.0.distance(from, to)
        } else {
            f64::INFINITY
        }
    }
}

fn indices(array: &PyReadonlyArray1<'_, i64>) -> PyResult<Vec<u32>> {
    let narrow = |&index| Ok(u32::try_from(index)?);
    array.as_slice()?.iter().map(narrow).collect()
}

/// Hands the argument called `name` to its setter.
fn set(
    builder: InstanceBuilder,
    name: &str,
    value: &Bound<'_, PyAny>,
) -> PyResult<InstanceBuilder> {
    let reals = || {
        PyResult::Ok(
            value
                .extract::<PyReadonlyArray1<'_, f64>>()?
                .as_slice()?
                .to_vec(),
        )
    };
    let pairs = || reals().map(|values| values.as_chunks().0.to_vec());
    Ok(match name {
        "name" => builder.name(value.extract::<String>()?),
        "coordinates" => builder.coordinates(pairs()?),
        "coordinates_3d" => builder.coordinates_3d(reals()?.as_chunks().0.to_vec()),
        "edge_weight_type" => builder.edge_weight_type(value.extract::<String>()?),
        "distances" => builder.distances(reals()?),
        "windows" => builder.windows(pairs()?),
        "service" => builder.service(reals()?),
        "profits" => builder.profits(reals()?),
        "weights" => builder.weights(reals()?),
        "item_cities" => builder.item_cities(indices(&value.extract()?)?),
        "capacity" => builder.capacity(value.extract()?),
        "min_speed" => builder.min_speed(value.extract()?),
        "max_speed" => builder.max_speed(value.extract()?),
        "rent" => builder.rent(value.extract()?),
        "optional" => builder.optional(reals()?.iter().map(|&it| it != 0.0).collect()),
        "prizes" => builder.prizes(reals()?),
        "end" => builder.end(
            value
                .extract::<Option<u32>>()?
                .map_or(End::Anywhere, End::City),
        ),
        "latest_departure" => builder.latest_departure(value.extract::<Option<f64>>()?),
        "later_windows" => {
            let row = |&[city, opens, closes]: &[f64; 3]| (city as u32, [opens, closes]);
            builder.later_windows(reals()?.as_chunks().0.iter().map(row).collect())
        }
        "initial_load" => builder.initial_load(value.extract()?),
        _ => return Err(PyValueError::new_err(format!("{name}: no such argument"))),
    })
}

#[pymethods]
impl Instance {
    /// What `arguments` leave out is taken from `original`, if there is one.
    #[staticmethod]
    fn build(arguments: &Bound<'_, PyDict>, original: Option<&Self>) -> PyResult<Self> {
        let mut builder = original.map_or_else(skerry::Instance::builder, |it| it.0.to_builder());
        for (name, value) in arguments {
            builder = set(builder, name.extract()?, &value)?;
        }
        let built = arguments.py().detach(|| builder.build());
        built.map(Self).map_err(exception)
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<(Self, Vec<String>)> {
        let read = py.detach(|| skerry::Instance::read_with_warnings(path));
        let (instance, warnings) = read.map_err(exception)?;
        Ok((Self(instance), warnings))
    }

    #[staticmethod]
    fn from_sheets(py: Python<'_>, arguments: SheetArguments) -> PyResult<(Self, Vec<String>)> {
        let read = py.detach(|| Sheets::from(arguments).read());
        let (instance, warnings) = read.map_err(exception)?;
        Ok((Self(instance), warnings))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> PyResult<Self> {
        let parsed = py.detach(|| skerry::Instance::parse(text));
        parsed.map(Self).map_err(exception)
    }

    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.write(path)).map_err(exception)
    }

    fn to_text(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_text())
    }

    fn scalars<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (instance, scalars) = (&self.0, PyDict::new(py));
        scalars.set_item("name", instance.name())?;
        scalars.set_item("edge_weight_type", instance.edge_weight_type())?;
        scalars.set_item("num_cities", instance.cities())?;
        scalars.set_item("num_items", instance.items().len())?;
        scalars.set_item("capacity", instance.capacity())?;
        scalars.set_item("min_speed", instance.min_speed())?;
        scalars.set_item("max_speed", instance.max_speed())?;
        scalars.set_item("rent", instance.rent())?;
        match instance.end() {
            End::City(city) => scalars.set_item("end", city)?,
            End::Anywhere => scalars.set_item("end", "anywhere")?,
            _ => scalars.set_item("end", 0)?,
        }
        let latest = Some(instance.latest_departure()).filter(|&it| it > instance.departure());
        scalars.set_item("latest_departure", latest)?;
        scalars.set_item("initial_load", instance.initial_load())?;
        Ok(scalars)
    }

    fn city_names(&self) -> &[String] {
        self.0.city_names()
    }

    fn item_names(&self) -> &[String] {
        self.0.item_names()
    }

    /// The flat array called `name`, if the instance has one.
    fn array<'py>(&self, py: Python<'py>, name: &str) -> Option<Bound<'py, PyArray1<f64>>> {
        let instance = &self.0;
        let (items, cities) = (instance.items().iter(), 0..instance.cities() as u32);
        let values: Vec<f64> = match name {
            "coordinates" if !instance.map().is_empty() => instance.map().concat(),
            "coordinates" => {
                let points: Option<Vec<_>> =
                    cities.map(|city| instance.coordinates(city)).collect();
                points?.concat()
            }
            "distances" if instance.coordinates(0).is_none() => {
                let row = |from| cities.clone().map(move |to| self.arc_length(from, to));
                cities.clone().flat_map(row).collect()
            }
            "windows" => {
                let others = cities.skip(1).map(|city| instance.windows_of(city)[0]);
                let others = others.flat_map(|window| [window.earliest, window.latest]);
                let home = [instance.departure(), instance.deadline()];
                home.into_iter().chain(others).collect()
            }
            "later_windows" => {
                let rows_of = |city: u32| {
                    let later = instance.windows_of(city)[1..].iter();
                    later.flat_map(move |it| [f64::from(city), it.earliest, it.latest])
                };
                cities.flat_map(rows_of).collect()
            }
            "optional" => cities
                .map(|city| instance.is_optional(city).into())
                .collect(),
            "prizes" => cities.map(|city| instance.prize(city)).collect(),
            "service" => cities.map(|city| instance.service(city)).collect(),
            "profits" => items.map(|item| item.profit).collect(),
            "weights" => items.map(|item| item.weight).collect(),
            "item_cities" => items.map(|item| f64::from(item.city)).collect(),
            _ => return None,
        };
        Some(values.into_pyarray(py))
    }

    fn distance(&self, origin: u32, destination: u32) -> PyResult<f64> {
        let last = origin.max(destination);
        if last as usize >= self.0.cities() {
            Err(PyValueError::new_err(format!("city {last} does not exist")))
        } else {
            Ok(self.arc_length(origin, destination))
        }
    }

    /// The solution with its tour from home, and its totals.
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        solution: Lists<'py>,
    ) -> PyResult<(NewLists<'py>, Totals)> {
        let solution = self.checked(&solution)?;
        Ok((
            lists(py, &solution),
            Totals::new(&self.0.trip(&solution), true),
        ))
    }

    fn evaluate_many<'py>(
        &self,
        py: Python<'py>,
        tours: Rows<'py>,
        packings: Rows<'py>,
        count: usize,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (tours, packings) = (RowSlices::of(&tours)?, RowSlices::of(&packings)?);
        let totals = py.detach(|| Totals::of_many(&self.0, tours, packings, count));
        Totals::columns(py, &totals.map_err(PyValueError::new_err)?)
    }

    fn timetable<'py>(
        &self,
        py: Python<'py>,
        solution: Lists<'py>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (rows, table) = (self.0.timetable(&self.checked(&solution)?), PyDict::new(py));
        let column =
            |cell: fn(&TimetableRow) -> f64| PyArray1::from_iter(py, rows.iter().map(cell));
        let cities = PyArray1::from_iter(py, rows.iter().map(|row| i64::from(row.city)));
        // Where a city has no name, the library gives its number from 1.
        if !self.0.city_names().is_empty() {
            table.set_item("stop", Vec::from_iter(rows.iter().map(|row| &row.stop)))?;
        } else {
            table.set_item("stop", cities.call_method0("copy")?)?;
        }
        table.set_item("arrival", column(|row| row.arrival))?;
        table.set_item("start", column(|row| row.start))?;
        table.set_item("departure", column(|row| row.departure))?;
        table.set_item("wait", column(|row| row.wait))?;
        table.set_item("late", column(|row| row.late))?;
        table.set_item("picked", Vec::from_iter(rows.iter().map(|row| &row.picked)))?;
        table.set_item("load", column(|row| row.load))?;
        table.set_item("city", cities)?;
        if !self.0.item_names().is_empty() {
            let names = |row: &TimetableRow| {
                Vec::from_iter(row.picked.iter().map(|&item| self.0.item_name(item)))
            };
            table.set_item("picked_names", Vec::from_iter(rows.iter().map(names)))?;
        }
        for (place, (heading, _)) in rows[0].notes.iter().enumerate() {
            let mut heading = heading.clone();
            while table.contains(&heading)? {
                heading += " (sheet)";
            }
            let texts = rows.iter().map(|row| &row.notes[place].1);
            table.set_item(heading, Vec::from_iter(texts))?;
        }
        Ok(table)
    }

    fn timetable_csv(&self, solution: Lists<'_>) -> PyResult<String> {
        Ok(self.0.timetable_csv(&self.checked(&solution)?))
    }

    fn write_timetable(&self, solution: Lists<'_>, path: PathBuf) -> PyResult<()> {
        let written = self.0.write_timetable(&self.checked(&solution)?, path);
        written.map_err(exception)
    }

    fn geojson(&self, solution: Lists<'_>) -> PyResult<String> {
        self.0.geojson(&self.checked(&solution)?).map_err(exception)
    }

    /// Rows of the city, whether it is skipped, the items, their value and weight, and the reason.
    fn left_behind(&self, solution: Lists<'_>) -> PyResult<Vec<LeftRow>> {
        let row = |it: LeftBehind| {
            let reason = it.reason();
            (
                it.city,
                it.is_skipped,
                it.items,
                it.value,
                it.weight,
                reason,
            )
        };
        let left = self.0.left_behind(&self.checked(&solution)?);
        Ok(left.into_iter().map(row).collect())
    }

    fn read_solution<'py>(&self, py: Python<'py>, path: PathBuf) -> PyResult<NewLists<'py>> {
        Ok(lists(
            py,
            &Solution::read(path, &self.0).map_err(exception)?,
        ))
    }

    fn write_solution(&self, solution: Lists<'_>, path: PathBuf) -> PyResult<()> {
        self.checked(&solution)?.write(path).map_err(exception)
    }
}
