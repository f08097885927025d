//! Solutions from Python's lists of numbers, and their totals, for one solution or many.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use skerry::{End, Flaw, Instance, Solution, Trip};

use crate::error::flaw_in_words;

/// Rows of any lengths: all their numbers in turn, and where each row ends.
pub(crate) type Rows<'py> = (PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, i64>);

/// [`Rows`] for use without the GIL.
#[derive(Clone, Copy)]
pub(crate) struct RowSlices<'a> {
    numbers: &'a [i64],
    ends: &'a [i64],
}

impl<'a> RowSlices<'a> {
    pub(crate) fn of((numbers, ends): &'a Rows<'_>) -> PyResult<Self> {
        Ok(Self {
            numbers: numbers.as_slice()?,
            ends: ends.as_slice()?,
        })
    }

    /// A single row stands for every index.
    fn row(self, index: usize) -> Option<&'a [i64]> {
        let index = if self.ends.len() == 1 { 0 } else { index };
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.numbers.get(start as usize..end as usize)
    }
}

/// The solution that `tour` and `items` stand for, before [`Instance::check`]. A round trip may be
/// given from any city, and with its first city again at the end.
pub(crate) fn solution(
    instance: &Instance,
    tour: &[i64],
    items: &[i64],
) -> Result<Solution, String> {
    let narrow = |&city: &i64| u32::try_from(city).unwrap_or(u32::MAX);
    let mut tour = Vec::from_iter(tour.iter().map(narrow));
    if instance.end() == End::Home {
        if matches!(tour[..], [first, .., last] if first == last) {
            tour.pop();
        }
        let home = tour.iter().position(|&city| city == 0);
        tour.rotate_left(home.unwrap_or(0));
    }
    let mut solution = Solution::empty_handed(instance, tour);
    for &item in items {
        match solution.picked.get_mut(item as usize) {
            None => return Err(format!("items: item {item} does not exist")),
            Some(true) => return Err(format!("items: item {item} is picked twice")),
            Some(picked) => *picked = true,
        }
    }
    Ok(solution)
}

/// What a solution is worth.
#[derive(IntoPyObject)]
pub(crate) struct Totals {
    objective: f64,
    violation: f64,
    feasible: bool,
    fits: bool,
    profit: f64,
    weight: f64,
    travel_time: f64,
    departure: f64,
}

impl Totals {
    pub(crate) fn new(trip: &Trip, fits: bool) -> Self {
        Self {
            objective: trip.score.objective,
            violation: trip.score.violation,
            feasible: trip.score.is_feasible() && fits,
            fits,
            profit: trip.profit,
            weight: trip.weight,
            travel_time: trip.time,
            departure: trip.departure,
        }
    }

    /// The totals of `count` solutions. An overfull knapsack is no error here.
    pub(crate) fn of_many(
        instance: &Instance,
        tours: RowSlices,
        packings: RowSlices,
        count: usize,
    ) -> Result<Vec<Self>, String> {
        let of_one = |index| {
            let (tour, items) = tours
                .row(index)
                .zip(packings.row(index))
                .ok_or("it has no row")?;
            let solution = solution(instance, tour, items)?;
            let fits = match instance.check(&solution) {
                Ok(()) => true,
                Err(Flaw::Overfull(..)) => false,
                Err(flaw) => return Err(flaw_in_words(flaw)),
            };
            Ok(Self::new(&instance.trip(&solution), fits))
        };
        let numbered = |index| of_one(index).map_err(|fault| format!("solution {index}: {fault}"));
        (0..count).map(numbered).collect()
    }

    /// An array for each field.
    pub(crate) fn columns<'py>(py: Python<'py>, all: &[Self]) -> PyResult<Bound<'py, PyDict>> {
        let table = PyDict::new(py);
        macro_rules! columns {
            ($($field:ident),*) => {$(
                let column = PyArray1::from_iter(py, all.iter().map(|totals| totals.$field));
                table.set_item(stringify!($field), column)?;
            )*};
        }
        columns!(
            objective,
            violation,
            feasible,
            fits,
            profit,
            weight,
            travel_time,
            departure
        );
        Ok(table)
    }
}
