//! What an island does with the migrants that reach it.

use std::sync::Arc;

use super::accounts::Provenance;
use super::context::RunContext;
use super::island::Island;
use super::score::best_of;
use super::{Elite, Migrant, MigrationPolicy, Problem};

impl<P: Problem> Island<P> {
    /// Shows the search each of `arrivals`, which are in the order of their senders, and applies
    /// the migration's policy to the elites that it leaves.
    pub(super) fn receive(
        &mut self,
        mut arrivals: Vec<Migrant<P::Solution>>,
        problem: &P,
        context: &RunContext,
    ) {
        arrivals.retain(|migrant| {
            if self.accounts.finished {
                return false;
            }
            self.accounts.cooperation.migrants_received += 1;
            let is_elite = migrant.tag.is_none();
            (self.refused).take_if(|refused| is_elite && refused.sender == migrant.sender);
            self.guarded(|island| island.search.0.receive(problem, migrant)) == Some(false)
                && is_elite
        });
        let Some(own) = self.elite.clone().filter(|_| !self.accounts.finished) else {
            return;
        };
        let score = |migrant: &&Migrant<_>| migrant.elite.score;
        // Equal scores nearly always mean that an island's own solution has come back to it.
        let differs = |other: &&_| score(other).beats(own.score) || own.score.beats(score(other));
        let partner = best_of(arrivals.iter().filter(differs), score).cloned();
        if let Some(refused) = self.refused.take() {
            arrivals.push(refused);
            arrivals.sort_by_key(|migrant| migrant.sender);
        }
        if let Some(best) = best_of(arrivals.iter(), score)
            && best.elite.score.beats(own.score)
            && !self.replace_elite(&best.elite, Provenance::Migration, problem, context)
        {
            self.refused = Some(best.clone());
        }
        if let Some(partner) = partner
            && context.migration.policy == MigrationPolicy::Recombine
            // Unpaid work must not pile up faster than the island can search.
            && self.accounts.debt == 0
            && let Some(child) = self.child_of(&own, &partner.elite, problem)
            && (self.elite.as_ref()).is_some_and(|elite| child.score.beats(elite.score))
        {
            self.replace_elite(
                &Arc::new(child),
                Provenance::Recombination,
                problem,
                context,
            );
        }
    }

    /// Returns whether the search took `better`, which must have been checked.
    fn replace_elite(
        &mut self,
        better: &Arc<Elite<P::Solution>>,
        provenance: Provenance,
        problem: &P,
        context: &RunContext,
    ) -> bool {
        let is_taken = !self.accounts.finished
            && self.guarded(|island| island.search.0.adopt(problem, better)) == Some(true);
        if is_taken {
            self.set_checked_elite(Arc::clone(better), provenance, &context.control);
        }
        is_taken
    }

