//! Descent to a local optimum, then kick after kick (Martin, Otto and Felten, 1991).

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::array_tour::{ArrayTour, Subpath, View};
use super::greedy;
use super::kick::{Kick, KickSampler, Kind, exchanged_edges};
use super::move_cost::{Length, MoveCost};
use super::sequential_move::{SequentialMoveSearch, Workspace};
use crate::engine::Random;
use crate::thief::Distances;
use crate::thief::segment::Segment;
use crate::tsp::neighbours::Neighbours;

/// The most steps of a move.
const MAX_DEPTH: usize = 20;
/// What drawing a kick is charged, in steps of a move.
const STEPS_PER_KICK: u64 = 50;

pub(crate) struct KickResult {
    pub(crate) steps: u64,
    /// How much shorter the tour has become.
    pub(crate) gain: f64,
    pub(crate) changed: bool,
}

/// A kick that puts `segments` in the positions from `start` on, and saves the length `gain`.
pub(crate) struct Rearrangement<'a> {
    /// Positions count from home, in the direction in which this city follows it.
    pub(crate) second: u32,
    pub(crate) start: usize,
    pub(crate) segments: &'a [Segment],
    pub(crate) gain: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TourSearch {
    array: ArrayTour,
    /// Changes with the tour's set of edges, to tell a repair that only took the kick back.
    edge_hash: u64,
    /// The cities worth a look; the others have their don't-look bit set.
    active: VecDeque<u32>,
    is_active: Vec<bool>,
    kicks_left: u64,

    /// The most steps of a move.
    max_depth: usize,
    /// Gains below this are rounding.
    min_gain: f64,
    mean_edge: f64,
    kicks_without_gain: u64,
    /// How much longer the tour is than the shortest so far, which is kept aside while that is so.
    excess: f64,
    shortest: Option<Vec<u32>>,
    /// The ends of the edges that the last kick and its repair exchanged.
    #[serde(skip)]
    touched: Vec<u32>,
    #[serde(skip)]
    space: Workspace,
}

impl TourSearch {
    pub(crate) fn new(
        distances: &Distances,
        neighbours: &Neighbours,
        kicks: u64,
        random: &mut Random,
    ) -> Self {
        let mut tour = greedy::tour(distances, neighbours, random);
        let resting = Self::from_tour(distances, tour.clone(), MAX_DEPTH);
        random.shuffle(&mut tour);
        let kicks_left = if tour.len() < 4 { 0 } else { kicks };
        Self {
            is_active: vec![true; tour.len()],
            active: tour.into(),
            kicks_left,
            ..resting
        }
    }

    /// A search that only kicks, from a tour that is short already. It may skip cities, if no
    /// neighbour list names them.
    pub(crate) fn from_tour(distances: &Distances, tour: Vec<u32>, max_depth: usize) -> Self {
        let (cities, length) = (tour.len(), distances.tour_length(&tour));
        Self {
            array: ArrayTour::new(tour),
            edge_hash: 0,
            max_depth,
            active: VecDeque::new(),
            is_active: vec![false; distances.cities()],
            kicks_left: 0,
            min_gain: length * 1e-12,
            mean_edge: length / cities as f64,
            kicks_without_gain: 0,
            excess: 0.0,
            shortest: None,
            touched: Vec::new(),
            space: Workspace::default(),
        }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.active.is_empty() && self.kicks_left == 0
    }

    /// The shortest tour so far, from home.
    pub(crate) fn tour(&self) -> Vec<u32> {
        self.shortest.clone().unwrap_or_else(|| self.array.tour())
    }

    /// Goes on from another order of the same cities.
    pub(crate) fn set_tour(&mut self, tour: &[u32]) {
        self.array = ArrayTour::new(tour.to_vec());
    }

    pub(crate) fn deactivate_all(&mut self) {
        self.active.clear();
        self.is_active.fill(false);
    }

