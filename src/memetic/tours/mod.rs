//! Tours that are built or chosen for the thief's objective, and not for their length alone.

pub(crate) mod bottlenecks;
pub(crate) mod guided_chain;
pub(crate) mod lateness_annealing;
pub(crate) mod rotations;
pub(crate) mod segment_annealing;
mod segment_cuts;
pub(crate) mod stretch_repair;
pub(crate) mod window_tours;

super::tuning::tuning!(pub(crate) struct TourParameters in "tour" {
    /// The most steps in a guided Lin-Kernighan move. Many shallow moves do better here than few deep ones.
    max_depth: Count = 7,
    /// The share of guided kicks that stay within a short stretch, and so are quick to repair.
    local_share: Share = 0.5,
    /// The share of the other guided kicks that reverse part of the tour, and so change its shape.
    reversing_share: Share = 0.3,
    /// The last temperature of a guided run, as a share of the first.
    final_temperature: Share = 0.05,
    /// The last temperature of a run on segments, as a share of the first.
    final_segment_temperature: Share = 0.1,
    /// A move of segments is always evaluated if it adds at most the temperature and this many mean legs.
    segment_allowance: Real = 4.0,
    /// The ends that are tried for joining the subtours of a move of segments.
    joining_draws: Count = 12,
    /// A bottleneck counts inversely to the stops after it, plus this share of all stops.
    bottleneck_offset: Real = 0.05,
    /// The odds that the end of the trip is taken for the bottleneck, against any deadline.
    end_odds: Real = 0.3,
    /// The first sweep of a repair by stretches anneals this many positions to either side of a late stop.
    repair_radius: Count = 24,
    /// The trials of that sweep for each position. They double with each sweep.
    repair_trials: Count = 40,
    /// The temperature of a repair by stretches falls over this range, in legs between near cities.
    repair_temperature: Span = (0.1, 2.0),
    /// In a repair by stretches, the first cost of a unit of time warp in units of travel time. It doubles
    /// with each sweep, and begins anew after four.
    repair_penalty: Real = 2.0,
    /// The most sweeps of a repair by stretches that makes room for more load.
    loaded_sweeps: Count = 3,
    /// The most cities scanned for the nearest one, where wide windows allow nearly all to come next.
    max_scanned: Count = 2000,
    /// While more cities may come next, visited ones are removed from their list once in this many steps.
    cleaning_period: Count = 64,
});
