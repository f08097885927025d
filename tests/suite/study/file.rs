//! The study file, and the stock studies and scripts.

use super::running::{folder_with, stored};
use crate::support::{BINARY, Folder, Run, in_repository, instance, instance_of};

/// Four lines, so that an entrant's first key is on line 5.
const TOP: &str = "instances = ['data/*.ttp']\nruns = 1\nbudget.evaluations = 50\n[[entrant]]\n";

#[test]
fn a_fault_is_refused_with_its_line_before_anything_runs() {
    let huge = format!(
        "sweep = {{ theta = {0:?}, h = {0:?} }}",
        Vec::from_iter(1..=65)
    );
    let of_entrant = [
        ("algorithm = 'dsae1'", "line 5", "did you mean `dsea1`"),
        ("algoritm = 'dsea1'", "line 5", "did you mean `algorithm`"),
        (
            "algorithm = 'dsea1'\nswep = { mu = [0.5] }",
            "line 6",
            "did you mean `sweep`",
        ),
        (
            "algorithm = 'dsea1'\n[entrant.sweep]\nmu = [0.5]\nteta = [1]",
            "line 8",
            "did you mean `theta`",
        ),
        (
            "algorithm = 'dsea1'\nsweep.mu = [0.5,\n7]",
            "line 7",
            "`mu` must be",
        ),
        ("sweep.mu = 0.5", "line 5", "a list of the values"),
        ("sweep.mu = []", "line 5", "a list of the values"),
        (
            "algorithm = 'dsea1'\nsweep.h = [10, 1e1]",
            "line 4",
            "two entrants are named `dsea1[h=10]`",
        ),
        ("islands = 2\nsweep.islands = [3]", "line 6", "set twice"),
        (
            "name = 'a'\n[[entrant]]\nname = 'a'",
            "line 6",
            "two entrants",
        ),
        (
            "config = 'mixed.toml'\nislands = 1",
            "line 6",
            "too few islands",
        ),
        ("config = 'none.toml'", "line 5", "none.toml"),
        (
            "config = 'mixed.toml'\nalgorithm = 'dsea1'",
            "line 5",
            "not both",
        ),
        ("evaluations = 9", "line 5", "spelt `budget.evaluations`"),
        ("runs = 9", "line 5", "the same for all entrants"),
        ("budget.secnds = 9", "line 5", "did you mean `seconds`"),
        (&huge, "line 4", "4225 entrants"),
    ];
    let of_top = [
        (TOP.replace("runs", "rusn"), "line 2", "did you mean `runs`"),
        (
            TOP.replace("runs = 1", "runs = 0"),
            "line 2",
            "`runs` must be",
        ),
        (
            TOP.replace("runs = 1", "runs = 4e6"),
            "line 2",
            "8000000 runs",
        ),
        (TOP.replace("*.ttp", "*.tpp"), "line 1", "no file matches"),
        (TOP.replace("/*.ttp", ""), "line 1", "is a folder"),
        (
            TOP.replace("[[entrant]]", "[entrant]"),
            "line 4",
            "two brackets",
        ),
        (
            TOP.replace("budget.evaluations = 50", ""),
            "",
            "needs a `[budget]`",
        ),
    ];
    let of_entrant = of_entrant.map(|(keys, line, cause)| (format!("{TOP}{keys}"), line, cause));
    for (study, line, cause) in of_entrant.into_iter().chain(of_top) {
        let folder = folder_with(&study);
        folder
            .run("study run study.toml --out out")
            .is_refused(&[&format!("study.toml: {line}"), cause]);
        assert!(!folder.path("out").exists());
    }
}

#[test]
fn a_bad_last_instance_shard_or_folder_is_refused_before_anything_runs() {
    let folder = folder_with(TOP);
    for shard in ["0/3", "4/3", "1/0", "2"] {
        folder
            .run(&format!("study run study.toml --out out --shard {shard}"))
            .is_refused(&["I/N"]);
    }
    folder
        .run("study run study.toml --out mixed.toml")
        .is_refused(&["mixed.toml", "folder"]);
    folder
        .run("study report data")
        .is_refused(&["no study is stored"]);
    folder.write("data/zz.ttp", &instance(20)[..300]);
    folder
        .run("study run study.toml --out out")
        .is_refused(&["zz.ttp"]);
    assert!(!folder.path("out").exists());
}

