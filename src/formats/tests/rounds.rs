//! Optional stops, an end, a latest departure, several windows, an initial load, and Thief
//! Orienteering files.

use std::collections::BTreeSet;

use super::{ORIENTEERING, ROUND, TTP, edited, warnings};
use crate::engine::{Problem, Random};
use crate::formats::instance::{fingerprint, render};
use crate::formats::solution;
use crate::thief::testing::{random_instance, random_solution, with_additions, with_extensions};
use crate::thief::{End, Instance};

fn read(text: &str) -> Instance {
    Instance::parse(text).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

#[test]
fn the_stored_round_keeps_its_meaning() {
    let instance = read(ROUND);
    let trip = instance.trip(&super::parse_solution("[1,2,4]\n[1]", &instance).unwrap());
    // The legs take 30 / 4 and 50 / 2. Leaving at 120, the thief would wait for city 2 to open again
    // at 140. Leaving at 102.5, he comes just as its first window opens.
    assert_eq!((trip.departure, trip.time), (102.5, 7.5 + 5.0 + 25.0 + 2.0));
    assert_eq!((trip.profit, trip.weight), (90.0 + 25.0, 6.0));
    assert_eq!((trip.home.city, trip.home.arrival), (3, 142.0));
    assert_eq!(trip.score.objective, 115.0 - 2.0 * 39.5);
    assert_eq!(
        (render(&instance), warnings(ROUND)),
        (ROUND.into(), String::new())
    );
    assert_eq!(instance.first_solution().tour, [0, 3]);
}

#[test]
fn every_addition_counts_in_the_fingerprint() {
    let edits = [
        ("", ""),
        ("DEPARTURE:\t120", "DEPARTURE:\t121"),
        ("CITY:\t4", "CITY:\tANY"),
        ("CITY:\t4", "CITY:\t1"),
        ("LOAD:\t2", "LOAD:\t1"),
        ("2\t140", "2\t141"),
        ("2\t25", "2\t26"),
        ("\n3\t0\n", "\n"),
    ];
    let all = edits.map(|(from, to)| fingerprint(&read(&edited(ROUND, from, to))));
    assert_eq!(BTreeSet::from_iter(&all).len(), edits.len());
    // The same recipe, with Python's hashlib.
    let expected = "b4bfb650da398f9c86a59952de436283deeaadeca920a21e563b5c04674b9da3";
    assert_eq!(all[0], expected);
}

#[test]
fn additions_that_say_nothing_leave_an_instance_plain() {
    let idle = format!(
        "END CITY: 1\nLATEST DEPARTURE: 0\nINITIAL LOAD: 0\n{}OPTIONAL_SECTION\n",
        super::TTP
    );
    assert_eq!(read(&idle), super::sample());
}

#[test]
fn the_keywords_are_read_in_other_spellings_and_windows_in_any_order() {
    for (from, to) in [
        ("END CITY:\t4", "end_city 4"),
        ("LATEST DEPARTURE:", "Latest departure time ="),
        ("INITIAL LOAD:", "INITIAL_LOAD"),
        ("2\t110\t115\n2\t140\t160", "2\t140\t160\n2\t110\t115"),
    ] {
        assert_eq!(read(&edited(ROUND, from, to)), read(ROUND));
    }
    let open = read(&edited(ROUND, "END CITY:\t4", "END CITY any"));
    assert_eq!(open.end(), End::Anywhere);
}

#[test]
fn each_bad_use_of_a_keyword_is_refused_with_its_line() {
    let cases = [
        (
            "CITY:\t4",
            "CITY:\t5",
            "line 12: END CITY must be a city's number from 1 to 4",
        ),
        (
            "END CITY",
            "END",
            "line 12: END closes a file; END CITY sets",
        ),
        ("CITY:\t4", "CITY:\t0", "line 12: END CITY must be"),
        ("CITY:\t4", "CITY:\tdepot", "or ANY, but is `depot`"),
        ("CITY:\t4", "CITY:", "line 12: END CITY must be"),
        (
            "CITY:\t4",
            "CITY:\t3",
            "line 31: city 3 cannot be optional, as it is the END",
        ),
        ("\n3\t0\n", "\n1\t0\n", "line 31: city 1 cannot be optional"),
        ("\n3\t0\n", "\n2\t0\n", "line 31: city 2 is listed twice"),
        ("\n3\t0\n", "\n9\t0\n", "line 31: city 9 does not exist"),
        (
            "\n3\t0\n",
            "\n3\n",
            "line 31: expected 2 values (city, prize)",
        ),
        ("\n3\t0\n", "\n3\t-1\n", "line 31: the prize"),
        (
            "DEPARTURE:\t120",
            "DEPARTURE:\t99",
            "line 10: LATEST DEPARTURE 99 is before",
        ),
        (
            "DEPARTURE:\t120",
            "DEPARTURE:\tnoon",
            "line 10: LATEST DEPARTURE",
        ),
        ("LOAD:\t2", "LOAD:\t9", "line 13: INITIAL LOAD 9 is above"),
        ("LOAD:\t2", "LOAD:\t-1", "line 13: INITIAL LOAD"),
        (
            "2\t140",
            "2\t114",
            "line 25: the windows of city 2 overlap: 114 to 160 here",
        ),
        (
            "2\t140",
            "2\t170",
            "line 25: one of the several windows of city 2 closes",
        ),
        (
            "2\t110\t115\n2",
            "1\t110\t115\n1",
            "line 25: city 1 is listed twice",
        ),
        (
            "2\t110\t115\n2",
            "7\t110\t115\n7",
            "line 24: city 7 does not exist",
        ),
        (
            "RENTING RATIO:\t2",
            "MAX TIME: 200",
            "MAX TIME and RETURN DEADLINE both limit",
        ),
    ];
    for (from, to, expected) in cases {
        let error = Instance::parse(&edited(ROUND, from, to)).expect_err(expected);
        assert!(error.to_string().contains(expected), "{expected}: {error}");
    }
}

#[test]
fn only_a_last_window_is_out_of_reach_and_an_optional_one_blocks_no_tour() {
    assert_eq!(warnings(&edited(ROUND, "110\t115", "100\t101")), "");
    let early = warnings(&edited(
        ROUND,
        "110\t115\n2\t140\t160",
        "90\t95\n2\t100\t101",
    ));
    assert!(
        early.contains("no punctual tour visits that optional city"),
        "{early}"
    );
}

#[test]
fn an_orienteering_file_and_its_solutions_are_read_as_published() {
    let instance = read(ORIENTEERING);
    assert_eq!(warnings(ORIENTEERING), "");
    assert_eq!((instance.rent(), instance.deadline()), (0.0, 20.0));
    assert_eq!(instance.end(), End::City(3));
    assert_eq!(
        [0, 1, 2, 3].map(|city| instance.is_optional(city)),
        [false, true, true, false]
    );
    assert_eq!(read(&render(&instance)), instance);

    let parse = |text| super::parse_solution(text, &instance).unwrap();
    assert_eq!(parse("[3,2]\n[1]"), parse("[1,3,2,4]\n[1]"));
    assert_eq!(parse("[]\n[]").tour, [0, 3]);
    let trip = instance.trip(&parse("[2]\n[1]"));
    // 3 at full speed, then 5 at half of it.
    assert_eq!((trip.score.objective, trip.time), (50.0, 13.0));

    let with_rent = format!("RENTING RATIO: 1\n{ORIENTEERING}");
    assert!(read(&with_rent).is_plain());
    assert_eq!(read(&with_rent).deadline(), read(ORIENTEERING).deadline());
    for (header, expected) in [
        (
            "DEPARTURE TIME: 1",
            "may count from 0 or from the departure",
        ),
        ("END CITY: 2", "makes this a Thief Orienteering file"),
    ] {
        let error = Instance::parse(&format!("{header}\n{ORIENTEERING}")).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_near_miss_of_a_keyword_is_refused_wherever_it_stands() {
    for (line, meant) in [
        ("RETURN DEADLNE: 5", "RETURN DEADLINE"),
        ("retrun deadline 5", "RETURN DEADLINE"),
        ("RETURN DEADLINE (min) = 5", "RETURN DEADLINE"),
        ("DEPARTUR TIME: 5", "DEPARTURE TIME"),
        ("INITAL LOAD: 5", "INITIAL LOAD"),
        ("END CITTY: ANY", "END CITY"),
        ("MAX TIEM: 5", "MAX TIME"),
        ("SERVICE TIMES: 5", "SERVICE_TIME"),
    ] {
        for text in [
            format!("{line}\n{TTP}"),
            format!("{TTP}DISPLAY_DATA_SECTION\n{line}\n"),
        ] {
            let error = Instance::parse(&text).expect_err(line).to_string();
            assert!(error.contains(&format!("did you mean {meant}?")), "{error}");
        }
    }
    for remark in ["AUTHOR: A. N.", "DATE: 2031", "SEED: 5", "BEST KNOWN: 7"] {
        assert_eq!(read(&format!("{remark}\n{TTP}")), read(TTP));
    }
}

#[test]
fn a_solution_must_keep_the_required_cities_the_ends_and_its_items_cities() {
    let instance = read(ROUND);
    for (text, expected) in [
        ("[1,2]\n[]", "line 1: city 4 is never visited"),
        ("[2]\n[]", "line 1: city 1 is never visited"),
        ("[1,4,\n2]\n[]", "line 2: the tour does not end at city 4"),
        ("[2,\n1,4]\n[]", "line 1: the tour does not start at city 1"),
        ("[1,4,1]\n[]", "line 1: city 1 is visited twice"),
        (
            "[1,2,4]\n[1,\n2]",
            "line 3: item 2 is picked, but the tour skips its city, 3",
        ),
    ] {
        let error = super::parse_solution(text, &instance).unwrap_err();
        assert_eq!(error.to_string(), expected);
    }
    let round_trip = read(&edited(ROUND, "CITY:\t4", "CITY:\t1"));
    for text in ["[1,4]\n[]", "[1,4,1]\n[]", "[4,1]\n[]"] {
        assert_eq!(
            super::parse_solution(text, &round_trip).unwrap().tour,
            [0, 3]
        );
    }
}

#[test]
fn any_combination_reads_back_equal_and_has_valid_children_or_none() {
    let (mut random, mut children) = (Random::new(1), 0);
    for round in 0..400 {
        let parts = random_instance(&mut random, 1 + round % 9).parts().clone();
        // Reading it once clears the missing arcs on the diagonal.
        let extended = Instance::new(with_extensions(&mut random, parts));
        let parts = read(&render(&extended)).parts().clone();
        let instance = Instance::new(with_additions(&mut random, parts));
        assert_eq!(read(&render(&instance)), instance);
        assert_eq!(instance.check(&instance.first_solution()), Ok(()));
        let [one, other] = [(); 2].map(|()| random_solution(&mut random, &instance));
        assert_eq!(instance.check(&one), Ok(()));
        assert_eq!(
            super::parse_solution(&solution::render(&one), &instance).as_ref(),
            Ok(&one)
        );
        if let Some((child, _)) = instance.recombine(&one, &other, &mut random) {
            assert_eq!(instance.check(&child), Ok(()));
            children += 1;
        }
    }
    assert!(children > 50, "{children}");
}
