//! The forms of the instance that the searches work on. Each has the instance's cities and items, so a
//! solution of one is a solution of all, and is scored on the instance itself before anyone else sees it.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::SearchData;
use crate::thief::{Distances, End, Instance, Parts, Window};
use crate::tsp::neighbours::Neighbours;

/// In what a form differs from the instance. None has an initial load, which is the same as a lower top
/// speed and a smaller knapsack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Form {
    /// The trip leaves at the earliest time and returns home, and each distance is the mean of both
    /// directions. Lin-Kernighan and the surrogate need that.
    pub(super) is_symmetric: bool,
    /// It has neither windows nor a return deadline.
    pub(super) is_timeless: bool,
    /// It has a rent of 1, so that a shorter trip is better.
    pub(super) has_unit_rent: bool,
}

/// Each form is built when it is first needed, and only if it differs from the instance.
#[derive(Default)]
pub(super) struct Forms {
    instances: [OnceLock<Instance>; 8],
    symmetric: OnceLock<(Distances, Neighbours)>,
}

impl Forms {
    /// `data` for `form`. Its neighbour lists are those of the instance itself.
    pub(super) fn get<'a>(&'a self, data: SearchData<'a>, form: Form) -> SearchData<'a> {
        let original = data.original;
        let has_other_distances = form.is_symmetric
            && (!data.neighbours.is_symmetric() || original.prohibitive_distance().is_finite());
        let symmetric =
            has_other_distances.then(|| self.symmetric.get_or_init(|| symmetric(original)));
        let instance = self.instance(original, form, symmetric.map(|(distances, _)| distances));
        SearchData {
            instance,
            rent: instance.rent(),
            neighbours: symmetric.map_or(data.neighbours, |(_, neighbours)| neighbours),
            ..data
        }
    }

    /// `form` of the `original` instance. It has `distances` if that is given.
    pub(super) fn instance<'a>(
        &'a self,
        original: &'a Instance,
        form: Form,
        distances: Option<&Distances>,
    ) -> &'a Instance {
        let is_open = original.end() != End::Home || original.has_departure_span();
        let differences = [
            distances.is_some() || form.is_symmetric && is_open,
            form.is_timeless && original.has_windows(),
            form.has_unit_rent,
        ];
        let build = || {
            let mut parts = Parts {
                initial_load: 0.0,
                capacity: (original.capacity() - original.initial_load()).max(0.0),
                max_speed: original.speed(original.initial_load()),
                rent: if form.has_unit_rent {
                    1.0
                } else {
                    original.rent()
                },
                ..original.parts().clone()
            };
            if form.is_symmetric {
                (parts.end, parts.latest_departure) = (End::Home, None);
            }
            if let Some(distances) = distances {
                parts.distances = distances.clone();
            }
            if form.is_timeless {
                parts.windows.fill(Window::ALWAYS);
                (parts.later_windows, parts.deadline) = (Vec::new(), f64::INFINITY);
            }
            Instance::new(parts)
        };
        match differences
            .iter()
            .fold(0, |index, &it| 2 * index + usize::from(it))
        {
            0 if original.initial_load() == 0.0 => original,
            index => self.instances[index].get_or_init(build),
        }
    }
}

/// The mean of the two distances between each pair of cities. An arc that is missing or as good as
/// missing is only long.
fn symmetric(instance: &Instance) -> (Distances, Neighbours) {
    let (cities, given) = (instance.cities(), instance.distances());
    let ordinary = (given.values().iter()).filter(|&&arc| arc < instance.prohibitive_distance());
    let longest = 2.0 * ordinary.copied().fold(0.0, f64::max);
    let mean = |cell: usize| {
        let (from, to) = (cell / cities, cell % cities);
        f64::midpoint(given.between(from, to), given.between(to, from)).min(longest)
    };
    let entries = (0..cities * cities).map(mean).collect();
    let distances = Distances::Matrix { cities, entries };
    let neighbours = Neighbours::new(&distances);
    (distances, neighbours)
}
