//! Puts the cities that stay far from their windows where those windows are.
//!
//! Such a *stray* may need a long detour, which shifts thousands of other cities. A move is priced on a
//! fixed schedule and never gets that far, though the next schedule would absorb most of the shift.

use super::layout::Layout;
use crate::thief::Distances;

/// A stray misses its window by this many legs.
const STRAY_LEGS: f32 = 10.0;
/// It is put this share of its window's length inside the window, since detours shift it too.
const MARGIN: f32 = 0.05;
/// One call looks at no more than about this many places.
const MAX_PLACES: usize = 20_000_000;

/// The layout's tour with each stray at the place in its window where it adds least length. Returns the
/// strays and the number of places looked at too.
pub(super) fn reinserted(layout: &Layout, distances: &Distances) -> (Vec<u32>, Vec<u32>, usize) {
    let (stops, order) = (layout.stops(), &layout.order);
    let (end, mut strays, mut kept) = (order.offset[stops], Vec::new(), Vec::new());
    for (&city, &offset) in order.city.iter().zip(&order.offset) {
        let is_far =
            layout.costs[city as usize].deviation(offset) > STRAY_LEGS * end / stops as f32;
        if is_far && city != 0 && strays.len() < MAX_PLACES / stops {
            strays.push(city);
        } else {
            kept.push((city, offset));
        }
    }

    let mut places = 0;
    for &city in &strays {
        let cost = layout.costs[city as usize];
        let margin = MARGIN * (cost.latest.min(end) - cost.earliest.max(0.0)).max(0.0);
        let reaching = |offset: f32| kept.partition_point(|stop| stop.1 < offset);
        let first = reaching(cost.earliest + margin).clamp(1, kept.len() - 1);
        let last = reaching(cost.latest - margin).clamp(first, kept.len() - 1);
        let between = |from: u32, to: u32| distances.between(from as usize, to as usize);
        let detour = |at: usize| {
            let (before, after) = (kept[at - 1].0, kept[at].0);
            (
                between(before, city) + between(city, after) - between(before, after),
                at,
            )
        };
        let is_open = |&at: &usize| {
            (kept[at].1 - cost.pause).abs() >= cost.pause_radius * (1.0 + 2.0 * MARGIN)
        };
        let cheapest = (first..=last)
            .filter(is_open)
            .map(detour)
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let at = cheapest.map_or(first, |(_, at)| at);
        kept.insert(at, (city, kept[at - 1].1));
        places += last + 1 - first;
    }
    let tour = kept[..stops].iter().map(|stop| stop.0).collect();
    (tour, strays, places)
}
