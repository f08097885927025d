//! What the tables of a study hold.

use std::collections::BTreeMap;
use std::ops::Range;

use super::findings::{Findings, p_value};
use crate::report::plot::MAX_ROWS;
use crate::report::table::{Cells, Row, Table, cell};
use crate::report::text::{amount, fixed, number, percent, printable};
use crate::statistics::mean;
use crate::study::run::RunRecord;

/// The portfolios whose members are shown, best first.
const MAX_PORTFOLIOS: usize = 8;

/// The tables over all instances that have rows, the most telling first.
pub(super) fn overall(findings: &Findings) -> Vec<Table> {
    let builders = [against_control, standings, members, gaps, records];
    let mut tables = Vec::from(builders.map(|build| build(findings)));
    tables.retain(|table| !table.rows.is_empty());
    for table in tables.iter_mut().filter(|it| it.rows.len() > MAX_ROWS) {
        table.rows.truncate(MAX_ROWS);
        table.note += &format!(" The first {MAX_ROWS} rows are shown; the CSV files have all.");
    }
    tables
}

fn percentage(share: f64) -> String {
    fixed(100.0 * share, 2) + "%"
}

/// The column of the mean violation, which is empty where all runs are feasible.
fn violation(findings: &Findings, feasible_rate: f64, mean: f64) -> (&'static str, String) {
    let heading = (findings.study.problem.as_ref()).map_or("Mean lateness", |_| "Mean violation");
    (heading, cell((feasible_rate < 1.0).then_some(mean), amount))
}

/// The best `most` entrants on each of the `instances`. `show` writes a figure to so many decimals.
pub(super) fn scores(
    findings: &Findings,
    instances: Range<usize>,
    most: usize,
    show: fn(f64, usize) -> String,
) -> Table {
    let mut rows = Vec::new();
    for instance in instances {
        let listed = &findings.study.instances[instance];
        let on = &findings.analysis.instances[instance];
        let best = cell(listed.best.as_ref(), |it| {
            format!(" (best known {})", show(it.value, 2))
        });
        let shown = findings.best_on(instance, most);
        let first = shown.iter().find(|(_, summary)| on.is_best(summary));
        let rival = (findings.control()).or(first.map(|&(entrant, _)| entrant));
        for &(entrant, summary) in &shown {
            let gaps = findings.gaps(instance, entrant);
            let effect = rival
                .filter(|&it| it != entrant)
                .and_then(|it| on.ranking.effect_size(entrant, it));
            let dagger = (!summary.best.is_feasible()).then_some("†");
            rows.push(Row {
                group: printable(&listed.name) + &best,
                is_bold: on.is_best(&summary),
                cells: vec![
                    ("<Entrant", findings.numbered(entrant)),
                    ("Runs", summary.runs.to_string()),
                    ("Mean", show(summary.mean, 2)),
                    ("SD", cell(summary.std, |std| show(std, 2))),
                    (
                        "Best",
                        show(summary.best.objective, 2) + dagger.unwrap_or(""),
                    ),
                    ("Mean gap", cell(gaps.and_then(|it| it.mean), percentage)),
                    ("Hits", cell(gaps, |it| it.hits.to_string())),
                    ("Feasible", percent(summary.feasible_rate)),
                    violation(findings, summary.feasible_rate, summary.mean_violation),
                    ("Rank", summary.rank.to_string()),
                    ("Effect", cell(effect, |it| show(it, 2))),
                    ("<Verdicts", findings.verdicts(instance, entrant)),
                ],
            });
        }
    }
    Table::new("", rows, &findings.key_to_verdicts())
}

pub(super) fn against_control(findings: &Findings) -> Table {
    let Some(against) = &findings.against_control else {
        return Table::default();
    };
    let row = |&entrant: &usize| {
        let overall = against.overall[entrant]?;
        let [wins, ties, losses] = overall.tally;
        let [better, _, worse] = findings.total_tally(entrant);
        let ends = overall.gap.and_then(|gap| gap.ends);
        let interval = cell(ends, |ends| ends.map(percentage).join(" to "));
        let partial = overall.gap.filter(|gap| gap.values < wins + ties + losses);
        let p = (!overall.has_few_instances).then_some(overall.wilcoxon.holm_p);
        let verdict = ["better", "open", "worse"][overall.verdict as usize];
        Some(vec![
            ("<Entrant", findings.numbered(entrant)),
            ("Win/tie/loss", format!("{wins}/{ties}/{losses}")),
            ("Gap", cell(overall.gap, |gap| percentage(gap.mean))),
            ("95% interval", interval),
            ("Over", cell(partial, |gap| gap.values.to_string())),
            ("Better on", better.to_string()),
            ("Worse on", worse.to_string()),
            ("Holm", cell(p, p_value)),
            ("<Verdict", verdict.into()),
        ])
    };
    let note = format!(
        "An instance is won by the feasible rate, then the mean {}, then the mean objective. The gap is \
         the mean share by which an entrant falls short of the control, over the instances on which both \
         are always feasible (over how many, if not all); its interval is not corrected for the number \
         of entrants. Better on and worse on count the instances on which the runs differ significantly.",
        findings.study.violation_name()
    );
    let title = format!("Against {}", findings.name(against.control));
    Table::new(&title, findings.order.iter().filter_map(row), &note)
}

