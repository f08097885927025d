//! Time windows around a reference trip: the paper's (section 6), and narrow ones.

use super::Stream;
use crate::thief::{End, Instance, Parts, Solution, Window};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// From the fastest arrival to the slowest, each bound moved outwards by up to `tightness`.
    /// Unless `literal`, a negative tightness stops at the midpoint of the two.
    Paper { tightness: f64, literal: bool },
    /// Up to `width` mean leg times on either side of the arrival with a half-full knapsack.
    Narrow { width: f64 },
}

impl Shape {
    /// `base` with windows around `tour` in place of any that it had, and the trip behind them.
    /// A return deadline that this trip would miss is put off until it ends. The trip visits the
    /// optional cities too, and an end city last.
    pub(crate) fn around(
        self,
        base: &Instance,
        mut tour: Vec<u32>,
        seed: u64,
    ) -> (Instance, Solution) {
        let open = with_windows(base, vec![Window::ALWAYS; base.cities()], f64::INFINITY);
        tour.sort_by_key(|&city| base.end() == End::City(city));
        let mut reference = Solution::empty_handed(&open, tour);
        if matches!(self, Self::Narrow { .. }) {
            fill_half(&open, &mut reference.picked, seed);
        }
        let trip = open.trip(&reference);
        let mean_leg = trip.time / open.cities() as f64;
        let slow_factor = open.speed(open.initial_load()) / open.parts().min_speed;
        // Two draws for each city, whatever the shape and the tour: that nests the levels.
        let mut random = Stream::Bounds.of(seed);
        let draws: Vec<_> = (0..open.cities())
            .map(|_| [random.unit(), random.unit()])
            .collect();
        let mut windows = vec![Window::ALWAYS; open.cities()];
        // The part of a clock time that no load can change.
        let mut fixed = open.departure();
        for [before, stop] in trip.stops.array_windows() {
            fixed += open.service(before.city);
            let (arrival, [early, late]) = (stop.arrival, draws[stop.city as usize]);
            let [earliest, latest] = match self {
                Self::Paper { tightness, literal } => {
                    let slack = [early * tightness, late * tightness];
                    section_6(
                        arrival,
                        fixed + (arrival - fixed) * slow_factor,
                        slack,
                        literal,
                    )
                }
                Self::Narrow { width } => [
                    arrival - early * width * mean_leg,
                    arrival + late * width * mean_leg,
                ],
            };
            windows[stop.city as usize] = Window {
                earliest: hundredths_below(earliest.max(0.0)),
                latest: hundredths_above(latest),
            };
        }
        let home = with_windows(base, windows.clone(), f64::INFINITY)
            .trip(&reference)
            .home
            .arrival;
        let deadline = if home > base.deadline() {
            hundredths_above(home)
        } else {
            base.deadline()
        };
        (with_windows(base, windows, deadline), reference)
    }
}

/// The bounds for a city reached at `fast` at full speed and at `slow` at the least speed.
pub(super) fn section_6(fast: f64, slow: f64, slack: [f64; 2], literal: bool) -> [f64; 2] {
    let (earliest, latest) = ((fast - slack[0]).min(slow), (slow + slack[1]).max(fast));
    let midpoint = fast.midpoint(slow);
    if literal {
        [earliest, latest]
    } else {
        [earliest.min(midpoint), latest.max(midpoint)]
    }
}

/// The largest multiple of 0.01 that is not above `time`.
fn hundredths_below(time: f64) -> f64 {
    // The product rounds, so the multiple may be one of its neighbours.
    let steps = (time * 100.0).floor();
    let near = [steps + 1.0, steps, steps - 1.0].map(|steps| steps / 100.0);
    near.into_iter()
        .find(|&rounded| rounded <= time)
        .unwrap_or(time)
}

fn hundredths_above(time: f64) -> f64 {
    0.0 - hundredths_below(-time)
}

/// Picks items in a random order while they fit into half of the room that the initial load leaves.
fn fill_half(instance: &Instance, picked: &mut [bool], seed: u64) {
    let mut order: Vec<usize> = (0..picked.len()).collect();
    Stream::Load.of(seed).shuffle(&mut order);
    let mut room = (instance.capacity() - instance.initial_load()) / 2.0;
    for item in order {
        let weight = instance.items()[item].weight;
        if weight <= room {
            picked[item] = true;
            room -= weight;
        }
    }
}

fn with_windows(base: &Instance, windows: Vec<Window>, deadline: f64) -> Instance {
    Instance::new(Parts {
        windows,
        later_windows: Vec::new(),
        deadline,
        ..base.parts().clone()
    })
}
