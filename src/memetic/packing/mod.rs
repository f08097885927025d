//! Packing plans for a fixed tour.

pub(crate) mod blocked_tour;
pub(crate) mod blocks;
mod core_pack;
mod interior_point;
pub(crate) mod policy_pack;
pub(crate) mod priced_pack;
pub(crate) mod relaxed_pack;
pub(crate) mod repack;
pub(crate) mod surrogate;
#[cfg(test)]
mod tests;
