//! Messages, delayed migration, recombination, early stops, and searches that cannot be trusted.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use skerry::engine::{
    AnySearch, Archipelago, Budget, Cancel, Elite, Migrant, Migration, MigrationPolicy, Outcome,
    Problem, Random, Score, Search, Setup, Status, StoppedBy, Topology, Turn,
};
use skerry::{Algorithm, Config, Parameter, Solved, Solver};

use crate::support::Folder;

/// A solution is worth its number of ones. The top bit makes it invalid, and the next infeasible.
#[derive(Default, Serialize)]
struct Bits {
    #[serde(skip)]
    heard: Mutex<Vec<Heard>>,
    #[serde(skip)]
    evaluated: AtomicU64,
    #[serde(skip)]
    children: AtomicU64,
    /// Interrupts the run at this many evaluations.
    #[serde(skip)]
    interrupt: Option<(u64, Cancel)>,
}

const INVALID: u64 = 1 << 63;
const INFEASIBLE: u64 = 1 << 62;

/// The receiver and its evaluations, and the sender, tag and solution.
type Heard = (usize, u64, usize, Option<u32>, u64);

impl Problem for Bits {
    type Solution = u64;

    fn score(&self, bits: &u64) -> Score {
        Score::new(bits.count_ones().into(), (bits / INFEASIBLE) as f64)
    }

    fn first_solution(&self) -> u64 {
        0
    }

    fn validate(&self, bits: &u64) -> Result<(), String> {
        (*bits < INVALID).then_some(()).ok_or("top bit".into())
    }

    fn recombine(&self, better: &u64, other: &u64, _: &mut Random) -> Option<(u64, u64)> {
        assert!(better.count_ones() >= other.count_ones());
        self.children.fetch_add(1, SeqCst);
        Some((better | other, 199))
    }
}

#[derive(Serialize, Deserialize)]
enum Toy {
    /// Offers this solution with this objective.
    Claim(u64, f64),
    /// Offers the first and sends the second, once, with tag 7. Notes all that it receives.
    Listen(u64, Option<u64>, Vec<Migrant<u64>>),
    /// Refuses so many migrants before it takes one.
    Refuse(u32),
    /// Gains one bit in ten evaluations, up to so many.
    Count(u64),
    /// Draws at random, and lets every message change what it draws.
    Mix(u64),
    /// Takes no migrant, and finishes with this solution after 120 evaluations.
    Quit(u64),
    /// Holds this solution, and joins each migrant to it by itself.
    Join(u64, Option<Migrant<u64>>),
    /// Finishes halfway through its share, and checks that it has so many islands to migrate to.
    Halfway(usize),
    /// Counts its evaluations in the problem; with `Some`, first waits for that count.
    Wait(Option<u64>),
}

fn stand(bits: u64) -> Toy {
    Toy::Claim(bits, bits.count_ones().into())
}

