//! Curves of scores: how they are told apart, and which part of a score they show.

use super::axis::{Axis, extent};
use crate::engine::Score;

/// How many series can be told apart, each by colour and by dash.
pub(in crate::report) const COLOURS: usize = 6;

/// The class of the series in `place`. Those past the colours are grey.
pub(in crate::report) fn series_class(place: usize) -> &'static str {
    const CLASSES: [&str; COLOURS] = ["s0", "s1", "s2", "s3", "s4", "s5"];
    CLASSES.get(place).copied().unwrap_or("rest")
}

/// Moments at even distances on a logarithmic axis: the last thousandfold of the way to `end`,
/// but none before `earliest`.
pub(in crate::report) fn moments(earliest: f64, end: f64) -> Vec<f64> {
    const STEPS: i32 = 90;
    let first_share = (earliest / end).clamp(1e-3, 1.0);
    let moment = |step| end * first_share.powf(f64::from(step) / f64::from(STEPS));
    (0..=STEPS).rev().map(moment).collect()
}

/// An infeasible solution's objective does not compare with a feasible one's, so no plot mixes them.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::report) enum Measure {
    Objective,
    Lateness,
}

impl Measure {
    /// Keeps Deb's order: an infeasible score lies below every objective, and having no score yet
    /// is worst of all.
    pub(in crate::report) fn of(self, score: Option<Score>) -> f64 {
        match (self, score) {
            (Self::Objective, Some(score)) if score.is_feasible() => score.objective,
            (Self::Objective, _) => f64::NEG_INFINITY,
            (Self::Lateness, Some(score)) if score.is_feasible() => 0.0,
            (Self::Lateness, Some(score)) => score.violation,
            (Self::Lateness, None) => f64::INFINITY,
        }
    }

    /// Whether `value` has a place on this measure's axis.
    pub(in crate::report) fn shows(self, value: f64) -> bool {
        value.is_finite() && (self == Self::Objective || value > 0.0)
    }

    /// An axis for curves that are sampled at even distances; none if there is nothing to show.
    /// A search begins far below where it ends. So the objective's axis holds each curve's end and
    /// the better half of the values, and worse ones only as far as they treble that range.
    pub(in crate::report) fn axis(self, title: &str, curves: &[Vec<f64>]) -> Option<Axis> {
        let mut samples: Vec<f64> = curves.iter().flatten().copied().collect();
        samples.retain(|&sample| self.shows(sample));
        samples.first()?;
        if self == Self::Lateness {
            return Some(Axis::logarithmic(title, extent(samples)));
        }
        samples.sort_by(f64::total_cmp);
        samples.dedup();
        let ends = curves.iter().filter_map(|curve| curve.last());
        let better = samples[samples.len() / 2..].iter();
        let [low, high] = extent(better.chain(ends).copied());
        let below_best = samples.iter().rfind(|&&sample| sample < high);
        let floor = high - 3.0 * (high - below_best.map_or(low, |sample| sample.min(low)));
        samples.retain(|&sample| sample >= floor);
        Some(Axis::linear(title, extent(samples)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_poor_start_does_not_flatten_the_curve_however_long_it_lasts() {
        // The better half spans 90 to 100; trebled, that reaches 70, and so takes in 75.
        let curve = [vec![-1e6; 20], vec![75.0, 90.0, 100.0]].concat();
        let axis = Measure::Objective.axis("", &[curve]).unwrap();
        assert!(axis.share(75.0) > 0.0 && axis.share(70.0) < 0.0);
    }
}
