//! The answer in words. Each pair of entrants gets one verdict, and "wins" is said only where the
//! tests set one entrant apart from every other.

use super::findings::{Findings, p_value};
use super::sweeps;
use crate::report::text::{count, list, number, percent};
use crate::statistics::ALPHA;
use crate::study::verdicts::{AgainstControl, Verdict};

const MAX_NAMES: usize = 4;
/// With fewer runs than this, the tests on one instance miss all but the largest differences.
const FEW_RUNS: usize = 10;

/// A headline, then its grounds and limits.
pub(super) fn in_words(findings: &Findings) -> Vec<String> {
    let ([answered, failed, missing], ranked) = (findings.progress(), findings.ranked());
    let swept = (findings.sweeps.iter()).map(|sweep| sweeps::in_words(findings, sweep));
    let verdicts = match (&ranked[..], &findings.against_control) {
        ([], _) if answered == 0 => vec!["No run has given an answer yet.".into()],
        ([(only, _)], _) => {
            let name = findings.name(*only);
            vec![format!(
                "Only {name} has runs, so there is nothing to compare."
            )]
        }
        (_, Some(against)) => against_control(findings, against),
        ([], _) => vec!["Nothing can be ranked yet: no instance has runs of every entrant.".into()],
        _ => among_all(findings, &ranked).into(),
    };
    // Without a control, what a sweep found says more than the setting that happens to rank first.
    let mut sentences = match findings.control() {
        Some(_) => Vec::from_iter(verdicts.into_iter().chain(swept)),
        None => Vec::from_iter(swept.chain(verdicts)),
    };
    sentences.extend(infeasibility(findings));
    let published = (findings.study.entrants.iter()).filter(|it| it.is_published());
    let published = list(published.map(|it| &it.name), MAX_NAMES);
    sentences.extend((!published.is_empty()).then(|| {
        format!("The results of {published} are published ones and were not run here: their budget and machine may differ.")
    }));
    if let Some(beaten) = instances(findings, findings.records.iter().map(|it| it.instance)) {
        sentences.push(format!(
            "A run is above the reference on {beaten}; records/ has the solutions."
        ));
    }
    if failed + missing > 0 {
        if ranked.len() > 1 {
            sentences[0].insert_str(0, "Provisional: ");
        }
        sentences.push(format!(
            "The study is incomplete: of {}, {} finished, {} failed and {} missing.",
            count(answered + failed + missing, "planned run", "planned runs"),
            number(answered as f64, 0),
            number(failed as f64, 0),
            count(missing, "is", "are"),
        ));
    }
    sentences
}

fn names(findings: &Findings, entrants: &[usize]) -> String {
    list(entrants.iter().map(|&it| findings.name(it)), MAX_NAMES)
}

fn against_control(findings: &Findings, against: &AgainstControl) -> Vec<String> {
    let control = findings.name(against.control);
    let claims = [
        "significantly better",
        "not shown to differ",
        "significantly worse",
    ];
    let clause = |(verdict, claim): (Verdict, &str)| {
        let gets_it = |&it: &usize| against.overall[it].is_some_and(|it| it.verdict == verdict);
        let entrants = Vec::from_iter(findings.order.iter().copied().filter(gets_it));
        let verb = if entrants.len() == 1 { "is" } else { "are" };
        (!entrants.is_empty()).then(|| format!("{} {verb} {claim}", names(findings, &entrants)))
    };
    let clauses = Vec::from_iter(Verdict::ALL.into_iter().zip(claims).filter_map(clause));
    if clauses.is_empty() {
        return vec![format!(
            "No entrant has runs on the same instance as the control, {control}."
        )];
    }
    let is_scarce = |&it: &usize| against.overall[it].is_some_and(|it| it.has_few_instances);
    let scarce = Vec::from_iter(findings.order.iter().copied().filter(is_scarce));
    let across = "The test is Wilcoxon's across the instances, with Holm's correction.";
    let rule = "the instances are too few for a test across them. A verdict then needs a significant \
                difference on every instance (Mann-Whitney-Holm), and says little about other instances.";
    let grounds = match scarce.len() {
        0 => across.into(),
        all if all == against.overall.iter().flatten().count() => {
            format!("Here {rule}{}", few_runs(findings))
        }
        _ => format!("{across} For {}, {rule}", names(findings, &scarce)),
    };
    vec![
        format!("Against the control {control}: {}.", clauses.join("; ")),
        grounds,
    ]
}

