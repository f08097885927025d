//! Tiny instances against a search of every tour and packing, scored here by the problem's statement.

use skerry::engine::{Budget, Random, Score};
use skerry::{Config, End, Instance, Solution, Solver};

/// Weights are whole tenths, so that what fits is decided without rounding.
#[derive(Debug)]
struct Case {
    distances: Vec<f64>,
    windows: Vec<[f64; 2]>,
    service: Vec<f64>,
    /// Profit, tenths of weight, city.
    items: Vec<(f64, usize, u32)>,
    capacity: usize,
    min_speed: f64,
    rent: f64,
    /// For each city its prize, if it is optional.
    prizes: Vec<Option<f64>>,
    end: End,
    latest_departure: f64,
    /// With their cities, in order.
    later_windows: Vec<(u32, [f64; 2])>,
    /// In tenths.
    initial_load: usize,
}

/// Missing arcs, lateness and objective.
type Value = (usize, f64, f64);

impl Case {
    /// Small ranges give zeros and duplicates, and the capacity is the weight of some of the items.
    fn draw(seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let cities = 1 + seed as usize % 7;
        let mut tenths = |bound: usize| random.below(bound) as f64 / 10.0;
        let [symmetric, sparse, serviced, timed] = [(); 4].map(|()| tenths(2) > 0.0);
        let places: Vec<_> = (0..cities).map(|_| [tenths(4), tenths(4)]).collect();
        let distance = |at: usize| {
            let ([x, y], [u, v]) = (places[at / cities], places[at % cities]);
            if symmetric {
                30.0 * ((x - u) * (x - u) + (y - v) * (y - v)).sqrt()
            } else if sparse && tenths(5) == 0.0 {
                f64::INFINITY
            } else {
                tenths(30) * 4.0
            }
        };
        let distances = (0..cities * cities).map(distance).collect();
        let service = (0..cities)
            .map(|_| if serviced { tenths(3) * 17.0 } else { 0.0 })
            .collect();
        let departure = [0.0, 480.5, 1.7e9][seed as usize % 3];
        let mut windows = vec![[departure, f64::INFINITY]; cities];
        for (city, [opens, closes]) in windows.iter_mut().enumerate() {
            if timed && tenths(3) > 0.0 {
                *opens += if city == 0 { 0.0 } else { tenths(300) };
                *closes = *opens + tenths(if city == 0 { 1200 } else { 400 });
            }
        }
        let items: Vec<_> = (0..random.below(6))
            .map(|_| {
                (
                    random.below(8) as f64 * 12.1,
                    random.below(8),
                    random.below(cities) as u32,
                )
            })
            .collect();
        Self {
            capacity: items
                .iter()
                .filter(|_| random.chance(0.6))
                .map(|item| item.1)
                .sum(),
            min_speed: [0.1, 0.7, 1.0][random.below(3)],
            rent: [0.0, 0.3, 1.0, 1.0][random.below(4)],
            distances,
            windows,
            service,
            items,
            prizes: vec![None; cities],
            end: End::Home,
            latest_departure: departure,
            later_windows: Vec::new(),
            initial_load: 0,
        }
    }

    /// The bits of `seed` choose the additions, so that any 32 seeds in a row have every combination.
    fn draw_with_additions(seed: u64) -> Self {
        let (mut case, random) = (Self::draw(seed), &mut Random::new(!seed));
        let [has_optional, has_end, has_span, has_closures, has_load] =
            [0, 1, 2, 3, 4].map(|bit| seed >> bit & 1 == 1);
        let (cities, departure) = (case.service.len() as u32, case.windows[0][0]);
        // Quarters stay exact on every clock, so that rounding never chooses the window.
        let quarters = |time: f64| (4.0 * time).round() / 4.0;
        if has_end {
            case.end = match random.below(2 * cities as usize) as u32 {
                city if (1..cities).contains(&city) => End::City(city),
                _ => End::Anywhere,
            };
        }
        for city in 1..cities {
            if has_optional && case.end != End::City(city) && random.chance(0.7) {
                case.prizes[city as usize] = Some(random.below(4) as f64 * 4.3);
            }
            if has_closures && random.chance(0.7) {
                let opens = quarters(case.windows[city as usize][0]);
                let mut closes = opens + quarters(8.0 * random.unit());
                case.windows[city as usize] = [opens, closes];
                for _ in 0..=random.below(2) {
                    let opens = closes + quarters(12.0 * random.unit());
                    closes = opens + quarters(40.0 * random.unit());
                    case.later_windows.push((city, [opens, closes]));
                }
            }
        }
        if has_span {
            case.latest_departure = departure + quarters(30.0 * random.unit());
        }
        if has_load {
            case.initial_load = 1 + random.below(6);
            case.capacity += case.initial_load - random.below(2).min(case.capacity);
        }
        case
    }

