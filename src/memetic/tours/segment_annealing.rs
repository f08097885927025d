//! Annealing of a tour's overall shape, on a coarser problem (after Walshaw's multilevel method, 2002).
//!
//! The tour is cut into a few hundred segments: at its long edges, and where two far-apart parts of it
//! run side by side and can be reconnected cheaply. Moves reconnect the segments' ends, and the
//! surrogate evaluates them with each segment's items pooled. Every state is a real tour.

use serde::{Deserialize, Serialize};

use super::segment_cuts::cuts;
use crate::engine::{Random, Turn};
use crate::memetic::SearchData;
use crate::memetic::annealing::Cooling;
use crate::memetic::packing::blocked_tour::Profile;
use crate::memetic::packing::blocks::CityBlocks;
use crate::memetic::packing::priced_pack::{self, PackedTour};
use crate::memetic::packing::surrogate::{Pickup, Surrogate};
use crate::thief::segment::Segment;
use crate::thief::{Instance, Solution};

/// The ends that are tried for joining the subtours of a move of segments.
const JOINING_DRAWS: usize = 12;
/// The last temperature of a run on segments, as a share of the first.
const FINAL_SEGMENT_TEMPERATURE: f64 = 0.1;
/// A move of segments is always evaluated if it adds at most the temperature and this many mean legs.
const SEGMENT_ALLOWANCE: f64 = 4.0;

const NEIGHBOURS: usize = 6;

/// Segment `s` has the ends `2s` and `2s + 1`. Segment 0 is home alone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SegmentAnnealing {
    tour: Vec<u32>,
    /// By end: its position in `tour`.
    positions: Vec<u32>,
    /// By end: the end that the tour joins it to.
    mates: Vec<u32>,
    neighbours: Vec<[u32; NEIGHBOURS]>,
    blocks: CityBlocks,
    surrogate: Surrogate,
    value: f64,
    /// The best value so far, with its mates.
    best: (f64, Vec<u32>),
    mean_leg: f64,
    leg_energy: f64,
    cooling: Cooling,
    began_at: u64,
    #[serde(skip)]
    pickups: Vec<Pickup>,
    /// By segment: whether the last walk from home met it.
    #[serde(skip)]
    is_met: Vec<bool>,
}

impl SegmentAnnealing {
    /// The distances are symmetric. The temperature is in rents of a segment of mean duration.
    pub(crate) fn new(
        data: SearchData<'_>,
        start: &PackedTour,
        count: usize,
        cooling: Cooling,
        turn: &mut Turn<'_, Solution>,
    ) -> Self {
        let (instance, tour, began_at) = (
            data.instance,
            start.solution.tour.clone(),
            turn.evaluations(),
        );
        let Profile { shares, leg_energy } = Profile::of(data, start);
        let mut blocks = CityBlocks::new(instance.cities());
        let cuts = cuts(data, &tour, &shares, count, turn.random());
        let ends = cuts[1..].iter().copied().chain([tour.len() as u32]);
        let positions = Vec::from_iter(
            cuts.iter()
                .zip(ends)
                .flat_map(|(&first, end)| [first, end - 1]),
        );
        for ends in positions.chunks(2) {
            blocks.add(data, &tour[ends[0] as usize..=ends[1] as usize]);
        }
        let ends = positions.len() as u32;
        let city = |end: u32| tour[positions[end as usize] as usize];
        let nearest = |end: u32| {
            let others = (0..ends).filter(|other| other / 2 != end / 2);
            let mut others = Vec::from_iter(
                others.map(|other| (instance.distance(city(end), city(other)), other)),
            );
            let order = |a: &(f64, u32), b: &(f64, u32)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
            if others.len() > NEIGHBOURS {
                others.select_nth_unstable_by(NEIGHBOURS, order);
                others.truncate(NEIGHBOURS);
            }
            others.sort_unstable_by(order);
            std::array::from_fn(|rank| others[rank % others.len()].1)
        };
        let mates = Vec::from_iter(
            (0..ends).map(|end| (end + if end % 2 == 1 { 1 } else { ends - 1 }) % ends),
        );
        turn.charge(2 * tour.len() as u64 + u64::from(ends * ends) / 12);
        let mut run = Self {
            neighbours: (0..ends).map(nearest).collect(),
            mean_leg: instance.distances().tour_length(&tour) / tour.len() as f64,
            best: (f64::NEG_INFINITY, mates.clone()),
            value: f64::NEG_INFINITY,
            tour,
            positions,
            mates,
            blocks,
            surrogate: Surrogate::default(),
            leg_energy,
            cooling,
            began_at,
            pickups: Vec::new(),
            is_met: Vec::new(),
        };
        run.walk(instance);
        run.value = run
            .blocks
            .fit(data, &mut run.surrogate, &run.pickups, false);
        run.best.0 = run.value;
        run
    }

