//! The paper's algorithms: its figures, and what each operator is there for.

use serde_json::{Value as Json, json};

use crate::support::{Folder, Run, data, in_repository, instance, instance_of};

fn solve(folder: &Folder, flags: &str) -> Json {
    folder
        .run(&format!(
            "solve trip.ttp --json --islands 1 --seed 1 {flags}"
        ))
        .exits(0)
        .json()
}

fn objective_on(file: &str, algorithm: &str) -> f64 {
    let folder = Folder::new();
    folder.write("trip.ttp", std::fs::read(data(file)).unwrap());
    let result = solve(
        &folder,
        &format!("--algorithm {algorithm} --evaluations 1e6"),
    );
    result["objective"].as_f64().unwrap()
}

/// At l = 100 the initial tour gives the paper's value already. At l = 1000 only a search does: the
/// paper's S5-Initial, which keeps that tour, has −1,456.52.
#[test]
#[ignore = "needs SKERRY_DATA"]
fn tables_4_and_5_are_met_on_100_a() {
    let dseas = ["dsea1", "dsea2", "dsea3"];
    let all = [dseas, ["s4-initial", "s5-initial", "c5-initial"]].concat();
    for (level, algorithms) in [(100, &all[..]), (1000, &dseas)] {
        for algorithm in algorithms {
            let objective = objective_on(&format!("windows/100-A_l{level}.ttp"), algorithm);
            assert!(
                (objective - 4533.98).abs() < 0.005,
                "{algorithm} at l = {level}: {objective}"
            );
        }
    }
}

/// The paper's 137,195 on 1000-A is the first solution. Its 8,732.84 on 150-A, under windows of
/// another draw, takes the tour operators: mutation and packing alone reach about 4,900.
#[test]
#[ignore = "needs SKERRY_DATA"]
fn dsea1_reaches_table_4_on_1000_a_and_150_a() {
    assert!(objective_on("windows/1000-A_l100.ttp", "dsea1") > 137_195.0);
    assert!(objective_on("windows/150-A_l1000.ttp", "dsea1") > 0.9 * 8732.84);
}

#[test]
fn the_presets_are_dsea_with_other_defaults() {
    let folder = Folder::new();
    folder.write("trip.ttp", instance(60));
    let answer = |flags: &str| {
        let result = solve(
            &folder,
            &format!("--evaluations 20000 --set theta=300 --algorithm {flags}"),
        );
        (result["tour"].clone(), result["items"].clone())
    };
    let presets = ["dsea1", "dsea2", "dsea3"].map(answer);
    assert_eq!(presets[0], answer("dsea"));
    assert_eq!(presets[1], answer("dsea --set repair=repack"));
    assert_eq!(presets[2], answer("dsea --set repair=integrated"));
    assert_eq!(presets[2], answer("dsea --set operators=itp,iip"));
    assert!(presets[0] != presets[1] && presets[1] != presets[2] && presets[0] != presets[2]);
}

#[test]
fn dsea_runs_every_operator_of_a_long_list() {
    let folder = Folder::new();
    folder.write("trip.ttp", instance(60));
    let tours = ["topo,rain", "topo,rain,iip", "topo,rain,iip,topo"].map(|operators| {
        let flags = format!(
            "--algorithm dsea1 --evaluations 5000 --set theta=100 --set operators={operators}"
        );
        solve(&folder, &flags)["tour"].take()
    });
    assert!(tours[0] != tours[1] && tours[1] != tours[2]);
}

/// Uncharged, the first two would make 10⁹ reversals an evaluation, and the last 500,000 swaps.
#[test]
fn moves_that_are_never_evaluated_still_use_up_the_budget() {
    let folder = Folder::new();
    let square = [(0, 0), (10, 0), (10, 10), (0, 10)];
    folder.write("trip.ttp", instance_of(&square, &[], 1));
    for settings in [
        "operators=topo --set mu=0 --set theta=1e9",
        "operators=itp --set mu=1e-9 --set theta=1e9",
        "theta=1 --set rho=0 --set h=1e6",
    ] {
        let flags = format!("--algorithm dsea --evaluations 50000 --set {settings}");
        assert_eq!(solve(&folder, &flags)["evaluations"], 50_000);
    }
}

#[test]
fn pack_skips_an_item_that_makes_the_thief_late_and_goes_on() {
    let folder = Folder::new();
    let items = [(9000, 9, 2), (100, 5, 3)];
    let instance = instance_of(&[(0, 0), (10, 0), (20, 0)], &items, 9);
    folder.write(
        "trip.ttp",
        instance + "TIME_WINDOW_SECTION\n2 0 10\n3 0 25\n",
    );
    let result = solve(&folder, "--algorithm dsea1 --evaluations 1000");
    // The first item would bring him to city 3 at 110. The second halves his speed on the way home.
    assert_eq!(result["items"], json!([2]));
    assert_eq!(result["objective"], 100.0 - (20.0 + 40.0));
}

#[test]
fn insertion_puts_the_heavy_city_last_and_then_s4_is_finished() {
    let folder = Folder::new();
    folder.write(
        "trip.ttp",
        instance_of(&[(0, 0), (10, 0), (20, 0), (30, 0)], &[(500, 5, 2)], 9),
    );
    folder.write("start.txt", "[1,2,3,4]\n[1]\n");
    let result = solve(
        &folder,
        "--algorithm s4 --start start.txt --evaluations 1000",
    );
    // 50 at full speed, and the last 10 at half speed.
    assert_eq!(
        (&result["tour"], &result["objective"]),
        (&json!([1, 3, 4, 2]), &json!(430.0))
    );
    assert_eq!(result["stopped_by"], "finished");
}

#[test]
fn the_shipped_configs_run_the_islands_that_they_are_named_for() {
    let portfolio = ["dsea1", "dsea2", "dsea3", "s4-initial", "c5-initial"];
    let configs = [
        ("dsea1", 0..1),
        ("dsea2", 1..2),
        ("dsea3", 2..3),
        ("dsea-portfolio", 0..3),
        ("paper-portfolio", 0..5),
    ];
    let folder = Folder::with_instance();
    for (name, members) in configs {
        let mut command =
            folder.command("solve trip.ttp --json --evaluations 2000 --config".split(' '));
        let result = Run::of(command.arg(in_repository(&format!("configs/{name}.toml"))))
            .exits(0)
            .json();
        let islands = result["islands"].as_array().unwrap().iter();
        assert!(
            islands
                .map(|island| island["algorithm"].as_str().unwrap())
                .eq(portfolio[members].iter().copied())
        );
    }
}
