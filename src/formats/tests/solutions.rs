use super::{JSON, SOLUTION, TOUR, TTP, edited, parse_solution as parse, sample};
use crate::formats::instance;
use crate::thief::{Flaw, Instance};

#[test]
fn every_form_gives_the_same_solution() {
    let instance = sample();
    for text in [
        JSON,
        &edited(JSON, "3,", "3.0,"),
        "[1, 2, 3, 4] [ 1 ]",
        "[1;2;\n3;4]\t\t\n\n[1]\t",
        "\"[1,2,3,4]\"\n\"[1]\"\n",
        "Best of 30 runs\n# seed 1 [old]\ntour: [1 2 3 4]\nitems: [1]\n",
        "[3,4,1,2]\n[1]",
        "[1,2,3,4,1]\n[1]",
        "[3,4,1,2,3]\n[1]",
        "1 2 3 4\n1 0\n",
        "0 1 2 3\n1 0\n",
        // Of a front, the best that fits: picking nothing earns less, and both are too heavy.
        "1 2 3 4\n0 0\n\n1 2 3 4\n1 0\n\n1 2 3 4\n1 1\n",
    ] {
        assert_eq!(parse(text, &instance), parse(SOLUTION, &instance), "{text}");
    }
}

#[test]
fn a_tour_file_keeps_its_direction_and_picks_nothing() {
    for (text, tour) in [
        (TOUR, [0, 1, 2, 3]),
        ("4\n2 0 3 \n1 \n", [0, 3, 1, 2]),
        ("4 4\n2 0 5\n0 3 5\n3 1 7\n1 2 4\n", [0, 3, 1, 2]),
        ("tour_section: 2 1\n4 3 2", [0, 3, 2, 1]),
        (&edited(TOUR, "-1", "-1\n-1"), [0, 1, 2, 3]),
    ] {
        let solution = parse(text, &sample()).unwrap();
        assert_eq!(
            (solution.tour, solution.picked),
            (tour.into(), vec![false; 2])
        );
    }
}

#[test]
fn an_overfull_knapsack_is_read_and_left_to_the_check() {
    let solution = parse("[1,2,3,4]\n[2,1]", &sample()).unwrap();
    assert_eq!(sample().check(&solution), Err(Flaw::Overfull(12.5, 10.0)));
}

#[test]
fn a_malformed_solution_is_refused_with_line_and_cause() {
    for (text, expected) in [
        ("[1,2,2,4]\n[]", "line 1: city 2 is visited twice"),
        ("[1,2,3,1]\n[]", "line 1: city 1 is visited twice"),
        ("[1,2,4]\n[]", "line 1: city 3 is never visited"),
        ("[]\n[]", "line 1: city 1 is never visited"),
        (
            "[0,1,2,3]\n[]",
            "line 1: city 0 does not exist: numbers start at 1",
        ),
        (
            "[1,2,3,4294967300]\n[]",
            "line 1: city 4294967300 does not exist",
        ),
        ("[1,2,3,4]\n[3]", "line 2: item 3 does not exist"),
        ("[1,2,3,4]\n[1,1]", "line 2: item 1 is picked twice"),
        ("[1,2,3,4]\n[-1]", "line 2: an item must be a whole number"),
        ("[1,2,3,4]\n[1.5]", "line 2: an item must be a whole number"),
        ("[1,2,3,4]\n", "line 1: the list of items is missing"),
        ("[1,2,3,4]\n[1,", "line 2: the last list is not closed"),
        ("[1,2,3,4]\n[]\n[2]", "line 3: there is a third list"),
        ("1 2 3 4\n[1]", "line 1: `1 2 3 4` is outside the brackets"),
        ("1 2 3 4\n", "line 1: the packing covers 0 of 2 items"),
        ("1 2 3 4\n1 2", "line 2: 2 is neither 0 nor 1"),
        (
            "4\n0 1 2",
            "line 1: a Concorde tour starts with its number of cities, here 4, but 3",
        ),
        (
            "4 4\n0 1 5\n2 3 5\n1 2 5\n3 0 5",
            "line 2: this edge ends at 1, but the next one",
        ),
        (
            "4 4\n0 1 5\n1 2",
            "line 3: a linkern edge is two cities and a length",
        ),
        (
            &edited(TOUR, "\n2\n", "\n3\n2\n"),
            "line 8: city 3 is visited twice",
        ),
        (
            &edited(TOUR, "EOF", "1 2 3 4 -1"),
            "line 10: `1` follows the end of the tour",
        ),
        (
            &edited(JSON, "items", "picked"),
            "line 3: this is no JSON result",
        ),
        (&edited(JSON, "4]", "5]"), "line 2: city 5 does not exist"),
    ] {
        let error = parse(text, &sample()).expect_err(expected).to_string();
        assert!(error.contains(expected), "{expected:?} is not in {error:?}");
    }
}

#[test]
fn without_items_a_tour_may_stand_alone() {
    let square = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let instance = Instance::builder().coordinates(square).build().unwrap();
    for text in [
        "[1,3,2,4]",
        "[0, 2, 1, 3, 0]\n",
        "{\"tour\": [1,3,2,4]}",
        "1\n3\n2\n4\n",
        "city\n0\n2\n1\n3\n",
        // The first city may look like Concorde's count, of all cities or of the other lines.
        "4\n1\n3\n2\n",
        "3\n2\n4\n1\n",
        "4\n0\n2\n1\n3\n",
    ] {
        assert_eq!(parse(text, &instance).unwrap().tour, [0, 2, 1, 3], "{text}");
    }
    let error = parse("1\n3\n2\n", &instance).unwrap_err().to_string();
    assert!(error.contains("city 4 is never visited"), "{error}");
}

#[test]
fn items_numbered_from_another_number_count_from_one_with_a_warning() {
    let numbered = |[first, second]: [u32; 2]| {
        let text = edited(TTP, "\n1\t100", &format!("\n{first}\t100"));
        instance::parse(&edited(&text, "\n2\t40", &format!("\n{second}\t40")))
    };
    for first in [0, 2] {
        let (instance, warnings) = numbered([first, first + 1]).unwrap();
        assert_eq!(instance, sample());
        let expected = format!("the items are numbered from {first}");
        assert!(warnings[0].to_string().contains(&expected), "{warnings:?}");
    }
    assert!(numbered([2, 7]).is_err());
}
