//! What ranks say to each other. Only ranks of the same build meet, so the encoding has no version.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::engine::rounds::Report;
use crate::engine::snapshot::SavedIsland;
use crate::engine::state::Standing;
use crate::engine::{Elite, IslandProgress, Migrant};

#[derive(Serialize, Deserialize)]
pub(super) enum Message<S> {
    /// How an island ended a round.
    Report {
        round: u64,
        island: usize,
        report: Report<S>,
        /// Whether the report's elite was left out because it is the one that was last sent.
        repeats_elite: bool,
    },
    /// A migrant under a time limit, and those of its recipients that are on the rank that gets it.
    Migrant(Migrant<S>, Vec<usize>),
    /// An island has finished under a time limit.
    Closed(usize),
    Order(Order<S>),
    Reply(Reply<S>),
}

/// From rank 0 to another rank.
#[derive(Serialize, Deserialize)]
pub(super) enum Order<S> {
    /// The first order. The reply is [`Reply::Stopped`].
    Begin(Box<Beginning<S>>),
    /// Search until there is a reason to stop, and then reply [`Reply::Stopped`]. Under a time
    /// limit, the rank is told how many evaluations it may spend.
    Search { evaluations: Option<u64> },
    /// Stop searching. A rank that has stopped already ignores this.
    Halt,
    /// Reply [`Reply::Saved`] and search on. A rank that has stopped ignores this.
    Save,
    /// The last order. The reply is [`Reply::Concluded`].
    Conclude,
}

/// What a rank needs to set up its islands.
#[derive(Serialize, Deserialize)]
pub(super) struct Beginning<S> {
    /// Rank 0's clock.
    pub(super) seconds: f64,
    /// The evaluations of all islands in the checkpoint, or 0.
    pub(super) spent: u64,
    /// The rank's islands in the checkpoint, or none.
    pub(super) saved: Vec<SavedIsland<S>>,
    /// The encoded `Rounds`.
    pub(super) rounds: Vec<u8>,
    pub(super) starts: Vec<S>,
    /// How many of the rank's new islands the budget grants their first evaluation.
    pub(super) first_evaluations: u64,
    /// The evaluations that are left after the first ones of all ranks.
    pub(super) left: u64,
    /// Whether the run is saved, so that a rank sends its islands whenever it stops.
    pub(super) is_saved: bool,
}

/// From another rank to rank 0.
#[derive(Serialize, Deserialize)]
pub(super) enum Reply<S> {
    /// The rank's islands, for the observer, the limits on stalling and the outcome.
    Progress(Vec<IslandProgress>),
    /// The rank waits for an order. It sends its islands if the run is saved.
    Stopped(Standing, Vec<SavedIsland<S>>),
    Saved(Vec<SavedIsland<S>>),
    Concluded {
        elites: Vec<Arc<Elite<S>>>,
        migration_bytes: u64,
    },
    /// The rank cannot go on, for the reason given.
    Failed(String),
}
