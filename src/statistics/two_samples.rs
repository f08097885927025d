//! Two-sided tests of one solver against another: Wilcoxon's signed-rank test (1945), Mann and
//! Whitney's (1947), and Holm's correction (1979).
//!
//! Each test's statistic is a sum of ranks. Its exact distribution is counted over doubled ranks,
//! which are whole numbers even where ties share a place.

use super::descriptive::variance;
use super::distributions::normal_tail;
use super::ranks::{in_debs_order, lowest_first};
use crate::engine::Score;

/// The signed-rank test is exact up to these numbers of differences, as in SciPy.
const MAX_EXACT_PAIRS: usize = 50;
const MAX_EXACT_TIED_PAIRS: usize = 13;
/// Mann and Whitney's test is exact if the smaller sample and both together are within these sizes.
const MAX_EXACT_SAMPLE: usize = 8;
const MAX_EXACT_RUNS: usize = 200;

/// The outcome of a two-sided test.
#[derive(Clone, Copy)]
pub(crate) struct TwoSided {
    pub(crate) p: f64,
    /// Whether the ranks favour the first sample, or the positive differences.
    pub(crate) favours_first: bool,
}

/// The signed-rank test. Differences of 0 are left out, and if none remain p is 1.
pub(crate) fn wilcoxon(differences: &[f64]) -> TwoSided {
    let differences = Vec::from_iter(differences.iter().copied().filter(|&it| it != 0.0));
    let sizes = Vec::from_iter(differences.iter().map(|it| it.abs()));
    let ranks = lowest_first(&sizes, |_| 0.0);
    let positive = ranks.iter().zip(&differences).filter(|(_, it)| **it > 0.0);
    let statistic: f64 = positive.map(|(rank, _)| rank).sum();
    let has_ties = || (1..ranks.len()).any(|at| ranks[..at].contains(&ranks[at]));
    let mean = ranks.iter().sum::<f64>() / 2.0;
    let p =
        if ranks.len() <= MAX_EXACT_TIED_PAIRS || (ranks.len() <= MAX_EXACT_PAIRS && !has_ties()) {
            // ways[s] is the number of subsets of the ranks whose doubled sum is s.
            let mut ways = vec![0.0; doubled(ranks.iter().sum()) + 1];
            ways[0] = 1.0;
            for rank in ranks.into_iter().map(doubled) {
                for sum in (rank..ways.len()).rev() {
                    ways[sum] += ways[sum - rank];
                }
            }
            twice_the_smaller_tail(&ways, statistic)
        } else {
            let deviation = ranks.iter().map(|rank| rank * rank).sum::<f64>().sqrt() / 2.0;
            2.0 * normal_tail((statistic - mean).abs() / deviation)
        };
    TwoSided {
        p,
        favours_first: statistic > mean,
    }
}

/// Mann and Whitney's test in Deb's order; none if a sample is empty. Large samples get
/// the normal approximation, corrected for ties and for continuity.
pub(crate) fn mann_whitney(a: &[Score], b: &[Score]) -> Option<TwoSided> {
    let (smaller, larger) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    smaller.first()?;
    let (size, ranks) = (smaller.len(), in_debs_order(&[smaller, larger].concat()));
    let statistic: f64 = ranks[..size].iter().sum();
    let mean = (size * (ranks.len() + 1)) as f64 / 2.0;
    let p = if size <= MAX_EXACT_SAMPLE && ranks.len() <= MAX_EXACT_RUNS {
        // ways[k][s] is the number of ways to choose k of the ranks with the doubled sum s.
        let sums = 2 * size * ranks.len() + 1;
        let mut ways = vec![vec![0.0; sums]; size + 1];
        ways[0][0] = 1.0;
        for rank in ranks.into_iter().map(doubled) {
            for chosen in (1..=size).rev() {
                for sum in rank..sums {
                    ways[chosen][sum] += ways[chosen - 1][sum - rank];
                }
            }
        }
        twice_the_smaller_tail(&ways[size], statistic)
    } else if (statistic - mean).abs() <= 0.5 {
        1.0
    } else {
        let share = (size * larger.len()) as f64 / ranks.len() as f64;
        let deviation = (variance(&ranks) * share).sqrt();
        2.0 * normal_tail(((statistic - mean).abs() - 0.5) / deviation)
    };
    // The statistic is that of the smaller sample, and low ranks are good.
    let favours_first = if a.len() == size {
        statistic < mean
    } else {
        statistic > mean
    };
    Some(TwoSided { p, favours_first })
}

