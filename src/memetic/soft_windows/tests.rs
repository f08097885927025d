use super::judge::Judge;
use super::layout::{Layout, VisitCost};
use super::schedule::{Appointment, Curve, ScheduleProblem};
use super::*;
use crate::engine::{Problem, Random};
use crate::memetic::budget::Allowance;
use crate::memetic::episode::{Episode, Step};
use crate::memetic::features::Features;
use crate::memetic::forms::Forms;
use crate::memetic::parameters::Keys;
use crate::memetic::refinements::finished_under_soft_windows;
use crate::memetic::testing::{with_data, with_turn};
use crate::memetic::{Context, algorithms};
use crate::paper::operators::operator::Operators;
use crate::thief::segment::Segment;
use crate::thief::testing::{Fixture, random_solution};
use crate::thief::{Instance, Window};
use crate::tsp::lin_kernighan::{KickKind, TourSearch, short_tour};

/// A layout of `tour` with random costs, whose legs cost nothing.
fn random_layout(instance: &Instance, tour: &[u32], random: &mut Random) -> Layout {
    let mut layout = Layout::new(instance, tour);
    layout.measure();
    let mut draw = |scale: f32| scale * random.unit() as f32;
    let length = layout.order.offset[tour.len()];
    for cost in &mut layout.costs[1..] {
        let earliest = draw(length);
        *cost = VisitCost {
            earliest,
            latest: earliest + draw(length / 2.0),
            pause: earliest + draw(length / 2.0),
            pause_radius: draw(length / 8.0),
            penalty: draw(10.0 / length),
            pays_from: draw(length),
            slope: draw(1.0 / length),
            curvature: draw(1.0 / length / length),
        };
    }
    layout.fill_columns(0, tour.len());
    layout
}

/// The cities' costs, one by one from the instance's distances.
fn plain_costs(instance: &Instance, costs: &[VisitCost], tour: &[u32]) -> Vec<f64> {
    let mut offset = 0.0;
    let cost = |(&city, leg): (&u32, f64)| {
        offset += leg;
        f64::from(costs[city as usize].at((offset - leg) as f32))
    };
    tour.iter().zip(instance.legs(tour)).map(cost).collect()
}

#[test]
fn a_move_costs_what_its_cities_do_one_by_one() {
    let (instance, mut random) = (Fixture::NoWindows.instance(700), Random::new(1));
    for round in 0..200 {
        let mut tour = random_solution(&mut random, &instance).tour;
        let mut layout = random_layout(&instance, &tour, &mut random);
        let (before, old) = (
            layout.order.clone(),
            plain_costs(&instance, &layout.costs, &tour),
        );
        let (start, mut length) = (1 + random.below(50), || {
            1 + random.below([3, 40, 300][round % 3])
        });
        let (middle, end) = (start + length(), length());
        let end = middle + end;
        let second = if round % 2 == 0 {
            Segment::new(middle, end - 1)
        } else {
            Segment::new(end - 1, middle)
        };
        let segments = [second, Segment::new(start, middle - 1)];
        let cities = |segment: &Segment| {
            Vec::from_iter((0..segment.len()).map(|steps| tour[segment.at(steps)]))
        };
        let moved = Vec::from_iter(segments.iter().flat_map(cities));
        tour[start..end].copy_from_slice(&moved);
        let new = plain_costs(&instance, &layout.costs, &tour);
        let plain: f64 = (start..end).map(|at| new[at] - old[at]).sum();

        let fast = layout.evaluate(instance.distances(), start, &segments, 0.0, f32::INFINITY);
        assert!((f64::from(fast) - plain).abs() < 2e-3, "{fast} for {plain}");
        assert_eq!(layout.apply(instance.distances(), start, &segments), end);
        assert_eq!(layout.tour(), tour);
        let legs = instance.legs(&tour).map(|leg| leg as f32);
        assert!(legs.eq(layout.order.leg[..700].iter().copied()));
        layout.small_shift = f32::INFINITY;
        let since = layout.change_since(&before, start, end);
        assert!(
            (f64::from(since) - plain).abs() < 2e-3,
            "{since} for {plain}"
        );
    }
}

