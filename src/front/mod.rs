//! The front of profit against time: solves at many rents, and a local search between their answers.
//! `docs/front.md` describes the method.

mod archive;
mod neighbours;
mod packing;
#[cfg(test)]
mod tests;

use std::time::Instant;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::engine::{Budget, Cancel, Random, cores};
use crate::thief::{Instance, Parts, Solution};
use crate::{Config, Error, ErrorKind, Solver};
use archive::Archive;
pub use archive::Point;
use neighbours::{mutated, repacked};
use packing::pack;

// Shares of the budget. The local search at the end gets the rest.
/// The first solve, which gives the tour its shape. It ends sooner if it stalls.
const FIRST_SHARE: f64 = 0.28;
/// Each solve for an end of the front.
const END_SHARE: f64 = 0.02;
/// The local search that shows the walks where the front lies.
const SKETCH_SHARE: f64 = 0.03;
/// Both walks.
const WALK_SHARE: f64 = 0.43;

/// A walk has as many steps as the first solve had this many evaluations for each city, within
/// [`STEPS`].
const EVALUATIONS_PER_STEP: u64 = 800;
const STEPS: [u64; 2] = [1, 25];
/// The first solve ends after this many evaluations without a gain, for each island and pair of cities.
const PATIENCE: u64 = 100;
/// The rents of the ends are this factor away from the first, so the other objective only breaks ties.
const TIE_BREAK: f64 = 1e6;
/// For each point that was asked for, the archive keeps this many more to choose from, within [`SPARE_POINTS`].
const SPARE_PER_POINT: usize = 15;
const SPARE_POINTS: [usize; 2] = [300, 1500];
/// The first generations of a local search only pack, as that gains the most on a large instance.
const PACKING_GENERATIONS: u64 = 8;
/// The most mutations of one point in a generation.
const MAX_MUTATIONS: u64 = 256;
/// A pass over this many cities and items is charged as one evaluation.
const PASSED_PER_EVALUATION: u64 = 16;
/// A packing, with its evaluation, is charged as this many passes.
const PASSES_PER_PACKING: u64 = 5;

/// A search for the trips that give the most profit for their time. It ignores the instance's rent.
///
/// ```
/// use skerry::engine::Budget;
/// use skerry::{Config, FrontSearch, Instance};
///
/// let instance = Instance::read("instances/sample-30.ttp")?;
/// let config = Config::default().seed(1).budget(Budget::evaluations(200_000));
/// let front = FrontSearch::new(10).run(&instance, config, |_| ())?;
/// assert!(front.points.is_sorted_by(|a, b| a.time < b.time && a.profit < b.profit));
/// # Ok::<(), skerry::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FrontSearch {
    /// The most points of the front; at least 2, for its ends.
    pub points: usize,
    /// Worker threads; by default one a core.
    pub threads: usize,
    /// When the clock of a time limit started; by default when this value was made.
    pub started: Instant,
    /// Stops the search, which still returns the front so far.
    pub cancel: Cancel,
}

/// What a [`FrontSearch`] has spent and found so far.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FrontProgress {
    /// Seconds since the clock started.
    pub seconds: f64,
    /// Evaluations spent.
    pub evaluations: u64,
    /// How many points the front would have now.
    pub points: usize,
}

/// What a [`FrontSearch`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Front {
    /// Fastest first, so each is richer than the one before. Empty if no feasible trip was found.
    pub points: Vec<Point>,
    /// The seed, given or drawn.
    pub seed: u64,
    /// The islands of each solve.
    pub islands: usize,
    /// Evaluations spent.
    pub evaluations: u64,
    /// Seconds since the clock started.
    pub seconds: f64,
    /// Whether the search was cancelled.
    pub interrupted: bool,
    /// What the user should know.
    pub warnings: Vec<String>,
}

impl FrontSearch {
    /// A search for at most this many `points`.
    pub fn new(points: usize) -> Self {
        Self {
            points,
            threads: cores(),
            started: Instant::now(),
            cancel: Cancel::new(),
        }
    }

    /// Searches with the seed and the islands of `config`, until its budget is spent.
    /// `observer` is called now and then on the calling thread.
    pub fn run(
        &self,
        instance: &Instance,
        config: Config,
        mut observer: impl FnMut(FrontProgress),
    ) -> Result<Front, Error> {
        if self.points < 2 {
            let fault = "must be at least 2, for the fastest trip and the richest";
            return Err(Error::of_setting("points", fault));
        }
        let plan = config.plan()?;
        let pool = ThreadPoolBuilder::new().num_threads(self.threads.clamp(1, cores()));
        let mut run = Run {
            search: self,
            instance,
            config,
            budget: plan.budget(),
            random: Random::new(plan.seed()),
            pool: (pool.build()).map_err(|error| Error::new(error).of_kind(ErrorKind::Run))?,
            observer: &mut observer,
            archive: Archive::default(),
            latest: None,
            islands: 0,
            spent: 0,
            warnings: Vec::new(),
        };
        run.search(plan.algorithms().len())?;
        let points = run.archive.choose(self.points);
        Ok(Front {
            points: points.into_iter().cloned().collect(),
            seed: plan.seed(),
            islands: run.islands,
            evaluations: run.spent,
            seconds: self.started.elapsed().as_secs_f64(),
            interrupted: self.cancel.is_cancelled(),
            warnings: run.warnings,
        })
    }

