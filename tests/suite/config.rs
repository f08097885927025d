//! Config files and overrides, to plans and to errors.

use serde_json::{Value as Json, json};
use skerry::engine::Budget;
use skerry::{Config, Plan};

use crate::support::Folder;

const MIXED: &str = r#"
seed = 1

[budget]
evaluations = 1_000_000
seconds = 3

[migration]
topology = "star"
interval = 5e3

[[island]]
algorithm = "dsea1"
mu = 0.25

[[island]]
algorithm = "dsea"
operators = ["topo", "rain"]
repair = "repack"
count = 2
"#;

fn mixed() -> Config {
    Config::parse(MIXED).unwrap()
}

fn resolved(config: Config) -> Json {
    json!(config.plan().unwrap())
}

fn names(config: Config) -> String {
    Vec::from_iter(config.plan().unwrap().algorithms()).join(" ")
}

fn refusal(text: &str) -> String {
    Config::parse(text)
        .and_then(|config| config.plan())
        .unwrap_err()
        .to_string()
}

#[test]
fn a_file_is_resolved_with_the_defaults_filled_in() {
    let plan = resolved(mixed());
    assert_eq!(
        plan["budget"],
        json!({"evaluations": 1_000_000, "seconds": 3.0})
    );
    assert_eq!(
        plan["migration"],
        json!({"topology": "star", "interval": 5000})
    );
    assert_eq!(names(mixed()), "dsea1 dsea dsea");
    assert_eq!(
        (&plan["island"][0]["mu"], &plan["island"][2]["mu"]),
        (&json!(0.25), &json!(0.5))
    );
}

#[test]
fn with_nothing_set_a_solve_has_ten_seconds_and_a_seed_that_any_reader_keeps() {
    let plans = [(); 4].map(|()| Config::default().plan().unwrap());
    assert_eq!(plans[0].budget(), Budget::seconds(10.0));
    assert!(plans.iter().all(|plan| plan.seed() < 1 << 31));
    assert!(plans.iter().any(|plan| plan.seed() != plans[0].seed()));
}

#[test]
fn overrides_beat_the_file_and_a_budget_replaces_both_limits() {
    let config = mixed()
        .seed(9)
        .budget(Budget::seconds(2.0))
        .set("topology", "none")
        .set("mu", 0.9)
        .set("mu", 0.3);
    let plan = resolved(config);
    assert_eq!(
        (&plan["seed"], &plan["budget"]),
        (&json!(9), &json!({"seconds": 2.0}))
    );
    assert_eq!(
        plan["migration"],
        json!({"topology": "none", "interval": 5000})
    );
    assert!(
        plan["island"]
            .as_array()
            .unwrap()
            .iter()
            .all(|island| island["mu"] == 0.3)
    );
}

#[test]
fn a_list_may_be_set_as_a_shell_leaves_it() {
    for spelling in [r#"["itp", "iip"]"#, "[itp,iip]", "itp,iip"] {
        let plan = resolved(mixed().set("operators", spelling));
        assert_eq!(plan["island"][1]["operators"], json!(["itp", "iip"]));
    }
}

#[test]
fn names_and_tables_are_dealt_in_turn() {
    assert_eq!(names(mixed().islands(5)), "dsea1 dsea dsea dsea1 dsea");
    assert_eq!(names(mixed().islands(2)), "dsea1 dsea");
    assert_eq!(
        names(mixed().algorithms(["dsea2", "dsea3"]).islands(3)),
        "dsea2 dsea3 dsea2"
    );
    let cores = std::thread::available_parallelism().unwrap().get();
    let count = |names: Vec<&str>| {
        Config::default()
            .algorithms(names)
            .plan()
            .unwrap()
            .algorithms()
            .len()
    };
    assert_eq!(
        (count(vec!["dsea1"]), count(vec!["dsea1"; cores + 1])),
        (cores, cores + 1)
    );
    assert_eq!(
        Config::default()
            .islands(1)
            .plan()
            .unwrap()
            .algorithms()
            .len(),
        1
    );
}

