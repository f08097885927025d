//! An operator of your own, inside DSEA and the default solver:
//! `cargo run --release --example custom_operator`

use serde::{Deserialize, Serialize};
use skerry::engine::Budget;
use skerry::{Candidate, Config, Error, Instance, Operator, Parameter, Settings, Solver};

/// Or-opt: moves a few consecutive cities to just after a neighbour of the first.
#[derive(Serialize, Deserialize)]
pub struct OrOpt {
    max_length: usize,
}

impl Operator for OrOpt {
    const NAME: &str = "or-opt";

    fn parameters() -> Vec<Parameter> {
        vec![Parameter::whole(
            "max_length",
            3,
            1..=50,
            "the most cities that or-opt moves",
        )]
    }

    fn new(_: &Instance, settings: &Settings) -> Self {
        Self {
            max_length: settings.whole("max_length") as usize,
        }
    }

    fn step(&mut self, mut candidate: Candidate) {
        let cities = candidate.instance().cities();
        let first = 1 + candidate.random().below(cities - 1);
        let last = (first + candidate.random().below(self.max_length)).min(cities - 1);
        let mut near = candidate.neighbours(candidate.current().tour[first]);
        let choice = candidate.random().below(near.len());
        let after = candidate.position(near.nth(choice).unwrap());
        if after + 1 < first {
            candidate.relocate(first..=last, after + 1);
        } else if after > last {
            candidate.relocate(first..=last, after - (last - first));
        } else {
            return; // The neighbour is among them, or just before them already.
        }
        candidate.evaluate();
    }
}

fn main() -> Result<(), Error> {
    let instance = Instance::read("instances/sample-30.ttp")?;
    let config = Config::default()
        .register_operator::<OrOpt>()
        .algorithms(["dsea"])
        .islands(1)
        .seed(1)
        .budget(Budget::evaluations(20_000));
    for operators in ["topo,rain", "topo,or-opt"] {
        let plan = config.clone().set("operators", operators).plan()?;
        let score = Solver::new(&instance, plan).run()?.outcome.score;
        println!("{operators}: {score:?}");
    }

    // The default solver gives it the same share of the evaluations as each of its own refinements. Those
    // leave a plain hill climber little to gain, so here it takes their place.
    let instance = Instance::read("instances/sample-100.ttp")?;
    let config = config.algorithms(["default"]).set("operators", "or-opt");
    let config = config.set("without", "reheat,soft-windows");
    let config = config.budget(Budget::evaluations(1_000_000));
    let outcome = Solver::new(&instance, config.plan()?).run()?.outcome;
    let refinements = &outcome.islands[0].refinements;
    for totals in refinements {
        let (name, evaluations, gain) = (&totals.name, totals.evaluations, totals.gain);
        println!("{name} spent {evaluations} evaluations and gained {gain:.2}");
    }
    let own = refinements.iter().find(|totals| totals.name == "or-opt");
    assert!(own.is_some_and(|totals| totals.gain > 0.0));
    Ok(())
}
