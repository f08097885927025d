//! The annealer's tuning values. A *leg* is the energy of a leg of mean duration. The *time scale* is
//! the energy of a unit of time, which is normally the rent.

use crate::memetic::tuning::tuning;

tuning!(pub(crate) struct MoveParameters in "move" {
    /// The relative frequency of item flips without windows.
    flips: Count = 2,
    /// The relative frequency of item flips with windows.
    flips_with_windows: Count = 1,
    /// The relative frequency of moves between stops that are close in the tour, with windows.
    reorderings: Count = 3,
    /// The relative frequency of Or-opt.
    or_opts: Count = 6,
    /// The relative frequency of k-opt.
    k_opts: Count = 8,
    /// The relative frequency of moves between close stops with windows and no items, where time
    /// before a wait is free and distance is a poor guide.
    reorderings_without_items: Count = 8,
    /// The relative frequency of Or-opt with windows and no items.
    or_opts_without_items: Count = 4,
    /// The relative frequency of k-opt with windows and no items.
    k_opts_without_items: Count = 2,
    /// The trials at one position before the sweep goes on to the next.
    trials_per_position: Count = 4,
    /// An evaluation stops when new lateness costs this many legs more than the move could gain.
    lateness_cutoff: Real = 2.0,
    /// Item flips run at this share of the temperature, since their noise would hide gains of the tour.
    flip_temperature: Real = 0.35,
    /// With windows, the error allowed for in a flip's estimate, as a share of the item's profit.
    flip_margin: Share = 0.3,
    /// Flips that slow more legs than this are tried proportionally less often.
    flip_length: Count = 2000,
    /// The error allowed for in Or-opt's estimate, as a share of the moved load's cost.
    or_opt_margin: Share = 0.1,
    /// Or-opt over more positions than this is tried proportionally less often.
    or_opt_length: Count = 500,
    /// Or-opt may repack its segment if the price of weight changes by this share.
    or_opt_repack_spread: Share = 0.01,
    /// Or-opt that may repack its segment keeps the packing once in this many trials.
    or_opt_keep_one_in: Count = 8,
    /// The error allowed for in k-opt's estimate, as a share of the moved load's cost.
    k_opt_margin: Share = 0.15,
    /// The greatest error allowed for in k-opt's estimate, in legs.
    k_opt_max_margin: Real = 0.5,
    /// k-opt over more positions than this is tried proportionally less often.
    k_opt_length: Count = 300,
    /// k-opt may repack its segments if the price of weight varies along them by this share.
    k_opt_repack_spread: Share = 0.03,
    /// k-opt repacks more cities than this proportionally less often.
    k_opt_repack_length: Count = 40,
    /// This many in 16 moves between close stops are evaluated whatever their estimate.
    reorder_unfiltered: Count = 3,
    /// Without items, this many in 16 moves between close stops are evaluated whatever their estimate.
    reorder_unfiltered_without_items: Count = 12,
});

tuning!(pub(crate) struct PenaltyParameters in "penalty" {
    /// With windows, the least time scale, as a share of a full knapsack's profit per unit of time.
    low_rent: Real = 0.05,
    /// As the rent falls from `low_rent` to 0, the time scale rises by this multiple of that profit.
    time_scale_without_rent: Real = 1.2,
    /// Overweight of 1% raises the capacity multiplier by this many percent of the mean profit per weight.
    stiffness: Real = 2.0,
    /// An update moves the capacity multiplier by this share of the way to the present price of weight.
    multiplier_rate: Share = 0.3,
    /// An update moves each leg's price of time by this share of the way to its present value.
    time_price_rate: Share = 0.05,
    /// An update raises or lowers the lateness penalty by this share.
    lateness_rate: Real = 0.1,
    /// In the final descent, an update multiplies the lateness penalty by this factor while the thief is late.
    lateness_factor_in_descent: Real = 2.0,
    /// A run with few updates adapts its prices of time and lateness up to this many times as fast.
    max_speed_up: Real = 4.0,
    /// The lateness penalty rises if lateness costs more than this share of the temperature for each city.
    tolerated_lateness: Real = 0.3,
    /// The first lateness penalty, in time scales.
    initial_lateness: Real = 4.0,
    /// The least lateness penalty, in time scales. A lower one shapes the tour for a load that it cannot carry.
    min_lateness: Real = 2.0,
    /// The least lateness penalty without items, where cheap lateness leads from one order to another.
    min_lateness_without_items: Real = 0.2,
    /// The cap on the lateness penalty when a run begins, in time scales. A higher one freezes the start's lateness.
    max_lateness: Real = 30.0,
    /// The cap on the lateness penalty grows by this factor while cooling, and again for the final descent.
    max_lateness_growth: Real = 1e3,
    /// The cap on the lateness penalty grows with this power of the share cooled.
    max_lateness_exponent: Real = 4.0,
    /// The cap on the lateness penalty in a repair, in time scales.
    max_lateness_in_repair: Real = 5.0,
    /// With windows and items, the first surcharge on travel over waiting, in time scales. A wait is
    /// room for more load.
    detour: Real = 0.3,
    /// The share of the surcharge on travel that is left at the end of a run.
    final_detour: Share = 1e-3,
});

tuning!(pub(crate) struct RunParameters in "run" {
    /// The last temperature of annealing without windows, in legs.
    final_temperature: Real = 0.035,
    /// The last temperature of annealing with windows, where most legs cost far less than the mean.
    final_temperature_with_windows: Real = 0.007,
    /// The temperature at a city follows the legs up to this many positions away.
    local_radius: Count = 10,
    /// The share of the temperature, and of the trials, that follows the legs around a city.
    local_share: Share = 0.7,
    /// A leg counts towards a city's temperature for at most this many mean legs.
    max_local_leg: Real = 5.0,
    /// A price of time counts towards a city's temperature for at most this many time scales.
    max_local_price: Real = 8.0,
    /// The last share of a run, which is a descent at temperature 0.
    descent_share: Share = 0.05,
    /// The trials for each city between two updates. An update costs about a trial for every four cities.
    update_period: Count = 8,
    /// A short run updates more often, up to once in a trial a city, to have this many updates.
    min_updates: Count = 150,
    /// The trials added between two updates, for an update's fixed cost.
    update_overhead: Count = 20,
    /// An update is charged one evaluation for this many cities.
    cities_per_evaluation: Count = 6,
    /// With windows, the trials for each city and item before the first relaxed packing.
    first_relaxation: Count = 15,
    /// The most relaxed packings in a run.
    relaxations: Count = 12,
    /// After a relaxed packing, the run makes trials for at least this multiple of its cost.
    relaxation_pause: Count = 4,
    /// A run makes no relaxed packing while the knapsack is filled to this share.
    full_share: Share = 0.95,
    /// The dynamic program that packs visits one state for this many of the run's trials.
    trials_per_state: Real = 32.0,
    /// The trials for each state of the dynamic program, when a run ends ahead of its start or near it.
    trials_per_state_if_near: Real = 6.0,
    /// A run ends near its start if it is behind by less than this many legs.
    near_miss: Real = 0.5,
    /// The range of the number of states that the dynamic program visits.
    states: Span = (2e3, 2e6),
    /// The items in the dynamic program's core, as a share of the square root of its states.
    core_share: Real = 0.7,
    /// The dynamic program's beam is narrowed until states travel at most this many legs for each state visited.
    legs_per_state: Count = 32,
    /// The least width of the dynamic program's beam, in states.
    min_beam: Count = 8,
});
