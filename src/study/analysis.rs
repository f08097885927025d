//! What a study's runs say. Entrants and instances are numbered as in [`Results`].

use super::results::Results;
use super::run::Cell;
use crate::engine::Score;
use crate::statistics::{ALPHA, Friedman, PooledRanks, Test, mean, variance};

/// The statistics of a study, finished or not.
#[derive(Clone, Debug)]
pub(crate) struct Analysis {
    pub(crate) instances: Vec<OnInstance>,
    /// How many instances count towards the average ranks: those on which every entrant that has
    /// a run anywhere has one.
    pub(crate) ranked_instances: usize,
    /// Each entrant's mean place on those instances, from 1. None for an entrant without runs, and
    /// for all while no instance counts.
    pub(crate) average_ranks: Vec<Option<f64>>,
    /// None with fewer than two ranked instances or entrants.
    pub(crate) friedman: Option<Friedman>,
    /// One for each sweep that has an average rank.
    pub(crate) sweeps: Vec<Sweep>,
}

/// The entrants on one instance.
#[derive(Clone, Debug)]
pub(crate) struct OnInstance {
    /// For each entrant; none where it has no run.
    pub(crate) summaries: Vec<Option<Summary>>,
    /// Kruskal-Wallis; none unless two entrants have runs.
    pub(crate) kruskal: Option<Test>,
    ranking: PooledRanks,
}

/// One entrant's runs on one instance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Summary {
    pub(crate) runs: usize,
    /// Of the objective over all runs, feasible or not, as in the paper.
    pub(crate) mean: f64,
    /// The sample standard deviation of the objective; none for a single run.
    pub(crate) std: Option<f64>,
    pub(crate) mean_violation: f64,
    /// The best run in Deb's order.
    pub(crate) best: Score,
    /// From 0 to 1.
    pub(crate) feasible_rate: f64,
    /// The entrant's place on this instance, from 1, by the mean rank of its runs in Deb's order.
    /// Equals share the mean of their places.
    pub(crate) rank: f64,
}

/// One entrant set against another on one instance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison {
    /// Dunn's p-value, Bonferroni-adjusted.
    pub(crate) dunn_p: f64,
    /// Vargha and Delaney's A: the chance that a run of the first beats one of the second.
    pub(crate) effect: f64,
    pub(crate) verdict: Significance,
}

/// How the first entrant stands to the second: the paper's `+`, `-` and `*`.
/// A difference needs both Kruskal-Wallis and Dunn-Bonferroni below [`ALPHA`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Significance {
    Better,
    Worse,
    Undecided,
}

/// The entrants that one `sweep` made.
#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    pub(crate) family: String,
    /// The entrant with the best average rank, the first of equals.
    pub(crate) best: usize,
    /// How many other entrants of the sweep have that same rank.
    pub(crate) tied: usize,
    pub(crate) effects: Vec<Effect>,
}

/// What one swept key does.
#[derive(Clone, Debug)]
pub(crate) struct Effect {
    pub(crate) key: String,
    /// Each value as TOML, with the mean of the average ranks of the entrants that have it.
    pub(crate) levels: Vec<(String, f64)>,
}

impl Analysis {
    pub(crate) fn new(results: &Results) -> Self {
        let instances: Vec<_> = results
            .cells
            .iter()
            .map(|row| OnInstance::new(row))
            .collect();
        let has_runs =
            |&entrant: &usize| instances.iter().any(|on| on.summaries[entrant].is_some());
        let present: Vec<usize> = (0..results.entrants.len()).filter(has_runs).collect();
        let complete = |on: &OnInstance| {
            let ranks = present
                .iter()
                .map(|&entrant| Some(on.summaries[entrant]?.rank));
            ranks
                .collect::<Option<Vec<f64>>>()
                .filter(|ranks| !ranks.is_empty())
        };
        let table: Vec<_> = instances.iter().filter_map(complete).collect();
        let mut average_ranks = vec![None; results.entrants.len()];
        for (column, &entrant) in present.iter().enumerate() {
            let sum: f64 = table.iter().map(|ranks| ranks[column]).sum();
            average_ranks[entrant] = (!table.is_empty()).then(|| sum / table.len() as f64);
        }
        Self {
            instances,
            ranked_instances: table.len(),
            friedman: Friedman::new(&table),
            sweeps: sweeps(results, &average_ranks),
            average_ranks,
        }
    }
}

