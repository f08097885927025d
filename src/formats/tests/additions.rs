//! Service times, the clock, distance kinds, missing arcs, names, and the forms of the TSPTW.

use super::{NAMED, SOLOMON, TSP, TSPTW, TTP, edited, warnings};
use crate::formats::instance::{fingerprint, former_fingerprint, render};
use crate::thief::{Instance, Metric, Solution, Trip};

fn read(text: &str) -> Instance {
    Instance::parse(text).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

/// The cities in the file's order, with every item.
fn in_order(text: &str) -> Trip {
    let instance = read(text);
    let mut solution = Solution::empty_handed(&instance, (0..instance.cities() as u32).collect());
    solution.picked.fill(true);
    instance.trip(&solution)
}

#[track_caller]
fn assert_refused(text: &str, expected: &str) {
    let error = Instance::parse(text).expect_err(expected).to_string();
    assert!(error.contains(expected), "{expected:?} is not in {error:?}");
}

fn tsp(kind: &str, points: &[&str]) -> String {
    let rows = (1..)
        .zip(points)
        .map(|(city, point)| format!("{city} {point}\n"));
    format!(
        "EDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{}",
        String::from_iter(rows)
    )
}

#[test]
fn a_stored_import_keeps_its_meaning_and_its_names() {
    let (instance, trip) = (read(NAMED), in_order(NAMED));
    // Wait until 510 and serve for 10; then 4 + 5 km at 0.25 take 36. The rent runs from 480.
    assert_eq!(
        (trip.home.arrival, trip.score.objective),
        (556.0, 100.0 - 0.5 * 76.0)
    );
    assert_eq!(instance.city_name(1), "Crêperie \"Nr. #1\", north");
    assert_eq!(
        (render(&instance), warnings(NAMED)),
        (NAMED.into(), String::new())
    );
}

#[test]
fn the_clock_and_service_count_in_the_fingerprint_and_labels_do_not() {
    let after = |from, to| fingerprint(&read(&edited(NAMED, from, to)));
    let before = fingerprint(&read(NAMED));
    for (from, to) in [("480", "481"), ("600", "601"), ("1\t2\n", "1\t3\n")] {
        assert_ne!(after(from, to), before);
    }
    for (from, to) in [("Yard", "Shed"), ("kg", "lb"), ("3\t3\t4", "3\t3\t5")] {
        assert_eq!(after(from, to), before);
    }
    let idle = format!("DEPARTURE TIME: 0\nRETURN DEADLINE: inf\n{TTP}SERVICE_TIME_SECTION\n2 0\n");
    assert_eq!(read(&idle), read(TTP));
}

#[test]
fn a_depots_window_binds_in_a_tsptw_and_nowhere_else() {
    // Leave at 1, reach city 2 at 2.5, and be home at 9.5.
    let trip = in_order(&edited(TSPTW, "0 100", "1 9"));
    assert_eq!((trip.score.objective, trip.score.violation), (-8.5, 0.5));
    let keywords = edited(TSP, "EOF", "TIME_WINDOW_SECTION\n1 0 5\n");
    assert_eq!(
        in_order(&keywords.replace(": TSP", ": TSPTW"))
            .score
            .violation,
        1.0
    );
    assert_eq!(
        in_order(&format!("RENTING RATIO: 1\n{keywords}"))
            .score
            .violation,
        0.0
    );
    assert_refused(
        &edited(TSPTW, "0 100", "9 1"),
        "line 5: the return deadline 1 is before",
    );
    assert_refused(
        &format!("RETURN DEADLINE: 6\n{keywords}"),
        "line 12: the depot's window contradicts",
    );
}

#[test]
fn a_tsptw_also_answers_to_its_fingerprint_without_the_depot() {
    let (bound, free) = (read(TSPTW), read(&edited(TSPTW, "0 100", "0 inf")));
    assert_ne!(fingerprint(&bound), fingerprint(&free));
    assert_eq!(former_fingerprint(&bound), Some(fingerprint(&free)));
    let by_header = read(&format!("RETURN DEADLINE: 100\n{TTP}"));
    assert_ne!(fingerprint(&by_header), fingerprint(&read(TTP)));
    assert_eq!(former_fingerprint(&by_header), None);
}

#[test]
fn one_service_time_for_all_spares_the_depot() {
    assert_eq!(
        in_order(&format!("SERVICE_TIME : 10\n{TSP}")).time,
        6.0 + 2.0 * 10.0
    );
    let negative = format!("{TTP}SERVICE_TIME_SECTION\n2 -1\n");
    assert_refused(&negative, "line 23: the service time must not be negative");
}

#[test]
fn solomons_columns_are_floored_and_then_shortened() {
    // The diagonal steps are 1.41, 2.83 and 4.24, and floor to 1, 2 and 4. But 1 + 2 is 3.
    let instance = read(SOLOMON);
    assert_eq!(
        [1, 2, 3].map(|to| instance.distance(0, to)),
        [1.0, 2.0, 3.0]
    );
    // Leave at 10; after service at city 3 it is 16; wait at city 4 until 20; home at 23.
    assert_eq!(in_order(SOLOMON).time, 13.0);
    assert!(warnings(SOLOMON).contains("rounded down"));
    let commented = edited(SOLOMON, "CUST NO.", "#NUM").replace("!! four 1.5 99", "");
    assert_eq!(read(&commented), instance);
    assert_refused(
        &edited(SOLOMON, "2 1 1 0", "2 1 1 7"),
        "line 6: the file asks for demands",
    );
    assert_refused(
        &edited(SOLOMON, "2 1 1 0 0 50 0\n", ""),
        "line 6: city 2 must come next",
    );
}

#[test]
fn every_distance_kind_is_read_and_written() {
    for metric in Metric::ALL {
        let points = [["10 20", "40 60.5"], ["10 20 5", "40 60.5 7"]][metric.dimensions() - 2];
        let instance = read(&tsp(&metric.keyword().to_lowercase(), &points));
        assert_eq!(instance.distances().metric(), Some(metric));
        assert_eq!(read(&render(&instance)), instance);
    }
    assert_refused(&tsp("EUC_3D", &["1 2"]), "line 3: expected 4 values");
    assert_refused(
        "NODE_COORD_SECTION\n1 2 3 4\nEDGE_WEIGHT_TYPE: ATT",
        "line 2: ATT needs 2",
    );
    assert_refused(
        &tsp("GREAT_CIRCLE", &["139.7 35.7"]),
        "line 3: GREAT_CIRCLE takes the latitude",
    );
}

#[test]
fn the_diagonal_may_hold_anything_and_an_arc_may_be_missing() {
    let matrix = |layout, rows: &str| edited(TSP, "1 2\n3", rows).replace("UPPER_ROW", layout);
    for cell in ["-1", "inf", "9999", "9223372036854775807", "nan", "-", "x"] {
        for (layout, rows) in [
            ("FULL_MATRIX", "? 1 2\n1 ? 3\n2 3 ?"),
            ("LOWER_DIAG_ROW", "? 1 ? 2 3 ?"),
            ("UPPER_DIAG_ROW", "? 1 2 ? 3 ?"),
        ] {
            assert_eq!(
                in_order(&matrix(layout, &rows.replace('?', cell))).time,
                6.0
            );
        }
    }
    for cell in ["inf", "1000000000001", "1e308"] {
        let trip = in_order(&matrix("FULL_MATRIX", &format!("0 1 2\n1 0 {cell}\n2 3 0")));
        assert!(trip.missing_arcs == [(1, 2)] && !trip.score.is_feasible());
    }
    let negative = matrix("FULL_MATRIX", "-1 1 2\n1 -1 -1\n2 3 -1");
    assert_refused(&negative, "line 9: a distance must not be negative");
}

#[test]
fn rounding_that_swallows_the_distances_gets_a_warning() {
    let warns = |kind, points: &[&str]| warnings(&tsp(kind, points)).contains("rounds distances");
    let (town, field) = (
        ["45.76 4.83", "45.77 4.85", "45.74 4.86"],
        ["0 0", "30.5 4", "7 41"],
    );
    for kind in ["EUC_2D", "CEIL_2D", "ATT", "MAN_2D"] {
        assert_eq!(
            [warns(kind, &town), warns(kind, &field)],
            [true, false],
            "{kind}"
        );
    }
    assert!(!warns("EXACT_2D", &town) && !warns("EUC_2D", &["1 1", "1 1"]));
    assert!(warns("GEO", &["45.001 4", "45.002 4"]) && !warns("GEO", &field));
}
