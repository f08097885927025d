use super::*;
use crate::engine::{Archipelago, Budget, Problem, Random, Score, Setup};
use crate::thief::testing::random_instance;

/// The best score over every packing, and every order of the tour from position `fixed` on.
fn best_score(instance: &Instance, tour: &mut [u32], fixed: usize) -> Score {
    let mut scores = Vec::new();
    for next in fixed..tour.len() {
        tour.swap(fixed, next);
        scores.push(best_score(instance, tour, fixed + 1));
        tour.swap(fixed, next);
    }
    let items = instance.items().len();
    for bits in (0..1 << items).filter(|_| fixed == tour.len()) {
        let solution = Solution {
            tour: tour.to_vec(),
            picked: (0..items).map(|item| bits >> item & 1 == 1).collect(),
        };
        scores.extend(
            instance
                .check(&solution)
                .ok()
                .map(|()| instance.score(&solution)),
        );
    }
    scores.into_iter().min_by(|a, b| a.best_first(*b)).unwrap()
}

#[test]
fn each_further_start_founds_a_lineage() {
    let instance = random_instance(&mut Random::new(1), 5);
    let mut search = Anneal::new(&instance, 0, &[], &algorithms(&[])[0].defaults());
    let start = |objective| Elite {
        solution: instance.first_solution(),
        score: Score::new(objective, 0.0),
        found_by: None,
    };
    search.start_also_from(&instance, &[2.0, 1.0].map(start).map(Arc::new));
    let members = search.controller.population.members().iter();
    assert_eq!(Vec::from_iter(members.map(|it| it.lineage)), [254, 253]);
}

#[test]
fn tiny_instances_of_every_kind_are_solved_to_optimality() {
    let mut random = Random::new(1);
    let instances = (1..=6)
        .cycle()
        .map(|cities| random_instance(&mut random, cities));
    for (round, instance) in instances
        .filter(|instance| instance.items().len() <= 9)
        .take(60)
        .enumerate()
    {
        let searches = algorithms(&[])
            .map(|algorithm| algorithm.build(&instance, &algorithm.defaults()).unwrap());
        let setup = Setup {
            budget: Budget::evaluations(200_000),
            ..Setup::default()
        };
        let found = Archipelago::new(&instance, setup, searches)
            .run()
            .unwrap()
            .score;
        let best = best_score(&instance, &mut instance.first_solution().tour, 1);
        assert!(!best.beats(found), "round {round}: {found:?} for {best:?}");
    }
}
