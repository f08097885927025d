//! Nothing that could bind is dropped: unknown columns, and which row is home.

use skerry::{SheetSource, Sheets};

use super::import::{import, imported, imported_with_warnings};
use crate::support::Folder;

/// Home and one stop, with these cells under `headings`.
fn sheet(headings: &str, home: &str, stop: &str) -> String {
    format!("name,lat,lon,{headings}\nYard,45.1,7.1,{home}\nMill,45.2,7.2,{stop}\n")
}

#[test]
fn a_column_that_could_bind_is_refused_with_the_flag_that_settles_it() {
    for (headings, home, stop, expected) in [
        (
            "Open_From,Open_To",
            "8:00,18:00",
            "9:00,10:00",
            "--column Open_To=closes",
        ),
        ("Öffnet", "", "9:00", "--column Öffnet=ignore"),
        (
            "opens,clsoes",
            "8:00,",
            "9:00,10:00",
            "--column clsoes=closes",
        ),
        (
            "opens,closes,deadline",
            "8:00,18:00,",
            "9:00,12:00,10:00",
            "--column deadline=ignore",
        ),
        (
            "hours,reopenTime,arriveBy",
            "8-18,,",
            "9-12,,10:00",
            "--column arriveBy=closes",
        ),
        ("delivery slot time", "", "morning", "time=time window'"),
        ("servcie (min)", "", "15", "may be meant for `service`"),
        (
            "hours,afternoon",
            "8-18,",
            "9-12,13:00-14:00",
            "--column afternoon=ignore",
        ),
        (
            "opens,closes,From_2_at",
            "8:00,18:00,",
            "9:00,12:00,13:00",
            "=opens 2",
        ),
        ("optinal", "", "yes", "--column optinal=optional"),
        (
            "hours,lunch break",
            "8-18,12:00",
            "9-12,",
            "plans no driver's break",
        ),
        ("weight (kg)", "", "60", "cannot plan required goods"),
        ("opens,", "8:00,", "9:00,10:00", "--column =closes"),
    ] {
        import(
            &Folder::new(),
            [&sheet(headings, home, stop), "", ""],
            "--capacity 100",
        )
        .is_refused(&[expected]);
    }
    let stops = sheet("note", "", "");
    for (heading, cell, expected) in [
        ("required", "yes", "marks required goods"),
        ("optional", "no", "marks required goods"),
        ("ready at", "10:00", "only a stop has a window"),
    ] {
        let items = format!("item,stop,profit,weight,{heading}\nrye,Mill,5,1,{cell}\n");
        import(&Folder::new(), [&stops, &items, ""], "").is_refused(&["items.csv", expected]);
    }
    import(&Folder::new(), [&format!("{stops}Lunch,,,\n"), "", ""], "")
        .is_refused(&["plans no driver's break"]);
}

#[test]
fn columns_for_people_need_no_flag() {
    for (headings, home, stop) in [
        ("address,zone,house", "1 Quay,N,8-12", "2 Lane,1,10-14"),
        ("notes,last visit", ",", "after 14:00,2031-05-06 14:20"),
        ("hours,ETA", "8-18,", "9-12,10:15"),
        ("weight (kg),price,donation,open orders", ",,,", "60,5,20,3"),
        ("contract start", "", "2031-05-06 00:00:00"),
    ] {
        let (instance, notes) = imported_with_warnings([&sheet(headings, home, stop), "", ""], "");
        assert!(
            instance.to_text().contains("NOTE_SECTION") && notes.is_empty(),
            "{headings}: {notes}"
        );
    }
}

#[test]
fn the_user_says_what_a_column_is() {
    let stops = "Wo,lat,lon,Auf,Zu,closes,Dauer (s),weight,code\nYard,45.1,7.1,8:00,18:00,x,,,\nMill,45.2,7.2,9:00,10:00,y,600,7,4711\n";
    let items = "name,Wo,profit,weight\nrye,Mill,5,1\n";
    let meanings =
        "Wo=name Wo=stop Auf=opens zu=closes closes=note Dauer=service weight=ignore code=ignore";
    let flags = format!("--column {}", meanings.replace(' ', " --column "));
    let (instance, _) = imported_with_warnings([stops, items, ""], &flags);
    let window = instance.windows()[1];
    assert_eq!(
        [window.earliest, window.latest, instance.service(1)],
        [540.0, 600.0, 10.0]
    );
    let text = instance.to_text();
    assert!(
        text.contains("2\t\"closes\"\t\"y\"") && !text.contains("4711"),
        "{text}"
    );
    assert_eq!(
        (instance.items()[0].city, instance.items()[0].weight),
        (1, 1.0)
    );
    for (flag, expected) in [
        ("--column note=clsoes", "did you mean `closes`?"),
        ("--column nothing=closes", "no sheet has such a column"),
    ] {
        import(&Folder::new(), [&sheet("note", "", ""), "", ""], flag).is_refused(&[expected]);
    }
}

#[test]
fn home_in_a_later_row_is_refused_until_it_is_named_or_is_the_end() {
    for (headings, home, stop) in [
        ("is_depot", "0", "1"),
        ("type", "customer", "Depot"),
        ("kind", "shop", "home"),
    ] {
        import(&Folder::new(), [&sheet(headings, home, stop), "", ""], "")
            .is_refused(&["--home Mill or --home Yard"]);
    }
    let stops = "name,hours,optional,prize\nMill,1:00-2:00,yes,9\nDepot,22:00-4:00,,\nShop,,,\n";
    let items = "item,stop,profit,weight\nrye,Mill,5,1\nsacks,Depot,1,1\n";
    let sheets = [stops, items, "minutes\n0,4,5\n2,0,3\n7,6,0\n"];
    import(&Folder::new(), sheets, "").is_refused(&["`Depot` in row 3 seems to be home"]);
    let in_order = "name,hours,optional,prize\nDepot,22:00-4:00,,\nMill,1:00-2:00,yes,9\nShop,,,\n";
    for flags in ["", "--from Shop --load 0"] {
        let expected =
            imported_with_warnings([in_order, items, "minutes\n0,2,3\n4,0,5\n6,7,0\n"], flags).0;
        assert_eq!(
            imported_with_warnings(sheets, &format!("--home Depot {flags}")).0,
            expected
        );
    }
    let plain = "name,x,y\nYard,0,0\nDepot,1,0\nHome Depot,2,0\n";
    import(&Folder::new(), [plain, "", ""], "--end Depot").exits(0);
    imported([&plain.replace("\nDepot", "\nMill"), "", ""]);
}

#[test]
fn a_program_spells_the_settings_of_an_error_its_own_way() {
    let error = Sheets::new(SheetSource::Csv(sheet("is_depot", "", "x")))
        .read()
        .unwrap_err();
    assert!(
        error
            .to_string()
            .ends_with("`home = \"Mill\"` or `home = \"Yard\"`"),
        "{error}"
    );
    let spelled = error.spell_settings(|name, value| format!("<{name}:{}>", value.unwrap()));
    assert!(
        spelled.to_string().ends_with("<home:Mill> or <home:Yard>"),
        "{spelled}"
    );
}
