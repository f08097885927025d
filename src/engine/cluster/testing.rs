//! Ranks that are threads of one process.

use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::{Arrival, Transport};

pub(crate) struct Channels {
    rank: usize,
    senders: Vec<Sender<Arrival>>,
    receiver: Receiver<Arrival>,
}

impl Channels {
    /// One transport for each of `ranks`.
    pub(crate) fn connect(ranks: usize) -> Vec<Self> {
        let (senders, receivers): (Vec<_>, Vec<_>) = (0..ranks).map(|_| unbounded()).unzip();
        let channels = (0..).zip(receivers).map(|(rank, receiver)| Self {
            rank,
            senders: senders.clone(),
            receiver,
        });
        channels.collect()
    }
}

impl Transport for Channels {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.senders.len()
    }

    fn send(&self, to: usize, message: Arc<Vec<u8>>) {
        let arrival = Arrival::Message(self.rank, message.to_vec());
        self.senders[to].send(arrival).ok();
    }

    fn backlog(&self, to: usize) -> usize {
        self.senders[to].len()
    }

    fn receive(&self, wait: Duration) -> Option<Arrival> {
        self.receiver.recv_timeout(wait).ok()
    }
}

impl Drop for Channels {
    fn drop(&mut self) {
        for (rank, sender) in self.senders.iter().enumerate() {
            if (rank == 0) != (self.rank == 0) {
                sender.send(Arrival::Gone(self.rank)).ok();
            }
        }
    }
}
