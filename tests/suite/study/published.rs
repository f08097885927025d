//! Best-known values and published results in a study, and the figures of its report.

use std::collections::HashMap;

use crate::support::{Folder, Run, instance_of};

const STUDY: &str = "instances = ['data/*.ttp']\nreference = 'best.csv'\nruns = 2\nbudget.evaluations = 50\n\
                     [[entrant]]\nalgorithm = 'dsea1'\n";
const PUBLISHED: &str = "[[entrant]]\nname = 'theirs'\nresults = 'theirs.csv'\n";

/// On each of the instances `a` to `d`, every tour has the objective −(30 + 40 + 50) = −120.
fn folder_with(study: &str, best: &str) -> Folder {
    let folder = Folder::new();
    for name in ["a", "b", "c", "d"] {
        folder.write(
            &format!("data/{name}.ttp"),
            instance_of(&[(0, 0), (30, 0), (30, 40)], &[], 0),
        );
    }
    folder.write("study.toml", study);
    folder.write("best.csv", best);
    folder
}

fn report(folder: &Folder) -> Run {
    folder.run("study run study.toml --out out").exits(0);
    folder.run("study report out").exits(0)
}

/// The named columns of each row, joined by spaces.
fn columns(folder: &Folder, file: &str, names: &str) -> Vec<String> {
    let mut sheet = csv::Reader::from_path(folder.path("out").join(file)).unwrap();
    let pick = |row: HashMap<String, String>| {
        Vec::from_iter(names.split(' ').map(|name| row[name].as_str())).join(" ")
    };
    sheet.deserialize().map(|row| pick(row.unwrap())).collect()
}

#[test]
fn a_reference_gives_gaps_hits_and_records_that_verify() {
    let folder = folder_with(STUDY, "instance,best\na,-100\nb,-120\nc,-160\nd,0\n");
    let said = report(&folder).stdout;
    assert_eq!(
        columns(&folder, "summary.csv", "instance mean_gap best_gap hits"),
        ["a 0.2 0.2 0", "b 0.0 0.0 2", "c -0.25 -0.25 2", "d   0"]
    );
    assert!(
        said.contains("above the reference") && said.contains("records/c.txt"),
        "{said}"
    );
    assert_eq!(
        columns(&folder, "records.csv", "instance solution"),
        ["c records/c.txt"]
    );
    assert_eq!(
        folder
            .run("verify data/c.ttp out/records/c.txt --json")
            .json()["objective"],
        -120.0
    );
    // A gap of 0.2 reaches 3 of the 14 targets: (3 + 14 + 14) / 42.
    assert_eq!(
        columns(&folder, "ecdf.csv", "evaluations share")
            .pop()
            .unwrap(),
        "50 0.738095238"
    );
    let curves = columns(&folder, "convergence.csv", "instance evaluations median");
    assert_eq!(curves[..2], ["a 1 -120.0", "a 50 -120.0"]);
    let page = folder.read("out/report.html");
    let figures = std::fs::read_dir(folder.path("out/figures"))
        .unwrap()
        .count();
    assert_eq!(
        (figures, page.matches("<svg class=\"plot\"").count()),
        (9, 9)
    );
    assert!(folder.read("out/figures/ecdf.svg").contains(">dsea1<"));
}

#[test]
fn published_results_are_compared_marked_and_make_no_record() {
    let folder = folder_with(&format!("{STUDY}{PUBLISHED}"), "instance,best\na,-100\n");
    folder.write(
        "theirs.csv",
        "instance,objective,violation\na,-90,\na,-80,0\na,-40,2.5\nb,-130,\n",
    );
    let run = report(&folder);
    assert_eq!(
        columns(
            &folder,
            "summary.csv",
            "entrant runs missing mean std best run_here"
        )[..4],
        [
            "dsea1 2 0 -120.0 0.0 -120.0 true",
            "theirs 3 0 -70.0 26.457513110645905 -80.0 false",
            "dsea1 2 0 -120.0 0.0 -120.0 true",
            "theirs 1 0 -130.0  -130.0 false"
        ]
    );
    for said in [
        &run.stdout,
        &folder.read("out/report.html"),
        &folder.read("out/table.tex"),
    ] {
        assert!(
            said.contains("theirs (not run here)") && !said.contains("ncomplete"),
            "{said}"
        );
    }
    assert!(run.stderr.contains("`c`, `d`"), "{run:?}");
    assert!(!folder.path("out/records").exists());
}

