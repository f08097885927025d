//! Iterated local search (Lourenço, Martin and Stützle, 2003).
//!
//! A descent makes each drawn move that is no worse in Deb's order, until `patience` draws in a row
//! have brought no gain. If it ends on a worse solution than the island's elite, the search goes back
//! to the elite. Then `kick` moves are made whatever their change, and the next descent begins.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Move;
use super::walk::{Rule, Walk, Walker};
use crate::algorithm::Algorithm;
use crate::engine::{Problem, Random, Score, Turn};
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
        let about = "Iterated local search";
        Self::for_problem(name, about, parameters, |problem: &P, settings| {
            let rule = IteratedLocalSearch {
                patience: settings.whole("patience"),
                kick: settings.whole("kick"),
                ..IteratedLocalSearch::default()
            };
            Walker::<_, M, _>::new(problem, rule)
        })
    }
}

#[derive(Default, Serialize, Deserialize)]
struct IteratedLocalSearch {
    patience: u64,
    kick: u64,
    /// The moves that the current kick has yet to make. It is 0 during a descent.
    kicks_left: u64,
    /// The step of the last gain, or of the last move of a kick.
    last_gain: u64,
}

impl Rule for IteratedLocalSearch {
    fn accepts<S>(&mut self, walk: &Walk<S>, change: Score, _: &mut Random) -> bool {
        let (before, after) = (walk.score, walk.score_after(change));
        let is_kick = self.kicks_left > 0;
        if is_kick || after.beats(before) {
            self.last_gain = walk.steps;
        }
        self.kicks_left -= u64::from(is_kick);
        is_kick || !before.beats(after)
    }

    fn after_draw<P: Problem>(
        &mut self,
        problem: &P,
        walk: &mut Walk<P::Solution>,
        turn: &mut Turn<'_, P::Solution>,
    ) {
        if walk.steps - self.last_gain >= self.patience {
            walk.rescore(problem);
            walk.offer(problem, turn);
            if turn.elite().score.beats(walk.score) {
                walk.jump_to(turn.elite());
            }
            (self.kicks_left, self.last_gain) = (self.kick, walk.steps);
        }
    }

    /// A migrant gets a whole descent before it is kicked.
    fn after_migrant(&mut self, steps: u64) {
        (self.kicks_left, self.last_gain) = (0, steps);
    }
}
