//! New instances, and time windows for existing ones. `docs/generators.md` gives the recipes.

pub(crate) mod benchmark;
pub(crate) mod editions;
mod instance;
mod knapsack;
#[cfg(test)]
mod tests;
mod tours;
mod windows;

use crate::engine::Random;
pub use instance::{InstanceRecipe, KnapsackKind};
pub use tours::TourKind;
pub use windows::WindowShape;

/// Each purpose draws from its own stream, so that an option changes only what it is about:
/// the same seed gives the same cities under any items, and the same draws around any tour.
#[derive(Clone, Copy)]
enum Stream {
    Cities,
    Items,
    Tour,
    Load,
    Bounds,
}

impl Stream {
    fn of(self, seed: u64) -> Random {
        let mut random = Random::new(seed);
        for _ in 0..self as usize {
            random.split();
        }
        random
    }
}