pub(super) fn standings(findings: &Findings) -> Table {
    let ranked = findings.ranked();
    let row = |&(entrant, rank): &(usize, f64)| -> Cells {
        let [won, open, lost] = findings.total_tally(entrant).map(|it| it.to_string());
        let (feasible_rate, mean_violation) = findings.feasibility(entrant);
        vec![
            ("<Entrant", findings.numbered(entrant)),
            ("Average rank", fixed(rank, 2)),
            ("Feasible", percent(feasible_rate)),
            violation(findings, feasible_rate, mean_violation),
            ("Won", won),
            ("Open", open),
            ("Lost", lost),
        ]
    };
    let note = "Won, open and lost count the verdicts against every rival on every instance.";
    let rows = ranked.iter().filter(|_| ranked.len() > 1).map(row);
    match findings.control() {
        Some(_) => Table::new("All instances", rows, "").without(&["Won", "Open", "Lost"]),
        None => Table::new("All instances", rows, note),
    }
}

/// What one member of a portfolio did in some runs.
#[derive(Default)]
pub(super) struct MemberTotals {
    pub(super) runs: usize,
    /// The runs in which it made the answer.
    pub(super) found: usize,
    evaluations: f64,
}

/// Each member's totals, by name. An entrant with one member is no portfolio, and has none.
pub(super) fn member_totals<'a>(
    runs: impl IntoIterator<Item = &'a RunRecord>,
) -> BTreeMap<&'a str, MemberTotals> {
    let mut all = BTreeMap::<&str, MemberTotals>::new();
    let of_portfolios = runs.into_iter().filter(|run| run.members.len() > 1);
    for member in of_portfolios.flat_map(|run| &run.members) {
        let totals = all.entry(&member.name).or_default();
        totals.runs += 1;
        totals.found += usize::from(member.found);
        totals.evaluations += member.evaluations as f64;
    }
    all
}

fn members(findings: &Findings) -> Table {
    let of_portfolio = |&entrant: &usize| {
        let totals = member_totals(findings.runs_of(entrant));
        let all: f64 = totals.values().map(|it| it.evaluations).sum();
        let row = |(name, it): (&&str, &MemberTotals)| -> Cells {
            vec![
                ("<Entrant", findings.numbered(entrant)),
                ("<Member", printable(name)),
                ("Made the answer", format!("{}/{}", it.found, it.runs)),
                ("Evaluations", percent(it.evaluations / all)),
            ]
        };
        (!totals.is_empty()).then(|| Vec::from_iter(totals.iter().map(row)))
    };
    let portfolios = findings.order.iter().filter_map(of_portfolio);
    let rows = portfolios.take(MAX_PORTFOLIOS).flatten();
    let note = "The member that made the last improvement may have built on the others' migrants. \
                members.csv has each instance and every portfolio.";
    Table::new("Members of portfolios", rows, note)
}

pub(super) fn gaps(findings: &Findings) -> Table {
    let row = |&entrant: &usize| {
        let on = |instance| findings.gaps(instance, entrant);
        let each = Vec::from_iter((0..findings.cells.len()).filter_map(on));
        // A mean that leaves instances out says how many it covers.
        let mean_of = |gaps: Vec<f64>| match gaps.len() {
            0 => String::new(),
            all if all == each.len() => percentage(mean(&gaps)),
            some => format!("{} on {some}", percentage(mean(&gaps))),
        };
        let mean_gap = mean_of(each.iter().filter_map(|it| it.mean).collect());
        let best_gap = mean_of(each.iter().filter_map(|it| it.best).collect());
        let hits: usize = each.iter().map(|it| it.hits).sum();
        let runs: usize = each.iter().map(|it| it.runs).sum();
        (!each.is_empty()).then_some(vec![
            ("<Entrant", findings.numbered(entrant)),
            ("Instances", each.len().to_string()),
            ("Mean gap", mean_gap),
            ("Best gap", best_gap),
            ("Hits", format!("{hits}/{runs}")),
        ])
    };
    let note = "A gap is (best known − objective) / |best known|, and an infeasible run has none. Means \
                over different instances do not compare. A hit is a feasible run that reaches the best-known value.";
    let rows = findings.order.iter().filter_map(row);
    Table::new("Against the best known", rows, note)
}

fn records(findings: &Findings) -> Table {
    let rows = findings.records.iter().map(|record| {
        let instance = &findings.study.instances[record.instance];
        let (entrant, run) = (findings.name(record.entrant), record.run);
        vec![
            ("<Instance", printable(&instance.name)),
            ("Objective", number(run.score.objective, 2)),
            ("Best known", number(record.best.value, 2)),
            ("<Found by", format!("{entrant}, run {}", run.number)),
            ("<Solution", record.file.clone()),
        ]
    });
    Table::new("Above the reference", rows, "")
}
