//! Mean, variance and quartiles.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// A mean with its 95% confidence interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub(crate) values: usize,
    pub(crate) mean: f64,
    /// By Student's t; none for a single value.
    pub(crate) ends: Option<[f64; 2]>,
}

impl Interval {
    /// None without values.
    pub(crate) fn of_mean(values: &[f64]) -> Option<Self> {
        let (mean, count) = (values.first().map(|_| mean(values))?, values.len() as f64);
        let t = StudentsT::new(0.0, 1.0, count - 1.0).ok();
        let reach = t.map(|t| t.inverse_cdf(0.975) * (variance(values) / count).sqrt());
        Some(Self {
            values: values.len(),
            mean,
            ends: reach.map(|reach| [mean - reach, mean + reach]),
        })
    }
}

/// The mean of at least one value. Equal values give exactly that value.
pub(crate) fn mean(values: &[f64]) -> f64 {
    let offsets: f64 = values.iter().map(|value| value - values[0]).sum();
    values[0] + offsets / values.len() as f64
}

/// The sample variance (over n − 1) of at least one value; 0 for a single one.
pub(crate) fn variance(values: &[f64]) -> f64 {
    let mean = mean(values);
    let squares: f64 = values
        .iter()
        .map(|value| (value - mean) * (value - mean))
        .sum();
    squares / (values.len() - 1).max(1) as f64
}

/// The three quartiles of at least one value, which it sorts, as R and NumPy compute them by
/// default. Next to an infinite value, a quartile is infinite too.
pub(crate) fn quartiles(values: &mut [f64]) -> [f64; 3] {
    values.sort_unstable_by(f64::total_cmp);
    [0.25, 0.5, 0.75].map(|share| {
        let position = share * (values.len() - 1) as f64;
        let (below, above) = (values[position as usize], values[position.ceil() as usize]);
        if below.is_infinite() {
            below
        } else {
            below + (above - below) * position.fract()
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_is_students() {
        // With 2 degrees of freedom, t = (2p − 1) / √(2p(1 − p)) at p = 0.975. The variance is 7.
        let reach = 0.95 / (2.0_f64 * 0.975 * 0.025).sqrt() * (7.0_f64 / 3.0).sqrt();
        let [low, high] = Interval::of_mean(&[1.0, 2.0, 6.0]).unwrap().ends.unwrap();
        assert!((low - (3.0 - reach)).abs() < 1e-6 && (high - (3.0 + reach)).abs() < 1e-6);
        assert!(
            Interval::of_mean(&[4.0]).unwrap().ends.is_none() && Interval::of_mean(&[]).is_none()
        );
    }

    #[test]
    fn quartiles_interpolate() {
        // Positions 0.75, 1.5 and 2.25 in 1, 2, 4, 8.
        assert_eq!(quartiles(&mut [8.0, 1.0, 4.0, 2.0]), [1.75, 3.0, 5.0]);
        assert_eq!(quartiles(&mut [7.0]), [7.0; 3]);
    }

    #[test]
    fn a_median_between_an_infeasible_and_a_feasible_run_is_not_feasible() {
        let none = f64::NEG_INFINITY;
        assert_eq!(quartiles(&mut [none, 4.0, none, 8.0]), [none, none, 5.0]);
    }

    #[test]
    fn the_variance_is_that_of_a_sample() {
        // The mean is 3, and (4 + 1 + 9) / 2 = 7.
        assert_eq!(variance(&[1.0, 2.0, 6.0]), 7.0);
        assert_eq!(variance(&[5.0]), 0.0);
    }

    #[test]
    fn equal_values_have_no_spread_at_all() {
        assert_eq!(mean(&[0.1; 30]), 0.1);
        assert_eq!(variance(&[0.1; 30]), 0.0);
    }
}
