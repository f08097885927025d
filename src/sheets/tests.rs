//! The reader of sheets.

use std::path::Path;

use super::import::{Imported, SheetSource, Sheets};
use crate::Error;
use crate::engine::Random;
use crate::formats::tests::edited;
use crate::formats::tests::fuzz::{PIECES, check_instance, is_printable, mutate, rounds};
use crate::sheets::sheet::{Column, Grid, Sheet};

const NAME: Column = Column::required(&["name", "label"]);
const WEIGHT: Column = Column::required(&["weight", "mass"]);
const PLAIN: &str = "name,weight\nSalt,1.5\nRed tea,1200\n";

fn read(text: &str) -> Result<Vec<(String, f64)>, Error> {
    let sheet = Sheet::of(
        &Grid::of_text(text.into(), Path::new("s.csv"))?,
        &[NAME, WEIGHT],
    )?;
    let rows = sheet
        .rows()
        .map(|row| Ok((row.text(NAME)?.into(), row.number(WEIGHT)?)));
    rows.collect()
}

#[test]
fn every_usual_way_of_saving_gives_the_same_rows() {
    for text in [
        PLAIN,
        &format!("{PLAIN}\nTotal:,1201.5\n"),
        "NAME;Weight (kg)\nSalt;1,5\nRed tea;1200",
        "sep=;\nname;weight\nSalt;1,5\nRed tea;1 200\n",
        "mass_kg\tnote\tLabel\n1.5\t\tSalt\n1,200.0\ta, b\tRed tea\n",
        "The weight of each name, 2031\n,,\n\n,name,weight\n,Salt,\"1,5\"\n,,\n,Red tea,\"1.200,00\"\n",
        "\"name\", \"weight\"\n\"Salt\", \"1.5\"\n# a remark\nRed tea , 1.2e3\n",
        "| name | weight |\n|---|---|\n| Salt | 1.500 |\n| Red tea | 1200 |\n",
        "name      weight\nSalt      1.5\n\"Red tea\" 1200\n",
        "label,name,weight\nx,Salt,1.5\nlabel,name,weight\ny,Red tea,$1200\n",
    ] {
        let expected = vec![("Salt".into(), 1.5), ("Red tea".into(), 1200.0)];
        assert_eq!(read(text), Ok(expected), "{text}");
    }
}

#[test]
fn a_row_called_total_that_is_no_sum_is_data() {
    assert_eq!(
        read(&format!("{PLAIN}Total,7\n")).unwrap()[2],
        ("Total".into(), 7.0)
    );
}

#[test]
fn a_mark_before_three_digits_is_settled_by_the_other_numbers_or_refused() {
    let first = |cells: [&str; 2]| {
        let rows = read(&format!("name;weight\na;{}\nb;{}", cells[0], cells[1]));
        rows.map(|rows| rows[0].1).ok()
    };
    assert_eq!(first(["1,234", "0,5"]), Some(1.234));
    assert_eq!(first(["1,234", "2,000.5"]), Some(1234.0));
    assert_eq!(first(["1.234", "1.000.000"]), Some(1234.0));
    for cells in [
        ["1,234", "7"],
        ["1.234", "7"],
        ["1.234", "0,5"],
        ["1,234", "0.5"],
    ] {
        assert_eq!(first(cells), None, "{cells:?}");
    }
}

