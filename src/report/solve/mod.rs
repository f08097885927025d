//! The page of one solve: the answer, the route, the schedule and the islands. An imported round
//! gets the page of `driver.rs`.

mod driver;
mod islands;
mod route;
mod schedule;
mod totals;

use maud::{Markup, html};

use super::page::{self, page};
use super::round::{duration, money};
use super::search;
use super::text::{count, number};
use super::trip::{faults, late_table};
use crate::Error;
use crate::engine::Outcome;
use crate::formats::trip::late_stops;
use crate::solve::Solved;
use crate::thief::{Instance, Solution, Trip};

/// The driver's page for a solution that no search has found.
pub(crate) fn of_given(
    title: &str,
    instance: &Instance,
    solution: &Solution,
    warnings: &[String],
) -> String {
    page("Round", title, &driver::body(instance, solution, warnings))
}

impl Solved {
    /// The self-contained page that `skerry solve --report` writes. It needs the feature `cli`.
    pub fn to_html(&self, instance: &Instance) -> Result<String, Error> {
        render(instance.name(), instance, self)
    }
}

/// The page of a solve of `instance`.
pub(crate) fn render(title: &str, instance: &Instance, solved: &Solved) -> Result<String, Error> {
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
        return Ok(page("Round", title, &body));
    }
    let trip = instance.trip(&outcome.solution);
    let body = html! {
        (answer(instance, outcome, &trip))
        (page::warnings(warnings))
        (late_table(instance, &trip).html())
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
        (islands::section(solved))
        (search::ranks(&solved.ranks).html())
        (search::refinements(outcome).html())
        details { summary { "The run's config" } pre { (config) } }
    };
    Ok(page("Solve report", title, &body))
}

/// A sentence on what the search spent, and why it ended.
fn search_in_words(outcome: &Outcome<Solution>) -> String {
    format!(
        "{} spent {} in {} seconds, until {}.",
        count(outcome.islands.len(), "island", "islands"),
        count(outcome.evaluations as usize, "evaluation", "evaluations"),
        number(outcome.seconds, 2),
        search::ending(outcome.stopped_by)
    )
}

fn answer(instance: &Instance, outcome: &Outcome<Solution>, trip: &Trip) -> Markup {
    // The last city may be late both for its window and for the deadline.
    let mut late = Vec::from_iter(late_stops(trip).map(|stop| stop.city));
    late.dedup();
    let late = count(late.len(), "city", "cities");
    let lateness = duration(instance, trip.score.violation);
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