    /// Whether the search was cancelled, or has used the share `until` of its time.
    fn is_past(&self, budget: Budget, until: f64) -> bool {
        let has_passed = |limit| self.started.elapsed().as_secs_f64() >= until * limit;
        self.cancel.is_cancelled() || budget.seconds.is_some_and(has_passed)
    }
}

/// A search under way. Each stage goes on `until` a share of the whole budget is spent.
struct Run<'a> {
    search: &'a FrontSearch,
    instance: &'a Instance,
    config: Config,
    budget: Budget,
    random: Random,
    pool: ThreadPool,
    observer: &'a mut dyn FnMut(FrontProgress),
    archive: Archive,
    /// The answer of the last solve, feasible or not.
    latest: Option<Solution>,
    islands: usize,
    spent: u64,
    warnings: Vec<String>,
}

impl Run<'_> {
    fn search(&mut self, islands: usize) -> Result<(), Error> {
        let Some(middle) = typical_rent(self.instance) else {
            // Without profit the fastest trip is the whole front.
            return self.solve(self.config.clone(), 1.0, 1.0);
        };
        let (fastest, richest) = (middle * TIE_BREAK, middle / TIE_BREAK);
        let cities = self.instance.cities() as u64;
        let patience = PATIENCE * islands as u64 * cities * (cities + 10);
        self.solve(
            self.config.clone().set("stall_evaluations", patience),
            middle,
            FIRST_SHARE,
        )?;
        let affordable = self.spent / (EVALUATIONS_PER_STEP * cities);
        let steps = affordable.clamp(STEPS[0], STEPS[1]) as usize;
        let mut config = self.config.clone().islands(self.islands);
        if affordable <= STEPS[0] {
            // A new tour would take all of a solve's time.
            config = config.set("start_share", 0);
        }
        let mut until = self.share_spent().min(FIRST_SHARE) + END_SHARE;
        self.solve(config.clone(), richest, until)?;
        until += SKETCH_SHARE;
        self.fill(until);

        // The front is cut into parts, and two walks lead from its middle through them to its ends.
        let parts = 2 * steps;
        let share = WALK_SHARE / parts as f64;
        let [faster, richer] = [(0..steps).rev().collect(), Vec::from_iter(steps..parts)];
        for (walk, end) in [(faster, fastest), (richer, richest)] {
            for part in walk {
                until += share;
                self.solve(
                    config.clone(),
                    self.rent_of(part, parts).unwrap_or(middle),
                    until,
                )?;
            }
            until += END_SHARE;
            self.solve(config.clone(), end, until)?;
        }
        if self.archive.0.is_empty() {
            self.solve(config, fastest, 1.0)?;
        }
        self.fill(1.0);
        Ok(())
    }

    /// The rent that suits one of so many `parts` of the front, if that has two points yet.
    fn rent_of(&self, part: usize, parts: usize) -> Option<f64> {
        let bounds = self.archive.choose(parts + 1);
        let first = part * bounds.len().checked_sub(1)? / parts;
        Some(bounds[first].rent_to(bounds.get(first + 1)?))
    }

    /// The share of the budget that is spent.
    fn share_spent(&self) -> f64 {
        let by_count =
            (self.budget.evaluations).map_or(0.0, |limit| self.spent as f64 / limit as f64);
        let seconds = self.search.started.elapsed().as_secs_f64();
        by_count.max(self.budget.seconds.map_or(0.0, |limit| seconds / limit))
    }

    /// The evaluations that are left of the share `until`, if they are limited.
    fn evaluations_until(&self, until: f64) -> Option<u64> {
        let limit = self.budget.evaluations?;
        let kept_back = (limit as f64 * (1.0 - until)) as u64;
        Some((limit - kept_back).saturating_sub(self.spent))
    }

    /// Solves the instance at `rent`, from the best trips in hand. The first solve always runs.
    fn solve(&mut self, config: Config, rent: f64, until: f64) -> Result<(), Error> {
        let (search, evaluations) = (self.search, self.evaluations_until(until));
        let is_first = self.latest.is_none();
        if !is_first && (evaluations == Some(0) || search.is_past(self.budget, until)) {
            return Ok(());
        }
        let mut starts = Vec::from_iter(self.archive.best_at(rent).map(|it| it.solution.clone()));
        if let Some(latest) = self.latest.take() {
            let repacked = pack(self.instance, &latest.tour, rent, |_| true);
            starts.extend([latest, repacked]);
        }
        starts.retain(|start| self.instance.check(start).is_ok());
        starts.dedup();
        let instance = Instance::new(Parts {
            rent,
            ..self.instance.parts().clone()
        });
        let budget = Budget {
            evaluations,
            seconds: (self.budget.seconds).map(|limit| {
                let left = until * limit - search.started.elapsed().as_secs_f64();
                left.max(1e-3)
            }),
        };
        let config = config.budget(budget);
        let solved = Solver::new(&instance, config.seed(self.random.bits() >> 1).plan()?)
            .threads(search.threads)
            .cancel_with(search.cancel.clone())
            .start_from_all(starts)
            .observe(|progress| self.report(progress.evaluations))
            .run()?;
        let outcome = solved.outcome;
        if is_first {
            self.islands = outcome.islands.len();
        }
        if is_first || outcome.islands.iter().any(|it| it.failure.is_some()) {
            self.warnings.extend(solved.warnings);
        }
        self.spent += outcome.evaluations;
        let unloaded = Solution::empty_handed(&instance, outcome.solution.tour.clone());
        for solution in [unloaded, outcome.solution.clone()] {
            if let Some(point) = Point::of(self.instance, solution) {
                self.archive.insert(point);
            }
        }
        self.latest = Some(outcome.solution);
        Ok(())
    }

    /// Pareto local search. In each generation, every point that would now be chosen gets one new
    /// packing and some mutations. These grow in number, as packings find less and less.
    fn fill(&mut self, until: f64) {
        let (instance, search, budget) = (self.instance, self.search, self.budget);
        let size = (instance.cities() + instance.items().len()) as u64;
        let per_trip = size.div_ceil(PASSED_PER_EVALUATION);
        let spare = search.points.saturating_mul(SPARE_PER_POINT);
        let spare = spare.clamp(SPARE_POINTS[0], SPARE_POINTS[1]);
        for generation in 0.. {
            let left = self.evaluations_until(until).unwrap_or(u64::MAX);
            if left == 0 || search.is_past(budget, until) || self.archive.0.is_empty() {
                return;
            }
            let mutations = u64::saturating_sub(generation, PACKING_GENERATIONS).min(MAX_MUTATIONS);
            let per_point = per_trip * (PASSES_PER_PACKING + mutations);
            let points = self.archive.choose(search.points);
            let mut tasks = Vec::from_iter((0..points.len()).map(|it| (it, self.random.split())));
            self.random.shuffle(&mut tasks);
            tasks.truncate(left.div_ceil(per_point).min(points.len() as u64) as usize);
            let explore = |(place, mut random): (usize, Random)| {
                if search.is_past(budget, until) {
                    return None;
                }
                let repacked = repacked(instance, &points, place, &mut random);
                let parent = &points[place].solution;
                let children = (0..mutations).map(|_| mutated(instance, parent, &mut random));
                let found = children.chain([repacked]);
                let found = found.filter_map(|solution| Point::of(instance, solution));
                Some(Vec::from_iter(found.filter(|it| !self.archive.covers(it))))
            };
            let found: Vec<_> =
                (self.pool).install(|| tasks.into_par_iter().filter_map(explore).collect());
            self.spent += left.min(per_point * found.len() as u64);
            for point in found.into_iter().flatten() {
                self.archive.insert(point);
            }
            self.archive.thin(search.points.saturating_add(spare));
            self.report(0);
        }
    }

    /// Tells the observer, with the evaluations of a solve that is `under_way`.
    fn report(&mut self, under_way: u64) {
        (self.observer)(FrontProgress {
            seconds: self.search.started.elapsed().as_secs_f64(),
            evaluations: self.spent + under_way,
            points: self.archive.0.len().min(self.search.points),
        });
    }
}

