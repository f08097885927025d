//! A solve, and its result.

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use skerry::engine::{Budget, Progress, TracePoint};
use skerry::{Config, Error, Solver};

use crate::error::exception;
use crate::instance::{Instance, Lists, NewLists, lists};
use crate::sheets::Source;
use crate::watch::{Watched, watched};

/// What `skerry solve` takes as flags.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    config: Option<Source>,
    algorithms: Vec<String>,
    settings: Vec<(String, String)>,
    seed: Option<u64>,
    evaluations: Option<u64>,
    time: Option<f64>,
    pub(crate) threads: Option<usize>,
}

impl Options {
    pub(crate) fn config(&self) -> Result<Config, Error> {
        let mut config = match &self.config {
            Some(Source::File((path,))) => Config::read(path)?,
            Some(Source::Text(text)) => Config::parse(text)?,
            None => Config::default(),
        };
        let budget = match self.evaluations.map(Budget::evaluations) {
            Some(budget) => Some(self.time.into_iter().fold(budget, Budget::or_seconds)),
            None => self.time.map(Budget::seconds),
        };
        config = budget.into_iter().fold(config, Config::budget);
        config = self.seed.into_iter().fold(config, Config::seed);
        for (key, value) in &self.settings {
            config = config.set(key, value);
        }
        Ok(config.algorithms(&self.algorithms))
    }
}

#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    instance: &Instance,
    options: Options,
    starts: Vec<Lists<'_>>,
    callback: Option<Py<PyAny>>,
) -> PyResult<Watched<Solved>> {
    let starts = starts.iter().map(|start| instance.checked(start));
    let starts = starts.collect::<PyResult<Vec<_>>>()?;
    watched(
        py,
        |cancel, reports| {
            let solver = Solver::new(&instance.0, options.config()?.plan()?);
            let solver = options.threads.into_iter().fold(solver, Solver::threads);
            let report = |now: &Progress| drop(reports.send(now.clone()));
            let solver = solver.start_from_all(starts).cancel_with(cancel);
            solver.observe(report).run().map(Solved)
        },
        |py, now: Progress| match (&callback, now.best, now.best_solution()) {
            (Some(callback), Some(best), Some(solution)) => {
                let (objective, violation) = (best.objective, best.violation);
                let fields = (
                    now.seconds,
                    now.evaluations,
                    objective,
                    violation,
                    best.is_feasible(),
                );
                let answer = callback.call1(py, (fields, lists(py, solution)))?;
                answer.is_truthy(py)
            }
            _ => Ok(false),
        },
    )
}

#[pyclass(frozen, module = "skerry._core")]
pub(crate) struct Solved(skerry::Solved);

#[pymethods]
impl Solved {
    fn solution<'py>(&self, py: Python<'py>) -> NewLists<'py> {
        lists(py, &self.0.outcome.solution)
    }

    fn to_json(&self, py: Python<'_>, instance: &Instance) -> String {
        py.detach(|| self.0.to_json(&instance.0))
    }

    fn to_html(&self, py: Python<'_>, instance: &Instance) -> PyResult<String> {
        py.detach(|| self.0.to_html(&instance.0)).map_err(exception)
    }

    /// Every island's improvements, in the order of time.
    fn trace<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let mut points: Vec<(i64, &TracePoint)> = Vec::new();
        for (number, island) in (0..).zip(&self.0.outcome.islands) {
            points.extend(island.trace.iter().map(|point| (number, point)));
        }
        points.sort_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
        let table = PyDict::new(py);
        macro_rules! column {
            ($name:literal, $cell:expr) => {
                table.set_item($name, PyArray1::from_iter(py, points.iter().map($cell)))?
            };
        }
        column!("island", |(island, _)| *island);
        column!("seconds", |(_, point)| point.seconds);
        column!("evaluations", |(_, point)| point.evaluations as i64);
        column!("objective", |(_, point)| point.score.objective);
        column!("violation", |(_, point)| point.score.violation);
        column!("migrant", |(_, point)| point.migrant);
        Ok(table)
    }
}
