//! Which kinds of episode suit an instance, by what can be measured on it and on the trip in hand.

use super::Context;
use super::strategies::{Construction, Refinement};
use crate::engine::Turn;
use crate::memetic::SearchData;
use crate::memetic::tuning::Part;
use crate::thief::{End, Solution};

/// Annealing of segments needs enough cities to cut a tour into twelve.
const MIN_SURROGATE_CITIES: usize = 20;

/// What is measured once for an instance.
struct Measures {
    /// A trip takes at least about this long.
    short_trip: f64,
    /// The earliest close of any window. It is minus infinity if the thief may ever have to wait.
    first_close: f64,
    /// How many windows might bind on a good tour.
    binding: usize,
    /// The median width of the windows, in times of a leg.
    width: f64,
    /// By what share the distances between neighbours differ with the direction.
    asymmetry: f64,
    /// How many cities every trip has to visit.
    required: usize,
}

impl Measures {
    fn of(data: SearchData<'_>) -> Self {
        let (instance, cities) = (data.instance, 0..data.instance.cities() as u32);
        let nearest = cities
            .clone()
            .filter_map(|city| data.neighbours.of(city).first());
        let length: f64 = nearest.map(|neighbour| neighbour.distance).sum();
        // Twice the way to each city's nearest neighbour is more than a good tour needs.
        let long_trip =
            2.0 * length / instance.speed(instance.capacity() / 2.0) + instance.total_service();
        let windows = instance.relative_windows();
        let may_wait = |city: u32| {
            windows[city as usize].earliest
                > instance.service(0) + instance.distance(0, city) / instance.speed(0.0)
        };
        let close = |city: u32| {
            if may_wait(city) {
                f64::NEG_INFINITY
            } else {
                windows[city as usize].latest
            }
        };
        let mut widths =
            Vec::from_iter(windows.iter().map(|window| window.latest - window.earliest));
        let (mut difference, mut sum) = (0.0, 1e-100);
        for city in cities.clone().filter(|_| !data.neighbours.is_symmetric()) {
            for neighbour in data.neighbours.of(city) {
                difference += (instance.distance(city, neighbour.city) - neighbour.distance).abs();
                sum += neighbour.distance;
            }
        }
        let is_required = |&city: &u32| !data.original.is_optional(city);
        Self {
            required: cities.clone().filter(is_required).count(),
            short_trip: length / instance.speed(0.0) + instance.total_service(),
            first_close: cities.clone().map(close).fold(f64::INFINITY, f64::min),
            binding: cities.filter(|&city| close(city) < long_trip).count(),
            width: *widths
                .select_nth_unstable_by(windows.len() / 2, f64::total_cmp)
                .1
                * windows.len() as f64
                / long_trip,
            // An arc that is forbidden, in either direction or both, swamps every mean.
            asymmetry: match instance.prohibitive_distance() {
                f64::INFINITY => difference / sum,
                _ if data.neighbours.is_symmetric() => 0.0,
                _ => f64::INFINITY,
            },
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Features {
    /// So many windows bind that a tour built from the map alone is no use.
    pub(super) ruled_by_windows: bool,
    /// Whether any window holds the trip up, or would if the trip were a little longer.
    feels_windows: bool,
    /// Whether the trip may be improved as if there were no windows and the distances were symmetric.
    pub(super) suits_surrogate: bool,
    /// Whether windows bind, but are too wide to give the order of the cities.
    pub(super) suits_soft_windows: bool,
    /// Whether the instance's plain form is close enough to it for starts, and for all other episodes.
    pub(super) suits_plain_starts: bool,
    pub(super) suits_plain_form: bool,
}

impl Features {
    /// The features around `solution`, or those for a first start.
    pub(super) fn of(
        cx: Context<'_>,
        solution: Option<&Solution>,
        turn: &Turn<'_, Solution>,
    ) -> Self {
        let (data, instance, cities) = (cx.data, cx.data.instance, cx.data.instance.cities());
        let measures = turn.shared(0, || Measures::of(data));
        let feels_windows = match solution {
            Some(solution) if measures.first_close.is_finite() && !instance.has_missing_arcs() => {
                1.01 * instance.trip(solution).time > measures.first_close
            }
            _ => measures.short_trip > measures.first_close,
        };
        let is_symmetric = measures.asymmetry <= cx.episodes.max_asymmetry;
        let (original, required) = (data.original, measures.required);
        let visited = solution.map_or(required, |solution| solution.tour.len());
        // The way home would use up a deadline that is all that makes time worth saving.
        let is_misleading = original.end() != End::Home
            && original.deadline().is_finite()
            && original.rent() == 0.0;
        let is_usable =
            cities >= MIN_SURROGATE_CITIES && !is_misleading && data.tuning.uses(Part::PlainForm);
        let suits_plain_form = !cx.is_round()
            || is_usable && visited as f64 >= cx.episodes.min_visited_share * cities as f64;
        let suits_plain_starts = suits_plain_form
            || is_usable && required as f64 >= cx.episodes.min_required_share * cities as f64;
        Self {
            suits_plain_form,
            suits_plain_starts,
            ruled_by_windows: feels_windows
                && cx.episodes.cities_per_binding_window * measures.binding > cities,
            feels_windows,
            suits_surrogate: !feels_windows
                && suits_plain_starts
                && is_symmetric
                && cities >= MIN_SURROGATE_CITIES
                && instance.rent() > 0.0
                && data.tuning.uses(Part::Surrogate),
            suits_soft_windows: feels_windows
                && suits_plain_starts
                && is_symmetric
                && cities >= cx.episodes.min_soft_cities.max(MIN_SURROGATE_CITIES)
                && measures.width >= cx.episodes.min_soft_width
                && data.tuning.uses(Part::SoftWindows),
        }
    }

    /// The first suits an island that favours annealing, and the second one that favours tours.
    /// `length` is the evaluations for each city.
    pub(super) fn constructions(self, cx: Context<'_>, length: f64) -> Vec<Construction> {
        use Construction::{ByWindow, Guided, Hot, Multilevel, Nearest, Round};
        let plain: &[_] = match (self.ruled_by_windows, self.suits_surrogate) {
            _ if !self.suits_plain_starts => return vec![Round],
            (true, _) if self.suits_soft_windows => &[ByWindow, Multilevel, Nearest],
            (false, _) if self.suits_soft_windows => &[Hot, Multilevel],
            (true, _) => &[ByWindow, Nearest],
            (false, true) if length < cx.episodes.min_hot_length => &[Guided],
            (false, true) => &[Hot, Guided],
            (false, false) => &[Hot],
        };
        let is_small = cx.data.instance.cities() <= cx.episodes.max_round_start_cities;
        plain
            .iter()
            .copied()
            .chain((cx.is_round() && is_small).then_some(Round))
            .collect()
    }

    /// The two refinements that gain most at first come first, and a short run uses no other built-in
    /// ones. The users' operators come last.
    pub(super) fn refinements(self, cx: Context<'_>, is_short: bool) -> Vec<Refinement> {
        use Refinement::{Area, Bottleneck, Guided, Reheat, Segments, SoftWindows, Stretch};
        let suitable: &[_] = match (self.suits_surrogate, self.feels_windows) {
            _ if !self.suits_plain_form => &[],
            (true, _) => &[Segments, Guided, Reheat, Area, Stretch],
            _ if self.suits_soft_windows => &[SoftWindows, Reheat, Bottleneck, Stretch, Area],
            (false, true) => &[Reheat, Bottleneck, Stretch, Area],
            (false, false) => &[Area, Stretch, Reheat],
        };
        let is_on = |it: &Refinement| it.part().is_ok_and(|part| cx.data.tuning.uses(part));
        let round = cx.is_round().then_some(Refinement::Round);
        let built_in = round
            .into_iter()
            .chain(suitable.iter().copied())
            .filter(is_on);
        let users = (0..cx.operator_names.len()).map(Refinement::Operator);
        built_in
            .take(if is_short { 2 } else { usize::MAX })
            .chain(users)
            .collect()
    }
}
