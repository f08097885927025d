//! What a search minimises, where that is more than the tour's length.

/// Judges the moves that shorten a tour, and is told of those that are made.
///
/// A move is given as the new tour: paths of the present tour, one after the other. Each path is given
/// by its first, second and last city. `shorter` is the length that the move saves.
pub(crate) trait MoveCost {
    /// The move's gain, as a length. A gain that is not above `least` need not be exact.
    fn gain(&mut self, paths: impl Iterator<Item = [u32; 3]>, shorter: f64, least: f64) -> f64;

    fn make(&mut self, paths: impl Iterator<Item = [u32; 3]>, shorter: f64);
}

/// The tour's length alone.
pub(crate) struct Length;

impl MoveCost for Length {
    #[inline]
    fn gain(&mut self, _: impl Iterator<Item = [u32; 3]>, shorter: f64, _: f64) -> f64 {
        shorter
    }

    #[inline]
    fn make(&mut self, _: impl Iterator<Item = [u32; 3]>, _: f64) {}
}