#[test]
fn sheets_are_read_as_people_save_them_and_a_stray_name_is_reported() {
    let best = "\u{feff}Instance;Best;Note\r\n data/a.ttp ;-150,5;x\r\n;;\r\nold\\B;-96;\r\nother/a;7;\r\nee;1;\r\nc;;open\r\n";
    let folder = folder_with(STUDY, best);
    let said = report(&folder).stderr;
    assert_eq!(
        columns(&folder, "summary.csv", "best_known"),
        ["-150.5", "-96.0", "", ""]
    );
    assert!(
        said.contains("no instance of the study matches `ee`, `other/a`"),
        "{said}"
    );
    assert!(said.contains("gaps leave out `c`, `d`"), "{said}");
}

#[test]
fn a_faulty_sheet_is_refused_with_its_row() {
    for (best, cause) in [
        ("instance,best\na,1\nb,much\n", "row 3"),
        (
            "instance,best\na,1\na.ttp,2\n",
            "an earlier row gives this instance 1",
        ),
        ("instance,value\na,1\n", "best"),
    ] {
        folder_with(STUDY, best)
            .run("study run study.toml --dry-run")
            .is_refused(&["best.csv", cause]);
    }
}

#[test]
fn a_report_does_not_overwrite_the_studys_own_sheet() {
    let folder = folder_with(&STUDY.replace("best.csv", "records.csv"), "");
    folder.write("records.csv", "instance,best\na,1\n");
    folder.run("study run study.toml --out .").exits(0);
    folder
        .run("study report .")
        .is_refused(&["records.csv", "would overwrite"]);
    assert_eq!(folder.read("records.csv"), "instance,best\na,1\n");
}

/// The published entrant's mean on each of `a` to `d` if `table` is its file, and the warnings.
fn published_means(table: &str) -> (Vec<String>, String) {
    let best = "instance,best\na,-120\nb,-120\nc,-120\nd,-120\n";
    let folder = folder_with(&format!("{STUDY}{PUBLISHED}"), best);
    folder.write("theirs.csv", table);
    let warnings = report(&folder).stderr;
    let means = columns(&folder, "summary.csv", "mean");
    (means.into_iter().skip(1).step_by(2).collect(), warnings)
}

#[test]
fn positive_tour_lengths_are_costs() {
    let folder = folder_with(
        &format!("{STUDY}{PUBLISHED}"),
        "Problem,Optimum\na,120\nb,100\n",
    );
    folder.write(
        "theirs.csv",
        "instance,length\na,144\nb,144\nc,144\nd,144\n",
    );
    let run = report(&folder);
    assert!(run.stdout.contains("dsea1 wins across the 4"), "{run:?}");
    assert_eq!(run.stderr.matches("given a minus sign").count(), 2);
    assert_eq!(
        columns(&folder, "summary.csv", "mean mean_gap")[..3],
        ["-120.0 0.0", "-144.0 0.2", "-120.0 0.2"]
    );
}