/// The p-values adjusted for their number, in the same order. Missing ones do not count.
pub(crate) fn holm(p_values: &[Option<f64>]) -> Vec<Option<f64>> {
    let present = p_values
        .iter()
        .enumerate()
        .filter_map(|(at, p)| Some((at, (*p)?)));
    let mut rising = Vec::from_iter(present);
    rising.sort_by(|a, b| a.1.total_cmp(&b.1));
    let (mut adjusted, mut highest) = (vec![None; p_values.len()], 0.0_f64);
    for (before, &(at, p)) in rising.iter().enumerate() {
        highest = highest.max(p * (rising.len() - before) as f64);
        adjusted[at] = Some(highest.min(1.0));
    }
    adjusted
}

fn doubled(rank: f64) -> usize {
    (2.0 * rank) as usize
}

/// `ways` counts the outcomes with each doubled value of the statistic.
fn twice_the_smaller_tail(ways: &[f64], statistic: f64) -> f64 {
    let (at, total) = (doubled(statistic), |ways: &[f64]| ways.iter().sum::<f64>());
    (2.0 * total(&ways[..=at]).min(total(&ways[at..])) / total(ways)).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::super::distributions::assert_close;
    use super::*;

    #[test]
    fn the_signed_rank_test_matches_scipy_on_both_sides_of_each_limit() {
        // The sizes repeat after `period` differences, so a short period gives ties.
        for (count, period, p) in [
            (6, 101, 0.4375),
            (20, 101, 0.026641845703125),
            (50, 101, 0.0014315119741414861),
            (51, 101, 0.0013039948018857502),
            (13, 4, 0.00830078125),
            (14, 4, 0.007218483919763872),
            (84, 9, 1.3179799287656183e-05),
        ] {
            let difference =
                |i: i32| f64::from((i * 7 % period + 1) * if i % 4 == 0 { -1 } else { 1 });
            let mut differences = Vec::from_iter((0..count).map(difference));
            assert_close(wilcoxon(&differences).p, p);
            assert!(wilcoxon(&differences).favours_first);
            differences.extend([0.0; 3]);
            assert_close(wilcoxon(&differences).p, p);
        }
        assert_eq!(wilcoxon(&[0.0, 0.0]).p, 1.0);
    }

    #[test]
    fn mann_whitney_matches_scipy() {
        // The small sample with ties is held to `method=PermutationMethod()`.
        for (first, second, period, p) in [
            (6, 6, 101, 0.13203463203463203),
            (8, 30, 101, 0.07003839316832426),
            (1, 9, 101, 0.8),
            (5, 7, 4, 0.6590909090909091),
            (9, 9, 101, 0.0272753837615853),
            (30, 30, 11, 0.002357224715525035),
        ] {
            let lead = f64::from(period / 3) + if period == 101 { 0.5 } else { 0.0 };
            let score = |i: i32, lead| Score::new(f64::from(i * 37 % period) + lead, 0.0);
            let a = Vec::from_iter((0..first).map(|i| score(i, lead)));
            let b = Vec::from_iter((first..first + second).map(|i| score(i, 0.0)));
            let [forth, back] = [mann_whitney(&a, &b), mann_whitney(&b, &a)].map(Option::unwrap);
            assert_close(forth.p, p);
            assert_close(back.p, p);
            assert!(p > 0.2 || (forth.favours_first && !back.favours_first));
        }
    }

    #[test]
    fn equal_samples_do_not_differ_and_an_empty_one_has_no_test() {
        let equal = [Score::new(4.0, 0.0); 30];
        assert_eq!(mann_whitney(&equal, &equal).unwrap().p, 1.0);
        assert_eq!(mann_whitney(&equal[..3], &equal).unwrap().p, 1.0);
        assert!(mann_whitney(&[], &equal).is_none());
    }

    #[test]
    fn holms_correction_steps_down_and_keeps_the_order() {
        // Sorted and times 4, 3, 2 and 1, they are 0.125, 0.375, 0.3125 and 0.75.
        let p_values = [Some(0.15625), None, Some(0.03125), Some(0.75), Some(0.125)];
        let adjusted = [Some(0.375), None, Some(0.125), Some(0.75), Some(0.375)];
        assert_eq!(holm(&p_values), adjusted);
        assert_eq!(holm(&[Some(0.75); 2]), [Some(1.0); 2]);
    }
}
