//! Judges what crossover proposes by the annealer's evaluator, where the surrogate does not suit.

use serde::{Deserialize, Serialize};

use super::moved;
use crate::engine::Turn;
use crate::memetic::SearchData;
use crate::memetic::packing::blocked_tour::ChangedTour;
use crate::memetic::packing::priced_pack::PackedTour;
use crate::memetic::packing::repack::PROHIBITIVE_LATENESS;
use crate::memetic::penalised::{Move, Packing, PenalisedSolution, Piece, Scales};
use crate::thief::Solution;
use crate::thief::segment::Segment;

/// The surcharge on travel, in usual prices of time, by which a shorter way to the same wait wins.
const DETOUR: f64 = 0.03;
/// One evaluation is charged for this many stops between a move's ends. Most walks end early.
const STOPS_PER_EVALUATION: usize = 64;

/// A solution that takes no move which adds time warp.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct ExactTour {
    pub(super) current: PenalisedSolution,
    /// A smaller gain is rounding.
    least_gain: f64,
}

impl ExactTour {
    pub(super) fn new(
        data: SearchData<'_>,
        start: &PackedTour,
        turn: &mut Turn<'_, Solution>,
    ) -> Self {
        let (instance, solution) = (data.instance, &start.solution);
        let (scales, mut penalties) = Scales::of(data, solution, start.multiplier);
        penalties.detour = DETOUR * scales.time;
        penalties.lateness = PROHIBITIVE_LATENESS * scales.time;
        let is_symmetric = data.neighbours.is_symmetric();
        let current = PenalisedSolution::new(instance, solution, penalties, is_symmetric);
        turn.charge(current.stops() as u64 / 4);
        Self {
            least_gain: 1e-7
                * scales.leg_energy(current.ordinary_travel_time(instance), current.stops()),
            current,
        }
    }

    /// Makes the best of `proposals` if it gains, and returns whether it did.
    pub(super) fn takes_best(
        &mut self,
        data: SearchData<'_>,
        proposals: &[Move<'_>],

        turn: &mut Turn<'_, Solution>,
    ) -> bool {
        let (mut limit, mut best) = (-self.least_gain, None);
        for proposal in proposals {
            let delta = self
                .current
                .evaluate(data.instance, data.by_ratio, proposal, 0.0);
            let walked = match delta {
                Some(_) => 2 * self.current.stops() - proposal.replaced.start,
                None => proposal.replaced.len(),
            };
            turn.charge(1 + (walked / STOPS_PER_EVALUATION) as u64);
            if let Some(delta) = delta.filter(|delta| delta.change < limit) {
                (limit, best) = (delta.change, Some((proposal, delta)));
            }
        }
        best.map(|(proposal, delta)| {
            self.current
                .apply(data.instance, data.by_ratio, proposal, delta)
        })
        .is_some()
    }

    /// Whether it takes `changed`, with its own items or with the donor's in the cities that move.
    pub(super) fn accepts(
        &mut self,
        data: SearchData<'_>,
        changed: ChangedTour<'_>,
        donor: &Solution,

        turn: &mut Turn<'_, Solution>,
    ) -> bool {
        let (start, moved) = moved(changed.segments, self.current.stops());

        let (mut own, mut theirs, mut position) = (Vec::new(), Vec::new(), start);
        let like_donor =
            |first, last| Piece::Stops(Segment::new(first, last), Packing::Like(&donor.picked));
        for &segment in moved {
            let (Segment { first, last }, length) = (segment, segment.len());
            own.push(Piece::kept(first, last));
            if length <= 2 || segment.is_reversed() || first.abs_diff(position) > length {
                theirs.push(like_donor(first, last));
            } else {
                theirs.extend([
                    like_donor(first, first),
                    Piece::kept(first + 1, last - 1),
                    like_donor(last, last),
                ]);
            }
            position += length;
        }
        let delay = data.instance.has_several_windows().then_some(0.0);
        let proposals = [&own, &theirs].map(|pieces| Move {
            delay,
            ..Move::new(start..position, pieces)
        });
        let count = if donor.picked.is_empty() { 1 } else { 2 };
        self.takes_best(data, &proposals[..count], turn)
    }

    /// It may be overweight or pass the return deadline.
    pub(super) fn packed(&self, data: SearchData<'_>) -> PackedTour {
        let multiplier = self.current.penalties.capacity.multiplier;
        PackedTour::new(data.instance, self.current.solution(), multiplier)
    }
}
