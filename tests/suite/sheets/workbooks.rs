//! Excel and OpenDocument workbooks, in and out.

use std::io::{Cursor, Write};

use calamine::{Data, Reader, Xlsx};
use rust_xlsxwriter::{Format, Workbook};
use skerry::Instance;
use zip::write::SimpleFileOptions;

use super::import::imported;
use crate::support::{Folder, Run};

#[derive(Clone, Copy)]
enum Cell {
    Text(&'static str),
    Number(f64),
    /// In minutes, shown as a time of day.
    Time(u32),
    /// A day of May 2031, and the hour.
    Dated(u32, u32),
    Empty,
}
use Cell::{Dated, Empty, Number, Text, Time};

type Worksheet = (&'static str, Vec<Vec<Cell>>);
/// Makes a workbook's bytes.
type Writer = fn(&[Worksheet]) -> Vec<u8>;

const FORMATS: [(&str, Writer); 2] = [("stops.xlsx", xlsx), ("stops.ods", ods)];

fn xlsx(worksheets: &[Worksheet]) -> Vec<u8> {
    const END_OF_APRIL_2031: f64 = 47_968.0;
    let mut book = Workbook::new();
    let [clock, date] =
        ["h:mm AM/PM", "m/d/yy h:mm"].map(|code| Format::new().set_num_format(code));
    for (name, rows) in worksheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, cells) in (0..).zip(rows) {
            for (column, cell) in (0..).zip(cells) {
                match *cell {
                    Text(text) => sheet.write(row, column, text),
                    Number(value) => sheet.write(row, column, value),
                    Time(minutes) => {
                        sheet.write_with_format(row, column, f64::from(minutes) / 1440.0, &clock)
                    }
                    Dated(day, hour) => {
                        let serial = END_OF_APRIL_2031 + f64::from(day) + f64::from(hour) / 24.0;
                        sheet.write_with_format(row, column, serial, &date)
                    }
                    Empty => continue,
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap()
}

fn ods(worksheets: &[Worksheet]) -> Vec<u8> {
    let cell = |cell: &Cell| {
        let (kind, attribute, value) = match *cell {
            Text(text) => ("string", "string-value", text.into()),
            Number(value) => ("float", "value", value.to_string()),
            Time(minutes) => (
                "time",
                "time-value",
                format!("PT{:02}H{:02}M00S", minutes / 60, minutes % 60),
            ),
            Dated(day, hour) => (
                "date",
                "date-value",
                format!("2031-05-{day:02}T{hour:02}:00:00"),
            ),
            Empty => return "<table:table-cell/>".into(),
        };
        format!(r#"<table:table-cell office:value-type="{kind}" office:{attribute}="{value}"/>"#)
    };
    let row = |cells: &Vec<Cell>| {
        format!(
            "<table:table-row>{}</table:table-row>",
            String::from_iter(cells.iter().map(cell))
        )
    };
    // LibreOffice ends a formatted sheet with a million empty rows.
    let padding = r#"<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="1024"/></table:table-row>"#;
    let table = |(name, rows): &Worksheet| {
        let rows = String::from_iter(rows.iter().map(row));
        format!(r#"<table:table table:name="{name}">{rows}{padding}</table:table>"#)
    };
    ods_of(&String::from_iter(worksheets.iter().map(table)))
}

fn ods_of(tables: &str) -> Vec<u8> {
    archive(&[
        (
            "mimetype",
            "application/vnd.oasis.opendocument.spreadsheet",
            1,
        ),
        ("META-INF/manifest.xml", "<manifest:manifest/>", 1),
        (
            "content.xml",
            &format!("<office:spreadsheet>{tables}</office:spreadsheet>"),
            1,
        ),
    ])
}

/// Each part has a name, a text, and how often that text is repeated.
fn archive(parts: &[(&str, &str, usize)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text, repeats) in parts {
        archive
            .start_file(
                *name,
                SimpleFileOptions::default().compression_level(Some(1)),
            )
            .unwrap();
        (0..*repeats).for_each(|_| archive.write_all(text.as_bytes()).unwrap());
    }
    archive.finish().unwrap().into_inner()
}

fn texts(cells: &[&'static str]) -> Vec<Cell> {
    cells.iter().copied().map(Text).collect()
}

fn stops(name: &'static str) -> Worksheet {
    let rows = vec![
        texts(&["Night round"]),
        vec![],
        texts(&["name", "lat", "lon", "opens", "closes", "service"]),
        vec![
            Text("Yard"),
            Number(45.125),
            Number(7.0),
            Dated(6, 22),
            Dated(7, 5),
        ],
        vec![
            Text("=Mill"),
            Number(45.2),
            Number(7.1),
            Time(60),
            Empty,
            Time(20),
        ],
    ];
    (name, rows)
}

fn round() -> Vec<Worksheet> {
    let items = vec![
        texts(&["item", "stop", "profit", "weight"]),
        vec![Text("loom"), Text("=Mill"), Text("2.400 €"), Number(1.125)],
        vec![Text("wool"), Text("=Mill"), Text("80 €"), Number(0.5)],
    ];
    let times = vec![
        vec![Empty, Text("Yard"), Text("=Mill")],
        vec![Text("Yard"), Empty, Time(25)],
        vec![Text("=Mill"), Number(30.0)],
    ];
    vec![
        ("Read me", vec![texts(&["Ask at the gate"])]),
        ("Sheet2", items),
        stops("Monday"),
        ("Travel times", times),
    ]
}

fn import(folder: &Folder, arguments: &str) -> Run {
    folder.run(&format!("import {arguments} --output trip.ttp"))
}

#[test]
fn one_workbook_with_typed_cells_gives_the_instance_of_three_csv_files() {
    let expected = imported([
        "name,lat,lon,opens,closes,service\nYard,45.125,7,22:00,29:00,\n=Mill,45.2,7.1,25:00,,20\n",
        "item,stop,profit (€),weight\nloom,=Mill,2400,1.125\nwool,=Mill,80,0.5\n",
        "minutes,Yard,=Mill\nYard,0,25\n=Mill,30,0\n",
    ]);
    for (file, write) in FORMATS {
        let folder = Folder::new();
        folder.write(file, write(&round()));
        for arguments in [
            file.into(),
            format!("{file}#monday --items {file}#Sheet2 --durations {file}"),
        ] {
            let run = import(&folder, &arguments).exits(0);
            assert_eq!(Instance::read(folder.path("trip.ttp")).unwrap(), expected);
            assert_eq!(
                run.stderr,
                format!("warning: {file}: these sheets are not used: `Read me`\n")
            );
            assert!(
                run.stdout.contains(&format!("items from {file}#Sheet2")),
                "{run:#?}"
            );
        }
    }
}

#[test]
fn a_fault_in_a_workbook_names_its_sheet_and_a_choice_is_left_to_the_user() {
    for (file, write) in FORMATS {
        let folder = Folder::new();
        let mut tuesday = stops("Tuesday");
        tuesday.1[4][1] = Number(95.0);
        let bytes = write(&[stops("Monday"), tuesday]);
        folder.write(file, &bytes);
        import(&folder, file)
            .is_refused(&["several sheets could hold the stops: `Monday`, `Tuesday`"]);
        import(&folder, &format!("{file}#Tuesday"))
            .is_refused(&["#Tuesday: row 5, column `lat`: `95` is out of range"]);
        import(&folder, &format!("{file}#Friday"))
            .is_refused(&["no sheet `Friday`, only `Monday`, `Tuesday`"]);
        folder
            .run(&format!("import {file}#Monday --output {file}"))
            .is_refused(&["would overwrite the stops"]);
        folder
            .run(&format!("solve {file}"))
            .is_refused(&["skerry import"]);
        let mut misspelt = round();
        misspelt[3].1[2][0] = Text("Mil");
        folder.write(file, write(&misspelt));
        import(&folder, file).is_refused(&[
            "#Travel times: no row has the travel times from `=Mill`",
            "`Mil`",
        ]);
        folder.write(file, &bytes[..bytes.len() / 2]);
        import(&folder, file).is_refused(&["the workbook cannot be read"]);
    }
}

#[test]
fn a_formula_without_a_saved_result_is_no_empty_cell() {
    let mut book = zip::ZipArchive::new(Cursor::new(xlsx(&[stops("Stops")]))).unwrap();
    // Scripts write a formula with an empty value, where a spreadsheet would write its result.
    let parts = Vec::from_iter((0..book.len()).map(|index| {
        let part = book.by_index(index).unwrap();
        let name = part.name().unwrap().to_string();
        let text = std::io::read_to_string(part).unwrap();
        (
            name,
            text.replace(
                r#"<c r="F5""#,
                r#"<c r="E5"><f>D5+1/24</f><v/></c><c r="F5""#,
            ),
        )
    }));
    let parts = Vec::from_iter(parts.iter().map(|(name, text)| (&**name, &**text, 1)));
    let folder = Folder::new();
    folder.write("book.xlsx", archive(&parts));
    import(&folder, "book.xlsx").is_refused(&["row 5, column `closes`", "never calculated"]);
}

#[test]
fn a_workbook_that_unpacks_beyond_the_limits_is_refused() {
    let repeated = |rows: u32, text: &str| {
        ods_of(&format!(
            r#"<table:table table:name="S"><table:table-row table:number-rows-repeated="{rows}"><table:table-cell table:number-columns-repeated="1000" office:value-type="string"><text:p>{text}</text:p></table:table-cell></table:table-row></table:table>"#
        ))
    };
    let mut wide = Workbook::new();
    let sheet = wide.add_worksheet();
    for row in 0..300 {
        sheet.write(row, 16_000, 1).unwrap();
    }
    for (bytes, expected) in [
        (
            archive(&[("[Content_Types].xml", &" ".repeat(1 << 20), 257)]),
            "unpacks to more than the limit of 256 MiB",
        ),
        (
            repeated(1000, &"a".repeat(1000)),
            "unpacks to more than the limit",
        ),
        (repeated(90_000, "a"), "cells"),
        (wide.save_to_buffer().unwrap(), "cells"),
        (
            archive(&[("stops.csv", "name\n", 1)]),
            "an archive, but no .xlsx or .ods workbook",
        ),
    ] {
        let folder = Folder::new();
        folder.write("book", bytes);
        import(&folder, "book").is_refused(&[expected]);
    }
}

#[test]
fn a_timetable_for_excel_has_times_as_times_and_names_as_text() {
    let folder = Folder::new();
    folder.write("round.xlsx", xlsx(&round()));
    import(&folder, "round.xlsx").exits(0);
    folder.write("trip.txt", "[1,2] [1,2]");
    folder
        .run("verify trip.ttp trip.txt --timetable given.xlsx")
        .exits(0);
    let mut book: Xlsx<_> = calamine::open_workbook(folder.path("given.xlsx")).unwrap();
    let cells = book.worksheet_range("Timetable").unwrap();
    let minutes = |cell: &Data| match cell {
        Data::DateTime(time) => (time.as_f64() * 1440.0).round(),
        other => panic!("{other:?} is no time"),
    };
    assert_eq!(
        (cells.get_size(), &cells[0][1]),
        ((4, 8), &Data::from("arrival"))
    );
    assert_eq!(
        [1, 2, 3].map(|column| minutes(&cells[2][column])),
        [1345.0, 1500.0, 1520.0]
    );
    let expected = [
        "=Mill".into(),
        155.0.into(),
        "loom; wool".into(),
        Data::from(1.625),
    ];
    assert_eq!(
        [0, 4, 6, 7].map(|column| cells[2][column].clone()),
        expected
    );
    assert!(book.worksheet_formula("Timetable").unwrap().is_empty());

    folder
        .run("solve trip.ttp --islands 1 --evaluations 2000 --seed 1 --timetable found.XLSX")
        .exits(0);
    let bytes = |name| std::fs::read(folder.path(name)).unwrap();
    assert!(bytes("found.XLSX") == bytes("given.xlsx"));
}
