//! The LaTeX table that papers print: instances as rows, entrants as columns, the best in bold, and a
//! last line of wins, ties and losses.

use super::findings::Findings;
use super::latex::{FLUSH, TABLES_PER_FLUSH, figure, incomplete};
use super::latex_text::escape;
use crate::report::text::count;
use crate::study::analysis::Significance;
use crate::study::control::{difference, differences, tally};

/// As many entrants as fit across a page of the `article` class, and as many lines as fit down it.
const MAX_COLUMNS: usize = 5;
const MAX_LINES: usize = 42;
/// An instance's name wraps after about this many characters.
const NAME_LENGTH: usize = 16;

pub(super) fn render(findings: &Findings) -> String {
    let results = findings.results;
    let mut text =
        String::from("% Needs \\usepackage{booktabs}. Include it with \\input{comparison}.\n");
    let entrants = Vec::from_iter(0..results.entrants.len());
    let width = entrants
        .len()
        .div_ceil(entrants.len().div_ceil(MAX_COLUMNS).max(1));
    let pages = pages(&results.instances);
    let mut tables = 0;
    for entrants in entrants.chunks(width.max(1)) {
        for (page, instances) in pages.iter().enumerate() {
            let mut body = String::from_iter(instances.iter().map(|&instance| {
                let cells = entrants
                    .iter()
                    .map(|&entrant| cell(findings, instance, entrant));
                line(&results.instances[instance], cells)
            }));
            if page + 1 == pages.len() && results.entrants.len() > 1 {
                let cells = entrants
                    .iter()
                    .map(|&entrant| wins_ties_losses(findings, entrant));
                body += &format!("\\midrule\n{}", line("Wins / ties / losses", cells));
            }
            if tables > 0 && tables % TABLES_PER_FLUSH == 0 {
                text += FLUSH;
            }
            text += &table(findings, entrants, &body, tables == 0);
            tables += 1;
        }
    }
    text
}

/// The instances of each table.
fn pages(instances: &[String]) -> Vec<Vec<usize>> {
    let (mut pages, mut used) = (vec![Vec::new()], 0);
    for (instance, name) in instances.iter().enumerate() {
        let lines = name.chars().count().div_ceil(NAME_LENGTH);
        if used > 0 && used + lines > MAX_LINES {
            pages.push(Vec::new());
            used = 0;
        }
        let last = pages.len() - 1;
        pages[last].push(instance);
        used += lines;
    }
    pages
}

fn table(findings: &Findings, entrants: &[usize], body: &str, is_first: bool) -> String {
    let caption = if is_first {
        caption(findings)
    } else {
        format!("{}, continued.", escape(&findings.results.title))
    };
    let heading = |&entrant: &usize| {
        let (share, name) = (
            0.7 / entrants.len() as f64,
            escape(&findings.label(entrant)).replace('[', r"\allowbreak{}["),
        );
        format!(r"\parbox[b]{{{share:.3}\linewidth}}{{\raggedleft {name}}}")
    };
    let headings = line("Instance", entrants.iter().map(heading));
    let columns = "r".repeat(entrants.len());
    format!(
        r"\begin{{table*}}[tp]
\centering
\caption{{{caption}}}
\smallskip\scriptsize
\setlength{{\tabcolsep}}{{1pt}}
\begin{{tabular}}{{p{{0.25\linewidth}}{columns}}}
\toprule
{headings}\midrule
{body}\bottomrule
\end{{tabular}}
\end{{table*}}
"
    )
}

fn line(name: &str, cells: impl Iterator<Item = String>) -> String {
    let cells = Vec::from_iter(cells).join(" & ");
    format!(
        "\\raggedright {} & {cells} \\tabularnewline\n",
        escape(name)
    )
}

fn cell(findings: &Findings, instance: usize, entrant: usize) -> String {
    let Some(summary) = &findings.analysis.instances[instance].summaries[entrant] else {
        return "--".into();
    };
    let mut text = figure(summary.mean);
    if (findings.summaries(instance)).all(|(_, rival)| difference(summary, rival) >= 0.0) {
        text = format!(r"\textbf{{\boldmath{text}}}");
    }
    let verdict =
        (findings.against_control.as_ref()).and_then(|it| it.instances[instance][entrant]);
    let sign = match verdict.map(|it| it.significance) {
        Some(Significance::Better) => "+",
        Some(Significance::Worse) => "-",
        _ => "",
    };
    let dagger = if summary.feasible_rate < 1.0 {
        r"\dagger"
    } else {
        ""
    };
    if !sign.is_empty() || !dagger.is_empty() {
        text += &format!(r"\rlap{{$^{{{dagger}{sign}}}$}}");
    }
    text
}

/// The entrant that the others are counted against: the control, or else the first.
fn baseline(findings: &Findings) -> usize {
    findings.results.control.unwrap_or(0)
}

fn wins_ties_losses(findings: &Findings, entrant: usize) -> String {
    if entrant == baseline(findings) {
        return String::new();
    }
    let [wins, ties, losses] = tally(&differences(
        &findings.analysis,
        entrant,
        baseline(findings),
    ));
    format!("{wins} / {ties} / {losses}")
}

fn caption(findings: &Findings) -> String {
    let results = findings.results;
    let mut caption = format!(
        "{}: the mean objective over {}.{} Bold is best, by the feasible rate and then the mean, \
         and \\dag{{}} marks a mean with infeasible runs.",
        escape(&results.title),
        count(results.runs as usize, "run", "runs"),
        incomplete(results),
    );
    if results.entrants.len() > 1 {
        let baseline = escape(&findings.label(baseline(findings)));
        caption += &format!(" Wins, ties and losses are each entrant's against {baseline}.");
    }
    if results.control.is_some() {
        caption += " $+$ and $-$ mark runs that are significantly better and worse than that entrant's \
                    (Mann-Whitney with Holm's correction, at 0.05).";
    }
    caption
}
