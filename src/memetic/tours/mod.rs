//! Tours that are built or chosen for the thief's objective, and not for their length alone.

mod bridges;
pub(crate) mod greedy;
pub(crate) mod guided_chain;

pub(crate) mod rotations;
pub(crate) mod segment_annealing;
mod segment_cuts;

pub(crate) mod stretch_repair;
pub(crate) mod window_tours;
