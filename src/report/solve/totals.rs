//! The figures of a trip, in the words of the model for a solve's page and in a planner's for a driver's.

use maud::Markup;

use crate::report::page;
use crate::report::round::{distance, duration, has_load, has_value, money, stops_visited, weight};
use crate::report::text::amount;
use crate::thief::{End, Instance, Solution, Trip};

pub(super) fn facts(
    instance: &Instance,
    solution: &Solution,
    trip: &Trip,
    for_driver: bool,
) -> Markup {
    let (times, mut facts) = (instance.labels().times, Vec::new());
    // A figure whose name is empty on one of the two pages is left out there.
    let mut show = |is_shown: bool, names: [&'static str; 2], figure: String| {
        let name = names[usize::from(for_driver)];
        facts.extend((is_shown && !name.is_empty()).then_some((name, figure)));
    };
    let [time, moving, waiting, service] =
        [trip.time, trip.moving, trip.waiting, trip.service].map(|it| duration(instance, it));
    let [net, value, cost] = [
        trip.score.objective,
        trip.profit,
        instance.rent() * trip.time,
    ]
    .map(|it| money(instance, it));
    let length = distance(instance, solution).unwrap_or_default();
    show(true, ["Objective", ""], net.clone());
    show(true, ["Trip time", "Time"], time);
    show(true, ["", "Driving"], moving);
    show(instance.has_windows(), ["Waiting"; 2], waiting);
    show(instance.has_service(), ["Service"; 2], service);
    show(!length.is_empty(), ["Distance"; 2], length);

    show(true, ["Visited", ""], stops_visited(instance, trip));
    let returns = instance.end() == End::Home;
    let has_clock = trip.departure > 0.0 || instance.has_departure_span();
    let [start, end] = [trip.departure, trip.home.arrival].map(|it| times.short_moment(it));
    show(has_clock, ["Departure", ""], start);
    show(has_clock, [if returns { "Return" } else { "End" }, ""], end);
    show(
        !returns,
        ["Last city", ""],
        instance.city_name(trip.home.city),
    );

    let [initial, capacity] =
        [instance.initial_load(), instance.capacity()].map(|it| weight(instance, it));
    let names = ["Initial load", "Load at the start"];
    show(instance.initial_load() > 0.0, names, initial);
    let load = format!("{} of {capacity}", amount(trip.weight));
    show(has_load(instance), ["Knapsack", "Load"], load);
    let [picked, all] = [solution.items().count(), instance.items().len()];
    let items = format!("{} of {}", amount(picked as f64), amount(all as f64));
    show(all > 0, ["Items"; 2], items);
    show(has_value(instance), ["Profit", "Value"], value);
    show(true, ["Rent paid", "Cost of the time"], cost);
    show(has_value(instance), ["", "Net"], net);
    page::facts(&facts)
}
