//! One solve, from its config to its result.

#[cfg(unix)]
pub(crate) mod checkpoints;
mod command;
mod errors;
#[cfg(unix)]
mod long_runs;
