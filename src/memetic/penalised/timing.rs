//! The window that each city has chosen, and the summaries of a solution's prefixes and suffixes.
//!
//! Summaries are updated only as far as a move needs them, so a search that works its way along the tour
//! pays for the length of its moves and not for the length of the tour.

use serde::{Deserialize, Serialize};

use super::PenalisedSolution;
use crate::memetic::route::{END, Leg, Summary, nearest_window, open_window};
use crate::thief::{Instance, Solution, Window};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Timing {
    /// By city. The end of the trip has none, since the penalties hold the deadline.
    pub(super) windows: Vec<Window>,
    /// By position.
    pub(super) prefixes: Vec<Summary>,
    /// By their number of legs, so that they keep their places when a stop is added before them.
    pub(super) suffixes: Vec<Summary>,
    /// The prefixes and the suffixes hold up to these indices.
    good: [usize; 2],
    /// Whether a delay carries on to later stops, so that the warp is the summed lateness.
    pub(super) stays_late: bool,
    /// Whether the search needs the general form of its inner loops: see [`Summary::then`].
    pub(super) is_general: bool,
    /// When the last window opens. No departure after that is of any use.
    pub(super) last_opening: f64,
}

/// The time warp of `solution`, and the windows of its stops, if each is chosen by the time of arrival.
fn walk(
    instance: &Instance,
    solution: &Solution,
    choose: fn(&Instance, u32, f64) -> Window,
) -> (f64, Vec<Window>) {
    let (mut clock, mut load, mut warp, mut windows) = (0.0, 0.0, 0.0, Vec::new());
    let (tour, legs) = (&solution.tour, instance.legs(&solution.tour));
    for ((&from, &to), leg) in tour.iter().zip(tour[1..].iter().chain(&[END])).zip(legs) {
        load += instance.weight_in(from, &solution.picked);
        let (service, travel) = (instance.service(from), leg / instance.speed(load));
        let window = choose(instance, to, clock + service + travel);
        let visit = Leg { service, window }.visit(clock, travel);
        (clock, warp) = (visit.clock, warp + visit.warp);
        windows.push(window);
    }
    (warp, windows)
}

impl Timing {
    /// Each stop begins with the window that the score gives it, unless the nearest ones take less warp.
    pub(super) fn new(instance: &Instance, solution: &Solution) -> Self {
        let mut windows = instance.relative_windows().to_vec();
        let mut last_opening = 0.0_f64;
        if instance.has_several_windows() {
            for (city, window) in (0..).zip(&mut windows) {
                *window = open_window(instance, city, f64::INFINITY);
                last_opening = last_opening.max(window.earliest);
            }
            for stop in instance.trip(solution).stops {
                let start = stop.start - instance.departure();
                windows[stop.city as usize] = open_window(instance, stop.city, start);
            }
            // A thief who just misses a window waits for the next, and is then late for many others.
            let (open_warp, _) = walk(instance, solution, open_window);
            if open_warp > 0.0
                && let (warp, nearest) = walk(instance, solution, nearest_window)
                && warp < open_warp
            {
                for (&city, window) in solution.tour[1..].iter().zip(nearest) {
                    windows[city as usize] = window;
                }
            }
        }
        windows[END as usize] = Window::ALWAYS;
        let mut timing = Self {
            windows,
            prefixes: vec![Summary::until(
                instance.latest_departure() - instance.departure(),
            )],
            suffixes: vec![Summary::until(f64::INFINITY)],
            good: [0; 2],
            stays_late: false,
            is_general: instance.has_departure_span(),
            last_opening,
        };
        timing.resize(solution.tour.len() + 1);
        timing
    }

    pub(super) fn resize(&mut self, positions: usize) {
        self.prefixes.resize(positions, Summary::default());
        self.suffixes.resize(positions, Summary::default());
    }

    /// Notes that only the first `before` legs and the last `after` legs are as they were.
    #[inline]
    pub(super) fn forget(&mut self, before: usize, after: usize) {
        self.good = [self.good[0].min(before), self.good[1].min(after)];
    }

    #[inline(always)]
    pub(super) fn leg(&self, instance: &Instance, from: u32, to: u32) -> Leg {
        Leg {
            service: instance.service(from),
            window: self.windows[to as usize],
        }
    }
}

impl PenalisedSolution {
    /// From now on lateness is summed as the score sums it. Every move then walks the rest of the tour.
    pub(crate) fn stay_late(&mut self) {
        if let Some(timing) = &mut self.timing {
            (timing.stays_late, timing.is_general) = (true, true);
        }
    }

    /// Updates the prefixes up to position `up_to`, and the suffixes from position `from`.
    #[inline(always)]
    pub(super) fn update_timing(&mut self, instance: &Instance, up_to: usize, from: usize) {
        let Some(timing) = &self.timing else {
            return;
        };
        let wanted = match timing.stays_late {
            true => [from, 0],
            false => [up_to, self.stops() - from],
        };
        if wanted[0] > timing.good[0] || wanted[1] > timing.good[1] {
            match timing.is_general {
                true => self.summarise::<true>(instance, wanted),
                false => self.summarise::<false>(instance, wanted),
            }
        }
    }

