//! The engine's promises on several ranks, for a problem of its own.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::message::{Message, Reply};
use super::testing::Channels;
use super::{Arrival, Placement, RankAccount, Transport};
use crate::engine::{
    AnySearch, Archipelago, Budget, Elite, Migrant, Migration, Outcome, Problem, Progress, Score,
    Search, Setup, Snapshot, Status, StoppedBy, Topology, Turn,
};

/// A number is worth its value.
struct Largest;

impl Problem for Largest {
    type Solution = u64;

    fn score(&self, solution: &u64) -> Score {
        Score::new(*solution as f64, 0.0)
    }

    fn first_solution(&self) -> u64 {
        0
    }
}

/// Its steps depend on every migrant that it has seen, and on their order.
#[derive(Serialize, Deserialize)]
struct Climber {
    seen: u64,
    finishes_at: u64,
}

impl Search<Largest> for Climber {
    fn advance(&mut self, problem: &Largest, turn: &mut Turn<'_, u64>) -> Status {
        while turn.evaluations() < self.finishes_at {
            if !turn.spend() {
                return Status::Running;
            }
            if turn.random().chance(0.01) {
                let next = turn.elite().solution + 1 + self.seen % 7;
                turn.offer(problem.score(&next), || next);
                turn.send((next % 3) as u32, problem.score(&next), next);
            }
        }
        Status::Finished
    }

    fn receive(&mut self, _: &Largest, migrant: &Migrant<u64>) -> bool {
        let news = migrant.elite.solution + migrant.sender as u64;
        self.seen = (self.seen * 31 + news) % 1_000_003;
        false
    }

    fn adopt(&mut self, _: &Largest, _: &Elite<u64>) -> bool {
        true
    }
}

/// Islands 0, 4, 8 and so on finish early, which changes the routes and frees evaluations.
fn islands<'a>(setup: &Setup, numbers: Range<usize>) -> Archipelago<'a, Largest> {
    let climber = |number: usize| {
        let finishes_at = match number % 4 {
            0 => 250 + 10 * number as u64,
            _ => u64::MAX,
        };
        AnySearch::new(Climber {
            seen: 0,
            finishes_at,
        })
    };
    Archipelago::new(&Largest, setup.clone(), numbers.map(climber))
}

fn setup(budget: Budget, topology: Topology) -> Setup {
    Setup {
        seed: 5,
        budget,
        migration: Migration::new(topology, 100).with_delay(2),
        threads: Some(2),
        ..Setup::default()
    }
}

/// Runs `count` islands on the ranks of `transports`. Rank 0's islands pass through `prepare`.
fn run_over<'a>(
    transports: Vec<impl Transport + Send>,
    setup: &Setup,
    count: usize,
    prepare: impl FnOnce(Archipelago<'a, Largest>) -> Archipelago<'a, Largest>,
) -> (Outcome<u64>, Vec<RankAccount>) {
    let placement = &Placement::new(count, &vec![1; transports.len()]).unwrap();
    std::thread::scope(|scope| {
        let mut transports = transports.into_iter();
        let own = transports.next().unwrap();
        for transport in transports {
            // A signal to rank 0 does not reach the others.
            let setup = Setup {
                cancel: Default::default(),
                ..setup.clone()
            };
            scope.spawn(move || {
                let numbers = placement.islands_of(transport.rank());
                islands(&setup, numbers).follow(&transport, placement);
            });
        }
        let leader = prepare(islands(setup, placement.islands_of(0)));
        leader.lead(&own, placement, |_| {}).unwrap()
    })
}

fn run_on(ranks: usize, setup: &Setup, count: usize) -> Outcome<u64> {
    run_over(Channels::connect(ranks), setup, count, |it| it).0
}

/// All of `outcome` that must repeat.
fn timeless(mut outcome: Outcome<u64>) -> String {
    outcome.seconds = 0.0;
    let points = outcome.islands.iter_mut().flat_map(|it| &mut it.trace);
    points.for_each(|point| point.seconds = 0.0);
    format!("{outcome:?}")
}

