//! The stops and items that a solution leaves behind, and why.
//!
//! A reason is about adding one thing to the solution while its other stops, their order and its
//! items stay as they are. Each is established with the reference evaluator. None says that no other
//! solution could hold that thing.

use crate::engine::{Problem, Score};
use crate::thief::{End, Instance, Solution};

/// The effort for all reasons together. A step is the evaluation of one stop of a tour.
const MAX_STEPS: usize = 4_000_000;
/// Summing the profits of this many items counts as a step.
const ITEMS_PER_STEP: usize = 16;
/// Every choice among at most this many items of one stop is tried.
const MAX_ITEMS_TO_COMBINE: usize = 8;

/// Why something is left behind, in the order in which reasons are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    /// The item does not fit. For a stop: it has no prize, and none of its items fits.
    NoRoom,
    NoRoomAndTooLate,
    /// Wherever it is added, the trip misses a window or its deadline.
    TooLate,
    /// Every place for the stop needs a missing arc.
    NoRoad,
    /// No punctual way to add it earns more than the extra time costs.
    NotWorthTheTime,
    /// It could be added, but has no value.
    EarnsNothing,
    /// As `NotWorthTheTime`, for a stop whose items do not all fit.
    LittleRoom,
    /// Adding it gives a better solution.
    WouldPay,
    /// The solution is infeasible, or finding the reason would take too long.
    Unknown,
}

impl Reason {
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::NoRoom => "no room",
            Self::NoRoomAndTooLate => "no room, and too late",
            Self::TooLate => "too late",
            Self::NoRoad => "no road",
            Self::NotWorthTheTime => "not worth the time",
            Self::EarnsNothing => "earns nothing",
            Self::LittleRoom => "no room for enough to pay",
            Self::WouldPay => "would pay; search longer",
            Self::Unknown => "not examined",
        }
    }
}

/// A skipped stop with all its items, or one item at a stop that is visited.
#[derive(Clone, Debug)]
pub struct LeftBehind {
    /// The stop, from 0.
    pub city: u32,
    /// Whether the trip skips the stop.
    pub is_skipped: bool,
    /// The items, from 0.
    pub items: Vec<u32>,
    /// The items' profit, and the prize of a skipped stop.
    pub value: f64,
    /// The items' weight.
    pub weight: f64,
    pub(super) reason: Reason,
}

impl LeftBehind {
    /// Why it cannot be added to the solution with a gain, in a few words such as "no room".
    pub fn reason(&self) -> &'static str {
        self.reason.words()
    }
}

impl Instance {
    /// All that a valid `solution` leaves behind, the most valuable first. It needs the feature `cli`.
    pub fn left_behind(&self, solution: &Solution) -> Vec<LeftBehind> {
        let mut is_skipped = vec![true; self.cities()];
        for &city in &solution.tour {
            is_skipped[city as usize] = false;
        }
        let mut all = Vec::new();
        for (city, is_skipped) in (0..).zip(is_skipped) {
            let entry = |items: &[u32], prize: f64| LeftBehind {
                city,
                is_skipped,
                items: items.into(),
                value: prize + profit_of(self, items),
                weight: weight_of(self, items),
                reason: Reason::Unknown,
            };
            let items = self.items_in(city);
            if is_skipped {
                all.push(entry(items, self.prize(city)));
            } else {
                let unpicked = items.iter().filter(|&&it| !solution.picked[it as usize]);
                all.extend(unpicked.map(|&item| entry(&[item], 0.0)));
            }
        }
        all.sort_by(|a, b| b.value.total_cmp(&a.value));

        let trip = self.trip(solution);
        let mut trials = Trials {
            instance: self,
            solution: solution.clone(),
            score: trip.score,
            weight: trip.weight,
            steps_left: MAX_STEPS,
        };
        for left in &mut all {
            let reason = match left.is_skipped {
                true => trials.reason_for_stop(left.city),
                false => trials.reason_for_item(left.items[0]),
            };
            left.reason = match reason.unwrap_or(Reason::Unknown) {
                Reason::NotWorthTheTime if left.value == 0.0 => Reason::EarnsNothing,
                reason => reason,
            };
        }
        all
    }
}

fn profit_of(instance: &Instance, items: &[u32]) -> f64 {
    (items.iter()).fold(0.0, |sum, &it| sum + instance.items()[it as usize].profit)
}

fn weight_of(instance: &Instance, items: &[u32]) -> f64 {
    (items.iter()).fold(0.0, |sum, &it| sum + instance.items()[it as usize].weight)
}

