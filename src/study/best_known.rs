//! Runs measured against an instance's best-known value.

use serde::{Deserialize, Serialize};

use crate::engine::Score;

/// The most that rounding is taken to have moved a best-known value, as a share of it.
const MAX_ROUNDING: f64 = 5e-4;

/// The best objective that anyone is known to have reached on an instance.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct BestKnown {
    pub(crate) value: f64,
    /// Who reached it; empty if the file does not say.
    pub(crate) source: String,
    /// How far the true value may lie from `value`.
    margin: f64,
}

impl BestKnown {
    /// Papers round their values, so 4269 stands for anything within half a unit of its last digit.
    pub(crate) fn new(value: f64, source: &str) -> Self {
        let digits = value.to_string();
        let decimals = digits.split_once('.').map_or(0, |(_, rest)| rest.len());
        let rounding = (0.5 * libm::exp10(-(decimals as f64))).min(MAX_ROUNDING * value.abs());
        Self {
            value,
            source: source.into(),
            margin: rounding + Score::objective_margin(value),
        }
    }

    /// (best − objective) / |best|; none where best is 0. An infeasible score has none either, since
    /// its objective does not compare with a feasible one.
    pub(crate) fn gap(&self, score: Score) -> Option<f64> {
        let has_gap = score.is_feasible() && self.value != 0.0;
        has_gap.then(|| (self.value - score.objective) / self.value.abs())
    }

    /// Whether `score` is feasible and at least as good, but for rounding.
    pub(crate) fn is_hit_by(&self, score: Score) -> bool {
        score.is_feasible() && score.objective >= self.value - self.margin
    }

    /// Whether `score` is feasible and better by more than rounding.
    pub(crate) fn is_beaten_by(&self, score: Score) -> bool {
        score.is_feasible() && score.objective > self.value + self.margin
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_is_positive_for_a_worse_objective_of_either_sign() {
        let gap = |best, objective| BestKnown::new(best, "").gap(Score::new(objective, 0.0));
        assert_eq!(gap(200.0, 150.0), Some(0.25));
        assert_eq!(gap(-200.0, -250.0), Some(0.25));
        assert_eq!(gap(-200.0, -150.0), Some(-0.25));
        assert_eq!(gap(0.0, -1.0), None);
        assert_eq!(BestKnown::new(5.0, "").gap(Score::new(9.0, 1.0)), None);
    }

    #[test]
    fn neither_rounding_nor_lateness_beats_the_reference() {
        let judge = |best, objective, violation| {
            let (best, score) = (BestKnown::new(best, ""), Score::new(objective, violation));
            (best.is_hit_by(score), best.is_beaten_by(score))
        };
        assert_eq!(judge(4269.0, 4269.36, 0.0), (true, false));
        assert_eq!(judge(4269.0, 4268.6, 0.0), (true, false));
        assert_eq!(judge(4269.0, 4268.4, 0.0), (false, false));
        assert_eq!(judge(4269.25, 4269.36, 0.0), (true, true));
        // Half a unit would be a tenth of this value.
        assert_eq!(judge(5.0, 5.1, 0.0), (true, true));
        assert_eq!(judge(5.0, 9.0, 0.1), (false, false));
    }
}
