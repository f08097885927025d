//! Many solves: the study file, its runs, their storage and their analysis.

pub(crate) mod analysis;
pub(crate) mod best_known;
pub(crate) mod convergence;
mod entrants;
mod file;
mod instances;
pub(crate) mod manifest;
pub(crate) mod problem;
mod program;
mod published;
pub(crate) mod results;
pub(crate) mod run;
mod runner;
pub(crate) mod selection;
pub(crate) mod store;
pub(crate) mod sweeps;
mod trace;
pub(crate) mod verdicts;
pub(crate) mod warnings;
mod workers;
pub(crate) mod workload;

pub use runner::Study;
pub use workload::StudyProgress;
