//! Which runs are left to do, in which order, and how many at once.

use std::collections::BTreeSet;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use super::manifest::{Manifest, RunId};
use super::run::Cell;
use super::store::{StudyFolder, read_cells};
use super::warnings;
use crate::Error;
use crate::formats::text::some_of;
use crate::nearest::unknown;

/// One of several equal parts of a study.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    /// From 1.
    number: usize,
    of: usize,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { number: 1, of: 1 };

    /// The shard's runs. All first runs come before all second ones, so that an unfinished study is
    /// balanced. The entrants take turns to go first, so that none is tied to one shard's machine.
    fn ids(self, runs: u32, instances: usize, entrants: usize) -> impl Iterator<Item = RunId> {
        (self.number - 1..runs as usize * instances * entrants)
            .step_by(self.of)
            .map(move |place| {
                let (round, turn) = (place / entrants, place % entrants);
                RunId {
                    instance: round % instances,
                    entrant: (round + turn) % entrants,
                    number: (round / instances) as u32 + 1,
                }
            })
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('/');
        match parts.map(|(number, of)| (number.parse(), of.parse())) {
            Some((Ok(number), Ok(of))) if (1..=of).contains(&number) => Ok(Self { number, of }),
            _ => Err("write it as I/N with I from 1 to N, like 2/8"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.of)
    }
}

/// How far a study has come.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StudyProgress {
    /// The runs whose answer is stored, those of earlier calls included.
    pub stored: usize,
    /// The runs that failed in this call. The next call tries them again.
    pub failed: usize,
    /// The runs that are still to do. At the end it is 0, unless the study was cancelled.
    pub left: usize,
    /// What the user should know so far: about the study, the first failures, and each kind of
    /// warning that a run gave. The list only grows.
    pub warnings: Vec<String>,
    /// The folder to which [`Study::rerun`](crate::Study::rerun) moved the earlier runs.
    pub set_aside: Option<PathBuf>,
}

/// A shard's work.
pub(crate) struct Workload {
    /// The runs without an answer, in order. Those that failed before are tried again.
    pub(crate) pending: Vec<RunId>,
    /// How the shard stands before those are done.
    pub(crate) progress: StudyProgress,
    /// The entrants whose stored runs no longer count.
    pub(super) outdated: Vec<String>,
}

impl Workload {
    /// Checks every stored run, those of other shards too, against `study`. The entrants and sweeps
    /// named in `rerun` begin again.
    pub(super) fn new(
        study: &Manifest,
        store: Option<&StudyFolder>,
        shard: Shard,
        rerun: &[String],
    ) -> Result<Self, Error> {
        let earlier = store.map_or(Ok(None), StudyFolder::earlier_manifest)?;
        let earlier = earlier.unwrap_or_default();
        let outdated = outdated(study, &earlier, rerun)?;
        let (instances, entrants) = (study.instances.len(), 0..study.entrants.len());
        let cells = read_cells(study, |instance, entrant| match store {
            Some(store) if !outdated.contains(&study.entrants[entrant].name) => {
                let mut cell = store.read_cell(study, instance, entrant)?;
                // The traces of a whole study need not be in memory at once.
                cell.runs.iter_mut().for_each(|run| run.trace = Vec::new());
                Ok(cell)
            }
            _ => Ok(Cell::default()),
        })?;
        let running = Vec::from_iter(entrants.filter(|&it| !study.entrants[it].is_published()));
        let (mut pending, mut stored) = (Vec::new(), 0);
        for mut id in shard.ids(study.runs, instances, running.len()) {
            id.entrant = running[id.entrant];
            let runs = &cells[id.instance][id.entrant].runs;
            match runs.binary_search_by_key(&id.number, |run| run.number) {
                Ok(_) => stored += 1,
                Err(_) => pending.push(id),
            }
        }
        let mut progress = StudyProgress {
            stored,
            left: pending.len(),
            warnings: study.warnings.clone(),
            ..StudyProgress::default()
        };
        (progress.warnings).extend(warnings::of_builds(study, &cells, true));
        let mut gone = &names(&earlier) - &names(study);
        gone.retain(|name| !outdated.contains(name));
        progress.warnings.extend((!gone.is_empty()).then(|| {
            let gone = some_of(gone);
            format!("the study no longer has {gone}; the runs stay in the folder, but reports leave them out")
        }));
        Ok(Self {
            pending,
            progress,
            outdated,
        })
    }
}

