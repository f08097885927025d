//! The engine's tuning values.

use std::time::Duration;

pub(super) struct EngineTuning {
    /// How often the monitoring thread wakes, and so the longest turn under a time limit.
    pub(super) tick: Duration,
    /// How often a rank that has halted its islands looks whether they have stopped.
    pub(super) tick_while_halting: Duration,
    /// Migrants and progress are held back from a rank that has not taken this many messages.
    pub(super) max_backlog: usize,
    /// The time between calls of the observer.
    pub(super) observe_every: Duration,
    /// Evaluations that an island claims at once under a time limit: few enough to share an
    /// evaluation limit evenly, enough that claims cost nothing.
    pub(super) max_claim: u64,
    /// An island's evaluations in one round. Unused quota is shared out between rounds, so a round
    /// ends even where nothing migrates.
    pub(super) max_round: u64,
    /// Rounds within a limit on evaluations without a gain, which is checked only between rounds.
    pub(super) rounds_per_stall: u64,
    /// Migrants in a mailbox's channel. Outdated ones stay in memory for as long as they are there.
    pub(super) channel_capacity: usize,
    /// However slow the disk, a run searches this many times as long as it saves.
    pub(super) search_per_save: u32,
    /// Past this many points an island's trace is thinned.
    pub(super) max_trace_points: usize,
}

pub(super) const TUNING: EngineTuning = EngineTuning {
    tick: Duration::from_millis(10),
    tick_while_halting: Duration::from_millis(1),
    max_backlog: 32,
    observe_every: Duration::from_millis(100),
    max_claim: 50_000,
    max_round: 250_000,
    rounds_per_stall: 8,
    channel_capacity: 4,
    search_per_save: 20,
    max_trace_points: 256,
};
