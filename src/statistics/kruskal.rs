//! Groups of runs ranked together: Kruskal and Wallis (1952), Dunn (1964), Vargha and Delaney (2000).

use super::descriptive::{mean, variance};
use super::distributions::{Test, normal_tail};
use super::ranks::{in_debs_order, lowest_first};
use crate::engine::Score;

/// The ranks of several groups of runs in Deb's order. Groups are numbered from 0; an empty or
/// unknown one takes no part, and has no figures.
#[derive(Clone, Debug)]
pub struct PooledRanks {
    /// Each group's ranks, rising.
    groups: Vec<Vec<f64>>,
    means: Vec<Option<f64>>,
    /// How many groups are not empty.
    present: usize,
    /// The variance of all ranks: N(N + 1) / 12, less the correction for ties.
    variance: f64,
}

impl PooledRanks {
    /// Ranks all runs together. Scores that differ by rounding alone share their mean rank.
    pub fn new(samples: &[Vec<Score>]) -> Self {
        let ranks = in_debs_order(&samples.concat());
        let mut rest = ranks.iter().copied();
        let take = |sample: &Vec<Score>| {
            let mut group: Vec<f64> = rest.by_ref().take(sample.len()).collect();
            group.sort_by(f64::total_cmp);
            group
        };
        let groups: Vec<_> = samples.iter().map(take).collect();
        let means: Vec<_> = groups
            .iter()
            .map(|group| (!group.is_empty()).then(|| mean(group)))
            .collect();
        Self {
            present: means.iter().flatten().count(),
            variance: if ranks.is_empty() {
                0.0
            } else {
                variance(&ranks)
            },
            groups,
            means,
        }
    }

    /// The mean rank of a group's runs. Lower is better.
    pub(crate) fn mean_rank(&self, group: usize) -> Option<f64> {
        *self.means.get(group)?
    }

    /// The place of each group that has runs, from 1, by its mean rank. Equals share their places.
    pub fn places(&self) -> Vec<f64> {
        let means = Vec::from_iter(self.means.iter().flatten().copied());
        lowest_first(&means, Score::tolerance)
    }

    /// The Kruskal-Wallis test with tie correction. It needs two groups.
    pub fn kruskal_wallis(&self) -> Option<Test> {
        let middle = (self.groups.iter().map(Vec::len).sum::<usize>() + 1) as f64 / 2.0;
        let square = |(group, mean): (&Vec<f64>, &Option<f64>)| {
            mean.map(|mean| group.len() as f64 * (mean - middle) * (mean - middle))
        };
        let spread = self.groups.iter().zip(&self.means).filter_map(square).sum();
        (self.present >= 2).then(|| Test::new(spread, self.variance, self.present))
    }

    /// The p-value of Dunn's two-sided test, times the number of pairs (Bonferroni), at most 1.
    pub fn dunn_bonferroni(&self, a: usize, b: usize) -> Option<f64> {
        let gap = (self.mean_rank(a)? - self.mean_rank(b)?).abs();
        if gap == 0.0 {
            return Some(1.0);
        }
        let weight = 1.0 / self.groups[a].len() as f64 + 1.0 / self.groups[b].len() as f64;
        let pairs = self.present * (self.present - 1) / 2;
        let p = 2.0 * normal_tail(gap / (self.variance * weight).sqrt());
        Some((p * pairs as f64).min(1.0))
    }

    /// Vargha and Delaney's A: the chance that a run of `a` beats one of `b`, a tie counting half.
    pub fn effect_size(&self, a: usize, b: usize) -> Option<f64> {
        let (ours, theirs) = (self.groups.get(a)?, self.groups.get(b)?);
        let half_points = |rank: &f64| {
            let ahead = theirs.partition_point(|other| other < rank);
            let not_behind = theirs.partition_point(|other| other <= rank);
            2 * theirs.len() - ahead - not_behind
        };
        let matches = ours.len() * theirs.len();
        (matches > 0)
            .then(|| ours.iter().map(half_points).sum::<usize>() as f64 / (2 * matches) as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::super::distributions::assert_close;
    use super::*;

    const TIED: [&[f64]; 3] = [
        &[9.0, 8.0, 8.0, 7.0, 9.0, 10.0],
        &[7.0, 6.0, 8.0, 5.0, 7.0],
        &[3.0, 5.0, 5.0, 4.0, 7.0, 2.0, 3.0],
    ];

    fn ranking(objectives: &[&[f64]]) -> PooledRanks {
        let scores = |group: &&[f64]| group.iter().map(|&z| Score::new(z, 0.0)).collect();
        PooledRanks::new(&objectives.iter().map(scores).collect::<Vec<_>>())
    }

    #[test]
    fn kruskal_wallis_matches_scipy_on_ties_and_unequal_sizes() {
        let test = ranking(&TIED).kruskal_wallis().unwrap();
        assert_close(test.statistic, 12.239803803502435);
        assert_close(test.p, 0.002198671638301043);
    }

    #[test]
    fn dunn_matches_scikit_posthocs_and_ignores_an_empty_group() {
        let ranking = ranking(&[TIED[0], TIED[1], TIED[2], &[]]);
        assert_close(ranking.dunn_bonferroni(0, 1).unwrap(), 0.3291936119612037);
        assert_close(
            ranking.dunn_bonferroni(2, 0).unwrap(),
            0.0014203145239459866,
        );
        assert_close(ranking.dunn_bonferroni(1, 2).unwrap(), 0.28648983546461965);
        assert_eq!(ranking.dunn_bonferroni(0, 3), None);
    }

    #[test]
    fn the_effect_size_is_scipys_mann_whitney_u_over_the_pairs() {
        assert_close(ranking(&TIED).effect_size(0, 1).unwrap(), 27.0 / 30.0);
    }

    #[test]
    fn all_equal_samples_show_no_difference() {
        // SciPy and scikit-posthocs divide 0 by 0 here.
        let ranking = ranking(&[&[4.0; 5], &[4.0; 3]]);
        assert_eq!(
            ranking.kruskal_wallis(),
            Some(Test {
                statistic: 0.0,
                p: 1.0
            })
        );
        assert_eq!(ranking.dunn_bonferroni(0, 1), Some(1.0));
        assert_eq!(ranking.effect_size(0, 1), Some(0.5));
    }

    #[test]
    fn samples_that_are_each_constant_match_scipy() {
        let ranking = ranking(&[&[4.0; 5], &[4.0; 5], &[3.0; 5]]);
        assert_close(ranking.kruskal_wallis().unwrap().p, 0.000911881965554517);
        assert_close(ranking.dunn_bonferroni(0, 2).unwrap(), 0.003581236334616017);
        assert_eq!(ranking.dunn_bonferroni(0, 1), Some(1.0));
    }

    #[test]
    fn one_group_has_no_test() {
        assert_eq!(ranking(&[&[1.0, 2.0], &[]]).kruskal_wallis(), None);
        assert_eq!(ranking(&[&[], &[]]).kruskal_wallis(), None);
    }
}
