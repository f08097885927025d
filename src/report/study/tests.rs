use super::*;
use crate::engine::{Budget, Score};
use crate::study::manifest::{Entrant, ListedInstance, Manifest};
use crate::study::run::{Cell, Improvement, RunRecord};

/// A finished study whose scores are `score(instance, entrant, run)`, each from 0.
fn study(
    names: &[&str],
    instances: usize,
    runs: u32,
    score: impl Fn(usize, usize, f64) -> Score,
) -> Results {
    let run = |instance, entrant, number: u32| {
        let score = score(instance, entrant, f64::from(number - 1));
        let trace = vec![Improvement {
            evaluations: 10,
            seconds: 0.1,
            score,
        }];
        RunRecord {
            number,
            seed: Some(7),
            score,
            evaluations: Some(1000),
            seconds: Some(0.5),
            trace,
            members: Vec::new(),
        }
    };
    let cell = |instance, entrant| Cell {
        runs: (1..=runs)
            .map(|number| run(instance, entrant, number))
            .collect(),
        ..Cell::default()
    };
    let entrant = |&name: &&str| Entrant {
        name: name.into(),
        family: name.into(),
        ..Entrant::default()
    };
    let instance = |number| {
        let mut instance = ListedInstance::default();
        (instance.name, instance.fingerprint) = (format!("i{number}"), "f".into());
        instance
    };
    let mut study = Manifest::default();
    (study.title, study.budget, study.runs) = ("trial".into(), Budget::evaluations(1000), runs);
    study.instances = (1..=instances).map(instance).collect();
    study.entrants = names.iter().map(entrant).collect();
    Results {
        study,
        cells: (0..instances)
            .map(|instance| {
                (0..names.len())
                    .map(|entrant| cell(instance, entrant))
                    .collect()
            })
            .collect(),
        ..Results::default()
    }
}

/// Every run of an entrant beats every run of the next.
fn in_order(_instance: usize, entrant: usize, run: f64) -> Score {
    Score::new(run - 100.0 * entrant as f64, 0.0)
}

fn words(results: &Results) -> String {
    answer::in_words(&Findings::new(results)).join("\n")
}

/// The terminal's text, and the files of these names.
fn written<const N: usize>(results: &Results, names: [&str; N]) -> (String, [String; N]) {
    let folder = tempfile::tempdir().unwrap();
    let terminal = write(results, folder.path()).unwrap();
    (
        terminal,
        names.map(|name| fs::read_to_string(folder.path().join(name)).unwrap()),
    )
}

