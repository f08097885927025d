//! Tables of distances and travel times: their units, their labels and their gaps.

use skerry::Instance;

use super::import::{import, imported, imported_with_warnings};
use crate::support::{Folder, in_repository};

/// About 1.1 km from A to B and from B to C.
const STOPS: &str = "id,name,lat,lon\n11,A,45,7\n12,B,45.01,7\n13,C,45.02,7\n";
const PLAIN: [f64; 9] = [0.0, 2.0, 3.0, 4.0, 0.0, 5.0, 6.0, 7.0, 0.0];
const SYMMETRIC: [f64; 9] = [0.0, 2.0, 3.0, 2.0, 0.0, 5.0, 3.0, 5.0, 0.0];

fn entries(instance: &Instance) -> [f64; 9] {
    std::array::from_fn(|at| instance.distance(at as u32 / 3, at as u32 % 3))
}

/// [`PLAIN`] as a square with this corner, or as pairs with this heading, with `cell` for each value.
fn tables(caption: &str, cell: impl Fn(f64) -> String) -> [String; 2] {
    let [_, ab, ac, ba, _, bc, ca, cb, _] = PLAIN.map(cell);
    [
        format!("{caption},A,B,C\nA,0,{ab},{ac}\nB,{ba},0,{bc}\nC,{ca},{cb},0\n"),
        format!("from,to,{caption}\nA,B,{ab}\nA,C,{ac}\nB,A,{ba}\nB,C,{bc}\nC,A,{ca}\nC,B,{cb}\n"),
    ]
}

fn times(factor: f64) -> impl Fn(f64) -> String {
    move |value| (value * factor).to_string()
}

#[test]
fn a_unit_of_length_is_converted_wherever_it_stands() {
    let mut all = Vec::new();
    for caption in [
        "distance (m)",
        "Distance in metres",
        "distanceMeters",
        "meters",
    ] {
        all.extend(tables(caption, times(1000.0)));
    }
    all.extend(tables("distance", |value| format!("{} m", value * 1000.0)));
    for title in ["Round with 30 minutes for lunch", "Roads,-,-"] {
        all.push(format!("{title}\n{}", tables("", times(1.0))[0]));
    }
    all.push(format!(
        "Road distances [m]\n{}",
        tables("", times(1000.0))[0]
    ));
    for table in all {
        let (instance, warnings) = imported_with_warnings([STOPS, "", &table], "");
        assert_eq!(
            (entries(&instance), instance.speed(0.0)),
            (PLAIN, 0.5),
            "{table}"
        );
        assert!(!warnings.contains("matrix.csv"), "{warnings}");
    }
    for (caption, flags) in [("distance_mi", ""), ("distance", "--distance-unit mi")] {
        for table in tables(caption, times(1.0)) {
            let (instance, _) = imported_with_warnings([STOPS, "", &table], flags);
            assert_eq!(instance.distance(0, 1), 3.218_688, "{table}");
        }
    }
}

#[test]
fn travel_times_are_minutes_under_either_flag() {
    let in_words = |value| format!("{value} mins");
    let all = [
        tables("minutes", times(1.0)),
        tables("duration (s)", times(60.0)),
        tables("Travel time", |value| format!("0:0{value}")),
        tables("duration (mm:ss)", |value| format!("{value}:00")),
        tables("duration", in_words),
    ];
    let folder = Folder::new();
    for table in all.as_flattened() {
        let instance = imported([STOPS, "", table]);
        assert_eq!(
            (entries(&instance), instance.speed(0.0)),
            (PLAIN, 1.0),
            "{table}"
        );
        folder.write("times.csv", table);
        import(&folder, [STOPS, "", ""], "--durations times.csv").exits(0);
        assert_eq!(Instance::read(folder.path("trip.ttp")).unwrap(), instance);
    }
    folder.write("times.csv", "0 120 180\n240 0 300\n360 420 0\n");
    import(&folder, [STOPS, "", ""], "--durations times.csv")
        .is_refused(&["km/h along straight lines", "--duration-unit"]);
    import(
        &folder,
        [STOPS, "", ""],
        "--durations times.csv --duration-unit s",
    )
    .exits(0);
    assert_eq!(
        entries(&Instance::read(folder.path("trip.ttp")).unwrap()),
        PLAIN
    );
}

