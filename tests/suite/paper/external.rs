//! `lkh3` and `vsr-lkh3`, with shell scripts that stand in for the programs.
#![cfg(unix)]

use std::fs::{Permissions, set_permissions};

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::support::{Folder, Run, eventually, instance_of, with_enough_time};

/// Writes the one tour of [`square`] that is on time, where the parameter file says.
const WRITE_TOUR: &str =
    r#"printf 'TOUR_SECTION\n1\n4\n3\n2\n-1\nEOF\n' > "$(sed -n 's/^TOUR_FILE = //p' "$1")""#;

/// Says who and where it is, and then runs until it is ended.
const HANG: &str =
    r#"echo "$$ $PWD" > "$NOTES/tmp"; mv "$NOTES/tmp" "$NOTES/running"; exec sleep 600"#;

/// A square of side 10 whose deadlines force the order 1, 4, 3, 2. City 2 has an item worth 100.
fn square(script: &str) -> Folder {
    let folder = Folder::new();
    let instance = instance_of(&[(0, 0), (10, 0), (10, 10), (0, 10)], &[(100, 5, 2)], 9);
    folder.write(
        "trip.ttp",
        instance + "TIME_WINDOW_SECTION\n4 0 10\n3 0 20\n",
    );
    let program = folder.write("my tools; $x/LKH", format!("#!/bin/sh\n{script}\n"));
    set_permissions(program, Permissions::from_mode(0o755)).unwrap();
    folder
}

fn solve(folder: &Folder, flags: &str) -> Command {
    let mut command = folder.command(["solve", "trip.ttp", "--json", "--islands", "1"]);
    command.args(["--algorithm", "lkh3", "--set", "program=my tools; $x/LKH"]);
    command
        .args(flags.split_whitespace())
        .env("NOTES", folder.path(""));
    command
}

#[track_caller]
fn assert_packed(run: Run) {
    let result = run.exits(0).json();
    assert_eq!(
        (&result["tour"], &result["items"]),
        (&json!([1, 4, 3, 2]), &json!([1]))
    );
    // Three legs at full speed, and the last at 1 - 0.9 * 5 / 9 = 0.5: 100 - (30 + 20).
    assert_eq!(result["objective"], 50.0);
    assert_eq!(result["warnings"], json!([]));
}

#[track_caller]
fn assert_nothing_is_left(folder: &Folder) {
    let notes = folder.read("running");
    let (process, workplace) = notes.trim().split_once(' ').unwrap();
    assert_ne!(
        Run::of(Command::new("kill").args(["-0", process])).code,
        Some(0)
    );
    assert!(!std::path::Path::new(workplace).exists());
}

#[test]
fn the_program_gets_the_authors_settings_and_its_tour_is_packed() {
    let folder = square(&format!(
        "cat \"$1\" *.tsptw > \"$NOTES/given\"\n{WRITE_TOUR}"
    ));
    assert_packed(Run::of(&mut solve(&folder, "--evaluations 1000")));
    let given = folder.read("given");
    // The longest leg is bounded by 2 * 15 + 2, and 2^17 is the last power of two under 5e6 / 32.
    for part in [
        "SPECIAL\n",
        "MAX_TRIALS = 10000\nRUNS = 10\n",
        "MAKESPAN = YES\n",
        "TYPE : TSPTW",
        "\n 0 1310720 1966080 1310720\n",
        "\n4 0 1310720\n",
    ] {
        assert!(given.contains(part), "no {part:?} in {given}");
    }
    assert_packed(Run::of(&mut solve(
        &folder,
        "--evaluations 1000 --set minimise=travel",
    )));
    assert!(folder.read("given").contains("MAKESPAN = NO\n"));
}

#[test]
fn vsr_lkh3_gets_ten_cities_at_least() {
    let tour = "echo 'TOUR_SECTION 1 7 6 5 8 9 10 4 3 2 -1' > trip.tour";
    let folder = square(&format!("grep -q 'DIMENSION : 10' *.tsptw && {tour}"));
    let line = "solve trip.ttp --json --islands 1 --evaluations 1000 --algorithm vsr-lkh3 --set";
    assert_packed(Run::of(
        folder
            .command(line.split(' '))
            .arg("program=my tools; $x/LKH"),
    ));
}