impl Search<Bits> for Toy {
    fn advance(&mut self, problem: &Bits, turn: &mut Turn<'_, u64>) -> Status {
        while turn.spend() {
            let bits = match self {
                Self::Claim(bits, objective) => {
                    turn.offer(Score::new(*objective, 0.0), || *bits);
                    continue;
                }
                Self::Listen(bits, to_send, inbox) => {
                    if let Some(sent) = to_send.take() {
                        turn.send(7, problem.score(&sent), sent);
                    }
                    for migrant in inbox.drain(..) {
                        let Migrant { sender, tag, .. } = migrant;
                        let heard = (
                            turn.island(),
                            turn.evaluations(),
                            sender,
                            tag,
                            migrant.elite.solution,
                        );
                        problem.heard.lock().unwrap().push(heard);
                    }
                    *bits
                }
                Self::Refuse(_) => 0,
                Self::Quit(bits) if turn.evaluations() == 120 => {
                    turn.offer(problem.score(bits), || *bits);
                    return Status::Finished;
                }
                Self::Quit(_) => 0,
                Self::Join(bits, migrant) => {
                    if let Some(migrant) = migrant.take() {
                        turn.adopt(&migrant);
                        *bits |= migrant.elite.solution;
                        turn.offer_recombined(problem.score(bits), || *bits);
                    }
                    *bits
                }
                Self::Halfway(others) if turn.progress() >= 0.5 => {
                    assert_eq!(
                        (turn.islands(), turn.migrates()),
                        (*others + 1, *others > 0)
                    );
                    return Status::Finished;
                }
                Self::Halfway(_) => 0,
                Self::Count(most) => (1 << (turn.evaluations() / 10).min(*most)) - 1,
                Self::Mix(state) => {
                    if let Some((at, cancel)) = &problem.interrupt
                        && problem.evaluated.fetch_add(1, SeqCst) >= *at
                    {
                        cancel.cancel();
                        while turn.is_open() {}
                    }
                    *state = state.rotate_left(7) ^ rand::Rng::next_u64(turn.random());
                    let bits = (*state & state.rotate_left(9) & state.rotate_left(23)) >> 1;
                    if turn.random().chance(0.05) {
                        turn.send((*state % 3) as u32, problem.score(&bits), bits);
                    }
                    bits
                }
                Self::Wait(count) => {
                    while count.is_some_and(|count| problem.evaluated.load(SeqCst) < count) {
                        std::thread::yield_now();
                    }
                    problem.evaluated.fetch_add(count.is_none().into(), SeqCst);
                    0
                }
            };
            turn.offer(problem.score(&bits), || bits);
        }
        Status::Running
    }

    fn receive(&mut self, _: &Bits, migrant: &Migrant<u64>) -> bool {
        match self {
            Self::Listen(.., inbox) => inbox.push(migrant.clone()),
            Self::Mix(state) => *state = state.wrapping_mul(31) ^ migrant.elite.solution,
            Self::Join(_, waiting) => *waiting = Some(migrant.clone()),
            _ => {}
        }
        matches!(self, Self::Listen(..) | Self::Join(..))
    }

    fn adopt(&mut self, _: &Bits, _: &Elite<u64>) -> bool {
        match self {
            Self::Refuse(times @ 1..) => *times -= 1,
            Self::Quit(_) => {}
            _ => return true,
        }
        false
    }

    /// Never better than what was offered.
    fn unfinished(&self, _: &Bits) -> Option<u64> {
        Some(0)
    }
}

fn both_kinds(evaluations: u64) -> [Budget; 2] {
    let budget = Budget::evaluations(evaluations);
    [budget, budget.or_seconds(1e6)]
}

fn setup(budget: Budget) -> Setup {
    let mut setup = Setup::default();
    (setup.budget, setup.threads) = (budget, Some(1));
    setup.migration = Migration::new(Topology::Ring, 50);
    setup
}

fn run<const N: usize>(problem: &Bits, setup: Setup, toys: [Toy; N]) -> Outcome<u64> {
    Archipelago::new(problem, setup, toys.map(AnySearch::new))
        .run()
        .unwrap()
}

fn objectives(outcome: &Outcome<u64>) -> Vec<f64> {
    Vec::from_iter(
        outcome
            .islands
            .iter()
            .map(|island| island.best.unwrap().objective),
    )
}

#[test]
fn a_search_hears_each_message_once_and_as_many_rounds_late_as_asked() {
    for delay in [0, 1, 3] {
        let (problem, mut setup) = (Bits::default(), setup(Budget::evaluations(2000)));
        setup.migration = setup.migration.with_delay(delay);
        let toys = [
            Toy::Listen(0b111, Some(0b10), vec![]),
            Toy::Listen(0b1, None, vec![]),
        ];
        let outcome = run(&problem, setup, toys);
        // The first solution, 1 + delay rounds of 50, and the evaluation in which the toy looks.
        let when = 52 + 50 * u64::from(delay);
        assert_eq!(
            problem.heard.into_inner().unwrap(),
            [
                (0, when, 1, None, 0b1),
                (1, when, 0, Some(7), 0b10),
                (1, when, 0, None, 0b111)
            ]
        );
        assert_eq!(
            objectives(&outcome),
            [3.0, 1.0],
            "a handled migrant is not adopted"
        );
    }
}

