//! Gives a layout its costs, from a packing of its tour and a schedule that suits the windows.

use serde::{Deserialize, Serialize};

use super::layout::{Layout, VisitCost};
use super::levels::LevelData;
use super::schedule::{Appointment, Curve, ScheduleProblem};
use crate::engine::Turn;
use crate::memetic::SearchData;
use crate::memetic::packing::policy_pack;
use crate::memetic::penalised::Speed;
use crate::memetic::route::nearest_window;
use crate::thief::{Solution, Window};

/// The most parts of a schedule, each of which has a pace of its own.
const SCHEDULE_PARTS: usize = 32;
/// The schedule's compliance where all time is due to the load.
const LOADED_COMPLIANCE: f64 = 0.5;
/// A penalty that has grown falls at this share of its rate of growth while the window is met.
const RELIEF: f64 = 0.3;
/// No city's penalty grows by more than this multiple of the usual one, divided by the cities that miss
/// their windows.
const MAX_EMPHASIS: f64 = 4000.0;
/// A city's penalty grows if it misses its window by more than this many legs.
const TOLERANCE: f64 = 0.5;
/// A city's penalty grows this much faster for each factor of e in the legs by which it misses its window.
const DISTANCE_EMPHASIS: f64 = 0.5;
/// The windows after a leg add at most this many rents to the price of its length.
const MAX_PRESSURE: f64 = 3.0;
/// A stretch that moves by less than this many legs is priced by its derivative.
const SMALL_SHIFT: f64 = 2.0;

/// If the cities miss their windows by 1% of the trip on average, mending that takes about so many per cent of it.
const DEVIATION_COST: f64 = 5.0;

/// The pieces of the curves of time and of the price of weight.
const PIECES: usize = 256;

/// How hard the windows are at one moment of a search.
#[derive(Clone, Copy)]
pub(super) struct Strictness {
    /// The cost, in legs, of missing a window by the time of one leg.
    pub(super) penalty: f64,
    /// The share of the penalties that the schedule minds. The rest is left for the tour to remove.
    pub(super) schedule_share: f64,
    /// The factor on the penalty of each city that misses its window.
    pub(super) growth: f32,
    /// The schedule's compliance for an empty thief.
    pub(super) compliance: f64,
    /// The legs by which windows close early.
    pub(super) margin: f64,
    /// The price of time that the items are chosen for.
    pub(super) rent: f64,
}

/// A tour with its best packing if there were no windows. Each array is by position.
struct Profile {
    /// With the distance inside the cluster that the leg leaves.
    legs: Vec<f64>,
    paces: Vec<f64>,
    times: Vec<f64>,
    empty_times: Vec<f64>,
    /// Minus the price of weight, so that it rises.
    prices: Vec<f64>,
    profit: f64,
}

