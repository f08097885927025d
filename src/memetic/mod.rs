//! The default solver: a memetic algorithm whose population all islands share.
//!
//! The islands first make a few starts. Then each *episode* takes a member that is still in the race,
//! anneals part of it (thermal cycling; Möbius, Neklioudov, Díaz-Sánchez, Hoffmann, Fachat and
//! Schreiber, 1997) or recombines it with another, and merges the result with whatever the other
//! islands have made of that member meanwhile. The race narrows with the budget that is left, as in
//! successive halving (Karnin, Koren and Somekh, 2013). The combination is Skerry's own, and
//! `docs/default-solver.md` describes it; each operator names its source.

mod annealing;
mod bandit;
mod budget;
mod controller;
mod data;
mod decomposition;
mod episode;
mod features;
mod packing;
mod parameters;
mod penalised;
mod population;
mod recombination;
mod relaxations;
mod round;
mod route;
mod soft_windows;
mod strategies;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod tours;
pub(crate) mod tuning;

use self::data::SearchData;
use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::controller::{Adopt, Controller};
use self::decomposition::DecompositionParameters;
use self::episode::Episode;
use self::parameters::{ControlParameters, EpisodeParameters};
use self::relaxations::Relaxations;
use super::{Algorithm, Parameter, Settings};
use crate::engine::{Elite, Migrant, Search, Status, Turn};
use crate::memetic::penalised::ItemsByRatio;
use crate::memetic::tuning::{Part, Tuning};
use crate::paper::operators::operator::{OperatorKind, Operators};
use crate::thief::{Instance, Solution};
use crate::tsp::neighbours::Neighbours;

/// The two presets, with `kinds` as the users' operators to choose from.
pub(super) fn algorithms(kinds: &[OperatorKind]) -> [Algorithm; 2] {
    let presets = [
        (
            "anneal",
            "Skerry's own search, opening with hot annealing of tour and packing",
            0,
        ),
        (
            "anneal-tours",
            "Skerry's own search, opening with short tours and annealing of their segments",
            1,
        ),
    ];
    let mut parameters = parameters();
    let names = kinds.iter().map(|kind| (kind.name, "")).collect();
    let about = "Registered operators that compete with the built-in refinements";
    parameters.push(Parameter::list("operators", &[], names, about));
    parameters.extend(OperatorKind::parameters_of(kinds));
    presets.map(|(name, about, preferred)| {
        let kinds = kinds.to_vec();
        Algorithm::new(
            name,
            about,
            parameters.clone(),
            move |instance: &Instance, settings| match (
                settings.list("operators").first(),
                instance.additions().next(),
            ) {
                (Some(operator), Some(addition)) => Err(format!(
                    "the operator `{operator}` cannot model {addition}, which this instance has"
                )),
                _ => Ok(Anneal::new(instance, preferred, &kinds, settings)),
            },
        )
    })
}

fn parameters() -> Vec<Parameter> {
    let first = vec![
        Parameter::real(
            "explore",
            0.85,
            0.05..=1.0,
            "The share of the budget in which several solutions are raced",
        ),
        Parameter::real(
            "heat",
            1.0,
            0.01..=100.0,
            "A factor on the first temperature of each annealing",
        ),
        Parameter::choice(
            "adopt",
            "late",
            &["late", "stalled", "always"],
            "When an island turns to the best solution of all",
        ),
    ];
    [
        first,
        ControlParameters::parameters(),
        EpisodeParameters::parameters(),
        DecompositionParameters::parameters(),
        Tuning::parameters(),
    ]
    .concat()
}

/// An island's settings. A checkpoint holds them in its plan, and not in the search's state.
#[derive(Default)]
struct Tunables {
    heat: f64,
    control: ControlParameters,
    episodes: EpisodeParameters,
    decomposition: DecompositionParameters,
    tuning: Tuning,
    operator_names: Vec<&'static str>,
}

/// What an island reads while it works.
#[derive(Clone, Copy)]
struct Context<'a> {
    /// Its instance is the plain form of the one that is being solved.
    data: SearchData<'a>,
    relaxations: &'a Relaxations,
    /// A factor on every first temperature.
    heat: f64,
    control: &'a ControlParameters,
    episodes: &'a EpisodeParameters,
    decomposition: &'a DecompositionParameters,
    operator_names: &'a [&'static str],
}