/// Scores the solution with one addition at a time.
struct Trials<'a> {
    instance: &'a Instance,
    /// Every trial leaves it as it was.
    solution: Solution,
    score: Score,
    weight: f64,
    steps_left: usize,
}

impl Trials<'_> {
    fn has_room_for(&self, items: &[u32]) -> bool {
        (self.instance).fits(self.weight + weight_of(self.instance, items))
    }

    /// The score with `items` picked, after inserting a city at a position if `visit` names one.
    /// `None` once the steps are used up, and for a solution that is infeasible as it is.
    fn score_with(&mut self, visit: Option<(usize, u32)>, items: &[u32]) -> Option<Score> {
        self.score.is_feasible().then_some(())?;
        let solution = &mut self.solution;
        let steps = solution.tour.len() + solution.picked.len() / ITEMS_PER_STEP;
        self.steps_left = self.steps_left.checked_sub(steps)?;
        if let Some((position, city)) = visit {
            solution.tour.insert(position, city);
        }
        (items.iter()).for_each(|&item| solution.picked[item as usize] = true);
        let score = self.instance.score(solution);
        (items.iter()).for_each(|&item| solution.picked[item as usize] = false);
        if let Some((position, _)) = visit {
            solution.tour.remove(position);
        }
        Some(score)
    }

    fn reason_for_item(&mut self, item: u32) -> Option<Reason> {
        if !self.has_room_for(&[item]) {
            return Some(Reason::NoRoom);
        }
        Some(match self.score_with(None, &[item])? {
            score if !score.is_feasible() => Reason::TooLate,
            score if score.beats(self.score) => Reason::WouldPay,
            _ => Reason::NotWorthTheTime,
        })
    }

    fn reason_for_stop(&mut self, city: u32) -> Option<Reason> {
        let items = self.instance.items_in(city);
        let fitting = Vec::from_iter(items.iter().copied().filter(|&it| self.has_room_for(&[it])));
        let reason = self.reason_with(city, &fitting);
        let is_full = !items.is_empty() && fitting.is_empty() && self.instance.prize(city) == 0.0;
        match reason {
            Some(Reason::TooLate) if is_full => Some(Reason::NoRoomAndTooLate),
            _ if is_full => Some(Reason::NoRoom),
            Some(Reason::NotWorthTheTime) if !self.has_room_for(items) => Some(Reason::LittleRoom),
            reason => reason,
        }
    }

    /// Tries `city` at every position, with the choices among those of its items that are `fitting`.
    fn reason_with(&mut self, city: u32, fitting: &[u32]) -> Option<Reason> {
        let instance = self.instance;
        let has_fixed_end = matches!(instance.end(), End::City(_));
        let most_profit = profit_of(instance, fitting);
        let mut reason = Reason::NoRoad;
        for position in 1..=self.solution.tour.len() - usize::from(has_fixed_end) {
            let visit = Some((position, city));
            let unladen = self.score_with(visit, &[])?;
            if !self.has_roads(position, city) {
                continue;
            } else if reason == Reason::NoRoad {
                reason = Reason::TooLate;
            }
            // Weight never makes a trip quicker, so the unladen visit bounds every other.
            if !unladen.is_feasible() {
                continue;
            } else if unladen.beats(self.score) {
                return Some(Reason::WouldPay);
            }
            let could_pay = Score::new(unladen.objective + most_profit, 0.0).beats(self.score);
            if !could_pay || instance.prize(city) > 0.0 {
                reason = Reason::NotWorthTheTime;
            }
            if !could_pay {
                continue;
            }
            let tried = &fitting[..fitting.len().min(MAX_ITEMS_TO_COMBINE)];
            for choice in 1..1_u32 << tried.len() {
                let is_chosen = |(bit, &item)| (choice >> bit & 1 == 1).then_some(item);
                let items = Vec::from_iter(tried.iter().enumerate().filter_map(is_chosen));
                if !self.has_room_for(&items) {
                    continue;
                }
                let score = self.score_with(visit, &items)?;
                if score.beats(self.score) {
                    return Some(Reason::WouldPay);
                } else if score.is_feasible() {
                    reason = Reason::NotWorthTheTime;
                }
            }
            if tried.len() < fitting.len() {
                return None;
            }
        }
        Some(reason)
    }

    /// Whether arcs lead to `city` and on from there, if it is inserted at `position`.
    fn has_roads(&self, position: usize, city: u32) -> bool {
        let (instance, tour) = (self.instance, &self.solution.tour);
        let home = (instance.end() == End::Home).then_some(0);
        let next = tour.get(position).copied().or(home);
        instance.has_arc(tour[position - 1], city)
            && next.is_none_or(|next| instance.has_arc(city, next))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::engine::Random;
    use crate::thief::{Distances, Item, Parts, Trip, Window};

    /// Six cities, of which all but the first and the last are optional. Some arcs are missing.
    fn small_round(random: &mut Random) -> Instance {
        let end = [End::Home, End::City(5), End::Anywhere][random.below(3)];
        let mut draw = |limit| random.below(limit) as f64;
        let arc = |length| if length > 8.0 { f64::INFINITY } else { length };
        let window = |earliest, width| Window {
            earliest,
            latest: earliest + width,
        };
        let item = |profit, weight, city| Item {
            profit,
            weight,
            city: city as u32,
        };
        Instance::new(Parts {
            distances: Distances::Matrix {
                cities: 6,
                entries: (0..36).map(|_| arc(1.0 + draw(9))).collect(),
            },
            items: (0..8)
                .map(|_| item(draw(20), 1.0 + draw(8), draw(6)))
                .collect(),
            windows: (0..6).map(|_| window(draw(10), draw(20))).collect(),
            later_windows: (0..6)
                .map(|city| Vec::from_iter((city % 2 == 1).then(|| window(30.0, draw(20)))))
                .collect(),
            prizes: (0..6)
                .map(|city| (city % 5 != 0).then(|| draw(2) * draw(9)))
                .collect(),
            latest_departure: Some(draw(2) * 10.0),
            deadline: 30.0 + draw(30),
            initial_load: draw(4),
            capacity: 10.0,
            min_speed: 0.5,
            end,
            ..Parts::default()
        })
    }

    /// The trips of all valid solutions that add `left` to `solution`, each with whether it takes
    /// an item or a prize.
    fn additions(instance: &Instance, solution: &Solution, left: &LeftBehind) -> Vec<(Trip, bool)> {
        let (before, mut trips) = (instance.trip(solution).profit, Vec::new());
        for position in 1..=solution.tour.len() {
            for choice in usize::from(!left.is_skipped)..1 << left.items.len() {
                let mut changed = solution.clone();
                if left.is_skipped {
                    changed.tour.insert(position, left.city);
                }
                for (bit, &item) in left.items.iter().enumerate() {
                    changed.picked[item as usize] = choice >> bit & 1 == 1;
                }
                if instance.check(&changed).is_ok() {
                    let trip = instance.trip(&changed);
                    let takes_something = choice > 0 || trip.profit > before;
                    trips.push((trip, takes_something));
                }
            }
        }
        trips
    }

    #[test]
    fn every_reason_holds_for_every_way_to_add_what_is_left() {
        let (mut random, mut seen) = (Random::new(1), BTreeSet::new());
        for _ in 0..3000 {
            let instance = small_round(&mut random);
            let tour = (0..6).filter(|&it| !instance.is_optional(it) || random.below(4) == 0);
            let mut solution = Solution::empty_handed(&instance, tour.collect());
            for (picked, item) in solution.picked.iter_mut().zip(instance.items()) {
                *picked = solution.tour.contains(&item.city) && random.below(3) == 0;
            }
            let score = instance.score(&solution);
            if instance.check(&solution).is_err() || !score.is_feasible() {
                continue;
            }
            for left in instance.left_behind(&solution) {
                let ways = additions(&instance, &solution, &left);
                let taking = || ways.iter().filter(|(_, takes_something)| *takes_something);
                let is_late = |(trip, _): &(Trip, bool)| !trip.score.is_feasible();
                let pays = ways.iter().any(|(trip, _)| trip.score.beats(score));
                let all_fit = instance.fits(instance.trip(&solution).weight + left.weight);
                let is_open = !pays && !ways.iter().all(is_late);
                let holds = match left.reason {
                    Reason::NoRoom => taking().count() == 0 && !all_fit,
                    Reason::NoRoomAndTooLate => taking().count() == 0 && ways.iter().all(is_late),
                    Reason::TooLate => !pays && taking().all(is_late),
                    Reason::NoRoad => ways.iter().all(|(trip, _)| !trip.missing_arcs.is_empty()),
                    Reason::NotWorthTheTime => is_open && all_fit && left.value > 0.0,
                    Reason::EarnsNothing => is_open && left.value == 0.0,
                    Reason::LittleRoom => is_open && !all_fit,
                    Reason::WouldPay => pays,
                    Reason::Unknown => false,
                };
                assert!(holds, "{left:?} in {solution:?} of {}", instance.to_text());
                seen.insert(left.reason);
            }
        }
        assert_eq!(seen.len(), 8, "{seen:?}");
    }
}
