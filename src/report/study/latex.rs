//! LaTeX tables, each at most a page long, for articles of one or two columns.

use super::findings::Findings;
use super::latex_text::escape;
use super::tables;
use crate::report::table::{Row, Table};
use crate::report::text::{amount, count, fixed};
use crate::study::verdicts::Verdict;

/// As many lines as fit down a page of the `article` class, and as many entrants as fit across it.
const MAX_LINES: usize = 42;
const MAX_COLUMNS: usize = 5;
/// LaTeX holds only so many floats before it must be told to set them.
const FLOATS_PER_FLUSH: usize = 10;
/// The first column wraps after about this many characters, and that of the verdicts after so many.
const NAME_LENGTH: usize = 16;
const VERDICTS_LENGTH: usize = 10;

/// A row in LaTeX.
struct Line {
    /// The heading of its group; empty for none.
    group: String,
    text: String,
    /// The lines of print that it takes.
    height: usize,
}

impl Line {
    fn new(name: &str, cells: impl Iterator<Item = String>) -> Self {
        let (first, cells) = (escape(name), Vec::from_iter(cells).join(" & "));
        Self {
            group: String::new(),
            text: format!("\\raggedright {first} & {cells} \\tabularnewline\n"),
            height: name.chars().count().div_ceil(NAME_LENGTH),
        }
    }
}

/// `table.tex`: each entrant on each instance, and then over all.
pub(super) fn summary(findings: &Findings) -> String {
    let mut scores = tables::scores(findings, 0..findings.cells.len(), usize::MAX, fixed)
        .without(&["Runs", "Effect"]);
    scores.note = format!(
        "{} † marks an infeasible best run. {}",
        lead_in(findings, "the objective"),
        scores.note
    );
    let overall =
        [tables::standings, tables::against_control, tables::gaps].map(|build| build(findings));
    let all = [scores].into_iter().chain(overall);
    document("table", all.flat_map(|table| floats_of(findings, &table)))
}

fn floats_of(findings: &Findings, table: &Table) -> Vec<String> {
    let line = |row: &Row| {
        let cells = row.cells[1..].iter().map(|(heading, cell)| match *heading {
            "Mean" if row.is_bold => bold(&figure(cell)),
            "<Verdicts" => format!(
                r"\raggedright {}",
                figure(cell).replace(',', r",\allowbreak")
            ),
            _ => figure(cell),
        });
        let mut line = Line::new(&row.cells[0].1, cells);
        if let Some(("<Verdicts", verdicts)) = row.cells.last() {
            line.height = line.height.max(verdicts.len().div_ceil(VERDICTS_LENGTH));
        }
        line.group = escape(&row.group);
        line
    };
    let headings = table.headings().into_iter().skip(1);
    let column = |heading| match heading {
        "<Verdicts" => r"p{0.13\linewidth}",
        _ => "r",
    };
    let columns = String::from_iter(headings.clone().map(column));
    // A heading of two words takes two lines.
    let stacked = |heading: &str| {
        let lines = escape(heading.trim_start_matches('<')).replace(' ', r"\\");
        format!(r"\shortstack[r]{{{lines}}}")
    };
    let caption = match table.title.as_str() {
        "" => escape(&table.note),
        title => format!("{}. {}", escape(title), escape(&table.note)),
    };
    let head = Line::new("Entrant", headings.map(stacked));
    let lines = table.rows.iter().map(line);
    floats(findings, &caption, &columns, &head, lines)
}

/// `comparison.tex`, the table that papers print: instances as rows, entrants as columns, the best
/// in bold, and a last line of wins, ties and losses against the control, or else the first entrant.
pub(super) fn comparison(findings: &Findings) -> String {
    let entrants = Vec::from_iter(0..findings.order.len());
    let baseline = findings.control().unwrap_or(0);
    let mut caption = format!(
        "{} † marks a mean with infeasible runs, whose mean {} follows in brackets. Wins, ties and losses are each entrant's against {}. {}",
        lead_in(findings, "the mean objective"),
        findings.study.violation_name(),
        findings.label(baseline),
        findings.key_to_labels(),
    );
    if findings.control().is_some() {
        caption += " + and − mark runs that are significantly better and worse than that entrant's (Mann-Whitney with Holm's correction, at 0.05).";
    }
    let part = |entrants: &[usize]| {
        let heading = |&entrant: &usize| {
            let name = escape(&findings.label(entrant)).replace('[', r"\allowbreak{}[");
            format!(
                r"\parbox[b]{{{:.3}\linewidth}}{{\raggedleft {name}}}",
                0.7 / entrants.len() as f64
            )
        };
        let instances = findings.study.instances.iter().enumerate();
        let lines = instances
            .map(|(at, it)| Line::new(&it.name, entrants.iter().map(|&it| mean(findings, at, it))));
        let tally = |&entrant: &usize| match findings.analysis.tally(entrant, baseline) {
            _ if entrant == baseline => String::new(),
            [wins, ties, losses] => format!("{wins} / {ties} / {losses}"),
        };
        let mut last = Line::new("Wins / ties / losses", entrants.iter().map(tally));
        last.text.insert_str(0, "\\midrule\n");
        let head = Line::new("Instance", entrants.iter().map(heading));
        let (caption, columns) = (escape(&caption), "r".repeat(entrants.len()));
        floats(findings, &caption, &columns, &head, lines.chain([last]))
    };
    let parts = entrants.len().div_ceil(MAX_COLUMNS);
    let width = entrants.len().div_ceil(parts.max(1));
    document("comparison", entrants.chunks(width.max(1)).flat_map(part))
}

