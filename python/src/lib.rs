//! `skerry._core`: the library's calls, on flat arrays. The classes that users see are in
//! `python/skerry`, and so are the checks of shapes and types.

mod error;
mod evaluation;
mod front;
mod generate;
mod instance;
mod sheets;
mod solve;
mod study;
mod watch;

#[pyo3::pymodule]
mod _core {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::front::front;
    #[pymodule_export]
    use crate::generate::{generate_instance, generate_windows};
    #[pymodule_export]
    use crate::instance::Instance;
    #[pymodule_export]
    use crate::solve::{Solved, solve};
    #[pymodule_export]
    use crate::study::study;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `skerry` command, and returns its exit code.
    #[pyfunction]
    fn command_line(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| skerry::CommandLine::default().run_with(arguments))
    }
}
