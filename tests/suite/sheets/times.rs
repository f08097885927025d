//! Windows and service times in a sheet of stops.

use skerry::Instance;

use super::import::{import, imported, imported_with_warnings};
use crate::support::Folder;

const NONE: f64 = f64::INFINITY;

/// Home and one stop, each with these cells under `headings`.
fn sheet(headings: &str, home: &str, stop: &str) -> String {
    format!("name,lat,lon,{headings}\nYard,45.1,7.1,{home}\nMill,45.2,7.2,{stop}\n")
}

/// The departure, the return deadline and the stop's window, in hours.
fn hours(instance: &Instance) -> [f64; 4] {
    let stop = instance.windows()[1];
    [
        instance.departure(),
        instance.deadline(),
        stop.earliest,
        stop.latest,
    ]
    .map(|it| it / 60.0)
}

#[track_caller]
fn check(headings: &str, [home, stop]: [&str; 2], expected: [f64; 4], warning: &str) {
    let (instance, warnings) = imported_with_warnings([&sheet(headings, home, stop), "", ""], "");
    assert_eq!(hours(&instance), expected, "{home} and {stop}");
    assert!(
        warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
        "{home} and {stop}: {warnings}"
    );
}

#[test]
fn a_round_may_run_past_midnight() {
    for (rows, expected, warning) in [
        (["21:00,5:00", "23:00,1:30"], [21.0, 29.0, 23.0, 25.5], ""),
        (["21:00,5:00", "2:00,3:00"], [21.0, 29.0, 26.0, 27.0], ""),
        (["21:00,5:00", "2:00,"], [21.0, 29.0, 26.0, NONE], ""),
        (["21:00,5:00", ",6:00"], [21.0, 29.0, 0.0, 30.0], ""),
        (["21:00,5:00", "8:00,"], [21.0, 29.0, 8.0, NONE], ""),
        (["21:00,5:00", "0:00,23:59"], [21.0, 29.0, 0.0, NONE], ""),
        (["21:00,29:00", "2:00,3:00"], [21.0, 29.0, 26.0, 27.0], ""),
        (
            ["22:30,", "0:30,"],
            [22.5, NONE, 24.5, NONE],
            "taken to be after midnight",
        ),
        (["20:00,", "9:00,"], [20.0, NONE, 9.0, NONE], ""),
        (["1:00,7:00", "22:00,3:00"], [1.0, 7.0, 0.0, 3.0], ""),
        (["12:00,18:00", "11:00,2 AM"], [12.0, 18.0, 11.0, 26.0], ""),
    ] {
        check("opens,closes", rows, expected, warning);
    }
}

#[test]
fn a_round_by_day_keeps_its_times_and_midnight_ends_the_day() {
    for (rows, expected, warning) in [
        (["14:00,", "8:00,"], [14.0, NONE, 8.0, NONE], ""),
        (
            ["9:00,", "6:00,7:00"],
            [9.0, NONE, 6.0, 7.0],
            "closes before the vehicle can get there",
        ),
        (
            ["7:00,00:00", "10:00,12:00 AM"],
            [7.0, 24.0, 10.0, 24.0],
            "",
        ),
        (["7:00,16:00", "00:00,00:00"], [7.0, 16.0, 0.0, NONE], ""),
        (["7:00,EOD", "any,end of day"], [7.0, NONE, 0.0, NONE], ""),
    ] {
        check("opens,closes", rows, expected, warning);
    }
}

#[test]
fn dates_count_from_the_day_of_the_departure() {
    for rows in [
        [
            "2031-12-31 20:00,2032-01-01 06:00",
            "2032-01-01 01:00,2032-01-01 02:30",
        ],
        [
            "2031-12-31T20:00:00+01:00,6:00",
            "2032-01-01T01:00:00+01:00,2:30",
        ],
        [
            "5/6/31 8:00 PM,5/7/31 6:00 AM",
            "5/7/31 1:00 AM,5/7/31 2:30 AM",
        ],
        ["05.06.2031 20:00,06.06.2031 06:00", "1:00,2:30"],
    ] {
        check("opens,closes", rows, [20.0, 30.0, 25.0, 26.5], "");
    }
}

