//! Solution files: the TTP competition's two lists, and the other forms in `docs/formats.md`.

use std::path::Path;

use super::lists::{self, List, Listed};
use super::numbers::index;
use super::solution_json::SolutionJson;
use super::{atomic, bare_lists, text};
use crate::engine::{Problem, Score};
use crate::thief::{End, Flaw, Instance, Solution};
use crate::{Error, ErrorKind};

/// `items` is the instance's number of them, or `None` where only the tour is wanted.
fn listed(text: &str, cities: usize, items: Option<usize>) -> Result<Vec<Listed>, Error> {
    let needs_items = items.is_some_and(|items| items > 0);
    bare_lists::parse(text, cities, items).unwrap_or_else(|| lists::parse(text, needs_items))
}

/// Only the tour of a solution file, from home and in the file's direction.
pub(crate) fn read_tour(path: &Path, cities: usize) -> Result<Vec<u32>, Error> {
    let tour = |mut all: Vec<Listed>| match all.len() {
        1 => round_trip(all.remove(0).0, cities),
        several => Err(Error::new(format!(
            "the file holds {several} solutions; keep one"
        ))),
    };
    (listed(&text::read(path)?, cities, None).and_then(tour)).map_err(|error| error.in_file(path))
}

/// The best solution in a file, and how many it holds.
pub(crate) fn read(path: &Path, instance: &Instance) -> Result<(Solution, usize), Error> {
    parse_all(&text::read(path)?, instance).map_err(|error| error.in_file(path))
}

#[cfg(test)]
pub(super) fn parse(text: &str, instance: &Instance) -> Result<Solution, Error> {
    parse_all(text, instance).map(|(best, _)| best)
}

pub(crate) fn parse_all(text: &str, instance: &Instance) -> Result<(Solution, usize), Error> {
    let twice = |item: u32| format!("item {} is picked twice", item + 1);
    let all = listed(text, instance.cities(), Some(instance.items().len()))?;
    let (count, mut best) = (all.len(), None::<(Solution, bool, Score)>);
    for (tour, items) in all {
        let solution = Solution {
            tour: tour_of(tour, instance)?,
            picked: membership(&items, "item", instance.items().len(), twice)?,
        };
        if let Err(flaw @ Flaw::ItemInSkippedCity(item, _)) = instance.check(&solution) {
            let entry = items.iter().find(|entry| entry.1 == item as usize + 1);
            return Err(Error::new(flaw).at_line(entry.map_or(1, |&(line, _)| line)));
        }
        let (fits, score) = (instance.check(&solution).is_ok(), instance.score(&solution));
        let wins = |&(_, other_fits, other): &(_, bool, Score)| match fits == other_fits {
            true => score.beats(other),
            false => fits,
        };
        if best.as_ref().is_none_or(wins) {
            best = Some((solution, fits, score));
        }
    }
    let best = best.map(|(best, ..)| (best, count));
    best.ok_or_else(|| Error::new("the file holds no solution"))
}

/// The tour that `listed` stands for in `instance`.
fn tour_of(mut listed: List, instance: &Instance) -> Result<Vec<u32>, Error> {
    let (cities, returns) = (instance.cities(), instance.end() == End::Home);
    if returns && !instance.has_optional_stops() {
        return round_trip(listed, cities);
    }
    let line_of = |entry: Option<&(usize, usize)>| entry.map_or(1, |&(line, _)| line);
    let (first_line, last_line) = (line_of(listed.first()), line_of(listed.last()));
    if returns && matches!(listed[..], [(_, first), .., (_, last)] if first == last) {
        listed.pop();
    }
    // The solutions of the Thief Orienteering benchmark leave out the first and the last city.
    if instance.is_orienteering() && listed.iter().all(|&(_, city)| city != 1 && city != cities) {
        listed.insert(0, (first_line, 1));
        listed.push((last_line, cities));
    }
    membership(&listed, "city", cities, |city| {
        Flaw::RepeatedCity(city).to_string()
    })?;
    let mut tour = Vec::from_iter(listed.iter().map(|&(_, city)| city as u32 - 1));
    if returns && let Some(home) = tour.iter().position(|&city| city == 0) {
        tour.rotate_left(home);
    }
    let solution = Solution::empty_handed(instance, tour);
    match instance.check(&solution) {
        Ok(()) => Ok(solution.tour),
        Err(flaw @ Flaw::StartsElsewhere) => Err(Error::new(flaw).at_line(first_line)),
        Err(flaw) => Err(Error::new(flaw).at_line(last_line)),
    }
}

/// A tour through all cities and back, which may be listed from any of them.
fn round_trip(mut listed: List, cities: usize) -> Result<Vec<u32>, Error> {
    if let [(_, first), .., (_, last)] = listed[..]
        && first == last
        && listed.len() > cities
    {
        listed.pop();
    }
    let visited = membership(&listed, "city", cities, |city| {
        Flaw::RepeatedCity(city).to_string()
    })?;
    if let Some(city) = visited.iter().position(|&seen| !seen) {
        let (flaw, count) = (Flaw::MissingCity(city as u32), listed.len());
        let cause = format!("{flaw}: the tour has {count} of the instance's {cities} cities");
        return Err(Error::new(cause).at_line(listed.last().map_or(1, |&(line, _)| line)));
    }
    let mut tour: Vec<u32> = listed.iter().map(|&(_, city)| city as u32 - 1).collect();
    let home = tour.iter().position(|&city| city == 0).unwrap_or(0);
    tour.rotate_left(home);
    Ok(tour)
}

/// Which of `count` cities or items are listed. None may be unknown or there twice.
fn membership(
    listed: &List,
    noun: &str,
    count: usize,
    twice: impl Fn(u32) -> String,
) -> Result<Vec<bool>, Error> {
    let mut seen = vec![false; count];
    for &(line, number) in listed {
        let index = index(number, noun, count).map_err(|error| error.at_line(line))?;
        if std::mem::replace(&mut seen[index as usize], true) {
            return Err(Error::new(twice(index)).at_line(line));
        }
    }
    Ok(seen)
}

/// The competition's two lines, numbered from 1.
pub(crate) fn render(solution: &Solution) -> String {
    SolutionJson::new(solution).to_lists()
}

impl Solution {
    /// Reads a solution of `instance` in any of the forms that `docs/formats.md` lists; of several,
    /// as in a checkpoint, the best. The tour is checked, and a round trip is turned to start at home. Whether the
    /// items fit the knapsack is left to [`Instance::check`].
    pub fn read(path: impl AsRef<Path>, instance: &Instance) -> Result<Self, Error> {
        let (best, _) =
            read(path.as_ref(), instance).map_err(|error| error.of_kind(ErrorKind::Solution))?;
        Ok(best)
    }

    /// Writes the TTP competition's two lists. If that fails, an existing file stays as it was.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        atomic::write(path.as_ref(), render(self).as_bytes())
    }
}