    fn instance(&self) -> Instance {
        Instance::builder()
            .distances(self.distances.clone())
            .windows(self.windows.clone())
            .service(self.service.clone())
            .profits(self.items.iter().map(|item| item.0).collect())
            .weights(self.items.iter().map(|item| item.1 as f64 / 10.0).collect())
            .item_cities(self.items.iter().map(|item| item.2).collect())
            .capacity(self.capacity as f64 / 10.0)
            .min_speed(self.min_speed)
            .max_speed(1.0)
            .rent(self.rent)
            .optional(self.prizes.iter().map(Option::is_some).collect())
            .prizes(self.prizes.iter().map(|it| it.unwrap_or(0.0)).collect())
            .end(self.end)
            .latest_departure(self.latest_departure)
            .later_windows(self.later_windows.clone())
            .initial_load(self.initial_load as f64 / 10.0)
            .build()
            .unwrap()
    }

    /// The windows of `city` since the earliest departure. Home's bounds the end of the trip.
    fn windows_of(&self, city: u32) -> impl Iterator<Item = [f64; 2]> {
        let later = self.later_windows.iter().filter(move |it| it.0 == city);
        let all = [self.windows[city as usize]]
            .into_iter()
            .chain(later.map(|it| it.1));
        all.map(|window| window.map(|time| time - self.windows[0][0]))
    }

    /// The lateness and the duration of a trip. Each of its `legs` is the time from one start of
    /// service to the next arrival, with the city whose windows apply there.
    fn drive(&self, legs: &[(f64, u32)], departure: f64) -> (f64, f64) {
        let (mut time, mut late) = (departure, 0.0);
        for &(duration, city) in legs {
            time += duration;
            let open = self.windows_of(city).find(|it| time <= it[1] + 1e-9);
            let [opens, closes] = open.or(self.windows_of(city).last()).unwrap();
            time = time.max(opens);
            late += (time - closes).max(0.0);
        }
        (late, time - departure)
    }

    /// The best of the departures that are an end of their span, or reach a bound without a wait.
    fn best_drive(&self, legs: &[(f64, u32)]) -> (f64, f64) {
        let span = self.latest_departure - self.windows[0][0];
        let (mut best, mut busy) = (self.drive(legs, 0.0), 0.0);
        for &(duration, city) in legs.iter().filter(|_| span > 0.0) {
            busy += duration;
            for bound in self.windows_of(city).flatten() {
                let (late, time) = self.drive(legs, (bound - busy).clamp(0.0, span));
                if late < best.0 + 1e-10 && time < best.1 {
                    best = (late, time);
                }
            }
        }
        best
    }

    /// None if the items, given as bits, do not fit or are not all on the tour.
    fn value(&self, tour: &[u32], picked: usize) -> Option<Value> {
        let (mut load, mut profit, mut missing) = (self.initial_load, 0.0, 0);
        let (mut legs, mut unseen) = (Vec::new(), picked);
        for (position, &city) in tour.iter().enumerate() {
            for (item, &(gain, weight, place)) in self.items.iter().enumerate() {
                if place == city && picked >> item & 1 == 1 {
                    (profit, load, unseen) = (profit + gain, load + weight, unseen ^ 1 << item);
                }
            }
            if load > self.capacity {
                return None;
            }
            let (here, next) = (city as usize, tour[(position + 1) % tour.len()]);
            let speed = 1.0 - (1.0 - self.min_speed) * load as f64 / self.capacity.max(1) as f64;
            let mut time = self.service[here];
            match self.distances[here * self.service.len() + next as usize] {
                _ if city == next || (next == 0 && self.end != End::Home) => {}
                f64::INFINITY => missing += 1,
                distance => time += distance / speed,
            }
            profit += self.prizes[here].unwrap_or(0.0);
            legs.push((time, next));
        }
        let (late, time) = (unseen == 0).then(|| self.best_drive(&legs))?;
        Some((missing, late, profit - self.rent * time))
    }

    /// Calls `visit` with every tour that begins with `tour`.
    fn for_each_tour(&self, tour: &mut Vec<u32>, visit: &mut impl FnMut(&[u32])) {
        let cities = 0..self.service.len() as u32;
        let unvisited = Vec::from_iter(cities.filter(|city| !tour.contains(city)));
        let is_optional = |&city: &u32| self.prizes[city as usize].is_some();
        let ends_elsewhere = matches!(self.end, End::City(end) if tour.last() != Some(&end));
        if unvisited.iter().all(is_optional) && !ends_elsewhere {
            visit(tour);
        }
        for city in unvisited {
            tour.push(city);
            self.for_each_tour(tour, visit);
            tour.pop();
        }
    }