fn among_all(findings: &Findings, ranked: &[(usize, f64)]) -> [String; 2] {
    let (analysis, [(leader, best), (second, _)]) = (&findings.analysis, [ranked[0], ranked[1]]);
    let first = Vec::from_iter(ranked.iter().filter(|it| it.1 == best).map(|it| it.0));
    let is_peer = |&rival: &usize| analysis.verdict(leader, rival) != Some(Verdict::Better);
    let peers = Vec::from_iter(ranked[1..].iter().map(|it| it.0).filter(is_peer));
    let (name, instances) = (names(findings, &first), analysis.ranked_instances.len());
    let headline = match (first.len(), peers.len(), instances) {
        (2.., ..) => format!("{name} share first place, so there is no winner."),
        (_, 0, 1) => format!("{name} wins on the one instance that is ranked."),
        (_, 0, _) => format!(
            "{name} wins across the {}.",
            count(instances, "instance", "instances")
        ),
        _ => format!(
            "{name} ranks first, but is not shown to be better overall than {}.",
            names(findings, &peers)
        ),
    };
    let ranking = &analysis.instances[analysis.ranked_instances[0]].ranking;
    let friedman = (analysis.friedman).map(|it| (it.test.p, it.critical_difference));
    let mut grounds = match friedman {
        Some((p, least)) if p < ALPHA => format!(
            "The entrants differ (Friedman, {}), and a lead in average rank of more than {} is significant (Nemenyi).",
            p_value(p),
            number(least, 2)
        ),
        Some((p, _)) => format!(
            "Over {instances} instances, such ranks could be chance (Friedman, {}).",
            p_value(p)
        ),
        None => format!(
            "A run of {} beats one of {} {} of the time, counting a tie as half. One instance says little about others.",
            findings.name(leader),
            findings.name(second),
            percent(ranking.effect_size(leader, second).unwrap_or(0.5)),
        ),
    };
    if !peers.is_empty() {
        grounds += &few_runs(findings);
    }
    [headline, grounds]
}

/// A sentence to append; empty if the runs are enough.
fn few_runs(findings: &Findings) -> String {
    let cells = findings.cells.iter().flatten();
    let most = cells.map(|cell| cell.runs.len()).max().unwrap_or(0);
    if most >= FEW_RUNS {
        return String::new();
    }
    let runs = count(most, "run", "runs");
    format!(" With only {runs} of an entrant on an instance, a real difference can go unseen.")
}

fn infeasibility(findings: &Findings) -> Option<String> {
    let is_hopeless = |&instance: &usize| {
        let summaries = &findings.analysis.instances[instance].summaries;
        let rates = summaries.iter().flatten().map(|it| it.feasible_rate);
        rates.reduce(f64::max) == Some(0.0)
    };
    let nowhere =
        instances(findings, (0..findings.cells.len()).filter(is_hopeless)).map(|instances| {
            let violation = findings.study.violation_name();
            format!("No run is feasible on {instances}; there, less {violation} ranks first.")
        });
    let leader = findings.ranked().first().and_then(|&(leader, _)| {
        let (name, (rate, _)) = (findings.name(leader), findings.feasibility(leader));
        (rate < 1.0).then(|| format!("{name} is feasible in {} of its runs.", percent(rate)))
    });
    (leader.into_iter().chain(nowhere)).reduce(|first, second| format!("{first} {second}"))
}

/// "2 instances (a and b)"; none if there is no such instance.
fn instances(findings: &Findings, numbers: impl Iterator<Item = usize>) -> Option<String> {
    let names = Vec::from_iter(numbers.map(|it| &findings.study.instances[it].name));
    let how_many = count(names.len(), "instance", "instances");
    (!names.is_empty()).then(|| format!("{how_many} ({})", list(names, MAX_NAMES - 1)))
}
