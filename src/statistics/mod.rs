//! Rank statistics for comparing solvers, on any problem.
//!
//! [`PooledRanks`] compares groups of runs on one instance, and [`Friedman`] across instances.
//!
//! ```
//! use skerry::engine::Score;
//! use skerry::statistics::PooledRanks;
//!
//! let runs = |from: i32| Vec::from_iter((from..from + 10).map(|z| Score::new(z.into(), 0.0)));
//! let ranks = PooledRanks::new(&[runs(100), runs(0)]);
//!
//! assert!(ranks.kruskal_wallis().is_some_and(|test| test.p < 0.001));
//! assert_eq!(ranks.effect_size(0, 1), Some(1.0));
//! ```

mod descriptive;
mod distributions;
mod friedman;
mod kruskal;
mod ranks;
mod two_samples;

pub(crate) use descriptive::{Interval, mean, quartiles, variance};
pub(crate) use distributions::ALPHA;
pub use distributions::Test;
pub use friedman::Friedman;
pub use kruskal::PooledRanks;
pub(crate) use two_samples::{TwoSided, holm, mann_whitney, wilcoxon};
