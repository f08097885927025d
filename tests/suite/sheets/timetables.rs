//! What the planner and the driver of a round get: the timetable, the summary, the page and GeoJSON.

use serde_json::{Value as Json, json};
use skerry::Instance;

use super::import::import;
use super::rounds::{ITEMS, STOPS};
use crate::report::files::HOSTILE;
use crate::support::{Folder, Run, in_repository, instance_of};

/// With one evaluation, the answer is the given solution.
pub const AS_GIVEN: &str = "solve trip.ttp --start trip.txt --islands 1 --evaluations 1 --seed 1";

pub fn round(sheets: [&str; 3], flags: &str, solution: &str) -> Folder {
    let folder = Folder::new();
    import(&folder, sheets, flags).exits(0);
    folder.write("trip.txt", solution);
    folder
}

fn verify(folder: &Folder, flags: &str) -> Run {
    folder.run(&format!("verify trip.ttp trip.txt {flags}"))
}

#[track_caller]
pub fn assert_in_order(text: &str, parts: &[&str]) {
    parts.iter().fold(text, |rest, part| {
        (rest.split_once(part))
            .map_or_else(|| panic!("no {part:?} in its place in\n{text}"), |it| it.1)
    });
}

#[test]
fn other_columns_follow_the_timetables_own_and_stay_text() {
    let stops = "Phone,name,x,y,load,empty,=Note\n+31 6,Yard,0,0,,,\n,Mill,3,4,heavy,,\"=1+1, \"\"b\"\"\n#2\"\n";
    let folder = Folder::new();
    import(&folder, [stops, "", ""], "").exits(0);
    folder.write("trip.txt", "[1,2] []");
    verify(&folder, "--timetable t.csv").exits(0);
    assert_eq!(
        folder.read("t.csv"),
        "stop,arrival,start,departure,wait,late,picked,load,Phone,load (sheet),'=Note\n\
         Yard,0,0,0,0,0,,0,'+31 6,,\n\
         Mill,5,5,5,0,0,,0,,heavy,\"'=1+1, \"\"b\"\" #2\"\n\
         Yard,10,10,10,0,0,,0,'+31 6,,\n"
    );
}

#[test]
fn a_faulty_note_or_location_in_an_instance_file_names_its_line() {
    let plain = instance_of(&[(0, 0), (3, 4)], &[], 0);
    for (rows, expected) in [
        (
            "NOTE_SECTION\n2 \"address\"",
            "expected a city, then a heading and a text",
        ),
        ("NOTE_SECTION\n3 \"a\" \"b\"", "city 3 does not exist"),
        (
            "NOTE_SECTION\n2 \"a\" \"b\"\n2 \"a\" \"c\"",
            "city 2 has two notes under `a`",
        ),
        ("LOCATION_SECTION\n1 91 0", "a latitude lies from -90 to 90"),
        (
            "LOCATION_SECTION\n1 45 7",
            "has 1 rows, but there are 2 cities",
        ),
    ] {
        let text = format!("{plain}{rows}\n");
        let error = Instance::parse(&text).unwrap_err().to_string();
        assert_in_order(&error, &[&text.lines().count().to_string(), expected]);
    }
}

#[test]
fn a_timetable_closes_with_the_end_and_counts_the_deadline_there() {
    let stops =
        "name,x,y,opens,closes,service\nYard,0,0,0,30,\nMill,3,4,20,25,1\nStore,3,8,,24,10\n";
    let folder = round([stops, "", ""], "--end Store --leave-by 50", "[1,2,3] []");
    let run = verify(&folder, "--timetable t.csv").exits(1);
    // The store is reached 1 after it closes, and the service there ends 5 after the deadline.
    assert_eq!(
        folder.read("t.csv"),
        "stop,arrival,start,departure,wait,late,picked,load\n\
         Yard,15,15,15,0,0,,0\nMill,20,20,21,0,0,,0\nStore,25,25,35,0,6,,0\n"
    );
    let parts = [
        "late by 6.00",
        "at 15.00 to Store, done at 35.00",
        "distance 9\n",
        "Store (end)",
    ];
    assert_in_order(&run.stdout, &parts);
}

