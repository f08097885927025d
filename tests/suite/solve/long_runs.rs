//! What a job on a cluster meets: a checkpoint in the way, ignored signals and resource limits.

use std::process::{Command, Stdio};

use serde_json::json;

use crate::solve::checkpoints::{
    SEARCH, signal, spent, start_until, stored_run, timeless, wait_until,
};
use crate::support::{BINARY, Folder, Run, instance};

/// `skerry` with the words of `line`, in a shell that has run `prelude`.
fn after(prelude: &str, folder: &Folder, line: &str) -> Command {
    let mut command = Command::new("sh");
    let script = format!("{prelude}; exec \"$0\" \"$@\"");
    command
        .current_dir(folder.path(""))
        .args(["-c", &script, BINARY])
        .args(line.split(' '));
    command
}

#[test]
fn the_same_command_goes_on_with_its_drawn_seed_and_the_start_that_it_replaced() {
    let folder = Folder::with_instance();
    folder.run("solve trip.ttp --evaluations 1 --output best.txt");
    let line =
        "solve trip.ttp --algorithm dsea1 --time 86400 --start best.txt --output best.txt --json";
    let first = signal(start_until(&folder, line, 2000), "TERM").json();
    let before = spent(&stored_run(&folder, "run.json").unwrap());
    let second = signal(start_until(&folder, line, before), "TERM");
    let notice = format!("going on with the unfinished search in it, after {before} evaluations");
    assert!(second.stderr.contains(&notice), "{second:#?}");
    assert_eq!(second.json()["seed"], first["seed"]);
    assert!(!folder.path("run.json.1").exists());
}

#[test]
fn anything_else_in_the_way_is_set_aside_whole() {
    let folder = Folder::with_instance();
    folder.write("other.ttp", instance(21));
    signal(
        start_until(&folder, &format!("{SEARCH} --evaluations 1e15"), 100),
        "TERM",
    );
    let line = format!("{SEARCH} --evaluations 900 --checkpoint run.json");
    let set_aside = |line: &str, what: &str, name: &str| {
        let before = folder.read("run.json");
        let run = folder.run(line).exits(0);
        assert!(
            run.stderr
                .contains(&format!("{what}; it was set aside as {name}")),
            "{run:#?}"
        );
        assert_eq!(folder.read(name), before);
        timeless(run)
    };
    set_aside(&line, "with other settings", "run.json.1");
    set_aside(
        &line.replace("trip", "other"),
        "another instance",
        "run.json.2",
    );
    folder.write("run.json", "notes");
    folder.run(&format!("{line} --start absent.txt")).exits(2);
    set_aside(&line, "that this program can read", "run.json.3");
}

#[test]
fn a_finished_command_gives_its_answer_again() {
    for budget in [
        "--time 0.1",
        "--evaluations 9000",
        "--time 600 --stall-time 0.1",
        "--evaluations 1e15 --stall-time 0.1",
    ] {
        let folder = Folder::with_instance();
        let line = format!(
            "solve trip.ttp --algorithm dsea1 {budget} --checkpoint run.json --output best.txt --json"
        );
        let (first, answer) = (folder.run(&line).json(), folder.read("best.txt"));
        let again = folder.run(&line).exits(0);
        assert!(
            again.stderr.contains("the answer of the finished search"),
            "{again:?}"
        );
        for key in ["objective", "evaluations", "seed", "stopped_by"] {
            assert_eq!(again.json()[key], first[key], "{budget}");
        }
        assert_eq!(folder.read("best.txt"), answer);
    }
}

#[test]
fn the_readers_warnings_are_in_the_json_and_printed_once() {
    let folder = Folder::new();
    folder.write("trip.ttp", crate::report::files::late_instance());
    let run = folder.run("solve trip.ttp --algorithm dsea1 --islands 1 --evaluations 900 --json");
    let printed = Vec::from_iter(
        run.stderr
            .lines()
            .map(|it| it.trim_start_matches("warning: ")),
    );
    assert!(printed[0].starts_with("trip.ttp: "), "{run:?}");
    assert_eq!(run.json()["warnings"], json!(printed));
}