#[test]
fn a_fault_names_the_row_as_a_spreadsheet_counts_it_and_the_column() {
    for (from, to, expected) in [
        (
            "1200",
            "much",
            "s.csv: row 3, column `weight`: `much` is not a number",
        ),
        (
            "Salt,1.5\nRed tea",
            "\"Sea\nsalt\",1.5\n\n\n",
            "row 5, column `name`: the cell is empty",
        ),
        (
            "1.5",
            "inf",
            "row 2, column `weight`: `inf` is not a finite",
        ),
        (
            "1.5",
            "1.2.3",
            "row 2, column `weight`: `1.2.3` is not a number",
        ),
        ("1.5", "1,5", "row 2 has 3 cells, but the header has 2"),
        ("Salt", "\"Salt", "row 2: a quotation mark is never closed"),
        ("weight", "wait", "row 1: the header has no column `weight`"),
        (
            "weight",
            "weight,Weight",
            "row 1: columns 2 and 3 are both `weight`",
        ),
        (
            "name,weight\n",
            "",
            "no row is a header that names the columns (name, weight)",
        ),
    ] {
        let error = read(&edited(PLAIN, from, to))
            .expect_err(expected)
            .to_string();
        assert!(error.contains(expected), "{expected:?} is not in {error:?}");
    }
}

#[test]
fn money_has_three_decimals_only_where_other_money_shows_the_mark() {
    let first = |cells: [&str; 2]| {
        let rows = read(&format!("name\tweight\na\t{}\nb\t{}", cells[0], cells[1]));
        rows.map(|rows| rows[0].1).ok()
    };
    assert_eq!(first(["2.400 €", "80 €"]), Some(2400.0));
    assert_eq!(first(["2.400 EUR", "0,5"]), Some(2400.0));
    assert_eq!(first(["$2,400", "$80"]), Some(2400.0));
    assert_eq!(first(["$2.400", "$0.125"]), Some(2.4));
    assert_eq!(first(["2.400 €", "3.100 €"]), None);
    assert_eq!(first(["2.400 €", "0.5"]), None);
}

#[test]
fn a_row_of_millions_of_cells_is_refused() {
    let error = read(&format!("{PLAIN}{}\n", ",".repeat(2 << 20))).unwrap_err();
    assert_eq!(
        error.to_string(),
        "s.csv: row 4 is longer than the limit of 1 MiB"
    );
    let error = read(&format!("{PLAIN}Tea{}\n", ",".repeat(70_000))).unwrap_err();
    assert!(error.to_string().contains("row 4 has more than"), "{error}");
}

#[test]
fn any_sheets_give_an_error_or_a_sound_instance() {
    let sheets = [
        "name;lat;lon;opens;closes;service;opens2;closes2;optional;prize;done;note\nA;1,5;2;8:00;6 pm;\n\
         B;1,6;2;;9:30;5;10:00;11:00;yes;4,5;no;ring\nC;1,7;2;9h;;0:10;;;no;;;\"gate 2\"\n",
        "item,stop,profit,weight (kg)\nsalt,B,€5,1.5\n\"tea, red\",C,7,2 kg\n",
        ",A,B,C\nA,0,1,2\nB,1,0,inf\nC,2,3,0\n",
    ];
    let folder = tempfile::tempdir().unwrap();
    let paths = ["stops", "items", "matrix"].map(|name| folder.path().join(name));
    let [stops, items, matrix] = paths.clone().map(SheetSource::File);
    let import = Sheets {
        items: Some(items),
        matrix: Some(matrix),
        distance_unit: Some("km".into()),
        ..Sheets::new(stops)
    };
    let (pieces, mut random) = (Vec::from_iter(PIECES.split('|')), Random::new(1));
    let (rounds, mut accepted) = (rounds() / 50, 0);
    for round in 0..rounds {
        let mut files = sheets.map(Vec::from);
        for _ in 0..=random.below(3) {
            mutate(
                &mut files[round % 3],
                sheets[round % 3],
                &pieces,
                &mut random,
            );
        }
        (paths.iter().zip(&files)).for_each(|(path, file)| std::fs::write(path, file).unwrap());
        match import.import() {
            Ok(Imported {
                instance, notes, ..
            }) => {
                assert!(!notes.concat().contains(char::is_control), "{notes:?}");
                assert!(check_instance(&instance.to_text()), "{instance:?}");
                accepted += 1;
            }
            Err(error) => assert!(is_printable(&error) && error.file().is_some(), "{error:?}"),
        }
    }
    assert!(accepted > rounds / 20, "only {accepted} were accepted");
}
