//! The CSV files. Numbers keep every digit, and names stay text in a spreadsheet.

use super::curves::Convergence;
use super::findings::{Findings, pairs, sign};
use crate::sheets::sheet::as_text;
use crate::study::analysis::Comparison;
use crate::study::convergence::Clock;

type SheetWriter = csv::Writer<Vec<u8>>;
type Fill = fn(&Findings, &mut SheetWriter) -> csv::Result<()>;

/// Each file's name and what fills it.
pub(super) const ALL: [(&str, Fill); 8] = [
    ("runs.csv", runs),
    ("summary.csv", summary),
    ("tests.csv", tests),
    ("effects.csv", effects),
    ("ranks.csv", ranks),
    ("convergence.csv", convergence),
    ("ecdf.csv", ecdf),
    ("records.csv", records),
];

/// The same for the files that only a study with a control has.
pub(super) const OF_CONTROL: [(&str, Fill); 2] = [
    ("control.csv", control),
    ("control-tests.csv", control_tests),
];

pub(super) fn render(findings: &Findings, fill: Fill) -> csv::Result<Vec<u8>> {
    let mut sheet = csv::WriterBuilder::new()
        .has_headers(false)
        .from_writer(Vec::new());
    fill(findings, &mut sheet)?;
    sheet
        .into_inner()
        .map_err(|error| error.into_error().into())
}

/// The names of the instances and of the entrants.
fn names(findings: &Findings) -> [Vec<String>; 2] {
    let results = findings.results;
    [
        results.instances.iter().map(|name| as_text(name)).collect(),
        results
            .entrants
            .iter()
            .map(|entrant| as_text(&entrant.name))
            .collect(),
    ]
}

fn runs(findings: &Findings, sheet: &mut SheetWriter) -> csv::Result<()> {
    sheet.write_record(
        "instance,entrant,run,seed,objective,violation,feasible,evaluations,seconds".split(','),
    )?;
    let [instances, entrants] = names(findings);
    for (instance, row) in instances.iter().zip(&findings.results.cells) {
        for (entrant, cell) in entrants.iter().zip(row) {
            for run in &cell.runs {
                let score = (
                    run.score.objective,
                    run.score.violation,
                    run.score.is_feasible(),
                );
                sheet.serialize((
                    instance,
                    entrant,
                    run.number,
                    run.seed,
                    score,
                    run.evaluations,
                    run.seconds,
                ))?;
            }
        }
    }
    Ok(())
}

fn summary(findings: &Findings, sheet: &mut SheetWriter) -> csv::Result<()> {
    let header = "instance,entrant,number,runs,failed,missing,\
                  mean,std,best,best_violation,mean_violation,feasible_rate,rank,stat";
    let results = findings.results;
    let has_gaps = results.reference.is_some();
    let has_published = results.entrants.iter().any(|it| it.is_published());
    let gap_columns = only_if(has_gaps, ["best_known", "mean_gap", "best_gap", "hits"]);
    sheet.serialize((
        Vec::from_iter(header.split(',')),
        gap_columns,
        only_if(has_published, "run_here"),
        "fingerprint",
    ))?;
    let [instances, entrants] = names(findings);
    for (instance, row) in findings.results.cells.iter().enumerate() {
        for (entrant, cell) in row.iter().enumerate() {
            let figures = findings.analysis.instances[instance].summaries[entrant].map(|it| {
                let rest = [
                    it.best.objective,
                    it.best.violation,
                    it.mean_violation,
                    it.feasible_rate,
                    it.rank,
                ];
                (Some(it.mean), it.std, rest.map(Some))
            });
            let best = results.best_known(instance).map(|best| best.value);
            let gaps = findings
                .gaps(instance, entrant)
                .map(|it| (it.mean, it.best, Some(it.hits)));
            sheet.serialize((
                (&instances[instance], &entrants[entrant], entrant + 1),
                (cell.runs.len(), cell.failed.len(), cell.missing),
                figures.unwrap_or_default(),
                findings.verdicts(instance, entrant),
                only_if(has_gaps, (best, gaps.unwrap_or_default())),
                only_if(has_published, !results.entrants[entrant].is_published()),
                &results.fingerprints[instance],
            ))?;
        }
    }
    Ok(())
}

/// Columns that only some studies have. `None` would be an empty field, and this is no field.
fn only_if<T>(is_present: bool, columns: T) -> Vec<T> {
    Vec::from_iter(is_present.then_some(columns))
}

fn tests(findings: &Findings, sheet: &mut SheetWriter) -> csv::Result<()> {
    by_pair(
        findings,
        sheet,
        ["kruskal_p", "dunn_p"],
        |kruskal_p, pair| (kruskal_p, pair.dunn_p),
    )
}

fn effects(findings: &Findings, sheet: &mut SheetWriter) -> csv::Result<()> {
    // In brackets, as in the paper: a bare sign would start a formula.
    let figures = |_, pair: Comparison| (pair.effect, format!("({})", sign(pair.verdict)));
    by_pair(findings, sheet, ["a12", "verdict"], figures)
}

