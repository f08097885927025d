//! The choice of the departure: the least lateness, then the shortest trip, then the earliest.
//!
//! A trip's *delay* at a stop is the time from the earliest departure until the thief leaves, plus
//! all waiting so far. Its *busy time* is the travel and service so far, which no departure changes.
//! The clock shows their sum. So a window, less the busy time, bounds the delay.
//!
//! A later departure makes no visit earlier. The earliest departure therefore has the least
//! lateness, and another has as little only if it is no later at any stop where it is late.

use super::Window;
use super::segment::{larger, smaller};

/// The departures after those of the span before, up to `last`. Leaving at `t`, the thief has the
/// delay `max(t, least_delay)`.
#[derive(Clone, Copy)]
struct Span {
    least_delay: f64,
    last: f64,
}

/// The departures that have the least lateness at the stops so far. All times count from the
/// earliest departure.
pub(super) struct Departures {
    /// In the order of their departures, which is also that of their delays. Never empty.
    spans: Vec<Span>,
}

impl Departures {
    pub(super) fn up_to(last: f64) -> Self {
        let least_delay = 0.0;
        Self {
            spans: vec![Span { least_delay, last }],
        }
    }

    /// Adds a stop with these `windows`, which the thief reaches after `busy` time.
    pub(super) fn visit(&mut self, windows: &[Window], busy: f64) {
        let mut closed = f64::NEG_INFINITY;
        for window in windows {
            self.wait_between(closed, window.earliest - busy);
            closed = window.latest - busy;
        }
        self.limit_delay(larger(closed, self.spans[0].least_delay));
    }

    /// The earliest of the departures with the least waiting.
    pub(super) fn best(&self) -> f64 {
        let (mut best, mut least_waiting) = (0.0, f64::INFINITY);
        for span in &self.spans {
            let departure = smaller(span.least_delay, span.last);
            let waiting = span.least_delay - departure;
            if waiting < least_waiting - Window::TOLERANCE {
                (best, least_waiting) = (departure, waiting);
            }
        }
        best
    }

    /// Raises every delay above `closes` to at least `opens`.
    fn wait_between(&mut self, closes: f64, opens: f64) {
        let is_in_time = |delay: f64| delay <= closes + Window::TOLERANCE;
        let first = (self.spans).partition_point(|it| is_in_time(larger(it.least_delay, it.last)));
        let end = self.spans.partition_point(|it| it.least_delay <= opens);
        if first >= end || is_in_time(opens) {
            return;
        }
        let least_delay = self.spans[first].least_delay;
        let in_time = is_in_time(least_delay).then_some(Span {
            least_delay,
            last: larger(closes, least_delay),
        });
        let waiting = Span {
            least_delay: opens,
            last: self.spans[end - 1].last,
        };
        (self.spans).splice(first..end, in_time.into_iter().chain([waiting]));
    }

