//! Speed under load, for one leg and for many at once.

use multiversion::multiversion;
use serde::{Deserialize, Serialize};

use crate::thief::Instance;

/// Sums run in this many lanes on every processor, so that all give the same bits.
const LANES: usize = 8;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Speed {
    fastest: f64,
    slowdown: f64,
    /// Under the minimum speed, so that overweight keeps slowing the thief.
    floor: f64,
}

impl Speed {
    pub(crate) fn of(instance: &Instance) -> Self {
        Self {
            fastest: instance.speed(0.0),
            slowdown: instance.slowdown(),
            floor: instance.speed(instance.capacity()) / 2.0,
        }
    }

    /// Time per distance.
    #[inline(always)]
    pub(crate) fn pace(self, load: f64) -> f64 {
        let speed = self.fastest - self.slowdown * load;
        1.0 / if speed > self.floor {
            speed
        } else {
            self.floor
        }
    }

    /// What one more unit of weight costs on a leg whose time costs `cost` at `pace`: the derivative
    /// of that cost by the load. Summed backwards from home, it gives each stop's price of weight.
    #[inline(always)]
    pub(crate) fn weight_price(self, cost: f64, pace: f64) -> f64 {
        cost * self.slowdown * pace
    }

    #[inline]
    pub(super) fn fill_paces(self, loads: &[f64], paces: &mut [f64]) {
        fill_paces(self, loads, paces);
    }

    #[inline]
    pub(super) fn add_load(self, added: f64, loads: &mut [f64], paces: &mut [f64]) {
        add_load(self, added, loads, paces);
    }

    /// The time that `legs` gain when each of their loads `w` becomes `base + sign * w`.
    #[inline]
    pub(super) fn extra_time(self, stretch: Legs<'_>, base: f64, sign: f64) -> f64 {
        if stretch.loads.len() < LANES {
            stretch.extra_from(0, self, base, sign)
        } else {
            extra_time(self, stretch, base, sign)
        }
    }
}

/// Consecutive legs; all four slices have one length.
#[derive(Clone, Copy)]
pub(super) struct Legs<'a> {
    pub(super) new_legs: &'a [f64],
    pub(super) legs: &'a [f64],
    pub(super) loads: &'a [f64],
    pub(super) paces: &'a [f64],
}

impl Legs<'_> {
    #[inline(always)]
    fn extra_from(self, first: usize, speed: Speed, base: f64, sign: f64) -> f64 {
        let extra = |leg: usize| {
            self.new_legs[leg] * speed.pace(base + sign * self.loads[leg])
                - self.legs[leg] * self.paces[leg]
        };
        (first..self.loads.len()).map(extra).sum()
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn extra_time(speed: Speed, stretch: Legs<'_>, base: f64, sign: f64) -> f64 {
    let [new_legs, legs, loads, paces] =
        [stretch.new_legs, stretch.legs, stretch.loads, stretch.paces]
            .map(|values| values.as_chunks::<LANES>().0);
    let mut sums = [0.0; LANES];
    for (((new_legs, legs), loads), paces) in new_legs.iter().zip(legs).zip(loads).zip(paces) {
        for lane in 0..LANES {
            sums[lane] +=
                new_legs[lane] * speed.pace(base + sign * loads[lane]) - legs[lane] * paces[lane];
        }
    }
    sums.iter().sum::<f64>() + stretch.extra_from(loads.len() * LANES, speed, base, sign)
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn fill_paces(speed: Speed, loads: &[f64], paces: &mut [f64]) {
    for (pace, &load) in paces.iter_mut().zip(loads) {
        *pace = speed.pace(load);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_load(speed: Speed, added: f64, loads: &mut [f64], paces: &mut [f64]) {
    for (pace, load) in paces.iter_mut().zip(loads) {
        *load += added;
        *pace = speed.pace(*load);
    }
}
