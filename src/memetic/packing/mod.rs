//! Packing plans for a fixed tour.

pub(crate) mod blocked_tour;
pub(crate) mod blocks;
pub(crate) mod core_pack;
mod interior_point;
pub(crate) mod policy_pack;
pub(crate) mod priced_pack;
pub(crate) mod relaxed_pack;
pub(crate) mod repack;
pub(crate) mod surrogate;
#[cfg(test)]
mod tests;

super::tuning::tuning!(pub(crate) struct PackingParameters in "packing" {
    /// The steps of the bisection on the final weight.
    bisections: Count = 20,
    /// A step of the bisection is charged one evaluation for this many cities.
    cities_per_evaluation: Count = 16,
    /// The capacity counts as binding once this share of it is used.
    binding_share: Share = 0.9,
    /// In the beam's ranking, a whole capacity away from full raises the price of weight by this share.
    beam_curvature: Real = 0.125,
    /// The dynamic program's work for an item scanned or a state merged, in legs that a state travels.
    legs_per_merge: Count = 32,
    /// The dynamic program is charged one evaluation for this many legs that a state travels.
    legs_per_evaluation: Count = 128,
    /// The surrogate's curves divide the range of the load into this many steps.
    curve_steps: Count = 40,
    /// The surrogate's curves divide the range of the capacity's multiplier into this many steps.
    price_steps: Count = 200,
    /// Past the end of a curve, 1% more load raises a price by this many percent of the mean profit per weight.
    overweight_slope: Real = 20.0,
    /// The surrogate is charged one evaluation for this many pickups passed.
    pickups_per_evaluation: Count = 4,
    /// The surrogate keeps a tour of n cities in this multiple of √n blocks.
    blocks_per_root: Real = 2.0,
    /// All blocks are made anew once there are this many times as many as planned.
    max_fragmentation: Real = 1.6,
    /// A tour of which no packing is known is cut into this many blocks.
    first_blocks: Count = 400,
    /// The surrogate is fitted again after this many changes of the tour.
    refit_changes: Count = 200,
    /// The surrogate is fitted again once the objective has moved by this share of the trip's rent.
    refit_drift: Share = 0.004,
    /// An item whose profit per weight is this multiple of the fitted price is picked whatever the load.
    plain_gain: Real = 1.05,
    /// The interior-point method begins with the knapsack filled to this share.
    first_fill: Share = 0.3,
    /// The interior-point method's first price of time, in time scales.
    first_price: Real = 3.0,
    /// The interior-point method's first barrier parameter, in mean profits of an item.
    first_barrier: Real = 3.0,
    /// The interior-point method's highest price of time, in time scales.
    max_time_price: Real = 1e4,
    /// A Newton step goes at most this share of the way to a bound.
    step_share: Share = 0.99,
    /// The range of the share of the duality gap that a Newton step aims for.
    centring: Span = (0.1, 0.5),
    /// The interior-point method ends at this duality gap, in mean profits of an item.
    final_gap: Real = 0.5,
    /// The interior-point method is skipped if it might take over this share of an island's budget.
    max_budget_share: Share = 0.15,
    /// The most Newton steps of the interior-point method.
    max_iterations: Count = 80,
    /// A Newton step is charged one evaluation for this many items, where a city counts as three.
    bounds_per_evaluation: Count = 8,
    /// A divisible item that is within this share of being picked, or of being left, is rounded that way.
    rounding: Share = 0.02,
    /// If the rounded packing is late, this share of the load is left out, then four times as much, and so on.
    first_margin: Real = 1e-5,
});
