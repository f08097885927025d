//! Multilevel Lin-Kernighan under soft windows, for windows that are too wide to give the order of the
//! cities.
//!
//! A search that has to be on time can only make local moves, since a long move shifts the times of
//! thousands of cities. Here the thief neither waits nor is held up. Each city pays in proportion to how
//! far it lies outside its window, which draws whole stretches of the tour towards their hours. The
//! penalty begins low, so that the tour stays short, and rises until nearly every window is met.
//!
//! A *leg* is the rent of a leg of mean length, or its time, on the level in hand.
//!
//! - `schedule` and `pricing` turn windows and items into a cost of each city's distance from home.
//! - `update` makes the windows harder as the run goes on.
//! - `layout` evaluates moves by those costs.
//! - `search` kicks and repairs a tour, with `kicks` and `judge`.
//! - `strays` puts the cities that no kick has brought near their windows into them.
//! - `team` lets several islands work on one tour.
//! - `levels` coarsens the instance, so that the tour's overall shape is found on a few hundred clusters.

mod judge;
mod kicks;
mod layout;
mod levels;
mod pricing;
mod schedule;
mod search;
mod strays;
mod team;
#[cfg(test)]
mod tests;
mod update;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::levels::{LevelData, Levels};
use self::search::LevelSearch;
use self::team::{Draft, Note, Team};
use super::annealing::Cooling;
use super::packing::priced_pack::{self, PackedTour};
use super::tours::window_tours;
use super::{Part, SearchData};
use crate::engine::{Migrant, Turn};
use crate::thief::Solution;
use crate::tsp::lin_kernighan::{greedy, shared_tour};
use crate::tsp::neighbours::Neighbours;

/// The cities are sorted into passes if they miss their windows by this share of the trip when the last
/// coarse level ends, since its clusters then do not suit the windows.
const COARSE_DEVIATION: f64 = 0.006;
/// The times that the tour is packed, scheduled and priced anew on a level.
const UPDATES: usize = 80;
/// The cities are sorted into their windows if they miss them by this share of the trip on average.
const SORTING_DEVIATION: f64 = 0.02;
/// The share of a level that passes before the first sorting, and between two.
const SORTING_PAUSE: f64 = 0.2;
/// No tour is sorted unless this share of its cities miss their windows.
const MANY_MISSED: f64 = 0.05;

/// A coarse level is given up if its cities miss their windows by this share of the trip even when sorted.
const HOPELESS_DEVIATION: f64 = 0.03;
/// The tour of a coarse level is a draft after this share of the level.
const FIRST_DRAFT: f64 = 0.5;
/// The greatest factor on all penalties.
const MAX_URGENCY: f64 = 10.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SoftWindowSearch {
    /// The level that the run began on, and the present one. Level 0 is the instance itself.
    first_level: usize,
    level: usize,
    search: LevelSearch,
    /// The lists of level 0, if the tour skips cities.
    neighbours: Option<Arc<Neighbours>>,
    /// The share of the run that goes to the coarse levels.
    coarse_share: f64,
    /// Its temperature is the first one on level 0.
    cooling: Cooling,
    /// The share of the rise of the penalty that is over when level 0 begins.
    initial_strictness: f64,
    /// The island's evaluations at the start, at the next update and at the next refresh.
    began_at: u64,
    next_update: u64,
    next_refresh: u64,
    /// How much of this level was over at the last update, from 0 to 1.
    updated_at: f64,
    /// How much of it was over when the cities were last sorted into their windows.
    sorted_at: f64,
    /// The least mean deviation from the windows since then.
    least_deviation: f64,
    was_descending: bool,
    /// A factor on all penalties, which grows while the tour's overall shape is far from the windows'.
    urgency: f64,
    /// The price of time that items are chosen for. It rises above the rent while windows limit the load.
    time_price: f64,
    team: Team,
}

