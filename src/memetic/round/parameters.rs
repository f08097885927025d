//! The tuning values of the annealing of a round. Its *unit of energy* is about what a mean leg costs.

use crate::memetic::tuning::tuning;

tuning!(pub(crate) struct RoundParameters in "round" {
    /// The relative frequency of item flips, where there are items.
    flips: Count = 4,
    /// The relative frequency of insertions and replacements, where stops are optional.
    insertions: Count = 6,
    /// The relative frequency of removals, where stops are optional.
    removals: Count = 1,
    /// The relative frequency of k-opt. With windows it is a quarter of this.
    k_opts: Count = 8,
    /// The relative frequency of Or-opt, swaps and 2-opt.
    reorderings: Count = 4,
    /// One in this many insertions and removals takes a string of cities.
    string_one_in: Count = 8,
    /// The share of insertions that take any skipped city, and not a neighbour of the tour.
    far_share: Share = 0.1,
    /// The same share with windows, which rule most neighbours out.
    far_share_with_windows: Share = 0.8,
    /// On average, the search for the cheapest place of such a city looks at this many stops.
    scanned_stops: Count = 100,
    /// The energy that a k-opt move may add by its length, in units of energy, beside the threshold.
    k_opt_margin: Real = 0.2,
    /// The unit of energy is the price of a mean leg, and at least this share of a mean stop's profit.
    least_unit: Real = 0.3,
    /// The last temperature, in units of energy.
    final_temperature: Real = 0.01,
    /// The price of time or weight doubles when a limit is passed by a number of mean legs or mean
    /// loads of a stop. That number falls over this range.
    softness: Span = (1.0, 20.0),
    /// An update moves each multiplier by this share of the way to its present price.
    multiplier_rate: Share = 0.1,
    /// The first surcharge on travel, in units of energy for a mean leg.
    detour: Real = 0.1,
    /// The price of time warp stays within this range, in units of energy for the time of a mean leg.
    warp_price: Span = (0.3, 30.0),
    /// An update raises or lowers the price of time warp by this share.
    warp_rate: Real = 0.05,
    /// The price of time warp rises if the warp costs more than this share of the temperature for each stop.
    tolerated_warp: Real = 0.1,
    /// A run updates its temperature and prices about this often, with 1 to 20 trials for each stop between.
    updates: Count = 1000,
    /// The last share of a run, which is a descent from its best solution within all limits.
    descent_share: Share = 0.04,
    /// Up to this many cities, every solution of a run is scored by the reference evaluator.
    exact_cities: Count = 10,
});
