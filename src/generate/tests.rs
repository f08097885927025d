use super::instance::{InstanceRecipe, KnapsackKind, break_even_rent, scattered_cities};
use super::tours::TourKind;
use super::windows::{WindowShape, section_6};
use crate::engine::Random;
use crate::formats::instance::render;
use crate::formats::solution::read_tour;
use crate::thief::testing::{random_instance, with_extensions};
use crate::thief::{Distances, Instance, Item, Parts, Window};

const RISING_LEVELS: [f64; 7] = [-1e6, -1000.0, -100.0, 0.0, 0.5, 100.0, 1000.0];

fn paper(tightness: f64, literal: bool) -> WindowShape {
    WindowShape::Paper { tightness, literal }
}

/// Bases of every kind, some with windows already or with equal speeds, each with a tour.
fn cases() -> impl Iterator<Item = (Instance, Vec<u32>, u64)> {
    (0..60).map(|seed| {
        let drawn = random_instance(&mut Random::new(seed), 1 + seed as usize % 20);
        let base = Instance::new(Parts {
            min_speed: [0.1, 0.3, 0.7, 0.7][seed as usize % 4],
            max_speed: 0.7,
            ..drawn.parts().clone()
        });
        let kind = [TourKind::Shortest, TourKind::Nearest, TourKind::Random][seed as usize % 3];
        let tour = kind.tour(&base, seed);
        (base, tour, seed)
    })
}

fn recipe(knapsack: KnapsackKind, items_per_city: usize, seed: u64) -> InstanceRecipe {
    InstanceRecipe {
        items_per_city,
        knapsack,
        capacity_class: 3,
        seed,
    }
}

#[test]
fn the_formula_is_section_6_and_the_clamp_stops_at_the_midpoint() {
    // Fast 100, slow 1000: 100 − 30 and 1000 + 50.
    assert_eq!(
        section_6(100.0, 1000.0, [30.0, 50.0], false),
        [70.0, 1050.0]
    );
    // 100 + 800 and 1000 − 600 cross. The midpoint is 550.
    assert_eq!(
        section_6(100.0, 1000.0, [-800.0, -600.0], true),
        [900.0, 400.0]
    );
    assert_eq!(
        section_6(100.0, 1000.0, [-800.0, -600.0], false),
        [550.0, 550.0]
    );
    // Even taken literally, the bounds stop at the slow and the fast arrival.
    assert_eq!(
        section_6(10.0, 100.0, [-800.0, -600.0], true),
        [100.0, 10.0]
    );
}

#[test]
fn levels_nest() {
    for (base, tour, seed) in cases() {
        let literal = RISING_LEVELS.map(|level| paper(level, true));
        let clamped = RISING_LEVELS.map(|level| paper(level, false));
        let narrow =
            [0.0, 0.5, 1.0, 2.0, 5.0, 10.0, 50.0].map(|width| WindowShape::Narrow { width });
        for shapes in [literal, clamped, narrow] {
            let levels = shapes.map(|shape| shape.around(&base, tour.clone(), seed).0);
            for [inner, outer] in levels.array_windows() {
                for (inner, outer) in inner.windows().iter().zip(outer.windows()) {
                    assert!(outer.earliest <= inner.earliest && inner.latest <= outer.latest);
                }
            }
        }
    }
}

#[test]
fn the_reference_trip_is_never_late_and_reads_back_equal() {
    let narrow = [0.0, 5.0].map(|width| WindowShape::Narrow { width });
    let shapes = RISING_LEVELS.map(|level| paper(level, false));
    for (base, tour, seed) in cases() {
        for shape in shapes.into_iter().chain(narrow) {
            let (instance, reference) = shape.around(&base, tour.clone(), seed);
            assert_eq!(Instance::parse(&render(&instance)).as_ref(), Ok(&instance));
            assert_eq!(instance.check(&reference), Ok(()));
            assert!(
                instance
                    .trip(&reference)
                    .stops
                    .iter()
                    .all(|stop| stop.lateness == 0.0)
            );
            assert!(narrow.contains(&shape) || reference.items().count() == 0);
            assert!(
                instance.windows()[1..]
                    .iter()
                    .all(|window| window.latest.is_finite())
            );
        }
    }
}

#[test]
fn the_reference_trip_is_punctual_with_service_times_a_departure_and_a_deadline() {
    for (base, tour, seed) in cases() {
        let base = Instance::new(with_extensions(
            &mut Random::new(seed),
            base.parts().clone(),
        ));
        for shape in [
            paper(-1e6, false),
            paper(0.0, false),
            WindowShape::Narrow { width: 0.0 },
        ] {
            let (instance, reference) = shape.around(&base, tour.clone(), seed);
            let trip = instance.trip(&reference);
            assert_eq!(trip.score.is_feasible(), trip.missing_arcs.is_empty());
            assert_eq!(
                (&instance.parts().service, instance.departure()),
                (&base.parts().service, base.departure())
            );
            assert_eq!(
                instance.deadline() == base.deadline(),
                trip.home.arrival <= base.deadline()
            );
        }
    }
}

#[test]
fn only_the_time_on_the_road_is_slower_for_the_slow_arrival() {
    let parts = three_cities(Vec::new()).parts().clone();
    let base = Instance::new(Parts {
        service: vec![1.0, 2.0, 4.0],
        departure: 100.0,
        ..parts
    });
    let (instance, _) = paper(0.0, false).around(&base, vec![0, 2, 1], 1);
    // Two legs of 9 at speed 1 or 0.5, after the departure at 100 and services of 1 and 4.
    let Window { earliest, latest } = instance.windows()[1];
    assert_eq!([earliest, latest], [123.0, 141.0]);
}

