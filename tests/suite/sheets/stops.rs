//! What names the stops, where they are, and how items refer to them.

use skerry::Instance;

use super::import::{import, imported, imported_with_warnings};
use crate::support::Folder;

const PLAIN: &str = "name,lat,lon\nYard,-33.5,151.25\nMill,-33.75,151.125\n";

fn names(instance: &Instance) -> Vec<String> {
    (0..instance.cities() as u32)
        .map(|stop| instance.city_name(stop))
        .collect()
}

#[test]
fn coordinates_may_have_minutes_and_seconds_or_share_a_cell() {
    for (headings, yard, mill) in [
        ("lat;lon", "33°30'00\"S;151°15′0″ E", "S 33 45;E 151° 7,5'"),
        ("lat;lon", "-33:30;151:15", "-33°45';151°07'30''"),
        ("Coordinates", "-33.5, 151.25", "(-33.75,151.125)"),
        ("GPS", "33°30'S 151°15'E", "151.125 E 33.75 S"),
        ("location", "-33,5 151,25", "-33,75, 151,125"),
        ("geometry", "POINT (151.25 -33.5)", "Point(151.125 -33.75)"),
        ("lng/lat", "[151.25, -33.5]", "151.125 -33.75"),
    ] {
        let stops = format!("name;{headings}\nYard;{yard}\nMill;{mill}\n");
        let read = imported_with_warnings([&stops, "", ""], "");
        assert_eq!(read, (imported([PLAIN, "", ""]), String::new()), "{stops}");
    }
    for cell in ["33°75'S", "33.5 E", "-33.5 S", "33.5 30"] {
        import(&Folder::new(), [&PLAIN.replace("-33.5", cell), "", ""], "")
            .is_refused(&["row 2, column `lat`", "is not a latitude"]);
    }
}

#[test]
fn places_that_are_likely_wrong_are_refused() {
    for (stops, expected) in [
        (
            format!("{PLAIN}Shop,0,0\n"),
            "`Shop` at 0, 0 is far from the other stops",
        ),
        (
            format!("{PLAIN}Shop,33.6,151.2\n"),
            "`Shop` at 33.6, 151.2 is far",
        ),
        (PLAIN.replace("lat,lon", "y,x"), "look like degrees"),
    ] {
        import(&Folder::new(), [&stops, "", ""], "").is_refused(&[expected, "--column"]);
    }
    let far = imported_with_warnings([&format!("{PLAIN}Shop,-37.8,145\n"), "", ""], "").1;
    assert!(far.starts_with("note: ") && far.contains("is far"), "{far}");
    let degrees = PLAIN.replace("lat,lon", "y,x");
    let with = |stops: &str, flags| imported_with_warnings([stops, "", ""], flags).0;
    assert_eq!(
        with(&degrees, "--column x=lon --column y=lat"),
        with(PLAIN, "")
    );
    assert_eq!(
        with(&degrees, "--column x=x").edge_weight_type(),
        "EXACT_2D"
    );
    let pairs = "name;coords\nYard;[11.5, 48.1]\nMill;[11.6, 48.2]\n";
    import(&Folder::new(), [pairs, "", ""], "").is_refused(&["--column 'coords=lon lat'"]);
    assert_eq!(
        with(pairs, "--column coords=lon_lat").coordinates(0),
        Some(&[48.1, 11.5][..])
    );
    for stops in [
        "name,x,y\nA,0.1,0.9\nB,0.7,0.2\n",
        "name,x,y\nA,40,50\nB,45,68\n",
        "name,lat,lon\nA,40,-3\nB,52,13\nC,49,2\nD,60,25\n",
        &PLAIN.replace("lat,lon", "y (km),x (km)"),
    ] {
        assert_eq!(imported_with_warnings([stops, "", ""], "").1, "");
    }
}

#[test]
fn stops_are_named_by_the_first_column_that_tells_them_apart() {
    for (headings, rows, expected) in [
        ("note", ["a", "b", "c"], ["1", "2", "3"]),
        (
            "id,name",
            ["7,Yard", "8,Kiosk", "9,Kiosk"],
            ["Yard", "Kiosk (8)", "Kiosk (9)"],
        ),
        (
            "id,name",
            ["7,Yard", "8,", "9,Kiosk"],
            ["Yard", "8", "Kiosk"],
        ),
        (
            "City,Address",
            ["Ash,1 Row", "Ash,2 Row", "Elm,3 Row"],
            ["1 Row", "2 Row", "3 Row"],
        ),
        (
            "City,Address",
            ["Ash,1 Row", "Oak,2 Row", "Elm,3 Row"],
            ["Ash", "Oak", "Elm"],
        ),
        (
            "City,Company",
            ["Ash,Yard", "Oak,Mill", "Elm,Shop"],
            ["Yard", "Mill", "Shop"],
        ),
    ] {
        let [a, b, c] = rows;
        let stops = format!("x,y,{headings}\n0,0,{a}\n1,1,{b}\n2,0,{c}\n");
        assert_eq!(names(&imported([&stops, "", ""])), expected);
    }
    for (stops, expected) in [
        (
            "id,name,x,y\n1,Yard,0,0\n2,Mill,1,1\n3,Yard,0,0\n",
            "home needs one row",
        ),
        (
            "id,x,y\n1,0,0\n2,1,1\n2,2,0\n",
            "row 4, column `id`: `2` is used twice",
        ),
    ] {
        import(&Folder::new(), [stops, "", ""], "").is_refused(&[expected]);
    }
}

#[test]
fn items_may_name_their_stop_by_its_id_but_not_by_a_shared_name() {
    let stops = "id,name,x,y\n7,Yard,0,0\n8,Kiosk,1,1\n9,Kiosk,2,0\n";
    let items = |stop| format!("item,stop,profit,weight\ntea,{stop},5,1\n");
    for stop in ["9", "9.0", "kiosk (9)"] {
        assert_eq!(imported([stops, &items(stop), ""]).items()[0].city, 2);
    }
    import(&Folder::new(), [stops, &items("Kiosk"), ""], "")
        .is_refused(&["is the name of several stops"]);
}

#[test]
fn a_point_before_three_digits_is_never_a_silent_guess_among_prices() {
    let with_commas = "name;lat;lon\nYard;45,1;7,1\nMill;45,2;7,2\n";
    let items = |profit| format!("item,stop,profit,weight\nloom,Mill,{profit},90\n");
    assert_eq!(
        imported([with_commas, &items("2.400 €"), ""]).items()[0].profit,
        2400.0
    );
    import(&Folder::new(), [with_commas, &items("2.400"), ""], "")
        .is_refused(&["`2.400` is ambiguous"]);
    import(&Folder::new(), [PLAIN, &items("1.375"), ""], "")
        .is_refused(&["write 1375 if", "or 1.3750 if"]);
    let with_fraction = items("1.375").replace("90", "0.5");
    assert_eq!(
        imported([PLAIN, &with_fraction, ""]).items()[0].profit,
        1.375
    );
}
