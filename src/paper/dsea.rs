//! The Dual Search Evolutionary Algorithm (Angmalisang and Neumann, 2026, section 5).
//!
//! Tour operators work in turn on a copy of the best solution, and their tour is then packed anew.
//! When that has long gained nothing, the copy is mutated first.

use serde::{Deserialize, Serialize};

use crate::algorithm::Algorithm;
use crate::engine::{Elite, Score, Search, Status, Turn};
use crate::paper::incremental::EvaluationMethod;
use crate::paper::operators::context::{OperatorContext, Paused, Resumable};
use crate::paper::operators::hill_climber::{HillClimber, HillClimberParameters, Repair};
use crate::paper::operators::initial_tour::InitialTour;
use crate::paper::operators::mutate::mutate;
use crate::paper::operators::operator::{OperatorKind, Operators};
use crate::paper::operators::pack_iterative::PackIterative;
use crate::paper::parameters as shared;
use crate::parameters::{Parameter, Settings};
use crate::thief::{Instance, Solution};

/// Where in Algorithm 1 an island is.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Line {
    Initialise,
    FirstPacking,
    CopyBest,
    /// The operator with this index. The paper has two, O1 and O2.
    Operate(usize),
    PackAnew,
}

#[derive(Serialize, Deserialize)]
struct Dsea {
    operators: Operators,
    rho: u64,
    h: u64,
    /// Whether line 18 assigns X2 to X1, as printed, and so discards it.
    discards_x2: bool,
    method: EvaluationMethod,
    line: Line,
    /// The paper's B.
    best: Solution,
    best_score: Option<Score>,
    /// Main loops since B improved.
    k: u64,
    initial_tour: InitialTour,
    climber: HillClimber,
    pack_iterative: PackIterative,
}

impl Dsea {
    /// Algorithm 1, with its line numbers. It returns only if there is no second tour to try.
    fn run(&mut self, context: &mut OperatorContext) -> Resumable {
        let instance = context.instance;
        loop {
            self.line = match self.line {
                Line::Initialise => {
                    let tour = self.initial_tour.advance(context)?; // 1
                    self.pack_iterative.begin(instance, &tour);
                    Line::FirstPacking
                }
                Line::FirstPacking => {
                    let (score, first) = self.pack_iterative.advance(context)?; // 2
                    self.keep_if_better(score, &first); // 3, 4
                    Line::CopyBest
                }
                Line::CopyBest if instance.cities() < 3 => return Ok(()),
                Line::CopyBest => {
                    context.check_turn()?; // 5
                    let tour = self.climber.current.set(&self.best); // 6
                    if self.k > self.rho {
                        mutate(tour, self.h, context); // 7 to 9
                    }
                    self.climber.begin(instance);
                    Line::Operate(0)
                }
                Line::Operate(index) if index < self.operators.running.len() => {
                    self.operators.running[index].climb(&mut self.climber, context)?; // 10
                    self.climber.begin(instance);
                    Line::Operate(index + 1)
                }
                Line::Operate(_) => {
                    let score = self.climber.current.score(context.evaluator);
                    let x1 = self.climber.current.solution().clone(); // 11
                    context.offer(score, &x1);
                    self.keep_if_better(score, &x1); // 12 to 15
                    self.pack_iterative.begin(instance, &x1.tour);
                    self.pack_iterative.withheld = self.discards_x2;
                    Line::PackAnew
                }
                Line::PackAnew => {
                    let (score, x2) = self.pack_iterative.advance(context)?; // 16
                    if !self.discards_x2 {
                        self.keep_if_better(score, &x2); // 17 to 20
                    } else if self.beats_best(score) {
                        self.k = 0;
                    }
                    self.k += 1; // 21
                    Line::CopyBest
                }
            }
        }
    }

    fn beats_best(&self, score: Score) -> bool {
        self.best_score.is_none_or(|best| score.beats(best))
    }

    fn keep_if_better(&mut self, score: Score, solution: &Solution) -> bool {
        let better = self.beats_best(score);
        if better {
            self.best.clone_from(solution);
            (self.best_score, self.k) = (Some(score), 0);
        }
        better
    }

    fn new(kinds: &[OperatorKind], instance: &Instance, settings: &Settings) -> Self {
        let repair = match settings.text("repair") {
            "repack" => Some(Repair::Repack),
            "integrated" => Some(Repair::Integrated),
            _ => None,
        };
        let build = |name: &String| {
            let name = match (name.as_str(), repair) {
                ("topo", Some(Repair::Integrated)) => "itp",
                ("rain", Some(Repair::Integrated)) => "iip",
                (name, _) => name,
            };
            let kind = kinds.iter().find(|kind| kind.name == name);
            (kind
                .expect("the config was checked against these kinds")
                .build)(instance, settings)
        };
        Self {
            operators: Operators::new(settings.list("operators").iter().map(build).collect()),
            rho: settings.whole("rho"),
            h: settings.whole("h"),
            discards_x2: settings.text("line_18") == "printed",
            method: shared::method(settings),
            line: Line::Initialise,
            best: Solution::default(),
            best_score: None,
            k: 0,
            initial_tour: InitialTour::new(settings.real("M")),
            climber: HillClimber::new(HillClimberParameters {
                steps: settings.whole("theta"),
                repair,
                repair_interval: settings.whole("beta"),
                alpha: settings.real("c"),
            }),
            pack_iterative: PackIterative::new(shared::pack_iterative(settings), None),
        }
    }
}

