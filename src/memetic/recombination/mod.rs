//! Crossover: a solution takes from other ones each difference that improves it.
//!
//! The edges in which two tours differ fall into alternating cycles. First each connected set of them is
//! tried, as in partition crossover (Whitley, Hains and Howe, 2009) and iterative partial transcription
//! (Möbius, Freisleben, Merz and Schreiber, 1999). Then each single cycle is, with its subtours joined as
//! in edge assembly crossover (Nagata and Kobayashi, 2013). The thief's objective decides, with the
//! packing adapted to the new tour.
//!
//! Parents with different stops are compared on the stops that they share. An edge between two of those then
//! stands for a *detour* through the stops that only one parent has, and is exchanged together with them.

mod exact;
mod exchanges;
mod subtours;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::exact::ExactTour;
pub(crate) use self::exchanges::Exchange;
pub(crate) use self::subtours::{IndexedTour, moved};
use super::SearchData;
use super::packing::blocked_tour::{BlockedTour, ChangedTour};
use super::packing::priced_pack::PackedTour;
use crate::engine::{Elite, Turn};
use crate::thief::Solution;

/// A crossover ends after this many evaluations, with the exchanges that it has taken so far.
const MAX_LENGTH: f64 = 2e6;
/// Crossover is charged one evaluation for this many cities compared.
const CITIES_PER_EVALUATION: usize = 16;
/// An exchange of edges is dropped if it leaves more subtours than this.
const MAX_SUBTOURS: usize = 6;
/// The other exchanges that are searched for one that joins a subtour to the rest.
const MAX_PARTNERS: usize = 60;
/// The cities of a subtour that are searched for the place to join it to the rest.
const PATCH_CITIES: usize = 40;
/// A gain of the surrogate below this many legs is taken for its error.
const MIN_GAIN: f64 = 0.002;

