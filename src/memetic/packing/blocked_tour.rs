//! The surrogate of a tour that changes move by move, in about √n steps a move. The tour is kept in
//! blocks, and only those that a move touches are passed city by city.

use serde::{Deserialize, Serialize};

use super::blocks::{CityBlocks, Prediction};
use super::policy_pack;
use super::priced_pack::{self, PackedTour};
use super::surrogate::{Pickup, Surrogate};
use crate::engine::Turn;
use crate::memetic::SearchData;
use crate::memetic::penalised::Speed;
use crate::memetic::route::END;
use crate::thief::Solution;

/// The surrogate keeps a tour of n cities in this multiple of √n blocks.
const BLOCKS_PER_ROOT: f64 = 2.0;
/// All blocks are made anew once there are this many times as many as planned.
const MAX_FRAGMENTATION: f64 = 1.6;

const LOOSE: u32 = u32::MAX;

/// What a good packing says of its tour.
pub(crate) struct Profile {
    /// By city: its share of the trip's time, weight and price. A block must hold little of each.
    pub(crate) shares: Vec<f32>,
    /// The rent of a leg of mean duration.
    pub(crate) leg_energy: f64,
}

impl Profile {
    pub(crate) fn of(data: SearchData<'_>, packed: &PackedTour) -> Self {
        let (instance, tour) = (data.instance, &packed.solution.tour);
        let (speed, mut load) = (Speed::of(instance), 0.0);
        let pickups = policy_pack::pickups(data, tour);
        let visit = |pickup: &Pickup| {
            let weight = instance.weight_in(pickup.place, &packed.solution.picked);
            load += weight;
            let pace = speed.pace(load);
            let cost = instance.rent() * pickup.leg * pace;
            [cost, weight * pace, speed.weight_price(cost, pace)]
        };
        let visits = Vec::from_iter(pickups.iter().map(visit));
        let sums = [0, 1, 2].map(|field| visits.iter().map(|visit| visit[field]).sum::<f64>());
        let mut shares = vec![0.0; instance.cities()];
        for (&city, visit) in tour.iter().zip(&visits) {
            let parts = [0, 1, 2].map(|field| visit[field] / sums[field].max(f64::MIN_POSITIVE));
            shares[city as usize] =
                ((parts.iter().sum::<f64>() + 2.0 / tour.len() as f64) / 5.0) as f32;
        }
        Self {
            shares,
            leg_energy: sums[0] / tour.len() as f64,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct BlockedTour {
    blocks: CityBlocks,
    /// By city. Home is in no block.
    block_of: Vec<u32>,
    shares: Vec<f32>,
    planned_blocks: f64,
    surrogate: Surrogate,
    /// The predicted objective.
    pub(crate) value: f64,
    pub(crate) leg_energy: f64,
    #[serde(skip)]
    pickups: Vec<Pickup>,
    /// By block.
    #[serde(skip)]
    is_touched: Vec<bool>,
}

/// A tour as a cyclic array of cities. It keeps all edges but those at touched cities.
#[derive(Clone, Copy)]
pub(crate) struct ChangedTour<'a> {
    pub(crate) cities: &'a [u32],
    /// The index of home.
    pub(crate) home: usize,
    pub(crate) touched: &'a [u32],
}

impl BlockedTour {
    /// The distances are symmetric.
    pub(crate) fn new(
        data: SearchData<'_>,
        packed: &PackedTour,
        turn: &mut Turn<'_, Solution>,
    ) -> Self {
        let (profile, tour) = (Profile::of(data, packed), &packed.solution.tour);
        let mut blocked = Self {
            blocks: CityBlocks::new(data.instance.cities()),
            block_of: vec![LOOSE; data.instance.cities()],
            shares: profile.shares,
            planned_blocks: BLOCKS_PER_ROOT * (tour.len() as f64).sqrt(),
            surrogate: Surrogate::default(),
            value: 0.0,
            leg_energy: profile.leg_energy,
            pickups: Vec::new(),
            is_touched: Vec::new(),
        };
        let whole = ChangedTour {
            cities: tour,
            home: 0,
            touched: &[],
        };
        blocked.surrogate.work += 3 * tour.len() as u64;
        blocked.list_pickups(data, whole);
        blocked.regroup(
            data,
            whole,
            Prediction {
                value: 0.0,
                reversed: false,
            },
            turn,
        );
        blocked
    }

    /// Takes `changed` for its tour if that is worth more than `least`, and returns whether it did.
    pub(crate) fn accepts(
        &mut self,
        data: SearchData<'_>,
        changed: ChangedTour<'_>,
        least: f64,
        turn: &mut Turn<'_, Solution>,
    ) -> bool {
        self.list_pickups(data, changed);
        let prediction = self.predict(data, turn);
        if prediction.value <= least {
            return false;
        }
        for &city in changed.touched {
            let block = self.block_of[city as usize];
            if block != LOOSE && !std::mem::replace(&mut self.is_touched[block as usize], true) {
                self.blocks.remove(block);
            }
        }
        self.is_touched.fill(false);
        // Regrouping leaves small blocks behind, so now and then all are made anew.
        if self.blocks.len() as f64 > MAX_FRAGMENTATION * self.planned_blocks {
            (self.blocks, self.surrogate) =
                (CityBlocks::new(self.block_of.len()), Surrogate::default());
            self.block_of.fill(LOOSE);
            self.list_pickups(data, changed);
        }
        self.regroup(data, changed, prediction, turn);
        true
    }

    fn predict(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>) -> Prediction {
        (self.blocks).predict(data, &mut self.surrogate, &mut self.pickups, turn)
    }

    fn list_pickups(&mut self, data: SearchData<'_>, changed: ChangedTour<'_>) {
        self.is_touched.resize(self.blocks.capacity(), false);
        for &city in changed.touched {
            if let Some(mark) = self
                .is_touched
                .get_mut(self.block_of[city as usize] as usize)
            {
                *mark = true;
            }
        }
        self.pickups.clear();
        let (mut previous, mut steps) = (0, 0);
        let (before, after) = changed.cities.split_at(changed.home);
        while steps < changed.cities.len() {
            let city = *after
                .get(steps)
                .unwrap_or_else(|| &before[steps - after.len()]);
            let (number, distance) = (
                self.block_of[city as usize],
                data.instance.distance(previous, city),
            );
            if self.is_touched.get(number as usize) == Some(&false) {
                let block = self.blocks.get(number);
                let entry = usize::from(block.ends[0] != city);
                (previous, steps) = (block.ends[1 - entry], steps + block.cities as usize);
                self.blocks
                    .append(&mut self.pickups, distance, number, entry);
            } else {
                if let Some(last) = self.pickups.last_mut() {
                    last.leg += distance;
                }
                self.pickups.push(Pickup {
                    place: city,
                    leg: 0.0,
                });
                (previous, steps) = (city, steps + 1);
            }
        }
        if let Some(last) = self.pickups.last_mut() {
            last.leg += data.instance.distance(previous, END);
        }
        self.is_touched.fill(false);
        self.surrogate.work += self.pickups.len() as u64 / 2;
    }

    /// Makes blocks of the cities among the pickups, and predicts again, since blocks shift the value a little.
    fn regroup(
        &mut self,
        data: SearchData<'_>,
        changed: ChangedTour<'_>,
        prediction: Prediction,
        turn: &mut Turn<'_, Solution>,
    ) {
        let (pickups, planned) = (std::mem::take(&mut self.pickups), self.planned_blocks);
        let is_city = |pickup: &Pickup| (pickup.place as usize) < self.shares.len();
        for run in pickups[1..]
            .split(|pickup| !is_city(pickup))
            .filter(|run| !run.is_empty())
        {
            let path = Vec::from_iter(run.iter().map(|pickup| pickup.place));
            for part in equal_parts(&path, &self.shares, planned) {
                let block = self.blocks.add(data, part);
                part.iter()
                    .for_each(|&city| self.block_of[city as usize] = block);
                self.surrogate.work += 8 + 2 * part.len() as u64;
            }
        }
        self.pickups = pickups;
        self.list_pickups(
            data,
            ChangedTour {
                touched: &[],
                ..changed
            },
        );
        let fitted = self
            .blocks
            .follow(data, &mut self.surrogate, &self.pickups, prediction);
        self.value = fitted.unwrap_or_else(|| self.predict(data, turn).value);
    }

    /// Packs the present tour, in its better direction.
    pub(crate) fn pack(
        &mut self,
        data: SearchData<'_>,
        mut tour: Vec<u32>,
        turn: &mut Turn<'_, Solution>,
    ) -> PackedTour {
        let whole = ChangedTour {
            cities: &tour,
            home: 0,
            touched: &[],
        };
        self.list_pickups(data, whole);
        let reversed = self.predict(data, turn).reversed;
        self.blocks
            .fit(data, &mut self.surrogate, &self.pickups, reversed);
        if reversed {
            tour[1..].reverse();
        }
        priced_pack::pack_by(data, tour, &mut self.surrogate, turn)
    }
}

/// Cuts `path` into parts of equal share, at `per_trip` parts for a share of 1.
pub(crate) fn equal_parts<'a>(path: &'a [u32], shares: &[f32], per_trip: f64) -> Vec<&'a [u32]> {
    let share = |city: &u32| f64::from(shares[*city as usize]);
    let total: f64 = path.iter().map(share).sum();
    let each = total / (total * per_trip).round().max(1.0);
    let (mut parts, mut start, mut sum) = (Vec::new(), 0, 0.0);
    for (index, city) in path.iter().enumerate() {
        sum += share(city);
        if sum >= each || index + 1 == path.len() {
            parts.push(&path[start..=index]);
            (start, sum) = (index + 1, sum % each);
        }
    }
    parts
}
