//! Where to cut a tour into segments that can be joined in other ways at little length.

use crate::engine::Random;
use crate::memetic::SearchData;
use crate::memetic::packing::blocked_tour::equal_parts;

/// The positions at which about `count` segments begin; home is one of its own. Each part of the tour
/// gives a long leg, and the two legs of its cheapest 2-exchange with another part.
pub(super) fn cuts(
    data: SearchData<'_>,
    tour: &[u32],
    shares: &[f32],
    count: usize,
    random: &mut Random,
) -> Vec<u32> {
    let (instance, cities) = (data.instance, tour.len());
    let mut position = vec![0; instance.cities()];
    (0..)
        .zip(tour)
        .for_each(|(at, &city)| position[city as usize] = at);
    let legs = Vec::from_iter(instance.legs(tour));
    let noise = legs.iter().sum::<f64>() / cities as f64;
    let (mut cuts, mut start) = (vec![0, 1], 1);
    for part in equal_parts(&tour[1..], shares, count as f64 / 3.0) {
        let range = start..start + part.len();
        start = range.end;
        let noisy = range
            .clone()
            .map(|at| (legs[at] * (1.0 + random.unit()), at + 1));
        cuts.extend(noisy.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cut)| cut));
        let pairs = range.flat_map(|at| {
            data.neighbours
                .of(tour[at])
                .iter()
                .map(move |near| (at, near))
        });
        let mut cheapest = (f64::INFINITY, [0; 2]);
        for (at, neighbour) in pairs {
            let other: usize = position[neighbour.city as usize];
            if other.abs_diff(at) <= part.len() || other == 0 {
                continue;
            }
            for beside in [
                [at + 1, other + 1],
                [at + 1, other - 1],
                [at - 1, other + 1],
                [at - 1, other - 1],
            ] {
                let cut = [at.max(beside[0]), other.max(beside[1])];
                let mut cost = neighbour.distance - legs[cut[0] - 1] - legs[cut[1] - 1];
                if cost < cheapest.0 {
                    cost += instance.distance(tour[beside[0] % cities], tour[beside[1] % cities])
                        + noise * random.unit();
                    cheapest = if cost < cheapest.0 {
                        (cost, cut)
                    } else {
                        cheapest
                    };
                }
            }
        }
        cuts.extend(cheapest.1);
    }
    cuts.retain(|&at| at < cities);
    cuts.sort_unstable();
    cuts.dedup();
    // Cuts between stops at one place would fill the ends' neighbour lists with each other.
    let apart = Vec::from_iter(
        cuts.iter()
            .copied()
            .filter(|&at| at < 2 || legs[at - 1] > 0.0),
    );
    let cuts = if apart.len() > 3 { apart } else { cuts };
    cuts.into_iter().map(|at| at as u32).collect()
}
