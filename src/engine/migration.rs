//! Who sends solutions to whom, how often, and what becomes of them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Elite;
use super::score::best_of;

/// The most rounds by which migrants can be late. Each round in between holds solutions in memory.
pub(crate) const MAX_DELAY: u32 = 64;

/// Which islands an island sends to. One that has finished is passed over, so that it neither
/// breaks a ring nor stays a star's hub.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Topology {
    /// The next island; the last sends to the first.
    Ring,
    /// Every other island.
    Complete,
    /// The first island sends to all the others, and they to it.
    Star,
    /// Nobody.
    None,
    /// At most 31 islands: the eight before the sender, the eight after it, and 15 that are spread
    /// evenly over the rest. Up to 32 islands, that is every other island. Unlike in a ring, no
    /// island takes the place of one that has finished.
    Sparse,
}

/// In [`Topology::Sparse`], the recipients on each side of the sender.
const NEAR_RECIPIENTS: usize = 8;
/// In [`Topology::Sparse`], the recipients beyond the near ones.
const FAR_RECIPIENTS: usize = 15;
/// The most islands among which [`Topology::Sparse`] connects every pair.
pub(crate) const MAX_FULLY_CONNECTED: usize = 1 + 2 * NEAR_RECIPIENTS + FAR_RECIPIENTS;

impl Topology {
    /// Those of the `islands` that get what `sender` sends.
    pub(super) fn recipients(
        self,
        sender: usize,
        islands: usize,
        is_running: impl Fn(&usize) -> bool,
    ) -> Vec<usize> {
        let others = (sender + 1..islands).chain(0..sender).filter(&is_running);
        match self {
            Self::Ring => others.take(1).collect(),
            Self::Sparse if islands > MAX_FULLY_CONNECTED => {
                let rest = islands - 1 - 2 * NEAR_RECIPIENTS;
                let far = (0..FAR_RECIPIENTS).map(|place| {
                    NEAR_RECIPIENTS + 1 + (2 * place + 1) * rest / (2 * FAR_RECIPIENTS)
                });
                let near = (1..=NEAR_RECIPIENTS).chain(islands - NEAR_RECIPIENTS..islands);
                let recipients = near.chain(far).map(|offset| (sender + offset) % islands);
                recipients.filter(&is_running).collect()
            }
            Self::Complete | Self::Sparse => others.collect(),
            Self::Star => match (0..islands).find(&is_running) {
                Some(hub) if hub != sender => vec![hub],
                _ => others.collect(),
            },
            Self::None => Vec::new(),
        }
    }

    /// The islands that can get what `sender` sends, whichever of the `islands` finish.
    pub(super) fn possible_recipients(self, sender: usize, islands: usize) -> Vec<usize> {
        let widest = match self {
            Self::Ring | Self::Star => Self::Complete,
            fixed => fixed,
        };
        widest.recipients(sender, islands, |_| true)
    }
}

/// What the engine does with the elites that [`Search::receive`](super::Search::receive) leaves to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MigrationPolicy {
    /// The best one replaces the island's elite, if it is better.
    #[default]
    Replace,
    /// So does its child with that elite, by [`Problem::recombine`](super::Problem::recombine).
    Recombine,
}

/// How islands pass their elites on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Migration {
    /// Who sends to whom.
    pub topology: Topology,
    /// An island's evaluations between migrations.
    pub interval: u64,
    /// See [`Self::with_delay`]. None acts as 0, and is left out of a stored config.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub delay: Option<u32>,
    /// What becomes of the migrants.
    #[serde(default, skip_serializing_if = "is_default")]
    pub policy: MigrationPolicy,
}

fn is_default(policy: &MigrationPolicy) -> bool {
    *policy == MigrationPolicy::default()
}

impl Migration {
    /// Migration along `topology` every `interval` evaluations of an island (at least 1), by
    /// replacement and without delay.
    pub const fn new(topology: Topology, interval: u64) -> Self {
        Self {
            topology,
            interval: if interval == 0 { 1 } else { interval },
            delay: None,
            policy: MigrationPolicy::Replace,
        }
    }

    /// Under an evaluation budget alone, migrants arrive this many rounds late (64 at most), and so an island
    /// can run as far ahead of the slowest one. The run stays repeatable.
    #[must_use]
    pub const fn with_delay(mut self, rounds: u32) -> Self {
        self.delay = Some(rounds);
        self
    }

    /// Whether anything travels among so many `islands`.
    pub(crate) fn connects(self, islands: usize) -> bool {
        self.topology != Topology::None && islands > 1
    }
}

impl Default for Migration {
    fn default() -> Self {
        Self::new(Topology::Ring, 20_000)
    }
}

/// A message from one island to another. Cloning it copies no solution.
#[derive(Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Migrant<S> {
    /// The solution and its score.
    pub elite: Arc<Elite<S>>,
    /// The island that sent it, from 0.
    pub sender: usize,
    /// None for the sender's elite, which the engine has checked; else what the sender gave to
    /// [`Turn::send`](super::Turn::send).
    pub tag: Option<u32>,
    /// What a built-in search has posted to others of its kind.
    pub(crate) note: Option<Arc<[u8]>>,
}

impl<S> Clone for Migrant<S> {
    fn clone(&self) -> Self {
        Self {
            elite: Arc::clone(&self.elite),
            note: self.note.clone(),
            ..*self
        }
    }
}

impl<S> Migrant<S> {
    /// Joins the migrants that are `waiting`, in place of earlier ones with this sender and tag,
    /// except for one that beats all others.
    pub(super) fn join(self, waiting: &mut Vec<Self>) {
        let key = (self.sender, self.tag);
        waiting.push(self);
        let latest = waiting.len() - 1;
        let is_replaced = |migrant: &Self| (migrant.sender, migrant.tag) == key;
        if !waiting[..latest].iter().any(is_replaced) {
            return;
        }
        let newest_first = waiting.iter().enumerate().rev();
        let best = best_of(newest_first, |(_, migrant)| migrant.elite.score);
        let (best, mut place) = (best.map_or(latest, |(place, _)| place), 0);
        waiting.retain(|migrant| {
            place += 1;
            !is_replaced(migrant) || [best, latest].contains(&(place - 1))
        });
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn sparse(sender: usize, islands: usize) -> Vec<usize> {
        Topology::Sparse.recipients(sender, islands, |_| true)
    }

    #[test]
    fn a_sparse_island_sends_to_31_others_or_to_all() {
        for islands in 1..=1024 {
            let sender = islands / 3;
            let recipients = sparse(sender, islands);
            let distinct = BTreeSet::from_iter(recipients.iter().filter(|&&to| to != sender));
            let expected = 31.min(islands - 1);
            assert_eq!((recipients.len(), distinct.len()), (expected, expected));
        }
    }

    #[test]
    fn two_sparse_steps_reach_all_of_256_islands() {
        let reached = sparse(7, 256).into_iter().flat_map(|to| sparse(to, 256));
        assert_eq!(BTreeSet::from_iter(reached).len(), 256);
    }
}
