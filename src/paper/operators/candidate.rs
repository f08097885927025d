//! What an operator sees and changes in one step.

use std::ops::RangeInclusive;

use super::context::OperatorContext;
use super::hill_climber::HillClimber;
use crate::engine::Random;
use crate::thief::{Instance, Solution};
use crate::tsp::neighbours::Neighbours;

/// The solution that an operator works on, with its changes that are not evaluated yet.
///
/// The tour has three cities or more. Position 0 is home, which cannot be moved. A change costs the
/// same however long the tour is. Its positions refer to the tour as the earlier changes left it.
pub struct Candidate<'a, 't> {
    pub(super) climber: &'a mut HillClimber,
    pub(super) context: OperatorContext<'a, 't>,
}

impl<'a, 't> Candidate<'a, 't> {
    #[inline]
    pub(super) fn new(
        climber: &'a mut HillClimber,
        context: &'a mut OperatorContext<'_, 't>,
    ) -> Self {
        let context = OperatorContext {
            turn: context.turn,
            ..*context
        };
        Self { climber, context }
    }

    /// The instance.
    #[inline]
    pub fn instance(&self) -> &'a Instance {
        self.context.instance
    }

    /// The current solution, without the changes.
    #[inline]
    pub fn current(&self) -> &Solution {
        self.climber.current.solution()
    }

    /// Where `city` stands in the [current](Self::current) tour.
    #[inline]
    pub fn position(&mut self, city: u32) -> usize {
        self.climber.position(city)
    }

    /// The ten cities that a good tour most likely joins to `city`, nearest first. In a smaller
    /// instance these are all other cities. Home may be among them.
    #[inline]
    pub fn neighbours(&self, city: u32) -> impl ExactSizeIterator<Item = u32> + Clone + use<'a> {
        let OperatorContext {
            instance,
            neighbours,
            ..
        } = self.context;
        let lists = neighbours.get_or_init(|| Neighbours::shared(instance, self.context.turn));
        lists.of(city).iter().map(|neighbour| neighbour.city)
    }

    /// The island's random numbers.
    #[inline]
    pub fn random(&mut self) -> &mut Random {
        self.context.turn.random()
    }

    /// Reverses the cities at `positions`: a 2-opt move.
    ///
    /// # Panics
    /// If the range is empty, holds home or ends after the tour.
    #[inline]
    #[track_caller]
    pub fn reverse(&mut self, positions: RangeInclusive<usize>) {
        let (first, last) = self.movable(positions);
        self.climber.moves.reverse(first, last);
    }

    /// Moves the cities at `positions` so that the first ends up at position `to`: an Or-opt move.
    ///
    /// # Panics
    /// As [`Self::reverse`], for the old positions or the new.
    #[inline]
    #[track_caller]
    pub fn relocate(&mut self, positions: RangeInclusive<usize>, to: usize) {
        let (first, last) = self.movable(positions);
        self.movable(to..=to.saturating_add(last - first));
        if to != first {
            self.climber.moves.relocate(first, last, to);
        }
    }

    /// Drops `item` if it is picked, and else picks it. An overfull candidate loses.
    ///
    /// A single flip is evaluated incrementally. With other changes, it takes a pass over the tour.
    ///
    /// # Panics
    /// If there is no such item.
    #[inline]
    #[track_caller]
    pub fn flip(&mut self, item: u32) {
        let items = self.instance().items().len();
        assert!(
            (item as usize) < items,
            "cannot flip item {item} of 0..{items}"
        );
        self.climber.flips.items.push(item);
    }

    /// Spends one evaluation, and returns whether the candidate was better in Deb's order and has
    /// become the current solution. If not, its changes are dropped.
    ///
    /// At every `beta`-th step, a candidate without flips gets DSEA's `repair`. The repair runs after
    /// the step, so this returns false even if the repaired candidate later wins.
    #[inline]
    pub fn evaluate(mut self) -> bool {
        self.climber.evaluate_and_repair(&mut self.context)
    }

    #[inline]
    #[track_caller]
    fn movable(&self, positions: RangeInclusive<usize>) -> (usize, usize) {
        let ((first, last), cities) = (positions.into_inner(), self.instance().cities());
        if first == 0 || first > last || last >= cities {
            not_movable(first, last, cities);
        }
        (first, last)
    }
}

#[cold]
#[track_caller]
fn not_movable(first: usize, last: usize, cities: usize) -> ! {
    panic!("positions {first}..={last} are no part of the movable ones, 1..{cities}")
}
