//! Optional stops, an end, a latest departure, several windows and an initial load, in the commands
//! and the builder.

use serde_json::json;
use skerry::engine::Budget;
use skerry::{Config, End, Instance, InstanceBuilder, Solver};

use crate::support::{Folder, in_repository};

const NEVER: f64 = f64::INFINITY;

fn stored_round() -> Instance {
    Instance::read(in_repository("tests/stored/round.ttp")).unwrap()
}

fn triangle() -> InstanceBuilder {
    let points = vec![[0.0, 0.0], [6.0, 0.0], [6.0, 8.0]];
    let windows = vec![[0.0, NEVER], [0.0, 9.0], [0.0, NEVER]];
    (Instance::builder().coordinates(points).windows(windows)).capacity(5.0)
}

#[test]
fn verify_gives_the_departure_and_tells_a_missed_deadline_from_a_missed_window() {
    let folder = Folder::with_stored(&["round.ttp"]);
    folder.write("trip.txt", "[1,2,4]\n[1]\n");
    let verdict = folder
        .run("verify round.ttp trip.txt --json")
        .exits(0)
        .json();
    let fields = [
        "departure",
        "travel_time",
        "profit",
        "weight",
        "service_time",
    ];
    assert_eq!(
        fields.map(|field| verdict[field].as_f64().unwrap()),
        [102.5, 39.5, 115.0, 6.0, 7.0]
    );

    folder.write(
        "early.ttp",
        folder.read("round.ttp").replace("\t200", "\t105"),
    );
    let verdict = folder
        .run("verify early.ttp trip.txt --json")
        .exits(1)
        .json();
    assert_eq!(
        verdict["late"],
        json!([{"city": 4, "by": 37.0, "deadline": true}])
    );
    let obstacle = "no trip can serve city 4: it would end at 112.00 at the earliest";
    assert!(
        verdict["warnings"][0]
            .as_str()
            .unwrap()
            .starts_with(obstacle),
        "{verdict}"
    );

    folder.write("skips.txt", "[1,4]\n[1]\n");
    (folder.run("verify round.ttp skips.txt")).is_refused(&["skips.txt: line 2: item 1 is picked"]);
}

#[test]
fn verify_reads_the_orienteering_benchmarks_solutions() {
    let folder = Folder::with_stored(&["orienteering.thop"]);
    folder.write("one.sol", "[2]\n[1]\n");
    folder.write("both.sol", "[2,3]\n[1,2]\n");
    let run = folder
        .run("verify orienteering.thop one.sol --json")
        .exits(0);
    assert_eq!(
        (run.json()["objective"].as_f64(), &*run.stderr),
        (Some(50.0), "")
    );
    folder.run("verify orienteering.thop both.sol").exits(1);
}

#[test]
fn the_papers_algorithms_and_the_lkh_adapters_refuse_each_addition_by_name() {
    let additions = [
        (triangle().prizes(vec![0.0, 0.0, 1.0]), "optional stops"),
        (triangle().end(End::Anywhere), "an end other than home"),
        (triangle().latest_departure(1.0), "a latest departure"),
        (
            triangle().later_windows(vec![(1, [10.0, 11.0])]),
            "several windows",
        ),
        (triangle().initial_load(1.0), "an initial load"),
    ];
    for (builder, name) in additions {
        let instance = builder.build().unwrap();
        for algorithm in [
            "dsea1", "dsea2", "dsea3", "s4", "s5", "c5", "lkh3", "vsr-lkh3",
        ] {
            let config = Config::default().algorithms([algorithm]);
            let plan = config.budget(Budget::seconds(1.0)).plan().unwrap();
            let error = Solver::new(&instance, plan).run().unwrap_err().to_string();
            let expected = format!("{algorithm}: it cannot model {name}");
            assert!(error.starts_with(&expected), "{error}");
        }
    }
}

#[test]
fn the_builder_makes_what_the_file_says_and_a_copy_keeps_it() {
    let round = stored_round();
    assert_eq!(round.to_builder().build().unwrap(), round);
    let plain = (round.to_builder().optional(vec![false; 4]).end(End::Home))
        .latest_departure(None)
        .later_windows(Vec::new())
        .initial_load(0.0)
        .build()
        .unwrap();
    for keyword in ["OPTIONAL", "END CITY", "LATEST DEP", "2\t140", "LOAD"] {
        assert!(round.to_text().contains(keyword) && !plain.to_text().contains(keyword));
    }
    let again = (plain.to_builder().optional(vec![false, true, true, false]))
        .prizes(vec![0.0, 25.0, 0.0, 0.0])
        .end(End::City(3))
        .latest_departure(120.0)
        .later_windows(vec![(1, [140.0, 160.0])])
        .initial_load(2.0);
    assert_eq!(again.build().unwrap(), round);
    assert_eq!(
        (round.windows_of(1).len(), round.windows()[1].latest),
        (2, 160.0)
    );
}

