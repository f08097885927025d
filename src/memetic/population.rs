//! An island's copy of the population that all islands work on together.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Context;
use super::packing::priced_pack::{self, PackedTour};
use crate::engine::{Elite, Migrant, Turn};
use crate::thief::Solution;

/// The population is cut down until its members together hold about this many cities.
const MEMORY: usize = 200_000;
/// The most variants that are kept for merging.
const MAX_VARIANTS: usize = 8;

/// The number of a start and its descendants.
pub(super) type Lineage = u32;

/// The lineage of solutions from outside: the user's best, and those of other algorithms. The user's
/// others are numbered down from it.
pub(super) const FOREIGN: Lineage = Lineage::MAX;

/// The best known descendant of one start, or another one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Member {
    pub(super) lineage: Lineage,
    sender: usize,
    pub(super) elite: Arc<Elite<Solution>>,
    /// The capacity's multiplier, once this island has worked on the lineage.
    multiplier: Option<f64>,
    /// Evaluations that this island has spent on the lineage since it last improved.
    pub(super) fruitless: f64,
}

impl Member {
    fn migrant(&self) -> Migrant<Solution> {
        Migrant {
            elite: Arc::clone(&self.elite),
            sender: self.sender,
            tag: Some(self.lineage),
            note: None,
        }
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Population {
    max_members: usize,
    /// The best of each lineage, best first.
    members: Vec<Member>,
    /// Other descendants, latest first. Each may hold gains that its lineage's member lacks.
    variants: VecDeque<Member>,
}

impl Population {
    pub(super) fn new(max_members: usize) -> Self {
        Self {
            max_members,
            ..Self::default()
        }
    }

    pub(super) fn members(&self) -> &[Member] {
        &self.members
    }

    pub(super) fn member(&mut self, lineage: Lineage) -> Option<&mut Member> {
        self.members
            .iter_mut()
            .find(|member| member.lineage == lineage)
    }

    /// Makes `elite` its lineage's member, unless the present member is better. Returns the loser if the two differ.
    pub(super) fn insert(
        &mut self,
        lineage: Lineage,
        sender: usize,
        elite: Arc<Elite<Solution>>,
    ) -> Option<Member> {
        let (score, solution) = (elite.score, &elite.solution);
        let size = solution.tour.len() + solution.picked.len() / 4;
        let mut new = Member {
            lineage,
            sender,
            elite,
            multiplier: None,
            fruitless: 0.0,
        };
        let Some(member) = self.member(lineage) else {
            self.members.push(new);
            self.rank(size);
            return None;
        };
        // An equal solution replaces the member, since under windows a shorter tour may gain nothing at first.
        if !member.elite.score.beats(score) {
            new.multiplier = member.multiplier;
            new.fruitless = if score.beats(member.elite.score) {
                0.0
            } else {
                member.fruitless
            };
            std::mem::swap(member, &mut new);
        }
        let differs = new.elite.solution != member.elite.solution;
        self.rank(size);
        differs.then_some(new)
    }

    /// Keeps `loser` for the next merge, in place of an earlier variant from the same island.
    pub(super) fn keep_as_variant(&mut self, loser: Option<Member>) {
        if let Some(new) = loser {
            self.variants
                .retain(|old| (old.lineage, old.sender) != (new.lineage, new.sender));
            self.variants.push_front(new);
            self.variants.truncate(MAX_VARIANTS);
        }
    }

    /// Sorts the members, which have about `size`. Drops those that equal a better one's score or do not fit.
    fn rank(&mut self, size: usize) {
        let members = &mut self.members;
        members.sort_by(|a, b| {
            (a.elite.score.best_first(b.elite.score)).then(a.lineage.cmp(&b.lineage))
        });
        members.dedup_by(|worse, better| !better.elite.score.beats(worse.elite.score));
        members.truncate((MEMORY / size).max(4).min(self.max_members));
    }

    /// Inserts what this island has `found`, and sends it to the others unless its lineage's member is
    /// better. `is_child` says that crossover made it. Returns the gain.
    pub(super) fn publish(
        &mut self,
        lineage: Lineage,
        found: PackedTour,
        is_child: bool,
        turn: &mut Turn<'_, Solution>,
    ) -> f64 {
        let PackedTour {
            solution,
            score,
            multiplier,
        } = found;
        let mut before = score;
        if let Some(member) = self.member(lineage) {
            if member.elite.solution == solution {
                return 0.0;
            }
            turn.adopt(&member.migrant());
            before = member.elite.score;
        }
        let is_kept = !before.beats(score);
        if is_kept {
            match is_child {
                true => turn.offer_recombined(score, || solution.clone()),
                false => turn.offer(score, || solution.clone()),
            };
            turn.send(lineage, score, solution.clone());
        }
        let loser = self.insert(lineage, turn.island(), turn.found(score, solution));
        // A child has taken what it could from its parent, so the two need no merge.
        self.keep_as_variant(loser.filter(|_| !is_child));
        if let Some(member) = self.member(lineage).filter(|_| is_kept) {
            member.multiplier = Some(multiplier);
        }
        // Less lateness counts as a gain, however small, so that the member does not stall.
        let gain = (score.objective - before.objective).max(f64::MIN_POSITIVE);
        if score.beats(before) { gain } else { 0.0 }
    }

    /// Makes the member of `lineage` the island's elite if it is better, and returns it with its multiplier.
    pub(super) fn adopt(
        &mut self,
        cx: Context<'_>,
        lineage: Lineage,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<PackedTour> {
        let member = self.member(lineage)?;
        turn.adopt(&member.migrant());
        let (solution, score) = (member.elite.solution.clone(), member.elite.score);
        let find = || priced_pack::pack(cx.data, solution.tour.clone(), turn).multiplier;
        let multiplier = *member.multiplier.get_or_insert_with(find);
        Some(PackedTour {
            solution,
            score,
            multiplier,
        })
    }

    /// Takes the variants of `lineage` away.
    pub(super) fn take_variants(&mut self, lineage: Lineage) -> Vec<Arc<Elite<Solution>>> {
        let variants = std::mem::take(&mut self.variants).into_iter();
        let (taken, kept): (VecDeque<_>, _) =
            variants.partition(|variant| variant.lineage == lineage);
        self.variants = kept;
        taken.into_iter().map(|variant| variant.elite).collect()
    }
}
