//! The default solver as an island of the engine.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::budget::islands_fed;
use super::controller::Controller;
use super::episode::Episode;
use super::forms::{Form, Forms};
use super::parameters::Keys;
use super::penalised::ItemsByRatio;
use super::population::{FOREIGN, Population};
use super::starts::Starts;
use super::{Context, SearchData};
use crate::algorithm::Algorithm;
use crate::engine::{Elite, Migrant, Search, Status, Turn};
use crate::paper::operators::operator::{OperatorKind, Operators};
use crate::parameters::{Parameter, Settings};
use crate::thief::{Instance, Solution};
use crate::tsp::neighbours::Neighbours;

/// The two algorithms, with `kinds` as the users' operators to choose from.
pub(crate) fn algorithms(kinds: &[OperatorKind]) -> [Algorithm; 2] {
    let presets = [
        (
            0,
            "anneal",
            "Skerry's own search, opening with hot annealing of tour and packing",
        ),
        (
            1,
            "anneal-tours",
            "Skerry's own search, opening with short tours and annealing of their segments",
        ),
    ];
    let mut parameters = Keys::parameters();
    let names = kinds.iter().map(|kind| (kind.name, "")).collect();
    let about = "Registered operators that compete with the built-in refinements";
    parameters.push(Parameter::list("operators", &[], names, about));
    parameters.extend(OperatorKind::parameters_of(kinds));

    presets.map(|(preferred, name, about)| {
        let kinds = kinds.to_vec();
        let build = move |instance: &Instance, settings: &Settings| match (
            settings.list("operators").first(),
            instance.additions().next(),
        ) {
            (Some(operator), Some(addition)) => Err(format!(
                "the operator `{operator}` cannot model {addition}, which this instance has"
            )),
            _ => Ok(Island::new(instance, preferred, &kinds, settings)),
        };
        Algorithm::new(name, about, parameters.clone(), build).feeding(islands_fed)
    })
}

#[derive(Serialize, Deserialize)]
pub(super) struct Island {
    #[serde(skip)]
    keys: Keys,
    #[serde(skip)]
    operator_names: Vec<&'static str>,
    pub(super) controller: Controller,
    episode: Option<Episode>,
    operators: Operators,
    /// The islands that send their episodes' results. Their elites are ignored, being those results or stages on
    /// the way to them.
    peers: BTreeSet<usize>,
    /// The return deadline's multiplier, which one annealing hands on to the next.
    deadline_price: Cell<Option<f64>>,
}

impl Island {
    pub(super) fn new(
        instance: &Instance,
        preferred: usize,
        kinds: &[OperatorKind],
        settings: &Settings,
    ) -> Self {
        // An operator may count on three cities, as it does in DSEA.
        let is_chosen = |kind: &&OperatorKind| {
            instance.cities() >= 3 && settings.list("operators").contains(&kind.name.into())
        };
        let (chosen, keys) = (kinds.iter().filter(is_chosen), Keys::read(settings));
        Self {
            controller: Controller::new(
                Population::new(keys.population as usize),
                Starts::preferring(preferred),
            ),
            keys,
            operator_names: chosen.clone().map(|kind| kind.name).collect(),
            episode: None,
            operators: Operators::new(
                chosen
                    .map(|kind| (kind.build)(instance, settings))
                    .collect(),
            ),
            peers: BTreeSet::new(),
            deadline_price: Cell::default(),
        }
    }
}

impl Search<Instance> for Island {
    fn advance(&mut self, instance: &Instance, turn: &mut Turn<'_, Solution>) -> Status {
        let (forms, neighbours) = (
            turn.shared(0, Forms::default),
            Neighbours::shared(instance, turn),
        );
        let whole = forms.instance(instance, Form::default(), None);
        let cx = Context {
            data: SearchData {
                instance: whole,
                original: instance,
                rent: instance.rent(),
                neighbours: &neighbours,
                by_ratio: &turn.shared(0, || ItemsByRatio::new(whole)),
                without: &self.keys.without,
                deadline_price: &self.deadline_price,
            },
            forms: &forms,
            keys: &self.keys,
            operator_names: &self.operator_names,
        };
        while self.episode.is_some() || turn.spend() {
            let episode = (self.episode).get_or_insert_with(|| self.controller.next(cx, turn));
            let Some(found) = episode.advance(cx, &mut self.operators, turn) else {
                break;
            };
            self.episode = self.controller.conclude(cx, found, turn);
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
        if migrant.note.is_some() {
            self.episode.iter_mut().for_each(|it| it.receive(migrant));
            return true;
        }
        let (population, lineage) = (
            &mut self.controller.population,
            migrant.tag.unwrap_or(FOREIGN),
        );
        let loser = population.insert(lineage, migrant.sender, Arc::clone(&migrant.elite));
        population.keep_as_variant(loser);
        true
    }

    /// Migrants go to [`Self::receive`], so only a solution to begin from comes here.
    fn adopt(&mut self, _: &Instance, _: &Elite<Solution>) -> bool {
        self.controller.has_start = true;
        true
    }

    /// Each solution founds a lineage.
    fn start_also_from(&mut self, _: &Instance, others: &[Arc<Elite<Solution>>]) {
        for (lineage, start) in (0..FOREIGN).rev().zip(others) {
            self.controller
                .population
                .insert(lineage, 0, Arc::clone(start));
        }
    }

    fn restore(&mut self, saved: Self) {
        let fresh = std::mem::replace(self, saved);
        (self.keys, self.operator_names) = (fresh.keys, fresh.operator_names);
        self.operators.revive(fresh.operators);
    }
}
