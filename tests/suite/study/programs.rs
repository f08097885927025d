//! Outside programs as entrants.

use serde_json::{Value as Json, json};

use super::running::stored;
use crate::support::{BINARY, Folder, Run, instance_of};

/// Legs of 30, 40 and 50, and an item of profit 500 that fills the knapsack in the last city.
fn folder_with(budget: &str, entrants: &str) -> Folder {
    let folder = Folder::new();
    let items = [(500, 5, 3), (1, 1, 2)];
    folder.write(
        "my study/a b.ttp",
        instance_of(&[(0, 0), (30, 0), (30, 40)], &items, 5),
    );
    let top = format!("instances = ['*.ttp']\nruns = 1\nbudget.{budget}\n");
    folder.write("my study/s.toml", top + entrants);
    folder
}

/// An entrant that runs `script` with the solution's path in `$1`.
fn shell(name: &str, script: &str, more: &str) -> String {
    let command = json!(["sh", "-c", script, "sh", "{solution}"]);
    format!("[[entrant]]\nname = '{name}'\ncommand = {command}\n{more}\n")
}

fn run(folder: &Folder) -> Run {
    Run::of(&mut folder.command(["study", "run", "my study/s.toml", "--out", "out"]))
}

fn run_of(folder: &Folder, entrant: &str) -> Json {
    let mut runs = stored(folder, "out").into_values();
    runs.find(|run| run["origin"]["entrant"] == entrant)
        .unwrap()
}

