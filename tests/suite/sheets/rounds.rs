//! Sheets with optional stops and several windows, and the flags for a round's start and end.

use skerry::{End, Instance};

use super::import::{import, imported, imported_with_warnings};
use crate::support::{Folder, Run};

/// Five stops on the equator, 11.12 km apart.
pub const STOPS: &str = "name,lat,lon,hours,service,optional,prize (€),address\n\
    Yard,0,0,8:00-16:00,15,,,1 Quay\n\
    Mill,0,0.1,\"9:00-12:00, 13:00-15:00\",10,no,,2 Lane\n\
    \"Shop, north\",0,0.2,,5,yes,40,3 Road\n\
    Farm,0,0.3,10:00-14:00,20,yes,,\n\
    Store,0,0.4,12:00-15:30,30,yes,,5 Dock\n";
pub const ITEMS: &str = "item,stop,profit (€),weight (kg)\n\
    sacks,Yard,1,5\nrye,Mill,100,10\neggs,Farm,50,20\nmilk,Farm,30,40\n";

/// Home and three stops, with these cells under `headings`.
fn sheet(headings: &str, [home, a, b, c]: [&str; 4]) -> String {
    format!("name;x;y;{headings}\nYard;0;0;{home}\nA;1;0;{a}\nB;2;0;{b}\nC;3;0;{c}\n")
}

fn prizes(instance: &Instance) -> Vec<Option<f64>> {
    let prize = |city| instance.is_optional(city).then(|| instance.prize(city));
    (0..instance.cities() as u32).map(prize).collect()
}

fn names(instance: &Instance) -> Vec<String> {
    (0..instance.cities() as u32)
        .map(|it| instance.city_name(it))
        .collect()
}

fn windows(instance: &Instance, city: u32) -> Vec<[f64; 2]> {
    (instance
        .windows_of(city)
        .iter()
        .map(|it| [it.earliest, it.latest]))
    .collect()
}

#[test]
fn a_stop_is_optional_by_either_column_in_any_usual_spelling() {
    for (headings, rows) in [
        ("optional;prize", ["no;", "no;", "yes;7,5", "yes;"]),
        ("Optional?;Reward", ["yes;", ";0", "x;7.5", "X;-"]),
        ("is_optional;prize", [";", "0.0;", "1.0;7.5", "1.0;0"]),
        (
            "required;prize",
            ["TRUE;", "True;", "FALSE;7,50 €", "false;"],
        ),
        ("must;prize", [";", "x;", ";7.5", ";"]),
        (
            "must;prize",
            [";", "required;", "optional;7.5", "Optional;"],
        ),
        ("optional;must;prize", [";;", "no;yes;", "yes;;7.5", ";no;"]),
    ] {
        let (instance, warnings) = imported_with_warnings([&sheet(headings, rows), "", ""], "");
        assert_eq!(
            prizes(&instance),
            [None, None, Some(7.5), Some(0.0)],
            "{rows:?}"
        );
        assert_eq!(warnings, "");
    }
}

#[test]
fn a_stop_stays_required_with_a_note_where_no_prize_can_count() {
    for (headings, rows, last, warning) in [
        (
            "optional",
            ["", "no", "yes", "yes"],
            None,
            "every stop stays required",
        ),
        (
            "must;prize",
            [";", "yes;9", "yes;", "no;5"],
            Some(5.0),
            "`9` is not counted, since every trip visits",
        ),
    ] {
        let (instance, warnings) = imported_with_warnings([&sheet(headings, rows), "", ""], "");
        assert_eq!(prizes(&instance), [None, None, None, last]);
        assert!(warnings.contains(warning), "{warnings}");
    }
    let stops = sheet("optional", ["", "no", "no", "yes"]);
    let with_items = imported([&stops, "item,stop,profit,weight\ntea,C,5,1\n", ""]);
    assert_eq!(prizes(&with_items), [None, None, None, Some(0.0)]);
}