/// A rent near the middle of the front: about the most profit, over a low estimate of the time of a
/// trip through all cities. None if there is no profit to be had.
fn typical_rent(instance: &Instance) -> Option<f64> {
    const SAMPLE: usize = 32;
    let cities = Vec::from_iter(0..instance.cities() as u32);
    let light = instance
        .items()
        .iter()
        .filter(|it| instance.fits(it.weight));
    let best_item = light.fold(0.0, |most, it| it.profit.max(most));
    let packed = instance.profit_of(&pack(instance, &cities, 0.0, |_| true).picked);
    let prizes: f64 = cities.iter().map(|&city| instance.prize(city).abs()).sum();
    let profit = packed.max(best_item) + prizes;

    // The way to the nearest other place stands for a leg.
    let nearest = |&from: &u32| {
        let arcs = cities.iter().filter(|&&to| instance.has_arc(from, to));
        let distances = arcs.map(|&to| instance.distance(from, to));
        distances.filter(|&it| it > 0.0).reduce(f64::min)
    };
    let sample = cities.iter().step_by(cities.len().div_ceil(SAMPLE));
    let leg = sample.clone().filter_map(nearest).sum::<f64>() / sample.len() as f64;
    let time = cities.len() as f64 * leg / instance.max_speed() + instance.total_service();
    (profit > 0.0).then_some(if time > 0.0 { profit / time } else { profit })
}
