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
        1 => tour_of(all.remove(0).0, cities, None),
        count => Err(Error::new(format!(
            "the file holds {count} solutions; keep one"
        ))),
    };
    (listed(&text::read(path)?, cities, None).and_then(tour)).map_err(|error| error.in_file(path))
}

/// The best solution in the text of a file, and how many it holds.
pub(crate) fn parse_all(text: &str, instance: &Instance) -> Result<(Solution, usize), Error> {
    let all = listed(text, instance.cities(), Some(instance.items().len()))?;
    let (count, mut best) = (all.len(), None::<(Solution, bool, Score)>);
    for (tour, items) in all {
        let solution = Solution {
            tour: tour_of(tour, instance.cities(), Some(instance))?,
            picked: membership(&items, "item", instance.items().len(), "picked")?,
        };
        if let Err(flaw @ Flaw::ItemInSkippedCity(item, _)) = instance.check(&solution) {
            let entry = items.iter().find(|entry| entry.1 == item as usize + 1);
            return Err(Error::at(line_of(entry), flaw));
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

fn line_of(entry: Option<&(usize, usize)>) -> usize {
    entry.map_or(1, |&(line, _)| line)
}

/// The tour that `listed` stands for. Without an `instance`, it leads through all `cities` and back.
/// A round trip may be listed from any of its cities.
fn tour_of(
    mut listed: List,
    cities: usize,
    instance: Option<&Instance>,
) -> Result<Vec<u32>, Error> {
    let returns = instance.is_none_or(|it| it.end() == End::Home);
    let with_choices = instance.filter(|it| !returns || it.has_optional_stops());
    let (first_line, last_line) = (line_of(listed.first()), line_of(listed.last()));
    let is_closed = matches!(listed[..], [(_, first), .., (_, last)] if first == last);
    if returns && is_closed && (with_choices.is_some() || listed.len() > cities) {
        listed.pop();
    }
    // The solutions of the Thief Orienteering benchmark leave out the first and the last city.
    let has_no_ends = listed.iter().all(|&(_, city)| city != 1 && city != cities);
    if has_no_ends && instance.is_some_and(Instance::is_orienteering) {
        listed.insert(0, (first_line, 1));
        listed.push((last_line, cities));
    }
    let visited = membership(&listed, "city", cities, "visited")?;
    let mut tour = Vec::from_iter(listed.iter().map(|&(_, city)| city as u32 - 1));
    if returns && let Some(home) = tour.iter().position(|&city| city == 0) {
        tour.rotate_left(home);
    }
    if let Some(instance) = with_choices {
        match instance.check(&Solution::empty_handed(instance, tour.clone())) {
            Err(flaw @ Flaw::StartsElsewhere) => return Err(Error::at(first_line, flaw)),
            checked => checked.map_err(|flaw| Error::at(last_line, flaw))?,
        }
    } else if let Some(city) = visited.iter().position(|&seen| !seen) {
        let (flaw, count) = (Flaw::MissingCity(city as u32), tour.len());
        let cause = format!("{flaw}: the tour has {count} of the instance's {cities} cities");
        return Err(Error::at(last_line, cause));
    }
    Ok(tour)
}

/// Which of `count` cities or items are listed. None may be unknown, or be `used` twice.
fn membership(listed: &List, noun: &str, count: usize, used: &str) -> Result<Vec<bool>, Error> {
    let mut seen = vec![false; count];
    for &(line, number) in listed {
        if std::mem::replace(&mut seen[index(number, line, noun, count)? as usize], true) {
            return Err(Error::at(line, format!("{noun} {number} is {used} twice")));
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
        let path = path.as_ref();
        let best = text::read(path).and_then(|text| Ok(parse_all(&text, instance)?.0));
        best.map_err(|error| error.in_file(path).of_kind(ErrorKind::Solution))
    }

    /// Writes the TTP competition's two lists. If that fails, an existing file stays as it was.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        atomic::write(path.as_ref(), render(self).as_bytes())
    }
}
