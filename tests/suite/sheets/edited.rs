//! A timetable that a dispatcher has edited, as the solution for `verify`.

use super::rounds::{ITEMS, STOPS};
use super::timetables::{assert_in_order, round};
use crate::support::Folder;

/// A round whose names need quoting, with its trip as `day.csv` and `day.xlsx`.
fn planned(flags: &str, solution: &str) -> Folder {
    let stops = STOPS.replace("Farm", "=Farm");
    let items = ITEMS
        .replace("Farm", "=Farm")
        .replace("eggs", "-eggs; large")
        .replace("milk", "-eggs");
    let folder = round([&stops, &items, ""], flags, solution);
    for file in ["day.csv", "day.xlsx"] {
        folder
            .run(&format!("verify trip.ttp trip.txt --timetable {file}"))
            .exits(0);
    }
    folder
}

/// Writes `edited.csv` with these rows of `day.csv`, which count from 0 below the header.
fn keep_rows(folder: &Folder, rows: &[usize]) {
    let text = folder.read("day.csv");
    let lines = Vec::from_iter(text.lines());
    let kept = rows.iter().map(|row| format!("{}\n", lines[row + 1]));
    folder.write(
        "edited.csv",
        format!("{}\n{}", lines[0], String::from_iter(kept)),
    );
}

#[test]
fn a_timetable_reads_back_as_its_solution() {
    for (flags, solution) in [
        ("", "[1,2,3,4,5] [1,2,3,4]"),
        ("--end Store", "[1,2,4,5] [4]"),
        ("--end anywhere", "[1,2,4] [3]"),
        ("--from Store --end Store --load 0", "[1,2,5] [1]"),
    ] {
        let folder = planned(flags, solution);
        let verdict = |file| {
            folder
                .run(&format!("verify trip.ttp {file} --json"))
                .exits(0)
                .json()
        };
        assert_eq!(verdict("day.csv"), verdict("trip.txt"), "{flags}");
        assert_eq!(verdict("day.xlsx"), verdict("trip.txt"), "{flags}");
    }
}

#[test]
fn reordered_and_removed_rows_and_changed_items_are_priced_and_get_a_page() {
    let folder = planned("--capacity 70", "[1,2,3,4,5] [1,2,3]");
    keep_rows(&folder, &[0, 4, 3, 1]);
    folder.write(
        "edited.csv",
        folder
            .read("edited.csv")
            .replace("-eggs; large", "-Eggs; large, -eggs"),
    );
    folder.write("meant.txt", "[1,5,4,2] [1,2,3,4]");
    let verdict = |file| {
        folder
            .run(&format!("verify trip.ttp {file} --json --report page.html"))
            .exits(1)
            .json()
    };
    assert_eq!(verdict("meant.txt"), verdict("edited.csv"));
    let parts = [
        "75 kg is over the capacity of 70 kg",
        "1. ",
        "Store",
        "2. ",
        "=Farm",
        "3. ",
        "Mill",
        "Left behind",
        "Shop, north",
    ];
    assert_in_order(&folder.read("page.html"), &parts);
}

#[test]
fn an_edit_that_makes_no_trip_is_refused_by_name() {
    let folder = planned("--end Store", "[1,2,3,4,5] [2]");
    let verify = || folder.run("verify trip.ttp edited.csv");
    for (rows, expected) in [
        (
            &[0, 2, 3, 4][..],
            "`Mill` must be visited, but has no row; to drop that stop, import again with --done Mill",
        ),
        (
            &[0, 1, 2, 2, 4],
            "row 5, column `stop`: `Shop, north` is visited twice, first in row 4",
        ),
        (&[1, 0, 4], "`Yard` is where the trip starts"),
        (
            &[0, 4, 1],
            "the trip ends at `Store`, so its row must be the last",
        ),
    ] {
        keep_rows(&folder, rows);
        verify().is_refused(&["edited.csv", expected]);
    }
    for (from, to, expected) in [
        ("Mill", "Mil", "did you mean `Mill`?"),
        ("rye", "sacks", "`sacks` is no item of this stop"),
        ("picked", "taken", "no column `picked`"),
    ] {
        folder.write("edited.csv", folder.read("day.csv").replace(from, to));
        verify().is_refused(&[expected]);
    }
}
