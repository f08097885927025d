//! Summaries of the two ends of a trip (Vidal, Crainic, Gendreau and Prins, 2013). A move changes
//! only the stops between them, so the unchanged rest is evaluated at once while its load stays.

use serde::{Deserialize, Serialize};

use super::{Leg, Route, TimeRates};
use crate::thief::segment::{larger, smaller};
use crate::thief::{Instance, Window};

/// The cost of the time on a part of a trip, and the time warp in that part.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct TimeCost {
    pub(crate) cost: f64,
    pub(crate) warp: f64,
}

/// The trip from home up to the start of the service at a stop.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Prefix {
    pub(crate) clock: f64,
    travel: f64,
    pub(crate) warp: f64,
}

impl Prefix {
    /// The prefix one leg longer, with `travel` on the road.
    #[inline(always)]
    pub(crate) fn then(self, leg: Leg, travel: f64) -> Self {
        let visit = leg.visit(self.clock, travel);
        Self {
            clock: visit.clock,
            travel: self.travel + travel,
            warp: self.warp + visit.warp,
        }
    }

    #[inline]
    pub(crate) fn time_cost(self, rates: TimeRates) -> TimeCost {
        let waited = self.clock + self.warp - self.travel;
        TimeCost {
            cost: rates.cost(self.travel, waited, self.warp),
            warp: self.warp,
        }
    }

    /// The whole trip, where `leg` leads from this prefix to `suffix`.
    #[inline]
    pub(crate) fn joined(
        self,
        leg: Leg,
        travel: f64,
        suffix: Suffix,
        rates: TimeRates,
    ) -> TimeCost {
        let window = suffix.window();
        let TimeCost { cost, warp } = self.then(Leg { window, ..leg }, travel).time_cost(rates);
        TimeCost {
            cost: cost + suffix.time_cost.cost,
            warp: warp + suffix.time_cost.warp,
        }
    }
}

/// The trip from reaching a stop to its end. To come before `earliest` adds waiting, and to come
/// after `latest` adds warp.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Suffix {
    earliest: f64,
    latest: f64,
    time_cost: TimeCost,
}

impl Suffix {
    /// The trip's last stop alone.
    pub(crate) fn end(instance: &Instance) -> Self {
        let Window { earliest, latest } = instance.relative_windows()[Route::END as usize];
        Self {
            earliest,
            latest,
            time_cost: TimeCost::default(),
        }
    }

    #[inline]
    fn window(self) -> Window {
        Window {
            earliest: self.earliest,
            latest: self.latest,
        }
    }

    /// The suffix one stop longer, where `leg` leads from that stop to this suffix.
    #[inline]
    pub(crate) fn after(
        self,
        instance: &Instance,
        leg: Leg,
        travel: f64,
        rates: TimeRates,
    ) -> Self {
        let window = instance.relative_windows()[leg.from as usize];
        // A window that closes before it opens is met at its opening, and warps back by the gap.
        let closes = larger(window.earliest, window.latest);
        let gap = larger(window.earliest - window.latest, 0.0);
        let elapsed = leg.service + travel - gap;
        let wait = larger(self.earliest - elapsed - closes, 0.0);
        let warp = larger(window.earliest + elapsed - self.latest, 0.0) + gap;
        let inside = |time: f64| smaller(larger(time - elapsed, window.earliest), closes);
        Self {
            earliest: inside(self.earliest),
            latest: inside(self.latest),
            time_cost: TimeCost {
                cost: self.time_cost.cost + rates.cost(travel, leg.service + wait, warp),
                warp: self.time_cost.warp + warp,
            },
        }
    }
}

/// Consecutive stops, from reaching the first to leaving the last. It serves a trip whose departure is
/// free, since it keeps the span of starts that need the least waiting.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Stretch {
    /// The least time for travel, service and waiting.
    pub(crate) duration: f64,
    pub(crate) warp: f64,
    earliest: f64,
    latest: f64,
}

impl Stretch {
    /// One stop. A window that closes before it opens is met at its opening, and warps back by the gap.
    #[inline(always)]
    pub(crate) fn stop(window: Window, service: f64) -> Self {
        Self {
            duration: service,
            warp: larger(window.earliest - window.latest, 0.0),
            earliest: window.earliest,
            latest: larger(window.earliest, window.latest),
        }
    }

    /// This stretch, then `travel` on the road, then `next`.
    #[inline(always)]
    pub(crate) fn then(self, travel: f64, next: Self) -> Self {
        let elapsed = self.duration - self.warp + travel;
        let wait = larger(next.earliest - elapsed - self.latest, 0.0);
        let warp = larger(self.earliest + elapsed - next.latest, 0.0);
        Self {
            duration: self.duration + next.duration + travel + wait,
            warp: self.warp + next.warp + warp,
            earliest: larger(next.earliest - elapsed, self.earliest) - wait,
            latest: smaller(next.latest - elapsed, self.latest) + warp,
        }
    }

    /// The earliest time at which the last stop can be left.
    #[inline(always)]
    pub(crate) fn end(self) -> f64 {
        self.earliest + self.duration - self.warp
    }
}
