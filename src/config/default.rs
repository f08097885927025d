//! The default solver, which runs when a config names no islands or names `default`.

use crate::engine::{MAX_FULLY_CONNECTED, Migration, Topology};

/// The name that stands for the default solver wherever an algorithm can be named.
pub(crate) const NAME: &str = "default";

/// The algorithms that the default solver's islands take in turn.
pub(crate) const ALGORITHMS: [&str; 2] = ["anneal-tours", "anneal"];

/// The migration of a run with the default solver. Other runs get [`Migration::default`].
pub(super) fn migration(islands: usize) -> Migration {
    let topology = if islands > MAX_FULLY_CONNECTED {
        Topology::Sparse
    } else {
        Topology::Complete
    };
    Migration::new(topology, 25_000)
}

/// The migration's `delay` in any run that has only an evaluation budget and sets no delay.
pub(super) const DELAY: u32 = 2;