#[test]
fn a_hangup_that_was_ignored_stays_ignored() {
    let folder = Folder::with_instance();
    let line = format!("{SEARCH} --time 86400 --checkpoint run.json --checkpoint-every 0.01");
    let mut command = after("trap '' HUP", &folder, &line);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    wait_until(&folder, &mut child, 100);
    Run::of(Command::new("sh").args(["-c", &format!("kill -HUP {}", child.id())])).exits(0);
    for _ in 0..4 {
        let so_far = spent(&stored_run(&folder, "run.json").unwrap());
        wait_until(&folder, &mut child, so_far);
    }
    assert_eq!(child.try_wait().unwrap(), None);
    signal(child, "TERM").exits(130);
}

#[test]
fn a_limit_on_file_size_is_an_error_and_the_solution_is_printed() {
    let folder = Folder::with_instance();
    let line = "solve trip.ttp --evaluations 500 --output best.txt --checkpoint run.json";
    let run = Run::of(&mut after("ulimit -f 0", &folder, line));
    run.is_refused(&["best.txt: cannot be written", "no checkpoint was saved"]);
    assert!(run.stdout.starts_with("[1,"));
}

#[test]
#[cfg(target_os = "linux")]
fn many_threads_fit_a_limit_on_memory() {
    let folder = Folder::with_instance();
    let line = "solve trip.ttp --islands 64 --threads 64 --evaluations 20000 --seed 1 --json";
    let free = folder.run(line).json();
    for kilobytes in [1_000_000, 200_000] {
        let limited = Run::of(&mut after(&format!("ulimit -v {kilobytes}"), &folder, line));
        assert_eq!(limited.json()["objective"], free["objective"]);
    }
}

#[test]
fn a_solve_says_when_its_budget_or_a_key_meant_nothing() {
    let folder = Folder::with_instance();
    for (flags, expected) in [
        (
            "--islands 2 --evaluations 2",
            Some("before the search began"),
        ),
        (
            "--islands 8 --evaluations 3e4",
            Some("8 islands are too many for this budget, which feeds 2"),
        ),
        ("--islands 1 --time 1e-9", Some("allow more time")),
        (
            "--islands 2 --evaluations 602 --set interval=100",
            Some("too small for a single migration"),
        ),
        ("--islands 2 --evaluations 604 --set interval=100", None),
        (
            "--islands 2 --evaluations 602 --set interval=100 --set delay=1",
            None,
        ),
        ("--islands 2 --evaluations 602 --set topology=none", None),
        (
            "--islands 1 --evaluations 602 --set interval=100",
            Some("`interval` has no effect"),
        ),
        (
            "--islands 1 --evaluations 602 --set beta=5",
            Some("`beta` has no effect"),
        ),
        ("--islands 1 --evaluations 602 --set mu=0.5", None),
    ] {
        let run = folder.run(&format!(
            "solve trip.ttp --algorithm dsea1 --seed 1 --json {flags}"
        ));
        let warnings = run.json()["warnings"].take();
        match expected {
            Some(words) => assert!(
                warnings.to_string().contains(words) && run.stderr.contains(words),
                "{run:#?}"
            ),
            None => assert_eq!(warnings, json!([]), "{flags}"),
        }
    }
}

#[test]
fn a_result_repeats_with_its_stop_and_its_delay() {
    let folder = Folder::with_instance();
    for (flags, reason) in [
        ("--target -1e9", "target"),
        ("--stall-evaluations 3e3", "stalled"),
    ] {
        let run = folder.run(&format!("{SEARCH} --evaluations 1e15 {flags}"));
        folder.write("run.json", &run.stdout);
        let first = timeless(run);
        assert_eq!(
            (&first["stopped_by"], &first["config"]["migration"]["delay"]),
            (&json!(reason), &json!(2))
        );
        assert_eq!(
            timeless(folder.run("solve trip.ttp --config run.json --json")),
            first
        );
    }
    // Only a plan that was stored without a delay ran with none. A config that is typed as JSON gets the default.
    let typed = r#""budget": {"evaluations": 90}, "island": [{"algorithm": "dsea1", "count": 2}]"#;
    let stored = r#""seed": 1, "migration": {"topology": "ring", "interval": 9},"#;
    for (more, delay) in [(stored, 0), ("", 2)] {
        folder.write("config.json", format!("{{{more}{typed}}}"));
        let run = folder.run("solve trip.ttp --config config.json --json");
        assert_eq!(run.json()["config"]["migration"]["delay"], delay);
    }
}