    /// Makes `cities` worth a look.
    pub(crate) fn activate(&mut self, cities: &[u32]) {
        let is_new = |&city: &u32| !std::mem::replace(&mut self.is_active[city as usize], true);
        self.active.extend(cities.iter().copied().filter(is_new));
    }

    /// Looks at one city, if any is worth a look. Returns how many steps that tried.
    pub(crate) fn descend(
        &mut self,
        distances: &Distances,
        neighbours: &Neighbours,
        cost: &mut impl MoveCost,
    ) -> Option<u64> {
        let city = self.active.pop_front()?;
        let (steps, _) = self.improve_at(city, distances, neighbours, cost);
        self.array.keep();
        self.touched.clear();
        Some(steps + 1)
    }

    /// Looks at one city, or makes one kick and repairs it. Returns how many steps that tried.
    pub(crate) fn work(
        &mut self,
        distances: &Distances,
        neighbours: &Neighbours,
        random: &mut Random,
    ) -> u64 {
        if let Some(steps) = self.descend(distances, neighbours, &mut Length) {
            return steps;
        }
        self.kicks_left = self.kicks_left.saturating_sub(1);
        let kind = if self.is_stalled() && random.chance(0.5) {
            Kind::WideBridge
        } else {
            Kind::DoubleBridge
        };
        let kick = self.kick_and_repair(distances, neighbours, (kind, &[]), &mut Length, random);
        let keep = self.accepts_kick(kick.gain, random);
        self.keep_or_undo(keep);
        kick.steps
    }

    /// The kick begins at a city of `area`, or anywhere if that is empty. [`Self::keep_or_undo`] has to follow.
    pub(crate) fn kick_and_repair(
        &mut self,
        distances: &Distances,
        neighbours: &Neighbours,
        (kind, area): (Kind, &[u32]),
        cost: &mut impl MoveCost,
        random: &mut Random,
    ) -> KickResult {
        let mut sampler = KickSampler {
            distances,
            neighbours,
            array: &self.array,
            area,
            random,
        };
        let kick = sampler.draw(kind);
        self.repair(distances, neighbours, kick, kind == Kind::Reversal, cost)
    }

    /// The same with a kick of the caller's. The repair may not take its first new edge back.
    pub(crate) fn rearrange_and_repair(
        &mut self,
        distances: &Distances,
        neighbours: &Neighbours,
        kick: Rearrangement<'_>,
        cost: &mut impl MoveCost,
    ) -> KickResult {
        let Rearrangement {
            second,
            start,
            segments,
            gain,
        } = kick;
        let ahead = self.array.view_from(0, false);
        let mut view = self.array.view_from(0, self.array.city(ahead, 1) != second);
        view = self
            .array
            .view_from(self.array.city(view, start as u32 - 1), view.backwards);
        let offset = |position: usize| (position + 1 - start) as u32;
        let mut subpaths = Vec::from_iter(segments.iter().map(|segment| Subpath {
            from: offset(segment.first),
            to: offset(segment.last),
        }));
        let from = subpaths
            .iter()
            .map(|path| path.from.max(path.to) + 1)
            .max()
            .unwrap_or(1);
        subpaths.push(Subpath {
            from,
            to: self.array.len(),
        });
        self.repair(
            distances,
            neighbours,
            Kick {
                view,
                subpaths,
                gain,
            },
            true,
            cost,
        )
    }

    fn repair(
        &mut self,
        distances: &Distances,
        neighbours: &Neighbours,
        kick: Kick,
        keeps_edge: bool,
        cost: &mut impl MoveCost,
    ) -> KickResult {
        let before = self.edge_hash;
        self.touched.clear();
        let Kick {
            view,
            subpaths,
            mut gain,
        } = kick;
        let mut joined = exchanged_edges(&subpaths)
            .map(|[_, (from, to)]| [from, to].map(|offset| self.array.city(view, offset)));
        self.space.fixed_edge = joined.next().filter(|_| keeps_edge);
        cost.make(self.array.paths(view, &subpaths), gain);
        self.make(view, &subpaths);
        let mut steps = STEPS_PER_KICK;
        while let Some(city) = self.active.pop_front() {
            let (tried, gained) = self.improve_at(city, distances, neighbours, cost);
            (steps, gain) = (steps + tried, gain + gained);
        }
        self.space.fixed_edge = None;
        KickResult {
            steps,
            gain,
            changed: self.edge_hash != before,
        }
    }

