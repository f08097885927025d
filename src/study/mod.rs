//! Many solves: the study file, its runs, their storage and their analysis.

pub(crate) mod analysis;
pub(crate) mod best_known;
pub(crate) mod control;
pub(crate) mod convergence;
mod entrants;
mod file;
pub(crate) mod gaps;
mod instances;
pub(crate) mod manifest;
mod method;
pub(crate) mod problem;
mod program;
mod published;
pub(crate) mod results;
pub(crate) mod run;
pub(crate) mod selection;
pub(crate) mod store;
mod trace;
pub(crate) mod warnings;
mod workers;
pub(crate) mod workload;

pub(crate) use file::Study;
