//! The CSV files. Numbers keep every digit, and names stay text in a spreadsheet.

use super::curves::Convergence;
use super::findings::{Findings, notation};
use super::tables::member_totals;
use crate::sheets::sheet::as_text;
use crate::study::verdicts::{Overall, Verdict};

/// A file that is being written, and the names of the study as its cells.
struct Sheet<'a> {
    writer: csv::Writer<Vec<u8>>,
    instances: &'a [String],
    entrants: &'a [String],
}

type Fill = fn(&Findings, &mut Sheet) -> csv::Result<()>;

/// Each file's name and what fills it. Only a study with a control has those that are named after it.
const FILES: [(&str, Fill); 12] = [
    ("runs", runs),
    ("summary", summary),
    ("tests", |findings, sheet| by_pair(findings, sheet, false)),
    ("effects", |findings, sheet| by_pair(findings, sheet, true)),
    ("ranks", ranks),
    ("members", members),
    ("convergence", convergence),
    ("ecdf", ecdf),
    ("records", records),
    ("control", control),
    ("control-gaps", control_gaps),
    ("control-tests", control_tests),
];

/// Each file's name and text.
pub(super) fn all(findings: &Findings) -> csv::Result<Vec<(String, String)>> {
    let instances = &Vec::from_iter(findings.study.instances.iter().map(|it| as_text(&it.name)));
    let entrants = &Vec::from_iter(findings.study.entrants.iter().map(|it| as_text(&it.name)));
    let render = |(name, fill): (&str, Fill)| {
        let writer = csv::WriterBuilder::new()
            .has_headers(false)
            .from_writer(Vec::new());
        let mut sheet = Sheet {
            writer,
            instances,
            entrants,
        };
        fill(findings, &mut sheet)?;
        let bytes = sheet.writer.into_inner().map_err(|it| it.into_error())?;
        let text = String::from_utf8_lossy(&bytes).into_owned();
        Ok((format!("{name}.csv"), text))
    };
    let is_wanted =
        |(name, _): &(&str, Fill)| findings.control().is_some() || !name.starts_with("control");
    FILES.into_iter().filter(is_wanted).map(render).collect()
}

impl<'a> Sheet<'a> {
    fn header(&mut self, headings: &str) -> csv::Result<()> {
        self.writer.write_record(headings.split_terminator(','))
    }

    fn row(&mut self, cells: impl serde::Serialize) -> csv::Result<()> {
        self.writer.serialize(cells)
    }

