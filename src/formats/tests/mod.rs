mod additions;
pub(crate) mod fuzz;
mod orienteering;
mod refusals;
mod rounds;
mod solutions;
mod spellings;

use super::instance::{fingerprint, parse, render};
use crate::Error;
use crate::engine::Random;
use crate::thief::testing::{random_instance, random_solution};
use crate::thief::{Instance, Solution};

/// Headers on lines 1 to 9, cities on 11 to 14, items on 16 and 17, windows on 19 to 21.
const TTP: &str = include_str!("../../../tests/stored/instance.ttp");
const SOLUTION: &str = include_str!("../../../tests/stored/solution.txt");
const TSP: &str = "NAME : three\nCOMMENT : a 3-city problem\nTYPE : TSP\nDIMENSION : 3\n\
    EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3\nEOF\n";
const TSPTW: &str = "3\n0 1.5 9\n4 0 2\n5 6 0\n0 100\n2 3\n0 50\n# Sum of service times: 0\n";
const SOLOMON: &str = "!! four 1.5 99\n\nCUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME\n\n\
    1 0 0 0 10 90 0\n2 1 1 0 0 50 0\n3 2 2 0 0 50 4\n4 3.00 3.00 0.00 20.00 50.00 0.00\n999 0 0 0 0 0 0\n";
/// With everything that an import writes.
const NAMED: &str = include_str!("../../../tests/stored/named.ttp");
/// With optional stops, an end, a latest departure, several windows and an initial load.
const ROUND: &str = include_str!("../../../tests/stored/round.ttp");
const ORIENTEERING: &str = include_str!("../../../tests/stored/orienteering.thop");
const TOUR: &str = "NAME : t\nTYPE : TOUR\nDIMENSION : 4\nTOUR_SECTION\n3\n4\n1\n2\n-1\nEOF\n";
const JSON: &str = "{\"objective\": 1.5,\n \"tour\": [1, 2, 3, 4],\n \"items\": [1]}\n";

fn parse_solution(text: &str, instance: &Instance) -> Result<Solution, Error> {
    super::solution::parse_all(text, instance).map(|(best, _)| best)
}

fn sample() -> Instance {
    Instance::parse(TTP).unwrap()
}

#[track_caller]
pub(crate) fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "no {from:?} to replace");
    text.replace(from, to)
}

fn warnings(text: &str) -> String {
    let (_, warnings) = parse(text).unwrap();
    warnings
        .iter()
        .map(|warning| format!("{warning}\n"))
        .collect()
}

#[test]
fn the_stored_instance_and_solution_keep_their_meaning() {
    let instance = sample();
    let trip = instance.trip(&parse_solution(SOLUTION, &instance).unwrap());
    // Leave city 2 at 5, fully loaded: legs of 4, ⌈3.5⌉ and ⌈4.03⌉ at half speed take 26.
    assert_eq!(trip.score.objective, 100.0 - 1.5 * 31.0);
    assert_eq!(
        (render(&instance), warnings(TTP)),
        (TTP.into(), String::new())
    );
}

#[test]
fn the_fingerprint_is_fixed_and_follows_the_values_alone() {
    // The SHA-256 of `CEIL_2D` and the 28 values as little-endian doubles, from Python's hashlib.
    let expected = "b1d4a0a16de392c7942203911beef9044106c45f1d500a1e3a89f4e98b5effa3";
    let after = |from, to| fingerprint(&Instance::parse(&edited(TTP, from, to)).unwrap());
    assert_eq!(
        [after("café", "other"), after("1\t0\t0", "1 -0 0.0")],
        [expected; 2]
    );
    for (from, to) in [
        ("CEIL", "EUC"),
        ("1.5", "2"),
        ("9.25", "9"),
        ("2.5\t4", "2.5\t3"),
    ] {
        assert_ne!(after(from, to), expected);
    }
}

#[test]
fn what_is_written_reads_back_equal() {
    let mut random = Random::new(1);
    for round in 0..200 {
        let instance = random_instance(&mut random, 1 + round % 12);
        assert_eq!(Instance::parse(&render(&instance)).as_ref(), Ok(&instance));
        let written = random_solution(&mut random, &instance);
        assert_eq!(
            parse_solution(&super::solution::render(&written), &instance),
            Ok(written)
        );
    }
}
