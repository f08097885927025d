//! The study as plain text. The answer comes last, where a terminal leaves it in view.

use unicode_width::UnicodeWidthStr;

use super::best_known::{best_gap, key_to_gaps, mean_gap};
use super::findings::Findings;
use super::{answer, control};
use crate::report::columns::columns;
use crate::report::text::{count, fixed, percent, printable};

/// No further instance is begun after this many rows.
const MAX_ROWS: usize = 500;
const LINE: usize = 100;

pub(super) fn render(findings: &Findings) -> String {
    let mut blocks = summaries(findings);
    let ranked = findings.ranked();
    if ranked.len() > 1 {
        let row = |&(entrant, rank): &(usize, f64)| {
            vec![
                findings.numbered(entrant),
                fixed(rank, 2),
                percent(findings.feasible_rate(entrant)),
            ]
        };
        let mut rows = vec![headings(&["all instances", "average rank", "feasible"])];
        rows.extend(ranked.iter().map(row));
        blocks.push(columns(&rows, |column| column == 0));
    }
    if let Some(against) = &findings.against_control {
        let mut rows = vec![vec![format!("against {}", findings.name(against.control))]];
        rows[0].extend(control::HEADINGS.map(str::to_lowercase));
        for (entrant, cells) in control::rows(against) {
            rows.push(
                [findings.numbered(entrant)]
                    .into_iter()
                    .chain(cells)
                    .collect(),
            );
        }
        blocks.extend([columns(&rows, |column| column == 0), wrap(control::KEY)]);
    }
    let gaps = findings.overall_gaps();
    if !gaps.is_empty() {
        let mut rows = vec![headings(&[
            "against best known",
            "instances",
            "mean gap",
            "best gap",
            "hits",
        ])];
        rows.extend(gaps.iter().map(|(entrant, gaps)| {
            vec![
                findings.numbered(*entrant),
                gaps.instances.to_string(),
                mean_gap(gaps),
                best_gap(gaps),
                format!("{}/{}", gaps.hits, gaps.runs),
            ]
        }));
        blocks.extend([
            columns(&rows, |column| column == 0),
            wrap(&key_to_gaps(&gaps)),
        ]);
    }
    let sweeps = findings.analysis.sweeps.iter();
    let best = sweeps.map(|sweep| {
        let standing = match sweep.tied {
            0 => "ranks first".into(),
            tied => format!(
                "ties with {} for the best rank",
                count(tied, "other setting", "other settings")
            ),
        };
        format!(
            "{} {standing} in its sweep; report.html has its config.",
            findings.name(sweep.best)
        )
    });
    let sentences = answer::in_words(findings).into_iter().chain(best);
    blocks.push(sentences.map(|sentence| wrap(&sentence)).collect());
    blocks.join("\n")
}

fn summaries(findings: &Findings) -> Vec<String> {
    let instances = &findings.results.instances;
    let mut rows = vec![headings(&[
        "", "runs", "mean", "std", "best", "feasible", "rank", "stat",
    ])];
    let has_gaps = findings.results.reference.is_some();
    if has_gaps {
        rows[0].splice(5..5, headings(&["mean gap", "hits"]));
    }
    let mut left_out = 0;
    for (instance, name) in instances.iter().enumerate() {
        if rows.len() > MAX_ROWS {
            left_out = instances.len() - instance;
            break;
        }
        rows.push(vec![printable(name)]);
        rows.extend(findings.summaries(instance).map(|(entrant, summary)| {
            let mut row = vec![
                format!("  {}", findings.numbered(entrant)),
                summary.runs.to_string(),
                fixed(summary.mean, 2),
                summary.std.map(|std| fixed(std, 2)).unwrap_or_default(),
                fixed(summary.best.objective, 2),
                percent(summary.feasible_rate),
                summary.rank.to_string(),
                findings.short_verdicts(instance, entrant),
            ];
            if has_gaps {
                let gaps = findings.gaps(instance, entrant);
                row.splice(
                    5..5,
                    gaps.map(|it| [mean_gap(&it), it.hits.to_string()])
                        .unwrap_or_default(),
                );
            }
            row
        }));
    }
    let mut blocks = vec![columns(&rows, |column| column == 0)];
    if left_out > 0 {
        blocks.push(format!(
            "summary.csv has {}.\n",
            count(left_out, "more instance", "more instances")
        ));
    }
    if findings.order.len() > 1 {
        blocks.push(wrap(findings.key_to_verdicts()));
    }
    blocks
}

fn headings(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

fn wrap(paragraph: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + word.width() < LINE => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n") + "\n"
}
