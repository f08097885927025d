//! Iterated local search (Lourenço, Martin and Stützle, 2003).
//!
//! A descent makes each drawn move that is no worse in Deb's order, until `patience` draws in a row
//! have brought no gain. If it ends on a worse solution than the island's elite, the search goes back
//! to the elite. Then `kick` moves are made whatever their change, and the next descent begins.

use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Move;
use super::walk::{Walk, check_finite};
use crate::algorithm::Algorithm;
use crate::engine::{Elite, Problem, Search, Status, Turn};
use crate::parameters::Parameter;

impl Algorithm {
    /// Iterated local search with the move `M`, which configs call `name`. Its parameters are
    /// `patience` and `kick`.
    pub fn iterated_local_search<P, M>(name: &'static str) -> Self
    where
        P: Problem<Solution: Serialize + DeserializeOwned>,
        M: Move<P>,
    {
        let parameters = vec![
            Parameter::whole(
                "patience",
                1000,
                1..=1_000_000_000,
                "A descent ends after this many draws in a row without a gain",
            ),
            Parameter::whole(
                "kick",
                3,
                1..=1_000_000,
                "The number of random moves between two descents",
            ),
        ];
        Self::for_problem(
            name,
            "Iterated local search",
            parameters,
            |problem: &P, settings| {
                let walk = Walk::new(problem);
                check_finite(walk.score)?;
                Ok(IteratedLocalSearch::<_, M> {
                    patience: settings.whole("patience"),
                    kick: settings.whole("kick"),
                    walk,
                    kicks_left: 0,
                    failures: 0,
                    kind: PhantomData,
                })
            },
        )
    }
}

#[derive(Serialize, Deserialize)]
struct IteratedLocalSearch<S, M> {
    patience: u64,
    kick: u64,
    walk: Walk<S>,
    /// The moves that the current kick has yet to make. It is 0 during a descent.
    kicks_left: u64,
    /// The draws since the last gain, or since the last move of a kick.
    failures: u64,
    kind: PhantomData<fn() -> M>,
}

impl<P, M> Search<P> for IteratedLocalSearch<P::Solution, M>
where
    P: Problem<Solution: Serialize + DeserializeOwned>,
    M: Move<P>,
{
    fn advance(&mut self, problem: &P, turn: &mut Turn<'_, P::Solution>) -> Status {
        while turn.spend() {
            self.failures += 1;
            if let Some((drawn, change)) = self.walk.draw::<P, M>(problem, turn) {
                let (before, after) = (self.walk.score, self.walk.score_after(change));
                let is_kick = self.kicks_left > 0;
                if is_kick || after.beats(before) {
                    self.failures = 0;
                }
                if is_kick || !before.beats(after) {
                    self.walk.make(problem, turn, (drawn, change));
                }
                self.kicks_left -= u64::from(is_kick);
            }
            if self.failures >= self.patience {
                self.walk.rescore(problem);
                self.walk.offer(problem, turn);
                if turn.elite().score.beats(self.walk.score) {
                    self.walk.jump_to(turn.elite());
                }
                (self.kicks_left, self.failures) = (self.kick, 0);
            }
        }
        Status::Running
    }

    /// A migrant gets a whole descent before it is kicked.
    fn adopt(&mut self, _: &P, migrant: &Elite<P::Solution>) -> bool {
        let is_taken = self.walk.adopt(migrant);
        if is_taken {
            (self.kicks_left, self.failures) = (0, 0);
        }
        is_taken
    }

    fn start_from(&mut self, _: &P, start: &Elite<P::Solution>) {
        self.walk.jump_to(start);
    }

    fn unfinished(&self, _: &P) -> Option<P::Solution> {
        Some(self.walk.solution.clone())
    }

    fn warning(&self, _: &P) -> Option<String> {
        self.walk.warning()
    }
}