#[test]
fn under_a_time_limit_too_an_unchanged_elite_is_sent_once() {
    let problem = Bits::default();
    let toys = [
        Toy::Listen(0b111, Some(0b10), vec![]),
        Toy::Listen(0b1, None, vec![]),
    ];
    let outcome = run(&problem, setup(both_kinds(2000)[1]), toys);
    let received = outcome
        .islands
        .iter()
        .map(|island| island.cooperation.migrants_received);
    assert_eq!(Vec::from_iter(received), [1, 2]);
}

/// Without the delay this would never end: one island does not leave its first round before the
/// other has been through three.
#[test]
fn an_island_runs_ahead_of_a_slow_one_by_the_delay() {
    let mut setup = setup(Budget::evaluations(1000));
    (setup.migration, setup.threads) = (setup.migration.with_delay(2), Some(2));
    let outcome = run(
        &Bits::default(),
        setup,
        [Toy::Wait(Some(150)), Toy::Wait(None)],
    );
    assert_eq!(outcome.evaluations, 1000);
}

#[test]
fn a_refused_migrant_is_offered_again_and_its_finder_keeps_the_credit() {
    for budget in both_kinds(2000) {
        let outcome = run(
            &Bits::default(),
            setup(budget),
            [Toy::Refuse(3), stand(0b11111)],
        );
        assert_eq!(
            (objectives(&outcome), outcome.found_by),
            (vec![5.0; 2], Some(1))
        );
        let cooperation = outcome.islands[0].cooperation;
        assert_eq!(
            (cooperation.migrants_received, cooperation.migration_gain),
            (1, 5.0)
        );
    }
}

#[test]
fn becoming_feasible_is_no_gain_in_objective() {
    let problem = Bits::default();
    let islands = [stand(0b1), Toy::Claim(0, f64::NAN)].map(AnySearch::new);
    let run = Archipelago::new(&problem, setup(Budget::evaluations(200)), islands);
    let outcome = run.start_from(INFEASIBLE | 0b111).run().unwrap();
    assert!(
        outcome
            .islands
            .iter()
            .all(|island| island.cooperation.migration_gain == 0.0)
    );
    assert_eq!(outcome.islands[1].migrants_adopted, 1);
}

#[test]
fn recombination_joins_what_replacement_cannot() {
    for budget in both_kinds(1000) {
        let toys = || [stand(0b11100), stand(0b00011)];
        let mut setup = setup(budget);
        assert_eq!(
            run(&Bits::default(), setup.clone(), toys()).solution,
            0b11100
        );
        setup.migration.policy = MigrationPolicy::Recombine;
        let outcome = run(&Bits::default(), setup, toys());
        assert_eq!((outcome.solution, outcome.evaluations), (0b11111, 1000));
        // The child is worth 5, and its better parent 3.
        let finder = &outcome.islands[outcome.found_by.unwrap()];
        assert_eq!(
            (
                finder.cooperation.recombinations,
                finder.cooperation.recombination_gain
            ),
            (1, 2.0)
        );
        assert!(finder.trace.last().unwrap().recombined);
    }
}

#[test]
fn recombination_is_paid_for_and_counts_only_where_it_gains() {
    let (problem, mut setup) = (Bits::default(), setup(Budget::evaluations(2002)));
    setup.migration.policy = MigrationPolicy::Recombine;
    // The second island only takes the first one's elites, so no child beats both its parents.
    let outcome = run(&problem, setup, [Toy::Count(60), Toy::Wait(None)]);
    assert!(
        outcome
            .islands
            .iter()
            .all(|island| island.cooperation.recombinations == 0)
    );
    let (children, searched) = (
        problem.children.into_inner(),
        problem.evaluated.into_inner(),
    );
    // A child costs 200 of an island's 1000, and no new one is made while one is unpaid.
    assert!(
        (4..=10).contains(&children) && (150..=600).contains(&searched),
        "{children} {searched}"
    );
}

