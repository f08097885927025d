//! Evaluates the flip of one item: most by bounds in a few steps, the others by a walk.
//!
//! The bounds hold for block ends that lag behind additions, because more load makes nothing
//! earlier. So additions that surely win need no walk, until one comes that is too close to call.

use super::block::LEGS;
use super::blocks::{Blocks, walk};
use super::evaluator::Evaluator;
use crate::engine::Score;

pub(super) enum FlipOutcome {
    Wins,
    Loses,
    /// Rounding could decide it.
    TooClose,
}

impl Blocks {
    /// Whether picking `weight` more in `city`, for `gain` more than `profit`, improves the solution.
    /// A change that wins is kept.
    #[inline]
    pub(super) fn try_load(
        &mut self,
        evaluator: &Evaluator,
        city: u32,
        weight: f64,
        profit: f64,
        gain: f64,
    ) -> FlipOutcome {
        let position = self.positions[city as usize] as usize;
        loop {
            if weight > 0.0 {
                if self.addition_surely_loses(evaluator, position, weight, gain) {
                    return FlipOutcome::Loses;
                }
                if self.addition_surely_wins(evaluator, position, weight, profit, gain) {
                    let index = self.add_load(position, weight);
                    self.pending_weight += weight;
                    self.first_pending =
                        Some(self.first_pending.map_or(index, |first| first.min(index)));
                    return FlipOutcome::Wins;
                }
            }
            let Some(first) = self.first_pending else {
                break;
            };
            walk(self, evaluator, first * LEGS, 0.0);
            self.keep_trial(first);
        }
        if weight < 0.0 && self.drop_surely_loses(evaluator, position, -weight, -gain) {
            return FlipOutcome::Loses;
        }
        let outcome = self.evaluate_by_walking(evaluator, position, weight, profit, gain);
        if matches!(outcome, FlipOutcome::Wins) {
            let index = self.add_load(position, weight);
            self.keep_trial(index);
        }
        outcome
    }

    fn evaluate_by_walking(
        &mut self,
        evaluator: &Evaluator,
        position: usize,
        weight: f64,
        profit: f64,
        gain: f64,
    ) -> FlipOutcome {
        let Some(doubtful) = walk(self, evaluator, position, weight) else {
            return FlipOutcome::Loses;
        };
        let (instance, end) = (evaluator.instance, self.blocks.len());
        let (old, new) = (self.ends[end].thief, self.trial[end].thief);
        let margin = evaluator.rounding * (old.clock + new.clock);
        let objective_margin =
            instance.rent() * margin + evaluator.rounding * (profit.abs() + gain.abs());
        let (current, candidate) = (
            old.score(instance, profit),
            new.score(instance, profit + gain),
        );
        let wins_with = |sign: f64| {
            let objective = candidate.objective + sign * objective_margin;
            if doubtful == 0.0 {
                // No lateness has changed.
                return Score::new(objective, 0.0).beats(Score::new(current.objective, 0.0));
            }
            let error = sign * (doubtful * margin + evaluator.rounding * old.lateness);
            let incumbent = Score::new(current.objective, old.lateness + error);
            Score::new(objective, new.lateness - error).beats(incumbent)
        };
        if wins_with(-1.0) {
            FlipOutcome::Wins
        } else if wins_with(1.0) {
            FlipOutcome::TooClose
        } else {
            FlipOutcome::Loses
        }
    }

    /// Whether an addition keeps every deadline ahead, and earns more than the most rent it can cost.
    #[inline]
    fn addition_surely_wins(
        &mut self,
        evaluator: &Evaluator,
        position: usize,
        weight: f64,
        profit: f64,
        gain: f64,
    ) -> bool {
        let (instance, suffix_bound) = (evaluator.instance, self.suffix_bound(evaluator, position));
        let home = self.ends[self.blocks.len()].thief;
        // No leg slows by more than the last one, which is the slowest already.
        let growth =
            instance.speed(home.load) / instance.speed(home.load + self.pending_weight + weight);
        let margin = 4.0 * evaluator.rounding * growth;
        let delay = instance.slowdown() * weight * suffix_bound.sensitivity * growth * growth;
        let size = profit.abs() + gain + instance.rent() * home.clock * growth;
        growth - 1.0 + margin < suffix_bound.relative_slack
            && gain - instance.rent() * delay > Score::tolerance(size) + margin * size
    }

    /// Whether nobody is late after a dropped item, and it earns more than the most rent it can cost.
    #[inline]
    fn drop_surely_loses(
        &mut self,
        evaluator: &Evaluator,
        position: usize,
        weight: f64,
        profit: f64,
    ) -> bool {
        let (instance, home) = (evaluator.instance, self.ends[self.blocks.len()]);
        if home.last_tight as usize > position {
            return false;
        }
        let saved =
            instance.slowdown() * weight * self.suffix_bound(evaluator, position).sensitivity;
        instance.rent() * (saved + 2.0 * evaluator.rounding * home.thief.clock) <= profit
    }

    /// Whether an addition makes a late thief later, or costs more rent than it earns.
    #[inline]
    fn addition_surely_loses(
        &self,
        evaluator: &Evaluator,
        position: usize,
        weight: f64,
        gain: f64,
    ) -> bool {
        let (instance, home) = (evaluator.instance, &self.ends[self.blocks.len()]);
        let slowdown = instance.slowdown() * weight;
        let margin = evaluator.rounding * home.thief.clock;
        if let Some(leg) = (home.last_late as usize)
            .checked_sub(1)
            .filter(|&leg| leg >= position)
        {
            let (block, top_speed) = (&self.blocks[leg / LEGS], instance.speed(0.0));
            let (window, lateness) = (block.windows[leg % LEGS], home.thief.lateness);
            let allowed = Score::FEASIBLE_UP_TO + 2.0 * (Score::tolerance(lateness) + margin);
            let delay = slowdown * block.lengths[leg % LEGS];
            if window.earliest <= window.latest && delay > allowed * top_speed * top_speed {
                return true;
            }
        }
        // A delay after the last wait reaches home in full. Travel time is convex in the load, so
        // its tangent gives the least that the delay can be.
        let from = position.max(home.last_wait as usize);
        let (index, leg) = (from / LEGS, from % LEGS);
        let block = &self.blocks[index];
        let speed = instance.speed(self.ends[index].thief.load + block.loads[leg]);
        let sensitivity = home.sensitivity - self.ends[index + 1].sensitivity
            + block.remaining[leg] / (speed * speed);
        instance.rent() * (slowdown * sensitivity - margin * evaluator.speed_ratio) > gain
    }
}