#[test]
fn geojson_has_the_route_and_its_stops_with_the_longitude_first() {
    let minutes = "minutes\n0,9,9,9,9\n9,0,9,9,9\n9,9,0,9,9\n9,9,9,0,9\n9,9,9,9,0\n";
    for (matrix, flags, last) in [
        ("", "", json!([0.0, 0.0])),
        (minutes, "--end anywhere", json!([0.3, 0.0])),
    ] {
        let folder = round([STOPS, ITEMS, matrix], flags, "[1,2,4] [2]");
        verify(&folder, "--geojson route.geojson").exits(0);
        let all: Json = serde_json::from_str(&folder.read("route.geojson")).unwrap();
        let (line, points) = all["features"].as_array().unwrap().split_first().unwrap();
        let places = Json::from_iter(
            points
                .iter()
                .map(|it| it["geometry"]["coordinates"].clone()),
        );
        assert_eq!(
            line["geometry"],
            json!({"type": "LineString", "coordinates": places})
        );
        assert_eq!(
            (&places[1], &places[points.len() - 1]),
            (&json!([0.1, 0.0]), &last)
        );
        let mill = ["name", "order", "start", "picked", "load", "address"]
            .map(|key| &points[1]["properties"][key]);
        assert_eq!(
            json!(mill),
            json!(["Mill", 1, "09:00:00", "rye", 10.0, "2 Lane"])
        );
    }
    let folder = Folder::with_instance();
    (folder.run("solve trip.ttp --time 600 --geojson route.geojson"))
        .is_refused(&["trip.ttp", "needs latitudes and longitudes"]);
    (folder.run("solve trip.ttp --time 600 --geojson trip.ttp")).is_refused(&["would overwrite"]);
}

/// A round that leaves a stop or an item behind for each of the three main reasons.
pub fn round_with_leftovers() -> Folder {
    let note = HOSTILE.replace('"', "\"\"");
    let stops = format!(
        "name,lat,lon,opens,closes,optional,prize,notes\nYard,0,0,8:00,16:00,,,\n\
         Mill,0,0.1,9:00,,no,,\"{note}\"\nDawn,0,0.3,,8:10,yes,500,\nFar,0,0.9,,,yes,2,\n\
         Quarry,0,0.15,,,yes,,\nStore,0,0.2,,,no,,\n"
    );
    let items =
        "item,stop,profit (€),weight (kg)\nrye,Mill,100,60\noats,Mill,70,50\nslate,Quarry,300,90\n";
    let flags = "--capacity 100 --load 5 --rent 30 --speed 60 --end Store --leave-by 10:00";
    round([&stops, items, ""], flags, "[1,2,6] [1]")
}

#[test]
fn the_summary_speaks_of_stops_load_and_cost_and_says_what_is_left() {
    let text = verify(&round_with_leftovers(), "").exits(0).stdout;
    // Two legs of 11.12 minutes cost 11.12 €.
    let parts = [
        "Yard ",
        "08:49",
        "Mill ",
        "09:00",
        "rye",
        "2 of 5 stops, all on time",
        "from Yard at 08:49 to Store, done at 09:11",
        "65 of 100 kg, with 5 kg from the start; 1 of 3 items",
        "88.88 €: a value of 100.00 €, less a cost of 11.12 €",
        "3 stops, and 1 item at visited stops, worth 872.00 €",
        "no room: Quarry and oats at Mill\n",
        "too late: Dawn\n",
        "not worth the time: Far\n",
    ];
    assert_in_order(&text, &parts);
}

#[test]
fn the_drivers_page_leads_with_the_timetable_and_has_no_words_of_the_model() {
    let folder = round_with_leftovers();
    let run = folder
        .run(&format!("{AS_GIVEN} --report page.html"))
        .exits(0);
    let page = folder.read("page.html");
    let parts = [
        "2 of 5 stops from Yard at 08:49 to Store",
        "must end by 16:00",
        "Timetable",
        "09:00",
        "1. ",
        "href=\"geo:0,0.1\">Mill",
        "65 kg",
        "rye (60 kg)",
        "&lt;img src=x",
        "Net",
        "88.88 €",
        "Left behind",
        "Dawn",
        "too late",
        "Quarry",
        "no room",
        "slate",
        "oats at Mill",
        "Far",
        "not worth the time",
        "<details><summary>Map and plots",
        "<svg",
    ];
    assert_in_order(&page, &parts);
    assert!(!page.contains("<img"));
    for text in [page, run.stdout, run.stderr].map(|text| text.to_lowercase()) {
        assert!(
            ["objective", "thief", "knapsack"]
                .iter()
                .all(|word| !text.contains(word)),
            "{text}"
        );
    }
}