impl Profile {
    fn new(
        level: LevelData<'_>,
        layout: &Layout,
        rent: f64,
        turn: &mut Turn<'_, Solution>,
    ) -> Self {
        // The packing knows nothing of the way inside clusters, so it pays for that by a higher rent.
        let inside: f64 = layout.tour().iter().map(|&city| level.inner(city)).sum();
        let outside: f64 = layout.order.leg.iter().map(|&leg| f64::from(leg)).sum();
        let data = SearchData {
            rent: rent * (1.0 + inside / outside.max(1e-30)),
            ..level.data
        };
        let instance = data.instance;
        let (speed, mut surrogate) = (
            Speed::of(instance),
            policy_pack::fitted(data, layout.tour()),
        );
        let Solution { tour, picked } =
            policy_pack::pack(data, layout.tour().to_vec(), &mut surrogate, turn);
        let (mut legs, mut paces, mut load) = (Vec::new(), Vec::new(), 0.0);
        let (mut times, mut empty_times) = (vec![0.0], vec![0.0]);
        for (at, &city) in tour.iter().enumerate() {
            load += instance.weight_in(city, &picked);
            legs.push(f64::from(layout.order.leg[at]) + level.inner(city));
            paces.push(speed.pace(load));
            times.push(times[at] + instance.service(city) + legs[at] * paces[at]);
            empty_times.push(empty_times[at] + instance.service(city) + legs[at] * speed.pace(0.0));
        }
        let mut prices = vec![-surrogate.multiplier; tour.len() + 1];
        for at in (0..tour.len()).rev() {
            prices[at] =
                prices[at + 1] - speed.weight_price(rent * legs[at] * paces[at], paces[at]);
        }
        Self {
            profit: instance.profit_of(&picked),
            legs,
            paces,
            times,
            empty_times,
            prices,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Pricing {
    /// The schedule's time at each of its knots.
    schedule: Vec<f64>,

    /// By city: a factor on its penalty, which grows while it misses its window.
    emphasis: Vec<f32>,
    /// At the last update: how many cities missed their windows.
    missed: usize,
    /// At the last update: by what share of the trip a city with a window missed it, on average.
    pub(super) mean_deviation: f64,
    /// At the last update: the most time that the schedule had to save on any stretch, as a share of all
    /// time that is due to the load.
    pub(super) overload: f64,
    /// At the last update: the objective that the tour promised once it meets its windows.
    pub(super) promise: f64,
}

impl Pricing {
    pub(super) fn new(cities: usize) -> Self {
        Self {
            schedule: Vec::new(),
            emphasis: vec![1.0; cities],
            missed: 0,
            mean_deviation: 0.0,
            overload: 0.0,
            promise: 0.0,
        }
    }

    pub(super) fn update(
        &mut self,
        level: LevelData<'_>,
        layout: &mut Layout,
        strictness: Strictness,
        turn: &mut Turn<'_, Solution>,
    ) {
        let (instance, stops) = (level.data.instance, layout.stops());
        let profile = Profile::new(level, layout, strictness.rent, turn);
        let length = profile.legs.iter().sum::<f64>().max(1e-30);
        let mean_pace = ((profile.times[stops] - instance.service_on(layout.tour())) / length)
            .max(1.0 / instance.speed(0.0));
        for (city, service) in (0..).zip(&mut layout.service) {
            *service = (level.inner(city) + instance.service(city) / mean_pace) as f32;
        }
        layout.measure();
        let (offsets, end) = (
            &layout.order.offset,
            f64::from(layout.order.offset[stops]).max(1e-30),
        );
        let mean_leg = layout
            .order
            .leg
            .iter()
            .map(|&leg| f64::from(leg))
            .sum::<f64>()
            .max(1e-3 * length)
            / stops as f64;
        let (leg_time, penalty) = (
            mean_leg * mean_pace,
            strictness.penalty * stops as f64 / end,
        );

        let times = &profile.times;
        let tightened = |Window { earliest, latest }| Window {
            earliest,
            latest: latest - (strictness.margin * leg_time).min((latest - earliest) / 8.0),
        };
        let appointment = |at: usize| {
            let city = layout.order.city[at] as usize;
            let window = nearest_window(instance, city as u32, times[at]);
            (window != Window::ALWAYS).then(|| Appointment {
                offset: f64::from(offsets[at]),
                planned_time: profile.times[at],
                window: tightened(window),
                penalty: strictness.schedule_share
                    * penalty
                    * f64::from(self.emphasis[city])
                    * leg_time
                    / profile.paces[at - 1],
            })
        };
        let parts = (stops / 12).clamp(1, SCHEDULE_PARTS);
        let problem = ScheduleProblem {
            appointments: (1..=stops).filter_map(appointment).collect(),
            planned: Curve::sampled(offsets, &profile.times, parts),
            fastest: Curve::sampled(offsets, &profile.empty_times, parts),
            compliance: [LOADED_COMPLIANCE, strictness.compliance],
        };
        let planned = &problem.planned.values;
        let mut delay = Curve {
            values: vec![0.0; parts + 1],
            spacing: problem.planned.spacing,
        };
        for (knot, time) in self.schedule.iter().enumerate() {
            delay.values[knot] = time - planned[knot];
        }
        let grids = problem.solve(&mut delay, leg_time / 4.0);
        self.schedule = Vec::from_iter(
            planned
                .iter()
                .zip(&delay.values)
                .map(|(time, delay)| time + delay),
        );
        let due_to_load = planned[parts] - problem.fastest.values[parts];
        // A thief who carries little is late for other reasons.
        self.overload = if due_to_load > 0.15 * planned[parts] {
            problem.time_saved(&delay) / due_to_load
        } else {
            0.0
        };
        let mut clock = Curve::sampled(offsets, &profile.times, PIECES);
        for knot in 1..=PIECES {
            let rising = clock.values[knot - 1] + 1e-2 * mean_pace * clock.spacing;
            clock.values[knot] =
                rising.max(clock.values[knot] + delay.at(knot as f64 * clock.spacing));
        }

        let prices = Curve::sampled(offsets, &profile.prices, PIECES);
        let offset_of = |time: f64| clock.inverse(time.min(1e100)).clamp(-end, 2.0 * end) as f32;
        let relief = libm::powf(strictness.growth, -RELIEF as f32);
        // Many heavy penalties would together push other cities far out of their windows.
        let max_emphasis = 1.0 + MAX_EMPHASIS as f32 / (4 + self.missed) as f32;
        self.missed = 0;
        self.mean_deviation = 0.0;
        for at in 1..stops {
            let city = layout.order.city[at] as usize;
            let windows = instance.relative_windows_of(city as u32);
            let pauses = windows.array_windows().map(|[before, after]| Window {
                earliest: tightened(*before).latest,
                latest: after.earliest,
            });
            let distance = |it: &Window| (it.earliest - times[at]).max(times[at] - it.latest);
            let pause = pauses.min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let [from, to] = pause.map_or([0.0; 2], |it| [it.earliest, it.latest].map(offset_of));
            let mut cost = VisitCost {
                earliest: offset_of(windows[0].earliest),
                latest: offset_of(tightened(windows[windows.len() - 1]).latest),
                pause: f32::midpoint(from, to),
                pause_radius: (to - from) / 2.0,
                ..worth_of_items(level, city as u32, &prices, strictness.rent * leg_time)
            };
            let deviation = cost.deviation(offsets[at]);
            self.mean_deviation +=
                f64::from(deviation) / end / problem.appointments.len().max(1) as f64;
            let is_missed = f64::from(deviation) > TOLERANCE * mean_leg;
            self.missed += usize::from(is_missed);
            let emphasis = &mut self.emphasis[city];
            let factor = if is_missed {
                let distance = libm::log1pf(deviation / mean_leg as f32);
                libm::powf(strictness.growth, 1.0 + DISTANCE_EMPHASIS as f32 * distance)
            } else {
                relief
            };
            *emphasis = (*emphasis * factor).clamp(1.0, max_emphasis);
            cost.penalty = penalty as f32 * *emphasis;
            layout.costs[city] = cost;
        }
        // The time is bought at its price, and what that exceeds the rent by is then paid back.
        let (time, rent) = (self.schedule[parts], level.data.rent);
        let mending = DEVIATION_COST * self.mean_deviation * time;
        self.promise = profile.profit
            - strictness.rent * (planned[parts] + problem.cost(&delay) + mending)
            + (strictness.rent - rent) * time;
        for (rate, pace) in layout.rate.iter_mut().zip(&profile.paces) {
            *rate = (pace / leg_time) as f32;
        }

        layout.max_pressure = 1.0 + MAX_PRESSURE as f32;
        layout.small_shift = (SMALL_SHIFT * mean_leg) as f32;
        layout.fill_columns(0, stops);
        turn.charge(2 * stops as u64 + grids * (stops / 16 + 2 * parts) as u64);
    }
}

/// The items' part of a city's cost, in units of `leg_rent`. It is exact where the first item begins to
/// pay, at the end of the tour, and halfway between the two.
fn worth_of_items(level: LevelData<'_>, city: u32, prices: &Curve, leg_rent: f64) -> VisitCost {
    let (by_ratio, end) = (level.data.by_ratio, prices.spacing * PIECES as f64);
    let best = by_ratio
        .of(city)
        .first()
        .map_or(0.0, |best| best.ratio.min(1e100));
    let from = prices.inverse(-best).clamp(0.0, end);
    let half = (end - from) / 2.0;
    if leg_rent <= 0.0 || half <= 1e-6 * end {
        return VisitCost::default();
    }
    let [first, middle, last] = [from, from + half, end].map(|offset| {
        let price = -prices.at(offset);
        by_ratio.paying(city, price).worth(price) / leg_rent
    });
    let curvature = (first - 2.0 * middle + last) / (2.0 * half * half);
    VisitCost {
        pays_from: from as f32,
        slope: ((middle - first) / half - curvature * half) as f32,
        curvature: curvature as f32,
        ..VisitCost::default()
    }
}