#[test]
fn a_missing_program_is_refused_with_where_to_get_it() {
    let folder = square("");
    for (name, source) in [
        ("lkh3", "keld/research/LKH-3"),
        ("vsr-lkh3", "JHL-HUST/VSR-LKH-V2"),
    ] {
        let mut command = folder.command(["solve", "trip.ttp", "--algorithm", name]);
        Run::of(command.env("PATH", folder.path(""))).is_refused(&["cannot find", source]);
    }
}

#[test]
fn a_program_that_writes_no_tour_is_not_credited_with_the_files_order() {
    // It ends by itself, it is ended, and the budget ends the packing or the whole run first.
    for (script, limit) in [
        ("", "--evaluations 1000"),
        (HANG, "--evaluations 1000 --set program_seconds=0.1"),
        ("", "--evaluations 2"),
        ("", "--evaluations 1"),
    ] {
        let run = Run::of(&mut solve(&square(script), limit)).exits(1);
        let result = run.json();
        assert_eq!(result["tour"], json!([1, 2, 3, 4]));
        for said in [&run.stderr, &result["warnings"].to_string()] {
            assert!(said.contains("LKH wrote no tour"), "{run:#?}");
        }
    }
}

#[test]
fn a_program_that_fails_is_reported() {
    let half_a_tour = "echo 'TOUR_SECTION 1 2 -1' > trip.tour";
    for (script, reason) in [
        ("echo out of luck; exit 3", "out of luck"),
        (half_a_tour, "every city once"),
    ] {
        let run = Run::of(&mut solve(&square(script), "--evaluations 1000"));
        assert!(run.stderr.contains(reason), "{run:#?}");
    }
}

#[test]
fn a_program_out_of_time_is_ended_and_its_last_tour_is_packed() {
    for flag in ["--time=", "--evaluations 1000 --set program_seconds="] {
        let (folder, run) = with_enough_time(|seconds| {
            let folder = square(&format!("{WRITE_TOUR}\n{HANG}"));
            let run = Run::of(&mut solve(&folder, &format!("{flag}{seconds}")));
            // The script must have written its tour, and the packing must have had its time.
            let was_enough = folder.path("running").exists() && run.json()["stopped_by"] != "time";
            was_enough.then_some((folder, run))
        });
        assert_packed(run);
        assert_nothing_is_left(&folder);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn neither_the_program_nor_its_files_outlive_a_killed_solve() {
    // A wrapper script that does not `exec` the program.
    let folder = square(&HANG.replace("echo \"$$", "sleep 600 & echo \"$!"));
    let mut solving = solve(&folder, "--evaluations 1000").spawn().unwrap();
    eventually(|| folder.path("running").exists());
    solving.kill().unwrap();
    solving.wait().unwrap();
    let notes = folder.read("running");
    let (process, workplace) = notes.trim().split_once(' ').unwrap();
    crate::support::assert_ends(process);
    eventually(|| !std::path::Path::new(workplace).exists());
}

#[test]
fn an_interrupt_ends_the_program_and_keeps_its_tour() {
    let folder = square(&format!("{WRITE_TOUR}\n{HANG}"));
    let solving = solve(&folder, "--evaluations 1000")
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    eventually(|| folder.path("running").exists());
    Run::of(Command::new("kill").args(["-INT", &solving.id().to_string()])).exits(0);
    let result = Run::from(solving.wait_with_output().unwrap())
        .exits(130)
        .json();
    assert_eq!(result["tour"], json!([1, 4, 3, 2]));
    assert_nothing_is_left(&folder);
}

/// The real program finds the square's one tour, and on 20 cities one that beats the file's order.
fn assert_solves_for_real(algorithm: &str) {
    let solve = |folder: &Folder, seconds: f64| {
        folder.run(&format!(
            "solve trip.ttp --json --islands 1 --seed 1 --evaluations 1e5 --algorithm {algorithm} --set program_seconds={seconds}"
        ))
    };
    assert_packed(solve(&square(""), 2.0));
    let folder = Folder::with_instance();
    let objective = |seconds| solve(&folder, seconds).exits(0).json()["objective"].as_f64();
    assert!(objective(2.0) > objective(1e-9));
}

#[test]
#[ignore = "needs LKH on PATH"]
fn the_real_lkh3_reads_our_files() {
    assert_solves_for_real("lkh3");
}

#[test]
#[ignore = "needs VSR-LKH-3 on PATH"]
fn the_real_vsr_lkh3_reads_our_files() {
    assert_solves_for_real("vsr-lkh3");
}