#[test]
fn the_manuals_round_gives_what_the_manual_shows() {
    let page = std::fs::read_to_string(in_repository("docs/spreadsheets.md")).unwrap();
    let blocks = Vec::from_iter(page.split("```").skip(1).step_by(2));
    let is_example =
        |[commands, _]: &&[&str; 2]| commands.starts_with("sh\nskerry import instances/farms.csv");
    let examples = Vec::from_iter(blocks.array_windows().filter(is_example));
    assert_eq!(examples.len(), 2);
    let folder = Folder::new();
    folder.run("init").exits(0);
    for [commands, shown] in examples {
        let commands = (commands.replace("\\\n", ""))
            .replace("--time 1", "--islands 1 --evaluations 200000 --seed 1");
        let mut printed = String::new();
        for line in commands.lines().skip(1) {
            // Every second piece stands between quotation marks, and is one word.
            let pieces = line.split('"').enumerate();
            let words =
                pieces.flat_map(|(at, piece)| piece.split(move |c| c == ' ' && at % 2 == 0));
            let words = words.filter(|word| !word.is_empty()).skip(1);
            printed = Run::of(&mut folder.command(words)).exits(0).stdout;
        }
        assert!(
            printed.contains(shown.trim_start_matches("text\n")),
            "{printed}"
        );
    }
}

#[test]
fn the_page_of_an_instance_without_names_shows_every_addition() {
    let folder = Folder::new();
    let plain = instance_of(&[(0, 0), (30, 0), (0, 99), (30, 40)], &[], 10).replace("0.1", "1");
    let additions = "TIME_WINDOW_SECTION\n2 0 10\n2 50 60\nOPTIONAL_SECTION\n3 1\n";
    let headers = "END CITY: 4\nLATEST DEPARTURE: 99\nINITIAL LOAD: 4\n";
    folder.write("trip.ttp", format!("{headers}{plain}{additions}"));
    folder.write("trip.txt", "[1,2,4] []");
    let run = folder
        .run(&format!("{AS_GIVEN} --report page.html"))
        .exits(0);
    let parts = [
        "3 of 4 cities, from city 1 at 20.00 to city 4, done at 90.00",
        "time       70: ",
        "distance 70\n",
        "4 of 10, with 4 from the start",
    ];
    assert_in_order(&run.stdout, &parts);
    let parts = [
        "Distance</dt><dd>70<",
        "3 of 4",
        "Departure</dt><dd>20.00",
        "End</dt><dd>90.00",
        "Initial load</dt><dd>4<",
        "the diamond is the end",
        "Small rings are not visited",
        "<td>50.00</td><td>50.00</td><td>50.00</td><td>50.00</td><td>60.00</td><td>4</td>",
        "<td>90.00</td><td>90.00</td><td>90.00</td><td></td><td></td><td>4</td></tr></tbody>",
    ];
    assert_in_order(&folder.read("page.html"), &parts);
}

#[test]
fn geojson_is_cut_at_the_date_line_and_keeps_a_column_called_order() {
    let stops = "name,lat,lon,order\nWest,-16,179.5,A7\nEast,-18,-179.5,A8\n";
    let folder = round([stops, "", ""], "", "[1,2] []");
    verify(&folder, "--geojson route.geojson").exits(0);
    let all: Json = serde_json::from_str(&folder.read("route.geojson")).unwrap();
    let pieces = json!([
        [[179.5, -16.0], [180.0, -17.0]],
        [[-180.0, -17.0], [-179.5, -18.0], [-180.0, -17.0]],
        [[180.0, -17.0], [179.5, -16.0]],
    ]);
    assert_eq!(
        all["features"][0]["geometry"],
        json!({"type": "MultiLineString", "coordinates": pieces})
    );
    let east = &all["features"][2]["properties"];
    assert_eq!(
        (&east["order"], &east["order (sheet)"]),
        (&json!(1), &json!("A8"))
    );
}

#[test]
fn no_timetable_is_csv_under_a_workbooks_name() {
    let folder = round([STOPS, ITEMS, ""], "", "[1,2] []");
    verify(&folder, "--timetable day.ods").is_refused(&["end its name in .xlsx or .csv"]);
    assert!(!folder.path("day.ods").exists());
}

#[test]
fn the_drivers_page_names_the_tightest_stops_first() {
    let stops =
        "name,x,y,opens,closes\nYard,0,0,,\nA,1,0,,50\nB,2,0,,2.5\nC,3,0,,\nD,4,0,,9\nE,5,0,,99\n";
    let folder = round([stops, "", ""], "", "[1,2,3,4,5,6] []");
    verify(&folder, "--report page.html").exits(0);
    let page = folder.read("page.html");
    let parts = [
        "2. B</a>: 0.50 to spare before 2.50",
        "4. D</a>: 5 to",
        "1. A</a>: 49 to",
        "Timetable",
    ];
    assert_in_order(&page, &parts);
    assert_eq!(page.matches("to spare before").count(), 3);
}
