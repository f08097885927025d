//! The rule of a trip, for every search of the default solver: which stops it visits, where it ends,
//! when a visit may start, and what time costs.
//!
//! - A [`Route`] lists the stops and the [`Leg`]s between them.
//! - [`Leg::visit`] is the one step of a trip: serve, travel, wait.
//! - A [`Prefix`] sums up a trip so far, and a [`Suffix`] the rest of one. They join in constant time.
//!   A [`Stretch`] sums up any part of a trip whose departure is free.
//!
//! Lateness is *time warp* (Nagata, Bräysy and Dullaert, 2010): a late thief pays for going back in
//! time to the window's close, so that one late city does not make all later ones late. The reference
//! evaluator is the plain twin of this module.

mod summary;

pub(crate) use self::summary::{Prefix, Stretch, Suffix, TimeCost};
use crate::thief::segment::{larger, smaller};
use crate::thief::{Instance, Window};

/// The stops of a trip in order. Position 0 is home, and the last position is where the trip ends.
#[derive(Clone, Copy)]
pub(crate) struct Route<'a> {
    instance: &'a Instance,
    tour: &'a [u32],
}

impl<'a> Route<'a> {
    /// The city in which every trip ends.
    pub(crate) const END: u32 = 0;

    #[inline]
    pub(crate) fn new(instance: &'a Instance, tour: &'a [u32]) -> Self {
        Self { instance, tour }
    }

    /// The city at each position, the end included.
    pub(crate) fn stops(self) -> impl Iterator<Item = u32> + 'a {
        self.tour.iter().copied().chain([Self::END])
    }

    /// The leg that leaves `position`.
    #[inline]
    pub(crate) fn leg(self, position: usize) -> Leg {
        let next = self.tour.get(position + 1).copied();
        Leg::new::<true>(
            self.instance,
            self.tour[position],
            next.unwrap_or(Self::END),
        )
    }

    pub(crate) fn legs(self) -> impl Iterator<Item = Leg> + 'a {
        (0..self.tour.len()).map(move |position| self.leg(position))
    }

    /// The visit at the end of each leg. `travel` gives the time on the road of the leg that leaves a
    /// position, and is called in the order of the legs.
    pub(crate) fn visits(
        self,
        mut travel: impl FnMut(usize, Leg) -> f64,
    ) -> impl Iterator<Item = Visit> {
        let mut clock = 0.0;
        self.legs().enumerate().map(move |(position, leg)| {
            let visit = leg.visit(clock, travel(position, leg));
            clock = visit.clock;
            visit
        })
    }
}

/// The part of a trip from the start of one service to the start of the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    pub(crate) from: u32,
    pub(crate) to: u32,
    /// The time spent at `from`.
    pub(crate) service: f64,
    /// When the visit to `to` may start, measured from the departure.
    pub(crate) window: Window,
}

impl Leg {
    /// `SERVICE` may be false only for an instance without service times. Inner loops are compiled
    /// both ways, so that such instances do not pay for them.
    #[inline(always)]
    pub(crate) fn new<const SERVICE: bool>(instance: &Instance, from: u32, to: u32) -> Self {
        Self {
            from,
            to,
            service: instance.service_if::<SERVICE>(from),
            window: instance.relative_windows()[to as usize],
        }
    }

    #[inline(always)]
    pub(crate) fn distance(self, instance: &Instance) -> f64 {
        instance.distance(self.from, self.to)
    }

    /// The visit to `to`, if the service at `from` starts at `clock` and the road takes `travel`.
    #[inline(always)]
    pub(crate) fn visit(self, clock: f64, travel: f64) -> Visit {
        let arrival = clock + self.service + travel;
        let start = larger(arrival, self.window.earliest);
        let clock = smaller(start, self.window.latest);
        Visit {
            travel,
            wait: start - arrival,
            warp: start - clock,
            clock,
        }
    }
}

/// How the time on a leg was spent.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    pub(crate) travel: f64,
    pub(crate) wait: f64,
    pub(crate) warp: f64,
    /// When the service at the leg's end starts.
    pub(crate) clock: f64,
}

impl Visit {
    /// When the service starts if there is no time warp, so that a late thief stays late.
    #[inline]
    pub(crate) fn start(self) -> f64 {
        self.clock + self.warp
    }
}

/// What a search pays for a unit of time.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct TimeRates {
    /// On the road. Above the rent, it prefers a short way to a long one that ends in the same wait.
    pub(crate) travel: f64,
    /// Waiting or serving.
    pub(crate) waiting: f64,
    /// Of time warp.
    pub(crate) lateness: f64,
}

impl TimeRates {
    #[inline(always)]
    pub(crate) fn cost(self, travel: f64, waiting: f64, warp: f64) -> f64 {
        self.travel * travel + self.waiting * waiting + self.lateness * warp
    }
}