    #[inline(always)]
    fn distance(&self, instance: &Instance, a: u32, b: u32) -> f64 {
        let [a, b] = [a, b].map(|end| self.blocks.get(end / 2).ends[end as usize % 2]);
        instance.distance(a, b)
    }

    /// Lists the pickups from home, and returns whether they are all.
    fn walk(&mut self, instance: &Instance) -> bool {
        self.pickups.clear();
        self.is_met.clear();
        self.is_met.resize(self.mates.len() / 2, false);
        let (mut entry, mut distance) = (0, 0.0);
        loop {
            self.is_met[entry as usize / 2] = true;
            self.blocks
                .append(&mut self.pickups, distance, entry / 2, entry as usize % 2);
            let next = self.mates[entry as usize ^ 1];
            (entry, distance) = (next, self.distance(instance, entry ^ 1, next));
            if entry == 0 {
                let last = self.pickups.len() - 1;
                self.pickups[last].leg += distance;
                return self.pickups.len() == self.is_met.len();
            }
        }
    }

    /// Replaces the edges at `a` and `b` by one between them and one between their mates. Notes
    /// the old edges in `undo`.
    fn exchange(&mut self, a: u32, b: u32, undo: &mut Vec<[u32; 2]>) {
        let [mate_a, mate_b] = [a, b].map(|end| self.mates[end as usize]);
        undo.extend([[a, mate_a], [b, mate_b]]);
        for [a, b] in [[a, b], [mate_a, mate_b]] {
            (self.mates[a as usize], self.mates[b as usize]) = (b, a);
        }
    }

    /// The length that [`Self::exchange`] would add.
    fn added_length(&self, instance: &Instance, a: u32, b: u32) -> f64 {
        let [mate_a, mate_b] = [a, b].map(|end| self.mates[end as usize]);
        if mate_a == b {
            return f64::INFINITY;
        }
        let length = |a, b| self.distance(instance, a, b);
        length(a, b) + length(mate_a, mate_b) - length(a, mate_a) - length(b, mate_b)
    }

    fn near(&self, end: u32, random: &mut Random) -> u32 {
        self.neighbours[end as usize][random.below(NEIGHBOURS).min(random.below(NEIGHBOURS))]
    }

    /// A random chain of exchanges, and one more if that splits the tour. Returns whether it leaves
    /// one tour, longer by less than `allowance`.
    fn propose(
        &mut self,
        data: SearchData<'_>,
        allowance: f64,
        undo: &mut Vec<[u32; 2]>,
        turn: &mut Turn<'_, Solution>,
    ) -> bool {
        let instance = data.instance;
        let (mut loose, mut added) = (turn.random().below(self.mates.len()) as u32, 0.0);
        for depth in 0.. {
            let other = self.near(loose, turn.random());
            added += self.added_length(instance, loose, other);
            if depth == 3 || added.is_infinite() || undo.iter().any(|edge| edge.contains(&other)) {
                return false;
            }
            let next = self.mates[other as usize];
            self.exchange(loose, other, undo);
            if added < allowance {
                break;
            }
            loose = next;
        }
        turn.charge(self.mates.len() as u64 / 64);
        if self.walk(instance) {
            return true;
        }
        let inside = 2 * self.pickups.len() < self.is_met.len();
        let smaller = Vec::from_iter(
            (0..self.mates.len() as u32).filter(|&end| self.is_met[end as usize / 2] == inside),
        );
        let mut cheapest = (allowance - added, None);
        for _ in 0..smaller.len().min(JOINING_DRAWS) {
            let end = smaller[turn.random().below(smaller.len())];
            for &other in &self.neighbours[end as usize][..3] {
                let undoes = undo
                    .iter()
                    .any(|edge| edge.contains(&end) && edge.contains(&other));
                if self.is_met[other as usize / 2] != inside && !undoes {
                    let length = self.added_length(instance, end, other);
                    if length < cheapest.0 {
                        cheapest = (length, Some((end, other)));
                    }
                }
            }
        }
        turn.charge(4 + self.mates.len() as u64 / 64);
        cheapest.1.is_some_and(|(end, other)| {
            self.exchange(end, other, undo);
            self.walk(instance)
        })
    }

