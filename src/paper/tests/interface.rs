//! Operators that know only the public interface.

use serde::{Deserialize, Serialize};

use crate::engine::{Archipelago, Budget, Outcome, Problem, Random, Setup};
use crate::thief::testing::{random_instance, random_solution};
use crate::{Candidate, Config, Instance, Operator, Parameter, Settings, Solution, Solver};

/// Makes random changes of every kind, to the candidate and to a plain copy, and compares the two.
#[derive(Serialize, Deserialize)]
struct Audit {
    /// The copy, while its changes are not evaluated.
    pending: Option<Solution>,
    /// What the last evaluation should have left.
    expected: Option<Solution>,
    steps: u64,
}

const THETA: u64 = 150;

impl Operator for Audit {
    const NAME: &str = "audit";

    fn new(_: &Instance, _: &Settings) -> Self {
        Self {
            pending: None,
            expected: None,
            steps: 0,
        }
    }

    fn step(&mut self, mut candidate: Candidate) {
        let (instance, current) = (candidate.instance(), candidate.current().clone());
        if self.steps.is_multiple_of(THETA) {
            (self.pending, self.expected) = (None, None);
        }
        self.steps += 1;
        assert_eq!(self.expected.get_or_insert(current.clone()), &current);
        let (cities, items) = (instance.cities(), instance.items().len());
        let random = candidate.random();
        let (kind, city, item) = (random.below(6), random.below(cities), random.below(items));
        let first = 1 + random.below(cities - 1);
        let last = first + random.below(cities - first);
        let to = 1 + random.below(cities - 1 - (last - first));
        assert_eq!(current.tour[candidate.position(city as u32)], city as u32);
        let mut copy = self.pending.take().unwrap_or(current.clone());
        match kind {
            0 => {
                candidate.reverse(first..=last);
                copy.tour[first..=last].reverse();
            }
            1 | 2 => {
                candidate.relocate(first..=last, to);
                let moved: Vec<u32> = copy.tour.drain(first..=last).collect();
                copy.tour.splice(to..to, moved);
            }
            3 | 4 if items > 0 => {
                candidate.flip(item as u32);
                copy.picked[item] ^= true;
            }
            _ => {}
        }
        if candidate.random().chance(0.4) {
            self.pending = Some(copy);
            return;
        }
        let wins =
            instance.check(&copy).is_ok() && instance.score(&copy).beats(instance.score(&current));
        assert_eq!(candidate.evaluate(), wins);
        self.expected = Some(if wins { copy } else { current });
    }
}

/// Rain or Topo written again, or an attempt to move home.
#[derive(Serialize, Deserialize)]
struct Imitation(String);

impl Operator for Imitation {
    const NAME: &str = "imitation";

    fn parameters() -> Vec<Parameter> {
        vec![Parameter::choice(
            "of",
            "rain",
            &["rain", "topo", "home"],
            "",
        )]
    }

    fn new(_: &Instance, settings: &Settings) -> Self {
        Self(settings.text("of").into())
    }

    fn step(&mut self, mut candidate: Candidate) {
        let cities = candidate.instance().cities();
        let from = 1 + candidate.random().below(cities - 1);
        let to = 1 + candidate.random().below(cities - 2);
        let to = to + usize::from(to >= from);
        match self.0.as_str() {
            "rain" => candidate.relocate(from..=from, to),
            "topo" => candidate.reverse(from.min(to)..=from.max(to)),
            _ => candidate.relocate(from..=from, 0),
        }
        if self.0 != "topo" || candidate.random().chance(0.5) {
            candidate.evaluate();
        }
    }
}

/// Evaluates nothing, and gives up after more steps than a budget of 2,000 may allow.
#[derive(Serialize, Deserialize)]
struct Idle(u64);

impl Operator for Idle {
    const NAME: &str = "idle";

    fn new(_: &Instance, _: &Settings) -> Self {
        Self(0)
    }

