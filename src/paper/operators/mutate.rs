//! DSEA's mutation (section 5.1): random swaps, to leave a local optimum.

use super::context::{FREE_MOVES, OperatorContext};

/// Makes between 1 and `max_swaps` swaps of two random cities. It charges one evaluation for every
/// [`FREE_MOVES`] swaps or fewer, which covers the evaluation of the result.
pub(crate) fn mutate(tour: &mut [u32], max_swaps: u64, context: &mut OperatorContext) {
    let swaps = 1 + context.turn.random().below(max_swaps as usize) as u64;
    for _ in 0..swaps {
        let (first, second) = context.two_positions();
        tour.swap(first, second);
    }
    context.turn.charge(swaps.div_ceil(FREE_MOVES));
}
