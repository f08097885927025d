//! One trial of the annealer: its random choices, and the Metropolis test of a move.

use std::sync::LazyLock;

use crate::engine::Random;
use crate::memetic::SearchData;
use crate::memetic::penalised::{Move, PenalisedSolution};
use crate::tsp::neighbours::Neighbour;

/// An evaluation stops when new lateness costs this many legs more than the move could gain.
const LATENESS_CUTOFF: f64 = 2.0;
/// The search for a visited neighbour goes through at most this many skipped cities.
const MAX_SKIPPED: usize = 4;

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
    /// The position that the move starts from. It is the end of the trip only if home is the only stop.
    pub(super) cursor: usize,
    /// The move is accepted if it raises the energy by less than this: the temperature times an
    /// exponential variate. Drawn first, it lets a constant-time estimate reject most moves.
    pub(super) threshold: f64,
    /// The energy of a leg of mean duration.
    pub(super) leg_energy: f64,
    /// Whether a move may change the packing, and whether it may change the profit at all.
    pub(super) packs: bool,
    pub(super) trades: bool,
    /// What the trial is charged beyond its one evaluation.
    pub(super) extra_evaluations: usize,
}

impl Trial<'_> {
    /// The length of a leg from the stop at one position to that at another.
    #[inline(always)]
    pub(super) fn distance(&self, from: usize, to: usize) -> f64 {
        (self.data.instance).leg(self.current.city[from], self.current.city[to])
    }

    /// The energy of a unit of distance on the leg from `position`.
    #[inline]
    pub(super) fn rate(&self, position: usize) -> f64 {
        self.current.time_price[position] * self.current.pace[position]
    }

    /// Draws new bits, since one draw serves only a few choices.
    #[inline]
    pub(super) fn reseed(&mut self) {
        self.bits = RandomBits(self.random.bits());
    }

    /// The position of a random stop near the one at `position`, and the distance between the two.
    #[inline(always)]
    pub(super) fn stop_near(&mut self, position: usize) -> Option<(usize, f64)> {
        let from = self.current.city[position];
        let near = self.bits.neighbour(self.data.neighbours.of(from));
        match self.current.position(near.city) {
            Some(found) => Some((found, near.distance)),
            None => self.stop_beyond(from, near.city),
        }
    }

    /// The same, where the neighbour `city` of `from` is skipped.
    fn stop_beyond(&mut self, from: u32, mut city: u32) -> Option<(usize, f64)> {
        self.reseed();
        for _ in 0..MAX_SKIPPED {
            city = self.bits.neighbour(self.data.neighbours.of(city)).city;
            if let Some(found) = self.current.position(city).filter(|_| city != from) {
                return Some((found, self.data.instance.distance(city, from)));
            }
        }
        None
    }

    /// Whether to go on with a move over `length` stops. Evaluation is linear in that, so moves
    /// beyond `limit` are tried proportionally less often.
    #[inline]
    pub(super) fn admits(&mut self, length: usize, limit: usize) -> bool {
        length <= limit || self.random.below(length) < limit
    }

    /// Evaluates `proposal` exactly and applies it if it passes. Returns how many stops that rewrote.
    pub(super) fn decide(&mut self, mut proposal: Move<'_>, estimate: f64) -> usize {
        let (instance, by_ratio) = (self.data.instance, self.data.by_ratio);
        if instance.has_several_windows() {
            let draw = self.random.below(8);
            proposal.delay = (draw > 1).then(|| if draw > 3 { 0.0 } else { self.random.unit() });
        }
        let allowed = self.threshold + (-estimate).max(0.0) + LATENESS_CUTOFF * self.leg_energy;
        let max_warp = allowed / self.current.penalties.lateness;
        match (self.current).evaluate(instance, by_ratio, &proposal, max_warp) {
            Some(delta) if delta.change < self.threshold => {
                self.current.apply(instance, by_ratio, &proposal, delta)
            }
            _ => 0,
        }
    }
}
