//! Chooses an island's next episode, and merges its result into the population.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Context;
use super::bandit::Bandit;
use super::budget::{EpisodeBudget, IslandBudget};
use super::decomposition;
use super::episode::{Episode, Step};
use super::features::Features;
use super::population::{FOREIGN, Member, Population};
use super::relaxations::completed;
use super::strategies::{self, Construction, Refinement};
use crate::engine::{Elite, Score, Turn};
use crate::memetic::packing::priced_pack::{self, PackedTour};
use crate::memetic::tuning::Part;
use crate::thief::Solution;

/// When an island turns to the best member.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Adopt {
    /// As the race narrows.
    Late,
    /// Also when the others have stalled, in place of a new start.
    Stalled,
    Always,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Task {
    Start(Construction),
    Refine(Refinement),
    /// The island's part of a decomposed instance.
    Decomposition,
    Repair,
    /// With other lineages.
    Crossover,
    Repack,
    Shorten,
}

impl Task {
    /// The name under which results report what the task spent and gained.
    fn name(self, cx: Context<'_>) -> &'static str {
        match self {
            Self::Start(Construction::Hot) => "hot start",
            Self::Start(Construction::Guided) => "guided start",
            Self::Start(Construction::Multilevel) => "multilevel start",
            Self::Start(Construction::ByWindow | Construction::Nearest) => "window start",
            Self::Start(Construction::Round) => "round start",
            Self::Shorten => "shortening",
            Self::Refine(refinement) => match refinement.part() {
                Ok(part) => part.name(),
                Err(operator) => cx.operator_names[operator],
            },
            Self::Decomposition => Part::Decomposition.name(),
            Self::Repair => "repair",
            Self::Crossover => "crossover",
            Self::Repack => "repack",
        }
    }
}

/// The task in hand.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct CurrentTask {
    task: Task,
    lineage: u8,
    /// The island's evaluations when it began.
    began_at: u64,
    gain: f64,
    /// Whether its result is being recombined with the lineage's other descendants.
    is_merging: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Controller {
    /// Which of the instance's constructions comes first.
    preferred: usize,
    explore: f64,
    adopt: Adopt,
    pub(super) population: Population,
    /// Whether the island began from a solution, which then needs no planned starts beside it.
    pub(super) has_start: bool,
    current: Option<CurrentTask>,
    starts: usize,
    /// The best score from each construction.
    records: Vec<(Construction, Score)>,
    bandit: Bandit,
    has_repacked: bool,
    /// Whether the islands divide the best tour among them, as far as this one can tell.
    pub(super) decomposes: bool,
}

impl Controller {
    pub(super) fn new(preferred: usize, explore: f64, adopt: Adopt) -> Self {
        Self {
            preferred,
            explore,
            adopt,
            population: Population::default(),
            has_start: false,
            current: None,
            starts: 0,
            records: Vec::new(),
            bandit: Bandit::default(),
            has_repacked: false,
            decomposes: false,
        }
    }

