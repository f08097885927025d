//! The default solver's method: which episode an island runs next, and what becomes of its result.
//!
//! ```text
//! make the pilots, which are short starts of the cheap kinds
//! repeat
//!     x ← the best member that has not stalled, or towards the end the best of all
//!     if a start is planned, or all have stalled:  y ← a start
//!     else  y ← a repair, a crossover or a refinement of x
//!     publish y
//!     publish the crossover of its lineage's member with that lineage's variants
//! ```

use serde::{Deserialize, Serialize};

use super::budget::{Budget, LAST_PASS};
use super::episode::Episode;
use super::features::Features;
use super::ledger::{Ledger, Task};
use super::packing::priced_pack::PackedTour;
use super::parameters::Adopt;
use super::population::{FOREIGN, Lineage, Member, Population};
use super::refinements::{self, Refinement};
use super::starts::{NewStart, Starts};
use super::{Context, Part};
use crate::engine::Turn;
use crate::thief::Solution;

/// The probability that an episode on a late solution is a repair, unless the run is too short for anything else.
const REPAIR_SHARE: f64 = 0.5;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Controller {
    pub(super) population: Population,
    starts: Starts,
    ledger: Ledger,
    /// Whether the island began from a solution, which then needs no planned starts beside it.
    pub(super) has_start: bool,
}

impl Controller {
    pub(super) fn new(population: Population, starts: Starts) -> Self {
        Self {
            population,
            starts,
            ..Self::default()
        }
    }

    pub(super) fn next(&mut self, cx: Context<'_>, turn: &mut Turn<'_, Solution>) -> Episode {
        let budget = Budget::new(cx, turn);
        if self.ledger.is_empty() {
            // An empty note tells the other islands to wait for this one's results.
            turn.post(FOREIGN, &());
            if self.has_start {
                self.enter_elite(turn);
            }
        }
        // Without a share for starts, an island only refines the solution that it was given.
        let wants_pilots = !self.has_start || cx.keys.start_share > 0.0;
        if wants_pilots && let Some(pilot) = self.starts.next_pilot(cx, budget.pilot(), turn) {
            return self.open(pilot, turn);
        }
        // Until the first start after the pilots, an elite that no member matches joins the population. Mostly that
        // is the cities in the order of the file, which may be today's round.
        let leading = self.population.members()[0].elite.score;
        if self.starts.made() == 0 && turn.elite().score.beats(leading) {
            self.enter_elite(turn);
        }
        let best = self.population.members()[0].clone();
        let features = Features::of(cx.data, Some(&best.elite.solution), turn);
        let plan = budget.starts(features);

        let patience = budget.patience(plan.allowance);
        let has_hope = |it: &&Member| it.fruitless < patience || cx.keys.adopt == Adopt::Always;
        let members = self.population.members();
        let hopeful = members.iter().find(has_hope).map(|it| it.lineage);

        let is_given = self.has_start && hopeful == Some(FOREIGN);
        let is_planned = self.starts.made() < plan.count
            && (plan.is_overlong || budget.is_starting(plan.allowance));
        let has_room = plan.count > 0 && budget.has_room_for(plan.allowance);
        let restarts = has_room && hopeful.is_none() && cx.keys.adopt == Adopt::Late;
        if is_given || !(is_planned || restarts) {
            let explores = budget.progress < cx.keys.explore || has_room;
            let lineage = hopeful.filter(|_| explores).unwrap_or(best.lineage);
            if let Some(episode) = self.improve(cx, lineage, &budget, turn) {
                return episode;
            }
        }
        let start = self.starts.next(cx, &best, features, plan, turn);
        self.open(start, turn)
    }

    /// Enters the island's elite in the population, as a solution from outside.
    fn enter_elite(&mut self, turn: &Turn<'_, Solution>) {
        (self.population).insert(FOREIGN, turn.island(), turn.elite().clone().into());
    }

    fn open(&mut self, (kind, lineage, episode): NewStart, turn: &Turn<'_, Solution>) -> Episode {
        self.ledger.open(Task::Start(kind), lineage, turn);
        episode
    }

    /// An episode on the member of `lineage`. None if everything that could improve it is switched off.
    fn improve(
        &mut self,
        cx: Context<'_>,
        lineage: Lineage,
        budget: &Budget<'_>,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<Episode> {
        let mut start = self.population.adopt(cx, lineage, turn)?;
        let features = Features::of(cx.data, Some(&start.solution), turn);
        let (is_late, is_short) = (!start.score.is_feasible(), budget.is_short());
        let allowance = budget.refinement();
        let others = Vec::from_iter(
            self.population
                .members()
                .iter()
                .filter(|it| it.lineage != lineage),
        );
        let (uses, tour, random) = (
            |part| cx.data.uses(part),
            &start.solution.tour,
            turn.random(),
        );

        let (task, steps) = if budget.progress > LAST_PASS
            && cx.data.rent == 0.0
            && !is_late
            && uses(Part::Shortening)
        {
            let steps = refinements::shortening(allowance, random);
            start.solution.clone_from(&turn.elite().solution);
            (Task::Shorten, steps)
        } else if budget.progress > LAST_PASS && is_late && !is_short && uses(Part::Repair) {
            (Task::Repair, refinements::polish(allowance))
        } else if is_late && uses(Part::Repair) && (is_short || random.chance(REPAIR_SHARE)) {
            (
                Task::Repair,
                refinements::repair(cx, features, is_short, tour, allowance, random),
            )
        } else if !others.is_empty()
            && uses(Part::Crossover)
            && random.chance(cx.keys.crossover_share)
        {
            let donor = others[random.below(others.len())].elite.clone();
            (
                Task::Crossover,
                refinements::crossover(cx, &start, vec![donor]),
            )
        } else {
            // The refinements get equal shares of the evaluations.
            let kinds = Refinement::suitable(cx, features, is_short).into_iter();
            let kind = kinds.min_by_key(|&kind| self.ledger.spent_on(Task::Refine(kind)))?;
            (Task::Refine(kind), kind.steps(cx, tour, allowance, random))
        };
        self.ledger.open(task, lineage, turn);
        Some(Episode::new(start, steps, features))
    }

    /// Publishes the result of an episode. Returns the episode that merges it with the lineage's variants,
    /// if it is due one.
    pub(super) fn conclude(
        &mut self,
        cx: Context<'_>,
        found: PackedTour,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<Episode> {
        let work = self.ledger.work.as_mut()?;

        if work.task == Task::Shorten {
            let time = |solution| cx.data.original.trip(solution).time;
            if time(&found.solution) < time(&turn.elite().solution) {
                turn.prefer(found.score, found.solution);
            }
        } else {
            let is_child = work.is_merging || work.task == Task::Crossover;
            work.gain += self.population.publish(work.lineage, found, is_child, turn);
            if !std::mem::replace(&mut work.is_merging, true)
                && cx.data.uses(Part::Crossover)
                && cx.data.uses(Part::Merging)
                && let donors = self.population.take_variants(work.lineage)
                && !donors.is_empty()
                && let Some(start) = self.population.adopt(cx, work.lineage, turn)
            {
                let features = Features::of(cx.data, Some(&start.solution), turn);
                let steps = refinements::crossover(cx, &start, donors);
                return Some(Episode::new(start, steps, features));
            }
        }
        self.ledger.close(cx, &mut self.population, turn);
        None
    }
}
