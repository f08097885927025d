//! The files that LKH-3 and VSR-LKH-3 read and write.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use crate::thief::{Instance, Solution};

pub(super) const PARAMETERS: &str = "trip.par";
pub(super) const PROBLEM: &str = "trip.tsptw";
pub(super) const TOUR: &str = "trip.tour";

/// The programs forbid a leg by giving it the time `INT_MAX / 2 / PRECISION`, about 10⁷. Every real
/// time and deadline stays under half of that, so none overflows and a forbidden leg is always late.
const MAX_TIME: f64 = 5e6;

/// The time of an unusable arc.
const NO_ARC: f64 = 2.0 * MAX_TIME;

/// Stands for no deadline. The programs read windows as doubles, and add times in 64 bits.
const NEVER: f64 = 1e15;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct LkhParameters {
    /// The program's `MAX_TRIALS`, `RUNS` and `MAKESPAN`.
    pub(super) max_trials: u64,
    pub(super) runs: u64,
    pub(super) makespan: bool,
    /// A smaller problem is filled up with copies of home, which must be visited at time 0.
    pub(super) min_cities: u32,
}

/// The settings of the authors' own TSPTW scripts. LKH-3 writes each better tour to
/// `OUTPUT_TOUR_FILE` and VSR-LKH-3 to `TOUR_FILE`, so either can be ended early.
pub(super) fn parameters(parameters: LkhParameters, seed: usize) -> String {
    let LkhParameters {
        max_trials, runs, ..
    } = parameters;
    let makespan = if parameters.makespan { "YES" } else { "NO" };
    format!(
        "SPECIAL\nPROBLEM_FILE = {PROBLEM}\nMAX_TRIALS = {max_trials}\nRUNS = {runs}\nSEED = {seed}\n\
         MAKESPAN = {makespan}\nTOUR_FILE = {TOUR}\nOUTPUT_TOUR_FILE = {TOUR}\nTRACE_LEVEL = 0\n"
    )
}

/// The TSPTW of a thief at top speed, in whole units of time. A leg includes the
/// service before it. Legs and openings are rounded up and deadlines down, so a tour that is on time
/// there is on time here with an empty knapsack.
#[derive(Debug)]
pub(super) struct Tsptw {
    /// The instance's cities, and after them any copies of home.
    pub(super) nodes: u32,
    /// A power of two, by which multiplying is exact.
    scale: f64,
    /// Time 0. The thief may leave this late, because he would wait at any first city.
    start: f64,
    /// No tour takes longer, so a later deadline is none.
    horizon: f64,
    /// What stands for no deadline at home. Where no other deadline makes a tour over an unusable
    /// arc late, this one does.
    never_home: f64,
}

impl Tsptw {
    pub(super) fn new(instance: &Instance, min_cities: u32) -> Self {
        let (cities, windows) = (0..instance.cities() as u32, instance.relative_windows());
        // The longest usable leg, and the last deadline of a city that an unusable arc leads to.
        let (mut longest, mut last_guard) = (0.0_f64, f64::NEG_INFINITY);
        if instance.distances().points().is_some() {
            // No leg is longer than the way through home.
            let far = largest(cities.clone().map(|city| instance.distance(0, city)));
            let service = largest(cities.clone().map(|city| instance.service(city)));
            longest = service + (2.0 * far + 2.0) / instance.max_speed();
        } else {
            for (from, to) in cities
                .clone()
                .flat_map(|from| cities.clone().map(move |to| (from, to)))
            {
                match leg_time(instance, from, to) {
                    Some(time) => longest = longest.max(time),
                    None => last_guard = last_guard.max(windows[to as usize].latest),
                }
            }
        }
        let openings = windows[1..].iter().map(|window| window.earliest);
        let start = (openings.clone().fold(f64::INFINITY, f64::min) - longest)
            .floor()
            .max(0.0);
        let opening = largest(openings) - start;
        let horizon = opening + f64::from(cities.end) * longest;
        let (deadline, never_home) = if last_guard - start >= horizon {
            (horizon, (MAX_TIME + NO_ARC) / 2.0)
        } else {
            let deadlines = windows.iter().map(|window| window.latest - start);
            (largest(deadlines.filter(|&latest| latest < horizon)), NEVER)
        };
        let exponent =
            libm::ilogb(MAX_TIME / largest([longest, opening, deadline, 1e-9].into_iter()));
        Self {
            nodes: cities.end.max(min_cities),
            scale: libm::scalbn(1.0, exponent),
            start,
            horizon,
            never_home,
        }
    }

