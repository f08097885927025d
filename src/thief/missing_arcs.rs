//! Arcs that a matrix lacks.
//!
//! A score counts them, and gives them no time. Searches that add up distances see a finite stand-in
//! instead, so long that the thief misses a return deadline which every other trip keeps. So no
//! operator has to know of them.

use super::segment::larger;
use super::{Distances, Parts, Window};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct MissingArcs {
    /// A time since the earliest departure by which every trip over existing arcs has ended.
    pub(super) horizon: f64,
    /// The distance that searches see. It takes twice the horizon at top speed.
    pub(super) stand_in: f64,
    /// What each adds to the violation: more than any trip's lateness, so that fewer always win.
    pub(super) violation: f64,
}

impl MissingArcs {
    /// None if no arc is missing. The `windows` are measured from the departure.
    pub(super) fn of(parts: &Parts, windows: &[Window]) -> Option<Self> {
        let (cities, arcs) = (windows.len(), || arcs(&parts.distances));
        if arcs().all(f64::is_finite) {
            return None;
        }
        let longest = arcs().filter(|arc| arc.is_finite()).fold(0.0, f64::max);
        let later_windows = parts.later_windows.iter().flatten();
        // No chosen departure is after the last opening, as nothing is left to wait for by then.
        let last_opening = (windows.iter().map(|window| window.earliest))
            .chain(later_windows.map(|window| window.earliest - parts.departure))
            .fold(0.0, f64::max);
        let busy = parts.service.iter().sum::<f64>() + cities as f64 * longest / parts.min_speed;
        // The margin covers rounding, and the lower speed of an overfull knapsack.
        let horizon = 2.0 * (last_opening + busy) + 1.0;
        let lateness = windows
            .iter()
            .map(|window| (horizon - window.latest).max(0.0));
        Some(Self {
            horizon,
            stand_in: 2.0 * horizon * parts.max_speed,
            violation: lateness.sum::<f64>().ceil() + 1.0,
        })
    }
}

/// A matrix's entries off the diagonal; none for coordinates.
fn arcs(distances: &Distances) -> impl Iterator<Item = f64> {
    let (cities, entries) = match distances {
        Distances::Matrix { cities, entries } => (*cities, &entries[1..]),
        _ => (0, &[][..]),
    };
    // Without the first entry, the diagonal is the last of every `cities + 1`.
    entries
        .chunks(cities + 1)
        .flat_map(move |run| &run[..cities])
        .copied()
}

/// The distance from which on a leg says nothing of the instance's scale: that of a stand-in, or of
/// a "big M" with which a matrix forbids arcs. That is its largest value, give or take 1%, if it is
/// over ten times every other. Infinite if there is neither.
pub(super) fn prohibitive_distance(given: &Distances, missing: Option<MissingArcs>) -> f64 {
    let largest_below = |bound: f64| arcs(given).filter(|&arc| arc < bound).fold(0.0, larger);
    let big = 0.99 * largest_below(f64::INFINITY);
    let ordinary = largest_below(big);
    if ordinary > 0.0 && big > 10.0 * ordinary {
        big
    } else {
        missing.map_or(f64::INFINITY, |missing| missing.stand_in)
    }
}

/// The distances with stand-ins for missing arcs, and with 0 on the diagonal.
pub(super) fn for_search(given: &Distances, missing: Option<MissingArcs>) -> Distances {
    let &Distances::Matrix {
        cities,
        ref entries,
    } = given
    else {
        return given.clone();
    };
    if missing.is_none()
        && entries
            .iter()
            .step_by(cities + 1)
            .all(|&entry| entry == 0.0)
    {
        return given.clone();
    }
    let longest = missing.map_or(f64::INFINITY, |missing| missing.stand_in);
    let seen = |(at, entry): (usize, &f64)| {
        if at % (cities + 1) == 0 {
            0.0
        } else {
            entry.min(longest)
        }
    };
    Distances::Matrix {
        cities,
        entries: entries.iter().enumerate().map(seen).collect(),
    }
}

#[cfg(test)]
mod tests {
    use crate::engine::Random;
    use crate::thief::Instance;
    use crate::thief::testing::{
        random_instance, random_solution, with_additions, with_extensions,
    };

    #[test]
    fn no_trip_outlasts_the_horizon_or_is_later_than_one_missing_arc_counts() {
        let (mut random, mut checked) = (Random::new(1), 0);
        while checked < 400 {
            let mut parts = random_instance(&mut random, 5).parts().clone();
            parts.windows[1].earliest *= 1e3;
            let mut parts = with_extensions(&mut random, parts);
            if checked % 2 == 1 {
                parts = with_additions(&mut random, parts);
            }
            let instance = Instance::new(parts);
            if !instance.has_missing_arcs() {
                continue;
            }
            let trip = instance.trip(&random_solution(&mut random, &instance));
            let (_, each) = instance.scored_leg(f64::INFINITY);
            assert_eq!(
                (trip.score.violation / each) as usize,
                trip.missing_arcs.len()
            );
            assert_eq!(
                trip.home.lateness > 0.0,
                trip.home.arrival > instance.deadline()
            );
            checked += 1;
        }
    }
}
