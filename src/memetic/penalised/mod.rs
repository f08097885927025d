//! The penalised evaluator: move deltas for a search that may break the limits on its way.
//!
//! The *energy* of a [`PenalisedSolution`] is what that search minimises: rent less profit, plus
//! [`Penalties`] for lateness and overweight. Lateness is time warp (Nagata, Bräysy and Dullaert,
//! 2010), and the capacity is relaxed by an augmented Lagrangian. A [`Move`] is evaluated without
//! being made. A *price* is a marginal cost: the energy of one more unit of time or weight.

mod apply;
mod delta;
mod items;
mod moves;
mod penalties;
mod speed;
#[cfg(test)]
mod tests;
mod timing;

use serde::{Deserialize, Serialize};

pub(crate) use self::items::{ItemTotals, ItemsByRatio, RATIO_CLASSES};
pub(crate) use self::moves::{Move, PackingChange};
pub(crate) use self::penalties::Penalties;
pub(crate) use self::speed::Speed;
use self::timing::Timing;
use super::route::{Leg, Route};
use crate::engine::Score;
use crate::thief::{Instance, Solution};

/// A solution laid out along its tour.
///
/// Arrays "by position" have an entry for each stop and one more for the return home.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PenalisedSolution {
    /// By position.
    pub(crate) city: Vec<u32>,
    /// By city.
    pub(crate) position: Vec<u32>,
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
    /// By position: the energy that one more unit of time on the leg has cost of late.
    pub(crate) time_price: Vec<f64>,
    /// By position: the energy of carrying one more unit of weight home, at the last refresh.
    pub(crate) weight_price: Vec<f64>,
    pub(crate) penalties: Penalties,
    pub(crate) speed: Speed,
    /// None if the thief can neither wait nor be late.
    timing: Option<Timing>,
    #[serde(skip)]
    scratch: (Vec<u32>, Vec<f64>),
}

impl PenalisedSolution {
    pub(crate) fn new(
        instance: &Instance,
        solution: &Solution,
        penalties: Penalties,
        symmetric: bool,
    ) -> Self {
        let city: Vec<u32> = Route::new(instance, &solution.tour).stops().collect();
        let mut position = vec![0; instance.cities()];
        for (index, &city) in (0..).zip(&solution.tour) {
            position[city as usize] = index;
        }
        let back_legs = city
            .windows(2)
            .map(|pair| instance.distance(pair[1], pair[0]));
        let by_position = vec![0.0; city.len()];
        let mut current = Self {
            leg: instance.legs(&solution.tour).chain([0.0]).collect(),
            back_leg: if symmetric {
                Vec::new()
            } else {
                back_legs.chain([0.0]).collect()
            },
            position,
            picked: Vec::new(),
            totals: Vec::new(),
            load: by_position.clone(),
            pace: by_position.clone(),
            time_price: vec![penalties.time.travel; city.len()],
            weight_price: by_position,
            penalties,
            speed: Speed::of(instance),
            timing: (instance.has_windows() || instance.has_missing_arcs())
                .then(|| Timing::new(instance)),
            scratch: Default::default(),
            city,
        };
        current.set_packing(instance, solution.picked.clone());
        current
    }

    /// How many cities there are, which is also the position of the return home.
    #[inline]
    pub(crate) fn stops(&self) -> usize {
        self.position.len()
    }

    /// The leg that leaves `position`.
    #[inline]
    pub(crate) fn leg_from(&self, instance: &Instance, position: usize) -> Leg {
        Leg::new::<true>(instance, self.city[position], self.city[position + 1])
    }

    #[inline]
    pub(crate) fn weight(&self) -> f64 {
        self.load[self.stops()]
    }

    /// The total time warp.
    #[inline]
    pub(crate) fn lateness(&self) -> f64 {
        self.timing.as_ref().map_or(0.0, |timing| timing.total.warp)
    }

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

    pub(crate) fn set_packing(&mut self, instance: &Instance, picked: Vec<bool>) {
        self.totals = (0..self.stops() as u32)
            .map(|city| ItemTotals::picked_in(instance, city, &picked))
            .collect();
        self.picked = picked;
        self.refresh(instance, 0.0);
    }

    /// Computes everything afresh, as changed penalties require. Each leg's time price moves the
    /// share `learning` of the way to its present value.
    pub(crate) fn refresh(&mut self, instance: &Instance, learning: f64) {
        let stops = self.stops();
        self.reload(0, stops);
        self.load[stops] = self.load[stops - 1];
        self.speed.fill_paces(&self.load, &mut self.pace);
        if instance.has_service() {
            self.retime::<true>(instance, learning);
        } else {
            self.retime::<false>(instance, learning);
        }
        let mut price = 0.0;
        for position in (0..stops).rev() {
            let pace = self.pace[position];
            let cost = self.time_price[position] * self.leg[position] * pace;
            price += self.speed.weight_price(cost, pace);
            self.weight_price[position] = price;
        }
    }

    /// Sums the loads of the positions `start..end` again.
    fn reload(&mut self, start: usize, end: usize) {
        let mut load = if start == 0 {
            0.0
        } else {
            self.load[start - 1]
        };
        for (slot, &city) in self.load[start..end].iter_mut().zip(&self.city[start..end]) {
            load += self.totals[city as usize].weight;
            *slot = load;
        }
    }

    pub(crate) fn travel_time(&self) -> f64 {
        self.time_on_legs_below(f64::INFINITY)
    }

    /// The travel time as a scale for temperatures. One forbidden arc would drown all other legs.
    pub(crate) fn ordinary_travel_time(&self, instance: &Instance) -> f64 {
        self.time_on_legs_below(instance.prohibitive_distance())
    }

    fn time_on_legs_below(&self, distance: f64) -> f64 {
        let legs = self.leg.iter().zip(&self.pace);
        if distance == f64::INFINITY {
            return legs.map(|(leg, pace)| leg * pace).sum();
        }
        legs.filter(|(leg, _)| **leg < distance)
            .map(|(leg, pace)| leg * pace)
            .sum()
    }

    fn profit(&self) -> f64 {
        self.totals.iter().map(|totals| totals.profit).sum()
    }

    pub(crate) fn energy(&self) -> f64 {
        let time = self.timing.as_ref().map_or_else(
            || self.penalties.time.travel * self.travel_time(),
            |timing| timing.total.cost,
        );
        time + self.penalties.for_weight(self.weight()) - self.profit()
    }

    /// The true score, if the solution keeps every limit. It must be freshly refreshed.
    pub(crate) fn feasible_score(&self, instance: &Instance) -> Option<Score> {
        // A warp makes every later city late too, which the true violation counts again.
        let in_time = self.lateness() * self.stops() as f64 <= Score::FEASIBLE_UP_TO / 2.0;
        (in_time && self.weight() <= instance.safe_capacity()).then(|| {
            let time = self.timing.as_ref().map_or_else(
                || self.travel_time() + instance.total_service(),
                Timing::end,
            );
            Score::new(self.profit() - instance.rent() * time, 0.0)
        })
    }
}