#[test]
fn a_sweep_covers_parameters_migration_and_islands() {
    let sweep = "algorithm = 'dsea'\nh = 3\nsweep = { islands = [1, 3], migration.topology = ['star', 'none'], operators = [['topo'], ['itp', 'rain']] }";
    let folder = folder_with(&format!("{TOP}{sweep}").replace("*.ttp", "small.ttp"));
    folder.run("study run study.toml --out out").exits(0);
    let runs = stored(&folder, "out");
    assert_eq!(runs.len(), 8);
    let wanted = "dsea[islands=3 topology=star operators=itp+rain]";
    let run = runs
        .values()
        .find(|run| run["origin"]["entrant"] == wanted)
        .unwrap();
    let config: toml::Table = run["origin"]["config"].as_str().unwrap().parse().unwrap();
    assert_eq!(config["migration"]["topology"].as_str(), Some("star"));
    let islands = config["island"].as_array().unwrap();
    assert_eq!(islands.len(), 3);
    assert_eq!(islands[2]["operators"], vec!["itp", "rain"].into());
    assert_eq!(islands[2]["h"], 3.into());
}

#[test]
fn an_entrant_that_names_default_runs_as_one_that_names_nothing() {
    let entrants = "name = 'named'\nalgorithm = 'default'\n[[entrant]]\nname = 'unnamed'";
    let folder = folder_with(&format!("{TOP}{entrants}").replace("*.ttp", "small.ttp"));
    folder.run("study run study.toml --out out").exits(0);
    let runs = stored(&folder, "out");
    let configs = Vec::from_iter(runs.values().map(|run| &run["origin"]["config"]));
    assert_eq!((configs.len(), configs[0]), (2, configs[1]));
}

#[test]
fn a_swept_algorithm_makes_the_entrants_that_would_be_written_one_by_one() {
    let listed = |entrants: &str| {
        let folder = folder_with(&format!("{TOP}{entrants}"));
        folder.run("study run study.toml --out out").exits(0);
        stored(&folder, "out")
    };
    assert_eq!(
        listed("sweep = { algorithm = ['dsea1', ['dsea2', 'dsea3']], h = [3] }"),
        listed(
            "algorithm = 'dsea1'\nsweep.h = [3]\n[[entrant]]\nalgorithm = ['dsea2', 'dsea3']\nsweep.h = [3]"
        )
    );
}

#[test]
fn a_key_without_effect_on_an_entrant_gets_a_warning() {
    let entrants = "sweep = { algorithm = ['dsea1', 'dsea2'], beta = [5] }";
    let folder = folder_with(&format!("{TOP}{entrants}"));
    for line in ["study run study.toml --out out", "study report out"] {
        let said = folder.run(line).exits(0).stderr;
        assert_eq!(said.matches("`beta` has no effect").count(), 1, "{said}");
        assert!(
            said.contains("`dsea1[beta=5]`") && !said.contains("dsea2"),
            "{said}"
        );
    }
}

#[test]
fn instances_keep_their_names_and_seeds_wherever_the_study_is_run_from() {
    let folder = Folder::new();
    folder.write("a [1]/x/trip.ttp", instance(5));
    folder.write("a [1]/y/trip.ttp", instance(6));
    folder.write("a [1]/y/._trip.ttp", "not an instance");
    let study = folder.write(
        "a [1]/s.toml",
        TOP.replace("'data/*.ttp'", "'*/*.ttp', 'x/trip.ttp'"),
    );
    let list = |from: &str, study: &str| {
        let mut command = folder.command(["study", "run", study, "--dry-run"]);
        Run::of(command.current_dir(folder.path(from)))
            .exits(0)
            .stdout
    };
    let listed = list("a [1]", "s.toml");
    assert!(
        listed.contains("on y/trip.ttp") && listed.contains("0 of 2 runs"),
        "{listed}"
    );
    for (from, study) in [
        ("a [1]", "./s.toml"),
        ("", "a [1]/s.toml"),
        ("a [1]/x", "../s.toml"),
        ("", study.to_str().unwrap()),
    ] {
        assert_eq!(list(from, study), listed);
    }
}