#[test]
fn both_ends_may_share_a_cell() {
    for heading in ["Opening hours", "time_window", "open"] {
        check(
            heading,
            ["7:00-15:00", "9 am – 1 pm"],
            [7.0, 15.0, 9.0, 13.0],
            "",
        );
    }
    check(
        "opens,closes,hours",
        ["7:00,15:00,", "9:00,13:00,9-13"],
        [7.0, 15.0, 9.0, 13.0],
        "",
    );
    check(
        "opens,closes,hours",
        ["7:00,15:00,", ",,9:00-13:00"],
        [7.0, 15.0, 9.0, 13.0],
        "",
    );
    let instance = imported(["name,x,y,window\nA,0,0,0-90\nB,3,4,10-25\n", "", ""]);
    assert_eq!(
        (instance.deadline(), instance.windows()[1].latest),
        (90.0, 25.0)
    );
}

#[test]
fn doubtful_times_are_refused_with_their_cause() {
    for (headings, home, stop, expected) in [
        (
            "opens,closes",
            ",",
            ",8:00-12:00 14:00-18:00",
            "holds several spans",
        ),
        ("hours", "7.5", "2", "--column hours=ignore"),
        (
            "opens,closes,slot",
            "7:00,15:00,",
            "8:00,16:00,9-10",
            "is a second limit",
        ),
        (
            "opens,closes",
            "20:00,",
            "7:00,",
            "open already or open after midnight",
        ),
        (
            "opens,closes",
            "22:00,2:00",
            "3:00,",
            "open already or open after midnight",
        ),
        (
            "opens,closes",
            ",",
            "09:00:00,04:00:00",
            "write the afternoon as 17:00",
        ),
        (
            "service",
            "",
            "10:00:00",
            "--column 'service=service (h:mm)'",
        ),
        (
            "service (mm:ss)",
            "",
            "04:30:00",
            "the heading says minutes and seconds",
        ),
        ("hours", "", "Mo-Fr 8:00-12:00", "is not one span"),
        ("hours", "7:00-15:00", "closed", "`closed` is not one span"),
        (
            "hours,deadline",
            ",",
            "8:00-12:00,11:00",
            "is a second limit",
        ),
        (
            "opens,closes",
            ",",
            "9:00,5:00",
            "write the afternoon as 17:00",
        ),
        (
            "opens,closes",
            "1/2/31 8:00,",
            "3/5/31 9:00,",
            "whether the day or the month",
        ),
        (
            "opens,closes",
            "2031-05-06T08:00Z,",
            "2031-05-06T09:00+02:00,",
            "different time zones",
        ),
        (
            "opens,closes",
            "2031-05-06 08:00,",
            ",2031-05-05 09:00",
            "before the day of the departure",
        ),
        (
            "service",
            "",
            "1:30",
            "put (h:mm) or (mm:ss) in the heading",
        ),
    ] {
        import(&Folder::new(), [&sheet(headings, home, stop), "", ""], "").is_refused(&[expected]);
    }
}

#[test]
fn a_service_time_is_a_duration_however_it_was_saved() {
    for (heading, cell, minutes) in [
        ("service", "12:20:00 AM", 20.0),
        ("service", "0:20", 20.0),
        ("service", "P0DT0H20M0S", 20.0),
        ("service (mm:ss)", "00:04:30", 4.5),
        ("service", "1 h 10 min", 70.0),
        ("service (mm:ss)", "75:30", 75.5),
        ("service (h:mm)", "6:00", 360.0),
        ("serviceSeconds", "1200", 20.0),
    ] {
        let (instance, warnings) = imported_with_warnings([&sheet(heading, "", cell), "", ""], "");
        assert_eq!((instance.service(1), &*warnings), (minutes, ""), "{cell}");
    }
}
