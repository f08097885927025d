//! The tests against a control, in words and as a table.

use maud::{Markup, html};

use super::findings::{Findings, p_value};
use crate::report::page::{table, words};
use crate::report::plot::MAX_ROWS;
use crate::report::text::list;
use crate::study::analysis::Significance;
use crate::study::control::{AgainstControl, Overall};

const MAX_NAMES: usize = 4;

pub(super) const HEADINGS: [&str; 7] = [
    "Wins",
    "Ties",
    "Losses",
    "Wilcoxon",
    "Holm",
    "Better on",
    "Worse on",
];

pub(super) const KEY: &str = "Wins, ties and losses count instances, by the feasible rate and then the \
    mean. Wilcoxon is the signed-rank test across the instances, and Holm corrects it for the number of \
    entrants. Better on and worse on count the instances on which the runs differ significantly \
    (Mann-Whitney with Holm's correction, at 0.05).";

/// Each entrant that is compared, with a cell for each of [`HEADINGS`].
pub(super) fn rows(against: &AgainstControl) -> Vec<(usize, [String; 7])> {
    let row = |(entrant, overall): (usize, &Option<Overall>)| {
        let Overall { tally, verdict } = (*overall)?;
        let instances = |wanted| {
            let verdicts = against.instances.iter().filter_map(|row| row[entrant]);
            verdicts
                .filter(|it| it.significance == wanted)
                .count()
                .to_string()
        };
        let [wins, ties, losses] = tally.map(|count| count.to_string());
        let [p, holm_p] = [verdict.p, verdict.holm_p].map(p_value);
        let [better, worse] = [Significance::Better, Significance::Worse].map(instances);
        Some((entrant, [wins, ties, losses, p, holm_p, better, worse]))
    };
    against.overall.iter().enumerate().filter_map(row).collect()
}

/// None in a study without a control.
pub(super) fn in_words(findings: &Findings) -> Option<String> {
    let against = findings.against_control.as_ref()?;
    let control = findings.name(against.control);
    let clause = |(wanted, claim): (Significance, &str)| {
        let entrants = against.overall.iter().enumerate();
        let names =
            entrants.filter(|(_, it)| it.is_some_and(|it| it.verdict.significance == wanted));
        let names = Vec::from_iter(names.map(|(entrant, _)| findings.name(entrant)));
        let verb = if names.len() == 1 { "is" } else { "are" };
        (!names.is_empty()).then(|| format!("{} {verb} {claim}", list(names, MAX_NAMES)))
    };
    let claims = [
        (Significance::Better, "significantly better"),
        (Significance::Worse, "significantly worse"),
        (Significance::Undecided, "not shown to differ"),
    ];
    let clauses = Vec::from_iter(claims.into_iter().filter_map(clause));
    Some(if clauses.is_empty() {
        format!("No entrant has runs on the same instance as the control, {control}.")
    } else {
        format!(
            "Against the control {control}, across the instances (Wilcoxon-Holm): {}.",
            clauses.join("; ")
        )
    })
}

pub(super) fn section(findings: &Findings) -> Markup {
    let Some(against) = &findings.against_control else {
        return Markup::default();
    };
    let rows = rows(against);
    let body = html! {
        @for (entrant, cells) in rows.iter().take(MAX_ROWS) {
            tr { (words(&findings.numbered(*entrant))) @for cell in cells { td { (cell) } } }
        }
    };
    html! {
        h2 { "Against the control, " (findings.name(against.control)) }
        (table(&[&["<Entrant"], &HEADINGS[..]].concat(), &body))
        p.note {
            (KEY)
            @if rows.len() > MAX_ROWS { " The first " (MAX_ROWS) " entrants are shown; control.csv has all." }
        }
    }
}