    /// The numbers of each instance and entrant, and their names.
    fn cells(&self) -> impl Iterator<Item = (usize, usize, [&'a String; 2])> + use<'a> {
        let entrants = self.entrants.iter().enumerate();
        let row = move |(i, name)| entrants.clone().map(move |(e, it)| (i, e, [name, it]));
        self.instances.iter().enumerate().flat_map(row)
    }
}

/// Columns that only some studies have. `None` would be an empty field, and this is no field.
fn only_if<T>(is_present: bool, columns: T) -> Vec<T> {
    Vec::from_iter(is_present.then_some(columns))
}

/// The headings of [`budget`], which end in a comma if there are any.
fn budget_headings(findings: &Findings) -> String {
    let headings = "budget_evaluations,budget_seconds,";
    only_if(findings.has_several_budgets, headings).concat()
}

/// An entrant's budget, in a study whose budgets differ.
fn budget(findings: &Findings, entrant: usize) -> Vec<(Option<u64>, Option<f64>)> {
    let limits = match findings.study.budget_of(entrant) {
        _ if findings.study.entrants[entrant].is_published() => (None, None),
        budget => (budget.evaluations, budget.seconds),
    };
    only_if(findings.has_several_budgets, limits)
}

/// In brackets, as in the paper: a bare sign would start a formula.
fn bracketed(verdict: Verdict) -> String {
    format!("({})", verdict.sign())
}

fn runs(findings: &Findings, sheet: &mut Sheet) -> csv::Result<()> {
    sheet.header("instance,entrant,run,seed,objective,violation,feasible,evaluations,seconds")?;
    for (instance, entrant, names) in sheet.cells() {
        for run in &findings.cells[instance][entrant].runs {
            let found = (run.score, run.score.is_feasible());
            let spent = (run.evaluations, run.seconds);
            sheet.row((names, run.number, run.seed, found, spent))?;
        }
    }
    Ok(())
}

fn summary(findings: &Findings, sheet: &mut Sheet) -> csv::Result<()> {
    let (study, has_gaps) = (findings.study, findings.study.reference.is_some());
    let has_published = study.entrants.iter().any(|it| it.is_published());
    sheet.header(&format!(
        "instance,entrant,number,runs,failed,missing,mean,std,best,best_violation,mean_violation,\
         feasible_rate,rank,stat,{}{}{}fingerprint",
        only_if(has_gaps, "best_known,mean_gap,best_gap,hits,").concat(),
        only_if(has_published, "run_here,").concat(),
        budget_headings(findings),
    ))?;
    for (instance, entrant, names) in sheet.cells() {
        let cell = &findings.cells[instance][entrant];
        let on = &findings.analysis.instances[instance];
        let counts = (cell.runs.len(), cell.failed.len(), cell.missing);
        let figures = on.summaries[entrant].map(|it| {
            let best = [it.best.objective, it.best.violation].map(Some);
            let rest = [it.mean_violation, it.feasible_rate, it.rank].map(Some);
            (Some(it.mean), it.std, best, rest)
        });
        let rivals = (0..study.entrants.len()).filter(|&rival| rival != entrant);
        let best = study.instances[instance].best.as_ref().map(|it| it.value);
        let gaps = (findings.gaps(instance, entrant)).map(|it| (it.mean, it.best, Some(it.hits)));
        sheet.row((
            (names, entrant + 1, counts),
            figures.unwrap_or_default(),
            notation(rivals.filter_map(|rival| Some((rival, on.verdict(entrant, rival)?)))),
            only_if(has_gaps, (best, gaps.unwrap_or_default())),
            only_if(has_published, !study.entrants[entrant].is_published()),
            budget(findings, entrant),
            &study.instances[instance].fingerprint,
        ))?;
    }
    Ok(())
}

/// A row for every two entrants that both have runs on an instance: their effect, or else their tests.
fn by_pair(findings: &Findings, sheet: &mut Sheet, is_effect: bool) -> csv::Result<()> {
    let figures = ["kruskal_p,dunn_p", "a12,verdict"][usize::from(is_effect)];
    sheet.header(&format!("instance,entrant_a,entrant_b,{figures}"))?;
    for (instance, a, names) in sheet.cells() {
        let on = &findings.analysis.instances[instance];
        for (b, rival) in sheet.entrants.iter().enumerate().skip(a + 1) {
            let (Some(kruskal), Some(verdict)) = (on.kruskal, on.verdict(a, b)) else {
                continue;
            };
            if is_effect {
                sheet.row((
                    names,
                    rival,
                    on.ranking.effect_size(a, b),
                    bracketed(verdict),
                ))?;
            } else {
                sheet.row((names, rival, kruskal.p, on.ranking.dunn_bonferroni(a, b)))?;
            }
        }
    }
    Ok(())
}

/// The name of each entrant that is compared with the control, and how it stands.
fn overall<'a>(findings: &Findings, sheet: &Sheet<'a>) -> Vec<(&'a String, Overall)> {
    let overall = findings.against_control.iter().flat_map(|it| &it.overall);
    let named = sheet.entrants.iter().zip(overall);
    Vec::from_iter(named.filter_map(|(name, &it)| Some((name, it?))))
}

fn control(findings: &Findings, sheet: &mut Sheet) -> csv::Result<()> {
    sheet.header("entrant,wins,ties,losses,wilcoxon_p,holm_p")?;
    let mut rows = overall(findings, sheet).into_iter();
    rows.try_for_each(|(name, it)| sheet.row((name, it.tally, it.wilcoxon.p, it.wilcoxon.holm_p)))
}

fn control_gaps(findings: &Findings, sheet: &mut Sheet) -> csv::Result<()> {
    sheet.header("entrant,instances,mean_gap,low,high")?;
    for (name, overall) in overall(findings, sheet) {
        if let Some(gap) = overall.gap {
            let ends = gap.ends.map_or([None; 2], |ends| ends.map(Some));
            sheet.row((name, gap.values, gap.mean, ends))?;
        }
    }
    Ok(())
}

fn control_tests(findings: &Findings, sheet: &mut Sheet) -> csv::Result<()> {
    sheet.header("instance,entrant,mann_whitney_p,holm_p,verdict")?;
    let tests = (findings.against_control.iter()).flat_map(|it| it.instances.concat());
    for ((.., names), tested) in sheet.cells().zip(tests) {
        if let Some(it) = tested {
            sheet.row((names, it.p, it.holm_p, bracketed(it.verdict)))?;
        }
    }
    Ok(())
}

fn ranks(findings: &Findings, sheet: &mut Sheet) -> csv::Result<()> {
    let budgets = budget_headings(findings);
    sheet.header(&format!(
        "entrant,average_rank,instances,friedman_p,critical_difference,{budgets}"
    ))?;
    let (entrants, instances) = (sheet.entrants, findings.analysis.ranked_instances.len());
    let friedman = (findings.analysis.friedman).map(|it| (it.test.p, it.critical_difference));
    for (entrant, rank) in findings.ranked() {
        let figures = (rank, instances, friedman.unzip());
        sheet.row((&entrants[entrant], figures, budget(findings, entrant)))?;
    }
    Ok(())
}

fn members(findings: &Findings, sheet: &mut Sheet) -> csv::Result<()> {
    sheet.header("entrant,instance,member,runs,found")?;
    for (row, column, [instance, entrant]) in sheet.cells() {
        for (name, it) in member_totals(&findings.cells[row][column].runs) {
            sheet.row((entrant, instance, as_text(name), it.runs, it.found))?;
        }
    }
    Ok(())
}

/// The name of the column of time, and a moment as it is written there.
fn time_column(findings: &Findings) -> (&'static str, fn(f64) -> String) {
    match findings.study.is_timed() {
        true => ("seconds", |moment| moment.to_string()),
        false => ("evaluations", |moment| (moment as u64).to_string()),
    }
}

fn convergence(findings: &Findings, sheet: &mut Sheet) -> csv::Result<()> {
    let (time, spell) = time_column(findings);
    sheet.header(&format!("instance,entrant,{time},lower_quartile,median,upper_quartile,median_violation,feasible_rate"))?;
    let finite = |value: f64| value.is_finite().then_some(value);
    for (instance, entrant, names) in sheet.cells() {
        let Convergence { moments, curves } = &findings.convergence[instance];
        let end = curves[entrant]
            .last()
            .filter(|it| it.moment + 1 < moments.len());
        let points = curves[entrant].iter().map(|point| (point.moment, point));
        for (moment, it) in points.chain(end.map(|last| (moments.len() - 1, last))) {
            let figures = (it.objective.map(finite), finite(it.violation[1]));
            sheet.row((names, spell(moments[moment]), figures, it.feasible_rate))?;
        }
    }
    Ok(())
}

fn ecdf(findings: &Findings, sheet: &mut Sheet) -> csv::Result<()> {
    let ((time, spell), entrants) = (time_column(findings), sheet.entrants);
    sheet.header(&format!("entrant,{time},share"))?;
    let Some(ecdf) = &findings.ecdf else {
        return Ok(());
    };
    for (entrant, shares) in &ecdf.shares {
        let mut rows = Vec::from_iter(ecdf.moments.iter().copied().map(spell).zip(shares));
        rows.dedup();
        (rows.into_iter()).try_for_each(|row| sheet.row((&entrants[*entrant], row)))?;
    }
    Ok(())
}

fn records(findings: &Findings, sheet: &mut Sheet) -> csv::Result<()> {
    sheet.header("instance,entrant,run,objective,best_known,gap,solution")?;
    findings.records.iter().try_for_each(|it| {
        let names = [&sheet.instances[it.instance], &sheet.entrants[it.entrant]];
        let (score, best) = (it.run.score, it.best);
        let figures = (score.objective, best.value, best.gap(score));
        sheet.row((names, it.run.number, figures, &it.file))
    })
}