#[test]
fn any_number_of_ranks_gives_the_outcome_of_one_process() {
    use Topology::{Complete, None, Ring, Sparse, Star};
    for (topology, count) in [(Ring, 6), (Star, 6), (Complete, 6), (None, 6), (Sparse, 70)] {
        let setup = setup(Budget::evaluations(1000 * count as u64 + 3), topology);
        let alone = islands(&setup, 0..count).run().unwrap();
        assert_eq!(Some(alone.evaluations), setup.budget.evaluations);
        // Among 24 ranks, some have no recipient of a sparse island.
        for ranks in [1, 2, 3, count.min(24)] {
            let spread = timeless(run_on(ranks, &setup, count));
            assert_eq!(spread, timeless(alone.clone()), "{topology:?} on {ranks}");
        }
    }
}

#[test]
fn tiny_budgets_and_early_stops_repeat_too() {
    let with = |evaluations, target, stall_evaluations| {
        let mut setup = setup(Budget::evaluations(evaluations), Topology::Complete);
        (setup.stop.target, setup.stop.stall_evaluations) = (target, stall_evaluations);
        setup
    };
    for (setup, count, stopped_by) in [
        (with(1, None, None), 6, StoppedBy::Evaluations),
        (with(5, None, None), 6, StoppedBy::Evaluations),
        (with(1 << 40, Some(0.0), None), 6, StoppedBy::Target),
        (with(1 << 40, Some(90.0), None), 6, StoppedBy::Target),
        (with(1 << 40, None, Some(200)), 6, StoppedBy::Stalled),
    ] {
        let alone = islands(&setup, 0..count).run().unwrap();
        assert_eq!(alone.stopped_by, stopped_by);
        assert_eq!(timeless(run_on(3, &setup, count)), timeless(alone));
    }
}

#[test]
fn a_snapshot_resumes_exactly_on_any_number_of_ranks() {
    // Doubles the budget until a snapshot falls inside the run.
    for evaluations in (18..30).map(|power| 1 << power) {
        let setup = setup(Budget::evaluations(evaluations), Topology::Sparse);
        let snapshots = RefCell::new(Vec::new());
        let save = |snapshot: Snapshot<u64>| snapshots.borrow_mut().push(snapshot);
        let (saved, _) = run_over(Channels::connect(12), &setup, 48, |islands| {
            islands.save_with(Duration::from_millis(5), save)
        });
        let Some(middle) = snapshots.take().into_iter().rfind(|it| !it.has_ended) else {
            unreachable!("a run is saved when it begins");
        };
        if Snapshot::spent_in(Some(&middle)).0 == 48 {
            continue;
        }
        let copy = || Snapshot {
            islands: middle.islands.clone(),
            inner: middle.inner.clone(),
            ..middle
        };
        let unbroken = timeless(islands(&setup, 0..48).run().unwrap());
        assert_eq!(timeless(saved), unbroken);
        let alone = islands(&setup, 0..48).resume(copy()).run().unwrap();
        assert_eq!(timeless(alone), unbroken);
        let (on_two, _) = run_over(Channels::connect(2), &setup, 48, |it| it.resume(copy()));
        return assert_eq!(timeless(on_two), unbroken);
    }
    panic!("no run was long enough to be saved");
}

#[test]
fn under_a_time_limit_a_finished_rank_leaves_its_evaluations_to_the_rest() {
    let budget = Budget::evaluations(100_001).or_seconds(86_400.0);
    let outcome = run_on(5, &setup(budget, Topology::Ring), 5);
    assert_eq!(
        (outcome.evaluations, outcome.stopped_by),
        (100_001, StoppedBy::Evaluations)
    );
    assert_eq!(outcome.islands[4].evaluations, 290);
}

#[test]
fn under_a_time_limit_a_target_on_one_rank_stops_all() {
    let mut setup = setup(Budget::seconds(86_400.0), Topology::None);
    setup.stop.target = Some(500.0);
    let outcome = run_on(3, &setup, 3);
    assert_eq!(outcome.stopped_by, StoppedBy::Target);
    assert!(outcome.solution >= 500);
}

/// Lets a test look at, or lose, what a rank sends and receives.
struct Watched<'a> {
    inner: Channels,
    on_send: &'a (dyn Fn(usize, usize, Message<u64>) + Sync),
    /// Whether the rank with this number is taking no messages.
    is_deaf: &'a (dyn Fn(usize) -> bool + Sync),
}

