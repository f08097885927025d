//! Long work on a thread of its own, watched by the calling one.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use pyo3::exceptions::{PyBaseException, PyRuntimeError};
use pyo3::prelude::*;
use skerry::Error;
use skerry::engine::Cancel;

use crate::error::exception;

/// How often Python's signal handlers get to run.
const SIGNAL_PERIOD: Duration = Duration::from_millis(50);

/// What some work gave, and the exception that cut it short if one did.
pub(crate) type Watched<T> = (T, Option<Py<PyBaseException>>);

/// Runs `work` without the GIL, and hands the latest of its reports to `on_report` on this thread.
/// The work is cancelled if that returns true or raises, or if a signal handler raises.
///
/// The thread that does the work keeps its clock, so it must never wait for the GIL.
pub(crate) fn watched<T: Send, R: Send>(
    py: Python<'_>,
    work: impl FnOnce(Cancel, Sender<R>) -> Result<T, Error> + Send,
    on_report: impl Fn(Python<'_>, R) -> PyResult<bool> + Send,
) -> PyResult<Watched<T>> {
    let (cancel, (sender, reports)) = (Cancel::new(), mpsc::channel());
    // The channel closes when the work ends, whatever that does with its sender.
    let work = {
        let cancel = cancel.clone();
        move || work(cancel, sender.clone())
    };
    let (joined, raised) = py.detach(move || {
        std::thread::scope(|scope| {
            let worker = std::thread::Builder::new().spawn_scoped(scope, work)?;
            let raised = watch(&reports, on_report).err();
            cancel.cancel();
            PyResult::Ok((worker.join(), raised))
        })
    })?;
    let done = joined.map_err(|_| PyRuntimeError::new_err("the solver panicked"))?;
    Ok((done.map_err(exception)?, raised.map(|it| it.into_value(py))))
}

/// Returns when the work has ended, or should.
fn watch<R>(
    reports: &Receiver<R>,
    on_report: impl Fn(Python<'_>, R) -> PyResult<bool>,
) -> PyResult<()> {
    loop {
        let latest = match reports.recv_timeout(SIGNAL_PERIOD) {
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
            first => first.into_iter().chain(reports.try_iter()).last(),
        };
        // Work on a daemon thread can outlive the interpreter.
        let stop = Python::try_attach(|py| {
            py.check_signals()?;
            latest.map_or(Ok(false), |report| on_report(py, report))
        });
        if stop.unwrap_or(Ok(true))? {
            return Ok(());
        }
    }
}