impl OnInstance {
    fn new(cells: &[Cell]) -> Self {
        let scores = |cell: &Cell| cell.runs.iter().map(|run| run.score).collect();
        let samples: Vec<Vec<Score>> = cells.iter().map(scores).collect();
        let ranking = PooledRanks::new(&samples);
        let mut places = ranking.places().into_iter();
        Self {
            summaries: samples
                .iter()
                .map(|sample| Summary::new(sample, &mut places))
                .collect(),
            kruskal: ranking.kruskal_wallis(),
            ranking,
        }
    }

    /// Entrant `a` against entrant `b`; none unless both have runs.
    pub(crate) fn compare(&self, a: usize, b: usize) -> Option<Comparison> {
        let dunn_p = self.ranking.dunn_bonferroni(a, b)?;
        let verdict = if self.kruskal?.p >= ALPHA || dunn_p >= ALPHA {
            Significance::Undecided
        } else if self.ranking.mean_rank(a) < self.ranking.mean_rank(b) {
            Significance::Better
        } else {
            Significance::Worse
        };
        Some(Comparison {
            dunn_p,
            effect: self.ranking.effect_size(a, b)?,
            verdict,
        })
    }
}

impl Summary {
    /// Takes the next of `places`, unless there are no scores.
    fn new(scores: &[Score], places: &mut impl Iterator<Item = f64>) -> Option<Self> {
        let best = scores.iter().copied().min_by(|a, b| a.best_first(*b))?;
        let (objectives, violations): (Vec<_>, Vec<_>) = scores
            .iter()
            .map(|score| (score.objective, score.violation))
            .unzip();
        let feasible = scores.iter().filter(|score| score.is_feasible()).count();
        Some(Self {
            runs: scores.len(),
            mean: mean(&objectives),
            std: (scores.len() > 1).then(|| variance(&objectives).sqrt()),
            mean_violation: mean(&violations),
            best,
            feasible_rate: feasible as f64 / scores.len() as f64,
            rank: places.next()?,
        })
    }
}

fn sweeps(results: &Results, average_ranks: &[Option<f64>]) -> Vec<Sweep> {
    let entrants = &results.entrants;
    let swept = (0..entrants.len()).filter(|&entrant| !entrants[entrant].sweep.is_empty());
    let mut ranked: Vec<(usize, f64)> = swept
        .filter_map(|entrant| Some((entrant, average_ranks[entrant]?)))
        .collect();
    // A report's selection may have parted the entrants of a sweep.
    ranked.sort_by_cached_key(|&(entrant, _)| {
        (entrants.iter()).position(|other| other.family == entrants[entrant].family)
    });
    let sweep = |members: &[(usize, f64)]| {
        let &(best, best_rank) = members.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let effect = |(column, (key, _)): (usize, &(String, String))| {
            let value = |&(entrant, rank): &(usize, f64)| {
                Some((&entrants[entrant].sweep.get(column)?.1, rank))
            };
            Effect {
                key: key.clone(),
                levels: mean_by_value(members.iter().filter_map(value)),
            }
        };
        Some(Sweep {
            family: entrants[best].family.clone(),
            best,
            tied: members
                .iter()
                .filter(|member| member.1 == best_rank)
                .count()
                - 1,
            effects: entrants[best]
                .sweep
                .iter()
                .enumerate()
                .map(effect)
                .collect(),
        })
    };
    ranked
        .chunk_by(|a, b| entrants[a.0].family == entrants[b.0].family)
        .filter_map(sweep)
        .collect()
}