    fn step(&mut self, _: Candidate) {
        self.0 += 1;
        assert!(self.0 <= 256 + 2000);
    }
}

fn config(operators: &str) -> Config {
    (Config::default()
        .register_operator::<Audit>()
        .register_operator::<Imitation>()
        .register_operator::<Idle>())
    .algorithms(["dsea"])
    .islands(1)
    .seed(1)
    .budget(Budget::evaluations(2000))
    .set("theta", THETA)
    .set("q", 0)
    .set("operators", operators)
}

fn solve(seed: u64, config: Config) -> Outcome<Solution> {
    let random = &mut Random::new(seed);
    let instance = random_instance(random, 3 + seed as usize);
    Solver::new(&instance, config.plan().unwrap())
        .start_from(random_solution(random, &instance))
        .run()
        .unwrap()
        .outcome
}

#[test]
fn a_candidate_wins_exactly_when_its_plain_copy_does() {
    for seed in 0..30 {
        let outcome = solve(seed, config("audit").set("rho", 0));
        assert_eq!(outcome.islands[0].failure, None, "seed {seed}");
    }
}

#[test]
fn a_registered_operator_runs_as_the_built_in_one_that_it_copies() {
    let mut answers = Vec::new();
    for (name, repair) in [
        ("rain", "none"),
        ("rain", "repack"),
        ("topo", "none"),
        ("topo", "integrated"),
    ] {
        let answer = |operator| {
            let config = config(operator).set("of", name).set("repair", repair);
            [20, 21, 22, 23, 24].map(|seed| solve(seed, config.clone()).solution)
        };
        let imitated = answer("imitation");
        assert_eq!(imitated, answer(name));
        assert!(!answers.contains(&imitated));
        answers.push(imitated);
    }
}

#[test]
fn steps_that_evaluate_nothing_use_up_the_budget() {
    let outcome = solve(5, config("idle").set("theta", 1e9));
    assert_eq!(
        (outcome.evaluations, &outcome.islands[0].failure),
        (2000, &None)
    );
}

#[test]
fn operators_with_state_resume_exactly() {
    let literal = config("itp,iip")
        .set("item_scores", "kept")
        .set("line_18", "printed");
    for (seed, config) in (20..26).zip([literal, config("audit")].iter().cycle()) {
        let random = &mut Random::new(seed);
        let instance = random_instance(random, 20);
        let start = random_solution(random, &instance);
        let run = |longest_turn| {
            let searches = config.plan().unwrap().searches(&instance).unwrap();
            let searches = searches
                .into_iter()
                .map(|search| search.interrupted(longest_turn));
            let setup = Setup {
                budget: Budget::evaluations(2000),
                ..Setup::default()
            };
            let outcome = Archipelago::new(&instance, setup, searches)
                .start_from(start.clone())
                .run()
                .unwrap();
            assert_eq!(outcome.islands[0].failure, None);
            outcome.solution
        };
        assert_eq!(run(5), run(1 << 30), "seed {seed}");
    }
}

#[test]
fn a_move_of_home_ends_the_island_and_says_why() {
    let outcome = solve(5, config("imitation").set("of", "home"));
    let failure = outcome.islands[0].failure.as_deref().unwrap();
    assert!(
        failure.contains("positions 0..=0 are no part of the movable ones, 1..8"),
        "{failure}"
    );
}

#[test]
#[should_panic(expected = "cannot be called `theta`")]
fn an_operator_cannot_take_a_key_of_dsea() {
    #[derive(Serialize, Deserialize)]
    struct Clash;

    impl Operator for Clash {
        const NAME: &str = "clash";

        fn parameters() -> Vec<Parameter> {
            vec![Parameter::real("theta", 0.5, 0.0..=1.0, "")]
        }

        fn new(_: &Instance, _: &Settings) -> Self {
            Self
        }

        fn step(&mut self, _: Candidate) {}
    }
    let _ = Config::default().register_operator::<Clash>();
}
