//! Instance files that must be refused, with the line and the cause.

use super::{JSON, SOLUTION, TOUR, TSP, TSPTW, TTP, edited};
use crate::formats::instance::parse;
use crate::formats::text::decode;
use crate::thief::{Instance, Solution};

#[track_caller]
fn assert_refused(text: &str, cases: &[(&str, &str, &str)]) {
    for (from, to, expected) in cases {
        let result = Instance::parse(&edited(text, from, to));
        let error = result.expect_err(expected).to_string();
        assert!(error.contains(expected), "{expected:?} is not in {error:?}");
    }
}

#[test]
fn counts_and_row_numbers_must_agree() {
    assert_refused(
        TTP,
        &[
            (
                "ION:\t4",
                "ION:\t5",
                "line 14: NODE_COORD_SECTION has 4 rows, but DIMENSION on line 3 is 5",
            ),
            (
                "ITEMS:\t2",
                "ITEMS:\t1",
                "line 17: ITEMS SECTION has 2 rows",
            ),
            ("2\t3\t0\n", "", "city 2 is missing"),
            (
                "3\t3\t4",
                "2\t3\t4",
                "line 13: city 2 is listed twice, first on line 12",
            ),
            ("3\t3\t4", "7\t3\t4", "line 13: city 7 does not exist"),
            (
                "1\t0\t0",
                "0\t0\t0",
                "line 11: city 0 does not exist: numbers start at 1",
            ),
            ("2\t40", "1\t40", "line 17: item 1 is listed twice"),
            ("2.5\t4", "2.5\t5", "line 17: city 5 does not exist"),
            (
                "3\t0\t110",
                "2\t0\t110",
                "line 20: the windows of city 2 overlap",
            ),
            ("3\t0\t110", "9\t0\t110", "line 20: city 9 does not exist"),
            ("3\t0\t110", "3\t0\t110\t5", "line 20: expected 3 values"),
            ("3\t0\t110", "3\t\t110", "line 20: expected 3 values"),
            (
                "MAX SPEED",
                "DIMENSION: 5\nMAX SPEED",
                "line 7: DIMENSION is `5` here but `4` on line 3",
            ),
        ],
    );
    assert_refused(
        TSP,
        &[(
            "3\nEOF",
            "EOF",
            "line 8: the matrix of 3 cities needs 3 distances but has 2",
        )],
    );
    assert_refused(
        TSPTW,
        &[
            (
                "0 50\n",
                "",
                "line 6: a TSPTW file of 3 cities has 9 distances and 3 windows",
            ),
            (
                "0 50\n",
                "0 50\n10\n",
                "line 8: a TSPTW file of 3 cities ends after 3 windows",
            ),
        ],
    );
}

#[test]
fn impossible_values_are_refused() {
    assert_refused(
        TTP,
        &[
            ("-0.5", "NaN", "line 14: x is not a number"),
            ("110", "nan", "line 20: the latest time is not a number"),
            ("2.5", "-2.5", "line 17: the weight must not be negative"),
            ("1.5", "-1", "line 8: RENTING RATIO must not be negative"),
            (
                "SPEED:\t0.5",
                "SPEED:\t0",
                "line 6: MIN SPEED must be above 0",
            ),
            (
                "SPEED:\t0.5",
                "SPEED:\t2",
                "line 6: MIN SPEED 2 is above MAX SPEED 1",
            ),
            ("RENTING RATIO:\t1.5\n", "", "RENTING RATIO is missing"),
            (
                "EDGE_WEIGHT_TYPE:\tCEIL_2D\n",
                "",
                "EDGE_WEIGHT_TYPE is missing",
            ),
            (
                "CEIL_2D",
                "XRAY1",
                "line 9: EDGE_WEIGHT_TYPE `XRAY1` is not supported",
            ),
        ],
    );
}

#[test]
fn ambiguous_numbers_and_columns_are_refused() {
    assert_refused(
        TTP,
        &[
            (
                "SACK:\t10",
                "SACK:\t25,936",
                "line 5: `25,936` is ambiguous",
            ),
            (
                "SACK:\t10",
                "SACK:\t1,025,936",
                "line 5: CAPACITY OF KNAPSACK must be one number",
            ),
            (
                "SACK:\t10",
                "SACK:\t25 936",
                "line 5: CAPACITY OF KNAPSACK must be one number",
            ),
            ("3\t3\t4", "3 ,3 ,4", "line 13: x is ambiguous"),
            (
                "PROFIT, WEIGHT",
                "WEIGHT, PROFIT",
                "line 15: the column PROFIT must come before WEIGHT",
            ),
        ],
    );
    assert_refused(
        &TTP.replace('.', ","),
        &[("100", "1.000", "line 16: `1.000` is ambiguous")],
    );
}

