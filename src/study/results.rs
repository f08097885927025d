//! Everything that a study's folder holds, as reports read it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::best_known::BestKnown;
use super::manifest::Entrant;
use super::run::Cell;
use super::selection::Selection;
use super::store::StudyFolder;
use super::{published, warnings};
use crate::Error;
use crate::engine::Budget;

/// A study, finished or not.
#[derive(Clone, Debug, Default)]
pub(crate) struct Results {
    /// The study file's name, without folder and extension.
    pub(crate) title: String,
    /// The type of the problem, unless it is the thief's.
    pub(crate) problem: Option<String>,
    /// The release that last ran the study.
    pub(crate) version: String,
    pub(crate) seed: u64,
    /// What each run may spend.
    pub(crate) budget: Budget,
    /// The runs planned for each instance and entrant.
    pub(crate) runs: u32,
    /// The instances' names.
    pub(crate) instances: Vec<String>,
    /// By instance.
    pub(crate) fingerprints: Vec<String>,
    /// The file of best-known values, if the study has one.
    pub(crate) reference: Option<String>,
    /// By instance.
    pub(crate) best_known: Vec<Option<BestKnown>>,
    pub(crate) entrants: Vec<Entrant>,
    /// The entrant that the others are tested against.
    pub(crate) control: Option<usize>,
    /// Indexed by instance, then by entrant.
    pub(crate) cells: Vec<Vec<Cell>>,
    pub(crate) warnings: Vec<String>,
    /// The files in its folder that the study was read from.
    pub(crate) inputs: Vec<PathBuf>,
}

impl Results {
    /// Reads the folder that `study run` wrote, or is still writing.
    pub(crate) fn load(folder: &Path, selection: &Selection) -> Result<Self, Error> {
        let store = StudyFolder::at(folder);
        let mut manifest = store.read_manifest()?;
        selection.narrow(&mut manifest)?;
        let row = |instance| {
            let entrants = (0..manifest.entrants.len()).into_par_iter();
            entrants
                .map(|entrant| store.read_cell(&manifest, instance, entrant))
                .collect()
        };
        let cells: Vec<Vec<Cell>> = (0..manifest.instances.len())
            .into_par_iter()
            .map(row)
            .collect::<Result<_, _>>()?;
        let builds = |entrant: usize| {
            BTreeSet::from_iter(
                cells
                    .iter()
                    .flat_map(|row| row[entrant].builds.iter().cloned()),
            )
        };
        let builds = Vec::from_iter((0..manifest.entrants.len()).map(builds));
        let mut warnings = warnings::of_builds(&manifest, &builds, false);
        warnings.extend(manifest.warnings);
        for (number, entrant) in manifest.entrants.iter().enumerate() {
            let own = (manifest.instances.iter().zip(&cells))
                .map(|(instance, row)| (instance.name.as_str(), &row[number].warnings));
            warnings.extend(warnings::of_runs(&entrant.name, own));
        }
        let is_control = |entrant: &Entrant| Some(&entrant.name) == manifest.control.as_ref();
        let control = manifest.entrants.iter().position(is_control);
        if let (Some(name), None) = (&manifest.control, control) {
            warnings.push(format!(
                "the control `{name}` is left out, so nothing is tested against it"
            ));
        }
        let (instances, fingerprints, best_known) = (manifest.instances.into_iter())
            .map(|instance| (instance.name, instance.fingerprint, instance.best))
            .collect();
        let mut results = Self {
            title: manifest.title,
            problem: manifest.problem,
            version: manifest.version,
            seed: manifest.seed,
            budget: manifest.budget,
            runs: manifest.runs,
            instances,
            fingerprints,
            control,
            reference: manifest.reference,
            best_known,
            entrants: manifest.entrants,
            cells,
            warnings,
            inputs: manifest
                .inputs
                .iter()
                .map(|file| folder.join(file))
                .collect(),
        };
        let doubts = published::doubtful_signs(&results, manifest.format);
        results.warnings.extend(doubts);
        selection.rename(&mut results)?;
        Ok(results)
    }

    /// What reports call a solution's violation.
    pub(crate) fn violation_name(&self) -> &'static str {
        match self.problem {
            None => "lateness",
            Some(_) => "violation",
        }
    }

    /// The best-known value of `instance`, if it has one.
    pub(crate) fn best_known(&self, instance: usize) -> Option<&BestKnown> {
        self.best_known.get(instance)?.as_ref()
    }
}
