//! The summary as LaTeX tables, each at most a page long, for articles of one or two columns.

use super::best_known::{have_equal_instances, mean_gap};
use super::findings::{Findings, p_value, progress};
use super::latex_text::escape;
use crate::report::text::{count, fixed, percent};
use crate::study::gaps::Gaps;
use crate::study::results::Results;

/// The points of height that a page of the `article` class has for rows, below the caption.
const TABLE_HEIGHT: f64 = 420.0;
/// LaTeX holds only so many floats before it must be told to set them.
pub(super) const TABLES_PER_FLUSH: usize = 10;
pub(super) const FLUSH: &str = "\\clearpage\n";
/// Longer names get a column that wraps, which holds about this many characters a line.
const NAME_LENGTH: usize = 18;
/// The same for the verdicts.
const VERDICTS_LENGTH: usize = 10;

/// Rows under a heading, each with the lines that it takes.
struct Group {
    heading: String,
    rows: Vec<(String, usize)>,
}

pub(super) fn render(findings: &Findings) -> String {
    let instances =
        (0..findings.results.instances.len()).map(|instance| on_instance(findings, instance));
    let groups = Vec::from_iter(instances.chain([overall(findings)]));
    let mut text =
        String::from("% Needs \\usepackage{booktabs}. Include it with \\input{table}.\n");
    let has_gaps = findings.results.reference.is_some();
    let (size, line_height, gap_columns) = if has_gaps {
        (r"\scriptsize", 8.0, " Gap & Hits &")
    } else {
        (r"\footnotesize", 9.5, "")
    };
    let columns = column_types(findings);
    let max_lines = (TABLE_HEIGHT / line_height) as usize;
    for (number, body) in pages(&groups, if has_gaps { 9 } else { 7 }, max_lines)
        .iter()
        .enumerate()
    {
        let caption = match number {
            0 => caption(findings),
            _ => format!("{}, continued.", escape(&findings.results.title)),
        };
        if number > 0 && number % TABLES_PER_FLUSH == 0 {
            text += FLUSH;
        }
        text += &format!(
            r"\begin{{table*}}[tp]
\centering
\caption{{{caption}}}
\smallskip{size}
\setlength{{\tabcolsep}}{{2pt}}
\begin{{tabular*}}{{\linewidth}}{{{columns}}}
\toprule
Entrant & Mean & SD & Best &{gap_columns} Feas. & Rank & Verdicts \\
\midrule
{body}\bottomrule
\end{{tabular*}}
\end{{table*}}
"
        );
    }
    text
}

/// The bodies of the tables. A group is split only if it is longer than a table.
fn pages(groups: &[Group], columns: usize, max_lines: usize) -> Vec<String> {
    let (mut pages, mut page, mut used) = (Vec::new(), String::new(), 0);
    for Group { heading, rows } in groups {
        let whole: usize = rows.iter().map(|(_, lines)| lines).sum();
        for (number, (row, lines)) in rows.iter().enumerate() {
            let needed = if number == 0 { 2 + whole } else { *lines };
            if used > 0 && used + needed > max_lines {
                pages.push(std::mem::take(&mut page));
                used = 0;
            }
            if number == 0 || used == 0 {
                page += &format!(
                    r"\addlinespace\multicolumn{{{columns}}}{{@{{}}l@{{}}}}{{{heading}}} \\"
                );
                page += "\n";
                used += 2;
            }
            page += row;
            used += lines;
        }
    }
    pages.push(page);
    pages
}

fn on_instance(findings: &Findings, instance: usize) -> Group {
    let first = findings.leader(instance).map(|(_, summary)| summary.rank);
    let rows = findings.summaries(instance).map(|(entrant, summary)| {
        let mut mean = figure(summary.mean);
        if Some(summary.rank) == first {
            mean = format!(r"\textbf{{{mean}}}");
        }
        let mark = if summary.best.is_feasible() {
            ""
        } else {
            r"\rlap{\dag}"
        };
        let std = summary.std.map(figure).unwrap_or_default();
        let mut cells = vec![mean, std, figure(summary.best.objective) + mark];
        cells.extend(gap_cells(findings, findings.gaps(instance, entrant)));
        cells.extend([
            escape(&percent(summary.feasible_rate)),
            summary.rank.to_string(),
        ]);
        row(
            findings,
            entrant,
            &cells,
            &findings.short_verdicts(instance, entrant),
        )
    });
    let best = (findings.results.best_known(instance))
        .map(|best| format!(" (best known {})", figure(best.value)));
    Group {
        heading: format!(
            r"\textit{{{}}}{}",
            escape(&findings.results.instances[instance]),
            best.unwrap_or_default()
        ),
        rows: rows.collect(),
    }
}