    fn child_of(
        &mut self,
        own: &Elite<P::Solution>,
        other: &Elite<P::Solution>,
        problem: &P,
    ) -> Option<Elite<P::Solution>> {
        let (better, worse) = if other.score.beats(own.score) {
            (other, own)
        } else {
            (own, other)
        };
        let (solution, evaluations) = self.guarded(|island| {
            problem.recombine(
                &better.solution,
                &worse.solution,
                &mut island.accounts.random,
            )
        })??;
        // One more for the engine's own evaluation of the child.
        self.accounts.debt = evaluations.saturating_add(1);
        Some(Elite {
            score: self.checked_score(&solution, "recombination made", problem)?,
            solution,
            found_by: Some(self.index),
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;
    use std::time::Instant;

    use serde::{Deserialize, Serialize};

    use super::*;
    use crate::engine::budget::Counter;
    use crate::engine::control::Control;
    use crate::engine::{AnySearch, Budget, Migration, Random, Score, Search, Status, Turn};

    /// A solution's objective is its number of tens, so 51 and 52 tie. A child is its parents' sum.
    #[derive(Default)]
    struct Tens {
        /// Every solution that was offered to the search for adoption.
        offered: Mutex<Vec<u64>>,
        parents: Mutex<Vec<(u64, u64)>>,
    }

    impl Problem for Tens {
        type Solution = u64;

        fn score(&self, solution: &u64) -> Score {
            Score::new((solution / 10) as f64, 0.0)
        }

        fn first_solution(&self) -> u64 {
            30
        }

        fn recombine(&self, better: &u64, other: &u64, _: &mut Random) -> Option<(u64, u64)> {
            self.parents.lock().unwrap().push((*better, *other));
            Some((better + other, 7))
        }
    }

    /// What the search does when it is offered a migrant.
    #[derive(Serialize, Deserialize)]
    enum Reply {
        Take,
        Refuse,
        Panic,
    }

    impl Search<Tens> for Reply {
        fn advance(&mut self, _: &Tens, _: &mut Turn<'_, u64>) -> Status {
            Status::Running
        }

        fn adopt(&mut self, problem: &Tens, migrant: &Elite<u64>) -> bool {
            problem.offered.lock().unwrap().push(migrant.solution);
            assert!(!matches!(self, Self::Panic));
            matches!(self, Self::Take)
        }
    }

    /// A migrant's sender, tag and solution.
    type Arrival = (usize, Option<u32>, u64);

    /// Gives an island with the elite 30 one batch of arrivals after another. Returns the island, the
    /// solutions that its search was offered, and the parents of each child.
    fn deliver(
        reply: Reply,
        policy: MigrationPolicy,
        batches: &[&[Arrival]],
    ) -> (Island<Tens>, Vec<u64>, Vec<(u64, u64)>) {
        let problem = Tens::default();
        let context = RunContext {
            seed: 0,
            budget: Budget::evaluations(100),
            stop: Default::default(),
            migration: Migration {
                policy,
                ..Migration::default()
            },
            working_islands: 1,
            counter: Counter::new(100),
            control: Control::new(Instant::now(), 0.0),
            shared: Default::default(),
            progress: Vec::new(),
        };
        let elite = |solution| Arc::new(Elite::evaluated(&problem, solution));
        let mut island = Island::new(0, AnySearch::new(reply), Random::new(1));
        island.begin(&problem, elite(30), false, &context.control);
        for batch in batches {
            let migrants = batch.iter().map(|&(sender, tag, solution)| Migrant {
                elite: elite(solution),
                sender,
                tag,
                note: None,
            });
            island.receive(migrants.collect(), &problem, &context);
        }
        let Tens { offered, parents } = problem;
        (
            island,
            offered.into_inner().unwrap(),
            parents.into_inner().unwrap(),
        )
    }

    /// What a search that refuses everything is offered, after it has refused 52 from island 2.
    fn offered_after_refusal(arrivals: &[Arrival]) -> Vec<u64> {
        let batches = [&[(2, None, 52)], arrivals];
        let (_, offered, _) = deliver(Reply::Refuse, MigrationPolicy::Replace, &batches);
        assert_eq!(offered[0], 52);
        offered[1..].to_vec()
    }

    #[test]
    fn only_a_new_elite_of_its_sender_replaces_a_refused_migrant() {
        assert_eq!(offered_after_refusal(&[]), [52]);
        assert_eq!(offered_after_refusal(&[(1, None, 40)]), [52]);
        assert_eq!(offered_after_refusal(&[(2, Some(0), 90)]), [52]);
        assert_eq!(offered_after_refusal(&[(2, None, 40)]), [40]);
    }

    #[test]
    fn a_tie_with_a_refused_migrant_goes_to_the_earlier_sender() {
        assert_eq!(offered_after_refusal(&[(1, None, 51)]), [51]);
        assert_eq!(offered_after_refusal(&[(3, None, 53)]), [52]);
        assert_eq!(offered_after_refusal(&[(1, None, 40), (3, None, 53)]), [52]);
    }

    #[test]
    fn the_partner_is_the_best_arrival_with_another_score() {
        let parents = |arrivals| deliver(Reply::Take, MigrationPolicy::Recombine, &[arrivals]).2;
        assert_eq!(parents(&[(1, None, 31)]), []);
        assert_eq!(
            parents(&[(1, None, 10), (2, None, 31), (3, None, 20)]),
            [(30, 20)]
        );
        assert_eq!(
            parents(&[(1, None, 20), (2, None, 50), (3, Some(0), 90)]),
            [(50, 30)]
        );
    }

    #[test]
    fn a_child_is_charged_and_is_offered_only_if_it_beats_the_elite() {
        for (partner, offers, elite) in [(50, &[50, 80][..], 80), (5, &[], 30)] {
            // The first child is unpaid when the second batch arrives, so there is no second child.
            let batches: [&[Arrival]; 2] = [&[(1, None, partner)], &[(1, None, 20)]];
            let (island, offered, parents) =
                deliver(Reply::Take, MigrationPolicy::Recombine, &batches);
            assert_eq!((&offered[..], parents.len()), (offers, 1));
            assert_eq!(
                (island.elite.unwrap().solution, island.accounts.debt),
                (elite, 8)
            );
        }
    }

    #[test]
    fn a_search_that_has_panicked_is_offered_nothing_more() {
        let batches: [&[Arrival]; 2] = [&[(1, None, 50)], &[(1, None, 90)]];
        let (island, offered, _) = deliver(Reply::Panic, MigrationPolicy::Recombine, &batches);
        assert_eq!((offered, island.elite.unwrap().solution), (vec![50], 30));
        assert_eq!(island.accounts.cooperation.migrants_received, 1);
    }
}
