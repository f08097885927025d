//! What the default solver finds, under evaluation budgets so that no test depends on the clock.

use serde_json::Value as Json;

use crate::support::{Folder, data};

fn solve(folder: &Folder, flags: &str) -> Json {
    let line = format!("solve trip.ttp --json --islands 2 --seed 1 {flags}");
    folder.run(&line).exits(0).json()
}

fn objective(result: &Json) -> f64 {
    result["objective"].as_f64().unwrap()
}

fn generated(folder: &Folder, cities: usize, windows: &str) {
    folder.run(&format!("generate instance --cities {cities} --items-per-city 2 --capacity-class 3 --seed 1 --output base.ttp")).exits(0);
    folder
        .run(&format!(
            "generate windows base.ttp {windows} --seed 1 --output trip.ttp"
        ))
        .exits(0);
}

#[test]
fn narrow_windows_are_met_around_any_kind_of_trip() {
    for tour in ["shortest", "nearest", "random"] {
        let folder = Folder::new();
        generated(&folder, 200, &format!("--width 3 --tour {tour}"));
        assert_eq!(
            solve(&folder, "--evaluations 1e6")["feasible"],
            true,
            "{tour}"
        );
    }
}

#[test]
fn it_beats_dsea1_at_the_same_budget() {
    let folder = Folder::new();
    generated(&folder, 150, "--tightness 1000");
    let [ours, theirs] = ["", "--algorithm dsea1"]
        .map(|flags| objective(&solve(&folder, &format!("--evaluations 1e6 {flags}"))));
    assert!(ours > theirs, "{ours} against {theirs}");
}

#[test]
fn islands_together_beat_islands_apart() {
    let folder = Folder::new();
    // Too large for one island's share of the budget. Single seeds differ by more than the gain.
    folder.run("generate instance --cities 2000 --items-per-city 2 --capacity-class 3 --seed 1 --output trip.ttp").exits(0);
    let run = |flags: &str| {
        let line = format!("solve trip.ttp --json --islands 8 --evaluations 4e6 {flags} --seed");
        let result = |seed| objective(&folder.run(&format!("{line} {seed}")).exits(0).json());
        (1..=3).map(result).sum::<f64>()
    };
    let (together, apart) = (run(""), run("--set topology=none"));
    assert!(together > apart, "{together} against {apart}");
}

#[test]
#[ignore = "needs SKERRY_DATA"]
fn it_reaches_the_proven_optima() {
    let reference = std::fs::read_to_string(data("reference.csv")).unwrap();
    let rows = reference
        .lines()
        .map(|line| Vec::from_iter(line.split(',')));
    let proven = Vec::from_iter(
        rows.filter(|row| row[0].starts_with("exact/") || row[0].starts_with("tsptw/rc")),
    );
    assert_eq!(proven.len(), 37);
    for row in proven {
        let folder = Folder::new();
        folder.write(
            "trip.ttp",
            std::fs::read(data(&format!("{}.ttp", row[0]))).unwrap(),
        );
        let budget = if row[0].starts_with("exact/") {
            "2e6"
        } else {
            "2e7"
        };
        let (found, best) = (
            objective(&solve(&folder, &format!("--evaluations {budget}"))),
            row[1].parse::<f64>().unwrap(),
        );
        assert!(
            (found - best).abs() < 1e-3,
            "{}: {found} for {best}",
            row[0]
        );
    }
}
