//! The tuning values that steer an island.
//!
//! Temperatures are in energies of a leg of mean duration, and are drawn log-uniformly from a range.
//! An instance's *size* is n × max(0.5, √(n / 1000)) for n cities, since a larger instance needs more
//! evaluations for each city.

use crate::memetic::tuning::tuning;

tuning!(pub(super) struct ControlParameters in "control" {
    /// The most members of the population.
    max_population: Count = 48 => "population",
    /// The population is cut down until its members together hold about this many cities.
    population_memory: Count = 200_000,
    /// The most variants from other islands that are kept for merging.
    variants: Count = 8,
    /// The evaluations for each city of the pilot, which is an island's first start.
    pilot_length: Real = 200.0,
    /// The most evaluations of the pilot.
    max_pilot_length: Real = 1e6,
    /// The greatest share of the budget that the pilot may take.
    pilot_share: Share = 0.04,
    /// From this many cities on, the islands' pilots share one tour.
    shared_tour_cities: Count = 4000,
    /// The share of the exploration that goes to starts.
    start_share: Share = 0.3 => "start_share",
    /// The most starts that all islands together plan for.
    starts: Real = 48.0 => "starts",
    /// Islands plan fewer starts until each gets this many evaluations for each unit of size.
    start_length: Real = 250.0 => "start_length",
    /// Under soft windows, islands plan fewer starts until each gets this many evaluations for each city of
    /// 1,000. The evaluations for each city grow in proportion to the cities.
    soft_start_length: Real = 800.0 => "soft_start_length",
    /// Under soft windows, one start may take up to this share of the budget to get its evaluations.
    max_soft_share: Share = 0.7 => "soft_start_share",
    /// Only this many islands make a start under soft windows that takes more than the share for starts.
    long_start_islands: Count = 4,
    /// For a round itself, islands plan fewer starts until each gets this many evaluations for each city.
    round_start_length: Real = 5000.0 => "round_start_length",
    /// Where the surrogate suits, a start is skipped if its budget is below this share of `start_length`.
    min_start_share: Share = 0.75,
    /// Elsewhere, a start is skipped if it would get fewer evaluations than this for each city.
    min_start_length: Real = 80.0,
    /// The most evaluations of a start for each pair of cities.
    max_start_length: Real = 60.0,
    /// A start that takes less than this share of the budget may be made until the budget ends.
    cheap_start_share: Share = 0.01,
    /// The probability that a start takes the construction with the best record, and not a random one.
    greediness: Share = 0.8,
    /// The race keeps one member for every this many evaluations per unit of size that all islands
    /// have left for exploring.
    race_length: Real = 1500.0 => "race_length",
    /// A member has stalled when all islands have spent this many evaluations for each city on it without a gain.
    patience: Real = 5000.0 => "patience",
    /// New starts are made while fewer members than this have not stalled.
    min_racing: Count = 3,
    /// The share of episodes that are annealed crossovers, in a long run.
    annealed_crossover_share: Share = 0.8,
    /// A run is long if all islands together have this many evaluations for each unit of size. In a
    /// shorter run, the share of annealed crossovers falls with the square of its length.
    annealed_crossover_length: Real = 12_000.0,
    /// The probability that an episode recombines two members, in place of refining one.
    crossover_share: Share = 0.5 => "crossover_share",
    /// The probability that an episode on a late solution is a repair.
    repair_probability: Share = 0.5,
    /// The share of an island's budget that one refinement may take. A small share lets results meet often.
    refinement_share: Share = 0.025 => "refinement_share",
    /// The least evaluations of a refinement, for each city and for every eight items.
    min_refinement_length: Real = 25.0,
    /// A refinement that gains nothing still gets this share of the best one's evaluations.
    min_refinement_weight: Share = 0.1,
    /// The bandit forgets gains over this share of the evaluations so far.
    credit_memory: Real = 0.25,
    /// The states of the dynamic program that packs a changed tour.
    repack_states: Real = 4e3,
    /// When this share of the budget is spent, the best member is packed once more, with many states.
    last_repack: Share = 0.96,
    /// Without rent, the budget after this share goes to shortening the best trip.
    shortening: Share = 0.975,
    /// The last packing gets one state for this many of the island's evaluations.
    evaluations_per_state: Real = 300.0,
    /// Episodes end by this share of the budget while there is a choice, so that they can be merged.
    last_progress: Share = 0.985,
});

