//! The engine's promises, on a problem whose solution is its own objective.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use serde::{Deserialize, Serialize};
use skerry::engine::{
    AnySearch, Archipelago, Budget, Elite, EngineError, Migration, Outcome, Problem, Progress,
    Score, Search, Setup, Status, StoppedBy, Topology, Turn,
};

/// Counts what the searches really price, to hold against the engine's accounts.
#[derive(Default)]
struct Height {
    priced: AtomicU64,
    builds: AtomicU64,
}

impl Problem for Height {
    type Solution = u64;

    fn score(&self, &height: &u64) -> Score {
        Score::new(height as f64, 0.0)
    }

    fn first_solution(&self) -> u64 {
        0
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Toy {
    /// Climbs by random steps from wherever it stands, a migrant's height included.
    Climb(u64),
    /// Offers this height for ever.
    Stand(u64),
    /// Climbs until the island has spent this much, and then finishes, fails or panics.
    FinishAt(u64),
    FailAt(u64),
    PanicAt(u64),
    PanicOnAdoption,
    /// Prices nothing, and charges this much for each piece of work.
    Charge(u64),
    /// Claims a better score than its solution has.
    Boast,
    /// Never offers the height that it holds.
    Withhold(u64),
}

impl Search<Height> for Toy {
    fn advance(&mut self, problem: &Height, turn: &mut Turn<'_, u64>) -> Status {
        turn.shared(0, || problem.builds.fetch_add(1, Relaxed));
        while turn.is_open() {
            let spent = turn.evaluations();
            match *self {
                Self::FinishAt(last) if spent >= last => return Status::Finished,
                Self::FailAt(last) if spent >= last => return Status::Failed("no luck".into()),
                Self::PanicAt(last) if spent >= last => panic!("on purpose"),
                Self::Charge(cost) => turn.charge(cost),
                _ if turn.spend() => self.price(problem, turn),
                _ => {}
            }
        }
        Status::Running
    }

    fn adopt(&mut self, _: &Height, migrant: &Elite<u64>) -> bool {
        match self {
            Self::Climb(height) => *height = migrant.solution,
            Self::PanicOnAdoption => panic!("on purpose"),
            _ => {}
        }
        true
    }

    fn unfinished(&self, _: &Height) -> Option<u64> {
        if let Self::Withhold(height) = *self {
            Some(height)
        } else {
            None
        }
    }
}

impl Toy {
    fn price(&mut self, problem: &Height, turn: &mut Turn<'_, u64>) {
        problem.priced.fetch_add(1, Relaxed);
        let (claimed, height) = match self {
            Self::Climb(height) => {
                *height += turn.random().below(100) as u64;
                (*height, *height)
            }
            Self::Stand(height) => (*height, *height),
            Self::FinishAt(_) | Self::FailAt(_) | Self::PanicAt(_) => {
                (turn.evaluations(), turn.evaluations())
            }
            Self::Boast => (1000, 1),
            _ => return,
        };
        turn.offer(problem.score(&claimed), || height);
    }
}

const TOPOLOGIES: [Topology; 4] = [
    Topology::Ring,
    Topology::Complete,
    Topology::Star,
    Topology::None,
];

/// The same count under both schedules: in rounds, and running free under a distant time limit.
fn both_kinds(evaluations: u64) -> [Budget; 2] {
    let budget = Budget::evaluations(evaluations);
    [budget, budget.or_seconds(1e6)]
}

fn setup(budget: Budget, topology: Topology, threads: usize) -> Setup {
    let mut setup = Setup::default();
    setup.budget = budget;
    setup.migration = Migration::new(topology, 50);
    setup.threads = Some(threads);
    setup
}

fn islands<'a>(problem: &'a Height, setup: Setup, toys: &[Toy]) -> Archipelago<'a, Height> {
    Archipelago::new(problem, setup, toys.iter().copied().map(AnySearch::new))
}

fn run(setup: Setup, toys: &[Toy]) -> Outcome<u64> {
    islands(&Height::default(), setup, toys).run().unwrap()
}

fn spent(outcome: &Outcome<u64>) -> Vec<u64> {
    outcome
        .islands
        .iter()
        .map(|island| island.evaluations)
        .collect()
}

fn heights(outcome: &Outcome<u64>) -> Vec<f64> {
    outcome
        .islands
        .iter()
        .map(|island| island.best.unwrap().objective)
        .collect()
}