/// The entrants that `rerun` names, with the points that their sweeps have lost.
fn outdated(now: &Manifest, earlier: &Manifest, rerun: &[String]) -> Result<Vec<String>, Error> {
    let mut outdated = BTreeSet::new();
    for name in rerun {
        if !now.entrants.iter().any(|it| it.answers_to(name)) {
            let cause = unknown("entrant", name, now.entrants.iter().map(|it| &*it.family));
            return Err(Error::new(format!("--rerun: {cause}")));
        }
        let all = earlier.entrants.iter().chain(&now.entrants);
        let named = all.filter(|entrant| entrant.answers_to(name));
        outdated.extend(named.map(|entrant| entrant.name.clone()));
    }
    Ok(Vec::from_iter(outdated))
}

/// The names of a study's instances and entrants.
fn names(study: &Manifest) -> BTreeSet<&String> {
    let instances = study.instances.iter().map(|it| &it.name);
    BTreeSet::from_iter(instances.chain(study.entrants.iter().map(|it| &it.name)))
}

/// How the cores are shared out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Parallelism {
    /// Runs at once.
    pub(crate) jobs: usize,
    /// Threads for each run.
    pub(crate) threads: usize,
}

impl Parallelism {
    /// Under a time limit each run has the study's `threads` and as many cores to itself, whatever
    /// was `asked`. Otherwise threads change no result, so a few long runs may spread out.
    pub(crate) fn new(
        is_timed: bool,
        threads: usize,
        pending: usize,
        asked: Option<usize>,
        cores: usize,
    ) -> Result<Self, Error> {
        if !is_timed {
            let jobs = asked.unwrap_or(cores).min(pending).max(1);
            let threads = asked.map_or(cores / jobs, |_| threads);
            return Ok(Self { jobs, threads });
        } else if threads > cores {
            return Err(Error::new(format!(
                "each timed run needs {threads} cores for its `threads`, and there are {cores} here"
            )));
        }
        Ok(Self {
            jobs: asked.unwrap_or(cores).min(cores / threads),
            threads,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_split_the_runs_evenly_and_without_overlap() {
        for of in [1, 2, 3, 7, 100] {
            let shards: Vec<Vec<_>> = (1..=of)
                .map(|number| Shard { number, of }.ids(5, 4, 3).collect())
                .collect();
            let all: BTreeSet<_> = shards
                .concat()
                .iter()
                .map(|id| (id.number, id.instance, id.entrant))
                .collect();
            assert_eq!((all.len(), shards.concat().len()), (60, 60));
            assert_eq!(
                (all.first(), all.last()),
                (Some(&(1, 0, 0)), Some(&(5, 3, 2)))
            );
            assert!(
                shards
                    .iter()
                    .all(|shard| shard.len().abs_diff(60 / of) <= 1)
            );
            assert!(
                shards
                    .iter()
                    .all(|shard| shard.is_sorted_by_key(|id| id.number))
            );
        }
    }

    #[test]
    fn as_many_shards_as_entrants_still_mix_the_entrants() {
        let entrants: Vec<_> = Shard { number: 1, of: 3 }
            .ids(3, 1, 3)
            .map(|id| id.entrant)
            .collect();
        assert_eq!(entrants, [0, 1, 2]);
    }

    #[test]
    fn only_timed_runs_are_kept_from_sharing_cores() {
        let parallelism = |is_timed, threads, pending, asked| {
            Parallelism::new(is_timed, threads, pending, asked, 8)
                .ok()
                .map(|parallelism| (parallelism.jobs, parallelism.threads))
        };
        let (timed, counted) = (true, false);
        assert_eq!(parallelism(timed, 3, 100, None), Some((2, 3)));
        assert_eq!(parallelism(timed, 1, 100, Some(64)), Some((8, 1)));
        assert_eq!(parallelism(timed, 9, 100, None), None);
        assert_eq!(parallelism(counted, 1, 100, Some(64)), Some((64, 1)));
        assert_eq!(parallelism(counted, 1, 2, None), Some((2, 4)));
    }
}
