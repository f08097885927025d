//! The fixed editions. Published results refer to these files, so a failure here is a fault in the
//! code: the lists in `tests/editions/` are never regenerated.

use sha2::{Digest, Sha256};
use skerry::{Instance, Solution};

use crate::support::{Folder, data, in_repository, instance};

const RAT575: &str = "rat575_n574_bounded-strongly-corr_01";

fn sha256(text: &str) -> String {
    String::from_iter(
        Sha256::digest(text)
            .iter()
            .map(|byte| format!("{byte:02x}")),
    )
}

/// Each instance of `out/`, with the fingerprint that a study gives it and the hash of its file.
fn listing(folder: &Folder) -> String {
    let study = "instances = ['out/*.ttp']\nruns = 1\nbudget.evaluations = 1\n[[entrant]]\nalgorithm = 'dsea1'";
    folder.write("study.toml", study);
    folder
        .run("study run study.toml --out study --shard 100/100")
        .exits(0);
    let manifest: serde_json::Value =
        serde_json::from_str(&folder.read("study/study.json")).unwrap();
    let mut listing = "instance,fingerprint,sha256\n".to_owned();
    for listed in manifest["instances"].as_array().unwrap() {
        let [name, fingerprint] = ["name", "fingerprint"].map(|key| listed[key].as_str().unwrap());
        let bytes = sha256(&folder.read(&format!("out/{name}.ttp")));
        listing += &format!("{name},{fingerprint},{bytes}\n");
    }
    listing
}

#[track_caller]
fn assert_is_edition(folder: &Folder, name: &str) {
    let file = in_repository(&format!("tests/editions/{name}.csv"));
    assert_eq!(listing(folder), std::fs::read_to_string(file).unwrap());
}

/// The names of the 15 base files, from the message that they are missing.
fn base_names(folder: &Folder) -> Vec<String> {
    let refused = folder.run("generate benchmark --from . --out out").exits(2);
    let lines = refused.stderr.lines();
    let names = lines.filter_map(|line| line.trim().strip_suffix(".ttp is missing"));
    names.map(String::from).collect()
}

#[test]
fn the_suite_is_its_first_edition_and_every_instance_is_feasible() {
    let folder = Folder::new();
    let made = folder.run("generate suite --out out --solutions trips");
    assert_eq!(made.exits(0).stderr, "");
    assert_is_edition(&folder, "suite-1");
    for entry in std::fs::read_dir(folder.path("out")).unwrap() {
        let instance = Instance::read(entry.unwrap().path()).unwrap();
        let file = folder.path(format!("trips/{}.txt", instance.name()));
        let solution = Solution::read(file, &instance).unwrap();
        assert_eq!(instance.check(&solution), Ok(()));
        let score = instance.trip(&solution).score;
        assert_eq!(score.violation, 0.0, "{}", instance.name());
        assert!(score.objective > 0.0, "{}", instance.name());
    }
}

/// This holds the edition's tours and windows where the public base files are not at hand.
#[test]
fn other_bases_get_the_editions_recipe_and_a_warning_but_not_its_title() {
    let folder = Folder::new();
    for (cities, base) in (37..).zip(base_names(&folder)) {
        folder.write(&format!("ttp/{base}.ttp"), instance(cities));
    }
    let made = folder.run("generate benchmark --from ttp --out out");
    let warnings = made.exits(0).stderr;
    assert_eq!(warnings.matches("differs from the base file").count(), 15);
    assert!(
        folder
            .read("out/51-A_l100.ttp")
            .contains("no fixed edition")
    );
    let listing = listing(&folder);
    // Only the fingerprints count, because these files name the release that made them.
    let fingerprints = String::from_iter(listing.lines().filter_map(|row| row.split(',').nth(1)));
    assert_eq!(
        sha256(&fingerprints),
        "aa2a2f41db182a425611ebc1819640f40f111f4fdcf831613245c56251bb5a10"
    );

    let matrix = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1\n2 0\n";
    folder.write(&format!("ttp/{RAT575}.ttp"), matrix);
    folder
        .run("generate benchmark --from ttp --out none")
        .is_refused(&[RAT575, "points in the plane"]);
    assert!(!folder.path("none").exists());
}

