//! Whole searches on the fast evaluator against the same searches on the plain one.

use crate::engine::{Budget, Random};
use crate::registry::available;
use crate::thief::Instance;
use crate::thief::testing::random_instance;
use crate::{Config, Solver};

#[test]
fn both_evaluators_lead_to_the_same_improvements_at_the_same_evaluations() {
    let has_twin = |algorithm: &crate::Algorithm| {
        !algorithm.external && algorithm.defaults().get("evaluator").is_some()
    };
    for algorithm in available().into_iter().filter(has_twin) {
        for seed in 0..16 {
            // 70 cities can have enough items for the baselines' strided Pack.
            let cities = [5, 17, 32, 70][seed as usize % 4];
            let instance = random_instance(&mut Random::new(seed), cities);
            assert_eq!(
                history(&instance, algorithm.name, seed, "fast"),
                history(&instance, algorithm.name, seed, "plain"),
                "{algorithm:?}, seed {seed}"
            );
        }
    }
}

fn history(
    instance: &Instance,
    algorithm: &str,
    seed: u64,
    evaluator: &str,
) -> impl PartialEq + std::fmt::Debug {
    let mut config = Config::default()
        .algorithms([algorithm])
        .islands(1)
        .seed(seed);
    config = config
        .budget(Budget::evaluations(12_000))
        .set("evaluator", evaluator);
    if algorithm.starts_with("dsea") {
        // Short main loops, so that mutation is reached.
        config = config.set("theta", 60).set("rho", 1);
    }
    let outcome = Solver::new(instance, config.plan().unwrap())
        .run()
        .unwrap()
        .outcome;
    let trace = outcome.islands[0]
        .trace
        .iter()
        .map(|point| (point.evaluations, point.score));
    (
        trace.collect::<Vec<_>>(),
        outcome.evaluations,
        outcome.solution,
    )
}