#[test]
fn a_stop_may_have_several_windows_in_columns_or_in_one_cell() {
    for (headings, home, stop) in [
        (
            "opens;closes;opens2;closes2",
            "7:00;18:00;;",
            "8:00;12:00;13:30;17:00",
        ),
        (
            "Opens (2);Closes (2);Opens;Closes",
            ";;7:00;18:00",
            "1:30 PM;5 pm;8:00;12:00",
        ),
        (
            "open_1;close_1;open_2;close_2",
            "7:00;18:00;-;-",
            "13:30;17:00;08:00;12:00",
        ),
        ("hours", "7:00-18:00", "08:00-12:00, 13:30-17:00"),
        ("hours", "7:00-18:00", "8-10 & 10-12 & 1:30-5 pm"),
        ("opens;closes", "7:00;18:00", "8:00-12:00 and 13:30-17:00;"),
        (
            "hours;opens2;closes2",
            "7:00-18:00;;",
            "8:00-12:00;13:30;17:00",
        ),
    ] {
        let stops = format!("name;lat;lon;{headings}\nYard;45;7;{home}\nMill;45;7,1;{stop}\n");
        let (instance, warnings) = imported_with_warnings([&stops, "", ""], "");
        assert_eq!(
            windows(&instance, 1),
            [[480.0, 720.0], [810.0, 1020.0]],
            "{stops}"
        );
        assert_eq!(warnings, "");
    }
    let night = "name;lat;lon;hours\nYard;45;7;21:00-5:00\nMill;45;7,1;22:00-23:00, 1:00-2:00\n";
    assert_eq!(
        windows(&imported([night, "", ""]), 1),
        [[1320.0, 1380.0], [1500.0, 1560.0]]
    );
    let rows = ["0-99;;", "2-4, 6,5-9;;", "2-4;6,5;9", ";6,5;9"];
    let instance = imported([&sheet("window;opens2;closes2", rows), "", ""]);
    let both = vec![[2.0, 4.0], [6.5, 9.0]];
    assert_eq!(
        [1, 2, 3].map(|it| windows(&instance, it)),
        [both.clone(), both, vec![[6.5, 9.0]]]
    );
}

#[test]
fn doubtful_choices_and_windows_are_refused_with_row_column_and_cause() {
    let folder = Folder::new();
    for (from, to, expected) in [
        (
            "10,no",
            "10,maybe",
            "row 3, column `optional`: `maybe` is neither yes nor no",
        ),
        (
            "yes,40",
            "yes,-40",
            "row 4, column `prize (€)`: `-40` must not be negative",
        ),
        ("yes,40", "yes,$40", "`$40` is not in `€`"),
        (
            "prize (€)",
            "prize ($)",
            "the prizes are in `$`, but the items' profits in `€`",
        ),
        (
            "13:00-15:00",
            "11:00-15:00",
            "row 3, column `hours`: two windows of this stop overlap",
        ),
        ("13:00-15:00", "1:00-3:00", "write the afternoon as 13:30"),
        (
            "8:00-16:00",
            "8:00-12:00 13:00-16:00",
            "gives home a second window",
        ),
    ] {
        import(&folder, [&STOPS.replace(from, to), ITEMS, ""], "")
            .is_refused(&["stops.csv", expected]);
    }
    for (stops, expected) in [
        (sheet("prize", ["", "", "5", "5"]), "--column prize=ignore"),
        (
            sheet("must;prize", [";", "yes;", ";", "no;5"]),
            "row 4, column `must`: the cell is empty",
        ),
        (
            sheet("done", ["", "last week", "", ""]),
            "--column done=ignore",
        ),
    ] {
        import(&folder, [&stops, "", ""], "").is_refused(&[expected]);
    }
    let both = sheet("optional;must", [";", "yes;yes", ";", ";"]);
    import(&folder, [&both, "", ""], "").is_refused(&["row 3, column `must`: `yes` contradicts"]);
    for (flags, expected) in [
        (
            "--end Stor",
            "--end `Stor` is an unknown stop; did you mean `Store`?",
        ),
        ("--done Mill,Barn", "--done `Barn` is an unknown stop"),
        (
            "--leave-by 7:30",
            "is before the earliest departure, at 08:00",
        ),
        ("--leave-by 10", "--leave-by `10` is not a time of day"),
        ("--leave-at 16:30", "is after home closes, at 16:00"),
        (
            "--load 80 --capacity 50",
            "--load 80 is more than --capacity 50",
        ),
        ("--from Mill --leave-at 9:10", "--load is missing"),
        ("--margin 10", "with its sign"),
        ("--margin=-5%", "--margin must be a share"),
        ("--speed 20,30", "--speed when full is above"),
        ("--load -1", "--load must not be negative"),
    ] {
        import(&folder, [STOPS, ITEMS, ""], flags).is_refused(&[expected]);
    }
}

#[test]
fn flags_set_the_end_the_departure_and_the_load() {
    let with = |flags| imported_with_warnings([STOPS, ITEMS, ""], flags).0;
    let instance = with("--end store --leave-by 9:30 --load 7");
    assert_eq!(
        (instance.end(), instance.is_optional(4)),
        (End::City(4), false)
    );
    assert_eq!(
        (instance.departure(), instance.latest_departure()),
        (480.0, 570.0)
    );
    assert_eq!((instance.initial_load(), instance.capacity()), (7.0, 82.0));
    assert_eq!(with("--end anywhere").end(), End::Anywhere);
    assert_eq!(with("--end Yard --from Yard --leave-by 8:00"), with(""));
    let night = "name,lat,lon,hours\nYard,45,7,21:00-5:00\nMill,45,7.1,\n";
    let (instance, _) = imported_with_warnings([night, "", ""], "--leave-at 0:30 --leave-by 1:00");
    assert_eq!(
        (instance.departure(), instance.latest_departure()),
        (1470.0, 1500.0)
    );
}