/// A row for every two entrants that both have runs on an instance.
fn by_pair<Figures: serde::Serialize>(
    findings: &Findings,
    sheet: &mut SheetWriter,
    columns: [&str; 2],
    figures: impl Fn(f64, Comparison) -> Figures,
) -> csv::Result<()> {
    sheet.serialize(("instance", "entrant_a", "entrant_b", columns))?;
    let [instances, entrants] = names(findings);
    for (instance, on) in instances.iter().zip(&findings.analysis.instances) {
        for (a, b) in pairs(entrants.len()) {
            if let Some((kruskal, pair)) = on.kruskal.zip(on.compare(a, b)) {
                sheet.serialize((
                    instance,
                    &entrants[a],
                    &entrants[b],
                    figures(kruskal.p, pair),
                ))?;
            }
        }
    }
    Ok(())
}

fn control(findings: &Findings, sheet: &mut SheetWriter) -> csv::Result<()> {
    sheet.write_record("entrant,wins,ties,losses,wilcoxon_p,holm_p".split(','))?;
    let [_, entrants] = names(findings);
    let overall = findings.against_control.iter().flat_map(|it| &it.overall);
    for (entrant, overall) in entrants.iter().zip(overall) {
        if let Some(it) = overall {
            sheet.serialize((entrant, it.tally, it.verdict.p, it.verdict.holm_p))?;
        }
    }
    Ok(())
}

fn control_tests(findings: &Findings, sheet: &mut SheetWriter) -> csv::Result<()> {
    sheet.write_record("instance,entrant,mann_whitney_p,holm_p,verdict".split(','))?;
    let [instances, entrants] = names(findings);
    let rows = findings.against_control.iter().flat_map(|it| &it.instances);
    for (instance, row) in instances.iter().zip(rows) {
        for (entrant, verdict) in entrants.iter().zip(row) {
            if let Some(it) = verdict {
                let verdict = format!("({})", sign(it.significance));
                sheet.serialize((instance, entrant, it.p, it.holm_p, verdict))?;
            }
        }
    }
    Ok(())
}

fn ranks(findings: &Findings, sheet: &mut SheetWriter) -> csv::Result<()> {
    sheet
        .write_record("entrant,average_rank,instances,friedman_p,critical_difference".split(','))?;
    let [_, entrants] = names(findings);
    let analysis = &findings.analysis;
    let friedman = analysis
        .friedman
        .map(|it| (it.test.p, it.critical_difference))
        .unzip();
    for (entrant, rank) in findings.ranked() {
        sheet.serialize((
            &entrants[entrant],
            rank,
            analysis.ranked_instances,
            friedman,
        ))?;
    }
    Ok(())
}

/// The name of the column of time, and a moment as it is written there.
fn time_column(findings: &Findings) -> (&'static str, fn(f64) -> String) {
    if Clock(findings.results.budget).is_timed() {
        ("seconds", |moment| moment.to_string())
    } else {
        ("evaluations", |moment| (moment as u64).to_string())
    }
}

fn convergence(findings: &Findings, sheet: &mut SheetWriter) -> csv::Result<()> {
    let (time, spell) = time_column(findings);
    let figures = [
        "lower_quartile",
        "median",
        "upper_quartile",
        "median_violation",
        "feasible_rate",
    ];
    sheet.serialize(("instance", "entrant", time, figures))?;
    let [instances, entrants] = names(findings);
    let finite = |value: f64| value.is_finite().then_some(value);
    for (instance, Convergence { moments, curves }) in instances.iter().zip(&findings.convergence) {
        let moments = Vec::from_iter(moments.iter().copied().map(spell));
        for (entrant, curve) in entrants.iter().zip(curves) {
            let end = curve.last().filter(|last| last.moment + 1 < moments.len());
            let points = curve.iter().map(|point| (point.moment, point));
            for (moment, point) in points.chain(end.map(|last| (moments.len() - 1, last))) {
                let figures = (
                    point.objective.map(finite),
                    finite(point.violation[1]),
                    point.feasible_rate,
                );
                sheet.serialize((instance, entrant, &moments[moment], figures))?;
            }
        }
    }
    Ok(())
}

fn ecdf(findings: &Findings, sheet: &mut SheetWriter) -> csv::Result<()> {
    let (time, spell) = time_column(findings);
    sheet.write_record(["entrant", time, "share"])?;
    let [_, entrants] = names(findings);
    if let Some(ecdf) = &findings.ecdf {
        for (entrant, shares) in &ecdf.shares {
            let mut rows = Vec::from_iter(ecdf.moments.iter().copied().map(spell).zip(shares));
            rows.dedup();
            for row in rows {
                sheet.serialize((&entrants[*entrant], row))?;
            }
        }
    }
    Ok(())
}

fn records(findings: &Findings, sheet: &mut SheetWriter) -> csv::Result<()> {
    sheet.write_record("instance,entrant,run,objective,best_known,gap,solution".split(','))?;
    let [instances, entrants] = names(findings);
    for record in &findings.records {
        let (best, objective) = (
            findings.results.best_known(record.instance),
            record.run.score.objective,
        );
        sheet.serialize((
            (
                &instances[record.instance],
                &entrants[record.entrant],
                record.run.number,
            ),
            (
                objective,
                best.map(|best| best.value),
                best.and_then(|best| best.gap(objective)),
            ),
            findings.record_file(record),
        ))?;
    }
    Ok(())
}
