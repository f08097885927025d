//! The engine: its promises, and how islands and ranks cooperate.

mod cooperation;
#[cfg(unix)]
mod mpi;
mod promises;
