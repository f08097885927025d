//! The tuning values of the search under soft windows. A *leg* is the rent of a leg of mean length, or its
//! time, on the level in hand.

use crate::memetic::tuning::tuning;

tuning!(pub(crate) struct SoftWindowParameters in "soft" {
    /// An instance is coarsened until it has at most this many cities.
    coarsest_cities: Count = 250,
    /// The share of a cluster's windows that may lie apart from the cluster's own.
    outliers: Share = 0.2,
    /// The share of a multilevel start that goes to the coarse levels.
    coarse_share: Share = 0.3 => "coarse_share",
    /// The temperature on a coarse level falls over this range, in legs of that level.
    coarse_temperature: Span = (0.4, 1.7),
    /// The last temperature on the instance itself, as a share of the first.
    final_temperature: Share = 0.08,
    /// The least cost, in legs of the level, of missing a window by the time of the whole trip.
    trip_penalty: Real = 100.0,
    /// Penalties grow, up to tenfold, while cities miss their windows by this share of the trip on average.
    max_mean_deviation: Real = 0.01,
    /// The cities are sorted into their windows if they miss them by this share of the trip on average.
    sorting_deviation: Real = 0.02,
    /// They are also sorted if the last coarse level ends with this share, since its clusters do not suit the windows.
    coarse_deviation: Real = 0.006,
    /// The most passes over the map that a sorting makes.
    passes: Count = 6,
    /// The share of a level that passes before the first such sorting, and between two.
    sorting_pause: Share = 0.2,
    /// Items are chosen for a higher price of time while the schedule has to save over this share of the time that is due to the load.
    max_overload: Real = 0.1,
    /// By the end of a run, windows close this many legs early, which leaves room for the model's errors.
    margin: Real = 3.0,
    /// On the instance itself, the cost in legs of missing a window by the time of one leg rises over this range.
    penalty: Span = (0.01, 0.06),
    /// Where only one city in k has a window, penalties are multiplied by k to this power.
    sparsity_exponent: Share = 0.1,
    /// The penalty of a city that misses its window throughout a run grows by e to this power.
    emphasis: Real = 5.0,
    /// The same power on a coarse level.
    coarse_emphasis: Real = 3.0,
    /// That power grows by this share for each factor of e in the legs by which the city misses its window.
    distance_emphasis: Share = 0.5,
    /// No city's penalty grows by more than this multiple of the usual one, divided by the cities that miss their windows.
    max_emphasis: Real = 4000.0,
    /// The windows after a leg add at most this many rents to the price of its length.
    max_pressure: Real = 3.0,
    /// A penalty that has grown falls at this share of its rate of growth while the window is met.
    relief: Share = 0.3,
    /// A city's penalty grows if it misses its window by more than this many legs.
    tolerance: Real = 0.5,
    /// The most parts of a schedule, each of which has a pace of its own.
    schedule_parts: Count = 32,
    /// The share of the penalties that the schedule minds rises over this range.
    schedule_share: Span = (0.1, 0.6),
    /// The schedule's compliance where all time is due to the load.
    loaded_compliance: Real = 0.5,
    /// The schedule's compliance for an empty thief falls over this range.
    empty_compliance: Span = (2e-6, 0.01),
    /// The times that the tour is packed, scheduled and priced anew on a level.
    updates: Count = 80,
    /// The least evaluations for each city between two such updates.
    min_update_period: Count = 12,
    /// A stretch that moves by less than this many legs is priced by its derivative.
    small_shift: Real = 2.0,
    /// The most steps of a Lin-Kernighan move.
    max_depth: Count = 6,
    /// The most steps of a move in the first descent, where the windows reject most moves that shorten the tour.
    descent_depth: Count = 3,
    /// The share of kicks that are chosen for their low cost, and not at random.
    chosen_share: Share = 0.6,
    /// The share of the random kicks that stay within a short stretch.
    local_share: Share = 0.85,
    /// The most moves that are proposed for one chosen kick.
    proposals: Count = 200,
    /// The greatest share of proposals that begin at a city which misses its window.
    missed_share: Share = 0.1,
    /// The mean cost that a chosen kick may have, in legs.
    kick_size: Real = 0.3,
    /// A chosen kick has to gain up to this share of all penalties, and at most two legs.
    demand: Share = 0.01,
    /// The scale of the heavy tail of the length that a chosen kick may add, in legs.
    kick_tail: Real = 1.5,
    /// The least positions that a chosen kick rewrites.
    min_kick_length: Count = 20,
});