    /// Carries the prefixes and the suffixes on to the `wanted` indices.
    fn summarise<const GENERAL: bool>(&mut self, instance: &Instance, wanted: [usize; 2]) {
        let (stops, Some(timing)) = (self.stops(), &mut self.timing) else {
            return;
        };
        let mut prefix = timing.prefixes[timing.good[0]];
        for at in timing.good[0]..wanted[0] {
            let leg = timing.leg(instance, self.city[at], self.city[at + 1]);
            prefix = prefix.then::<GENERAL>(leg, self.leg[at] * self.pace[at], timing.stays_late);
            timing.prefixes[at + 1] = prefix;
        }
        let mut suffix = timing.suffixes[timing.good[1]];
        for legs in timing.good[1]..wanted[1] {
            let at = stops - legs - 1;
            let (city, travel) = (self.city[at], self.leg[at] * self.pace[at]);
            let service = instance.service(city);
            suffix = suffix.after(timing.windows[city as usize], service, travel);
            timing.suffixes[legs + 1] = suffix;
        }
        timing.good = [0, 1].map(|side| timing.good[side].max(wanted[side]));
    }

    /// Whether the thief is late at `position`, which is not home's.
    #[inline(always)]
    pub(crate) fn is_late_at(&mut self, instance: &Instance, position: usize) -> bool {
        if self.trip.warp <= 0.0 {
            return false;
        }
        self.update_timing(instance, position, self.stops());
        self.timing.as_ref().is_some_and(|timing| {
            timing.prefixes[position].warp > timing.prefixes[position - 1].warp
        })
    }

    /// The span of time in which a visit between the positions `before` and `after` has to lie.
    #[inline]
    pub(crate) fn time_between(
        &mut self,
        instance: &Instance,
        before: usize,
        after: usize,
    ) -> Window {
        self.update_timing(instance, before, after);
        match &self.timing {
            Some(timing) if !timing.stays_late => Window {
                earliest: timing.prefixes[before].earliest,
                latest: timing.suffixes[self.stops() - after].latest,
            },
            _ => Window::ALWAYS,
        }
    }

    /// Gives each stop that waits for its window, or misses it, another one that suits better.
    pub(super) fn choose_windows(&mut self, instance: &Instance) {
        let (stops, Some(timing)) = (self.stops(), &mut self.timing) else {
            return;
        };
        let mut prefix = timing.prefixes[0];
        for at in 1..stops {
            let (city, travel) = (self.city[at], self.leg[at - 1] * self.pace[at - 1]);
            let mut leg = timing.leg(instance, self.city[at - 1], city);
            let [first, last] =
                [prefix.earliest, prefix.latest].map(|it| it + leg.service + travel);
            let open = open_window(instance, city, first);
            let (waits, is_late) = (last < leg.window.earliest, first > leg.window.latest);
            if waits || is_late && (open.earliest <= last || timing.stays_late) {
                (leg.window, timing.windows[city as usize]) = (open, open);
            }
            prefix = prefix.then::<true>(leg, travel, timing.stays_late);
        }
    }

    /// Computes the trip's times afresh, and moves each leg's price of time the share `learning` of the
    /// way to what more time on it would cost now: the rent, nothing if a wait follows, or the penalty
    /// if lateness does.
    pub(super) fn retime(&mut self, instance: &Instance, learning: f64) {
        let (stops, penalties) = (self.stops(), self.penalties);
        let Some(timing) = &mut self.timing else {
            let travel = self.time_on_legs_below(f64::INFINITY);
            let duration = travel + instance.service_on(&self.city[..stops]);
            self.trip = Summary {
                earliest: duration,
                travel,
                duration,
                ..Summary::default()
            };
            let (old, new) = (self.time_price[0], penalties.for_ending_later(duration));
            return (self.time_price).fill(old + learning * (penalties.travel() + new - old));
        };
        timing.forget(0, 0);
        self.update_timing(instance, stops, stops);
        let Some(timing) = &self.timing else {
            return;
        };
        self.trip = timing.prefixes[stops];

        // What a later start of the rest of the trip costs.
        let mut price = penalties.rent + penalties.for_ending_later(self.trip.earliest);
        for at in (0..stops).rev() {
            let leg = timing.leg(instance, self.city[at], self.city[at + 1]);
            let visit = leg.visit(timing.prefixes[at].earliest, self.leg[at] * self.pace[at]);
            if visit.warp > 0.0 {
                price = penalties.lateness
                    + if timing.stays_late {
                        price
                    } else {
                        penalties.rent
                    };
            } else if visit.wait > 0.0 {
                // A wait that a later departure removes is no free time.
                let is_avoided = timing.prefixes[at + 1].latest > timing.prefixes[at + 1].earliest;
                price = if is_avoided { penalties.rent } else { 0.0 };
            }
            self.time_price[at] += learning * (penalties.detour + price - self.time_price[at]);
        }
    }
}