#[test]
fn the_rest_of_a_day_starts_at_any_stop_and_keeps_the_mornings_times() {
    let folder = Folder::new();
    let minutes =
        "minutes\n0,21,42,63,84\n20,0,22,44,66\n40,23,0,24,48\n60,46,25,0,26\n80,69,50,27,0\n";
    let vehicle = "--capacity 80 --speed 2,1";
    import(&folder, [STOPS, ITEMS, minutes], vehicle).exits(0);
    folder.write("all.txt", "[1,2,3,4,5] [1,2,3]");
    folder
        .run("verify trip.ttp all.txt --timetable all.csv")
        .exits(0);
    // The van leaves the mill at 09:10, with 15 kg.
    let flags = format!("{vehicle} --from Mill --leave-at 9:10 --load 15");
    import(&folder, [STOPS, ITEMS, minutes], &flags).exits(0);
    folder.write("rest.txt", "[1,2,3,4,5] [1]");
    folder
        .run("verify trip.ttp rest.txt --timetable rest.csv")
        .exits(0);
    let [all, rest] = ["all.csv", "rest.csv"].map(|name| folder.read(name));
    assert!(
        rest.contains("\nMill,09:10:00,09:10:00,09:10:00,0,0,,15,2 Lane\n"),
        "{rest}"
    );
    assert!(rest.lines().skip(2).eq(all.lines().skip(3)), "{all}{rest}");
}

#[test]
fn stops_that_are_done_are_left_out_with_their_items() {
    let with = |stops: &str, flags| imported_with_warnings([stops, ITEMS, ""], flags).0;
    let rest = with(STOPS, "--load 0 --from Farm --done mill --end anywhere");
    assert_eq!(names(&rest), ["Farm", "Shop, north", "Store"]);
    assert_eq!(
        (rest.items().len(), rest.prize(1), rest.deadline()),
        (0, 40.0, 960.0)
    );
    assert_eq!(rest.coordinates(2), Some(&[0.0, 0.4][..]));
    let ticked = STOPS
        .replace("address\n", "address,done\n")
        .replace("2 Lane", "2 Lane,x");
    assert_eq!(with(&ticked, "--load 0 --from Farm --end anywhere"), rest);

    // A stop that is both the start and the end keeps its window and its service for the end.
    let again = with(STOPS, "--load 0 --from Store --end Store --done Mill");
    assert_eq!(names(&again), ["Store", "Shop, north", "Farm", "Store"]);
    assert_eq!(
        (again.end(), again.service(0), again.service(3)),
        (End::City(3), 0.0, 30.0)
    );
    assert_eq!(windows(&again, 3), [[720.0, 930.0]]);
    assert_eq!(
        (again.item_name(1), again.items()[1].city),
        ("milk".into(), 2)
    );

    let folder = Folder::new();
    folder.write("stops.csv", STOPS);
    let line = "import stops.csv -o trip.ttp --done Mill,Farm --done".split(' ');
    Run::of(&mut folder.command(line.chain(["Shop, north"]))).exits(0);
    assert_eq!(
        names(&Instance::read(folder.path("trip.ttp")).unwrap()),
        ["Yard", "Store"]
    );
}

#[test]
fn a_margin_lengthens_every_leg_and_no_service() {
    let minutes = "minutes\n0,9,9,9,9\n9,0,9,9,9\n9,9,0,9,9\n9,9,9,0,9\n9,9,9,9,0\n";
    for matrix in ["", minutes] {
        let [plain, longer] = ["", "--margin 25%"].map(|flag| {
            let flags = format!("--speed 60,30 {flag}");
            let (instance, _) = imported_with_warnings([STOPS, ITEMS, matrix], &flags);
            let mut solution = skerry::Solution::empty_handed(&instance, vec![0, 1, 3]);
            solution.picked[1] = true;
            instance.trip(&solution)
        });
        assert!((longer.moving / plain.moving - 1.25).abs() < 1e-12);
        assert_eq!(longer.service, plain.service);
    }
}

#[test]
fn service_may_have_to_end_by_the_close() {
    let stops = STOPS.replace("9:00-12:00, ", "9:00-9:05, 10:00-12:00, ");
    let (instance, _) = imported_with_warnings([&stops, "", ""], "--finish-by-close");
    assert_eq!(windows(&instance, 1), [[600.0, 710.0], [780.0, 890.0]]);
    assert_eq!(
        (windows(&instance, 4), instance.deadline()),
        (vec![[720.0, 900.0]], 960.0)
    );
    let brief = STOPS.replace("10:00-14:00", "10:00-10:15");
    let (_, warnings) = imported_with_warnings([&brief, "", ""], "--finish-by-close");
    assert!(warnings.contains("no punctual tour visits"), "{warnings}");
    import(
        &Folder::new(),
        [&brief.replace("20,yes", "20,no"), "", ""],
        "--finish-by-close",
    )
    .is_refused(&["the service at `Farm` is longer than its window"]);
}
