//! Adaptive operator selection: refinements share the evaluations in proportion to their recent gain
//! per evaluation, a deterministic form of probability matching (Goldberg, 1990).

use serde::{Deserialize, Serialize};

use super::strategies::Refinement;

/// A refinement's recent gain and evaluations.
#[derive(Debug, Serialize, Deserialize)]
struct Credit {
    refinement: Refinement,
    gain: f64,
    spent: f64,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Bandit(Vec<Credit>);

impl Bandit {
    /// The one of `refinements` that is furthest behind its share. No share is below `min_weight` times
    /// the greatest. The first two refinements get `head_start` evaluations before the others' turn.
    pub(super) fn choose(
        &mut self,
        refinements: &[Refinement],
        head_start: f64,
        min_weight: f64,
    ) -> Option<Refinement> {
        for (index, &refinement) in refinements.iter().enumerate() {
            if self.0.iter().all(|credit| credit.refinement != refinement) {
                self.0.push(Credit {
                    refinement,
                    gain: 0.0,
                    spent: if index < 2 { 0.0 } else { head_start },
                });
            }
        }
        let offered = self
            .0
            .iter()
            .filter(|credit| refinements.contains(&credit.refinement));
        let rate = |credit: &Credit| credit.gain / credit.spent.max(1.0);
        let best = offered.clone().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        let served = |credit: &Credit| credit.spent / (rate(credit) / best).max(min_weight);
        let behind = offered.min_by(|a, b| served(a).total_cmp(&served(b)))?;
        Some(behind.refinement)
    }

    /// Older entries fade by a factor e over `memory` evaluations.
    pub(super) fn record(&mut self, used: Refinement, gain: f64, spent: f64, memory: f64) {
        let kept = libm::exp(-spent / memory);
        for credit in &mut self.0 {
            credit.gain *= kept;
            credit.spent *= kept;
            if credit.refinement == used {
                credit.gain += gain;
                credit.spent += spent;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [Refinement; 3] = [Refinement::Reheat, Refinement::Area, Refinement::Stretch];

    /// How often each refinement is chosen in 1,600 uses of one evaluation, if it gains `gains`.
    fn uses(bandit: &mut Bandit, gains: [f64; 3], min_weight: f64) -> [f64; 3] {
        let mut uses = [0.0; 3];
        for _ in 0..1600 {
            let chosen = bandit.choose(&ALL, 0.0, min_weight).unwrap();
            let index = ALL.iter().position(|&it| it == chosen).unwrap();
            bandit.record(chosen, gains[index], 1.0, 100.0);
            uses[index] += 1.0;
        }
        uses
    }

    #[test]
    fn shares_follow_the_recent_gains_down_to_the_least_weight() {
        let mut bandit = Bandit::default();
        for (gains, min_weight, expected) in [
            ([2.0, 1.0, 0.0], 0.1, [1000.0, 500.0, 100.0]),
            ([0.0, 1.0, 2.0], 0.1, [100.0, 500.0, 1000.0]),
            ([0.0, 1.0, 2.0], 1.0, [533.0; 3]),
        ] {
            uses(&mut bandit, gains, min_weight);
            let uses = uses(&mut bandit, gains, min_weight);
            let is_near = |index: usize| (uses[index] - expected[index]).abs() < 30.0;
            assert!((0..3).all(is_near), "{uses:?} for {expected:?}");
        }
    }

    #[test]
    fn it_chooses_among_what_is_offered_and_gives_the_first_two_a_head_start() {
        let mut bandit = Bandit::default();
        assert_eq!(bandit.choose(&[], 2.5, 0.1), None);
        let order = [(); 7].map(|()| {
            let chosen = bandit.choose(&ALL, 2.5, 0.1).unwrap();
            bandit.record(chosen, 0.0, 1.0, f64::INFINITY);
            chosen
        });
        assert_eq!(order, [0, 1, 0, 1, 0, 1, 2].map(|index| ALL[index]));
        assert_eq!(bandit.choose(&ALL[2..], 2.5, 0.1), Some(ALL[2]));
    }
}
