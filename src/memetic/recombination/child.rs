//! The child of a crossover, which judges each exchange by the annealer's evaluator.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::subtours::{IndexedTour, Subtours};
use crate::engine::Turn;
use crate::memetic::SearchData;
use crate::memetic::packing::priced_pack::PackedTour;
use crate::memetic::packing::repack::PROHIBITIVE_LATENESS;
use crate::memetic::penalised::{Move, Packing, PenalisedSolution, Piece, Scales};
use crate::memetic::route::END;
use crate::thief::Solution;
use crate::thief::segment::Segment;

/// The surcharge on travel, in usual prices of time, by which a shorter way to the same wait wins.
const DETOUR: f64 = 0.03;
/// One evaluation is charged for this many stops between a move's ends. Most walks end early.
const STOPS_PER_EVALUATION: usize = 64;

/// A solution that takes no move which adds time warp.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Child {
    current: PenalisedSolution,
    /// A smaller gain is rounding.
    least_gain: f64,
}

impl Child {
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

    pub(super) fn tour(&self) -> &[u32] {
        &self.current.city[..self.current.stops()]
    }

    /// Makes the best of `proposals` if it gains, and returns whether it did.
    fn takes_best(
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

    /// The child's position of the stop that has `position` among the `shared` stops.
    fn position(&self, shared: &IndexedTour, position: usize) -> usize {
        let city = shared.cities.get(position);
        city.and_then(|&city| self.current.position(city))
            .unwrap_or(self.current.stops())
    }

    /// The child's positions that lie inside a `leg` between its `shared` stops.
    pub(super) fn detour(&self, shared: &IndexedTour, leg: usize) -> Range<usize> {
        self.position(shared, leg) + 1..self.position(shared, leg + 1)
    }

    /// The cities that the child skips and `donor` passes on its way between two stops, in either direction.
    fn detour_of(&self, donor: &IndexedTour, [from, to]: [u32; 2]) -> Vec<u32> {
        let onwards = |from: u32, to: u32| {
            let rest = &donor.cities[donor.position_of(from)? + 1..];
            let (detour, after) = rest.split_at(
                rest.iter()
                    .take_while(|&&city| self.current.position(city).is_none())
                    .count(),
            );
            (*after.first().unwrap_or(&END) == to).then_some(detour.iter().copied())
        };
        match onwards(from, to) {
            Some(detour) => detour.collect(),
            None => onwards(to, from).into_iter().flatten().rev().collect(),
        }
    }

    /// Whether the child takes the order `whole` of its `shared` stops, with the detours of the `donor` on the new
    /// edges. The cities that move keep their items, or else get those that the donor has `picked`.
    pub(super) fn accepts(
        &mut self,
        data: SearchData<'_>,
        (shared, whole): (&IndexedTour, &Subtours),
        (donor, picked): &(IndexedTour, Vec<bool>),
        turn: &mut Turn<'_, Solution>,
    ) -> bool {
        let dropped = Vec::from_iter(whole.cuts.iter().map(|&leg| self.detour(shared, leg)));
        let replaced = dropped[0].start..dropped[dropped.len() - 1].end;
        let (mut own, mut theirs, mut position) = (Vec::new(), Vec::new(), replaced.start);
        let like_donor =
            |first, last| Piece::Stops(Segment::new(first, last), Packing::Like(picked));
        for (index, before) in whole.segments[..dropped.len()].iter().enumerate() {
            let next = whole.segments.get(index + 1);
            let edge = [
                shared.city(before.last),
                next.map_or(END, |next| shared.city(next.first)),
            ];
            for city in self.detour_of(donor, edge) {
                own.push(Piece::New(city, Packing::Like(picked)));
                theirs.push(Piece::New(city, Packing::Like(picked)));
                position += 1;
            }
            let Some(next) = next.filter(|_| index + 1 < dropped.len()) else {
                break;
            };
            let [first, last] = [next.first, next.last].map(|at| self.position(shared, at));
            let length = first.abs_diff(last) + 1;
            own.push(Piece::kept(first, last));
            if length <= 2 || last < first || first.abs_diff(position) > length {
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
        let proposals = [&own, &theirs].map(|pieces| Move {
            replaced: replaced.clone(),
            pieces,
            dropped: &dropped,
            delay: data.instance.has_several_windows().then_some(0.0),
        });
        let count = if picked.is_empty() { 1 } else { 2 };
        self.takes_best(data, &proposals[..count], turn)
    }

    /// It may be overweight or pass the return deadline.
    pub(super) fn packed(&self, data: SearchData<'_>) -> PackedTour {
        let multiplier = self.current.penalties.capacity.multiplier;
        PackedTour::new(data.instance, self.current.solution(), multiplier)
    }
}
