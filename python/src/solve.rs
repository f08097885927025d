//! A solve on a thread of its own, watched by the calling one.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use numpy::PyArray1;
use pyo3::exceptions::{PyBaseException, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use skerry::engine::{Budget, Cancel, Progress, TracePoint};
use skerry::{Config, Error, Plan, Solver};

use crate::error::exception;
use crate::instance::{Instance, Lists, NewLists, lists};

/// How often Python's signal handlers get to run.
const SIGNAL_PERIOD: Duration = Duration::from_millis(50);

/// What `skerry solve` takes as flags.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    config_file: Option<PathBuf>,
    config_text: Option<String>,
    algorithms: Vec<String>,
    settings: Vec<(String, String)>,
    seed: Option<u64>,
    evaluations: Option<u64>,
    time: Option<f64>,
    threads: Option<usize>,
}

impl Options {
    fn plan(&self) -> Result<Plan, Error> {
        let mut config = match (&self.config_file, &self.config_text) {
            (Some(path), _) => Config::read(path)?,
            (None, Some(text)) => Config::parse(text)?,
            (None, None) => Config::default(),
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
        config.algorithms(&self.algorithms).plan()
    }
}

/// Returns the result, and the exception that cut the solve short if one did.
#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    instance: &Instance,
    options: Options,
    start: Option<Lists<'_>>,
    callback: Option<Py<PyAny>>,
) -> PyResult<(Solved, Option<Py<PyBaseException>>)> {
    let plan = options.plan().map_err(exception)?;
    let start = start.map(|start| instance.checked(&start)).transpose()?;
    let (cancel, (sender, reports)) = (Cancel::new(), mpsc::channel());
    // The thread that calls `run` keeps the solve's clock, so it must never wait for the GIL.
    let search = || {
        let mut solver = Solver::new(&instance.0, plan).cancel_with(cancel.clone());
        solver = options.threads.into_iter().fold(solver, Solver::threads);
        solver = start.into_iter().fold(solver, Solver::start_from);
        let report = move |progress: &Progress| drop(sender.send(progress.clone()));
        solver.observe(report).run()
    };
    let (joined, stopped) = py.detach(|| {
        std::thread::scope(|scope| {
            let search = std::thread::Builder::new().spawn_scoped(scope, search)?;
            let stopped = watch(reports, callback.as_ref());
            cancel.cancel();
            PyResult::Ok((search.join(), stopped.err()))
        })
    })?;
    let solved = joined.map_err(|_| PyRuntimeError::new_err("the solver panicked"))?;
    let stopped = stopped.map(|error| error.into_value(py));
    Ok((Solved(solved.map_err(exception)?), stopped))
}

/// Returns when the solve has ended, or should: on an exception, or if `callback` returns true.
fn watch(reports: Receiver<Progress>, callback: Option<&Py<PyAny>>) -> PyResult<()> {
    loop {
        let latest = match reports.recv_timeout(SIGNAL_PERIOD) {
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
            first => first.into_iter().chain(reports.try_iter()).last(),
        };
        // A solve on a daemon thread can outlive the interpreter.
        let stop = Python::try_attach(|py| {
            py.check_signals()?;
            let Some((callback, progress)) = callback.zip(latest) else {
                return Ok(false);
            };
            let Some((best, solution)) = progress.best.zip(progress.best_solution()) else {
                return Ok(false);
            };
            let (seconds, spent) = (progress.seconds, progress.evaluations);
            let fields = (
                seconds,
                spent,
                best.objective,
                best.violation,
                best.is_feasible(),
            );
            callback
                .call1(py, (fields, lists(py, solution)))?
                .is_truthy(py)
        });
        if stop.unwrap_or(Ok(true))? {
            return Ok(());
        }
    }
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
