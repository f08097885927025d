//! A transport that carries [`Message`]s.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::message::Message;
use super::{Arrival, Placement, Portable, Transport};
use crate::engine::tuning::TUNING;

pub(super) struct Link<'a> {
    pub(super) transport: &'a dyn Transport,
    pub(super) placement: &'a Placement,
    migration_bytes: AtomicU64,
}

impl<'a> Link<'a> {
    pub(super) fn new(transport: &'a dyn Transport, placement: &'a Placement) -> Self {
        Self {
            transport,
            placement,
            migration_bytes: AtomicU64::new(0),
        }
    }

    /// Every rank but this one.
    pub(super) fn others(&self) -> impl Iterator<Item = usize> + use<> {
        let own = self.transport.rank();
        (0..self.transport.ranks()).filter(move |&rank| rank != own)
    }

    /// Whether `rank` keeps up with its messages. If not, it is sent only what it cannot do without.
    pub(super) fn is_clear(&self, rank: usize) -> bool {
        self.transport.backlog(rank) < TUNING.max_backlog
    }

    pub(super) fn send<S: Portable>(&self, to: usize, message: &Message<S>) {
        self.transport.send(to, encode(message));
    }

    /// Sends an encoded message that counts as migration's traffic.
    pub(super) fn send_counted(&self, to: usize, message: &Arc<Vec<u8>>) {
        (self.migration_bytes).fetch_add(message.len() as u64, Relaxed);
        self.transport.send(to, Arc::clone(message));
    }

    pub(super) fn migration_bytes(&self) -> u64 {
        self.migration_bytes.load(Relaxed)
    }
}

/// A message that cannot be encoded becomes an empty one, which its recipient reports as unreadable.
pub(super) fn encode<S: Portable>(message: &Message<S>) -> Arc<Vec<u8>> {
    Arc::new(postcard::to_stdvec(message).unwrap_or_default())
}

/// The rank that `arrival` is from, and its message or else what is wrong with that rank.
pub(super) fn decode<S: Portable>(arrival: Arrival) -> (usize, Result<Message<S>, String>) {
    match arrival {
        Arrival::Message(from, bytes) => {
            let unreadable = |error| format!("rank {from} sent an unreadable message: {error}");
            (from, postcard::from_bytes(&bytes).map_err(unreadable))
        }
        Arrival::Gone(from) => (from, Err(format!("rank {from} stopped answering"))),
    }
}