#[track_caller]
fn assert_says(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

#[test]
fn an_entrant_wins_only_when_the_tests_set_it_apart() {
    // Two entrants in one order on n instances: Friedman's statistic is n, significant from 3.84.
    let four = words(&study(&["a", "b"], 4, 10, in_order));
    assert_says(&four, "a wins across the 4 instances.");
    assert_says(&four, "p = 0.046");
    let three = words(&study(&["a", "b"], 3, 10, in_order));
    assert_says(
        &three,
        "a ranks first, but is not shown to be better overall than b.",
    );
    assert!(!three.contains("significantly better"), "{three}");
}

#[test]
fn a_lead_within_the_critical_difference_is_no_win() {
    // Three entrants on 5 instances: 2.344 √(12/30) = 1.48 parts rank 1 from 3, but not from 2.
    let text = words(&study(&["a", "b", "c"], 5, 10, in_order));
    assert_says(&text, "not shown to be better overall than b.");
    assert_says(&text, "more than 1.48");
}

#[test]
fn one_instance_is_judged_by_its_runs() {
    assert_says(
        &words(&study(&["a", "b"], 1, 10, in_order)),
        "a wins on the one instance",
    );
    // Two runs each give H = 2.4 at most, which is not significant.
    let few = words(&study(&["a", "b"], 1, 2, in_order));
    assert_says(&few, "is not shown to be better");
    assert_says(&few, "With only 2 runs");
}

#[test]
fn equal_entrants_share_first_place() {
    let text = words(&study(&["a", "b"], 6, 10, |_, _, _| Score::new(5.0, 0.0)));
    assert_says(&text, "a and b share first place, so there is no winner.");
}

#[test]
fn the_answer_says_where_nothing_is_feasible() {
    let score = |instance, entrant, run| match instance {
        0 => Score::new(run, 2.0 - entrant as f64),
        _ => in_order(instance, entrant, run),
    };
    let text = words(&study(&["a", "b"], 10, 10, score));
    assert_says(
        &text,
        "a is feasible in 90% of its runs. No run is feasible on 1 instance (i1)",
    );
}

#[test]
fn an_unfinished_study_says_what_it_lacks() {
    let mut results = study(&["a", "b", "c"], 2, 10, in_order);
    let failed = vec![(4, "out of luck".into())];
    results.cells[1][2] = Cell {
        failed,
        missing: 9,
        ..Cell::default()
    };
    let (terminal, [page, summary, latex]) =
        written(&results, ["report.html", "summary.csv", "table.tex"]);
    assert_says(&terminal, "Provisional: ");
    assert_says(
        &page,
        "of 60 planned runs, 50 finished, 1 failed and 9 are missing",
    );
    assert_says(&page, "run 4: out of luck");
    assert_says(&summary, "\ni2,c,3,0,1,9,,,,,,,,,f\n");
    assert_says(&latex, "10 runs are missing or failed");
}

#[test]
fn a_study_without_runs_or_rivals_still_has_a_report() {
    let (_, [page]) = written(&study(&["a", "b"], 2, 0, in_order), ["report.html"]);
    assert_says(&page, "No run has given an answer yet.");
    let (_, [page]) = written(&study(&["a"], 2, 1, in_order), ["report.html"]);
    assert_says(&page, "Only a has runs, so there is nothing to compare.");
}

#[test]
fn a_sweep_leads_with_the_key_that_matters_and_writes_each_config() {
    // `mu` decides, and `h` wins and loses in turn.
    let mut results = study(&["d"; 6], 2, 6, |_, entrant, run| {
        Score::new(
            (entrant / 2 * 100 + (entrant + run as usize) % 2) as f64,
            0.0,
        )
    });
    for (number, entrant) in results.study.entrants.iter_mut().enumerate() {
        let (mu, h) = (format!("0.{}", number / 2 + 1), (number % 2).to_string());
        entrant.name = format!("d[a_long_name_of_a_key={h} mu={mu}]");
        entrant.config = format!("mu = {mu}");
        entrant.sweep = vec![("h".into(), h), ("mu".into(), mu)];
    }
    let file = Findings::new(&results).config(4).unwrap().0;
    let text = words(&results);
    let expected = "Sweep of d: mu matters (p < 0.001) and is best at 0.3 (mean rank 1.50, against 5.50 at 0.1). \
                    h is not shown to matter (p = 1.000).";
    assert!(text.starts_with(expected) && text.contains(&file), "{text}");
    let (_, [page, config]) = written(&results, ["report.html", &file]);
    assert_eq!(config, format!("{CONFIG_HEADER}mu = 0.3"));
    assert_says(&page, ">d[0, 0.3]</text>");
    assert_says(&page, ">mu = 0.3</text>");
    assert_says(&page, "Settings are given as d[h, mu].");
}

#[test]
fn a_report_replaces_its_own_configs_and_none_of_the_users() {
    let (results, folder) = (study(&["a"], 1, 1, in_order), tempfile::tempdir().unwrap());
    for _ in 0..2 {
        write(&results, folder.path()).unwrap();
    }
    let own = folder.path().join("configs/a.toml");
    fs::write(&own, "seed = 1").unwrap();
    assert_says(
        &write(&results, folder.path()).unwrap_err().to_string(),
        "would overwrite",
    );
    assert_eq!(fs::read_to_string(own).unwrap(), "seed = 1");
}

#[test]
fn an_unfinished_study_ranks_only_like_with_like() {
    // The last entrant has not begun, and the second instance lacks the first entrant.
    let mut results = study(&["a", "b", "c", "d"], 2, 5, in_order);
    for (instance, entrant) in [(0, 3), (1, 3), (1, 0)] {
        results.cells[instance][entrant].runs.clear();
    }
    let found = Findings::new(&results).analysis;
    assert_eq!(found.ranked_instances, [0]);
    assert_eq!(found.average_ranks, [Some(1.0), Some(2.0), Some(3.0), None]);
    assert!(found.friedman.is_none());
}

#[test]
fn where_no_run_is_punctual_less_lateness_wins_everywhere() {
    let mut results = study(&["slight", "very"], 10, 6, |_, entrant, run| {
        Score::new([500.0, 900.0][entrant] + run, [1.0, 5000.0][entrant])
    });
    results.control = Some(0);
    let (terminal, [control, comparison, table, page]) = written(
        &results,
        ["control.csv", "comparison.tex", "table.tex", "report.html"],
    );
    assert_says(&control, "\nvery,0,0,10,0.001953125,");
    assert_says(&terminal, "very is significantly worse");
    assert_says(
        &comparison,
        r"\textbf{\boldmath502.50}$^{\dagger}$ (1) & 902.50$^{\dagger}$ (5,{}000)",
    );
    assert_says(&table, r"(1) slight & \textbf{\boldmath502.50}");
    for text in [terminal, table, page] {
        assert!(text.contains("lateness") && text.contains("000"), "{text}");
        assert!(
            !text.contains("Friedman") && !text.contains("Dunn"),
            "{text}"
        );
    }
}

#[test]
fn the_paired_gap_has_an_interval_and_leaves_out_late_runs() {
    // The entrant falls short by 1%, 2% and 6%, and is late on the last instance.
    let mut results = study(
        &["control", "new"],
        4,
        1,
        |instance, entrant, _| match entrant {
            0 => Score::new(100.0, 0.0),
            _ => Score::new(
                [99.0, 98.0, 94.0, 500.0][instance],
                f64::from(instance == 3),
            ),
        },
    );
    results.control = Some(0);
    let (terminal, [gaps]) = written(&results, ["control-gaps.csv"]);
    // 3 ± 4.303 √(7/3)
    assert_says(&terminal, "3.00%  -3.57% to 9.57%     3");
    assert!(
        gaps.starts_with("entrant,instances,mean_gap,low,high\nnew,3,0.03"),
        "{gaps}"
    );
}

#[test]
fn on_few_instances_a_verdict_against_the_control_needs_all_of_them() {
    let verdict = |exception| {
        let mut results = study(&["a", "b"], 3, 10, |instance, entrant, run| {
            in_order(
                instance,
                if instance == exception { 0 } else { entrant },
                run,
            )
        });
        results.control = Some(0);
        words(&results)
    };
    assert!(verdict(9).starts_with("Against the control a: b is significantly worse."));
    assert!(verdict(1).starts_with("Against the control a: b is not shown to differ."));
}

#[test]
fn a_tie_in_a_sweep_is_not_called_first_and_labels_have_no_quotes() {
    let mut results = study(&["a", "b"], 2, 3, |_, _, _| Score::new(5.0, 0.0));
    for (entrant, value) in results
        .study
        .entrants
        .iter_mut()
        .zip([r#""x""#, r#"["y", "z"]"#])
    {
        entrant.family = "d".into();
        entrant.sweep = vec![("moves".into(), value.into())];
    }
    let (terminal, [effect]) = written(&results, ["figures/sweep-d.moves.svg"]);
    assert_says(
        &terminal.replace('\n', " "),
        "a ties with 1 other setting for the best rank",
    );
    assert_says(&effect, ">moves = x<");
    assert_says(&effect, ">moves = y+z<");
}

#[test]
fn a_control_shows_what_the_tests_of_all_pairs_dilute() {
    // All six runs of `b` beat those of `a`: p = 2 / C(12, 6), and four entrants are tested.
    let mut results = study(&["e", "d", "c", "b", "a"], 8, 6, in_order);
    results.control = Some(4);
    let names = [
        "tests.csv",
        "control.csv",
        "control-tests.csv",
        "comparison.tex",
    ];
    let (terminal, [tests, control, each, table]) = written(&results, names);
    assert!(
        tests
            .lines()
            .any(|line| line.starts_with("i1,b,a,") && line.ends_with(",1.0"))
    );
    assert_says(
        &each,
        &format!("\ni1,b,{},{},(+)\n", 2.0 / 924.0, 8.0 / 924.0),
    );
    // Eight wins have p = 2 / 2^8.
    assert!(
        control
            .starts_with("entrant,wins,ties,losses,wilcoxon_p,holm_p\ne,8,0,0,0.0078125,0.03125\n")
    );
    assert_eq!(control.lines().count(), 1 + 4);
    assert_says(
        &terminal.replace('\n', " "),
        "e, d, c and b are significantly better.",
    );
    assert_says(
        &table,
        r"i1 & \textbf{\boldmath2.50}\rlap{$^{+}$} & $-$97.50\rlap{$^{+}$} & ",
    );
    assert_says(
        &table,
        r"losses & 8 / 0 / 0 & 8 / 0 / 0 & 8 / 0 / 0 & 8 / 0 / 0 &  \tab",
    );
}

#[test]
fn against_a_control_feasibility_outweighs_any_mean_and_rounding_is_a_tie() {
    let mut results = study(&["control", "new"], 5, 2, |instance, entrant, run| {
        match (entrant, instance) {
            (0, _) => Score::new(100.0, 0.0),
            (_, 0) => Score::new(100.0 + 1e-9, 0.0),
            (_, 1) => Score::new(900.0, run),
            _ => Score::new(100.0 + instance as f64, 0.0),
        }
    });
    results.control = Some(0);
    let (_, [control, table]) = written(&results, ["control.csv", "comparison.tex"]);
    // The loss has rank 4, and 7 of the 16 subsets of the ranks 1 to 4 add up to at most 4.
    assert_says(&control, "\nnew,3,1,1,0.875,0.875\n");
    assert_says(
        &table,
        r"i1 & \textbf{\boldmath100.00} & \textbf{\boldmath100.00} \tab",
    );
    assert_says(
        &table,
        r"i2 & \textbf{\boldmath100.00} & 900.00$^{\dagger}$ (0.50) \tab",
    );
}

#[test]
fn verdicts_are_in_the_papers_notation() {
    // 20 runs each: mean ranks lie 20 apart, z = 20 / √(305 · 0.1) = 3.6, and 3p = 0.0009.
    let results = study(&["a", "b", "c"], 1, 20, in_order);
    let (terminal, [summary, tests]) = written(&results, ["summary.csv", "tests.csv"]);
    assert_says(&terminal, "1(-),3(+)");
    assert_says(&summary, "\"1(-),3(+)\"");
    let lines: Vec<_> = tests.lines().collect();
    assert_eq!(lines[0], "instance,entrant_a,entrant_b,kruskal_p,dunn_p");
    assert_eq!(lines.len(), 4);
    assert!(
        lines[1].starts_with("i1,a,b,") && lines[1].contains(",0.00087"),
        "{tests}"
    );
}

#[test]
fn a_name_is_no_formula_and_a_negative_number_stays_a_number() {
    let results = study(&["=1+1", " @x", "a,\"b\""], 1, 1, |_, _, _| {
        Score::new(-0.1 - 0.2, 0.0)
    });
    let (_, [runs]) = written(&results, ["runs.csv"]);
    let rest = "1,7,-0.30000000000000004,0.0,true,1000,0.5";
    let header = "instance,entrant,run,seed,objective,violation,feasible,evaluations,seconds";
    assert_eq!(
        runs,
        format!("{header}\ni1,'=1+1,{rest}\ni1,' @x,{rest}\ni1,\"a,\"\"b\"\"\",{rest}\n")
    );
}

#[test]
fn a_name_is_no_markup_and_no_escape_code() {
    let name = "<b>\x1b[2J";
    let mut results = study(&[name, "b"], 2, 5, in_order);
    (results.study.title, results.study.instances[0].name) = (name.into(), name.into());
    results.study.entrants[0].sweep = vec![(name.into(), name.into())];
    results.study.entrants[0].config = "# <b>".into();
    let (terminal, [page]) = written(&results, ["report.html"]);
    assert!(!terminal.contains('\x1b'));
    assert!(!page.contains("<b>") && page.contains("&lt;b&gt;"));
}

#[test]
fn the_page_of_a_huge_study_is_cut_and_its_sheets_are_not() {
    let results = study(&["a", "b"], 2000, 1, in_order);
    let (terminal, [page, runs]) = written(&results, ["report.html", "runs.csv"]);
    // An instance weighs 2 + 6 rows, of which 2,000 have plots and 6,000 a table.
    assert_says(&page, "the first 250 have plots and the first 750 a table");
    assert!(page.len() < 3_000_000, "{} bytes", page.len());
    assert!(terminal.lines().count() < 600);
    assert_eq!(runs.lines().count(), 1 + 4000);
}