impl SoftWindowSearch {
    /// A search from `start`, or else from a greedy tour of the coarsest level, by a `team` of so many islands.
    /// The instance has symmetric distances and the tour at least eight stops.
    pub(crate) fn new(
        data: SearchData<'_>,
        start: Option<&PackedTour>,
        coarse_share: f64,
        cooling: Cooling,
        team: usize,
        turn: &mut Turn<'_, Solution>,
    ) -> Self {
        let levels = Levels::shared(data, turn);

        let tour = start.map(|start| &start.solution.tour[..]);
        let is_late = start.is_some_and(|start| !start.score.is_feasible());
        let is_multilevel = tour.is_none() && data.uses(Part::Coarsening);
        let level = if is_multilevel { levels.coarsest() } else { 0 };
        let (data, is_new) = (levels.get(data, level).data, tour.is_none());
        let greedy = || greedy::tour(data.instance.distances(), data.neighbours, turn.random());
        let tour = tour.map_or_else(greedy, <[u32]>::to_vec);
        turn.charge(2 * tour.len() as u64);
        let neighbours = start.and_then(|_| levels.neighbours_among(data, &tour));
        Self {
            first_level: level,
            level,
            search: LevelSearch::new(data.with(&neighbours), &tour),
            neighbours,
            coarse_share,
            cooling,
            initial_strictness: if is_new { 0.0 } else { 0.5 },
            began_at: turn.evaluations(),
            next_update: 0,
            next_refresh: 0,
            updated_at: 0.0,
            sorted_at: 0.0,
            least_deviation: f64::MAX,
            was_descending: true,
            urgency: if is_late { MAX_URGENCY } else { 1.0 },
            time_price: data.time_price(),
            team: Team::of(turn.island(), team, cooling),
        }
    }

    pub(crate) fn receive(&mut self, migrant: &Migrant<Solution>) {
        self.team.receive(migrant);
    }

    /// Whether the tour descends from a greedy one, and has been neither given nor sorted.
    fn is_from_scratch(&self) -> bool {
        self.initial_strictness == 0.0
    }

    fn draft(&self) -> Draft {
        Draft {
            level: self.level,
            tour: self.search.layout.tour().to_vec(),
            time_price: self.time_price,
            promise: self.search.pricing.promise,
        }
    }

    /// The part of the run that the present level takes, as its start and its length.
    fn span(&self) -> (f64, f64) {
        let coarse = if self.first_level == 0 {
            0.0
        } else {
            self.coarse_share
        };
        let each = coarse / self.first_level.max(1) as f64;
        let start = each * (self.first_level - self.level) as f64;
        (
            start,
            if self.level == 0 {
                1.0 - coarse
            } else {
                each.max(1e-9)
            },
        )
    }

    /// Whether many cities miss their windows, by more than `deviation` since the last sorting. A few missed
    /// appointments say nothing about the tour's shape, and are left to the reinsertion of strays.
    fn misses_by(&self, deviation: f64) -> bool {
        let LevelSearch {
            layout, pricing, ..
        } = &self.search;
        self.least_deviation.min(pricing.mean_deviation) > deviation
            && layout.missed.len() as f64 > MANY_MISSED * layout.stops() as f64
    }

    /// `tour` in passes by the windows' closes. From then on, penalties are high.
    fn sorted(&mut self, data: SearchData<'_>, tour: &[u32]) -> Vec<u32> {
        (self.initial_strictness, self.urgency) = (0.5, MAX_URGENCY);
        window_tours::in_passes(data.instance, tour)
    }

    /// Goes on with a descent from `tour`, when the share `over` of its level is over.
    fn begin_level(
        &mut self,
        data: SearchData<'_>,
        tour: &[u32],
        over: f64,
        turn: &mut Turn<'_, Solution>,
    ) {
        self.search = LevelSearch::new(data, tour);
        (self.next_update, self.next_refresh, self.was_descending) = (0, 0, true);
        (self.updated_at, self.sorted_at, self.least_deviation) = (over, over, f64::MAX);
        turn.charge(tour.len() as u64);
    }

