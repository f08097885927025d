//! The algorithms of Angmalisang and Neumann, "The Traveling Thief Problem with Time Windows:
//! Benchmarks and Heuristics", arXiv:2604.06724, 2026, called "the paper" here.

pub(super) mod baselines;
pub(super) mod dsea;
pub(crate) mod incremental;
pub(super) mod lkh;
pub(crate) mod operators;
mod parameters;
#[cfg(test)]
mod tests;

use self::operators::operator::OperatorKind;
use crate::algorithm::Algorithm;
use crate::thief::Instance;

/// The evaluations that an island needs for each city and each item. DSEA climbs from a poor tour,
/// and under deadlines lost over half with a quarter of this. The baselines only have to build and pack a tour.
const DSEA_NEEDS: u64 = 10_000;
const BASELINE_NEEDS: u64 = 500;

/// All algorithms of the paper, with `operators` for DSEA to choose from.
pub(crate) fn algorithms(operators: &[OperatorKind]) -> impl Iterator<Item = Algorithm> {
    let dsea = dsea::algorithms(operators).map(|it| it.feeding(islands_fed::<DSEA_NEEDS>));
    let baselines = baselines::algorithms().into_iter().chain(lkh::algorithms());
    let baselines = baselines.map(|it| it.feeding(islands_fed::<BASELINE_NEEDS>));
    (dsea.into_iter().chain(baselines)).map(|mut algorithm| {
        algorithm.needs_plain_instance = true;
        algorithm
    })
}

/// Two islands are the least, since the figures above were measured against two.
fn islands_fed<const NEEDS: u64>(instance: &Instance, evaluations: u64) -> usize {
    let size = (instance.cities() + instance.items().len()) as u64;
    usize::try_from(evaluations / (NEEDS * size)).map_or(usize::MAX, |fed| fed.max(2))
}
