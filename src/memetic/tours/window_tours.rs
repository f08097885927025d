//! First tours for an instance with windows: sorted by window, or nearest neighbour under the
//! precedences that windows imply (compare the time-oriented heuristic of Solomon, 1987).

use crate::engine::Random;
use crate::memetic::SearchData;
use crate::thief::Instance;

/// The most spans of time that a tour in passes tells apart.
const BANDS: usize = 6;
/// The most cities scanned for the nearest one, where wide windows allow nearly all to come next.
const MAX_SCANNED: usize = 2000;
/// While more cities may come next, visited ones are removed from their list once in this many steps.
const CLEANING_PERIOD: usize = 64;

/// The cities by the time that lies the share `towards_deadline` into their windows.
pub(crate) fn by_window(instance: &Instance, towards_deadline: f64) -> Vec<u32> {
    let moment = |&city: &u32| {
        let window = instance.relative_windows()[city as usize];
        window.earliest * (1.0 - towards_deadline) + window.latest.min(f64::MAX) * towards_deadline
    };
    let mut tour: Vec<u32> = (0..instance.cities() as u32).collect();
    tour[1..].sort_by(|a, b| moment(a).total_cmp(&moment(b)));
    tour
}

/// Passes over the map, one for each of up to [`BANDS`] equal spans of the windows' closes. Each pass takes
/// its cities in the order of `tour`, and goes back the way that the pass before it came.
pub(crate) fn in_passes(instance: &Instance, tour: &[u32]) -> Vec<u32> {
    let close = |city: u32| instance.relative_windows()[city as usize].latest;
    let closes = tour[1..].iter().map(|&city| close(city));
    let last = closes.filter(|it| it.is_finite()).fold(1e-100, f64::max);
    let mut passes = vec![Vec::new(); BANDS + 2];
    for &city in &tour[1..] {
        let band = (close(city) / last * BANDS as f64).ceil() as usize;
        passes[band.min(BANDS + 1)].push(city);
    }
    passes.retain(|pass| !pass.is_empty());
    passes
        .iter_mut()
        .skip(1)
        .step_by(2)
        .for_each(|pass| pass.reverse());
    [vec![0], passes.concat()].concat()
}

/// Always on to the nearest city that precedence allows: one that opens before any unvisited city closes.
pub(crate) fn nearest_eligible(data: SearchData<'_>, random: &mut Random) -> Vec<u32> {
    let (instance, neighbours) = (data.instance, data.neighbours);
    let window = |city: u32| instance.relative_windows()[city as usize];
    let mut by_opening = by_window(instance, 0.0).into_iter().skip(1).peekable();
    let mut by_deadline = by_window(instance, 1.0).into_iter().peekable();
    let (mut tour, mut eligible, mut visited) =
        (vec![0], Vec::new(), vec![false; instance.cities()]);
    // Ties go to the earlier deadline, or now and then by chance, so that starts differ.
    let is_by_chance = random.chance(0.5);
    loop {
        let here = tour[tour.len() - 1];
        visited[here as usize] = true;
        while by_deadline
            .next_if(|&city| visited[city as usize])
            .is_some()
        {}
        let Some(&urgent) = by_deadline.peek() else {
            return tour;
        };
        let is_open = |city: u32| window(city).earliest <= window(urgent).latest;
        eligible.extend(std::iter::from_fn(|| {
            by_opening.next_if(|&city| is_open(city))
        }));
        if eligible.len() <= MAX_SCANNED || tour.len().is_multiple_of(CLEANING_PERIOD) {
            eligible.retain(|&city| !visited[city as usize]);
        }
        let listed = neighbours.of(here).iter().map(|neighbour| neighbour.city);
        let listed = listed.filter(|&city| is_open(city) && !visited[city as usize]);
        let scanned = if eligible.len() > MAX_SCANNED && listed.clone().next().is_some() {
            0
        } else {
            MAX_SCANNED
        };
        let candidates = eligible
            .iter()
            .copied()
            .filter(|&city| !visited[city as usize])
            .take(scanned)
            .chain(listed)
            .chain([urgent]);
        let ranked = candidates.map(|city| {
            let tie = if is_by_chance {
                random.unit()
            } else {
                window(city).latest
            };
            (instance.distance(here, city), tie, city)
        });
        let nearest = ranked.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        tour.extend(nearest.map(|(_, _, city)| city));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memetic::testing::{parts_at, with_data};
    use crate::thief::Solution;
    use crate::thief::testing::random_instance;

    #[test]
    fn chance_also_breaks_a_tie_with_a_city_that_never_closes() {
        let mut parts = parts_at(vec![[0.0, 0.0], [5.0, 0.0], [-5.0, 0.0]]);
        parts.windows[1].latest = 100.0;
        let mut random = Random::new(1);
        let firsts = with_data(&Instance::new(parts), |data| {
            [(); 20].map(|()| nearest_eligible(data, &mut random)[1])
        });
        assert!(firsts.contains(&1) && firsts.contains(&2));
    }

    #[test]
    fn no_city_comes_before_one_that_closes_before_it_opens() {
        let mut random = Random::new(1);
        for cities in (1..60).chain([MAX_SCANNED + 100]) {
            let instance = random_instance(&mut random, cities);
            let tour = with_data(&instance, |data| nearest_eligible(data, &mut random));
            let mut last_opening = 0.0_f64;
            for window in tour
                .iter()
                .map(|&city| instance.relative_windows()[city as usize])
            {
                last_opening = last_opening.max(window.earliest);
                assert!(last_opening <= window.latest);
            }
            assert_eq!(
                instance.check(&Solution::empty_handed(&instance, tour)),
                Ok(())
            );
        }
    }
}
