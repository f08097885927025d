//! Studies of another problem than the thief's, through the example `custom_problem`.

use std::path::Path;
use std::process::Command;

use crate::support::{BINARY, Folder, Run, in_repository};

/// Two jobs, each of which earns most on the last machine. Only one fits there, and the optimum is 9.
const JOBS: &str = r#"{"capacity": 10, "jobs": [
    [[1, 6], [2, 6], [3, 6], [4, 6], [5, 6]],
    [[1, 6], [2, 6], [3, 6], [4, 6], [5, 6]]]}"#;
const TOP: &str = "instances = ['*.json']\nruns = 2\nbudget.evaluations = 2000\n";

/// Runs the example with the words of `line`. A plain `cargo test` builds the examples too.
fn example(folder: &Folder, line: &str) -> Run {
    let name = format!("examples/custom_problem{}", std::env::consts::EXE_SUFFIX);
    let program = Path::new(BINARY).parent().unwrap().join(name);
    let mut command = Command::new(program);
    Run::of(command.current_dir(folder.path("")).args(line.split(' ')))
}

fn folder_with(rest: &str) -> Folder {
    let folder = Folder::new();
    folder.write("two.json", JOBS);
    folder.write("study.toml", format!("{TOP}{rest}"));
    folder
}

#[test]
#[ignore = "needs `cargo build --examples`"]
fn the_examples_study_compares_a_portfolio_with_its_members() {
    let folder = Folder::new();
    let stock = |name: &str| {
        std::fs::read_to_string(in_repository("examples/assignment").join(name)).unwrap()
    };
    folder.write("jobs-40.json", stock("jobs-40.json"));
    folder.write(
        "study.toml",
        stock("study.toml").replace("200_000", "4_000"),
    );
    let run = example(&folder, "study run study.toml --out out --report").exits(0);
    assert!(run.stdout.contains("30 of 30 runs stored"), "{run:?}");
    assert!(run.stdout.contains("against portfolio"), "{run:?}");
    let control = folder.read("out/control.csv");
    let entrants = control.lines().map(|row| row.split(',').next().unwrap());
    assert!(entrants.eq(["entrant", "sa", "ils"]));
    // The folder needs nothing of the program that made it.
    let summary = folder.read("out/summary.csv");
    folder.run("study report out --out again").exits(0);
    assert_eq!(folder.read("again/summary.csv"), summary);
}

#[test]
#[ignore = "needs `cargo build --examples`"]
fn sweeps_shards_references_and_records_work_as_for_the_thief() {
    let folder = folder_with(
        "reference = 'best.csv'\n[[entrant]]\nalgorithm = 'ils'\nsweep = { kick = [1, 2] }",
    );
    folder.write("best.csv", "instance,best\ntwo,8\n");
    example(&folder, "study run study.toml --out out --shard 1/2").exits(0);
    let rest = example(&folder, "study run study.toml --out out --report").exits(0);
    assert!(
        rest.stdout.contains("4 of 4 runs stored") && rest.stderr.is_empty(),
        "{rest:?}"
    );
    let records = folder.read("out/records.csv");
    assert!(
        records.contains(",9.0,8.0,-0.125,records/two.json"),
        "{records}"
    );
    assert!(
        folder
            .read("out/records/two.json")
            .starts_with(r#"{"machines":["#)
    );

    folder.write("two.json", JOBS.replace("10", "12"));
    example(&folder, "study run study.toml --out out")
        .is_refused(&["the file of instance \"two\" has changed"]);
}

#[test]
#[ignore = "needs `cargo build --examples`"]
fn reports_speak_of_violation_and_not_of_lateness() {
    let folder = folder_with("[[entrant]]\nalgorithm = 'sa'\n[[entrant]]\nalgorithm = 'ils'");
    folder.write("two.json", JOBS.replace("10", "5"));
    let run = example(&folder, "study run study.toml --out out --report").exits(0);
    let page = folder.read("out/report.html");
    assert!(
        page.contains("Mean violation")
            && folder.path("out/figures/two-boxes-violation.svg").exists()
    );
    assert!(!(page + &run.stdout).to_lowercase().contains("lateness"));
}

#[cfg(unix)]
#[test]
#[ignore = "needs `cargo build --examples`"]
fn an_outside_program_writes_its_solution_as_json() {
    let folder = folder_with(
        "[[entrant]]\ncommand = ['cp', '{file}', '{solution}']\nsweep = { file = ['good', 'bad'] }",
    );
    folder.write("good", r#"{"machines": [0, 2], "hours": [6, 0, 6, 0, 0]}"#);
    folder.write("bad", "[1, 2]");
    let run = example(&folder, "study run study.toml --out out --report").exits(1);
    assert!(run.stderr.contains("its solution is invalid"), "{run:?}");
    assert_eq!(
        folder
            .read("out/runs.csv")
            .matches(",4.0,0.0,true,")
            .count(),
        2
    );
}

#[test]
#[ignore = "needs `cargo build --examples`"]
fn the_thiefs_commands_and_algorithms_and_a_bad_file_are_refused() {
    let folder = folder_with("[[entrant]]\nalgorithm = 'dsea1'");
    let check = || example(&folder, "study run study.toml --dry-run");
    check().is_refused(&["`dsea1` cannot run on two.json", "another problem"]);
    folder.write("two.json", "{\n\"capacity\": true}");
    check().is_refused(&["two.json: ", "line 2"]);
    example(&folder, "solve two.json").is_refused(&["unrecognized subcommand"]);
    let listed = example(&folder, "algorithms").exits(0).stdout;
    assert!(listed.contains("patience = 1000") && !listed.contains("dsea"));
}