impl<'a> Context<'a> {
    /// The data with the instance that is being solved.
    fn original(self) -> SearchData<'a> {
        SearchData {
            instance: self.data.original,
            ..self.data
        }
    }

    /// Whether the instance differs from its plain form in more than an initial load.
    fn is_round(self) -> bool {
        let instance = self.data.original;
        instance.additions().count() > usize::from(instance.initial_load() > 0.0)
    }

    /// Whether the instance is so large that lateness is best removed one stretch at a time.
    fn repairs_stretches(self) -> bool {
        self.data.instance.cities() >= self.episodes.min_stretch_repair_cities.max(3)
            && self.data.tuning.uses(Part::StretchRepair)
    }
}

#[derive(Serialize, Deserialize)]
struct Anneal {
    #[serde(skip)]
    tunables: Tunables,
    controller: Controller,
    episode: Option<Episode>,
    operators: Operators,
    /// The islands that send their episodes' results. Their elites are ignored, having come already.
    peers: BTreeSet<usize>,
}

impl Anneal {
    fn new(
        instance: &Instance,
        preferred: usize,
        kinds: &[OperatorKind],
        settings: &Settings,
    ) -> Self {
        let adopt = match settings.text("adopt") {
            "always" => Adopt::Always,
            "stalled" => Adopt::Stalled,
            _ => Adopt::Late,
        };
        // An operator may count on three cities, as it does in DSEA.
        let is_chosen = |kind: &&OperatorKind| {
            instance.cities() >= 3 && settings.list("operators").contains(&kind.name.into())
        };
        let chosen = kinds.iter().filter(is_chosen);
        Self {
            tunables: Tunables {
                heat: settings.real("heat"),
                control: ControlParameters::read(settings),
                episodes: EpisodeParameters::read(settings),
                decomposition: DecompositionParameters::read(settings),
                tuning: Tuning::read(settings),
                operator_names: chosen.clone().map(|kind| kind.name).collect(),
            },
            controller: Controller::new(preferred, settings.real("explore"), adopt),
            episode: None,
            operators: Operators::new(
                chosen
                    .map(|kind| (kind.build)(instance, settings))
                    .collect(),
            ),
            peers: BTreeSet::new(),
        }
    }
}

impl Search<Instance> for Anneal {
    fn advance(&mut self, instance: &Instance, turn: &mut Turn<'_, Solution>) -> Status {
        let relaxations = turn.shared(0, Relaxations::default);
        let plain = relaxations.plain(instance);
        let cx = Context {
            data: SearchData {
                instance: plain,
                original: instance,
                rent: instance.rent(),
                neighbours: &Neighbours::shared(plain, turn),
                by_ratio: &turn.shared(0, || ItemsByRatio::new(plain)),
                tuning: &self.tunables.tuning,
            },
            relaxations: &relaxations,
            heat: self.tunables.heat,
            control: &self.tunables.control,
            episodes: &self.tunables.episodes,
            decomposition: &self.tunables.decomposition,
            operator_names: &self.tunables.operator_names,
        };
        while self.episode.is_some() || turn.spend() {
            let episode = self
                .episode
                .get_or_insert_with(|| self.controller.next(cx, turn));
            let Some(found) = episode.advance(cx, &mut self.operators, turn) else {
                break;
            };
            self.episode = self.controller.conclude(cx, found, turn);
            // With home alone there is only the knapsack, and one episode has packed it.
            if instance.cities() == 1 && !cx.is_round() {
                return Status::Finished;
            }
        }
        Status::Running
    }

    fn receive(&mut self, _: &Instance, migrant: &Migrant<Solution>) -> bool {
        if migrant.tag.is_some() {
            self.peers.insert(migrant.sender);
        } else if self.peers.contains(&migrant.sender) {
            return true;
        }
        let variants = match self.controller.decomposes {
            true => self.tunables.decomposition.variants,
            false => self.tunables.control.variants,
        };
        (self.controller.population).receive(migrant, variants, &self.tunables.control);
        true
    }

    /// Migrants go to [`Self::receive`], so only a solution to begin from comes here.
    fn adopt(&mut self, _: &Instance, _: &Elite<Solution>) -> bool {
        self.controller.has_start = true;
        true
    }

    /// Each solution founds a lineage, numbered down from that of the best one.
    fn start_also_from(&mut self, _: &Instance, others: &[Arc<Elite<Solution>>]) {
        let (population, control) = (&mut self.controller.population, &self.tunables.control);
        for (lineage, start) in (0..population::FOREIGN).rev().zip(others) {
            population.insert(lineage, 0, Arc::clone(start), control);
        }
    }

    fn restore(&mut self, saved: Self) {
        let fresh = std::mem::replace(self, saved);
        self.tunables = fresh.tunables;
        self.operators.revive(fresh.operators);
    }
}
