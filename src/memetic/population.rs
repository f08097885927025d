//! An island's copy of the population that all islands work on together.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::parameters::ControlParameters;
use crate::engine::{Elite, Migrant};
use crate::thief::Solution;

/// The lineage of solutions from outside: the user's, and those of other algorithms.
pub(super) const FOREIGN: u8 = u8::MAX;

/// A descendant of one start.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Member {
    /// The number of the start that the member descends from.
    pub(super) lineage: u8,
    sender: usize,
    pub(super) elite: Arc<Elite<Solution>>,
    /// The capacity's multiplier, once this island has worked on the lineage.
    pub(super) multiplier: Option<f64>,
    /// Evaluations that this island has spent on the lineage since it last improved.
    pub(super) fruitless: f64,
}

impl Member {
    pub(super) fn migrant(&self) -> Migrant<Solution> {
        Migrant {
            elite: Arc::clone(&self.elite),
            sender: self.sender,
            tag: Some(self.lineage.into()),
        }
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Population {
    /// The best of each lineage, best first.
    members: Vec<Member>,
    /// Other descendants, latest first. Each may hold gains that its lineage's member lacks.
    variants: VecDeque<Member>,
}

impl Population {
    pub(super) fn members(&self) -> &[Member] {
        &self.members
    }

    pub(super) fn member(&mut self, lineage: u8) -> Option<&mut Member> {
        self.members
            .iter_mut()
            .find(|member| member.lineage == lineage)
    }

    /// Makes `elite` its lineage's member, unless the present member is better. Returns the loser.
    pub(super) fn insert(
        &mut self,
        lineage: u8,
        sender: usize,
        elite: Arc<Elite<Solution>>,
        control: &ControlParameters,
    ) -> Option<Member> {
        let (score, size) = (
            elite.score,
            elite.solution.tour.len() + elite.solution.picked.len() / 4,
        );
        let mut new = Member {
            lineage,
            sender,
            elite,
            multiplier: None,
            fruitless: 0.0,
        };
        let other = match self.member(lineage) {
            Some(member) if member.elite.score.beats(score) => return Some(new),
            // An equal solution replaces the member, since under windows a shorter tour may gain nothing at first.
            Some(member) => {
                new.multiplier = member.multiplier;
                new.fruitless = if score.beats(member.elite.score) {
                    0.0
                } else {
                    member.fruitless
                };
                Some(std::mem::replace(member, new))
            }
            None => {
                self.members.push(new);
                None
            }
        };
        (self.members).sort_by(|a, b| {
            a.elite
                .score
                .best_first(b.elite.score)
                .then(a.lineage.cmp(&b.lineage))
        });
        // Drops a member whose score equals another member's.
        (self.members).dedup_by(|worse, better| !better.elite.score.beats(worse.elite.score));
        (self.members).truncate(
            (control.population_memory / size)
                .max(4)
                .min(control.max_population),
        );
        other
    }

    /// Takes in what another island has found, and keeps at most so many `variants`.
    pub(super) fn receive(
        &mut self,
        migrant: &Migrant<Solution>,
        variants: usize,
        control: &ControlParameters,
    ) {
        let (lineage, elite) = (
            migrant.tag.map_or(FOREIGN, |tag| tag as u8),
            Arc::clone(&migrant.elite),
        );
        if let Some(variant) = self.insert(lineage, migrant.sender, elite, control) {
            (self.variants).retain(|old| (old.lineage, old.sender) != (lineage, variant.sender));
            self.variants.push_front(variant);
            self.variants.truncate(variants);
        }
    }

    pub(super) fn take_variants(&mut self, lineage: u8) -> Vec<Arc<Elite<Solution>>> {
        let (taken, kept): (VecDeque<_>, _) = self
            .variants
            .drain(..)
            .partition(|variant| variant.lineage == lineage);
        self.variants = kept;
        taken.into_iter().map(|variant| variant.elite).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Score;

    fn receive(population: &mut Population, lineage: u8, sender: usize, objective: f64) {
        let elite = Arc::new(Elite {
            solution: Solution {
                tour: vec![0],
                picked: Vec::new(),
            },
            score: Score::new(objective, 0.0),
            found_by: None,
        });
        let control = ControlParameters {
            max_population: 3,
            ..Default::default()
        };
        let tag = Some(lineage.into());
        population.receive(&Migrant { elite, sender, tag }, 8, &control);
    }

    fn members(population: &Population) -> Vec<(u8, f64)> {
        let pair = |member: &Member| (member.lineage, member.elite.score.objective);
        population.members().iter().map(pair).collect()
    }

    #[test]
    fn it_keeps_the_best_of_each_lineage_in_order_without_equals() {
        let mut population = Population::default();
        for (lineage, objective) in [(0, 5.0), (1, 7.0), (0, 4.0), (2, 7.0)] {
            receive(&mut population, lineage, 0, objective);
        }
        assert_eq!(members(&population), [(1, 7.0), (0, 5.0)]);
        for (lineage, objective) in [(3, 1.0), (0, 9.0), (4, 2.0)] {
            receive(&mut population, lineage, 0, objective);
        }
        assert_eq!(members(&population), [(0, 9.0), (1, 7.0), (4, 2.0)]);
    }

    #[test]
    fn it_keeps_each_senders_latest_loser_as_a_variant_until_it_is_taken() {
        let mut population = Population::default();
        for (lineage, sender, objective) in [
            (0, 1, 9.0),
            (0, 2, 3.0),
            (0, 2, 2.0),
            (0, 3, 10.0),
            (1, 1, 6.0),
            (1, 2, 5.0),
        ] {
            receive(&mut population, lineage, sender, objective);
        }
        let mut take = |lineage| {
            let variants = population.take_variants(lineage);
            Vec::from_iter(variants.iter().map(|elite| elite.score.objective))
        };
        assert_eq!(
            [take(0), take(0), take(1)],
            [vec![9.0, 2.0], vec![], vec![5.0]]
        );
    }

    #[test]
    fn only_a_gain_ends_a_members_stall() {
        let mut population = Population::default();
        receive(&mut population, 0, 0, 1.0);
        population.member(0).unwrap().fruitless = 8.0;
        for (objective, fruitless) in [(0.0, 8.0), (1.0, 8.0), (2.0, 0.0)] {
            receive(&mut population, 0, 0, objective);
            assert_eq!(population.members()[0].fruitless, fruitless);
        }
    }
}