    fn accepts(&mut self, data: SearchData<'_>, least: f64, turn: &mut Turn<'_, Solution>) -> bool {
        let prediction = self
            .blocks
            .predict(data, &mut self.surrogate, &mut self.pickups, turn);
        if prediction.value <= least {
            return false;
        }
        let fitted = self
            .blocks
            .follow(data, &mut self.surrogate, &self.pickups, prediction);
        self.value = fitted.unwrap_or(prediction.value);
        if self.value > self.best.0 {
            self.best = (self.value, self.mates.clone());
        }
        true
    }

    /// Works while the turn lasts. Returns the best tour once the run is over.
    pub(crate) fn advance(
        &mut self,
        data: SearchData<'_>,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<PackedTour> {
        let mut undo = Vec::new();
        let legs_per_segment = 2.0 * self.tour.len() as f64 / self.mates.len() as f64;
        let first = self.cooling.initial_temperature * legs_per_segment;
        while turn.spend() {
            let elapsed = self
                .cooling
                .elapsed(turn.evaluations() - self.began_at, turn);
            if elapsed >= 1.0 {
                return Some(self.pack_best(data, turn));
            }
            let temperature = first * libm::pow(FINAL_SEGMENT_TEMPERATURE, elapsed);
            // Reading the clock costs as much as a proposal, so it is read for several.
            for _ in 0..8 {
                // A heavy tail, since now and then a long jump pays.
                let allowance = self.mean_leg * (SEGMENT_ALLOWANCE + temperature)
                    / (1.0 - turn.random().unit());
                undo.clear();
                let kept = self.propose(data, allowance, &mut undo, turn) && {
                    let loss =
                        self.leg_energy * temperature * libm::log(1.0 - turn.random().unit());
                    self.accepts(data, self.value + loss, turn)
                };
                for &[a, b] in undo.iter().rev().filter(|_| !kept) {
                    (self.mates[a as usize], self.mates[b as usize]) = (b, a);
                }
            }
            turn.charge(11);
        }
        None
    }

    fn pack_best(&mut self, data: SearchData<'_>, turn: &mut Turn<'_, Solution>) -> PackedTour {
        self.mates = std::mem::take(&mut self.best.1);
        self.walk(data.instance);
        let [ahead, back] = [false, true].map(|reversed| {
            self.blocks
                .fit(data, &mut self.surrogate, &self.pickups, reversed)
        });
        let (mates, reversed) = (&self.mates, back > ahead);
        if !reversed {
            self.blocks
                .fit(data, &mut self.surrogate, &self.pickups, false);
        }
        let (mut tour, mut entry) = (vec![0], mates[usize::from(!reversed)] as usize);
        while entry > 1 {
            let segment = Segment::new(
                self.positions[entry] as usize,
                self.positions[entry ^ 1] as usize,
            );
            tour.extend((0..segment.len()).map(|steps| self.tour[segment.at(steps)]));
            entry = mates[entry ^ 1] as usize;
        }
        priced_pack::pack_by(data, tour, &mut self.surrogate, turn)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memetic::testing::{plane_instance, with_turn};
    use crate::thief::{Distances, Parts, Rounding};

    #[test]
    fn it_turns_the_tour_so_that_the_items_are_carried_least() {
        // A loop out along one row and back along another. Only the first cities out hold items.
        let parts = plane_instance(&mut Random::new(1), 200, false, 0.2)
            .parts()
            .clone();
        let point = |city: u32| {
            [
                10.0 * f64::from(city.min(199 - city)),
                10.0 * f64::from(city / 100),
            ]
        };
        let (points, rounding) = ((0..200).map(point).collect(), Rounding::Nearest);
        let items = parts
            .items
            .iter()
            .copied()
            .filter(|item| item.city < 40)
            .collect();
        let distances = Distances::Plane { points, rounding };
        with_turn(
            Instance::new(Parts {
                distances,
                items,
                rent: 0.3,
                ..parts
            }),
            |data, turn| {
                let start = priced_pack::pack(data, (0..200).collect(), turn);
                let cooling = Cooling {
                    initial_temperature: 0.1,
                    evaluations: 50_000,
                    span: (0.0, 1.0),
                };
                let found = SegmentAnnealing::new(data, &start, 30, cooling, turn)
                    .advance(data, turn)
                    .unwrap();
                assert_eq!(data.instance.check(&found.solution), Ok(()));
                assert!(found.score.beats(start.score));
                assert!(
                    found.solution.tour[..100]
                        .iter()
                        .filter(|&&city| city < 40)
                        .count()
                        < 10
                );
            },
        );
    }
}
