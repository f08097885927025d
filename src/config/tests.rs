//! Lists, expert parameters and the name `default`. The tests of config files are in the suite.

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use super::{Config, Plan};
use crate::algorithm::Algorithm;
use crate::engine::{Budget, Elite, Random, Search, Status, Turn};
use crate::parameters::Parameter;
use crate::thief::testing::random_instance;
use crate::thief::{Instance, Solution};
use crate::{Error, Solver};

/// Credits each part in `without` with the two expert values, so that a result shows its settings.
#[derive(Serialize, Deserialize)]
struct Probe(Vec<String>, u64, f64);

impl Search<Instance> for Probe {
    fn advance(&mut self, _: &Instance, turn: &mut Turn<'_, Solution>) -> Status {
        for part in &self.0 {
            turn.credit(part, self.1, self.2);
        }
        Status::Finished
    }

    fn adopt(&mut self, _: &Instance, _: &Elite<Solution>) -> bool {
        false
    }
}

fn probe() -> Algorithm {
    let parts = vec![("crossover", "Crosses"), ("halving", "Halves")];
    let parameters = vec![
        Parameter::list("without", &[], parts, "parts to leave out"),
        Parameter::list("operators", &[], vec![("rain", "")], "moves to add"),
        Parameter::whole("expert.segment", 3, 1..=50, "a length"),
        Parameter::real("expert.cooling", 0.5, 0.0..=1.0, "a factor"),
    ];
    let algorithm = Algorithm::new("probe", "A probe", parameters, |_, settings| {
        Ok(Probe(
            settings.list("without").to_vec(),
            settings.whole("expert.segment"),
            settings.real("expert.cooling"),
        ))
    });
    algorithm.retiring(&["expert.gone"])
}

fn flags() -> Config {
    Config::default()
        .register(probe())
        .algorithms(["probe"])
        .islands(1)
}

fn file(keys: &str) -> Result<Plan, Error> {
    let text = format!("[[island]]\nalgorithm = 'probe'\n{keys}");
    Config::parse(&text)?.register(probe()).plan()
}

fn first_island(plan: Result<Plan, Error>) -> Json {
    json!(plan.unwrap())["island"][0].take()
}

fn refusal(plan: Result<Plan, Error>) -> String {
    plan.unwrap_err().to_string()
}

#[test]
fn a_list_has_any_length_and_only_known_members() {
    for (spelling, list) in [
        ("", json!([])),
        ("[]", json!([])),
        ("crossover", json!(["crossover"])),
        ("halving, crossover", json!(["halving", "crossover"])),
        (
            r#"["halving", "crossover"]"#,
            json!(["halving", "crossover"]),
        ),
    ] {
        let plan = flags().set("without", spelling).plan();
        assert_eq!(first_island(plan)["without"], list);
        assert_eq!(
            first_island(file(&format!("without = {list}")))["without"],
            list
        );
    }
    assert_eq!(
        refusal(file("without = ['halving',\n'crosover']")),
        "line 4: unknown `without` value `crosover`; did you mean `crossover`?"
    );
}

#[test]
fn a_list_that_only_some_algorithms_can_take_is_set_on_those() {
    let mixed = flags().algorithms(["dsea", "probe"]).islands(2);
    let plan = mixed.clone().set("operators", "itp,rain").plan().unwrap();
    let islands = &json!(plan)["island"];
    assert_eq!(islands[0]["operators"], json!(["itp", "rain"]));
    assert_eq!(islands[1]["operators"], json!([]));
    assert_eq!(plan.warnings.len(), 1);
    assert!(plan.warnings[0].contains("no effect on probe"));
    let misspelt = refusal(mixed.set("operators", "topo,rian").plan());
    assert!(misspelt.contains("did you mean `rain`?"), "{misspelt}");
}

