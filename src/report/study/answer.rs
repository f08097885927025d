//! The answer in words: which entrant won, where, and how surely.
//! "Wins" is said only where the tests set one entrant apart from every other.

use super::control;
use super::findings::{Findings, p_value, progress};
use crate::report::text::{count, list, number, percent};
use crate::statistics::{ALPHA, Friedman};
use crate::study::analysis::Significance;

const MAX_NAMES: usize = 4;
/// With fewer runs than this, the tests on one instance miss all but the largest differences.
const FEW_RUNS: usize = 10;

/// A headline, then its grounds and limits.
pub(super) fn in_words(findings: &Findings) -> Vec<String> {
    let [answered, failed, missing] = progress(findings.results);
    let ranked = findings.ranked();
    let mut sentences = match ranked.as_slice() {
        [] if answered == 0 => vec!["No run has given an answer yet.".into()],
        [] => vec!["Nothing can be ranked yet: no instance has runs of every entrant.".into()],
        [(only, _)] => vec![format!(
            "Only {} has runs, so there is nothing to compare.",
            findings.name(*only)
        )],
        _ => comparison(findings, &ranked),
    };
    sentences.extend(control::in_words(findings));
    sentences.extend(infeasibility(findings));
    sentences.extend(published(findings));
    sentences.extend(records(findings));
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

fn comparison(findings: &Findings, ranked: &[(usize, f64)]) -> Vec<String> {
    let (peers, grounds) = match findings.analysis.friedman {
        Some(friedman) => across_instances(findings, ranked, friedman),
        None => on_one_instance(findings, ranked),
    };
    let names = |entrants: &[usize]| list(entrants.iter().map(|&e| findings.name(e)), MAX_NAMES);
    let level = ranked.iter().take_while(|(_, rank)| *rank == ranked[0].1);
    let first: Vec<usize> = level.map(|&(entrant, _)| entrant).collect();
    let (leader, instances) = (names(&first), findings.analysis.ranked_instances);
    let headline = if first.len() > 1 {
        format!("{leader} share first place, so there is no winner.")
    } else if peers.is_empty() && instances == 1 {
        format!("{leader} wins on the one instance that is ranked.")
    } else if peers.is_empty() {
        format!(
            "{leader} wins across the {}.",
            count(instances, "instance", "instances")
        )
    } else {
        format!(
            "{leader} ranks first, but is not shown to be better overall than {}.",
            names(&peers)
        )
    };
    let mut sentences = vec![headline, grounds];
    if findings.results.instances.len() > 1 {
        sentences.push(places_won(findings, first[0]));
    }
    let cells = findings.results.cells.iter().flatten();
    let most_runs = cells.map(|cell| cell.runs.len()).max().unwrap_or(0);
    if most_runs < FEW_RUNS && !peers.is_empty() {
        let runs = count(most_runs, "run", "runs");
        sentences.push(format!(
            "With only {runs} of an entrant on an instance, a real difference can go unseen."
        ));
    }
    sentences
}

/// The entrants that the first is not shown to be better than, and why.
fn across_instances(
    findings: &Findings,
    ranked: &[(usize, f64)],
    friedman: Friedman,
) -> (Vec<usize>, String) {
    let Friedman {
        test,
        critical_difference,
    } = friedman;
    let significant = test.p < ALPHA;
    let close =
        |&&(_, rank): &&(usize, f64)| !significant || rank - ranked[0].1 <= critical_difference;
    let peers = ranked[1..]
        .iter()
        .filter(close)
        .map(|&(entrant, _)| entrant)
        .collect();
    let [first, second] = [ranked[0], ranked[1]]
        .map(|(entrant, rank)| format!("{} for {}", number(rank, 2), findings.name(entrant)));
    let p = p_value(test.p);
    let surely = if significant {
        let least = number(critical_difference, 2);
        format!(
            "The entrants differ (Friedman, {p}), and a lead of more than {least} is significant (Nemenyi)."
        )
    } else {
        let instances = count(findings.analysis.ranked_instances, "instance", "instances");
        format!("Over {instances}, such ranks could be chance (Friedman, {p}).")
    };
    (
        peers,
        format!("The best average ranks are {first} and {second}. {surely}"),
    )
}

/// As [`across_instances`], where only one instance is ranked.
fn on_one_instance(findings: &Findings, ranked: &[(usize, f64)]) -> (Vec<usize>, String) {
    let (leader, second) = (ranked[0].0, ranked[1].0);
    let mut instances = findings.analysis.instances.iter();
    let on = instances.find(|on| {
        ranked
            .iter()
            .all(|&(entrant, _)| on.summaries[entrant].is_some())
    });
    let against = |rival| on?.compare(leader, rival);
    let unbeaten =
        |&rival: &usize| against(rival).is_none_or(|it| it.verdict != Significance::Better);
    let peers = ranked[1..]
        .iter()
        .map(|&(rival, _)| rival)
        .filter(unbeaten)
        .collect();
    let grounds = against(second).map(|comparison| {
        format!(
            "A run of {} beats one of {} {} of the time, counting a tie as half (Dunn-Bonferroni, {}). \
             One instance says little about others.",
            findings.name(leader),
            findings.name(second),
            percent(comparison.effect),
            p_value(comparison.dunn_p),
        )
    });
    (peers, grounds.unwrap_or_default())
}

/// Where an entrant beats all others, and where the leader is beaten.
fn places_won(findings: &Findings, leader: usize) -> String {
    let winners: Vec<_> = (0..findings.tallies.len())
        .map(|instance| findings.winner(instance))
        .collect();
    let won_by = |&entrant: &usize| {
        let won = instances_where(findings, |instance| winners[instance] == Some(entrant))?;
        Some(format!(
            "{} is significantly better than every other entrant on {won}.",
            findings.name(entrant)
        ))
    };
    let mut sentences: Vec<_> = findings.order.iter().filter_map(won_by).collect();
    if sentences.is_empty() {
        sentences
            .push("On no instance is one entrant significantly better than all others.".into());
    } else if sentences.len() > MAX_NAMES {
        let more = count(
            sentences.split_off(MAX_NAMES).len(),
            "more entrant wins",
            "more entrants win",
        );
        sentences.push(format!("{more} elsewhere."));
    }
    let name = findings.name(leader);
    sentences.push(
        match instances_where(findings, |instance| {
            findings.tallies[instance][leader].worse > 0
        }) {
            Some(lost) => format!("{name} is significantly worse than some other on {lost}."),
            None => format!("Nowhere is {name} significantly worse than another."),
        },
    );
    sentences.join(" ")
}

fn published(findings: &Findings) -> Option<String> {
    let entrants = findings.results.entrants.iter();
    let names = Vec::from_iter(entrants.filter(|it| it.is_published()).map(|it| &it.name));
    (!names.is_empty()).then(|| {
        format!(
            "The results of {} are published ones and were not run here: their budget and machine may differ.",
            list(names, MAX_NAMES)
        )
    })
}

fn records(findings: &Findings) -> Option<String> {
    let names = findings
        .records
        .iter()
        .map(|record| &findings.results.instances[record.instance]);
    let first = findings.records.first()?;
    Some(match findings.records.len() {
        1 => format!(
            "A new record: the best-known value is beaten on {}. The solution is in {}.",
            list(names, 1),
            findings.record_file(first),
        ),
        records => format!(
            "New records: the best-known value is beaten on {records} instances ({}). records.csv names their solution files.",
            list(names, MAX_NAMES - 1),
        ),
    })
}

fn infeasibility(findings: &Findings) -> Option<String> {
    let hopeless = |instance| {
        findings.leader(instance).is_some()
            && findings
                .summaries(instance)
                .all(|(_, summary)| summary.feasible_rate == 0.0)
    };
    let nowhere = instances_where(findings, hopeless).map(|instances| {
        let violation = findings.results.violation_name();
        format!("No run is feasible on {instances}; there, less {violation} ranks first.")
    });
    let leader = findings.ranked().first().and_then(|&(leader, _)| {
        let (name, rate) = (findings.name(leader), findings.feasible_rate(leader));
        (rate < 1.0).then(|| format!("{name} is feasible in {} of its runs.", percent(rate)))
    });
    leader
        .into_iter()
        .chain(nowhere)
        .reduce(|first, second| format!("{first} {second}"))
}

/// "2 instances (a and b)"; none if there is no such instance.
fn instances_where(findings: &Findings, holds: impl Fn(usize) -> bool) -> Option<String> {
    let instances = findings.results.instances.iter().enumerate();
    let names: Vec<_> = instances
        .filter_map(|(instance, name)| holds(instance).then_some(name))
        .collect();
    let how_many = count(names.len(), "instance", "instances");
    (!names.is_empty()).then(|| format!("{how_many} ({})", list(names, MAX_NAMES - 1)))
}