    /// Writes one node's row of the matrix, with all that comes before the first or after the last.
    pub(super) fn write_row(
        &self,
        instance: &Instance,
        node: u32,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let nodes = self.nodes;
        if node == 0 {
            writeln!(
                out,
                "NAME : trip\nTYPE : TSPTW\nDIMENSION : {nodes}\nEDGE_WEIGHT_TYPE : EXPLICIT\n\
                 EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION"
            )?;
        }
        let city = |node: u32| {
            if (node as usize) < instance.cities() {
                node
            } else {
                0
            }
        };
        let from = city(node);
        for to in (0..nodes).map(city) {
            let time =
                leg_time(instance, from, to).map_or(NO_ARC, |time| (time * self.scale).ceil());
            write!(out, " {}", time as u64)?;
        }
        writeln!(out)?;
        if node + 1 == nodes {
            self.write_windows(instance, out)?;
        }
        Ok(())
    }

    fn write_windows(&self, instance: &Instance, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "TIME_WINDOW_SECTION")?;
        for (node, window) in (1..).zip(instance.relative_windows()) {
            let earliest = ((window.earliest - self.start).max(0.0) * self.scale).ceil();
            let latest = if window.latest - self.start < self.horizon {
                ((window.latest - self.start) * self.scale).floor()
            } else if node == 1 {
                self.never_home
            } else {
                NEVER
            };
            // The programs refuse a window that closes before it opens.
            writeln!(out, "{node} {earliest} {}", latest.max(earliest))?;
        }
        for copy in instance.cities() as u32..self.nodes {
            writeln!(out, "{} 0 0", copy + 1)?;
        }
        writeln!(out, "DEPOT_SECTION\n1\n-1\nEOF")
    }
}

/// None if the arc is unusable: it is missing, or a matrix makes it longer than the deadline at its
/// end. Such a big-M entry would else leave the real legs no digits.
fn leg_time(instance: &Instance, from: u32, to: u32) -> Option<f64> {
    if from == to {
        return Some(0.0);
    }
    let time = instance.service(from) + instance.distance(from, to) / instance.max_speed();
    let in_time = time <= instance.relative_windows()[to as usize].latest;
    (instance.distances().points().is_some() || in_time && instance.has_arc(from, to))
        .then_some(time)
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::max)
}

