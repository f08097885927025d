//! Which rank runs which islands.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// Each rank has a block of consecutive islands, and the blocks are in the order of the ranks.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Placement {
    /// For each rank, the number of the first island after its block.
    ends: Vec<usize>,
}

impl Placement {
    /// Gives each rank one island, and divides the rest so that the busiest thread has as few as
    /// possible. `threads` has an entry for each rank. None if the ranks outnumber the `islands`.
    pub(crate) fn new(islands: usize, threads: &[usize]) -> Option<Self> {
        let mut counts = vec![1_usize; threads.len()];
        for _ in 0..islands.checked_sub(threads.len())? {
            let load = |rank: usize| (counts[rank] + 1) as f64 / threads[rank] as f64;
            let rank = (0..threads.len()).min_by(|&a, &b| load(a).total_cmp(&load(b)))?;
            counts[rank] += 1;
        }
        let mut end = 0;
        let ends = counts.into_iter().map(|count| {
            end += count;
            end
        });
        Some(Self {
            ends: ends.collect(),
        })
    }

    pub(crate) fn ranks(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn islands(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    pub(crate) fn islands_of(&self, rank: usize) -> Range<usize> {
        let start = rank.checked_sub(1).map_or(0, |before| self.ends[before]);
        start..self.ends[rank]
    }

    pub(crate) fn rank_of(&self, island: usize) -> usize {
        self.ends.partition_point(|&end| end <= island)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn islands_follow_the_threads_and_every_rank_gets_one() {
        let ends = |islands, threads: &[usize]| Placement::new(islands, threads).map(|it| it.ends);
        assert_eq!(ends(7, &[1, 1, 1]), Some(vec![3, 5, 7]));
        assert_eq!(ends(12, &[2, 8, 2]), Some(vec![2, 10, 12]));
        assert_eq!(ends(3, &[64, 1, 1]), Some(vec![1, 2, 3]));
        assert_eq!(ends(2, &[1, 1, 1]), None);
        let placement = Placement::new(7, &[1, 1, 1]).unwrap();
        let ranks = Vec::from_iter((0..7).map(|island| placement.rank_of(island)));
        assert_eq!(ranks, [0, 0, 0, 1, 1, 2, 2]);
        assert_eq!(placement.islands_of(1), 3..5);
    }
}