    pub(super) fn next(&mut self, cx: Context<'_>, turn: &mut Turn<'_, Solution>) -> Episode {
        let budget = IslandBudget::new(cx.data.instance, cx.control, self.explore, turn);
        if self.starts == 0 {
            if self.has_start {
                self.population.insert(
                    FOREIGN,
                    turn.island(),
                    Arc::new(turn.elite().clone()),
                    cx.control,
                );
            }
            return self.start(cx, budget.pilot(), turn);
        }
        let best = &self.population.members()[0];
        if budget.progress > cx.control.shortening
            && cx.data.rent == 0.0
            && best.elite.score.is_feasible()
            && cx.data.tuning.uses(Part::Shortening)
        {
            turn.adopt(&best.migrant());
            let Elite {
                solution, score, ..
            } = turn.elite().clone();
            self.assign(Task::Shorten, best.lineage, turn);
            let start = PackedTour {
                solution,
                score,
                multiplier: 0.0,
            };
            return strategies::shorten(cx, start, budget.refinement(), turn.random());
        }
        let features = self.features(cx, turn);
        let lineage = best.lineage;
        // Under a time limit the budget is an estimate, whose swings must not end a decomposition.
        let is_small = budget.evaluations < cx.decomposition.max_length * budget.size();
        let decomposes = features.suits_surrogate
            && features.suits_plain_form
            && decomposition::is_possible(cx, turn)
            && (is_small || self.decomposes);
        let is_first = !std::mem::replace(&mut self.decomposes, decomposes);
        if decomposes {
            return self.decompose(cx, lineage, &budget, is_first, turn);
        }
        let (planned, start) = budget.starts(features);
        let racing = if self.adopt == Adopt::Always || !cx.data.tuning.uses(Part::Halving) {
            1
        } else {
            budget.racing()
        };
        let members = self.population.members();
        let is_active = |member: &&Member| member.fruitless < budget.patience(start);
        let active = Vec::from_iter(members.iter().filter(is_active).take(racing));
        let is_given = self.has_start && active.first().is_some_and(|best| best.lineage == FOREIGN);
        let is_due = budget.is_starting(start) || features.suits_soft_windows && self.starts == 1;
        let is_planned = self.starts <= planned && is_due && !is_given;
        let has_room = planned > 0 && budget.has_room_for(start);
        let lacks_members = active.len() < racing.min(cx.control.min_racing) && !is_given;
        if is_planned || has_room && lacks_members && self.adopt == Adopt::Late {
            return self.start(cx, start, turn);
        }
        let lineage = match active.len() {
            count if count > 0 && (budget.progress < self.explore || has_room) => {
                active[turn.random().below(count)].lineage
            }
            _ => members[0].lineage,
        };
        self.improve(cx, lineage, &budget, turn)
    }

    /// Refines the island's part of `lineage`, or near the end merges the parts.
    fn decompose(
        &mut self,
        cx: Context<'_>,
        lineage: u8,
        budget: &IslandBudget<'_>,
        is_first: bool,
        turn: &mut Turn<'_, Solution>,
    ) -> Episode {
        if let Some(part) = decomposition::budget(cx, budget.evaluations, budget.progress) {
            let start = self.adopt_member(cx, lineage, turn);
            self.assign(Task::Decomposition, lineage, turn);
            return decomposition::episode(cx, start, part, is_first, turn);
        }
        let donors = self.population.take_variants(lineage);
        if donors.is_empty() || budget.progress > cx.control.last_repack && !self.has_repacked {
            return self.improve(cx, lineage, budget, turn);
        }
        let start = self.adopt_member(cx, lineage, turn);
        self.assign(Task::Crossover, lineage, turn);
        strategies::recombine_by_surrogate(start, donors)
    }

    /// The features around the best member, as this island's starts are to see them.
    fn features(&self, cx: Context<'_>, turn: &Turn<'_, Solution>) -> Features {
        let best = self
            .population
            .members()
            .first()
            .filter(|_| self.starts > 0);
        let mut features = Features::of(cx, best.map(|member| &member.elite.solution), turn);
        // If every one of many islands spent most of its budget on one start, none would be left to refine.
        if self.starts > 0 && turn.island() >= cx.control.long_start_islands && turn.migrates() {
            let budget = IslandBudget::new(cx.data.instance, cx.control, self.explore, turn);
            features.suits_soft_windows &= budget.affords_soft_start();
        }
        features
    }

    fn assign(&mut self, task: Task, lineage: u8, turn: &Turn<'_, Solution>) {
        let began_at = turn.evaluations();
        self.current = Some(CurrentTask {
            task,
            lineage,
            began_at,
            gain: 0.0,
            is_merging: false,
        });
    }