#[test]
fn no_constraint_is_dropped() {
    assert_refused(
        TSP,
        &[
            (": TSP", ": CVRP", "line 3: the problem type `CVRP`"),
            (
                "EOF",
                "FIXED_EDGES_SECTION\n1 2\n-1",
                "line 10: the file asks for fixed edges",
            ),
            (
                "EOF",
                "DISTANCE: 10",
                "line 10: the file asks for a limit on the tour's length",
            ),
            (
                "EOF",
                "VEHICLES: 2",
                "line 10: the file asks for several vehicles",
            ),
            ("EOF", "DEPOT_SECTION\n2\n-1", "line 11: the depot is `2`"),
            (
                "EOF",
                "DRAFT_LIMIT_SECTION\n1 5",
                "line 10: the section `DRAFT_LIMIT_SECTION` is unknown",
            ),
            (
                "EOF",
                "EOF\n2 0 5",
                "line 11: the row `2 0 5` is in no section",
            ),
            ("EXPLICIT", "EUC_2D", "would ignore the EDGE_WEIGHT_SECTION"),
        ],
    );
    assert_refused(
        TTP,
        &[(
            "LATEST):\n2",
            "LATEST): 2",
            "line 18: rows must start on the line after",
        )],
    );
    assert!(Instance::parse(&edited(TSP, "EOF", "VEHICLES: 1\nDEPOT_SECTION\n1\n-1")).is_ok());
}

#[test]
fn other_kinds_of_file_are_named() {
    for (bytes, expected) in [
        (TOUR.as_bytes(), "this is a tour"),
        (SOLUTION.as_bytes(), "looks like a solution"),
        (JSON.as_bytes(), "looks like a solution"),
        (b" \n", "the file is empty"),
        (b"\x1f\x8b\x08\0", "compressed"),
        (b"PK\x03\x04", "workbook"),
        (b"DIMENSION: 4\n\0\0\0\0", "line 2: a zero byte"),
    ] {
        let error = decode(bytes.into())
            .and_then(|text| Instance::parse(&text))
            .unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_file_cut_anywhere_before_its_windows_is_refused() {
    let end = TTP.find("4\nTIME").unwrap();
    for cut in (0..=end).filter(|&cut| TTP.is_char_boundary(cut)) {
        assert!(parse(&TTP[..cut]).is_err(), "{}", &TTP[..cut]);
    }
}

#[test]
fn sizes_and_magnitudes_have_limits() {
    assert_refused(
        TTP,
        &[
            (
                "ION:\t4",
                "ION:\t1000001",
                "line 3: too many cities: the limit is 1000000",
            ),
            (
                "ITEMS:\t2",
                "ITEMS:\t99999999999999999999999",
                "line 4: too many items",
            ),
            ("-0.5", "-2e12", "line 14: x is beyond the limit of 1e12"),
            (
                "100",
                "inf",
                "line 16: the profit is beyond the limit of 1e15",
            ),
            (
                "SACK:\t10",
                "SACK:\t1e-320",
                "line 5: CAPACITY OF KNAPSACK is under the limit of 1e-9",
            ),
            (
                "4\t1\t",
                "4\tinf\t",
                "line 21: the earliest time is beyond the limit",
            ),
            (
                "inf",
                "-inf",
                "line 21: the latest time is beyond the limit",
            ),
        ],
    );
    assert_refused(
        TSP,
        &[(": 3", ": 5001", "line 4: too many cities in a matrix")],
    );
    assert_refused(
        TSPTW,
        &[(
            "3\n0 1.5",
            "5001\n0 1.5",
            "line 1: too many cities in a matrix",
        )],
    );
}

#[test]
fn a_score_at_the_limits_is_finite() {
    let extremes = [
        ("D:\t0.5", "D:\t1e-9"),
        ("-0.5", "-1e12"),
        ("1.5", "1e15"),
        ("SACK:\t10", "SACK:\t1e-9"),
    ];
    let text = extremes
        .iter()
        .fold(TTP.into(), |text: String, (from, to)| {
            edited(&text, from, to)
        });
    let solution = Solution {
        tour: vec![0, 1, 2, 3],
        picked: vec![true; 2],
    };
    // Two legs of 10¹² at a speed of 10⁻⁹, for a rent of 10¹⁵.
    let objective = Instance::parse(&text)
        .unwrap()
        .trip(&solution)
        .score
        .objective;
    assert!((objective / -2e36 - 1.0).abs() < 1e-6);
}
