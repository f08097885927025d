//! Simpler forms of the instance, on which the strongest operators can work. What they find there is
//! scored on the instance itself before anyone else sees it.

use std::sync::OnceLock;

use crate::memetic::SearchData;
use crate::thief::{Distances, Instance, Parts, Solution, Window};
use crate::tsp::neighbours::Neighbours;

/// Each form is built when it is first needed, and only if it differs from the instance.
#[derive(Default)]
pub(super) struct Relaxations {
    plain: OnceLock<Instance>,
    symmetric: OnceLock<(Instance, Neighbours)>,
    without_windows: OnceLock<Instance>,
}

/// `solution` with each city that it skips after a near one that it visits, or else at the end.
pub(super) fn completed(data: SearchData<'_>, mut solution: Solution) -> Solution {
    let (cities, stops) = (data.instance.cities(), solution.tour.len());
    if stops < cities {
        let mut rank = vec![None; cities];
        for (at, &city) in solution.tour.iter().enumerate() {
            rank[city as usize] = Some(at);
        }
        let near = |city| {
            data.neighbours
                .of(city)
                .iter()
                .find_map(|near| rank[near.city as usize])
        };
        (solution.tour).extend((0..cities as u32).filter(|&city| rank[city as usize].is_none()));
        let place = |&city: &u32| rank[city as usize].or_else(|| near(city)).unwrap_or(stops);
        solution.tour.sort_by_key(place);
    }
    solution
}

impl Relaxations {
    /// The instance without optional stops, another end and the like. The other forms derive from it.
    pub(super) fn plain<'a>(&'a self, instance: &'a Instance) -> &'a Instance {
        if instance.is_plain() {
            return instance;
        }
        self.plain.get_or_init(|| instance.plain_form())
    }

    /// The instance with the mean of the two distances between each pair of cities. An arc that is
    /// missing or as good as missing is only long.
    pub(super) fn symmetric<'a>(&'a self, data: SearchData<'a>) -> SearchData<'a> {
        let prohibitive = data.instance.prohibitive_distance();
        if data.neighbours.is_symmetric() && prohibitive.is_infinite() {
            return data;
        }
        let (instance, neighbours) = self.symmetric.get_or_init(|| {
            let (cities, given) = (data.instance.cities(), data.instance.distances());
            let ordinary = given.values().iter().filter(|&&arc| arc < prohibitive);
            let longest = 2.0 * ordinary.copied().fold(0.0, f64::max);
            let mean = |cell: usize| {
                let (from, to) = (cell / cities, cell % cities);
                f64::midpoint(given.between(from, to), given.between(to, from)).min(longest)
            };
            let entries = (0..cities * cities).map(mean).collect();
            let distances = Distances::Matrix { cities, entries };
            let neighbours = Neighbours::new(&distances);
            let parts = data.instance.parts().clone();
            (Instance::new(Parts { distances, ..parts }), neighbours)
        });
        SearchData {
            instance,
            neighbours,
            ..data
        }
    }

    /// The symmetric instance without its windows and its return deadline.
    pub(super) fn without_windows<'a>(&'a self, data: SearchData<'a>) -> SearchData<'a> {
        let data = if data.neighbours.is_symmetric() {
            data
        } else {
            self.symmetric(data)
        };
        if !data.instance.has_windows() {
            return data;
        }
        let instance = self.without_windows.get_or_init(|| {
            Instance::new(Parts {
                windows: vec![Window::ALWAYS; data.instance.cities()],
                deadline: f64::INFINITY,
                ..data.instance.parts().clone()
            })
        });
        SearchData { instance, ..data }
    }
}
