//! The field's files, standard input, and the check that no output destroys another file.

use std::fs::{self, File};

use skerry::{Instance, Solution};

use crate::support::{Folder, Run, data};

const SOLVE: &str = "solve trip.ttp --algorithm dsea1 --islands 2 --evaluations 500 --seed 1";

#[test]
fn a_checkpoint_gives_its_best_solution_to_verify_and_to_a_start() {
    let folder = Folder::with_instance();
    let solved = folder
        .run(&format!("{SOLVE} --json --checkpoint run.ckpt"))
        .json();
    for line in [
        "verify trip.ttp run.ckpt --json",
        "solve trip.ttp --start run.ckpt --evaluations 1 --islands 1 --json",
    ] {
        assert_eq!(
            folder.run(line).json()["objective"],
            solved["objective"],
            "{line}"
        );
    }
    folder.write("cut.ckpt", &folder.read("run.ckpt")[..300]);
    folder
        .run("verify trip.ttp cut.ckpt")
        .is_refused(&["cut.ckpt", "cut short"]);
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let folder = Folder::with_instance();
    let solved = folder
        .run(&format!("{SOLVE} --json --output best.txt"))
        .json();
    let piped = |line: &str, file| {
        Run::of(
            folder
                .command(line.split(' '))
                .stdin(File::open(folder.path(file)).unwrap()),
        )
    };
    for (line, file) in [
        ("verify - best.txt --json", "trip.ttp"),
        ("verify trip.ttp - --json", "best.txt"),
    ] {
        assert_eq!(piped(line, file).json()["objective"], solved["objective"]);
    }
    piped("verify - -", "trip.ttp").is_refused(&["cannot both be read from standard input"]);
    piped("solve - --output trip.ttp", "trip.ttp").is_refused(&["would overwrite the instance"]);
    let generated = folder.run("generate instance --cities 5 --seed 1 --output -");
    assert_eq!(Instance::parse(&generated.stdout).unwrap().cities(), 5);
}

#[test]
fn no_command_writes_over_one_of_its_other_files() {
    let folder = Folder::with_instance();
    folder.run(&format!("{SOLVE} --output best.txt"));
    fs::hard_link(folder.path("trip.ttp"), folder.path("link.ttp")).unwrap();
    let before = ["trip.ttp", "best.txt"].map(|name| folder.read(name));
    let windows = "generate windows trip.ttp --width 5 --seed 1";
    for line in [
        format!("{SOLVE} --timetable link.ttp"),
        format!("{SOLVE} --start best.txt --report ./best.txt"),
        format!("{SOLVE} --output new --timetable ./new"),
        format!("{windows} --output new --solution trip.ttp"),
        format!("{windows} --output link.ttp"),
        format!("{windows} --tour best.txt --output best.txt"),
        format!("{windows} --output new --solution ./new"),
        "generate instance --from trip.ttp --seed 1 --output trip.ttp".into(),
        "verify trip.ttp best.txt --timetable best.txt".into(),
        "import stops.csv --items best.txt --output best.txt".into(),
    ] {
        folder.run(&line).is_refused(&["would overwrite"]);
    }
    assert_eq!(
        ["trip.ttp", "best.txt"].map(|name| folder.read(name)),
        before
    );
    assert!(!folder.path("new").exists());
    folder
        .run(&format!("{SOLVE} --start best.txt --output best.txt"))
        .exits(0);
    #[cfg(unix)]
    {
        folder
            .run(&format!("{SOLVE} --output /dev/null --timetable /dev/null"))
            .exits(0);
        std::os::unix::fs::symlink("new", folder.path("dangling")).unwrap();
        folder
            .run(&format!("{SOLVE} --output new --report dangling"))
            .is_refused(&["would overwrite"]);
    }
}

