//! The tour as an array that is written only when a move is made.
//!
//! A move under trial is a short list of [`Subpath`]s of the unchanged array, so trying a reversal
//! costs the depth of the move and not the length of the tour. Making it leaves the longest subpath
//! where it is and rewrites the rest.

use serde::{Deserialize, Serialize};

/// A stretch of the array from one offset to another, both included, in either direction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Subpath {
    pub(super) from: u32,
    pub(super) to: u32,
}

impl Subpath {
    #[inline]
    pub(super) fn holds(self, offset: u32) -> bool {
        self.from.min(self.to) <= offset && offset <= self.from.max(self.to)
    }

    #[inline]
    pub(super) fn reversed(self) -> Self {
        Self {
            from: self.to,
            to: self.from,
        }
    }
}

/// Counts offsets from one place of the array, in one direction.
#[derive(Clone, Copy, Default)]
pub(super) struct View {
    pub(super) origin: u32,
    pub(super) backwards: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct ArrayTour {
    order: Vec<u32>,
    place: Vec<u32>,
    /// The start and length of each stretch rewritten since the last [`Self::keep`].
    rewritten: Vec<(u32, u32)>,
    /// What those stretches held before.
    overwritten: Vec<u32>,
    #[serde(skip)]
    scratch: Vec<u32>,
}

impl ArrayTour {
    pub(super) fn new(order: Vec<u32>) -> Self {
        let mut place = vec![0; order.iter().max().map_or(0, |&last| last as usize + 1)];
        for (index, &city) in (0..).zip(&order) {
            place[city as usize] = index;
        }
        Self {
            order,
            place,
            ..Self::default()
        }
    }

    #[inline]
    pub(super) fn len(&self) -> u32 {
        self.order.len() as u32
    }

    #[inline]
    pub(super) fn view_from(&self, city: u32, backwards: bool) -> View {
        View {
            origin: self.place[city as usize],
            backwards,
        }
    }

    #[inline]
    fn wrap(&self, index: u32) -> u32 {
        index.min(index.wrapping_sub(self.len()))
    }

    #[inline]
    fn index(&self, view: View, offset: u32) -> u32 {
        self.wrap(
            view.origin
                + if view.backwards {
                    self.len() - offset
                } else {
                    offset
                },
        )
    }

    /// The city at `offset`, which may be a whole turn.
    #[inline]
    pub(super) fn city(&self, view: View, offset: u32) -> u32 {
        self.order[self.index(view, offset) as usize]
    }

    /// The offset of `city`. The origin's is 0.
    #[inline]
    pub(super) fn offset(&self, view: View, city: u32) -> u32 {
        let ahead = self.wrap(self.place[city as usize] + self.len() - view.origin);
        if view.backwards {
            self.wrap(self.len() - ahead)
        } else {
            ahead
        }
    }

    /// For each of `subpaths`: its first, second and last city. A lone city is all three.
    #[inline]
    pub(super) fn paths(&self, view: View, subpaths: &[Subpath]) -> impl Iterator<Item = [u32; 3]> {
        subpaths.iter().map(move |&Subpath { from, to }| {
            let second = from + u32::from(from < to) - u32::from(from > to);
            [from, second, to].map(|offset| self.city(view, offset))
        })
    }

    pub(super) fn order(&self) -> &[u32] {
        &self.order
    }

    /// The cities in order, from home.
    pub(super) fn tour(&self) -> Vec<u32> {
        let mut tour = self.order.clone();
        tour.rotate_left(self.place[0] as usize);
        tour
    }

    /// Makes the tour `subpaths`, one after the other.
    pub(super) fn rearrange(&mut self, view: View, subpaths: &[Subpath]) {
        let span = |index: &usize| subpaths[*index].from.abs_diff(subpaths[*index].to);
        let longest = (0..subpaths.len()).max_by_key(span).unwrap_or(0);
        let mut moved = std::mem::take(&mut self.scratch);
        moved.clear();
        for subpath in subpaths[longest + 1..].iter().chain(&subpaths[..longest]) {
            let (start, length, against_array) = self.locate(view, *subpath);
            let at = moved.len();
            copy_out(&self.order, start, length, &mut moved);
            if against_array {
                moved[at..].reverse();
            }
        }
        let (start, length, against_array) = self.locate(view, subpaths[longest]);
        if against_array {
            moved.reverse();
        }
        let start = self.wrap(start + length);
        self.rewritten.push((start, moved.len() as u32));
        copy_out(
            &self.order,
            start,
            moved.len() as u32,
            &mut self.overwritten,
        );
        self.write(start, &moved);
        self.scratch = moved;
    }

    /// Where a subpath starts in the array, its length, and whether it runs against the array.
    fn locate(&self, view: View, subpath: Subpath) -> (u32, u32, bool) {
        let against_array = if subpath.from == subpath.to {
            false
        } else {
            (subpath.from > subpath.to) != view.backwards
        };
        let start = self.index(
            view,
            if against_array {
                subpath.to
            } else {
                subpath.from
            },
        );
        (start, subpath.from.abs_diff(subpath.to) + 1, against_array)
    }

    fn write(&mut self, start: u32, cities: &[u32]) {
        let (before_end, wrapped) =
            cities.split_at(cities.len().min((self.len() - start) as usize));
        for (first, part) in [(start, before_end), (0, wrapped)] {
            self.order[first as usize..][..part.len()].copy_from_slice(part);
            for (index, &city) in (first..).zip(part) {
                self.place[city as usize] = index;
            }
        }
    }

    /// Makes the moves so far final.
    pub(super) fn keep(&mut self) {
        self.rewritten.clear();
        self.overwritten.clear();
    }

    /// Takes back every move since the last [`Self::keep`].
    pub(super) fn undo(&mut self) {
        let mut overwritten = std::mem::take(&mut self.overwritten);
        while let Some((start, length)) = self.rewritten.pop() {
            let rest = overwritten.len() - length as usize;
            self.write(start, &overwritten[rest..]);
            overwritten.truncate(rest);
        }
        self.overwritten = overwritten;
    }
}

fn copy_out(order: &[u32], start: u32, length: u32, out: &mut Vec<u32>) {
    let (start, end) = (start as usize, (start + length) as usize);
    out.extend_from_slice(&order[start..end.min(order.len())]);
    out.extend_from_slice(&order[..end.saturating_sub(order.len())]);
}