tuning!(pub(super) struct EpisodeParameters in "episode" {
    /// The first temperature of annealing on a new short tour.
    hot: Span = (0.5, 1.2),
    /// The first temperature of annealing on a tour that was built from the windows.
    hot_with_windows: Span = (0.14, 0.42),
    /// After this many starts, which may all have met in one local optimum, an island uses `hot_in_restart`.
    usual_starts: Count = 12,
    /// The first temperature of annealing on a tour built from the windows, after many starts.
    hot_in_restart: Span = (0.05, 3.0),
    /// The first temperature of annealing in a region.
    hot_in_region: Span = (0.25, 1.25),
    /// The first temperature of an annealed crossover.
    hot_in_crossover: Span = (0.7, 5.0),
    /// The first temperature of a repair.
    hot_in_repair: Span = (0.1, 2.0),
    /// The first temperature of a reheat.
    reheat: Span = (0.06, 0.36),
    /// The first temperature of the annealing that ends a guided start.
    cool: Real = 0.12,
    /// The first temperature of guided Lin-Kernighan in a start.
    guided_new: Real = 0.3,
    /// The first temperature of a guided refinement of full length. A shorter one is cooler.
    guided_refining: Span = (0.2, 2.0),
    /// The first temperature of a start's first run on segments, in rents of a segment.
    segments_new: Real = 0.15,
    /// Each further run on segments in a start begins this many times as hot as the one before.
    segments_cooling: Share = 0.6,
    /// The first temperature of a refinement on segments, in rents of a segment.
    segments_refining: Span = (0.01, 0.1),
    /// The share of a guided start that goes to segments. Guided Lin-Kernighan and annealing halve the rest.
    segments_share: Share = 0.5,
    /// A guided start alternates between segments and Lin-Kernighan up to this many times.
    max_rounds: Count = 2,
    /// The least evaluations of one such round.
    round_length: Real = 4e5,
    /// A run on segments takes as many of them as leaves this many evaluations for each pair.
    evaluations_per_segment_pair: Real = 10.0,
    /// The most segments in a run on segments.
    max_segments: Count = 600,
    /// The evaluations of a refinement on segments.
    segments_length: Span = (1e5, 2e6),
    /// The most evaluations of a guided refinement, for each city.
    guided_length: Real = 300.0,
    /// The most evaluations of a reheat, for each city.
    reheat_length: Real = 1000.0,
    /// The donors of an annealed crossover.
    donors: Count = 10,
    /// One in this many donors is the solution itself, so that a loss can be taken back.
    own_donor_period: Count = 4,
    /// Hot starts are made beside guided ones if they get this many evaluations for each city.
    min_hot_length: Real = 2000.0,
    /// Tours are built from the windows if more than one window in this many binds.
    cities_per_binding_window: Count = 5,
    /// A new short tour gets one kick for this many of the episode's evaluations.
    evaluations_per_kick: Count = 8000,
    /// The cities in a region.
    region_cities: Span = (20.0, 120.0),
    /// The trials for each city of a region.
    region_length: Span = (500.0, 2000.0),
    /// A region grows until it has this many trials for each city of the instance, since every update
    /// costs the whole tour.
    min_region_length: Real = 40.0,
    /// The slowdown under which a bottleneck is sought, as a share of each leg's time.
    slowdown: Span = (0.003, 0.2),
    /// Operators for symmetric distances are used if those between neighbours differ with the direction by
    /// at most this share.
    max_asymmetry: Real = 0.1,
    /// Soft windows are used from this many cities on.
    min_soft_cities: Count = 100,
    /// Soft windows are used if the median window is as wide as this many legs take.
    min_soft_width: Real = 40.0,
    /// The first temperature under soft windows, once a start has reached the instance itself.
    soft_new: Real = 1.0 => "soft_temperature",
    /// The first temperature of a refinement under soft windows.
    soft_refining: Span = (0.2, 1.0),
    /// The most evaluations of a refinement under soft windows, for each city.
    soft_length: Real = 600.0,
    /// The share of an episode under soft windows that goes to the annealing which makes it punctual.
    finishing_share: Share = 0.1,
    /// The first temperature of the annealing that follows soft windows.
    finishing: Real = 0.03,
    /// Where soft windows suit, the probability that a repair is a run under them with high penalties.
    soft_repair_share: Share = 0.7,
    /// A repair may go by stretches from this many cities on.
    min_stretch_repair_cities: Count = 20_000,
    /// The most evaluations for each city of a repair by stretches that follows a late run of annealing.
    stretch_repair_length: Real = 20.0,
    /// The share of further load that a repair by stretches makes room for.
    extra_load: Span = (0.1, 1.0),
    /// The probability that a repair goes by stretches, where it may.
    stretch_repair_share: Share = 0.7,
    /// The probability that a repair anneals the summed lateness, or rotates missing arcs away, in place of
    /// annealing the time warp.
    lateness_share: Share = 0.3,
    /// The first temperature of annealing the summed lateness, as a share of a city's mean lateness.
    hot_in_lateness: Span = (0.01, 3.0),
    /// A repair's radius is drawn up to this multiple of the cities, so it often takes them all.
    max_repair_radius: Real = 4.0,
    /// The first temperature of a start that anneals the round itself.
    round_new: Span = (0.3, 1.0) => "round_temperature",
    /// The probability that such a start begins from the required stops, and not from a tour through all.
    required_start_share: Share = 0.3,
    /// The first temperature of a refinement that anneals the round itself.
    round_refining: Span = (0.05, 0.5),
    /// Such a refinement may take this many times the evaluations of another.
    round_factor: Real = 2.0,
    /// It takes at most this many evaluations for each city.
    round_length_per_city: Real = 5000.0,
    /// The first temperature of the annealing that adapts a solution of the plain form to the round.
    round_adapting: Real = 0.02,
    /// The evaluations of that annealing for each stop.
    round_adapting_length: Real = 40.0,
    /// Starts are made on the plain form if at least this share of the cities is required.
    min_required_share: Share = 0.8,
    /// A round is refined on the plain form if it visits at least this share of the cities.
    min_visited_share: Share = 0.98,
    /// Up to this many cities, starts anneal the round itself beside those on the plain form.
    max_round_start_cities: Count = 300,
    /// The first temperature of the last pass, which shortens a trip that pays no rent.
    hot_in_shortening: Span = (0.02, 1.0),
    /// The most steps of a user's operator in one refinement, for each city.
    operator_length: Real = 100.0,
});
