//! Sequential 2-opt, 3-opt and 4-opt: one random path through the search tree of Lin and
//! Kernighan (1973), with their gain criterion eased by an allowance.

use std::ops::Range;

use super::trial::Trial;
use crate::memetic::penalised::{Move, Packing, Piece};
use crate::thief::segment::Segment;

const MAX_CUTS: usize = 4;
/// Moves over more positions than this are tried proportionally less often.
const K_OPT_LENGTH: usize = 300;

/// A search that k-opt chains run on. Its positions go from home to the end of the trip.
pub(crate) trait KOpt {
    /// What a chain that succeeds returns.
    type Found;

    fn stops(&self) -> usize;
    fn coin(&mut self) -> bool;
    /// The length of the leg that leaves `position`.
    fn leg(&self, position: usize) -> f64;
    /// The distance from a position to a later one.
    fn between(&self, from: usize, to: usize) -> f64;
    /// The position of a random stop near the one at `position`, and the distance between the two.
    fn near(&mut self, position: usize) -> Option<(usize, f64)>;
    /// What a unit of distance costs on the leg that leaves `position`.
    fn cost(&self, position: usize) -> f64;
    /// What a chain may lose, open or closed.
    fn allowance(&self) -> f64;
    /// Judges a closed chain that is estimated to add `estimate`.
    fn judge(
        &mut self,
        replaced: Range<usize>,
        segments: &[Segment],
        estimate: f64,
    ) -> Option<Self::Found>;

    /// Cuts a leg at `cursor`, then joins the loose end to a neighbour and cuts a leg there, and so on
    /// while that gains. Each way of closing the chain that stays within the allowance is judged.
    #[inline(always)]
    fn k_opt(&mut self, cursor: usize) -> Option<Self::Found> {
        // Each cut is entered at the end that the chain joined, and left at the opposite one.
        let mut entered = [Cut::default(); MAX_CUTS];
        entered[0] = Cut::at(cursor, self.coin(), self.stops());
        let first_cost = self.cost(entered[0].leg);
        let (mut gain, mut cost) = (self.leg(entered[0].leg) * first_cost, first_cost);

        for cuts in 1..MAX_CUTS {
            let loose = entered[cuts - 1].exit();
            let (joined, distance) = self.near(loose)?;
            let cut = Cut::at(joined, self.coin(), self.stops());
            let next_cost = self.cost(cut.leg);
            gain -= distance * f64::midpoint(cost, next_cost);
            if gain + self.allowance() <= 0.0
                || joined.abs_diff(loose) == 1
                || entered[..cuts].iter().any(|other| other.leg == cut.leg)
            {
                return None;
            }
            entered[cuts] = cut;
            (gain, cost) = (gain + self.leg(cut.leg) * next_cost, next_cost);

            let (a, b) = (cut.exit(), entered[0].entry());
            let estimate =
                self.between(a.min(b), a.max(b)) * f64::midpoint(cost, first_cost) - gain;
            let mut segments = [Segment::default(); MAX_CUTS - 1];
            if estimate < self.allowance()
                && let Some(replaced) = reconnect(&entered[..=cuts], &mut segments)
                && let Some(found) = self.judge(replaced, &segments[..cuts], estimate)
            {
                return Some(found);
            }
        }
        None
    }
}

/// A leg that a chain cuts.
#[derive(Clone, Copy, Default)]
struct Cut {
    leg: usize,
    /// Whether the chain enters at the leg's later stop.
    later: bool,
}

impl Cut {
    /// The leg before `position` if `later`, or else the one after it. Home is both the first of the
    /// `stops` and the last.
    #[inline]
    fn at(position: usize, later: bool, stops: usize) -> Self {
        let leg = position.wrapping_sub(usize::from(later)).min(stops - 1);
        Self { leg, later }
    }

    fn entry(self) -> usize {
        self.leg + usize::from(self.later)
    }

    fn exit(self) -> usize {
        self.leg + usize::from(!self.later)
    }
}

/// Lists the `segments` between a chain's cuts in their new order, and returns the positions that they
/// replace. None if the chain splits the tour.
#[inline]
fn reconnect(entered: &[Cut], segments: &mut [Segment]) -> Option<Range<usize>> {
    let cuts = entered.len();
    let (mut rank, mut by_rank) = ([0; MAX_CUTS], [0; MAX_CUTS]);
    for (cut, end) in entered.iter().enumerate() {
        rank[cut] = entered.iter().filter(|other| other.leg < end.leg).count();
        by_rank[rank[cut]] = cut;
    }

    let (mut cut, mut later) = (by_rank[0], false);
    for segment in &mut segments[..cuts - 1] {
        // Cross the new edge: an entered end is joined to the cut before, a left one to the cut after.
        let (across, across_later) = if later == entered[cut].later {
            let before = if cut == 0 { cuts - 1 } else { cut - 1 };
            (before, !entered[before].later)
        } else {
            let after = if cut + 1 == cuts { 0 } else { cut + 1 };
            (after, entered[after].later)
        };
        if across_later && rank[across] == cuts - 1 {
            return None;
        }
        // Then follow the old tour to the next cut.
        cut = by_rank[if across_later {
            rank[across] + 1
        } else {
            rank[across] - 1
        }];
        later = !across_later;
        let from = entered[across].leg + usize::from(across_later);
        *segment = Segment::new(from, entered[cut].leg + usize::from(later));
    }
    Some(entered[by_rank[0]].leg + 1..entered[by_rank[cuts - 1]].leg + 1)
}

impl KOpt for Trial<'_> {
    /// The stops that were rewritten.
    type Found = usize;

    #[inline(always)]
    fn stops(&self) -> usize {
        self.current.stops()
    }

    #[inline(always)]
    fn coin(&mut self) -> bool {
        self.bits.coin()
    }

    #[inline(always)]
    fn leg(&self, position: usize) -> f64 {
        self.current.leg[position]
    }

    #[inline(always)]
    fn between(&self, from: usize, to: usize) -> f64 {
        self.distance(from, to)
    }

    #[inline(always)]
    fn near(&mut self, position: usize) -> Option<(usize, f64)> {
        self.stop_near(position)
    }

    #[inline(always)]
    fn cost(&self, position: usize) -> f64 {
        self.rate(position)
    }

    #[inline(always)]
    fn allowance(&self) -> f64 {
        self.threshold
    }

    fn judge(
        &mut self,
        replaced: Range<usize>,
        segments: &[Segment],
        estimate: f64,
    ) -> Option<usize> {
        self.reseed();
        if !self.admits(replaced.len(), K_OPT_LENGTH) {
            return None;
        }
        let pieces: [_; MAX_CUTS - 1] = std::array::from_fn(|index| {
            Piece::Stops(segments[index.min(segments.len() - 1)], Packing::Keep)
        });
        let rewritten = self.decide(Move::new(replaced, &pieces[..segments.len()]), estimate);
        (rewritten > 0).then_some(rewritten)
    }
}
