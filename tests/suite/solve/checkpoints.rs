//! Long runs: signals, checkpoints and resuming, through the real binary.

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value as Json, json};

use crate::support::{Folder, Run, instance};

pub const SEARCH: &str =
    "solve trip.ttp --algorithm dsea1,dsea2,dsea3 --islands 3 --set interval=1000 --seed 2 --json";

pub fn stored_run(folder: &Folder, name: &str) -> Option<Json> {
    let text = std::fs::read_to_string(folder.path(name)).ok()?;
    Some(serde_json::from_str::<Json>(&text).expect("a checkpoint is always whole")["run"].take())
}

pub fn spent(run: &Json) -> u64 {
    let islands = run["islands"].as_array().unwrap();
    islands
        .iter()
        .map(|island| island["evaluations"].as_u64().unwrap())
        .sum()
}

/// Starts `line`, and returns once its checkpoint `run.json` has got past `evaluations`.
pub fn start_until(folder: &Folder, line: &str, evaluations: u64) -> Child {
    let line = format!("{line} --threads 1 --checkpoint run.json --checkpoint-every 0.01");
    let mut child = folder
        .command(line.split(' '))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    wait_until(folder, &mut child, evaluations);
    child
}

pub fn wait_until(folder: &Folder, child: &mut Child, evaluations: u64) {
    loop {
        let has_ended = child.try_wait().unwrap().is_some();
        if has_ended || stored_run(folder, "run.json").is_some_and(|run| spent(&run) > evaluations)
        {
            return;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub fn signal(child: Child, name: &str) -> Run {
    Command::new("sh")
        .args(["-c", &format!("kill -{name} {}", child.id())])
        .status()
        .unwrap();
    child.wait_with_output().unwrap().into()
}

pub fn timeless(run: Run) -> Json {
    let mut result = run.json();
    result["seconds"].take();
    result
}

#[test]
fn a_signal_exits_130_with_the_solution_and_the_checkpoint_written() {
    for (name, budget) in [("INT", "--time 86400"), ("TERM", "--evaluations 1e15")] {
        let folder = Folder::with_instance();
        let child = start_until(
            &folder,
            &format!("{SEARCH} {budget} --output best.txt"),
            100,
        );
        let result = signal(child, name).exits(130).json();
        assert_eq!(result["stopped_by"], "interrupted");
        assert_eq!(
            result["evaluations"],
            spent(&stored_run(&folder, "run.json").unwrap())
        );
        assert_eq!(
            folder.run("verify trip.ttp best.txt --json").json()["objective"],
            result["objective"]
        );
    }
}

#[test]
fn a_run_that_is_interrupted_and_then_killed_ends_as_an_unbroken_one() {
    let folder = Folder::new();
    folder.write("trip.ttp", instance(120));
    // Double the budget until the run is long enough here for both signals to land inside it.
    for evaluations in (0..).map(|doublings| 400_000_u64 << doublings) {
        let search = format!("{SEARCH} --evaluations {evaluations}");
        std::fs::remove_file(folder.path("run.json")).ok();
        let progress = || spent(&stored_run(&folder, "run.json").unwrap());
        signal(start_until(&folder, &search, 100), "INT");
        signal(
            start_until(&folder, &format!("{search} --resume run.json"), progress()),
            "KILL",
        );
        if progress() < evaluations {
            let resumed = folder.run("solve trip.ttp --resume run.json --threads 2 --json");
            assert_eq!(resumed.stderr, "");
            assert_eq!(timeless(resumed), timeless(folder.run(&search)));
            return;
        }
    }
}

#[test]
fn the_totals_of_refinements_survive_a_checkpoint_and_reach_the_report() {
    let folder = Folder::with_instance();
    let search = "solve trip.ttp --islands 2 --evaluations 3e5 --seed 1 --json";
    let first = timeless(folder.run(&format!("{search} --checkpoint run.json")));
    let resumed = timeless(folder.run(&format!("{search} --resume run.json --report run.html")));
    assert_eq!(resumed, first);
    assert_eq!(
        stored_run(&folder, "run.json").unwrap()["islands"][0]["refinements"],
        first["islands"][0]["refinements"]
    );
    let name = first["refinements"][0]["name"].as_str().unwrap();
    let page = folder.read("run.html");
    let (_, table) = page.split_once(">Refinement<").unwrap();
    assert!(table.contains(name), "{table}");
}

#[test]
fn the_seconds_before_a_checkpoint_count() {
    let folder = Folder::with_instance();
    let first = folder
        .run(&format!("{SEARCH} --time 0.05 --checkpoint run.json"))
        .json();
    let resumed = folder.run("solve trip.ttp --resume run.json --json").json();
    assert_eq!(
        (&resumed["stopped_by"], &resumed["evaluations"]),
        (&json!("time"), &first["evaluations"])
    );
}

#[test]
fn resuming_takes_the_drawn_seed_and_refuses_any_other_search() {
    let folder = Folder::with_instance();
    folder.write("other.ttp", instance(21));
    folder.write(
        "other.toml",
        "[[island]]\nalgorithm = 'dsea1'\nmu = 0.1\ncount = 3",
    );
    let search = "solve trip.ttp --algorithm dsea1 --islands 3 --evaluations 900 --json";
    let first = timeless(folder.run(&format!("{search} --checkpoint run.json --output best.txt")));
    assert_eq!(
        timeless(folder.run(&format!("{search} --resume run.json"))),
        first
    );
    for (flags, difference) in [
        ("--seed 4294967296", "seed is"),
        (
            "--evaluations 901",
            "budget evaluations is 900 there, and 901 here",
        ),
        ("--islands 2", "islands is 3 there, and 2 here"),
        ("--algorithm dsea2", "island 1's algorithm"),
        ("--set topology=star", "migration topology"),
        (
            "--config other.toml",
            "island 1's mu is 0.5 there, and 0.1 here",
        ),
        ("--start best.txt", "did not start from this solution"),
    ] {
        folder
            .run(&format!("solve trip.ttp --resume run.json {flags}"))
            .is_refused(&["run.json", "another config", difference]);
    }
    folder
        .run("solve other.ttp --resume run.json")
        .is_refused(&["run.json", "another instance"]);
}

#[test]
fn a_damaged_checkpoint_is_refused_and_left_alone() {
    let folder = Folder::with_instance();
    folder.run(&format!("{SEARCH} --evaluations 900 --checkpoint run.json"));
    let whole = folder.read("run.json");
    for (text, message) in [
        (&whole[..whole.len() / 2], "damaged"),
        (&whole[..whole.len() - 2], "damaged"),
        (&whole[..40], "damaged"),
        (
            &whole.replacen("\"evaluations\":300", "\"evaluations\":200", 1),
            "damaged",
        ),
        (
            &whole.replacen("\"format_version\":1", "\"format_version\":2", 1),
            "later release",
        ),
        ("", "no Skerry checkpoint"),
    ] {
        folder.write("run.json", text);
        folder
            .run("solve trip.ttp --resume run.json --checkpoint run.json")
            .is_refused(&["run.json", message]);
        assert_eq!(folder.read("run.json"), text);
    }
}

/// The sample is edited to look like the work of a source that no longer exists: its first island
/// has a parameter `retired` that no algorithm has, and lacks `mu`.
#[test]
fn a_checkpoint_of_an_earlier_release_goes_on_from_its_solutions() {
    let folder = Folder::with_stored(&["solve.ttp", "checkpoint-1.json"]);
    let stored = stored_run(&folder, "checkpoint-1.json").unwrap();
    let run = folder
        .run("solve solve.ttp --resume checkpoint-1.json --json")
        .exits(0);
    assert!(run.stderr.contains("goes on from its best solution"));
    let result = run.json();
    assert!(spent(&stored) < result["evaluations"].as_u64().unwrap());
    assert_eq!(
        result["evaluations"],
        stored["config"]["budget"]["evaluations"]
    );
    for (before, after) in stored["islands"]
        .as_array()
        .unwrap()
        .iter()
        .zip(result["islands"].as_array().unwrap())
    {
        let best = if before["in_hand"].is_null() {
            "solution"
        } else {
            "in_hand"
        };
        folder.write("before.json", before[best].to_string());
        let verdict = folder
            .run("verify solve.ttp before.json --json")
            .exits(0)
            .json();
        assert!(after["objective"].as_f64() >= verdict["objective"].as_f64());
        assert!(after["evaluations"].as_u64() > before["evaluations"].as_u64());
    }
}

/// Both files name an expert key and parts in `without`. The checkpoint's run began from a solution,
/// whose messages had the tag 255.
#[test]
fn the_default_solvers_checkpoint_and_result_of_release_0_2_still_open() {
    let folder = Folder::with_stored(&[
        "solve.ttp",
        "checkpoint-1-default.json",
        "result-1-default.json",
    ]);
    let resumed = folder.run("solve solve.ttp --resume checkpoint-1-default.json --json");
    assert_eq!(resumed.exits(0).json()["evaluations"], 2_000_000);
    let repeated = folder.run("solve solve.ttp --config result-1-default.json --json");
    let without = &repeated.exits(0).json()["config"]["island"][0]["without"];
    assert!(without.as_array().unwrap().contains(&json!("crossover")));
}
