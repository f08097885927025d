//! Annealing of the summed lateness, for instances on which no trip may be on time.
//!
//! Solutions are ranked by that sum, in which one delay counts again at every later city. Time warp
//! counts it once, so the tour with the least warp can be many times as late as the best.

use serde::{Deserialize, Serialize};

use crate::engine::Turn;
use crate::memetic::annealing::Cooling;
use crate::memetic::route::Route;
use crate::thief::{Instance, Solution};

/// One evaluation is charged for this many stops walked.
const STOPS_PER_EVALUATION: usize = 16;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct LatenessAnnealing {
    tour: Vec<u32>,
    /// By position, with an empty knapsack: when the service starts, and the lateness up to there.
    times: Vec<[f64; 2]>,
    best: (f64, Vec<u32>),
    /// The mean lateness of a city at the start, which is the unit of the temperature.
    scale: f64,
    cooling: Cooling,
    began_at: u64,
}

impl LatenessAnnealing {
    /// The tour has at least three cities.
    pub(crate) fn new(
        instance: &Instance,
        tour: Vec<u32>,
        cooling: Cooling,
        turn: &Turn<'_, Solution>,
    ) -> Self {
        let mut run = Self {
            times: vec![[0.0; 2]; tour.len() + 1],
            best: (f64::INFINITY, Vec::new()),
            scale: 0.0,
            tour,
            cooling,
            began_at: turn.evaluations(),
        };
        run.retime(instance, 1);
        run.scale = run.lateness() / run.tour.len() as f64;
        run
    }

    fn lateness(&self) -> f64 {
        self.times[self.tour.len()][1]
    }

    /// The times at `position`, after those at the position before it.
    #[inline]
    fn step(&self, instance: &Instance, position: usize, [clock, late]: [f64; 2]) -> [f64; 2] {
        let leg = Route::new(instance, &self.tour).leg(position - 1);
        let visit = leg.visit(clock, leg.distance(instance) / instance.speed(0.0));
        [visit.start(), late + visit.warp]
    }

    /// Takes note that the tour has changed from position `first` on.
    fn retime(&mut self, instance: &Instance, first: usize) {
        for at in first..=self.tour.len() {
            self.times[at] = self.step(instance, at, self.times[at - 1]);
        }
        if self.lateness() < self.best.0 {
            self.best = (self.lateness(), self.tour.clone());
        }
    }

    /// Whether the tour, which has changed in `first..=last`, is late by at most `limit`. Returns the
    /// stops walked too.
    fn is_within(
        &self,
        instance: &Instance,
        first: usize,
        last: usize,
        limit: f64,
    ) -> (bool, usize) {
        let mut times = self.times[first - 1];
        for at in first..=self.tour.len() {
            times = self.step(instance, at, times);
            // A thief who comes no earlier to the unchanged rest is no less late there.
            let is_no_earlier = at > last && times[0] >= self.times[at][0];
            let rest = if is_no_earlier {
                self.lateness() - self.times[at][1]
            } else {
                0.0
            };
            if times[1] + rest > limit {
                return (false, at - first);
            }
        }
        (true, 2 * (self.tour.len() - first))
    }

    /// Works while the turn lasts. Returns the least late tour once the run is over.
    pub(crate) fn advance(
        &mut self,
        instance: &Instance,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<Vec<u32>> {
        let movable = self.tour.len() - 1;
        while turn.spend() {
            let elapsed = self
                .cooling
                .elapsed(turn.evaluations() - self.began_at, turn);
            if elapsed >= 1.0 || self.best.0 <= 0.0 {
                return Some(std::mem::take(&mut self.best.1));
            }
            let temperature =
                self.scale * self.cooling.initial_temperature * libm::pow(1e-2, elapsed);
            let (random, mut walked) = (turn.random(), 0);
            for _ in 0..16 {
                // Short moves are the most common, and one may span the whole tour.
                let length = (libm::pow(movable as f64, random.unit()) as usize + 1).min(movable);
                let first = 1 + random.below(movable - length + 1);
                let (range, kind) = (first..first + length, random.below(4));
                let moved = 1 + random.below(length - 1).min(random.below(4));
                let change = |stops: &mut [u32], undoes: bool| match kind {
                    0 => stops.reverse(),
                    1 => stops.swap(0, length - 1),
                    _ if (kind == 2) == undoes => stops.rotate_left(moved),
                    _ => stops.rotate_right(moved),
                };
                change(&mut self.tour[range.clone()], false);
                let limit = self.lateness() - temperature * libm::log(1.0 - random.unit());
                let (is_accepted, stops) = self.is_within(instance, first, range.end - 1, limit);
                walked += STOPS_PER_EVALUATION + stops;
                if is_accepted {
                    self.retime(instance, first);
                } else {
                    change(&mut self.tour[range], true);
                }
            }
            turn.charge((walked / STOPS_PER_EVALUATION) as u64);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Problem;
    use crate::memetic::testing::with_turn;
    use crate::thief::testing::Fixture;

    #[test]
    fn it_judges_each_move_as_the_reference_evaluator_does() {
        with_turn(Fixture::Overbooked.instance(30), |data, turn| {
            let instance = data.instance;
            let plain = |tour: &[u32]| {
                instance
                    .score(&Solution::empty_handed(instance, tour.to_vec()))
                    .violation
            };
            let cooling = Cooling {
                initial_temperature: 0.1,
                evaluations: 50_000,
                span: (0.0, 1.0),
            };
            let mut run = LatenessAnnealing::new(instance, (0..30).collect(), cooling, turn);
            let first_lateness = run.lateness();
            for _ in 0..500 {
                let first = 1 + turn.random().below(28);
                let last = first + 1 + turn.random().below(29 - first);
                run.tour[first..=last].reverse();
                let lateness = plain(&run.tour);
                let verdicts = [-1e-6, 1e-6]
                    .map(|margin| run.is_within(instance, first, last, lateness + margin).0);
                assert_eq!(verdicts, [false, true]);
                run.retime(instance, first);
                assert!((run.lateness() - lateness).abs() < 1e-6);
            }
            assert!(plain(&run.advance(instance, turn).unwrap()) < first_lateness);
        });
    }
}