#[test]
fn a_figure_that_no_solution_can_reach_is_refused_where_it_is_no_length() {
    let triangle = |items| instance_of(&[(0, 0), (30, 0), (30, 40)], items, 5);
    let folder = folder_with(STUDY, "instance,best\na,120\n");
    let check = || folder.run("study run study.toml --dry-run");
    folder.write("data/a.ttp", triangle(&[]).replace("RATIO: 1", "RATIO: 2"));
    check().is_refused(&["best.csv: row 2", "minus sign"]);
    folder.write("data/a.ttp", triangle(&[(100, 1, 2)]));
    check().is_refused(&["best.csv: row 2", "no solution can reach 120 on `a`"]);
    folder.write("data/a.ttp", triangle(&[(300, 1, 2)]));
    assert!(!check().exits(0).stderr.contains("figures"));
}

#[test]
fn the_figures_of_a_solver_that_minimises_are_doubted() {
    // The item weighs nothing, so the best objective is 1000 − 120.
    let folder = folder_with(&format!("{STUDY}{PUBLISHED}"), "instance,best\na,-880\n");
    folder.write(
        "data/a.ttp",
        instance_of(&[(0, 0), (30, 0), (30, 40)], &[(1000, 0, 2)], 5),
    );
    folder.write("theirs.csv", "instance,objective\na,-870\nb,-130\n");
    let said = report(&folder).stderr;
    for source in ["best.csv", "theirs"] {
        let doubt = format!("check the sign of the figures of `{source}`: on `a` they");
        assert!(said.contains(&doubt), "{said}");
    }
}

#[test]
fn an_entrant_gets_its_own_rows_or_its_own_column() {
    let long = "a,theirs,-121\na,theirs+,-200\nb,theirs,-122\nb,theirs+,-200\nc,theirs,-123\nd,theirs,-124\n";
    for table in [
        &format!("instance,algorithm,objective\n{long}"),
        &format!(
            "Problem,Method,Objective\n{}",
            long.replace("theirs", "THEIRS")
        ),
        "Problem\ttheirs+\tTheirs\na\t-200\t-121\nb\t-\t-122\nc\t\t-123\nd\tmany\t-124\n",
        "instance;theirs;other\na;-121,000;1,5\nb;-122;2\nc;-123;3\nd;-124;4\n",
    ] {
        let (means, warnings) = published_means(table);
        assert_eq!(means, ["-121.0", "-122.0", "-123.0", "-124.0"], "{table}");
        assert!(!warnings.contains("theirs"), "{warnings}");
    }
    let (_, warnings) =
        published_means(&format!("instance,solver,objective\n{long}a,Theirs.,-1\n"));
    assert!(
        warnings.contains("the rows of `Theirs.` are left out"),
        "{warnings}"
    );
    let (_, warnings) = published_means(&format!("instance,variant,objective\n{long}"));
    assert!(
        warnings.contains("rows that differ in `variant` are pooled"),
        "{warnings}"
    );
}

#[test]
fn a_table_without_the_entrant_is_refused_with_what_it_has() {
    for (table, cause) in [
        ("instance,GA,ACO\na,-1,-2\n", "the choices are GA, ACO"),
        (
            "instance,solver,objective\na,GA,-1\na,ACO,-2\n",
            "the choices are ACO, GA",
        ),
        ("instance,theirs,theirs\na,-1,-2\n", "several columns"),
        ("instance,theirs\na,soon\n", "row 2"),
    ] {
        let folder = folder_with(&format!("{STUDY}{PUBLISHED}"), "instance,best\n");
        folder.write("theirs.csv", table);
        folder
            .run("study run study.toml --dry-run")
            .is_refused(&["theirs.csv", cause]);
    }
}

#[test]
fn a_cell_without_a_figure_is_left_out_with_a_warning() {
    for heading in ["objective", "theirs"] {
        let table = format!("instance,{heading}\na,-121\na,NaN\nb,\nc,–\nd,-124\nd,n/a\n");
        let (means, warnings) = published_means(&table);
        assert_eq!(means, ["-121.0", "", "", "-124.0"]);
        assert!(
            warnings.contains("4 in all, from row 3") && warnings.contains("compared on `b`, `c`"),
            "{warnings}"
        );
    }
}