#[test]
fn overrides_that_cannot_be_met_are_errors() {
    for (config, message) in [
        (mixed().islands(1), "too few islands"),
        (
            mixed().algorithms(["dsea1", "dsea2", "dsea3"]).islands(2),
            "leave out \"dsea3\"",
        ),
        (mixed().islands(0), "from 1 to 1024"),
        (mixed().islands(usize::MAX), "from 1 to 1024"),
        (mixed().set("thetta", 3), "did you mean `theta`?"),
        (mixed().set("mu", "nan"), "`mu` must be a number"),
        (
            mixed().set("interval", 0),
            "`interval` must be a whole number from 1",
        ),
        (mixed().algorithms([""]), "must be a name"),
        (
            mixed().budget(Budget::evaluations(0)),
            "`evaluations` must be",
        ),
        (
            mixed().budget(Budget::seconds(f64::INFINITY)),
            "`seconds` must be",
        ),
    ] {
        let error = config.plan().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_mistake_is_named_with_its_line_and_the_nearest_name() {
    for (right, wrong, line, message) in [
        ("seed = 1", "sed = 1", 2, "did you mean `seed`?"),
        ("seed = 1", "seed = -1", 2, "must be a whole number from 0"),
        ("[budget]", "[Budget]", 4, "did you mean `budget`?"),
        ("evaluations =", "evals =", 5, "unknown key `evals`"),
        ("1_000_000", "1,000,000", 5, "without commas"),
        ("1_000_000", "0.5", 5, "not 0.5"),
        ("seconds = 3", "seconds = 0", 6, "above 0"),
        ("seconds = 3", "seed = 3", 6, "belongs at the top"),
        ("\"star\"", "\"stra\"", 9, "did you mean `star`?"),
        ("\"star\"", "“star”", 9, "straight quotes"),
        ("\"star\"", "star", 9, "not valid TOML"),
        ("algorithm = \"dsea1\"", "", 12, "has no `algorithm`"),
        (
            "algorithm = \"dsea1\"",
            "algoritm = \"dsea1\"",
            13,
            "did you mean `algorithm`?",
        ),
        ("\"dsea1\"", "\"DSEA-1\"", 13, "did you mean `dsea1`?"),
        ("mu = 0.25", "mu = 1.5", 14, "to 1, not 1.5"),
        ("mu = 0.25", "mu = \"high\"", 14, "must be a number"),
        ("mu = 0.25", "thetta = 9", 14, "did you mean `theta`?"),
        (
            "mu = 0.25",
            "interval = 9",
            14,
            "belongs under `[migration]`",
        ),
        ("\"rain\"]", "\n\"rian\"]", 19, "did you mean `rain`?"),
        ("[\"topo\", \"rain\"]", "[]", 18, "one or more"),
        ("count = 2", "count = 99999999999", 20, "from 1 to 1024"),
        ("count = 2", "count = 1024", 17, "1025 islands are too many"),
    ] {
        let error = refusal(&MIXED.replace(right, wrong));
        assert!(
            error.starts_with(&format!("line {line}: ")) && error.contains(message),
            "{wrong}: {error}"
        );
    }
    assert!(refusal("[island]\nalgorithm = 'dsea1'").contains("two brackets"));
}

#[test]
fn a_mistake_that_is_found_late_still_names_its_file() {
    let folder = Folder::with_instance();
    folder.write("mine.toml", MIXED.replace("mu = ", "muu = "));
    folder
        .run("solve trip.ttp --config mine.toml")
        .is_refused(&["mine.toml: line 14", "`mu`"]);
}

#[test]
fn a_config_means_the_same_in_any_encoding() {
    let text = format!("\u{feff}# μ, θ{}", MIXED.replace('\n', "\r\n"));
    let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let folder = Folder::new();
    for bytes in [text.as_bytes(), &utf16] {
        assert_eq!(
            resolved(Config::read(folder.write("c.toml", bytes)).unwrap()),
            resolved(mixed())
        );
    }
}

#[test]
fn a_plan_reads_back_as_a_plan_and_as_a_config() {
    let plan = mixed().seed(u64::MAX).plan().unwrap();
    let (json, toml) = (json!(plan).to_string(), toml::to_string(&plan).unwrap());
    assert_eq!(serde_json::from_str::<Plan>(&json).unwrap(), plan);
    for text in [json, toml] {
        assert_eq!(Config::parse(&text).unwrap().plan().unwrap(), plan);
    }
}

#[test]
fn no_mangled_config_panics() {
    let mut random = skerry::engine::Random::new(1);
    let scraps = [
        "[",
        "]",
        "{",
        "}",
        "\"",
        "=",
        "\n",
        ".",
        ",",
        "-",
        "é",
        "1e999",
        "nan",
        "0x",
        "true",
        "1979-05-27",
        "island",
        "",
    ];
    let (mut accepted, texts) = (0, [MIXED.into(), resolved(mixed()).to_string()]);
    for round in 0..4000 {
        let mut text: String = texts[round % 2].clone();
        let start = random.below(text.len());
        let end = text.len().min(start + random.below(8));
        text.replace_range(start..end, scraps[random.below(scraps.len())]);
        accepted += usize::from(
            Config::parse(&text)
                .and_then(|config| config.plan())
                .is_ok(),
        );
    }
    assert!((1..2000).contains(&accepted), "{accepted}");
}
