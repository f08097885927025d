//! Results in words and tables, for people.

use super::output::count;
use crate::config::Plan;
use crate::engine::{IslandProgress, Score, StoppedBy};
use crate::report::columns::columns;
use crate::report::text::printable;
use crate::report::trip;
use crate::solve::Solved;
use crate::thief::Instance;
use crate::thief::labels::two_decimals;

pub(super) fn verdict(score: Score) -> String {
    if score.is_feasible() {
        format!("{:.2}, feasible", score.objective)
    } else {
        format!(
            "{:.2}, infeasible: late by {} in all",
            score.objective,
            two_decimals(score.violation)
        )
    }
}

/// More rows would not fit a 24-line terminal.
const MAX_ROWS: usize = 16;

/// What each island spent, found and adopted. Many islands get one row for each member of the
/// portfolio, with their sums and their best score.
pub(super) fn island_table(
    plan: &Plan,
    islands: &[IslandProgress],
    winner: Option<usize>,
) -> String {
    let (members, is_summary) = (plan.members(), islands.len() > MAX_ROWS);
    // Each row's islands, best first.
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for index in IslandProgress::ranking(islands, winner) {
        match groups
            .iter_mut()
            .find(|it| is_summary && members[it[0]] == members[index])
        {
            Some(group) => group.push(index),
            None => groups.push(vec![index]),
        }
    }
    let hidden = groups.split_off(groups.len().min(MAX_ROWS)).concat().len();
    groups.sort_by_key(|group| group.iter().copied().min());
    let first = if is_summary { "islands" } else { "island" };
    let header = format!("{first},algorithm,evaluations,objective,violation,adopted,recombined,");
    let mut rows = vec![Vec::from_iter(header.split(',').map(String::from))];
    for group in groups {
        let all = || group.iter().map(|&index| &islands[index]);
        let sum = |of: fn(&IslandProgress) -> u64| count(all().map(of).sum());
        let has_failed = all().any(|it| it.failure.is_some());
        let states = [
            has_failed.then_some("failed"),
            (!has_failed && all().all(|it| it.finished)).then_some("finished"),
            (winner == Some(group[0]) && islands.len() > 1).then_some("winner"),
        ];
        let best = islands[group[0]].best;
        rows.push(vec![
            if is_summary {
                group.len()
            } else {
                group[0] + 1
            }
            .to_string(),
            printable(&members[group[0]]),
            sum(|it| it.evaluations),
            best.map_or("-".into(), |score| format!("{:.2}", score.objective)),
            best.map_or("-".into(), |score| two_decimals(score.violation)),
            sum(|it| it.migrants_adopted),
            sum(|it| it.cooperation.recombinations),
            Vec::from_iter(states.into_iter().flatten()).join(", "),
        ]);
    }
    let table = columns(&rows, |column| matches!(column, 1 | 7));
    match hidden {
        0 => table,
        _ => format!("{table}and {hidden} more that are no better\n"),
    }
}

/// The line on which of several islands found the answer.
pub(super) fn finder(solved: &Solved) -> String {
    let members = solved.plan.members();
    let winner = solved.outcome.found_by.filter(|_| members.len() > 1);
    winner.map_or(String::new(), |index| {
        format!(
            "island {} ({}) found the answer\n",
            index + 1,
            printable(&members[index])
        )
    })
}

pub(super) fn solved(instance: &Instance, solved: &Solved) -> String {
    let outcome = &solved.outcome;
    let reason = match outcome.stopped_by {
        StoppedBy::Evaluations => "budget spent",
        StoppedBy::Time => "time up",
        StoppedBy::Finished => "every island finished",
        StoppedBy::Interrupted => "interrupted",
        StoppedBy::Target => "target reached",
        StoppedBy::Stalled => "no more gains",
    };
    let advice = match outcome.score.is_feasible() || instance.obstacle().is_some() {
        true => "",
        false => "\nA longer search may find a feasible trip, if there is one.\n",
    };
    format!(
        "{}search     {} evaluations in {:.2} s ({reason}), seed {}\n{}{advice}",
        trip::summary(instance, &outcome.solution),
        count(outcome.evaluations),
        outcome.seconds,
        solved.plan.seed,
        trip::late_table(instance, &instance.trip(&outcome.solution)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Config;
    use crate::engine::Score;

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
        let table = island_table(&plan, &Vec::from_iter((0..64).map(island)), None);
        let words = |line: &str| Vec::from_iter(line.split_whitespace().take(4)).join(" ");
        assert_eq!(
            Vec::from_iter(table.lines().skip(1).map(words)),
            ["32 dsea1 320 48.00", "32 s5 320 49.00"]
        );
    }
}
