//! Everything that a study's folder holds, as reports read it.

use std::path::Path;

use super::manifest::Manifest;
use super::run::Cell;
use super::selection::Selection;
use super::store::{StudyFolder, read_cells};
use super::{published, warnings};
use crate::Error;

/// A study, finished or not.
#[derive(Clone, Debug, Default)]
pub(crate) struct Results {
    /// Its warnings include those about the runs.
    pub(crate) study: Manifest,
    /// The entrant that the others are tested against.
    pub(crate) control: Option<usize>,
    /// Indexed by instance, then by entrant.
    pub(crate) cells: Vec<Vec<Cell>>,
}

impl Results {
    /// Reads the folder that `study run` wrote, or is still writing.
    pub(crate) fn load(folder: &Path, selection: &Selection) -> Result<Self, Error> {
        let store = StudyFolder::at(folder);
        let mut study = store.read_manifest()?;
        selection.narrow(&mut study)?;
        let cells = read_cells(&study, |row, column| store.read_cell(&study, row, column))?;
        let control =
            (study.entrants.iter()).position(|it| Some(&it.name) == study.control.as_ref());
        let mut found = warnings::of_builds(&study, &cells, false);
        found.extend(warnings::of_runs(&study, &cells));
        found.extend(published::doubtful_signs(&study, &cells));
        if let (Some(name), None) = (&study.control, control) {
            found.push(format!(
                "the control `{name}` is left out, so nothing is tested against it"
            ));
        }
        study.warnings.extend(found);
        selection.rename(&mut study)?;
        Ok(Self {
            study,
            control,
            cells,
        })
    }
}
