//! `skerry generate`

use skerry::Instance;

use crate::support::{Folder, data, instance};

fn read(folder: &Folder, name: &str) -> Instance {
    Instance::read(folder.path(name)).unwrap()
}

#[test]
fn an_instance_takes_its_cities_from_a_tsplib_file_and_rounds_up() {
    let folder = Folder::new();
    folder.write("two.tsp", "NAME: two\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF\n");
    let options = "--items-per-city 3 --knapsack uncorrelated --capacity-class 10 --seed 1";
    folder
        .run(&format!(
            "generate instance --from two.tsp {options} --output new.ttp"
        ))
        .exits(0);
    let made = read(&folder, "new.ttp");
    // EUC_2D would round √2 to 1.
    assert_eq!(
        (made.name(), made.distance(0, 1)),
        ("two_n3_uncorr_10", 2.0)
    );
}

#[test]
fn a_tour_file_is_turned_to_start_at_home_and_keeps_its_direction() {
    let folder = Folder::new();
    folder.write("base.ttp", instance(4));
    folder.write("base.tour", "TOUR_SECTION\n2\n1\n4\n3\n-1\n");
    let made = folder.run(
        "generate windows base.ttp --tightness -1000 --tour base.tour --seed 1 --output new.ttp --solution trip.txt",
    );
    assert!(made.exits(0).stderr.contains("its windows are replaced"));
    assert_eq!(folder.read("trip.txt"), "[1,4,3,2]\n[]\n");
    folder.run("verify new.ttp trip.txt").exits(0);
}

#[test]
fn literal_windows_may_close_before_they_open_and_say_so() {
    let folder = Folder::with_instance();
    let warns = |flag: &str| {
        let line =
            format!("generate windows trip.ttp --tightness -1000 {flag} --seed 1 --output new.ttp");
        folder
            .run(&line)
            .exits(0)
            .stderr
            .contains("closes before it opens")
    };
    assert_eq!([warns("--literal"), warns("")], [true, false]);
}

#[test]
fn bad_options_are_refused_and_write_nothing() {
    let folder = Folder::with_instance();
    for (options, cause) in [
        ("instance --cities 0", "--cities"),
        ("instance --cities 1000001", "--cities"),
        (
            "instance --cities 1000 --items-per-city 9999",
            "the limit is 5000000",
        ),
        (
            "instance --cities 9 --capacity-class 11",
            "--capacity-class",
        ),
        (
            "instance --cities 9 --knapsack heavy",
            "bounded-strongly-corr",
        ),
        ("windows trip.ttp", "--tightness"),
        (
            "windows trip.ttp --tightness NaN",
            "--tightness must be a number",
        ),
        (
            "windows trip.ttp --width -1",
            "--width must be a number from 0",
        ),
        (
            "windows trip.ttp --tightness 1 --tour shortst",
            "shortest, nearest, random or a file",
        ),
    ] {
        folder
            .run(&format!("generate {options} --seed 1 --output new.ttp"))
            .is_refused(&[cause]);
        assert!(!folder.path("new.ttp").exists());
    }
}

#[test]
fn the_benchmark_names_its_missing_bases_and_then_makes_84_files() {
    let folder = Folder::new();
    folder.write("ttp/eil51_n50_uncorr_01.ttp", instance(5));
    let line = "generate benchmark --from ttp --seed 1 --out all";
    let refused = folder.run(line).exits(2).stderr;
    let missing: Vec<_> = refused
        .lines()
        .filter_map(|line| line.trim().strip_suffix(".ttp is missing"))
        .collect();
    assert_eq!(missing.len(), 14);
    assert!(!folder.path("all").exists());
    for base in missing {
        folder.write(&format!("ttp/{base}-copy.ttp"), instance(8));
    }
    folder.run(line).exits(0);
    assert_eq!(std::fs::read_dir(folder.path("all")).unwrap().count(), 84);
    assert_eq!(read(&folder, "all/51-u_l-1000.ttp").cities(), 5);
    let base = "ttp/rat575_n574_bounded-strongly-corr_01-copy.ttp";
    for (alias, tour) in [("575-A", "shortest"), ("575-B", "nearest")] {
        let options = format!("--tightness -100 --tour {tour} --seed 1 --output one.ttp");
        folder
            .run(&format!("generate windows {base} {options}"))
            .exits(0);
        assert_eq!(
            folder.read(&format!("all/{alias}_l-100.ttp")),
            folder.read("one.ttp")
        );
    }
    folder.write("ttp/ch150_n149_uncorr_01-other.ttp", instance(8));
    folder
        .run(line)
        .is_refused(&["could be ch150_n149_uncorr_01-copy.ttp or"]);
}

#[test]
#[ignore = "needs SKERRY_DATA"]
fn windows_around_an_optimal_tour_span_the_public_files_arrivals() {
    let folder = Folder::new();
    let mut command = folder
        .command("generate windows --tightness 0 --seed 1 --output new.ttp --tour".split(' '));
    command.args([
        data("tours/eil51.opt.tour"),
        data("ttp/eil51_n50_bounded-strongly-corr_01.ttp"),
    ]);
    assert!(command.status().unwrap().success());
    // At l = 0 the bounds are the two arrivals, and at l = 100 they lie up to 100 outside them.
    let public = Instance::read(data("windows/51-A_l100.ttp")).unwrap();
    for (ours, theirs) in read(&folder, "new.ttp")
        .windows()
        .iter()
        .zip(public.windows())
        .skip(1)
    {
        for slack in [ours.earliest - theirs.earliest, theirs.latest - ours.latest] {
            assert!((-0.02..100.02).contains(&slack), "{ours:?} and {theirs:?}");
        }
    }
}

#[test]
fn a_file_says_which_release_recipe_and_seed_made_it() {
    let folder = Folder::new();
    let comment = |options: &str, file: &str| {
        let line = format!("generate {options} --seed 7 --output {file}");
        assert_eq!(folder.run(&line).exits(0).stderr, "");
        let text = folder.read(file);
        let release = env!("CARGO_PKG_VERSION");
        let start = format!("COMMENT:\tSkerry {release}, no fixed edition; recipe ");
        let second_line = text.lines().nth(1).unwrap();
        second_line.strip_prefix(&start).unwrap().to_owned()
    };
    assert_eq!(
        comment("instance --cities 9 --knapsack uncorr", "base.ttp"),
        "instance --items-per-city 1 --knapsack uncorr --capacity-class 1 --cities 9; seed 7"
    );
    let windows = comment("windows base.ttp --width 2.5 --tour nearest", "new.ttp");
    assert!(windows.starts_with("windows --width 2.5 --tour nearest on the base "));
    assert!(windows.ends_with("; seed 7"));
}
