//! The page of one solve: the answer, the route, the schedule and the islands. An imported round
//! gets the page of `driver.rs`.

mod driver;
mod islands;
mod ranks;
mod refinements;
mod route;
mod schedule;
mod totals;

use std::path::Path;

use maud::{Markup, html};

use super::page::{self, page};
use super::round::money;
use super::text::{count, number, printable};
use super::trip::{MAX_LATE_ROWS, faults, late_rows};
use crate::Error;
use crate::engine::{Outcome, StoppedBy};
use crate::formats::atomic;
use crate::formats::trip::late_stops;
use crate::solve::Solved;
use crate::thief::{Instance, Solution, Trip};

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
    let page = page("Round", &printable(&title(source, instance)), &body);
    atomic::write(path, page.as_bytes())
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
    let (outcome, warnings) = (&solved.outcome, &solved.warnings);
    let config = toml::to_string(&solved.plan).map_err(Error::new)?;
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
        (totals::facts(instance, &outcome.solution, &trip, false))
        h2 { "The trip" }
        div.figures {
            (route::map(instance, &trip))
            (route::load(instance, &trip))
            @if trip.weight <= 0.0 { p { "The thief carries no weight." } }
        }
        h2 { "Time windows" }
        (schedule::section(instance, &outcome.solution, &trip))
        h2 { "The search" }
        (islands::section(outcome, &solved.plan.members()))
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
    let ending = match outcome.stopped_by {
        StoppedBy::Evaluations => "the budget was spent",
        StoppedBy::Time => "time ran out",
        StoppedBy::Finished => "no island could go on",
        StoppedBy::Interrupted => "the run was interrupted",
        StoppedBy::Target => "the target was reached",
        StoppedBy::Stalled => "the gains had stopped",
    };
    format!(
        "{} spent {} in {} seconds, until {ending}.",
        count(outcome.islands.len(), "island", "islands"),
        count(outcome.evaluations as usize, "evaluation", "evaluations"),
        number(outcome.seconds, 2)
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
                    (money(instance, trip.score.objective)) "." }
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