/// One cell of the comparison.
fn mean(findings: &Findings, instance: usize, entrant: usize) -> String {
    let on = &findings.analysis.instances[instance];
    let Some(summary) = &on.summaries[entrant] else {
        return "--".into();
    };
    let mut text = figure(&fixed(summary.mean, 2));
    if on.is_best(summary) {
        text = bold(&text);
    }
    if !summary.is_feasible() {
        let violation = figure(&amount(summary.mean_violation));
        text += &format!(r"$^{{\dagger}}$ ({violation})");
    }
    let tested = (findings.against_control.as_ref()).and_then(|it| it.instances[instance][entrant]);
    match tested.map(|it| it.verdict) {
        None | Some(Verdict::Undecided) => text,
        Some(verdict) => format!(r"{text}\rlap{{$^{{{}}}$}}", verdict.sign()),
    }
}

/// How the caption of a table of `what` begins.
fn lead_in(findings: &Findings, what: &str) -> String {
    let (study, [_, failed, missing]) = (findings.study, findings.progress());
    let lacking = count(failed + missing, "run is", "runs are");
    let incomplete =
        (failed + missing > 0).then(|| format!(" Incomplete: {lacking} missing or failed."));
    format!(
        "{}: {what} over {}.{} Bold is best, by the feasible rate, then the mean {}, then the mean objective.",
        study.title,
        count(study.runs as usize, "run", "runs"),
        incomplete.unwrap_or_default(),
        study.violation_name(),
    )
}

/// The floats that hold the `lines`. A group is split only if it is longer than a float.
fn floats(
    findings: &Findings,
    caption: &str,
    columns: &str,
    head: &Line,
    lines: impl Iterator<Item = Line>,
) -> Vec<String> {
    let (mut bodies, mut used) = (Vec::<String>::new(), MAX_LINES);
    for group in Vec::from_iter(lines).chunk_by(|a, b| a.group == b.group) {
        let whole = 2 + group.iter().map(|line| line.height).sum::<usize>();
        for (number, line) in group.iter().enumerate() {
            if used + if number == 0 { whole } else { line.height } > MAX_LINES {
                bodies.push(String::new());
                used = 0;
            }
            let body = bodies.last_mut().expect("the first line has begun a float");
            if !line.group.is_empty() && (number == 0 || used == 0) {
                *body += &format!("\\addlinespace\\rlap{{\\textit{{{}}}}} \\\\\n", line.group);
                used += 2;
            }
            *body += &line.text;
            used += line.height;
        }
    }
    let continued = format!("{}, continued.", escape(&findings.study.title));
    let head = &head.text;
    let float = |(number, body)| {
        let caption = if number == 0 { caption } else { &continued };
        format!(
            r"\begin{{table*}}[tp]
\centering
\caption{{{caption}}}
\smallskip\scriptsize
\setlength{{\tabcolsep}}{{1pt}}
\begin{{tabular*}}{{\linewidth}}{{@{{\extracolsep{{\fill}}}}p{{0.22\linewidth}}{columns}}}
\toprule
{head}\midrule
{body}\bottomrule
\end{{tabular*}}
\end{{table*}}
"
        )
    };
    bodies.into_iter().enumerate().map(float).collect()
}

fn document(name: &str, floats: impl Iterator<Item = String>) -> String {
    let floats = Vec::from_iter(floats);
    let batches = Vec::from_iter(floats.chunks(FLOATS_PER_FLUSH).map(<[String]>::concat));
    let body = batches.join("\\clearpage\n");
    format!("% Needs \\usepackage{{booktabs}}. Include it with \\input{{{name}}}.\n{body}")
}

/// A cell of figures or signs, in which a hyphen is a minus.
fn figure(cell: &str) -> String {
    escape(&cell.replace('-', "−"))
}

fn bold(figure: &str) -> String {
    format!(r"\textbf{{\boldmath{figure}}}")
}
