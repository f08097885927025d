//! Both pages in headless Chromium, narrow and dark, wide and light. `audit.js` holds the checks.
#![cfg(unix)]

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde::Deserialize;

use crate::report::files::{HOSTILE, MATRIX, hostile_study, late_instance};
use crate::sheets::timetables::{AS_GIVEN, round_with_leftovers};
use crate::support::{Folder, Run, instance, instance_of};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --disable-dev-shm-usage \
    --allow-file-access-from-files --virtual-time-budget=60000 --dump-dom";

#[derive(Debug, Deserialize)]
struct Page {
    faults: Vec<String>,
    plots: usize,
    text: String,
}

/// Opens `files` in the browser that `SKERRY_CHROMIUM` names, or else in `chromium` on the path.
fn audit(folder: &Folder, files: &[&str]) -> Vec<Page> {
    let script = include_str!("audit.js");
    let harness = format!(
        "<!DOCTYPE html><meta charset=utf-8><body><script>{script} audit({files:?})</script>"
    );
    let harness = folder.write("audit.html", harness);
    let mut chromium =
        Command::new(std::env::var_os("SKERRY_CHROMIUM").unwrap_or("chromium".into()));
    chromium.args(FLAGS.split_whitespace());
    chromium.arg(format!(
        "--user-data-dir={}",
        folder.path("profile").display()
    ));
    // Chromium does not start as root with its sandbox on.
    if harness.metadata().unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    let output = chromium.arg(harness).output();
    let run = Run::from(output.expect("no chromium: install it, or set SKERRY_CHROMIUM")).exits(0);
    let body = run
        .stdout
        .split_once("<body>")
        .and_then(|(_, rest)| rest.split_once("</body>"));
    serde_json::from_str(body.unwrap_or_default().0)
        .unwrap_or_else(|error| panic!("{error}: {run:#?}"))
}

#[track_caller]
fn assert_sound(pages: &[Page]) {
    let faults: Vec<_> = pages.iter().flat_map(|page| &page.faults).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
#[ignore = "needs Chromium"]
fn solve_pages_are_sound_at_any_size() {
    let folder = Folder::new();
    let cases = [
        (HOSTILE, instance(51), 2, "1.html"),
        ("large", instance(4461), 40, "2.html"),
        ("late", late_instance(), 2, "3.html"),
        ("matrix", MATRIX.into(), 1, "4.html"),
        ("home", instance_of(&[(5, 5)], &[], 0), 1, "5.html"),
    ];
    for (name, text, islands, page) in &cases {
        let file = folder.write(&format!("{name}.ttp"), text);
        let flags = format!(
            "solve --algorithm dsea1 --islands {islands} --evaluations 5000 --seed 1 --report {page}"
        );
        Run::of(folder.command(flags.split(' ')).arg(file));
    }
    let pages = audit(&folder, &cases.map(|(.., page)| page));
    assert_sound(&pages);
    assert!(pages.iter().all(|page| page.plots >= 2));
    assert!(pages[0].text.contains(HOSTILE));
}

#[test]
#[ignore = "needs Chromium"]
fn pages_of_imported_sheets_are_sound_with_few_names_and_with_many() {
    let folder = Folder::new();
    let name = format!("\"{}", HOSTILE.replace('"', "\"\""));
    folder.write(
        "items.csv",
        format!("item,stop,profit (€),weight (kg)\n{name}\",{name} 2\",900,4000\n"),
    );
    for (stops, page) in [(12, "few.html"), (55, "many.html")] {
        let row = |stop: usize| {
            let [lat, lon] = [7, 11].map(|step| 60.0 + (stop * stop * step % 61) as f64 / 300.0);
            let closes = 9 + stop % 3;
            format!("{name} {stop}\",{lat},{lon},8:00,{closes}:00,5,{name}\"\n")
        };
        let rows = String::from_iter((1..=stops).map(row));
        folder.write(
            "stops.csv",
            format!("name,lat,lon,opens,closes,service,{name}\"\n{rows}"),
        );
        folder
            .run("import stops.csv --items items.csv --speed 40 --output trip.ttp")
            .exits(0);
        folder
            .run(&format!(
                "solve trip.ttp --islands 1 --evaluations 5000 --seed 1 --report {page}"
            ))
            .exits(1);
    }
    let leftovers = round_with_leftovers();
    leftovers
        .run(&format!("{AS_GIVEN} --report page.html"))
        .exits(0);
    folder.write("left.html", leftovers.read("page.html"));
    let pages = audit(&folder, &["few.html", "many.html", "left.html"]);
    assert_sound(&pages);
    assert!(
        pages
            .iter()
            .all(|page| page.plots >= 3 && page.text.contains(HOSTILE))
    );
}

#[test]
#[ignore = "needs Chromium"]
fn study_pages_are_sound_with_2_entrants_and_with_40() {
    let folder = Folder::new();
    hostile_study(&folder, "two", "");
    hostile_study(
        &folder,
        "forty",
        "sweep = { mu = [0.25, 0.5, 0.75], theta = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 20, 50, 1000] }",
    );
    let pages = audit(&folder, &["two/report.html", "forty/report.html"]);
    assert_sound(&pages);
    // The ranks, and two plots for each of two instances; a sweep adds one for each key.
    assert!(pages[0].plots >= 5 && pages[1].plots >= 7);
    assert!(pages.iter().all(|page| page.text.contains(HOSTILE)));
    assert!(pages[1].text.contains("(40) "));
}

#[test]
#[ignore = "needs Chromium"]
fn the_audit_finds_each_fault_of_a_bad_page() {
    let folder = Folder::new();
    let page = r#"<!DOCTYPE html><body style="width: 900px; background: white"><p style="color: #ddd">pale</p>
        <div class="scroll" style="width: 5px; overflow: auto"><table><tr><td>wide</table></div>
        <table class="list" width="900"><tr><td>long</table>
        <img src="absent.png" onerror="0"><svg class="plot" viewBox="0 0 400 50" width="400">
        <text x="390" y="20">long label</text><text x="9" y="20">one</text><text x="12" y="22" font-size="5">two</text>
        <path d="mNaN 0" fill="none"/></svg>"#;
    folder.write("bad.html", page);
    let faults = audit(&folder, &["bad.html"])[0].faults.join("\n");
    let kinds = "overflow,cut off,hidden columns,clipped,overlapping,tiny,broken path,unpainted,foreign element,handler,request,wrong theme,faint";
    for kind in kinds.split(',') {
        assert!(faults.contains(kind), "no {kind} in:\n{faults}");
    }
}
