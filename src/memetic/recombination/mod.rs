//! Crossover: a solution takes from other ones each difference that improves it.
//!
//! The edges in which two tours differ fall into alternating cycles. First each connected set of them is
//! tried, as in partition crossover (Whitley, Hains and Howe, 2009) and iterative partial transcription
//! (Möbius, Freisleben, Merz and Schreiber, 1999). Then each single cycle is, with its subtours joined as
//! in edge assembly crossover (Nagata and Kobayashi, 2013). The thief's objective decides, with the
//! packing adapted to the new tour.

mod exact;
mod exchanges;
mod subtours;
#[cfg(test)]
mod tests;
pub(crate) mod transcription;

use std::borrow::Cow;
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
    tour: IndexedTour,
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

/// The `donor`'s order of the stops of `own`. One that the donor skips follows the stop that it follows in `own`.
fn with_the_stops_of<'a>(own: &[u32], donor: &'a [u32], cities: usize) -> Cow<'a, [u32]> {
    if own.len() == cities && donor.len() == cities {
        return donor.into();
    }
    let (mut rank, mut last) = (vec![None; cities], 0);
    (0..)
        .zip(donor)
        .for_each(|(at, &city)| rank[city as usize] = Some(at));
    let mut ranked = Vec::from_iter(own.iter().map(|&city| {
        last = rank[city as usize].unwrap_or(last);
        (last, city)
    }));
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, city)| city).collect()
}

impl Crossover {
    /// The neighbour lists name only the stops of `start`. `use_surrogate` needs symmetric distances
    /// and windows that do not bind.
    pub(crate) fn new(
        start: PackedTour,
        donors: Vec<Arc<Elite<Solution>>>,
        use_surrogate: bool,
    ) -> Self {
        Self {
            tour: IndexedTour::new(start.solution.tour.clone()),
            donors: if start.solution.tour.len() < 4 {
                Vec::new()
            } else {
                donors
            },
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
            } else {
                let (own, cities) = (&self.tour.cities, data.instance.cities());
                let theirs = with_the_stops_of(own, &donor.solution.tour, cities);
                self.untried = exchanges::alternating_cycles(own, &theirs, cities, turn.random());
                turn.charge(
                    cities as u64 / CITIES_PER_EVALUATION as u64 + 2 * self.untried.len() as u64,
                );
                if self.passes == 0 {
                    self.untried = exchanges::components(&self.untried, cities);
                }
                self.partners.clear();
                self.passes += 1;
            }
        }
        None
    }

    fn try_exchange(
        &mut self,
        data: SearchData<'_>,
        exchange: &Exchange,
        donor: &Solution,
        turn: &mut Turn<'_, Solution>,
    ) -> bool {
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
            let Some(more) = partner.or_else(|| subtours.patch(data, &self.tour, PATCH_CITIES))
            else {
                return false;
            };
            exchange.extend(&more);
        };
        let changed = ChangedTour {
            cities: &self.tour.cities,
            segments: &subtours.segments,
            touched: exchange.removed.as_flattened(),
        };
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

        let accepted = match evaluator {
            ExchangeEvaluator::Surrogate(blocked) => {
                let least = blocked.value + MIN_GAIN * blocked.leg_energy;
                blocked.accepts(data, changed, least, turn)
            }
            ExchangeEvaluator::Exact(exact) => exact.accepts(data, changed, donor, turn),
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
