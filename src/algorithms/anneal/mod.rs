//! The default solver: a memetic algorithm whose population all islands share.
//!
//! The islands first make a few starts. Then each *episode* takes a member that is still in the race,
//! anneals part of it (thermal cycling; Möbius, Neklioudov, Díaz-Sánchez, Hoffmann, Fachat and
//! Schreiber, 1997) or recombines it with another, and merges the result with whatever the other
//! islands have made of that member meanwhile. The race narrows with the budget that is left, as in
//! successive halving (Karnin, Koren and Somekh, 2013). The combination is Skerry's own, and
//! `docs/default-solver.md` describes it; each operator names its source.

mod bandit;
mod budget;
mod controller;
mod episode;
mod features;
mod parameters;
mod population;
mod strategies;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use self::controller::{Adopt, Controller};
use self::episode::Episode;
use super::{Algorithm, Parameter, Settings};
use crate::engine::{Elite, Migrant, Search, Status, Turn};
use crate::operators::SearchData;
use crate::operators::paper::operator::OperatorKind;
use crate::thief::penalised::ItemsByRatio;
use crate::thief::{Instance, Solution};
use crate::tsp::neighbours::Neighbours;

pub(super) fn algorithms(_operators: &[OperatorKind]) -> [Algorithm; 2] {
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
    presets.map(|(name, about, preferred)| {
        Algorithm::new(name, about, parameters(), move |_, settings| {
            Ok(Anneal::new(preferred, settings))
        })
        .retiring(&[])
    })
}

fn parameters() -> Vec<Parameter> {
    vec![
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
    ]
}

#[derive(Serialize, Deserialize)]
struct Anneal {
    controller: Controller,
    heat: f64,
    episode: Option<Episode>,
    /// The islands that send their episodes' results, so that their elites are no news.
    peers: BTreeSet<usize>,
}

impl Anneal {
    fn new(preferred: usize, settings: &Settings) -> Self {
        let adopt = match settings.text("adopt") {
            "always" => Adopt::Always,
            "stalled" => Adopt::Stalled,
            _ => Adopt::Late,
        };
        Self {
            controller: Controller::new(preferred, settings.real("explore"), adopt),
            heat: settings.real("heat"),
            episode: None,
            peers: BTreeSet::new(),
        }
    }
}

impl Search<Instance> for Anneal {
    fn advance(&mut self, instance: &Instance, turn: &mut Turn<'_, Solution>) -> Status {
        let data = SearchData {
            instance,
            neighbours: &Neighbours::shared(instance, turn),
            by_ratio: &turn.shared(0, || ItemsByRatio::new(instance)),
        };
        while self.episode.is_some() || turn.spend() {
            let episode = self
                .episode
                .get_or_insert_with(|| self.controller.next(data, turn));
            let Some(found) = episode.advance(data, self.heat, turn) else {
                break;
            };
            self.episode = self.controller.conclude(data, found, turn);
            // With home alone there is only the knapsack, and one episode has packed it.
            if instance.cities() == 1 {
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
        self.controller.population.receive(migrant);
        true
    }

    /// Migrants go to [`Self::receive`], so only a solution to begin from comes here.
    fn adopt(&mut self, _: &Instance, _: &Elite<Solution>) -> bool {
        self.controller.has_start = true;
        true
    }
}