#[test]
fn a_layout_follows_every_kick_and_repair() {
    let mut random = Random::new(2);
    for cities in [8, 9, 12, 30] {
        let instance = Fixture::NoWindows.instance(cities);
        with_data(&instance, |data| {
            let tour = random_solution(&mut random, &instance).tour;
            let mut layout = Layout::new(&instance, &tour);
            layout.rate.fill(1.0);
            layout.differentiate();
            let (distances, mut search) = (
                instance.distances(),
                TourSearch::from_tour(instance.distances(), tour, 6),
            );
            for _ in 0..300 {
                let (length, mut judge) = (
                    distances.tour_length(layout.tour()),
                    Judge::new(distances, &mut layout),
                );
                search.kick_and_repair(
                    distances,
                    data.neighbours,
                    (KickKind::DoubleBridge, &[]),
                    &mut judge,
                    &mut random,
                );
                search.keep_or_undo(true);
                let (change, mut tour) = (f64::from(judge.change), search.tour());
                if tour[1] != layout.tour()[1] {
                    tour[1..].reverse();
                }
                assert_eq!(layout.tour(), tour);
                assert_eq!(change, distances.tour_length(&tour) - length);
            }
        });
    }
}

#[test]
fn a_schedule_waits_for_an_opening_and_hurries_only_as_far_as_that_pays() {
    let line = |slope: f64| Curve {
        values: Vec::from_iter((0..=4).map(|knot| slope * 25.0 * f64::from(knot))),
        spacing: 25.0,
    };
    // The city lies halfway, at the planned time 100. A share s of that time costs 100 s² / (2 × 0.25),
    // which has the slope 0.4 for each unit of time at s = 0.1.
    // It takes several cities to make the thief wait, since one alone is better moved.
    for (cities, earliest, latest, penalty, expected) in [
        (10, 500.0, 600.0, 2.0, 400.0),
        (1, 500.0, 600.0, 2.0, 5.0),
        (1, 0.0, 95.0, 0.4, -5.0),
        (1, 0.0, 50.0, 0.4, -10.0),
        (1, 0.0, 200.0, 9.0, 0.0),
    ] {
        let window = Window { earliest, latest };
        let city = |_| Appointment {
            offset: 50.0,
            planned_time: 100.0,
            window,
            penalty,
        };
        let problem = ScheduleProblem {
            appointments: (0..cities).map(city).collect(),
            planned: line(2.0),
            fastest: line(1.0),
            compliance: [0.48, 0.01],
        };
        let mut delay = line(0.0);
        problem.solve(&mut delay, 0.01);
        assert!(
            (delay.at(50.0) - expected).abs() < 0.1,
            "{:?}",
            delay.values
        );
    }
}

#[test]
fn a_schedule_drops_a_needless_delay_that_is_spread_over_all_parts() {
    let line = |slope: f64| Curve {
        values: Vec::from_iter((0..=32).map(|knot| slope * f64::from(knot))),
        spacing: 1.0,
    };
    let problem = ScheduleProblem {
        appointments: Vec::new(),
        planned: line(10.0),
        fastest: line(10.0),
        compliance: [0.5, 1e-4],
    };
    let mut delay = line(4.0);
    // One call tries a bounded number of grids, and the next update goes on from its result.
    problem.solve(&mut delay, 0.01);
    assert!(delay.at(32.0).abs() < 0.05 * 128.0, "{:?}", delay.values);
    problem.solve(&mut delay, 0.01);
    assert!(delay.at(32.0).abs() < 1.0, "{:?}", delay.values);
}

#[test]
fn a_wait_does_not_hide_the_haste_that_follows_it() {
    let curve = |values: [f64; 4]| Curve {
        values: values.into(),
        spacing: 1.0,
    };
    let problem = ScheduleProblem {
        appointments: Vec::new(),
        planned: curve([0.0, 100.0, 200.0, 300.0]),
        fastest: curve([0.0, 50.0, 100.0, 150.0]),
        compliance: [0.5, 0.01],
    };
    assert_eq!(problem.time_saved(&curve([0.0, 50.0, 40.0, 20.0])), 30.0);
    assert_eq!(problem.time_saved(&curve([0.0, -10.0, -25.0, 60.0])), 25.0);
    assert_eq!(problem.time_saved(&curve([0.0, 5.0, 5.0, 9.0])), 0.0);
}

#[test]
fn a_few_missed_appointments_are_no_reason_to_sort_a_tour() {
    with_turn(Fixture::OpeningHours.instance(300), |data, turn| {
        let cooling = Cooling {
            initial_temperature: 1.0,
            evaluations: 1,
            span: (0.0, 1.0),
        };
        let mut run = SoftWindowSearch::new(data, None, 0.3, cooling, 1, turn);
        run.search.pricing.mean_deviation = 0.3;
        run.search.layout.missed = vec![1, 2];
        assert!(!run.misses_by(SORTING_DEVIATION));
        run.search.layout.missed = (1..40).collect();
        assert!(run.misses_by(SORTING_DEVIATION));
    });
}

