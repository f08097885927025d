//! LKH-3 (Helsgaun, 2017) and VSR-LKH-3 (Zheng, He, Zhou, Jin and Li, 2023) as the paper's section
//! 4.2 adapts them: the user's own program finds a tour for the windows, and PackIterative packs it.

mod files;
mod program;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use self::files::LkhParameters;
use self::program::LkhProcess;
use crate::algorithm::Algorithm;
use crate::engine::{Elite, Problem, Search, Status, Turn};
use crate::paper::incremental::EvaluationMethod;
use crate::paper::operators::context::{OperatorContext, Paused, Resumable};
use crate::paper::operators::pack_iterative::PackIterative;
use crate::paper::operators::strided_pack::StridedPack;
use crate::paper::parameters as shared;
use crate::parameters::{Allowed, Parameter, Settings, Value};
use crate::thief::{Instance, Solution};

/// The programs take a full matrix, whose file has 700 MB at this size.
const MAX_CITIES: usize = 10_000;

/// The share of a time limit after which the program is ended, to leave time for packing.
const SHARE_OF_TIME: f64 = 0.9;

#[derive(Debug, Serialize, Deserialize)]
struct Lkh {
    program: PathBuf,
    parameters: LkhParameters,
    /// How long the program may run.
    seconds: f64,
    method: EvaluationMethod,
    packing: bool,
    /// Whether the tour that is packed is not the program's, because it wrote none.
    wrote_no_tour: bool,
    pack_iterative: PackIterative,
    /// A checkpoint cannot hold a process, so a resumed island starts the program again.
    #[serde(skip)]
    process: Option<LkhProcess>,
}

impl Lkh {
    fn run(&mut self, context: &mut OperatorContext) -> Resumable<Status> {
        if !self.packing {
            let found = self.find_tour(context)?;
            self.process = None;
            self.wrote_no_tour = found == Ok(None);
            // The programs write no tour that misses a window. Then the island's best one is packed.
            let tour = match found {
                Ok(tour) => tour.unwrap_or_else(|| context.turn.elite().solution.tour.clone()),
                Err(reason) => {
                    return Ok(Status::Failed(format!(
                        "{}: {reason}",
                        self.program.display()
                    )));
                }
            };
            self.pack_iterative.begin(context.instance, &tour);
            self.packing = true;
        }
        self.pack_iterative.advance(context)?;
        Ok(Status::Finished)
    }

    fn find_tour(
        &mut self,
        context: &mut OperatorContext,
    ) -> Resumable<Result<Option<Vec<u32>>, String>> {
        let (instance, turn) = (context.instance, &mut *context.turn);
        if instance.cities() < 3 {
            return Ok(Ok(Some(instance.first_solution().tour)));
        }
        while turn.is_open() {
            let step = match &mut self.process {
                Some(process) => {
                    let overdue =
                        turn.progress() >= SHARE_OF_TIME || process.seconds() >= self.seconds;
                    process.step(instance, &self.program, overdue)
                }
                None => {
                    // LKH takes a seed of 0 from the clock.
                    let seed = 1 + turn.random().below(1 << 30);
                    LkhProcess::new(instance, self.parameters, seed)
                        .map(|process| self.process = Some(process))
                        .map(|()| false)
                }
            };
            match step {
                Ok(false) => {}
                Ok(true) => return Ok(Ok(self.tour_so_far(instance))),
                Err(error) => return Ok(Err(error.to_string())),
            }
        }
        Err(Paused)
    }

    fn tour_so_far(&self, instance: &Instance) -> Option<Vec<u32>> {
        self.process.as_ref()?.tour(instance)
    }
}

impl Search<Instance> for Lkh {
    fn advance(&mut self, instance: &Instance, turn: &mut Turn<'_, Solution>) -> Status {
        OperatorContext::run(instance, self.method, turn, |context| self.run(context))
            .unwrap_or(Status::Running)
    }

    /// The program cannot be told of it, but it is packed if the program finds nothing.
    fn adopt(&mut self, _: &Instance, _: &Elite<Solution>) -> bool {
        true
    }

