//! Tests of the real binary and the public library, in one executable so that it links once.

mod browser;
mod brute_force;
#[cfg(unix)]
mod checkpoints;
mod config;
mod cooperation;
mod default_solver;
mod editions;
mod engine;
mod errors;
mod external;
mod field_files;
mod files;
mod generate;
mod import;
mod import_rounds;
mod import_stops;
mod import_times;
mod import_travel;
#[cfg(unix)]
mod long_runs;
mod many_islands;
mod model;
#[cfg(unix)]
mod mpi;
mod other_problem;
mod paper;
mod reports;
mod round_results;
mod rounds;
mod solve;
mod starts;
mod study_file;
#[cfg(unix)]
mod study_programs;
mod study_published;
mod study_running;
mod support;
mod workbooks;