    /// Each construction once, the preferred one first; then mostly the one that has done best.
    fn start(
        &mut self,
        cx: Context<'_>,
        budget: EpisodeBudget,
        turn: &mut Turn<'_, Solution>,
    ) -> Episode {
        let length = budget.evaluations / cx.data.instance.cities() as f64;
        let features = self.features(cx, turn);
        let constructions = features.constructions(cx, length);
        let after_pilot = self.starts.saturating_sub(1);
        // Where the nearest city misleads it does so badly, which the islands' pilots already show.
        let members = self.population.members();
        let is_behind = |pilot: Score| {
            members
                .iter()
                .filter(|other| other.elite.score.beats(pilot))
                .count()
                * 2
                >= members.len()
        };
        let construction = match self.records.iter().min_by(|a, b| a.1.best_first(b.1)) {
            _ if self.starts == 1 && features.suits_soft_windows => Construction::Multilevel,
            Some(&(Construction::Nearest, pilot)) if self.starts == 1 && is_behind(pilot) => {
                Construction::ByWindow
            }
            _ if after_pilot < constructions.len() => {
                constructions[(self.preferred + after_pilot) % constructions.len()]
            }
            Some(best)
                if constructions.contains(&best.0)
                    && turn.random().chance(cx.control.greediness) =>
            {
                best.0
            }
            _ => constructions[turn.random().below(constructions.len())],
        };
        let lineage = (turn.island() + self.starts * turn.islands()) % usize::from(FOREIGN);
        self.assign(Task::Start(construction), lineage as u8, turn);
        self.starts += 1;
        construction.episode(cx, features, budget, self.starts - 1, turn)
    }

    fn improve(
        &mut self,
        cx: Context<'_>,
        lineage: u8,
        budget: &IslandBudget<'_>,
        turn: &mut Turn<'_, Solution>,
    ) -> Episode {
        let start = self.adopt_member(cx, lineage, turn);
        let features = Features::of(cx, Some(&start.solution), turn);
        let members = self.population.members().iter();
        let (own, others): (Vec<_>, Vec<_>) = members.partition(|member| member.lineage == lineage);
        let (own, random) = (own[0], turn.random());
        let uses = |part| cx.data.tuning.uses(part);
        let is_plain = features.suits_plain_form;
        let recombines = is_plain && !others.is_empty() && uses(Part::Crossover);
        let (task, episode) = if is_plain
            && budget.progress > cx.control.last_repack
            && !self.has_repacked
        {
            self.has_repacked = true;
            let states = budget.evaluations / cx.control.evaluations_per_state;
            (
                Task::Repack,
                Episode::from_solution(start, vec![Step::Repack(states)]),
            )
        } else if is_plain
            && !start.score.is_feasible()
            && uses(Part::Repair)
            && random.chance(cx.control.repair_probability)
        {
            let episode =
                if features.suits_soft_windows && random.chance(cx.episodes.soft_repair_share) {
                    Refinement::SoftWindows.episode(cx, start, budget.refinement(), random)
                } else {
                    strategies::repair(cx, start, budget.refinement(), random)
                };
            (Task::Repair, episode)
        } else if recombines
            && uses(Part::AnnealedCrossover)
            && random.chance(budget.annealed_crossover_share())
        {
            (
                Task::Crossover,
                strategies::anneal_crossover(cx, start, own, &others, random),
            )
        } else if recombines && random.chance(cx.control.crossover_share) {
            let donor = Arc::clone(&others[random.below(others.len())].elite);
            (
                Task::Crossover,
                strategies::recombine(cx, start, vec![donor], 0.0),
            )
        } else {
            let head_start = 2.0 * budget.refinement().evaluations;
            let refinements = features.refinements(cx, budget.is_short());
            let min_weight = if uses(Part::Bandit) {
                cx.control.min_refinement_weight
            } else {
                1.0
            };
            let Some(refinement) = self.bandit.choose(&refinements, head_start, min_weight) else {
                // Every refinement is switched off.
                return self.start(cx, budget.starts(features).1, turn);
            };
            (
                Task::Refine(refinement),
                refinement.episode(cx, start, budget.refinement(), random),
            )
        };
        self.assign(task, lineage, turn);
        episode.relaxed_if(features.suits_surrogate)
    }

    /// The member of `lineage`, which the population has, with its multiplier.
    fn adopt_member(
        &mut self,
        cx: Context<'_>,
        lineage: u8,
        turn: &mut Turn<'_, Solution>,
    ) -> PackedTour {
        let member = self
            .population
            .member(lineage)
            .expect("the lineage was just looked up");
        turn.adopt(&member.migrant());
        let (solution, score) = (member.elite.solution.clone(), member.elite.score);
        let find = || {
            let tour = completed(cx.data, solution.clone()).tour;
            priced_pack::pack(cx.data, tour, turn).multiplier
        };
        let multiplier = *member.multiplier.get_or_insert_with(find);
        PackedTour {
            solution,
            score,
            multiplier,
        }
    }

