//! A tour with its packing, and what can be wrong with one.

use serde::{Deserialize, Serialize};

use super::{End, Instance};

/// A tour and the items picked on it. The default is empty, and no solution of any instance.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solution {
    /// The visited cities in order: home (0) first, every city that is not optional, and none twice.
    /// A return home is not listed.
    pub tour: Vec<u32>,
    /// For each item, whether it is picked.
    pub picked: Vec<bool>,
}

/// Why a tour and packing are no solution of an instance. Messages number from 1, as files do.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// The tour names a city that the instance lacks.
    #[error("city {} does not exist", u64::from(*.0) + 1)]
    UnknownCity(u32),
    /// The tour visits a city twice.
    #[error("city {} is visited twice", .0 + 1)]
    RepeatedCity(u32),
    /// The tour leaves out a city that is not optional.
    #[error("city {} is never visited", .0 + 1)]
    MissingCity(u32),
    /// The tour does not begin at home.
    #[error("the tour does not start at city 1")]
    StartsElsewhere,
    /// The packing is for another number of items.
    #[error("the packing covers {0} items, which is not the instance's number")]
    WrongItemCount(usize),
    /// The picked items and the initial load weigh more than the knapsack holds.
    #[error("the knapsack is overfull: the items weigh {0} and it holds {1}")]
    Overfull(f64, f64),
    /// The tour does not close with this city, which is the instance's end.
    #[error("the tour does not end at city {}", .0 + 1)]
    EndsElsewhere(u32),
    /// This item is picked in this city, which the tour skips.
    #[error("item {} is picked, but the tour skips its city, {}", .0 + 1, .1 + 1)]
    ItemInSkippedCity(u32, u32),
}

impl Solution {
    /// `tour` with nothing picked.
    pub fn empty_handed(instance: &Instance, tour: Vec<u32>) -> Self {
        Self {
            tour,
            picked: vec![false; instance.items().len()],
        }
    }

    /// The numbers of the picked items, in rising order.
    pub fn items(&self) -> impl Iterator<Item = u32> + '_ {
        (0..)
            .zip(&self.picked)
            .filter_map(|(item, &picked)| picked.then_some(item))
    }
}

impl Instance {
    /// Checks that `solution` leads from home through every required city to the end, visits no city
    /// twice, picks items only on its way, and fits the knapsack.
    /// Lateness or a missing arc is no flaw: it is the score's violation.
    pub fn check(&self, solution: &Solution) -> Result<(), Flaw> {
        let mut visited = vec![false; self.cities()];
        for &city in &solution.tour {
            let seen = visited
                .get_mut(city as usize)
                .ok_or(Flaw::UnknownCity(city))?;
            if std::mem::replace(seen, true) {
                return Err(Flaw::RepeatedCity(city));
            }
        }
        let is_skipped = |city: u32| !visited[city as usize];
        let mut cities = 0..self.cities() as u32;
        if let Some(city) = cities.find(|&city| is_skipped(city) && !self.is_optional(city)) {
            return Err(Flaw::MissingCity(city));
        }
        if solution.tour[0] != 0 {
            return Err(Flaw::StartsElsewhere);
        }
        if let End::City(end) = self.end()
            && solution.tour.last() != Some(&end)
        {
            return Err(Flaw::EndsElsewhere(end));
        }
        if solution.picked.len() != self.items().len() {
            return Err(Flaw::WrongItemCount(solution.picked.len()));
        }
        let city_of = |item: u32| self.items()[item as usize].city;
        if solution.tour.len() < self.cities()
            && let Some(item) = solution.items().find(|&item| is_skipped(city_of(item)))
        {
            return Err(Flaw::ItemInSkippedCity(item, city_of(item)));
        }
        let weights = solution
            .items()
            .map(|item| self.items()[item as usize].weight);
        let weight = self.initial_load() + compensated_sum(weights);
        if !self.fits(weight) {
            return Err(Flaw::Overfull(weight, self.capacity()));
        }
        Ok(())
    }
}

/// Kahan's summation. A plain sum of many decimals drifts by more than the tolerance of fitting.
fn compensated_sum(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, _) = values.fold((0.0, 0.0), |(sum, excess), value| {
        let next = sum + (value - excess);
        (next, (next - sum) - (value - excess))
    });
    sum
}
