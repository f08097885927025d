//! The default solver on more than 32 islands.

use serde_json::Value as Json;

use crate::support::Folder;

fn solve(folder: &Folder, islands: u64, flags: &str) -> Json {
    // With fewer evaluations, the budget would not feed every island.
    let evaluations = 100_000 * islands;
    let budget = format!("--islands {islands} --evaluations {evaluations} --set interval=20000");
    let line = format!("solve trip.ttp {budget} --seed 1 --json {flags}");
    folder.run(&line).exits(0).json()
}

#[test]
fn an_island_gets_about_as_many_migrants_among_256_as_among_32() {
    let folder = Folder::with_instance();
    let [few, many] = [(32, "complete"), (256, "sparse")].map(|(islands, topology)| {
        let result = solve(&folder, islands, "");
        assert_eq!(result["config"]["migration"]["topology"], topology);
        result["cooperation"]["migrants_received"].as_u64().unwrap() / islands
    });
    assert!(0 < many && many < 2 * few, "{few} and {many}");
}

#[test]
fn a_checkpoint_of_the_complete_topology_resumes_by_a_command_that_names_none() {
    let folder = Folder::with_instance();
    solve(&folder, 33, "--set topology=complete --checkpoint run.json");
    folder.write("plain.toml", "");
    let resumed = solve(&folder, 33, "--config plain.toml --resume run.json");
    assert_eq!(resumed["config"]["migration"]["topology"], "complete");
    (folder.run("solve trip.ttp --resume run.json --set topology=sparse"))
        .is_refused(&["topology is \"complete\" there"]);
}
