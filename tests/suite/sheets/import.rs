//! From sheets to a timetable.

use skerry::Instance;

use crate::support::{Folder, Run, in_repository};

const STOPS: &str = "name,lat,lon,opens,closes,service\n\
    Yard,0,0,8:00,18:00,\nMühle,0,0.1,9:00,9:30,10\n=Shop,0,0.3,,1:00 PM,5\n";
const ITEMS: &str = "item,stop,profit,weight\nrye,Mühle,100,10\n\"oats, rolled\",Mühle,50,5\n";
const PLANE: &str = "name,x,y\nA,0,0\nB,1,1\nC,2,0\n";
const SOLVE: &str = "solve trip.ttp --algorithm dsea1 --islands 1 --evaluations 500 --seed 1";

/// Imports these sheets as `trip.ttp`. An empty one is left out.
pub fn import(folder: &Folder, [stops, items, matrix]: [&str; 3], flags: &str) -> Run {
    folder.write("stops.csv", stops);
    let mut line = format!("import stops.csv --output trip.ttp {flags}");
    for (name, text) in [("items", items), ("matrix", matrix)] {
        if !text.is_empty() {
            folder.write(&format!("{name}.csv"), text);
            line += &format!(" --{name} {name}.csv");
        }
    }
    folder.run(&line)
}

#[track_caller]
pub fn imported(sheets: [&str; 3]) -> Instance {
    imported_with_warnings(sheets, "").0
}

#[track_caller]
pub fn imported_with_warnings(sheets: [&str; 3], flags: &str) -> (Instance, String) {
    let folder = Folder::new();
    let run = import(&folder, sheets, flags).exits(0);
    (Instance::read(folder.path("trip.ttp")).unwrap(), run.stderr)
}

#[test]
fn the_timetable_has_every_stop_with_its_name_and_times_of_day() {
    let folder = Folder::new();
    import(&folder, [STOPS, ITEMS, ""], "--speed 60,30 --rent 6").exits(0);
    folder.write("trip.txt", "[1,2,3] [1,2]");
    let verdict = folder
        .run("verify trip.ttp trip.txt --timetable t.csv --json")
        .exits(0)
        .json();
    // A tenth of a degree is 11.1195 km: 11:07 minutes when empty, and twice that when full.
    assert_eq!(
        folder.read("t.csv"),
        "stop,arrival,start,departure,wait,late,picked,load\n\
         Yard,08:00:00,08:00:00,08:00:00,0,0,,0\n\
         Mühle,08:11:07,09:00:00,09:10:00,48.880491977,0,\"rye; oats, rolled\",15\n\
         '=Shop,09:54:29,09:54:29,09:59:29,0,0,,15\n\
         Yard,11:06:12,11:06:12,11:06:12,0,0,,15\n"
    );
    let hours = (75.0 + 10.0 * 11.119_508) / 60.0;
    assert!((verdict["objective"].as_f64().unwrap() - (150.0 - 6.0 * hours)).abs() < 1e-6);
    let run = folder
        .run(&format!(
            "{SOLVE} --start trip.txt --timetable s.csv --report r.html"
        ))
        .exits(0);
    for text in [run.stdout, folder.read("s.csv"), folder.read("r.html")] {
        assert!(
            text.contains("Mühle") && text.contains("08:00") && text.contains("rye"),
            "{text}"
        );
    }
}

#[test]
fn a_sheet_saved_another_way_gives_the_same_instance() {
    let stops = "Monday's round;;\n\nNotes;Stop Name;LNG;Latitude;Open from;Deadline;Service time (s)\n\
        ;Yard;0;0;08:00:00;6 pm;\n;;;;\n;Mühle;0,100;0° N;9:00 AM;09:30;600\n;=Shop;0,3;0;-;13:00;0:05\n";
    let items = "Product\tWeight\tValue\tLocation\nrye\t10\t100\tMU\u{308}HLE\noats, rolled\t5,0\t50\tmühle\n";
    assert_eq!(imported([stops, items, ""]), imported([STOPS, ITEMS, ""]));
}

