//! What a user must know before trusting an outcome.

use std::any::Any;
use std::collections::{BTreeMap, HashSet};

use crate::config::Plan;
use crate::config::islands::DEFAULT_ALGORITHMS;
use crate::engine::{Cooperation, Outcome, StoppedBy};
use crate::thief::Instance;

/// An island that has tried fewer candidates than this for each city, and found nothing, is taken
/// to be still constructing. One that has tried more may have begun at an optimum.
const CONSTRUCTION_PER_CITY: u64 = 100;

pub(super) fn of<S>(
    plan: &Plan,
    problem: &dyn Any,
    outcome: &Outcome<S>,
    has_start: bool,
) -> Vec<String> {
    let mut warnings = plan.warnings.clone();
    warnings.extend(of_islands(plan, outcome));
    if !(outcome.score.objective + outcome.score.violation).is_finite() {
        warnings
            .push("the answer's score is no finite number; check the problem's evaluator".into());
    }
    let limit = match outcome.stopped_by {
        StoppedBy::Evaluations => "evaluations",
        StoppedBy::Time | StoppedBy::Stalled => "time",
        _ => return warnings,
    };
    let per_city = if has_start { 1 } else { CONSTRUCTION_PER_CITY };
    let cities = problem.downcast_ref().map_or(1, Instance::cities);
    let spent = outcome.islands.iter().map(|it| it.evaluations).max();
    let received = Cooperation::total(&outcome.islands).migrants_received;
    let running = outcome.islands.iter().filter(|island| !island.finished);
    if outcome.found_by.is_none() && spent <= Some(per_city * cities as u64) {
        let answer = if has_start {
            "the solution that it was to start from"
        } else {
            "a placeholder that no algorithm made"
        };
        warnings.push(format!(
            "the budget ended before the search began, and the answer is {answer}; allow more {limit}"
        ));
    } else if let Some(warning) = too_many_islands(plan, problem) {
        warnings.push(warning);
    } else if plan.migration.connects(running.count())
        && received == 0
        && outcome.stopped_by != StoppedBy::Stalled
    {
        let rounds = u64::from(plan.migration.delay.unwrap_or(0)) + 1;
        warnings.push(format!(
            "the budget was too small for a single migration, so the islands searched alone: the first takes up to {} evaluations of an island, and they spent {} on average; allow more {limit}, or lower `interval`",
            plan.migration.interval.saturating_mul(rounds),
            outcome.evaluations / outcome.islands.len() as u64
        ));
    }
    warnings
}

/// The islands' failures and warnings. One that several islands of a member share is given once.
fn of_islands<S>(plan: &Plan, outcome: &Outcome<S>) -> Vec<String> {
    let mut numbers = BTreeMap::<_, Vec<usize>>::new();
    for ((number, member), island) in (1..).zip(plan.members()).zip(&outcome.islands) {
        let overstated = " claimed better scores than its solutions have, and they were corrected; check the algorithm's evaluator";
        let causes = [
            island.failure.as_ref().map(|it| format!(" failed: {it}")),
            island.warning.as_ref().map(|it| format!(": {it}")),
            (island.overstated_scores > 0).then(|| overstated.into()),
        ];
        for cause in causes.into_iter().flatten() {
            numbers
                .entry((member.clone(), cause))
                .or_default()
                .push(number);
        }
    }
    let line = |((member, cause), numbers): (_, Vec<_>)| match numbers.len() - 1 {
        0 => format!("island {} ({member}){cause}", numbers[0]),
        more => format!("island {} ({member}), like {more} more,{cause}", numbers[0]),
    };
    numbers.into_iter().map(line).collect()
}

/// A warning if the user has named more islands than the budget feeds, and than there are members.
/// The default solver needs none, because its surplus islands stay idle.
fn too_many_islands(plan: &Plan, problem: &dyn Any) -> Option<String> {
    let members = HashSet::<String>::from_iter(plan.members()).len();
    let (islands, fed) = (plan.islands.len(), plan.islands_fed(problem).max(members));
    let adapts = plan
        .algorithms()
        .all(|name| DEFAULT_ALGORITHMS.contains(&name));
    (islands > fed && !plan.is_open && !adapts).then(|| {
        format!(
            "{islands} islands are too many for this budget, which feeds {fed} on this instance, so the answer may be much worse than that of {fed}; ask for fewer islands, or allow more evaluations"
        )
    })
}
