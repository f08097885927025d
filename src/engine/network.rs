//! The channels between islands that run under a time limit.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam_channel::{Receiver, Sender, bounded};

use super::cluster::Placement;
use super::tuning::TUNING;
use super::{Migrant, Topology};

pub(super) struct Network<S> {
    topology: Topology,
    mailboxes: Vec<Mailbox<S>>,
    closed: AtomicUsize,
    /// None if every island is in this process.
    ranks: Option<Ranks<S>>,
}

struct Ranks<S> {
    placement: Placement,
    own: usize,
    /// For each rank, the migrants that wait to be sent there.
    outgoing: Vec<Mailbox<S>>,
}

struct Mailbox<S> {
    sender: Sender<Migrant<S>>,
    receiver: Receiver<Migrant<S>>,
    /// What was taken off the channel and is still worth reading.
    waiting: Mutex<Vec<Migrant<S>>>,
    is_open: AtomicBool,
}

impl<S> Mailbox<S> {
    fn new() -> Self {
        let (sender, receiver) = bounded(TUNING.channel_capacity);
        Self {
            sender,
            receiver,
            waiting: Mutex::default(),
            is_open: AtomicBool::new(true),
        }
    }

    /// Never waits for the owner: a sender that finds the channel full empties it.
    fn deliver(&self, mut migrant: Migrant<S>) {
        while let Err(full) = self.sender.try_send(migrant) {
            drop(self.drain());
            migrant = full.into_inner();
        }
    }

    fn drain(&self) -> MutexGuard<'_, Vec<Migrant<S>>> {
        let mut waiting = self.waiting.lock().unwrap_or_else(PoisonError::into_inner);
        for migrant in self.receiver.try_iter().take(self.receiver.len()) {
            migrant.join(&mut waiting);
        }
        waiting
    }
}

impl<S> Network<S> {
    pub(super) fn new(topology: Topology, islands: usize) -> Self {
        Self {
            topology,
            mailboxes: (0..islands).map(|_| Mailbox::new()).collect(),
            closed: AtomicUsize::new(0),
            ranks: None,
        }
    }

    /// From now on, migrants for islands that are not on the rank `own` wait to be collected.
    pub(super) fn spread_over(&mut self, placement: Placement, own: usize) {
        self.ranks = Some(Ranks {
            outgoing: (0..placement.ranks()).map(|_| Mailbox::new()).collect(),
            placement,
            own,
        });
    }

    /// Takes a finished island off the routes.
    pub(super) fn close(&self, island: usize) {
        if self.mailboxes[island].is_open.swap(false, SeqCst) {
            self.closed.fetch_add(1, SeqCst);
        }
    }

    /// A number that changes whenever the routes do.
    pub(super) fn routes(&self) -> usize {
        self.closed.load(SeqCst)
    }

    pub(super) fn is_open(&self, island: usize) -> bool {
        self.mailboxes[island].is_open.load(SeqCst)
    }

    pub(super) fn recipients(&self, sender: usize) -> Vec<usize> {
        let is_open = |island: &usize| self.is_open(*island);
        (self.topology).recipients(sender, self.mailboxes.len(), is_open)
    }

    /// Another rank gets `migrant` once, however many of its islands are recipients.
    pub(super) fn send(&self, migrant: &Migrant<S>) {
        let mut recipients = self.recipients(migrant.sender);
        if let Some(ranks) = &self.ranks {
            let rank_of = |island: usize| ranks.placement.rank_of(island);
            let elsewhere = recipients.extract_if(.., |island| rank_of(*island) != ranks.own);
            for rank in BTreeSet::from_iter(elsewhere.map(rank_of)) {
                ranks.outgoing[rank].deliver(migrant.clone());
            }
        }
        self.deliver(migrant, &recipients);
    }

    /// Puts `migrant` in the mailboxes of `recipients`, which are in this process.
    pub(super) fn deliver(&self, migrant: &Migrant<S>, recipients: &[usize]) {
        for &to in recipients {
            self.mailboxes[to].deliver(migrant.clone());
        }
    }

    /// Takes the migrants that wait to be sent to `rank`.
    pub(super) fn collect_for_rank(&self, rank: usize) -> Vec<Migrant<S>> {
        let take = |ranks: &Ranks<S>| std::mem::take(&mut *ranks.outgoing[rank].drain());
        self.ranks.as_ref().map(take).unwrap_or_default()
    }

    /// Empties an island's mailbox, in the order of the senders.
    pub(super) fn collect(&self, island: usize) -> Vec<Migrant<S>> {
        let mut arrivals = std::mem::take(&mut *self.mailboxes[island].drain());
        arrivals.sort_by_key(|migrant| migrant.sender);
        arrivals
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::engine::{Elite, Score};

    #[test]
    fn an_unread_mailbox_keeps_the_best_and_the_latest_of_each_sender_and_tag() {
        let network = Network::new(Topology::Complete, 3);
        let send = |sender, tag, value: u32| {
            let elite = Arc::new(Elite {
                solution: value,
                score: Score::new(value.into(), 0.0),
                found_by: None,
            });
            network.send(&Migrant {
                elite,
                sender,
                tag,
                note: None,
            });
        };
        send(2, Some(7), 500);
        for value in 1..=100 {
            send(1, None, value);
            send(2, Some(7), 200 - value);
            send(2, Some(8), 5);
        }
        let read = |migrant: &Migrant<u32>| (migrant.sender, migrant.tag, migrant.elite.solution);
        assert_eq!(
            Vec::from_iter(network.collect(0).iter().map(read)),
            [
                (1, None, 100),
                (2, Some(7), 500),
                (2, Some(7), 100),
                (2, Some(8), 5)
            ]
        );
        assert!(network.collect(0).is_empty());
    }
}
