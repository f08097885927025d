//! Decomposition of a large instance among many islands (after Taillard and Voß, 2002).
//!
//! An island whose budget is small for the instance can refine the whole tour only thinly, and finds the
//! same easy gains as every other island. So each island refines its own stretch of the best tour
//! thoroughly. The changes then overlap little, and merging collects them.

use super::Context;
use super::budget::EpisodeBudget;
use super::episode::{Episode, Step};
use super::strategies::log_uniform;
use crate::engine::Turn;
use crate::memetic::annealing::{Goal, Region};
use crate::memetic::packing::priced_pack::PackedTour;
use crate::memetic::tuning::{Part, tuning};
use crate::thief::Solution;

tuning!(pub(super) struct DecompositionParameters in "decomposition" {
    /// An instance is decomposed only if at least this many islands share their results.
    min_islands: Count = 8,
    /// An instance is decomposed if an island has fewer evaluations than this for each unit of size.
    max_length: Real = 700.0,
    /// The least cities of a stretch. If there are more islands than stretches, several take the same one.
    min_cities: Count = 100,
    /// The share of an island's budget that one episode takes.
    share: Share = 0.08,
    /// The probability that an episode anneals segments, which concern the whole tour. The first always does.
    segments_share: Share = 0.15,
    /// The probability that an episode on a stretch is guided Lin-Kernighan, and not annealing.
    guided_share: Share = 0.65,
    /// The first temperature of a run on segments, in rents of a segment.
    segments: Span = (0.03, 0.15),
    /// The first temperature of guided Lin-Kernighan on a stretch.
    guided: Span = (0.2, 1.0),
    /// The first temperature of annealing on a stretch.
    annealing: Span = (0.15, 0.6),
    /// The episodes end by this share of the budget. The rest goes to merging their results.
    last_progress: Share = 0.92,
    /// The most variants from other islands that are kept for merging.
    variants: Count = 32,
});

/// Whether the run's islands may divide an instance, if their budgets turn out to be small for it.
pub(super) fn is_possible(cx: Context<'_>, turn: &Turn<'_, Solution>) -> bool {
    turn.migrates()
        && turn.islands() >= cx.decomposition.min_islands
        && [Part::Decomposition, Part::Crossover, Part::Merging]
            .into_iter()
            .all(|part| cx.data.tuning.uses(part))
}

/// The cities of the stretch of `tour` that falls to `island`. As `progress` goes from 0 to 1, every
/// border moves on by one stretch, so that no city stays at a border.
fn stretch(tour: &[u32], island: usize, stretches: usize, progress: f64) -> Vec<u32> {
    let shift = (progress * (tour.len() / stretches) as f64) as usize;
    let border = |number: usize| shift + number * tour.len() / stretches;
    let number = island % stretches;
    Vec::from_iter((border(number)..border(number + 1)).map(|at| tour[at % tour.len()]))
}

/// The budget of the island's next episode, if the whole budget holds `evaluations`. There is none
/// when it is time to merge.
pub(super) fn budget(cx: Context<'_>, evaluations: f64, progress: f64) -> Option<EpisodeBudget> {
    let tuning = cx.decomposition;
    let left = tuning.last_progress - progress;
    let share = left.min(tuning.share);
    (left > tuning.share / 3.0).then_some(EpisodeBudget {
        evaluations: share * evaluations,
        share: 1.5 * share,
    })
}

/// The island's next episode on `start`, which suits the surrogate.
pub(super) fn episode(
    cx: Context<'_>,
    start: PackedTour,
    budget: EpisodeBudget,
    is_first: bool,
    turn: &mut Turn<'_, Solution>,
) -> Episode {
    let (tuning, tour) = (cx.decomposition, &start.solution.tour);
    let stretches = (tour.len() / tuning.min_cities.max(2)).clamp(1, turn.islands());
    let cities = stretch(tour, turn.island(), stretches, turn.progress());
    let (random, uses) = (turn.random(), |part| cx.data.tuning.uses(part));
    let steps = if uses(Part::Segments) && (is_first || random.chance(tuning.segments_share)) {
        vec![budget.segments(cx, 1.0, log_uniform(tuning.segments, random))]
    } else if uses(Part::Guided) && random.chance(tuning.guided_share) {
        let plan = budget.part(1.0, log_uniform(tuning.guided, random));
        vec![Step::Guided(cities, plan)]
    } else {
        let temperature = log_uniform(tuning.annealing, random);
        budget.anneal(Goal::Objective, Region::of(cities), temperature)
    };
    Episode::from_solution(start, steps).relaxed_if(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stretches_of_one_moment_hold_every_city_once_and_move_on() {
        let tour = Vec::from_iter(0..103);
        for (stretches, progress) in [(1, 0.0), (1, 0.5), (8, 0.0), (8, 0.3), (7, 1.0), (103, 0.9)]
        {
            let of = |island| stretch(&tour, island, stretches, progress);
            let mut cities = Vec::from_iter((0..stretches).flat_map(of));
            cities.sort_unstable();
            assert_eq!(cities, tour);
            assert_eq!(of(stretches + 2), of(2));
        }
        let first_city = |progress| stretch(&tour, 1, 10, progress)[0];
        assert_eq!([0.0, 0.5, 1.0].map(first_city), [10, 15, 20]);
    }
}