/// The tour of a TSPLIB tour file, if it is whole and visits every city once. Copies of home are left out.
pub(super) fn parse_tour(text: &str, instance: &Instance) -> Option<Vec<u32>> {
    let (cities, _) = text.split_once("TOUR_SECTION")?.1.split_once("-1")?;
    let city = |word: &str| word.parse::<u32>().ok()?.checked_sub(1);
    let mut tour: Vec<u32> = cities.split_whitespace().map(city).collect::<Option<_>>()?;
    tour.retain(|&node| (node as usize) < instance.cities());
    let home = tour.iter().position(|&city| city == 0)?;
    tour.rotate_left(home);
    let solution = Solution::empty_handed(instance, tour);
    instance.check(&solution).ok().map(|()| solution.tour)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Random;
    use crate::thief::Window;
    use crate::thief::testing::random_instance;

    #[test]
    fn the_whole_numbers_are_never_kinder_than_the_instance_and_never_overflow() {
        for seed in 0..60 {
            let mut parts = random_instance(&mut Random::new(seed), 8).parts().clone();
            let slowness = [1e-3, 1.0, 1e7][seed as usize % 3];
            (parts.min_speed, parts.max_speed) = (0.1 / slowness, 1.0 / slowness);
            for window in &mut parts.windows {
                *window = Window {
                    earliest: window.earliest * slowness,
                    latest: window.latest * slowness,
                };
            }
            let (instance, mut text) = (Instance::new(parts), Vec::new());
            let problem = Tsptw::new(&instance, 3);
            (0..8).for_each(|from| problem.write_row(&instance, from, &mut text).unwrap());
            let text = String::from_utf8(text).unwrap();
            let words = text
                .split_once("EDGE_WEIGHT_SECTION")
                .unwrap()
                .1
                .split_whitespace();
            let numbers: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
            let just_above =
                |high: f64, low: f64| (0.0..1.0).contains(&(high - low)) && high <= MAX_TIME + 1.0;
            for (entry, &time) in (0..64).zip(&numbers).filter(|(entry, _)| entry % 9 != 0) {
                let exact = instance.distance(entry / 8, entry % 8) / instance.speed(0.0);
                let is_late = exact > instance.windows()[entry as usize % 8].latest;
                assert!(just_above(time, exact * problem.scale) || is_late && time == NO_ARC);
            }
            for (row, window) in numbers[64..].chunks(3).zip(instance.windows()) {
                let [earliest, latest] =
                    [window.earliest, window.latest].map(|time| (time - problem.start).max(0.0));
                assert!(just_above(row[1], earliest * problem.scale));
                let never_binds = row[2] > MAX_TIME && latest >= problem.horizon;
                assert!(never_binds || just_above(latest * problem.scale, row[2]));
            }
            // At least a twentieth of the range is used, so a unit is a small share of the trip.
            assert!(largest(numbers.into_iter().filter(|&time| time < NEVER)) > MAX_TIME / 20.0);
        }
    }

    #[test]
    fn service_joins_the_next_leg_and_copies_of_home_fill_a_small_problem() {
        let instance = Instance::builder()
            .distances(vec![0.0, 1.0, 2.0, 3.0, 0.0, f64::INFINITY, 4.0, 5.0, 0.0])
            .service(vec![1.0, 2.0, 0.0])
            .windows(vec![[100.0, f64::INFINITY], [0.0, 108.0], [103.0, 1000.0]])
            .build()
            .unwrap();
        let (problem, mut text) = (Tsptw::new(&instance, 4), Vec::new());
        // No tour takes over 3 + 3 * 5 = 18, and 2^18 is the last power of two under 5e6 / 18.
        assert_eq!(problem.scale, 262_144.0);
        let problem = Tsptw {
            scale: 1.0,
            ..problem
        };
        (0..4).for_each(|node| problem.write_row(&instance, node, &mut text).unwrap());
        let expected = "SECTION\n 0 2 3 0\n 5 0 10000000 5\n 4 5 0 4\n 0 2 3 0\n\
            TIME_WINDOW_SECTION\n1 0 7500000\n2 0 8\n3 3 1000000000000000\n4 0 0\nDEPOT";
        let text = String::from_utf8(text).unwrap();
        assert!(text.contains(expected), "{text}");
        assert_eq!(
            parse_tour("TOUR_SECTION 1 4 3 2 -1", &instance),
            Some(vec![0, 2, 1])
        );
    }

    #[test]
    fn a_late_clock_and_a_big_m_arc_leave_the_legs_their_digits() {
        let instance = Instance::builder()
            .distances(vec![0.0, 1.0, 2.0, 3.0, 0.0, 9e11, 4.0, 5.0, 0.0])
            .windows(vec![
                [0.0, f64::INFINITY],
                [1e11, 1e11 + 9.0],
                [1e11, 1e11 + 9.0],
            ])
            .build()
            .unwrap();
        // He leaves 5 before the opening, so the deadlines are at 14; 2^18 is the last under 5e6 / 14.
        let problem = Tsptw::new(&instance, 3);
        assert_eq!((problem.start, problem.scale), (1e11 - 5.0, 262_144.0));
    }

    #[test]
    fn only_a_whole_tour_is_read() {
        let instance = random_instance(&mut Random::new(1), 3);
        let parse =
            |cities: &str| parse_tour(&format!("NAME : a-1\nTOUR_SECTION\n{cities}"), &instance);
        assert_eq!(parse("2\n1\n3\n-1\nEOF\n"), Some(vec![0, 2, 1]));
        for broken in ["1 3 2", "1 3 -1", "1 3 3 -1", "1 0 2 -1", "1 x 2 -1"] {
            assert_eq!(parse(broken), None, "{broken}");
        }
    }
}
