//! What each swept key does.

use std::collections::BTreeMap;

use super::analysis::Analysis;
use super::results::Results;
use crate::statistics::{Friedman, PooledRanks, holm, mean};

/// The entrants that one `sweep` made.
pub(crate) struct Sweep {
    pub(crate) family: String,
    /// The entrants with their average ranks, best first.
    pub(crate) settings: Vec<(usize, f64)>,
    /// For each key that has several values, the one that matters most first.
    pub(crate) effects: Vec<Effect>,
}

/// What one swept key does.
pub(crate) struct Effect {
    pub(crate) key: String,
    /// Each value as TOML, with the average ranks of the entrants that have it.
    pub(crate) levels: Vec<(String, Vec<f64>)>,
    /// Whether the key matters on these instances: Friedman's p, with Holm's correction for the keys.
    /// A sweep of one key has none, because its values are entrants and have their verdicts already.
    pub(crate) p: Option<f64>,
}

impl Effect {
    /// Each value with the mean of its ranks, best first.
    pub(crate) fn best_first(&self) -> Vec<(&str, f64)> {
        let mut means = Vec::from_iter(self.levels.iter().map(|(it, ranks)| (&**it, mean(ranks))));
        means.sort_by(|a, b| a.1.total_cmp(&b.1));
        means
    }

    fn range(&self) -> f64 {
        let means = self.best_first();
        means[means.len() - 1].1 - means[0].1
    }
}

/// The sweeps that have average ranks.
pub(crate) fn of(results: &Results, analysis: &Analysis) -> Vec<Sweep> {
    let entrants = &results.study.entrants;
    let mut sweeps: Vec<Sweep> = Vec::new();
    for (number, (entrant, rank)) in entrants.iter().zip(&analysis.average_ranks).enumerate() {
        let setting = rank
            .filter(|_| !entrant.sweep.is_empty())
            .map(|it| (number, it));
        match sweeps.iter_mut().find(|it| it.family == entrant.family) {
            Some(sweep) => sweep.settings.extend(setting),
            None => sweeps.extend(setting.map(|setting| Sweep {
                family: entrant.family.clone(),
                settings: vec![setting],
                effects: Vec::new(),
            })),
        }
    }
    for Sweep {
        settings, effects, ..
    } in &mut sweeps
    {
        let keys = entrants[settings[0].0].sweep.iter();
        effects.extend(keys.map(|(key, _)| effect(results, settings, key)));
        effects.retain(|effect| effect.levels.len() > 1);
        let p_values = holm(&Vec::from_iter(effects.iter().map(|effect| effect.p)));
        for (effect, p) in effects.iter_mut().zip(&p_values) {
            effect.p = p.filter(|_| p_values.len() > 1);
        }
        effects.sort_by(|a, b| b.range().total_cmp(&a.range()));
        settings.sort_by(|a, b| a.1.total_cmp(&b.1));
    }
    sweeps
}

fn effect(results: &Results, settings: &[(usize, f64)], key: &str) -> Effect {
    let mut levels: Vec<(String, Vec<f64>)> = Vec::new();
    // The entrants that differ in this key alone, with their values.
    let mut alike = BTreeMap::<_, BTreeMap<_, _>>::new();
    for &(entrant, rank) in settings {
        let sweep = results.study.entrants[entrant].sweep.iter();
        let (own, others): (Vec<_>, Vec<_>) = sweep.partition(|(swept, _)| swept == key);
        for (_, value) in own {
            match levels.iter_mut().find(|(known, _)| known == value) {
                Some((_, ranks)) => ranks.push(rank),
                None => levels.push((value.clone(), vec![rank])),
            }
            alike
                .entry(others.clone())
                .or_default()
                .insert(value, entrant);
        }
    }
    // A block of the test is one run of each value, on one instance and with the other keys alike.
    let mut blocks = Vec::new();
    for entrants in alike.values().filter(|it| it.len() == levels.len()) {
        for row in &results.cells {
            let block = |run: usize| {
                let score = |&entrant: &usize| Some(vec![row[entrant].runs.get(run)?.score]);
                let scores: Option<Vec<_>> = entrants.values().map(score).collect();
                Some(PooledRanks::new(&scores?).places())
            };
            blocks.extend((0..).map_while(block));
        }
    }
    Effect {
        key: key.into(),
        levels,
        p: Friedman::new(&blocks).map(|friedman| friedman.test.p),
    }
}
