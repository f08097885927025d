//! A stretch of a tour's positions.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A tour's positions from `first` to `last`, both included; backwards if `first` is the greater.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Segment {
    pub(crate) first: usize,
    pub(crate) last: usize,
}

impl Segment {
    #[inline]
    pub(crate) fn new(first: usize, last: usize) -> Self {
        Self { first, last }
    }

    #[inline]
    pub(crate) fn is_reversed(self) -> bool {
        self.first > self.last
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.first.abs_diff(self.last) + 1
    }

    /// The position `steps` after the first.
    #[inline]
    pub(crate) fn at(self, steps: usize) -> usize {
        let (back, on) = (self.first.wrapping_sub(steps), self.first + steps);
        std::hint::select_unpredictable(self.is_reversed(), back, on)
    }

    /// The legs inside it, each numbered by its lower position.
    #[inline]
    pub(crate) fn legs(self) -> Range<usize> {
        self.first.min(self.last)..self.first.max(self.last)
    }
}

/// One instruction, where `f64::max` takes three to mind NaN.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
