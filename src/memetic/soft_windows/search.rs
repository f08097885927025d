//! Chained Lin-Kernighan on one level, with annealed acceptance by the layout's cost.

use serde::{Deserialize, Serialize};

use super::judge::{Judge, MIN_GAIN};
use super::kicks::{Kick, Proposal};
use super::layout::{Layout, Order};
use super::levels::LevelData;
use super::pricing::{Pricing, Strictness};
use super::strays;
use crate::engine::{Random, Turn};
use crate::memetic::SearchData;
use crate::memetic::annealing::{KOpt, RandomBits};
use crate::memetic::recombination::{Exchange, IndexedTour, moved};
use crate::thief::Solution;
use crate::tsp::lin_kernighan::{KickKind, Rearrangement, TourSearch};

/// A Lin-Kernighan move takes this many steps after its first. The windows reject most of what a deeper search finds.
const MAX_DEPTH: usize = 1;
/// The share of kicks that are chosen for their low cost. The others are random, and stay within a short stretch.
const CHOSEN_SHARE: f64 = 0.7;
/// A chosen kick has to gain up to this share of all penalties, and at most two legs.
const DEMAND: f64 = 0.01;
/// The greatest share of proposals that begin at a city which misses its window.
const MISSED_SHARE: f64 = 0.1;
/// The mean cost that a chosen kick may have, in legs.
const KICK_SIZE: f64 = 0.5;
/// The scale of the heavy tail of the length that a chosen kick may add, in legs.
const KICK_TAIL: f64 = 1.5;
/// The least positions that a chosen kick rewrites.
const MIN_KICK_LENGTH: usize = 20;

/// A change from another island may cost up to this many temperatures.
const MAX_LOSS: f32 = 4.0;

/// The most moves that are proposed for one chosen kick.
const PROPOSALS: usize = 200;
/// One evaluation is charged for this much of a layout's work.
const WORK_PER_EVALUATION: u64 = 128;
/// One is charged for this many places looked at for a stray.
const PLACES_PER_EVALUATION: u64 = 16;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct LevelSearch {
    pub(super) layout: Layout,
    /// The layout's order before the kick in hand.
    kept: Order,
    search: TourSearch,
    pub(super) pricing: Pricing,
    /// In legs.
    pub(super) temperature: f32,
    /// By city: the length of a usual leg around it.
    spacing: Vec<f32>,
    /// In a team: the cities at which this island's kicks begin.
    pub(super) area: Vec<u32>,
    /// For a member of a team: the changes that it has kept, and that its leader may not have seen.
    pub(super) exchanges: Option<Vec<Exchange>>,
}

impl LevelSearch {
    /// It begins with a descent from `tour`, and needs [`Self::update`] before that.
    pub(super) fn new(data: SearchData<'_>, tour: &[u32]) -> Self {
        let (cities, distances) = (0..data.instance.cities() as u32, data.instance.distances());
        let near = |city| {
            data.neighbours
                .of(city)
                .iter()
                .take(4)
                .map(|it| it.distance / 5.0)
                .sum::<f64>()
        };
        let mean = tour.iter().copied().map(near).sum::<f64>() / tour.len() as f64;
        let spacing = |city| (0.3 * mean + 0.7 * near(city).min(5.0 * mean)) as f32;
        let mut search = TourSearch::from_tour(distances, tour.to_vec(), MAX_DEPTH);
        search.activate(tour);
        Self {
            layout: Layout::new(data.instance, tour),
            kept: Order::default(),
            search,
            pricing: Pricing::new(data.instance.cities()),
            temperature: 0.0,
            spacing: cities.map(spacing).collect(),
            area: Vec::new(),
            exchanges: None,
        }
    }

    /// Goes on from another island's `layout` of the same cities.
    pub(super) fn take_layout(&mut self, layout: Layout) {
        self.layout = layout;
        self.search.set_tour(self.layout.tour());
        self.kept.clone_from(&self.layout.order);
    }

    /// Makes those `exchanges` that fit the tour, unless they cost far more than their finder can have paid.
    pub(super) fn make_all(
        &mut self,
        data: SearchData<'_>,
        exchanges: &[Exchange],
        turn: &mut Turn<'_, Solution>,
    ) {
        if exchanges.is_empty() {
            return;
        }
        let (distances, stops) = (data.instance.distances(), self.layout.stops());

        let limit = MAX_LOSS * self.temperature + 0.5;
        let mut tour = IndexedTour::new(self.layout.tour().to_vec());
        for exchange in exchanges {
            let Some(whole) = tour.split(exchange).filter(|it| it.count() == 1) else {
                continue;
            };
            let (start, moved) = moved(&whole.segments, stops);
            let [old, new] = exchange.lengths(data.instance);
            let added = new as f32 - old as f32;
            if self.layout.evaluate(distances, start, moved, added, limit) < limit {
                self.layout.apply(distances, start, moved);
                tour.rearrange(&whole.segments);
            }
        }
        self.search.set_tour(self.layout.tour());
        self.kept.clone_from(&self.layout.order);
        turn.charge((8 * exchanges.len() + stops / 16) as u64);
    }

    /// From now on, kicks begin in `area`. The descent on a new level stays in the first such area.
    pub(super) fn confine(&mut self, area: Vec<u32>) {
        if self.area.is_empty() && !area.is_empty() {
            self.search.deactivate_all();
            self.search.activate(&area);
        }
        self.area = area;
    }

    pub(super) fn is_descending(&self) -> bool {
        !self.search.is_done()
    }

