//! `skerry study run`: what is stored, however the work is split or broken off.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::{Child, Stdio};

use serde_json::{Value as Json, json};

use crate::support::{BINARY, Folder, Run, eventually, in_repository, instance};

/// 2 instances × 4 entrants × 3 runs.
const STUDY: &str = r#"instances = ["data/*.ttp"]
runs = 3
seed = 5

[budget]
evaluations = 3000

[[entrant]]
name = "mixed"
config = "mixed.toml"

[[entrant]]
name = "single"
algorithm = "dsea1"
sweep = { mu = [0.25, 0.5] }

[[entrant]]
name = "default"
"#;

const MIXED: &str = "seed = 9\nbudget.evaluations = 7\nmigration.interval = 200\n\
                     [[island]]\nalgorithm = 'dsea1'\n[[island]]\nalgorithm = 'dsea3'\n";

pub fn folder_with(study: &str) -> Folder {
    let folder = Folder::new();
    folder.write("data/small.ttp", instance(12));
    folder.write("data/large.ttp", instance(25));
    folder.write("mixed.toml", MIXED);
    folder.write("study.toml", study);
    folder
}

fn run_files(folder: &Folder, out: &str) -> Vec<PathBuf> {
    let pattern = folder.path(out).join("runs/*/*/*.json");
    glob::glob(pattern.to_str().unwrap())
        .unwrap()
        .flatten()
        .collect()
}

/// Each stored run by its path inside `out`, with the clock's readings blanked.
pub fn stored(folder: &Folder, out: &str) -> BTreeMap<PathBuf, Json> {
    let read = |path: PathBuf| {
        let mut run: Json = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        run["seconds"] = Json::Null;
        for step in run["trace"].as_array_mut().into_iter().flatten() {
            step[1] = Json::Null;
        }
        (path.strip_prefix(folder.path(out)).unwrap().to_owned(), run)
    };
    run_files(folder, out).into_iter().map(read).collect()
}

