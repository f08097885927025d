//! Sequential 2-opt, 3-opt and 4-opt: one random path through the search tree of Lin and
//! Kernighan (1973), with their gain criterion eased by the acceptance threshold.

use super::trial::{RandomBits, Trial};
use crate::memetic::penalised::Move;

pub(crate) const MAX_CUTS: usize = 4;

/// One side of a cut leg.
#[derive(Clone, Copy, Default)]
pub(crate) struct End {
    pub(crate) leg: usize,
    /// Whether it is the leg's later stop.
    later: bool,
}

impl End {
    /// The leg before `position` if `later`, or else the one after it. Home is both the first of the
    /// `stops` and the last.
    #[inline]
    pub(crate) fn at(position: usize, later: bool, stops: usize) -> Self {
        let leg = position.wrapping_sub(usize::from(later)).min(stops - 1);
        Self { leg, later }
    }

    pub(crate) fn position(self) -> usize {
        self.leg + usize::from(self.later)
    }

    pub(crate) fn opposite(self) -> Self {
        Self {
            leg: self.leg,
            later: !self.later,
        }
    }
}

impl Trial<'_> {
    /// Cuts a leg at the cursor, then joins the loose end to a neighbour and cuts a leg there, and so
    /// on while that gains. The first way of closing the chain that is estimated to pass is evaluated.
    #[inline]
    pub(super) fn k_opt(&mut self) -> Option<usize> {
        // Each cut is entered at the end that the chain joined, and left at the opposite one.
        let mut entered = [End::default(); MAX_CUTS];
        entered[0] = End::at(self.cursor, self.bits.coin(), self.current.stops());
        let first_rate = self.rate(entered[0].leg);
        let (mut gain, mut rate) = (self.current.leg[entered[0].leg] * first_rate, first_rate);
        for cuts in 1..MAX_CUTS {
            let loose = entered[cuts - 1].opposite().position();
            let neighbours = self.data.neighbours.of(self.current.city[loose]);
            let neighbour = self.bits.neighbour(neighbours);
            let joined = self.current.position[neighbour.city as usize] as usize;
            let end = End::at(joined, self.bits.coin(), self.current.stops());
            let next_rate = self.rate(end.leg);
            gain -= neighbour.distance * f64::midpoint(rate, next_rate);
            if gain + self.threshold <= 0.0
                || joined.abs_diff(loose) == 1
                || entered[..cuts].iter().any(|cut| cut.leg == end.leg)
            {
                return None;
            }
            entered[cuts] = end;
            (gain, rate) = (gain + self.current.leg[end.leg] * next_rate, next_rate);
            let closing = self.distance(end.opposite().position(), entered[0].position());
            let estimate = closing * f64::midpoint(rate, first_rate) - gain;
            let carried = (self.current.load[end.leg] - self.current.load[entered[0].leg])
                * (self.current.weight_price[entered[0].leg] - self.current.weight_price[end.leg]);
            // The estimate leaves out the load that changes place.
            let margin = (self.data.tuning.moves.k_opt_margin * carried)
                .min(self.data.tuning.moves.k_opt_max_margin * self.leg_energy);
            if estimate - margin < self.threshold
                && let Some(proposal) = reconnect(&entered[..=cuts])
            {
                let rewritten = self.try_k_opt(proposal, estimate);
                if rewritten > 0 {
                    return Some(rewritten);
                }
            }
            self.bits = RandomBits(self.random.bits());
        }
        None
    }

    /// A long segment that is reversed or moved has the wrong packing, so now and then it
    /// gets a new one as part of the move.
    fn try_k_opt(&mut self, mut proposal: Move, estimate: f64) -> usize {
        let length = proposal.end - proposal.start;
        if !self.admits(length, self.data.tuning.moves.k_opt_length) {
            return 0;
        }
        let prices = &self.current.weight_price;
        let spread = prices[proposal.start] - prices[proposal.end];
        if self.packs
            && spread
                > self.data.tuning.moves.k_opt_repack_spread
                    * self.current.break_even_price(proposal.start)
            && self.bits.coin()
            && self.admits(length, self.data.tuning.moves.k_opt_repack_length)
        {
            proposal.repack();
        }
        self.decide(&proposal, estimate)
    }
}

/// The move that makes a chain's new edges, or none if they split the tour.
#[inline]
pub(crate) fn reconnect(entered: &[End]) -> Option<Move> {
    let cuts = entered.len();
    let (mut rank, mut by_rank) = ([0; MAX_CUTS], [0; MAX_CUTS]);
    for (cut, end) in entered.iter().enumerate() {
        rank[cut] = entered.iter().filter(|other| other.leg < end.leg).count();
        by_rank[rank[cut]] = cut;
    }
    let (mut cut, mut later) = (by_rank[0], false);
    let mut proposal = Move::at(entered[cut].leg + 1);
    loop {
        // Cross the new edge: an entered end is joined to the cut before, a left one to the cut after.
        let (across, across_later) = if later == entered[cut].later {
            let before = if cut == 0 { cuts - 1 } else { cut - 1 };
            (before, !entered[before].later)
        } else {
            let after = if cut + 1 == cuts { 0 } else { cut + 1 };
            (after, entered[after].later)
        };
        if across_later && rank[across] == cuts - 1 {
            return (proposal.segments().len() == cuts - 1).then_some(proposal);
        }
        // Then follow the old tour to the next cut.
        cut = by_rank[if across_later {
            rank[across] + 1
        } else {
            rank[across] - 1
        }];
        later = !across_later;
        let from = entered[across].leg + usize::from(across_later);
        proposal = proposal.then(from, entered[cut].leg + usize::from(later));
    }
}
