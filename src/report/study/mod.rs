//! The reports of a study: a page, CSV, SVG, LaTeX and config files, and tables for the terminal.

mod answer;
mod boxes;
mod convergence;
mod curves;
mod ecdf;
mod figures;
mod findings;
mod instances;
mod latex;
mod latex_text;
mod overview;
mod sheets;
mod standings;
mod sweeps;
mod tables;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::{Path, PathBuf};

use maud::html;

use self::figures::Figures;
use self::findings::Findings;
use super::page::page;
use super::table::wrap;
use super::text::{count, fixed};
use crate::Error;
use crate::formats::atomic::make_folder;
use crate::formats::{atomic, identity};
use crate::study::results::Results;
use crate::study::selection::Selection;
use crate::study::store::read_solution;

/// The terminal shows the instances that fit into about this many rows.
const MAX_TERMINAL_ROWS: usize = 500;
/// The first line of each file in `configs/`. A file there without it is the user's own.
const CONFIG_HEADER: &str = "# Written by `skerry study report`, which replaces it.\n";

/// The report on a [`Study`](crate::Study), finished or not. `docs/reports.md` describes its files.
#[derive(Clone, Debug)]
#[must_use]
pub struct StudyReport {
    folder: PathBuf,
    pub(crate) selection: Selection,
}

/// What a report says, besides its files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reported {
    /// The tables and the answer, as plain text.
    pub text: String,
    /// What a reader must know about the study and its runs.
    pub warnings: Vec<String>,
}

impl StudyReport {
    /// A report on all that is stored in `folder`.
    pub fn of(folder: impl AsRef<Path>) -> Self {
        let (folder, selection) = (folder.as_ref().into(), Selection::default());
        Self { folder, selection }
    }

    /// Covers only this entrant or sweep, and those of further calls. `*` stands for any text.
    pub fn entrant(mut self, name: impl Into<String>) -> Self {
        self.selection.entrants.push(name.into());
        self
    }

    /// As [`Self::entrant`], for an instance.
    pub fn instance(mut self, name: impl Into<String>) -> Self {
        self.selection.instances.push(name.into());
        self
    }

    /// Tests the other entrants against this one, in place of the study's `control`.
    pub fn control(mut self, name: impl Into<String>) -> Self {
        self.selection.control = Some(name.into());
        self
    }

    /// Shows an entrant, a sweep or an instance under another name.
    pub fn rename(mut self, name: impl Into<String>, shown: impl Into<String>) -> Self {
        self.selection.renamed.extend([name.into(), shown.into()]);
        self
    }

    /// Writes the report's files into `out`, which may be the study's own folder.
    pub fn write(&self, out: impl AsRef<Path>) -> Result<Reported, Error> {
        let mut results = Results::load(&self.folder, &self.selection)?;
        (results.study.inputs.iter_mut()).for_each(|input| *input = self.folder.join(&input));
        let (text, warnings) = (write(&results, out.as_ref())?, results.study.warnings);
        Ok(Reported { text, warnings })
    }
}

/// Writes every report into `folder`, and returns the text for the terminal.
fn write(results: &Results, folder: &Path) -> Result<String, Error> {
    let (findings, figures) = (Findings::new(results), Figures::default());
    let mut files = vec![
        ("comparison.tex".into(), latex::comparison(&findings)),
        ("table.tex".into(), latex::summary(&findings)),
        ("report.html".into(), render_page(&findings, &figures)),
    ];
    files.extend(sheets::all(&findings).map_err(Error::new)?);
    for record in &findings.records {
        let cell = &results.cells[record.instance][record.entrant];
        files.push((record.file.clone(), read_solution(cell, record.run.number)?));
    }
    make_folder(folder)?;
    let inputs = results.study.inputs.iter();
    let inputs = Vec::from_iter(inputs.map(|it| ("an input of the study", Some(it.as_path()))));
    for (name, _) in files.iter().filter(|(name, _)| !name.contains('/')) {
        identity::check(&inputs, &[("the report", Some(&folder.join(name)))])?;
    }
    for (name, config) in (0..findings.order.len()).filter_map(|it| findings.config(it)) {
        let path = folder.join(&name);
        if fs::read(&path)
            .is_ok_and(|it| !it.is_empty() && !it.starts_with(CONFIG_HEADER.as_bytes()))
        {
            let cause = "the report would overwrite this config; give it another folder with --out";
            return Err(Error::new(cause).in_file(&path));
        }
        files.push((name, format!("{CONFIG_HEADER}{config}")));
    }
    for (name, content) in files.into_iter().chain(figures.into_files()) {
        let path = folder.join(&name);
        if let Some((subfolder, _)) = name.split_once('/') {
            make_folder(&folder.join(subfolder))?;
            // Not atomically: that waits for the disk, for each of hundreds of files.
            fs::write(&path, content)
                .map_err(|it| Error::io("cannot be written", &it).in_file(&path))?;
        } else {
            atomic::write(&path, content.as_bytes())?;
        }
    }
    Ok(render_text(&findings))
}

fn render_page(findings: &Findings, figures: &Figures) -> String {
    let body = html! {
        div.answer { @for sentence in answer::in_words(findings) { p { (sentence) } } }
        (overview::missing_runs(findings))
        (overview::warnings(findings.study))
        @for table in tables::overall(findings) { h2 { (table.title) } (table.html()) }
        (sweeps::section(findings, figures))
        div.figures { (standings::plot(findings, figures)) (ecdf::plot(findings, figures)) }
        (instances::section(findings, figures))
        (overview::method(findings))
    };
    page("Study report", &findings.study.title, &body)
}

/// The page's order is reversed, because a terminal leaves the last lines in view.
fn render_text(findings: &Findings) -> String {
    let instances = findings.study.instances.len();
    let shown = instances.min(MAX_TERMINAL_ROWS.div_ceil(findings.order.len() + 1));
    let mut scores = tables::scores(findings, 0..shown, usize::MAX, fixed).without(&["Effect"]);
    if shown < instances {
        let more = count(instances - shown, "more instance", "more instances");
        scores.note += &format!(" summary.csv has {more}.");
    }
    let tables = tables::overall(findings).into_iter().chain([scores]).rev();
    let tables = tables.filter(|table| !table.rows.is_empty());
    let sentences = answer::in_words(findings).into_iter().map(|it| wrap(&it));
    Vec::from_iter(
        tables
            .map(|table| table.text())
            .chain([sentences.collect()]),
    )
    .join("\n")
}