#[test]
fn with_both_time_decides_load_slows_by_the_ratio_and_distance_is_reported() {
    let folder = Folder::new();
    let roads =
        "from,to,distance (km),duration (min),toll\nA,B,1.5,4,0\nB,C,1.5,6,0\nA,C,2.5,10,1\n";
    let items = "item,stop,profit,weight\nrye,B,100,10\n";
    let stops = "name,opens\nA,8:00\nB,\nC,\n";
    let run = import(&folder, [stops, items, roads], "--speed 50,25 --rent 60").exits(0);
    assert!(
        run.stderr
            .contains("matrix.csv: row 1: these columns are not used: `toll`"),
        "{run:#?}"
    );
    assert!(run.stdout.contains("50% of that when full"), "{run:#?}");
    let stored = in_repository("tests/stored/durations.ttp");
    assert_eq!(
        Instance::read(folder.path("trip.ttp")),
        Instance::read(stored)
    );
    folder.write("trip.txt", "[1,2,3] [1]");
    let verdict = folder.run("verify trip.ttp trip.txt --json").json();
    // 4 minutes empty, then twice 6 and twice 10 when full.
    assert_eq!(
        (
            verdict["travel_time"].as_f64(),
            verdict["objective"].as_f64()
        ),
        (Some(36.0), Some(64.0))
    );
    assert!(
        folder
            .run("verify trip.ttp trip.txt")
            .stdout
            .contains("distance 5.50 km")
    );

    import(
        &folder,
        [STOPS, items, &tables("minutes", times(1.0))[0]],
        "",
    )
    .exits(0);
    assert!(
        !folder
            .run("verify trip.ttp trip.txt")
            .exits(0)
            .stdout
            .contains("distance")
    );
}

#[test]
fn stops_in_the_users_own_units_convert_a_table_only_to_a_unit_that_they_name() {
    let [seconds, _] = tables("seconds", times(60.0));
    let (instance, warnings) =
        imported_with_warnings(["name,closes\nA,\nB,900\nC,\n", "", &seconds], "");
    assert_eq!(instance.distance(0, 1), 120.0);
    assert!(warnings.contains("all times stay in s"), "{warnings}");
    let instance = imported(["name,closes (min)\nA,\nB,15\nC,\n", "", &seconds]);
    assert_eq!(entries(&instance), PLAIN);
    let [miles, _] = tables("miles", times(1.0));
    assert_eq!(entries(&imported(["name\nA\nB\nC\n", "", &miles])), PLAIN);
}

#[test]
fn a_table_may_use_ids_or_positions_and_hold_other_places() {
    for table in [
        ",0,1,2\n0,0.0,2.0,3.0\n1,4.0,0.0,5.0\n2,6.0,7.0,0.0\n",
        "0,1,2\n0,2,3\n4,0,5\n6,7,0\n",
        "0,0,2,3\n1,4,0,5\n2,6,7,0\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,2,3\n\"2\",4,0,5\n\"3\",6,7,0\n",
        "ID,14,13,12,11\n14,0,11,12,13\n13,11,0,7,6\n12,12,5,0,4\n11,13,3,2,0\n",
        "id,11,12,13\n11,0,2,3\n12,4,0,5\n13,6,7,0\nSum,10,9,8\n",
        "Z,A,B,C\n0,9,9,9\n9,0,2,3\n9,4,0,5\n9,6,7,0\n",
        "InputID,TargetID,Distance\n11,12,2\n11,13,3\n12,11,4\n12,13,5\n13,11,6\n13,12,7\n11,14,9\n",
        "level_0,level_1,0\n0,1,2\n0,2,3\n1,0,4\n1,2,5\n2,0,6\n2,1,7\n",
    ] {
        assert_eq!(entries(&imported([STOPS, "", table])), PLAIN, "{table}");
    }
    let stops = STOPS.replace(",C,", ",Creamery,");
    let misspelt = "from,to,km\nA,B,2\nA,Creamery,3\nB,Creamery,5\nCremery,A,6\n";
    import(&Folder::new(), [&stops, "", misspelt], "").is_refused(&["no row below leads from"]);
}

