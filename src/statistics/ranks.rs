//! Ranks from 1, where equals share the mean of their places.

use crate::engine::Score;

/// Ranks scores in Deb's order. Differences within the engine's rounding tolerance are ties.
pub(super) fn in_debs_order(scores: &[Score]) -> Vec<f64> {
    let late = |&at: &usize| {
        if scores[at].is_feasible() {
            0.0
        } else {
            scores[at].violation
        }
    };
    let mut order: Vec<usize> = (0..scores.len()).collect();
    let equally_late = split_into_equals(&mut order, late, Score::tolerance).into_iter();
    let equals = equally_late.flat_map(|group| {
        split_into_equals(group, |&at| -scores[at].objective, Score::objective_margin)
    });
    share_places(equals, scores.len())
}

/// Ranks values, the lowest first. Those within the `margin` of one are its equals.
pub(super) fn lowest_first(values: &[f64], margin: fn(f64) -> f64) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    let equals = split_into_equals(&mut order, |&at| values[at], margin);
    share_places(equals, values.len())
}

/// Sorts by `key`, and cuts wherever a key is more than `margin` above the first of its group.
fn split_into_equals(
    mut order: &mut [usize],
    key: impl Fn(&usize) -> f64,
    margin: fn(f64) -> f64,
) -> Vec<&mut [usize]> {
    order.sort_by(|a, b| key(a).total_cmp(&key(b)));
    let mut groups = Vec::new();
    while let Some(least) = order.first().map(&key) {
        let is_equal = |at: &&usize| key(at) - least <= margin(least);
        let length = 1 + order[1..].iter().take_while(is_equal).count();
        let (group, rest) = order.split_at_mut(length);
        groups.push(group);
        order = rest;
    }
    groups
}

fn share_places<'a>(groups: impl IntoIterator<Item = &'a mut [usize]>, count: usize) -> Vec<f64> {
    let mut ranks = vec![0.0; count];
    let mut before = 0;
    for group in groups {
        let rank = before as f64 + (group.len() + 1) as f64 / 2.0;
        group.iter().for_each(|&at| ranks[at] = rank);
        before += group.len();
    }
    ranks
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranks(scores: &[(f64, f64)]) -> Vec<f64> {
        let scores: Vec<_> = scores
            .iter()
            .map(|&(z, late)| Score::new(z, late))
            .collect();
        in_debs_order(&scores)
    }

    #[test]
    fn infeasible_runs_rank_last_and_by_their_violation() {
        let scores = [(900.0, 2.0), (-5.0, 0.0), (100.0, 1.0), (7.0, 1e-6)];
        assert_eq!(ranks(&scores), [4.0, 2.0, 3.0, 1.0]);
    }

    #[test]
    fn rounding_noise_is_a_tie() {
        assert_eq!(
            ranks(&[(10.0, 0.0), (10.0 + 1e-12, 0.0), (9.0, 0.0)]),
            [1.5, 1.5, 3.0]
        );
        // At the size of Unix milliseconds, a few units are no noise.
        assert_eq!(ranks(&[(-1.7e12 - 82.0, 0.0), (-1.7e12, 0.0)]), [2.0, 1.0]);
        // The violations are equal but for noise, so the objective decides.
        assert_eq!(ranks(&[(1.0, 50.0), (2.0, 50.0 + 1e-12)]), [2.0, 1.0]);
    }
}
