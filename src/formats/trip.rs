//! What results and verdicts say about a trip: its JSON fields, and the warnings about it.

use serde_json::{Value as Json, json};

use super::instance::rounding_warning;
use crate::engine::Score;
use crate::thief::{End, Instance, Stop, Trip};

/// The stops at which an infeasible trip is late, its end included.
pub(crate) fn late_stops(trip: &Trip) -> impl Iterator<Item = &Stop> {
    let stops = trip.stops.iter().chain([&trip.home]);
    stops.filter(|stop| stop.lateness > 0.0 && !trip.score.is_feasible())
}

/// `object`, followed by the departure, by the parts of the trip's time and by what makes it infeasible.
pub(crate) fn with_details(mut object: Json, instance: &Instance, trip: &Trip) -> Json {
    let late = late_stops(trip).map(|stop| {
        let mut late = json!({"city": stop.city + 1, "by": stop.lateness});
        if !instance.labels().cities.is_empty() {
            late["name"] = instance.city_name(stop.city).into();
        }
        if instance.end() != End::Home && std::ptr::eq(stop, &trip.home) {
            late["deadline"] = true.into();
        }
        late
    });
    let arcs = (trip.missing_arcs.iter()).map(|&(from, to)| json!([from + 1, to + 1]));
    object["departure"] = trip.departure.into();
    object["moving_time"] = trip.moving.into();
    object["waiting_time"] = trip.waiting.into();
    object["service_time"] = trip.service.into();
    object["late"] = late.collect();
    object["missing_arcs"] = arcs.collect();
    object
}

/// What someone should know before relying on `trip`.
pub(crate) fn warnings(instance: &Instance, trip: &Trip) -> Vec<String> {
    let obstacle = (!trip.score.is_feasible()).then(|| instance.obstacle());
    let warnings = [
        rounding_warning(instance),
        instance.missing_arcs_in_words(trip),
        obstacle.flatten(),
        late_for_unbinding_window(instance, trip),
    ];
    warnings.into_iter().flatten().collect()
}

/// In a TTP file, city 1's window binds nothing.
fn late_for_unbinding_window(instance: &Instance, trip: &Trip) -> Option<String> {
    let (time, latest) = (trip.home.arrival, instance.parts().windows[0].latest);
    let is_late = time > latest + Score::FEASIBLE_UP_TO && latest < instance.deadline();
    (is_late && instance.end() == End::Home).then(|| {
        format!(
            "the thief gets home at {time:.2}, after city 1's window closes at {latest}; that \
             window is no constraint, but a RETURN DEADLINE would be"
        )
    })
}
