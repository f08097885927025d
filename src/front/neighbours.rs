//! Trips near those of the front. They fill the gaps between the solves, and find the points that no
//! rent makes the best.

use super::archive::Point;
use super::packing::pack;
use crate::engine::Random;
use crate::thief::{Instance, Solution};

/// The tour of `points[place]` or of a neighbour, packed for a rent near that point's own.
pub(super) fn repacked(
    instance: &Instance,
    points: &[&Point],
    place: usize,
    random: &mut Random,
) -> Solution {
    let (faster, slower) = (place.saturating_sub(1), (place + 1).min(points.len() - 1));
    let above = (faster < place).then(|| points[faster].rent_to(points[place]));
    let below = (place < slower).then(|| points[place].rent_to(points[slower]));
    let rent = match (above, below) {
        (Some(above), Some(below)) => below * libm::pow(above / below, random.unit()),
        (None, Some(below)) => below * libm::pow(4.0, random.unit()),
        (Some(above), None) => above * random.unit(),
        (None, None) => 0.0,
    };
    let parent = &points[faster + random.below(slower - faster + 1)].solution;
    // A packing may miss windows, but a part of a punctual one cannot.
    let stays_punctual = instance.has_windows() && random.chance(0.5);
    pack(instance, &parent.tour, rent, |item| {
        !stays_punctual || parent.picked[item as usize]
    })
}

/// `parent` after one or more random changes, as in GSEMO (Giel, 2003). It may be invalid.
pub(super) fn mutated(instance: &Instance, parent: &Solution, random: &mut Random) -> Solution {
    let mut child = parent.clone();
    loop {
        if !child.picked.is_empty() && random.chance(0.7) {
            let item = random.below(child.picked.len());
            child.picked[item] ^= true;
            // An item's city may have been skipped so far.
            let city = instance.items()[item].city;
            if instance.is_optional(city) && !child.tour.contains(&city) {
                (child.tour).insert(1 + random.below(child.tour.len()), city);
            }
        } else {
            change_tour(instance, &mut child, random);
        }
        if random.chance(0.5) {
            return child;
        }
    }
}

/// Takes a random city out of the tour or into it, moves it, or reverses a stretch from it.
fn change_tour(instance: &Instance, solution: &mut Solution, random: &mut Random) {
    let Solution { tour, picked } = solution;
    let city = random.below(instance.cities()) as u32;
    let Some(from) = tour.iter().position(|&it| it == city) else {
        return tour.insert(1 + random.below(tour.len()), city);
    };
    let to = 1 + random.below(tour.len() - 1);
    if from == 0 {
        tour[1..].reverse();
    } else if instance.is_optional(city) && random.chance(0.5) {
        tour.remove(from);
        for &item in instance.items_in(city) {
            picked[item as usize] = false;
        }
    } else if random.chance(0.5) {
        tour.remove(from);
        tour.insert(to, city);
    } else {
        tour[from.min(to)..=from.max(to)].reverse();
    }
}
