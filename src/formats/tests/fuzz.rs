//! A seeded mutation fuzzer. `SKERRY_FUZZ_ROUNDS=10000000 cargo test fuzz` runs it for longer.

use super::{JSON, NAMED, ORIENTEERING, ROUND, SOLOMON, SOLUTION, TOUR, TSP, TSPTW, TTP, sample};
use crate::Error;
use crate::engine::Random;
use crate::formats::instance;
use crate::formats::text::decode;
use crate::thief::{Flaw, Instance, Solution};

/// Pieces to splice in, between bars.
pub(crate) const PIECES: &str = "\n|\r|\t| |,|;|\"|.|:|=|#|-|[|]|{|}|0|1|2|-1|-0|0,5|1,000|1.000|1e-9|1e12|1e15|\
    1e308|1e-320|inf|nan|4294967297|18446744073709551616|é|−|\u{a0}|\u{feff}|\u{200b}|\u{85}|\u{1a}|\
    \u{1b}|\0|\nEOF\n|EXPLICIT|EUC_2D|GEO|MAN_3D|FULL_MATRIX|LOWER_DIAG_ROW|\nTOUR_SECTION\n|\nDEPOT_SECTION\n";

pub(crate) fn mutate(bytes: &mut Vec<u8>, donor: &str, pieces: &[&str], random: &mut Random) {
    let at = random.below(bytes.len() + 1);
    let until =
        |stop: fn(&u8) -> bool| at + bytes[at..].iter().take_while(|byte| !stop(byte)).count();
    let (word_end, line_end) = (until(u8::is_ascii_whitespace), until(|&byte| byte == b'\n'));
    let piece = pieces[random.below(pieces.len())].as_bytes();
    let line = donor.lines().nth(random.below(donor.lines().count()));
    let (gone, new) = match random.below(8) {
        0 => (at..bytes.len(), vec![]),
        1 => (at..line_end, vec![]),
        2 => (at..at, vec![random.below(256) as u8]),
        3 => (line_end..line_end, format!("\n{}", line.unwrap()).into()),
        4 | 5 => (at..at, piece.into()),
        _ => (at..word_end, piece.into()),
    };
    bytes.splice(gone, new);
}

pub(crate) fn is_printable(error: &Error) -> bool {
    !error.to_string().contains(char::is_control)
}

/// Whether the text was accepted.
pub(crate) fn check_instance(text: &str) -> bool {
    let (read, warnings) = match instance::parse(text) {
        Ok(read) => read,
        Err(error) => {
            assert!(is_printable(&error), "{error:?}");
            return false;
        }
    };
    assert!(warnings.iter().all(is_printable));
    assert_eq!(
        Instance::parse(&instance::render(&read)).as_ref(),
        Ok(&read)
    );
    let mut solution = Solution::empty_handed(&read, (0..read.cities() as u32).collect());
    for picked in [false, true] {
        solution.picked.fill(picked);
        let score = read.trip(&solution).score;
        assert!(score.objective.is_finite() && score.violation.is_finite());
    }
    true
}

fn check_solution(text: &str, instance: &Instance) -> bool {
    let read = super::parse_solution(text, instance);
    match &read {
        Ok(read) => assert!(matches!(
            instance.check(read),
            Ok(()) | Err(Flaw::Overfull(..))
        )),
        Err(error) => assert!(is_printable(error), "{error:?}"),
    }
    read.is_ok()
}

pub(crate) fn rounds() -> usize {
    std::env::var("SKERRY_FUZZ_ROUNDS").map_or(20_000, |rounds| rounds.parse().unwrap())
}

#[test]
fn any_bytes_give_an_error_or_a_sound_value() {
    let rounds = rounds();
    let (seeds, instance) = (
        [
            TTP,
            NAMED,
            ROUND,
            ORIENTEERING,
            TSP,
            TSPTW,
            super::orienteering::WITH_WINDOWS,
            super::orienteering::OPLIB,
            SOLOMON,
            SOLUTION,
            TOUR,
            JSON,
            "4\n0 1 2 3",
            "4 4\n0 1 3\n1 2 4\n2 3 4\n3 0 4",
            "1 2 3 4\n1 0",
        ],
        sample(),
    );
    let (pieces, mut random) = (Vec::from_iter(PIECES.split('|')), Random::new(1));
    let orienteering = Instance::parse(ORIENTEERING).unwrap();
    let (mut bytes, mut accepted) = (Vec::new(), 0);
    let mut was_accepted = false;
    for _ in 0..rounds {
        // Going on from an accepted file reaches oddities that need several changes at once.
        if !was_accepted {
            bytes = seeds[random.below(seeds.len())].into();
        }
        for _ in 0..=random.below(2) {
            mutate(
                &mut bytes,
                seeds[random.below(seeds.len())],
                &pieces,
                &mut random,
            );
        }
        let check = |text: String| {
            check_instance(&text)
                | check_solution(&text, &instance)
                | check_solution(&text, &orienteering)
        };
        was_accepted = std::panic::catch_unwind(|| decode(bytes.clone()).is_ok_and(check))
            .unwrap_or_else(|_| panic!("on {:?}", String::from_utf8_lossy(&bytes)));
        accepted += usize::from(was_accepted);
    }
    assert!(
        accepted > rounds / 20,
        "only {accepted} files got past the checks"
    );
}
