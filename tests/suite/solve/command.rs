//! `skerry solve`, `verify` and the small commands, through the real binary.

use std::process::Stdio;

use serde_json::json;

use crate::support::{Folder, Run, in_repository, instance_of};

const QUICK: &str =
    "solve trip.ttp --algorithm dsea1,dsea2 --islands 2 --evaluations 3e3 --set interval=300";

/// A 3-4-5 triangle with two items of weight 6 and room for 10, and these window rows.
fn triangle(windows: &str) -> Folder {
    let folder = Folder::new();
    let text = instance_of(&[(0, 0), (3, 0), (3, 4)], &[(50, 6, 2), (70, 6, 3)], 10);
    folder.write("trip.ttp", format!("{text}TIME_WINDOW_SECTION\n{windows}"));
    folder
}

fn verify(folder: &Folder, solution: &str, flags: &str) -> Run {
    folder.write("solution.txt", solution);
    folder.run(&format!("verify trip.ttp solution.txt {flags}"))
}

#[test]
fn the_json_result_agrees_with_the_solution_file_and_with_verify() {
    let folder = Folder::with_instance();
    let run = folder
        .run(&format!("{QUICK} --seed 3 --json --output best.txt"))
        .exits(0);
    let result = run.json();
    assert_eq!(run.stderr, "");
    assert_eq!(
        (&result["evaluations"], &result["seed"]),
        (&json!(3000), &json!(3))
    );
    assert_eq!(result["stopped_by"], "evaluations");
    assert_eq!(result["islands"][1]["algorithm"], "dsea2");
    assert_eq!(
        folder.read("best.txt"),
        format!("{}\n{}\n", result["tour"], result["items"])
    );
    folder.write("result.json", &run.stdout);
    for file in ["best.txt", "result.json"] {
        let verdict = folder
            .run(&format!("verify trip.ttp {file} --json"))
            .exits(0)
            .json();
        for key in ["objective", "violation", "feasible"] {
            assert_eq!(verdict[key], result[key]);
        }
    }
}

#[test]
fn a_result_with_a_drawn_seed_repeats_its_run() {
    let folder = Folder::with_instance();
    let run = folder.run(&format!("{QUICK} --set mu=0.3 --set interval=100 --json"));
    folder.write("result.json", &run.stdout);
    let (mut first, mut again) = (
        run.json(),
        folder
            .run("solve trip.ttp --config result.json --threads 1 --json")
            .json(),
    );
    (first["seconds"], again["seconds"]) = (json!(0), json!(0));
    assert_eq!(first, again);
}

#[test]
fn an_island_that_spent_nothing_has_null_scores() {
    let result = Folder::with_instance()
        .run("solve trip.ttp --islands 3 --evaluations 1 --json")
        .exits(0)
        .json();
    let idle = &result["islands"][2];
    assert_eq!(
        [&idle["evaluations"], &idle["objective"], &idle["violation"]],
        [&json!(0), &json!(null), &json!(null)]
    );
}

#[test]
fn the_summary_shows_each_island_and_a_solution_that_is_not_saved() {
    let folder = Folder::with_instance();
    let shown = folder.run(QUICK).exits(0).stdout;
    assert!(
        [
            "[1,",
            "dsea2",
            "adopted",
            "found the answer",
            "3,000 evaluations"
        ]
        .iter()
        .all(|part| shown.contains(part)),
        "{shown}"
    );
    let quiet = folder
        .run(&format!("{QUICK} --quiet --output best.txt"))
        .stdout;
    assert!(
        quiet.starts_with("objective") && !quiet.contains("dsea2"),
        "{quiet}"
    );
}

#[test]
fn an_infeasible_answer_is_written_and_exits_1() {
    let folder = triangle("3 0 1");
    let result = folder
        .run(&format!("{QUICK} --json --output best.txt"))
        .exits(1)
        .json();
    // City 3 lies 5 away and closes at 1.
    assert_eq!(result["violation"], 4.0);
    assert!(folder.read("best.txt").starts_with("[1,3,2]"));
}

#[test]
fn getting_home_after_its_window_is_a_warning_and_no_violation() {
    let folder = triangle("1 0 11");
    for run in [folder.run(QUICK), verify(&folder, "[1,2,3]\n[]", "")] {
        assert!(
            run.exits(0)
                .stderr
                .contains("after city 1's window closes at 11")
        );
    }
    assert_eq!(
        verify(&triangle("1 0 12\n2 0 9\n3 0 9"), "[1,2,3]\n[]", "").stderr,
        ""
    );
}

#[test]
fn verify_says_who_is_late_and_what_is_too_heavy() {
    let folder = triangle("3 0 6");
    // City 3 is reached at 3 + 4 = 7, and home at 12.
    let verdict = verify(&folder, "[1,2,3]\n[]", "--json").exits(1).json();
    assert_eq!(
        (&verdict["objective"], &verdict["late"]),
        (&json!(-12.0), &json!([{"city": 3, "by": 1.0}]))
    );
    assert!(
        verify(&folder, "[1,2,3]\n[]", "")
            .stdout
            .contains("3     7.00   0.00    6.00     1.00")
    );
    assert!(
        verify(&folder, "[1,3,2]\n[1,2]", "")
            .exits(1)
            .stdout
            .contains("weigh 12 and it holds 10")
    );
    assert_eq!(
        verify(&folder, "[1,3,2]\n[1,2]", "--json").json()["feasible"],
        false
    );
    verify(&folder, "[1,3,3]\n[]", "").is_refused(&["solution.txt", "city 3"]);
    verify(&folder, "[1,3,2]\n[3]", "").is_refused(&["solution.txt", "item 3"]);
}

