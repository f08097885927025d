//! Excel and OpenDocument workbooks, in and out.

use std::io::{Cursor, Write};

use calamine::{Data, Reader, Xlsx};
use rust_xlsxwriter::{Format, Formula, Workbook};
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
                format!("note: {file}: these sheets are not used: `Read me`\n")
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
    import(&folder, "book.xlsx").is_refused(&["row 5, column 5", "never calculated"]);

    // Others store 0, and ask the spreadsheet to calculate when it opens the file.
    for (result, code) in [("0", 2), ("20", 0)] {
        let mut book = town();
        let formula = Formula::new("5*4").set_result(result);
        book.worksheets_mut()[0]
            .write_formula(2, 4, formula)
            .unwrap();
        folder.write("book.xlsx", book.save_to_buffer().unwrap());
        import(&folder, "book.xlsx").exits(code);
    }
    for (paragraph, code) in [("", 2), ("<text:p/>", 0)] {
        let formula =
            format!(r#"<table:table-cell table:formula="of:=5*4">{paragraph}</table:table-cell>"#);
        folder.write("book.ods", ods_of(&town_in_xml("", "", &formula)));
        import(&folder, "book.ods").exits(code);
    }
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

const TOWN: [[&str; 7]; 4] = [
    ["name", "x", "y", "closes", "service", "code", "postcode"],
    ["Yard", "0", "0", "", "", "", ""],
    ["Mill", "1", "0", "30", "", "alarm", ""],
    ["Shop", "2", "0", "", "", "", ""],
];

fn town() -> Workbook {
    let mut book = Workbook::new();
    book.add_worksheet().write_row_matrix(0, 0, TOWN).unwrap();
    book
}

/// [`TOWN`] with its last row's attributes, its `columns`, and the mill's cell of service.
fn town_in_xml(columns: &str, last_row: &str, service: &str) -> String {
    let row = |(number, cells): (usize, &[&str; 7])| {
        let cell = |(place, text): (usize, &&str)| match (number, place) {
            (2, 4) if !service.is_empty() => service.into(),
            _ => format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>"),
        };
        let attributes = if number == 3 { last_row } else { "" };
        format!(
            "<table:table-row {attributes}>{}</table:table-row>",
            String::from_iter(cells.iter().enumerate().map(cell))
        )
    };
    format!(
        r#"<table:table table:name="Town">{columns}{}</table:table>"#,
        String::from_iter(TOWN.iter().enumerate().map(row))
    )
}

fn read(folder: &Folder) -> Instance {
    Instance::read(folder.path("trip.ttp")).unwrap()
}

#[test]
fn merged_cells_fill_their_region() {
    let mut book = town();
    book.worksheets_mut()[0]
        .merge_range(2, 4, 3, 4, "5", &Format::new())
        .unwrap();
    let merged = r#"<table:table-cell table:number-rows-spanned="2" office:value="5"><office:annotation><text:p>7</text:p></office:annotation></table:table-cell>"#;
    for bytes in [
        book.save_to_buffer().unwrap(),
        ods_of(&town_in_xml("", "", merged)),
    ] {
        let folder = Folder::new();
        folder.write("book", bytes);
        import(&folder, "book").exits(0);
        assert_eq!(
            [0, 1, 2].map(|stop| read(&folder).service(stop)),
            [0.0, 5.0, 5.0]
        );
    }
}

#[test]
fn a_hidden_column_counts_but_is_never_copied_and_text_is_copied_as_shown() {
    let mut book = town();
    let sheet = &mut book.worksheets_mut()[0];
    sheet
        .set_column_hidden(3)
        .unwrap()
        .set_column_hidden(5)
        .unwrap();
    sheet
        .write_with_format(2, 6, 1067, &Format::new().set_num_format("00000"))
        .unwrap();
    let hidden = r#"<table:table-column table:number-columns-repeated="3"/><table:table-column table:visibility="collapse" table:number-columns-repeated="3"/>"#;
    let postcode = r#"alarm</text:p></table:table-cell><table:table-cell office:value="1067"><text:p>0&#49;067"#;
    let xml = town_in_xml(hidden, "", "").replace(
        "alarm</text:p></table:table-cell><table:table-cell><text:p>",
        postcode,
    );
    for bytes in [book.save_to_buffer().unwrap(), ods_of(&xml)] {
        let folder = Folder::new();
        folder.write("book", bytes);
        let run = import(&folder, "book").exits(0);
        assert!(
            run.stderr.contains("`closes` is hidden, and counts"),
            "{run:#?}"
        );
        let text = folder.read("trip.ttp");
        assert!(
            text.contains("\"01067\"") && !text.contains("alarm"),
            "{text}"
        );
        assert_eq!(read(&folder).windows()[1].latest, 30.0);
    }
}

#[test]
fn hidden_rows_need_a_choice_and_take_their_items_with_them() {
    let mut book = town();
    book.worksheets_mut()[0].set_row_hidden(3).unwrap();
    let filtered = ods_of(&town_in_xml("", r#"table:visibility="filter""#, ""));
    for bytes in [book.save_to_buffer().unwrap(), filtered] {
        let folder = Folder::new();
        folder.write("book", bytes);
        folder.write(
            "items.csv",
            "item,stop,profit,weight\nrye,Mill,5,1\ntea,Shop,5,1\n",
        );
        import(&folder, "book").is_refused(&["row 4 is hidden", "--hidden-rows skip"]);
        for (choice, expected) in [("include", (3, 2)), ("skip", (2, 1))] {
            import(
                &folder,
                &format!("book --items items.csv --hidden-rows {choice}"),
            )
            .exits(0);
            assert_eq!(
                (read(&folder).cities(), read(&folder).items().len()),
                expected
            );
        }
    }
    book.worksheets_mut()[0].set_row_hidden(1).unwrap();
    let folder = Folder::new();
    folder.write("book", book.save_to_buffer().unwrap());
    import(&folder, "book --hidden-rows skip").is_refused(&["the first stop is hidden", "--home"]);
}

#[test]
fn a_hidden_table_counts_and_a_hidden_copy_of_the_stops_does_not() {
    let mut book = town();
    let copy = book.add_worksheet().set_name("Stops").unwrap();
    copy.write_row_matrix(0, 0, TOWN.into_iter().take(3))
        .unwrap()
        .set_hidden(true);
    let times = book.add_worksheet().set_name("Travel times").unwrap();
    times
        .write_row_matrix(0, 0, [[0, 7, 8], [7, 0, 9], [8, 9, 0]])
        .unwrap()
        .set_hidden(true);
    let folder = Folder::new();
    folder.write("book", book.save_to_buffer().unwrap());
    let run = import(&folder, "book").exits(0);
    assert!(
        run.stderr.contains("Travel times: this sheet is hidden"),
        "{run:#?}"
    );
    assert_eq!(read(&folder).distance(1, 2), 9.0);
}

#[test]
fn minutes_and_seconds_count_as_they_were_typed() {
    for (days, format) in [
        (4.5 / 24.0, "h:mm"),
        (4.5 / 1440.0, "mm:ss"),
        (4.5 / 1440.0, "h:mm"),
    ] {
        let mut book = town();
        let sheet = &mut book.worksheets_mut()[0];
        sheet
            .write(0, 4, "service (mm:ss)")
            .unwrap()
            .write(2, 3, "9:00")
            .unwrap();
        sheet
            .write_with_format(2, 4, days, &Format::new().set_num_format(format))
            .unwrap();
        let folder = Folder::new();
        folder.write("book", book.save_to_buffer().unwrap());
        import(&folder, "book").exits(0);
        assert_eq!(read(&folder).service(1), 4.5, "{format}");
    }
}

#[test]
fn a_table_that_lacks_a_stop_is_not_passed_over() {
    let mut book = town();
    book.worksheets_mut()[0]
        .write_row(4, 0, ["Barn", "3", "0"])
        .unwrap();
    book.add_worksheet()
        .write_row(0, 1, ["Yard", "Mill", "Shop"])
        .unwrap();
    let folder = Folder::new();
    folder.write("book", book.save_to_buffer().unwrap());
    import(&folder, "book").is_refused(&["the stop `Barn` has no column"]);
}
