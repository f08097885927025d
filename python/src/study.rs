//! A study and its report.

use std::path::PathBuf;
use std::sync::mpsc::Sender;

use pyo3::prelude::*;
use skerry::engine::Cancel;
use skerry::{Config, Error, Study, StudyReport};

use crate::instance::Instance;
use crate::sheets::Source;
use crate::watch::{Watched, watched};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct StudyArguments {
    study: Source,
    /// Instances and the texts of configs that are in no file, each after its name.
    instances: Vec<(String, Py<Instance>)>,
    configs: Vec<(String, String)>,
    out: PathBuf,
    jobs: Option<usize>,
    rerun: Vec<String>,
}

impl StudyArguments {
    /// The report's text and the warnings. A study that is cancelled gets no report.
    fn run(&self, cancel: Cancel) -> Result<(String, Vec<String>), Error> {
        let mut study = match &self.study {
            Source::File((path,)) => Study::read(path)?,
            Source::Text(text) => Study::parse(text)?,
        };
        for (name, instance) in &self.instances {
            study = study.instance(name, instance.get().0.clone());
        }
        for (name, text) in &self.configs {
            study = study.config(name, Config::parse(text)?);
        }
        study = self.jobs.into_iter().fold(study, Study::jobs);
        study = self.rerun.iter().fold(study, Study::rerun);
        let ran = study.cancel_with(cancel).run(&self.out)?;
        if ran.left > 0 {
            return Ok((String::new(), ran.warnings));
        }
        let reported = StudyReport::of(&self.out).write(&self.out)?;
        Ok((reported.text, [ran.warnings, reported.warnings].concat()))
    }
}

#[pyfunction]
pub(crate) fn study(
    py: Python<'_>,
    arguments: StudyArguments,
) -> PyResult<Watched<(String, Vec<String>)>> {
    let run = |cancel, _: Sender<()>| arguments.run(cancel);
    watched(py, run, |_, ()| Ok(false))
}
