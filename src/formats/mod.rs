//! Bytes to checked values and back.

pub(crate) mod atomic;
mod bare_lists;
pub(crate) mod builder;
mod decimal_marks;
pub(crate) mod identity;
pub(crate) mod import;
pub(crate) mod instance;
pub(crate) mod limits;
mod lists;
mod numbers;
pub(crate) mod sheet;
pub(crate) mod solution;
pub(crate) mod solution_json;
#[cfg(test)]
mod tests;
pub(crate) mod text;
pub(crate) mod timetable;
pub(crate) mod trip;
