//! The two forms of the orienteering problem.

use super::{edited, warnings};
use crate::thief::{Instance, Solution};

pub(super) const WITH_WINDOWS: &str = "4 1 2 1\n0 200\n0 0 0 0 0 0 0 0 30\n\
    1 1.00 1.00 5 10 1 1 1 4 9\n2 2 3 2 7 1 2 1 2 0 12\n";
pub(super) const OPLIB: &str = "NAME : three\nTYPE : OP\nDIMENSION : 3\nCOST_LIMIT : 70\n\
    EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 30 0\n3 30 40\n\
    NODE_SCORE_SECTION\n1 4\n2 10\n3 20\nDEPOT_SECTION\n1\n-1\nEOF\n";

/// The objective and the lateness of a tour.
fn score(text: &str, tour: &[u32]) -> [f64; 2] {
    let instance = Instance::parse(text).unwrap();
    assert_eq!(Instance::parse(&instance.to_text()).as_ref(), Ok(&instance));
    let score = instance
        .trip(&Solution::empty_handed(&instance, tour.into()))
        .score;
    [score.objective, (score.violation * 1e6).round() / 1e6]
}

#[test]
fn with_windows_the_scores_add_up_and_distances_are_rounded_down() {
    // The first customer is served from 4 to 9, and the second is 2.2 away.
    assert_eq!(score(WITH_WINDOWS, &[0, 1, 2]), [17.0, 0.0]);
    assert_eq!(
        score(&edited(WITH_WINDOWS, "0 30", "0 16"), &[0, 1, 2]),
        [17.0, 0.8]
    );
    assert_eq!(score(WITH_WINDOWS, &[0, 2]), [7.0, 0.0]);
    assert_eq!(warnings(WITH_WINDOWS), "");
    let first_leg = |text: &str| Instance::parse(text).unwrap().distance(0, 1);
    assert_eq!(first_leg(WITH_WINDOWS), 1.4);
    assert_eq!(first_leg(&edited(WITH_WINDOWS, "2 2 3", "2 2.5 3")), 1.41);
}

#[test]
fn oplib_limits_the_length_and_names_the_depots_score() {
    assert_eq!(score(OPLIB, &[0, 1]), [10.0, 0.0]);
    assert_eq!(score(OPLIB, &[0, 1, 2]), [30.0, 50.0]);
    assert!(
        warnings(OPLIB).starts_with("line 11: the depot's score is not in the objective; add 4")
    );
}

#[test]
fn a_cut_or_damaged_file_is_refused() {
    for (text, from, to, expected) in [
        (
            WITH_WINDOWS,
            "4 1 2",
            "4 1 3",
            "3 customers and a depot, but 3 rows",
        ),
        (
            WITH_WINDOWS,
            " 0 12\n",
            " 0",
            "line 5: expected a number, x, y",
        ),
        (
            WITH_WINDOWS,
            "2 2 3",
            "3 2 3",
            "line 5: customer 2 must come next",
        ),
        (OPLIB, "3 20\n", "", "only 2 of 3 cities have a score"),
        (OPLIB, "COST_LIMIT : 70\n", "", "COST_LIMIT is missing"),
        (
            OPLIB,
            "NODE_SCORE_SECTION\n1 4\n2 10\n3 20\n",
            "",
            "no NODE_SCORE_SECTION",
        ),
    ] {
        let error = Instance::parse(&edited(text, from, to)).expect_err(expected);
        assert!(error.to_string().contains(expected), "{error}");
    }
}