#[test]
fn rows_with_a_fingerprint_count_only_for_that_instance_whatever_its_name() {
    let folder = folder_with(&STUDY.replace("reference = 'best.csv'", ""), "");
    let triangle =
        |size: usize| instance_of(&[(0, 0), (3 * size, 0), (3 * size, 4 * size)], &[], 0);
    for (name, size) in [("a", 4), ("b", 3), ("c", 2)] {
        folder.write(&format!("data/{name}.ttp"), triangle(size));
    }
    report(&folder);
    folder.write("best.csv", folder.read("out/summary.csv"));
    folder.write(
        "theirs.csv",
        folder
            .read("out/summary.csv")
            .replace(",mean,", ",objective,"),
    );
    std::fs::remove_dir_all(folder.path("out")).unwrap();

    // Another draw has the name `a`, and `b` has a new name.
    folder.write("data/a.ttp", triangle(1));
    std::fs::rename(folder.path("data/b.ttp"), folder.path("data/z.ttp")).unwrap();
    folder.write("study.toml", format!("{STUDY}{PUBLISHED}"));
    let run = report(&folder);
    assert!(!run.stdout.contains("above the"), "{run:?}");
    assert_eq!(run.stderr.matches("rows of `a` are left out").count(), 2);
    let rows = columns(&folder, "summary.csv", "instance mean best_known");
    assert_eq!(
        Vec::from_iter(rows.iter().skip(1).step_by(2)),
        ["a  ", "c -24.0 -24.0", "d -120.0 -120.0", "z -36.0 -36.0"]
    );
}

#[test]
fn a_report_covers_what_is_chosen_under_the_names_given() {
    let study = format!("control = 'theirs'\n{STUDY}sweep.mu = [0.25, 0.5]\n{PUBLISHED}");
    let folder = folder_with(&study, "instance,best\nc,-160\n");
    folder.write(
        "theirs.csv",
        "instance,objective\na,-121\nb,-122\nc,-123\nd,-119\n",
    );
    folder.run("study run study.toml --out all").exits(0);
    let chosen = "--entrant theirs --entrant *mu=0.5] --instance d --instance c";
    let renamed = "--rename dsea1 Ours --rename c C";
    folder
        .run(&format!("study report all --out out {chosen} {renamed}"))
        .exits(0);
    assert_eq!(
        columns(&folder, "summary.csv", "instance entrant mean"),
        [
            "d theirs -119.0",
            "d Ours[mu=0.5] -120.0",
            "C theirs -123.0",
            "C Ours[mu=0.5] -120.0"
        ]
    );
    assert_eq!(
        columns(&folder, "control.csv", "entrant wins ties losses"),
        ["Ours[mu=0.5] 1 0 1"]
    );
    assert!(folder.path("out/records/C.txt").exists() && !folder.path("all/summary.csv").exists());

    folder
        .run("study report all --out out --control dsea1[mu=0.5]")
        .exits(0);
    assert_eq!(
        columns(&folder, "control.csv", "entrant wins ties losses"),
        ["dsea1[mu=0.25] 0 4 0", "theirs 1 0 3"]
    );
    let without = folder.run("study report all --entrant dsea1").exits(0);
    assert!(without.stderr.contains("the control `theirs` is left out"));
    for (flags, cause) in [
        ("--entrant thiers", "did you mean `theirs`"),
        ("--instance x*", "unknown instance"),
        ("--control dsea", "--control: unknown entrant"),
        ("--rename x y", "unknown name `x`"),
        ("--rename a b", "two instances would be called `b`"),
    ] {
        folder
            .run(&format!("study report all {flags}"))
            .is_refused(&[cause]);
    }
    folder.write("study.toml", study.replacen("theirs", "thiers", 1));
    folder
        .run("study run study.toml --dry-run")
        .is_refused(&["line 1", "did you mean `theirs`"]);
}
