//! The penalised evaluator: move deltas for a search that may break the limits on its way.
//!
//! A [`PenalisedSolution`] is a trip of any length, for the whole model but an initial load. Its *energy*
//! is what the search minimises: rent less profit, plus [`Penalties`] for lateness and overweight. A
//! [`Move`] is evaluated without being made. A *price* is a marginal cost: the energy of one more unit
//! of time or weight.

mod apply;
mod delta;
mod items;
mod moves;
mod penalties;
mod scales;
mod speed;
#[cfg(test)]
mod tests;
mod timing;

use serde::{Deserialize, Serialize};

pub(crate) use self::items::{ItemTotals, ItemsByRatio, RATIO_CLASSES};
pub(crate) use self::moves::{Move, Packing, Piece};
pub(crate) use self::penalties::Penalties;
pub(crate) use self::scales::Scales;
pub(crate) use self::speed::Speed;
use self::timing::Timing;
use super::route::{END, Leg, SKIPPED, Summary};
use crate::engine::Score;
use crate::thief::{Instance, Solution};

/// A solution laid out along its tour.
///
/// Arrays "by position" have an entry for each stop and one more for the end of the trip.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PenalisedSolution {
    /// By position.
    pub(crate) city: Vec<u32>,
    /// By city.
    position: Vec<u32>,
    pub(crate) picked: Vec<bool>,
    /// By city: what is picked there.
    pub(crate) totals: Vec<ItemTotals>,
    /// By position: the distance to the next stop.
    pub(crate) leg: Vec<f64>,
    /// By position: the distance from the next stop. Empty where that is the same.
    back_leg: Vec<f64>,
    /// By position: the weight carried away.
    pub(crate) load: Vec<f64>,
    /// By position: time per distance under that load.
    pub(crate) pace: Vec<f64>,
    /// By position: the recent mean energy of one more unit of time on the leg.
    pub(crate) time_price: Vec<f64>,
    /// By position: the energy of carrying one more unit of weight to the end, at the last refresh.
    pub(crate) weight_price: Vec<f64>,
    pub(crate) penalties: Penalties,
    pub(crate) speed: Speed,
    /// The whole trip. Its `earliest` is the time at which it ends.
    pub(crate) trip: Summary,
    /// Of the items and the prizes.
    profit: f64,
    /// None if no city has a window.
    timing: Option<Timing>,
    #[serde(skip)]
    scratch: (Vec<u32>, Vec<f64>),
}

impl PenalisedSolution {
    pub(crate) fn new(
        instance: &Instance,
        solution: &Solution,
        penalties: Penalties,
        is_symmetric: bool,
    ) -> Self {
        let city = [&solution.tour[..], &[END]].concat();
        let mut position = vec![SKIPPED; instance.cities()];
        for (index, &city) in (0..).zip(&solution.tour) {
            position[city as usize] = index;
        }
        let back_legs = city
            .windows(2)
            .map(|pair| instance.distance(pair[1], pair[0]));
        let by_position = vec![0.0; city.len()];
        let mut current = Self {
            leg: instance.legs(&solution.tour).chain([0.0]).collect(),
            back_leg: match is_symmetric {
                true => Vec::new(),
                false => back_legs.chain([0.0]).collect(),
            },
            position,
            picked: Vec::new(),
            totals: vec![ItemTotals::default(); instance.cities()],
            load: by_position.clone(),
            pace: by_position.clone(),
            time_price: vec![penalties.travel(); city.len()],
            weight_price: by_position,
            penalties,
            speed: Speed::of(instance),
            trip: Summary::default(),
            profit: 0.0,
            timing: (instance.has_city_windows()).then(|| Timing::new(instance, solution)),
            scratch: Default::default(),
            city,
        };
        current.set_packing(instance, solution.picked.clone());
        current
    }

    /// How many cities the tour visits, which is also the position of its end.
    #[inline]
    pub(crate) fn stops(&self) -> usize {
        self.city.len() - 1
    }

    /// None if the tour skips `city`.
    #[inline]
    pub(crate) fn position(&self, city: u32) -> Option<usize> {
        let position = self.position[city as usize];
        (position != SKIPPED).then_some(position as usize)
    }

