//! The algorithms of Angmalisang and Neumann, "The Traveling Thief Problem with Time Windows:
//! Benchmarks and Heuristics", arXiv:2604.06724, 2026, called "the paper" here.

pub(super) mod baselines;
pub(super) mod dsea;
pub(crate) mod incremental;
pub(super) mod lkh;
pub(crate) mod operators;
mod parameters;
#[cfg(test)]
mod tests;
