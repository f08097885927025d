//! Studies.

mod file;
mod other_problem;
#[cfg(unix)]
mod programs;
mod published;
mod running;