/// The mean rank of each value, in the order in which the values first appear.
fn mean_by_value<'a>(ranked: impl Iterator<Item = (&'a String, f64)>) -> Vec<(String, f64)> {
    let mut levels: Vec<(&String, Vec<f64>)> = Vec::new();
    for (value, rank) in ranked {
        match levels.iter_mut().find(|(known, _)| *known == value) {
            Some((_, ranks)) => ranks.push(rank),
            None => levels.push((value, vec![rank])),
        }
    }
    levels
        .into_iter()
        .map(|(value, ranks)| (value.clone(), mean(&ranks)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::super::manifest::Entrant;
    use super::super::run::RunRecord;
    use super::*;

    /// A 2 × 2 sweep. Each cell has five runs from its objective upwards, or none.
    fn analyse(objectives: &[[Option<f64>; 4]]) -> Analysis {
        let entrant = |place: usize| Entrant {
            name: place.to_string(),
            family: "grid".into(),
            sweep: vec![
                ("a".into(), (place / 2).to_string()),
                ("b".into(), (place % 2).to_string()),
            ],
            ..Entrant::default()
        };
        let cell = |least: Option<f64>| {
            let run = |number| {
                let score = Score::new(least? + f64::from(number), 0.0);
                Some(RunRecord::published(number, score))
            };
            Cell {
                runs: (0..5).filter_map(run).collect(),
                ..Cell::default()
            }
        };
        Analysis::new(&Results {
            instances: vec![String::new(); objectives.len()],
            entrants: (0..4).map(entrant).collect(),
            cells: objectives.iter().map(|row| row.map(cell).into()).collect(),
            ..Results::default()
        })
    }

    #[test]
    fn a_sweep_names_its_best_setting_and_each_keys_effect() {
        // The places are 4, 3, 1, 2 and then 3.5, 3.5, 1, 2.
        let found = analyse(&[
            [10.0, 20.0, 40.0, 30.0].map(Some),
            [10.0, 10.0, 40.0, 30.0].map(Some),
        ]);
        assert_eq!(found.average_ranks, [3.75, 3.25, 1.0, 2.0].map(Some));
        let Sweep { best, effects, .. } = &found.sweeps[0];
        assert_eq!(*best, 2);
        assert_eq!(effects[0].levels, [("0".into(), 3.5), ("1".into(), 1.5)]);
        assert_eq!(
            effects[1].levels,
            [("0".into(), 2.375), ("1".into(), 2.625)]
        );
    }

    #[test]
    fn only_a_significant_difference_is_a_verdict() {
        // Mean ranks are 5 apart for each place, with a standard error of sqrt(35 × 2/5) = 3.74.
        // Three places give z = 4.0, and one gives 1.3; six pairs need 2.64.
        let found = analyse(&[[10.0, 20.0, 40.0, 30.0].map(Some)]);
        let verdict = |a, b| found.instances[0].compare(a, b).unwrap().verdict;
        assert_eq!(
            [verdict(2, 0), verdict(0, 2), verdict(2, 3)],
            [
                Significance::Better,
                Significance::Worse,
                Significance::Undecided
            ]
        );
    }

    #[test]
    fn an_unfinished_study_ranks_only_like_with_like() {
        // The last entrant has not begun, and the second instance lacks the first entrant.
        let found = analyse(&[
            [Some(30.0), Some(20.0), Some(10.0), None],
            [None, Some(1.0), Some(9.0), None],
        ]);
        assert_eq!(found.ranked_instances, 1);
        assert_eq!(found.average_ranks, [Some(1.0), Some(2.0), Some(3.0), None]);
        assert!(found.friedman.is_none());
        assert_eq!(analyse(&[[None; 4]]).average_ranks, [None; 4]);
    }
}
