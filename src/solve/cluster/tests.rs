//! How ranks meet, and the default solver on several of them.

use super::*;
use crate::engine::Budget;
use crate::engine::cluster::testing::Channels;
use crate::{Config, Solved, Solver};

fn machine(rank: usize) -> Machine {
    Machine {
        host: format!("node{rank}"),
        cores: 1,
        core_list: String::new(),
        bound_among: None,
        max_threads: usize::MAX,
    }
}

fn solve_on(ranks: usize, instance: &Instance, plan: Plan) -> Result<Solved, Error> {
    std::thread::scope(|scope| {
        let mut transports = Channels::connect(ranks).into_iter();
        let own = transports.next().unwrap();
        for transport in transports {
            scope.spawn(move || follow(&transport, &machine(transport.rank()), Cancel::new()));
        }
        let cluster = Cluster::gather(&own, machine(0), None)?;
        Solver::new(instance, plan).across(&cluster, |_| {}).run()
    })
}

fn sample() -> (Instance, Config) {
    let config = Config::default().seed(3).set("interval", 2000);
    (
        Instance::read("instances/sample-30.ttp").unwrap(),
        config.budget(Budget::evaluations(60_000)),
    )
}

#[test]
fn three_ranks_give_the_result_of_one_process_and_say_where_the_islands_ran() {
    let (instance, config) = sample();
    let config = config.algorithms(["default", "dsea1"]).islands(5);
    let plan = config.plan().unwrap();
    let json = |solved: Solved| {
        let mut json: serde_json::Value = serde_json::from_str(&solved.to_json(&instance)).unwrap();
        json["seconds"].take();
        json
    };
    let mut spread = json(solve_on(3, &instance, plan.clone()).unwrap());
    let ranks = spread.as_object_mut().unwrap().remove("ranks").unwrap();
    assert_eq!(ranks[2]["host"], "node2");
    for (island, rank) in [0, 0, 1, 1, 2].into_iter().enumerate() {
        let island = spread["islands"][island].as_object_mut().unwrap();
        assert_eq!(island.remove("rank").unwrap(), rank);
        assert_eq!(island.remove("host").unwrap(), format!("node{rank}"));
    }
    assert_eq!(spread, json(Solver::new(&instance, plan).run().unwrap()));
}

#[test]
fn ranks_whose_islands_are_all_idle_leave_their_evaluations() {
    let (instance, config) = sample();
    let (config, budget) = (config.islands(12), Budget::evaluations(60_000));
    let plan = config.plan().unwrap();
    let alone = Solver::new(&instance, plan.clone()).run().unwrap().outcome;
    let spread = solve_on(3, &instance, plan).unwrap().outcome;
    assert_eq!(
        (spread.solution, spread.evaluations),
        (alone.solution, 60_000)
    );
    let timed = config.budget(budget.or_seconds(1e6)).plan().unwrap();
    assert_eq!(
        solve_on(3, &instance, timed).unwrap().outcome.evaluations,
        60_000
    );
}

#[test]
fn fewer_islands_than_ranks_are_refused() {
    let (instance, config) = sample();
    let error = solve_on(3, &instance, config.islands(2).plan().unwrap()).unwrap_err();
    assert!((error.to_string()).starts_with("there are fewer islands (2) than ranks (3)"));
}

#[test]
fn a_rank_of_another_build_is_refused_by_name() {
    for (introduction, named) in [
        (encode(&("0.2.0 (cafe)", machine(1))), "0.2.0 (cafe)"),
        (encode(&("9.0.0 (f00d)", 1, 2)), "9.0.0 (f00d)"),
        (Arc::new(vec![0xff]), "an unknown one"),
    ] {
        let transports = Channels::connect(2);
        transports[1].send(0, introduction);
        let error = Cluster::gather(&transports[0], machine(0), None).err();
        let expected = format!("rank 1 runs another build of Skerry, {named}, than rank 0");
        assert!(error.unwrap().to_string().starts_with(&expected));
    }
}