    /// Packs and schedules the tour anew, and prices its cities.
    pub(super) fn update(
        &mut self,
        level: LevelData<'_>,
        strictness: Strictness,
        turn: &mut Turn<'_, Solution>,
    ) {
        self.pricing
            .update(level, &mut self.layout, strictness, turn);
        self.kept.clone_from(&self.layout.order);
    }

    /// Moves the strays into their windows, prices the new tour, and begins a descent from them.
    pub(super) fn reinsert_strays(
        &mut self,
        level: LevelData<'_>,
        strictness: Strictness,
        turn: &mut Turn<'_, Solution>,
    ) {
        let instance = level.data.instance;
        let (tour, strays, places) = strays::reinserted(&self.layout, instance.distances());
        turn.charge(places as u64 / PLACES_PER_EVALUATION);
        if !strays.is_empty() {
            self.layout = Layout::new(instance, &tour);
            self.search.set_tour(&tour);
            self.update(
                level,
                Strictness {
                    growth: 1.0,
                    ..strictness
                },
                turn,
            );
            self.search.activate(&strays);
        }
    }

    /// Brings the offsets and their derivatives up to date.
    pub(super) fn refresh(&mut self) {
        self.layout.measure();
        self.kept.offset.copy_from_slice(&self.layout.order.offset);
        self.layout.differentiate();
    }

    /// Looks at one city of the first descent, or makes one kick and repairs it. Returns the evaluations
    /// to charge.
    pub(super) fn step(&mut self, data: SearchData<'_>, random: &mut Random) -> u64 {
        let (distances, neighbours) = (data.instance.distances(), data.neighbours);
        let mut work = 0;
        let is_chosen = !self.is_descending() && random.chance(CHOSEN_SHARE);
        let chosen = is_chosen
            .then(|| self.choose_kick(data, random, &mut work))
            .flatten();
        let (second, mut judge) = (
            self.layout.order.city[1],
            Judge::new(distances, &mut self.layout),
        );
        let keep = if let Some(steps) = self.search.descend(distances, neighbours, &mut judge) {
            work += steps;
            true
        } else {
            let repaired = if let Some(Kick {
                start,
                segments,
                added,
            }) = &chosen
            {
                let kick = Rearrangement {
                    second,
                    start: *start,
                    segments,
                    gain: f64::from(-added),
                };
                self.search
                    .rearrange_and_repair(distances, neighbours, kick, &mut judge)
            } else {
                self.search.kick_and_repair(
                    distances,
                    neighbours,
                    (KickKind::Local, &self.area),
                    &mut judge,
                    random,
                )
            };
            work += repaired.steps;
            let threshold = -self.temperature * libm::logf(1.0 - random.unit() as f32);
            // The sum over the moves is a close estimate, and settles most kicks.
            let (start, end) = judge.changed;
            start < end
                && judge.change.abs() > MIN_GAIN
                && judge.change < threshold + 0.5
                && judge.layout.change_since(&self.kept, start, end) < threshold
        };
        self.search.keep_or_undo(keep);
        let (start, end) = judge.changed;
        if start < end {
            if keep {
                if let Some(exchanges) = &mut self.exchanges {
                    let exchange = self.layout.exchange_since(&self.kept, start, end);
                    exchanges.extend(Some(exchange).filter(|it| !it.removed.is_empty()));
                }
                self.kept.copy_from(&self.layout.order, start, end);
            } else {
                self.layout.order.copy_from(&self.kept, start, end);
                self.layout.index(start, end);
            }
            self.layout.work += 2 * (end - start) as u64;
        }
        work += self.layout.work / WORK_PER_EVALUATION;
        self.layout.work %= WORK_PER_EVALUATION;
        work
    }

    /// The first of a number of random moves that costs little. Some are made at cities that miss their
    /// windows. Adds the proposals to `work`.
    fn choose_kick(
        &mut self,
        data: SearchData<'_>,
        random: &mut Random,
        work: &mut u64,
    ) -> Option<Kick> {
        let layout = &mut self.layout;
        // While many windows are missed, a kick has to be a gain by itself.
        let demanded = (DEMAND as f32 * layout.penalty).min(2.0) * random.unit() as f32;
        for _ in 0..PROPOSALS {
            *work += 1;
            let missed = &layout.missed;
            let is_missed = random.chance(MISSED_SHARE * missed.len().min(5) as f64 / 5.0);
            let cursor = if is_missed {
                layout.position[missed[random.below(missed.len())] as usize] as usize
            } else if self.area.is_empty() {
                1 + random.below(layout.stops() - 1)
            } else {
                layout.position[self.area[random.below(self.area.len())] as usize].max(1) as usize
            };
            let spacing = self.spacing[layout.order.city[cursor] as usize];
            let mut bits = RandomBits(random.bits());
            let longer = KICK_SIZE as f32 * spacing * bits.exponential();
            // The allowance has a heavy tail, since a longer tour may suit the windows much better.
            let tail = KICK_TAIL as f32 * spacing * 1024.0 / (1 + bits.below(1024)) as f32;
            let is_bridge = bits.below(4) == 0;
            let mut proposal = Proposal {
                data,
                threshold: longer * layout.rate[cursor] - demanded,
                layout,
                bits: RandomBits(random.bits()),
                random,
                cursor,
                allowance: longer + tail,
                min_length: if is_missed { 1 } else { MIN_KICK_LENGTH },
            };
            let kick = match is_bridge {
                true => proposal.double_bridge(),
                false => proposal.k_opt(cursor),
            };
            if kick.is_some() {
                return kick;
            }
        }
        None
    }
}
