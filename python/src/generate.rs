//! New instances, and windows for existing ones. Each comes with warnings about its source.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use skerry::generate::{InstanceRecipe, TourKind, WindowShape};

use crate::error::exception;
use crate::instance::Instance;

#[derive(FromPyObject)]
pub(crate) enum Cities {
    Scattered(usize),
    Of(Py<Instance>),
}

#[derive(FromPyObject)]
pub(crate) enum Tour {
    Named(String),
    Listed(Vec<u32>),
}

#[pyfunction]
pub(crate) fn generate_instance(
    py: Python<'_>,
    cities: Cities,
    items_per_city: usize,
    knapsack: &str,
    capacity_class: usize,
    seed: u64,
) -> PyResult<(Instance, Vec<String>)> {
    let recipe = InstanceRecipe {
        items_per_city,
        knapsack: knapsack.parse().map_err(exception)?,
        capacity_class,
        seed,
    };
    let made = py.detach(|| match &cities {
        Cities::Scattered(cities) => Ok((recipe.scattered(*cities)?, Vec::new())),
        Cities::Of(source) => recipe.on_cities_of(&source.get().0),
    });
    let (instance, warnings) = made.map_err(exception)?;
    Ok((Instance(instance), warnings))
}

#[pyfunction]
pub(crate) fn generate_windows(
    py: Python<'_>,
    base: &Instance,
    tightness: Option<f64>,
    width: Option<f64>,
    literal: bool,
    tour: Tour,
    seed: u64,
) -> PyResult<(Instance, Vec<String>)> {
    let refuse = |cause: &str| PyValueError::new_err(cause.to_owned());
    let shape = match (tightness, width) {
        (Some(tightness), None) => WindowShape::Paper { tightness, literal },
        (None, Some(_)) if literal => return Err(refuse("literal: it goes only with `tightness`")),
        (None, Some(width)) => WindowShape::Narrow { width },
        _ => return Err(refuse("tightness, width: give exactly one of them")),
    };
    let tour = match tour {
        Tour::Listed(cities) => cities,
        Tour::Named(name) => {
            let cause = "tour: must be shortest, nearest, random, a solution or a list of cities";
            let kind = TourKind::named(&name).ok_or_else(|| refuse(cause))?;
            py.detach(|| kind.tour(&base.0, seed))
        }
    };
    let drawn = py.detach(|| shape.draw(&base.0, tour, seed));
    let (instance, _, warnings) = drawn.map_err(exception)?;
    Ok((Instance(instance), warnings))
}
