//! What a solve's search spent and found, for the terminal and for the page.

use super::table::{Row, Table, cell};
use super::text::{amount, number, percent, printable};
use super::trip;
use crate::config::Plan;
use crate::engine::{IslandProgress, Outcome, RefinementTotals, StoppedBy};
use crate::solve::Solved;
use crate::solve::cluster::RankSummary;
use crate::thief::labels::two_decimals;
use crate::thief::{Instance, Solution};

/// More rows would not fit a 24-line terminal.
const MAX_ROWS: usize = 16;

/// What each island spent, found and adopted. Many islands get one row for each member of the
/// portfolio, with their sums and their best score. `show` writes a figure to so many decimals.
pub(crate) fn islands(
    plan: &Plan,
    islands: &[IslandProgress],
    winner: Option<usize>,
    show: fn(f64, usize) -> String,
) -> Table {
    let (members, is_summary) = (plan.members(), islands.len() > MAX_ROWS);
    // Each row's islands, best first.
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for index in IslandProgress::ranking(islands, winner) {
        let is_its_group = |it: &&mut Vec<usize>| is_summary && members[it[0]] == members[index];
        match groups.iter_mut().find(is_its_group) {
            Some(group) => group.push(index),
            None => groups.push(vec![index]),
        }
    }
    let hidden = groups.split_off(groups.len().min(MAX_ROWS)).concat().len();
    groups.sort_by_key(|group| group.iter().copied().min());
    let row = |group: Vec<usize>| {
        let all = || group.iter().map(|&index| &islands[index]);
        let sum = |of: fn(&IslandProgress) -> u64| amount(all().map(of).sum::<u64>() as f64);
        let has_failed = all().any(|it| it.failure.is_some());
        let is_bold = winner == Some(group[0]) && islands.len() > 1;
        let states = [
            has_failed.then_some("failed"),
            (!has_failed && all().all(|it| it.finished)).then_some("finished"),
            is_bold.then_some("winner"),
        ];
        let best = islands[group[0]].best;
        let cells = vec![
            match is_summary {
                true => ("Islands", group.len().to_string()),
                false => ("Island", (group[0] + 1).to_string()),
            },
            ("<Algorithm", members[group[0]].clone()),
            ("Evaluations", sum(|it| it.evaluations)),
            ("Objective", cell(best, |it| show(it.objective, 2))),
            ("Violation", cell(best, |it| two_decimals(it.violation))),
            ("Adopted", sum(|it| it.migrants_adopted)),
            ("Recombined", sum(|it| it.cooperation.recombinations)),
            ("<", Vec::from_iter(states.into_iter().flatten()).join(", ")),
        ];
        Row {
            is_bold,
            ..cells.into()
        }
    };
    let note = (hidden > 0).then(|| format!("and {hidden} more that are no better"));
    Table::new("", groups.into_iter().map(row), &note.unwrap_or_default())
}

/// What each refinement spent and gained, over all islands.
pub(super) fn refinements(outcome: &Outcome<Solution>) -> Table {
    let mut all = RefinementTotals::of_all(&outcome.islands);
    all.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    let row = |totals: RefinementTotals| {
        let share = totals.evaluations as f64 / outcome.evaluations.max(1) as f64;
        vec![
            ("<Refinement", totals.name),
            ("Uses", amount(totals.uses as f64)),
            ("Evaluations", amount(totals.evaluations as f64)),
            ("Share of the run", percent(share)),
            ("Gain", number(totals.gain, 2)),
        ]
    };
    let note = "A gain sums the rises in objective of all solutions that the refinement worked on, \
        whether or not they led to the answer.";
    Table::new("", all.into_iter().map(row), note)
}

/// Where the islands of a solve on several ranks ran.
pub(super) fn ranks(ranks: &[RankSummary]) -> Table {
    let row = |(number, rank): (usize, &RankSummary)| {
        let (first, last) = (rank.islands.start + 1, rank.islands.end);
        let others = cell((first < last).then_some(last), |last| format!("–{last}"));
        vec![
            ("MPI rank", number.to_string()),
            ("<Host", rank.host.clone()),
            ("Islands", format!("{first}{others}")),
            ("Threads", rank.threads.to_string()),
            ("Bytes sent", amount(rank.account.migration_bytes as f64)),
        ]
    };
    Table::new("", ranks.iter().enumerate().map(row), "")
}

/// A sentence on which of several islands found the answer.
pub(crate) fn finder(solved: &Solved) -> Option<String> {
    let members = solved.plan.members();
    (members.len() > 1).then(|| match solved.outcome.found_by {
        Some(at) => printable(&format!(
            "Island {} ({}) found the answer.",
            at + 1,
            members[at]
        )),
        None => "No island improved on the solution that the run began with.".into(),
    })
}

/// Why a search ended, as a clause.
pub(super) fn ending(stopped_by: StoppedBy) -> &'static str {
    match stopped_by {
        StoppedBy::Evaluations => "the budget was spent",
        StoppedBy::Time => "time ran out",
        StoppedBy::Finished => "no island could go on",
        StoppedBy::Interrupted => "the run was interrupted",
        StoppedBy::Target => "the target was reached",
        StoppedBy::Stalled => "the gains had stopped",
    }
}

/// The terminal's lines on the answer and on the search.
pub(crate) fn summary(instance: &Instance, solved: &Solved) -> String {
    let outcome = &solved.outcome;
    let advice = match outcome.score.is_feasible() || instance.obstacle().is_some() {
        true => "",
        false => "\nA longer search may find a feasible trip, if there is one.\n",
    };
    format!(
        "{}search     {} evaluations in {:.2} s ({}), seed {}\n{}{advice}",
        trip::summary(instance, &outcome.solution),
        amount(outcome.evaluations as f64),
        outcome.seconds,
        ending(outcome.stopped_by),
        solved.plan.seed,
        trip::lateness(instance, &instance.trip(&outcome.solution)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Config;
    use crate::engine::Score;
    use crate::report::text::fixed;

    #[test]
    fn many_islands_get_a_row_for_each_member() {
        let plan = Config::default()
            .algorithms(["dsea1", "s5"])
            .islands(64)
            .plan()
            .unwrap();
        let island = |index| IslandProgress {
            best: Some(Score::new(f64::from(index % 50), 0.0)),
            evaluations: 10,
            ..IslandProgress::default()
        };
        let table = islands(&plan, &Vec::from_iter((0..64).map(island)), None, fixed).text();
        let words = |line: &str| Vec::from_iter(line.split_whitespace().take(4)).join(" ");
        assert_eq!(
            Vec::from_iter(table.lines().skip(1).map(words)),
            ["32 dsea1 320 48.00", "32 s5 320 49.00"]
        );
    }
}