    /// Takes the result of an episode. Returns the episode that merges it with the lineage's other
    /// descendants, if it is due one.
    pub(super) fn conclude(
        &mut self,
        cx: Context<'_>,
        found: PackedTour,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<Episode> {
        let mut current = self.current.take()?;
        let CurrentTask {
            task,
            lineage,
            is_merging,
            ..
        } = current;
        if let Task::Shorten = task {
            let time = |solution| cx.data.original.trip(solution).time;
            if time(&found.solution) < time(&turn.elite().solution) {
                turn.prefer(found.score, found.solution);
            }
            turn.credit(task.name(cx), turn.evaluations() - current.began_at, 0.0);
            return None;
        }
        if let Task::Start(construction) = task {
            match self
                .records
                .iter_mut()
                .find(|record| record.0 == construction)
            {
                Some(record) if found.score.beats(record.1) => record.1 = found.score,
                Some(_) => {}
                None => self.records.push((construction, found.score)),
            }
        }
        let (gain, loser) = self.publish(
            cx,
            lineage,
            found,
            is_merging || matches!(task, Task::Crossover),
            turn,
        );
        current.gain += gain;
        let mut donors = if is_merging {
            Vec::new()
        } else {
            self.population.take_variants(lineage)
        };
        donors.extend(loser.filter(|_| !is_merging));
        let merges = !donors.is_empty()
            && cx.data.tuning.uses(Part::Crossover)
            && cx.data.tuning.uses(Part::Merging)
            && self.features(cx, turn).suits_plain_form;
        if merges && self.population.member(lineage).is_some() {
            self.current = Some(CurrentTask {
                is_merging: true,
                ..current
            });
            let start = self.adopt_member(cx, lineage, turn);
            let features = Features::of(cx, Some(&start.solution), turn);
            if self.decomposes && features.suits_surrogate && !self.has_repacked {
                return Some(strategies::recombine_by_surrogate(start, donors));
            }
            let merge = strategies::recombine(cx, start, donors, 0.0);
            return Some(merge.relaxed_if(features.suits_surrogate));
        }
        let spent = (turn.evaluations() - current.began_at) as f64;
        turn.credit(task.name(cx), spent as u64, current.gain);
        if let Task::Refine(refinement) = task {
            self.bandit.record(
                refinement,
                current.gain,
                spent,
                cx.control.credit_memory * turn.evaluations() as f64,
            );
        }
        if let Some(member) = self
            .population
            .member(lineage)
            .filter(|_| current.gain == 0.0 && !matches!(task, Task::Start(_)))
        {
            member.fruitless += spent;
        }
        None
    }

    /// Makes `found` the member of `lineage` and sends it to the other islands, unless the member is
    /// better. Returns the gain, and the worse of the two if they differ.
    fn publish(
        &mut self,
        cx: Context<'_>,
        lineage: u8,
        found: PackedTour,
        is_child: bool,
        turn: &mut Turn<'_, Solution>,
    ) -> (f64, Option<Arc<Elite<Solution>>>) {
        let PackedTour {
            solution,
            score,
            multiplier,
        } = found;
        let before = match self.population.member(lineage) {
            Some(member) if member.elite.solution == solution => return (0.0, None),
            Some(member) if member.elite.score.beats(score) => {
                return (0.0, Some(turn.found(score, solution)));
            }
            Some(member) => {
                turn.adopt(&member.migrant());
                member.elite.score
            }
            None => score,
        };
        if is_child {
            turn.offer_recombined(score, || solution.clone());
        } else {
            turn.offer(score, || solution.clone());
        }
        turn.send(lineage.into(), score, solution.clone());
        let replaced = self.population.insert(
            lineage,
            turn.island(),
            turn.found(score, solution),
            cx.control,
        );
        if let Some(member) = self.population.member(lineage) {
            member.multiplier = Some(multiplier);
        }
        // Less lateness counts as a gain, however small, so that the member does not stall.
        let gain = (score.objective - before.objective).max(f64::MIN_POSITIVE);
        (
            if score.beats(before) { gain } else { 0.0 },
            replaced.map(|variant| variant.elite),
        )
    }
}
