//! Time windows around a reference trip: the paper's (section 6), and narrow ones.

use super::Stream;
use crate::Error;
use crate::formats::limits::LONGEST;
use crate::thief::{End, Instance, Parts, Solution, Window};

/// How windows lie around the arrivals of a reference trip.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum WindowShape {
    /// From the fastest arrival to the slowest.
    Paper {
        /// Each bound is moved outwards by up to this much.
        tightness: f64,
        /// Unless this is set, a negative tightness stops at the midpoint of the two arrivals.
        literal: bool,
    },
    /// Around the arrival with a half-full knapsack.
    Narrow {
        /// Each bound lies up to this many mean leg times away.
        width: f64,
    },
}

impl WindowShape {
    /// `base` with new windows around `tour`, which leads from home through all cities. With it come
    /// the trip behind the windows, and a warning for each part of `base` that had to change.
    pub fn draw(
        self,
        base: &Instance,
        mut tour: Vec<u32>,
        seed: u64,
    ) -> Result<(Instance, Solution, Vec<String>), Error> {
        let (name, value, least) = match self {
            Self::Paper { tightness, .. } => ("tightness", tightness, -LONGEST),
            Self::Narrow { width } => ("width", width, 0.0),
        };
        if !(least..=LONGEST).contains(&value) {
            let cause = format!("must be a number from {least} to {LONGEST}");
            return Err(Error::of_setting(name, cause));
        }
        tour.sort_by_key(|&city| base.end() == End::City(city));
        let unloaded = Solution::empty_handed(base, tour);
        base.check(&unloaded)
            .map_err(|flaw| Error::of_setting("tour", format!("is no tour: {flaw}")))?;
        if unloaded.tour.len() < base.cities() {
            return Err(Error::of_setting(
                "tour",
                "must visit the optional cities too",
            ));
        } else if let Some(&(from, to)) = base.trip(&unloaded).missing_arcs.first() {
            let [from, to] = [from, to].map(|city| base.mention(city));
            let cause =
                format!("needs the missing arc from {from} to {to}; give one that has none");
            return Err(Error::of_setting("tour", cause));
        }
        let (instance, reference) = self.around(base, unloaded.tour, seed);
        let mut warnings = Vec::new();
        if base.windows().iter().any(|&it| it != Window::ALWAYS) {
            warnings.push("its windows are replaced in the new instance".into());
        }
        if instance.deadline() > base.deadline() {
            warnings.push(format!(
                "its RETURN DEADLINE is put off to {}, when the trip behind the windows gets home",
                instance.deadline()
            ));
        }
        Ok((instance, reference, warnings))
    }

    /// [`Self::draw`] without its checks. A return deadline that the trip would miss is put off
    /// until the trip ends.
    pub(super) fn around(self, base: &Instance, tour: Vec<u32>, seed: u64) -> (Instance, Solution) {
        let open = with_windows(base, vec![Window::ALWAYS; base.cities()], f64::INFINITY);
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
