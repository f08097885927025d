//! The heuristics S4, S5 and C5, which pack a Lin-Kernighan tour and then improve or restart it
//! (Faulkner, Polyakovskiy, Schultz and Wagner, "Approximate Approaches to the Traveling Thief
//! Problem", GECCO 2015). As in the paper's section 4.1, every comparison follows Deb's order, and
//! the -Initial forms begin with DSEA's initial tour.

use serde::{Deserialize, Serialize};

use crate::algorithm::Algorithm;
use crate::engine::{Elite, Problem, Score, Search, Status, Turn};
use crate::paper::incremental::EvaluationMethod;
use crate::paper::operators::bit_flip::BitFlip;
use crate::paper::operators::context::{OperatorContext, Paused, Resumable};
use crate::paper::operators::initial_tour::InitialTour;
use crate::paper::operators::insertion::Insertion;
use crate::paper::operators::pack_iterative::PackIterative;
use crate::paper::operators::strided_pack::StridedPack;
use crate::paper::parameters as shared;
use crate::parameters::{Parameter, Settings};
use crate::thief::{Instance, Solution};
use crate::tsp::lin_kernighan::Chain;
use crate::tsp::neighbours::Neighbours;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum BaselineKind {
    /// One tour, packed, then Insertion passes until nothing moves.
    S4,
    /// A fresh tour, packed, again and again.
    S5,
    /// As S5, and each time BitFlip and Insertion in turn until a round gains nothing.
    C5,
}

#[derive(Debug, Serialize, Deserialize)]
enum BaselineStage {
    InitialTour(InitialTour),
    LinKernighan(Box<Chain>),
    Pack,
    BitFlip,
    Insertion { flips_gained: bool },
    Done,
}

#[derive(Debug, Serialize, Deserialize)]
struct Baseline {
    kind: BaselineKind,
    kicks: u64,
    method: EvaluationMethod,
    stage: BaselineStage,
    /// A migrant that waits for the end of the stage.
    migrant: Option<(Score, Solution)>,
    pack_iterative: PackIterative,
    bit_flip: BitFlip,
    insertion: Insertion,
}

impl Baseline {
    fn run(&mut self, context: &mut OperatorContext) -> Resumable {
        let instance = context.instance;
        loop {
            self.stage = match &mut self.stage {
                BaselineStage::InitialTour(initial_tour) => {
                    let tour = initial_tour.advance(context)?;
                    self.pack(instance, &tour)
                }
                BaselineStage::LinKernighan(chain) => {
                    let neighbours = Neighbours::shared(instance, context.turn);
                    let done = chain.advance(instance, &neighbours, context.turn);
                    let tour = done.then(|| chain.tour()).flatten().ok_or(Paused)?;
                    self.pack(instance, &tour)
                }
                BaselineStage::Pack => {
                    let (_, packed) = self.pack_iterative.advance(context)?;
                    self.go_on_from(instance, packed, self.kind != BaselineKind::S5)
                }
                BaselineStage::BitFlip => {
                    let flips_gained = self.bit_flip.advance(context)?;
                    self.insertion.begin(self.bit_flip.solution());
                    BaselineStage::Insertion { flips_gained }
                }
                &mut BaselineStage::Insertion { flips_gained } => {
                    let gained = self.insertion.advance(context)? || flips_gained;
                    self.go_on_from(instance, self.insertion.solution().clone(), gained)
                }
                BaselineStage::Done => return Ok(()),
            }
        }
    }

    /// The stage after one that ended with `solution`. A better migrant takes its place.
    fn go_on_from(
        &mut self,
        instance: &Instance,
        solution: Solution,
        may_improve: bool,
    ) -> BaselineStage {
        match self.migrant.take() {
            Some((score, migrant)) if score.beats(instance.score(&solution)) => {
                self.improve(instance, &migrant)
            }
            _ if may_improve => self.improve(instance, &solution),
            _ if self.kind == BaselineKind::S4 || instance.cities() < 3 => BaselineStage::Done,
            _ => BaselineStage::LinKernighan(Box::new(Chain::new(self.kicks))),
        }
    }

