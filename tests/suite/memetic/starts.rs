//! `--start`, given several times.

use crate::support::{Folder, instance_of};

/// Two solutions of a trip round a circle. Each visits one half in order and scrambles the other.
fn folder_with_halves() -> Folder {
    const CITIES: usize = 240;
    let point = |city: usize| {
        let angle = std::f64::consts::TAU * city as f64 / CITIES as f64;
        let coordinate = |unit: f64| (1e5 * (1.0 + unit)).round() as usize;
        (coordinate(angle.cos()), coordinate(angle.sin()))
    };
    let folder = Folder::new();
    let points = Vec::from_iter((0..CITIES).map(point));
    folder.write("trip.ttp", instance_of(&points, &[(1, 1, 2)], 1));
    for (name, scrambled) in [("a.txt", 5..110), ("b.txt", 125..235)] {
        let mut tour = Vec::from_iter(1..=CITIES);
        skerry::engine::Random::new(1).shuffle(&mut tour[scrambled]);
        folder.write(name, format!("{tour:?}\n[]\n"));
    }
    folder
}

#[test]
fn every_island_begins_at_the_best_start_in_any_order() {
    let folder = folder_with_halves();
    let objective = |line: &str| folder.run(line).json()["objective"].as_f64().unwrap();
    let [a, b] = ["a", "b"].map(|name| objective(&format!("verify trip.ttp {name}.txt --json")));
    assert_ne!(a, b);
    for starts in ["--start a.txt --start b.txt", "--start b.txt --start a.txt"] {
        let line = format!("solve trip.ttp {starts} --islands 2 --evaluations 2 --json");
        assert_eq!(
            folder.run(&line).json()["islands"][1]["objective"],
            a.max(b)
        );
    }
}

#[test]
fn the_default_solver_works_with_the_worse_start_too() {
    let folder = folder_with_halves();
    let refinements = |starts: &str| {
        let line = format!("solve trip.ttp {starts} --islands 1 --evaluations 1e5 --seed 1 --json");
        folder.run(&line).exits(0).json()["refinements"].take()
    };
    let both = refinements("--start a.txt --start b.txt");
    assert_ne!(both, refinements("--start a.txt"));
    assert_ne!(both, refinements("--start b.txt"));
}

#[test]
fn a_bad_start_is_named_and_none_is_overwritten() {
    let folder = folder_with_halves();
    folder.write("bad.txt", "[1, 2, 2]\n[]\n");
    (folder.run("solve trip.ttp --start a.txt --start bad.txt")).is_refused(&["bad.txt"]);
    (folder.run("solve trip.ttp --start a.txt --start b.txt --report b.txt"))
        .is_refused(&["--report would overwrite --start"]);
}

#[test]
fn a_checkpoint_knows_all_of_its_starts() {
    let folder = folder_with_halves();
    folder.run("solve trip.ttp --evaluations 1 --output other.txt");
    let line = "solve trip.ttp --algorithm dsea1 --islands 1 --evaluations 1";
    (folder.run(&format!(
        "{line} --start a.txt --start b.txt --checkpoint run.json"
    )))
    .exits(0);
    let resume = |starts: &str| folder.run(&format!("solve trip.ttp --resume run.json {starts}"));
    resume("--start b.txt --start a.txt").exits(0);
    for starts in ["--start a.txt", "--start a.txt --start other.txt"] {
        resume(starts).is_refused(&["did not start from this solution"]);
    }
}
