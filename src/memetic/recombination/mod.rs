//! Crossover: a solution takes from other ones each difference that improves it.
//!
//! The edges in which two tours differ fall into alternating cycles. First each connected set of them is
//! tried, as in partition crossover (Whitley, Hains and Howe, 2009) and iterative partial transcription
//! (Möbius, Freisleben, Merz and Schreiber, 1999). Then each single cycle is, with its subtours joined as
//! in edge assembly crossover (Nagata and Kobayashi, 2013). The thief's objective decides, with the
//! packing adapted to the new tour. Above temperature 0, exchanges pass by the Metropolis rule, so that
//! several which lose one by one can change the tour's overall shape together.

mod exchanges;
mod subtours;
#[cfg(test)]
mod tests;
mod timed_tour;

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::exchanges::Exchange;
use self::subtours::IndexedTour;
use self::timed_tour::TimedTour;
use super::SearchData;
use super::packing::blocked_tour::{BlockedTour, ChangedTour};
use super::packing::priced_pack::PackedTour;
use crate::engine::{Elite, Problem, Turn};
use crate::thief::Solution;

super::tuning::tuning!(pub(crate) struct RecombinationParameters in "crossover" {
    /// An exchange of edges is dropped if it leaves more subtours than this.
    max_subtours: Count = 6,
    /// The cities of a subtour that are searched for the place to join it to the rest.
    patch_cities: Count = 40,
    /// The other exchanges that are searched for one that joins a subtour to the rest.
    max_partners: Count = 60,
    /// Crossover's surcharge on travel over waiting, in time scales.
    detour: Real = 0.03,
    /// A gain of the surrogate below this many legs is taken for its error.
    min_gain: Real = 0.002,
    /// A crossover ends after this many evaluations, with the exchanges that it has taken so far.
    max_length: Real = 2e6,
    /// Crossover is charged one evaluation for this many cities compared or stops walked.
    cities_per_evaluation: Count = 16,
});

#[derive(Clone, Debug, Serialize, Deserialize)]
enum ExchangeEvaluator {
    Surrogate(BlockedTour),
    Exact(TimedTour),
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
    /// What the temperature falls by from one donor to the next. It is 0 for the last two.
    cooling: f64,
    /// The island's evaluations when it began.
    began_at: Option<u64>,
}

impl Crossover {
    /// `use_surrogate` needs symmetric distances and windows that do not bind. The first
    /// `temperature` is in energies of a leg of mean duration.
    pub(crate) fn new(
        start: PackedTour,
        donors: Vec<Arc<Elite<Solution>>>,
        use_surrogate: bool,
        temperature: f64,
    ) -> Self {
        Self {
            cooling: temperature / donors.len().max(1) as f64,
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
            let may_go_on = (spent as f64) < data.tuning.recombination.max_length;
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
                if self.cooling > 0.0 {
                    self.tried.clear();
                }
                self.passes = 0;
            } else {
                let cities = self.tour.cities.len();
                self.untried = exchanges::alternating_cycles(
                    &self.tour.cities,
                    &donor.solution.tour,
                    turn.random(),
                );
                turn.charge(
                    cities as u64 / data.tuning.recombination.cities_per_evaluation as u64
                        + 2 * self.untried.len() as u64,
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
        let (mut exchange, mut limit) = (exchange.clone(), data.tuning.recombination.max_subtours);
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
            let length = |edges: &[[u32; 2]]| {
                edges
                    .iter()
                    .map(|&[a, b]| data.instance.distance(a, b))
                    .sum::<f64>()
            };
            let others = self.untried.iter().rev().chain(self.partners.iter().rev());
            let others = others.take(if self.passes == 1 {
                data.tuning.recombination.max_partners
            } else {
                0
            });
            let joining = others.filter(|other| {
                subtours.is_joined_by(&self.tour, other)
                    && !exchange.removed.contains(&other.removed[0])
            });
            let added = joining.map(|other| (length(&other.added) - length(&other.removed), other));
            let partner = added
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, other)| other.clone());
            turn.charge(data.tuning.recombination.patch_cities as u64 / 2);
            let Some(more) = partner.or_else(|| {
                subtours.patch(data, &self.tour, data.tuning.recombination.patch_cities)
            }) else {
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
                true => ExchangeEvaluator::Surrogate(BlockedTour::new(data, &self.start, turn)),
                false => ExchangeEvaluator::Exact(TimedTour::new(data, &self.start)),
            });
        let temperature = self.cooling * self.donors.len().saturating_sub(2) as f64;
        let loss = -temperature * libm::log(1.0 - turn.random().unit());
        let accepted = match evaluator {
            ExchangeEvaluator::Surrogate(blocked) => {
                let least = blocked.value
                    + (data.tuning.recombination.min_gain - loss) * blocked.leg_energy;
                blocked.accepts(data, changed, least, turn)
            }
            ExchangeEvaluator::Exact(timed) => timed.accepts(data.instance, changed, donor, loss),
        };
        if accepted {
            self.tour.rearrange(&subtours.segments);
        }
        if let ExchangeEvaluator::Exact(timed) = evaluator {
            if accepted {
                timed.refresh(data.instance, &self.tour.cities, subtours.segments[0].len());
            }
            turn.charge(
                std::mem::take(&mut timed.work)
                    / data.tuning.recombination.cities_per_evaluation as u64,
            );
        }
        accepted
    }

    fn child(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>) -> PackedTour {
        let tour = self.tour.cities.clone();
        match self.evaluator.as_mut().filter(|_| self.gains > 0) {
            None => self.start.clone(),
            Some(ExchangeEvaluator::Surrogate(blocked)) => blocked.pack(data, tour, turn),
            Some(ExchangeEvaluator::Exact(timed)) => {
                let solution = Solution {
                    tour,
                    picked: timed.picked.clone(),
                };
                PackedTour {
                    score: data.instance.score(&solution),
                    solution,
                    ..self.start
                }
            }
        }
    }
}