#[test]
fn a_program_gets_its_seed_and_budget_and_is_not_believed() {
    let script =
        r#"echo "$@" > said; echo '{"objective": 1e9, "tour": [1, 2, 3], "items": [1]}' > "$1""#;
    let words =
        r#""{solution}","{instance}","--seed={seed}","{seconds}","{evaluations}","{alpha}"]"#;
    let entrant = shell("x", script, "sweep.alpha = [0.5]").replace(r#""{solution}"]"#, words);
    let folder = folder_with("seconds = 30\nbudget.evaluations = 1e3", &entrant);
    run(&folder).exits(0);
    let stored = run_of(&folder, "x[alpha=0.5]");
    // 500 − (30 + 40 + 50 / 0.1)
    assert!((stored["objective"].as_f64().unwrap() + 70.0).abs() < 1e-9);
    let seed = stored["seed"].as_u64().unwrap();
    let said = folder.read("my study/said");
    assert!(
        seed < 1 << 31 && said.ends_with(&format!("/my study/a b.ttp --seed={seed} 30 1000 0.5\n")),
        "{said}"
    );
}

#[test]
fn skerry_as_an_outside_program_finds_what_it_finds_by_itself() {
    let words = "solve {instance} --algorithm dsea1 --islands 1 --seed {seed} --evaluations {evaluations} --output {solution}";
    let command = json!(Vec::from_iter([BINARY].into_iter().chain(words.split(' '))));
    let folder = folder_with(
        "evaluations = 300",
        &format!("[[entrant]]\ncommand = {command}"),
    );
    folder.write("my study/a b.ttp", crate::support::instance(20));
    folder.write("trip.ttp", crate::support::instance(20));
    run(&folder).exits(0);
    let stored = run_of(&folder, "skerry");
    let line = format!(
        "solve trip.ttp --algorithm dsea1 --islands 1 --seed {} --evaluations 300 --json",
        stored["seed"]
    );
    assert_eq!(folder.run(&line).json()["objective"], stored["objective"]);
}

#[test]
fn a_crash_a_timeout_or_an_invalid_solution_is_a_failed_run_with_its_cause() {
    let cases = [
        (
            "echo '[1,2,3] []' > $1; echo no licence >&2; exit 3",
            "exit status: 3; its last line was \"no licence\"",
        ),
        ("kill -SEGV $$", "SIGSEGV"),
        ("true", "wrote no solution"),
        ("printf '[1,2,2]\\n[]' > $1", "invalid: line 1"),
        ("printf '[1,2,3]\\n[1,2]' > $1", "invalid"),
        ("yes", "timeout of 0.2 s"),
    ];
    let entrants = (0..).zip(cases).map(|(number, (script, _))| {
        shell(
            &format!("e{number}"),
            script,
            if script == "yes" { "timeout = 0.2" } else { "" },
        )
    });
    let folder = folder_with(
        "evaluations = 9",
        &(String::from_iter(entrants) + "[[entrant]]"),
    );
    assert!(
        run(&folder)
            .exits(1)
            .stdout
            .contains("1 of 7 runs stored, 6 failed")
    );
    for (number, (_, cause)) in cases.iter().enumerate() {
        let stored = run_of(&folder, &format!("e{number}"));
        assert!(
            stored["failure"].as_str().unwrap().contains(cause),
            "{stored}"
        );
    }
    folder.run("study report out").exits(0);
    assert!(folder.read("out/report.html").contains("no licence"));
}

#[test]
fn a_run_far_over_its_time_fails_whatever_its_timeout() {
    let script = r"sleep 5; printf '[1,2,3]\n[]' > $1";
    let folder = folder_with("seconds = 0.02", &shell("x", script, "timeout = 60"));
    run(&folder).exits(1);
    assert!(
        run_of(&folder, "x")["failure"]
            .as_str()
            .unwrap()
            .contains("0.522 s")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn no_child_of_a_program_outlives_its_run() {
    use std::process::{Command, Stdio};

    use crate::support::{assert_ends, eventually, with_enough_time};

    let study =
        |script, timeout: &str| folder_with("evaluations = 9", &shell("x", script, timeout));
    let assert_all_end = |folder: &Folder| {
        (folder.read("my study/pids").split_whitespace()).for_each(assert_ends);
    };
    let leftover = study("sleep 999 & echo $! > pids", "");
    run(&leftover).exits(1);
    assert_all_end(&leftover);

    // `setsid` takes its child out of the process group.
    let children = "sleep 999 & a=$!; setsid sleep 999 & echo $a $! > new; mv new pids; wait";
    assert_all_end(&with_enough_time(|seconds| {
        let folder = study(children, &format!("timeout = {seconds}"));
        run(&folder).exits(1);
        folder.path("my study/pids").exists().then_some(folder)
    }));

    let in_group = "sleep 999 & echo $$ $! > new; mv new pids; wait";
    for (script, signal, code) in [(children, "-TERM", Some(130)), (in_group, "-KILL", None)] {
        let folder = study(script, "");
        std::fs::create_dir(folder.path("tmp")).unwrap();
        let mut command = folder.command(["study", "run", "my study/s.toml", "--out", "out"]);
        command
            .env("TMPDIR", folder.path("tmp"))
            .stdout(Stdio::null());
        let mut running = command.spawn().unwrap();
        eventually(|| folder.path("my study/pids").exists());
        let temporary_folders = || folder.path("tmp").read_dir().unwrap().count();
        assert_eq!(temporary_folders(), 1);
        Run::of(Command::new("kill").args([signal, &running.id().to_string()])).exits(0);
        assert_eq!(running.wait().unwrap().code(), code);
        assert_all_end(&folder);
        eventually(|| temporary_folders() == 0);
    }
}

#[cfg(unix)]
#[test]
fn a_program_that_exits_with_0_on_the_signal_that_stops_the_study_has_not_finished() {
    // As a job scheduler does, the script signals both processes.
    let script = r#"printf '[1,2,3]\n[]' > "$1"; trap 'exit 0' TERM; kill -TERM $$ $PPID"#;
    let folder = folder_with("evaluations = 9", &shell("x", script, ""));
    assert!(
        run(&folder)
            .exits(130)
            .stdout
            .contains("0 of 1 runs stored")
    );
    assert!(stored(&folder, "out").is_empty());
}

#[test]
fn an_edited_script_is_noticed() {
    let entrant = "[[entrant]]\ncommand = ['sh', 'solve.sh', '{solution}']";
    let folder = folder_with("evaluations = 9", entrant);
    folder.write("my study/solve.sh", "printf '[1,2,3]\\n[]' > $1");
    run(&folder).exits(0);
    assert_eq!(run(&folder).exits(0).stderr, "");
    folder.write("my study/solve.sh", "printf '[1,3,2]\\n[]' > $1");
    assert!(run(&folder).exits(0).stderr.contains("different source"));
}

#[test]
fn a_faulty_command_is_refused_with_its_line() {
    for (keys, cause) in [
        ("command = ['sh', '{seconds}']", "has no `seconds`"),
        ("command = ['sh', '--seed={sead}']", "did you mean `seed`"),
        ("command = 'sh solve.sh'", "a list of words"),
        ("command = ['sh', 5]", "each in quotes"),
        ("command = ['./absent']", "no executable program"),
        ("timeout = 0\ncommand = ['sh']", "above 0"),
        ("mu = 0.5\ncommand = ['sh']", "unknown key `mu`"),
        ("timeot = 5", "did you mean `timeout`"),
        ("timeout = 5", "only an entrant with a `command`"),
        ("algorithm = 'dsea1'\ncommand = ['sh']", "not both"),
    ] {
        let folder = folder_with("evaluations = 9", &format!("[[entrant]]\n{keys}"));
        run(&folder).is_refused(&["s.toml: line 5", cause]);
    }
}
