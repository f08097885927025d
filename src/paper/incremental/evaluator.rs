//! What the incremental tour and knapsack share, and the one-pass twin of their shortcuts.

use serde::{Deserialize, Serialize};

use crate::engine::Score;
use crate::thief::segment::larger;
use crate::thief::{Instance, Solution, Window};

/// The most cities for which the plain method keeps a distance table (128 MB).
const MAX_TABLE_CITIES: usize = 4096;

/// How candidates are evaluated. It changes the time taken and no decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum EvaluationMethod {
    /// Bounds first, and a walk from the first change if they do not settle it.
    Fast,
    /// One pass over the whole tour for each candidate, with a distance table.
    Plain,
}

/// What is worked out once for an instance.
pub(crate) struct EvaluatorCache {
    method: EvaluationMethod,
    table: Option<Vec<f64>>,
    symmetric: bool,
}

impl EvaluatorCache {
    pub(crate) fn new(instance: &Instance, method: EvaluationMethod) -> Self {
        let cities = 0..instance.cities() as u32;
        let row = |from| cities.clone().map(move |to| instance.distance(from, to));
        let tabled = method == EvaluationMethod::Plain && instance.cities() <= MAX_TABLE_CITIES;
        Self {
            method,
            table: tabled.then(|| cities.clone().flat_map(row).collect()),
            symmetric: instance.distances().is_symmetric(),
        }
    }
}

/// An instance and the way to evaluate its solutions.
pub(crate) struct Evaluator<'a> {
    pub(crate) instance: &'a Instance,
    table: Option<&'a [f64]>,
    pub(super) fast: bool,
    pub(super) symmetric: bool,
    /// Whether a load is the same in whatever order its weights are added.
    pub(super) exact_loads: bool,
    /// The top speed over the lowest: by this much an error in a load can grow in a time.
    pub(super) speed_ratio: f64,
    /// The largest share of a time that is rounding, in whatever order its legs are added.
    pub(super) rounding: f64,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(instance: &'a Instance, cache: &'a EvaluatorCache) -> Self {
        let exact_loads = instance.weights_add_exactly();
        let speed_ratio = instance.parts().max_speed / instance.parts().min_speed;
        let mut roundings = (instance.cities() + 8) as f64;
        if instance.has_service() {
            roundings *= 2.0;
        }
        if !exact_loads {
            roundings += (instance.cities() + instance.items().len()) as f64 * speed_ratio;
        }
        Self {
            instance,
            table: cache.table.as_deref(),
            // The shortcuts do not count missing arcs.
            fast: cache.method == EvaluationMethod::Fast && !instance.has_missing_arcs(),
            symmetric: cache.symmetric,
            exact_loads,
            speed_ratio,
            rounding: 4.0 * f64::EPSILON * roundings,
        }
    }

    /// Sets `weights` to what `solution` picks in each city.
    pub(super) fn weigh_cities(&self, solution: &Solution, weights: &mut Vec<f64>) {
        weights.clear();
        weights.resize(self.instance.cities(), 0.0);
        for (item, &picked) in self.instance.items().iter().zip(&solution.picked) {
            weights[item.city as usize] += item.weight * f64::from(u8::from(picked));
        }
    }

    /// How many positions of `tour` come before the first city that is reached late.
    pub(super) fn positions_on_time(&self, tour: &[u32], weights: &[f64]) -> usize {
        let (instance, mut thief) = (self.instance, Thief::leaving_home(weights[0]));
        let late = tour.array_windows().position(|&[from, to]| {
            let (distance, _) = instance.scored_leg(instance.distance(from, to));
            let window = instance.relative_windows()[to as usize];
            thief = thief.serve(instance.service(from));
            thief = thief.visit(instance, distance, window, weights[to as usize]);
            thief.lateness > Score::FEASIBLE_UP_TO
        });
        late.map_or(tour.len(), |leg| leg + 1)
    }

    /// Evaluates a whole candidate in one pass. `onward` is its tour after home.
    #[inline]
    pub(super) fn evaluate(&self, onward: &[u32], weights: &[f64], profit: f64) -> Score {
        let cities = self.instance.cities();
        let thief = match self.table {
            _ if self.instance.has_service() || self.instance.has_missing_arcs() => {
                let mut violation = 0.0;
                let thief = self.travel::<true>(onward, weights, |from, to| {
                    let (distance, added) =
                        self.instance.scored_leg(self.instance.distance(from, to));
                    violation += added;
                    distance
                });
                Thief {
                    lateness: thief.lateness + violation,
                    ..thief
                }
            }
            Some(table) => self.travel::<false>(onward, weights, |from, to| {
                table[from as usize * cities + to as usize]
            }),
            None => {
                self.travel::<false>(onward, weights, |from, to| self.instance.distance(from, to))
            }
        };
        thief.score(self.instance, profit)
    }

    #[inline]
    fn travel<const SERVICE: bool>(
        &self,
        onward: &[u32],
        weights: &[f64],
        mut distance: impl FnMut(u32, u32) -> f64,
    ) -> Thief {
        let (instance, windows) = (self.instance, self.instance.relative_windows());
        let (mut thief, mut last) = (Thief::leaving_home(weights[0]), 0);
        for &city in onward {
            let (window, weight) = (windows[city as usize], weights[city as usize]);
            thief = thief.serve(instance.service_if::<SERVICE>(last)).visit(
                instance,
                distance(last, city),
                window,
                weight,
            );
            last = city;
        }
        thief.serve(instance.service_if::<SERVICE>(last)).visit(
            instance,
            distance(last, 0),
            windows[0],
            0.0,
        )
    }
}

/// The thief at a city, packed and about to be served. The arithmetic is the plain evaluator's, bit for bit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Thief {
    pub(super) clock: f64,
    pub(super) load: f64,
    /// Summed over the cities so far.
    pub(super) lateness: f64,
}

impl Thief {
    pub(super) fn leaving_home(load: f64) -> Self {
        Self {
            load,
            ..Self::default()
        }
    }

    #[inline(always)]
    pub(super) fn serve(self, service: f64) -> Self {
        Self {
            clock: self.clock + service,
            ..self
        }
    }

    /// Goes `distance` to a city with `window`, and picks `weight` there.
    #[inline(always)]
    pub(super) fn visit(
        self,
        instance: &Instance,
        distance: f64,
        window: Window,
        weight: f64,
    ) -> Self {
        let arrival = self.clock + distance / instance.speed(self.load);
        let clock = larger(arrival, window.earliest);
        Self {
            clock,
            load: self.load + weight,
            // Not `lateness + max(…, 0)`: the compiler would pair that sum with the load's in one
            // register, so that each leg's division waits for the last one's, at a third of the speed.
            lateness: larger(self.lateness + (clock - window.latest), self.lateness),
        }
    }

    /// The score, if he is home.
    #[inline]
    pub(super) fn score(self, instance: &Instance, profit: f64) -> Score {
        Score::new(profit - instance.rent() * self.clock, self.lateness)
    }
}
