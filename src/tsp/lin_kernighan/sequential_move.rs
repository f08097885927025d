//! The search for one improving move (Lin and Kernighan, 1973).
//!
//! Cutting the edge after the anchor city leaves a path with a loose end. Each step joins that end
//! to a neighbour and cuts the edge before the neighbour, which makes a new loose end.

use super::array_tour::{ArrayTour, Subpath, View};
use super::move_cost::MoveCost;
use crate::thief::Distances;
use crate::tsp::neighbours::Neighbours;

/// How many steps are tried at each of the first depths; deeper down only the best one is.
const BREADTH: [usize; 3] = [5, 3, 2];

/// Buffers that every search reuses.
#[derive(Clone, Debug, Default)]
pub(super) struct Workspace {
    /// The path from the loose end to the anchor, whose offset is a whole turn.
    path: Vec<Subpath>,
    /// The tour of the best move found.
    pub(super) best: Vec<Subpath>,
    /// An edge that no move may cut.
    pub(super) fixed_edge: Option<[u32; 2]>,
}

#[derive(Clone, Copy, Default)]
struct ChainStep {
    gain: f64,
    subpath: usize,
    joined_offset: u32,
    loose: u32,
    loose_offset: u32,
}

pub(super) struct SequentialMoveSearch<'a, C> {
    pub(super) cost: &'a mut C,
    pub(super) distances: &'a Distances,
    pub(super) neighbours: &'a Neighbours,
    pub(super) array: &'a ArrayTour,
    pub(super) space: &'a mut Workspace,
    pub(super) view: View,
    pub(super) anchor: u32,
    pub(super) max_depth: usize,
    /// The best gain so far; it starts at the least that counts.
    pub(super) gain: f64,
    /// The length that the best move saves.
    pub(super) shorter: f64,
    pub(super) steps: u64,
}