    /// Drops the departures whose delay is above `limit`, which the earliest departure keeps.
    fn limit_delay(&mut self, limit: f64) {
        let kept = (self.spans).partition_point(|it| it.least_delay <= limit + Window::TOLERANCE);
        self.spans.truncate(kept);
        if let Some(span) = self.spans.last_mut() {
            span.last = smaller(span.last, larger(limit, span.least_delay));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::engine::Random;
    use crate::thief::testing::random_solution;
    use crate::thief::{Distances, End, Instance, Item, Parts, Solution, Window};

    /// Every time is a whole multiple of `unit`, and so is the best departure.
    fn instance_on_a_grid(random: &mut Random, cities: usize, unit: f64) -> Instance {
        let mut steps = |bound: usize| random.below(bound) as f64;
        let departure = steps(10);
        let mut windows_of_one_city = || {
            let mut clock = steps(30);
            let mut window = |last: bool| {
                let earliest = clock;
                let latest = earliest + steps(if last { 90 } else { 15 });
                clock = latest + steps(15);
                Window {
                    earliest: earliest * unit,
                    latest: latest * unit,
                }
            };
            [false, false, false, true].map(&mut window)
        };
        let all = Vec::from_iter((0..cities).map(|_| windows_of_one_city()));
        let kept = |(city, windows): (usize, &[Window; 4])| match city {
            0 => vec![Window::ALWAYS],
            _ => windows[steps(4) as usize..].to_vec(),
        };
        let all = Vec::from_iter(all.iter().enumerate().map(kept));
        Instance::new(Parts {
            distances: Distances::Matrix {
                cities,
                entries: (0..cities * cities).map(|_| steps(6) * unit).collect(),
            },
            // With the one item the thief is half as fast.
            items: vec![Item {
                profit: 9.0,
                weight: 1.0,
                city: steps(cities) as u32,
            }],
            capacity: 1.0,
            min_speed: 0.5,
            windows: all.iter().map(|windows| windows[0]).collect(),
            later_windows: all.iter().map(|windows| windows[1..].to_vec()).collect(),
            service: (0..cities).map(|_| steps(3) * unit).collect(),
            departure: departure * unit,
            latest_departure: Some((departure + steps(100)) * unit),
            deadline: (departure + 40.0 + steps(150)) * unit,
            end: [End::Home, End::Anywhere, End::City(cities as u32 - 1)][steps(3) as usize],
            ..Parts::default()
        })
    }

    /// The lateness and the duration of a trip that leaves at `departure`, in whole units.
    fn drive(instance: &Instance, solution: &Solution, departure: i64, unit: f64) -> (i64, i64) {
        let whole = |time: f64| (time / unit).round() as i64;
        let (mut clock, mut late, mut load) = (departure, 0, 0.0);
        for (position, &city) in solution.tour.iter().enumerate() {
            if city != 0 {
                let windows = instance.windows_of(city);
                let open = windows.iter().find(|it| clock <= whole(it.latest));
                let window = open.or(windows.last()).unwrap();
                clock = clock.max(whole(window.earliest));
                late += (clock - whole(window.latest)).max(0);
            }
            load += instance.weight_in(city, &solution.picked);
            clock += whole(instance.service(city));
            let home = (instance.end() == End::Home).then_some(&0);
            if let Some(&next) = solution.tour.get(position + 1).or(home) {
                clock += whole(instance.distance(city, next) / instance.speed(load));
            }
        }
        late += (clock - whole(instance.deadline())).max(0);
        (late, clock - departure)
    }

    #[test]
    fn the_departure_is_the_best_of_a_search_over_all_departures() {
        let mut random = Random::new(1);
        let (mut inside_the_span, mut late_trips, mut past_a_longer_trip) = (0, 0, 0);
        for round in 0..6000 {
            // Sums of the last two units round, so that bounds are met only nearly.
            let unit = [1.0, 0.1, 1.0 / 3.0][round % 3];
            let instance = instance_on_a_grid(&mut random, 1 + round % 8, unit);
            let solution = random_solution(&mut random, &instance);
            let [first, last] = [instance.departure(), instance.latest_departure()]
                .map(|time| (time / unit).round() as i64);
            let drive = |departure| drive(&instance, &solution, departure, unit);
            let all = (first..=last).map(|departure| (drive(departure), departure));
            let ((late, time), departure) = all.min().unwrap();

            let trip = instance.trip(&solution);
            let found = [trip.score.violation, trip.time, trip.departure];
            for (found, expected) in found.into_iter().zip([late, time, departure]) {
                let error = (found - expected as f64 * unit).abs();
                assert!(error < 1e-6, "{expected} {trip:?} {instance:?}");
            }
            assert_eq!(trip.stops[0].arrival, trip.departure);
            assert!((trip.moving + trip.waiting + trip.service - trip.time).abs() < 1e-9);
            inside_the_span += usize::from(first < departure && departure < last);
            late_trips += usize::from(late > 0 && departure > first);
            past_a_longer_trip += usize::from((first..departure).any(|t| drive(t + 1) > drive(t)));
        }
        let counts = [inside_the_span, late_trips, past_a_longer_trip];
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }
}