#[test]
fn the_stock_studies_are_valid() {
    let folder = Folder::new();
    for name in ["demo", "mu-theta-sweep", "portfolio-against-singles"] {
        let study = in_repository(&format!("configs/studies/{name}.toml"));
        Run::of(folder.command(["study", "run", "--dry-run"]).arg(study)).exits(0);
    }
}

#[test]
fn the_benchmark_studies_find_a_published_value_for_each_instance() {
    let folder = Folder::new();
    folder.run("init").exits(0);
    for (sheet, data, ending) in [
        ("ttp", "ttp", "ttp"),
        ("ttp-optima", "exact", "ttp"),
        ("tsptw", "tsptw", "ttp"),
        ("thop", "thop", "thop"),
    ] {
        for row in folder
            .read(&format!("configs/studies/published/{sheet}.csv"))
            .lines()
            .skip(1)
        {
            folder.write(
                &format!("data/{data}/{}.{ending}", row.split(',').next().unwrap()),
                // Its one item is worth more than any published value.
                instance_of(&[(0, 0), (3, 4)], &[(1 << 40, 1, 2)], 1),
            );
        }
    }
    let sizes = [
        ("ttp", 35),
        ("ttp-large", 9),
        ("ttp-optima", 32),
        ("tsptw", 22),
        ("thop", 48),
    ];
    for (name, instances) in sizes {
        let run = folder
            .run(&format!(
                "study run configs/studies/default-{name}.toml --dry-run"
            ))
            .exits(0);
        assert!(run.stdout.contains(&format!("= {instances} ×")), "{run:?}");
        assert!(!run.stderr.contains("gaps leave out"), "{run:?}");
    }
}

#[test]
fn the_manuals_study_runs_in_an_init_folder() {
    let manual = std::fs::read_to_string(in_repository("docs/studies.md")).unwrap();
    let study = manual.split("```toml").nth(1).unwrap().split("```").next();
    let folder = Folder::new();
    folder.run("init").exits(0);
    folder.write("study.toml", study.unwrap().replace("1_000_000", "100"));
    let run = folder.run("study run study.toml --out out --shard 1/30");
    // 3 instances × (1 + 2 × 2) entrants × 30 runs, in 30 shards.
    assert!(run.exits(0).stdout.contains("15 of 15 runs stored"));
}

#[test]
fn the_papers_studies_pick_its_instances_from_the_benchmark() {
    let folder = Folder::new();
    let both =
        ["51", "100", "150", "225", "575", "1000"].map(|n| [format!("{n}-A"), format!("{n}-B")]);
    let kinds = ["51", "150", "225"].map(|n| ["2", "u", "usw"].map(|kind| format!("{n}-{kind}")));
    for alias in both.concat().iter().chain(&kinds.concat()) {
        for level in [100, 1000, -100, -1000] {
            folder.write(&format!("benchmark/{alias}_l{level}.ttp"), instance(4));
        }
    }
    for (table, size) in [(4, "49 × 3 × 30"), (5, "16 × 4 × 30")] {
        let study = format!("configs/studies/paper-table-{table}.toml");
        folder.write(&study, std::fs::read(in_repository(&study)).unwrap());
        assert!(
            folder
                .run(&format!("study run {study} --dry-run"))
                .exits(0)
                .stdout
                .contains(size)
        );
    }
}

