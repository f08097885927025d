//! What the default solver's searches read.

use std::cell::Cell;
use std::sync::Arc;

use super::forms::{Form, Forms};
use super::parameters::{Keys, Part};
use super::penalised::ItemsByRatio;
use crate::engine::{Problem, Score, Turn};
use crate::thief::{Instance, Solution};
use crate::tsp::neighbours::Neighbours;

/// A form of the instance, with the tables that all islands share.
#[derive(Clone, Copy)]
pub(crate) struct SearchData<'a> {
    /// The instance to work on, which may be a simpler form of `original`.
    pub(crate) instance: &'a Instance,
    /// The instance that is being solved.
    pub(crate) original: &'a Instance,
    /// The price of time that the surrogate packs for. It is the rent unless a search has a better one.
    pub(crate) rent: f64,
    pub(crate) neighbours: &'a Neighbours,
    pub(crate) by_ratio: &'a ItemsByRatio,
    /// The parts of the solver that are switched off.
    pub(crate) without: &'a [Part],
    /// The return deadline's multiplier, as the island's last annealing has found it.
    pub(crate) deadline_price: &'a Cell<Option<f64>>,
}

impl<'a> SearchData<'a> {
    /// Whether `part` is switched on.
    pub(crate) fn uses(self, part: Part) -> bool {
        !self.without.contains(&part)
    }

    /// What a unit of time costs in rent, and in room before the return deadline.
    pub(crate) fn time_price(self) -> f64 {
        self.rent + self.deadline_price.get().unwrap_or(0.0)
    }

    /// The data with other neighbour lists, if there are any.
    pub(crate) fn with(self, neighbours: &'a Option<Arc<Neighbours>>) -> Self {
        Self {
            neighbours: neighbours.as_deref().unwrap_or(self.neighbours),
            ..self
        }
    }

    /// Offers the island a solution that has `score` on [`Self::instance`].
    pub(crate) fn offer(self, turn: &mut Turn<'_, Solution>, score: Score, solution: &Solution) {
        if std::ptr::eq(self.instance, self.original) && self.original.is_plain() {
            turn.offer(score, || solution.clone());
        } else if score.beats(turn.elite().score) {
            let solution = self.original.with_its_end(solution.clone());
            if self.original.check(&solution).is_ok() {
                turn.offer(self.original.score(&solution), || solution);
            }
        }
    }
}

/// What an island reads while it works.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    /// Its instance has the whole model.
    pub(super) data: SearchData<'a>,
    pub(super) forms: &'a Forms,
    pub(super) keys: &'a Keys,
    pub(super) operator_names: &'a [&'static str],
}

impl<'a> Context<'a> {
    pub(super) fn form(self, form: Form) -> SearchData<'a> {
        self.forms.get(self.data, form)
    }
}
