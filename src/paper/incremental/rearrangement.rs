//! A candidate tour, told as the segments of the current one in their new order.

use serde::{Deserialize, Serialize};

use crate::thief::segment::Segment;

/// Moves that are not applied yet. They cost the same however long the tour is.
///
/// Position 0 is home, and so is position `cities`; moves lie between the two.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Rearrangement {
    segments: Vec<Segment>,
}

impl Rearrangement {
    /// Forgets all moves.
    #[inline]
    pub(crate) fn reset(&mut self, cities: usize) {
        self.segments.clear();
        self.segments.push(Segment::new(0, cities));
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.segments.len() == 1
    }

    /// Reverses the candidate's positions `low..=high`, on top of the moves so far.
    #[inline]
    pub(crate) fn reverse(&mut self, low: usize, high: usize) {
        if let [whole] = self.segments[..] {
            self.segments[0].last = low - 1;
            let rest = [Segment::new(high, low), Segment::new(high + 1, whole.last)];
            return self.segments.extend(rest);
        }
        let (start, end) = (self.cut_before(low), self.cut_before(high + 1));
        self.segments[start..end].reverse();
        for segment in &mut self.segments[start..end] {
            *segment = Segment::new(segment.last, segment.first);
        }
    }

    /// Moves the candidate's positions `first..=last` so that they begin at another position, `to`.
    #[inline]
    pub(crate) fn relocate(&mut self, first: usize, last: usize, to: usize) {
        // Either way, the stretches `low..middle` and `middle..end` change places.
        let (low, middle, end) = if first < to {
            (first, last + 1, last + 1 + to - first)
        } else {
            (to, first, last + 1)
        };
        if let [whole] = self.segments[..] {
            self.segments[0].last = low - 1;
            let rest = [
                Segment::new(middle, end - 1),
                Segment::new(low, middle - 1),
                Segment::new(end, whole.last),
            ];
            return self.segments.extend(rest);
        }
        let [low, middle, end] = [low, middle, end].map(|position| self.cut_before(position));
        self.segments[low..end].rotate_left(middle - low);
    }

    /// Sets `candidate` to `tour` with the moves applied.
    pub(crate) fn apply(&self, tour: &[u32], candidate: &mut Vec<u32>) {
        candidate.clear();
        for segment in &self.segments {
            if segment.is_reversed() {
                candidate.extend(tour[segment.last..=segment.first].iter().rev());
            } else {
                candidate.extend(&tour[segment.first..tour.len().min(segment.last + 1)]);
            }
        }
    }

    /// The last position before any change, the segments that moved, and the first position after them.
    #[inline]
    pub(super) fn parts(&self) -> (usize, &[Segment], Segment) {
        let [head, moved @ .., tail] = &self.segments[..] else {
            unreachable!("only a tour that has been changed is evaluated")
        };
        (head.last, moved, *tail)
    }

    /// Makes a segment begin at the candidate's `position`, and returns its index.
    #[inline]
    fn cut_before(&mut self, position: usize) -> usize {
        let (mut index, mut steps) = (0, position);
        while steps >= self.segments[index].len() {
            steps -= self.segments[index].len();
            index += 1;
        }
        if steps == 0 {
            return index;
        }
        let segment = self.segments[index];
        self.segments[index].last = segment.at(steps - 1);
        self.segments
            .insert(index + 1, Segment::new(segment.at(steps), segment.last));
        index + 1
    }
}
