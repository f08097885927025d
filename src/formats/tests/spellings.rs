//! Other ways to save the same instance, and the other kinds of instance file.

use super::{TSP, TSPTW, TTP, edited, sample, warnings};
use crate::formats::instance::fingerprint;
use crate::formats::text::decode;
use crate::thief::{Instance, Solution};

#[track_caller]
fn assert_same(text: &str) {
    let instance = Instance::parse(text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    assert_eq!(fingerprint(&instance), fingerprint(&sample()), "{text}");
}

#[test]
fn every_encoding_and_line_end_gives_the_same_text() {
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = TTP.replace('\n', end);
        let marked = format!("\u{feff}{text}");
        let files: [Vec<u8>; 6] = [
            encoding_rs::WINDOWS_1252.encode(&text).0.into(),
            format!("{text}\u{1a}").into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.into(),
            text.into(),
        ];
        for bytes in files {
            assert_eq!(decode(bytes).unwrap(), TTP);
        }
    }
}

#[test]
fn names_keep_their_letters_in_the_code_pages_that_excel_saves() {
    use encoding_rs::{WINDOWS_1251, WINDOWS_1252};
    for (encoding, names) in [
        (WINDOWS_1252, "Mühle"),
        (WINDOWS_1252, "Crèmerie du Pont"),
        (WINDOWS_1252, "Peña,€"),
        (WINDOWS_1252, "Bodø,Ærø"),
        (WINDOWS_1252, "São João"),
        (WINDOWS_1252, "profit (€)"),
        (WINDOWS_1252, "profit (£)"),
        (WINDOWS_1252, "8:00–12:00"),
        (WINDOWS_1252, "48°8'N"),
        (WINDOWS_1251, "Пекарня,Молочная ферма"),
    ] {
        let text = format!("name,note\n{names},1\n");
        assert_eq!(decode(encoding.encode(&text).0.into()).unwrap(), text);
    }
}

#[test]
fn spacing_separators_and_spellings_do_not_matter() {
    assert_same(&TTP.to_lowercase());
    assert_same(TTP.trim_end());
    for (from, to) in [
        ("\t", "   "),
        ("\t", "\u{a0}"),
        ("\t", ";"),
        ("\t", ","),
        ("\t", ", "),
        ("\n", "\t\t\n\t\t\t\n\n  "),
        ("\n", ";;\n;;\n"),
        (".", ","),
        ("-", "−"),
        (":\t", " = "),
        (":\t", "\t"),
        ("MIN SPEED", "Minimum_Speed"),
        ("CAPACITY OF KNAPSACK", "knapsack-capacity"),
        ("RENTING RATIO", "Renting rate"),
        ("ITEMS SECTION", "ITEM_SECTION"),
        ("WINDOW_SECTION\t", "WINDOWS SECTION\n"),
        ("\t(INDEX, X, Y):", "\ncity x y\n--------"),
        ("CEIL_2D", "ceil 2d"),
        (
            "PROBLEM NAME:\tcafé\nKNAPSACK DATA TYPE:\tuncorrelated\n",
            "",
        ),
        ("DIMENSION:\t4\nNUMBER OF ITEMS:\t2\n", ""),
        ("TIME_", "EOF\nTIME_"),
        ("3\t3\t4", "# a remark\n3.0 3e0 +4,00 # another"),
        ("2\t3\t0", "2.000000000000000000e+00 3 0"),
        ("inf", "Infinity"),
    ] {
        assert_same(&edited(TTP, from, to));
    }
}

#[test]
fn a_spreadsheet_may_quote_its_cells_and_their_decimal_commas() {
    let quoted = |row: &str| format!("\"{}\",,\n", row.replace('.', ",").replace('\t', "\",\""));
    assert_same(&TTP.lines().map(quoted).collect::<String>());
}

#[test]
fn titles_are_skipped_even_if_they_begin_like_headers() {
    for title in [
        "Cities of Europe",
        "Rent analysis",
        "Type A",
        "Distance matrix",
        "2024 run",
        "===",
    ] {
        assert_same(&format!("{title}\n{TTP}"));
    }
}