#[test]
fn an_expert_value_has_many_spellings_and_is_stored_only_if_changed() {
    let stored = json!({"algorithm": "probe", "without": [], "operators": [], "expert.segment": 7});
    for plan in [
        file("expert.segment = 7\nexpert.cooling = 0.5"),
        file("'expert.segment' = 7"),
        file("[island.expert]\nsegment = 7"),
        flags().set("expert.segment", 7).plan(),
        flags().set("expert", "{segment = 7}").plan(),
        flags().set("expert", r#"{"segment": 7}"#).plan(),
    ] {
        let plan = plan.unwrap();
        assert_eq!(json!(plan)["island"][0], stored);
        for text in [json!(plan).to_string(), toml::to_string(&plan).unwrap()] {
            let again = Config::parse(&text).unwrap().register(probe()).plan();
            assert_eq!(again.unwrap(), plan);
        }
    }
}

#[test]
fn a_retired_expert_key_warns_and_an_unknown_one_is_refused() {
    for plan in [
        file("expert.gone = 1"),
        flags().set("expert.gone", 1).plan(),
    ] {
        let plan = plan.unwrap();
        assert_eq!(plan.islands, flags().plan().unwrap().islands);
        assert_eq!(plan.warnings.len(), 1);
        assert!(plan.warnings[0].starts_with("`expert.gone` has no effect"));
    }
    for (key, advice) in [
        ("expert.segmnet", "did you mean `expert.segment`?"),
        ("segment", "did you mean `expert.segment`?"),
        ("expert.nothing_like_it", "--expert` lists"),
    ] {
        for plan in [file(&format!("{key} = 1")), flags().set(key, 1).plan()] {
            let error = refusal(plan);
            assert!(error.contains(advice), "{error}");
        }
    }
    assert!(!refusal(flags().set("zzz", 1).plan()).contains("expert"));
    assert!(refusal(file("\nexpert.segment = 51")).starts_with("line 4: `expert.segment` must be"));
}

#[test]
fn a_stored_plan_gains_new_parameters_and_loses_dropped_ones() {
    let today = flags().set("expert.cooling", 0.25).plan().unwrap();
    let mut stored = json!(today);
    stored["island"][0] = json!({"algorithm": "probe", "expert.cooling": 0.25, "expert.gone": 1});
    let stored: Plan = serde_json::from_value(stored).unwrap();
    assert_eq!(stored.upgraded(today.registry()).unwrap(), today);
}

#[test]
fn settings_reach_the_searches_and_their_credits_the_result() {
    let instance = random_instance(&mut Random::new(1), 5);
    let config = (flags().islands(2).budget(Budget::evaluations(100)))
        .set("without", "halving,crossover,halving")
        .set("expert.segment", 7);
    let solved = Solver::new(&instance, config.plan().unwrap())
        .run()
        .unwrap();
    let result: Json = serde_json::from_str(&solved.to_json(&instance)).unwrap();
    let totals = |islands: u64| {
        json!([
            {"name": "crossover", "uses": islands, "evaluations": 7 * islands, "gain": 0.5 * islands as f64},
            {"name": "halving", "uses": 2 * islands, "evaluations": 14 * islands, "gain": islands as f64},
        ])
    };
    assert_eq!(result["islands"][1]["refinements"], totals(1));
    assert_eq!(result["refinements"], totals(2));
}

#[test]
fn default_is_a_name_like_any_other_and_brings_its_migration() {
    let base = Config::default().seed(1);
    let unnamed = |islands| base.clone().islands(islands).plan().unwrap();
    let named = |names: &[&str], islands| {
        let config = base.clone().algorithms(names.to_vec());
        config.islands(islands).plan().unwrap()
    };
    for islands in 1..4 {
        assert_eq!(named(&["default"], islands), unnamed(islands));
    }
    let table = Config::parse("seed = 1\n[[island]]\nalgorithm = 'default'\ncount = 3");
    assert_eq!(table.unwrap().plan().unwrap(), unnamed(3));
    let mixed = named(&["default", "dsea1"], 5);
    assert_eq!(
        Vec::from_iter(mixed.algorithms()),
        ["anneal-tours", "dsea1", "anneal", "dsea1", "anneal-tours"]
    );
    assert_eq!(mixed.migration, unnamed(5).migration);
    assert_ne!(mixed.migration, named(&["anneal", "dsea1"], 5).migration);
    assert!(refusal(base.algorithms(["defualt"]).plan()).contains("did you mean `default`?"));
}

#[test]
fn recombination_warns_where_no_island_follows_the_policy() {
    let warnings = |names: &[&str], islands| {
        let file = Config::parse("migration.policy = 'recombine'").unwrap();
        let [in_file, as_flag] =
            [file, Config::default().set("policy", "recombine")].map(|config| {
                let config = config.algorithms(names.to_vec()).islands(islands);
                config.plan().unwrap().warnings
            });
        assert_eq!(in_file, as_flag);
        in_file.join("\n")
    };
    assert!(warnings(&[], 2).starts_with("`policy` has no effect: every island's algorithm"));
    assert!(warnings(&["dsea1"], 1).starts_with("`policy` has no effect: one island"));
    assert_eq!(warnings(&["default", "dsea1"], 2), "");
}
