//! A parallel island-model metaheuristic framework, with solvers for the Traveling Thief Problem
//! with Time Windows.
//!
//! Read an [`Instance`], turn a [`Config`] into a [`Plan`], and hand both to a [`Solver`]:
//!
//! ```
//! use skerry::engine::Budget;
//! use skerry::{Config, Instance, Solver};
//!
//! let instance = Instance::read("instances/sample-30.ttp")?;
//! let config = Config::default().algorithms(["dsea1", "dsea2"]).islands(4).set("mu", 0.3);
//! let plan = config.seed(1).budget(Budget::evaluations(20_000)).plan()?;
//! let outcome = Solver::new(&instance, plan).run()?.outcome;
//!
//! assert_eq!(outcome.evaluations, 20_000);
//! assert_eq!(outcome.score, instance.trip(&outcome.solution).score);
//! # Ok::<(), skerry::Error>(())
//! ```
//!
//! - To watch a solve or stop it, see [`Solver::observe`] and [`Solver::cancel_with`].
//! - For the whole front of profit against time, see [`FrontSearch`].
//! - To add a move to the default solver or to DSEA, implement [`Operator`], call
//!   [`Config::register_operator`], and name it in `operators`.
//! - To add an algorithm, implement [`engine::Search`], name it with [`Algorithm::new`], and pass
//!   it to [`Config::register`].
//! - To have either in `solve` and `study`, register it with `CommandLine` in a `main` of your own.
//! - To solve another problem, implement [`engine::Problem`] and a [`Move`]. Then
//!   [`Algorithm::annealing`] and [`Algorithm::iterated_local_search`] search it,
//!   [`Solver::for_problem`] runs them, and `CommandLine::for_problem` studies them.
//!
//! The default feature `cli` holds the command line, reports, studies and generators.
//!
//! The `examples` folder shows each. Cities and items are numbered from 0 in the library, and from
//! 1 in files.

#![warn(missing_docs)]
// The lower layers have helpers that only the command line calls.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod algorithm;
mod child;
#[cfg(feature = "cli")]
mod cli;
mod config;
pub mod engine;
mod error;
mod formats;
mod front;
#[cfg(feature = "cli")]
pub mod generate;
mod generic;
mod memetic;
mod nearest;
mod paper;
mod parameters;
mod registry;
#[cfg(feature = "cli")]
mod report;
mod sheets;
mod solve;
pub mod statistics;
#[cfg(feature = "cli")]
mod study;
mod thief;
mod tsp;

pub use algorithm::Algorithm;
#[cfg(feature = "cli")]
pub use cli::CommandLine;
pub use config::{Config, Plan};
pub use error::{Error, ErrorKind};
pub use formats::builder::InstanceBuilder;
pub use front::{Front, FrontProgress, FrontSearch, Point};
pub use generic::Move;
pub use paper::operators::{candidate::Candidate, operator::Operator};
pub use parameters::{Parameter, Settings};
#[cfg(feature = "cli")]
pub use report::left_behind::LeftBehind;
#[cfg(feature = "cli")]
pub use report::study::{Reported, StudyReport};
pub use sheets::import::{SheetSource, Sheets};
pub use sheets::timetable::TimetableRow;
pub use solve::{Solved, Solver};
#[cfg(feature = "cli")]
pub use study::{Study, StudyProgress};
pub use thief::{End, Flaw, Instance, Item, Solution, Stop, Trip, Window};