#[cfg(unix)]
#[test]
fn the_slurm_script_gives_each_task_its_shard() {
    let folder = folder_with(&TOP.replace("runs = 1", "runs = 2"));
    let task = |[id, least, most, count]: [&str; 4], cpus: &str, shards: &[&str]| {
        let mut script = slurm_script(&folder);
        let array = [("ID", id), ("MIN", least), ("MAX", most), ("COUNT", count)];
        script.envs(array.map(|(key, value)| (format!("SLURM_ARRAY_TASK_{key}"), value)));
        Run::of(script.env("SLURM_CPUS_PER_TASK", cpus).args(shards))
    };
    task(["0", "0", "5", "2"], "1", &[]).is_refused(&["without gaps"]);
    task(["7", "7", "7", "1"], "1", &[]).is_refused(&["number of shards"]);
    for (array, shards, done) in [
        (["3", "3", "3", "1"], &["4"][..], "shard 3/4: 1 of 1"),
        (["0", "0", "1", "2"], &[], "shard 1/2: 2 of 2"),
        (["1", "0", "1", "2"], &[], "shard 2/2: 2 of 2"),
    ] {
        assert!(task(array, "1", shards).exits(0).stdout.contains(done));
    }
    assert_eq!(stored(&folder, "my out").len(), 4);
    folder.write("study.toml", format!("threads = 3\n{TOP}"));
    task(["1", "1", "1", "1"], "2", &[]).is_refused(&["--cpus-per-task=3"]);
}

#[cfg(unix)]
fn slurm_script(folder: &Folder) -> std::process::Command {
    let mut script = std::process::Command::new(in_repository("configs/studies/slurm-array.sh"));
    script
        .env("SKERRY", BINARY)
        .env_remove("SLURM_ARRAY_TASK_ID");
    script
        .current_dir(folder.path(""))
        .args(["study.toml", "my out"]);
    script
}

#[cfg(unix)]
#[test]
fn the_slurm_script_asks_for_the_studys_threads() {
    let folder = folder_with(&format!("# threads = 9\n  threads=4 # each\n{TOP}"));
    std::os::unix::fs::symlink(which::which("echo").unwrap(), folder.path("sbatch")).unwrap();
    let path = format!(
        "{}:{}",
        folder.path("").display(),
        std::env::var("PATH").unwrap()
    );
    let asked = Run::of(
        slurm_script(&folder)
            .env("PATH", path)
            .args(["20", "--array=7"]),
    );
    let asked = asked.exits(0).stdout;
    assert!(
        asked.starts_with("--array=1-20 --cpus-per-task=4 --array=7 "),
        "{asked}"
    );
    assert!(
        asked.ends_with("slurm-array.sh study.toml my out 20\n"),
        "{asked}"
    );
}

#[cfg(unix)]
#[test]
fn the_irace_runner_prints_a_cost_that_ranks_infeasible_runs_last() {
    let folder = Folder::with_instance();
    // City 3 is due at 0 or at 1, and is further from home than that.
    for due in [0, 1] {
        folder.write(
            &format!("due{due}.ttp"),
            instance(3).replace("3 0 450", &format!("3 0 {due}")),
        );
    }
    let cost_with = |file: &str, settings: &[&str]| -> f64 {
        let mut runner =
            std::process::Command::new(in_repository("configs/irace/target_runner.py"));
        runner
            .envs([("SKERRY", BINARY), ("SKERRY_EVALUATIONS", "500")])
            .current_dir(folder.path(""));
        runner.args(["1", "2", "77", file]).args(settings);
        Run::of(&mut runner).exits(0).stdout.trim().parse().unwrap()
    };
    let cost = |file| cost_with(file, &["first=itp", "second=rain", "mu=0.3"]);
    let same = "solve trip.ttp --algorithm dsea --islands 1 --evaluations 500 --seed 77 --set operators=itp,rain --set mu=0.3 --json";
    assert_eq!(folder.run(same).json()["objective"], -cost("trip.ttp"));
    assert!(cost("trip.ttp") < cost("due1.ttp") && cost("due1.ttp") < cost("due0.ttp"));
    let repeated = ["operators=itp", "operators=", "operators=rain", "mu=0.3"];
    assert_eq!(cost_with("trip.ttp", &repeated), cost("trip.ttp"));
    let default = "solve trip.ttp --islands 2 --evaluations 500 --seed 77 --json";
    assert_eq!(
        folder.run(default).json()["objective"],
        -cost_with("trip.ttp", &["algorithm=default", "islands=2"])
    );
}
