//! What the tests of the default solver's operators share.

use std::cell::Cell;

use serde::{Deserialize, Serialize};

use super::SearchData;
use crate::engine::{AnySearch, Archipelago, Budget, Elite, Random, Search, Setup, Status, Turn};
use crate::memetic::penalised::ItemsByRatio;
use crate::thief::testing::random_instance;
use crate::thief::{Distances, Instance, Item, Parts, Rounding, Solution, Window};
use crate::tsp::neighbours::Neighbours;

/// Random points with three items of whole weight each, no windows, and a rent that matters. The
/// knapsack holds the share `capacity` of the weight.
pub(super) fn plane_instance(
    random: &mut Random,
    cities: usize,
    correlated: bool,
    capacity: f64,
) -> Instance {
    let points = Vec::from_iter((0..cities).map(|_| [1e3 * random.unit(), 1e3 * random.unit()]));
    let items = Vec::from_iter((3..3 * cities as u32).map(|index| {
        let weight = 1.0 + random.below(20) as f64;
        let profit = if correlated {
            weight + 2.0
        } else {
            1.0 + 20.0 * random.unit()
        };
        Item {
            profit,
            weight,
            city: index / 3,
        }
    }));
    let rounding = Rounding::Nearest;
    Instance::new(Parts {
        distances: Distances::Plane { points, rounding },
        capacity: (capacity * items.iter().map(|item| item.weight).sum::<f64>()).floor(),
        items,
        windows: vec![Window::ALWAYS; cities],
        min_speed: 0.1,
        max_speed: 1.0,
        rent: 0.02 * capacity,
        ..random_instance(random, cities).parts().clone()
    })
}

/// The parts of an instance that has only these `points`.
pub(super) fn parts_at(points: Vec<[f64; 2]>) -> Parts {
    let instance = Instance::builder().coordinates(points).build().unwrap();
    instance.parts().clone()
}

/// Hands `test` the tables of `instance`.
pub(super) fn with_data<T>(instance: &Instance, test: impl FnOnce(SearchData<'_>) -> T) -> T {
    test(SearchData {
        instance,
        original: instance,
        rent: instance.rent(),
        neighbours: &Neighbours::new(instance.distances()),
        by_ratio: &ItemsByRatio::new(instance),
        without: &[],
        deadline_price: &Cell::default(),
    })
}

type Test = Box<dyn FnMut(SearchData<'_>, &mut Turn<'_, Solution>) -> Status + Send>;

#[derive(Serialize, Deserialize)]
struct Probe {
    #[serde(skip)]
    test: Option<Test>,
}

impl Search<Instance> for Probe {
    fn advance(&mut self, instance: &Instance, turn: &mut Turn<'_, Solution>) -> Status {
        with_data(instance, |data| self.test.as_mut().unwrap()(data, turn))
    }

    fn adopt(&mut self, _: &Instance, _: &Elite<Solution>) -> bool {
        false
    }
}

/// Runs `test` in an island's first turn, which holds some 200,000 evaluations.
pub(super) fn with_turn(
    instance: Instance,
    test: impl FnOnce(SearchData<'_>, &mut Turn<'_, Solution>) + Send + 'static,
) {
    let mut test = Some(test);
    let (done, is_done) = std::sync::mpsc::channel();
    let test: Test = Box::new(move |data, turn| {
        test.take().unwrap()(data, turn);
        done.send(()).unwrap();
        Status::Finished
    });
    let probe = AnySearch::new(Probe { test: Some(test) });
    let setup = Setup {
        budget: Budget::evaluations(2_000_000),
        ..Setup::default()
    };
    // The engine catches a panic, so the test passes only by getting to its end.
    drop(Archipelago::new(&instance, setup, [probe]).run());
    is_done.try_recv().expect("the test panicked");
}
