//! How runs improve over time: their quartiles, and the share of targets that they have reached.

use super::best_known::BestKnown;
use super::manifest::Manifest;
use super::run::RunRecord;
use crate::engine::Score;
use crate::statistics::quartiles;

/// The gaps to the best-known value that count as targets, besides that value itself.
pub(crate) const TARGET_GAPS: [f64; 13] = [
    1.0, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 5e-3, 2e-3, 1e-3, 5e-4, 2e-4, 1e-4,
];

/// What the progress of runs is counted in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Clock {
    Seconds,
    /// With the number that an outside program is taken to spend.
    Evaluations(u64),
}

/// An entrant's runs on an instance, from one moment until the next point.
pub(crate) struct CurvePoint {
    /// The moment's index.
    pub(crate) moment: usize,
    pub(crate) feasible_rate: f64,
    /// The quartiles, where a run that is not feasible yet counts as −∞.
    pub(crate) objective: [f64; 3],
    /// The quartiles, where a run without a solution counts as ∞.
    pub(crate) violation: [f64; 3],
}

impl Clock {
    /// Seconds if any entrant has a time limit. Otherwise an outside program spends the most that any is given.
    pub(crate) fn of(study: &Manifest) -> Self {
        let most = study.budgets().flat_map(|it| it.evaluations).max();
        match study.is_timed() {
            true => Self::Seconds,
            false => Self::Evaluations(most.unwrap_or(1)),
        }
    }

    pub(crate) fn read(self, seconds: f64, evaluations: Option<u64>) -> f64 {
        match self {
            Self::Seconds => seconds,
            Self::Evaluations(assumed) => evaluations.unwrap_or(assumed) as f64,
        }
    }

    /// When `run` ended; none if it was not run here.
    pub(crate) fn end(self, run: &RunRecord) -> Option<f64> {
        Some(self.read(run.seconds?, run.evaluations))
    }

    /// Each of a run's scores, with the index of the first of `moments` by which it was found.
    fn scores<'a>(
        self,
        run: &'a RunRecord,
        moments: &'a [f64],
    ) -> impl Iterator<Item = (usize, Score)> {
        let trace = run.trace.iter();
        let trace = trace.map(move |it| (self.read(it.seconds, Some(it.evaluations)), it.score));
        let end = self.end(run).filter(|_| run.trace.is_empty());
        trace
            .chain(end.map(|end| (end, run.score)))
            .map(|(time, score)| {
                let moment = moments.partition_point(|&moment| moment < time);
                (moment.min(moments.len() - 1), score)
            })
    }

    /// A point for each of the rising `moments` by which some run has improved.
    pub(crate) fn curve(self, runs: &[RunRecord], moments: &[f64]) -> Vec<CurvePoint> {
        let mut changes = Vec::new();
        for (number, run) in runs.iter().enumerate() {
            changes
                .extend((self.scores(run, moments)).map(|(moment, score)| (moment, number, score)));
        }
        changes.sort_by_key(|&(moment, ..)| moment);
        let mut objectives = vec![f64::NEG_INFINITY; runs.len()];
        let mut violations = vec![f64::INFINITY; runs.len()];
        let mut sorted = vec![0.0; runs.len()];
        let point = |changes: &[(usize, usize, Score)]| {
            for &(_, run, score) in changes {
                (objectives[run], violations[run]) = if score.is_feasible() {
                    (score.objective, 0.0)
                } else {
                    (f64::NEG_INFINITY, score.violation)
                };
            }
            let feasible = violations.iter().filter(|&&it| it == 0.0).count();
            let mut of = |values: &[f64]| {
                sorted.copy_from_slice(values);
                quartiles(&mut sorted)
            };
            CurvePoint {
                moment: changes[0].0,
                feasible_rate: feasible as f64 / runs.len() as f64,
                objective: of(&objectives),
                violation: of(&violations),
            }
        };
        changes.chunk_by(|a, b| a.0 == b.0).map(point).collect()
    }

    /// The share of (run, target) pairs reached by each of `moments`: the empirical cumulative
    /// distribution of runtimes of Hansen et al. (2021). Each instance weighs the same.
    pub(crate) fn ecdf(
        self,
        instances: &[(&BestKnown, &[RunRecord])],
        moments: &[f64],
    ) -> Vec<f64> {
        let mut shares = vec![0.0; moments.len()];
        for &(best, runs) in instances {
            let pairs = (instances.len() * runs.len() * (TARGET_GAPS.len() + 1)) as f64;
            for run in runs {
                let mut before = 0;
                for (moment, score) in self.scores(run, moments) {
                    let reached = targets_reached(best, score).max(before);
                    shares[moment] += (reached - before) as f64 / pairs;
                    before = reached;
                }
            }
        }
        let so_far = |sum: &mut f64, share: f64| {
            *sum += share;
            // Rounded, so that all targets make exactly 1.
            Some((*sum * 1e9).round() / 1e9)
        };
        shares.into_iter().scan(0.0, so_far).collect()
    }
}

fn targets_reached(best: &BestKnown, score: Score) -> usize {
    match best.gap(score) {
        _ if best.is_hit_by(score) => TARGET_GAPS.len() + 1,
        Some(gap) => TARGET_GAPS.partition_point(|&target| gap <= target),
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::super::run::Improvement;
    use super::*;
    use crate::engine::Random;

    const CLOCK: Clock = Clock::Evaluations(100);

    fn run(steps: &[(u64, f64, f64)]) -> RunRecord {
        let step = |&(evaluations, objective, violation): &(u64, f64, f64)| Improvement {
            evaluations,
            seconds: 0.0,
            score: Score::new(objective, violation),
        };
        let trace = Vec::from_iter(steps.iter().map(step));
        RunRecord {
            evaluations: Some(100),
            seconds: Some(1.0),
            score: trace[trace.len() - 1].score,
            trace,
            ..RunRecord::default()
        }
    }

    #[test]
    fn the_ecdf_counts_the_targets_of_feasible_solutions() {
        // Of 14 targets, a gap of 0.15 reaches 3, a hit all, and a late solution none.
        let runs = [
            run(&[(1, 85.0, 0.0), (50, 100.0, 0.0)]),
            run(&[(1, 500.0, 2.0)]),
        ];
        let best = BestKnown::new(100.0, "");
        let shares = CLOCK.ecdf(&[(&best, &runs)], &[1.0, 49.0, 50.0]);
        assert_eq!(shares, [0.107142857, 0.107142857, 0.5]);
    }

    #[test]
    fn a_curve_agrees_with_looking_up_every_run_at_every_moment() {
        let mut random = Random::new(1);
        let moments = [3.0, 10.0, 30.5, 100.0];
        for _ in 0..200 {
            let mut draw = || {
                let mut times = [0; 4].map(|_| 1 + random.below(100) as u64);
                times.sort_unstable();
                run(&times.map(|time| (time, random.unit(), f64::from(time < 20))))
            };
            let runs = [(); 5].map(|()| draw());
            let curve = CLOCK.curve(&runs, &moments);
            for (index, &moment) in moments.iter().enumerate() {
                let mut plain = runs.each_ref().map(|run| {
                    let known = run
                        .trace
                        .iter()
                        .rfind(|step| step.evaluations as f64 <= moment);
                    let feasible = known.filter(|step| step.score.is_feasible());
                    feasible.map_or(f64::NEG_INFINITY, |step| step.score.objective)
                });
                let point = curve.iter().rfind(|point| point.moment <= index);
                let found = point.map_or([f64::NEG_INFINITY; 3], |point| point.objective);
                assert_eq!(found, quartiles(&mut plain));
            }
        }
    }
}