fn start(folder: &Folder, line: &str) -> Child {
    folder
        .command(line.split_whitespace())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn finish(child: Child) -> Run {
    child.wait_with_output().unwrap().into()
}

#[test]
fn three_shards_at_once_give_the_runs_of_an_unbroken_study() {
    let folder = folder_with(STUDY);
    folder
        .run("study run study.toml --out whole --jobs 1")
        .exits(0);
    let shards = [1, 2, 3].map(|i| {
        start(
            &folder,
            &format!("study run study.toml --out parts --shard {i}/3 --jobs {i}"),
        )
    });
    for shard in shards {
        assert!(finish(shard).exits(0).stdout.contains("8 of 8 runs stored"));
    }
    let whole = stored(&folder, "whole");
    assert_eq!(whole.len(), 24);
    assert!(whole.values().all(|run| run["evaluations"] == 3000));
    assert_eq!(stored(&folder, "parts"), whole);
}

#[cfg(unix)]
#[test]
fn a_study_killed_midway_opens_and_goes_on_to_the_same_runs() {
    // With so many runs, the study cannot be done before the signal comes.
    let folder = folder_with(&STUDY.replace("runs = 3", "runs = 100_000"));
    for (signal, code) in [("-KILL", None), ("-TERM", Some(130))] {
        let before = run_files(&folder, "broken").len();
        let child = start(&folder, "study run study.toml --out broken --jobs 2");
        eventually(|| run_files(&folder, "broken").len() >= before + 3);
        Run::of(std::process::Command::new("kill").args([signal, &child.id().to_string()]))
            .exits(0);
        assert_eq!(finish(child).code, code);
        folder.run("study report broken").exits(0);
    }
    folder.write("study.toml", STUDY.replace("runs = 3", "runs = 25"));
    let first = run_files(&folder, "broken").remove(0);
    let bytes = std::fs::read(&first).unwrap();
    folder.run("study run study.toml --out broken").exits(0);
    assert_eq!(
        std::fs::read(&first).unwrap(),
        bytes,
        "a finished run was done again"
    );
    folder.run("study run study.toml --out whole").exits(0);
    let mut broken = stored(&folder, "broken");
    broken.retain(|_, run| run["origin"]["run"].as_u64().unwrap() <= 25);
    assert_eq!(broken.len(), 200);
    assert_eq!(broken, stored(&folder, "whole"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_machine_with_one_core_gives_the_same_runs() {
    let folder = folder_with(STUDY);
    folder.run("study run study.toml --out all").exits(0);
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let allowed = status.split("Cpus_allowed_list:").nth(1).unwrap().trim();
    let core = allowed.split(|c: char| !c.is_ascii_digit()).next().unwrap();
    let mut pinned = std::process::Command::new("taskset");
    pinned.args([
        "-c",
        core,
        BINARY,
        "study",
        "run",
        "study.toml",
        "--out",
        "one",
    ]);
    Run::of(pinned.current_dir(folder.path(""))).exits(0);
    assert_eq!(stored(&folder, "one"), stored(&folder, "all"));
}

#[test]
fn more_entrants_instances_and_runs_change_no_other_run() {
    let folder = folder_with(STUDY);
    folder.run("study run study.toml --out before").exits(0);
    folder.write("data/another.ttp", instance(8));
    let grown = STUDY
        .replace("runs = 3", "runs = 4")
        .replace("[0.25, 0.5]", "[0.1, 0.25, 0.5]");
    folder.write(
        "study.toml",
        grown.replacen(
            "[[entrant]]",
            "[[entrant]]\nalgorithm = 'dsea2'\n[[entrant]]",
            1,
        ),
    );
    folder.run("study run study.toml --out after").exits(0);
    let (before, after) = (stored(&folder, "before"), stored(&folder, "after"));
    assert!(before.iter().all(|(path, run)| after[path] == *run));
    let seeds: std::collections::HashSet<_> =
        after.values().map(|run| run["seed"].as_u64()).collect();
    assert_eq!(seeds.len(), 3 * 6 * 4);
    folder.run("study run study.toml --out before").exits(0);
    assert_eq!(stored(&folder, "before"), after);
}

#[test]
fn a_stored_run_verifies_and_its_config_and_seed_repeat_it() {
    let folder = folder_with(&STUDY.replace("runs = 3", "runs = 1"));
    folder.run("study run study.toml --out out").exits(0);
    for (path, run) in stored(&folder, "out") {
        let instance = format!("data/{}.ttp", run["origin"]["instance"].as_str().unwrap());
        let verified = folder
            .run(&format!("verify {instance} out/{} --json", path.display()))
            .json();
        assert_eq!(verified["objective"], run["objective"]);
        assert_eq!(
            run["trace"].as_array().unwrap().last().unwrap()[2],
            run["objective"]
        );
        folder.write("again.toml", run["origin"]["config"].as_str().unwrap());
        let again = folder
            .run(&format!(
                "solve {instance} --config again.toml --seed {} --json",
                run["seed"]
            ))
            .json();
        assert_eq!(
            (&again["tour"], &again["items"]),
            (&run["tour"], &run["items"])
        );
    }
}

#[test]
fn a_changed_budget_seed_config_or_instance_is_refused_and_nothing_is_lost() {
    let folder = folder_with(STUDY);
    folder
        .run("study run study.toml --out out --shard 1/2")
        .exits(0);
    let (runs, manifest) = (stored(&folder, "out"), folder.read("out/study.json"));
    for (file, old, new, cause) in [
        ("study.toml", "3000", "3001", "the budget has changed"),
        ("study.toml", "seed = 5", "seed = 6", "the seed has changed"),
        ("mixed.toml", "200", "300", "config of entrant \"mixed\""),
        (
            "data/small.ttp",
            "RATIO: 1",
            "RATIO: 2",
            "file of instance \"small\"",
        ),
    ] {
        let text = folder.read(file);
        folder.write(file, text.replace(old, new));
        folder
            .run("study run study.toml --out out --shard 2/2")
            .is_refused(&[cause]);
        folder.write(file, text);
    }
    assert_eq!(
        (stored(&folder, "out"), folder.read("out/study.json")),
        (runs, manifest)
    );
    // Other line ends are the same instance.
    folder.write("data/small.ttp", instance(12).replace('\n', "\r\n"));
    folder.run("study run study.toml --out out").exits(0);
}

#[test]
fn rerun_replaces_one_edited_entrant_and_keeps_its_old_runs_as_a_study() {
    let folder = folder_with(STUDY);
    folder.run("study run study.toml --out out").exits(0);
    let before = stored(&folder, "out");
    let other = folder.read(&format!("out/{}", before.keys().next().unwrap().display()));
    folder.write("study.toml", STUDY.replace("sweep =", "h = 2\nsweep ="));
    folder
        .run("study run study.toml --out out")
        .is_refused(&["--rerun \"single\""]);
    folder
        .run("study run study.toml --out out --rerun singel")
        .is_refused(&["did you mean `single`"]);
    folder
        .run("study run study.toml --out out --rerun mixed")
        .is_refused(&["single[mu="]);
    let listed = folder.run("study run study.toml --out out --rerun single --dry-run");
    assert!(listed.exits(0).stdout.contains("12 of 24 runs stored"));
    assert_eq!(stored(&folder, "out"), before);

    folder
        .run("study run study.toml --out out --rerun single")
        .exits(0);
    folder.run("study run study.toml --out fresh").exits(0);
    assert_eq!(stored(&folder, "out"), stored(&folder, "fresh"));
    // With its seconds, which a second run would change.
    assert_eq!(
        folder.read(&format!("out/{}", before.keys().next().unwrap().display())),
        other
    );
    let aside = stored(&folder, "out/set-aside/1");
    assert!(aside.len() == 12 && aside.iter().all(|(path, run)| before[path] == *run));
    folder.run("study report out/set-aside/1").exits(0);
    assert_eq!(
        folder.read("out/set-aside/1/runs.csv").lines().count(),
        1 + 12
    );
}

#[test]
fn runs_of_other_source_and_their_own_warnings_are_reported() {
    let folder = folder_with(STUDY);
    folder.run("study run study.toml --out out").exits(0);
    assert!(
        !folder
            .run("study report out")
            .exits(0)
            .stderr
            .contains("different source")
    );
    for (file, seconds) in run_files(&folder, "out").iter().zip([3, 4]) {
        let mut run: Json = serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
        run["origin"]["source"] = json!("0ther");
        run["warnings"] = json!([format!("it slept for {seconds} s")]);
        std::fs::write(file, run.to_string()).unwrap();
    }
    let run = folder.run("study run study.toml --out out").exits(0).stderr;
    let report = folder.run("study report out").exits(0).stderr;
    let page = folder.read("out/report.html");
    let page = page.replace("<code>", "`").replace("</code>", "`");
    for said in [&run, &report, &page] {
        assert!(
            said.contains("different source") && said.contains("source 0ther"),
            "{said}"
        );
    }
    for said in [&report, &page] {
        assert!(
            said.contains(
                "2 runs of `default` on `large` warned, the first thus: it slept for 3 s"
            ),
            "{said}"
        );
    }
}

#[test]
fn entrants_have_their_own_budgets_members_and_configs() {
    let folder = folder_with(
        "instances = ['data/small.ttp']\nruns = 3\nthreads = 4\nbudget.evaluations = 500\n\
         [[entrant]]\nname = 'team'\nconfig = 'team.toml'\nbudget.evaluations = 2000\nsweep.bold.mu = [0.1]\n\
         [[entrant]]\nalgorithm = 'dsea1'\nsweep.budget.evaluations = [1e2, 300]\n[[entrant]]\n",
    );
    let team = "islands = 'cores'\n[[island]]\nalgorithm = 'dsea1'\nname = 'bold'\n[[island]]\nalgorithm = 'dsea1'";
    folder.write("team.toml", team);
    let said = folder
        .run("study run study.toml --out out --report")
        .exits(0)
        .stdout;
    for name in [
        "team[bold.mu=0.1] (2,000 evaluations)",
        "default (500 evaluations)",
    ] {
        assert!(
            said.contains(name) && folder.read("out/report.html").contains(name),
            "{said}"
        );
    }
    let runs = stored(&folder, "out");
    let of = |entrant: &str| {
        Vec::from_iter(
            runs.values()
                .filter(|it| it["origin"]["entrant"] == entrant),
        )
    };
    assert_eq!(of("dsea1[budget.evaluations=100]")[0]["evaluations"], 100);
    let team = of("team[bold.mu=0.1]");
    let config: toml::Table = team[0]["origin"]["config"]
        .as_str()
        .unwrap()
        .parse()
        .unwrap();
    let mus = config["island"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["mu"].as_float().unwrap());
    assert_eq!(Vec::from_iter(mus), [0.1, 0.5, 0.1, 0.5]);
    assert_eq!(team[0]["members"][0]["evaluations"], 1000);
    let found = team
        .iter()
        .filter(|it| it["members"][0]["found"] == true)
        .count();
    let rows = format!(
        "team[bold.mu=0.1],small,bold,3,{found}\nteam[bold.mu=0.1],small,dsea1,3,{}\n",
        3 - found
    );
    assert!(
        folder
            .read("out/members.csv")
            .starts_with(&format!("entrant,instance,member,runs,found\n{rows}"))
    );
    assert!(folder.read("out/summary.csv").contains(",2000,,"));

    // The default solver's config follows the cores, and repeats a run on as many islands.
    assert!(
        folder
            .read("out/configs/default.toml")
            .contains("islands = \"cores\"")
    );
    let run = of("default")[0];
    let line = format!(
        "solve data/small.ttp --config out/configs/default.toml --islands 4 --seed {} --json",
        run["seed"]
    );
    assert_eq!(folder.run(&line).json()["tour"], run["tour"]);
}

#[test]
fn a_program_runs_a_study_from_memory_observes_it_and_cancels_it() {
    use skerry::{Config, ErrorKind, Instance, Study, engine::Cancel};

    let (folder, cancel) = (Folder::new(), Cancel::new());
    let study = || {
        let text =
            r#"{"runs": 4, "budget": {"evaluations": 200}, "entrant": [{"config": "mine"}]}"#;
        let study = Study::parse(text).unwrap().jobs(1);
        study.instance("a/b", Instance::parse(&instance(12)).unwrap())
    };
    let mine = || Config::default().algorithms(["dsea1"]);
    let stop = |progress: &skerry::StudyProgress| {
        if progress.stored == 1 {
            cancel.cancel();
        }
    };
    let first = study()
        .config("mine", mine())
        .cancel_with(cancel.clone())
        .observe(stop);
    assert_eq!(
        first.run(folder.path("out")).map(|it| (it.stored, it.left)),
        Ok((1, 3))
    );
    let rest = study().config("mine", mine()).run(folder.path("out"));
    assert_eq!(rest.map(|it| (it.stored, it.left)), Ok((4, 0)));
    let wrong = study()
        .config("mine", mine().set("mu", 7))
        .run(folder.path("out"));
    assert_eq!(wrong.unwrap_err().kind(), ErrorKind::Config);
}

#[test]
fn a_stored_run_with_a_dropped_key_still_counts_and_one_far_over_its_time_does_not() {
    let folder = folder_with(
        "instances = ['data/small.ttp']\nruns = 2\n[[entrant]]\nbudget = { evaluations = 99, seconds = 60 }",
    );
    folder.run("study run study.toml --out out").exits(0);
    for (file, seconds) in run_files(&folder, "out").iter().zip([1, 99]) {
        let mut run: Json = serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
        let config = run["origin"]["config"]
            .as_str()
            .unwrap()
            .replace("without = []", "without = ['gone']");
        (run["origin"]["config"], run["seconds"]) =
            (json!(config + "'expert.gone' = 1"), json!(seconds));
        std::fs::write(file, run.to_string()).unwrap();
    }
    let listed = folder
        .run("study run study.toml --out out --dry-run")
        .exits(0);
    assert!(listed.stdout.contains("1 of 2 runs stored"), "{listed:?}");
}

#[test]
fn a_warning_that_many_runs_give_is_printed_once() {
    let entrant = "[[entrant]]\nalgorithm = 'dsea1'\nislands = 2\nsweep.h = [1, 2, 3]";
    let folder = folder_with(&format!(
        "instances = ['data/*.ttp']\nruns = 2\nbudget.evaluations = 999\n{entrant}"
    ));
    for line in [
        "study run study.toml --out out --report",
        "study report out",
    ] {
        let said = folder.run(line).exits(0).stderr;
        assert_eq!(said.matches("a single migration").count(), 1, "{said}");
    }
}

#[test]
fn a_report_refuses_runs_of_another_study() {
    let folder = folder_with(STUDY);
    folder.run("study run study.toml --out out").exits(0);
    folder.write(
        "out/study.json",
        folder
            .read("out/study.json")
            .replace("\"seed\": 5", "\"seed\": 6"),
    );
    folder
        .run("study report out")
        .is_refused(&["the seed has changed"]);
}

#[test]
fn a_damaged_run_is_reported_as_failed_and_done_again() {
    let folder = folder_with(STUDY);
    folder.run("study run study.toml --out out").exits(0);
    let whole = stored(&folder, "out");
    std::fs::write(&run_files(&folder, "out")[0], "{\"objective\":").unwrap();
    folder.run("study report out").exits(0);
    assert!(folder.read("out/report.html").contains("damaged"));
    folder.run("study run study.toml --out out").exits(0);
    assert_eq!(stored(&folder, "out"), whole);
}

#[cfg(unix)]
#[test]
fn failed_runs_are_recorded_and_stop_no_other() {
    // Each run of `editor` overwrites the large instance, which is read again whenever its turn comes.
    let script = r#"cp next.ttp data/large.ttp; "$0" solve "$1" --evaluations 1 --output "$2""#;
    let command = json!(["sh", "-c", script, BINARY, "{instance}", "{solution}"]);
    let folder = folder_with(&format!(
        "instances = ['data/*.ttp']\nruns = 2\nbudget.evaluations = 300\n\
         [[entrant]]\nalgorithm = 'dsea1'\n[[entrant]]\nname = 'editor'\ncommand = {command}\n"
    ));
    folder.write("next.ttp", instance(25).replace("RATIO: 1", "RATIO: 2"));
    let line = "study run study.toml --out out --jobs 1";
    let run = folder.run(line).exits(1);
    assert!(
        run.stderr.contains("run 2 of dsea1 on large failed")
            && run.stdout.contains("6 of 8 runs stored, 2 failed"),
        "{run:?}"
    );
    for run in stored(&folder, "out").values() {
        if run["origin"]["instance"] == "large" && run["origin"]["run"] == 2 {
            assert!(run["failure"].as_str().unwrap().contains("has changed"));
        } else {
            assert!(run["objective"].is_number(), "{run}");
        }
    }
    folder.write("next.ttp", instance(25));
    folder.write("data/large.ttp", instance(25));
    let run = folder.run(line).exits(0);
    assert!(run.stdout.contains("8 of 8 runs stored"));
}

#[test]
fn a_dry_run_lists_what_is_left_and_writes_nothing() {
    let folder = folder_with(STUDY);
    let listed = || {
        folder
            .run("study run study.toml --out out --dry-run")
            .exits(0)
            .stdout
    };
    assert_eq!(listed().matches(", seed ").count(), 24);
    assert!(listed().contains("run 3 of single[mu=0.25] on small"));
    assert!(!folder.path("out").exists());
    folder
        .run("study run study.toml --out out --shard 1/3")
        .exits(0);
    assert_eq!(listed().matches(", seed ").count(), 16);
}

#[test]
fn a_name_cannot_break_or_reorder_a_line_of_the_terminal() {
    let folder = folder_with(&STUDY.replace("\"mixed\"", r#""a\nb\u202ec""#));
    let listed = folder.run("study run study.toml --dry-run").exits(0).stdout;
    assert!(listed.contains("run 1 of a\u{fffd}b\u{fffd}c on small"));
    folder.write("study.toml", "\"a\u{202e}b\" = 1");
    let refused = folder.run("study run study.toml --dry-run");
    refused.is_refused(&[r"a\u{202e}b"]);
}

#[test]
fn names_cannot_steer_a_path() {
    let names = [
        "../../escaped",
        "..",
        "a/b",
        "a_b",
        "A_B",
        "con",
        &"long".repeat(200),
    ];
    let entrants =
        names.map(|name| format!("[[entrant]]\nname = {}\nalgorithm = 'dsea1'\n", json!(name)));
    let folder = folder_with(&format!(
        "instances = ['data/small.ttp']\nruns = 1\nbudget.evaluations = 9\n{}",
        entrants.concat()
    ));
    folder.run("study run study.toml --out deep/out").exits(0);
    let everywhere = glob::glob(folder.path("**/1.json").to_str().unwrap()).unwrap();
    assert_eq!(
        (everywhere.count(), run_files(&folder, "deep/out").len()),
        (7, 7)
    );
}

fn copy_of_the_stored_study(format: u32) -> Folder {
    let folder = Folder::new();
    let sample = in_repository(&format!("tests/stored/study-{format}"));
    let pattern = format!(
        "{}/**/*.json",
        glob::Pattern::escape(sample.to_str().unwrap())
    );
    for file in glob::glob(&pattern).unwrap().flatten() {
        folder.write(
            file.strip_prefix(&sample).unwrap().to_str().unwrap(),
            std::fs::read(&file).unwrap(),
        );
    }
    folder
}

#[test]
fn the_stored_study_of_format_1_goes_on_and_keeps_its_runs() {
    let folder = copy_of_the_stored_study(1);
    let before = stored(&folder, "");
    let instance = std::fs::read(in_repository("instances/sample-30.ttp")).unwrap();
    folder.write("sample-30.ttp", instance);
    folder.write(
        "sample.toml",
        "instances = ['sample-30.ttp']\nruns = 3\nbudget.evaluations = 200\n\
         [[entrant]]\nalgorithm = 'dsea1'\nsweep.mu = [0.25, 0.5]\n",
    );
    let listed = folder.run("study run sample.toml --out . --dry-run");
    assert!(listed.exits(0).stdout.contains("4 of 6 runs stored"));
    folder.run("study run sample.toml --out .").exits(0);
    let after = stored(&folder, "");
    assert_eq!((before.len(), after.len()), (4, 6));
    assert!(before.iter().all(|(path, run)| after[path] == *run));
    assert!(
        folder
            .run("study report .")
            .exits(0)
            .stderr
            .contains("source not recorded")
    );
}

#[test]
fn the_stored_study_of_format_2_still_opens() {
    let folder = copy_of_the_stored_study(2);
    folder.run("study report .").exits(0);
    let summary = folder.read("summary.csv");
    assert_eq!(folder.read("runs.csv").lines().count(), 1 + 3);
    // (2000 − 1500) / 2000
    assert!(summary.contains(",2000.0,0.25,0.25,0,false,"), "{summary}");
}

#[test]
fn the_stored_study_of_format_3_still_opens() {
    let folder = copy_of_the_stored_study(3);
    folder.run("study report .").exits(0);
    assert_eq!(folder.read("runs.csv").lines().count(), 1 + 2);
    assert!(
        folder
            .read("control.csv")
            .ends_with("\npaper,1,0,0,1.0,1.0\n")
    );
}

#[test]
fn the_stored_study_of_format_4_still_opens() {
    let folder = copy_of_the_stored_study(4);
    let said = folder.run("study report .").exits(0).stdout;
    assert!(said.contains("team (400 evaluations)"), "{said}");
    assert!(
        folder
            .read("members.csv")
            .contains("\nteam,sample-30,bold,1,")
    );
}

#[test]
fn the_stored_study_of_format_1_still_opens() {
    let folder = copy_of_the_stored_study(1);
    folder.run("study report .").exits(0);
    let (csv, runs) = (folder.read("runs.csv"), stored(&folder, ""));
    assert_eq!((csv.lines().count(), runs.len()), (1 + 4, 4));
    assert!(
        runs.values()
            .all(|run| csv.contains(&format!("{},{}", run["seed"], run["objective"]))),
        "{csv}"
    );

    folder.write(
        "study.json",
        folder
            .read("study.json")
            .replace("\"format\": 1", "\"format\": 99"),
    );
    folder
        .run("study report .")
        .is_refused(&["study.json", "later release"]);
}
