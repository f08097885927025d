//! `solve --report` and the files of `study report`.

use std::process::Command;

use crate::support::{Folder, Run, instance, instance_of};

/// A name that is markup in HTML, a formula in a spreadsheet, and commands in LaTeX.
pub const HOSTILE: &str =
    r#"=1 <img src=x onerror=alert(1)>"&amp; \input{x}_$%#^^5c~ μé島 WWWWWWWWWWWWWWWWWWWW"#;

/// Three cities without coordinates or items.
pub const MATRIX: &str = "PROBLEM NAME: matrix\nKNAPSACK DATA TYPE: none\nDIMENSION: 3\n\
    NUMBER OF ITEMS: 0\nCAPACITY OF KNAPSACK: 0\nMIN SPEED: 1\nMAX SPEED: 1\nRENTING RATIO: 1\n\
    EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n\
    0 1 9\n9 0 2\n3 9 0\nTIME_WINDOW_SECTION\n2 4 5\n";

/// The nearer city lies 30 from home and closes at 10, so every tour is late by at least 20.
pub fn late_instance() -> String {
    instance_of(&[(0, 0), (30, 0), (30, 40)], &[(500, 1, 3)], 5) + "TIME_WINDOW_SECTION\n2 0 10\n"
}

/// Runs and reports in `out` a study of two entrants on a feasible and an infeasible instance.
/// `more` is added to the second entrant.
pub fn hostile_study(folder: &Folder, out: &str, more: &str) {
    folder.write(&format!("in/{HOSTILE}.ttp"), instance(20));
    folder.write("in/late.ttp", late_instance());
    folder.write(
        "best.csv",
        format!(
            "instance,best\nlate,400\n\"{}\",100\n",
            HOSTILE.replace('"', "\"\"")
        ),
    );
    let study = format!(
        "instances = ['in/*.ttp']\ncontrol = '{HOSTILE}'\nreference = 'best.csv'\nruns = 5\nseed = 1\n[budget]\nevaluations = 1000\n\
         [[entrant]]\nname = '{HOSTILE}'\nalgorithm = 'dsea2'\n\
         [[entrant]]\nname = 'plain'\nalgorithm = 'dsea1'\n{more}\n"
    );
    folder.write("study.toml", study);
    folder
        .run(&format!("study run study.toml --out {out}"))
        .exits(0);
    folder.run(&format!("study report {out}")).exits(0);
}

fn page_of(instance: String, flags: &str, code: i32) -> String {
    let folder = Folder::new();
    folder.write("trip.ttp", instance);
    let line = format!("solve trip.ttp --algorithm dsea1 --seed 1 --report page.html {flags}");
    folder.run(&line).exits(code);
    folder.read("page.html")
}

#[test]
fn an_infeasible_solve_says_so_and_plots_lateness() {
    let page = page_of(late_instance(), "--evaluations 100", 1);
    assert!(
        page.contains(
            "No feasible solution was found. The best one is late in 1 city, by 20 in all."
        )
    );
    assert!(page.contains("least lateness") && !page.contains("best objective"));
}

#[test]
fn a_matrix_instance_has_a_schedule_and_no_map() {
    let page = page_of(MATRIX.into(), "--evaluations 100", 0);
    // 1 to the second city, a wait until 4, then 2 and 3 more.
    assert!(page.contains("with objective −9.00."));
    assert!(page.contains("There is no map") && page.contains("Arrivals against windows"));
}

#[test]
fn adopted_migrants_are_marked() {
    let marked = |topology: &str| {
        let flags =
            format!("--evaluations 20000 --islands 4 --set interval=500 --set topology={topology}");
        page_of(instance(60), &flags, 0).contains("class=\"hollow migrants")
    };
    assert!(marked("ring") && !marked("none"));
}

#[test]
fn the_page_of_33810_cities_stays_under_a_megabyte() {
    let page = page_of(instance(33_810), "--evaluations 1 --islands 1", 0);
    assert!(
        page.contains("33,810") && page.len() < 1_000_000,
        "{} bytes",
        page.len()
    );
}

#[test]
fn the_pages_config_repeats_the_run() {
    let folder = Folder::with_instance();
    let first = folder
        .run("solve trip.ttp --algorithm dsea1,dsea3 --evaluations 3000 --json --report page.html");
    let page = folder.read("page.html");
    let config = page
        .split_once("<pre>")
        .unwrap()
        .1
        .split_once("</pre>")
        .unwrap()
        .0;
    folder.write("again.toml", config.replace("&quot;", "\""));
    let again = folder.run("solve trip.ttp --config again.toml --json");
    for key in ["seed", "objective", "tour", "items"] {
        assert_eq!(first.json()[key], again.json()[key]);
    }
}

#[test]
fn a_report_that_cannot_be_written_is_refused_before_the_search() {
    let folder = Folder::with_instance();
    let refused = folder.run("solve trip.ttp --time 600 --report absent/page.html");
    refused.is_refused(&["page.html"]);
    let refused = folder.run("solve trip.ttp --time 600 --report trip.ttp");
    refused.is_refused(&["--report would overwrite the instance"]);
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_table_compiles_whatever_the_names() {
    let folder = Folder::new();
    hostile_study(&folder, "out", "sweep = { mu = [0.25, 0.5] }");
    let letters = String::from_iter(('À'..='ț').flat_map(|letter| [letter, ' ']));
    let entrants = format!("[[entrant]]\nname = 'Łódź'\n[[entrant]]\nname = '{letters}'");
    hostile_study(&folder, "letters", &entrants);
    hostile_study(
        &folder,
        "long",
        &format!("sweep.h = {:?}", Vec::from_iter(1..=40)),
    );
    for (out, option) in [
        ("out", "onecolumn"),
        ("letters", "twocolumn"),
        ("long", "twocolumn"),
    ] {
        let paper = r"\usepackage{booktabs}\begin{document}Text.\input{table}\input{comparison}\end{document}";
        folder.write(
            &format!("{out}/paper.tex"),
            format!(r"\documentclass[{option}]{{article}}{paper}"),
        );
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.args(["-halt-on-error", "-interaction=nonstopmode", "paper.tex"]);
        let log = Run::of(pdflatex.current_dir(folder.path(out)))
            .exits(0)
            .stdout;
        assert!(folder.path(out).join("paper.pdf").exists());
        assert!(out != "long" || !log.contains("Float too large"), "{log}");
    }
    assert!(folder.read("letters/table.tex").contains("Łódź"));
}
