//! Ways round missing arcs, through cities that a tour skips.

use crate::engine::Turn;
use crate::memetic::route::END;
use crate::thief::{Instance, Solution};

/// One evaluation is charged for this many cities looked at.
const CITIES_PER_EVALUATION: usize = 16;

/// `tour` with the shortest way through skipped cities in place of each missing arc, where there is one
/// (Dijkstra, 1959).
pub(super) fn bridged(
    instance: &Instance,
    tour: Vec<u32>,
    turn: &mut Turn<'_, Solution>,
) -> Vec<u32> {
    let mut is_free = vec![true; instance.cities()];
    tour.iter().for_each(|&city| is_free[city as usize] = false);
    let mut bridged = Vec::new();
    for (&from, &to) in tour.iter().zip(tour[1..].iter().chain(&[END])) {
        bridged.push(from);
        if instance.leg(from, to) == 0.0 || instance.has_arc(from, to) || turn.is_out_of_time() {
            continue;
        }
        // Backwards from `to`: each unsettled city with its distance, and by city the next one on its way.
        let free = (0..instance.cities() as u32).filter(|&city| is_free[city as usize]);
        let mut unsettled = Vec::from_iter(free.chain([from]).map(|city| (f64::INFINITY, city)));
        let (mut next, mut reached) = (vec![to; instance.cities()], (0.0_f64, to));
        while reached.1 != from && reached.0.is_finite() {
            for (distance, city) in &mut unsettled {
                let via = reached.0 + instance.distance(*city, reached.1);
                if via < *distance && instance.has_arc(*city, reached.1) {
                    (*distance, next[*city as usize]) = (via, reached.1);
                }
            }
            turn.charge((unsettled.len() / CITIES_PER_EVALUATION) as u64);
            let nearest =
                (0..unsettled.len()).min_by(|&a, &b| unsettled[a].0.total_cmp(&unsettled[b].0));
            reached = unsettled.swap_remove(nearest.unwrap_or(0));
        }
        let mut city = next[from as usize];
        while city != to {
            bridged.push(city);
            (is_free[city as usize], city) = (false, next[city as usize]);
        }
    }
    bridged
}