#[test]
fn padding_is_no_leg_and_null_is_no_road() {
    for table in [
        "0,2,3\n0,0,5\n0,0,0\n",
        ",B,A,C\nB,0,0,0\nA,2,0,0\nC,5,3,0\n",
        ",A,B,C\nA,NaN,2,3\nB,NaN,NaN,5\nC,NaN,NaN,NaN\n",
    ] {
        assert_eq!(entries(&imported([STOPS, "", table])), SYMMETRIC, "{table}");
    }
    let with_gap = |gap: &'static str| {
        tables("km", move |it| {
            if it == 5.0 {
                gap.into()
            } else {
                it.to_string()
            }
        })
    };
    for table in ["null", "NaN", "None"].map(with_gap).as_flattened() {
        let instance = imported([STOPS, "", table]);
        assert!(!instance.has_arc(1, 2) && instance.has_arc(2, 1), "{table}");
    }
    import(&Folder::new(), [STOPS, "", &with_gap("0")[0]], "")
        .is_refused(&["the leg from `B` to `C` is 0"]);
    for open_route in ["0,2,3\n0,0,5\n0,7,0\n", "0,0,0\n4,0,5\n6,7,0\n"] {
        let (instance, notes) = imported_with_warnings([STOPS, "", open_route], "");
        assert_eq!(
            (instance.distance(0, 1) * instance.distance(1, 0), &*notes),
            (0.0, "")
        );
    }
}

#[test]
fn figures_that_could_mean_two_things_are_refused() {
    let [clock, numbers] = ["name,opens\nA,8:00\nB,\nC,\n", "name,opens\nA,8\nB,\nC,\n"];
    let [bare, _] = tables("", times(1.0));
    let folder = Folder::new();
    for (stops, table, expected) in [
        (
            STOPS,
            &*tables("distance", times(1000.0))[1],
            "--distance-unit",
        ),
        (clock, &bare, "no latitudes and longitudes show"),
        (clock, &tables("duration", times(1.0))[1], "--duration-unit"),
        (
            clock,
            "m,A,B,C\nA,0,900,1.375\nB,900,0,800\nC,1.375,800,0\n",
            "`1.375` is ambiguous",
        ),
        (
            STOPS,
            "from,to,km\nA,B,2\nB,A,4\nB,C,5\nC,B,7\nA,C,3\n",
            "no row below leads from `C` to `A`",
        ),
        (
            STOPS,
            "x,y,z\n0,2,3\n4,0,5\n6,7,0\n",
            "row 1 looks like a header",
        ),
        (
            "id\n2\n3\n1\n",
            ",0,1,2\n0,0,2,3\n1,4,0,5\n2,6,7,0\n",
            "may be a stop's id or its position",
        ),
        (
            STOPS,
            "a_id,b_id,km\nA,B,2\nA,C,3\nB,C,5\n",
            "--column a_id=from --column b_id=to",
        ),
        (
            STOPS,
            "from,to,km,duraton\nA,B,2,5\n",
            "--column duraton=duration",
        ),
        (
            STOPS,
            "from,to,km,duration\nA,B,2,long\nA,C,3,long\nB,C,5,long\n",
            "`long` is neither",
        ),
    ] {
        import(&folder, [stops, "", table], "").is_refused(&[expected]);
    }
    assert_eq!(entries(&imported([numbers, "", &bare])), PLAIN);
    let pairs = "a_id,b_id,km\nA,B,2\nA,C,3\nB,C,5\n";
    let (instance, _) =
        imported_with_warnings([STOPS, "", pairs], "--column a_id=from --column b_id=to");
    assert_eq!(entries(&instance), SYMMETRIC);
}

#[test]
fn a_table_that_contradicts_its_flag_or_fits_no_stops_is_refused() {
    let folder = Folder::new();
    let [kilometres, _] = tables("km", times(1.0));
    for (table, flags, expected) in [
        (
            &*kilometres,
            "--durations matrix.csv",
            "these are distances; give them with --matrix",
        ),
        (
            &kilometres,
            "--distance-unit mi",
            "the heading says `km`, but --distance-unit says `mi`",
        ),
        (
            &kilometres,
            "--duration-unit s",
            "--duration-unit is for a table of travel times",
        ),
        (
            "0,0:02,0:03\n0:02,0,0:05\n0:03,0:05,0\n",
            "",
            "is a duration, but the table is given as one of distances",
        ),
        (
            ",0,1,2,3\n0,0,1,1,1\n1,1,0,1,1\n2,1,1,0,1\n3,1,1,1,0\n",
            "",
            "needs the stops' names or ids",
        ),
        (
            "from,to,fare\nA,B,1\n",
            "",
            "no column `distance` or `duration`",
        ),
    ] {
        import(&folder, [STOPS, "", table], flags).is_refused(&[expected]);
    }
}