#[test]
fn headers_sections_and_rows_may_come_in_any_order() {
    let mut lines: Vec<_> = TTP.lines().collect();
    for rows in [0..9, 10..14, 15..17, 18..21] {
        lines[rows].reverse();
    }
    for start in [0, 4, 9, 14, 17] {
        assert_same(&[&lines[start..], &lines[..start]].concat().join("\n"));
    }
}

#[test]
fn another_decimal_comma_settles_a_doubtful_one() {
    let text = edited(TTP, "9.25", "9.250").replace('.', ",");
    assert_same(&text);
}

#[test]
fn every_tsplib_layout_gives_the_same_matrix() {
    for (layouts, rows) in [
        (&["FULL_MATRIX"][..], "0 1 2 1\n0 3 2 3 0"),
        (
            &["UPPER_ROW", "LOWER_COL", "LOWER_ROW", "UPPER_COL"],
            "1 2 3",
        ),
        (&["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], "0 1 2 0 3 0"),
        (&["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], "0 1 0 2 3 0"),
    ] {
        for layout in layouts {
            let text = edited(TSP, "1 2\n3", rows).replace("UPPER_ROW", layout);
            let instance = Instance::parse(&text).unwrap();
            let distances = (0..9).map(|cell| instance.distance(cell / 3, cell % 3) as u32);
            assert!(distances.eq([0, 1, 2, 1, 0, 3, 2, 3, 0]), "{layout}");
        }
    }
    // The two triangles only differ from four cities on.
    let four = edited(TSP, "1 2\n3", "1 2 3 4 5 6").replace(": 3", ": 4");
    let from_home = |layout| {
        Instance::parse(&four.replace("UPPER_ROW", layout))
            .unwrap()
            .distance(0, 3)
    };
    assert_eq!(
        ["UPPER_ROW", "LOWER_COL", "LOWER_ROW", "UPPER_COL"].map(from_home),
        [3.0, 3.0, 4.0, 4.0]
    );
}

#[test]
fn tsp_and_tsptw_files_are_scored_by_the_time_home_and_say_so() {
    // 1 + 3 + 2 for the TSP. The TSPTW waits until 2, and then takes 2 + 5.
    for (text, objective) in [(TSP, -6.0), (TSPTW, -9.0)] {
        let instance = Instance::parse(text).unwrap();
        let trip = instance.trip(&Solution::empty_handed(&instance, vec![0, 1, 2]));
        assert_eq!(
            (trip.score.objective, trip.score.violation),
            (objective, 0.0)
        );
        assert!(warnings(text).contains("solved as a TSP or TSPTW"));
    }
}

#[test]
fn doubtful_files_load_with_a_warning() {
    for (from, to, expected) in [
        (
            "5\t9.25",
            "9\t5",
            "line 19: the window of city 2 closes before it opens",
        ),
        (
            "0\t110",
            "0\t4.9",
            "line 20: the window of city 3 closes before the thief can get",
        ),
        (
            "2\t5\t9.25",
            "1 5 9",
            "line 19: the window of city 1 opens after 0",
        ),
        (
            "MAX SPEED",
            "MAX LEGS: 7\nMAX SPEED",
            "line 7: `MAX LEGS: 7` is no known header",
        ),
        ("DIMENSION:\t4\n", "", "DIMENSION is missing"),
        (
            "0\n4\t1\tinf\n",
            "",
            "line 20: only 2 of 4 cities have a window",
        ),
        ("inf\n", "50", "line 21: the last line has no line end"),
    ] {
        let found = warnings(&edited(TTP, from, to));
        assert!(found.contains(expected), "{found}");
    }
}

#[test]
fn a_deadline_that_a_detour_meets_gets_no_warning() {
    // City 3 is 9 from home, but 2 from city 2, which is reached at 1.5 and opens at 2.
    let warns = |window| warnings(&edited(TSPTW, "0 50", window)).contains("no tour can meet");
    assert_eq!([warns("0 4"), warns("0 3.9")], [false, true]);
}