    /// The tour as a cyclic array, home's index in it, and the cities whose edges the last kick and
    /// its repair may have changed.
    pub(crate) fn changes(&self) -> (&[u32], usize, &[u32]) {
        let home = self.array.view_from(0, false).origin as usize;
        (self.array.order(), home, &self.touched)
    }

    /// Keeps the last kick with its repair, or takes it back.
    pub(crate) fn keep_or_undo(&mut self, keep: bool) {
        if keep {
            self.array.keep()
        } else {
            self.array.undo()
        }
    }

    fn is_stalled(&self) -> bool {
        self.kicks_without_gain > u64::from(self.array.len())
    }

    /// Whether to keep a kick. A search that has long gained nothing may take a longer tour, to leave its local optimum.
    fn accepts_kick(&mut self, gain: f64, random: &mut Random) -> bool {
        self.kicks_without_gain += 1;
        let allowance = if self.is_stalled() {
            self.mean_edge * random.unit()
        } else {
            self.min_gain
        };
        if gain < -allowance {
            return false;
        }
        let lengthens = gain < -self.min_gain;
        if lengthens && self.shortest.is_none() {
            let mut before = self.array.clone();
            before.undo();
            self.shortest = Some(before.tour());
        }
        if lengthens && self.excess > self.mean_edge {
            self.kicks_without_gain = u64::from(self.array.len()) * 7 / 8;
        }
        self.excess -= gain;
        if self.excess < -self.min_gain {
            (self.excess, self.shortest, self.kicks_without_gain) = (0.0, None, 0);
        }
        true
    }

    /// Makes one improving move at `city`, if there is one. Returns the steps tried and the gain.
    fn improve_at(
        &mut self,
        city: u32,
        distances: &Distances,
        neighbours: &Neighbours,
        cost: &mut impl MoveCost,
    ) -> (u64, f64) {
        self.is_active[city as usize] = false;
        let mut steps = 0;
        for backwards in [false, true]
            .into_iter()
            .take(if neighbours.is_symmetric() { 2 } else { 1 })
        {
            let view = self.array.view_from(city, backwards);
            let (array, space, gain) = (&self.array, &mut self.space, self.min_gain);
            let mut search = SequentialMoveSearch {
                cost,
                shorter: 0.0,
                distances,
                neighbours,
                array,
                space,
                view,
                anchor: city,
                max_depth: self.max_depth,
                gain,
                steps,
            };
            let (found, gain) = (search.run(), search.shorter);
            steps = search.steps;
            if found {
                let subpaths = std::mem::take(&mut self.space.best);
                cost.make(self.array.paths(view, &subpaths), gain);
                self.make(view, &subpaths);
                self.space.best = subpaths;
                return (steps, gain);
            }
        }
        (steps, 0.0)
    }

    fn make(&mut self, view: View, subpaths: &[Subpath]) {
        for offset in subpaths
            .iter()
            .flat_map(|subpath| [subpath.from, subpath.to])
        {
            let city = self.array.city(view, offset);
            self.touched.push(city);
            if !std::mem::replace(&mut self.is_active[city as usize], true) {
                self.active.push_back(city);
            }
        }
        let scrambled = |offset: u32| {
            (u64::from(self.array.city(view, offset)) + 1)
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
                .rotate_left(29)
        };
        let edge = |from: u32, to: u32| scrambled(from).wrapping_mul(scrambled(to));
        self.edge_hash ^= exchanged_edges(subpaths)
            .flatten()
            .fold(0, |hash, (from, to)| hash ^ edge(from, to));
        self.array.rearrange(view, subpaths);
    }
}