#[test]
fn any_budget_is_met_exactly_by_any_number_of_islands() {
    for evaluations in (1..=12).chain([49, 50, 51, 63, 64, 65, 151, 1009, 10_007]) {
        for count in [1, 2, 3, 7, 64] {
            for budget in both_kinds(evaluations) {
                let problem = Height::default();
                let setup = setup(budget, TOPOLOGIES[evaluations as usize % 4], 1 + count % 3);
                let outcome = islands(&problem, setup, &vec![Toy::Climb(0); count])
                    .run()
                    .unwrap();
                assert_eq!(outcome.evaluations, evaluations, "{budget:?} on {count}");
                assert_eq!(spent(&outcome).iter().sum::<u64>(), evaluations);
                assert_eq!(outcome.stopped_by, StoppedBy::Evaluations);
                // Each island's first evaluation is the engine's own, of the first solution.
                assert_eq!(
                    problem.priced.into_inner(),
                    evaluations.saturating_sub(count as u64)
                );
                assert!(
                    outcome
                        .islands
                        .iter()
                        .all(|island| island.best.is_some() == (island.evaluations > 0))
                );
            }
        }
    }
}

#[test]
fn an_evaluation_budget_is_shared_evenly() {
    let outcome = run(
        setup(Budget::evaluations(1001), Topology::Ring, 2),
        &[Toy::Climb(0); 3],
    );
    assert_eq!(spent(&outcome), [334, 334, 333]);
}

#[test]
fn the_threads_decide_nothing_and_the_seed_does() {
    let toys = [
        Toy::Climb(0),
        Toy::FinishAt(333),
        Toy::Climb(0),
        Toy::Charge(77),
        Toy::Climb(0),
    ];
    for topology in TOPOLOGIES {
        let result = |seed, threads| {
            let mut setup = setup(Budget::evaluations(20_003), topology, threads);
            setup.seed = seed;
            let outcome = run(setup, &toys);
            let adopted =
                Vec::from_iter(outcome.islands.iter().map(|island| island.migrants_adopted));
            (
                outcome.solution,
                heights(&outcome),
                spent(&outcome),
                adopted,
            )
        };
        assert_eq!(result(1, 1), result(1, 2));
        assert_eq!(result(1, 1), result(1, 4));
        assert_ne!(result(1, 1), result(2, 1));
    }
}

#[test]
fn islands_draw_different_numbers() {
    let heights = heights(&run(
        setup(Budget::evaluations(2000), Topology::None, 1),
        &[Toy::Climb(0); 2],
    ));
    assert_ne!(heights[0], heights[1]);
}

#[test]
fn one_migration_carries_elites_one_step_along_the_topology() {
    let toys = [2, 9, 1, 3].map(Toy::Stand);
    // Four first evaluations, a round of 4 × 50, the migration, and four more.
    let after = |topology| heights(&run(setup(Budget::evaluations(208), topology, 2), &toys));
    assert_eq!(after(Topology::Ring), [3.0, 9.0, 9.0, 3.0]);
    assert_eq!(after(Topology::Complete), [9.0; 4]);
    assert_eq!(after(Topology::Star), [9.0, 9.0, 2.0, 3.0]);
    assert_eq!(after(Topology::None), [2.0, 9.0, 1.0, 3.0]);
}

#[test]
fn the_best_elite_reaches_every_linked_island_under_both_schedules() {
    for budget in both_kinds(5000) {
        for topology in &TOPOLOGIES[..3] {
            let outcome = run(setup(budget, *topology, 1), &[2, 9, 1, 3].map(Toy::Stand));
            assert_eq!(heights(&outcome), [9.0; 4], "{topology:?}");
            assert_eq!(outcome.islands[1].migrants_adopted, 0);
            assert!(outcome.islands[2].trace.last().unwrap().migrant);
        }
    }
}

#[test]
fn a_finished_island_leaves_its_share_to_the_rest() {
    for topology in [Topology::Ring, Topology::None] {
        for budget in both_kinds(10_000) {
            let outcome = run(
                setup(budget, topology, 1),
                &[Toy::FinishAt(120), Toy::Climb(0)],
            );
            assert_eq!(spent(&outcome), [120, 9880]);
            assert!(outcome.islands[0].finished && !outcome.islands[1].finished);
        }
    }
}

#[test]
fn migrants_pass_through_a_finished_island() {
    for budget in both_kinds(5000) {
        for topology in [Topology::Ring, Topology::Star] {
            let toys = [
                Toy::FinishAt(2),
                Toy::Stand(3),
                Toy::FailAt(2),
                Toy::Stand(9),
            ];
            assert_eq!(
                heights(&run(setup(budget, topology, 1), &toys)),
                [2.0, 9.0, 2.0, 9.0],
                "{topology:?}"
            );
        }
    }
}

#[test]
fn a_run_ends_when_every_island_has_finished() {
    for budget in [Budget::evaluations(u64::MAX), Budget::seconds(1e6)] {
        let outcome = run(
            setup(budget, Topology::Ring, 2),
            &[Toy::FinishAt(7), Toy::FinishAt(300)],
        );
        assert_eq!(
            (outcome.stopped_by, outcome.solution),
            (StoppedBy::Finished, 300)
        );
        assert_eq!(spent(&outcome), [7, 300]);
    }
}

