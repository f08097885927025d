//! The front of profit against time.

use std::path::PathBuf;

use pyo3::prelude::*;
use skerry::{FrontProgress, FrontSearch};

use crate::error::exception;
use crate::instance::{Instance, NewLists, lists};
use crate::solve::Options;
use crate::watch::{Watched, watched};

#[derive(IntoPyObject)]
pub(crate) struct Found<'py> {
    solutions: Vec<NewLists<'py>>,
    seed: u64,
    islands: usize,
    evaluations: u64,
    seconds: f64,
    interrupted: bool,
    warnings: Vec<String>,
    report: String,
}

#[pyfunction]
pub(crate) fn front<'py>(
    py: Python<'py>,
    instance: &Instance,
    options: Options,
    points: usize,
    out: Option<PathBuf>,
    callback: Py<PyAny>,
) -> PyResult<Watched<Found<'py>>> {
    let (config, mut search) = (
        options.config().map_err(exception)?,
        FrontSearch::new(points),
    );
    search.threads = options.threads.unwrap_or(search.threads);
    let (front, raised) = watched(
        py,
        |cancel, reports| {
            search.cancel = cancel;
            let report = |now| reports.send(now).unwrap_or(());
            let front = search.run(&instance.0, config, report)?;
            (out.iter()).try_for_each(|folder| front.write(&instance.0, folder))?;
            Ok(front)
        },
        |py, now: FrontProgress| {
            let fields = (now.seconds, now.evaluations, now.points);
            callback.call1(py, fields)?.is_truthy(py)
        },
    )?;
    let found = Found {
        report: front.to_html(&instance.0),
        solutions: Vec::from_iter(front.points.iter().map(|it| lists(py, &it.solution))),
        seed: front.seed,
        islands: front.islands,
        evaluations: front.evaluations,
        seconds: front.seconds,
        interrupted: front.interrupted,
        warnings: front.warnings,
    };
    Ok((found, raised))
}
