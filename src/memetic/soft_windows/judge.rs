//! Lets a layout judge and follow the moves of Lin-Kernighan, which keeps a tour of its own.

use super::layout::Layout;
use crate::thief::Distances;
use crate::thief::segment::Segment;
use crate::tsp::lin_kernighan::MoveCost;

/// A move has to gain this many legs, so that rounding never passes for a gain.
pub(super) const MIN_GAIN: f32 = 1e-3;

pub(super) struct Judge<'a> {
    distances: &'a Distances,
    pub(super) layout: &'a mut Layout,
    segments: Vec<Segment>,
    /// The first position that the moves so far have changed, and the one after the last.
    pub(super) changed: (usize, usize),
    /// The sum of their changes of cost.
    pub(super) change: f32,
}

impl<'a> Judge<'a> {
    pub(super) fn new(distances: &'a Distances, layout: &'a mut Layout) -> Self {
        Self {
            distances,
            layout,
            segments: Vec::new(),
            changed: (usize::MAX, 0),
            change: 0.0,
        }
    }

    /// Turns a round trip of paths into the segments that it moves, and returns their first position.
    /// The path through home keeps its direction.
    fn locate(&mut self, paths: impl Iterator<Item = [u32; 3]>) -> Option<usize> {
        let (stops, all) = (self.layout.stops(), &mut self.segments);
        all.clear();
        let (mut home, mut is_turned) = (0, false);
        for path in paths {
            let [first, second, last] =
                path.map(|city| self.layout.position[city as usize] as usize);
            let is_backwards = second + 1 == first || second == first + stops - 1;
            if first != 0 && last != 0 && is_backwards == (first > last) {
                all.push(Segment::new(first, last));
                continue;
            }
            // The path holds home, which is both the last position and the first.
            let wrap = |at: usize| if at == 0 { stops } else { at };
            (home, is_turned) = (all.len() + 1, is_backwards);
            all.extend(if is_turned {
                [Segment::new(first, 0), Segment::new(stops, wrap(last))]
            } else {
                [Segment::new(wrap(first), stops), Segment::new(0, last)]
            });
        }
        all.rotate_left(home);
        if is_turned {
            all.reverse();
            for segment in all.iter_mut() {
                *segment = Segment::new(segment.last, segment.first);
            }
        }
        all.pop();
        let start = all.remove(0).last + 1;
        (!all.is_empty()).then_some(start)
    }
}

impl MoveCost for Judge<'_> {
    fn gain(&mut self, paths: impl Iterator<Item = [u32; 3]>, shorter: f64, least: f64) -> f64 {
        let Some(start) = self.locate(paths) else {
            return 0.0;
        };
        let rate = self.layout.rate[start];
        let (added, limit) = (-shorter as f32, -least as f32 * rate);
        let change = self
            .layout
            .evaluate(self.distances, start, &self.segments, added, limit);
        f64::from(-(change + MIN_GAIN) / rate)
    }

    fn make(&mut self, paths: impl Iterator<Item = [u32; 3]>, shorter: f64) {
        let Some(start) = self.locate(paths) else {
            return;
        };
        let (layout, added) = (&mut *self.layout, -shorter as f32);
        self.change += layout.evaluate(self.distances, start, &self.segments, added, f32::INFINITY);
        let end = layout.apply(self.distances, start, &self.segments);
        self.changed = (self.changed.0.min(start), self.changed.1.max(end));
    }
}
