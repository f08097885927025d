//! The reports of a study: a page, CSV, SVG and LaTeX files, and a table for the terminal.

mod answer;
mod best_known;
mod boxes;
mod comparison;
mod control;
mod convergence;
mod curves;
mod figures;
mod findings;
mod instances;
mod latex;
mod latex_text;
mod overview;
mod sheets;
mod standings;
mod sweeps;
mod terminal;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::Path;

use maud::html;

use self::figures::Figures;
use self::findings::Findings;
use super::page::page;
use super::text::printable;
use crate::Error;
use crate::formats::{atomic, identity};
use crate::study::results::Results;
use crate::study::store::{make_folder, read_solution};

/// Writes every report into `folder`, and returns the text for the terminal.
pub(crate) fn write(results: &Results, folder: &Path) -> Result<String, Error> {
    let (findings, figures) = (Findings::new(results), Figures::default());
    make_folder(folder)?;
    let mut files = vec![
        (
            folder.join("comparison.tex"),
            comparison::render(&findings).into_bytes(),
        ),
        (
            folder.join("table.tex"),
            latex::render(&findings).into_bytes(),
        ),
        (
            folder.join("report.html"),
            render_page(&findings, &figures).into_bytes(),
        ),
    ];
    let control_sheets = results.control.map(|_| sheets::OF_CONTROL);
    for (name, fill) in sheets::ALL
        .into_iter()
        .chain(control_sheets.into_iter().flatten())
    {
        let path = folder.join(name);
        let sheet =
            sheets::render(&findings, fill).map_err(|error| Error::new(error).in_file(&path))?;
        files.push((path, sheet));
    }
    for record in &findings.records {
        let stored = read_solution(
            &results.cells[record.instance][record.entrant],
            record.run.number,
        )?;
        make_folder(&folder.join("records"))?;
        files.push((
            folder.join(findings.record_file(record)),
            stored.into_bytes(),
        ));
    }
    let inputs = Vec::from_iter(
        results
            .inputs
            .iter()
            .map(|it| ("an input of the study", Some(it.as_path()))),
    );
    for (path, _) in &files {
        identity::check(&inputs, &[("the report", Some(path))])?;
    }
    for (path, content) in &files {
        atomic::write(path, content)?;
    }
    make_folder(&folder.join("figures"))?;
    // Not atomically: that waits for the disk, for each of hundreds of files.
    for (name, svg) in figures.into_files() {
        let path = folder.join("figures").join(name);
        fs::write(&path, svg)
            .map_err(|error| Error::new(format!("cannot be written: {error}")).in_file(&path))?;
    }
    Ok(terminal::render(&findings))
}

fn render_page(findings: &Findings, figures: &Figures) -> String {
    let body = html! {
        div.answer { @for sentence in answer::in_words(findings) { p { (sentence) } } }
        (overview::missing_runs(findings.results))
        (overview::warnings(findings.results))
        (overview::facts(findings.results))
        (standings::section(findings, figures))
        (control::section(findings))
        (best_known::section(findings, figures))
        (sweeps::section(findings, figures))
        (instances::section(findings, figures))
        (overview::method(findings))
    };
    page("Study report", &printable(&findings.results.title), &body)
}