#[test]
fn options_that_change_the_windows_need_a_seed() {
    for option in ["--literal", "--width 5", "--type-b random"] {
        Folder::new()
            .run(&format!("generate benchmark --from . --out out {option}"))
            .is_refused(&["required", "--seed"]);
    }
}

#[test]
#[ignore = "needs SKERRY_DATA"]
fn the_benchmark_is_its_first_edition_and_another_rat575_gets_a_warning() {
    let folder = Folder::new();
    for base in base_names(&folder) {
        let source = if base == RAT575 { "ttp-more" } else { "ttp" };
        let file = std::fs::read(data(&format!("{source}/{base}.ttp"))).unwrap();
        folder.write(&format!("ttp/{base}.ttp"), file);
    }
    let made = folder.run("generate benchmark --from ttp --out out");
    assert_eq!(made.exits(0).stderr, "");
    assert_is_edition(&folder, "ttptw-1");

    let rat575 = format!("ttp/{RAT575}.ttp");
    folder.write(&rat575, folder.read(&rat575).replacen("5.05", "4.76", 1));
    let made = folder.run("generate benchmark --from ttp --out out");
    let warning = made.exits(0).stderr;
    assert!(warning.contains(RAT575) && warning.lines().count() == 1);
    assert!(
        folder
            .read("out/575-A_l100.ttp")
            .contains("no fixed edition")
    );
    assert!(folder.read("out/51-A_l100.ttp").contains("edition 1"));
}

#[cfg(unix)]
#[test]
fn one_command_measures_a_solver_on_the_suite() {
    let folder = Folder::new();
    folder.run("init").exits(0);
    let study = folder.read("configs/studies/suite.toml");
    let short = (study.replace("seconds = 30", "evaluations = 1")).replace("*.ttp", "*-100-*.ttp");
    folder.write("configs/studies/suite.toml", short);
    let mut script = std::process::Command::new("sh");
    script.args(["configs/studies/suite.sh", "my results", "--jobs", "1"]);
    let script = script
        .current_dir(folder.path(""))
        .env("SKERRY", crate::support::BINARY);
    let run = crate::support::Run::of(script).exits(0);
    assert!(run.stdout.contains("15 of 15 runs stored"), "{run:?}");
    assert!(
        folder
            .read("my results/summary.csv")
            .contains("slots-100-clustered,default")
    );
}

/// The first three cells of each row of a table in the repository, below its header.
fn rows(path: &str) -> Vec<[String; 3]> {
    let text = std::fs::read_to_string(in_repository(path)).unwrap();
    let cells = |row: &str| {
        let mut cells = row.split(',');
        [(); 3].map(|()| cells.next().unwrap().to_owned())
    };
    text.lines().skip(1).map(cells).collect()
}

#[test]
fn every_instance_of_both_editions_has_a_best_known_value() {
    for edition in ["suite", "ttptw"] {
        let values = rows(&format!("configs/studies/published/{edition}.csv"));
        let instances = rows(&format!("tests/editions/{edition}-1.csv"));
        assert_eq!(values.len(), instances.len());
        for (value, instance) in values.iter().zip(&instances) {
            assert_eq!(value[..2], instance[..2]);
        }
    }
}

#[test]
fn the_suites_kept_solutions_are_feasible_and_have_the_best_known_values() {
    let folder = Folder::new();
    folder.run("generate suite --out out").exits(0);
    for [name, _, best] in rows("configs/studies/published/suite.csv") {
        let instance = Instance::read(folder.path(format!("out/{name}.ttp"))).unwrap();
        let file = in_repository(&format!("benches/suite-solutions/{name}.txt"));
        let solution = Solution::read(file, &instance).unwrap();
        assert_eq!(instance.check(&solution), Ok(()));
        let (score, best) = (instance.trip(&solution).score, best.parse::<f64>().unwrap());
        assert!(score.is_feasible(), "{name}");
        assert!((score.objective - best).abs() <= 1e-9 * best, "{name}");
    }
}
