//! How two tours differ, as sets of edges that can be exchanged one set at a time.

use serde::{Deserialize, Serialize};

use crate::engine::Random;
use crate::thief::Instance;

const NONE: u32 = u32::MAX;

/// Edges to drop and to add, with as many of each at every city.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Exchange {
    pub(crate) removed: Vec<[u32; 2]>,
    /// In the donor's direction.
    pub(crate) added: Vec<[u32; 2]>,
}

impl Exchange {
    pub(super) fn extend(&mut self, other: &Self) {
        self.removed.extend(&other.removed);
        self.added.extend(&other.added);
    }

    /// The length of the edges that it removes, and of those that it adds.
    pub(crate) fn lengths(&self, instance: &Instance) -> [f64; 2] {
        let length = |&[from, to]: &[u32; 2]| instance.distance(from, to);
        [&self.removed, &self.added].map(|edges| edges.iter().map(length).sum())
    }
}

/// By city: the one before it and the one after it.
fn adjacency(tour: &[u32], cities: usize) -> Vec<[u32; 2]> {
    let (mut adjacent, mut previous) = (vec![[NONE; 2]; cities], tour[tour.len() - 1]);
    for &city in tour {
        (adjacent[previous as usize][1], adjacent[city as usize][0]) = (city, previous);
        previous = city;
    }
    adjacent
}

/// A random split of the edges that only one tour has into cycles that alternate between the two
/// (the AB-cycles of Nagata and Kobayashi, 2013). The tours have the same stops, three or more of the `cities`.
pub(super) fn alternating_cycles(
    own: &[u32],
    donor: &[u32],
    cities: usize,
    random: &mut Random,
) -> Vec<Exchange> {
    let ([mut ours, mut theirs], mut starts) =
        ([own, donor].map(|tour| adjacency(tour, cities)), Vec::new());
    for (city, (ours, theirs)) in (0..).zip(ours.iter_mut().zip(&mut theirs)) {
        let only = |these: [u32; 2], those: [u32; 2]| {
            these.map(|other| if those.contains(&other) { NONE } else { other })
        };
        (*ours, *theirs) = (only(*ours, *theirs), only(*theirs, *ours));
        starts.extend((*ours != [NONE; 2]).then_some(city));
    }
    let mut unused = [ours, theirs];
    random.shuffle(&mut starts);
    // The walk's cities, each with whether it was reached in its tour's direction.
    let (mut cycles, mut walk) = (Vec::new(), Vec::<(u32, bool)>::new());
    let mut index_of = vec![[NONE; 2]; cities];
    for &start in starts.iter().chain(&starts) {
        walk.push((start, false));
        index_of[start as usize][0] = 0;
        while let Some(&(city, _)) = walk.last() {
            let side = (walk.len() - 1) % 2;
            let edges = &mut unused[side][city as usize];
            let way = match edges.map(|other| other != NONE) {
                [false, false] => break,
                [true, true] => random.below(2),
                [_, after] => usize::from(after),
            };
            let next = std::mem::replace(&mut edges[way], NONE);
            unused[side][next as usize][1 - way] = NONE;
            walk.push((next, way == 1));
            let seen = &mut index_of[next as usize][1 - side];
            if *seen == NONE {
                *seen = walk.len() as u32 - 1;
                continue;
            }
            let (first, mut cycle) = (*seen as usize, Exchange::default());
            for index in first + 1..walk.len() {
                let ((from, _), (to, onwards)) = (walk[index - 1], walk[index]);
                let edges = if index % 2 == 1 {
                    &mut cycle.removed
                } else {
                    &mut cycle.added
                };
                edges.push(if onwards { [from, to] } else { [to, from] });
                index_of[to as usize][index % 2] = NONE;
            }
            index_of[next as usize][first % 2] = first as u32;
            walk.truncate(first + 1);
            cycles.push(cycle);
        }
        index_of[start as usize][0] = NONE;
        walk.clear();
    }
    cycles
}
