//! The page of one solve: the answer, the route, the schedule and the islands. An imported round
//! gets the page of `driver.rs`.

mod driver;
mod islands;
mod ranks;
mod refinements;
mod route;
mod schedule;

use std::path::Path;

use maud::{Markup, html};

use super::page::{self, page};
use super::round::{distance, weight};
use super::text::{amount, count, number, percent, printable, with_unit};
use super::trip::{faults, late_rows};
use crate::Error;
use crate::engine::{Outcome, StoppedBy};
use crate::formats::atomic;
use crate::formats::trip::late_stops;
use crate::solve::Solved;
use crate::thief::{End, Instance, Solution, Trip};

/// The timetable has the others.
const MAX_LATE_ROWS: usize = 20;

/// Writes to `path` the page of a solve of `instance`, which was read from `source`.
pub(crate) fn write(
    source: &Path,
    instance: &Instance,
    solved: &Solved,
    path: &Path,
) -> Result<(), Error> {
    let page = render(&title(source, instance), instance, solved);
    atomic::write(path, page.map_err(|error| error.in_file(path))?.as_bytes())
}

/// Writes to `path` the driver's page for a solution that no search has found.
pub(crate) fn write_given(
    source: &Path,
    instance: &Instance,
    solution: &Solution,
    warnings: &[String],
    path: &Path,
) -> Result<(), Error> {
    let body = driver::body(instance, solution, warnings);
    atomic::write(
        path,
        page("Round", &printable(&title(source, instance)), &body).as_bytes(),
    )
}

/// The name in the header is shared by all instances on one map, so the file's comes first.
fn title(source: &Path, instance: &Instance) -> String {
    match source.file_stem().unwrap_or_default().to_string_lossy() {
        stem if stem == "-" => instance.name().into(),
        stem => stem.into(),
    }
}

impl Solved {
    /// The self-contained page that `skerry solve --report` writes. It needs the feature `cli`.
    pub fn to_html(&self, instance: &Instance) -> Result<String, Error> {
        let name = Some(instance.name()).filter(|name| !name.is_empty());
        render(name.unwrap_or("Unnamed instance"), instance, self)
    }
}

/// The page of a solve of `instance`.
fn render(title: &str, instance: &Instance, solved: &Solved) -> Result<String, Error> {
    let Solved {
        plan,
        outcome,
        warnings,
        ..
    } = solved;
    let config = toml::to_string(plan).map_err(Error::new)?;
    if instance.is_round() {
        let body = html! {
            (driver::body(instance, &outcome.solution, warnings))
            details {
                summary { "How the plan was found" }
                p { (search_in_words(outcome)) " This config repeats the search:" }
                pre { (config) }
            }
        };
        return Ok(page("Round", &printable(title), &body));
    }
    let trip = instance.trip(&outcome.solution);
    let body = html! {
        (answer(instance, outcome, &trip))
        @for warning in warnings { p.warning { "Warning: " (printable(warning)) } }
        (late_table(instance, &trip))
        (facts(instance, outcome, &trip))
        h2 { "The trip" }
        div.figures {
            (route::map(instance, &trip))
            (route::load(instance, &trip))
            @if trip.weight <= 0.0 { p { "The thief carries no weight." } }
        }
        h2 { "Time windows" }
        (schedule::section(instance, &outcome.solution, &trip))
        h2 { "The search" }
        (islands::section(outcome, &plan.members()))
        (ranks::section(&solved.ranks))
        (refinements::section(outcome))
        details { summary { "The run's config" } pre { (config) } }
    };
    Ok(page("Solve report", &printable(title), &body))
}

fn late_table(instance: &Instance, trip: &Trip) -> Markup {
    let late = late_rows(instance, trip);
    let rows = html! {
        @for [stop, arrival, _, closes, lateness] in late.iter().take(MAX_LATE_ROWS) {
            tr { (page::words(stop)) td { (arrival) } td { (closes) } td.late { (lateness) } }
        }
    };
    html! {
        @if !late.is_empty() { (page::table(&["<Late at", "Arrival", "Closes", "Late by"], &rows)) }
        @if late.len() > MAX_LATE_ROWS { p.note { "These are the first " (MAX_LATE_ROWS) "." } }
    }
}

