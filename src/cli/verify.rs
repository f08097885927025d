//! `skerry verify`

use std::path::PathBuf;

use serde_json::json;

use super::shared::TripFiles;
use super::{Exit, output};
use crate::Error;
use crate::formats::{self, identity};
use crate::report;
use crate::sheets::timetable::{self};
use crate::thief::{Flaw, Instance, Trip};

#[derive(clap::Args)]
#[command(
    after_help = "Exit codes: 0 feasible, 1 late, overweight or over a missing arc, \
                        2 no solution of this instance."
)]
pub(super) struct Arguments {
    /// A TTP, TSP or TSPTW file, or - for standard input
    instance: PathBuf,
    /// A solution, a timetable (also an edited one), a JSON result, a checkpoint or a tour, or - for standard input
    solution: PathBuf,
    #[command(flatten)]
    files: TripFiles,
    /// Print the verdict as one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let inputs = [
        ("the instance", Some(arguments.instance.as_path())),
        ("the solution", Some(arguments.solution.as_path())),
    ];
    identity::check(&inputs, &arguments.files.paths())?;
    let (instance, warnings) = arguments.files.read_instance(&arguments.instance)?;
    let (solution, candidates) = timetable::read_any(&arguments.solution, &instance)?;
    let fits = match instance.check(&solution) {
        Ok(()) => true,
        Err(Flaw::Overfull(..)) => false,
        Err(flaw) => return Err(Error::new(flaw).in_file(&arguments.solution)),
    };
    if candidates > 1 {
        output::note(format_args!(
            "the file holds {candidates} solutions; this is the best"
        ));
    }
    let trip = instance.trip(&solution);
    let feasible = trip.score.is_feasible() && fits;
    let of_trip = formats::trip::warnings(&instance, &trip);
    output::print(&if arguments.json {
        as_json(&instance, &trip, feasible, &of_trip)
    } else {
        report::trip::timetable(&instance, &solution)
            + &report::trip::summary(&instance, &solution)
            + &report::trip::lateness(&instance, &trip)
    })?;
    let is_new = |new: &&String| !warnings.iter().any(|given| given.ends_with(*new));
    of_trip.iter().filter(is_new).for_each(output::warn);
    let page = |title: &str| {
        Ok(report::solve::of_given(
            title, &instance, &solution, &of_trip,
        ))
    };
    (arguments.files).write((&arguments.instance, &instance), &solution, page)?;
    Ok(if feasible {
        Exit::Done
    } else {
        Exit::Infeasible
    })
}

fn as_json(instance: &Instance, trip: &Trip, feasible: bool, warnings: &[String]) -> String {
    let excess = trip.weight - instance.capacity();
    let verdict = json!({
        "objective": trip.score.objective,
        "violation": trip.score.violation,
        "feasible": feasible,
        "profit": trip.profit,
        "weight": trip.weight,
        "travel_time": trip.time,
        "overweight": if instance.fits(trip.weight) { 0.0 } else { excess },
        "warnings": warnings,
    });
    format!("{}\n", formats::trip::with_details(verdict, instance, trip))
}
