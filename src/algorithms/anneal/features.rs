//! Which kinds of episode suit an instance, by what can be measured on it.

use super::Context;
use super::strategies::{Construction, Refinement};
use crate::engine::Turn;
use crate::operators::SearchData;
use crate::operators::tuning::Part;
use crate::thief::Solution;

/// Annealing of segments needs enough cities to cut a tour into twelve.
const MIN_SURROGATE_CITIES: usize = 20;

#[derive(Clone, Copy)]
pub(super) struct Features {
    /// So many windows bind that they, and not the map, give the order of the cities.
    ruled_by_windows: bool,
    has_windows: bool,
    pub(super) suits_surrogate: bool,
}

/// How many windows might bind on a good tour.
struct BindingWindows(usize);

impl BindingWindows {
    fn of(data: SearchData<'_>) -> Self {
        let (instance, cities) = (data.instance, data.instance.cities());
        // Twice the way to each city's nearest neighbour is more than a good tour needs.
        let nearest = (0..cities as u32).filter_map(|city| data.neighbours.of(city).first());
        let long_trip = 2.0 * nearest.map(|neighbour| neighbour.distance).sum::<f64>()
            / instance.speed(instance.capacity() / 2.0)
            + instance.total_service();
        let windows = instance.relative_windows().iter();
        Self(
            windows
                .filter(|window| window.earliest > 0.0 || window.latest < long_trip)
                .count(),
        )
    }
}

impl Features {
    pub(super) fn of(cx: Context<'_>, turn: &Turn<'_, Solution>) -> Self {
        let (data, cities) = (cx.data, cx.data.instance.cities());
        let binding = turn.shared(0, || BindingWindows::of(data)).0;
        Self {
            ruled_by_windows: cx.episodes.cities_per_binding_window * binding > cities,
            has_windows: binding > 0,
            suits_surrogate: binding == 0
                && cities >= MIN_SURROGATE_CITIES
                && data.neighbours.is_symmetric()
                && data.instance.rent() > 0.0
                && data.tuning.uses(Part::Surrogate),
        }
    }

    /// The first suits an island that favours annealing, and the second one that favours tours.
    /// `length` is the evaluations for each city.
    pub(super) fn constructions(self, cx: Context<'_>, length: f64) -> &'static [Construction] {
        use Construction::{ByWindow, Guided, Hot, Nearest};
        match (self.ruled_by_windows, self.suits_surrogate) {
            (true, _) => &[ByWindow, Nearest],
            (false, true) if length < cx.episodes.min_hot_length => &[Guided],
            (false, true) => &[Hot, Guided],
            (false, false) => &[Hot],
        }
    }

    /// The two refinements that gain most at first come first, and a short run uses no other built-in
    /// ones. The users' operators come last.
    pub(super) fn refinements(self, cx: Context<'_>, is_short: bool) -> Vec<Refinement> {
        use Refinement::{Area, Bottleneck, Guided, Reheat, Segments, Stretch};
        let suitable: &[_] = match (self.suits_surrogate, self.has_windows) {
            (true, _) => &[Segments, Guided, Reheat, Area, Stretch],
            (false, true) => &[Reheat, Bottleneck, Stretch, Area],
            (false, false) => &[Area, Stretch, Reheat],
        };
        let is_on = |it: &Refinement| it.part().is_ok_and(|part| cx.data.tuning.uses(part));
        let built_in = suitable.iter().copied().filter(is_on);
        let users = (0..cx.operator_names.len()).map(Refinement::Operator);
        built_in
            .take(if is_short { 2 } else { usize::MAX })
            .chain(users)
            .collect()
    }
}
