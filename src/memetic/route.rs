//! The rule of a trip, for every search of the default solver.
//!
//! A [`Leg`] is the one step of a trip: serve, travel, wait. A [`Summary`] sums up the legs from the
//! departure to a stop, or from a stop to the end, and two summaries join in constant time (Vidal,
//! Crainic, Gendreau and Prins, 2013).
//!
//! Lateness is *time warp* (Nagata, Bräysy and Dullaert, 2010): a late thief pays for going back in
//! time to the window's close, so that one late city does not make all later ones late. The reference
//! evaluator is the plain twin of this module.

use serde::{Deserialize, Serialize};

use crate::thief::segment::{larger, smaller};
use crate::thief::{Instance, Window};

/// Stands for the end of the trip in a list of stops. [`Instance::leg`] gives the way to it.
pub(crate) const END: u32 = 0;
/// The position of a city that a tour skips.
pub(crate) const SKIPPED: u32 = u32::MAX;

/// The first window of `city` that has not closed at `arrival`, or else its last one.
#[inline]
pub(crate) fn open_window(instance: &Instance, city: u32, arrival: f64) -> Window {
    let windows = instance.relative_windows_of(city);
    let has_closed = |window: &&Window| window.latest + Window::TOLERANCE < arrival;
    let closed = windows[..windows.len() - 1].iter().take_while(has_closed);
    windows[closed.count()]
}

/// The window of `city` that holds `arrival`, or else lies nearest to it.
pub(crate) fn nearest_window(instance: &Instance, city: u32, arrival: f64) -> Window {
    let windows = instance.relative_windows_of(city);
    let is_passed = |[one, next]: &&[Window; 2]| f64::midpoint(one.latest, next.earliest) < arrival;
    windows[windows.array_windows().take_while(is_passed).count()]
}

/// The part of a trip from the start of one service to the start of the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    /// The time spent at the first stop.
    pub(crate) service: f64,
    /// When the service at the second stop may start, measured from the earliest departure.
    pub(crate) window: Window,
}

impl Leg {
    /// The visit to the second stop, if the service at the first starts at `clock` and the road takes
    /// `travel`.
    #[inline(always)]
    pub(crate) fn visit(self, clock: f64, travel: f64) -> Visit {
        let arrival = clock + (self.service + travel);
        let start = larger(arrival, self.window.earliest);
        let clock = smaller(start, self.window.latest);
        Visit {
            wait: start - arrival,
            warp: start - clock,
            clock,
        }
    }
}

/// What happens at the end of a leg.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    pub(crate) wait: f64,
    pub(crate) warp: f64,
    /// When the service starts, after the time warp.
    pub(crate) clock: f64,
}

/// A *prefix* of a trip, up to the start of the service at a stop, or a *suffix*, from there on.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Summary {
    /// The service at that stop may start between these two times at no further waiting or warp.
    pub(crate) earliest: f64,
    pub(crate) latest: f64,
    /// The time on the road.
    pub(crate) travel: f64,
    /// The least time for travel, service and waiting.
    pub(crate) duration: f64,
    pub(crate) warp: f64,
}

impl Summary {
    /// A part without legs: the departure, which may be as late as `latest`, or the end.
    pub(crate) fn until(latest: f64) -> Self {
        Self {
            latest,
            ..Self::default()
        }
    }

    /// The prefix one leg longer. With `stays_late` there is no time warp: the delay carries on, and
    /// `warp` sums the lateness as the score does.
    ///
    /// `GENERAL` may be false for a fixed departure and time warp. Inner loops are compiled both ways,
    /// so that plain instances pay for neither choice.
    #[inline(always)]
    pub(crate) fn then<const GENERAL: bool>(self, leg: Leg, travel: f64, stays_late: bool) -> Self {
        let first = leg.visit(self.earliest, travel);
        let warp = self.warp + first.warp;
        let (earliest, latest, duration) = if GENERAL {
            let last = leg.visit(self.latest, travel);
            let earliest = first.clock + if stays_late { first.warp } else { 0.0 };
            let wait = larger(
                leg.window.earliest - self.latest - leg.service - travel,
                0.0,
            );
            let duration = self.duration + leg.service + travel + wait;
            (earliest, larger(earliest, last.clock), duration)
        } else {
            (first.clock, first.clock, first.clock + warp)
        };
        Self {
            earliest,
            latest,
            travel: self.travel + travel,
            duration,
            warp,
        }
    }

    /// The suffix one stop longer. That stop has `window` and `service`, and is `travel` away.
    #[inline(always)]
    pub(crate) fn after(self, window: Window, service: f64, travel: f64) -> Self {
        // A window that closes before it opens is met at its opening, and warps back by the gap.
        let closes = larger(window.earliest, window.latest);
        let gap = larger(window.earliest - window.latest, 0.0);
        let elapsed = service + travel - gap;
        let wait = larger(self.earliest - elapsed - closes, 0.0);
        let inside = |time: f64| smaller(larger(time - elapsed, window.earliest), closes);
        Self {
            earliest: inside(self.earliest),
            latest: inside(self.latest),
            travel: self.travel + travel,
            duration: self.duration + service + travel + wait,
            warp: self.warp + larger(window.earliest + elapsed - self.latest, 0.0) + gap,
        }
    }

    /// The whole trip, where `service` and `travel` lead from this prefix to `suffix`. Its `earliest`
    /// is the time at which it ends.
    #[inline(always)]
    pub(crate) fn joined<const GENERAL: bool>(
        self,
        service: f64,
        travel: f64,
        suffix: Self,
    ) -> Self {
        let window = Window {
            earliest: suffix.earliest,
            latest: suffix.latest,
        };
        let prefix = self.then::<GENERAL>(Leg { service, window }, travel, false);
        let elapsed = suffix.duration - suffix.warp;
        Self {
            earliest: prefix.earliest + elapsed,
            latest: prefix.latest + elapsed,
            travel: prefix.travel + suffix.travel,
            duration: prefix.duration + suffix.duration,
            warp: prefix.warp + suffix.warp,
        }
    }
}
