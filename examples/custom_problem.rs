//! A study of another problem: `cargo run --release --example custom_problem`
//!
//! Generalised assignment: give each job to one machine, for the most profit, without overloading
//! any. Without arguments, the program runs `examples/assignment/study.toml` in a temporary folder
//! and prints its table. With them it is a command line of its own; try `-- study run --help`.

use std::{error::Error, path::Path, process::ExitCode};

use serde::{Deserialize, Serialize};
use skerry::engine::{Problem, Random, Score};
use skerry::{Algorithm, CommandLine, Move};

const MACHINES: usize = 5;

#[derive(Serialize, Deserialize)]
struct Assignment {
    /// The hours that each machine has.
    capacity: f64,
    /// For each job and machine, the profit and the hours.
    jobs: Vec<[(f64, f64); MACHINES]>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Schedule {
    /// Each job's machine.
    machines: Vec<usize>,
    /// Each machine's hours of work, kept so that a move is scored without a loop over the jobs.
    hours: [f64; MACHINES],
}

impl Problem for Assignment {
    type Solution = Schedule;

    fn score(&self, schedule: &Schedule) -> Score {
        let choices = self.jobs.iter().zip(&schedule.machines);
        let profit = choices.map(|(job, &machine)| job[machine].0).sum();
        let overloads = schedule.hours.map(|hours| (hours - self.capacity).max(0.0));
        Score::new(profit, overloads.iter().sum())
    }

    fn first_solution(&self) -> Schedule {
        let (machines, mut hours) = (vec![0; self.jobs.len()], [0.0; MACHINES]);
        hours[0] = self.jobs.iter().map(|job| job[0].1).sum();
        Schedule { machines, hours }
    }
}

/// Gives a job to another machine.
struct Reassign {
    job: usize,
    from: usize,
    to: usize,
}

impl Move<Assignment> for Reassign {
    fn draw(problem: &Assignment, schedule: &Schedule, random: &mut Random) -> Option<Self> {
        let (job, to) = (random.below(problem.jobs.len()), random.below(MACHINES));
        let from = *schedule.machines.get(job)?;
        (from != to).then_some(Self { job, from, to })
    }

    fn change(&self, problem: &Assignment, schedule: &Schedule) -> Score {
        let [old, new] = [self.from, self.to].map(|machine| problem.jobs[self.job][machine]);
        let overload = |machine: usize, added: f64| {
            let excess = schedule.hours[machine] - problem.capacity;
            (excess + added).max(0.0) - excess.max(0.0)
        };
        let violation = overload(self.from, -old.1) + overload(self.to, new.1);
        Score::new(new.0 - old.0, violation)
    }

    fn apply(self, problem: &Assignment, schedule: &mut Schedule) {
        schedule.hours[self.from] -= problem.jobs[self.job][self.from].1;
        schedule.hours[self.to] += problem.jobs[self.job][self.to].1;
        schedule.machines[self.job] = self.to;
    }
}

fn read(file: &Path) -> Result<Assignment, Box<dyn Error>> {
    Ok(serde_json::from_slice(&std::fs::read(file)?)?)
}

fn main() -> std::io::Result<ExitCode> {
    let program = CommandLine::for_problem(read)
        .register(Algorithm::annealing::<_, Reassign>("sa"))
        .register(Algorithm::iterated_local_search::<_, Reassign>("ils"));
    if std::env::args_os().len() > 1 {
        return Ok(program.run());
    }
    let (study, out) = ("examples/assignment/study.toml", tempfile::tempdir()?);
    let out = format!("--out={}", out.path().display());
    let command = ["custom_problem", "study", "run", study, &out, "--report"];
    Ok(program.run_with(command).into())
}
