//! Deb's constraint-first order (Deb, 2000): less violation wins, then more objective.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

/// What a solution is worth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// The value to maximise.
    pub objective: f64,
    /// How far the solution breaks its constraints; 0 if it keeps them.
    pub violation: f64,
}

impl Score {
    /// A violation of at most this counts as none.
    pub(crate) const FEASIBLE_UP_TO: f64 = 1e-6;

    /// A score from its two parts.
    pub fn new(objective: f64, violation: f64) -> Self {
        Self {
            objective,
            violation,
        }
    }

    /// Whether the solution keeps its constraints.
    pub fn is_feasible(self) -> bool {
        self.violation <= Self::FEASIBLE_UP_TO
    }

    /// Whether this score wins in Deb's order by more than rounding could explain:
    /// 1e-7 plus 1e-10 of the value that it has to beat (4e-15 of an objective beyond ±1e9).
    /// A score with a NaN, or an objective of
    /// −∞, loses to every other.
    #[inline]
    pub fn beats(self, other: Self) -> bool {
        // Each arm tests only for the NaNs and infinities that could change its answer.
        let is_sound = |score: Self| score.objective > f64::NEG_INFINITY;
        match (self.is_feasible(), other.is_feasible()) {
            (true, false) => return is_sound(self),
            (false, true) => return !is_sound(other) && self.beats_exactly(other),
            (false, false) => {
                let saved = other.violation - self.violation;
                if !(saved + self.objective + other.objective).is_finite() {
                    return self.beats_exactly(other);
                }
                if saved.abs() > Self::tolerance(other.violation) {
                    return saved > 0.0;
                }
            }
            (true, true) => {}
        }
        let gain = self.objective - other.objective;
        if gain <= 1e-7 {
            return false;
        }
        gain > Self::objective_margin(other.objective)
            || !gain.is_finite() && self.beats_exactly(other)
    }

    /// An objective of 1e9 or more comes of a clock that began long ago, and a share of it as large
    /// as [`Self::tolerance`] would hide real gains. A few units in the last place are left.
    pub(crate) fn objective_margin(objective: f64) -> f64 {
        if objective.abs() < 1e9 {
            Self::tolerance(objective)
        } else {
            4e-15 * objective.abs()
        }
    }

    #[cold]
    fn beats_exactly(self, other: Self) -> bool {
        self.best_first(other).is_lt()
    }

    /// Whether this claim is better than the `actual` score by more than the drift of an
    /// incremental evaluator could explain: a millionth of the value, or of 1.
    pub(super) fn overstates(self, actual: Self) -> bool {
        let is_near = |claim: f64, value: f64| {
            (claim - value).abs() <= 1e-6 * value.abs().clamp(1.0, f64::MAX)
        };
        self.beats(actual)
            && !(self.is_feasible() == actual.is_feasible()
                && is_near(self.objective, actual.objective)
                && is_near(self.violation, actual.violation))
    }

    /// The margin by which `value` has to be beaten.
    pub(crate) fn tolerance(value: f64) -> f64 {
        1e-7 + 1e-10 * value.abs()
    }

    /// Deb's order without the margin, best first. Unlike [`Self::beats`] it is total, as a sort needs.
    pub(crate) fn best_first(self, other: Self) -> Ordering {
        let key = |score: Self| {
            if score.violation.is_nan()
                || score.objective.is_nan()
                || score.objective == f64::NEG_INFINITY
            {
                (f64::INFINITY, f64::NEG_INFINITY)
            } else if score.is_feasible() {
                (0.0, score.objective)
            } else {
                (score.violation, score.objective)
            }
        };
        let (own, other) = (key(self), key(other));
        own.0.total_cmp(&other.0).then(other.1.total_cmp(&own.1))
    }
}

/// The one of `things` with the best `score`, the earliest of equals.
pub(super) fn best_of<T>(
    things: impl Iterator<Item = T>,
    score: impl Fn(&T) -> Score,
) -> Option<T> {
    things.reduce(|best, next| {
        if score(&next).beats(score(&best)) {
            next
        } else {
            best
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn less_violation_wins_whatever_the_objective() {
        assert!(Score::new(-1e9, 0.0).beats(Score::new(1e9, 0.1)));
        assert!(Score::new(-1e9, 1.0).beats(Score::new(1e9, 2.0)));
        assert!(!Score::new(1e9, 2.0).beats(Score::new(-1e9, 1.0)));
    }

    #[test]
    fn a_millionth_of_violation_is_none() {
        assert!(Score::new(2.0, 1e-6).beats(Score::new(1.0, 0.0)));
        assert!(Score::new(1.0, 1e-6).beats(Score::new(2.0, 1.01e-6)));
    }

    #[test]
    fn a_score_that_is_no_number_loses_to_all_and_beats_none() {
        let (nan, infinity) = (f64::NAN, f64::INFINITY);
        let broken =
            [(nan, 0.0), (-nan, 0.0), (-infinity, 0.0), (5.0, nan)].map(|(a, b)| Score::new(a, b));
        for bad in broken {
            for good in [
                Score::new(-1e300, 0.0),
                Score::new(0.0, 7.0),
                Score::new(0.0, infinity),
            ] {
                assert!(good.beats(bad) && !bad.beats(good), "{good:?} {bad:?}");
            }
            assert!(broken.iter().all(|&other| !bad.beats(other)));
        }
        assert!(Score::new(0.0, 1e300).beats(Score::new(9.0, infinity)));
    }

    #[test]
    fn a_small_gain_counts_on_a_clock_in_unix_milliseconds() {
        assert!(Score::new(-1.7e12 + 0.5, 0.0).beats(Score::new(-1.7e12, 0.0)));
        assert!(!Score::new(-1.7e12 + 0.001, 0.0).beats(Score::new(-1.7e12, 0.0)));
    }

    #[test]
    fn a_false_claim_of_feasibility_is_no_drift() {
        assert!(Score::new(5.0, 0.9e-6).overstates(Score::new(5.0, 1.1e-6)));
        assert!(!Score::new(5.0, 3.0).overstates(Score::new(5.0, 3.000_001)));
    }

    #[test]
    fn rounding_noise_decides_nothing() {
        assert!(!Score::new(1000.0 + 1e-9, 0.0).beats(Score::new(1000.0, 0.0)));
        assert!(!Score::new(1.0, 50.0 - 1e-9).beats(Score::new(1.0, 50.0)));
        assert!(Score::new(2.0, 50.0 + 1e-9).beats(Score::new(1.0, 50.0)));
    }
}