/// A sentence on what the search spent, and why it ended.
fn search_in_words(outcome: &Outcome<Solution>) -> String {
    let Outcome {
        evaluations,
        seconds,
        stopped_by,
        islands,
        ..
    } = outcome;
    let ending = match stopped_by {
        StoppedBy::Evaluations => "the budget was spent",
        StoppedBy::Time => "time ran out",
        StoppedBy::Finished => "no island could go on",
        StoppedBy::Interrupted => "the run was interrupted",
        StoppedBy::Target => "the target was reached",
        StoppedBy::Stalled => "the gains had stopped",
    };
    format!(
        "{} spent {} in {} seconds, until {ending}.",
        count(islands.len(), "island", "islands"),
        count(*evaluations as usize, "evaluation", "evaluations"),
        number(*seconds, 2)
    )
}

fn answer(instance: &Instance, outcome: &Outcome<Solution>, trip: &Trip) -> Markup {
    // The last city may be late both for its window and for the deadline.
    let mut late = Vec::from_iter(late_stops(trip).map(|stop| stop.city));
    late.dedup();
    let late = count(late.len(), "city", "cities");
    let lateness = schedule::duration(instance.labels().times, trip.score.violation);
    html! {
        div.answer.infeasible[!trip.score.is_feasible()] {
            @if trip.score.is_feasible() {
                p { "The best solution found is feasible, with objective "
                    (with_unit(number(trip.score.objective, 2), &instance.labels().profit_unit)) "." }
            } @else if !trip.missing_arcs.is_empty() {
                p { "No feasible solution was found: " (faults(instance, trip).unwrap_or_default()) "." }
            } @else {
                p { "No feasible solution was found. The best one is late in "
                    (late) ", by " (lateness) " in all." }
            }
            p { (search_in_words(outcome)) }
        }
    }
}

fn facts(instance: &Instance, outcome: &Outcome<Solution>, trip: &Trip) -> Markup {
    let items = instance.items().len() as f64;
    let picked = outcome.solution.items().count() as f64;
    let labels = instance.labels();
    let money = |figure| with_unit(figure, &labels.profit_unit);
    let duration = |time| schedule::duration(labels.times, time);
    let mut facts = vec![
        ("Objective", money(number(trip.score.objective, 2))),
        ("Profit", money(amount(trip.profit))),
        ("Rent paid", money(amount(instance.rent() * trip.time))),
        ("Trip time", duration(trip.time)),
    ];
    facts.extend(distance(instance, &outcome.solution).map(|length| ("Distance", length)));
    let [visited, all] = [trip.stops.len(), instance.cities()].map(|it| amount(it as f64));
    facts.push(match instance.has_optional_stops() {
        true => ("Cities", format!("{visited} of {all}")),
        false => ("Cities", all),
    });
    if trip.departure > 0.0 || instance.has_departure_span() {
        let end = if instance.end() == End::Home {
            "Return"
        } else {
            "End"
        };
        facts.push(("Departure", labels.times.short_moment(trip.departure)));
        facts.push((end, labels.times.short_moment(trip.home.arrival)));
    }
    if instance.end() != End::Home {
        facts.push(("Last city", instance.city_name(trip.home.city)));
    }
    if instance.initial_load() > 0.0 {
        facts.push(("Initial load", weight(instance, instance.initial_load())));
    }
    if instance.has_windows() {
        facts.push(("Waiting", duration(trip.waiting)));
    }
    if instance.has_service() {
        facts.push(("Service", duration(trip.service)));
    }
    if items > 0.0 {
        facts.push(("Items", format!("{} of {}", amount(picked), amount(items))));
    }
    if items > 0.0 && instance.capacity() > 0.0 {
        facts.push((
            "Knapsack",
            percent(trip.weight / instance.capacity()) + " full",
        ));
    }
    page::facts(&facts)
}