fn three_cities(items: Vec<Item>) -> Instance {
    Instance::new(Parts {
        distances: Distances::Matrix {
            cities: 3,
            entries: [0.0, 1.234, 9.0, 9.0, 0.0, 4.0, 5.0, 9.0, 0.0].into(),
        },
        items,
        windows: vec![Window::ALWAYS; 3],
        capacity: 10.0,
        min_speed: 0.5,
        max_speed: 1.0,
        rent: 0.0,
        ..Parts::default()
    })
}

#[test]
fn bounds_are_rounded_outwards() {
    let (instance, _) = paper(0.0, false).around(&three_cities(vec![]), vec![0, 1, 2], 1);
    let bounds = |city: usize| {
        [
            instance.windows()[city].earliest,
            instance.windows()[city].latest,
        ]
    };
    // Fast 1.234 and 5.234; slow 2.468 and 10.468.
    assert_eq!([bounds(1), bounds(2)], [[1.23, 2.47], [5.23, 10.47]]);
}

#[test]
fn the_rent_is_the_best_packings_profit_over_its_travel_time() {
    let item = |profit, weight, city| Item {
        profit,
        weight,
        city,
    };
    let instance = three_cities(vec![item(70.0, 6.0, 1), item(100.0, 10.0, 2)]);
    // The denser item blocks the better one. 100 / (1.234 + 4 + 5 / 0.5) = 6.5643.
    assert_eq!(break_even_rent(&instance, vec![0, 1, 2]), 6.564);
}

#[test]
fn a_narrow_trip_is_half_loaded() {
    let base = recipe(KnapsackKind::Uncorrelated, 5, 1)
        .instance("x", &scattered_cities(30, 1))
        .unwrap();
    let (_, reference) = WindowShape::Narrow { width: 5.0 }.around(&base, (0..30).collect(), 1);
    assert!((0.49..=0.5).contains(&(base.trip(&reference).weight / base.capacity())));
}

#[test]
fn one_seed_gives_the_same_bytes_and_another_seed_others() {
    for (kind, cities) in KnapsackKind::ALL.into_iter().zip([2, 12, 40]) {
        let [first, again, other] = [1, 1, 2].map(|seed| {
            let base = recipe(kind, 3, seed)
                .instance("x", &scattered_cities(cities, seed))
                .unwrap();
            assert_eq!(Instance::parse(&render(&base)).as_ref(), Ok(&base));
            let tour = TourKind::Shortest.tour(&base, seed);
            render(&paper(100.0, false).around(&base, tour, seed).0)
        });
        assert!(first == again && first != other);
    }
}

#[test]
fn items_have_the_benchmarks_ranges_cities_and_capacity() {
    let span = |items: &[Item], of: fn(&Item) -> f64| {
        let values = items.iter().map(of);
        [
            values.clone().fold(f64::MAX, f64::min),
            values.fold(0.0, f64::max),
        ]
    };
    let expected = [
        [[1.0, 1000.0], [1.0, 1000.0]],
        [[1.0, 1000.0], [1000.0, 1009.0]],
        // From one copy of weight 1 to four of weight 1000, each copy worth 100 more.
        [[101.0, 4400.0], [1.0, 4000.0]],
    ];
    for (kind, expected) in KnapsackKind::ALL.into_iter().zip(expected) {
        let items = kind.items(101, 1000, &mut Random::new(1));
        assert_eq!(
            [span(&items, |i| i.profit), span(&items, |i| i.weight)],
            expected
        );
        let instance = recipe(kind, 2, 1)
            .instance("x", &scattered_cities(4, 1))
            .unwrap();
        assert!(
            instance
                .items()
                .iter()
                .map(|item| item.city)
                .eq([1, 2, 3, 1, 2, 3])
        );
        let weight: f64 = instance.items().iter().map(|item| item.weight).sum();
        assert_eq!(instance.capacity() as u64, weight as u64 * 3 / 11);
    }
}

#[test]
fn bundles_of_copies_are_as_frequent_as_bounds_from_1_to_10_make_them() {
    let items = KnapsackKind::BoundedStronglyCorrelated.items(29_001, 1, &mut Random::new(1));
    // Splitting 1 to 10 into 1, 2, 4 and the rest gives 13 ones, 10 twos, 2 threes and 4 fours.
    for (bonus, expected) in [
        (100.0, 13_000),
        (200.0, 10_000),
        (300.0, 2_000),
        (400.0, 4_000),
    ] {
        let found = items
            .iter()
            .filter(|item| item.profit - item.weight == bonus)
            .count();
        assert!(
            found.abs_diff(expected) < 200,
            "{found} with a bonus of {bonus}"
        );
    }
}

#[test]
#[ignore = "needs SKERRY_DATA"]
fn the_rent_rule_gives_the_published_rent() {
    let data = std::path::PathBuf::from(std::env::var_os("SKERRY_DATA").unwrap());
    let instance = Instance::read(data.join("ttp/a280_n279_bounded-strongly-corr_01.ttp")).unwrap();
    let mut tour = read_tour(&data.join("tours/a280.opt.tour"), 280).unwrap();
    // The benchmark's own tour runs the other way.
    tour[1..].reverse();
    assert!((break_even_rent(&instance, tour) - instance.rent()).abs() < 0.005);
}