    fn warning(&self, instance: &Instance) -> Option<String> {
        let has_tour = if self.packing {
            !self.wrote_no_tour
        } else {
            self.tour_so_far(instance).is_some()
        };
        (!has_tour).then(|| format!(
            "{} wrote no tour, so the island's is the file's order, the start or a migrant, and no result of the program; \
             it writes only tours that keep every window, so give it more time or choose another algorithm",
            self.program.display()
        ))
    }

    fn unfinished(&self, instance: &Instance) -> Option<Solution> {
        if self.packing {
            return self.pack_iterative.unfinished();
        }
        Some(Solution::empty_handed(
            instance,
            self.tour_so_far(instance)?,
        ))
    }
}

/// One of the two programs.
#[derive(Clone, Copy)]
struct LkhProgram {
    name: &'static str,
    about: &'static str,
    executable: &'static str,
    source: &'static str,
    min_cities: u32,
}

pub(crate) fn algorithms() -> [Algorithm; 2] {
    [
        LkhProgram {
            name: "lkh3",
            about: "a tour from your own LKH-3, then PackIterative",
            executable: "LKH",
            source: "http://webhotel4.ruc.dk/~keld/research/LKH-3/",
            min_cities: 3,
        },
        LkhProgram {
            name: "vsr-lkh3",
            about: "a tour from your own VSR-LKH-3, then PackIterative",
            // Its build is called LKH too, so it needs another name to be told apart.
            executable: "VSR-LKH-3",
            source: "https://github.com/JHL-HUST/VSR-LKH-V2 (the folder VSR-LKH-3-Final)",
            // It searches for a whole second for every ten cities, and crashes if that makes none.
            min_cities: 10,
        },
    ]
    .map(algorithm)
}

fn algorithm(program: LkhProgram) -> Algorithm {
    let max = i32::MAX as u64;
    let mut parameters = vec![
        Parameter::new(
            "program",
            Value::Text(program.executable.into()),
            Allowed::Program,
            "the executable: a path, or a name on PATH",
        ),
        Parameter::whole("max_trials", 10_000, 1..=max, "the program's MAX_TRIALS"),
        Parameter::whole("runs", 10, 1..=max, "the program's RUNS"),
        Parameter::real(
            "program_seconds",
            0.0,
            0.0..=1e9,
            "ends the program after so long; 0 lets it finish",
        ),
    ];
    parameters.extend(shared::packing_parameters());
    parameters.push(Parameter::choice(
        "minimise",
        "makespan",
        &["makespan", "travel"],
        "the program's objective: the time until home, or as in the paper the time without waits",
    ));
    let mut algorithm = Algorithm::new(
        program.name,
        program.about,
        parameters,
        move |instance, settings| build(instance, settings, program),
    );
    algorithm.external = true;
    algorithm
}

fn build(instance: &Instance, settings: &Settings, program: LkhProgram) -> Result<Lkh, String> {
    let LkhProgram {
        source, min_cities, ..
    } = program;
    let name = settings.text("program");
    let program = program::find(name).ok_or_else(|| {
        format!(
            "cannot find the executable `{name}`. Skerry does not ship it: build it from {source}, \
             then put it on PATH under that name or give its path as `program`"
        )
    })?;
    if instance.cities() > MAX_CITIES {
        return Err(format!(
            "the program needs a full distance matrix, so it takes at most {MAX_CITIES} cities, and this instance has {}",
            instance.cities()
        ));
    }
    let seconds = settings.real("program_seconds");
    Ok(Lkh {
        program,
        parameters: LkhParameters {
            max_trials: settings.whole("max_trials"),
            runs: settings.whole("runs"),
            makespan: settings.text("minimise") == "makespan",
            min_cities,
        },
        seconds: if seconds > 0.0 {
            seconds
        } else {
            f64::INFINITY
        },
        method: shared::method(settings),
        packing: false,
        wrote_no_tour: false,
        pack_iterative: PackIterative::new(
            shared::pack_iterative(settings),
            StridedPack::new(instance),
        ),
        process: None,
    })
}