    /// Works while the turn lasts. Returns the packed tour once the run is over. It may still be a little late.
    pub(crate) fn advance(
        &mut self,
        data: SearchData<'_>,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<PackedTour> {
        let (levels, neighbours) = (Levels::shared(data, turn), self.neighbours.clone());
        let level = |number| {
            let level = levels.get(data, number);
            LevelData {
                data: level.data.with(&neighbours),
                ..level
            }
        };
        let Draft {
            tour,
            time_price: rent,
            ..
        } = loop {
            turn.spend().then_some(())?;
            match self
                .team
                .read(&mut self.search, level(self.level).data, turn)
            {
                Some(Note::Draft(result)) => break result,
                Some(Note::Briefing(briefing)) => {
                    if std::mem::take(&mut self.level) > 0 {
                        self.begin_level(level(0).data, briefing.layout.tour(), 0.0, turn);
                    }
                    (self.team).follow(*briefing, &mut self.search, data, turn);
                }
                _ => {}
            }
            let has_descended = self.was_descending && !self.search.is_descending();
            if turn.evaluations() >= self.next_refresh || has_descended {
                if self.level == 0 {
                    self.team.report(&self.search, turn);
                }
                let elapsed = (self.cooling).elapsed(turn.evaluations() - self.began_at, turn);
                if !self.team.follows(turn) {
                    if elapsed >= 1.0 && self.level == 0 {
                        self.update(data, level(0), 1.0, turn);
                        self.team.propose(self.draft(), turn);
                        break self.draft();
                    } else if self.lead(data, &levels, level(self.level), elapsed, turn) {
                        continue;
                    }
                }
                self.search.refresh();
                self.was_descending = self.search.is_descending();
                self.next_refresh = turn.evaluations() + 2 * self.search.layout.stops() as u64;
            }
            let work = self.search.step(level(self.level).data, turn.random());
            turn.charge(work);
        };
        Some(priced_pack::pack_ignoring_windows(
            SearchData { rent, ..data },
            tour,
            turn,
        ))
    }

    /// Goes on to the next level, sorts the tour or updates the prices, if that is due when the share `elapsed`
    /// of the run is over. Returns whether the search begins from a new tour.
    fn lead(
        &mut self,
        data: SearchData<'_>,
        levels: &Levels,
        level: LevelData<'_>,
        elapsed: f64,
        turn: &mut Turn<'_, Solution>,
    ) -> bool {
        let (start, length) = self.span();
        if self.level > 0 && elapsed >= start + length {
            let best = self
                .team
                .drafts
                .remove(&self.level)
                .unwrap_or_else(|| self.draft());
            let mut tour = levels.expand(data, self.level, &best.tour);
            if self.level == 1 && self.misses_by(COARSE_DEVIATION) {
                tour = self.sorted(data, &tour);
            }
            self.time_price = best.time_price;

            self.level -= 1;
            self.begin_level(levels.get(data, self.level).data, &tour, 0.0, turn);
            return true;
        }
        let (over, is_descending) = (
            ((elapsed - start) / length).max(0.0),
            self.search.is_descending(),
        );
        let is_due = turn.evaluations() >= self.next_update
            && over >= self.updated_at + 1.0 / UPDATES as f64;
        let has_descended = self.was_descending && !is_descending;
        if !(self.next_update == 0
            || has_descended
            || is_due && !(self.is_from_scratch() && is_descending))
        {
            return false;
        }
        self.update(data, level, over, turn);
        if self.level == 0 {
            (self.team).brief(&mut self.search, data, over, turn);
        } else if over > FIRST_DRAFT {
            self.team.propose(self.draft(), turn);
        }
        if self.search.is_descending() {
            return false;
        }

        // Kicks move few cities at a time, and would not sort many that are far from their windows.
        let (layout, deviation) = (&self.search.layout, self.search.pricing.mean_deviation);
        self.least_deviation = self.least_deviation.min(deviation);
        if !self.misses_by(SORTING_DEVIATION) || over < self.sorted_at + SORTING_PAUSE {
            return false;
        }

        // Clusters that are still far from their windows once sorted hold cities of different passes, and
        // only the instance itself can separate those.
        let is_hopeless = deviation > HOPELESS_DEVIATION;
        let (tour, over) = if self.level > 0 && is_hopeless && !self.is_from_scratch() {
            (self.first_level, self.level, self.time_price) = (0, 0, data.time_price());
            (shared_tour(data.instance, data.neighbours, turn), elapsed)
        } else {
            (layout.tour().to_vec(), over)
        };
        let neighbours = self.neighbours.clone();
        let data = levels.get(data, self.level).data.with(&neighbours);
        let tour = self.sorted(data, &tour);
        self.begin_level(data, &tour, over, turn);
        true
    }
}