impl Search<Instance> for Dsea {
    fn advance(&mut self, instance: &Instance, turn: &mut Turn<'_, Solution>) -> Status {
        match OperatorContext::run(instance, self.method, turn, |context| self.run(context)) {
            Ok(()) => Status::Finished,
            Err(Paused) => Status::Running,
        }
    }

    /// The migrant becomes B. The main loop under way runs to its end.
    fn adopt(&mut self, _: &Instance, migrant: &Elite<Solution>) -> bool {
        self.keep_if_better(migrant.score, &migrant.solution)
    }

    fn start_from(&mut self, instance: &Instance, start: &Elite<Solution>) {
        self.adopt(instance, start);
        self.pack_iterative.begin(instance, &start.solution.tour);
        self.line = Line::FirstPacking;
    }

    fn restore(&mut self, saved: Self) {
        let fresh = std::mem::replace(self, saved);
        self.operators.revive(fresh.operators);
    }

    fn unfinished(&self, instance: &Instance) -> Option<Solution> {
        match self.line {
            Line::Initialise => self.initial_tour.unfinished(instance),
            Line::FirstPacking | Line::PackAnew => self.pack_iterative.unfinished(),
            Line::Operate(_) => Some(self.climber.unfinished(instance)),
            Line::CopyBest => None,
        }
    }
}

/// The paper's Table 2, and `dsea` of which they are presets: name, summary, operators and repair.
#[rustfmt::skip]
const PRESETS: [(&str, &str, [&str; 2], &str); 4] = [
    ("dsea1", "DSEA with Topo and Rain, and no repair", ["topo", "rain"], "none"),
    ("dsea2", "DSEA with Topo and Rain, repaired by Repack", ["topo", "rain"], "repack"),
    ("dsea3", "DSEA with ITP and IIP, which pack as they go", ["itp", "iip"], "integrated"),
    ("dsea", "DSEA with the operators and repair of your choice", ["topo", "rain"], "none"),
];

/// The presets, with `kinds` as the operators to choose from.
pub(crate) fn algorithms(kinds: &[OperatorKind]) -> [Algorithm; 4] {
    PRESETS.map(|(name, about, operators, repair)| {
        let (parameters, kinds) = (parameters(kinds, operators, repair), kinds.to_vec());
        Algorithm::new(name, about, parameters, move |instance, settings| {
            Ok(Dsea::new(&kinds, instance, settings))
        })
    })
}

fn parameters(kinds: &[OperatorKind], operators: [&str; 2], repair: &str) -> Vec<Parameter> {
    const MAX: u64 = 1_000_000_000;
    const ALWAYS_PACK: [&str; 2] = ["itp", "iip"];
    let names = kinds.iter().map(|kind| kind.name);
    let about = "how the packing follows the tour; itp and iip always pack";
    let mut parameters = vec![
        Parameter::list(
            "operators",
            &operators,
            names.clone().map(|name| (name, "")).collect(),
            "the tour operators, in the order of their use; the paper's O1 and O2",
        ),
        Parameter::choice("repair", repair, &["none", "repack", "integrated"], about).read_if(
            "operators",
            names.filter(|name| !ALWAYS_PACK.contains(name)),
        ),
    ];
    parameters.extend(OperatorKind::parameters_of(kinds));
    parameters.extend([
        Parameter::whole(
            "theta",
            1000,
            1..=MAX,
            "steps of each operator in one main loop",
        ),
        Parameter::whole("beta", 10, 1..=MAX, "steps between repairs")
            .read_if("repair", ["repack", "integrated"])
            .read_if("operators", ALWAYS_PACK),
        Parameter::whole(
            "rho",
            5,
            0..=MAX,
            "main loops without gain before mutation begins",
        ),
        Parameter::whole("h", 10, 1..=1_000_000, "the most swaps in a mutation"),
        shared::penalty_parameter(),
    ]);
    parameters.extend(shared::packing_parameters());
    parameters.extend([
        Parameter::choice("line_18", "described", &["described", "printed"], "whether Algorithm 1 keeps a better new packing, as described, or discards it, as printed"),
        Parameter::choice("item_scores", "restored", &["restored", "kept"], "what itp and iip do with the item scores of a tour that they reject")
            .read_if("repair", ["integrated"])
            .read_if("operators", ALWAYS_PACK),
    ]);
    parameters
}
