//! The plots of a page, each of which also becomes an SVG file.

use std::sync::{Mutex, PoisonError};

use maud::Markup;

use super::findings::Findings;
use crate::report::page;
use crate::report::plot::{Chart, Measure};

/// A finished plot.
pub(super) struct Figure {
    /// The file's name, without folder and extension.
    pub(super) file: String,
    pub(super) title: String,
    pub(super) chart: Chart,
    pub(super) marks: Markup,
    pub(super) note: String,
}

/// The name and content of a file for each plot that the page has shown so far.
#[derive(Default)]
pub(super) struct Figures(Mutex<Vec<(String, String)>>);

impl Figures {
    /// Keeps the plot's file, and returns its form for the page.
    pub(super) fn show(&self, figure: Figure) -> Markup {
        let (title, chart, marks) = (&figure.title, &figure.chart, &figure.marks);
        let svg = chart.to_file(title, marks);
        let file = format!("figures/{}.svg", figure.file);
        (self.0.lock().unwrap_or_else(PoisonError::into_inner)).push((file, svg));
        page::figure(title, &chart.draw(title, marks), figure.note.trim())
    }

    pub(super) fn into_files(self) -> Vec<(String, String)> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What a `measure` is called in a sentence, on an axis, and at the end of a file's name.
pub(super) fn names_of(findings: &Findings, measure: Measure) -> (&'static str, String, String) {
    let violation = findings.study.violation_name();
    let (name, suffix) = match measure {
        Measure::Objective => ("objective", String::new()),
        Measure::Lateness => (violation, format!("-{violation}")),
    };
    (name, name[..1].to_uppercase() + &name[1..], suffix)
}
