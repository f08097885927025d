//! Carries reports and migrants between this rank's islands and those of the others.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::Portable;
use super::link::{Link, encode};
use super::message::Message;
use crate::engine::network::Network;
use crate::engine::rounds::Report;
use crate::engine::{Migrant, Topology};

/// The sending side under an evaluation budget alone. The worker threads share it.
pub(super) struct ReportSender<S> {
    topology: Topology,
    /// For each island, the elite that it last sent.
    elites: Vec<Mutex<Option<Migrant<S>>>>,
}

impl<S: Portable> ReportSender<S> {
    pub(super) fn new(topology: Topology, islands: usize) -> Self {
        Self {
            topology,
            elites: (0..islands).map(|_| Mutex::default()).collect(),
        }
    }

    /// Every rank gets the report's counts. Its solutions go to the ranks that may have a recipient,
    /// and to rank 0, whose copy of the rounds is the one that is saved.
    pub(super) fn send(&self, round: u64, island: usize, report: &Report<S>, link: &Link) {
        let repeats_elite = report.elite.as_ref().is_some_and(|(elite, is_new)| {
            let mut last = (self.elites[island].lock()).unwrap_or_else(PoisonError::into_inner);
            let last = last.replace(elite.clone());
            !is_new && last.is_some_and(|last| Arc::ptr_eq(&last.elite, &elite.elite))
        });
        let encoded = |elite, sent, repeats_elite| {
            encode(&Message::Report {
                round,
                island,
                report: Report {
                    elite,
                    sent,
                    ..*report
                },
                repeats_elite,
            })
        };
        let mut needs_solutions = vec![false; link.placement.ranks()];
        needs_solutions[0] = true;
        for to in (self.topology).possible_recipients(island, self.elites.len()) {
            needs_solutions[link.placement.rank_of(to)] = true;
        }
        let (mut whole, mut counts) = (None, None);
        for rank in link.others() {
            let message = if needs_solutions[rank] {
                whole.get_or_insert_with(|| {
                    let elite = report.elite.clone().filter(|_| !repeats_elite);
                    encoded(elite, report.sent.clone(), repeats_elite)
                })
            } else {
                counts.get_or_insert_with(|| encoded(None, Vec::new(), false))
            };
            link.send_counted(rank, message);
        }
    }
}

/// What the calling thread keeps about the traffic between islands.
pub(super) struct Relay<S> {
    /// For each island, the elite in its last report that had one.
    elites: Vec<Option<Migrant<S>>>,
    /// This rank's islands of which the others have not been told that they have finished.
    open: Vec<usize>,
}

impl<S: Portable> Relay<S> {
    pub(super) fn new(link: &Link, own: Range<usize>) -> Self {
        Self {
            elites: vec![None; link.placement.islands()],
            open: own.collect(),
        }
    }

    /// Puts back the elite that the sender of `report` left out, or remembers the one that it sent.
    pub(super) fn complete(&mut self, island: usize, report: &mut Report<S>, repeats_elite: bool) {
        if repeats_elite {
            report.elite = self.elites[island].clone().map(|elite| (elite, false));
        } else if let Some((elite, _)) = &report.elite {
            self.elites[island] = Some(elite.clone());
        }
    }

    /// Sends what has gathered for the other ranks under a time limit. The migrants for a rank that
    /// is behind stay in its mailbox, where newer ones replace them.
    pub(super) fn flush(&mut self, network: &Network<S>, link: &Link) {
        for island in self.open.extract_if(.., |island| !network.is_open(*island)) {
            let closed = encode(&Message::<S>::Closed(island));
            (link.others()).for_each(|rank| link.send_counted(rank, &closed));
        }
        for rank in link.others().filter(|&rank| link.is_clear(rank)) {
            let there = link.placement.islands_of(rank);
            for migrant in network.collect_for_rank(rank) {
                let mut recipients = network.recipients(migrant.sender);
                recipients.retain(|island| there.contains(island));
                link.send_counted(rank, &encode(&Message::Migrant(migrant, recipients)));
            }
        }
    }
}
