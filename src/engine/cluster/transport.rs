//! What the engine needs of a network.

use std::sync::Arc;
use std::time::Duration;

/// Carries bytes between the ranks of one run. Messages from one rank to another arrive whole and
/// in the order in which they were sent.
pub(crate) trait Transport: Sync {
    /// This process's number, from 0.
    fn rank(&self) -> usize;

    /// How many processes the run has.
    fn ranks(&self) -> usize;

    /// Queues `message` for rank `to`, and returns at once.
    fn send(&self, to: usize, message: Arc<Vec<u8>>);

    /// How many of the messages for rank `to` it has not taken yet.
    fn backlog(&self, to: usize) -> usize;

    /// The next arrival, for which the caller sleeps up to `wait`.
    fn receive(&self, wait: Duration) -> Option<Arrival>;

    /// The next arrival, however long it takes. A rank that has failed arrives as [`Arrival::Gone`].
    fn wait(&self) -> Arrival {
        loop {
            if let Some(arrival) = self.receive(Duration::from_secs(1)) {
                return arrival;
            }
        }
    }
}

/// What comes from the rank with the given number.
pub(crate) enum Arrival {
    Message(usize, Vec<u8>),
    /// The rank has ended or has stopped answering. Rank 0 learns this of every rank, and the
    /// other ranks learn it only of rank 0.
    Gone(usize),
}