#[test]
fn every_level_expands_to_a_tour_and_keeps_the_items_and_the_service() {
    with_turn(Fixture::OpeningHours.instance(1500), |data, turn| {
        let levels = Levels::shared(data, turn);
        assert_eq!(levels.coarsest(), 2);
        let totals = |instance: &Instance| {
            let items = instance.items().iter();
            (
                items.map(|item| item.profit + item.weight).sum::<f64>(),
                instance.total_service(),
            )
        };
        let mut tour = levels.get(data, 2).data.instance.first_solution().tour;
        for level in [2, 1] {
            assert_eq!(
                totals(levels.get(data, level).data.instance),
                totals(data.instance)
            );
            tour = levels.expand(data, level, &tour);
        }
        let solution = Solution::empty_handed(data.instance, tour);
        assert_eq!(data.instance.check(&solution), Ok(()));
    });
}

#[test]
fn a_multilevel_start_finds_a_short_tour_that_is_nearly_on_time() {
    let (sender, successes) = std::sync::mpsc::channel();
    for seed in 0..24 {
        let sender = sender.clone();
        with_turn(Fixture::OpeningHours.instance(300), move |data, turn| {
            *turn.random() = Random::new(seed);
            let (instance, planted) = (data.instance, Vec::from_iter(0..300));
            let keys = &Keys::read(&algorithms(&[])[0].defaults());
            let cx = Context {
                data,
                forms: &Forms::default(),
                keys,
                operator_names: &[],
            };
            let steps = finished_under_soft_windows(
                |each| Step::Multilevel(each, 1),
                Allowance::new(180_000.0, 1.0),
            );
            let start = PackedTour::new(instance, instance.first_solution(), 0.0);
            let mut episode = Episode::new(start, steps, Features::of(data, None, turn));
            let found = episode.advance(cx, &mut Operators::new(Vec::new()), turn);
            let (tour, distances) = (found.unwrap().solution.tour, instance.distances());
            let is_short = distances.tour_length(&tour) < distances.tour_length(&planted);
            // A short tour that ignores the windows is late by thousands of legs of about 10.
            let lateness = |tour| {
                instance
                    .score(&Solution::empty_handed(instance, tour))
                    .violation
            };
            let (found, blind) = (
                lateness(tour),
                lateness(short_tour(distances, 100, turn.random())),
            );
            assert!(blind > 30_000.0);
            sender.send(is_short && found < 300.0).unwrap();
        });
    }
    // The solver races several starts, so a few may fail.
    let successes = successes.try_iter().filter(|&success| success).count();
    assert!(successes >= 18, "{successes}");
}

#[test]
fn a_member_s_exchanges_turn_the_leader_s_tour_into_its_own() {
    for cities in [8, 12, 150] {
        with_turn(Fixture::NoWindows.instance(cities), move |data, turn| {
            let tour = random_solution(turn.random(), data.instance).tour;
            let mut member = LevelSearch::new(data, &tour);
            let mut layout = random_layout(data.instance, &tour, turn.random());
            layout.rate.fill(1.0);
            layout.differentiate();
            member.take_layout(layout);
            member.temperature = 1e6;
            let mut leader = member.clone();
            member.exchanges = Some(Vec::new());
            for _ in 0..300 {
                member.step(data, turn.random());
            }
            let exchanges = member.exchanges.unwrap();
            assert!(exchanges.len() > 10);
            leader.make_all(data, &exchanges, turn);
            let mut tour = leader.layout.tour().to_vec();
            if tour[1] != member.layout.tour()[1] {
                tour[1..].reverse();
            }
            assert_eq!(tour, member.layout.tour());
        });
    }
}

#[test]
fn a_pause_costs_by_the_way_to_its_nearer_end() {
    let cost = VisitCost {
        earliest: 10.0,
        latest: 100.0,
        pause: 50.0,
        pause_radius: 8.0,
        ..VisitCost::default()
    };
    let deviations =
        [4.0, 30.0, 45.0, 50.0, 57.0, 58.0, 103.0].map(|offset| cost.deviation(offset));
    assert_eq!(deviations, [6.0, 0.0, 3.0, 8.0, 1.0, 0.0, 3.0]);
}
