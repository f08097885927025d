//! Crossover: a solution takes from other ones each difference that improves it (after iterative partial
//! transcription; Möbius, Freisleben, Merz and Schreiber, 1999).
//!
//! The edges in which two tours differ fall into alternating cycles. Each cycle is tried, with its subtours
//! joined as in edge assembly crossover (Nagata and Kobayashi, 2013). The thief's objective decides, with the
//! better of the two parents' packings on the stops that move.
//!
//! Parents with different stops are compared on the stops that they share. An edge between two of those then
//! stands for a *detour* through the stops that only one parent has, and is exchanged together with them.

mod child;
mod exchanges;
mod subtours;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::child::Child;
pub(crate) use self::exchanges::Exchange;
pub(crate) use self::subtours::{IndexedTour, moved};
use super::SearchData;
use super::packing::priced_pack::PackedTour;
use crate::engine::{Elite, Turn};
use crate::thief::Solution;

/// A crossover ends after this many evaluations, with the exchanges that it has taken so far.
const MAX_LENGTH: u64 = 2_000_000;
/// Crossover is charged one evaluation for this many cities compared.
const CITIES_PER_EVALUATION: usize = 16;
/// An exchange of edges is dropped if it leaves more subtours than this.
const MAX_SUBTOURS: usize = 6;
/// The cities of a subtour that are searched for the place to join it to the rest.
const PATCH_CITIES: usize = 40;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Crossover {
    child: Child,
    /// The child's stops, without those that the donor in hand skips.
    shared: IndexedTour,
    /// The stops and the packing of that donor.
    donor: (IndexedTour, Vec<bool>),
    /// The exchanges that it has left.
    untried: Vec<Exchange>,
    /// The donors that follow, last first.
    donors: Vec<Arc<Elite<Solution>>>,
    /// Exchanges taken.
    pub(crate) gains: usize,
    /// The island's evaluations when it began.
    began_at: u64,
}

impl Crossover {
    pub(crate) fn new(
        data: SearchData<'_>,
        start: &PackedTour,
        donors: Vec<Arc<Elite<Solution>>>,
        turn: &mut Turn<'_, Solution>,
    ) -> Self {
        Self {
            child: Child::new(data, start, turn),
            shared: IndexedTour::default(),
            donor: Default::default(),
            untried: Vec::new(),
            donors,
            gains: 0,
            began_at: turn.evaluations(),
        }
    }

    /// Works while the turn lasts, and at last returns the child. With the donors' items it may be
    /// overweight, so it needs a repack.
    pub(crate) fn advance(
        &mut self,
        data: SearchData<'_>,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<PackedTour> {
        while turn.spend() {
            let may_go_on = turn.evaluations() - self.began_at < MAX_LENGTH;
            if may_go_on && let Some(exchange) = self.untried.pop() {
                self.gains += usize::from(self.try_exchange(data, exchange, turn));
            } else if may_go_on && let Some(donor) = self.donors.pop() {
                self.compare_with(data, &donor.solution, turn);
            } else {
                return Some(self.child.packed(data));
            }
        }
        None
    }

    /// Lists the exchanges that lead from the child to `donor`.
    fn compare_with(
        &mut self,
        data: SearchData<'_>,
        donor: &Solution,
        turn: &mut Turn<'_, Solution>,
    ) {
        let (own, cities) = (
            IndexedTour::new(self.child.tour().to_vec()),
            data.instance.cities(),
        );
        self.donor = (IndexedTour::new(donor.tour.clone()), donor.picked.clone());
        let (donor, _) = &self.donor;
        let theirs = donor.shared_with(&own);
        self.shared = own.shared_with(donor);
        if theirs.cities.len() < 4 {
            return;
        }
        self.untried = exchanges::alternating_cycles(
            &self.shared.cities,
            &theirs.cities,
            cities,
            turn.random(),
        );
        turn.charge((cities / CITIES_PER_EVALUATION + 2 * self.untried.len()) as u64);
        if data.instance.has_optional_stops() {
            // Both parents may take the same edge by different detours.
            let edges =
                (0..theirs.cities.len()).map(|leg| [theirs.city(leg), theirs.city(leg + 1)]);
            let differs = |&edge: &[u32; 2]| {
                self.shared.leg_between(edge).is_some()
                    && own.leg_between(edge).and(donor.leg_between(edge)).is_none()
            };
            self.untried
                .extend(edges.filter(differs).map(|edge| Exchange {
                    removed: vec![edge],
                    added: vec![edge],
                }));
        }
    }

    /// Joins the subtours that `exchange` leaves, and returns whether the child has taken the result.
    fn try_exchange(
        &mut self,
        data: SearchData<'_>,
        mut exchange: Exchange,
        turn: &mut Turn<'_, Solution>,
    ) -> bool {
        let (child, shared) = (&mut self.child, &mut self.shared);
        for limit in (1..=MAX_SUBTOURS).rev() {
            turn.charge(2 + exchange.removed.len() as u64 / 2);
            let Some(subtours) = shared.split(&exchange).filter(|it| it.count() <= limit) else {
                break;
            };
            if subtours.count() == 1 {
                let is_taken = child.accepts(data, (shared, &subtours), &self.donor, turn);
                if is_taken {
                    shared.rearrange(&subtours.segments);
                }
                return is_taken;
            }
            turn.charge(PATCH_CITIES as u64 / 2);
            let is_direct = |leg| child.detour(shared, leg).is_empty();
            let Some(patch) = subtours.patch(data, shared, PATCH_CITIES, is_direct) else {
                break;
            };
            exchange.extend(&patch);
        }
        false
    }
}