#[derive(Clone, Debug, Serialize, Deserialize)]
enum ExchangeEvaluator {
    Surrogate(Box<BlockedTour>),
    Exact(Box<ExactTour>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Crossover {
    start: PackedTour,
    /// The child's stops and the donor's, without those that only one of the two has.
    tour: IndexedTour,
    /// All of the donor's stops.
    theirs: IndexedTour,
    /// Built for the first exchange, since often there is none.
    evaluator: Option<ExchangeEvaluator>,
    use_surrogate: bool,
    /// The last one is in use.
    donors: Vec<Arc<Elite<Solution>>>,
    /// Passes over that donor so far.
    passes: u32,
    untried: Vec<Exchange>,
    /// Exchanges that were tried, and may still join another's subtours.
    partners: Vec<Exchange>,
    tried: BTreeSet<u64>,
    /// Exchanges taken.
    pub(crate) gains: usize,

    /// The island's evaluations when it began.
    began_at: Option<u64>,
}

impl Crossover {
    /// `use_surrogate` needs symmetric distances, no optional stops, and windows that do not bind.
    pub(crate) fn new(
        start: PackedTour,
        donors: Vec<Arc<Elite<Solution>>>,
        use_surrogate: bool,
    ) -> Self {
        Self {
            tour: IndexedTour::default(),
            theirs: IndexedTour::default(),
            donors,
            start,
            evaluator: None,
            use_surrogate,
            passes: 0,
            untried: Vec::new(),
            partners: Vec::new(),
            tried: BTreeSet::new(),
            gains: 0,
            began_at: None,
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
            let spent = turn.evaluations() - *self.began_at.get_or_insert(turn.evaluations());
            let may_go_on = (spent as f64) < MAX_LENGTH;
            let Some(donor) = self.donors.last().filter(|_| may_go_on).cloned() else {
                return Some(self.child(data, turn));
            };
            if let Some(exchange) = self.untried.pop() {
                if self.tried.insert(exchange.hash())
                    && self.try_exchange(data, &exchange, &donor.solution, turn)
                {
                    self.gains += 1;
                } else {
                    self.partners.push(exchange);
                }
            } else if self.passes == 2 || self.passes == 1 && self.partners.is_empty() {
                self.donors.pop();
                self.passes = 0;
                // The next donor may have other detours along the same edges.
                if data.instance.has_optional_stops() {
                    self.tried.clear();
                }
            } else {
                self.begin_pass(data, &donor.solution.tour, turn);
            }
        }
        None
    }

    /// The child's stops so far.
    fn stops(&self) -> &[u32] {
        match &self.evaluator {
            None => &self.start.solution.tour,
            Some(ExchangeEvaluator::Surrogate(_)) => &self.tour.cities,
            Some(ExchangeEvaluator::Exact(exact)) => &exact.current.city[..exact.current.stops()],
        }
    }

    /// Lists the exchanges that lead from the child to the tour `donor`: the connected sets in a first pass, and the
    /// single cycles in a second.
    fn begin_pass(&mut self, data: SearchData<'_>, donor: &[u32], turn: &mut Turn<'_, Solution>) {
        let (own, cities) = (
            IndexedTour::new(self.stops().to_vec()),
            data.instance.cities(),
        );
        self.theirs = IndexedTour::new(donor.to_vec());
        let theirs = self.theirs.shared_with(&own);
        self.tour = own.shared_with(&self.theirs).into_owned();
        self.partners.clear();
        self.passes += 1;
        if theirs.cities.len() < 4 {
            return;
        }

        self.untried =
            exchanges::alternating_cycles(&self.tour.cities, &theirs.cities, cities, turn.random());
        turn.charge((cities / CITIES_PER_EVALUATION + 2 * self.untried.len()) as u64);
        if self.passes == 1 {
            self.untried = exchanges::components(&self.untried, cities);
        }
        if self.passes == 1 && data.instance.has_optional_stops() {
            // Both parents may take the same edge by different detours.
            let edges =
                (0..theirs.cities.len()).map(|leg| [theirs.city(leg), theirs.city(leg + 1)]);
            let differs = |&edge: &[u32; 2]| {
                self.tour.leg_between(edge).is_some()
                    && own
                        .leg_between(edge)
                        .and(self.theirs.leg_between(edge))
                        .is_none()
            };
            self.untried
                .extend(edges.filter(differs).map(|edge| Exchange {
                    removed: vec![edge],
                    added: vec![edge],
                }));
        }
    }

    fn try_exchange(
        &mut self,
        data: SearchData<'_>,
        exchange: &Exchange,
        donor: &Solution,
        turn: &mut Turn<'_, Solution>,
    ) -> bool {
        let evaluator = self
            .evaluator
            .get_or_insert_with(|| match self.use_surrogate {
                true => {
                    ExchangeEvaluator::Surrogate(BlockedTour::new(data, &self.start, turn).into())
                }
                false => {
                    ExchangeEvaluator::Exact(Box::new(ExactTour::new(data, &self.start, turn)))
                }
            });
        let is_direct = |leg| match &*evaluator {
            ExchangeEvaluator::Surrogate(_) => true,
            ExchangeEvaluator::Exact(exact) => exact.detour(&self.tour, leg).is_empty(),
        };
        let (mut exchange, mut limit) = (exchange.clone(), MAX_SUBTOURS);
        let subtours = loop {
            turn.charge(2 + exchange.removed.len() as u64 / 2);
            let Some(subtours) = self
                .tour
                .split(&exchange)
                .filter(|subtours| subtours.count() <= limit)
            else {
                return false;
            };
            if subtours.count() == 1 {
                break subtours;
            }
            limit -= 1;

            let others = self.untried.iter().rev().chain(self.partners.iter().rev());
            let others = others.take(if self.passes == 1 { MAX_PARTNERS } else { 0 });
            let joining = others.filter(|other| {
                subtours.is_joined_by(&self.tour, other)
                    && !exchange.removed.contains(&other.removed[0])
            });
            let added = joining.map(|other| {
                let [removed, added] = other.lengths(data.instance);
                (added - removed, other)
            });
            let partner = added
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, other)| other.clone());
            turn.charge(PATCH_CITIES as u64 / 2);
            let Some(more) =
                partner.or_else(|| subtours.patch(data, &self.tour, PATCH_CITIES, is_direct))
            else {
                return false;
            };
            exchange.extend(&more);
        };
        let accepted = match evaluator {
            ExchangeEvaluator::Surrogate(blocked) => {
                let changed = ChangedTour {
                    cities: &self.tour.cities,
                    segments: &subtours.segments,
                    touched: exchange.removed.as_flattened(),
                };
                let least = blocked.value + MIN_GAIN * blocked.leg_energy;
                blocked.accepts(data, changed, least, turn)
            }
            ExchangeEvaluator::Exact(exact) => exact.accepts(
                data,
                (&self.tour, &subtours),
                (&self.theirs, &donor.picked),
                turn,
            ),
        };
        if accepted {
            self.tour.rearrange(&subtours.segments);
        }

        accepted
    }

    fn child(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>) -> PackedTour {
        let tour = self.tour.cities.clone();
        match self.evaluator.as_mut().filter(|_| self.gains > 0) {
            None => self.start.clone(),
            Some(ExchangeEvaluator::Surrogate(blocked)) => blocked.pack(data, tour, turn),
            Some(ExchangeEvaluator::Exact(exact)) => exact.packed(data),
        }
    }
}