#[test]
fn with_x_and_y_nothing_is_rounded_or_converted() {
    let instance = imported([
        "name,x,y,opens,closes,service\nA,0,0,2,99,\nB,1,1,,7.5,3\n",
        "",
        "",
    ]);
    assert_eq!(
        (instance.distance(0, 1), instance.speed(0.0)),
        (2f64.sqrt(), 1.0)
    );
    assert_eq!((instance.departure(), instance.deadline()), (2.0, 99.0));
    assert_eq!(
        (instance.windows()[1].latest, instance.service(1)),
        (7.5, 3.0)
    );
}

#[test]
fn a_matrix_may_have_names_in_any_order_or_none_or_be_a_list() {
    for matrix in [
        "0,1.5,2\n1.5,0,3\n2,3,0\n",
        "Road distances\n\n;C;A;Z;B\nB;3;1,5;9;-\nZ;9;9;0;9\nA;2;;9;1,5\nC;0;2;9;3\n",
        "A\tB\tC\n0\t1.5\t2\n1.5\t0\t3\n2\t3\t0\n",
        "A,B,C\nA,0,1.5,2\nB,1.5,0,3\nC,2,3,0\n",
        "C,B,A,\n2,1.5,0,A\n3,0,1.5,B\n0,3,2,C\n",
        "A,0,1.5,2\nB,1.5,0,3\nC,2,3,0\n",
        "km,A,B,C\nA\nB,1.5\nC,2,3\n",
        "from,to,distance\nA,B,1.5\nC,A,2\nB,C,3\nC,B,3\n",
    ] {
        let instance = imported([PLANE, "", matrix]);
        let distances = (0..9).map(|cell| instance.distance(cell / 3, cell % 3));
        assert!(
            distances.eq([0.0, 1.5, 2.0, 1.5, 0.0, 3.0, 2.0, 3.0, 0.0]),
            "{matrix}"
        );
    }
    // Rows are where a leg starts, also where the names look like distances.
    for matrix in [
        "0,1,2\n4,0,inf\n5,6,0\n",
        ",2,1,0\n0,2,1,0\n1,inf,0,4\n2,0,6,5\n",
    ] {
        let instance = imported(["name\n0\n1\n2\n", "", matrix]);
        assert_eq!(
            [instance.distance(0, 1), instance.distance(1, 0)],
            [1.0, 4.0]
        );
        assert!(!instance.has_arc(1, 2) && instance.has_arc(2, 1));
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_row_column_and_cause() {
    let folder = Folder::new();
    for (from, to, expected) in [
        (
            "=Shop",
            "mühle",
            "stops.csv: row 4, column `name`: `mühle` is used twice, first in row 3",
        ),
        (
            "Mühle,0,",
            "Mühle,91,",
            "row 3, column `lat`: `91` is out of range",
        ),
        (
            "9:30",
            "8:30",
            "row 3, column `closes`: the window closes before it opens",
        ),
        (
            "9:30",
            "9.30",
            "row 3, column `closes`: `9.30` is not a time of day",
        ),
        (
            "9:30,10",
            "9:30,10:00",
            "row 3, column `service`: `10:00` is neither",
        ),
        (
            "9:30,10",
            "9:30,-1",
            "row 3, column `service`: `-1` must not be negative",
        ),
        (
            ",lon,",
            ",lom,",
            "row 1: the header has a column `lat` but no column `lon`",
        ),
        (
            "rye,Mühle",
            "rye,Muhle",
            "items.csv: row 2, column `stop`: `Muhle` is an unknown stop; did you mean `Mühle`?",
        ),
        (
            "100,10\n\"oats, rolled\",Mühle,50,5",
            "100,10 kg\noats,Mühle,50,5 lb",
            "row 3, column `weight`: `5 lb` is not in `kg`",
        ),
    ] {
        let [stops, items] = [STOPS, ITEMS].map(|sheet| sheet.replace(from, to));
        import(&folder, [&stops, &items, ""], "").is_refused(&[expected]);
    }
    for (matrix, expected) in [
        (
            ",A,B,C\nA,0,1,\nB,1,0,3\nC,2,3,0",
            "matrix.csv: row 2, column `C`: the cell is empty",
        ),
        (
            ",A,B,C\nA,0,1,2\nB,1,0,far\nC,2,3,0",
            "row 3, column `C`: `far` is not a number",
        ),
        (
            ",A,B,D\nA,0,1,2\nB,1,0,3\nD,2,3,0",
            "row 1: the stop `C` has no column",
        ),
        (
            ",A,B,C\nA,0,1,2\nB,1,0,3",
            "no row has the distances from `C`",
        ),
        ("0,1,2\n1,0,3,5\n2,3,0", "row 2 has 4 cells"),
        (
            "from,to,distance\nA,B,1\nB,C,1",
            "the distance from `A` to `C`",
        ),
    ] {
        import(&folder, [PLANE, "", matrix], "").is_refused(&[expected]);
    }
    assert!(!folder.path("trip.ttp").exists());
}

#[test]
fn solve_on_a_sheet_names_the_command_to_run() {
    let folder = Folder::new();
    folder.write("$(round)'s.csv", STOPS);
    let run = folder.run("solve $(round)'s.csv");
    run.is_refused(&[r"skerry import '$(round)'\''s.csv' --output trip.ttp"]);
}

#[test]
fn a_trip_that_cannot_be_punctual_says_which_stops_conflict() {
    let folder = Folder::new();
    // At 60 km/h the shop is 22:14 minutes from the mill.
    import(
        &folder,
        [&STOPS.replace(",,1:00 PM", ",9:10,9:20"), "", ""],
        "--speed 60",
    )
    .exits(0);
    let run = folder.run(&format!("{SOLVE} --report r.html")).exits(1);
    for text in [
        run.stdout + &run.stderr,
        folder.read("r.html").replace("&quot;", "\""),
    ] {
        assert!(text.contains("7 min 14 s"), "{text}");
        assert!(
            text.contains(r#"no trip can serve both "Mühle" and "=Shop""#),
            "{text}"
        );
    }
}

#[test]
fn the_example_that_init_brings_has_a_punctual_trip() {
    let folder = Folder::new();
    folder.run("init").exits(0);
    let page = std::fs::read_to_string(in_repository("docs/spreadsheets.md")).unwrap();
    let import = page
        .lines()
        .find_map(|line| line.strip_prefix("skerry import instances/"));
    let run = folder
        .run(&format!("import instances/{}", import.unwrap()))
        .exits(0);
    assert_eq!(run.stderr, "");
    folder
        .run("solve round.ttp --islands 1 --evaluations 20000 --seed 1")
        .exits(0);
}

#[test]
fn an_instance_sent_to_standard_output_has_nothing_else_in_it() {
    let folder = Folder::new();
    folder.write("stops.csv", PLANE);
    let file = std::fs::File::create(folder.path("trip.ttp")).unwrap();
    Run::of(
        folder
            .command(["import", "stops.csv", "--output", "-"])
            .stdout(file),
    )
    .exits(0);
    assert!(folder.read("trip.ttp").ends_with("3\t\"C\"\n"));
}

#[test]
fn two_stops_may_conflict_by_the_return_deadline_alone() {
    let folder = Folder::new();
    // Either stop takes 20 there and back, and both take 40.
    import(
        &folder,
        ["name,x,y,closes\nA,0,0,35\nB,10,0,\nC,-10,0,\n", "", ""],
        "",
    )
    .exits(0);
    let warnings = folder.run(&format!("{SOLVE} --json")).exits(1).json()["warnings"].to_string();
    assert!(
        warnings.contains("no trip can serve both") && warnings.contains("40.00 at home"),
        "{warnings}"
    );
}