#[test]
fn a_search_that_recombines_by_itself_gets_its_gains_counted() {
    let toys = [Toy::Join(0b11100, None), Toy::Join(0b00011, None)];
    let outcome = run(&Bits::default(), setup(Budget::evaluations(1000)), toys);
    let gains = outcome.islands.iter().map(|island| {
        (
            island.migrants_adopted,
            island.cooperation.migration_gain,
            island.cooperation.recombination_gain,
        )
    });
    assert_eq!(Vec::from_iter(gains), [(0, 0.0, 2.0), (1, 1.0, 2.0)]);
}

#[test]
fn a_finishing_island_sends_its_last_elite_and_the_ring_closes_behind_it() {
    for budget in both_kinds(3000) {
        let after = |toys| objectives(&run(&Bits::default(), setup(budget), toys));
        assert_eq!(
            after([stand(0b111), Toy::Quit(0), stand(0b1)]),
            [3.0, 0.0, 3.0]
        );
        assert_eq!(after([stand(0b1), Toy::Quit(0b11), stand(0b1)]), [2.0; 3]);
    }
}

#[test]
fn a_message_does_not_wait_for_a_migration() {
    let (problem, mut setup) = (Bits::default(), setup(Budget::evaluations(400)));
    // This makes rounds of 100.
    (setup.migration.interval, setup.stop.stall_evaluations) = (u64::MAX, Some(1600));
    run(
        &problem,
        setup,
        [
            Toy::Listen(1, Some(2), vec![]),
            Toy::Listen(1, None, vec![]),
        ],
    );
    assert_eq!(
        problem.heard.into_inner().unwrap(),
        [(1, 102, 0, Some(7), 2)]
    );
}

#[test]
fn an_island_knows_its_share_whatever_the_delay() {
    let spent = |outcome: Outcome<u64>| {
        assert!(
            outcome
                .islands
                .iter()
                .all(|island| island.failure.is_none())
        );
        Vec::from_iter(outcome.islands.iter().map(|island| island.evaluations))
    };
    for delay in [0, 2] {
        let mut setup = setup(Budget::evaluations(1200));
        setup.migration = setup.migration.with_delay(delay);
        let problem = Bits::default();
        assert_eq!(
            spent(run(&problem, setup.clone(), [Toy::Halfway(0)])),
            [600]
        );
        assert_eq!(
            spent(run(&problem, setup.clone(), [Toy::Halfway(1), stand(1)])),
            [300, 900]
        );
        setup.budget = Budget::evaluations(100);
        assert_eq!(
            spent(run(&problem, setup, [1, 1, 1].map(stand))),
            [34, 33, 33]
        );
    }
}

#[test]
fn drift_in_a_score_is_corrected_without_complaint() {
    let outcome = run(
        &Bits::default(),
        setup(Budget::evaluations(200)),
        [Toy::Claim(0b1, 1.000_000_5), stand(0)],
    );
    assert_eq!(
        (objectives(&outcome), outcome.islands[0].overstated_scores),
        (vec![1.0; 2], 0)
    );
}

#[test]
fn a_false_score_misleads_no_other_island_and_reaches_no_target() {
    for claim in [60.0, f64::INFINITY] {
        for budget in both_kinds(2000) {
            let mut setup = setup(budget);
            setup.stop.target = Some(50.0).filter(|_| claim.is_finite());
            let outcome = run(
                &Bits::default(),
                setup,
                [Toy::Claim(0b1, claim), Toy::Count(20)],
            );
            assert_eq!(
                (outcome.score.objective, outcome.stopped_by),
                (20.0, StoppedBy::Evaluations)
            );
            let overstated = outcome
                .islands
                .iter()
                .map(|island| island.overstated_scores > 0);
            assert_eq!(Vec::from_iter(overstated), [true, false]);
            let mut points = outcome.islands.iter().flat_map(|island| &island.trace);
            assert!(points.all(|point| point.score.objective <= 20.0));
        }
    }
}