#[test]
fn the_builder_names_the_addition_at_fault() {
    let later = |city, window| triangle().later_windows(vec![(city, window)]);
    let cases = [
        (
            triangle().optional(vec![true; 2]),
            "optional: expected one for each",
        ),
        (
            triangle().optional(vec![true; 3]),
            "optional[0]: city 0 is home",
        ),
        (
            triangle().prizes(vec![0.0]),
            "prizes: expected one for each",
        ),
        (
            triangle().prizes(vec![0.0, -1.0, 0.0]),
            "prizes[1]: -1.0 must not",
        ),
        (
            triangle()
                .prizes(vec![0.0, 1.0, 0.0])
                .optional(vec![false; 3]),
            "prizes[1]: only an optional",
        ),
        (
            triangle().prizes(vec![0.0, 1.0, 0.0]).end(End::City(1)),
            "prizes[1]: city 1 is the end",
        ),
        (
            stored_round().to_builder().end(End::City(2)),
            "optional[2]: city 2 is the end",
        ),
        (triangle().end(End::City(3)), "end: city 3 does not exist"),
        (
            triangle().latest_departure(-1.0),
            "latest_departure: -1 is before",
        ),
        (
            triangle().latest_departure(f64::NAN),
            "latest_departure: NaN",
        ),
        (triangle().initial_load(6.0), "initial_load: 6 is above"),
        (later(0, [1.0, 2.0]), "later_windows[0]: home has no"),
        (later(3, [1.0, 2.0]), "later_windows[0]: city 3 does not"),
        (
            later(1, [8.0, 12.0]),
            "later_windows[0]: it opens at 8, but",
        ),
        (later(1, [12.0, 11.0]), "later_windows[0]: it closes at 11"),
        (
            triangle()
                .distances(vec![1.0; 4])
                .windows(vec![[0.0; 2]; 2]),
            "coordinates: expected one for each",
        ),
    ];
    for (builder, expected) in cases {
        let error = builder.build().expect_err(expected).to_string();
        assert!(error.starts_with(expected), "{expected}: {error}");
    }
}

#[test]
fn generated_windows_keep_the_additions_and_their_trip_is_punctual() {
    let folder = Folder::with_stored(&["round.ttp"]);
    for shape in ["--width 1", "--tightness 5"] {
        for seed in 1..=4 {
            let files = "--output new.ttp --solution trip.txt";
            let line =
                format!("generate windows round.ttp {shape} --tour random --seed {seed} {files}");
            folder.run(&line).exits(0);
            folder.run("verify new.ttp trip.txt").exits(0);
            let new = Instance::read(folder.path("new.ttp")).unwrap();
            assert_eq!(
                (new.end(), new.prize(1), new.windows_of(1).len()),
                (End::City(3), 25.0, 1)
            );
        }
    }
}

#[test]
fn a_generated_instance_says_which_additions_it_drops() {
    let folder = Folder::with_stored(&["orienteering.thop"]);
    let run = folder.run("generate instance --from orienteering.thop --seed 1 --output new.ttp");
    assert!(run.exits(0).stderr.contains("does not keep optional stops"));
    let new = Instance::read(folder.path("new.ttp")).unwrap();
    assert_eq!((new.end(), new.is_optional(1)), (End::Home, false));
}

#[test]
fn a_round_is_started_from_saved_and_studied() {
    let folder = Folder::with_stored(&["round.ttp"]);
    folder.write("trip.txt", "[1,2,4]\n[1]\n");
    let solve = "solve round.ttp --islands 1 --seed 1 --json";
    let started = folder.run(&format!("{solve} --evaluations 1 --start trip.txt"));
    let result = started.exits(0).json();
    assert_eq!(
        (&result["tour"], &result["departure"]),
        (&json!([1, 2, 4]), &json!(102.5))
    );

    let solved = folder.run(&format!(
        "{solve} --evaluations 20000 --checkpoint saved.json"
    ));
    let best = solved.exits(0).json()["objective"].clone();
    let verdict = folder.run("verify round.ttp saved.json --json").exits(0);
    assert_eq!(verdict.json()["objective"], best);

    // The items alone are worth 130, so only the prize brings this figure within the total profit.
    folder.write("best.csv", "instance,best\nround,150\n");
    let study = "instances = ['round.ttp']\nreference = 'best.csv'\nruns = 2\n\
                 budget.evaluations = 20000\n[[entrant]]\nname = 'default'\n";
    folder.write("study.toml", study);
    let run = folder.run("study run study.toml --out out").exits(0);
    assert!(!run.stderr.contains("exceed the total profit"), "{run:?}");
    folder.run("study report out").exits(0);
    assert!(folder.read("out/summary.csv").contains(&best.to_string()));
}