#[test]
fn a_missing_arc_and_a_late_return_are_named() {
    let folder = Folder::with_stored(&["named.ttp"]);
    folder.write("back.txt", "[1,3,2] []");
    let run = folder.run("verify named.ttp back.txt").exits(1);
    assert!(
        run.stdout.contains(r#"missing arc from "Yard" to "EOF""#),
        "{run:#?}"
    );
    let verdict = folder.run("verify named.ttp back.txt --json").json();
    assert_eq!(verdict["missing_arcs"].to_string(), "[[1,3]]");
    // Loaded, the trip is home at 556: 6 + 36 minutes on the road, 22 waiting and 12 of service.
    folder.write("soon.ttp", folder.read("named.ttp").replace("600", "550"));
    folder.write("loaded.txt", "[1,2,3] [1]");
    let verdict = folder
        .run("verify soon.ttp loaded.txt --json")
        .exits(1)
        .json();
    assert_eq!(
        verdict["late"].to_string(),
        r#"[{"city":1,"by":6.0,"name":"Yard"}]"#
    );
    let parts = ["travel", "moving", "waiting", "service"]
        .map(|part| verdict[format!("{part}_time")].as_f64());
    assert_eq!(parts, [76.0, 42.0, 22.0, 12.0].map(Some));
}

#[test]
fn swallowed_distances_are_told_once_in_the_terminal_and_in_the_result() {
    let folder = Folder::new();
    let cities = "1 0.1 0.2\n2 0.4 0.1\n3 0.3 0.5\n";
    folder.write(
        "trip.ttp",
        format!("EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{cities}"),
    );
    let run = folder.run(&format!("{SOLVE} --json"));
    assert_eq!(run.stderr.matches("EXACT_2D").count(), 1, "{run:#?}");
    assert!(run.json()["warnings"].to_string().contains("EXACT_2D"));
}

/// The rows of a `best.csv` in the public data.
fn rows(path: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(data(path)).unwrap();
    (text.lines().skip(1))
        .map(|row| row.split(',').map(String::from).collect())
        .collect()
}

#[test]
#[ignore = "needs SKERRY_DATA"]
fn every_tsplib_file_reads_and_each_optimal_tour_has_its_optimum() {
    let mut tours = 0;
    for row in rows("tsplib/best.csv") {
        let (instance, warnings) =
            Instance::read_with_warnings(data("tsplib").join(&row[0])).unwrap();
        assert_eq!(warnings.len(), 1, "{warnings:?}");
        if !row[2].is_empty() {
            let tour = Solution::read(data("tsplib").join(&row[2]), &instance).unwrap();
            assert_eq!(instance.trip(&tour).time.to_string(), row[1], "{}", row[0]);
            tours += 1;
        }
    }
    assert!(tours > 0);
}

#[test]
#[ignore = "needs SKERRY_DATA"]
fn every_tsptw_file_reads_and_solomons_columns_give_the_published_matrices() {
    let (folder, mut twins) = (data("tsptw-original"), 0);
    for row in rows("tsptw-original/best.csv") {
        let instance = Instance::read(folder.join(&row[0])).unwrap();
        assert_eq!(instance.cities().to_string(), row[1], "{}", row[0]);
        assert!(instance.deadline().is_finite(), "{}", row[0]);
        let twin = (row[0].replace("Columns-Dumas", "Dumas"))
            .replace("Columns-Gendreau", "GendreauDumasExtended")
            .replace("Columns-Ohlmann", "OhlmannThomas");
        if twin != row[0] && folder.join(&twin).exists() {
            let (matrix, cities) = (
                Instance::read(folder.join(twin)).unwrap(),
                instance.cities() as u32,
            );
            let mut arcs = (0..cities * cities).map(|arc| (arc / cities, arc % cities));
            assert!(arcs.all(|(a, b)| matrix.distance(a, b) == instance.distance(a, b)));
            assert_eq!(matrix.windows(), instance.windows());
            twins += 1;
        }
    }
    assert!(twins > 0);
}

#[test]
#[ignore = "needs SKERRY_DATA"]
fn every_orienteering_file_reads_with_optional_stops_and_a_deadline() {
    for row in rows("orienteering/best.csv") {
        let instance = Instance::read(data("orienteering").join(&row[0])).unwrap();
        assert!((1..instance.cities() as u32).all(|city| instance.is_optional(city)));
        assert!(
            instance.rent() == 0.0 && instance.deadline().is_finite(),
            "{}",
            row[0]
        );
    }
}
