//! Chained Lin-Kernighan with annealed acceptance (Martin, Otto and Felten, 1991), by the thief's
//! objective in place of the tour's length.
//!
//! Tours of nearly one length differ by several percent once packed, by where the heavy cities and
//! the long legs fall. So each repaired kick is kept or undone by a surrogate of that objective.

use serde::{Deserialize, Serialize};

use crate::engine::Turn;
use crate::memetic::SearchData;
use crate::memetic::annealing::Cooling;
use crate::memetic::packing::blocked_tour::{BlockedTour, ChangedTour};
use crate::memetic::packing::priced_pack::PackedTour;
use crate::thief::Solution;
use crate::tsp::lin_kernighan::{KickKind, Length, TourSearch};

/// The most steps in a guided Lin-Kernighan move. Many shallow moves do better here than few deep ones.
const MAX_DEPTH: usize = 7;
/// The share of guided kicks that stay within a short stretch, and so are quick to repair.
const LOCAL_SHARE: f64 = 0.5;
/// The share of the other guided kicks that reverse part of the tour, and so change its shape.
const REVERSING_SHARE: f64 = 0.3;
/// The last temperature of a guided run, as a share of the first.
const FINAL_TEMPERATURE: f64 = 0.05;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct GuidedChain {
    search: TourSearch,
    blocked: BlockedTour,
    cooling: Cooling,
    began_at: u64,
}

impl GuidedChain {
    /// The tour has at least four cities, and the distances are symmetric.
    pub(crate) fn new(
        data: SearchData<'_>,
        start: &PackedTour,
        cooling: Cooling,
        turn: &mut Turn<'_, Solution>,
    ) -> Self {
        let tour = start.solution.tour.clone();
        Self {
            began_at: turn.evaluations(),
            search: TourSearch::from_tour(data.instance.distances(), tour, MAX_DEPTH),
            blocked: BlockedTour::new(data, start, turn),
            cooling,
        }
    }

    /// Works while the turn lasts. Returns the tour once the run is over.
    pub(crate) fn advance(
        &mut self,
        data: SearchData<'_>,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<PackedTour> {
        while turn.spend() {
            let elapsed = self
                .cooling
                .elapsed(turn.evaluations() - self.began_at, turn);
            if elapsed >= 1.0 {
                return Some(self.blocked.pack(data, self.search.tour(), turn));
            }
            let random = turn.random();

            let kind = if random.chance(LOCAL_SHARE) {
                KickKind::Local
            } else if random.chance(REVERSING_SHARE) {
                KickKind::Reversal
            } else {
                KickKind::DoubleBridge
            };
            let kick = self.search.kick_and_repair(
                data.instance.distances(),
                data.neighbours,
                (kind, &[]),
                &mut Length,
                random,
            );
            turn.charge(kick.steps);
            let temperature = self.blocked.leg_energy
                * self.cooling.initial_temperature
                * libm::pow(FINAL_TEMPERATURE, elapsed);
            let least = self.blocked.value + temperature * libm::log(1.0 - turn.random().unit());
            let (cities, home, touched) = self.search.changes();
            let changed = ChangedTour {
                cities,
                home,
                touched,
            };
            let keep = kick.changed && self.blocked.accepts(data, changed, least, turn);
            self.search.keep_or_undo(keep);
        }
        None
    }
}