    /// The leg that leaves `position`. The window of the last one is the return deadline.
    #[inline]
    pub(crate) fn leg_from(&self, instance: &Instance, position: usize) -> Leg {
        let (from, to) = (self.city[position], self.city[position + 1]);
        match &self.timing {
            Some(timing) if to != END => timing.leg(instance, from, to),
            _ => Leg {
                service: instance.service(from),
                window: instance.relative_windows()[to as usize],
            },
        }
    }

    #[inline]
    pub(crate) fn weight(&self) -> f64 {
        self.load[self.stops()]
    }

    /// The time warp, and the time beyond the return deadline. A missing arc counts as either.
    #[inline]
    pub(crate) fn lateness(&self, instance: &Instance) -> f64 {
        let deadline = instance.relative_windows()[END as usize].latest;
        self.trip.warp + (self.trip.earliest - deadline).max(0.0)
    }

    /// Whether any city has a window.
    #[inline]
    pub(crate) fn has_windows(&self) -> bool {
        self.timing.is_some()
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        self.back_leg.is_empty()
    }

    pub(crate) fn solution(&self) -> Solution {
        Solution {
            tour: self.city[..self.stops()].to_vec(),
            picked: self.picked.clone(),
        }
    }

    /// `picked` has no item of a skipped city.
    pub(crate) fn set_packing(&mut self, instance: &Instance, picked: Vec<bool>) {
        for &city in &self.city {
            self.totals[city as usize] = ItemTotals::picked_in(instance, city, &picked);
        }
        self.picked = picked;
        self.refresh(instance, 0.0);
    }

    /// Computes everything afresh, as changed penalties require. Each leg's time price moves the
    /// share `learning` of the way to its present value. If that is above 0, stops may change windows.
    pub(crate) fn refresh(&mut self, instance: &Instance, learning: f64) {
        let stops = self.stops();
        self.reload(0, stops);
        self.load[stops] = self.load[stops - 1];
        self.speed.fill_paces(&self.load, &mut self.pace);
        if learning > 0.0 && instance.has_several_windows() {
            self.choose_windows(instance);
        }
        self.retime(instance, learning);

        let (mut price, mut profit) = (0.0, 0.0);
        for position in (0..stops).rev() {
            let (city, pace) = (self.city[position], self.pace[position]);
            let cost = self.time_price[position] * self.leg[position] * pace;
            price += self.speed.weight_price(cost, pace);
            profit += self.totals[city as usize].profit + instance.prize(city);
            self.weight_price[position] = price;
        }
        self.profit = profit;
    }

    /// Sums the loads of the positions `start..end` again.
    fn reload(&mut self, start: usize, end: usize) {
        let mut load = start.checked_sub(1).map_or(0.0, |before| self.load[before]);
        for (slot, &city) in self.load[start..end].iter_mut().zip(&self.city[start..end]) {
            load += self.totals[city as usize].weight;
            *slot = load;
        }
    }

    /// The travel time as a scale for temperatures. One forbidden arc would drown all other legs.
    pub(crate) fn ordinary_travel_time(&self, instance: &Instance) -> f64 {
        match instance.prohibitive_distance() {
            f64::INFINITY => self.trip.travel,
            prohibitive => self.time_on_legs_below(prohibitive),
        }
    }

    fn time_on_legs_below(&self, distance: f64) -> f64 {
        let legs = self.leg.iter().zip(&self.pace);
        legs.map(|(&leg, pace)| if leg < distance { leg * pace } else { 0.0 })
            .sum()
    }

    pub(crate) fn energy(&self) -> f64 {
        self.penalties.for_time(self.trip) + self.penalties.for_weight(self.weight()) - self.profit
    }

    /// The score in the chosen windows, if the solution keeps every limit. The true score is no worse.
    #[inline]
    pub(crate) fn feasible_score(&self, instance: &Instance) -> Option<Score> {
        // A warp makes every later city late too, which the true violation counts again.
        let in_time = self.lateness(instance) * self.stops() as f64 <= Score::FEASIBLE_UP_TO / 2.0;
        (in_time && self.weight() <= instance.safe_capacity())
            .then(|| Score::new(self.profit - instance.rent() * self.trip.duration, 0.0))
    }
}
