//! Bytes to checked values and back.

pub(crate) mod atomic;
mod bare_lists;
pub(crate) mod builder;
pub(crate) mod decimal_marks;
pub(crate) mod identity;
pub(crate) mod instance;
pub(crate) mod limits;
mod lists;
pub(crate) mod numbers;
pub(crate) mod solution;
pub(crate) mod solution_json;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod text;
pub(crate) mod trip;
