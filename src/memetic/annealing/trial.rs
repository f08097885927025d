//! One trial of the annealer: its random choices, and the Metropolis test of a move.

use std::sync::LazyLock;

use crate::engine::Random;
use crate::memetic::SearchData;
use crate::memetic::penalised::{Move, PenalisedSolution};
use crate::tsp::neighbours::Neighbour;

/// Evenly spaced quantiles of the exponential distribution, since a logarithm would cost as much
/// as the rest of a trial.
pub(super) static EXPONENTIAL: LazyLock<[f32; 1024]> =
    LazyLock::new(|| std::array::from_fn(|index| -libm::log((index as f64 + 0.5) / 1024.0) as f32));

/// Several small random numbers from one 64-bit draw.
pub(crate) struct RandomBits(pub(crate) u64);

impl RandomBits {
    /// A number in `0..bound`.
    #[inline]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        let product = u128::from(self.0) * bound as u128;
        self.0 = product as u64;
        (product >> 64) as usize
    }

    #[inline]
    pub(crate) fn coin(&mut self) -> bool {
        self.below(2) == 0
    }

    /// A draw from the exponential distribution with mean 1.
    #[inline]
    pub(crate) fn exponential(&mut self) -> f32 {
        EXPONENTIAL[self.below(EXPONENTIAL.len())]
    }

    /// Nearer neighbours come up more often.
    #[inline]
    pub(crate) fn neighbour(&mut self, neighbours: &[Neighbour]) -> Neighbour {
        neighbours[self
            .below(neighbours.len())
            .min(self.below(neighbours.len()))]
    }
}

pub(super) struct Trial<'a> {
    pub(super) data: SearchData<'a>,
    pub(super) current: &'a mut PenalisedSolution,
    pub(super) random: &'a mut Random,
    pub(super) bits: RandomBits,
    /// The position that the move starts from.
    pub(super) cursor: usize,
    /// The move is accepted if it raises the energy by less than this: the temperature times an
    /// exponential variate. Drawn first, it lets a constant-time estimate reject most moves.
    pub(super) threshold: f64,
    /// The energy of a leg of mean duration.
    pub(super) leg_energy: f64,
    /// Whether a move may change the packing.
    pub(super) packs: bool,
}

impl Trial<'_> {
    #[inline(always)]
    pub(super) fn distance(&self, from: usize, to: usize) -> f64 {
        self.data
            .instance
            .distance(self.current.city[from], self.current.city[to])
    }

    /// The energy of a unit of distance on the leg from `position`.
    #[inline]
    pub(super) fn rate(&self, position: usize) -> f64 {
        self.current.time_price[position] * self.current.pace[position]
    }

    /// Whether to go on with a move over `length` stops. Evaluation is linear in that, so moves
    /// beyond `limit` are tried proportionally less often.
    #[inline]
    pub(super) fn admits(&mut self, length: usize, limit: usize) -> bool {
        length <= limit || self.random.below(length) < limit
    }

    /// Evaluates `proposal` exactly and applies it if it passes. Returns how many stops that rewrote.
    pub(super) fn decide(&mut self, proposal: &Move, estimate: f64) -> usize {
        let (instance, by_ratio) = (self.data.instance, self.data.by_ratio);
        let allowed = self.threshold
            + (-estimate).max(0.0)
            + self.data.tuning.moves.lateness_cutoff * self.leg_energy;
        let max_warp = allowed / self.current.penalties.time.lateness;
        match self
            .current
            .evaluate(instance, by_ratio, proposal, max_warp)
        {
            Some(delta) if delta.change < self.threshold => {
                self.current.apply(instance, by_ratio, proposal, delta)
            }
            _ => 0,
        }
    }
}
