//! Results in words and tables, for people.

use super::output::count;
use crate::config::Plan;
use crate::engine::{IslandProgress, Score, StoppedBy};
use crate::report::columns::columns;
use crate::solve::Solved;
use crate::thief::{Instance, Solution};

/// Two decimals, unless they would show a small amount as none.
pub(super) fn amount(value: f64) -> String {
    if value != 0.0 && value.abs() < 0.005 {
        format!("{value:.1e}")
    } else {
        format!("{value:.2}")
    }
}

pub(super) fn verdict(score: Score) -> String {
    if score.is_feasible() {
        format!("{:.2}, feasible", score.objective)
    } else {
        format!(
            "{:.2}, infeasible: late by {} in all",
            score.objective,
            amount(score.violation)
        )
    }
}

/// What each island spent, found and adopted.
pub(super) fn island_table(plan: &Plan, islands: &[IslandProgress]) -> String {
    let header = [
        "island",
        "algorithm",
        "evaluations",
        "objective",
        "violation",
        "adopted",
        "",
    ];
    let mut rows = vec![header.map(String::from)];
    for ((number, name), island) in (1..).zip(plan.algorithms()).zip(islands) {
        let state = match (&island.failure, island.finished) {
            (Some(_), _) => "failed",
            (None, true) => "finished",
            (None, false) => "",
        };
        rows.push([
            count(number),
            name.into(),
            count(island.evaluations),
            island
                .best
                .map_or("-".into(), |score| format!("{:.2}", score.objective)),
            island
                .best
                .map_or("-".into(), |score| amount(score.violation)),
            count(island.migrants_adopted),
            state.into(),
        ]);
    }
    columns(&rows, |column| matches!(column, 1 | 6))
}

/// The lines on what a solution carries and how long it travels.
pub(super) fn trip(instance: &Instance, solution: &Solution) -> String {
    let trip = instance.trip(solution);
    format!(
        "knapsack   {} of {} items, profit {:.2}, weight {:.2} of {}\n\
         trip       {} cities in time {:.2}, rent {:.2}\n",
        count(solution.items().count() as u64),
        count(instance.items().len() as u64),
        trip.profit,
        trip.weight,
        instance.capacity(),
        count(instance.cities() as u64),
        trip.time,
        trip.time * instance.rent(),
    )
}

pub(super) fn solved(instance: &Instance, solved: &Solved) -> String {
    let outcome = &solved.outcome;
    let reason = match outcome.stopped_by {
        StoppedBy::Evaluations => "budget spent",
        StoppedBy::Time => "time up",
        StoppedBy::Finished => "every island finished",
        StoppedBy::Interrupted => "interrupted",
    };
    format!(
        "objective  {}\n{}search     {} evaluations in {:.2} s ({reason}), seed {}\n",
        verdict(outcome.score),
        trip(instance, &outcome.solution),
        count(outcome.evaluations),
        outcome.seconds,
        solved.plan.seed,
    )
}