#[test]
fn an_invalid_solution_ends_only_its_island() {
    for topology in [Topology::Ring, Topology::None] {
        for budget in both_kinds(1000) {
            let mut setup = setup(budget);
            setup.migration.topology = topology;
            let outcome = run(&Bits::default(), setup, [stand(u64::MAX), stand(0b11)]);
            assert_eq!(outcome.solution, 0b11);
            let failures = outcome
                .islands
                .iter()
                .map(|island| island.failure.as_deref());
            assert_eq!(
                Vec::from_iter(failures),
                [Some("it offered an invalid solution: top bit"), None]
            );
        }
    }
}

#[test]
fn a_run_stops_at_its_target() {
    for budget in both_kinds(1_000_000) {
        let mut setup = setup(budget);
        setup.stop.target = Some(12.0);
        let outcome = run(&Bits::default(), setup, [Toy::Count(40)]);
        assert_eq!(
            (
                outcome.stopped_by,
                outcome.evaluations,
                outcome.score.objective
            ),
            (StoppedBy::Target, 120, 12.0)
        );
    }
}

#[test]
fn a_run_stops_when_it_has_stalled() {
    let mut counted = setup(Budget::evaluations(u64::MAX));
    counted.stop.stall_evaluations = Some(80);
    let outcome = run(&Bits::default(), counted.clone(), [Toy::Count(40)]);
    // The last gain is at 400, in the round of 10 that ends at 401.
    assert_eq!(
        (outcome.stopped_by, outcome.evaluations),
        (StoppedBy::Stalled, 481)
    );
    counted.budget = Budget::seconds(1e6);
    let mut timed = setup(Budget::evaluations(u64::MAX));
    timed.stop.stall_seconds = Some(0.02);
    for setup in [counted, timed] {
        assert_eq!(
            run(&Bits::default(), setup, [stand(1), stand(3)]).stopped_by,
            StoppedBy::Stalled
        );
    }
}

/// `delay` is the algorithm's own parameter here, as well as a key of `[migration]`.
fn config(text: &str) -> Config {
    let delay = Parameter::whole("delay", 0, 0..=1000, "The first state");
    let mix = Algorithm::for_problem("mix", "", vec![delay], |_: &Bits, settings| {
        Ok(Toy::Mix(settings.whole("delay")))
    });
    let text = format!(
        "seed = 3\n[budget]\nevaluations = 3001\n[[island]]\nalgorithm = 'mix'\ncount = 5\n{text}"
    );
    Config::parse(&text)
        .unwrap()
        .register(mix)
        .set("delay", 999)
}

fn essence(solved: &Solved<u64>) -> impl PartialEq + std::fmt::Debug + use<> {
    let outcome = &solved.outcome;
    let islands = outcome.islands.iter().map(|island| {
        let trace = Vec::from_iter(
            island
                .trace
                .iter()
                .map(|point| (point.evaluations, point.score)),
        );
        (island.evaluations, island.cooperation, trace)
    });
    (
        outcome.solution,
        outcome.found_by,
        outcome.stopped_by,
        Vec::from_iter(islands),
    )
}

#[test]
fn delayed_messages_repeat_on_any_threads_and_across_checkpoints() {
    for keys in [
        "topology = 'ring'\ndelay = 3",
        "topology = 'complete'\ndelay = 1\npolicy = 'recombine'",
        "topology = 'star'\n[stop]\nstall_evaluations = 900",
    ] {
        let plan = config(&format!("[migration]\ninterval = 23\n{keys}"))
            .plan()
            .unwrap();
        let on = |threads| {
            Solver::for_problem(&Bits::default(), plan.clone())
                .threads(threads)
                .run()
                .unwrap()
        };
        let unbroken = on(1);
        assert_eq!(essence(&unbroken), essence(&on(4)), "{keys}");
        let folder = Folder::new();
        let part = |threads| {
            let cancel = Cancel::new();
            let problem = Bits {
                interrupt: Some((317, cancel.clone())),
                ..Bits::default()
            };
            let solver = Solver::for_problem(&problem, plan.clone())
                .threads(threads)
                .cancel_with(cancel);
            solver
                .checkpoint(folder.path("run.ckpt"), Duration::MAX)
                .run()
                .unwrap()
        };
        let mut parts = [3, 1, 2].into_iter().cycle().map(part).enumerate();
        let (breaks, last) = parts
            .find(|(_, part)| part.outcome.stopped_by != StoppedBy::Interrupted)
            .unwrap();
        assert!(
            breaks >= 2 && last.warnings[0].contains("going on"),
            "{keys}"
        );
        assert_eq!(essence(&last), essence(&unbroken), "{keys}");
    }
}