    fn improve(&mut self, instance: &Instance, solution: &Solution) -> BaselineStage {
        match self.kind {
            BaselineKind::S4 => {
                self.insertion.begin(solution);
                BaselineStage::Insertion {
                    flips_gained: false,
                }
            }
            BaselineKind::S5 => self.pack(instance, &solution.tour),
            BaselineKind::C5 => {
                self.bit_flip.begin(instance, solution);
                BaselineStage::BitFlip
            }
        }
    }

    fn pack(&mut self, instance: &Instance, tour: &[u32]) -> BaselineStage {
        self.pack_iterative.begin(instance, tour);
        BaselineStage::Pack
    }

    fn new(kind: BaselineKind, initial: bool, instance: &Instance, settings: &Settings) -> Self {
        let kicks = match (kind, initial) {
            (BaselineKind::S4, true) => 0,
            _ => (settings.real("kicks_per_city") * instance.cities() as f64).ceil() as u64,
        };
        Self {
            kind,
            kicks,
            method: shared::method(settings),
            stage: if initial {
                BaselineStage::InitialTour(InitialTour::new(settings.real("M")))
            } else {
                BaselineStage::LinKernighan(Box::new(Chain::new(kicks)))
            },
            migrant: None,
            pack_iterative: PackIterative::new(
                shared::pack_iterative(settings),
                StridedPack::new(instance),
            ),
            bit_flip: BitFlip::default(),
            insertion: Insertion::default(),
        }
    }
}

impl Search<Instance> for Baseline {
    fn advance(&mut self, instance: &Instance, turn: &mut Turn<'_, Solution>) -> Status {
        match OperatorContext::run(instance, self.method, turn, |context| self.run(context)) {
            Ok(()) => Status::Finished,
            Err(Paused) => Status::Running,
        }
    }

    fn adopt(&mut self, _: &Instance, migrant: &Elite<Solution>) -> bool {
        self.migrant = Some((migrant.score, migrant.solution.clone()));
        true
    }

    /// The start stands in for the first tour: it is packed anew, and the better of the two goes on.
    fn start_from(&mut self, instance: &Instance, start: &Elite<Solution>) {
        self.adopt(instance, start);
        self.stage = self.pack(instance, &start.solution.tour);
    }

    fn unfinished(&self, instance: &Instance) -> Option<Solution> {
        match &self.stage {
            BaselineStage::InitialTour(initial_tour) => initial_tour.unfinished(instance),
            BaselineStage::LinKernighan(chain) => {
                Some(Solution::empty_handed(instance, chain.tour()?))
            }
            BaselineStage::Pack => self.pack_iterative.unfinished(),
            BaselineStage::BitFlip => Some(self.bit_flip.solution().clone()),
            BaselineStage::Insertion { .. } => self.insertion.unfinished(),
            BaselineStage::Done => None,
        }
    }
}

pub(crate) fn algorithms() -> [Algorithm; 6] {
    [
        algorithm(
            "s4",
            BaselineKind::S4,
            "Lin-Kernighan and PackIterative, then Insertion until nothing moves",
        ),
        algorithm(
            "s5",
            BaselineKind::S5,
            "Lin-Kernighan and PackIterative, again and again",
        ),
        algorithm(
            "c5",
            BaselineKind::C5,
            "S5 with BitFlip and Insertion after each packing",
        ),
        algorithm("s4-initial", BaselineKind::S4, "S4 on DSEA's initial tour"),
        algorithm(
            "s5-initial",
            BaselineKind::S5,
            "S5 that begins with DSEA's initial tour",
        ),
        algorithm(
            "c5-initial",
            BaselineKind::C5,
            "C5 that begins with DSEA's initial tour",
        ),
    ]
}

fn algorithm(name: &'static str, kind: BaselineKind, about: &'static str) -> Algorithm {
    let initial = name.ends_with("-initial");
    let mut parameters = Vec::new();
    if !(initial && kind == BaselineKind::S4) {
        let about = "Lin-Kernighan's kicks for one tour, over the number of cities";
        parameters.push(Parameter::real("kicks_per_city", 1.0, 0.0..=1e6, about));
    }
    parameters.extend(initial.then(shared::penalty_parameter));
    parameters.extend(shared::packing_parameters());
    Algorithm::new(name, about, parameters, move |instance, settings| {
        Ok(Baseline::new(kind, initial, instance, settings))
    })
}
