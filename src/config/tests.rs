//! Lists, stored plans, named islands and the name `default`. The tests of config files are in the suite.

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use super::{Config, Plan};
use crate::algorithm::Algorithm;
use crate::engine::{Budget, Elite, Random, Search, Status, Turn};
use crate::parameters::Parameter;
use crate::thief::testing::random_instance;
use crate::thief::{Instance, Solution};
use crate::{Error, Solver};

/// Credits each part in `without` with the two other values, so that a result shows its settings.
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
        Parameter::whole("segment", 3, 1..=50, "a length"),
        Parameter::real("cooling", 0.5, 0.0..=1.0, "a factor"),
    ];
    Algorithm::new("probe", "A probe", parameters, |_, settings| {
        Ok(Probe(
            settings.list("without").to_vec(),
            settings.whole("segment"),
            settings.real("cooling"),
        ))
    })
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
fn only_a_stored_config_may_name_what_this_release_lacks() {
    let today = flags()
        .set("cooling", 0.25)
        .set("without", "halving")
        .plan()
        .unwrap();
    let mut stored = json!(today);
    stored["island"][0] = json!({
        "algorithm": "probe", "cooling": 0.25, "expert.gone": 1, "segment": 99, "without": ["bandit", "halving"],
    });
    let in_checkpoint = serde_json::from_value::<Plan>(stored.clone())
        .unwrap()
        .to_config(today.registry());
    let in_result = Config::parse(&json!({ "config": stored }).to_string());
    for config in [in_checkpoint, in_result] {
        let plan = config.unwrap().register(probe()).plan().unwrap();
        assert_eq!((&plan, plan.warnings.len()), (&today, 1));
        assert!(plan.warnings[0].contains(r#"`expert.gone`, `segment`, "bandit" in `without`"#));
    }
    let result = Config::parse(&json!({ "config": stored }).to_string()).unwrap();
    for (plan, cause) in [
        (file("expert.gone = 1"), "line 3: unknown key `expert.gone`"),
        (file("without = ['bandit']"), "value `bandit`"),
        (flags().set("gone", 1).plan(), "unknown key `gone`"),
        (
            result.register(probe()).set("without", "bandit").plan(),
            "value `bandit`",
        ),
    ] {
        assert!(refusal(plan).contains(cause), "{cause}");
    }
}

const NAMED: &str = "[[island]]\nalgorithm = 'dsea1'\nname = 'bold'\n\
                     [[island]]\nalgorithm = 'dsea1'\n[[island]]\nalgorithm = 'dsea1'\nh = 3";

#[test]
fn a_key_under_an_islands_name_reaches_that_island_alone() {
    let named = || Config::parse(NAMED).unwrap();
    let plan = named().set("bold.mu", 0.3).set("mu", 0.1).plan().unwrap();
    let mus = [0, 1, 2].map(|island| json!(plan)["island"][island]["mu"].clone());
    assert_eq!(mus, [0.3, 0.1, 0.1]);
    assert_eq!(plan.members(), ["bold", "dsea1", "dsea1 #2"]);
    assert_eq!(
        Config::parse(&json!(plan).to_string())
            .unwrap()
            .plan()
            .unwrap(),
        plan
    );
    assert!(refusal(named().set("bolt.mu", 0.3).plan()).contains("did you mean `bold`?"));
}

#[test]
fn islands_fill_the_cores_on_request_and_the_portable_config_still_does() {
    let on = |cores, text: &str| {
        let mut config = Config::parse(text).unwrap().seed(1);
        config.cores = Some(cores);
        config.plan().unwrap()
    };
    let dealt = format!("islands = 'cores'\n{NAMED}");
    assert_eq!(
        [(8, NAMED), (8, &dealt), (2, &dealt)].map(|(cores, text)| on(cores, text).islands.len()),
        [3, 8, 3]
    );
    assert_eq!(on(8, &dealt).members()[3], "bold");
    for text in [NAMED, &dealt, "", "stop.target = 5\nmigration.interval = 7"] {
        assert_eq!(on(64, &on(2, text).portable), on(64, text), "{text}");
    }
}

#[test]
fn open_islands_are_no_more_than_the_budget_feeds() {
    let instance = random_instance(&mut Random::new(1), 40);
    let size = (instance.cities() + instance.items().len()) as u64;
    let islands = |config: &Config, budget| {
        let mut config = config.clone().budget(budget);
        config.cores = Some(64);
        let plan = config.plan().unwrap();
        let fitted = plan.clone().fitted_to(&instance, 1).unwrap();
        assert_eq!(fitted.seed, plan.seed);
        fitted.islands.len()
    };
    let (dsea, five) = (
        Config::default().algorithms(["dsea1"]),
        Budget::evaluations(5 * 10_000 * size),
    );
    assert_eq!(islands(&dsea, five), 5);
    assert_eq!(islands(&dsea, five.or_seconds(1.0)), 5);
    assert_eq!(islands(&dsea, Budget::seconds(1.0)), 64);
    assert_eq!(islands(&dsea, Budget::evaluations(1 << 40)), 64);
    assert_eq!(islands(&dsea.clone().set("islands", "cores"), five), 64);
    assert_eq!(
        islands(&dsea.algorithms(["s5"; 3]), Budget::evaluations(9)),
        3
    );
}

#[test]
fn settings_reach_the_searches_and_their_credits_the_result() {
    let instance = random_instance(&mut Random::new(1), 5);
    let config = (flags().islands(2).budget(Budget::evaluations(100)))
        .set("without", "halving,crossover,halving")
        .set("segment", 7);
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