fn overall(findings: &Findings) -> Group {
    let test = findings.analysis.friedman.map(|friedman| {
        let (p, least) = (
            p_value(friedman.test.p),
            fixed(friedman.critical_difference, 2),
        );
        format!(" (Friedman ${p}$, critical difference {least})")
    });
    let overall = |entrant| Gaps::overall(findings.results, &findings.analysis, entrant);
    let is_even = have_equal_instances(&findings.overall_gaps());
    let rows = findings.ranked().into_iter().map(|(entrant, rank)| {
        let mut cells = vec![String::new(); 3];
        cells.extend(gap_cells(findings, overall(entrant).filter(|_| is_even)));
        cells.extend([
            escape(&percent(findings.feasible_rate(entrant))),
            fixed(rank, 2),
        ]);
        row(findings, entrant, &cells, "")
    });
    Group {
        heading: format!(r"\textit{{Average rank}}{}", test.unwrap_or_default()),
        rows: rows.collect(),
    }
}

/// No cells in a study without best-known values.
fn gap_cells(findings: &Findings, gaps: Option<Gaps>) -> Vec<String> {
    let cells = gaps.map(|gaps| [escape(&mean_gap(&gaps)), gaps.hits.to_string()]);
    let cells = (findings.results.reference.is_some()).then(|| cells.unwrap_or_default());
    cells.into_iter().flatten().collect()
}

fn row(findings: &Findings, entrant: usize, cells: &[String], verdicts: &str) -> (String, usize) {
    let name = findings.brief(entrant);
    let lines =
        (name.chars().count().div_ceil(NAME_LENGTH)).max(verdicts.len().div_ceil(VERDICTS_LENGTH));
    let row = format!(
        "\\raggedright {} & {} & \\raggedright {} \\tabularnewline\n",
        escape(&name),
        cells.join(" & "),
        signs(verdicts).replace(',', r",\allowbreak"),
    );
    (row, lines)
}

/// Long names and long lists of verdicts get columns that wrap, so that the table fits the text.
fn column_types(findings: &Findings) -> String {
    let entrants = findings.results.entrants.len();
    let is_long = |entrant| findings.brief(entrant).chars().count() > NAME_LENGTH;
    let names = if (0..entrants).any(is_long) {
        r"p{0.22\linewidth}"
    } else {
        "l"
    };
    let gaps = if findings.results.reference.is_some() {
        "rr"
    } else {
        ""
    };
    let verdicts = if entrants > 3 {
        r"p{0.15\linewidth}"
    } else {
        "l"
    };
    format!(r"@{{\extracolsep{{\fill}}}}{names}rrrrr{gaps}@{{\quad}}{verdicts}@{{}}")
}

pub(super) fn figure(value: f64) -> String {
    signs(&fixed(value, 2))
}

/// A sentence for a caption; empty for a complete study.
pub(super) fn incomplete(results: &Results) -> String {
    let [_, failed, missing] = progress(results);
    match failed + missing {
        0 => String::new(),
        lacking => format!(
            " Incomplete: {} missing or failed.",
            count(lacking, "run is", "runs are")
        ),
    }
}

fn caption(findings: &Findings) -> String {
    let runs = count(findings.results.runs as usize, "run", "runs");
    let incomplete = incomplete(findings.results);
    let gaps = findings.results.reference.as_ref().map(|_| {
        r" The gap is $(\mathrm{best\ known} - \mathrm{mean}) / |\mathrm{best\ known}|$, and hits are runs that reach the best-known value."
    });
    format!(
        "{}: the objective over {runs}.{incomplete} Bold has the best rank in Deb's order, and \\dag{{}} is infeasible.{} \
         Kruskal-Wallis and Dunn-Bonferroni at 0.05: {} {}",
        escape(&findings.results.title),
        gaps.unwrap_or_default(),
        signs(findings.key_to_verdicts()),
        escape(&findings.key_to_brief()),
    )
}

/// A hyphen is too short to stand beside a plus.
fn signs(verdicts: &str) -> String {
    verdicts.replace('-', "$-$")
}