    /// The best objective of a feasible solution.
    fn optimum(&self) -> Option<f64> {
        let mut best = None;
        self.for_each_tour(&mut vec![0], &mut |tour| {
            let values = (0..1 << self.items.len()).filter_map(|picked| self.value(tour, picked));
            let objectives = values.filter(is_feasible).map(|value| value.2);
            best = objectives.chain(best).reduce(f64::max);
        });
        best
    }

    #[track_caller]
    fn assert_score(&self, score: Score, value: Value) {
        let (missing, late, objective) = value;
        assert!((score.objective - objective).abs() < 1e-9, "{self:?}");
        assert!(
            missing > 0 || (score.violation - late).abs() < 1e-9,
            "{self:?}"
        );
        assert_eq!(score.is_feasible(), is_feasible(&value), "{self:?}");
    }

    /// Solves, checks the reported score, and returns the objective if the solution is feasible.
    fn solve(&self, config: Config, evaluations: u64) -> Option<f64> {
        let instance = self.instance();
        let plan = config
            .islands(1)
            .seed(1)
            .budget(Budget::evaluations(evaluations));
        let outcome = Solver::new(&instance, plan.plan().unwrap())
            .run()
            .unwrap()
            .outcome;
        let picked = outcome.solution.items().map(|item| 1 << item).sum();
        let value = self
            .value(&outcome.solution.tour, picked)
            .expect("the items fit");
        self.assert_score(outcome.score, value);
        is_feasible(&value).then_some(value.2)
    }
}

fn is_feasible(&(missing, late, _): &Value) -> bool {
    missing == 0 && late <= 1e-6
}

/// Returns how many of the cases have a feasible solution.
fn assert_default_solver_is_optimal(seeds: u64, draw: fn(u64) -> Case) -> usize {
    let (mut feasible, mut missed) = (0, Vec::new());
    for seed in 0..seeds {
        let case = draw(seed);
        let best = case.optimum();
        let found = case.solve(Config::default(), 40_000);
        feasible += usize::from(best.is_some());
        if best.is_some_and(|best| found.is_none_or(|found| found < best - 1e-6)) {
            missed.push(format!("seed {seed}: {found:?} for {best:?} in {case:?}"));
        }
    }
    assert!(missed.is_empty(), "{}", missed.join("\n"));
    feasible
}

#[test]
fn the_default_solver_finds_the_optimum_of_up_to_seven_cities() {
    let feasible = assert_default_solver_is_optimal(140, Case::draw);
    assert!(feasible > 100, "{feasible}");
}

/// Every combination of the additions comes with every number of cities once in this many seeds.
const SEEDS_WITH_ADDITIONS: u64 = 32 * 7;

#[test]
fn the_default_solver_finds_the_optimum_with_any_combination_of_additions() {
    let feasible =
        assert_default_solver_is_optimal(SEEDS_WITH_ADDITIONS, Case::draw_with_additions);
    assert!(feasible > 150, "{feasible}");
}

#[test]
fn any_combination_of_additions_is_checked_and_scored_as_the_statement_does() {
    let mut feasible = 0;
    for seed in 0..SEEDS_WITH_ADDITIONS {
        let (case, mut random) = (Case::draw_with_additions(seed), Random::new(seed));
        let instance = case.instance();
        case.for_each_tour(&mut vec![0], &mut |tour| {
            let picked = random.below(1 << case.items.len());
            let mut solution = Solution::empty_handed(&instance, tour.to_vec());
            for (item, is_picked) in solution.picked.iter_mut().enumerate() {
                *is_picked = picked >> item & 1 == 1;
            }
            let value = case.value(tour, picked);
            assert_eq!(
                instance.check(&solution).is_ok(),
                value.is_some(),
                "{case:?}"
            );
            if let Some(value) = value {
                case.assert_score(instance.trip(&solution).score, value);
            }
        });
        feasible += usize::from(case.optimum().is_some());
    }
    assert!(feasible > 150, "{feasible}");
}

#[test]
fn the_papers_algorithms_score_as_the_statement_does() {
    for seed in 0..140 {
        let algorithm = ["dsea1", "dsea2", "dsea3", "s4", "s5", "c5"][seed as usize / 3 % 6];
        Case::draw(seed).solve(Config::default().algorithms([algorithm]), 1_000);
    }
}