impl<C: MoveCost> SequentialMoveSearch<'_, C> {
    /// Returns whether a move was found.
    pub(super) fn run(&mut self) -> bool {
        let loose = self.city(1);
        let cut = self.distance(self.anchor, loose);
        self.space.best.clear();
        if self.is_fixed(self.anchor, loose) {
            return false;
        }
        self.set_path(&[Subpath {
            from: 1,
            to: self.array.len(),
        }]);
        if self.neighbours.is_symmetric() {
            self.deepen(0, loose, cut);
        }
        if !self.has_found() {
            self.exchange_segments(loose, cut);
        }
        self.has_found()
    }

    fn has_found(&self) -> bool {
        !self.space.best.is_empty()
    }

    #[inline]
    fn city(&self, offset: u32) -> u32 {
        self.array.city(self.view, offset)
    }

    #[inline(always)]
    fn distance(&self, from: u32, to: u32) -> f64 {
        self.distances.between(from as usize, to as usize)
    }

    #[inline]
    fn is_fixed(&self, a: u32, b: u32) -> bool {
        self.space
            .fixed_edge
            .is_some_and(|edge| edge == [a, b] || edge == [b, a])
    }

    fn set_path(&mut self, subpaths: &[Subpath]) {
        self.space.path.clear();
        self.space.path.extend_from_slice(subpaths);
    }

    /// Remembers the path if closing it gives the best tour so far.
    fn try_closing(&mut self, loose: u32, gain: f64) {
        self.steps += 1;
        let shorter = gain - self.distance(self.anchor, loose);
        if shorter <= self.gain {
            return;
        }
        let paths = self.array.paths(self.view, &self.space.path);
        let gain = self.cost.gain(paths, shorter, self.gain);
        if gain > self.gain {
            (self.gain, self.shorter) = (gain, shorter);
            self.space.best.clone_from(&self.space.path);
        }
    }

    fn deepen(&mut self, depth: usize, loose: u32, gain: f64) {
        let mut steps = [ChainStep::default(); BREADTH[0]];
        let breadth = BREADTH.get(depth).copied().unwrap_or(1);
        let count = self.best_steps(loose, gain, &mut steps[..breadth]);
        for step in &steps[..count] {
            let whole = self.space.path[step.subpath];
            self.space.path[step.subpath].from = step.joined_offset;
            self.space.path.insert(
                step.subpath,
                Subpath {
                    from: whole.from,
                    to: step.loose_offset,
                },
            );
            reverse(&mut self.space.path[..=step.subpath]);
            self.try_closing(step.loose, step.gain);
            if depth < self.max_depth {
                self.deepen(depth + 1, step.loose, step.gain);
            }
            if self.has_found() {
                return;
            }
            reverse(&mut self.space.path[..=step.subpath]);
            self.space.path.remove(step.subpath);
            self.space.path[step.subpath] = whole;
        }
    }

    /// Fills `steps` with the most promising ones, best first, and returns how many there are.
    #[inline]
    fn best_steps(&self, loose: u32, gain: f64, steps: &mut [ChainStep]) -> usize {
        let mut count = 0;
        for neighbour in self.neighbours.of(loose) {
            let left = gain - neighbour.distance;
            if left <= self.gain {
                break;
            }
            let offset = self.array.offset(self.view, neighbour.city);
            let Some(subpath) = self
                .space
                .path
                .iter()
                .position(|subpath| subpath.holds(offset))
            else {
                continue;
            };
            let Subpath { from, to } = self.space.path[subpath];
            // The edge before a subpath's first city was joined by this move, and stays.
            if offset == from {
                continue;
            }
            let loose_offset = if from < to { offset - 1 } else { offset + 1 };
            let next_loose = self.city(loose_offset);
            if next_loose == loose || self.is_fixed(next_loose, neighbour.city) {
                continue;
            }
            let gain = left + self.distance(next_loose, neighbour.city);
            let rank = steps[..count]
                .iter()
                .take_while(|step| step.gain >= gain)
                .count();
            if rank < steps.len() {
                count = steps.len().min(count + 1);
                steps.copy_within(rank..count - 1, rank + 1);
                steps[rank] = ChainStep {
                    gain,
                    subpath,
                    joined_offset: offset,
                    loose: next_loose,
                    loose_offset,
                };
            }
        }
        count
    }

    /// Or-opt for segments of any length, which no chain of reversals with positive gains reaches.
    /// Its first form reverses nothing, so it is also right on an asymmetric matrix.
    fn exchange_segments(&mut self, loose: u32, cut: f64) {
        let (neighbours, cities) = (self.neighbours, self.array.len());
        let symmetric = neighbours.is_symmetric();
        for first in neighbours
            .of(loose)
            .iter()
            .take_while(|first| first.distance < cut)
        {
            let end = self.array.offset(self.view, first.city);
            let after = self.city(end + 1);
            if end < 2 || self.is_fixed(first.city, after) {
                continue;
            }
            let gain = cut - first.distance + self.distance(first.city, after);
            let rest = Subpath {
                from: end + 1,
                to: cities,
            };
            for second in neighbours
                .of(after)
                .iter()
                .take_while(|second| second.distance < gain)
            {
                let inside = self.array.offset(self.view, second.city);
                let forms = [
                    (0 < inside && inside < end, inside + 1, end, 1),
                    (
                        1 < inside && inside < end && symmetric,
                        inside.wrapping_sub(1),
                        1,
                        end,
                    ),
                ];
                for (_, from, to, back) in forms.into_iter().filter(|form| form.0) {
                    self.set_path(&[
                        Subpath { from, to },
                        Subpath {
                            from: back,
                            to: inside,
                        },
                        rest,
                    ]);
                    let loose = self.city(from);
                    if self.is_fixed(second.city, loose) {
                        continue;
                    }
                    let gain = gain - second.distance + self.distance(second.city, loose);
                    self.try_closing(loose, gain);

                    if self.has_found() {
                        return;
                    }
                }
            }
        }
    }
}

#[inline]
fn reverse(subpaths: &mut [Subpath]) {
    subpaths.reverse();
    subpaths
        .iter_mut()
        .for_each(|subpath| *subpath = subpath.reversed());
}