#[test]
fn a_panic_or_a_failure_ends_one_island_and_keeps_its_elite() {
    for budget in both_kinds(10_000) {
        let toys = [
            Toy::PanicAt(70),
            Toy::FailAt(30),
            Toy::PanicOnAdoption,
            Toy::Stand(5),
        ];
        let outcome = run(setup(budget, Topology::Complete, 1), &toys);
        let failures = Vec::from_iter(
            outcome
                .islands
                .iter()
                .map(|island| island.failure.as_deref()),
        );
        let panicked = Some("panicked: on purpose");
        assert_eq!(failures, [panicked, Some("no luck"), panicked, None]);
        assert_eq!((outcome.evaluations, outcome.solution), (10_000, 70));
    }
}

#[test]
fn heavy_work_is_paid_off_without_passing_the_budget() {
    for budget in both_kinds(1000) {
        let outcome = run(
            setup(budget, Topology::Ring, 2),
            &[Toy::Charge(u64::MAX), Toy::Charge(333)],
        );
        assert_eq!(outcome.evaluations, 1000);
    }
}

#[test]
fn the_answer_is_priced_again_and_is_no_worse_than_the_start() {
    let setup = setup(Budget::evaluations(100), Topology::None, 1);
    assert_eq!(run(setup.clone(), &[Toy::Boast]).score.objective, 1.0);
    let outcome = islands(&Height::default(), setup, &[Toy::Boast])
        .start_from(40)
        .run()
        .unwrap();
    assert_eq!((outcome.solution, outcome.score.objective), (40, 40.0));
}

#[test]
fn work_in_hand_counts_when_the_run_ends() {
    let outcome = run(
        setup(Budget::evaluations(100), Topology::Ring, 1),
        &[Toy::Stand(5), Toy::Withhold(8)],
    );
    assert_eq!(outcome.solution, 8);
}

#[test]
fn a_shared_value_is_built_once() {
    let problem = Height::default();
    let setup = setup(Budget::evaluations(5000), Topology::Ring, 4);
    islands(&problem, setup, &[Toy::Climb(0); 8]).run().unwrap();
    assert_eq!(problem.builds.into_inner(), 1);
}

#[test]
fn a_time_limit_ends_a_run_that_no_count_would() {
    for budget in [
        Budget::seconds(0.03),
        Budget::evaluations(u64::MAX).or_seconds(0.03),
    ] {
        let outcome = run(setup(budget, Topology::Ring, 2), &[Toy::Stand(1); 5]);
        assert_eq!(outcome.stopped_by, StoppedBy::Time);
        assert!(outcome.seconds >= 0.03);
    }
}

#[test]
fn every_island_gets_turns_on_one_thread_and_an_observer_can_cancel() {
    for budget in [Budget::evaluations(u64::MAX), Budget::seconds(1e6)] {
        let mut setup = setup(budget, Topology::Ring, 1);
        setup.migration.interval = u64::MAX;
        let cancel = setup.cancel.clone();
        let mut observer = |progress: &Progress| {
            if progress.islands.iter().all(|island| island.evaluations > 1) {
                assert_eq!(progress.best_solution(), Some(&4_u64));
                assert_eq!(progress.best_solution::<String>(), None);
                cancel.cancel();
            }
        };
        let problem = Height::default();
        let outcome = islands(&problem, setup, &[Toy::Stand(4); 5])
            .observe(&mut observer)
            .run()
            .unwrap();
        assert_eq!(
            (outcome.stopped_by, outcome.solution),
            (StoppedBy::Interrupted, 4)
        );
        assert_eq!(outcome.evaluations, problem.priced.into_inner() + 5);
    }
}

#[test]
fn a_run_that_is_cancelled_before_it_starts_still_has_an_answer() {
    let setup = setup(Budget::default(), Topology::Ring, 2);
    setup.cancel.cancel();
    let outcome = run(setup, &[Toy::Climb(0); 2]);
    assert_eq!(
        (outcome.stopped_by, outcome.evaluations),
        (StoppedBy::Interrupted, 2)
    );
}

#[test]
fn a_panic_in_the_observer_stops_the_workers() {
    let problem = Height::default();
    let mut observer = |_: &Progress| panic!("on purpose");
    let run = islands(
        &problem,
        setup(Budget::seconds(1e6), Topology::Ring, 2),
        &[Toy::Stand(1); 2],
    );
    assert!(
        catch_unwind(AssertUnwindSafe(|| run
            .observe(&mut observer)
            .run()
            .is_ok()))
        .is_err()
    );
}

#[test]
fn a_run_needs_an_island_and_an_evaluation() {
    for (budget, toys) in [(1, &[][..]), (0, &[Toy::Boast])] {
        let result = islands(
            &Height::default(),
            setup(Budget::evaluations(budget), Topology::Ring, 1),
            toys,
        )
        .run();
        assert!(matches!(result, Err(EngineError::NothingToRun)));
    }
}
