//! Which searches can work on a trip, by what is measured on it and on the instance.

use super::{Part, SearchData};
use crate::engine::Turn;
use crate::thief::Solution;

/// Annealing of segments needs enough stops to cut a tour into twelve.
const MIN_SURROGATE_STOPS: usize = 20;
/// Soft windows serve trips of at least this many stops, whose median window lasts this many legs.
const MIN_SOFT_STOPS: usize = 100;
const MIN_SOFT_WIDTH: f64 = 40.0;
/// Tours are built from the windows if more than one window in this many binds.
const CITIES_PER_BINDING_WINDOW: usize = 5;

/// What is measured once for an instance.
struct Measures {
    /// A trip through every city takes at least about this long.
    short_trip: f64,
    /// The earliest close of any window. It is minus infinity if the thief may ever have to wait.
    first_close: f64,
    /// How many windows might bind on a good tour.
    binding: usize,
    /// The median width of the windows, in times of a leg on a tour through every city.
    width: f64,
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
        let close = |city: u32| {
            let [first, ..] = instance.relative_windows_of(city) else {
                return f64::INFINITY;
            };
            let arrival = instance.service(0) + instance.distance(0, city) / instance.speed(0.0);
            if first.earliest > arrival {
                f64::NEG_INFINITY
            } else {
                first.latest
            }
        };
        let mut widths =
            Vec::from_iter(windows.iter().map(|window| window.latest - window.earliest));
        let median = *widths
            .select_nth_unstable_by(windows.len() / 2, f64::total_cmp)
            .1;
        Self {
            short_trip: length / instance.speed(0.0) + instance.total_service(),
            first_close: cities.clone().map(close).fold(f64::INFINITY, f64::min),
            binding: cities.filter(|&city| close(city) < long_trip).count(),
            width: median * windows.len() as f64 / long_trip,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Features {
    /// Whether any window or the deadline holds the trip up, or would if the trip were 1% longer.
    pub(super) feels_windows: bool,
    /// So many windows bind that a tour built from the map alone is no use.
    pub(super) is_ruled_by_windows: bool,
    /// Whether the order of the stops may be improved as if there were no windows.
    pub(super) suits_surrogate: bool,
    /// Whether windows give the order of many stops, so that lateness is a matter of short stretches.
    pub(super) has_narrow_windows: bool,
    /// Whether windows bind, but are too wide to give the order of the stops.
    pub(super) suits_soft_windows: bool,
}

impl Features {
    /// The features of `trip`, or else of a trip through every city that is yet to be built.
    pub(super) fn of(
        data: SearchData<'_>,
        trip: Option<&Solution>,
        turn: &Turn<'_, Solution>,
    ) -> Self {
        let (instance, cities) = (data.instance, data.instance.cities());
        let measures = turn.shared(0, || Measures::of(data));
        let stops = trip.map_or(cities, |trip| trip.tour.len());
        let feels_windows = match trip {
            Some(trip) if measures.first_close.is_finite() => {
                let trip = instance.trip(trip);
                1.01 * (trip.home.arrival - instance.departure()) > measures.first_close
            }
            _ => measures.short_trip > measures.first_close,
        };
        // Without items and windows the shortest order is the best, whatever the rent and the deadline.
        let is_length_alone = instance.items().is_empty() && !instance.has_city_windows();
        let suits_surrogate = (is_length_alone || !feels_windows && instance.rent() > 0.0)
            && stops >= MIN_SURROGATE_STOPS
            && data.uses(Part::Surrogate);
        // Fewer stops on the same map are farther apart.
        let width = measures.width * (stops as f64 / cities as f64).sqrt();
        Self {
            feels_windows,
            is_ruled_by_windows: feels_windows
                && CITIES_PER_BINDING_WINDOW * measures.binding > cities,
            suits_surrogate,
            has_narrow_windows: feels_windows && stops >= MIN_SOFT_STOPS && width < MIN_SOFT_WIDTH,
            suits_soft_windows: feels_windows
                && !suits_surrogate
                && stops >= MIN_SOFT_STOPS
                && width >= MIN_SOFT_WIDTH
                && data.uses(Part::SoftWindows),
        }
    }
}
