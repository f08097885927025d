//! What an island is working on, and what each kind of task has spent.

use serde::{Deserialize, Serialize};

use super::population::{Lineage, Population};
use super::refinements::Refinement;
use super::starts::Start;
use super::{Context, Part};
use crate::engine::Turn;
use crate::thief::Solution;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Task {
    Start(Start),
    Refine(Refinement),
    Repair,
    Crossover,
    Shorten,
}

/// The task in hand.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Work {
    pub(super) task: Task,
    pub(super) lineage: Lineage,
    pub(super) gain: f64,
    /// Whether its result is being recombined with the lineage's variants.
    pub(super) is_merging: bool,
    /// The island's evaluations when it began.
    began_at: u64,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Ledger {
    pub(super) work: Option<Work>,
    spent: Vec<(Task, u64)>,
}

impl Ledger {
    /// Whether no task has ended yet.
    pub(super) fn is_empty(&self) -> bool {
        self.spent.is_empty()
    }

    pub(super) fn spent_on(&self, task: Task) -> u64 {
        self.spent
            .iter()
            .find(|it| it.0 == task)
            .map_or(0, |it| it.1)
    }

    pub(super) fn open(&mut self, task: Task, lineage: Lineage, turn: &Turn<'_, Solution>) {
        self.work = Some(Work {
            task,
            lineage,
            gain: 0.0,
            is_merging: false,
            began_at: turn.evaluations(),
        });
    }

    /// Books the task in hand: here, in the run's result, and against a member that gained nothing by it.
    pub(super) fn close(
        &mut self,
        cx: Context<'_>,
        population: &mut Population,
        turn: &mut Turn<'_, Solution>,
    ) {
        let Some(Work {
            task,
            lineage,
            gain,
            began_at,
            ..
        }) = self.work.take()
        else {
            return;
        };
        let spent = (turn.evaluations() - began_at).max(1);
        match self.spent.iter_mut().find(|it| it.0 == task) {
            Some((_, total)) => *total += spent,
            None => self.spent.push((task, spent)),
        }
        let name = match task {
            Task::Start(kind) => kind.name(),
            Task::Refine(kind) => kind
                .part()
                .map_or_else(|operator| cx.operator_names[operator], Part::name),
            Task::Repair => "repair",
            Task::Crossover => "crossover",
            Task::Shorten => "shortening",
        };
        turn.credit(name, spent, gain);
        let is_fruitless = gain == 0.0 && !matches!(task, Task::Start(_));
        if let Some(member) = population.member(lineage).filter(|_| is_fruitless) {
            member.fruitless += spent as f64;
        }
    }
}
