//! `skerry front`

use skerry::{Instance, Solution};

use crate::support::{Folder, in_repository, instance_of};

const BUDGET: &str = "--evaluations 100000 --seed 1 --islands 2";

#[test]
fn the_files_agree_with_each_other_and_replace_an_earlier_front() {
    let folder = Folder::with_instance();
    for points in [9, 6] {
        let line = format!("front trip.ttp --out out --points {points} {BUDGET}");
        let printed = folder.run(&line).exits(0).stdout;
        assert!(printed.contains(&format!("{points} points")), "{printed}");
    }
    assert!(!folder.path("out/point-7.txt").exists());
    let instance = Instance::read(folder.path("trip.ttp")).unwrap();
    let (mut sheet, mut x, mut f) = (String::new(), String::new(), String::new());
    for number in 1..=6 {
        let file = format!("point-{number}.txt");
        folder.run(&format!("verify trip.ttp out/{file}")).exits(0);
        let solution = Solution::read(folder.path("out").join(&file), &instance).unwrap();
        let trip = instance.trip(&solution);
        sheet += &format!(
            "{number},{},{},{},{file}\n",
            trip.time, trip.profit, trip.weight
        );
        f += &format!("{} {}\n", trip.time, trip.profit);
        let cities = Vec::from_iter(solution.tour.iter().map(|city| city + 1));
        let bits = Vec::from_iter(solution.picked.iter().map(|&it| u8::from(it)));
        x += &format!("{cities:?}\n{bits:?}\n\n").replace(['[', ',', ']'], "");
    }
    let sheet = format!("point,time,profit,weight,solution\n{sheet}");
    let written = ["csv", "x", "f"].map(|it| folder.read(&format!("out/front.{it}")));
    assert_eq!(written, [sheet, x, f]);
}

#[test]
fn the_page_gives_the_rents_at_which_a_point_is_the_best() {
    // The way home takes 10, 12.5, 20 or 33.3 with no item, the light one, the heavy one or both.
    let folder = Folder::new();
    let items = [(10, 2, 2), (11, 5, 2)];
    folder.write("two.ttp", instance_of(&[(0, 0), (10, 0)], &items, 9));
    folder
        .run(&format!("front two.ttp --out out {BUDGET}"))
        .exits(0);
    let page = folder.read("out/front.html");
    let cells = page.split("<td class=\"words\">").skip(1);
    let rents = Vec::from_iter(cells.map(|cell| cell.split('<').next().unwrap()));
    assert_eq!(rents, ["4.00 or more", "0.528 to 4.00", "", "0 to 0.528"]);
}

#[test]
fn a_round_speaks_in_hours_and_its_own_money() {
    let folder = Folder::new();
    for name in ["farms.csv", "items.csv"] {
        folder.write(
            name,
            std::fs::read(in_repository("instances").join(name)).unwrap(),
        );
    }
    let import = "import farms.csv --items items.csv --capacity 600 --speed 40,30 --output day.ttp";
    folder.run(import).exits(0);
    let printed = folder
        .run(&format!("front day.ttp --out out {BUDGET}"))
        .exits(0)
        .stdout;
    let richest = printed
        .lines()
        .find_map(|it| it.strip_prefix("richest    870 € in "));
    assert!(
        richest.is_some_and(|time| time.contains(" h ")),
        "{printed}"
    );
    let page = folder.read("out/front.html");
    for words in [
        "Value (€)",
        "Hours",
        "a rent for an hour",
        " kg<",
        " € or more",
    ] {
        assert!(page.contains(words), "{words}");
    }
}

#[test]
fn nothing_to_trade_gives_one_point_and_no_feasible_trip_none() {
    let (folder, square) = (Folder::new(), [(0, 0), (3, 4), (3, 0), (0, 4)]);
    let plain = instance_of(&square, &[], 0);
    folder.write("plain.ttp", &plain);
    folder
        .run(&format!("front plain.ttp --out one {BUDGET}"))
        .exits(0);
    assert_eq!(folder.read("one/front.f"), "14 0\n");

    let late = instance_of(&square, &[(5, 1, 2)], 1) + "TIME_WINDOW_SECTION\n2 0 1\n";
    folder.write("late.ttp", late);
    let run = folder
        .run(&format!("front late.ttp --out none {BUDGET}"))
        .exits(1);
    assert!(run.stdout.contains("no feasible trip") && run.stdout.contains("100,000 evaluations"));
    assert!(!folder.path("none/front.csv").exists());
}

#[test]
fn bad_options_are_refused_before_the_search() {
    let folder = Folder::with_instance();
    folder.write("own/front.x", folder.read("trip.ttp"));
    for (options, cause) in [
        ("trip.ttp --out out --points 1", "--points"),
        ("trip.ttp --out out --islands 0", "islands"),
        ("trip.ttp --out trip.ttp", "trip.ttp"),
        ("own/front.x --out own", "would overwrite the instance"),
        ("none.ttp --out out", "none.ttp"),
    ] {
        let run = folder.run(&format!("front {options} --time 1e6"));
        run.is_refused(&[cause]);
    }
}