#[test]
fn a_start_is_kept_unless_it_is_overfull() {
    let folder = triangle("");
    folder.write("start.txt", "[1,3,2]\n[1]\n");
    folder
        .run("solve trip.ttp --start start.txt --evaluations 1 --output start.txt")
        .exits(0);
    assert_eq!(folder.read("start.txt"), "[1,3,2]\n[1]\n");
    folder.write("start.txt", "[1,3,2]\n[1,2]\n");
    folder
        .run("solve trip.ttp --start start.txt")
        .is_refused(&["start.txt", "overfull"]);
}

/// With a day's budget, a check that came after the search would hang the test.
#[test]
fn bad_flags_and_paths_are_refused_before_the_search() {
    let folder = Folder::with_instance();
    for (flags, message) in [
        ("--output no/such/folder.txt", "no/such/folder.txt"),
        ("--checkpoint no/such/folder.json", "no/such/folder.json"),
        ("--output .", "folder"),
        ("--output ./trip.ttp", "would overwrite the instance"),
        (
            "--output same --checkpoint ./same",
            "--checkpoint would overwrite --output",
        ),
        ("--evaluations 0", "from 1"),
        ("--evaluations 1.5", "whole number"),
        ("--evaluations -3", "whole number"),
        ("--threads 0", "--threads"),
        ("--islands 1000000000000", "1024"),
        ("--set mu", "KEY=VALUE"),
        ("--algorithm dsea1 --set nothing=1", "no island has"),
        ("--algorithm dsae1", "did you mean `dsea1`?"),
        ("--config missing.toml", "missing.toml"),
    ] {
        folder
            .run(&format!("solve trip.ttp --time 86400 {flags}"))
            .is_refused(&[message]);
    }
    folder
        .run("solve trip.ttp --time nan")
        .is_refused(&["above 0"]);
    folder.run("solve missing.ttp").is_refused(&["missing.ttp"]);
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let run = Folder::with_instance().run("solve trip.ttp --algorithm \x1b[2J");
    run.is_refused(&["\\u{1b}[2J"]);
    assert!(!run.stderr.contains('\x1b'));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with_instance();
    for line in [QUICK, "algorithms", "completions zsh"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(
            Run::of(folder.command(line.split(' ')).stdout(writer))
                .exits(0)
                .stderr,
            ""
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn on_a_full_disk_the_solution_is_still_shown() {
    let folder = Folder::with_instance();
    for flag in ["--output", "--checkpoint"] {
        let run = folder.run(&format!("{QUICK} {flag} /dev/full"));
        run.is_refused(&["/dev/full", "No space left"]);
        assert!(run.stdout.starts_with("[1,"));
    }
    let full = Stdio::from(std::fs::File::create("/dev/full").unwrap());
    Run::of(folder.command(QUICK.split(' ')).stdout(full)).is_refused(&["standard output", "[1,"]);
}

#[test]
fn algorithms_lists_parameters_with_their_defaults() {
    let folder = Folder::new();
    let listing = folder.run("algorithms").exits(0).stdout;
    assert!(
        ["dsea1:", "dsea3:", "mu = 0.5", "theta = 1000"]
            .iter()
            .all(|part| listing.contains(part))
    );
    assert!(
        !folder
            .run("algorithms dsea1")
            .exits(0)
            .stdout
            .contains("dsea3:")
    );
    folder.run("algorithms desa1").is_refused(&["`dsea1`"]);
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            Folder::new()
                .run(&format!("completions {shell}"))
                .exits(0)
                .stdout
                .contains("checkpoint")
        );
    }
}

#[test]
fn init_writes_samples_that_solve_and_keeps_what_the_user_changed() {
    let folder = Folder::new();
    let mine = "demo/configs/dsea1.toml";
    folder.write(mine, "# mine");
    assert!(
        folder
            .run("init demo")
            .exits(0)
            .stderr
            .contains("dsea1.toml")
    );
    assert_eq!(folder.read(mine), "# mine");
    let stock = "configs/dsea-portfolio.toml";
    assert_eq!(
        folder.read(&format!("demo/{stock}")),
        std::fs::read_to_string(in_repository(stock)).unwrap()
    );
    let solve = format!(
        "solve demo/instances/sample-30.ttp --config demo/{stock} --evaluations 300 --json"
    );
    assert_eq!(folder.run(&solve).json()["evaluations"], 300);
}

#[test]
fn the_stored_result_still_reads_as_a_solution_and_as_a_config() {
    let folder = Folder::with_stored(&["solve.ttp", "result-1.json"]);
    let stored: serde_json::Value = serde_json::from_str(&folder.read("result-1.json")).unwrap();
    let verdict = folder
        .run("verify solve.ttp result-1.json --json")
        .exits(0)
        .json();
    assert_eq!(verdict["objective"], stored["objective"]);
    let again = folder
        .run("solve solve.ttp --config result-1.json --json")
        .json();
    assert_eq!(
        (&again["seed"], &again["evaluations"]),
        (&stored["seed"], &stored["evaluations"])
    );
    assert!(
        stored
            .as_object()
            .unwrap()
            .keys()
            .all(|key| again.get(key).is_some())
    );
}