#[test]
fn an_algorithm_for_another_problem_is_refused() {
    let plan = Config::default().algorithms(["dsea1"]);
    assert!(plan.plan().is_ok_and(|plan| {
        let error = Solver::for_problem(&Bits::default(), plan)
            .run()
            .unwrap_err();
        error.to_string() == "dsea1: it is an algorithm for another problem"
    }));
}

/// Nothing has a score but the solutions from this one on.
#[derive(Serialize, Deserialize)]
struct Unscored(u64);

impl Problem for Unscored {
    type Solution = u64;

    fn score(&self, &solution: &u64) -> Score {
        Score::new(if solution < self.0 { f64::NAN } else { 1.0 }, 0.0)
    }

    fn first_solution(&self) -> u64 {
        0
    }
}

impl Search<Unscored> for Unscored {
    fn advance(&mut self, problem: &Unscored, turn: &mut Turn<'_, u64>) -> Status {
        while turn.spend() {
            self.0 += 1;
            turn.offer(problem.score(&self.0), || self.0);
        }
        Status::Running
    }

    fn adopt(&mut self, _: &Unscored, _: &Elite<u64>) -> bool {
        true
    }
}

#[test]
fn a_first_score_that_is_no_number_is_beaten_or_else_warned_of() {
    let count = Algorithm::for_problem("count", "", vec![], |_: &Unscored, _| Ok(Unscored(0)));
    let config = Config::default()
        .register(count)
        .algorithms(["count"])
        .islands(1);
    let plan = config.budget(Budget::evaluations(200)).plan().unwrap();
    let solve = |first| {
        Solver::for_problem(&Unscored(first), plan.clone())
            .run()
            .unwrap()
    };
    assert_eq!((solve(7).outcome.solution, solve(7).warnings), (7, vec![]));
    assert!(solve(999).warnings[0].contains("no finite number"));
}

#[test]
fn islands_that_finish_at_once_leave_their_evaluations_and_store_no_solution() {
    /// Only the first island works.
    #[derive(Serialize, Deserialize)]
    struct Lone(Toy);

    impl Search<Bits> for Lone {
        fn advance(&mut self, problem: &Bits, turn: &mut Turn<'_, u64>) -> Status {
            match turn.island() {
                0 => self.0.advance(problem, turn),
                _ => Status::Finished,
            }
        }

        fn adopt(&mut self, _: &Bits, _: &Elite<u64>) -> bool {
            false
        }
    }

    let counted = Budget::evaluations(5000);
    for budget in [counted, counted.or_seconds(1e6)] {
        let (problem, folder) = (Bits::default(), Folder::new());
        let lone = Algorithm::for_problem("lone", "", vec![], |_: &Bits, _| Ok(Lone(stand(7))));
        let config = Config::default().register(lone).algorithms(["lone"]);
        let config = config.islands(1024).set("interval", 2).budget(budget);
        // The second solve takes up the first one's checkpoint.
        for _ in 0..2 {
            let solver = Solver::for_problem(&problem, config.plan().unwrap());
            let solver = solver.checkpoint(folder.path("saved"), Duration::MAX);
            let Outcome {
                solution, islands, ..
            } = solver.run().unwrap().outcome;
            assert_eq!((solution, islands[0].evaluations), (7, 5000 - 1023));
            assert_eq!(islands[0].cooperation.migrants_received, 0);
            assert!(islands.iter().all(|island| island.best.is_some()));
            let saved = folder.read("saved");
            assert_eq!(saved.matches(r#""solution":null"#).count(), 1023);
        }
    }
}