impl Transport for Watched<'_> {
    fn rank(&self) -> usize {
        self.inner.rank()
    }

    fn ranks(&self) -> usize {
        self.inner.ranks()
    }

    fn send(&self, to: usize, message: Arc<Vec<u8>>) {
        (self.on_send)(self.rank(), to, postcard::from_bytes(&message).unwrap());
        self.inner.send(to, message);
    }

    fn backlog(&self, to: usize) -> usize {
        self.inner.backlog(to)
    }

    fn receive(&self, wait: Duration) -> Option<Arrival> {
        if (self.is_deaf)(self.rank()) {
            std::thread::sleep(wait);
            return None;
        }
        self.inner.receive(wait)
    }
}

#[test]
fn under_a_time_limit_ranks_search_and_migrate_while_another_does_not_listen() {
    let setup = setup(Budget::seconds(86_400.0), Topology::Complete);
    let (has_begun, to_deaf_rank) = (AtomicBool::new(false), AtomicUsize::new(0));
    let is_deaf = |rank| rank == 2 && has_begun.load(SeqCst) && !setup.cancel.is_cancelled();
    let (to_listening_rank, widest) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let on_send = |from, to, message| match message {
        Message::Reply(Reply::Stopped(..)) if from == 2 => has_begun.store(true, SeqCst),
        Message::Migrant(_, islands) if (from, to) == (0, 1) => {
            to_listening_rank.fetch_add(1, SeqCst);
            widest.fetch_max(islands.len(), SeqCst);
        }
        Message::Migrant(..) if to == 2 && is_deaf(2) => drop(to_deaf_rank.fetch_add(1, SeqCst)),
        _ => {}
    };
    let watched = Channels::connect(3).into_iter().map(|inner| Watched {
        inner,
        on_send: &on_send,
        is_deaf: &is_deaf,
    });
    let mut observer = |progress: &Progress| {
        let has_received = progress.islands[5].cooperation.migrants_received > 0;
        if has_received && to_listening_rank.load(SeqCst) > 500 {
            setup.cancel.cancel();
        }
    };
    let (outcome, accounts) = run_over(watched.collect(), &setup, 12, |islands| {
        // A save stays due throughout, since it needs the islands of rank 2.
        (islands.observe(&mut observer)).save_with(Duration::ZERO, drop)
    });
    assert_eq!(outcome.stopped_by, StoppedBy::Interrupted);
    assert!(widest.into_inner() >= 3, "one message serves a whole rank");
    assert!(to_deaf_rank.into_inner() < 100, "the backlog is bounded");
    assert!(accounts[0].migration_bytes > 0);
}

#[test]
fn the_loss_of_a_rank_ends_the_run_with_what_the_others_found() {
    for budget in [Budget::evaluations(1 << 40), Budget::seconds(86_400.0)] {
        let mut transports = Channels::connect(3);
        drop(transports.pop());
        let (setup, placement) = (
            &setup(budget, Topology::Ring),
            &Placement::new(3, &[1; 3]).unwrap(),
        );
        let (outcome, accounts) = std::thread::scope(|scope| {
            scope.spawn(|| islands(setup, 1..2).follow(&transports[1], placement));
            let leader = islands(setup, 0..1).start_from(77);
            let leader = leader.save_with(Duration::ZERO, |_| panic!("an island is missing"));
            leader.lead(&transports[0], placement, |_| {}).unwrap()
        });
        assert_eq!(outcome.solution, 77);
        let failures = Vec::from_iter(outcome.islands.iter().map(|it| it.failure.as_deref()));
        assert_eq!(failures, [None, None, Some("rank 2 stopped answering")]);
        assert_eq!(accounts[2].failure.as_deref(), failures[2]);
    }
}

#[test]
fn a_cancelled_run_hands_over_a_solution_before_its_last_snapshot() {
    let setup = setup(Budget::seconds(86_400.0), Topology::Ring);
    let (transports, placement) = (Channels::connect(1), Placement::new(2, &[1]).unwrap());
    let events = RefCell::new(Vec::new());
    let mut observer = |_: &Progress| setup.cancel.cancel();
    let leader = islands(&setup, 0..2).observe(&mut observer);
    let leader = leader.save_with(Duration::MAX, |_| events.borrow_mut().push(None));
    let rescue = |&solution: &u64| events.borrow_mut().push(Some(solution));
    let (outcome, _) = leader.lead(&transports[0], &placement, rescue).unwrap();
    assert_eq!(events.take(), [None, Some(outcome.solution), None]);
}
